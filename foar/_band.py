"""How far the ratio of means may lie from its limit by chance. Nothing here filters data.

X and Y are sums of many samples, so they are taken as jointly Gaussian, with their exact
covariance. docs/methods.md has the derivation, under "The bands". This is the one private module
that the handbook imports.
"""

from statistics import NormalDist
from typing import Any

import numpy as np

from foar._filter import NOISE_VARIANCE, Filter
from foar._saddlepoint import QuadraticForm, score_of_zero
from foar._transforms import Array, Transforms, transforms
from foar._windows import Window

#: Each member's ratio is allowed this relative scatter, for the rounding error of arithmetic. That
#: matters only where there is no other scatter, as for alpha = 0, whose ratio is exactly 1.
_ROUNDING = 1e-10


def largest_allowed_score(risk: float, count: int) -> float:
    """The size that any of ``count`` standard scores exceeds with a chance of at most ``risk``."""
    # Each tail of each score gets an equal share. That is a bound however the scores are related.
    return -NormalDist().inv_cdf(risk / 2 / count)


class RatioOfMeans:
    """The distribution of mean output power over mean input power, for records of white noise.

    ``initial`` is y[0], and ``variance`` is the input's. ``bins`` chooses DFT frequencies by their
    index; the default is all, from zero to Nyquist. Every result has a value for each of them,
    as does ``limit``, which is what the ratio tends to as members are added.
    """

    def __init__(
        self,
        alpha: float,
        length: int,
        initial: float = 0.0,
        bins: Any = None,
        *,
        variance: float = NOISE_VARIANCE,
        window: Window = None,
    ) -> None:
        self.bins = np.arange(length // 2 + 1) if bins is None else np.asarray(bins).astype(int)
        start = initial / variance**0.5
        found = transforms(Filter(alpha), length, start=start, window=window, bins=self.bins)
        self.limit = found.mean_output_power
        self._x, self._y, self._offset = _in_fewest_terms(found)

    def _quadratic_form(self, ratio: Array) -> QuadraticForm:
        """One member's ``|Y|² - ratio |X|²``, with z rotated so that its terms are independent."""
        matrix = _matrix_of_square(self._y) - ratio[:, None, None] * _matrix_of_square(self._x)
        eigenvalues, eigenvectors = np.linalg.eigh(matrix)
        linear = (self._y * self._offset[:, None].conj()).real
        rotated_linear = np.sum(eigenvectors * linear[:, :, None], axis=1)
        # Rounding error is one more term, which is linear only.
        return QuadraticForm(
            eigenvalues=np.column_stack([eigenvalues, np.zeros(len(ratio))]),
            linear_squared=np.column_stack([rotated_linear, _ROUNDING * self.limit / 2]) ** 2,
            constant=np.abs(self._offset) ** 2,
        )

    def spread(self, members: float) -> Array:
        """The standard deviation of the ratio of means, for a large ensemble."""
        # To first order, the ratio's error is the members' mean of |Y|² - limit |X|².
        form = self._quadratic_form(self.limit)
        variance = np.sum(2 * form.eigenvalues**2 + 4 * form.linear_squared, axis=-1)  # K''(0)
        return np.sqrt(variance / members)

    def score(self, ratio: Array, members: float) -> Array:
        """The standard score of a ratio of means: the standard normal value at the same quantile.

        The ratio is below r exactly when the members' sum of ``|Y|² - r |X|²`` is negative.
        """
        return score_of_zero(self._quadratic_form(ratio), members, scale=self.limit)

    def band(self, members: int, outside: float = 0.05) -> tuple[Array, Array]:
        """The interval that holds the ratio of means in all but this share of ensembles."""
        edge = largest_allowed_score(outside, 1)
        return self._ratio_with_score(-edge, members), self._ratio_with_score(edge, members)

    def _ratio_with_score(self, target: float, members: int) -> Array:
        """The inverse of ``score``, by the secant method.

        The unknown is ln(ratio / limit). The score is nearly linear in that, so few steps do.
        """
        max_steps = 50
        tolerance = 1e-7  # on the score
        resolution = 1e-14  # of the ratio: a very narrow band runs out of digits before that

        def error_at(log_ratio: Array) -> Array:
            return self.score(self.limit * np.exp(log_ratio), members) - target

        # Start from where a normal law would put the answer, and from half way to there.
        relative_spread = self.spread(members) / self.limit
        guess = target * relative_spread
        previous_guess = 0.5 * target * relative_spread
        previous_error = error_at(previous_guess)
        for _ in range(max_steps):
            error = error_at(guess)
            converged = (np.abs(error) < tolerance) | (np.abs(guess - previous_guess) < resolution)
            if converged.all():
                return self.limit * np.exp(guess)
            # A frequency that has converged stays put, and must not divide by zero.
            error_change = np.where(converged, 1, error - previous_error)
            step = np.where(converged, 0, error * (guess - previous_guess) / error_change)
            previous_guess = guess
            previous_error = error
            guess = guess - step
        raise ArithmeticError(f"no band was found for {members} members")


def _in_fewest_terms(given: Transforms) -> Transforms:
    """The same law in at most four values z, since X and Y have four real parts between them."""
    parts = np.stack([given.x.real, given.x.imag, given.y.real, given.y.imag], axis=-1)
    if given.x.shape[-1] <= parts.shape[-1]:
        return given
    # Rotating independent standard normal values leaves them so. A QR decomposition rotates them
    # so that only the first four count.
    rotated = np.asarray(np.linalg.qr(parts, mode="r"))
    x_real, x_imag, y_real, y_imag = np.moveaxis(rotated, -1, 0)
    return Transforms(x_real + 1j * x_imag, y_real + 1j * y_imag, given.offset)


def _matrix_of_square(coefficients: Array) -> Array:
    """At each frequency, the real matrix A for which ``|coefficients . z|² = z' A z``."""
    return (coefficients[:, :, None] * coefficients[:, None, :].conj()).real
