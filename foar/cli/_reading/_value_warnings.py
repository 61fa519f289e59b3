"""Warnings about a column whose cells could all be read, but perhaps not as they were meant."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from foar._arguments import Floats
from foar.cli._reading._cells import Cells, first_true, shown, typed
from foar.cli._reading._gap_codes import likely_codes
from foar.cli._reading._layout import Layout
from foar.cli._reading._numbers import evident_mark, parse_cell, parse_code

_SPEAKS_OF_GAPS = re.compile(
    r"(?i)missing|no.?data|null|invalid|undef|absent|sentinel|not (avail|meas)|\bgaps\b|\bnan *[:=]"
    r"|(bad|fill|gap|miss|error|dummy|fehl).?(code|data|flag|val|wert|kenn)"
)


def value_warnings(
    cells: Cells, values: Floats, *, mark: str, scope: str, layout: Layout
) -> Iterator[str]:
    """``scope`` is "NAME=" if --missing must tell this column from others, and otherwise empty."""
    options = layout.options
    if np.isnan(values).all():
        yield f"column {shown(cells.name)} has no numbers, only gaps"
    declared = _numbers_in_remarks(layout.lines_above, cells, mark)
    for code in likely_codes(values, declared, options.period):
        yield _about_code(cells, values == code, code, scope)
    if scope:
        yield from _erased_values(cells, values, mark, options.missing)
    if mark == "." and not options.mark:
        yield from _points_between_thousands(cells, values)
    yield from _missing_percent_signs(cells, values)


def _numbers_in_remarks(lines: Iterable[str], cells: Cells, mark: str) -> set[float]:
    """The numbers on those of the lines that speak of gaps."""
    number = re.compile(rf"(?<![\w.])[-+−]?\d+(?:[.{mark}]\d+)?(?:[eEdD][-+]?\d+)?")
    remarks = [line for line in lines if _SPEAKS_OF_GAPS.search(line)]
    return _values_of(number.findall(" ".join(remarks)), cells, mark)


def _values_of(codes: Iterable[str], cells: Cells, mark: str) -> set[float]:
    values = (parse_code(code, cells, mark) for code in set(codes))
    return {value for value in values if value is not None}


def _about_code(cells: Cells, holds_code: np.ndarray, code: float, scope: str) -> str:
    row = first_true(holds_code)
    option = typed("--missing", scope + cells.text[row])
    return (
        f"column {shown(cells.name)} holds {code:.15g} in {holds_code.sum():,} of its rows, first "
        f"on line {cells.lines[row]}; if that marks a gap, add {option}"
    )


def _erased_values(cells: Cells, values: Floats, mark: str, given: Iterable[str]) -> Iterator[str]:
    """A code that was meant for another column may be a true value in this one."""
    low = np.fmin.reduce(values)
    high = np.fmax.reduce(values)
    ordinary_codes = {code for code in _values_of(given, cells, mark) if low < code < high}
    if not ordinary_codes:
        return
    for row in np.flatnonzero(np.isnan(values)).tolist():
        if parse_cell(cells.text[row], mark) in ordinary_codes:
            yield cells.message(
                row,
                "is taken for a gap, but may be a true value; if the code is for one column, "
                "give --missing COLUMN=CODE",
            )
            return


def _points_between_thousands(cells: Cells, values: Floats) -> Iterator[str]:
    """2.000 beside 50 and 51 hardly has decimals."""
    has_point = np.strings.find(cells.text, ".") >= 0
    whole_numbers = np.unique(values[~has_point & (values > 0)])
    if len(whole_numbers) < 2:
        return
    with_points = cells.text[has_point]
    if evident_mark(with_points):
        return
    # A program that writes 50 with no decimals would not end true decimals in a zero.
    if np.strings.endswith(with_points, "0").any():
        yield cells.message(first_true(has_point), "may have thousands; if so, add --decimal comma")


def _missing_percent_signs(cells: Cells, values: Floats) -> Iterator[str]:
    """0.06 among cells like 5% may be a fraction."""
    has_sign = np.strings.endswith(cells.text, "%")
    lacks_sign = ~has_sign & (np.abs(values) > 0)
    if has_sign.any() and lacks_sign.any():
        doubt = "has no % sign, so it may be a fraction; it is read as per cent too"
        yield cells.message(first_true(lacks_sign), doubt)
