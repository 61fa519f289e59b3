"""What each method of measuring a response tends to, as records are added."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from foar import Filter
from handbook import memo, probes
from handbook.claims.chance import standard_scores
from handbook.claims.claim import OURS, ROUNDING, Evidence, claim, printed
from handbook.claims.differences import (
    largest_difference,
    largest_relative_difference,
)
from handbook.claims.glossary import (
    FORMULA,
    H1,
    HANN,
    LIMITING_VALUE,
    RATIO_OF_MEANS,
    STANDARD_SCORE,
)
from handbook.claims.wording import MEASURING_CASES, listed
from handbook.laws import VARIANCE, Array
from handbook.observations import formula
from handbook.tables import Table
from handbook.window_laws import cross_spectral, hann
from machinery import Config

#: Widens the limit on deviations. The standard errors come from the records
#: themselves, whose spectra are skewed.
SKEW_ALLOWANCE = 1.25


class Method(NamedTuple):
    is_cross_spectral: bool
    has_window: bool


#: The methods of Figure E that need no periodic input, by their names there.
METHODS = {
    "ratio of means": Method(is_cross_spectral=False, has_window=False),
    "ratio of means, Hann": Method(is_cross_spectral=False, has_window=True),
    "H1": Method(is_cross_spectral=True, has_window=False),
    "H1, Hann": Method(is_cross_spectral=True, has_window=True),
}


def cases(study: Table, *methods: str) -> Iterator[Table]:
    """The rows of Figure E for each method, α, start and level of noise."""
    for method in methods:
        for of_alpha in study.where(method=method).by("alpha").values():
            for of_start in of_alpha.by("initial").values():
                yield from of_start.by("noise").values()


def scores_against_limit(case: Table) -> Array:
    """How far a simulation is from its predicted limit, in standard errors."""
    # Compare amplitudes, which are less skewed than powers. Their relative
    # standard error is half that of the power.
    shortfall = 1 - np.sqrt(case["limit"] / case["measured"])
    return 2 * shortfall / case["relative_uncertainty"]


def _error_of_limit(case: Table) -> float:
    """How far a predicted limit is from the one that filtered impulses give."""
    row = case.rows()[0]
    method = METHODS[row["method"]]
    window = hann(memo.LENGTH) if method.has_window else np.ones(memo.LENGTH)
    h1, ratio_of_means = probes.windowed_limits(
        row["alpha"], row["initial"], row["noise"], window
    )
    exact = np.abs(h1) ** 2 if method.is_cross_spectral else ratio_of_means
    return largest_relative_difference(case["limit"], exact)


def _limit_over_formula(
    study: Table, method: str, *, alpha: float, initial: float, noise: float
) -> Array:
    """A method's limit divided by the true power response, by frequency."""
    case = study.where(method=method, alpha=alpha, initial=initial, noise=noise)
    return case["limit"] / case["theory"]


def _windowed_h1_over_formula(components: Array) -> Array:
    """The limit of |H₁|² with a Hann window over the formula, for α = 0.98.

    The input is the sum of the rows of ``components``, each multiplied by its
    own independent random factor of unit power.
    """
    filtered = Filter(0.98).apply(components, initial=0.0)
    windowed = hann(memo.LENGTH) * np.array([components, filtered])
    inputs, outputs = np.fft.rfft(windowed)
    cross_spectrum = np.sum(outputs * inputs.conj(), axis=0)
    input_spectrum = np.sum(np.abs(inputs) ** 2, axis=0)
    return np.abs(cross_spectrum / input_spectrum) ** 2 / formula(0.98)


