"""What ``compare`` assumes of its input, and whether the records plainly fall short of that.

Each function takes records whose mean square is 1, and returns its objection, or "" for none.
"""

import math

import numpy as np

from foar._arguments import Floats
from foar._band import largest_allowed_score
from foar._windows import Window

#: The chance that one of the four checks objects to white noise.
_RISK = 1e-6
#: The variance is compared between so many equal parts of the records.
_PARTS = 4

# The range in which the band and the risk hold. bench/compare_coverage.py measures it.
_LEAST_MEMBERS = 4
_LEAST_LENGTH = 64
_VALUES_PER_KURTOSIS = 40  # a sum needs so many terms for each unit of their excess kurtosis


def not_white(x: Floats) -> str:
    """Why the records are not white noise of mean zero, without which the theory does not apply."""
    # A correlation also scatters the mean, so it is looked for first, and about that mean.
    return _correlated(x - x.mean()) or _off_zero(x) or _unsteady(x) or _uneven_spectrum(x)


def too_little(x: Floats, alpha: float, window: Window) -> str:
    """Why the sums over these records may be too far from Gaussian for the band to hold."""
    members, length = x.shape
    if members < _LEAST_MEMBERS or length < _LEAST_LENGTH:
        return f"they need at least {_LEAST_MEMBERS} records of {_LEAST_LENGTH} samples"

    # Gaussian noise has an excess kurtosis of 0, and a standard error of √(24/n) in its estimate.
    kurtosis = np.mean(x**4) - 3
    if kurtosis < 5 * np.sqrt(24 / x.size):
        return ""
    heavy_tails = f"for noise with tails as heavy as these (excess kurtosis {kurtosis:.2g})"
    least_length = math.ceil(_VALUES_PER_KURTOSIS * kurtosis)
    if length < least_length:
        return f"{heavy_tails}, they need records of about {least_length:,} samples"
    # Without a window the last output matters too. A light filter leaves it most of the kurtosis.
    end_kurtosis = kurtosis * (1 - alpha**2) / (1 + alpha**2)
    least_members = math.ceil(_VALUES_PER_KURTOSIS * end_kurtosis)
    if not window and members < least_members:
        return f"{heavy_tails}, they need about {least_members:,} records, or window='hann'"
    return ""


def _off_zero(x: Floats) -> str:
    mean = x.mean()
    if abs(mean) * np.sqrt(x.size) <= largest_allowed_score(_RISK, 1):
        return ""
    return (
        f"the mean of x is not zero, but {mean:.2g} times its root mean square; subtract any "
        "known offset from x, y and initial, as floats"
    )


def _correlated(x: Floats) -> str:
    lags = x.shape[1] // 4
    if not lags:
        return ""
    products = _lagged_products(x, lags)
    # The products' own squares give their standard error, whatever the noise's distribution.
    # The floor is above the transforms' rounding error, for records that are nearly all zeros.
    variances = np.maximum(_lagged_products(x**2, lags), 1e-9 * x.size)
    scores = np.abs(products) / np.sqrt(variances)
    if scores.max() <= largest_allowed_score(_RISK, lags):
        return ""
    worst = int(scores.argmax())
    correlation = products[worst] / np.sum(x**2)
    return f"x is not white, for it has a correlation of {correlation:.2g} at lag {worst + 1}"


def _lagged_products(x: Floats, lags: int) -> Floats:
    """The sum of ``x[k] * x[k + d]`` within all records, for d = 1 to ``lags``."""
    padded_length = 2 * x.shape[1]  # so that no pair wraps round a record's end
    power = np.sum(np.abs(np.fft.rfft(x, padded_length)) ** 2, axis=0)
    return np.fft.irfft(power, padded_length)[1 : lags + 1]


def _unsteady(x: Floats) -> str:
    squares = x**2
    spread = max(squares.std(), 1e-6)  # for noise of ±1, whose squares differ by rounding alone
    parts = [part for part in np.array_split(squares, _PARTS, axis=1) if part.size]
    scores = [abs(part.mean() - 1) * np.sqrt(part.size) / spread for part in parts]
    if max(scores) <= largest_allowed_score(_RISK, _PARTS):
        return ""
    variances = [part.mean() for part in parts]
    return (
        f"the variance of x changes along the records, from {min(variances):.2g} to "
        f"{max(variances):.2g} times its average"
    )


def _uneven_spectrum(x: Floats) -> str:
    """Finds what a correlation hides: a faint tone, or records that each had their mean removed."""
    from scipy.special import chdtr, chdtrc  # here, so that importing foar stays quick

    members, length = x.shape
    power = np.mean(np.abs(np.fft.rfft(x)) ** 2, axis=0) / length
    # For white noise this follows a chi-squared law. Each record adds a real and an imaginary
    # part, but at zero and Nyquist only the first.
    is_real = 2 * np.arange(len(power)) % length == 0
    freedom = np.where(is_real, members, 2 * members)
    chances = np.minimum(chdtr(freedom, freedom * power), chdtrc(freedom, freedom * power))
    worst = int(chances.argmin())
    if chances[worst] >= _RISK / 2 / len(power):
        return ""
    if worst == 0 and power[0] < 1:
        return "x lacks power at zero frequency, as it does if each record's own mean was removed"
    return (
        "x is not white, or its records are not independent, for its power at "
        f"{worst / length:.4g} cycles per sample is {power[worst]:.2g} times the average"
    )
