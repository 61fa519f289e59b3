"""Telling a header of numbers, such as 1,2,3 or 400,450,500, from a first row of data."""

import numpy as np

from foar._arguments import Floats
from foar.cli._reading._numbers import parse_cell

_LARGEST = 1e300  # beyond this, differences could overflow
_ROWS_FOR_A_RANGE = 30  # fewer rows show only part of the range of their column


def first_row_seems_names(columns: list[list[str]], mark: str, *, lines_above: int) -> bool:
    """Whether the first cells of these columns differ in enough ways from those below."""
    table = np.array([[parse_cell(cell, mark) for cell in cells] for cells in columns], float)
    table[~(np.abs(table) < _LARGEST)] = np.nan
    first_row = table[:, 0]
    below = table[:, 1:]
    numbers_in_first_row = first_row[~np.isnan(first_row)]
    distinct = len(np.unique(numbers_in_first_row)) == len(numbers_in_first_row)
    if below.shape[1] < 2 or not distinct:
        return False

    signs = (
        _far_from_their_columns(first_row, below)
        + _whole_above_decimals(columns, below)
        + _breaks_the_sequence(table[0])
        + _numbers_the_columns(table, lines_above)
    )
    # Any one sign is common in data, so it takes three, and more than half as many as columns.
    return signs > max(len(columns) / 2, 2)


def _far_from_their_columns(first_row: Floats, below: Floats) -> int:
    """How many of the first numbers lie more than their column's range outside that range."""
    low = np.fmin.reduce(below, axis=1)
    high = np.fmax.reduce(below, axis=1)
    margin = (high - low) * max(_ROWS_FOR_A_RANGE / below.shape[1], 1)
    distance = np.maximum(low - first_row, first_row - high)
    return int(np.sum((margin > 0) & (distance > margin)))


def _whole_above_decimals(columns: list[list[str]], below: Floats) -> int:
    """In how many columns only the first number is written without decimals."""
    is_whole = np.array([[cell.lstrip("-").isdecimal() for cell in cells] for cells in columns])
    has_numbers = ~np.isnan(below).all(axis=1)
    return int(np.sum(is_whole[:, 0] & ~is_whole[:, 1:].any(axis=1) & has_numbers))


def _breaks_the_sequence(first_column: Floats) -> int:
    """1 if the first column rises, as times do, but only from its second row on."""
    rises = np.diff(first_column) > 0
    return int(rises[1:].all() and not rises[0])


def _numbers_the_columns(table: Floats, lines_above: int) -> int:
    """The weight, in signs, of a first row that counts up by one while the second does not."""
    width = len(table)
    start = table[0, 0]
    if width == 1:
        return int(start == 0 and lines_above == 0)  # as pandas heads a series that has no name
    first_counts = (np.diff(table[:, 0]) == 1).all()
    second_counts = (np.diff(table[:, 1]) == 1).all()
    if not first_counts or second_counts:
        return 0
    # Two numbers follow each other by chance, unless they count from 1 under a block of settings.
    under_settings = start == 1 and lines_above > 1
    return width if under_settings else width - 2
