"""The memo's experiments with noise, Figures 5 to 17, and the report's opening picture."""

from collections.abc import Sequence

import numpy as np

import foar
from handbook import memo
from handbook.laws import Array, Laws
from handbook.tables import Table, draws
from machinery import Config
from machinery.job import Job, progress

#: The two readings' bands are found by simulation. The 4th and 36th of 39 other ensembles enclose
#: a fresh one in 80% of cases, whatever its law, since its rank among all 40 is uniform.
OTHER_ENSEMBLES = 39
EDGE_RANKS = {"low": 4, "high": 36}
MAX_MEMBERS_FOR_BANDS = 10_000  # beyond this, so many more ensembles would take too long

#: A plotted draw is ranked among those 39 repeats, and among more while they filter no more than
#: so many samples in all.
SAMPLES_FOR_REPEATS = 5_000_000
MOST_REPEATS = 999


def run(job: Job) -> None:
    ranks = []
    for name, experiment in memo.SPECTRA.items():
        others = repeats(experiment, job.config)
        plotted = spectra(name, job.config, others)
        plotted.write(name)
        ranks.append(draws.ranked(name, plotted, others))
    Table.stacked(ranks).write("draws")

    length = job.config["record_length"]
    raw = foar.white_noise(1, length, job.config["seed"])[0]
    for name, series in memo.SERIES.items():
        filtered = foar.Filter(series.alpha).apply(raw, series.initial)
        Table.of(k=np.arange(1, length + 1), raw=raw, filtered=filtered).write(name)

    overview(job.config["seed"]).write("overview")


def overview(seed: int) -> Table:
    """A noisy pulse, and what the memo's two heavier filters make of it."""
    k = np.arange(1, 301)
    pulse = np.where((k > 50) & (k <= 180), 1.0, 0.0)
    noise = foar.white_noise(1, len(k), seed, memo.FIRST_MEMBER["overview"])[0]
    raw = pulse + 0.35 * noise
    return Table.stacked(
        Table.of(alpha=alpha, k=k, raw=raw, filtered=foar.Filter(alpha).apply(raw, initial=0.0))
        for alpha in memo.ALPHAS[2:]
    )


def spectra(name: str, config: Config, others: Sequence[foar.Ensemble] = ()) -> Table:
    """The table of a figure in ``memo.SPECTRA``: each estimator, beside what is expected of it.

    ``others`` are the experiment's repeats. Without them, the two readings have no bands.
    """
    experiment = memo.SPECTRA[name]
    members = config["members"][experiment.size]
    length = config["record_length"]
    ensemble = foar.ensemble(
        experiment.alphas,
        members,
        length,
        initial=experiment.initial,
        seed=config["seed"],
        first_member=memo.FIRST_MEMBER[experiment.noise],
        progress=progress(name, members),
    )
    band_edges = simulated_bands(others[:OTHER_ENSEMBLES], ensemble.mean_of_ratios.shape)

    parts = []
    for i, alpha in enumerate(experiment.alphas):
        f = foar.Filter(alpha)
        laws = Laws(alpha, length, experiment.initial)
        low, high = laws.band(members)
        rows = Table.of(
            alpha=alpha,
            frequency=ensemble.frequency,
            theory=f.power_response(ensemble.frequency),
            mean_of_ratios=ensemble.mean_of_ratios[i],
            ratio_of_means=ensemble.ratio_of_means[i],
            finite_record=f.finite_record_power(length, experiment.initial),
            band_low=low,
            band_high=high,
            mean_of_amplitude_ratios=ensemble.mean_of_amplitude_ratios[i],
            amplitude_limit=laws.amplitude_limit(),
            **{column: edge[i] for column, edge in band_edges.items()},
        )
        parts.append(rows)
    return Table.stacked(parts)


def repeats(experiment: memo.Spectrum, config: Config) -> list[foar.Ensemble]:
    """The experiment again, each time with other noise; none if that would take too long."""
    members = config["members"][experiment.size]
    length = config["record_length"]
    if members > MAX_MEMBERS_FOR_BANDS:
        return []
    affordable = SAMPLES_FOR_REPEATS // (members * length * len(experiment.alphas))
    count = min(max(affordable, OTHER_ENSEMBLES), MOST_REPEATS)
    first_members = (memo.FIRST_MEMBER["scatter"] + i * members for i in range(count))
    return [
        foar.ensemble(experiment.alphas, members, length, experiment.initial, config["seed"], first)
        for first in first_members
    ]


def simulated_bands(others: Sequence[foar.Ensemble], shape: tuple[int, ...]) -> dict[str, Array]:
    """Where the two readings fall in these other ensembles; nan if there are none.

    The keys are columns, such as ``mean_of_ratios_low``. Each holds values by alpha and frequency.
    """
    unknown = np.full(shape, np.nan)
    columns = {}
    for reading in memo.READINGS.values():
        in_order = np.sort([getattr(ensemble, reading) for ensemble in others], axis=0)
        for edge, rank in EDGE_RANKS.items():
            columns[f"{reading}_{edge}"] = in_order[rank - 1] if others else unknown
    return columns
