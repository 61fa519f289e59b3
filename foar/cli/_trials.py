"""Whether an assumption about uneven times or gaps matters, found by filtering both ways.

A file does not say whether its rows are samples or changes, nor whether a gap is lost time. So
the other choice is tried, and a note or a warning says how much it would change the result.
"""

import argparse
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from foar._arguments import Floats
from foar._solving import difference
from foar._warnings import idleness, short_step
from foar.cli._design import term
from foar.cli._reading import Table, shown
from foar.cli._smoothing import Smoothing
from foar.cli._unit_advice import PER_SAMPLE_OPTIONS
from foar.cli._units import TIMES

# Changes of the result, as rms over the signal's standard deviation.
_LARGE = 0.45
# A filter that is named in samples is meant to step by sample, so far less is worth a warning.
# Jitter alone gives under 0.01.
_NOTICEABLE = 0.05

_PAUSE = 1.5  # usual steps; a step that is longer has lost a sample
_FEW_STEPS = 0.05  # of them all; so few odd steps are a steady logger's dropouts


class _Column(NamedTuple):
    """A column under the options as they were given."""

    name: str
    values: Floats
    result: Floats
    smoothing: Smoothing

    @property
    def deviation(self) -> float:
        """The standard deviation of the unfiltered signal."""
        signal = self.result if self.smoothing.undo else self.values
        period = self.smoothing.period
        if period is None:
            return _rms(signal - np.nanmean(signal))
        directions = np.exp(2j * np.pi * signal / period)
        mean_angle = np.angle(np.nanmean(directions)) * period / (2 * np.pi)
        return _rms(difference(signal, mean_angle, period))

    def is_noticeable(self, change: Floats) -> bool:
        """Beside the signal, or beside what the filter does, which a long trend would dwarf."""
        filter_effect = _rms(self.change(self.values))
        return _rms(change) > _NOTICEABLE * min(self.deviation, 2 * filter_effect)

    def is_large(self, change: Floats) -> bool:
        return _rms(change) > _LARGE * self.deviation

    def change(self, other: Floats) -> Floats:
        return difference(other, self.result, self.smoothing.period)

    def effect(self, option: str, change: Floats) -> str:
        """The first half of a warning: by how much the option would change the result."""
        size = _rms(change)
        return (
            f"{option} would change the result for {shown(self.name)} by {size:.3g} rms, "
            f"{size / self.deviation:.0%} of the signal's standard deviation"
        )


@np.errstate(all="ignore")  # values near the largest float overflow
def effect_of_holding(table: Table, smoothing: Smoothing, results: list[Floats]) -> str:
    """The most by which --hold would move each column; empty unless that choice is open."""
    if smoothing.times is None or smoothing.hold:
        return ""
    held = replace(smoothing, hold=True)
    moves = []
    for name, values, result in zip(table.names, table.columns, results, strict=True):
        change = difference(held.run(values), result, smoothing.period)
        largest = np.fmax.reduce(np.abs(change), initial=0)
        rounded = float(f"{largest:.3g}")  # so that 1830 is not written with an exponent
        moves.append(f"{shown(name)} by up to {rounded:g}")
    return f"that moves {', and '.join(moves)}"


@np.errstate(all="ignore")  # values near the largest float overflow, and then nothing is said
def trial_warning(
    args: argparse.Namespace, table: Table, smoothing: Smoothing, results: list[Floats]
) -> str:
    """About the first column for which another assumption matters; empty if there is none."""
    if table.timeline and table.timeline.warnings:  # the times may only seem to be uneven
        return ""
    for name, values, result in zip(table.names, table.columns, results, strict=True):
        column = _Column(name, values, result, smoothing)
        if np.isnan(result).all() or not 0 < column.deviation < np.inf:
            continue
        warning = _try_per_row(args, column) or _try_skipping(args, table, column)
        if warning:
            return warning
    return ""


