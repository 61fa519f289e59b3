"""What the commands on files share: reading, the step, and the line that reports both."""

import argparse
import math

import numpy as np

from foar._arguments import BeyondNyquistError, TooSlowError
from foar._filter import Filter
from foar.cli._design import chosen_filter, term
from foar.cli._reading import Condition, Lines, Options, Table, counted, read
from foar.cli._terminal import Progress, note
from foar.cli._unit_advice import PER_SAMPLE_OPTIONS, column_unit, likely_cause, unit_advice
from foar.cli._units import Measured

_DECIMAL_MARKS = {"point": ".", "comma": ","}
_STEP_TOLERANCE = 0.01  # by which --dt may differ from even times; it may be typed as 0.333
_MOST_TIME_CONSTANTS = 100  # in one step; with more, alpha underflows and the short steps are lost


def read_table(args: argparse.Namespace, names: list[str], progress: Progress) -> Table:
    """The columns ``names`` of the file, read as the options say."""
    needing_time = {"--sort": args.sort, "--timezone": args.timezone, "--time-unit": args.time_unit}
    for option, value in needing_time.items():
        if value and args.time is None:
            raise ValueError(f"{option} needs the time's column; give --time")
    has_unit = any(isinstance(value, Measured) for value in vars(args).values())
    options = Options(
        time=args.time,
        missing=args.missing,
        delimiter=args.delimiter,
        mark=_DECIMAL_MARKS.get(args.decimal),
        date_order=args.date_order,
        encoding=args.encoding,
        lines=Lines(*args.lines),
        where=[Condition(column, text) for column, text in args.where],
        skip_text=args.skip_text,
        time_unit=args.time_unit,
        timezone=args.timezone,
        per_row=args.per_row,
        sort=args.sort,
        dt=args.dt,
        has_unit=has_unit,
        period=getattr(args, "period", None),  # identify has none
    )
    table = read(args.file, names, options, progress)

    # A value with a unit counts in seconds, which would be wrong beside times in another unit.
    unit = column_unit(args, table)
    if has_unit and unit and unit != "s":
        raise ValueError(unit_advice(args, table))
    return table


def filter_step(args: argparse.Namespace, table: Table) -> float | None:
    """The time between rows to which alpha refers, or None if that is just one row."""
    timeline = table.timeline
    if not timeline or not timeline.step:
        return args.dt
    step = args.dt or timeline.step
    if not timeline.even:
        time_constant = getattr(args, "half_life", None) or getattr(args, "e_folding_time", None)
        return min(step, _MOST_TIME_CONSTANTS * (time_constant or math.inf))
    if abs(step / timeline.step - 1) > _STEP_TOLERANCE:
        raise step_conflict(args, table, f"a step of {timeline.step:g}")
    return step


def step_conflict(args: argparse.Namespace, table: Table, steps: str) -> ValueError:
    """The error for a --dt that contradicts the times, whose ``steps`` are given in words."""
    unit = column_unit(args, table)
    advice = f"add --time-unit {unit}" if unit and unit != "s" else "leave out --dt"
    return ValueError(
        f"--dt is {args.dt:g}, but --time gives {steps}; {advice} to go by the times, or add "
        "--per-row to go by --dt"
    )


def filter_for(args: argparse.Namespace, table: Table) -> Filter:
    """The filter that the options name, at the table's step."""
    dt = filter_step(args, table)
    if dt is None and len(table.lines) == 1:  # a single row has no step, and needs none
        dt = 1.0
    try:
        return chosen_filter(args, dt)
    # A wrong unit of time can cause either refusal, so the advice is about the options.
    except BeyondNyquistError as error:
        advice = f"{likely_cause(args, table)}, or lower the frequency"
        raise ValueError(f"{error.args[0]}; {advice}") from None
    except TooSlowError as error:
        option, _ = term(args)
        if option in PER_SAMPLE_OPTIONS:  # which have no unit
            raise
        raise ValueError(f"{error}; {likely_cause(args, table)}") from None


def step_unit(args: argparse.Namespace, table: Table) -> str:
    """The step's unit: "s", "samples", or nothing where only the user knows it."""
    timeline = None if args.per_row else table.timeline
    if (timeline and timeline.in_seconds) or isinstance(args.dt, Measured):
        return "s"
    return "" if timeline or args.dt else "samples"


def report(
    args: argparse.Namespace, table: Table, *, outcome: str, warning: str, if_held: str = ""
) -> None:
    """One line on how the file was read, a note on uneven times, and then all the warnings.

    ``warning`` is the command's own, and ``if_held`` says what --hold would change.
    """
    timeline = table.timeline
    gaps = sum(int(np.isnan(column).sum()) for column in table.columns)
    facts = [
        counted(len(table.lines), "row"),
        counted(gaps, "gap"),
        _step_in_words(args, table),
        timeline.arrangement if timeline else "in the file's order",
    ]
    if args.hold:
        facts.append("values held")
    facts.append(outcome)

    remarks = list(table.remarks)
    if timeline and timeline.conversion:
        remarks.append(timeline.conversion)

    note(f"{', '.join(facts)} ({'; '.join(remarks)})")
    if timeline and not timeline.even and not args.hold:
        note(
            "note: the times are uneven, so each value counts for the step before its row. If a "
            "value stands until the next row, as in a log of changes, add --hold"
            + (f"; {if_held}" if if_held else "")
        )
    for message in [*table.warnings, warning]:
        if message:
            note(f"warning: {message}")


def _step_in_words(args: argparse.Namespace, table: Table) -> str:
    words = f"step {filter_step(args, table) or 1:g}"
    if step_unit(args, table) == "s":
        words += " s"
    if args.per_row:
        words += " per row"
    if table.timeline and not table.timeline.even:
        words = f"uneven times, alpha per {words}"
    return words
