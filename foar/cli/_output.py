"""Writing results: whole or not at all, and never over the input."""

import csv
import errno
import io
import os
import re
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import IO

from numpy.typing import NDArray

from foar.cli._terminal import Progress, printable

_BATCH = 8192
_MOST_PANELS = 12
# A spreadsheet computes a cell that starts like this, and some start a cell at a semicolon.
_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[-+=@－＋＝＠])")


def check_targets(source: str, out: str | None, plot: str | None, panels: int) -> None:
    """Refuse, before any work, what could not be written or would destroy something."""
    for target in out or "-", *filter(None, [plot]):
        written = _identity(target, sys.stdout)
        if written and written == _identity(source, sys.stdin):
            name = "standard output" if target == "-" else target
            raise ValueError(f"{name} is the input file, and is never overwritten; write elsewhere")
        if target != "-":
            _check_writable(target)
    if out and plot and os.path.realpath(out) == os.path.realpath(plot):
        raise ValueError(f"-o and --plot both name {out}")
    if plot and os.path.splitext(plot)[1].lower() not in (".svg", ".pdf", ".png"):
        raise ValueError(f"--plot needs a name that ends in .svg, .pdf, .png, not {plot}")
    if plot and panels > _MOST_PANELS:
        raise ValueError(f"--plot draws at most {_MOST_PANELS} columns, not {panels}")


def _identity(path: str, standard: IO[str] | None) -> tuple[int, int] | None:
    """What all names and links of a regular file have in common."""
    with suppress(OSError, ValueError):
        file = standard.fileno() if path == "-" and standard else path
        if os.path.isfile(file):
            return (status := os.stat(file)).st_dev, status.st_ino
    return None


def _check_writable(path: str) -> None:
    if os.path.isdir(path) or not os.path.basename(path):
        raise OSError(errno.EISDIR, "names a folder, not a file", path)
    if os.path.exists(path):
        if not os.access(path, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES), path)
    elif not os.path.isdir(os.path.dirname(os.path.realpath(path))):
        raise OSError(errno.ENOENT, "its folder does not exist", path)


@contextmanager
def replacing(path: str) -> Iterator[IO[bytes]]:
    """A file that takes the place of ``path`` once the block ends without an error."""
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device stays what it is
        with open(path, "wb") as file:
            yield file
        return
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".foar-{os.urandom(6).hex()}.part")
    try:
        with open(draft, "xb") as file:
            with suppress(OSError):
                shutil.copymode(target, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except OSError as error:
        if error.filename in (None, draft):
            error.filename = path
        raise
    finally:
        with suppress(OSError):
            os.remove(draft)


def write_csv(path: str | None, columns: Sequence[tuple[str, NDArray]], progress: Progress) -> None:
    """UTF-8 CSV, to standard output if there is no path. Numbers keep all their digits."""
    if path and path != "-":
        with replacing(path) as file:
            file.writelines(text.encode() for text in _csv(columns, progress))
        return
    # Progress would be mixed into the rows on a terminal.
    parts = _csv(columns, None if sys.stdout.isatty() else progress)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.buffer.writelines(text.encode() for text in parts)
    else:
        sys.stdout.writelines(parts)
    sys.stdout.flush()


def _csv(columns: Sequence[tuple[str, NDArray]], progress: Progress | None) -> Iterator[str]:
    header, rows = _header([name for name, _ in columns]), len(columns[0][1])
    for start in range(0, rows, _BATCH):
        batch = zip(*(it[start : start + _BATCH].tolist() for _, it in columns), strict=True)
        writer = csv.writer(text := io.StringIO(), lineterminator="\n")
        writer.writerows(batch if start else [header, *batch])
        yield text.getvalue()
        if progress:
            progress("writing", start / rows)


def as_text(cell: str) -> str:
    """A cell that neither a terminal nor a spreadsheet would obey."""
    return cell if re.fullmatch(r"-?[\d.]+", cell) else _escaped(cell)


def _escaped(text: str) -> str:
    return _FORMULA.sub(r"\1'", printable(text))


def _header(names: list[str]) -> list[str]:
    """Distinct names that are plain text to a terminal and to a spreadsheet."""
    header: list[str] = []
    for name in names:
        name = _escaped(" ".join(name.split()))
        while name in header:
            name += f"_{len(header) + 1}"
        header.append(name)
    return header
