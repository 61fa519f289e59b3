"""How far a measured power response should lie from the formula. Nothing here filters data.

By equation (17), ``Y = H X + D`` at a DFT frequency, with ``D = end_gain * (y[0] - y[N])``.
``X`` and ``y[N]`` are sums of many samples, so they are taken as jointly Gaussian, with their
exact covariance. docs/methods.md has the derivations, under the headings that are named below.
"""

import math
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import NDArray

from foar import Filter

Array = NDArray[Any]
VARIANCE = 1 / 3  # of noise that is uniform on [-1, 1)
LANDAU_MEDIAN = 1.35578
LEVY_MEDIAN = NormalDist().inv_cdf(0.75) ** -2


def stable_values() -> tuple[Array, Array]:
    """Equally likely values of the standard Landau and Lévy laws, for taking means over them."""
    count, stride = 4181, 2584  # Fibonacci numbers, whose lattice covers the unit square evenly
    first = (np.arange(count) + 0.5) / count
    second = (np.arange(count) * stride % count + 0.5) / count
    angle = np.pi * first  # Chambers, Mallows and Stuck's map from two uniform values
    landau = -angle / np.tan(angle) - np.log(-np.log(second) * np.sin(angle) / angle)
    return landau, np.array([NormalDist().inv_cdf((1 + p) / 2) for p in first]) ** -2


