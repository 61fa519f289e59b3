"""Times in a column of numbers: plain, or a date or a clock that is written as one number."""

import re
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from foar._arguments import Floats
from foar.cli._reading._cells import Cells
from foar.cli._reading._stamps import Times, seconds, time_of_day

FORM = re.compile(r"(?<!dd)(?<!dd.)hhmm(ss)?(?![a-z])")  # as a header names it


def as_clock(cells: Cells, numbers: Floats, form: str, days: Times | None = None) -> Times:
    """Numbers of the ``form`` hhmmss or hhmm, whose hours may pass 24, on their ``days`` if any."""
    whole, fraction = np.divmod(numbers * (100 if form == "hhmm" else 1), 1)
    hour, minute, second = whole // 10000, whole // 100 % 100, whole % 100
    if (bad := (hour < 0) | (minute > 59) | (second > 60)).any():
        raise cells.error(int(bad.argmax()), f"is not {form}; mend it, or give another --time-unit")
    clock = (hour * 60 + minute) * 60 + second + fraction
    since = (clock - clock[0]).round(9)  # for the hours took digits from the fraction
    if days and days.wall is not None:
        return days._replace(values=days.values + since, wall=days.wall + clock)
    return time_of_day(since, f"clock times as {form}")


def guessed(cells: Cells, numbers: Floats, has_unit: bool) -> list[Times]:
    """Plain numbers, unless they are dates, or a clock explains their digits and steps better."""
    first, steps, minutes = cells.text[0], len(numbers) - 1, len(np.unique(numbers // 100))
    with suppress(ValueError):
        if re.fullmatch(r"(19|20)\d{6}((\d\d){0,2}|\d{6}([.,]\d+)?)", first):
            return seconds(cells, None)
        clock = as_clock(cells, numbers, "hhmmss")
        own, plain = _equal_steps(clock.values), _equal_steps(numbers)
        # Irregular numbers that roam over many minutes would not miss 60 to 99 by chance.
        roams = plain[1] < steps and minutes > 10 and len(np.unique(numbers % 100 // 10)) > 3
        enough = 0 if re.match(r"\d{6}", first) else steps / 2  # five digits may be a day's seconds
        shown = (own > plain.clip(enough)).any() or roams or re.match(r"0[1-9]\d{4}\b", first)
        has_hours = re.match(r"\d{5,6}\b", first) or (shown and 1e4 <= numbers.max() < 1e6)
        if shown and has_hours and not has_unit:
            return [clock]
        possible = has_hours and not has_unit and not own[1] < plain[1] == steps
        if minutes > 1 and (possible or own[1] > max(plain[1], 0.75 * steps)):
            doubt = (
                "is read as a plain number, but may be a clock; add --time-unit hhmmss (for hours "
                "and minutes, head the column hhmm), or a unit such as --time-unit s"
            )
            return [Times(numbers, doubts=(cells.error(0, doubt),))]
    return [Times(numbers)]


def _equal_steps(times: Floats) -> NDArray[np.intp]:
    """The most steps that have one length: exactly, and within a tenth."""
    steps = np.sort(np.abs(np.diff(times)).round(6))
    ends = (steps := steps[steps > 0]).searchsorted([steps, 1.1 * steps], "right")
    return (ends - np.arange(len(steps))).max(axis=1, initial=0)
