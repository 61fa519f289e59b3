"""Whether a cell is a value, a gap or text, and what that shows about rows and columns."""

import re
from collections import Counter
from functools import lru_cache
from itertools import islice
from typing import Literal

from foar.cli._reading._dates import match_spelling
from foar.cli._reading._numbers import is_missing, is_number
from foar.cli._reading._rows import Row

SAMPLE_ROWS = 40  # from which the columns are judged; enough that a few bad rows are outvoted

Kind = Literal["value", "gap", "text"]  # a value is a number, a date or a clock time

_DIGITS_TO_ONES = str.maketrans("0123456789", "1" * 10)
_HOLDS_A_NUMBER = re.compile(r"(^|\s)[-+.]?\d")


def kind(cell: str) -> Kind:
    # Cells that differ only in their digits are of one kind, and so share an entry in the cache.
    return _kind_of_shape(cell.translate(_DIGITS_TO_ONES))


@lru_cache(maxsize=4096)
def _kind_of_shape(cell: str) -> Kind:
    if is_missing(cell):
        return "gap"
    return "value" if is_number(cell) or match_spelling(cell) else "text"


def sample_of(rows: list[Row]) -> list[list[str]]:
    """From the bottom up, the last rows of the usual length that hold a value, or else a gap."""
    for wanted in ("value", "gap"):
        holding = (cells for _, cells in reversed(rows) if wanted in map(kind, cells))
        last_rows = list(islice(holding, SAMPLE_ROWS))
        if last_rows:
            lengths = Counter(len(cells) for cells in reversed(last_rows))
            usual_length = max(lengths, key=lambda length: lengths[length])
            return [cells for cells in last_rows if len(cells) == usual_length]
    return []


def numeric_columns(sample: list[list[str]]) -> list[int]:
    """The columns that are not empty, and in which at most half the cells are text."""
    numeric = []
    for index, column in enumerate(zip(*sample, strict=True)):
        text_cells = sum(kind(cell) == "text" for cell in column)
        if any(column) and text_cells <= len(column) / 2:
            numeric.append(index)
    if not numeric:
        raise ValueError("no column of numbers")
    return numeric


def is_damaged_data(numeric_cells: list[str], width: int, *, below_names: bool) -> bool:
    """Whether a row's cells in the ``width`` numeric columns are more like data than like text."""
    kinds = Counter(map(kind, numeric_cells))
    mostly_values = kinds["value"] >= max(kinds["text"], 1)
    if not below_names:
        return mostly_values and len(numeric_cells) == width
    # With one numeric column there are no others to vote, so look for a number such as 1.2.3.
    mistyped = width == 1 and bool(_HOLDS_A_NUMBER.search("".join(numeric_cells)))
    return mostly_values or mistyped


def is_decoration(cells: list[str]) -> bool:
    """Dashes that underline names or stand for "no unit", or pandas' numbers for columns."""
    only_dashes = not "".join(cells).strip("-–— ")
    numbered = cells == ["", *map(str, range(len(cells) - 1))]
    return len(cells) > 1 and (only_dashes or numbered)
