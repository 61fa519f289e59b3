"""What the commands on files share: reading, the step, and the line that reports both."""

import argparse
import re
from typing import Any

import numpy as np

from foar._filter import Filter
from foar.cli._design import chosen_filter
from foar.cli._doubts import cause, column_unit, unit_advice
from foar.cli._reading import Options, Table, counted, read
from foar.cli._terminal import Progress, note
from foar.cli._units import Measured


def read_table(args: argparse.Namespace, names: list[str], progress: Progress) -> Table:
    for name in "sort", "timezone", "time_unit":
        if getattr(args, name) and args.time is None:
            raise ValueError(f"--{name.replace('_', '-')} needs the time's column; give --time")
    given: dict[str, Any] = dict(vars(args), mark={"point": ".", "comma": ","}.get(args.decimal))
    options = Options(**{name: it for name, it in given.items() if name in Options.__annotations__})
    table = read(args.file, names, options, progress)
    if Measured in map(type, given.values()) and column_unit(args, table) not in (None, "", "s"):
        raise ValueError(unit_advice(args, table))
    return table


def step(args: argparse.Namespace, table: Table) -> float | None:
    """The time between rows to which alpha refers, or None if that is just one row."""
    timeline = table.timeline
    if not timeline or not timeline.step:
        return args.dt
    if not timeline.even:
        # Over more than 100 time constants alpha would tend to underflow, and lose the short steps.
        memory = vars(args).get("half_life") or vars(args).get("e_folding_time") or np.inf
        return min(args.dt or timeline.step, 100 * memory)
    if args.dt and abs(args.dt / timeline.step - 1) > 0.01:
        raise conflict(args, table, f"a step of {timeline.step:g}")
    return args.dt or timeline.step


def conflict(args: argparse.Namespace, table: Table, steps: str) -> ValueError:
    unit = column_unit(args, table)
    advice = f"add --time-unit {unit}" if unit and unit != "s" else "leave out --dt"
    return ValueError(
        f"--dt is {args.dt:g}, but --time gives {steps}; {advice} to go by the times, or add "
        "--per-row to go by --dt"
    )


def design(args: argparse.Namespace, table: Table) -> Filter:
    """The filter that the options name, at the table's step."""
    dt = step(args, table)
    try:
        return chosen_filter(args, dt or (1.0 if len(table.lines) == 1 else None))
    except ValueError as error:
        problem = str(error).partition(";")[0]
        if not re.search("Nyquist|(life|time|frequency) .* too slow", problem):
            raise
        otherwise = ", or lower the frequency" * ("Nyquist" in problem)
        raise ValueError(f"{problem}; {cause(args, table)}{otherwise}") from None


def time_unit(args: argparse.Namespace, table: Table) -> str:
    """The step's unit: "s", "samples", or nothing where only the user knows it."""
    timeline = None if args.per_row else table.timeline
    if (timeline and timeline.stamps) or isinstance(args.dt, Measured):
        return "s"
    return "" if timeline or args.dt else "samples"


def report(args: argparse.Namespace, table: Table, outcome: str, doubt: str) -> None:
    """One line on how the file was read, then any warnings."""
    timeline, remarks = table.timeline, list(table.remarks)
    spacing = f"step {step(args, table) or 1:g}{' s' * (time_unit(args, table) == 's')}"
    spacing += " per row" * args.per_row
    if timeline and not timeline.even:
        spacing = f"uneven times, alpha per {spacing}"
        remarks += ["each value counts for the step before it"] * (not args.hold)
    order = timeline.arrangement if timeline else "in the file's order"
    remarks += [timeline.stamps] if timeline and timeline.stamps else []
    gaps = sum(int(np.isnan(column).sum()) for column in table.columns)
    counts = f"{counted(len(table.lines), 'row')}, {counted(gaps, 'gap')}"
    outcome = "values held, " * args.hold + outcome
    note(f"{counts}, {spacing}, {order}, {outcome} ({'; '.join(remarks)})")
    for warning in filter(None, [*table.warnings, doubt]):
        note(f"warning: {warning}")
