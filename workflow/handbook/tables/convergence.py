"""The convergence study: each ensemble's errors, and their summary beside the laws.

In a column's name, ``between`` is an estimate as a multiple of the formula, at its median over the
inner frequencies. ``at_zero`` and ``at_nyquist`` are the estimate itself. These are of the mean of
power ratios, unless the name starts with ``amplitude``.
"""

from collections import defaultdict
from typing import Any

import numpy as np

from foar import Filter
from handbook import files
from handbook.laws import Array, Laws, stable_values
from handbook.memo import ALPHA, PREDICTED_FROM
from handbook.observations import MEASURES
from handbook.tables import INNER, Table, decibels, require_finite, root_mean
from handbook.tables.shards import Means, pieces
from machinery import Config
from machinery.job import Job

#: The columns that the summary gives as a root mean square, and those that it gives as quartiles.
ERRORS = ("mean_of_ratios_error", "ratio_of_means_error", "limit_error", "amplitude_error")
MEDIANS = ("at_zero", "between", "amplitude_at_zero", "amplitude_between")

_rms = MEASURES["root mean square"]


def run(job: Job) -> None:
    length = job.config["record_length"]
    means_by_size = ensemble_means(job.config)
    runs = Table.stacked(errors(members, means, length) for members, means in means_by_size.items())
    runs.write("convergence_runs")
    summaries = (
        summary(int(members), rows, length) for members, rows in runs.by("members").items()
    )
    Table.stacked(summaries).write("convergence")


def ensemble_means(config: Config) -> dict[int, Means]:
    """Put the shards together. For each size of ensemble, the means by repeat and frequency."""
    shard_count = config["convergence"]["shards"]
    shards = [np.load(files.shard(i, shard_count)) for i in range(shard_count)]

    # An ensemble's mean is the sum of its pieces' means, each weighted by its share of the members.
    shares: dict[tuple[int, int], list[Array]] = defaultdict(list)
    for i, piece in enumerate(pieces(config)):
        position, shard = divmod(i, shard_count)  # the pieces were dealt out in turn
        share = shards[shard][position] * (piece.size / piece.members)
        shares[piece.members, piece.repeat].append(share)

    repeats_by_size: dict[int, list[Array]] = defaultdict(list)
    for (members, _), ensemble_shares in shares.items():
        repeats_by_size[members].append(np.asarray(sum(ensemble_shares)))
    return {
        members: Means(*np.swapaxes(repeats, 0, 1)) for members, repeats in repeats_by_size.items()
    }


def errors(members: int, means: Means, length: int) -> Table:
    """A row for each ensemble. Errors are in decibels, root-mean-square over frequency."""
    laws = Laws(ALPHA, length)
    formula = Filter(ALPHA).power_response(np.fft.rfftfreq(length))
    limit = Filter(ALPHA).finite_record_power(length)

    # The three estimators, by repeat and frequency.
    ratio_of_means = means.output_power / means.input_power
    power_ratios = means.power_ratio
    amplitude_ratios = means.amplitude_ratio**2

    inner_excess = (power_ratios / formula)[:, INNER]
    in_standard_deviations = (ratio_of_means - limit) / laws.spread(members)
    predicted_median = laws.median_of_ratios(members)
    require_finite(power_ratios, predicted_median)
    is_above_median = power_ratios > predicted_median
    return Table.of(
        members=members,
        repeat=np.arange(len(ratio_of_means)),
        mean_of_ratios_error=_rms(decibels(power_ratios / formula)),
        ratio_of_means_error=_rms(decibels(ratio_of_means / formula)),
        limit_error=_rms(decibels(ratio_of_means / limit)),
        scaled_square_error=np.mean(in_standard_deviations**2, axis=1),
        at_zero=power_ratios[:, 0],
        at_nyquist=power_ratios[:, -1],
        between=np.median(inner_excess, axis=1),
        above_median=np.mean(is_above_median[:, INNER], axis=1),
        roughness=MEASURES["roughness"](decibels(inner_excess)),
        amplitude_error=_rms(decibels(amplitude_ratios / formula)),
        amplitude_at_zero=amplitude_ratios[:, 0],
        amplitude_at_nyquist=amplitude_ratios[:, -1],
        amplitude_between=np.median((amplitude_ratios / formula)[:, INNER], axis=1),
    )


def predictions(members: int, length: int) -> dict[str, Any]:
    """What the laws predict for ``ERRORS`` and ``MEDIANS``, where they apply at this size."""
    laws = Laws(ALPHA, length)
    formula = Filter(ALPHA).power_response(np.fft.rfftfreq(length))

    # The ratio of means scatters about its limit, which is itself off the formula by a fixed bias.
    scatter = laws.spread(members) / laws.limit * 10 / np.log(10)  # in decibels, to first order
    bias = decibels(laws.limit / formula)
    amplitude_excess = laws.amplitude_limit() / formula
    predicted: dict[str, Any] = {
        "ratio_of_means_error": _rms(np.hypot(scatter, bias)),
        "limit_error": _rms(scatter),
        "amplitude_between": np.median(amplitude_excess[INNER]),
    }
    if members < PREDICTED_FROM["mean_of_ratios_error"]:
        return predicted

    # A mean over equally likely values of the stable laws stands for a mean over ensembles.
    landau, levy = (values[:, None] for values in stable_values())
    likely_power_ratios = laws.mean_of_ratios(members, landau, levy)
    median_excess = laws.median_of_ratios(members) / formula
    predicted["mean_of_ratios_error"] = _rms(decibels(likely_power_ratios / formula).ravel())
    predicted["at_zero"] = median_excess[0]  # the formula is 1 there
    predicted["between"] = np.median(median_excess[INNER])
    predicted["amplitude_at_zero"] = laws.amplitude_at_real(members)[0]

    if members >= PREDICTED_FROM["amplitude_error"]:
        excess_at_real = laws.amplitude_at_real(members, landau) / formula
        likely_excess = np.where(laws.real, excess_at_real, amplitude_excess)
        predicted["amplitude_error"] = _rms(decibels(likely_excess).ravel())
    return predicted


def summary(members: int, runs: Table, length: int) -> Table:
    """One row for all the ensembles of a size, with a prediction beside each measurement."""
    predicted = predictions(members, length)
    columns: dict[str, Any] = {}
    for name in ERRORS:
        error, uncertainty = root_mean(runs[name] ** 2)
        columns[name] = error
        columns[f"{name}_uncertainty"] = uncertainty
        columns[f"{name}_predicted"] = predicted.get(name, np.nan)
    for name in MEDIANS:
        low, median, high = np.quantile(runs[name], (0.25, 0.5, 0.75))
        columns[name] = median
        columns[f"{name}_low"] = low
        columns[f"{name}_high"] = high
        columns[f"{name}_predicted"] = predicted.get(name, np.nan)

    # The columns of release 0.1.0 keep their places, so the newer ones go last.
    newer = [name for name in columns if "amplitude" in name or "uncertainty" in name]
    older = [name for name in columns if name not in newer]
    return Table.of(
        members=members,
        repeats=len(runs["repeat"]),
        roughness=np.median(runs["roughness"]),
        **{name: columns[name] for name in older + newer},
    )
