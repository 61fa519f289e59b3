"""Memo §3 and Table 1: the e-folding time and the half-power point."""

import math
from collections import Counter

import numpy as np

from foar import CRITICAL_ALPHA, Filter
from handbook import memo, probes
from handbook.claims.claim import ROUNDING, Evidence, claim, printed, repaired
from handbook.claims.differences import (
    largest_difference,
    largest_relative_difference,
)
from handbook.claims.wording import FOUR_ALPHAS, SEARCH
from handbook.laws import Array
from handbook.probes import FILTERS
from handbook.tables import Table
from machinery import Config


def _figure_1(column: str) -> Array:
    """What Figure 1 shows for each of the memo's four α."""
    figure = Table.read("figure_01")
    return np.concatenate(
        [figure.where(alpha=alpha)[column] for alpha in memo.ALPHAS]
    )


@claim(
    source="memo §3.1, Figure 1",
    topic="The e-folding time, and α for it",
    statement="The e-folding time is the time in which the output covers 1 − "
    "1/e of a step, or falls to 1/e after an impulse. To make it n samples, "
    "take α = exp(−1/n). For n = 5 that is 0.81873.",
    method="We designed filters for n = 1, 5 and 50, and fed each a unit step "
    "and an impulse. We also compared Figure 1 with the e-folding times of "
    f"filtered impulses, for {FOUR_ALPHAS}.",
)
def e_folding_time(config: Config) -> Evidence:
    step_reached = []
    impulse_left = []
    for n in (1, 5, 50):
        lowpass = Filter.from_e_folding_time(n)
        step = lowpass.apply(np.ones(n), initial=0.0)
        step_reached.append(step[-1])
        # An impulse's response peaks at sample 1, so n samples later is n + 1.
        impulse = lowpass.apply(probes.unit_impulse(n + 1), initial=0.0)
        impulse_left.append(impulse[-1] / impulse[0])
    measured_times = [probes.e_folding(lowpass) for lowpass in FILTERS]
    alpha_for_five = Filter.from_e_folding_time(5).alpha
    return Evidence(
        summary="The step reaches 1 − 1/e at sample n, and the impulse's "
        "response falls to 1/e of its peak in n samples. Figure 1 and the "
        "memo's example are right.",
        tests=[
            printed(
                "Largest difference of a filtered unit step from 1 − 1/e after "
                "one e-folding time, for times of 1, 5 and 50 samples",
                largest_difference(step_reached, 1 - 1 / math.e),
                at_most=ROUNDING,
            ),
            printed(
                "Largest difference from 1/e of the share of a filtered "
                "impulse left after one e-folding time, for times of 1, 5 and "
                "50 samples",
                largest_difference(impulse_left, 1 / math.e),
                at_most=ROUNDING,
            ),
            printed(
                "Largest difference, in samples, between Figure 1 and the "
                "measured e-folding time, over four α from 0.3 to 0.98",
                largest_difference(_figure_1("e_folding_time"), measured_times),
                at_most=ROUNDING,
            ),
            printed(
                "Difference between the memo's 0.81873 and our α for an "
                "e-folding time of 5 samples",
                largest_difference(alpha_for_five, 0.81873),
                at_most=5e-6,
                reason="This is half a unit in the last printed digit.",
            ),
        ],
    )


@claim(
    source="memo §3.2, Figure 1",
    topic="The formula for the half-power frequency",
    statement="The filter passes half of the power at the frequency arccos(2 − "
    "(1 + α²)/(2α))/(2π), in cycles per sample.",
    method=f"{SEARCH} We compared the result with the memo's formula and with "
    f"Figure 1, for {FOUR_ALPHAS}. We also evaluated the formula in double "
    "precision at α = 1 − 10⁻⁸, beside the equal form in equation (4), which "
    "suffers no cancellation.",
)
def half_power_frequency(config: Config) -> Evidence:
    def memo_formula(alpha: float) -> float:
        return math.acos(2 - (1 + alpha * alpha) / (2 * alpha)) / math.tau

    measured = [probes.half_power(lowpass) for lowpass in FILTERS]
    calculated = [memo_formula(alpha) for alpha in memo.ALPHAS]
    drawn = _figure_1("half_power_frequency")

    # Near α = 1, rounding swamps the distance of the cosine from 1.
    slow = Filter(1 - 1e-8)
    error = largest_relative_difference(
        memo_formula(slow.alpha), slow.half_power_frequency
    )
    digits = -math.log10(error + 1e-16)  # a double holds 16 digits at best
    correct_digits = max(int(digits), 0)
    return Evidence(
        summary="The formula and the figure give the measured frequency. We "
        "add a caution of our own: on a computer, the memo's form has no "
        "correct digit left at α = 1 − 10⁻⁸.",
        tests=[
            printed(
                "Largest difference, in cycles per sample, between the memo's "
                "formula and the measured half-power frequency, over four α "
                "from 0.3 to 0.98",
                largest_difference(calculated, measured),
                at_most=ROUNDING,
            ),
            printed(
                "Largest difference, in cycles per sample, between Figure 1 "
                "and the measured half-power frequency, over four α from 0.3 "
                "to 0.98",
                largest_difference(drawn, measured),
                at_most=ROUNDING,
            ),
            printed(
                "Number of digits in which the memo's formula, in double "
                "precision, matches equation (4) at α = 1 − 10⁻⁸",
                correct_digits,
                at_most=0,
                reason="This tests our caution, which says that no digit is "
                "right.",
            ),
        ],
    )