@claim(
    source=OURS,
    topic="The ratio of means, with noise or a bad start",
    statement="The ratio of means is too high if the output is noisy, and too "
    "high after a bad starting value.",
    terms=[RATIO_OF_MEANS, LIMITING_VALUE, FORMULA, STANDARD_SCORE],
    method=f"{MEASURING_CASES} Equation (20d) predicts the limiting value of "
    "the ratio of means. With no window, we compared it with the simulation, "
    "and with the exact limiting value found from impulses.",
)
def measuring_ratio_of_means(config: Config) -> Evidence:
    study = Table.read("measuring")
    method = "ratio of means"
    limit_errors = [_error_of_limit(case) for case in cases(study, method)]
    scores = [scores_against_limit(case) for case in cases(study, method)]

    # The true response is weakest at Nyquist, so added power shows most there.
    def at_nyquist(alpha: float, initial: float, noise: float) -> float:
        factors = _limit_over_formula(
            study, method, alpha=alpha, initial=initial, noise=noise
        )
        return factors[-1]

    clean = at_nyquist(alpha=0.98, initial=0, noise=0)
    noisy = at_nyquist(alpha=0.98, initial=0, noise=0.02)
    bad_start = at_nyquist(alpha=0.98, initial=1, noise=0)
    noisy_lighter = at_nyquist(alpha=0.9, initial=0, noise=0.02)

    doubling = "We chose a doubling to stand for a clear effect."
    return Evidence(
        summary="The prediction holds. With the added noise and a start of 0, "
        "the ratio of means at the Nyquist frequency tends to "
        f"{noisy_lighter:.2f} times the formula for α = 0.9, and {noisy:.0f} "
        "times for α = 0.98. With a start of 1 and no added noise, it tends to "
        f"{bad_start:.0f} times for α = 0.98.",
        tests=[
            printed(
                "Largest relative difference of the predicted limiting value "
                "of the ratio of means from the exact one, over all "
                "frequencies and the eight cases of Figure E",
                np.max(limit_errors),
                at_most=ROUNDING,
            ),
            standard_scores(
                "the simulated ratio of means from the predicted limiting "
                "value, over all frequencies and the eight cases of Figure E",
                scores,
                widened_by=SKEW_ALLOWANCE,
            ),
            printed(
                "Limiting value of the ratio of means with noise on the "
                "output divided by the limiting value without, at the Nyquist "
                "frequency for α = 0.98",
                noisy / clean,
                at_least=2,
                reason=doubling,
            ),
            printed(
                "Limiting value of the ratio of means after a start of 1 "
                "divided by the limiting value after a start of 0, at the "
                "Nyquist frequency for α = 0.98",
                bad_start / clean,
                at_least=2,
                reason=doubling,
            ),
        ],
    )


@claim(
    source=OURS,
    topic="The bias of the cross-spectral estimator",
    statement="For white input of zero mean, the cross-spectral estimator H₁ "
    "tends to a value that depends neither on a fixed starting value nor on "
    "noise in the output. With or without a window, that value is biased "
    "unless each record is much longer than the e-folding time.",
    terms=[H1, HANN, LIMITING_VALUE, FORMULA, STANDARD_SCORE],
    method=f"{MEASURING_CASES} Equation (20c) predicts the limiting value, "
    "and has no term for the start or the noise. We compared it with the "
    "simulation, and with the exact limiting value found from impulses. We "
    "did so with and without a window. For α = 0.98, we also calculated the "
    "limiting value for records of 1,024 samples, for an input with a mean of "
    "1, and for an input that was first smoothed with α = 0.9.",
)
def measuring_cross_spectrum(config: Config) -> Evidence:
    study = Table.read("measuring")
    methods = ("H1", "H1, Hann")
    limit_errors = [_error_of_limit(case) for case in cases(study, *methods)]
    scores = [scores_against_limit(case) for case in cases(study, *methods)]

    # The bias for the slowest filter: large for short records, small for long.
    short_at_zero = [
        _limit_over_formula(study, method, alpha=0.98, initial=0, noise=0)[0]
        for method in methods
    ]
    calculated = Filter(0.98).power_response(np.fft.rfftfreq(1024))
    windows = (np.ones(1024), hann(1024))
    long_limits = [cross_spectral(0.98, window) for window in windows]

    # The conditions matter. White noise is a sum of independent impulses, so
    # add a constant to those, or smooth them, and see the limit change.
    impulses = np.eye(memo.LENGTH) * VARIANCE**0.5
    constant = np.ones(memo.LENGTH)
    white = _windowed_h1_over_formula(impulses)
    with_mean = _windowed_h1_over_formula(np.vstack([impulses, constant]))
    smoothed = _windowed_h1_over_formula(
        Filter(0.9).apply(impulses, initial=0.0)
    )
    return Evidence(
        summary="The prediction holds in all eight cases. For α = 0.98 and "
        "128 samples, |H₁|² at zero frequency tends to "
        f"{short_at_zero[0]:.2f} times the formula, or {short_at_zero[1]:.2f} "
        "times with a Hann window. The conditions on the input matter: at "
        "1/128 cycles per sample, an input mean of 1 takes the windowed "
        f"limiting value from {white[1]:.1f} to {with_mean[1]:.1f} times the "
        "formula. A smoothed input changes it too.",
        tests=[
            printed(
                "Largest relative difference of the predicted limiting value "
                "of |H₁|² from the exact one, over all frequencies and the "
                "eight cases of Figure E, with and without a Hann window",
                np.max(limit_errors),
                at_most=ROUNDING,
            ),
            standard_scores(
                "the simulated |H₁|² from the predicted limiting value, over "
                "all frequencies and the eight cases of Figure E, with and "
                "without a Hann window",
                scores,
                widened_by=SKEW_ALLOWANCE,
            ),
            printed(
                "Limiting value of |H₁|² at zero frequency divided by the "
                "formula, for α = 0.98 and 128 samples: larger of the values "
                "with and without a Hann window",
                np.max(short_at_zero),
                at_most=0.5,
                reason="We chose a loss of half the power to stand for a clear "
                "bias.",
            ),
            printed(
                "Largest relative difference of the limiting value of |H₁|² "
                "from the formula, for α = 0.98 and 1,024 samples (21 "
                "e-folding times), over all frequencies, with and without a "
                "Hann window",
                largest_relative_difference(long_limits, calculated),
                at_most=0.1,
                reason="We chose 10% to stand for a small bias. The value is "
                "calculated, so it needs no room for chance.",
            ),
            printed(
                "Limiting value of the windowed |H₁|² for an input mean of 1 "
                "divided by the limiting value for a mean of 0, at 1/128 "
                "cycles per sample for α = 0.98",
                with_mean[1] / white[1],
                at_least=2,
                reason="We chose a doubling to stand for a clear effect.",
            ),
            printed(
                "Largest relative difference between the limiting values of "
                "the windowed |H₁|² for smoothed and for white input, over "
                "all frequencies for α = 0.98",
                largest_difference(smoothed / white, 1),
                at_least=0.1,
                reason="We chose 10% to stand for a clear change.",
            ),
        ],
    )


