"""The chance that a sum of quadratic forms in Gaussian values is negative."""

from typing import NamedTuple

import numpy as np

from foar._transforms import Array


class QuadraticForm(NamedTuple):
    """``constant + sum(λ u² + 2 c u)``, over a few independent standard normal values u.

    Its cumulant generating function is

        K(t) = constant t + sum(2 c² t² / (1 - 2 t λ) - ln(1 - 2 t λ) / 2)
    """

    eigenvalues: Array  # λ, by frequency and term
    linear_squared: Array  # c², likewise
    constant: Array  # by frequency


def score_of_zero(form: QuadraticForm, count: float, *, scale: Array) -> Array:
    """The standard normal value at the quantile where a sum of ``count`` such forms is zero.

    The saddlepoint approximation stays good far into the tails. ``scale`` is the size of a typical
    eigenvalue.
    """
    saddle = _saddlepoint(form, scale)
    # Barndorff-Nielsen's r* = w + ln(u/w)/w. Here w is the signed root of the deviance, and u
    # is the saddlepoint in standard units.
    deviance = np.maximum(-2 * count * saddle.cumulant, 0)
    w = np.sign(saddle.position) * np.sqrt(deviance)
    with np.errstate(all="ignore"):
        u = saddle.position * np.sqrt(count * saddle.curvature)
        correction = np.log(u / w) / w
    off_centre = np.abs(w) > 1e-3  # the correction is 0/0 at the centre, and is left out there
    return np.where(off_centre, w + correction, w)


class _Saddlepoint(NamedTuple):
    """Where a cumulant generating function K has its minimum, at each frequency."""

    position: Array  # t, at which K'(t) = 0
    cumulant: Array  # K(t)
    curvature: Array  # K''(t)


def _saddlepoint(form: QuadraticForm, scale: Array) -> _Saddlepoint:
    """Solve K'(t) = 0 by Newton's method, kept inside a shrinking bracket."""
    max_steps = 200  # enough for bisection alone
    tolerance = 1e-18  # on K'²/K'', which is twice what K still lies above its minimum
    eigenvalues, linear_squared, constant = form

    # K exists while every 1 - 2 t λ is positive. Keep these bounds finite if no λ has their sign.
    tiny = 1e-14 * scale
    low = 0.5 / np.minimum(eigenvalues.min(axis=-1), -tiny)
    high = 0.5 / np.maximum(eigenvalues.max(axis=-1), tiny)

    t = np.zeros(len(eigenvalues))
    for _ in range(max_steps):
        stretch = 1 / (1 - 2 * t[:, None] * eigenvalues)
        linear_slopes = 2 * linear_squared * t[:, None] * stretch * (1 + stretch)
        slope = constant + np.sum(eigenvalues * stretch + linear_slopes, axis=-1)
        curvatures = 2 * (eigenvalues * stretch) ** 2 + 4 * linear_squared * stretch**3
        curvature = np.sum(curvatures, axis=-1)
        converged = slope**2 < tolerance * curvature
        if converged.all():
            break
        # K is convex, so the sign of its slope tells on which side the minimum lies.
        low = np.where(slope < 0, t, low)
        high = np.where(slope < 0, high, t)
        newton = t - slope / curvature
        in_bracket = (low < newton) & (newton < high)
        next_t = np.where(in_bracket, newton, (low + high) / 2)
        t = np.where(converged, t, next_t)

    linear_terms = 2 * linear_squared * t[:, None] ** 2 * stretch
    terms = linear_terms - np.log1p(-2 * t[:, None] * eigenvalues) / 2
    return _Saddlepoint(position=t, cumulant=t * constant + terms.sum(axis=-1), curvature=curvature)
