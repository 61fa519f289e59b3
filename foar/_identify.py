"""Estimating alpha from a filter's input and output.

This module searches for the best alpha. ``_identify_record`` prepares the data,
``_identify_error`` gives the standard error, and ``_identify_verdict`` says if the filter fits.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from foar._arguments import Floats
from foar._identify_error import standard_error
from foar._identify_record import Record, rms
from foar._identify_verdict import fits

# The search is in z = atanh(alpha), which spreads out the slow filters near alpha = 1.
_MOST_Z = 8.0  # it covers |alpha| <= tanh(8) = 1 - 2e-7
_GRID_POINTS = 33  # half a unit apart: near 1, a factor of e in the time constant
_POLISHING_STEPS = 3  # of Gauss-Newton, which take Brent's five digits to the last


@dataclass(frozen=True)
class Identification:
    """The first-order filter that comes closest to the data. ``identify`` makes it.

    ``alpha`` lies within 1.96 ``standard_error`` of the truth in about 95% of records.
    Both mean little unless ``fits``, which says that rounding and white noise explain what the
    filter leaves. ``residual_rms`` is the size of that, in the data's unit, over the ``samples``
    where both series have a value.

    >>> from foar import Filter, identify, white_noise
    >>> x = white_noise(1, 500)[0]
    >>> found = identify(x, Filter(0.8).apply(x).round(2))
    >>> print(f"{found.alpha:.3f}, leaving {found.residual_rms:.3f} over {found.samples} samples")
    0.800, leaving 0.003 over 500 samples
    >>> twice = Filter(0.8).apply(Filter(0.8).apply(x))
    >>> found.fits, identify(x, twice).fits
    (True, False)
    """

    alpha: float
    standard_error: float
    fits: bool
    residual_rms: float
    samples: int


def identify(raw: ArrayLike, filtered: ArrayLike) -> Identification:
    """Estimate the ``alpha`` that turned ``raw`` into ``filtered``, two evenly sampled series.

    The whole simulated output is fitted by least squares; regression on the previous output
    would be biased by its rounding. NaN is a gap. The filter's state is fitted too, at the
    start and after each gap in ``raw``, so a record may begin mid-stream.

    >>> from foar import Filter, identify, white_noise
    >>> x = white_noise(1, 1000)[0]
    >>> found = identify(x[100:], Filter(0.9).apply(x).round(2)[100:])
    >>> round(found.alpha, 3), found.fits
    (0.9, True)
    """
    record = Record(raw, filtered)
    alpha = _polished(record, _rough_alpha(record))
    residual = record.residual(alpha)
    return Identification(
        alpha=alpha,
        standard_error=standard_error(record, alpha, residual),
        fits=fits(record, alpha, residual),
        residual_rms=rms(residual) * record.scale,
        samples=len(residual),
    )


def simulated(raw: Floats, filtered: Floats, alpha: float) -> Floats:
    """The output that ``identify`` compares with ``filtered``; NaN where either has a gap."""
    record = Record(raw, filtered)
    output = np.full(len(raw), np.nan)
    output[record.used] = filtered[record.used] - record.residual(alpha) * record.scale
    return output


def _rough_alpha(record: Record) -> float:
    """A coarse scan finds the deepest valley of the residual, and Brent's method its floor."""
    from scipy.optimize import minimize_scalar

    def mean_square(z: float) -> float:
        return rms(record.residual(math.tanh(z))) ** 2

    grid = np.linspace(-_MOST_Z, _MOST_Z, _GRID_POINTS).tolist()
    best = min(range(_GRID_POINTS), key=lambda point: mean_square(grid[point]))
    below = grid[max(best - 1, 0)]
    above = grid[min(best + 1, _GRID_POINTS - 1)]
    minimum = minimize_scalar(mean_square, bounds=(below, above), method="bounded")
    return math.tanh(minimum.x)


def _polished(record: Record, alpha: float) -> float:
    """Take Gauss-Newton steps, for as long as they stay in range and do no harm."""
    for _ in range(_POLISHING_STEPS):
        slope = record.sensitivity(alpha)
        residual = record.residual(alpha)
        if rms(slope) <= record.arithmetic_error:
            raise ValueError("raw does not change enough between its gaps to determine alpha")
        trial = alpha + float(slope @ residual / (slope @ slope))
        out_of_range = abs(trial) > math.tanh(_MOST_Z)
        if out_of_range or rms(record.residual(trial)) > rms(residual):
            break
        alpha = trial
    return alpha
