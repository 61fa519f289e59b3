"""The second answer of the Stack Exchange thread, on the exponential recipe."""

import math

import numpy as np
from scipy import signal

from foar import Filter
from handbook import probes
from handbook.claims.claim import ROUNDING, Evidence, claim, printed
from handbook.claims.differences import largest_difference
from handbook.claims.wording import CIRCUIT, SINUSOIDS
from handbook.probes import OMEGA
from machinery import Config

SOURCE = "thread, answer 2"


@claim(
    source=SOURCE,
    topic="The exponential recipe is impulse-invariant",
    statement="For samples ΔT apart, the filter whose new sample has the "
    "weight 1 − exp(−ΔT/τ) is the impulse-invariant form of an RC circuit of "
    "time constant τ. That is, its impulse response is the circuit's, "
    "sampled, apart from a constant factor.",
    method="We took a circuit with a cutoff of 0.1 cycles per sample, and "
    "computed 100 samples of its impulse response. We scaled them to add up to "
    "1, which gives a gain of 1 at zero frequency, and compared them with a "
    "filtered impulse.",
    revised="Release 0.1.0 faulted a constant factor, though scaling to unit "
    "gain is usual, and also named answer 1, which is right as written.",
)
def impulse_invariant_gain(config: Config) -> Evidence:
    rate = math.tau * 0.1  # ΔT/τ, for a cutoff of 0.1 cycles per sample
    decay = math.exp(-rate)
    impulse = probes.unit_impulse(100)
    sampled_circuit = probes.loop(keep=decay, take=rate, x=impulse)
    filtered = Filter(decay).apply(impulse, initial=0.0)
    # The sum of an impulse response is the gain at zero frequency.
    gain = sampled_circuit.sum()
    return Evidence(
        summary="The two agree once the gain is scaled to 1, as is usual. "
        "Without that scaling, the sampled circuit's gain at zero frequency "
        f"would be {gain:.2f}.",
        tests=[
            printed(
                "Largest difference between a filtered impulse and the RC "
                "circuit's sampled impulse response, scaled to unit gain, over "
                "100 samples",
                largest_difference(sampled_circuit / gain, filtered),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source=SOURCE,
    topic="The exponential recipe is a matched Z-transform",
    statement="For samples ΔT apart, the filter whose new sample has the "
    "weight 1 − exp(−ΔT/τ) is also the matched Z-transform of an RC circuit of "
    "time constant τ.",
    method="The matched Z-transform moves each pole or zero s of the circuit "
    "to exp(sΔT), and matches the gain at zero frequency. We built it with "
    "SciPy for τ = 5 samples, and set its transfer function against the "
    f"filter's measured one. {SINUSOIDS}",
)
def matched_z(config: Config) -> Evidence:
    tau = 5.0
    # Move the poles and zeros of 1 / (τ s + 1), and scale to unit gain.
    zeros, poles, _ = signal.tf2zpk([1], [tau, 1])
    numerator, denominator = signal.zpk2tf(np.exp(zeros), np.exp(poles), 1)
    numerator = numerator * denominator.sum() / numerator.sum()
    _, matched = signal.freqz(numerator, denominator, OMEGA)

    measured = probes.response(Filter.from_rc(tau))
    return Evidence(
        summary="The two agree to rounding error. Some authors also put a zero "
        "at the Nyquist frequency, which gives a different filter.",
        tests=[
            printed(
                "Largest difference between the matched Z-transform of the RC "
                "circuit and the filter's measured transfer function, over 17 "
                "frequencies",
                largest_difference(matched, measured),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source=SOURCE,
    topic="Aliasing parts the filter from the circuit",
    statement="A filter made by sampling the impulse response of an RC circuit "
    "departs from the circuit because of aliasing: the circuit's response "
    "above the Nyquist frequency is folded back below it.",
    method="If aliasing is the whole cause, then adding up the circuit's "
    "folded responses must give the filter's. We took a time constant of 5 "
    "samples. For the circuit, we added up 40,001 copies of its transfer "
    "function, each shifted by a multiple of the sampling rate. Such a sum "
    "counts only half of the impulse response's first sample, where that "
    "response jumps, so we added the other half. For the filter, we measured "
    f"the transfer function. {SINUSOIDS} We scaled the result so that both "
    "impulse responses start at the same height.",
)
def impulse_invariant_aliasing(config: Config) -> Evidence:
    tau = 5.0
    lowpass = Filter.from_rc(tau)
    # The circuit's impulse response starts at 1/τ, and the filter's at its
    # weight.
    sampled = probes.response(lowpass) / (tau * lowpass.weight)

    shifts = 2 * np.pi * np.arange(-20_000, 20_001)[:, None]
    copies = 1 / (1 + 1j * tau * (OMEGA + shifts))
    half_of_jump = 0.5 / tau
    aliased = np.sum(copies, axis=0) + half_of_jump
    folded = np.sum(copies, axis=0) - 1 / (1 + 1j * tau * OMEGA)
    return Evidence(
        summary="The two agree as closely as a finite sum can show. So "
        "aliasing and that half sample explain the whole departure. The half "
        f"sample adds {half_of_jump:g} at every frequency, and the folded "
        f"copies add at most {np.abs(folded).max():.2f}.",
        tests=[
            printed(
                "Largest difference between the filter's scaled transfer "
                "function and the sum of the RC circuit's shifted copies, "
                "over 17 frequencies",
                largest_difference(sampled, aliased),
                at_most=1e-5,
                reason="The copies that the sum leaves out add up to nearly 2 "
                "millionths, and we chose the next power of ten.",
            ),
        ],
    )


@claim(
    source=SOURCE,
    topic="Solving the circuit over one step",
    statement="Solving the equation of an RC circuit of time constant τ over "
    "one step ΔT gives the new sample the weight w = 1 − exp(−ΔT/τ). For a "
    "small step, w is about ΔT/τ.",
    method="For τ = 5 samples, we filtered 24 samples of noise with that "
    f"weight. {CIRCUIT} We also recovered τ from w, as the thread does. For τ "
    "= 100 samples, we compared the error of the shortcut ΔT/τ with its "
    "predicted relative error, ΔT/(2τ).",
)
def exponential_solution(config: Config) -> Evidence:
    tau = 5.0
    w = 1 - math.exp(-1 / tau)
    (x,) = probes.noise(config, members=1, length=24)
    filtered = probes.loop(keep=1 - w, take=w, x=x)
    recovered_tau = Filter.from_weight(w).e_folding_time

    # The shortcut should be too large by a share of about ΔT/(2τ).
    shortcut = 1 / 100
    excess = shortcut / Filter.from_rc(100).weight - 1
    predicted_excess = shortcut / 2
    return Evidence(
        summary="The weight is exact for an input that is held in that way. "
        "The shortcut ΔT/τ overstates a small weight by a share of about "
        "ΔT/(2τ).",
        tests=[
            printed(
                "Largest difference between the RC circuit and the filter with "
                "the weight 1 − exp(−ΔT/τ), over 24 samples of noise",
                largest_difference(filtered, probes.rc_circuit(tau, x)),
                at_most=ROUNDING,
            ),
            printed(
                "Difference, in samples, between a time constant of 5 and the "
                "one recovered from the weight w as −ΔT/ln(1 − w)",
                largest_difference(recovered_tau, tau),
                at_most=ROUNDING,
            ),
            printed(
                "Relative excess of the shortcut ΔT/τ over the exact weight, "
                "divided by the predicted ΔT/(2τ), for τ = 100 samples",
                excess / predicted_excess,
                at_least=0.99,
                at_most=1.01,
                reason="The prediction is the first term of a series. The "
                "next term adds about 0.2%, and we chose to allow 1%.",
            ),
        ],
    )


@claim(
    source=SOURCE,
    topic="When the new sample weighs less",
    statement="Typically the new sample weighs less than the previous output, "
    "since in practice the sample spacing ΔT is shorter than the time constant "
    "τ.",
    method="We took 199 evenly spaced values of ΔT/τ between 0 and 1. For "
    "each, we measured the weight of the new sample as the first output for a "
    "unit impulse, and asked whether it was below 1/2.",
    revised="Release 0.1.0 left out the answer's “typically”, and tested a "
    "rule that it does not state.",
)
def new_sample_weighs_less(config: Config) -> Evidence:
    spacings = np.arange(1, 200) / 200  # in time constants
    weights = []
    for dt in spacings:
        (first_output,) = Filter.from_rc(1, dt).apply([1], initial=0.0)
        weights.append(first_output)
    # The two weights add up to 1, so the smaller is the one below 1/2.
    # Unlike a comparison, this step function keeps a NaN.
    weighs_less = np.heaviside(0.5 - np.array(weights), 0)
    predicted = spacings < math.log(2)
    return Evidence(
        summary=f"The new sample weighs less over {weighs_less.mean():.0%} of "
        "that range. The exact condition is ΔT < τ ln 2.",
        tests=[
            printed(
                "Share of 199 sample spacings below one time constant for "
                "which the new sample weighs less than the previous output",
                weighs_less.mean(),
                at_least=0.5,
                reason="We read “typically” as in at least half of the cases.",
            ),
            printed(
                "Number of 199 sample spacings ΔT for which the condition ΔT < "
                "τ ln 2 wrongly predicts which weight is smaller",
                np.sum(np.abs(weighs_less - predicted)),
                at_most=0,
                reason="An exact condition has no exception.",
            ),
        ],
    )
