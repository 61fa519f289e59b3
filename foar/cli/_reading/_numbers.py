"""From cells to numbers: decimal marks, and words and codes for a missing value."""

import math
import re
from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from foar._arguments import Floats
from foar.cli._reading._cells import TEXT, Cells, first_true, typed

_MISSING = re.compile(
    r"""
    (?i: [-+]?nan | -nan\(ind\) | n/a | n\.a\. | \#n/a | \#nv | <na> | null | none | nil
       | missing | no[ ]?data | undefined | unavailable | unknown )
    | [-–—]+ | /{2,} | \? | \. | \\N
    | NA | na | MM | M  # case matters in these, since nA and mm are units
    |                   # an empty cell
    """,
    re.VERBOSE,
)
_GROUP_SEPARATORS = " '’\u00a0\u2009\u202f"  # between thousands, besides the point or the comma
_UNIT_SIGNS = "%$€£"  # they name the unit, and leave the number as it is
_OTHER_MARK = {".": ",", ",": "."}
_NUMBER_AND_UNIT = re.compile(r"[-+−]?[\d.,]+ ?[^\d]+")


def _number_pattern(mark: str) -> re.Pattern[str]:
    """All spellings of a number that has this decimal mark."""
    separator = f"[{_OTHER_MARK[mark]}{_GROUP_SEPARATORS}]"
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{separator}\d{{3}})+)"
    decimals = rf"[{mark}]\d+"
    after_whole = rf"{decimals}|\." if mark == "." else decimals  # "5." is a number, "5," is not
    exponent = r"[eEdD][-+−]?\d+"  # Fortran writes D
    return re.compile(
        rf"[-+−]?[$€£]?(?:{whole}(?:{after_whole})?|{decimals})(?:{exponent})?(?:\s?[%€])?"
    )


def _translation_for_float(mark: str) -> dict[int, str | None]:
    """Turns a number that has this decimal mark into the spelling that ``float`` reads."""
    replaced: dict[str, str | None] = {mark: ".", "−": "-", "d": "e", "D": "e"}
    dropped = dict.fromkeys(_OTHER_MARK[mark] + _GROUP_SEPARATORS + _UNIT_SIGNS)
    return str.maketrans(replaced | dropped)


_NUMBER = {mark: _number_pattern(mark) for mark in ".,"}
_FOR_FLOAT = {mark: _translation_for_float(mark) for mark in ".,"}


class Parsed(NamedTuple):
    values: Floats  # NaN for a gap; of no meaning where the cell is unreadable
    unreadable: NDArray[np.bool_]  # neither a finite number nor a gap


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def is_number(cell: str) -> bool:
    """With either decimal mark."""
    return any(pattern.fullmatch(cell) for pattern in _NUMBER.values())


def evident_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first number that can be read in only one way."""
    for cell in cells:
        fitting = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell)]
        if len(fitting) == 1:
            return fitting[0]
    return None


def decimal_mark(cells: Cells, usual_mark: str | None) -> str:
    """The column's decimal mark. ``usual_mark`` is what the rest of the file suggests."""
    has_comma = np.strings.find(cells.text, ",") >= 0
    if not has_comma.any() and usual_mark != ",":
        return "."
    has_point = np.strings.find(cells.text, ".") >= 0
    mark = evident_mark(cells.text[has_comma | has_point])
    if mark:
        return mark
    # All that is left are numbers like 1,234. They are in doubt unless they have the usual mark.
    has_unusual_mark = has_point if usual_mark == "," else has_comma
    for row in np.flatnonzero(has_unusual_mark).tolist():
        if is_number(cells.text[row]):
            raise cells.error(
                row, "may have decimals or thousands; give --decimal point or --decimal comma"
            )
    return usual_mark or "."


def numbers(
    cells: Cells, mark: str, gap_codes: Collection[str], skipping_advice: Callable[[int], str]
) -> Floats:
    """The column's values. ``skipping_advice`` says how to leave out a row, if it can be."""
    values, unreadable = parse_column(cells, mark, gap_codes)
    if not unreadable.any():
        return values

    row = first_true(unreadable)
    cell = cells.text[row]
    if is_number(cell) and not _NUMBER[mark].fullmatch(cell):
        advice = f"the column's decimal mark is {mark!r}; mend the cell, or correct --decimal"
    elif cell in ("->", ">"):
        advice = "the arrow counts as a column, and the numbers start in the next"
    elif _NUMBER_AND_UNIT.fullmatch(cell) and unreadable.mean() > 0.5:
        advice = "remove the units from the cells"
    else:
        advice = f"if it marks a gap, add {typed('--missing', cell)}"
        skipping = skipping_advice(row)
        if skipping and not unreadable.all():
            advice += f"; {skipping}"
    raise cells.error(row, f"is not a finite number; {advice}")


def parse_column(cells: Cells, mark: str, gap_codes: Collection[str] = ()) -> Parsed:
    """As ``parse_cell`` for each cell, with NaN for the ``gap_codes`` too."""
    values = np.empty(len(cells.text))
    is_text = np.empty(len(cells.text), bool)
    for start, batch in cells.batches():
        rows = slice(start, start + len(batch))
        parsed = _parse_batch(batch, mark, gap_codes)
        values[rows] = np.array(parsed, float)
        is_text[rows] = [value is None for value in parsed]
    unreadable = is_text | np.isinf(values)  # float reads "inf" and "1e999"
    for code in gap_codes:
        number = parse_code(code, cells, mark)
        if number is not None:  # so that -9999 also matches -9999.0
            values[values == number] = np.nan
    return Parsed(values, unreadable)


def _parse_batch(batch: list[str], mark: str, gap_codes: Collection[str]) -> list[float | None]:
    # float is far quicker than parse_cell, but it accepts 1_000 and takes any point for decimal.
    all_text = "".join(batch)
    float_is_safe = "_" not in all_text and (mark == "." or "." not in all_text)
    # The codes, and later each cell that float has refused.
    known: dict[str, float | None] = dict.fromkeys(gap_codes, math.nan)
    values = []
    for cell in batch:
        if cell in known:
            value = known[cell]
        elif float_is_safe:
            try:
                value = float(cell.replace(mark, "."))
            except ValueError:
                value = parse_cell(cell, mark)
                known[cell] = value
        else:
            value = parse_cell(cell, mark)
        values.append(value)
    return values


def parse_cell(cell: str, mark: str) -> float | None:
    """NaN for a missing value, and None for any other text that is not a number."""
    if _NUMBER[mark].fullmatch(cell):
        return float(cell.translate(_FOR_FLOAT[mark]))
    return math.nan if is_missing(cell) else None


def parse_code(code: str, cells: Cells, mark: str) -> float | None:
    """The number that a gap code stands for in this column; None if it is a word."""
    code_mark = evident_mark([code])
    if not code_mark:
        # In -9.999 the point is decimal whatever the file's mark, unless a cell is spelled so.
        has_decimal_point = "." in code and not (cells.text == code).any()
        code_mark = "." if has_decimal_point else mark
    return parse_cell(code, code_mark)


def with_decimal_points(cells: Cells, mark: str) -> Cells:
    """A column of numbers with decimal points and no grouping, but with every digit kept."""
    parts = []
    for _, batch in cells.batches():
        translated = "\n".join(batch).translate(_FOR_FLOAT[mark])
        parts.append(np.array(translated.split("\n"), TEXT))
    return Cells(cells.name, np.concatenate(parts), cells.lines)
