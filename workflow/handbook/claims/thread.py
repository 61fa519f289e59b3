"""The Stack Exchange thread. Its alpha weights the new sample, and is written w here."""

import math

import numpy as np
from scipy.signal import bilinear, freqz, impulse, tf2zpk, zpk2tf

from foar import Filter
from handbook.claims.claim import Evidence, claim, contrary, found, printed, repaired
from handbook.probes import (
    FILTERS,
    FREQUENCIES,
    OMEGA,
    analogue,
    cutoff,
    gap,
    half_power,
    loop,
    noise,
    response,
)
from handbook.tables import Table
from machinery import Config

QUESTION, FIRST, SECOND = "thread, question", "thread, answer 1", "thread, answer 2"
TAU = 5.0  # samples


@claim(QUESTION, "The gain is w/√(1 − 2(1 − w) cos ω + (1 − w)²).")
def magnitude_response(config: Config) -> Evidence:
    def error(w: float) -> float:
        formula = w / np.sqrt(1 - 2 * (1 - w) * np.cos(OMEGA) + (1 - w) ** 2)
        return gap(formula, np.abs(response(Filter.from_weight(w))))

    return found(
        "It is the square root of the memo's power response, with w = 1 − α.",
        printed("largest error", max(error(f.weight) for f in FILTERS)),
    )


@claim(QUESTION, "The weight for a time constant τ is −exp(−ΔT/τ).", "corrected")
def negative_exponential(config: Config) -> Evidence:
    step, decay = np.ones(10), math.exp(-1 / TAU)
    circuit = analogue(TAU, step)
    return found(
        "It should be 1 − exp(−ΔT/τ), as answer 1 says; exp(−ΔT/τ) weights the previous output.",
        printed("error against the circuit", gap(loop(1 + decay, -decay, step), circuit)),
        repaired("the same", gap(Filter.from_weight(1 - decay).apply(step, 0.0), circuit)),
    )


@claim(QUESTION, "The time constant is 1/(2πω), where ω is the half-power frequency.", "corrected")
def time_constant_from_cutoff(config: Config) -> Evidence:
    omega = math.tau * half_power(Filter.from_rc(100))
    return found(
        "That is right if ω counts cycles, as the question's sampling rate of 1 suggests. But it "
        "goes on to take the cosine of the same ω, and in radians a slow filter's is near 1/ω.",
        printed("relative error for τ = 100 samples", gap(1 / (math.tau * omega) / 100, 1), 1e-3),
        repaired("the same", gap(1 / omega / 100, 1), 1e-3),
    )


@claim(
    f"{FIRST}, eq. (3)",
    "The weight cos ω − 1 + √(cos² ω − 4 cos ω + 3) puts the half-power point exactly at ω; it "
    "is 0.455886780102867 for ω = 0.2π.",
)
def exact_cutoff_design(config: Config) -> Evidence:
    wanted = np.array([0.01, 0.1, 0.25, 0.45])
    cosine = np.cos(2 * np.pi * wanted)
    weights = cosine - 1 + np.sqrt(cosine**2 - 4 * cosine + 3)
    library = [Filter.from_half_power_frequency(f).weight for f in wanted]
    return found(
        "A search with filtered sinusoids finds the requested frequency, from 0.01 to 0.45.",
        printed("largest error", gap([half_power(Filter.from_weight(w)) for w in weights], wanted)),
        printed("difference from the library", gap(library, weights)),
        printed("error of the printed weight", gap(library[1], 0.455886780102867), 1e-15),
    )


@claim(
    f"{FIRST}, eq. (4)",
    "The weight 1 − exp(−ω) only approximates the cutoff ω, and does worse towards Nyquist.",
)
def exponential_approximation(config: Config) -> Evidence:
    table, errors, drawn = Table.read("cutoff"), {}, []
    for method in ("exponential", "backward-euler", "forward-euler"):
        wanted = np.array([0.01, 0.1] if method == "forward-euler" else [0.01, 0.1, 0.25])
        true = [half_power(Filter.from_rc(1 / (math.tau * f), method=method)) for f in wanted]
        errors[method] = true / wanted - 1
        drawn.append(
            gap([table.where(method=method, requested=f)["true"][0] for f in wanted], true)
        )
    sizes = np.abs(errors["exponential"])
    return found(
        "At f = 0.01, 0.1 and 0.25 the true cutoff is off by {:+.2%}, {:+.1%} and {:+.0%}; with "
        "backward Euler, by {:+.1%}, {:+.0%} and {:+.0%}.".format(
            *errors["exponential"], *errors["backward-euler"]
        ).replace("-", "−"),
        printed("relative error at f = 0.01", sizes[0], 1e-3, 1e-9),
        printed("least growth of the error with frequency", min(sizes[1:] / sizes[:-1]), None, 1),
        printed("largest error of Figure A at these frequencies", max(drawn)),
    )


