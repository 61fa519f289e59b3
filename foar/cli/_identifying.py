"""``foar identify``."""

import argparse
import dataclasses
import math

import numpy as np
from numpy.typing import NDArray

from foar._filter import Filter
from foar._identify import Identification, identify, simulated
from foar.cli._describe import time_units
from foar.cli._doubts import unit_advice
from foar.cli._input import conflict, read_table, report, step, time_unit
from foar.cli._output import check_targets
from foar.cli._reading import Table, shown
from foar.cli._terminal import coefficient, print_json, print_rows, progress, quantity


def run(args: argparse.Namespace) -> int:
    check_targets(args.file, None, args.plot, 2)
    with progress() as show:
        table = read_table(args, [args.raw, args.filtered], show)
        if args.dt and table.timeline and not table.timeline.even:
            raise conflict(args, table, "uneven steps")
        dt, places = step(args, table) or 1.0, _places(table)
        series = np.full((2, places[-1] + 1), np.nan)
        series[:, places] = table.columns
        if args.hold:
            series[0] = np.append(np.nan, series[0, :-1])
        show("fitting", 0)
        found = identify(series[0], series[1])
        if args.plot:
            from foar.cli._plot import draw  # matplotlib is slow to import

            raw, filtered = table.columns
            model = simulated(series[0], series[1], found.alpha)[places]
            fit = table.names[1], {"raw": raw, "filtered": filtered, "fitted": model}
            verdict = "" if found.fits else "No first-order filter fits. The closest: "
            title = f"{verdict}α = {_estimate(found).replace('+/-', '±')}"
            draw(args, title, [fit, ("filtered − fitted", {"residual": filtered - model})], table)
    outcome = f"alpha {coefficient(found.alpha)}" if found.fits else "no first-order fit"
    dates = table.timeline and table.timeline.epoch
    report(args, table, outcome, unit_advice(args, table) if dates else "")
    f = Filter(found.alpha, dt)
    if args.json:
        terms = ("dt", "weight", "e_folding_time", "half_power_frequency")
        print_json(dataclasses.asdict(found) | {name: getattr(f, name) for name in terms})
    else:
        _print(found, f, table, time_unit(args, table))
    return 0


def _places(table: Table) -> NDArray[np.int64]:
    """Each row's place in a series that has a gap wherever the times show that rows are missing."""
    timeline = table.timeline
    if not timeline or not timeline.step:
        return np.arange(len(table.lines))
    return np.append(0, np.cumsum(1 + (np.diff(timeline.times) > 1.5 * timeline.step)))


def _estimate(found: Identification) -> str:
    places = min(max(1 - math.floor(math.log10(found.standard_error)), 2), 15)
    return f"{found.alpha:.{places}f} +/- {found.standard_error:.2g}"


def _print(found: Identification, f: Filter, table: Table, unit: str) -> None:
    raw, filtered = map(shown, table.names)
    rows = [("alpha", _estimate(found), "weight of the previous output, and its standard error")]
    if found.fits:
        print(f"A first-order filter fits: it turns {raw} into {filtered}.\n")
        units = time_units(unit or "time units")
        rows += [
            ("weight", quantity(f.weight), "weight of the new sample"),
            ("e-folding time", quantity(f.e_folding_time, units["time"]), ""),
            ("half-power frequency", quantity(f.half_power_frequency, units["frequency"]), ""),
        ]
    else:
        print(f"No first-order filter turns {raw} into {filtered}. The closest is below.")
        print("Check that the columns are not swapped, shifted in time or in different units.\n")
    residual = f"{found.residual_rms:.3g}"
    print_rows([*rows, ("residual", residual, f"rms over {found.samples:,} samples")])
