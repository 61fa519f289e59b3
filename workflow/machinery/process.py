"""Runs a command so that, however we are stopped, none of its processes or temporary files stay."""

import os
import select
import signal
import subprocess
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

_GRACE = 3  # seconds for the child to end by itself after Ctrl-C, which reaches it too
_POLL = 0.1  # seconds for which a wait for output may delay a stop
_READ_SIZE = 2**16  # bytes: all that a pipe usually holds


def run(
    command: list[str],
    *,
    on_line: Callable[[str], None],
    folder: Path | None = None,
    variables: dict[str, str] | None = None,
    stdin: IO[bytes] | None = None,
) -> int:
    """The command's exit status. ``on_line`` is given each line of both its streams, as it comes.

    The command has a temporary folder of its own, and works there unless ``folder`` is given.
    Ctrl-C, SIGTERM and SIGHUP raise KeyboardInterrupt, once all is cleared away.
    """
    with (
        _signals_held() as signals,
        TemporaryDirectory(prefix="foar-", ignore_cleanup_errors=True) as scratch,
        subprocess.Popen(
            command,
            cwd=folder or scratch,
            env=_environment(scratch) | (variables or {}),
            stdin=stdin or subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        ) as process,
    ):
        try:
            for line in _output(process, signals):
                on_line(line)
        except BaseException:  # also that of a closed pipe, from on_line
            _end(process, grace=_GRACE if signal.SIGINT in signals else 0)
            raise
    return process.returncode


@contextmanager
def _signals_held() -> Iterator[list[int]]:
    """Lists the signals that ask us to stop, and raises KeyboardInterrupt only at the end.

    They often come in pairs, as from `timeout` and make. The second must not stop the clearing.
    """
    received: list[int] = []
    with ExitStack() as stack:
        may_set_handlers = threading.current_thread() is threading.main_thread()
        for kind in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            is_ignored = signal.getsignal(kind) == signal.SIG_IGN  # as under nohup
            if may_set_handlers and not is_ignored:
                previous = signal.signal(kind, lambda number, _: received.append(number))
                stack.callback(signal.signal, kind, previous)
        yield received
    if received:
        raise KeyboardInterrupt


def _environment(scratch: str) -> dict[str, str]:
    environment = os.environ | {"TMPDIR": scratch, "PYTHONIOENCODING": "utf-8"}
    # Snakemake and matplotlib keep caches in the user's home. Without one, they use ours.
    caches = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    if not _can_be_written(Path(caches, "snakemake")):
        environment |= {"XDG_CACHE_HOME": scratch, "MPLCONFIGDIR": scratch}
    return environment


def _can_be_written(folder: Path) -> bool:
    """Whether the folder is writable, or could be made."""
    nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    return os.path.isdir(nearest) and os.access(nearest, os.W_OK | os.X_OK)


def _output(process: subprocess.Popen[bytes], signals: list[int]) -> Iterator[str]:
    """The child's lines, until it closes its streams or a signal is listed."""
    assert process.stdout
    pipe = process.stdout.fileno()
    unfinished_line = b""
    while True:
        readable, _, _ = select.select([pipe], [], [], _POLL)
        if signals:
            raise KeyboardInterrupt
        if not readable:
            continue
        chunk = os.read(pipe, _READ_SIZE)
        if not chunk:  # the child has closed its end
            break
        *lines, unfinished_line = (unfinished_line + chunk).split(b"\n")
        for line in lines:
            yield line.decode(errors="replace")
    if unfinished_line:
        yield unfinished_line.decode(errors="replace")


def _end(process: subprocess.Popen[bytes], *, grace: float) -> None:
    """Kill the child and its descendants. Not SIGTERM: Snakemake's handler for it can deadlock."""
    import psutil

    with suppress(subprocess.TimeoutExpired):
        process.communicate(timeout=grace)

    # Suspend each before looking for its children, or one might start another that we never see.
    family = [psutil.Process(process.pid)] if process.poll() is None else []
    for member in family:  # the list grows as it is read
        with suppress(psutil.Error):
            member.suspend()
            family += member.children()
    for member in family:
        with suppress(psutil.Error):
            member.kill()

    # They share the pipe, so it closes when the last has gone and can write no more files.
    with suppress(subprocess.TimeoutExpired):
        process.communicate(timeout=_GRACE)