@claim(
    f"{FIRST}, eq. (6)",
    "The circuit's impulse-invariant form is (ΔT/τ)/(1 − exp(−ΔT/τ)/z). It has the denominator of "
    "the averaging filter with w = 1 − exp(−ΔT/τ).",
)
def impulse_invariant_form(config: Config) -> Evidence:
    unit = np.arange(40) == 0
    invariant = loop(math.exp(-1 / TAU), 1 / TAU, unit)
    averaging = Filter.from_rc(TAU).apply(unit, 0.0)
    return found(
        "Its impulse response is the circuit's, sampled, and decays as the averaging filter's.",
        printed(
            "difference from the circuit's sampled impulse response",
            gap(invariant, impulse(([1], [TAU, 1]), T=np.arange(40.0))[1]),
        ),
        printed(
            "difference of the decays", gap(invariant / invariant[0], averaging / averaging[0])
        ),
    )


@claim(
    SECOND,
    "The averaging filter with w = 1 − exp(−ΔT/τ) is the circuit's impulse-invariant form.",
    revised="Release 0.1.0 faulted a constant factor, though scaling to unit gain is usual, and "
    "also named answer 1, which is right as written.",
)
def impulse_invariant_gain(config: Config) -> Evidence:
    rate = math.tau * 0.1  # dt / tau
    unit, decay = np.arange(100) == 0, math.exp(-rate)
    invariant, averaging = loop(decay, rate, unit), Filter(decay).apply(unit, 0.0)
    return found(
        "So it is, with the usual scaling to unit gain. Unscaled, the gain at f = 0 is "
        f"{invariant.sum():.2f} for a cutoff of 0.1 cycles per sample.",
        printed(
            "difference once its gain is scaled to 1", gap(invariant / invariant.sum(), averaging)
        ),
    )


@claim(SECOND, "The same filter is the circuit's matched Z-transform.")
def matched_z(config: Config) -> Evidence:
    zeros, poles, _ = tf2zpk([1], [TAU, 1])
    b, a = zpk2tf(np.exp(zeros), np.exp(poles), 1)
    matched = freqz(b * a.sum() / b.sum(), a, OMEGA)[1]
    return found(
        "That transform moves each pole s to exp(sΔT), and matches the gain at f = 0. Some "
        "authors also add a zero at Nyquist, which gives a different filter.",
        printed("difference from filtered sinusoids", gap(matched, response(Filter.from_rc(TAU)))),
    )


@claim(SECOND, "The impulse-invariant filter departs from the analogue one through aliasing.")
def impulse_invariant_aliasing(config: Config) -> Evidence:
    f, images = Filter.from_rc(TAU), 2 * np.pi * np.arange(-20_000, 20_001)[:, None]
    invariant = response(f) / (TAU * f.weight)
    folded = np.sum(1 / (1 + 1j * TAU * (OMEGA + images)), axis=0) + 0.5 / TAU
    return found(
        "Its response is the sum of the analogue response's images, plus half the jump at t = 0.",
        printed("difference from the sum of 40,001 images", gap(invariant, folded), 1e-5),
    )


@claim(SECOND, "Solving the circuit's equation over one step gives w = 1 − exp(−ΔT/τ) ≈ ΔT/τ.")
def exponential_solution(config: Config) -> Evidence:
    x, w = noise(config, 1, 24)[0], 1 - math.exp(-1 / TAU)
    excess = 0.01 / Filter.from_rc(100).weight - 1
    return found(
        "Exact for a held input. The shortcut ΔT/τ overstates a small w by a share of about ΔT/2τ.",
        printed(
            "difference from the integrated equation", gap(loop(1 - w, w, x), analogue(TAU, x))
        ),
        printed("error of τ = −ΔT/ln(1 − w)", gap(Filter.from_weight(w).e_folding_time, TAU)),
        printed("that share over ΔT/2τ, for τ = 100 ΔT", excess / 0.005, 1.01, 0.99),
    )


