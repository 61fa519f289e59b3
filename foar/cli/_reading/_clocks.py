"""Times in a column of numbers: a counter, or a date or a clock that is written as one number.

The digits 100130 may be a count of milliseconds or the time 10:01:30. Where no option and no
header says which, the steps are weighed under both readings. A reading that they leave in doubt
comes with a warning.
"""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from foar._arguments import Floats
from foar.cli._reading._cells import Cells, first_true
from foar.cli._reading._dates import date_readings
from foar.cli._reading._times import Times, across_midnights, direction

_FORM = re.compile(r"(?<!dd)(?<!dd.)hhmm(ss)?(?![a-z])")  # after "dd", it is the end of a date
# From 20240131 to 20240131235959.5
_PACKED_DATE = re.compile(r"(19|20)\d{6}((\d\d){0,2}|\d{6}([.,]\d+)?)")
_WITH_HOURS = re.compile(r"\d{5,6}\b")
_LEADING_ZERO = re.compile(r"0[1-9]\d{4}\b")  # such as 095958

# Evidence is counted in bits. Each bit doubles the odds.
_SOME_EVIDENCE = 3  # jitter alone moves the balance by less
_NO_DOUBT = 10  # about 1,000 to 1
_OVERWHELMING = 15  # enough with no other sign; a counter that is reset to zero gives about 10
_STEP_BACK = 20  # against a reading in which time goes back; twice as much as a long pause

_ONE_HOUR = 10000  # as hhmmss
_MIDNIGHT = 24 * _ONE_HOUR
_LONG_PAUSE = 32  # usual steps; a longer pause is no more surprising than this one
_MANY_MINUTES = 10  # a counter hardly crosses this many hundreds and always misses 60 to 99


class _EqualSteps(NamedTuple):
    """The largest number of steps that have one length."""

    exactly: int
    within_a_tenth: int


def form_named_in(text: str) -> str:
    """The form of a clock that a title or --time-unit names: "hhmmss", "hhmm", or none."""
    match = _FORM.search(text)
    return match[0] if match else ""


def as_clock(cells: Cells, numbers: Floats, form: str, days: Times | None = None) -> Times:
    """Numbers of the ``form`` hhmmss or hhmm, whose hours may pass 24, on their ``days`` if any."""
    hhmmss = numbers * 100 if form == "hhmm" else numbers
    whole, fraction = np.divmod(hhmmss, 1)
    hour = whole // 10000
    minute = whole // 100 % 100
    second = whole % 100
    impossible = (hour < 0) | (minute > 59) | (second > 60)  # 60 is a leap second
    if impossible.any():
        raise cells.error(first_true(impossible), f"is not {form}")
    clock = (hour * 60 + minute) * 60 + second + fraction
    elapsed = (clock - clock[0]).round(9)  # the hours took digits from the fraction
    if days and days.wall_clock is not None:
        return days._replace(values=days.values + elapsed, wall_clock=days.wall_clock + clock)
    return across_midnights(elapsed, f"clock times as {form}")


def guessed(cells: Cells, numbers: Floats, *, has_unit: bool, date_order: str | None) -> Times:
    """The likeliest reading. ``has_unit`` is whether the header names a unit such as ms."""
    with suppress(ValueError):  # the digits are no date, or no clock
        if _PACKED_DATE.fullmatch(cells.text[0]):
            return _as_dates(cells, numbers, has_unit=has_unit, confirmed=date_order == "ymd")
        return _clock_or_counter(cells, numbers, has_unit=has_unit)
    return Times(numbers)


