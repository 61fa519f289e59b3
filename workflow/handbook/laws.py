"""How far a measured power response should lie from the formula. Nothing here filters data.

By equation (17), ``Y = H X + G (y[0] - y[N])`` at a DFT frequency, where X and Y are the transforms
of a record's input and output. The library writes both in terms of three independent standard
normal values z, and has the law, or probability distribution, of the ratio of means. This module
adds the laws of the memo's two readings.
docs/methods.md has the derivations, under the headings that are quoted below.
"""

import math
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import NDArray

from foar._band import RatioOfMeans

Array = NDArray[Any]
VARIANCE = 1 / 3  # of noise that is uniform on [-1, 1)
LANDAU_MEDIAN = 1.35578
LEVY_MEDIAN = NormalDist().inv_cdf(0.75) ** -2  # a Lévy value is 1/z², for a standard normal z


def stable_values() -> tuple[Array, Array]:
    """Equally likely values of the standard Landau and Lévy laws, for taking means over them."""
    # Points (u, v) that cover the unit square evenly: a lattice of two Fibonacci numbers.
    count, stride = 4181, 2584
    u = (np.arange(count) + 0.5) / count
    v = (np.arange(count) * stride % count + 0.5) / count
    # Chambers, Mallows and Stuck's map takes two uniform values to a Landau value.
    angle = np.pi * u
    landau = -angle / np.tan(angle) - np.log(-np.log(v) * np.sin(angle) / angle)
    normal_sizes = np.array([NormalDist().inv_cdf((1 + p) / 2) for p in u])  # quantiles of |z|
    return landau, normal_sizes**-2


def _gauss_legendre(count: int, low: float, high: float) -> tuple[Array, Array]:
    """The points and weights of Gauss–Legendre quadrature from ``low`` to ``high``."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return low + (points + 1) * (high - low) / 2, weights * (high - low) / 2


class Laws(RatioOfMeans):
    """The distributions of the three estimators, for records of ``length`` samples, unwindowed.

    ``initial`` is y[0]. ``bins`` chooses DFT frequencies by their index; the default is all, from
    zero to Nyquist. Every attribute and result has a value for each of them:

    - ``real``: whether X is real, as it is at zero and Nyquist. The others are "inner".
    - ``limit``: what the ratio of means tends to. The library has that estimator's law.
    - ``tail``: b of equation (20), which sets how fast the mean of power ratios drifts.
    """

    def __init__(self, alpha: float, length: int, initial: float = 0.0, bins: Any = None) -> None:
        super().__init__(alpha, length, initial, bins, variance=VARIANCE)
        self.real = 2 * self.bins % length == 0

        # "Power ratios": X is made of z1 and z2 alone, and Y = _y . z + _offset also has a part in
        # z3. So Y/X is a bounded part, of mean square Q, plus a part of size √b z3/|X|. The bounded
        # part has the same mean square as the part of Y that it comes from.
        powers = np.abs(self._y) ** 2
        self._bounded = powers[:, 0] + powers[:, 1]  # Q
        self.tail = powers[:, 2]  # b

    # Power ratios, for y[0] = 0 and a large ensemble

    def mean_of_ratios(self, members: float, landau: Any, levy: Any) -> Array:
        """The estimator at a quantile, given that of the standard Landau and Lévy laws.

        It is Q plus b times the members' mean of z3²/|X|², whose tail is too heavy to have an
        expected value. That tail falls as 1/t at the inner frequencies, so the mean follows
        Landau's law. Where X is real it falls as 1/√t, and the mean follows Lévy's.
        """
        # The constant is the mean of chi² ln chi², for one degree of freedom, plus 2 gamma - 1.
        where_inner = landau + math.log(members) - (1 - math.log(2) + np.euler_gamma)
        where_real = 2 / math.pi * members * levy - 1
        return self._bounded + self.tail * np.where(self.real, where_real, where_inner)

    def median_of_ratios(self, members: float) -> Array:
        """The median, over ensembles, of the mean of power ratios."""
        return self.mean_of_ratios(members, LANDAU_MEDIAN, LEVY_MEDIAN)

    def levy_chance(self, values: Array, members: float) -> Array:
        """The chance that the mean of power ratios is below each value, at zero or Nyquist."""
        # Solve ``mean_of_ratios`` for the Lévy value, whose distribution is erfc(1/√(2 levy)).
        levy = ((values - self._bounded) / self.tail + 1) * math.pi / (2 * members)
        positive_levy = np.maximum(
            levy, 1e-100
        )  # the law has no negative values: their chance is 0
        return np.vectorize(math.erfc)(1 / np.sqrt(2 * positive_levy))

    # Amplitude ratios

    def amplitude_limit(self) -> Array:
        """What the squared mean of |Y/X| tends to; nan at zero and Nyquist, where it has no limit.

        Write z as a radius r, a latitude θ and a longitude. Then |X| = r cos θ/√2, and the volume
        element r² cos θ cancels the division by it. That leaves a smooth integral:

            mean of |Y/X| = 1/√π ∫ r exp(-r²/2) dr ∫ dθ (the mean of |Y| over longitude)
        """
        latitudes, longitudes, radii = 24, 12, 16  # the points of the quadrature
        largest_radius = 6  # the weight beyond it is exp(-18)

        latitude, latitude_weights = _gauss_legendre(latitudes, -math.pi / 2, math.pi / 2)
        longitude = np.arange(longitudes)[:, None] * 2 * math.pi / longitudes
        unit_vectors = np.broadcast_arrays(
            np.cos(latitude) * np.cos(longitude),
            np.cos(latitude) * np.sin(longitude),
            np.sin(latitude),
        )
        # Y without its offset at r = 1, by frequency (f), longitude (o) and latitude (l).
        unit_output = np.einsum("fz,zol->fol", self._y, unit_vectors)

        def over_sphere(radius: float) -> Array:
            output = radius * unit_output + self._offset[:, None, None]
            return np.abs(output).mean(axis=1) @ latitude_weights

        if self._offset.any():
            shells = zip(*_gauss_legendre(radii, 0, largest_radius), strict=True)
            integral = sum(
                weight * r * math.exp(-(r**2) / 2) * over_sphere(r) for r, weight in shells
            )
        else:
            # |Y| is in proportion to r, and the integral of r² exp(-r²/2) is √(π/2).
            integral = math.sqrt(math.pi / 2) * over_sphere(1)
        return np.where(self.real, np.nan, integral**2 / math.pi)

    def amplitude_at_real(self, members: float, landau: Any = LANDAU_MEDIAN) -> Array:
        """The squared mean of |Y/X| at zero and Nyquist, at a quantile of the standard Landau law.

        It holds for y[0] = 0 and a large ensemble, and is nan at the inner frequencies. Where X is
        real, Y/X follows Cauchy's law. Its size has the tail κ/t, so its mean follows Landau's.
        """
        centre = np.sqrt(self._bounded)
        scale = np.sqrt(self.tail)
        kappa = 2 / math.pi * scale
        growth = np.log(members * kappa / np.hypot(centre, scale)) + 1 - np.euler_gamma
        mean = 2 / math.pi * centre * np.arctan2(centre, scale) + kappa * (growth + landau)
        return np.where(self.real, mean**2, np.nan)