@claim(
    source="memo §3.2",
    topic="The expression for the critical α",
    statement="The critical α, at which the filter passes half of the power at "
    "the Nyquist frequency, is (1 − √2)/(1 + √2) = 0.1715729.",
    method="We filtered a sinusoid at the Nyquist frequency, 0.5 cycles per "
    "sample, and measured the ratio of output power to input power. We did so "
    "with α set to the memo's expression, and again with its sign reversed.",
    expected="corrected",
)
def critical_alpha(config: Config) -> Evidence:
    def power_at_nyquist(alpha: float) -> Array:
        return abs(probes.response(Filter(alpha), frequency=0.5)) ** 2

    memo_expression = (1 - math.sqrt(2)) / (1 + math.sqrt(2))
    return Evidence(
        summary="The memo's number is right, but its expression equals "
        f"−{-memo_expression:.7f}. The expression should be (√2 − 1)/(√2 + 1), "
        "which is 3 − 2√2.",
        tests=[
            printed(
                "Difference from 1/2 of the measured power response at the "
                "Nyquist frequency, for α = (1 − √2)/(1 + √2)",
                largest_difference(power_at_nyquist(memo_expression), 0.5),
                at_most=ROUNDING,
            ),
            repaired(
                "Difference from 1/2 of the measured power response at the "
                "Nyquist frequency, for α = 3 − 2√2",
                largest_difference(power_at_nyquist(CRITICAL_ALPHA), 0.5),
                at_most=ROUNDING,
            ),
            repaired(
                "Difference between the memo's 0.1715729 and 3 − 2√2",
                largest_difference(CRITICAL_ALPHA, 0.1715729),
                at_most=5e-8,
                reason="This is half a unit in the last printed digit.",
            ),
        ],
    )


@claim(
    source="memo §3.2",
    topic="Which α have a half-power frequency",
    statement="Below a critical α of 0.1715729, the filter has no half-power "
    "frequency. Above it, that frequency falls from 0.5 cycles per sample "
    "towards 0 as α nears 1.",
    method=f"{SEARCH} We tried α = 0.01, 0.1 and 0.1715 below the critical "
    "value, and 0.1716, 0.2, 0.5, 0.9 and 0.99 above it.",
)
def half_power_range(config: Config) -> Evidence:
    # The search gives NaN if no frequency loses half of its power.
    below = [probes.half_power(Filter(alpha)) for alpha in (0.01, 0.1, 0.1715)]
    alphas_above = (0.1716, 0.2, 0.5, 0.9, 0.99)
    above = [probes.half_power(Filter(alpha)) for alpha in alphas_above]
    return Evidence(
        summary="The search finds no half-power frequency below the critical "
        f"α. Above it, the frequency falls from {above[0]:.3f} cycles per "
        f"sample at α = 0.1716 to {above[-1]:.4f} at α = 0.99.",
        tests=[
            printed(
                "Number of filters with a half-power frequency, among α = "
                "0.01, 0.1 and 0.1715",
                np.isfinite(below).sum(),
                at_most=0,
                reason="The claim allows none.",
            ),
            printed(
                "Largest rise of the half-power frequency, in cycles per "
                "sample, from one α to the next of five from 0.1716 to 0.99 (a "
                "negative rise is a fall)",
                np.diff(above).max(),
                at_most=0,
                reason="The claim allows no rise.",
            ),
            printed(
                "Distance of the half-power frequency, in cycles per sample, "
                "from 0.5 at α = 0.1716 or from 0 at α = 0.99, whichever is "
                "greater",
                largest_difference([above[0], above[-1]], [0.5, 0]),
                at_most=0.01,
                reason="The two α only come near the ends of the range, so we "
                "chose a round limit with room above the measured value.",
            ),
        ],
    )


