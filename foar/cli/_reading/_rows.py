"""From lines to rows of cells."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

#: By the names that --delimiter takes. Of two that fit a file equally well, the earlier wins.
DELIMITERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
#: Spaces, except between a date and its clock time.
SPACE_OUTSIDE_DATES = "space outside dates"
#: What a serial monitor shows, such as ``12:00:01.100 -> raw:512,ema:511.8``.
SERIAL = "spaces, commas and labels"

#: The sign that starts a comment, with the spaces around it.
COMMENT = re.compile(
    r"""\s*(?:
        \#(?!N/A|NV\b|[A-Z/0]+[!?])\#*  # but a spreadsheet's #N/A and #DIV/0! are cells
        | %+
        | //(?!/)                       # but /// marks a gap
        | ```                           # around text that was pasted from Markdown
        | \x1a                          # Ctrl-Z, which ends a file from DOS
    )\s*""",
    re.VERBOSE,
)

_WORD = r'"(?:\\"|""|[^"])*"(?!\S)|\S+'  # within quotes, R writes a quote as \" and others as ""
_DATE_AND_CLOCK = r"\d+[-/.]\w+[-/.]\d+ \d+:\S+"
_WORD_PATTERNS = {
    "space": re.compile(_WORD),
    SPACE_OUTSIDE_DATES: re.compile(f"{_DATE_AND_CLOCK}|{_WORD}"),
}

_LABEL = r">?([^\W\d][^\s,;:=]*)\s*[:=]\s*"  # such as "raw:" or "T = "
_SERIAL_CELL = re.compile(rf"(?:{_LABEL})?([^\s,;|\[\]]+)")
_STAMP_AND_ARROW = r'^"?[-\d:. ]{8,}>'  # 12:00:01.100 ->
_STAMP_IN_BRACKETS = r"^\[[-\d:. ]+\]"  # [12:00:01.100]
_LABELLED_NUMBER = rf'(?:^|[\s,;"]){_LABEL}[-+]?\d'  # raw:512
#: The signs of a line from a serial monitor.
SERIAL_SIGNS = re.compile(f"{_STAMP_AND_ARROW}|{_STAMP_IN_BRACKETS}|{_LABELLED_NUMBER}")

#: The number of a row's first line, and its cells. One is made for each line of a file, and a
#: plain tuple is several times as quick to make as one with named fields.
Row = tuple[int, list[str]]


class Label(NamedTuple):
    """The name that a serial monitor's line gives to one of its cells."""

    column: int
    name: str


Labels = tuple[Label, ...]


def split(
    lines: Iterable[str],
    delimiter: str,
    labels: Labels,
    *,
    first_line: int = 1,
    strict: bool = True,
) -> Iterator[Row]:
    """The rows in ``lines``. With ``strict``, a misplaced quotation mark is an error."""
    if delimiter == SERIAL:
        return _split_serial(lines, labels, first_line)
    if delimiter in _WORD_PATTERNS:
        return _split_at_spaces(lines, delimiter, first_line)
    return _split_csv(lines, DELIMITERS[delimiter], first_line, strict=strict)


def labels_and_cells(line: str) -> tuple[Labels, list[str]]:
    """The parts of a line from a serial monitor."""
    pairs = _SERIAL_CELL.findall(line.replace('"', " "))
    labels = tuple(Label(column, name) for column, (name, _) in enumerate(pairs) if name)
    return labels, [cell for _, cell in pairs]


def _split_serial(lines: Iterable[str], labels: Labels, first_line: int) -> Iterator[Row]:
    """A line with other labels than these is not of the table, and is left as one cell."""
    wanted = _in_lower_case(labels)
    for number, line in enumerate(lines, first_line):
        line_labels, cells = labels_and_cells(line)
        if cells and _in_lower_case(line_labels) != wanted:
            cells = [line.strip()]
        yield number, cells


def _in_lower_case(labels: Labels) -> list[tuple[int, str]]:
    return [(label.column, label.name.lower()) for label in labels]


def _split_at_spaces(lines: Iterable[str], delimiter: str, first_line: int) -> Iterator[Row]:
    pattern = _WORD_PATTERNS[delimiter]
    for number, line in enumerate(lines, first_line):
        if delimiter == "space" and '"' not in line:
            yield number, line.split()  # the same, but faster
        else:
            yield number, [word.strip('"') for word in pattern.findall(line)]


def _split_csv(
    lines: Iterable[str], separator: str, first_line: int, *, strict: bool
) -> Iterator[Row]:
    # A quotation mark in a comment must not open a cell that swallows the next lines.
    lines = (line.replace('"', "") if line[0] == "#" else line for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    number = first_line
    try:
        for cells in reader:
            yield number, cells
            number = first_line + reader.line_num  # a quoted cell may hold several lines
    except csv.Error as error:
        raise ValueError(
            f"line {number} has an unmatched quotation mark or an overlong cell ({error})"
        ) from None


def cell_at(cells: Sequence[str], index: int) -> str:
    """Empty if the row is too short to have this cell."""
    return cells[index].strip() if index < len(cells) else ""


def column_of(rows: Iterable[Row], index: int) -> list[str]:
    return [cell_at(cells, index) for _, cells in rows]


def filled_width(cells: list[str]) -> int:
    """The number of cells up to the last that is not empty."""
    width = len(cells)
    while width and not cells[width - 1].strip():
        width -= 1
    return width