def _try_per_row(args: argparse.Namespace, column: _Column) -> str:
    """A span counts samples, so whoever gives one may not mean memory to fade with time."""
    smoothing = column.smoothing
    if args.span is None or smoothing.times is None or args.dt or args.hold:
        return ""
    if _is_mostly_steady(smoothing.times) and not _keeps_daily_hours(smoothing.times):
        return ""
    change = column.change(replace(smoothing, times=None, usual_step=None).run(column.values))
    if not column.is_noticeable(change):
        return ""
    return (
        f"the times are uneven, and {column.effect('--per-row', change)}; if the span counts "
        f"rows, as for trading days, add --per-row, and if memory fades with time, add "
        f"--dt {smoothing.filter.dt:g}"
    )


def _try_skipping(args: argparse.Namespace, table: Table, column: _Column) -> str:
    """Whether it matters that memory fades across the gaps."""
    smoothing = column.smoothing
    rows = np.flatnonzero(~np.isnan(column.values))
    follows_a_gap = np.diff(rows) > 1
    if args.gaps or follows_a_gap.sum() < 2:  # the user has chosen, or it is one dropout
        return ""
    change = column.change(replace(smoothing, gaps="skip").run(column.values))
    sparse = follows_a_gap.mean() > 0.5

    option, _ = term(args)
    has_step = args.dt or (args.time and not args.per_row)
    counts_samples = option in PER_SAMPLE_OPTIONS or not has_step
    has_clock = args.dt or (table.timeline and table.timeline.in_seconds)
    if sparse and _is_idle_between(rows, smoothing):
        matters = _rms(change) > 0
    elif not counts_samples:  # a time constant was given, and time does pass in a gap
        matters = False
    elif sparse and not has_clock:
        matters = column.is_noticeable(change)
    else:
        matters = column.is_large(change)
    if not matters:
        return ""
    return (
        f"memory fades across the gaps, and {column.effect('--gaps skip', change)}; if the filter "
        "should step from one value to the next, add --gaps skip, and if the gaps are lost time, "
        "add --gaps elapse"
    )


def _is_idle_between(rows: np.ndarray, smoothing: Smoothing) -> bool:
    """Whether the filter forgets practically all from each of these rows to the next."""
    f = smoothing.filter
    clock = rows if smoothing.times is None else smoothing.times[rows] / f.dt
    return f.alpha != 0 and bool(idleness(f.alpha, short_step(np.diff(clock)), 0))


def _pauses(times: Floats) -> np.ndarray:
    """Which steps are clearly longer than the usual one."""
    steps = np.diff(times)
    return steps > _PAUSE * np.median(steps)


def _is_mostly_steady(times: Floats) -> bool:
    steps = np.diff(times)
    too_short = steps < np.median(steps) / _PAUSE
    return bool(np.mean(_pauses(times) | too_short) <= _FEW_STEPS)


def _has_a_usual_step(times: Floats) -> bool:
    """Whether most steps are within a tenth of their median."""
    steps = np.diff(times)
    usual = np.median(steps)
    return bool(np.mean(np.abs(steps - usual) <= usual / 10) > 0.5)


def _keeps_daily_hours(times: Floats) -> bool:
    """Whether steady samples pause for nights or weekends, and resume at one time of day."""
    steps = np.diff(times)
    nights = _pauses(times) & (steps > 4 * TIMES["h"])  # longer than a break for lunch
    starts = np.append(times[0], times[1:][nights])  # of each day's samples
    minutes_of_day = np.round((starts - times[0]) / 60) % (24 * 60)
    _, counts = np.unique(minutes_of_day, return_counts=True)
    return bool(_has_a_usual_step(times) and counts.max() > len(starts) / 2 and nights.any())


def _rms(values: Floats) -> float:
    known = values[~np.isnan(values)]
    return float(np.sqrt(np.mean(known**2))) if known.size else 0.0
