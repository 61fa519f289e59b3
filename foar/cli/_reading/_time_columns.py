"""What the time's columns may mean: plain numbers, dates or clocks, whole or in parts."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from foar.cli._reading import _clocks, _numbers
from foar.cli._reading._cells import Cells, first_true
from foar.cli._reading._dates import DATE_ORDERS, date_readings
from foar.cli._reading._options import Options
from foar.cli._reading._times import Times, direction
from foar.cli._units import TIMES, unit_named

#: The names that columns of times usually have.
TIME_NAME = re.compile(
    r"(?i)(unix|date)?_?(time|dat[eu]|epoch|millis).*|t|y{2,4}|year|mm|month|dd|day|hh|hour|minute"
)
_DAY_OF_YEAR_NAME = re.compile(r"(?i)day.?of.?(the.)?year|(?<![a-z])(doy|[jy]day)(?![a-z])")
_HOUR_NAME = re.compile(r"(?i)^h|hour|stunde|(?<![a-z])(h|hh|hrs?)(?![a-z])")
_WORD = re.compile(r"[^\W\d_]+")

_LARGEST_TIME = 1e300  # beyond this, differences could overflow


class _Faults(NamedTuple):
    """What speaks against a reading. The fields compare in this order, the gravest first."""

    has_skipped_time: bool
    goes_back: bool
    repeats: bool


def joined(columns: list[Cells]) -> Cells:
    """Several columns as one, which is spelled like a date or a clock time."""
    first, *others = columns
    # Hour, minute and second differ from year, month and day only in their names.
    starts_with_hour = _HOUR_NAME.search(first.name) and first.text[0].isdecimal()
    separator = ":" if starts_with_hour else " "
    text = first.text
    for column in others:
        text = text + separator + column.text
    return Cells(",".join(column.name for column in columns), text, first.lines)


def unit_in_title(title: str) -> str:
    """The unit that a title such as "time_ms" or "TimeUS" names; empty if it names none."""
    for word in _WORD.findall(title.lower().replace("time", " ")):
        unit = unit_named(word)
        if unit in TIMES:
            return unit
    return ""


def possible_readings(
    columns: list[Cells], options: Options, *, usual_mark: str | None, title: str
) -> list[Times]:
    """One reading, or one for each possible order of day and month.

    ``title`` is all that heads the last column, and ``usual_mark`` the file's decimal mark.
    """
    *date_columns, last = columns
    if date_columns and any(_DAY_OF_YEAR_NAME.search(column.name) for column in columns):
        # Its first twelve days would pass for months.
        raise joined(columns).error(0, "has a day of the year, which cannot be read")

    clock_form = _clocks.form_named_in(options.time_unit or title.lower())
    if not _numbers.is_number(last.text[0]) or (date_columns and not clock_form):
        cells = joined(columns)
        readings = date_readings(cells, options.date_order)
        if options.time_unit:
            raise cells.error(0, "is a date or a clock time, not a number")
        return readings

    mark = options.mark or _numbers.decimal_mark(last, usual_mark)
    numbers, unreadable = _numbers.parse_column(last, mark)
    unusable = unreadable | ~(np.abs(numbers) < _LARGEST_TIME)  # gaps too
    if unusable.any():
        raise last.error(first_true(unusable), "is not a time")

    if clock_form and date_columns:
        readings = date_readings(joined(date_columns), options.date_order)
        return [_clocks.as_clock(last, numbers, clock_form, days) for days in readings]
    if clock_form:
        return [_clocks.as_clock(last, numbers, clock_form)]
    if options.time_unit:
        return [Times(numbers)]
    # "h" or "min" in a title may be part of a clock's name, but these are surely units.
    has_unit = unit_in_title(title) in ("ns", "us", "ms", "s")
    return [_clocks.guessed(last, numbers, has_unit=has_unit, date_order=options.date_order)]


def likeliest(readings: list[Times]) -> list[Times]:
    """Those in which every time exists, time runs one way, and none repeats, as far as any do."""
    faults = [_faults(reading) for reading in readings]
    fewest = min(faults)
    return [reading for reading, found in zip(readings, faults, strict=True) if found == fewest]


def _faults(reading: Times) -> _Faults:
    steps = direction(reading.values) * np.diff(reading.values)
    return _Faults(
        has_skipped_time=bool(np.isnan(steps).any()),
        goes_back=bool((steps < 0).any()),
        repeats=bool((steps == 0).any()),
    )


def remedies(
    columns: list[Cells], options: Options, *, usual_mark: str | None, title: str
) -> list[str]:
    """What to do about times that cannot be read. An option is tried before it is named."""

    def works(**changes: Any) -> bool:
        changed = replace(options, **changes)
        try:
            possible_readings(columns, changed, usual_mark=usual_mark, title=title)
        except ValueError:
            return False
        return True

    advice = []
    orders = [f"--date-order {order}" for order in DATE_ORDERS if works(date_order=order)]
    if orders:
        advice.append(f"give {' or '.join(orders)}")
    elif options.time_unit and works(time_unit=None):
        advice.append("leave out --time-unit")
    elif works(time_unit="s"):
        advice.append("for plain numbers, give their unit, such as --time-unit s")
    elif works(time_unit="hhmmss"):
        advice.append("if it ends in a clock written as one number, add --time-unit hhmmss")
    advice.append(
        f"for evenly spaced rows, give their step as --dt in place of {options.time_options()}"
    )
    return advice
