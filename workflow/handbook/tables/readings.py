"""The whole experiment of memo §4, repeated under each way of reading it, at the memo's sizes.

A reading is one guess at how the memo made a response out of its records, such as "power ratios".
A run is one repeat of the experiment, with fresh noise. ``observations.py`` says what a run must
show to look like the memo's.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

import foar
from handbook import memo
from handbook.laws import VARIANCE, Array
from handbook.observations import HEAVIEST, MEASURES, OBSERVATIONS, Runs, formula
from handbook.tables import INNER, Table, decibels, require_finite
from handbook.window_laws import hann
from machinery.job import Job

RUNS = 300  # of each way of averaging
VARIANT_RUNS = 60  # of the readings with a window, or with a given first output
OTHER_RUNS = 100  # of the two main readings, for each of the other alphas
OTHER_ALPHAS = [alpha for alpha in memo.ALPHAS if alpha != memo.ALPHA]

#: The keys of the ways of averaging and of their variants, and their words in a reading's label.
AVERAGES = {
    "power": "power ratios",
    "amplitude": "amplitude ratios",
    "means": "ratio of means",
    "known_input": "known input power",
    "complex": "complex ratios",
    "decibels": "decibels",
}
VARIANTS = {
    "plain": "",
    "hann": ", Hann",
    "first_output": ", first output given",
    "hamming": ", Hamming",
}


class Reading(NamedTuple):
    """The fields are key columns of every table here."""

    average: str
    variant: str = "plain"

    @property
    def label(self) -> str:
        return AVERAGES[self.average] + VARIANTS[self.variant]


MAIN_READINGS = [Reading("power"), Reading("amplitude")]  # in the order of memo.READINGS


class Case(NamedTuple):
    alpha: float
    initial: float  # y[0]


#: Takes records, by time and member. For each case, it yields the response under each reading.
Observer = Callable[[Array, list[Case]], Iterator[dict[Reading, Array]]]


def run(job: Job) -> None:
    seed = job.config["seed"]
    readings = simulate(seed, averages, RUNS) | simulate(seed, variants, VARIANT_RUNS)
    tables = {
        "readings": each_criterion,
        "readings_together": together,
        "readings_typical": typical,
    }
    for name, rows_of in tables.items():
        Table.stacked(rows_of(reading, runs) for reading, runs in readings.items()).write(name)

    windows = ("plain", "hann", "hamming")
    compared = [main._replace(variant=window) for window in windows for main in MAIN_READINGS]
    spectra = (by_frequency(reading, readings[reading]) for reading in compared)
    Table.stacked(spectra).write("readings_window")

    # The two main readings at every alpha, each indexed by run, size, reading and frequency.
    by_reading = np.stack([readings[reading].sizes for reading in MAIN_READINGS])
    curves = {memo.ALPHA: by_reading.swapaxes(0, 2)} | _simulate_other_alphas(seed)
    parts = (
        errors(alpha, curves[alpha], measure) for alpha, measure in product(memo.ALPHAS, MEASURES)
    )
    Table.stacked(parts).write("readings_errors")


def simulate(seed: int, observe: Observer, runs: int) -> dict[Reading, Runs]:
    """Repeat the experiment, and give every reading the same records."""
    small, medium, large = memo.SIZES
    members_per_run = small + medium + large
    usual = Case(memo.ALPHA, initial=0.0)
    bad_start = Case(memo.ALPHA, initial=1.0)
    heaviest = Case(HEAVIEST, initial=0.0)

    curves: dict[Reading, list[list[Array]]] = defaultdict(list)  # by reading, run and figure
    for i in range(runs):
        first_member = memo.FIRST_MEMBER["readings"] + i * members_per_run
        records = foar.white_noise(members_per_run, memo.LENGTH, seed, first_member)
        ensembles = np.split(records, [small, small + medium])
        few, some, many = (ensemble.T.copy() for ensemble in ensembles)  # by time and member
        (figure_7,) = observe(few, [usual])
        figure_6, figure_17 = observe(some, [usual, bad_start])
        figure_5, figure_5_heaviest = observe(many, [usual, heaviest])
        figures = [figure_7, figure_6, figure_5, figure_5_heaviest, figure_17]  # the fields of Runs
        for reading in figure_7:
            curves[reading].append([figure[reading] for figure in figures])
    require_finite(np.array(list(curves.values())))
    return {reading: Runs(*np.swapaxes(by_run, 0, 1)) for reading, by_run in curves.items()}


def _simulate_other_alphas(seed: int) -> dict[float, Array]:
    """The two main readings for each other alpha, indexed by run, size, reading and frequency."""
    first_member = memo.FIRST_MEMBER["readings"]
    runs = []
    for _ in range(OTHER_RUNS):
        sizes = []
        for members in memo.SIZES:
            ensemble = foar.ensemble(
                OTHER_ALPHAS, members, memo.LENGTH, seed=seed, first_member=first_member
            )
            sizes.append([getattr(ensemble, estimator) for estimator in memo.READINGS.values()])
            first_member += members
        runs.append(sizes)
    curves = np.array(runs)  # by run, size, reading, alpha and frequency
    require_finite(curves)
    return {alpha: curves[..., i, :] for i, alpha in enumerate(OTHER_ALPHAS)}


def averages(x: Array, cases: list[Case]) -> Iterator[dict[Reading, Array]]:
    """For each case, the response by each way of averaging over the members."""
    inputs = np.fft.rfft(x, axis=0)  # by frequency and member
    input_power = np.abs(inputs) ** 2
    reciprocal_inputs = 1 / inputs
    for case in cases:
        outputs = np.fft.rfft(_filtered(x, case), axis=0)
        output_power = np.abs(outputs) ** 2
        power_ratios = output_power / input_power
        mean_output_power = output_power.mean(axis=1)
        yield {
            **_both_readings("plain", power_ratios),
            Reading("means"): mean_output_power / input_power.mean(axis=1),
            Reading("known_input"): mean_output_power / (memo.LENGTH * VARIANCE),
            Reading("complex"): np.abs(np.mean(outputs * reciprocal_inputs, axis=1)) ** 2,
            Reading("decibels"): np.exp(np.log(power_ratios).mean(axis=1)),
        }


def variants(x: Array, cases: list[Case]) -> Iterator[dict[Reading, Array]]:
    """The two main readings with each window, and with the initial value as the first output."""
    hann_window = hann(len(x))[:, None]
    hamming_window = 0.08 + 0.92 * hann_window  # the same shape, but its ends stay above zero
    input_power = _power_spectra(x)
    hann_input_power = _power_spectra(x * hann_window)
    hamming_input_power = _power_spectra(x * hamming_window)
    for case in cases:
        y = _filtered(x, case)
        # Here y[1] is the initial value, and the filter starts on x[2].
        first_given = np.insert(_filtered(x[1:], case), 0, case.initial, axis=0)
        yield {
            **_both_readings("hann", _power_spectra(y * hann_window) / hann_input_power),
            **_both_readings("first_output", _power_spectra(first_given) / input_power),
            **_both_readings("hamming", _power_spectra(y * hamming_window) / hamming_input_power),
        }


def _filtered(x: Array, case: Case) -> Array:
    """Equation (1), a sample at a time for all members, which suits many short records."""
    y = (1 - case.alpha) * x
    previous: Any = case.initial
    for outputs in y:  # each is a view, so adding to it changes y
        outputs += case.alpha * previous
        previous = outputs
    return y


def _power_spectra(records: Array) -> Array:
    return np.abs(np.fft.rfft(records, axis=0)) ** 2


def _both_readings(variant: str, power_ratios: Array) -> dict[Reading, Array]:
    """The two main readings, from ratios by frequency and member."""
    return {
        Reading("power", variant): power_ratios.mean(axis=1),
        Reading("amplitude", variant): np.sqrt(power_ratios).mean(axis=1) ** 2,
    }


def each_criterion(reading: Reading, runs: Runs) -> Table:
    """How many runs meet each criterion of each observation."""
    return Table.stacked(
        Table.of(
            reading=reading.label,
            observation=observation.label,
            criterion=criterion.label,
            runs=len(runs.large),
            met=criterion.test(runs).sum(),
            **reading._asdict(),
            observation_key=observation_key,
            criterion_key=criterion_key,
        )
        for observation_key, observation in OBSERVATIONS.items()
        for criterion_key, criterion in observation.criteria.items()
    )


def together(reading: Reading, runs: Runs) -> Table:
    """How many runs show all the observations, for every choice of one criterion for each.

    Each observation has a column, which holds the key of the chosen criterion.
    """
    # For each observation, a list of its criteria: the key, the label, and which runs meet it.
    outcomes = [
        [(key, label, test(runs)) for key, (label, test) in observation.criteria.items()]
        for observation in OBSERVATIONS.values()
    ]
    rows = []
    for choice in product(*outcomes):
        keys, labels, meets = zip(*choice, strict=True)
        row = Table.of(
            reading=reading.label,
            criterion="; ".join(labels),
            runs=len(runs.large),
            met=np.all(meets, axis=0).sum(),
            **reading._asdict(),
            **dict(zip(OBSERVATIONS, keys, strict=True)),
        )
        rows.append(row)
    return Table.stacked(rows)


def typical(reading: Reading, runs: Runs) -> Table:
    """Medians over the runs. Errors are in decibels, at the inner frequencies, for alpha = 0.9."""
    errors = np.median(runs.errors(), axis=1)
    return Table.of(
        reading=reading.label,
        runs=len(runs.large),
        **{f"error_{size}": error for size, error in zip(memo.SIZES, errors, strict=True)},
        heaviest_factor=np.median(runs.factor()),
        at_zero=np.median(runs.large[:, 0]),
        at_nyquist=np.median(runs.large[:, -1]) / formula()[-1],
        tallest_spike=np.median(runs.relief.max(axis=1)),
        deepest_dip=np.median(runs.relief.min(axis=1)),
        distortion=np.median(runs.distortion()),
        **reading._asdict(),
    )


def by_frequency(reading: Reading, runs: Runs) -> Table:
    """The heaviest filter's response from 900 members, as a multiple of the formula.

    ``over_formula`` is the median over runs, and ``typical`` that over runs and inner frequencies.
    """
    multiples = runs.heaviest / formula(HEAVIEST)
    return Table.of(
        **reading._asdict(),
        alpha=HEAVIEST,
        runs=len(multiples),
        frequency=np.fft.rfftfreq(memo.LENGTH),
        over_formula=np.median(multiples, axis=0),
        typical=np.median(multiples[:, INNER]),
    )


def errors(alpha: float, curves: Array, measure: str) -> Table:
    """A row for each main reading, from curves by run, size, reading and frequency.

    For each size, ``error`` is that of a median run by this measure, and ``bias`` is the median
    signed error. Both are in decibels, at the inner frequencies. ``falls_twice`` counts the runs
    whose error falls from each size to the next, and ``ends_lower`` those where the last is below
    the first. ``mean_bias`` is the error of the mean gain, which is the square root of a response.
    """
    multiples = (curves / formula(alpha))[..., INNER]
    signed_errors = decibels(multiples)
    run_errors = MEASURES[measure](signed_errors)  # by run, size and reading
    median_error = np.median(run_errors, axis=0)  # by size and reading
    bias = np.median(signed_errors, axis=(0, -1))  # likewise
    mean_bias = decibels(np.sqrt(multiples).mean(axis=(0, -1)) ** 2)  # likewise
    always_falls = np.all(np.diff(run_errors, axis=1) < 0, axis=1)  # by run and reading
    return Table.of(
        reading=[reading.label for reading in MAIN_READINGS],
        alpha=alpha,
        measure=measure,
        runs=len(curves),
        **{f"error_{size}": median_error[i] for i, size in enumerate(memo.SIZES)},
        **{f"bias_{size}": bias[i] for i, size in enumerate(memo.SIZES)},
        falls_twice=always_falls.sum(axis=0),
        average=[reading.average for reading in MAIN_READINGS],
        **{f"mean_bias_{size}": mean_bias[i] for i, size in enumerate(memo.SIZES)},
        ends_lower=np.sum(run_errors[:, -1] < run_errors[:, 0], axis=0),
    )
