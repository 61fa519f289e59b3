"""Checks of the formulas in the chapters on records."""

import math
from collections.abc import Iterator

import numpy as np

from foar import Filter
from handbook import probes
from handbook.equations.check import FILTERS, SIGNAL, Case, check, series


@check("start-left", "discard", against="one record filtered from two starts")
def two_starts() -> Iterator[Case]:
    k = np.arange(1, 7)
    for f in FILTERS:
        left = (f.apply(SIGNAL, 3.0) - f.apply(SIGNAL, 0.5))[k - 1] / 2.5
        yield {"α": f.alpha, "ΔT": f.dt, "τ_e": probes.e_folding(f), "k": k} | {
            "ε": left,
            "start-left": left,
        }


@check("unbiased", against="a record filtered with the unbiased start")
def unbiased() -> Iterator[Case]:
    for f in FILTERS:
        x, y, u = (series(v) for v in (SIGNAL, f.apply(SIGNAL, 0.0), f.apply(SIGNAL, "unbiased")))
        yield from ({"α": f.alpha, "x": x, "y": y, "u": u, "k": k} for k in (1, 2, 9))


@check("uneven", against="held samples, filtered at a fine and even spacing")
def uneven() -> Iterator[Case]:
    ticks = np.array([2, 1, 5, 3, 8, 1, 4])
    for f in FILTERS:
        y = f.apply(np.repeat(SIGNAL[: len(ticks)], ticks), 1.7)[np.cumsum(ticks) - 1]
        yield {"τ_e": probes.e_folding(f), "k": np.arange(2, len(ticks) + 1)} | {
            "t": series(f.dt * np.cumsum(ticks)),
            "x": series(SIGNAL),
            "y": series(y),
        }


@check("finite-record", against="the transforms of a filtered record")
def end_term() -> Iterator[Case]:
    frequency = np.fft.rfftfreq(len(SIGNAL))
    for f in FILTERS:
        y = f.apply(SIGNAL, 1.7)
        yield {"α": f.alpha, "N": len(y), "ω": math.tau * frequency} | {
            "H": probes.response(f, frequency / f.dt),
            "X": np.fft.rfft(SIGNAL),
            "Y": np.fft.rfft(y),
            "y": series([1.7, *y], first=0),
        }


@check("finite-record-power", "finite-record-terms", against="the spectra of filtered impulses")
def record_power() -> Iterator[Case]:
    length, start, sigma = 12, 1.7, 0.7
    for f in FILTERS:
        frequency = np.fft.rfftfreq(length, f.dt)
        h = probes.response(f, frequency)
        yield {"α": f.alpha, "N": length, "y_0": start, "σ": sigma} | {
            "ω": math.tau * frequency * f.dt,
            "H": h,
            "P": np.abs(h) ** 2,
            "P_N": probes.record_power(f, length, frequency, start / sigma),
        }


@check(
    *("low-bias", "high-bias", "start-bias"),
    against="the spectra of filtered impulses, for a slow filter and a long record",
)
def long_record() -> Iterator[Case]:
    f, length, start, sigma = Filter(0.995), 4000, 1.7, 0.7
    frequency = np.array([0, 0.25, 0.5])
    power = np.abs(probes.response(f, frequency)) ** 2
    mean, offset = (probes.record_power(f, length, frequency, s) for s in (0, start / sigma))
    yield {"τ_e": probes.e_folding(f), "N": length, "y_0": start, "σ": sigma} | {
        "low-bias": 1 - mean[0] / power[0],
        "high-bias": mean[1:] / power[1:] - 1,
        "start-bias": (offset - mean) / power,
        "tolerance": 0.02,  # terms of order 1/τ are left out
    }


@check("noise-gain", against="an impulse put through the inverse filter")
def noise_gain() -> Iterator[Case]:
    for f in FILTERS:
        yield {"α": f.alpha, "noise-gain": np.linalg.norm(f.invert([0, 1, 0, 0], 0.0))}
