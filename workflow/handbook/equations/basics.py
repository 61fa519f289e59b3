"""Checks of the formulas in "The filter" and "Properties"."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.optimize import brentq

from foar import Filter
from handbook import probes
from handbook.equations.check import FILTERS, SIGNAL, Case, check, series

#: Values of alpha on both sides of every bound that the text states.
_ALPHAS = np.array([-1.5, -1.01, -0.99, -0.5, -0.01, 0.01, 0.5, 0.99, 1.01, 1.5])


@check("filter", "unrolled", "invert", against="a filtered record")
def recursion() -> Iterator[Case]:
    for f in FILTERS:
        x, y = series(SIGNAL), series([1.7, *f.apply(SIGNAL, 1.7)], first=0)
        yield from ({"α": f.alpha, "x": x, "y": y, "k": k} for k in (1, 2, 9))


@check("stable", "low-pass", "runs-away", against="filtered impulses")
def ranges() -> Iterator[Case]:
    impulses = np.array([probes.loop(a, 1 - a, np.arange(1000) == 0) for a in _ALPHAS])
    stable = np.abs(impulses[:, -1]) < 1e-3 * np.abs(impulses[:, 0])
    zero, nyquist = np.abs(np.fft.rfft(impulses)[:, [0, -1]]).T
    yield {"α": _ALPHAS, "stable": stable, "low-pass": stable & (nyquist < zero)} | {
        "runs-away": impulses[:, -1] / impulses[:, 0] > 1
    }


@check("angle", "nyquist", against="a sampled sinusoid")
def sampling() -> Iterator[Case]:
    for dt in (0.3, 2.0):
        # Each sample's turn, for a wheel that comes round once in 7 units of time.
        turns = np.diff(np.unwrap(np.angle(1j ** (4 * dt * np.arange(5) / 7))))
        alternating = np.abs(np.fft.rfft([1, -1] * 4)).argmax()
        yield {"f": 1 / 7, "ΔT": dt, "ω": turns, "nyquist": np.fft.rfftfreq(8, dt)[alternating]}


@check("weight", "e-folding-time", "fade", "half-life", against="a filtered impulse")
def memory() -> Iterator[Case]:
    for f in FILTERS:
        y = probes.impulse(f)[:200]
        # The logarithm of the decay is straight, so interpolating it is exact.
        times, faded = f.dt * np.arange(len(y)), np.log(y[0] / y)
        tau = probes.e_folding(f)
        yield {"α": f.alpha, "ΔT": f.dt, "w": y[0], "τ_e": tau} | {
            "fade": math.exp(-np.interp(f.e_folding_time, times, faded)),
            "half-life": probes.half_life(f),
        }


@check("fade-rounded", against="a filtered impulse")
def fade() -> Iterator[Case]:
    y = probes.impulse(Filter.from_e_folding_time(5))
    yield {"fade-rounded": y[5] / y[0], "tolerance": 0.005 / 0.37}  # half of the last digit


@check(
    *("half-power-frequency", "half-power-period", "both-ways", "exact-design"),
    against="a search with filtered sinusoids",
)
def cutoff() -> Iterator[Case]:
    for f in FILTERS:
        once = probes.half_power(f)
        found = {"f_1/2": once, "f_c": once, "f_both": probes.half_power_both_ways(f)}
        yield {"α": f.alpha, "ΔT": f.dt, "τ_s": f.half_power_period} | found


@check(
    "two-pi", "slow-delay", against="a slow filter's response to sinusoids, an impulse and a ramp"
)
def slow() -> Iterator[Case]:
    f = Filter(0.99, 0.3)
    yield {"ΔT": f.dt, "τ_e": probes.e_folding(f), "τ_s": 1 / probes.half_power(f)} | {
        "slow-delay": probes.delay(f),
        "tolerance": 2e-5,  # the next terms are ΔT²/24τ² and ΔT²/12τ²
    }


@check("lower-cutoff", against="a search with a slow filter's sinusoids")
def lower_cutoff() -> Iterator[Case]:
    f = FILTERS[2]
    found = {"f_1/2": probes.half_power(f), "f_both": probes.half_power_both_ways(f)}
    yield found | {"tolerance": 0.005 / 0.64}  # half of the last digit


@check("critical-alpha", against="a search with filtered sinusoids")
def critical() -> Iterator[Case]:
    yield {"α_crit": brentq(lambda a: abs(probes.response(Filter(a), 0.5)) ** 2 - 0.5, 0, 0.9)}


@check("step-response", against="a filtered step")
def step() -> Iterator[Case]:
    for f in FILTERS:
        yield {"α": f.alpha, "k": np.arange(1, 9), "y": series(f.apply(np.ones(8), 0.0))}


@check("impulse-response", against="a filtered impulse")
def impulse() -> Iterator[Case]:
    for f in FILTERS:
        yield {"α": f.alpha, "k": np.arange(1, 9), "y": series(probes.impulse(f))}


@check(
    *("transfer-function", "power-response", "phase-response", "zero-phase"),
    against="filtered sinusoids",
)
def sinusoids() -> Iterator[Case]:
    for f in FILTERS:
        frequency = probes.FREQUENCIES / f.dt
        h = probes.response(f, frequency)
        yield {"α": f.alpha, "ω": probes.OMEGA, "H": h, "P": np.abs(h) ** 2, "φ": np.angle(h)} | {
            "H_both": probes.forward_and_back(f, frequency)
        }


@check("delay", against="a filtered ramp")
def ramp() -> Iterator[Case]:
    for f in FILTERS:
        yield {"α": f.alpha, "ΔT": f.dt, "delay": probes.delay(f)}


@check("noise", against="the summed products of a filtered impulse")
def noise() -> Iterator[Case]:
    lags, sigma = np.arange(-5, 6), 0.7
    for f in FILTERS:
        y = sigma * probes.impulse(f)  # uncorrelated samples add their products, lag by lag
        products = np.array([y @ np.roll(y, lag) for lag in lags])
        yield {"α": f.alpha, "σ": sigma, "σ_y": math.sqrt(y @ y), "K": lags} | {
            "ρ_K": products / (y @ y)
        }


@check("effective-size", "standard-error", against="the exact variance of a long record's mean")
def effective_size() -> Iterator[Case]:
    for f in FILTERS:
        size, spread = probes.effective_size(f, 10_000), np.linalg.norm(0.7 * probes.impulse(f))
        case = {"α": f.alpha, "N": 10_000, "N_eff": size, "σ": 0.7, "σ_y": spread}
        yield case | {"tolerance": 0.01}  # τ/N is left out
