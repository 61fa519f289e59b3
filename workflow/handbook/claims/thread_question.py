"""The question of the Stack Exchange thread.

The thread's alpha weights the new sample, and is written w here.
"""

import math

import numpy as np

from foar import Filter
from handbook import probes
from handbook.claims.claim import ROUNDING, Evidence, claim, printed, repaired
from handbook.claims.differences import (
    largest_difference,
    largest_relative_difference,
)
from handbook.claims.wording import CIRCUIT, SEARCH, SINUSOIDS
from handbook.probes import FILTERS, OMEGA
from machinery import Config

SOURCE = "thread, question"


@claim(
    source=SOURCE,
    topic="The gain, in terms of the weight",
    statement="If the new sample has the weight w, the filter multiplies the "
    "amplitude at ω radians per sample by w/√(1 − 2(1 − w) cos ω + (1 − w)²).",
    method=f"{SINUSOIDS} We set the measured gain against this formula, for w "
    "= 0.7, 0.4, 0.1 and 0.02.",
)
def magnitude_response(config: Config) -> Evidence:
    errors = []
    for w in [lowpass.weight for lowpass in FILTERS]:
        formula = w / np.sqrt(1 - 2 * (1 - w) * np.cos(OMEGA) + (1 - w) ** 2)
        measured = np.abs(probes.response(Filter.from_weight(w)))
        errors.append(largest_difference(formula, measured))
    return Evidence(
        summary="The formula gives the measured gain, to rounding error. It is "
        "the square root of the memo's power response, with w = 1 − α.",
        tests=[
            printed(
                "Largest difference between the claimed formula and the "
                "measured gain, over 17 frequencies and four weights from "
                "0.02 to 0.7",
                np.max(errors),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source=SOURCE,
    topic="The weight for a time constant",
    statement="For a time constant τ and samples ΔT apart, the weight of the "
    "new sample is −exp(−ΔT/τ).",
    method="For τ = 5 samples, we filtered the first 10 samples of a unit step "
    f"with that weight, and again with the weight 1 − exp(−ΔT/τ). {CIRCUIT}",
    expected="corrected",
)
def negative_exponential(config: Config) -> Evidence:
    tau = 5.0
    step = np.ones(10)
    circuit = probes.rc_circuit(tau, step)
    decay = math.exp(-1 / tau)
    # The library refuses a negative weight, so a plain loop runs it.
    as_asked = probes.loop(keep=1 + decay, take=-decay, x=step)
    corrected = Filter.from_weight(1 - decay).apply(step, initial=0.0)
    return Evidence(
        summary="With the negative weight the output runs away. The weight "
        "should be 1 − exp(−ΔT/τ), as the first answer says, and exp(−ΔT/τ) is "
        "then the weight of the previous output.",
        tests=[
            printed(
                "Largest difference between the RC circuit and the filter with "
                "the weight −exp(−ΔT/τ), over 10 samples of a unit step",
                largest_difference(as_asked, circuit),
                at_most=ROUNDING,
            ),
            repaired(
                "Largest difference between the RC circuit and the filter with "
                "the weight 1 − exp(−ΔT/τ), over 10 samples of a unit step",
                largest_difference(corrected, circuit),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source=SOURCE,
    topic="The time constant for a cutoff",
    statement="The time constant is 1/(2πω), where ω is the half-power "
    "frequency.",
    method="The question also writes cos ω, so its ω must be in radians per "
    f"sample. We took a filter with a time constant of 100 samples. {SEARCH} "
    "From that ω we calculated the time constant as 1/(2πω), and again as 1/ω.",
    expected="corrected",
)
def time_constant_from_cutoff(config: Config) -> Evidence:
    time_constant = 100
    cycles_per_sample = probes.half_power(Filter.from_rc(time_constant))
    omega = 2 * math.pi * cycles_per_sample
    as_asked = 1 / (2 * math.pi * omega)

    reason = (
        "The relation is exact only for the analogue circuit. We chose 0.1%, "
        "which leaves room for the error of sampling so slow a filter."
    )
    return Evidence(
        summary=f"The question's formula gives {as_asked:.1f} samples in "
        f"place of 100, while 1/ω gives {1 / omega:.1f}. So the 2π does not "
        "belong. It would if ω were in cycles per sample, which the question "
        "may have meant here, but then its cos ω would be wrong.",
        tests=[
            printed(
                "Relative difference of 1/(2πω) from a time constant of 100 "
                "samples, where ω is the measured half-power frequency in "
                "radians per sample",
                largest_relative_difference(as_asked, time_constant),
                at_most=1e-3,
                reason=reason,
            ),
            repaired(
                "Relative difference of 1/ω from a time constant of 100 "
                "samples, where ω is the measured half-power frequency in "
                "radians per sample",
                largest_relative_difference(1 / omega, time_constant),
                at_most=1e-3,
                reason=reason,
            ),
        ],
    )