@claim(
    source=OURS,
    topic="A window against a bad start",
    statement="A Hann window rids a measured power response of the error from "
    "a slow filter's bad starting value, except at the lowest frequencies.",
    terms=[HANN, RATIO_OF_MEANS, LIMITING_VALUE, FORMULA, STANDARD_SCORE],
    method="We measured the response by the ratio of means of the windowed "
    f"records. {MEASURING_CASES} We compared the limiting value that equation "
    "(20d) predicts with the simulation, and with the exact limiting value "
    "found from impulses. The excess is the limiting value divided by the "
    "formula, minus 1.",
)
def measuring_window(config: Config) -> Evidence:
    study = Table.read("measuring")
    method = "ratio of means, Hann"
    limit_errors = [_error_of_limit(case) for case in cases(study, method)]
    scores = [scores_against_limit(case) for case in cases(study, method)]

    # The slowest filter after a bad start, without and with the window.
    plain = _limit_over_formula(
        study, "ratio of means", alpha=0.98, initial=1, noise=0
    )
    windowed = _limit_over_formula(
        study, method, alpha=0.98, initial=1, noise=0
    )
    excess_left = (windowed - 1) / (plain - 1)
    lowest_three = windowed[:3]
    return Evidence(
        summary="For α = 0.98 and a start of 1, the limiting value at a "
        f"typical frequency falls with the window from {np.median(plain):.0f} "
        f"times the formula down to {np.median(windowed):.2f} times. At the "
        "three lowest frequencies, the limiting value stays at "
        f"{listed(lowest_three, '.1f')} times the formula.",
        tests=[
            printed(
                "Largest relative difference of the predicted limiting value "
                "of the windowed ratio of means from the exact one, over all "
                "frequencies and the eight cases of Figure E",
                np.max(limit_errors),
                at_most=ROUNDING,
            ),
            standard_scores(
                "the simulated windowed ratio of means from the predicted "
                "limiting value, over all frequencies and the eight cases of "
                "Figure E",
                scores,
                widened_by=SKEW_ALLOWANCE,
            ),
            printed(
                "Excess over the formula with a Hann window divided by the "
                "excess without, for α = 0.98 and a start of 1: median over "
                "frequencies",
                np.median(excess_left),
                at_most=0.01,
                reason="We chose 1% to stand for an error that is gone.",
            ),
            printed(
                "Limiting value of the windowed ratio of means divided by the "
                "formula, for α = 0.98 and a start of 1: smallest over the "
                "three lowest frequencies",
                lowest_three.min(),
                at_least=2,
                reason="We chose a doubling to stand for a clear effect.",
            ),
        ],
    )