@claim(
    source="memo §1",
    topic="Samples that are not 1 apart",
    statement="If samples are ΔT apart instead of 1, the memo's times are to "
    "be multiplied by ΔT and its frequencies divided by ΔT.",
    method="We took α = 0.6 and 0.9, each with ΔT = 0.025 and 60, and measured "
    f"the e-folding time from a filtered impulse. {SEARCH} We compared each "
    "measurement with two calculated values: the one for ΔT = 1 scaled by the "
    "memo's rule, and our library's for that ΔT.",
)
def dt_scaling(config: Config) -> Evidence:
    time_errors = []
    frequency_errors = []
    for alpha in (0.6, 0.9):
        unit = Filter(alpha, dt=1)
        for dt in (0.025, 60):
            spaced = Filter(alpha, dt=dt)

            # The library's value and the memo's rule must both give the
            # measured one.
            times = [spaced.e_folding_time, unit.e_folding_time * dt]
            measured = probes.e_folding(spaced)
            time_errors.append(largest_relative_difference(times, measured))

            cutoffs = [
                spaced.half_power_frequency,
                unit.half_power_frequency / dt,
            ]
            measured = probes.half_power(spaced)
            frequency_errors.append(
                largest_relative_difference(cutoffs, measured)
            )
    return Evidence(
        summary="The rule holds for the e-folding time and for the half-power "
        "frequency, to rounding error.",
        tests=[
            printed(
                "Largest relative difference of a calculated e-folding time "
                "from the measured one, over α = 0.6 and 0.9 and spacings of "
                "0.025 and 60",
                np.max(time_errors),
                at_most=ROUNDING,
            ),
            printed(
                "Largest relative difference of a calculated half-power "
                "frequency from the measured one, over α = 0.6 and 0.9 and "
                "spacings of 0.025 and 60",
                np.max(frequency_errors),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source="memo Table 1",
    topic="Half-power period against e-folding time",
    statement="As α tends to 1, the half-power period (one over the half-power "
    "frequency) tends to 2π times the e-folding time.",
    method="We divided the half-power period by the e-folding time, and call "
    "the result the quotient. For α = 0.9, 0.99 and 0.999 we measured both by "
    "filtering. The e-folding time is the time in which a filtered impulse "
    f"falls to 1/e. {SEARCH} At α = 1 − 10⁻⁸, which is too slow to simulate, "
    "we used our library's formulas.",
)
def two_pi_limit(config: Config) -> Evidence:
    ratios = []
    for alpha in (0.9, 0.99, 0.999):
        frequency = probes.half_power(Filter(alpha))
        time = probes.e_folding(Filter(alpha))
        ratios.append(1 / (frequency * time))
    # If 2π is the limit, each α must leave a small share of the distance to it.
    distances = np.abs(np.array(ratios) - math.tau)
    shares_left = distances[1:] / distances[:-1]

    slow = Filter(1 - 1e-8)
    slow_ratio = slow.half_power_period / slow.e_folding_time
    return Evidence(
        summary=f"The quotient closes in on 2π, which is {math.tau:.7f}. It "
        f"is {ratios[0]:.4f} for α = 0.9, {ratios[1]:.6f} for 0.99 and "
        f"{ratios[2]:.7f} for 0.999.",
        tests=[
            printed(
                "Share of the quotient's distance from 2π that is left when α "
                "goes from 0.9 to 0.99, or from 0.99 to 0.999, whichever is "
                "larger",
                np.max(shares_left),
                at_most=0.1,
                reason="Each step brings α ten times nearer to 1, and we ask "
                "the ratio to come at least ten times nearer to 2π.",
            ),
            printed(
                "Distance of the calculated quotient from 2π, at α = 1 − 10⁻⁸",
                largest_difference(slow_ratio, math.tau),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source="memo Table 1",
    topic="The digits of Table 1",
    statement="Table 1 gives the e-folding time, the half-power frequency and "
    "the half-power period for 15 values of α, each right to the digits "
    "printed.",
    method="We recomputed every cell, and rounded it to the printed digits. "
    "Where that did not give the printed value, we tried two slips: cutting "
    "digits off instead of rounding, and adding “.0” to a value rounded to a "
    "whole number. We checked our own values against filtered impulses and "
    "sinusoids.",
    expected="corrected",
)
def table_1(config: Config) -> Evidence:
    # A cell's kind says how its printed value follows from the recomputed one.
    # A "limit" is 0, infinite or N/A.
    cells = Table.read("table_1_cells")
    kinds = Counter(cells["kind"].tolist())
    numbers = [cell for cell in cells.rows() if cell["kind"] != "limit"]

    # The recomputed values come from formulas, so measure them as well.
    measured = []
    for cell in numbers:
        lowpass = Filter(cell["alpha"])
        if cell["quantity"] == "e_folding_time":
            measured.append(probes.e_folding(lowpass))
        elif cell["quantity"] == "half_power_frequency":
            measured.append(probes.half_power(lowpass))
        else:
            measured.append(1 / probes.half_power(lowpass))
    recomputed = [cell["recomputed"] for cell in numbers]
    return Evidence(
        summary=f"Of the {len(numbers)} cells that are finite and not zero, "
        f"{kinds['rounding']} are rounded correctly, {kinds['truncation']} are "
        f"truncated and {kinds['spurious digit']} carry a spurious “.0”. The "
        f"other {kinds['limit']} cells are 0, infinite or N/A, and are right. "
        "Table G shows each cell.",
        tests=[
            printed(
                "Number of cells in Table 1 that differ from the correctly "
                "rounded value",
                len(numbers) - kinds["rounding"],
                at_most=0,
                reason="The claim allows none.",
            ),
            repaired(
                "Number of cells in Table 1 that neither rounding, truncation "
                "nor a spurious “.0” explains",
                kinds["wrong"],
                at_most=0,
                reason="Any such cell would be a real error.",
            ),
            repaired(
                "Largest relative difference between a value measured by "
                "filtering and our recomputed one, over the finite, non-zero "
                "cells of Table 1",
                largest_relative_difference(measured, recomputed),
                at_most=ROUNDING,
            ),
        ],
    )
