"""Where the draw of noise in each of Figures 5 to 8 and 17 lies among repeats of its experiment.

The measure is the report's main one: the root-mean-square error in decibels at the inner
frequencies, here over all the filters of a figure.
"""

import math
from collections.abc import Sequence

import numpy as np

import foar
from handbook import memo
from handbook.laws import Array
from handbook.tables import INNER, Table, decibels, require_finite

#: A draw is unusual if it ranks in the lowest or the highest 1/40 of itself and its repeats. So 95%
#: of draws are usual, as for a band, whatever the law of the errors. That needs 39 repeats or more.
ONE_IN = 40


def ranked(name: str, plotted: Table, others: Sequence[foar.Ensemble]) -> Table:
    """A row for each reading of a figure. ``worse`` and ``better`` count repeats."""
    by_alpha = (len(plotted.by("alpha")), -1)
    formula = plotted["theory"].reshape(by_alpha)
    rows = []
    for column in memo.READINGS.values():
        error = _error(plotted[column].reshape(by_alpha), formula)
        other_errors = np.array([_error(getattr(other, column), formula) for other in others])
        require_finite(error, other_errors)
        worse = np.sum(other_errors > error)
        better = np.sum(other_errors < error)
        place_from_an_end = min(worse, better) + 1
        is_unusual = place_from_an_end * ONE_IN <= len(others) + 1
        row = Table.of(
            figure=name,
            estimator=column,
            error=error,
            repeats=len(others),
            median_error=np.median(other_errors) if others else math.nan,
            worse=worse,
            better=better,
            unusual=int(is_unusual),
        )
        rows.append(row)
    return Table.stacked(rows)


def _error(response: Array, formula: Array) -> Array:
    """One number, from values by alpha and frequency."""
    return np.sqrt(np.mean(decibels(response / formula)[:, INNER] ** 2))
