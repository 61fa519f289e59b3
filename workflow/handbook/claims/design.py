"""What this report adds on choosing α and the form of the filter."""

import math

import numpy as np

from foar import Filter
from handbook import probes
from handbook.claims.claim import OURS, ROUNDING, Evidence, claim, printed
from handbook.claims.differences import (
    largest_difference,
    largest_relative_difference,
)
from handbook.claims.wording import FOUR_ALPHAS, SEARCH
from handbook.laws import Array
from handbook.probes import FILTERS, FREQUENCIES
from machinery import Config


@claim(
    source=OURS,
    topic="Filtering forward and backward",
    statement="Away from a record's ends, filtering it forward and then "
    "backward shifts no phase, and multiplies each amplitude by the square of "
    "one pass's gain.",
    method=f"For {FOUR_ALPHAS}, we filtered long sinusoids both ways, at 17 "
    "frequencies from 0 to 0.5 cycles per sample. We compared output with "
    "input in the middle of the record. The square of one pass's gain is the "
    "power response of equation (9).",
)
def zero_phase(config: Config) -> Evidence:
    both_ways = np.array(
        [probes.forward_and_back(lowpass) for lowpass in FILTERS]
    )
    squared_gain = [lowpass.power_response(FREQUENCIES) for lowpass in FILTERS]
    cutoff_ratios = [
        probes.half_power_both_ways(lowpass) / probes.half_power(lowpass)
        for lowpass in FILTERS
    ]
    return Evidence(
        summary="The claim holds far from the ends of the record. We also "
        "found that the second pass lowers the half-power frequency to "
        f"between {np.min(cutoff_ratios):.2f} and "
        f"{np.max(cutoff_ratios):.2f} times that of one pass.",
        tests=[
            printed(
                "Largest shift of phase, in radians, between input and output "
                "after filtering both ways, over 17 frequencies and four α "
                "from 0.3 to 0.98",
                largest_difference(np.angle(both_ways), 0),
                at_most=ROUNDING,
            ),
            printed(
                "Largest relative difference of the gain after filtering both "
                "ways from one pass's gain squared, over 17 frequencies and "
                "four α from 0.3 to 0.98",
                largest_relative_difference(np.abs(both_ways), squared_gain),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source=OURS,
    topic="α for a high-pass cutoff",
    statement="Equations (13a) and (13c) each give a high-pass filter that "
    "passes half of the input's power exactly at the requested cutoff. Only "
    "(13c) also has a gain of 1 at the Nyquist frequency.",
    method="We designed both filters for cutoffs of 0.01, 0.05, 0.2 and 0.45 "
    f"cycles per sample. {SEARCH} We measured the filter of (13c) at the "
    "requested cutoff, and both filters at the Nyquist frequency. For "
    "comparison we tried the usual low-pass recipe, α = exp(−2π × cutoff), in "
    "the high-pass filter at a cutoff of 0.05.",
)
def high_pass_design(config: Config) -> Evidence:
    requested = np.array([0.01, 0.05, 0.2, 0.45])  # cycles per sample

    # Equation (13a), at a spacing other than 1 so that the units are tested
    # too.
    dt = 0.025
    cutoffs = []
    nyquist_gains = []
    for cutoff in requested:
        design = Filter.from_high_pass_frequency(cutoff / dt, dt)
        cutoffs.append(probes.high_pass_half_power(design))
        nyquist_gains.append(abs(probes.response(design, 0.5 / dt, high=True)))
    over_requested = np.array(cutoffs) / requested * dt
    loss_db = -20 * math.log10(nyquist_gains[1])  # for the cutoff of 0.05

    # Equation (13c) is the filter of equation (13), times (1 + α)/(2α). Its α,
    # (1 − tan πf)/(1 + tan πf), equals tan(π/4 − πf).
    alphas = np.tan(np.pi * (0.25 - requested))
    powers = []  # at the cutoff and at Nyquist
    for cutoff, alpha in zip(requested, alphas, strict=True):
        unscaled = probes.response(Filter(alpha), [cutoff, 0.5], high=True)
        powers.append(abs(unscaled * (1 + alpha) / (2 * alpha)) ** 2)

    # The low-pass recipe. Its cutoff can be taken at half of the input's power,
    # or at half of the filter's own peak.
    recipe = Filter.from_rc(1 / (math.tau * 0.05))
    miss = probes.high_pass_half_power(recipe) / 0.05 - 1

    def recipe_power(frequency: float) -> Array:
        return abs(1 - probes.response(recipe, frequency)) ** 2

    peak = recipe_power(0.5)
    half_of_peak = probes.cutoff(lambda f: 1 - recipe_power(f) / peak)
    miss_from_peak = abs(half_of_peak / 0.05 - 1)
    return Evidence(
        summary="Both designs meet all four cutoffs. For a cutoff of 0.05, the "
        f"filter of (13a) loses {loss_db:.2f} dB at the Nyquist frequency. The "
        f"low-pass recipe misses that cutoff by {miss:.0%}, but by only "
        f"{miss_from_peak:.1%} if half power is counted from the filter's own "
        "peak.",
        tests=[
            printed(
                "Largest relative difference of the measured cutoff of (13a) "
                "from the requested one, over four cutoffs from 0.01 to 0.45 "
                "cycles per sample",
                largest_difference(over_requested, 1),
                at_most=ROUNDING,
            ),
            printed(
                "Gain of (13a) at the Nyquist frequency: largest over four "
                "cutoffs from 0.01 to 0.45 cycles per sample",
                np.max(nyquist_gains),
                at_most=0.99,
                reason="We chose a loss of 1% to stand for a gain that is "
                "clearly below 1.",
            ),
            printed(
                "Largest difference of the power response of (13c) from 1/2 at "
                "the cutoff and from 1 at the Nyquist frequency, over four "
                "cutoffs from 0.01 to 0.45 cycles per sample",
                largest_difference(powers, [0.5, 1]),
                at_most=ROUNDING,
            ),
            printed(
                "Relative error of the low-pass recipe's high-pass cutoff, "
                "taken at half of the input's power, for a request of 0.05 "
                "cycles per sample",
                miss,
                at_least=0.1,
                reason="We chose 10% to stand for a clear miss.",
            ),
            printed(
                "Relative error of the low-pass recipe's high-pass cutoff, "
                "taken at half of the filter's peak power, for a request of "
                "0.05 cycles per sample",
                miss_from_peak,
                at_most=0.05,
                reason="We chose 5% to stand for a near miss, with room above "
                "the measured value.",
            ),
        ],
    )


@claim(
    source=OURS,
    topic="Where a rounded output sticks",
    statement="Let the new sample have the weight w = 1 − α, and let the "
    "stored output be rounded to the nearest multiple of a step q. The output "
    "can then stick anywhere within q/(2w) of a steady input, and even at "
    "exactly that distance. If it is rounded down instead, it sticks up to "
    "twice as far away, and only below the input.",
    method="For w = 1/16 and a stored output of 0, we tried inputs from −40 to "
    "40 in steps of 0.01. We filtered one sample of each, rounded the output, "
    "and noted the inputs for which it stayed at 0. They form the dead band. "
    "We did this for q = 1, rounding to nearest and rounding down, and for q = "
    "1/16. We also ran the filter in integers from 0 towards an input of "
    "1,000: once rounding down by a right shift, and once rounding to nearest "
    "with ties to even.",
)
def dead_band(config: Config) -> Evidence:
    lowpass = Filter.from_weight(1 / 16)
    # The inputs are offset by half of their spacing, so that none gives a tie.
    inputs = np.arange(-4000, 4001) / 100 + 0.005
    outputs = lowpass.apply(inputs[:, None], initial=0.0)[:, 0]

    def band_edges(rounding: np.ufunc, step: float) -> tuple[float, float]:
        """The lowest and highest input that leave a stored 0 unchanged."""
        stored = np.asarray_chkfinite(rounding(outputs / step))
        stuck = inputs[stored == 0]
        return stuck.min(), stuck.max()

    to_nearest = band_edges(np.rint, step=1)
    rounded_down = band_edges(np.floor, step=1)
    four_more_bits = band_edges(np.rint, step=1 / 16)

    # As firmware would: a right shift by 4 divides by 16 and rounds down.
    state = 0
    for _ in range(200):
        state += (1000 - state) >> 4
    shortfall = 1000 - state

    # The edge belongs to the band. There the change is exactly half a step, and
    # a tie can round back to the stored value.
    stored = 0
    for _ in range(200):
        (output,) = lowpass.apply([1000], initial=stored)
        stored = round(output)  # ties go to the even integer
    distance_at_rest = 1000 - stored

    grid = "The inputs that we tried are 0.01 apart."
    return Evidence(
        summary="With w = 1/16, an integer output sticks up to "
        f"{to_nearest[1]:.0f} away from the input when it is rounded to "
        f"nearest, and up to nearly {rounded_down[1]:.0f} below it when it is "
        "rounded down. Storing four more bits shrinks the "
        f"{to_nearest[1]:.0f} to {four_more_bits[1]:.1f}. Rounded to nearest, "
        f"the run towards 1,000 stops at {stored}, on the very edge. Whether "
        "it can stop exactly 8 away depends on how halves are rounded.",
        tests=[
            printed(
                "Largest difference of the dead band's measured edges from the "
                "predicted −8 and 8, for rounding to the nearest integer",
                largest_difference(to_nearest, [-8, 8]),
                at_most=0.01,
                reason=grid,
            ),
            printed(
                "Largest difference of the dead band's measured edges from the "
                "predicted 0 and 16, for rounding down to an integer",
                largest_difference(rounded_down, [0, 16]),
                at_most=0.01,
                reason=grid,
            ),
            printed(
                "Shortfall of a filter that rounds down by a right shift: "
                "difference from the largest integer in the measured dead band",
                largest_difference(shortfall, int(rounded_down[1])),
                at_most=0,
                reason="Both are whole numbers, so they must be equal.",
            ),
            printed(
                "Largest difference of the dead band's measured edges from the "
                "predicted −0.5 and 0.5, for rounding to the nearest 1/16",
                largest_difference(four_more_bits, [-0.5, 0.5]),
                at_most=0.01,
                reason=grid,
            ),
            printed(
                "Distance from a steady input of 1,000 at which the output "
                "stops, for a weight of 1/16 and rounding to the nearest "
                "integer with ties to even",
                distance_at_rest,
                at_least=8,
                at_most=8,
                reason="The predicted edge of the dead band, q/(2w), is "
                "exactly 8.",
            ),
        ],
    )


@claim(
    source=OURS,
    topic="The two meanings of “alpha”",
    statement="The memo's α is the weight of the previous output. Mistaking it "
    "for the weight of the new sample turns a filter that smooths heavily into "
    "one that smooths lightly.",
    method="We gave the weight 0.9 first to the previous output and then to "
    "the new sample. Each time we measured how fast a filtered impulse "
    "decays, and from that the e-folding time, in which it falls to 1/e.",
)
def two_conventions(config: Config) -> Evidence:
    intended = probes.e_folding(Filter(alpha=0.9))
    mistaken = probes.e_folding(Filter.from_weight(0.9))
    return Evidence(
        summary=f"The mistake shortens the e-folding time from {intended:.2f} "
        f"samples to {mistaken:.2f}, a factor of {intended / mistaken:.0f}.",
        tests=[
            printed(
                "E-folding time with a weight of 0.9 on the previous output, "
                "divided by the time with 0.9 on the new sample",
                intended / mistaken,
                at_least=10,
                reason="We chose a factor of 10 to stand for the difference "
                "between heavy and light smoothing.",
            ),
        ],
    )