def _nodes(count: int, low: float, high: float) -> tuple[Array, Array]:
    """Gauss and Legendre's points and weights for an integral from ``low`` to ``high``."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return low + (points + 1) * (high - low) / 2, weights * (high - low) / 2


class Laws:
    """The distributions of the three estimators at some or all of a record's DFT frequencies."""

    def __init__(self, alpha: float, length: int, initial: float = 0.0, bins: Any = None) -> None:
        k = np.arange(length // 2 + 1) if bins is None else np.asarray(bins)
        self.real = 2 * k % length == 0  # X is real at f = 0 and at Nyquist
        transfer = Filter(alpha).transfer(k / length)  # H, equation (8)
        end_gain = transfer * alpha / (1 - alpha)  # D / (y[0] - y[N]), equation (17)
        forgotten = Filter(alpha).step_response(length)[-1]  # 1 - alpha**N, equation (6)
        # "The finite record": the mean of X y[N] and the variance of y[N], over that of X.
        covariance = np.exp(2j * np.pi * k / length) * transfer.conj() * forgotten / length
        variance = (1 - alpha) / (1 + alpha) * forgotten * (2 - forgotten) / length
        # "The bands": X = _x . z and Y = _y . z + _offset, for three independent standard normal
        # values z. The third makes the part of y[N] that X does not explain, of size ``free``.
        root = np.where(self.real, 1, math.sqrt(2))
        shared = root * covariance
        free = np.sqrt(variance - np.abs(shared) ** 2)
        end = np.stack([shared.real, np.where(self.real, 0, shared.imag), free], axis=-1)
        self._x = np.stack([1 / root, np.where(self.real, 0, 1j / root), 0 * root], axis=-1)
        self._y = transfer[:, None] * self._x - end_gain[:, None] * end
        self._offset = end_gain * initial * forgotten / math.sqrt(length * VARIANCE)
        self.limit = np.sum(np.abs(self._y) ** 2, axis=-1) + np.abs(self._offset) ** 2
        # "Power ratios": Y / X is a bounded part, of mean square B, plus a part of
        # size sqrt(b) / |X|. This b is that of equation (20).
        explained = end_gain * covariance
        rotating = np.where(self.real, 0, np.abs(explained) ** 2)
        self._bounded = np.abs(transfer - explained) ** 2 + rotating  # B
        self.tail = np.abs(end_gain * free) ** 2  # b

    # The ratio of means

    def _form(self, ratio: Array) -> tuple[Array, Array]:
        """Eigenvalues and squared linear terms of the quadratic form ``|Y|² - ratio |X|²``."""

        def outer(v: Array) -> Array:
            return (v[:, :, None] * v[:, None, :].conj()).real

        values, vectors = np.linalg.eigh(outer(self._y) - ratio[:, None, None] * outer(self._x))
        linear = (self._y * self._offset[:, None].conj()).real
        return values, np.sum(vectors * linear[:, :, None], axis=1) ** 2

    def spread(self, members: float) -> Array:
        """The standard deviation of the ratio of means, for a large ensemble."""
        values, linear = self._form(self.limit)
        return np.sqrt(np.sum(2 * values**2 + 4 * linear, axis=-1) / members)

    def score(self, ratio: Array, members: float) -> Array:
        """The standard normal value that is as likely as this ratio of means.

        The ratio is below r exactly when the members' sum of ``|Y|² - r |X|²`` is negative.
        That chance comes from the saddlepoint approximation, which stays good far into the tails.
        """
        values, linear = self._form(ratio)
        constant = np.abs(self._offset) ** 2
        tiny = 1e-14 * self.limit
        low, high = 0.5 / np.minimum(values[:, 0], -tiny), 0.5 / np.maximum(values[:, -1], tiny)
        # K is one term's cumulant generating function. Its slope is zero at the saddlepoint.
        saddle = np.zeros(len(ratio))
        for _ in range(200):  # Newton's method on the slope, kept inside a shrinking bracket
            stretch = 1 / (1 - 2 * saddle[:, None] * values)  # of each variance, by the tilt
            shifts = 2 * linear * saddle[:, None] * stretch * (1 + stretch)
            slope = constant + np.sum(values * stretch + shifts, axis=-1)  # K'
            curve = np.sum(2 * (values * stretch) ** 2 + 4 * linear * stretch**3, axis=-1)  # K''
            if (found := slope**2 < 1e-18 * curve).all():
                break
            low, high = np.where(slope < 0, saddle, low), np.where(slope < 0, high, saddle)
            step = saddle - slope / curve
            step = np.where((low < step) & (step < high), step, (low + high) / 2)
            saddle = np.where(found, saddle, step)
        tilt = saddle[:, None]
        terms = 2 * linear * tilt**2 * stretch - np.log1p(-2 * tilt * values) / 2
        cumulant = saddle * constant + terms.sum(axis=-1)  # K
        # Barndorff-Nielsen's r*: the signed root of the deviance, and its correction.
        signed = np.sign(saddle) * np.sqrt(np.maximum(-2 * members * cumulant, 0))
        with np.errstate(all="ignore"):  # the correction is 0/0 at the centre, where none is needed
            correction = np.log(saddle * np.sqrt(members * curve) / signed) / signed
        return np.where(np.abs(signed) > 1e-3, signed + correction, signed)

    def band(self, members: int) -> tuple[Array, Array]:
        """The interval that holds the ratio of means in 95% of ensembles, at each frequency."""
        edges, unit = [], self.spread(members) / self.limit
        for target in map(NormalDist().inv_cdf, (0.025, 0.975)):
            # The score is nearly linear in the ratio's logarithm, so the secant method is quick.
            before, now = 0.5 * target * unit, target * unit
            missed = self.score(self.limit * np.exp(before), members) - target
            for _ in range(50):
                miss = self.score(self.limit * np.exp(now), members) - target
                if (found := np.abs(miss) < 1e-7).all():
                    break
                change = np.where(
                    found, 0, miss * (now - before) / np.where(found, 1, miss - missed)
                )
                before, now, missed = now, now - change, miss
            else:
                raise ArithmeticError(f"no 95% band was found for {members} members")
            edges.append(self.limit * np.exp(now))
        return edges[0], edges[1]

    # Power ratios, for y[0] = 0 and a large ensemble

    def mean_of_ratios(self, members: float, landau: Any, levy: Any) -> Array:
        """The estimator at a quantile, given that of the standard Landau and Lévy laws."""
        # The constant is the mean of chi² ln chi², for one degree of freedom, plus 2 gamma - 1.
        inner = landau + math.log(members) - (1 - math.log(2) + np.euler_gamma)
        real = 2 / math.pi * members * levy - 1
        return self._bounded + self.tail * np.where(self.real, real, inner)

    def median_of_ratios(self, members: float) -> Array:
        return self.mean_of_ratios(members, LANDAU_MEDIAN, LEVY_MEDIAN)

    def levy_chance(self, values: Array, members: float) -> Array:
        """The chance of a smaller value than each of these, at f = 0 or Nyquist."""
        levy = ((values - self._bounded) / self.tail + 1) * math.pi / (2 * members)
        return np.vectorize(math.erfc)(1 / np.sqrt(2 * np.maximum(levy, 1e-100)))

    # Amplitude ratios

    def amplitude_limit(self) -> Array:
        """Its limit for a large ensemble; nan at f = 0 and Nyquist, where it has none.

        In spherical coordinates for z, the volume element cancels the division by |X|.
        """
        latitude, weights = _nodes(24, -math.pi / 2, math.pi / 2)
        longitude = np.arange(12)[:, None] * 2 * math.pi / 12
        ring = np.cos(latitude)
        direction = np.broadcast_arrays(
            ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)
        )
        output = np.einsum("fz,zol->fol", self._y, direction)

        def around(radius: float) -> Array:
            return np.abs(radius * output + self._offset[:, None, None]).mean(axis=1) @ weights

        if self._offset.any():
            shells = zip(*_nodes(16, 0, 6), strict=True)
            total = sum(w * r * math.exp(-(r**2) / 2) * around(r) for r, w in shells)
        else:
            total = math.sqrt(math.pi / 2) * around(1)
        return np.where(self.real, np.nan, total**2 / math.pi)

    def amplitude_at_real(self, members: float, landau: Any = LANDAU_MEDIAN) -> Array:
        """The estimator at a quantile of the Landau law, for y[0] = 0 and a large ensemble.

        Where X is real, Y / X follows Cauchy's law, whose size has the tail ``reach / t``.
        """
        centre, scale = np.sqrt(self._bounded), np.sqrt(self.tail)
        reach = 2 / math.pi * scale
        growth = np.log(members * reach / np.hypot(centre, scale)) + 1 - np.euler_gamma
        mean = 2 / math.pi * centre * np.arctan2(centre, scale) + reach * (growth + landau)
        return np.where(self.real, mean**2, np.nan)