@claim(
    SECOND,
    "Typically the new sample weighs less than the previous output, since in practice ΔT < τ.",
    revised="Release 0.1.0 left out the answer's “typically”, and tested a rule that it does not "
    "state.",
)
def new_sample_weighs_less(config: Config) -> Evidence:
    steps = np.arange(1, 200) / 200
    less = np.array([Filter.from_rc(1, dt).apply([1], 0.0)[0] < 0.5 for dt in steps])
    return found(
        f"So it does over {less.mean():.0%} of that range: wherever ΔT < τ ln 2.",
        printed("that share", less.mean(), None, 0.5),
        printed("exceptions to that condition", sum(less != (steps < math.log(2))), 0),
    )


@claim(SECOND, "Backward Euler gives w = ΔT/(τ + ΔT), for the low-pass and the high-pass filter.")
def backward_euler(config: Config) -> Evidence:
    x, f = noise(config, 1, 64)[0], Filter.from_rc(TAU, method="backward-euler")
    low, high = f.apply(x, 0.0), f.high_pass(x, 0.0)
    dx, dlow, dhigh = (np.diff(series, prepend=0) for series in (x, low, high))
    return found(
        "Both outputs satisfy the circuit's equation with backward differences.",
        printed("error of the library's weight", gap(f.weight, 1 / (TAU + 1))),
        printed("residual of τ Δy = x − y", gap(TAU * dlow, x - low)),
        printed("residual of τ Δy = τ Δx − y", gap(TAU * dhigh, TAU * dx - high)),
    )


@claim(
    SECOND,
    "The high-pass filter is y = (1 − a)(previous y + x − previous x), with a = exp(−ΔT/τ).",
    "corrected",
)
def high_pass_form(config: Config) -> Evidence:
    x, f = noise(config, 1, 64)[0], Filter.from_rc(TAU)
    change, rest = np.diff(x, prepend=0), x - analogue(TAU, x)
    return found(
        "The factor should be a itself, which is the memo's α: the answer defines its coefficient "
        "one way and uses it the other. The result is then x minus the low-pass output.",
        printed("difference from the circuit", gap(loop(f.weight, f.weight, change), rest)),
        repaired("the same", gap(loop(f.alpha, f.alpha, change), rest)),
        repaired("the same, for the library's high-pass filter", gap(f.high_pass(x, 0.0), rest)),
    )


@claim(
    SECOND,
    "The form y = exp(−ΔT/τ) previous y + x − previous x is not a valid discrete high-pass filter.",
    "refuted",
)
def step_invariant_high_pass(config: Config) -> Evidence:
    x, f = noise(config, 1, 24)[0], Filter.from_rc(TAU)
    form = loop(f.alpha, 1, np.diff(x, prepend=0))
    circuit = x - np.append(0, analogue(TAU, x)[:-1])  # just after the input has jumped
    return found(
        "The answer discards it for disagreeing with backward Euler. But each form is exact for "
        "one way of holding the input: this one over the interval that a sample begins, and "
        "equation (13) over the one that it ends. They differ by the factor α.",
        printed(
            "error against the circuit, if the form is invalid", gap(form, circuit), None, 1e-6
        ),
        contrary("error against the circuit under that hold", gap(form, circuit)),
        contrary("difference from equation (13) over α", gap(form, f.high_pass(x, 0.0) / f.alpha)),
        contrary("gain at Nyquist", loop(f.alpha, 1, [-2, 2] * 100)[-1], None, 1),
    )


@claim(SECOND, "The bilinear transform keeps stability, gain and phase, at warped frequencies.")
def bilinear_warping(config: Config) -> Evidence:
    b, a = bilinear([1], [1 / (math.tau * 0.1), 1])
    warped = np.tan(np.pi * FREQUENCIES[:-1]) / np.pi
    true = cutoff(lambda f: abs(freqz(b, a, [f], fs=1)[1][0]) ** 2)
    drawn = Table.read("cutoff").where(method="bilinear", requested=0.1)["true"]
    return found(
        f"A requested cutoff of 0.1 lands at {true:.4f}. This is not the memo's form of filter.",
        printed("size of the pole", abs(a[1] / a[0]), 1),
        printed(
            "difference from the analogue response at tan(πf)/π",
            gap(freqz(b, a, FREQUENCIES[:-1], fs=1)[1], 1 / (1 + 1j * warped / 0.1)),
        ),
        printed("gain at Nyquist", abs(freqz(b, a, [0.5], fs=1)[1][0])),
        printed("error of Figure A at f = 0.1", gap(drawn, true)),
    )
