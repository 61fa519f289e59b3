"""From lines to rows of cells."""

import csv
import re
from collections.abc import Iterable, Iterator

DELIMITERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
#: Spaces, except between a date and its clock time.
STAMPED = "space outside dates"
#: What a serial monitor shows, such as ``12:00:01.100 -> raw:512,ema:511.8``.
SERIAL = "spaces, commas and labels"

# A spreadsheet's errors, such as #N/A and #DIV/0!, are cells. Ctrl-Z ends a file from DOS.
COMMENT = re.compile(r"\s*(?:#(?!N/A|NV\b|[A-Z/0]+[!?])#*|%+|//(?!/)|```|\x1a)\s*")
_WORD = r'"[^"]*"|\S+'
_WORDS = {"space": re.compile(_WORD), STAMPED: re.compile(rf"\d+[-/.]\w+[-/.]\d+ \d+:\S+|{_WORD}")}
_LABEL = r">?([^\W\d][^\s,;:=]*)\s*[:=]\s*"
_FIELD = re.compile(rf"(?:{_LABEL})?([^\s,;|\[\]]+)")
#: The signs of such a line: a monitor's time stamp, or a label before a number.
CAPTURE = re.compile(rf"^\"?[-\d:. ]{{8,}}>|^\[[-\d:. ]+\]|(?:^|[\s,;\"]){_LABEL}[-+]?\d")

Labels = tuple[tuple[int, str], ...]  # the place and the label of each cell that has one
Row = tuple[int, list[str]]  # the number of its first line, and its cells


def labelled(line: str) -> tuple[Labels, list[str]]:
    found = _FIELD.findall(line.replace('"', " "))
    return tuple((at, it[0]) for at, it in enumerate(found) if it[0]), [it[1] for it in found]


def split(
    lines: Iterable[str], delimiter: str, labels: Labels, first: int = 1, strict: bool = True
) -> Iterator[Row]:
    """The rows in ``lines``, from the number ``first``. A line with other labels is one cell."""
    if delimiter == SERIAL:
        wanted = str(labels).lower()
        for number, line in enumerate(lines, first):
            own, cells = labelled(line)
            yield number, cells if str(own).lower() == wanted or not cells else [line.strip()]
        return
    if words := _WORDS.get(delimiter):
        for number, line in enumerate(lines, first):
            if '"' in line or delimiter == STAMPED:
                yield number, [word.strip('"') for word in words.findall(line)]
            else:
                yield number, line.split()
        return
    # A quotation mark in a comment must not open a cell that swallows the next lines.
    lines = (line.replace('"', "") if line[0] == "#" else line for line in lines)
    between, number = DELIMITERS[delimiter], first
    reader = csv.reader(lines, delimiter=between, skipinitialspace=True, strict=strict)
    try:
        for cells in reader:
            yield number, cells
            number = first + reader.line_num
    except csv.Error as error:
        raise ValueError(
            f"line {number} has an unmatched quotation mark or an overlong cell ({error})"
        ) from None


def column(rows: Iterable[Row], at: int) -> list[str]:
    """The cell at this place in each row; empty where a row is too short."""
    return ["".join(cells[at : at + 1]).strip() for _, cells in rows]


def filled(cells: list[str]) -> int:
    """The number of cells up to the last that is not empty."""
    width = len(cells)
    while width and not cells[width - 1].strip():
        width -= 1
    return width
