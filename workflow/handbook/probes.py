"""Measurements made by filtering signals. None uses a formula for the response."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import odeint
from scipy.optimize import brentq

from foar import Filter, white_noise
from handbook import memo
from handbook.laws import VARIANCE, Array
from machinery import Config

FILTERS = [Filter(alpha) for alpha in memo.ALPHAS]
FREQUENCIES = np.arange(17) / 32
OMEGA = 2 * np.pi * FREQUENCIES


def gap(a: Any, b: Any) -> float:
    """The largest absolute difference. A NaN counts as infinite, or ``max`` might skip it."""
    largest = float(np.max(np.abs(np.asarray(a) - np.asarray(b))))
    return math.inf if math.isnan(largest) else largest


def noise(config: Config, members: int, length: int) -> Array:
    """Noise that no table or figure uses."""
    return white_noise(members, length, config["seed"], memo.FIRST_MEMBER["claim"])


def loop(keep: float, take: float, x: Any, y: complex = 0.0) -> Array:
    """``y = keep * y + take * x`` as a plain loop, which also runs what ``Filter`` refuses."""
    return np.array([y := keep * y + take * value for value in np.asarray(x).tolist()])


def impulse(f: Filter) -> Array:
    """The output for a unit impulse, until nothing is left of it."""
    return f.apply(np.arange(int(40 / (1 - abs(f.alpha)))) == 0, initial=0.0)


def response(f: Filter, frequency: Any = FREQUENCIES, high: bool = False) -> Array:
    """Output over input for a complex sinusoid, once the start has died away."""
    times = f.dt * np.arange(-int(40 / (1 - abs(f.alpha))), 1)  # the input ends on the value 1
    angle = 2 * np.pi * np.multiply.outer(frequency, times)
    run = f.high_pass if high else f.apply
    real, imaginary = run([np.cos(angle), np.sin(angle)], initial=0.0)[..., -1]
    return real + 1j * imaginary


def cutoff(power: Callable[[float], Any], nyquist: float = 0.5) -> float:
    """Where a falling power response crosses 1/2; nan if it never does."""
    if power(nyquist) > 0.5:
        return math.nan
    return float(brentq(lambda f: power(f) - 0.5, 0, nyquist, xtol=1e-15, rtol=1e-13))


def half_power(f: Filter) -> float:
    return cutoff(lambda frequency: abs(response(f, frequency)) ** 2, 0.5 / f.dt)


def high_pass_half_power(f: Filter) -> float:
    return cutoff(lambda frequency: 1 - abs(response(f, frequency, high=True)) ** 2, 0.5 / f.dt)


def e_folding(f: Filter) -> float:
    """From the slope of the logarithm of a filtered impulse."""
    y = f.apply([1, 0, 0, 0, 0], initial=0.0)
    return 4 * f.dt / math.log(y[0] / y[4])


def half_life(f: Filter) -> float:
    """Where a filtered impulse has halved. Its logarithm is straight, so interpolating is exact."""
    y = f.apply(np.arange(2 + int(1 / f.weight)) == 0, initial=0.0)
    return f.dt * float(np.interp(math.log(2), np.log(y[0] / y), np.arange(len(y))))


def delay(f: Filter) -> float:
    """How far the output trails a ramp."""
    ramp = f.dt * np.arange(-int(40 / (1 - abs(f.alpha))), 1)
    return -float(f.apply(ramp)[-1])


def record_power(f: Filter, length: int, frequency: Any, start: float = 0.0) -> Array:
    """Mean output spectrum over mean input spectrum, for white noise and ``y[0] = start * sigma``.

    The output is linear in the samples and the start, so their powers add. Each sample's share is
    a filtered impulse, cut off at the record's end.
    """
    turn = np.exp(-2j * np.pi * f.dt * np.multiply.outer(frequency, np.arange(length)))
    shares = np.cumsum(f.apply(np.arange(length) == 0, 0.0) * turn, axis=-1)
    offset = np.sum(f.apply(np.zeros(length), start) * turn, axis=-1)
    return np.mean(np.abs(shares) ** 2, axis=-1) + np.abs(offset) ** 2 / length


def forward_and_back(f: Filter, frequency: Any = FREQUENCIES) -> Array:
    """As ``response``, in the middle of a record that is filtered in both directions."""
    half = int(40 / (1 - abs(f.alpha)))
    angle = 2 * np.pi * f.dt * np.multiply.outer(frequency, np.arange(-half, half + 1))
    forward = f.apply([np.cos(angle), np.sin(angle)], initial=0.0)
    real, imaginary = f.apply(forward[..., ::-1], initial=0.0)[..., half]
    return real + 1j * imaginary


def half_power_both_ways(f: Filter) -> float:
    return cutoff(lambda frequency: abs(forward_and_back(f, frequency)) ** 2, 0.5 / f.dt)


def effective_size(f: Filter, length: int) -> float:
    """The variance of one settled output of white noise, over that of the mean of ``length``."""
    y = impulse(f)
    weights = f.apply(np.arange(length + len(y)) < length, 0.0) / length  # of samples in the mean
    return float(np.sum(y * y) / np.sum(weights * weights))


def analogue(rc: float, x: Array) -> Array:
    """``rc y' = x - y`` integrated numerically, each sample held for one time unit."""
    y = [0.0]
    for held in x:
        path = odeint(lambda y, _, x: (x - y) / rc, y[-1], [0, 1], (held,), rtol=1e-13, atol=1e-14)
        y.append(path[-1, 0])
    return np.array(y[1:])


def windowed_limits(
    alpha: float, initial: float, noise: float, window: Array
) -> tuple[Array, Array]:
    """The limits of H1 and the ratio of means by no formula, but from the filtered start and a
    filtered impulse at each sample."""
    f, impulses = Filter(alpha), np.eye(len(window))
    inputs, outputs = np.fft.rfft(window * np.array([impulses, f.apply(impulses, 0.0)]))
    power, response = np.sum(np.abs([inputs, outputs]) ** 2, axis=1)
    start = np.abs(np.fft.rfft(window * f.apply(0 * window, initial))) ** 2
    cross = np.sum(outputs * inputs.conj(), axis=0)
    return cross / power, (response + (start + noise**2 * power) / VARIANCE) / power
