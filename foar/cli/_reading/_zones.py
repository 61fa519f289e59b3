"""Local times and clock changes. ``wall`` is as in ``Times``."""

from contextlib import suppress
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np

from foar._arguments import Floats
from foar.cli._reading._cells import Cells
from foar.cli._reading._stamps import DAY, Times, direction

_HOUR = 3600
# One zone for each of the commonest rules, by which a clock change is recognised.
_USUAL = (
    *("Europe/Berlin", "Europe/London", "Europe/Athens"),
    *("America/New_York", "Australia/Sydney", "Pacific/Auckland"),
)


def localized(cells: Cells, times: Times, zone: ZoneInfo) -> Times:
    """NaN for a time that the zone skipped. In a repeated hour, the rows' order decides."""
    if (wall := times.wall) is None:
        raise cells.error(0, "has no date, which --timezone needs; add its column to --time")
    first, second = _offsets(wall, zone)
    twice, doubts = np.flatnonzero(first > second)[:: direction(wall)], []
    for rows in np.split(twice, np.flatnonzero(np.abs(np.diff(wall[twice])) > DAY) + 1):
        steps = np.diff(wall[rows])
        if (steps <= 0).any() and (steps < 0).sum() <= 1:
            later = rows[steps.argmin() + 1 :]
            first[later] = second[later]
        elif rows.size:
            doubt = f"came twice in {zone}, and the rows do not show when; it counts as the first"
            doubts.append(cells.error(rows[0], doubt))
    values = np.where(first < second, np.nan, times.values - first)
    return times._replace(values=values, wall=None, doubts=tuple(doubts))


def clock_change(cells: Cells, times: Times, ambiguous: bool) -> Times | None:
    """``times`` in a zone whose clock change they seem to show, with that as their doubt."""
    if (wall := times.wall) is None or len(wall) < 2:
        return None
    order = np.arange(len(wall))[:: direction(wall)]
    order = order[np.argsort(wall[order] // _HOUR, kind="stable")]  # a repeated hour stays as it is
    steps = np.diff(wall[order])
    usual = min(np.median(np.abs(steps)), _HOUR)
    odd = np.flatnonzero((steps <= 0) | ((steps > _HOUR) & (steps <= _HOUR + 2 * usual)))
    for name in _USUAL if odd.size else ():
        with suppress(ZoneInfoNotFoundError):
            (a, b), (c, d) = (_offsets(wall[order[odd + n]], ZoneInfo(name)) for n in (0, 1))
            at = odd[np.where(steps[odd] > 0, (a == b) & (b < c) & (c == d), (a > b) & (c > d))]
            if at.size and np.isfinite((local := localized(cells, times, ZoneInfo(name)))[0]).all():
                doubt = (
                    "seems to follow a clock change for daylight saving, which skips or repeats an "
                    f"hour; give the zone of the times, such as --timezone {name}"
                    f"{f' --date-order {times.order}' * ambiguous}, or UTC if they have no change"
                )
                return local._replace(doubts=(cells.error(order[at[0] :][:2].max(), doubt),))
    return None


def _offsets(wall: Floats, zone: ZoneInfo) -> Floats:
    """The lead on UTC under the rule before a clock change, and under the rule after it."""

    def lead(seconds: Floats, fold: int) -> Floats:
        times, index = np.unique(seconds.clip(-6e10, 25e10), return_inverse=True)  # years 69-9892
        clocks = (datetime(1970, 1, 1) + timedelta(seconds=it) for it in times.tolist())
        found = (zone.utcoffset(it.replace(fold=fold)) or timedelta() for it in clocks)
        return np.array([it.total_seconds() for it in found])[index]

    midnight = np.nan_to_num(wall) // DAY * DAY
    leads = np.array([lead(midnight, 0), lead(midnight + DAY, 1)])
    changing = leads[0] != leads[1]  # only these days need a look at each minute
    leads[:, changing] = [lead(np.nan_to_num(wall[changing]) // 60 * 60, fold) for fold in (0, 1)]
    return np.where(np.isnan(wall), 0.0, leads)
