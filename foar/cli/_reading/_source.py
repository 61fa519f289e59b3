"""From a path or standard input to lines of text: limits and encodings."""

import codecs
import io
import os
import re
import stat
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import IO

MAX_BYTES = 2**31
MAX_LINES = 20_000_000
MAX_LINE_BYTES = 2**20

_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a]")
_LEGACY = (
    *(f"cp{page}" for page in range(1252, 1258)),
    *("cp1250", "cp1251", "cp932", "gbk", "cp949", "cp950", "cp850", "mac-roman"),
)

Source = tuple[IO[str], int, str]  # seekable text with "\n" for line ends, its lines, its encoding


@contextmanager
def open_source(path: str, encoding: str | None, names: Sequence[str]) -> Iterator[Source]:
    """Open ``path``, or standard input for ``-``. ``names`` help to tell a legacy encoding."""
    with ExitStack() as stack:
        if path == "-" and (sys.stdin is None or sys.stdin.isatty()):
            raise ValueError("nothing is piped in; give a file's path in place of -")
        file: IO[bytes] = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
        if path != "-" and stat.S_ISREG((status := os.fstat(file.fileno())).st_mode):
            _check_size(status.st_size, 0)
            lines = _count_lines(file)
        else:  # a pipe can be read only once
            pipe, file = file, stack.enter_context(tempfile.TemporaryFile())
            lines = _count_lines(pipe, copy=file)
        encoding = encoding or _encoding(file, names)
        file.seek(0)
        # A byte that does not decode cannot pass for a number, so it is an error where it matters.
        text = io.TextIOWrapper(file, "utf-8-sig" if encoding == "utf-8" else encoding, "replace")
        if len(_CONTROL.findall(start := text.read(1024))) > max(len(start) / 50, 1):
            raise ValueError(
                "this is not a text file; export a workbook or a binary log as CSV, unpack an "
                "archive, or give --encoding"
            )
        text.seek(0)
        yield text, lines, encoding


def _check_size(size: int, lines: int) -> None:
    if size > MAX_BYTES or lines > MAX_LINES:
        raise ValueError(
            f"the input is over the limit of {MAX_BYTES / 2**30:g} GiB or {MAX_LINES:,} lines; "
            "split it, or use Filter.stream from Python"
        )


def _count_lines(file: IO[bytes], copy: IO[bytes] | None = None) -> int:
    """One quick pass, so that an input past the limits is refused before any work."""
    size = lines = 0
    while block := file.read(MAX_LINE_BYTES):
        ends = block.count(b"\n") or block.count(b"\r")
        if not ends and len(block) == MAX_LINE_BYTES:
            raise ValueError("a line is over the limit of 1 MiB; is this delimited text?")
        size, lines = size + len(block), lines + ends
        _check_size(size, lines)
        if copy:
            copy.write(block)
    return lines + 1


def _encoding(file: IO[bytes], names: Sequence[str]) -> str:
    file.seek(0)
    head = file.read(2**16)
    for encoding in "utf-32", "utf-16":
        if head.startswith(tuple("\ufeff".encode(f"{encoding}-{end}") for end in ("le", "be"))):
            return encoding
    for encoding, high, low in ("utf-16-le", 1, 0), ("utf-16-be", 0, 1):
        if head[high::2].count(0) > len(head) / 4 and head[low::2].count(0) < len(head) / 100:
            return encoding
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        # Digits are the same in every code page, so only the names asked for depend on it.
        wanted = [name.casefold() for name in names if not name.isascii()]
        for encoding in ("utf-8", *_LEGACY) if wanted else ():
            text = head.decode(encoding, "replace").casefold()
            if all(name in text for name in wanted):
                return encoding
        return "utf-8" if head.startswith(codecs.BOM_UTF8) else "cp1252"
    return "utf-8"
