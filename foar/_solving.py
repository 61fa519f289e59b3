"""The arithmetic of ``y[k] = keep[k] y[k-1] + take[k] x[k]``, forwards and backwards.

At an ordinary step ``keep`` is alpha and ``take`` is 1 - alpha. Gaps, uneven times and the
unbiased start give some steps their own weights.

In ``run_weighted`` and ``run_on_circle``, ``x[i]`` is a series, with NaN for a gap. ``state[i]`` is
its latest output, or NaN until it has begun, and is brought up to date in place.
"""

import math
from typing import NamedTuple

import numpy as np

from foar._arguments import Floats, Indices

_SHORT = 2**14  # samples that do not repay the import of scipy.signal
_LEAST_DIFFERENCE = 0.1  # from 1; a smaller one has lost more than a digit


def approach(alpha: float, steps: Floats) -> Floats:
    """``1 - alpha**steps``, without cancellation: how far the output goes to meet a new level."""
    if alpha == 0:
        return (steps != 0).astype(float)
    # -expm1(steps * log|alpha|), in one array.
    share = steps * math.log(abs(alpha))
    np.expm1(share, out=share)
    np.negative(share, out=share)
    if alpha < 0:
        # That was 1 - |alpha|**steps, which is right for even steps. Odd ones need 2 less that.
        two_if_odd = steps % 2 * 2
        share = np.abs(two_if_odd - share)
    share[steps == 1] = 1 - alpha  # to the last bit
    return share


def fade(alpha: float, steps: Floats, approached: Floats) -> Floats:
    """``alpha**steps`` for ``alpha >= 0``, given their ``approach``. That spares most powers."""
    left = 1 - approached
    cancelled = np.flatnonzero(left < _LEAST_DIFFERENCE)
    with np.errstate(under="ignore"):  # a long step rightly leaves nothing
        left[cancelled] = alpha ** steps[cancelled]
    return left


def difference(a: Floats, b: Floats, period: float | None) -> Floats:
    """``a - b``, which for angles goes the short way round."""
    if period is None:
        return a - b
    whole_turns = np.round((a - b) / period)
    return a - b - period * whole_turns


class Weights(NamedTuple):
    """The weights of all steps in ``x``. Only those that may not be ordinary are listed."""

    alpha: float
    gaps: Indices  # in x.ravel()
    places: Indices | slice  # of the listed steps, in x.ravel(); a slice if all are listed
    keep: Floats  # one for each place
    take: Floats

    def are_ordinary(self) -> bool:
        return bool((self.keep == self.alpha).all() and (self.take == 1 - self.alpha).all())

    def every_keep(self, shape: tuple[int, ...]) -> Floats:
        keep = np.full(shape, self.alpha)
        keep.ravel()[self.places] = self.keep
        return keep

    def every_take(self, shape: tuple[int, ...]) -> Floats:
        take = np.full(shape, 1 - self.alpha)
        take.ravel()[self.places] = self.take
        return take


def run_constant(alpha: float, x: Floats, start: Floats) -> Floats:
    """The recursion with ordinary weights, along the last axis. It is right up to the first gap."""
    if x.size <= _SHORT:
        taken = np.multiply(x, 1 - alpha, order="C")
        band = np.full((2, x.size), -alpha, order="F")
        return _solve_bidiagonal(band, taken.ravel(), start.ravel()).reshape(x.shape)
    from scipy.signal import lfilter  # a little faster, but it takes a second to import

    y, _ = lfilter([1 - alpha], [1, -alpha], x, zi=alpha * start[..., None])
    return y


def run_weighted(x: Floats, weights: Weights, state: Floats, *, out: Floats) -> None:
    """The recursion with each step's own weights."""
    if weights.gaps.size == 0 and weights.are_ordinary():
        out[...] = run_constant(weights.alpha, x, state)
        state[:] = out[:, -1]
        return

    # Write each step as y[k] - keep[k] y[k-1] = take[k] x[k].
    samples = x.ravel()
    band = np.empty((2, x.size), order="F")
    minus_keep = band[0]
    taken = out.ravel()  # out itself, if that is contiguous
    every_step_is_listed = isinstance(weights.places, slice)
    if every_step_is_listed:
        np.negative(weights.keep, out=minus_keep)
        np.multiply(weights.take, samples, out=taken)
    else:
        band.fill(-weights.alpha)
        minus_keep[weights.places] = -weights.keep
        np.multiply(1 - weights.alpha, samples, out=taken)
        taken[weights.places] = weights.take * samples[weights.places]
    # A gap passes the state on: it keeps all, and takes nothing.
    minus_keep[weights.gaps] = -1
    taken[weights.gaps] = 0

    begun = ~np.isnan(state)
    y = _solve_bidiagonal(band, taken, start=np.where(begun, state, 0))
    np.copyto(state, y.reshape(x.shape)[:, -1], where=begun)
    y[weights.gaps] = np.nan
    if not np.may_share_memory(out, y):
        out[...] = y.reshape(x.shape)


def _solve_bidiagonal(band: Floats, taken: Floats, start: Floats) -> Floats:
    """Solve ``y[k] - keep[k] y[k-1] = taken[k]`` for all series, laid end to end.

    They are one bidiagonal system, which BLAS solves in compiled code. ``band[0]`` is ``-keep``.
    ``band[1]`` stands for the diagonal of ones, and is not read. ``start`` has each series' y[0].
    Both ``band`` and ``taken`` are overwritten.
    """
    from scipy.linalg.blas import dtbsv

    # Each series follows from its own start, and not from the end of the series before it.
    length = len(taken) // len(start)
    taken[::length] -= band[0, ::length] * start
    band[0, ::length] = 0

    # The first argument is the number of diagonals beside the main one. Given the transpose,
    # OpenBLAS rounds each product before it adds, as lfilter does.
    one_series = len(start) == 1
    y = dtbsv(1, band, taken, trans=True, diag=True, overwrite_x=one_series)

    # An overflow in one series spoils all later ones, since 0 * inf is NaN. Then solve each alone.
    if not one_series and not math.isfinite(y[-1]):
        for first in range(0, len(taken), length):
            series = slice(first, first + length)
            y[series] = dtbsv(1, band[:, series], taken[series], trans=True, diag=True)
    return y


def run_on_circle(
    x: Floats, weights: Weights, state: Floats, period: float, *, out: Floats
) -> None:
    """The recursion for angles. It is not linear, so it runs a sample at a time."""
    out[...] = np.nan
    every_take = weights.every_take(x.shape)
    for series, present in enumerate(~np.isnan(x)):
        takes = every_take[series, present].tolist()
        angles = x[series, present].tolist()
        y = float(state[series])
        outputs = []
        for take, angle in zip(takes, angles, strict=True):
            y += take * math.remainder(angle - y, period)  # the short way round
            y = y % period % period  # the first % can round a tiny negative angle up to period
            outputs.append(y)
        out[series, present] = outputs
        state[series] = y


def run_backwards(
    y: Floats, keep: Floats, take: Floats, start: float, period: float | None
) -> Floats:
    """The input of one series without gaps: ``x[k] = y[k] + (y[k] - y[k-1]) keep[k] / take[k]``."""
    previous = np.append(start, y[:-1])
    return y + difference(y, previous, period) * (keep / take)