def _as_dates(cells: Cells, numbers: Floats, *, has_unit: bool, confirmed: bool) -> Times:
    """Dates such as 20240131. A counter with a step of 10,000 and some jitter looks like them."""
    (dates,) = date_readings(cells, date_order=None)
    has_no_clock = numbers.max() < 1e8
    same_month = np.ptp(numbers % 10000) < 31
    days_differ = np.ptp(numbers % 100) > 0
    years_differ = np.ptp(numbers // 10000) > 0
    yearly_with_jitter = has_no_clock and same_month and days_differ and years_differ
    if confirmed or not (has_unit or yearly_with_jitter):
        return dates
    warning = (
        "is read as a date, but may be a plain number; for a date add --date-order ymd, and for "
        "a number its unit, such as --time-unit us"
    )
    return dates._replace(warnings=(cells.message(0, warning),))


def _clock_or_counter(cells: Cells, numbers: Floats, *, has_unit: bool) -> Times:
    clock = as_clock(cells, numbers, "hhmmss")
    evidence = _evidence_for_clock(numbers, clock.values)
    starts_with_hours = bool(_WITH_HOURS.match(cells.text[0]))
    reaches_hours = _ONE_HOUR <= numbers.max() < 100 * _ONE_HOUR

    if not has_unit and (starts_with_hours or reaches_hours) and evidence > -_NO_DOUBT:
        if evidence >= _OVERWHELMING and numbers[0] < _MIDNIGHT:
            return clock
        if _has_signs_of_a_clock(cells, numbers, clock.values):
            return _weigh_signs(cells, numbers, clock, evidence)
        steps_differ = np.ptp(numbers // 100) > 0
        if starts_with_hours and steps_differ:
            return _doubtful_counter(cells, numbers)

    # What is left is never taken for a clock, but draws a warning if it steps like one.
    if numbers.max() <= _MIDNIGHT / 100:  # it may be hhmm
        minutes = as_clock(cells, numbers, "hhmm").values / 60
        evidence = max(evidence, _evidence_for_clock(numbers, minutes))
    return _doubtful_counter(cells, numbers) if evidence >= _SOME_EVIDENCE else Times(numbers)


def _weigh_signs(cells: Cells, numbers: Floats, clock: Times, evidence: float) -> Times:
    """The reading of numbers that have signs of a clock, which a counter can have by chance."""
    within_a_day = numbers.max() < _MIDNIGHT
    padded = bool(_LEADING_ZERO.match(cells.text[0]))
    # Clocks run on past 24 hours, but few begin there, and those must be perfectly even.
    plausible = numbers[0] < _MIDNIGHT or _irregularity(clock.values) == 0
    if (evidence >= _NO_DOUBT and plausible) or (padded and within_a_day):
        return clock
    # A counter whose step is near 10,000 looks like an hourly clock, and soon passes 24 hours.
    hourly = np.ptp(numbers // 100 % 100) == 0
    if evidence < _SOME_EVIDENCE and not padded and (hourly or not within_a_day):
        return _doubtful_counter(cells, numbers)
    warning = (
        "is read as a clock, but may be a plain number; for a clock add --time-unit hhmmss, and "
        "for a number its unit, such as --time-unit ms"
    )
    return clock._replace(warnings=(cells.message(0, warning),))


def _doubtful_counter(cells: Cells, numbers: Floats) -> Times:
    for_a_clock = "for a clock add --time-unit hhmmss"
    if numbers.max() < _ONE_HOUR and not _WITH_HOURS.match(cells.text[0]):
        for_a_clock = (
            "for hours and minutes head the column hhmm, for minutes and seconds add "
            "--time-unit hhmmss"
        )
    warning = (
        f"is read as a plain number, but may be a clock; {for_a_clock}, and for a number its "
        "unit, such as --time-unit s; either way a bare time then counts in seconds"
    )
    return Times(numbers, warnings=(cells.message(0, warning),))


def _has_signs_of_a_clock(cells: Cells, numbers: Floats, clock: Floats) -> bool:
    """Whether there is a leading zero, more equal steps as a clock, or no 60 to 99 for long."""
    first = cells.text[0]
    step_count = len(numbers) - 1
    as_a_clock = _equal_steps(clock)
    as_a_counter = _equal_steps(numbers)

    # Five digits may be the seconds of a day, so with them a few equal steps prove nothing.
    too_few = 0 if re.match(r"\d{6}", first) else step_count / 2
    more_exactly_equal = as_a_clock.exactly > max(as_a_counter.exactly, too_few)
    more_nearly_equal = as_a_clock.within_a_tenth > max(as_a_counter.within_a_tenth, too_few)

    irregular = as_a_counter.within_a_tenth < step_count
    many_minutes = len(np.unique(numbers // 100)) > _MANY_MINUTES
    varied_seconds = len(np.unique(numbers % 100 // 10)) > 3  # most of the six possible tens
    misses_60_to_99 = irregular and many_minutes and varied_seconds

    padded = bool(_LEADING_ZERO.match(first))
    return padded or more_exactly_equal or more_nearly_equal or misses_60_to_99


def _equal_steps(times: Floats) -> _EqualSteps:
    steps = np.sort(np.abs(np.diff(times)).round(6))
    steps = steps[steps > 0]
    shorter = np.arange(len(steps))  # how many steps stand before each
    up_to_each = steps.searchsorted(steps, "right")
    up_to_a_tenth_more = steps.searchsorted(1.1 * steps, "right")
    return _EqualSteps(
        exactly=int((up_to_each - shorter).max(initial=0)),
        within_a_tenth=int((up_to_a_tenth_more - shorter).max(initial=0)),
    )


def _evidence_for_clock(numbers: Floats, clock: Floats) -> float:
    """In bits: positive if the clock's steps are more regular, and negative if the counter's."""
    counter_bits = _irregularity(numbers)
    clock_bits = _irregularity(clock)
    evidence = counter_bits - clock_bits
    # A record that is perfectly even under just one reading leaves no real doubt, however short.
    if clock_bits == 0 < counter_bits:
        return max(evidence, _NO_DOUBT)
    if counter_bits == 0 < clock_bits:
        return min(evidence, -_NO_DOUBT)
    return evidence


def _irregularity(times: Floats) -> float:
    """About how many bits it takes to write down how the steps depart from the usual one.

    Each step counts as a whole number of usual steps, for lost samples, plus some jitter. So
    neither a lost sample nor jitter favours the reading that has the smaller numbers.
    """
    steps = direction(times) * np.diff(times).round(6)
    backward_steps = np.count_nonzero(steps < 0)
    steps = steps[steps > 0]
    if not steps.size:
        return 0.0
    usual = np.quantile(steps, 0.5, method="lower")
    multiples = np.maximum(np.round(steps / usual), 1)
    jitter = np.abs(steps - multiples * usual)
    # A whole number n takes about 2 log2(n) bits to write, if its length is not known.
    bits_for_pauses = 2 * np.log2(np.minimum(multiples, _LONG_PAUSE)).sum()
    bits_for_jitter = np.log2(1 + jitter).sum()
    return float(bits_for_pauses + bits_for_jitter + _STEP_BACK * backward_steps)
