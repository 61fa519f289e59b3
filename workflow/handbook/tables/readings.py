"""The whole experiment of memo §4, repeated under each way of reading it, at the memo's sizes."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import numpy as np

import foar
from handbook import memo
from handbook.laws import VARIANCE, Array
from handbook.observations import HEAVIEST, MEASURES, OBSERVATIONS, Runs, formula
from handbook.tables import Table
from handbook.window_laws import hann
from machinery.job import Job

Cases = list[tuple[float, float]]
Observer = Callable[[Array, Cases], Iterator[dict[str, Array]]]

RUNS, VARIANT_RUNS, OTHER_RUNS = 300, 60, 100
OTHER_ALPHAS = [alpha for alpha in memo.ALPHAS if alpha != memo.ALPHA]


def run(job: Job) -> None:
    seed = job.config["seed"]
    readings = simulate(seed, averages, RUNS) | simulate(seed, variants, VARIANT_RUNS)
    each, together = zip(*(score(*item) for item in readings.items()), strict=True)
    Table.stacked(each).write("readings")
    Table.stacked(together).write("readings_together")
    Table.stacked(typical(*item) for item in readings.items()).write("readings_typical")
    curves = {memo.ALPHA: np.stack([readings[r].sizes for r in memo.READINGS]).swapaxes(0, 2)}
    curves |= zip(OTHER_ALPHAS, _ensembles(seed), strict=True)
    parts = (errors(alpha, curves[alpha], m) for alpha, m in product(memo.ALPHAS, MEASURES))
    Table.stacked(parts).write("readings_errors")


def simulate(seed: int, observe: Observer, runs: int) -> dict[str, Runs]:
    """Every reading is given the same records, indexed by time and member."""
    total, (small, medium, _), found = sum(memo.SIZES), memo.SIZES, []
    for i in range(runs):
        x = foar.white_noise(total, memo.LENGTH, seed, memo.FIRST_MEMBER["readings"] + i * total)
        few, some, many = (part.T.copy() for part in np.split(x, [small, small + medium]))
        (figure_7,) = observe(few, [(memo.ALPHA, 0.0)])
        figure_6, figure_17 = observe(some, [(memo.ALPHA, 0.0), (memo.ALPHA, 1.0)])
        figure_5 = observe(many, [(memo.ALPHA, 0.0), (HEAVIEST, 0.0)])
        found.append([figure_7, figure_6, *figure_5, figure_17])
    return {
        reading: Runs(*np.swapaxes([[curves[reading] for curves in run] for run in found], 0, 1))
        for reading in found[0][0]
    }


def _ensembles(seed: int) -> Array:
    """The two readings for the other alphas, indexed by alpha, run, size, reading and frequency."""
    first, curves = memo.FIRST_MEMBER["readings"], []
    for members in memo.SIZES * OTHER_RUNS:
        e = foar.ensemble(OTHER_ALPHAS, members, memo.LENGTH, 0.0, seed, first)
        curves.append([getattr(e, name) for name in memo.READINGS.values()])
        first += members
    shape = OTHER_RUNS, len(memo.SIZES), len(memo.READINGS), len(OTHER_ALPHAS), -1
    return np.moveaxis(np.reshape(curves, shape), 3, 0)


def averages(x: Array, cases: Cases) -> Iterator[dict[str, Array]]:
    """For each alpha and initial value, the response by each way of averaging."""
    inputs = np.fft.rfft(x, axis=0)
    power, inverse = np.abs(inputs) ** 2, 1 / inputs
    for alpha, initial in cases:
        outputs = np.fft.rfft(_filtered(x, alpha, initial), axis=0)
        response = np.abs(outputs) ** 2
        ratio, mean = response / power, response.mean(axis=1)
        yield _both("", ratio) | {
            "ratio of means": mean / power.mean(axis=1),
            "known input power": mean / (memo.LENGTH * VARIANCE),
            "complex ratios": np.abs(np.mean(outputs * inverse, axis=1)) ** 2,
            "decibels": np.exp(np.log(ratio).mean(axis=1)),
        }


def variants(x: Array, cases: Cases) -> Iterator[dict[str, Array]]:
    """The same with a window, and with the initial value taken for the first output."""
    window = hann(len(x))[:, None]
    power, tapered = _spectrum(x), _spectrum(x * window)
    for alpha, initial in cases:
        windowed = _spectrum(_filtered(x, alpha, initial) * window)
        late = _spectrum(np.insert(_filtered(x[1:], alpha, initial), 0, initial, axis=0))
        yield _both(", Hann", windowed / tapered) | _both(", first output given", late / power)


def _filtered(x: Array, alpha: float, previous: Any) -> Array:
    """Equation (1), a sample at a time for all members, which suits many short records."""
    y = (1 - alpha) * x
    for outputs in y:
        outputs += alpha * previous
        previous = outputs
    return y


def _spectrum(records: Array) -> Array:
    return np.abs(np.fft.rfft(records, axis=0)) ** 2


def _both(variant: str, ratio: Array) -> dict[str, Array]:
    return {
        f"power ratios{variant}": ratio.mean(axis=1),
        f"amplitude ratios{variant}": np.sqrt(ratio).mean(axis=1) ** 2,
    }


def score(reading: str, runs: Runs) -> tuple[Table, Table]:
    """How many runs meet each criterion, and how many meet each choice of one per observation."""
    met = {
        name: {criterion: test(runs) for criterion, test in criteria.items()}
        for name, criteria in OBSERVATIONS.items()
    }
    count = len(runs.large)
    each = (
        Table.of(reading=reading, observation=name, criterion=criterion, runs=count, met=m.sum())
        for name, criteria in met.items()
        for criterion, m in criteria.items()
    )
    together = (
        Table.of(
            reading=reading,
            criterion="; ".join(criterion for criterion, _ in choice),
            runs=count,
            met=np.all([m for _, m in choice], axis=0).sum(),
        )
        for choice in product(*(criteria.items() for criteria in met.values()))
    )
    return Table.stacked(each), Table.stacked(together)


def typical(reading: str, runs: Runs) -> Table:
    """Medians over the runs. Errors are in decibels, at the inner frequencies, for alpha = 0.9."""
    errors = np.median(runs.errors(), axis=1)
    return Table.of(
        reading=reading,
        runs=len(runs.large),
        **{f"error_{size}": error for size, error in zip(memo.SIZES, errors, strict=True)},
        heaviest_factor=np.median(runs.factor()),
        at_zero=np.median(runs.large[:, 0]),
        at_nyquist=np.median(runs.large[:, -1]) / formula()[-1],
        tallest_spike=np.median(runs.relief.max(axis=1)),
        deepest_dip=np.median(runs.relief.min(axis=1)),
        distortion=np.median(runs.distortion()),
    )


def errors(alpha: float, curves: Array, measure: str) -> Table:
    """A median run's ``error`` and the median signed error, or ``bias``, in decibels at the inner
    frequencies. ``falls_twice`` counts the runs whose error falls from each size to the next."""
    decibels = 10 * np.log10(curves / formula(alpha))[..., 1:-1]
    error = MEASURES[measure](decibels)  # by run, size and reading
    medians = {"error": np.median(error, axis=0), "bias": np.median(decibels, axis=(0, -1))}
    return Table.of(
        reading=list(memo.READINGS),
        alpha=alpha,
        measure=measure,
        runs=len(curves),
        **{f"{name}_{n}": v[i] for name, v in medians.items() for i, n in enumerate(memo.SIZES)},
        falls_twice=np.all(np.diff(error, axis=1) < 0, axis=1).sum(axis=0),
    )
