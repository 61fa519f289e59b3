"""The convergence study: each ensemble's errors, and their summary beside the laws."""

from itertools import groupby
from typing import Any

import numpy as np

from foar import Filter
from handbook import files
from handbook.laws import Array, Laws, stable_values
from handbook.memo import ALPHA
from handbook.observations import MEASURES
from handbook.tables import Table, root_mean
from handbook.tables.shards import pieces
from machinery import Config
from machinery.job import Job

ERRORS = ("mean_of_ratios_error", "ratio_of_means_error", "limit_error", "amplitude_error")
MEDIANS = ("at_zero", "between", "amplitude_at_zero", "amplitude_between")
_rms = MEASURES["root mean square"]


def run(job: Job) -> None:
    length = job.config["record_length"]
    runs = Table.stacked(errors(*item, length) for item in ensembles(job.config).items())
    runs.write("convergence_runs")
    summaries = (
        summary(int(members), part, length) for members, part in runs.by("members").items()
    )
    Table.stacked(summaries).write("convergence")


def ensembles(config: Config) -> dict[int, Array]:
    """For each size, the means of |X|², |Y|², |Y/X|² and |Y/X|, each by repeat and frequency."""
    count = config["convergence"]["shards"]
    shards = [np.load(files.shard(i, count)) for i in range(count)]
    found: dict[int, list[Array]] = {}
    for (members, _), parts in groupby(enumerate(pieces(config)), lambda item: item[1][:2]):
        means = sum(shards[i % count][i // count] * (p.size / members) for i, p in parts)
        found.setdefault(members, []).append(np.asarray(means))
    return {members: np.swapaxes(means, 0, 1) for members, means in found.items()}


def _decibels(ratio: Array) -> Array:
    return 10 * np.log10(ratio)


def errors(members: int, means: Array, length: int) -> Table:
    """A row for each ensemble. Errors are in decibels, root-mean-square over frequency."""
    f, laws = Filter(ALPHA), Laws(ALPHA, length)
    power, limit = f.power_response(np.fft.rfftfreq(length)), f.finite_record_power(length)
    ratio, powers, amplitudes = means[1] / means[0], means[2], means[3] ** 2
    between = (powers / power)[:, 1:-1]
    return Table.of(
        members=members,
        repeat=np.arange(len(ratio)),
        mean_of_ratios_error=_rms(_decibels(powers / power)),
        ratio_of_means_error=_rms(_decibels(ratio / power)),
        limit_error=_rms(_decibels(ratio / limit)),
        scaled_square_error=np.mean(((ratio - limit) / laws.spread(members)) ** 2, axis=1),
        at_zero=powers[:, 0],
        at_nyquist=powers[:, -1],
        between=np.median(between, axis=1),
        above_median=np.mean((powers > laws.median_of_ratios(members))[:, 1:-1], axis=1),
        roughness=MEASURES["roughness"](_decibels(between)),
        amplitude_error=_rms(_decibels(amplitudes / power)),
        amplitude_at_zero=amplitudes[:, 0],
        amplitude_at_nyquist=amplitudes[:, -1],
        amplitude_between=np.median((amplitudes / power)[:, 1:-1], axis=1),
    )


def summary(members: int, runs: Table, length: int) -> Table:
    laws, power = Laws(ALPHA, length), Filter(ALPHA).power_response(np.fft.rfftfreq(length))
    scatter = laws.spread(members) / laws.limit * 10 / np.log(10)
    predicted: dict[str, Any] = {
        "ratio_of_means_error": _rms(np.hypot(scatter, _decibels(laws.limit / power))),
        "limit_error": _rms(scatter),
    }
    amplitude = laws.amplitude_limit() / power
    predicted["amplitude_between"] = np.median(amplitude[1:-1])
    if members >= 99:  # the stable laws are limits, and say nothing of a handful of members
        landau, levy = (values[:, None] for values in stable_values())
        quantiles = laws.mean_of_ratios(members, landau, levy)
        median = laws.median_of_ratios(members) / power
        predicted["mean_of_ratios_error"] = _rms(_decibels(quantiles / power).ravel())
        predicted |= {"at_zero": median[0], "between": np.median(median[1:-1])}
        predicted["amplitude_at_zero"] = laws.amplitude_at_real(members)[0]
        if members >= 900:  # with fewer, the scatter about the limit is not negligible
            curves = np.where(laws.real, laws.amplitude_at_real(members, landau) / power, amplitude)
            predicted["amplitude_error"] = _rms(_decibels(curves).ravel())
    columns: dict[str, Any] = {}
    for name in (*ERRORS, *MEDIANS):
        if name in ERRORS:
            columns[name], columns[f"{name}_uncertainty"] = root_mean(runs[name] ** 2)
        else:
            quartiles = np.quantile(runs[name], (0.5, 0.25, 0.75))
            columns |= dict(zip((name, f"{name}_low", f"{name}_high"), quartiles, strict=True))
        columns[f"{name}_predicted"] = predicted.get(name, np.array(np.nan))
    return Table.of(
        members=members,
        repeats=len(runs["repeat"]),
        roughness=np.median(runs["roughness"]),
        # The columns of release 0.1.0 keep their places.
        **dict(sorted(columns.items(), key=lambda c: "amplitude" in c[0] or "uncertain" in c[0])),
    )
