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
    has_last_column: bool  # even if that is empty; otherwise the rows only end with a delimiter


def short_header(
    rows: list[Row], first_line: int, sample: list[list[str]], head: list[str]
) -> ShortHeader | None:
    """The last such row above ``first_line``, if the first column could name the rows."""
    short_rows = [
        (line, cells)
        for line, cells in rows
        if line < first_line and len(cells) == len(sample[0]) - 1 and not COMMENT.match(cells[0])
    ]
    if not short_rows:
        return None
    line, names = short_rows[-1]
    # R puts the names of rows in quotes, even if they are numbers. Loggers quote only their dates.
    data_line, cells = next(row for row in rows if row[0] >= first_line)
    row_name = cells[0]
    data_text = head[data_line - 1].strip()
    is_quoted = head[line - 1].startswith('"') and data_text.startswith(f'"{row_name}"')
    is_date = match_spelling(row_name) and not is_number(row_name)
    is_sure = bool(is_quoted and not is_date)

    row_names = [cells[0] for cells in sample]
    could_name_rows = _are_distinct(row_names) if is_sure else _are_labels(row_names)
    if not could_name_rows:
        return None
    # Only R quotes a row's number and leaves other numbers bare.
    has_bare_number = any(is_number(cell) and f'"{cell}"' not in data_text for cell in cells)
    has_last_column = data_text.endswith('""') or (is_number(row_name) and has_bare_number)
    return ShortHeader(line, names, is_sure, has_last_column=is_sure and has_last_column)


def names_its_columns(top: list[str], sample: list[list[str]], *, first_is_numeric: bool) -> bool:
    """Whether a table's top row is a header, even if its names are numbers: ``,2019,2020``."""
    corner, *names = top
    if not names:
        return False
    if corner:  # such as "date,0,1,2"
        is_word = corner[0].isalpha() and not is_missing(corner)
        return is_word and first_is_numeric and counts_up(names)
    return all(names) and _are_labels(names) and _are_labels([cells[0] for cells in sample])


def counts_up(cells: list[str]) -> bool:
    """Whether they are 0, 1, 2 and so on, as pandas names columns that have no names."""
    return cells == [str(number) for number in range(len(cells))]


def _are_distinct(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells)


def _are_labels(cells: list[str]) -> bool:
    """Whether they are all different, and none is a number with a sign or decimals."""
    has_measurement = any(is_number(cell) and not cell.isdecimal() for cell in cells)
    return _are_distinct(cells) and not has_measurement
