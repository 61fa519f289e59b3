"""Where the options and the data disagree about the unit of time, and what settles it."""

import argparse

import numpy as np

from foar._filter import Filter
from foar._warnings import idleness, short_step
from foar.cli._design import term
from foar.cli._reading import Table, shown
from foar.cli._units import FREQUENCIES, TIMES, UNIT_NAMES, Measured

#: The options that name a filter by the sample, and so have no unit of time.
PER_SAMPLE_OPTIONS = ("--alpha", "--weight", "--span")

_FRACTIONS_OF_A_SECOND = ("ns", "us", "ms")
_STEP_IN_OTHER_UNIT = 100  # times --dt; jitter and lost samples never make steps so long


def unit_warning(args: argparse.Namespace, table: Table, f: Filter) -> str:
    """At most one warning, since one wrong unit often has several signs."""
    timeline = table.timeline
    may_be_a_clock = timeline and timeline.warnings and not timeline.in_seconds
    if len(table.lines) < 2 or may_be_a_clock:  # the reader has warned of that
        return ""
    option, value = term(args)
    per_sample = option in PER_SAMPLE_OPTIONS

    # From here on, steps and spans are in units of the filter's dt.
    if timeline and not timeline.even:
        steps = np.diff(timeline.times) / f.dt
    else:
        steps = np.ones(len(table.lines) - 1)
    step = short_step(steps)
    # The unbiased start follows the data however slow the filter is, and a span of 0 says so.
    span = 0 if args.initial == "unbiased" and per_sample else steps.sum() + 1
    trouble = idleness(f.alpha, step, span)
    is_meant = per_sample and f.alpha == 0
    if trouble and not is_meant:
        cause = likely_cause(args, table, too_fast=trouble == "does practically nothing")
        return f"the filter {trouble} at a step of {step * f.dt:g}, perhaps by mistake: {cause}"

    unit_is_irrelevant = per_sample and not args.dt
    if not timeline or unit_is_irrelevant:
        return ""
    # The filter works, but it may have been meant in seconds while the times are not.
    has_unit = isinstance(value, Measured) or isinstance(args.dt, Measured)
    meant_in_seconds = option.endswith("frequency") or step > _STEP_IN_OTHER_UNIT
    finer_than_seconds = column_unit(args, table) in _FRACTIONS_OF_A_SECOND
    if has_unit or timeline.seems_dates or (finer_than_seconds and meant_in_seconds):
        return unit_advice(args, table)
    return ""


def column_unit(args: argparse.Namespace, table: Table) -> str | None:
    """The unit of plain times, as their name, their size or --dt suggests.

    It is empty if nothing suggests one, and None if no plain times give the step.
    """
    timeline = table.timeline
    if not timeline or timeline.in_seconds or not timeline.step:
        return None
    if timeline.likely_unit:
        return timeline.likely_unit
    if args.dt and not timeline.counts_rows:
        # --dt 0.01 beside steps of 10 says that they are milliseconds.
        seconds_per_unit = args.dt / timeline.step
        for unit in _FRACTIONS_OF_A_SECOND:
            if 0.5 < seconds_per_unit / TIMES[unit] < 2:
                return unit
    return ""


def unit_advice(args: argparse.Namespace, table: Table) -> str:
    """What to do about plain times that are not known to be seconds; empty for any others."""
    unit = column_unit(args, table)
    if unit is None or unit == "s":
        return ""
    if table.timeline and table.timeline.counts_rows:
        doubt = f"{shown(args.time)} may only count rows"
        return f"{doubt}; if so, give their step as --dt, in place of --time"
    fact = f"the filter's times are in the unit of {shown(args.time)}"
    if not unit:
        return f"{fact}; for seconds, name that unit with --time-unit ({', '.join(TIMES)})"
    return f"{fact}, which seems to be {UNIT_NAMES[unit]}; for seconds, add --time-unit {unit}"


def likely_cause(args: argparse.Namespace, table: Table, *, too_fast: bool = False) -> str:
    """Why the filter does not suit the data's step."""
    option, value = term(args)
    column_step = table.timeline.step if table.timeline else None
    has_two_steps = column_step and args.dt
    if option in PER_SAMPLE_OPTIONS and not has_two_steps:
        return _per_sample_cause(option, value, too_fast=too_fast)
    advice = unit_advice(args, table)
    if advice:
        return advice
    if option in PER_SAMPLE_OPTIONS:
        return f"{option} refers to --dt {args.dt:g}; leave out --dt to take the step from --time"
    step = column_step or args.dt
    if not step:
        return f"{option} {value:g} takes a row for the unit of time; give --dt or --time"
    if isinstance(value, Measured):
        return f"check the unit of {option}"
    return _bare_number_cause(option, value, step)


def _per_sample_cause(option: str, value: float, *, too_fast: bool) -> str:
    if option == "--span":
        return f"--span {value:g} counts rows; for a time give --half-life"
    if not too_fast:
        return "its start outlasts the rows; to weigh only them, add --initial unbiased"
    if option == "--alpha":
        return (
            f"--alpha is the previous output's weight; for the new sample's give --weight {value:g}"
        )
    return f"--weight is the new sample's weight; for the previous output's give --alpha {value:g}"


def _bare_number_cause(option: str, value: float, step: float) -> str:
    """With an example of a unit in which the number would suit the step."""
    if option.endswith("frequency"):
        assumed = "Hz"
        # The units that put it below the Nyquist frequency.
        suitable = [unit for unit, hertz in FREQUENCIES.items() if value * hertz * step <= 0.5]
    else:
        assumed = "seconds"
        # The unit in which one would state the step, or a longer one that gives half a step.
        within_step = [seconds for seconds in TIMES.values() if seconds <= min(step, TIMES["d"])]
        shortest = max([*within_step, step / value / 2])
        suitable = [unit for unit, seconds in TIMES.items() if seconds >= shortest]
    cause = f"a bare {option} is in {assumed} if the step is in seconds; give it a unit"
    if suitable:
        cause += f", such as {option} {value:g}{suitable[0]}"
    return cause
