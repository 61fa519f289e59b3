"""The transforms X and Y of a filtered record of white noise, in theory. Nothing here filters data.

By the handbook's equation (17), ``Y = H X + G (y[0] - y[N])`` at each DFT frequency, or "bin". So
X and Y are linear in a few uncorrelated values z of variance 1: the real and imaginary parts of
the input's transform, and what those leave unexplained of y[N]. This module finds the
coefficients. docs/methods.md has the derivation, under "The finite record" and "The bands".
"""

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from foar._windows import Window

if TYPE_CHECKING:
    from foar._filter import Filter

Array = NDArray[Any]

#: What a window does to a transform: the share that a bin takes of the bin so many steps away.
_MIXING: dict[Window, dict[int, float]] = {None: {0: 1.0}, "hann": {-1: -0.25, 0: 0.5, 1: -0.25}}


class Transforms(NamedTuple):
    """``X = x . z`` and ``Y = y . z + offset``, in the unit that makes the mean of |X|² 1.

    Each array has a row for each bin. The columns of ``x`` and ``y`` are the values z, of which
    the last is the unexplained part of y[N].
    """

    x: Array
    y: Array
    offset: Array

    @property
    def mean_output_power(self) -> Array:
        return np.sum(np.abs(self.y) ** 2, axis=-1) + np.abs(self.offset) ** 2


def transforms(
    f: "Filter", length: int, *, start: float, window: Window, bins: Array
) -> Transforms:
    """X and Y at these bins. ``f`` has dt = 1, and ``start`` is y[0] in standard deviations."""
    mixing = _MIXING[window]
    reach = max(mixing)
    # Each bin draws on a run of neighbours. At the two ends the run is moved inwards, because the
    # bins beyond zero and Nyquist are the complex conjugates of those inside.
    first = np.clip(bins - reach, 0, length // 2 - 2 * reach)
    neighbours = first[:, None] + np.arange(len(mixing))
    plain = _without_window(f, length, start, neighbours)

    def mixed(values: Array) -> Array:
        total = np.zeros_like(values[:, 0])
        for step, share in mixing.items():
            source = (bins + step) % length
            is_mirrored = source > length // 2
            inside = np.where(is_mirrored, length - source, source)
            taken = values[np.arange(len(bins)), inside - first]
            taken[is_mirrored] = taken[is_mirrored].conj()
            total += share * taken
        return total / math.hypot(*mixing.values())

    return Transforms(mixed(plain.x), mixed(plain.y), mixed(plain.offset))


def _without_window(f: "Filter", length: int, start: float, neighbours: Array) -> Transforms:
    """X and Y by row and neighbour. In a row, all share the same z: two for each, and one more."""
    rows, count = neighbours.shape
    k = np.arange(length // 2 + 1)
    transfer = f.transfer(k / length)  # H, equation (8)
    end_gain = transfer * f.alpha / f.weight  # G
    forgotten = f.step_response(length)[-1]  # 1 - alpha**N, equation (6)

    # X is (z1 + i z2)/√2, or z1 where it is real, as it is at zero and Nyquist.
    is_real = 2 * k % length == 0
    norm = np.where(is_real, 1, math.sqrt(2))
    x_parts = np.stack([1 / norm, np.where(is_real, 0, 1j / norm)], axis=-1)
    x = np.zeros((rows, count, 2 * count + 1), complex)
    for j in range(count):
        x[:, j, 2 * j : 2 * j + 2] = x_parts[neighbours[:, j]]

    # y[N] takes as much of each bin's z1 and z2 as gives it its covariance with that bin's X.
    covariance = np.exp(2j * np.pi * k / length) * transfer.conj() * forgotten / length
    shared = norm * covariance
    end_parts = np.stack([shared.real, np.where(is_real, 0, shared.imag)], axis=-1)
    # All the bins together explain all of y[N], so the last z stands for those outside the row.
    unexplained = _sum_outside(np.abs(shared) ** 2, neighbours[:, 0], neighbours[:, -1])
    end = np.column_stack([end_parts[neighbours].reshape(rows, -1), np.sqrt(unexplained)])

    y = transfer[neighbours, None] * x - end_gain[neighbours, None] * end[:, None]
    # The start adds no scatter. It adds G (y[0] - alpha**N y[0]) to the mean of Y.
    offset = end_gain[neighbours] * start * forgotten / math.sqrt(length)
    return Transforms(x, y, offset)


def _sum_outside(values: Array, first: Array, last: Array) -> Array:
    """The sums of all values before ``first`` and after ``last``.

    Taking the others from the total would cancel as alpha nears 1, when one value is nearly all.
    """
    before = np.concatenate([[0], np.cumsum(values)])
    onward = np.concatenate([np.cumsum(values[::-1])[::-1], [0]])
    return before[first] + onward[last + 1]
