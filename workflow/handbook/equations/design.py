"""Checks of the formulas in "Choosing α"."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.signal import butter, cont2discrete, freqs, freqz, lfilter

from foar import Filter
from handbook import probes
from handbook.equations.check import FILTERS, SIGNAL, Case, check, series

#: SciPy's name for each recipe.
_METHODS = {
    "exponential": "zoh",
    "backward-euler": "backward_diff",
    "forward-euler": "euler",
    "bilinear": "bilinear",
}


def _discrete(rc: float, dt: float, method: str) -> tuple[np.ndarray, np.ndarray]:
    numerator, denominator, _ = cont2discrete(([1], [rc, 1]), dt, _METHODS[method])
    return numerator[0], denominator


@check("high-pass-design", against="a search with filtered sinusoids")
def high_pass_design() -> Iterator[Case]:
    for f in FILTERS[1:]:  # the lightest never passes half of the power
        yield {"α": f.alpha, "ΔT": f.dt, "f_c": probes.high_pass_half_power(f)}


@check("circuit", against="a step filtered at a tiny spacing")
def circuit() -> Iterator[Case]:
    rc, dt = 2.5, 1e-4
    y = Filter.from_rc(rc, dt).apply(np.full(1000, 3.0), 1.0)[:8]
    yield {"RC": rc, "dt": 2 * dt, "dy": y[2:] - y[:-2], "x": 3.0, "y": y[1:-1]}


@check("circuit-cutoff", "rate", *_METHODS, against="SciPy's analogue filter and its conversions")
def recipes() -> Iterator[Case]:
    def measured(rc: float, dt: float) -> Case:
        cutoff = probes.cutoff(lambda f: abs(freqs([1], [rc, 1], [math.tau * f])[1][0]) ** 2, 10)
        poles = {method: -_discrete(rc, dt, method)[1][1] for method in _METHODS}
        return {"RC": rc, "ΔT": dt, "f_c": cutoff} | poles

    yield from (measured(2.5, 0.3), measured(0.7, 0.9))


@check("overshoots", "unstable", against="steps put through SciPy's forward-Euler filter")
def forward_euler() -> Iterator[Case]:
    rates = np.array([0.5, 0.99, 1.01, 1.5, 1.99, 2.0, 2.01, 2.5])
    poles = [-_discrete(1, r, "forward-euler")[1][1] for r in rates]
    steps = np.array([probes.loop(pole, 1 - pole, np.ones(1000)) for pole in poles])
    yield {"r": rates, "overshoots": steps.max(axis=1) > 1 + 1e-9} | {
        "unstable": np.abs(steps[:, -1] - 1) > 0.5
    }


@check("prewarp", against="the cutoff of SciPy's bilinear filter")
def prewarp() -> Iterator[Case]:
    def measured(rc: float, dt: float) -> Case:
        b, a = _discrete(rc, dt, "bilinear")
        cutoff = probes.cutoff(lambda f: abs(freqz(b, a, [f], fs=1 / dt)[1][0]) ** 2, 0.5 / dt)
        return {"r": dt / rc, "ΔT": dt, "f_c": cutoff}

    yield from (measured(2.5, 0.3), measured(0.7, 0.9))


@check("high-pass", "high-pass-gain", against="a filtered record and an alternating one")
def high_pass() -> Iterator[Case]:
    for f in FILTERS:
        yield {"α": f.alpha, "k": np.arange(2, 9), "x": series(SIGNAL)} | {
            "h": series(f.high_pass(SIGNAL, 1.7)),
            "high-pass-gain": probes.response(f, 0.5 / f.dt, high=True),
        }


@check("unit-high-pass", against="a record put through SciPy's first-order Butterworth filter")
def unit_high_pass() -> Iterator[Case]:
    for cutoff, dt in ((0.2, 0.3), (0.5, 0.7)):
        b, a = butter(1, cutoff, "highpass", fs=1 / dt)
        signals = {"x": series(SIGNAL), "h": series(lfilter(b, a, SIGNAL))}
        yield {"α": -a[1], "f_c": cutoff, "ΔT": dt, "k": np.arange(2, 9)} | signals


@check("remainder", against="a filtered record")
def remainder() -> Iterator[Case]:
    for f in FILTERS:
        yield {"x": SIGNAL, "y": f.apply(SIGNAL, 1.7), "h": f.high_pass(SIGNAL, 1.7)}


@check("step-invariant", against="the circuit's equation, integrated in small steps")
def step_invariant() -> Iterator[Case]:
    after_jump = SIGNAL[1:] - probes.analogue(2.5, SIGNAL)[:-1]
    yield {"α": Filter.from_rc(2.5).alpha, "k": np.arange(3, 9), "x": series(SIGNAL)} | {
        "h": series(after_jump, first=2)
    }


@check("dead-band", against="one step of a filter whose state is rounded")
def dead_band() -> Iterator[Case]:
    q = 0.25
    for f in FILTERS:
        y = 3 * q
        x = y + q * np.linspace(-40, 40, 2000)
        moved = q * np.round(f.apply(x[:, None], y)[:, 0] / q)
        yield {"α": f.alpha, "q": q, "x": x, "y": y, "dead-band": moved == y}


@check(
    "span", "from-span", "from-com", "from-half-life", against="the moments of a filtered impulse"
)
def conventions() -> Iterator[Case]:
    for alpha in (0.3, 0.9):
        y = probes.impulse(Filter(alpha))
        k = np.arange(len(y))
        halved = probes.half_life(Filter(alpha))
        yield {"α": alpha, "span": 1 / (y @ y), "com": k @ y, "halflife": halved} | dict.fromkeys(
            ("from-span", "from-com", "from-half-life"), y[0]
        )


@check("from-period", "wilder", against="an impulse's span, and its mean age from 1 for the newest")
def periods() -> Iterator[Case]:
    for y in map(probes.impulse, FILTERS):
        yield {"n": 1 / (y @ y), "from-period": y[0]}
        yield {"n": np.arange(1, len(y) + 1) @ y, "wilder": y[0]}
