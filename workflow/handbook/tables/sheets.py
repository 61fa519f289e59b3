"""The data sheets: responses and a simulation for each filter that the config lists.

A sheet's table holds its four panels one below the other, told apart by the column ``panel``. A
sheet with a simulation of its own has one more row, "worst", on which its verdict rests.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import foar
from handbook import catalogue, memo
from handbook.laws import Array
from handbook.sheet_experiment import Experiment, experiment_of, own_settings
from handbook.tables import Table
from machinery.job import Job

POINTS = 48  # the most in a panel

#: The step is followed until this share of it is left, and a quick filter's for a few samples.
_STEP_LEFT = 0.005
_MIN_STEP_SAMPLES = 8


def run(job: Job) -> None:
    for entry in job.config["filters"]:
        f = foar.Filter(entry["alpha"], entry["dt"])
        length, members, initial, window = experiment_of(entry)
        noise = simulation(
            f,
            length,
            job.config["seed"],
            with_worst=bool(own_settings(entry)),
            members=members,
            initial=initial,
            window=window,
        )
        Table.stacked([step(f), *responses(f), noise]).write(catalogue.sheet_name(**entry))


def index(job: Job) -> None:
    """Write the list of sheets, with the settings of each one's simulation."""
    rows = []
    for entry in job.config["filters"]:
        length, members, initial, window = experiment_of(entry)
        row = Table.of(
            alpha=entry["alpha"],
            dt=entry["dt"],
            length=length,
            members=members,
            initial=initial,
            window=window or "none",
        )
        rows.append(row)
    Table.stacked(rows).write("sheets")


def _panel(
    name: str,
    *,
    x: ArrayLike,
    theory: ArrayLike,
    measured: ArrayLike = math.nan,
    band_low: ArrayLike = math.nan,
    band_high: ArrayLike = math.nan,
) -> Table:
    """One panel's rows. Every panel has all the columns, so that they can be stacked."""
    return Table.of(
        panel=name, x=x, theory=theory, measured=measured, band_low=band_low, band_high=band_high
    )


def step(f: foar.Filter) -> Table:
    """The step response against time, by the formula and by filtering."""
    samples = max(round(f.settling_time(_STEP_LEFT) / f.dt), _MIN_STEP_SAMPLES)
    k = np.unique(np.linspace(1, samples, POINTS).round().astype(int))
    theory = f.step_response(samples)
    measured = f.apply(np.ones(samples), initial=0.0)
    return _panel("step", x=k * f.dt, theory=theory[k - 1], measured=measured[k - 1])


def responses(f: foar.Filter) -> list[Table]:
    """The power and phase responses, from well below the cutoff up to Nyquist."""
    lowest = f.weight / 200  # cycles a sample; the cutoff is near weight / 2π, or above it
    frequency = np.geomspace(lowest, 0.5, POINTS) / f.dt
    return [
        _panel("power", x=frequency, theory=f.power_response(frequency)),
        _panel("phase", x=frequency, theory=f.phase_response(frequency)),
    ]


def simulation(
    f: foar.Filter, length: int, seed: int, *, with_worst: bool = False, **settings: Any
) -> Table:
    """The ratio of means for filtered noise, with its expected value and its 95% band.

    ``settings`` are the other fields of ``Experiment``. ``with_worst`` adds a row for the frequency
    with the largest standard score of all, which need not be one of those that are plotted.
    """
    experiment = Experiment(length, **settings)
    _, members, initial, window = experiment
    first_member = memo.FIRST_MEMBER["sheet"]
    ensemble = foar.ensemble(f.alpha, members, length, initial, seed, first_member, window=window)
    (measured,) = ensemble.ratio_of_means  # a row for each α, and there is only one
    theory = f.finite_record_power(length, initial, window=window)

    def rows(panel: str, bins: Array) -> Table:
        low, high = experiment.law(f.alpha, bins).band(members)
        return _panel(
            panel,
            x=ensemble.frequency[bins] / f.dt,
            theory=theory[bins],
            measured=measured[bins],
            band_low=low,
            band_high=high,
        )

    plotted = np.unique(np.geomspace(1, length // 2, POINTS).round().astype(int))
    panels = [rows("simulation", plotted)]
    if with_worst:
        scores = experiment.law(f.alpha).score(measured, members)
        worst_bin = np.abs(scores).argmax()
        panels.append(rows("worst", np.array([worst_bin])))
    return Table.stacked(panels)
