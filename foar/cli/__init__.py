"""The ``foar`` command."""

import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

from foar.cli._parser import parse
from foar.cli._terminal import note

__all__ = ["main"]

# A shell reports a signal as 128 plus its number.
_INTERRUPTED = 130  # SIGINT
_PIPE_CLOSED = 141  # SIGPIPE


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. The status is 0, 1 for bad input or a failure, or 2 for bad usage."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    status = 1
    try:
        outcome = _run(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()  # so that a full disk shows here, not as Python exits
        status = outcome
    except KeyboardInterrupt:
        note("interrupted")
        status = _INTERRUPTED
    except BrokenPipeError:
        status = _PIPE_CLOSED  # the reader, such as head, has what it wanted
    except MemoryError:
        note("error: out of memory")
    except OSError as error:
        where = "" if error.filename is None else f"{error.filename}: "
        note(f"error: {where}{error.strerror or error}")
    except ValueError as error:
        note(f"error: {error}")
    _drop_unwritable_output()
    return status


def _run(argv: Sequence[str]) -> int:
    if sys.stdout is None:
        raise OSError("standard output is closed")
    try:
        args = parse(argv)
    except SystemExit as stop:  # argparse has printed help, the version or a usage error
        return int(stop.code or 0)
    return args.run(args)


def _drop_unwritable_output() -> None:
    """Python would try once more as it exits, and print a traceback."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with suppress(OSError), open(os.devnull, "w") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())
