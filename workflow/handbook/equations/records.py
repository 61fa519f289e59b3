"""Checks of the formulas in the chapters on records."""

import math
from collections.abc import Iterator

import numpy as np

from foar import Filter
from handbook import probes
from handbook.equations.check import FILTERS, SIGNAL, START, Case, check, series


@check("start-left", "discard", against="one record filtered from two starts")
def two_starts() -> Iterator[Case]:
    k = np.arange(1, 7)
    high_start, low_start = 3.0, 0.5
    for f in FILTERS:
        gap = f.apply(SIGNAL, initial=high_start) - f.apply(SIGNAL, initial=low_start)
        share_left = gap[k - 1] / (high_start - low_start)
        yield {
            "α": f.alpha,
            "ΔT": f.dt,
            "τ_e": probes.e_folding(f),
            "k": k,
            "ε": share_left,
            "start-left": share_left,
        }


@check("unbiased", against="a record filtered with the unbiased start")
def unbiased() -> Iterator[Case]:
    for f in FILTERS:
        x = series(SIGNAL)
        y = series(f.apply(SIGNAL, initial=0.0))
        u = series(f.apply(SIGNAL, initial="unbiased"))
        for k in (1, 2, 9):
            yield {"α": f.alpha, "x": x, "y": y, "u": u, "k": k}


@check("uneven", against="held samples, filtered at a fine and even spacing")
def uneven() -> Iterator[Case]:
    # Hold each sample for a whole number of even ticks, and read the output as each hold ends.
    ticks_held = np.array([2, 1, 5, 3, 8, 1, 4])
    ends = np.cumsum(ticks_held)
    held_signal = np.repeat(SIGNAL[: len(ticks_held)], ticks_held)
    for f in FILTERS:
        y = f.apply(held_signal, initial=START)[ends - 1]
        yield {
            "τ_e": probes.e_folding(f),
            "k": np.arange(2, len(y) + 1),
            "t": series(f.dt * ends),
            "x": series(SIGNAL),
            "y": series(y),
        }


@check("finite-record", against="the transforms of a filtered record")
def end_term() -> Iterator[Case]:
    frequency = np.fft.rfftfreq(len(SIGNAL))
    for f in FILTERS:
        y = f.apply(SIGNAL, initial=START)
        yield {
            "α": f.alpha,
            "N": len(y),
            "ω": math.tau * frequency,
            "H": probes.response(f, frequency / f.dt),
            "X": np.fft.rfft(SIGNAL),
            "Y": np.fft.rfft(y),
            "y": series([START, *y], first=0),
        }


@check("finite-record-power", "finite-record-terms", against="the spectra of filtered impulses")
def record_power() -> Iterator[Case]:
    length = 12
    sigma = 0.7
    for f in FILTERS:
        frequency = np.fft.rfftfreq(length, f.dt)
        response = probes.response(f, frequency)
        yield {
            "α": f.alpha,
            "N": length,
            "y_0": START,
            "σ": sigma,
            "ω": math.tau * frequency * f.dt,
            "H": response,
            "P": np.abs(response) ** 2,
            "P_N": probes.record_power(f, length, frequency, start=START / sigma),
        }


@check(
    "low-bias",
    "high-bias",
    "start-bias",
    against="the spectra of filtered impulses, for a slow filter and a long record",
)
def long_record() -> Iterator[Case]:
    f = Filter(0.995)
    length = 4000
    sigma = 0.7
    frequency = np.array([0, 0.25, 0.5])  # zero, and two that lie far above the cutoff
    power = np.abs(probes.response(f, frequency)) ** 2
    from_zero = probes.record_power(f, length, frequency, start=0)
    from_start = probes.record_power(f, length, frequency, start=START / sigma)
    yield {
        "τ_e": probes.e_folding(f),
        "N": length,
        "y_0": START,
        "σ": sigma,
        "low-bias": 1 - from_zero[0] / power[0],
        "high-bias": from_zero[1:] / power[1:] - 1,
        "start-bias": (from_start - from_zero) / power,
        "tolerance": 0.02,  # terms of order 1/τ are left out
    }


@check("mean-left-in", against="the sums of filtered impulses, and of a filtered constant")
def mean_left_in() -> Iterator[Case]:
    length = 12
    mean = 0.4
    sigma = 0.7
    for f in FILTERS:
        # A transform at zero frequency is a sum, to which the noise and the mean each add power.
        sums_of_impulses = f.apply(np.eye(length), initial=0.0).sum(axis=1)
        sum_of_constant = f.apply(np.full(length, mean), initial=mean).sum()
        noise_in = length * sigma**2
        noise_out = np.sum(sums_of_impulses**2) * sigma**2
        bias_without = noise_out / noise_in - 1
        bias_with = (noise_out + sum_of_constant**2) / (noise_in + (length * mean) ** 2) - 1
        yield {"N": length, "μ": mean, "σ": sigma, "mean-left-in": bias_without / bias_with}


@check("noise-gain", against="an impulse put through the inverse filter")
def noise_gain() -> Iterator[Case]:
    for f in FILTERS:
        # White noise is scaled by the root of the sum of the squares of the impulse response.
        impulse_response = f.invert([0, 1, 0, 0], initial=0.0)
        yield {"α": f.alpha, "noise-gain": np.linalg.norm(impulse_response)}
