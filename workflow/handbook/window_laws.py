"""What the estimators of the measuring study tend to, exactly. Nothing here filters data.

``window`` holds v[1] to v[N]. docs/methods.md has the derivation.
"""

import numpy as np

from handbook.laws import VARIANCE, Array


def hann(length: int) -> Array:
    return np.hanning(length + 1)[:-1]  # the periodic form, as spectral estimators use it


def _lagged(alpha: float, window: Array) -> Array:
    """The sum over lags d >= 0 of alpha**d times the window's autocorrelation, by frequency."""
    correlation = np.correlate(window, window, "full")[len(window) - 1 :] / (window @ window)
    return np.fft.rfft(correlation * alpha ** np.arange(len(window)))


def ratio_of_means(alpha: float, window: Array, initial: float, noise: float) -> Array:
    """``noise`` is the standard deviation of white noise that is added to the output."""
    settled = (1 - alpha) / (1 + alpha)  # the output's variance over the input's, equation (11)
    fading = np.fft.rfft(window * alpha ** np.arange(1, len(window) + 1))
    start = (initial**2 / VARIANCE - settled) * np.abs(fading) ** 2 / (window @ window)
    return settled * (2 * _lagged(alpha, window).real - 1) + start + noise**2 / VARIANCE


def cross_spectral(alpha: float, window: Array) -> Array:
    """H1 on the power scale. Neither the start nor noise on the output changes it."""
    return np.abs((1 - alpha) * _lagged(alpha, window)) ** 2
