"""From the time's columns to the rows' order, times and step."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from foar._arguments import Floats
from foar.cli._reading import _numbers, _zones
from foar.cli._reading._cells import CellError, Cells, first_true
from foar.cli._reading._layout import Layout
from foar.cli._reading._options import Options
from foar.cli._reading._spacing import Spacing, spacing
from foar.cli._reading._time_columns import (
    TIME_NAME,
    joined,
    likeliest,
    possible_readings,
    remedies,
    unit_in_title,
)
from foar.cli._reading._time_order import order_faults, time_order
from foar.cli._reading._times import Times
from foar.cli._units import TIMES, UNIT_NAMES

_DATE_NAME = re.compile("(?i)date|datum|stamp")


@dataclass(frozen=True)
class Timeline:
    columns: list[Cells]  # in the file's order, for the output
    order: slice | NDArray[np.intp]  # indexes a column in the file's order, to give time order
    arrangement: str  # the file's order in words, such as "newest first"
    times: Floats  # in time order
    even: bool  # but for rounding; always true with --per-row
    step: float | None  # the median, if not even; None for a single row, and with --per-row
    conversion: str  # how the times became seconds; empty if they are in a unit of their own
    likely_unit: str  # of plain numbers, if their title or their size suggests one
    seems_dates: bool  # whether plain numbers seem to be dates, in a unit other than seconds
    counts_rows: bool  # whether the column seems to be a mere index
    warnings: tuple[str, ...]

    @property
    def in_seconds(self) -> bool:
        return bool(self.conversion)


class _UnitGuess(NamedTuple):
    unit: str = ""
    seems_dates: bool = False


def read_timeline(
    columns: list[Cells],
    layout: Layout,
    *,
    title: str,
    series_option: str,
    skipping_advice: Callable[[int], str],
) -> Timeline:
    """Or raise a ValueError with an argument for each trouble.

    ``title`` is all that heads the last column. ``series_option`` picks one series, if there seem
    to be several. ``skipping_advice`` says how to leave out a row, if it can be.
    """
    options = layout.options
    try:
        readings = possible_readings(columns, options, usual_mark=layout.mark, title=title)
    except CellError as error:
        advice = remedies(columns, options, usual_mark=layout.mark, title=title)
        skipping = skipping_advice(error.row)
        if skipping:
            advice.insert(0, skipping)
        raise ValueError("; ".join([str(error), *advice])) from None
    cells = joined(columns)
    reading = _settle(cells, readings, options, series_option, title)

    if len(columns) == 1 and _numbers.is_number(cells.text[0]):
        mark = options.mark or _numbers.decimal_mark(cells, layout.mark)
        columns = [_numbers.with_decimal_points(cells, mark)]
    order = time_order(reading.values)
    times = reading.values[order.rows]
    even, step = Spacing(even=True, step=None) if options.per_row else spacing(times)

    conversion = reading.conversion
    guess = _UnitGuess() if conversion else _guess_unit(title, start=times[0])
    named_as_time = bool(guess.unit or TIME_NAME.fullmatch(cells.name))
    counts_rows = not named_as_time and bool((np.diff(reading.values) == 1).all())
    if options.time_unit in TIMES:
        seconds_per_unit = TIMES[options.time_unit]
        times = (times - times[0]) * seconds_per_unit
        conversion = f"times in {UNIT_NAMES[options.time_unit]}"
        if step:
            step = float(f"{step * seconds_per_unit:.15g}")  # without the product's rounding error

    return Timeline(
        columns=columns,
        order=order.rows,
        arrangement=order.description,
        times=times,
        even=even,
        step=step,
        conversion=conversion,
        likely_unit=guess.unit,
        seems_dates=guess.seems_dates,
        counts_rows=counts_rows,
        warnings=() if options.per_row else reading.warnings,  # they are all about the steps
    )


def _settle(
    cells: Cells, readings: list[Times], options: Options, series_option: str, title: str
) -> Times:
    """The reading that puts the rows in order, or an error with all that is in its way."""
    zone = options.timezone
    if zone:
        readings = [_zones.localized(cells, reading, zone) for reading in readings]
    readings = likeliest(readings)
    chosen = readings[0]
    troubles = _date_troubles(cells, readings, options)

    # If a clock change explains the disorder, the advice is the zone, and not --sort as well.
    mended = chosen
    for reading in readings:
        in_zone = _zones.with_clock_change(cells, reading, order_is_open=len(readings) > 1)
        if in_zone:
            mended = in_zone
            break
    unit = _unit_for_dt(chosen, options, title)
    if troubles or order_faults(cells, chosen.values, options, series_option, unit):
        remaining_faults = order_faults(cells, mended.values, options, series_option, unit)
        raise ValueError(*troubles, *mended.warnings, *remaining_faults)

    conversion = chosen.conversion
    if chosen.date_order:
        conversion = "dates as " + "/".join(reading.date_order for reading in readings)
        if zone:
            conversion += f" in {zone}"
    return chosen._replace(conversion=conversion, warnings=mended.warnings)


def _unit_for_dt(reading: Times, options: Options, title: str) -> str | None:
    """What follows a step of these times in --dt. None if it needs a unit that is not known."""
    if reading.conversion:
        return "s"
    if options.time_unit or not options.has_unit:
        return options.time_unit or ""
    return _guess_unit(title, start=reading.values[0]).unit or None


def _date_troubles(cells: Cells, readings: list[Times], options: Options) -> list[str]:
    """A time that does not exist in the zone, or an order of day and month that is still open."""
    first, *others = readings
    skipped = np.isnan(first.values)
    if skipped.any():
        problem = f"is a time that {options.timezone} skipped; check --timezone"
        return [cells.message(first_true(skipped), problem)]
    # Readings that differ only by a constant give the same steps, so either will do.
    if not any(np.ptp(other.values - first.values) > 1 for other in others):
        return []
    orders = " or ".join(f"--date-order {reading.date_order}" for reading in readings)
    problem = (
        f"does not show which is the day and which the month; give {orders}; if it is no date, "
        f"give the step as --dt in place of {options.time_options()}"
    )
    return [cells.message(0, problem)]


def _guess_unit(title: str, *, start: float) -> _UnitGuess:
    """The unit of plain times, from their title or from the size of the first."""
    named = unit_in_title(title)
    # Spreadsheets count days from 1900, which gives these numbers from 1968 to 2105.
    if not named and 25_000 < start < 75_000 and _DATE_NAME.search(title):
        return _UnitGuess("d", seems_dates=True)
    for unit in ("ns", "us", "ms", "s"):
        # Computers count from 1970, which gives these many seconds from 2001 to 2096.
        if 1e9 < start * TIMES[unit] < 4e9:
            return _UnitGuess(named or unit, seems_dates=unit != "s")
    return _UnitGuess(named)
