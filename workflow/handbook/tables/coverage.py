"""The memo's ensembles, repeated: how often the band holds, and how far each reading errs."""

import numpy as np

import foar
from handbook import memo
from handbook.laws import Array, Laws
from handbook.tables import Table, root_mean
from machinery import Config
from machinery.job import Job

ENSEMBLES = 1000
CASES = ((4, 0.0), (99, 0.0), (900, 0.0), (99, 1.0))  # members and y[0], as in the memo


def run(job: Job) -> None:
    measure(job.config).write("coverage")


def measure(config: Config, ensembles: int = ENSEMBLES) -> Table:
    length, first, parts = config["record_length"], memo.FIRST_MEMBER["coverage"], []
    for members, initial in CASES:
        bands = [Laws(alpha, length, initial).band(members) for alpha in memo.ALPHAS]
        low, high = np.swapaxes(bands, 0, 1)
        inside = np.empty((ensembles, *low.shape), dtype=bool)
        power = [foar.Filter(a).power_response(np.fft.rfftfreq(length)) for a in memo.ALPHAS]
        readings = np.empty((2, *inside.shape))
        for i in range(ensembles):
            e = foar.ensemble(memo.ALPHAS, members, length, initial, config["seed"], first)
            ratio, first = e.ratio_of_means, first + members
            inside[i] = (low <= ratio) & (ratio <= high)
            readings[:, i] = e.mean_of_ratios, e.mean_of_amplitude_ratios
        squares = (10 * np.log10(readings / power)) ** 2
        parts += [
            Table.of(
                members=members,
                initial=initial,
                alpha=alpha,
                frequency=e.frequency,
                ensembles=ensembles,
                covered=inside[:, j].sum(axis=0),
                scatter=inside[:, j].mean(axis=1).std(),  # of one ensemble's share of frequencies
                # Errors are in decibels: at this frequency, then over the inner ones.
                mean_of_ratios_error=np.sqrt(squares[0, :, j].mean(axis=0)),
                **_between("power", squares[0, :, j]),
                **_between("amplitude", squares[1, :, j]),
            )
            for j, alpha in enumerate(memo.ALPHAS)
        ]
    return Table.stacked(parts)


def _between(reading: str, squares: Array) -> dict[str, float]:
    error, uncertainty = root_mean(squares[:, 1:-1].mean(axis=1))
    return {f"{reading}_between": error, f"{reading}_between_uncertainty": uncertainty}
