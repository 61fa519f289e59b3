"""Memo §2.6 to §2.8: the transfer function, the power and the phase."""

import numpy as np

from foar import Filter
from handbook import memo, probes
from handbook.claims.claim import ROUNDING, Evidence, claim, printed, repaired
from handbook.claims.differences import (
    largest_difference,
    largest_relative_difference,
)
from handbook.claims.wording import CIRCUIT, FOUR_ALPHAS, SINUSOIDS
from handbook.laws import Array
from handbook.probes import FILTERS, FREQUENCIES, OMEGA
from handbook.tables import Table
from machinery import Config


def _figure_4(column: str) -> Array:
    """A column of Figure 4 at the probed frequencies, with a row for each α."""
    figure = Table.read("figure_04")
    is_probed = np.isin(figure["frequency"], FREQUENCIES)
    return figure[column][is_probed].reshape(len(FILTERS), -1)


@claim(
    source="memo §2.6",
    topic="The transfer function, and its range of α",
    statement="For α > 1, the transfer function at ω radians per sample is (1 "
    "− α)/(1 − α exp(−iω)).",
    method="The transfer function is the complex ratio of output to input for "
    "a sinusoid. For the range as given, we ran the filter with α = 1.1 on 200 "
    "samples of a sinusoid with ω = 1. For the stable range, |α| < 1, we took "
    f"α = −0.5, 0.3, 0.6, 0.9 and 0.98. {SINUSOIDS}",
    expected="corrected",
)
def transfer_function_domain(config: Config) -> Evidence:
    def memo_formula(alpha: float, omega: Array | float) -> Array:
        return (1 - alpha) / (1 - alpha * np.exp(-1j * omega))

    # The sinusoid ends on the value 1, so the last output is output over input.
    sinusoid = np.exp(1j * np.arange(-199, 1))
    unstable = probes.loop(keep=1.1, take=-0.1, x=sinusoid)[-1]

    formula_errors = []
    library_errors = []
    for stable in [Filter(-0.5), *FILTERS]:
        measured = probes.response(stable)
        formula = memo_formula(stable.alpha, OMEGA)
        library = stable.transfer(FREQUENCIES)
        formula_errors.append(largest_difference(measured, formula))
        library_errors.append(largest_difference(measured, library))
    return Evidence(
        summary="For α = 1.1 the output runs away, so the condition α > 1 is "
        "probably a misprint for the α > 0 of §2.7 and §2.8. The formula "
        "itself holds for every stable α that we tried. It also holds at ω = "
        "π, which the memo leaves out.",
        tests=[
            printed(
                "Difference between the measured transfer function and the "
                "memo's formula, for α = 1.1 after 200 samples",
                largest_difference(unstable, memo_formula(alpha=1.1, omega=1)),
                at_most=ROUNDING,
            ),
            repaired(
                "Largest difference between the measured transfer function and "
                "the memo's formula, over 17 frequencies and five α from −0.5 "
                "to 0.98",
                np.max(formula_errors),
                at_most=ROUNDING,
            ),
            repaired(
                "Largest difference between the measured transfer function and "
                "our library's, over 17 frequencies and five α from −0.5 to "
                "0.98",
                np.max(library_errors),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source="memo §2.6",
    topic="The equivalent RC circuit",
    statement="The filter is the digital form of a resistor and a capacitor. "
    "For a time constant τ = RC and samples ΔT apart, α = exp(−ΔT/τ).",
    method="We filtered 24 samples of noise with that α, for time constants of "
    f"1 and 10 samples. {CIRCUIT}",
)
def rc_equivalent(config: Config) -> Evidence:
    (x,) = probes.noise(config, members=1, length=24)
    errors = []
    for rc in (1, 10):
        filtered = Filter.from_rc(rc).apply(x, initial=0.0)
        errors.append(largest_difference(filtered, probes.rc_circuit(rc, x)))
    return Evidence(
        summary="With the input held in that way, the filter gives the "
        "circuit's output at every sample, to rounding error.",
        tests=[
            printed(
                "Largest difference between the outputs of the filter and of "
                "the RC circuit, for time constants of 1 and 10 samples",
                np.max(errors),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source="memo §2.7, Figure 4",
    topic="The formula for the power response",
    statement="At ω radians per sample, the filter multiplies power by (1 − "
    "α)²/(1 + α² − 2α cos ω).",
    method=f"{SINUSOIDS} We set the measured ratio of powers against the "
    f"memo's formula and against the curves of Figure 4, for {FOUR_ALPHAS}.",
)
def power_response(config: Config) -> Evidence:
    # Each array has a row for each α and a column for each frequency.
    measured = np.abs([probes.response(lowpass) for lowpass in FILTERS]) ** 2
    alpha = np.array(memo.ALPHAS)[:, None]
    memo_formula = (1 - alpha) ** 2 / (1 + alpha**2 - 2 * alpha * np.cos(OMEGA))
    return Evidence(
        summary="The formula and the figure both agree with the filtered "
        "sinusoids, to rounding error.",
        tests=[
            printed(
                "Largest relative difference of the memo's formula from the "
                "measured power response, over 17 frequencies and four α from "
                "0.3 to 0.98",
                largest_relative_difference(memo_formula, measured),
                at_most=ROUNDING,
            ),
            printed(
                "Largest relative difference of Figure 4 from the measured "
                "power response, over 17 frequencies and four α from 0.3 to "
                "0.98",
                largest_relative_difference(_figure_4("power"), measured),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source="memo §2.8, Figure 4",
    topic="The formula for the phase",
    statement="At ω radians per sample, the filter shifts the phase by "
    "arctan(−α sin ω/(1 − α cos ω)). A negative phase means that the output "
    "lags.",
    method=f"{SINUSOIDS} We set the measured shift of phase against the memo's "
    f"formula and against the curves of Figure 4, for {FOUR_ALPHAS}.",
)
def phase_response(config: Config) -> Evidence:
    # Each array has a row for each α and a column for each frequency.
    measured = np.angle([probes.response(lowpass) for lowpass in FILTERS])
    alpha = np.array(memo.ALPHAS)[:, None]
    tangent = -alpha * np.sin(OMEGA) / (1 - alpha * np.cos(OMEGA))
    return Evidence(
        summary="The filtered sinusoids lag by the angle that the formula and "
        "the figure give, to rounding error.",
        tests=[
            printed(
                "Largest difference, in radians, between the memo's formula "
                "and the measured phase, over 17 frequencies and four α from "
                "0.3 to 0.98",
                largest_difference(np.arctan(tangent), measured),
                at_most=ROUNDING,
            ),
            printed(
                "Largest difference, in radians, between Figure 4 and the "
                "measured phase, over 17 frequencies and four α from 0.3 to "
                "0.98",
                largest_difference(_figure_4("phase"), measured),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source="memo §2.8",
    topic="The sign in the definition of the phase",
    statement="The phase of the transfer function H is defined as arctan(−Im "
    "H/Re H), where Im and Re are the imaginary and real parts.",
    method=f"{SINUSOIDS} We set the measured phase, negative for a lag as in "
    "the memo, against this definition with and without its minus sign. We did "
    f"this for {FOUR_ALPHAS}.",
    expected="corrected",
)
def phase_definition(config: Config) -> Evidence:
    measured = np.angle([probes.response(lowpass) for lowpass in FILTERS])
    transfer = np.array([lowpass.transfer(FREQUENCIES) for lowpass in FILTERS])
    with_minus = np.arctan(-transfer.imag / transfer.real)
    without_minus = np.arctan(transfer.imag / transfer.real)
    return Evidence(
        summary="The definition should be arctan(Im H/Re H). With the minus "
        "sign a lag would be positive, against the memo's own convention. The "
        "formula for the phase that the memo goes on to give is right.",
        tests=[
            printed(
                "Largest difference, in radians, between arctan(−Im H/Re H) "
                "and the measured phase, over 17 frequencies and four α from "
                "0.3 to 0.98",
                largest_difference(with_minus, measured),
                at_most=ROUNDING,
            ),
            repaired(
                "Largest difference, in radians, between arctan(Im H/Re H) and "
                "the measured phase, over 17 frequencies and four α from 0.3 "
                "to 0.98",
                largest_difference(without_minus, measured),
                at_most=ROUNDING,
            ),
        ],
    )
