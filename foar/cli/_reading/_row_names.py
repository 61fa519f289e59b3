"""Headers above a first column that names the rows, as R and pandas write it.

Such a column has an empty cell for its name, or with R's ``write.table`` no cell at all.
A ``sample`` holds rows of data, all of one length.
"""

from typing import NamedTuple

from foar.cli._reading._dates import match_spelling
from foar.cli._reading._numbers import is_missing, is_number
from foar.cli._reading._rows import COMMENT, Row


class ShortHeader(NamedTuple):
    """A row of names that has one cell fewer than the data."""

    line: int
    names: list[str]
    is_sure: bool  # that it is the first column that has no name


def short_header(
    rows: list[Row], first_line: int, sample: list[list[str]], head: list[str]
) -> ShortHeader | None:
    """The last such row above ``first_line``, if the first column could name the rows."""
    short_rows = [
        (line, cells)
        for line, cells in rows
        if line < first_line and len(cells) == len(sample[0]) - 1 and not COMMENT.match(cells[0])
    ]
    if not short_rows or not _has_row_names(sample):
        return None
    line, names = short_rows[-1]
    # R puts the names of rows in quotes, even if they are numbers. Loggers quote only their dates.
    data_line, cells = next(row for row in rows if row[0] >= first_line)
    row_name = cells[0]
    is_quoted = head[line - 1].startswith('"') and head[data_line - 1].startswith(f'"{row_name}"')
    is_date = match_spelling(row_name) and not is_number(row_name)
    return ShortHeader(line, names, is_sure=is_quoted and not is_date)


def names_its_columns(top: list[str], sample: list[list[str]], *, first_is_numeric: bool) -> bool:
    """Whether a table's top row is a header, even if its names are numbers: ``,2019,2020``."""
    corner, *names = top
    if not names:
        return False
    if corner:  # such as "date,0,1,2"
        is_word = corner[0].isalpha() and not is_missing(corner)
        return is_word and first_is_numeric and counts_up(names)
    return all(names) and _are_labels(names) and _has_row_names(sample)


def counts_up(cells: list[str]) -> bool:
    """Whether they are 0, 1, 2 and so on, as pandas names columns that have no names."""
    return cells == [str(number) for number in range(len(cells))]


def _has_row_names(sample: list[list[str]]) -> bool:
    return _are_labels([cells[0] for cells in sample])


def _are_labels(cells: list[str]) -> bool:
    """Whether they are all different, and none is a number with a sign or decimals."""
    has_measurement = any(is_number(cell) and not cell.isdecimal() for cell in cells)
    return len(set(cells)) == len(cells) and not has_measurement
