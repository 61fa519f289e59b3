"""The first answer of the Stack Exchange thread: a weight for a given
cutoff."""

import math

import numpy as np
from scipy import signal

from foar import Filter
from handbook import probes
from handbook.claims.claim import ROUNDING, Evidence, claim, printed
from handbook.claims.differences import largest_difference
from handbook.claims.wording import SEARCH, listed
from handbook.tables import Table
from machinery import Config

SOURCE = "thread, answer 1"


@claim(
    source=f"{SOURCE}, eq. (3)",
    topic="The exact weight for a cutoff",
    statement="To put the half-power frequency exactly at ω radians per "
    "sample, give the new sample the weight cos ω − 1 + √(cos² ω − 4 cos ω + "
    "3). For ω = 0.2π that is 0.455886780102867.",
    method="We designed filters in this way for 0.01, 0.1, 0.25 and 0.45 "
    f"cycles per sample. {SEARCH} We also compared the weights with our "
    "library's, which come from equation (12).",
)
def exact_cutoff_design(config: Config) -> Evidence:
    requested = np.array([0.01, 0.1, 0.25, 0.45])  # cycles per sample
    cosine = np.cos(2 * np.pi * requested)
    weights = cosine - 1 + np.sqrt(cosine**2 - 4 * cosine + 3)
    measured = [probes.half_power(Filter.from_weight(w)) for w in weights]

    library_weights = [
        Filter.from_half_power_frequency(cutoff).weight for cutoff in requested
    ]
    example = Filter.from_half_power_frequency(0.1).weight  # ω = 0.2π
    return Evidence(
        summary="Each filter has the requested half-power frequency, to "
        "rounding error. Our equation (12) gives the same weights, and the "
        "thread's example is right.",
        tests=[
            printed(
                "Largest difference, in cycles per sample, between the "
                "measured and the requested half-power frequency, over four "
                "requests from 0.01 to 0.45",
                largest_difference(measured, requested),
                at_most=ROUNDING,
            ),
            printed(
                "Largest difference between the thread's weight and our "
                "library's, over four requests from 0.01 to 0.45 cycles per "
                "sample",
                largest_difference(library_weights, weights),
                at_most=ROUNDING,
            ),
            printed(
                "Difference between the thread's 0.455886780102867 and our "
                "library's weight for 0.1 cycles per sample",
                largest_difference(example, 0.455886780102867),
                at_most=1e-15,
                reason="This is one unit in the last printed digit.",
            ),
        ],
    )


@claim(
    source=f"{SOURCE}, eq. (4)",
    topic="The error of the exponential recipe",
    statement="Giving the new sample the weight 1 − exp(−ω) puts the "
    "half-power frequency only approximately at ω radians per sample. The "
    "error grows towards the Nyquist frequency.",
    method="We designed filters by this exponential recipe for 0.01, 0.1 and "
    f"0.25 cycles per sample. {SEARCH} To check Figure A, we did the same for "
    "the backward Euler recipe of Table A, and for forward Euler at the two "
    "lower frequencies.",
)
def exponential_approximation(config: Config) -> Evidence:
    requests = {
        "exponential": [0.01, 0.1, 0.25],
        "backward-euler": [0.01, 0.1, 0.25],
        "forward-euler": [0.01, 0.1],  # at 0.25 it has no cutoff
    }
    figure = Table.read("cutoff")
    misses = {}  # relative errors of the cutoff, by recipe
    figure_errors = []
    for recipe, requested in requests.items():
        measured = []
        for cutoff in requested:
            lowpass = Filter.from_rc(1 / (math.tau * cutoff), method=recipe)
            measured.append(probes.half_power(lowpass))
            drawn = figure.where(method=recipe, requested=cutoff)["true"]
            figure_errors.append(largest_difference(drawn, measured[-1]))
        misses[recipe] = np.divide(measured, requested) - 1

    sizes = np.abs(misses["exponential"])
    growth = sizes[1:] / sizes[:-1]
    return Evidence(
        summary="At the three frequencies, the exponential recipe misses by "
        f"{listed(misses['exponential'], '+.2%')}. For comparison, backward "
        f"Euler misses by {listed(misses['backward-euler'], '+.2%')}.",
        tests=[
            printed(
                "Relative difference of the exponential recipe's measured "
                "half-power frequency from a requested 0.01 cycles per sample",
                sizes[0],
                at_least=ROUNDING,
                at_most=1e-3,
                reason="An approximation must be off by more than rounding "
                "error. We chose 0.1% to stand for close.",
            ),
            printed(
                "Factor by which the exponential recipe's relative error grows "
                "from 0.01 to 0.1 cycles per sample, or from 0.1 to 0.25, "
                "whichever is smaller",
                np.min(growth),
                at_least=1,
                reason="Below 1, the error would shrink towards the Nyquist "
                "frequency.",
            ),
            printed(
                "Largest difference, in cycles per sample, between Figure A "
                "and the measured half-power frequency, over eight designs by "
                "three recipes",
                np.max(figure_errors),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source=f"{SOURCE}, eq. (6)",
    topic="Sampling the circuit's impulse response",
    statement="Sampling the impulse response of an RC circuit of time "
    "constant τ, every ΔT, gives the “impulse-invariant” filter. It "
    "multiplies the previous output by exp(−ΔT/τ), and adds ΔT/τ times the "
    "new sample. So it decays as our filter does for α = exp(−ΔT/τ).",
    method="For τ = 5 samples, we ran the impulse-invariant filter on an "
    "impulse for 40 samples. We compared the output with SciPy's impulse "
    "response of the circuit. To test the decay, we also compared the output "
    "with our filter's impulse response, after scaling both to start at 1.",
)
def impulse_invariant_form(config: Config) -> Evidence:
    tau = 5.0
    impulse = probes.unit_impulse(40)
    answer = probes.loop(keep=math.exp(-1 / tau), take=1 / tau, x=impulse)
    # The circuit's transfer function is 1 / (τ s + 1).
    _, circuit = signal.impulse(([1], [tau, 1]), T=np.arange(40.0))
    ours = Filter.from_rc(tau).apply(impulse, initial=0.0)
    return Evidence(
        summary="The impulse-invariant filter gives the circuit's impulse "
        "response at every sample, and decays as our filter does.",
        tests=[
            printed(
                "Largest difference between the impulse responses of the "
                "impulse-invariant filter and of the RC circuit, over 40 "
                "samples",
                largest_difference(answer, circuit),
                at_most=ROUNDING,
            ),
            printed(
                "Largest difference between the impulse responses of the "
                "impulse-invariant filter and of ours, both scaled to start "
                "at 1, over 40 samples",
                largest_difference(answer / answer[0], ours / ours[0]),
                at_most=ROUNDING,
            ),
        ],
    )
