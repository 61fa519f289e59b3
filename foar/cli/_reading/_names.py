"""Finding the column that a name or a number means."""

import difflib
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from foar.cli._reading._cells import shown
from foar.cli._reading._rows import COMMENT, cell_at

_MOST_LISTED = 25  # names in a message; of a wider table, it lists the closest
_MOST_COMPARED = 1000  # names; finding the closest is slow
_MOST_CANDIDATES = 5  # in a message about an ambiguous name


class Column(NamedTuple):
    place: int  # from 0
    name: str  # as the file spells it


def matches(name: str, row: Sequence[str]) -> list[int]:
    """Where ``name`` stands in ``row``: exactly, or else apart from case and spacing."""
    if name in row:
        return [index for index, cell in enumerate(row) if cell == name]
    folded = _folded(name)
    if not folded:
        return []
    return [index for index, cell in enumerate(row) if _folded(cell) == folded]


def find(
    name: str, headers: Sequence[Sequence[str]], numeric_names: Sequence[str], width: int
) -> Column:
    """The column with this name in any of the ``headers``, or with this number, from 1.

    ``numeric_names`` is a row of names without a word. They yield to the columns' numbers.
    """
    names = headers[0] if headers else []
    # A number is a name only in the row of names itself, and not in a row of units or settings.
    searched = headers[:1] if name.isdecimal() else headers
    holding_name = [row for row in searched if matches(name, row)]
    if holding_name:
        return _by_name(name, holding_name)
    if not name.isdecimal():
        raise _no_such_column(name, names or numeric_names, width)
    if name in numeric_names and not 1 <= int(name) <= width:
        return _by_name(name, [numeric_names])
    return _by_number(name, names, width)


def other_meaning(name: str, column: Column, names: Sequence[str], width: int) -> str:
    """A warning if ``name``, which gave this column, is one column's number and another's name."""
    if not (name.isdecimal() and name in names and 1 <= int(name) <= width):
        return ""
    number = int(name)
    named = names.index(name) + 1
    if named == number:
        return ""
    if column.place + 1 == number:
        return (
            f"{name} is taken for a column's number, but may be a name: "
            f"the column named {name} is column {named}"
        )
    return (
        f"{name} is taken for the name of column {named}, but may be a number: "
        f"column {number} is named {shown(cell_at(names, number - 1))}"
    )


def _folded(name: str) -> str:
    """Without a comment's sign, capitals, extra spaces or variant forms of letters."""
    comment = COMMENT.match(name)
    if comment:
        name = name[comment.end() :]
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _by_name(name: str, rows: list[Sequence[str]]) -> Column:
    best_row, *other_rows = rows
    candidates = {index: best_row[index] for index in matches(name, best_row)}
    for row in other_rows:
        # A setting above the table may hold the name too, in another column. A title is no rival.
        is_title = not all(row[:2])
        if row.count(name) == 1 and not is_title:
            candidates[row.index(name)] = name
    if len(candidates) == 1:
        return Column(*candidates.popitem())
    listed = sorted(candidates)[:_MOST_CANDIDATES]
    which = " or ".join(f"{index + 1} ({shown(candidates[index])})" for index in listed)
    raise ValueError(f"{shown(name)} could be column {which}; give the column's number")


def _by_number(digits: str, names: Sequence[str], width: int) -> Column:
    number = int(digits)
    if not 1 <= number <= width:
        raise ValueError(f"there is no column {digits}; they are numbered from 1 to {width}")
    name = names[number - 1] if number <= len(names) else ""
    return Column(number - 1, name or f"column_{number}")


def _no_such_column(name: str, names: Sequence[str], width: int) -> ValueError:
    if not names:
        return ValueError(
            f"there is no column {shown(name)}: no row above the data has a name for each of its "
            f"{width} columns; give the column's number, or --delimiter if that count is wrong"
        )
    too_many = len(names) > _MOST_LISTED
    closest = difflib.get_close_matches(name, names[:_MOST_COMPARED], n=3) if too_many else []
    listed = ", ".join(shown(cell) for cell in closest or names[:_MOST_LISTED] if cell)
    message = f"there is no column {shown(name)}; the names are {listed}"
    if too_many:
        message += " among others"
    if not (name + listed).isascii():
        message += "; if they look garbled, give --encoding"
    return ValueError(message)
