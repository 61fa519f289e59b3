"""``y[k] = keep[k] y[k-1] + take[k] x[k]``: the recursion with its own weights at each step.

``x`` has a series in each row, with NaN for a gap. ``state``, each series' latest output, is
brought up to date in place; it is NaN until the series has begun.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from foar._arguments import Floats

_SHORT = 2**14  # samples that do not repay the import of scipy.signal


def approach(alpha: float, steps: Floats) -> Floats:
    """``1 - alpha**steps``, without cancellation."""
    if alpha == 0:
        return (steps != 0).astype(float)
    share = steps * math.log(abs(alpha))
    np.negative(np.expm1(share, out=share), out=share)
    if alpha < 0:
        share = np.abs(steps % 2 * 2 - share)
    share[steps == 1] = 1 - alpha
    return share


class Weights(NamedTuple):
    """``alpha`` and ``1 - alpha``, but for ``keep`` and ``take`` at the places ``at``."""

    alpha: float
    gaps: NDArray[np.intp]  # in x.ravel(), as is the next
    at: NDArray[np.intp] | slice  # a slice is all places
    keep: Floats
    take: Floats

    def plain(self) -> bool:
        return bool((self.keep == self.alpha).all() and (self.take == 1 - self.alpha).all())

    def dense(self, shape: tuple[int, ...]) -> tuple[Floats, Floats]:
        keep, take = np.full(shape, self.alpha), np.full(shape, 1 - self.alpha)
        keep.ravel()[self.at], take.ravel()[self.at] = self.keep, self.take
        return keep, take


def run(alpha: float, x: Floats, start: Floats) -> Floats:
    """The recursion with constant weights, along the last axis. It is right up to the first gap."""
    if x.size <= _SHORT:
        y = np.multiply(x, 1 - alpha, order="C")
        band = np.full((2, x.size), -alpha, order="F")
        return _substitute(band, y.ravel(), start.ravel()).reshape(x.shape)
    from scipy.signal import lfilter  # a little faster, but it takes a second to import

    return lfilter([1 - alpha], [1, -alpha], x, zi=alpha * start[..., None])[0]


def solve(x: Floats, weights: Weights, state: Floats, out: Floats) -> None:
    flat, gaps, begun = x.ravel(), weights.gaps, ~np.isnan(state)
    if not gaps.size and weights.plain():
        out[...] = run(weights.alpha, x, state)
        state[:] = out[:, -1]
        return
    y = out.ravel()  # out itself, if that is contiguous
    if isinstance(weights.at, slice):
        band = np.empty((2, x.size), order="F")
        np.negative(weights.keep, out=band[0])
        np.multiply(weights.take, flat, out=y)
    else:
        band = np.full((2, x.size), -weights.alpha, order="F")
        np.multiply(1 - weights.alpha, flat, out=y)
        band[0][weights.at], y[weights.at] = -weights.keep, weights.take * flat[weights.at]
    band[0][gaps], y[gaps] = -1, 0  # a gap passes the state on
    y = _substitute(band, y, np.where(begun, state, 0))
    np.copyto(state, y.reshape(x.shape)[:, -1], where=begun)
    y[gaps] = np.nan
    if not np.may_share_memory(out, y):
        out[...] = y.reshape(x.shape)


def _substitute(band: Floats, y: Floats, start: Floats) -> Floats:
    """All series, end to end, are one bidiagonal system, which BLAS solves. It may reuse ``y``.

    ``band[0]`` is ``-keep``, and ``y`` is ``take * x``. ``band[1]``, the diagonal, is not read.
    """
    from scipy.linalg.blas import dtbsv

    length = len(y) // len(start)
    y[::length] -= band[0, ::length] * start
    band[0, ::length] = 0  # which parts each series from the one before
    # Given the transpose, OpenBLAS rounds each product before it adds, as lfilter does.
    solved = dtbsv(1, band, y, trans=True, diag=True, overwrite_x=len(start) == 1)
    if len(start) > 1 and not math.isfinite(solved[-1]):  # an overflow crosses it: 0 * inf is NaN
        for own in (slice(at, at + length) for at in range(0, len(y), length)):
            solved[own] = dtbsv(1, band[:, own], y[own], trans=True, diag=True)
    return solved


def difference(a: Floats, b: Floats, period: float | None) -> Floats:
    """``a - b``, which for angles goes the short way round."""
    return a - b if period is None else a - b - period * np.round((a - b) / period)


def turn(x: Floats, weights: Weights, state: Floats, period: float, out: Floats) -> None:
    """The recursion on a circle, where it is not linear."""
    out[...], take = np.nan, weights.dense(x.shape)[1]
    for lane, valid in enumerate(~np.isnan(x)):
        y = float(state[lane])
        rows = zip(take[lane, valid].tolist(), x[lane, valid].tolist(), strict=True)
        # The second % is for a tiny negative angle, which the first rounds to period.
        out[lane, valid] = [
            y := (y + b * math.remainder(v - y, period)) % period % period for b, v in rows
        ]
        state[lane] = y
