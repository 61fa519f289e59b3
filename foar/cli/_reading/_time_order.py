"""The order of the rows in time: finding it, and objecting where there is none."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from foar._arguments import Floats
from foar.cli._reading._cells import TEXT, Cells, counted, first_true, shown, typed
from foar.cli._reading._dates import match_spelling
from foar.cli._reading._layout import Layout
from foar.cli._reading._numbers import is_number
from foar.cli._reading._options import Options
from foar.cli._reading._rows import Row, cell_at, column_of
from foar.cli._reading._time_columns import TIME_NAME, joined, likeliest, possible_readings
from foar.cli._reading._times import direction

_MOST_SEARCHED = 8  # columns; times stand at the front, in six parts at most


class Order(NamedTuple):
    rows: slice | NDArray[np.intp]  # indexes a column in the file's order, to give time order
    description: str


def time_order(times: Floats) -> Order:
    sign = direction(times)
    if (sign * np.diff(times) >= 0).all():
        return Order(slice(None, None, sign), "newest first" if sign < 0 else "oldest first")
    # Rows with equal times keep the order that the file's direction gives them.
    file_rows = np.arange(len(times))
    rows = file_rows[::sign][np.argsort(times[::sign], kind="stable")]
    moved = int((rows != file_rows).sum())
    return Order(rows, f"{counted(moved, 'row')} moved by sorting")


def order_faults(
    cells: Cells, times: Floats, options: Options, series_option: str, unit: str | None
) -> list[str]:
    """The first row that is out of order, and the first repeated time, unless they are allowed.

    ``unit`` is that of the times, as --dt takes it; None if it would need one that is not known.
    """

    def fault(row: int, relation: str, other_row: int, advice: str) -> str:
        if series_option:
            advice = (
                f"if these are several series, choose one, as with {series_option}; or {advice}"
            )
        else:
            advice += "; for one of several series, add --where COLUMN=VALUE"
        return cells.message(row, f"{relation} line {cells.lines[other_row]}; {advice}")

    faults = []
    goes_back = direction(times) * np.diff(times) < 0
    if goes_back.any() and not options.sort:
        row_before = first_true(goes_back)
        advice = (
            "add --sort, or if the clock was reset, give --dt and --per-row in place of "
            + options.time_options()
        )
        faults.append(fault(row_before + 1, "is out of order after", row_before, advice))

    sorted_rows = np.argsort(times, kind="stable")
    repeats = np.diff(times[sorted_rows]) == 0
    if repeats.any() and not options.per_row:
        originals = sorted_rows[:-1][repeats]
        copies = sorted_rows[1:][repeats]
        first = copies.argmin()
        advice = _per_row_advice(times, options.dt, unit)
        faults.append(fault(copies[first], "repeats the time of", originals[first], advice))
    return faults


def _per_row_advice(times: Floats, dt: float | None, unit: str | None) -> str:
    """With --per-row alone, a half-life would count rows. So the advice has their step too."""
    if dt:
        return f"add --per-row to take each row as one step of {dt:g}"
    distinct, rows_at_each = np.unique(times, return_counts=True)
    if unit is None or len(distinct) < 2:
        return "to take each row as one step, add --per-row --dt and the step with its unit"
    # The rows that have one time share the step to the next.
    step = np.quantile(np.diff(distinct) / rows_at_each[:-1], 0.5, method="higher")
    return f"add --per-row --dt {step:g}{unit} to take each row as one step"


def order_warnings(rows: list[Row], layout: Layout, *, chosen: Collection[int]) -> list[str]:
    """Without --time: a warning if a column of these rows looks like the time, and goes back."""
    columns = _columns_like_times(rows, layout, chosen)
    if not columns:
        return []
    # They may be the parts of one time. If not, the first may be the time by itself.
    for parts in (columns, columns[:1]):
        try:
            readings = possible_readings(parts, layout.options, usual_mark=layout.mark, title="")
        except ValueError:
            continue
        times = likeliest(readings)[-1]
        name = joined(parts).name
        # With --per-row the filter's options keep their meaning, and only the order changes.
        advice = f"if it is the time, add {typed('--time', name)} --per-row"
        goes_back = np.diff(times.values) < 0
        # Plain numbers may be no times at all, so they must descend without exception.
        if direction(times.values) < 0 and (times.conversion or goes_back.all()):
            return [f"{shown(name)} descends, so the filter may run back in time; {advice}"]
        has_dates = times.wall_clock is not None
        if has_dates and goes_back.any() and not layout.options.per_row:
            return [f"{shown(name)} may be out of order; {advice} --sort, or --per-row to keep it"]
        return []
    return []


def _columns_like_times(rows: list[Row], layout: Layout, chosen: Collection[int]) -> list[Cells]:
    names = layout.headers[0] if layout.headers else []
    lines = np.array([line for line, _ in rows])
    unread = [index for index in layout.numeric if index not in chosen]
    columns = []
    for index in unread[:_MOST_SEARCHED]:
        name = cell_at(names, index)
        text = np.array(column_of(rows, index), TEXT)
        spelled_as_time = match_spelling(text[0]) and not is_number(text[0])
        if spelled_as_time or TIME_NAME.fullmatch(name):
            columns.append(Cells(name or str(index + 1), text, lines))
    return columns
