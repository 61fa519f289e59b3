"""What this report adds on the filter's properties and on choosing alpha."""

import math

import numpy as np

from foar import Filter
from handbook import probes
from handbook.claims.claim import OURS, Evidence, claim, found, printed
from handbook.probes import FILTERS, FREQUENCIES, gap
from machinery import Config

SPACED = [Filter(f.alpha, dt) for f in FILTERS for dt in (1, 0.025)]


@claim(OURS, "The filter's memory halves in τₑ ln 2.")
def half_life(config: Config) -> Evidence:
    measured = np.array([probes.half_life(f) for f in SPACED])
    designed = [Filter.from_half_life(h, f.dt).alpha for h, f in zip(measured, SPACED, strict=True)]
    return found(
        "A filtered impulse falls to one half in that time, for the four α and two spacings.",
        printed("largest relative error", gap([f.half_life for f in SPACED] / measured, 1)),
        printed("largest error of α, designed from it", gap(designed, [f.alpha for f in SPACED])),
    )


@claim(OURS, "A slow signal comes out later by αΔT/(1 − α), and otherwise almost unchanged.")
def delay(config: Config) -> Evidence:
    left = []
    for f in SPACED:
        frequency = f.half_power_frequency / 100
        h = probes.response(f, frequency)
        left.append(abs(h * np.exp(2j * np.pi * frequency * f.delay) - 1) / abs(h - 1))
    return found(
        "A ramp is delayed by exactly that. For a sinusoid at a hundredth of the cutoff, allowing "
        f"for the delay leaves at most {max(left):.1%} of the difference from the input.",
        printed("largest relative error", gap([f.delay / probes.delay(f) for f in SPACED], 1)),
        printed("share of the difference left", max(left), 0.05),
    )


@claim(OURS, "A plain average of one span of samples has the same delay and white-noise variance.")
def span(config: Config) -> Evidence:
    errors = []
    for size in (2, 19, 99):
        f, plain = Filter.from_span(size), np.full(size, 1 / size)
        y = probes.impulse(f)
        ratios = [(y @ y) / (plain @ plain), probes.delay(f) / (np.arange(size) @ plain)]
        errors.append(gap([*ratios, f.span / size], 1))
    return found(
        "Holds for spans of 2, 19 and 99.",
        printed("largest relative error", max(errors)),
    )


@claim(OURS, "For its mean, a long record of filtered white noise is worth one output a span.")
def effective_sample_size(config: Config) -> Evidence:
    lengths = {f: round(100 * f.span) for f in FILTERS}
    shares = [probes.effective_size(f, n) / (n / f.span) for f, n in lengths.items()]
    return found(
        f"Over 100 spans the rule errs by {gap(shares, 1):.1%} at most, and on the safe side.",
        printed("least worth, over the rule's", min(shares), None, 1),
        printed("greatest", max(shares), 1.01),  # the next term is under 1/200
    )


@claim(OURS, "Filtering forward and then backward shifts no phase, and squares the gain.")
def zero_phase(config: Config) -> Evidence:
    both = np.array([probes.forward_and_back(f) for f in FILTERS])
    lower = [probes.half_power_both_ways(f) / probes.half_power(f) for f in FILTERS]
    return found(
        "Holds in the middle of a long record. For the four α, the cutoff falls to between "
        f"{min(lower):.2f} and {max(lower):.2f} of one pass's.",
        printed("largest phase, in radians", gap(np.angle(both), 0)),
        printed(
            "largest relative difference of the gain from P",
            gap(np.abs(both) / [f.power_response(FREQUENCIES) for f in FILTERS], 1),
        ),
    )


@claim(
    OURS,
    "Equations (13a) and (13c) each make a high-pass filter pass half of the input's power exactly "
    "where asked. Only (13c) has unit gain at Nyquist.",
)
def high_pass_design(config: Config) -> Evidence:
    wanted, dt = np.array([0.01, 0.05, 0.2, 0.45]), 0.025
    designs = [Filter.from_high_pass_frequency(f / dt, dt) for f in wanted]
    true = [probes.high_pass_half_power(f) for f in designs]
    peaks = [abs(probes.response(f, 0.5 / dt, high=True)) for f in designs]
    scaled = [  # (13c) is (13) times a constant
        abs(probes.response(Filter(a), [f, 0.5], high=True) * (1 + a) / (2 * a)) ** 2
        for f, a in zip(wanted, np.tan(np.pi * (0.25 - wanted)), strict=True)
    ]
    usual = Filter.from_rc(1 / (math.tau * 0.05))
    miss = probes.high_pass_half_power(usual) / 0.05 - 1
    peak = abs(1 - probes.response(usual, 0.5)) ** 2
    own = probes.cutoff(lambda f: 1 - abs(1 - probes.response(usual, f)) ** 2 / peak) / 0.05 - 1
    return found(
        "Holds from 0.01 to 0.45 cycles per sample. At 0.05, (13a) loses "
        f"{-20 * math.log10(peaks[1]):.2f} dB at Nyquist. The exponential recipe misses that "
        f"cutoff by {miss:.0%}, but by {abs(own):.1%} if measured from its own peak.",
        printed("largest relative error of (13a)", gap(true / wanted * dt, 1)),
        printed("its largest gain at Nyquist", max(peaks), 0.99),
        printed("error of (13c)'s power at the cutoff and Nyquist", gap(scaled, [0.5, 1])),
        printed("the recipe's miss", miss, None, 0.1),
        printed("the same, from its peak", abs(own), 0.05),
    )


@claim(
    OURS,
    "A state that is rounded to steps of q sticks within q/2w of a steady input. Rounded down, it "
    "sticks up to twice as far away, on one side.",
)
def dead_band(config: Config) -> Evidence:
    f, offsets = Filter.from_weight(1 / 16), np.arange(-4000, 4001) / 100 + 0.005

    def band(rounding: np.ufunc, step: float) -> np.ndarray:
        stuck = offsets[rounding(f.apply(offsets[:, None], 0.0)[:, 0] / step) == 0]
        return np.array([stuck.min(), stuck.max()])

    state = 0
    for _ in range(200):  # as firmware would, towards an input of 1000
        state += (1000 - state) >> 4
    nearest, down, finer = band(np.rint, 1), band(np.floor, 1), band(np.rint, 1 / 16)
    return found(
        f"With w = 1/16 an integer state sticks up to {nearest[1]:.0f} away, or nearly "
        f"{down[1]:.0f} below with a right shift. Four more bits shrink the {nearest[1]:.0f} to "
        f"{finer[1]:.1f}.",
        printed("error of the band's edges", gap(nearest, [-8, 8]), 0.01),
        printed("the same, rounded down", gap(down, [0, 16]), 0.01),
        printed("the same, in integers", gap(1000 - state, int(down[1])), 0),
        printed("with four more bits", gap(finer, [-0.5, 0.5]), 0.01),
    )


@claim(OURS, "Taking α for the weight of the new sample turns a heavy filter into a light one.")
def two_conventions(config: Config) -> Evidence:
    shorter = probes.e_folding(Filter(0.9)) / probes.e_folding(Filter.from_weight(0.9))
    return found(
        f"For 0.9 the e-folding time comes out {shorter:.0f} times too short.",
        printed("factor by which it is too short", shorter, None, 10),
    )
