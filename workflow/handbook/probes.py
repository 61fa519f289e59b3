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

#: The memo's four filters.
FILTERS = [Filter(alpha) for alpha in memo.ALPHAS]
#: Seventeen frequencies from 0 to Nyquist, in cycles and in radians per sample.
FREQUENCIES = np.arange(17) / 32
OMEGA = 2 * np.pi * FREQUENCIES


def noise(config: Config, members: int, length: int) -> Array:
    """Records of uniform white noise that no table or figure uses."""
    first_member = memo.FIRST_MEMBER["claim"]
    return white_noise(members, length, config["seed"], first_member)


def unit_impulse(length: int) -> Array:
    """A one, followed by zeros."""
    return np.where(np.arange(length) == 0, 1.0, 0.0)


def loop(keep: float, take: float, x: Any, initial: complex = 0.0) -> Array:
    """``y = keep * y + take * x`` as a plain loop.

    It shares no code with ``Filter``, and also runs what that refuses.
    """
    y = initial
    outputs = []
    for sample in np.asarray(x).tolist():
        y = keep * y + take * sample
        outputs.append(y)
    return np.array(outputs)


def rc_circuit(rc: float, x: Array) -> Array:
    """``rc y' = x - y`` integrated numerically from y = 0.

    Each sample is held for one unit of time, and y is read at the end of it.
    """

    def slope(y: Array, time: float, held: float) -> Array:
        return (held - y) / rc

    y = 0.0
    outputs = []
    for sample in x:
        path = odeint(slope, y, [0, 1], (sample,), rtol=1e-13, atol=1e-14)
        y = path[-1, 0]
        outputs.append(y)
    return np.array(outputs)


def _samples_to_forget(lowpass: Filter) -> int:
    """At least 40 e-folding times, which leave less than a rounding error."""
    return int(40 / (1 - abs(lowpass.alpha)))


def impulse(lowpass: Filter) -> Array:
    """The output for a unit impulse, until nothing is left of it."""
    return lowpass.apply(unit_impulse(_samples_to_forget(lowpass)), initial=0.0)


def response(lowpass: Filter, frequency: Any = FREQUENCIES, *, high: bool = False) -> Array:
    """Output over input for a complex sinusoid, once the start has died away.

    With ``high``, the output is that of the high-pass form, equation (13).
    """
    # The input ends at time 0, on the value 1, so the last output is the ratio.
    times = lowpass.dt * np.arange(-_samples_to_forget(lowpass), 1)
    angle = 2 * np.pi * np.multiply.outer(frequency, times)
    run = lowpass.high_pass if high else lowpass.apply
    outputs = run([np.cos(angle), np.sin(angle)], initial=0.0)
    real, imaginary = outputs[..., -1]
    return real + 1j * imaginary


def forward_and_back(lowpass: Filter, frequency: Any = FREQUENCIES) -> Array:
    """As ``response``, in the middle of a record that is filtered both ways."""
    middle = _samples_to_forget(lowpass)
    k = np.arange(-middle, middle + 1)
    angle = 2 * np.pi * lowpass.dt * np.multiply.outer(frequency, k)
    forward = lowpass.apply([np.cos(angle), np.sin(angle)], initial=0.0)
    backward = lowpass.apply(forward[..., ::-1], initial=0.0)
    real, imaginary = backward[..., middle]
    return real + 1j * imaginary


def cutoff(power: Callable[[float], Any], nyquist: float = 0.5) -> float:
    """Where a falling power response crosses 1/2; nan if it never does."""

    def excess(frequency: float) -> float:
        # A power that is not finite raises an error, and is never taken for "no cutoff".
        return float(np.asarray_chkfinite(power(frequency))) - 0.5

    if excess(nyquist) > 0:
        return math.nan
    return float(brentq(excess, 0, nyquist, xtol=1e-15, rtol=1e-13))


def half_power(lowpass: Filter) -> float:
    """The frequency at which a filtered sinusoid keeps half of its power."""

    def power(frequency: float) -> Array:
        return abs(response(lowpass, frequency)) ** 2

    return cutoff(power, nyquist=0.5 / lowpass.dt)


