"""``foar filter`` and ``foar unfilter``."""

import argparse
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from foar._arguments import Floats
from foar._filter import Filter
from foar._rounding import quantum
from foar._solving import difference
from foar.cli._input import filter_for, read_table, report
from foar.cli._output import as_text, check_targets, write_csv
from foar.cli._reading import Table, shown
from foar.cli._smoothing import Smoothing
from foar.cli._terminal import coefficient, note, progress
from foar.cli._trials import effect_of_holding, trial_warning
from foar.cli._unit_advice import unit_warning

# At the low-pass cutoff the high-pass output has alpha / 2 of the power. From this alpha on,
# that is near enough to a half.
_CUTOFFS_AGREE = 0.9


class _Result(NamedTuple):
    """A column before and after, in time order."""

    name: str
    given: Floats
    computed: Floats


def run_filter(args: argparse.Namespace) -> int:
    f, _ = _transform_file(args, undo=False)
    if args.high_pass and args.half_power_frequency and f.alpha < _CUTOFFS_AGREE:
        exact = Filter.from_high_pass_frequency(args.half_power_frequency, f.dt).alpha
        note(
            "warning: --half-power-frequency is the low-pass cutoff; for the high-pass output "
            f"to have half power there, give --alpha {exact:.9g} in its place"
        )
    return 0


def run_unfilter(args: argparse.Namespace) -> int:
    if args.hold and args.initial == "unbiased" and args.gaps == "skip":
        raise ValueError("an unbiased start cannot be undone for held values if gaps are skipped")
    if args.period and args.initial == "mean":
        raise ValueError("the mean of angles cannot be undone; give it to --initial as a number")
    f, table = _transform_file(args, undo=True)
    if args.hold:
        note("a held value shows in the next row, so the last, and any before a gap, are nan")
    if args.period and f.alpha < 0:
        note("warning: a negative alpha can turn an angle past half a period, which is not undone")
    _report_amplification(f, table)
    return 0


def _report_amplification(f: Filter, table: Table) -> None:
    """x[k] = (y[k] - alpha y[k-1]) / (1 - alpha), so errors in y grow."""
    noise_gain = math.hypot(1, f.alpha) / f.weight
    worst_gain = (1 + abs(f.alpha)) / f.weight
    message = (
        f"unfiltering amplifies white noise {noise_gain:.3g} times, and any error at most "
        f"{worst_gain:.3g} times"
    )
    if table.timeline and not table.timeline.even:
        message += f", at a step of {f.dt:g}; more at shorter ones"
    note(message)

    for name, values in zip(table.names, table.columns, strict=True):
        rounding = quantum(values)
        if rounding:
            # The error of rounding is uniform, and at most half a unit.
            rms_error = noise_gain * rounding / math.sqrt(12)
            worst_error = worst_gain * rounding / 2
            note(
                f"if {shown(name)} was rounded to {rounding:.3g}, that becomes an error of "
                f"{rms_error:.2g} rms, at most {worst_error:.2g}"
            )


def _transform_file(args: argparse.Namespace, *, undo: bool) -> tuple[Filter, Table]:
    """Read, filter or unfilter each column, and write."""
    check_targets(args.file, args.out, args.plot, len(args.column))
    with progress() as show:
        distinct_names = list(dict.fromkeys(args.column))
        table = read_table(args, distinct_names, show)
        f = filter_for(args, table)
        smoothing = Smoothing.from_options(args, table, f, undo=undo)

        results: list[_Result] = []
        for name, values in zip(table.names, table.columns, strict=True):
            show("filtering", len(results) / len(table.names))
            results.append(_transform_column(smoothing, name, values, table))
        computed = [result.computed for result in results]
        warning = unit_warning(args, table, f) or trial_warning(args, table, smoothing, computed)
        if_held = effect_of_holding(table, smoothing, computed)
        if args.high_pass:
            results = [_high_pass(result, args.period, table) for result in results]

        if args.plot:  # first, since a reader such as head may cut the CSV short
            _plot(args, f, results, table, undo=undo)
        suffix = "unfiltered" if undo else "filtered"
        write_csv(args.out, _output_columns(table, results, suffix), show)
    report(args, table, outcome=f"alpha {coefficient(f.alpha)}", warning=warning, if_held=if_held)
    return f, table


def _transform_column(smoothing: Smoothing, name: str, values: Floats, table: Table) -> _Result:
    is_gap = np.isnan(values)
    if smoothing.gaps == "raise" and is_gap.any():
        line = table.lines[is_gap].min()
        raise ValueError(f"line {line}, column {shown(name)}: a gap, which --gaps raise refuses")
    computed = smoothing.run(values)
    overflowed = np.isinf(computed)
    if not smoothing.hold:  # with held values, some rows rightly have no result
        overflowed |= np.isnan(computed) & ~is_gap
    _refuse_overflow(overflowed, name, table)
    return _Result(name, values, computed)


@np.errstate(all="ignore")  # an overflow is refused, with its line
def _high_pass(low_pass: _Result, period: float | None, table: Table) -> _Result:
    remainder = difference(low_pass.given, low_pass.computed, period)
    overflowed = np.isfinite(low_pass.computed) & ~np.isfinite(remainder)
    _refuse_overflow(overflowed, low_pass.name, table)
    return low_pass._replace(computed=remainder)


def _refuse_overflow(overflowed: NDArray[np.bool_], name: str, table: Table) -> None:
    if overflowed.any():
        line = table.lines[overflowed.argmax()]
        raise ValueError(f"line {line}, column {shown(name)}: the result is too large for a float")


def _plot(
    args: argparse.Namespace, f: Filter, results: list[_Result], table: Table, *, undo: bool
) -> None:
    from foar.cli._plot import draw  # matplotlib is slow to import

    panels = []
    for result in results:
        # The rougher curve comes first, so that the smoother is drawn on top.
        if undo:
            curves = {"unfiltered": result.computed, "filtered": result.given}
        elif args.high_pass:
            curves = {"raw": result.given, "high-pass": result.computed}
        else:
            curves = {"raw": result.given, "filtered": result.computed}
        panels.append((result.name, curves))
    draw(args, f"α = {coefficient(f.alpha)}", panels, table)


def _output_columns(table: Table, results: list[_Result], suffix: str) -> list[tuple[str, NDArray]]:
    """The output's names and columns, back in the file's order."""
    timeline = table.timeline
    columns = []
    to_file_order: slice | NDArray[np.intp] = slice(None)
    if timeline:
        columns += [(cells.name, cells.text) for cells in timeline.columns]
        # A slice keeps or reverses the order, and so undoes itself.
        is_slice = isinstance(timeline.order, slice)
        to_file_order = timeline.order if is_slice else np.argsort(np.asarray(timeline.order))
    for key in table.keys:  # with these, unfilter can take the same --where
        columns.append((key.name, np.full_like(key.text, as_text(key.text[0]))))
    for result in results:
        columns.append((result.name, result.given[to_file_order]))
        columns.append((f"{result.name}_{suffix}", result.computed[to_file_order]))
    return columns
