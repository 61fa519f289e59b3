"""The memo's ensembles, repeated: how often the band holds, and how far each reading errs."""

import numpy as np

import foar
from handbook import memo
from handbook.laws import Array, Laws
from handbook.tables import INNER, Table, decibels, require_finite, root_mean
from machinery import Config
from machinery.job import Job

ENSEMBLES = 1000
CASES = ((4, 0.0), (99, 0.0), (900, 0.0), (99, 1.0))  # members and y[0], as in the memo


def run(job: Job) -> None:
    measure(job.config).write("coverage")


def measure(config: Config, ensembles: int = ENSEMBLES) -> Table:
    """A row for each case, alpha and frequency. No two ensembles share any noise."""
    parts = []
    first_member = memo.FIRST_MEMBER["coverage"]
    for members, initial in CASES:
        parts.append(_measure_case(config, ensembles, members, initial, first_member))
        first_member += ensembles * members
    return Table.stacked(parts)


def _measure_case(
    config: Config, ensembles: int, members: int, initial: float, first_member: int
) -> Table:
    length = config["record_length"]
    frequency = np.fft.rfftfreq(length)

    # Each estimator by ensemble, alpha and frequency.
    shape = (ensembles, len(memo.ALPHAS), len(frequency))
    ratio_of_means = np.empty(shape)
    power_ratios = np.empty(shape)
    amplitude_ratios = np.empty(shape)
    for i in range(ensembles):
        ensemble = foar.ensemble(
            memo.ALPHAS, members, length, initial, config["seed"], first_member + i * members
        )
        ratio_of_means[i] = ensemble.ratio_of_means
        power_ratios[i] = ensemble.mean_of_ratios
        amplitude_ratios[i] = ensemble.mean_of_amplitude_ratios

    parts = []
    for j, alpha in enumerate(memo.ALPHAS):
        low, high = Laws(alpha, length, initial).band(members)
        require_finite(low, high, ratio_of_means[:, j])
        in_band = (low <= ratio_of_means[:, j]) & (ratio_of_means[:, j] <= high)
        formula = foar.Filter(alpha).power_response(frequency)
        power_squares = decibels(power_ratios[:, j] / formula) ** 2
        amplitude_squares = decibels(amplitude_ratios[:, j] / formula) ** 2
        rows = Table.of(
            members=members,
            initial=initial,
            alpha=alpha,
            frequency=frequency,
            ensembles=ensembles,
            covered=in_band.sum(axis=0),
            # How much the share of frequencies in the band varies from one ensemble to the next.
            scatter=in_band.mean(axis=1).std(),
            # Errors are in decibels: at this frequency, then over the inner ones.
            mean_of_ratios_error=np.sqrt(power_squares.mean(axis=0)),
            **_inner_error_columns("power", power_squares),
            **_inner_error_columns("amplitude", amplitude_squares),
        )
        parts.append(rows)
    return Table.stacked(parts)


def _inner_error_columns(reading: str, squared_errors: Array) -> dict[str, float]:
    """The root-mean-square error over ensembles and inner frequencies, and its uncertainty."""
    # Ensembles are independent and frequencies are not, so average over the frequencies first.
    error, uncertainty = root_mean(squared_errors[:, INNER].mean(axis=1))
    return {f"{reading}_between": error, f"{reading}_between_uncertainty": uncertainty}