def high_pass_half_power(lowpass: Filter) -> float:
    """As ``half_power``, for the high-pass form."""

    def power_removed(frequency: float) -> Array:
        return 1 - abs(response(lowpass, frequency, high=True)) ** 2

    return cutoff(power_removed, nyquist=0.5 / lowpass.dt)


def half_power_both_ways(lowpass: Filter) -> float:
    """As ``half_power``, for a record that is filtered forward and backward."""

    def power(frequency: float) -> Array:
        return abs(forward_and_back(lowpass, frequency)) ** 2

    return cutoff(power, nyquist=0.5 / lowpass.dt)


def e_folding(lowpass: Filter) -> float:
    """The e-folding time, from how far a filtered impulse falls in four steps."""
    y = lowpass.apply([1, 0, 0, 0, 0], initial=0.0)
    return 4 * lowpass.dt / math.log(y[0] / y[4])


def half_life(lowpass: Filter) -> float:
    """The time in which a filtered impulse falls to one half."""
    length = 2 + int(1 / lowpass.weight)  # more than an e-folding time
    y = lowpass.apply(unit_impulse(length), initial=0.0)
    # The logarithm of the fall is a straight line, so interpolating is exact.
    fall = np.log(y[0] / y)
    samples = float(np.interp(math.log(2), fall, np.arange(length)))
    return lowpass.dt * samples


def delay(lowpass: Filter) -> float:
    """The time by which the output trails a ramp."""
    # The ramp has slope 1 and ends on 0, so the last output is minus the delay.
    ramp = lowpass.dt * np.arange(-_samples_to_forget(lowpass), 1)
    return -float(lowpass.apply(ramp)[-1])


def effective_size(lowpass: Filter, length: int) -> float:
    """How many independent values ``length`` outputs of white noise are worth.

    That is the variance of one settled output over the variance of their mean.
    """
    # For white noise, a variance is the sum of the squared weights of the inputs.
    in_one_output = impulse(lowpass)
    averaged = np.arange(length + len(in_one_output)) < length
    in_the_mean = lowpass.apply(averaged, initial=0.0) / length
    return float(np.sum(in_one_output**2) / np.sum(in_the_mean**2))


def record_power(lowpass: Filter, length: int, frequency: Any, start: float = 0.0) -> Array:
    """Mean output spectrum over mean input spectrum, for white noise.

    ``start`` is the starting value, in standard deviations of the noise.
    """
    # The output is linear in the samples and the start, so their powers add.
    cycles = np.multiply.outer(frequency, np.arange(length))
    phasors = np.exp(-2j * np.pi * lowpass.dt * cycles)
    # Each sample gives a filtered impulse, cut off at the end of the record.
    filtered_impulse = lowpass.apply(unit_impulse(length), initial=0.0)
    from_each_sample = np.cumsum(filtered_impulse * phasors, axis=-1)
    fading_start = lowpass.apply(np.zeros(length), initial=start)
    from_start = np.sum(fading_start * phasors, axis=-1)
    power_of_samples = np.mean(np.abs(from_each_sample) ** 2, axis=-1)
    return power_of_samples + np.abs(from_start) ** 2 / length


def windowed_limits(
    alpha: float, initial: float, noise: float, window: Array
) -> tuple[Array, Array]:
    """What H1 and the ratio of means tend to, for white input and many records.

    ``noise`` is the standard deviation of white noise added to the output.
    """
    # White noise is a sum of independent impulses, one at each sample, so its mean spectra are the
    # sums of theirs.
    lowpass = Filter(alpha)
    impulses = np.eye(len(window))
    filtered = lowpass.apply(impulses, initial=0.0)
    inputs, outputs = np.fft.rfft(window * np.array([impulses, filtered]))
    input_power, output_power = np.sum(np.abs([inputs, outputs]) ** 2, axis=1)
    cross_spectrum = np.sum(outputs * inputs.conj(), axis=0)

    # The start and the added noise are unrelated to the input, so they add only output power.
    fading_start = lowpass.apply(np.zeros(len(window)), initial=initial)
    start_power = np.abs(np.fft.rfft(window * fading_start)) ** 2
    added_power = (start_power + noise**2 * input_power) / VARIANCE

    h1 = cross_spectrum / input_power
    ratio_of_means = (output_power + added_power) / input_power
    return h1, ratio_of_means
