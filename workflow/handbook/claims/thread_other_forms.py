"""The thread's second answer, on the Euler, high-pass and bilinear forms."""

import math

import numpy as np
from scipy import signal

from foar import Filter
from handbook import probes
from handbook.claims.claim import (
    ROUNDING,
    Evidence,
    claim,
    contrary,
    printed,
    repaired,
)
from handbook.claims.differences import largest_difference
from handbook.claims.thread_low_pass import SOURCE
from handbook.claims.wording import CIRCUIT
from handbook.laws import Array
from handbook.probes import FREQUENCIES
from handbook.tables import Table
from machinery import Config


@claim(
    source=SOURCE,
    topic="The backward Euler weight",
    statement="The backward Euler method, for a time constant τ and a step ΔT, "
    "gives the new sample the weight ΔT/(τ + ΔT). The same weight serves the "
    "low-pass and the high-pass filter.",
    method="Backward Euler replaces each derivative in a circuit's equation by "
    "the change since the previous sample, written Δ. For τ = 5 and ΔT = 1, we "
    "passed 64 samples of noise x through both filters. We put each output y "
    "into its circuit's equation, and compared the two sides.",
)
def backward_euler(config: Config) -> Evidence:
    tau = 5.0
    euler = Filter.from_rc(tau, method="backward-euler")
    (x,) = probes.noise(config, members=1, length=64)
    low = euler.apply(x, initial=0.0)
    high = euler.high_pass(x, initial=0.0)

    def change(series: Array) -> Array:
        """The backward difference, for a series that starts from rest."""
        return np.diff(series, prepend=0)

    return Evidence(
        summary="With that weight, both outputs satisfy their equations at "
        "every sample, to rounding error.",
        tests=[
            printed(
                "Difference between our library's backward Euler weight and "
                "ΔT/(τ + ΔT), for τ = 5 samples",
                largest_difference(euler.weight, 1 / (tau + 1)),
                at_most=ROUNDING,
            ),
            printed(
                "Largest difference between the two sides of the low-pass "
                "equation τ Δy = x − y, over 64 samples of noise",
                largest_difference(tau * change(low), x - low),
                at_most=ROUNDING,
            ),
            printed(
                "Largest difference between the two sides of the high-pass "
                "equation τ Δy = τ Δx − y, over 64 samples of noise",
                largest_difference(tau * change(high), tau * change(x) - high),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source=SOURCE,
    topic="The factor in the high-pass recursion",
    statement="For a time constant τ and samples ΔT apart, let a = "
    "exp(−ΔT/τ). The high-pass output h for an input x is then h[k] = (1 − "
    "a)·(h[k−1] + x[k] − x[k−1]).",
    method="For τ = 5 samples, we ran this recursion on 64 samples of noise, "
    f"with the factor 1 − a and again with the factor a. {CIRCUIT} The "
    "circuit's high-pass output is x − y.",
    expected="corrected",
)
def high_pass_form(config: Config) -> Evidence:
    tau = 5.0
    lowpass = Filter.from_rc(tau)
    (x,) = probes.noise(config, members=1, length=64)
    circuit = x - probes.rc_circuit(tau, x)

    def recursion(factor: float) -> Array:
        return probes.loop(keep=factor, take=factor, x=np.diff(x, prepend=0))

    # The answer's a is our α, and its 1 − a is our weight.
    as_answered = recursion(factor=lowpass.weight)
    corrected = recursion(factor=lowpass.alpha)
    library = lowpass.high_pass(x, initial=0.0)
    return Evidence(
        summary="The factor should be a itself, which is the memo's α. The "
        "answer derives that form, but then defines its coefficient in one way "
        "and uses it in the other. With the factor a, the output is the input "
        "minus the low-pass output.",
        tests=[
            printed(
                "Largest difference between the high-pass RC circuit and the "
                "recursion with the factor 1 − exp(−ΔT/τ), over 64 samples of "
                "noise",
                largest_difference(as_answered, circuit),
                at_most=ROUNDING,
            ),
            repaired(
                "Largest difference between the high-pass RC circuit and the "
                "recursion with the factor exp(−ΔT/τ), over 64 samples of "
                "noise",
                largest_difference(corrected, circuit),
                at_most=ROUNDING,
            ),
            repaired(
                "Largest difference between the high-pass RC circuit and our "
                "library's high-pass filter, over 64 samples of noise",
                largest_difference(library, circuit),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source=SOURCE,
    topic="A high-pass form that the thread discards",
    statement="The recursion h[k] = α·h[k−1] + x[k] − x[k−1] is an erroneous "
    "form of the high-pass filter, and is to be discarded. Here x is the "
    "input, h the output, and α = exp(−ΔT/τ) for a time constant τ and "
    "samples ΔT apart.",
    method="If the recursion is erroneous, it must differ from the high-pass "
    "RC circuit. We gave both 24 samples of noise, for τ = 5 samples. We "
    "integrated the circuit numerically, held each sample until the next, and "
    "read the output just after each new sample. We also compared the "
    "recursion with our high-pass filter, equation (13), and fed it a "
    "sinusoid at the Nyquist frequency.",
    expected="refuted",
)
def step_invariant_high_pass(config: Config) -> Evidence:
    tau = 5.0
    lowpass = Filter.from_rc(tau)
    alpha = lowpass.alpha
    (x,) = probes.noise(config, members=1, length=24)
    discarded = probes.loop(keep=alpha, take=1, x=np.diff(x, prepend=0))

    # Just after the input jumps, the capacitor still holds what the earlier
    # samples gave it.
    capacitor = np.append(0, probes.rc_circuit(tau, x)[:-1])
    error = largest_difference(discarded, x - capacitor)

    equation_13 = lowpass.high_pass(x, initial=0.0)
    # An input that alternates between −1 and 1 changes by 2 at each sample.
    gain_at_nyquist = probes.loop(keep=alpha, take=1, x=[-2, 2] * 100)[-1]
    return Evidence(
        summary="The recursion is not erroneous: it gives the circuit's "
        "output exactly. The answer discards it because it disagrees with "
        "backward Euler. Equation (13) gives α times the same output, and is "
        "exact too, if each sample is instead held during the step before it. "
        "The recursion's one drawback is that it amplifies its passband: "
        f"here {gain_at_nyquist:.2f} times at the Nyquist frequency.",
        tests=[
            printed(
                "Largest difference between the discarded recursion and the "
                "high-pass RC circuit, over 24 samples of noise, as a test "
                "that the recursion is wrong",
                error,
                at_least=1e-6,
                reason="A wrong form would differ by more than rounding error. "
                "We chose a millionth.",
            ),
            contrary(
                "Largest difference between the discarded recursion and the "
                "high-pass RC circuit, over 24 samples of noise, as a test "
                "that the recursion is exact",
                error,
                at_most=ROUNDING,
            ),
            contrary(
                "Largest difference between the discarded recursion and the "
                "output of equation (13) divided by α, over 24 samples of "
                "noise",
                largest_difference(discarded, equation_13 / alpha),
                at_most=ROUNDING,
            ),
            contrary(
                "Output amplitude of the discarded recursion divided by the "
                "input amplitude, at the Nyquist frequency",
                gain_at_nyquist,
                at_least=1,
                reason="At 1 or more, the highest frequency passes without "
                "loss.",
            ),
        ],
    )


@claim(
    source=SOURCE,
    topic="The bilinear transform shifts frequencies",
    statement="The bilinear transform turns a stable analogue filter into a "
    "stable digital one. Each gain and phase of the analogue filter appears in "
    "the digital one, but at a shifted frequency.",
    method="We applied SciPy's bilinear transform to an RC circuit with a "
    "cutoff of 0.1 cycles per sample. At 16 frequencies f below the Nyquist "
    "frequency, we compared the digital transfer function with the circuit's "
    "at tan(πf)/π. The Nyquist frequency stands for an infinite one, where the "
    "circuit's gain is 0. We also searched for the digital filter's half-power "
    "frequency.",
)
def bilinear_warping(config: Config) -> Evidence:
    requested = 0.1  # cycles per sample
    tau = 1 / (math.tau * requested)
    numerator, denominator = signal.bilinear([1], [tau, 1])
    pole = -denominator[1] / denominator[0]

    def digital(frequencies: Array | list[float]) -> Array:
        _, transfer = signal.freqz(numerator, denominator, frequencies, fs=1)
        return transfer

    below_nyquist = FREQUENCIES[:-1]
    warped = np.tan(np.pi * below_nyquist) / np.pi
    analogue = 1 / (1 + 1j * warped / requested)

    cutoff = probes.cutoff(lambda frequency: abs(digital([frequency])[0]) ** 2)
    figure = Table.read("cutoff").where(method="bilinear", requested=requested)
    return Evidence(
        summary="The digital filter is stable, and has the circuit's response "
        "at the shifted frequencies. The shift moves the cutoff from 0.1 to "
        f"{cutoff:.4f} cycles per sample. This filter also uses the previous "
        "input, so it is not of the memo's form.",
        tests=[
            printed(
                "Distance from the origin of the bilinear filter's pole, for a "
                "requested cutoff of 0.1 cycles per sample",
                abs(pole),
                at_most=1,
                reason="A digital filter whose pole lies beyond 1 is unstable.",
            ),
            printed(
                "Largest difference between the bilinear filter's transfer "
                "function at f and the RC circuit's at tan(πf)/π, over 16 "
                "frequencies f",
                largest_difference(digital(below_nyquist), analogue),
                at_most=ROUNDING,
            ),
            printed(
                "Difference from 0 of the bilinear filter's gain at the "
                "Nyquist frequency",
                abs(digital([0.5])[0]),
                at_most=ROUNDING,
            ),
            printed(
                "Difference, in cycles per sample, between Figure A and the "
                "bilinear filter's half-power frequency, for a request of 0.1",
                largest_difference(figure["true"], cutoff),
                at_most=ROUNDING,
            ),
        ],
    )
