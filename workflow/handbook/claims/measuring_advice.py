"""The report's advice on which method of measuring a response to use."""

import numpy as np

from foar import Filter
from handbook import memo, probes
from handbook.claims.chance import RISK, standard_scores
from handbook.claims.claim import OURS, ROUNDING, Evidence, claim, printed
from handbook.claims.differences import largest_relative_difference
from handbook.claims.glossary import (
    FORMULA,
    H1,
    HANN,
    RATIO_OF_MEANS,
    RMS_ERROR,
    STANDARD_SCORE,
)
from handbook.claims.measuring import (
    SKEW_ALLOWANCE,
    cases,
    scores_against_limit,
)
from handbook.claims.wording import MEASURING_CASES
from handbook.laws import VARIANCE, Array
from handbook.observations import formula
from handbook.tables import Table
from machinery import Config


@claim(
    source=OURS,
    topic="Measuring with a periodic input",
    statement="The cross-spectral estimator H₁ has no bias if the input is "
    "periodic, has power at every frequency, and has run until the filter has "
    "settled. That assumes an input recorded without noise. If the output is "
    "noisy, the input's power should be spread evenly over the frequencies.",
    terms=[H1, HANN, FORMULA, STANDARD_SCORE],
    method=f"{MEASURING_CASES} We repeated each record until the start had "
    "died away, and measured one more period. Then we took α = 0.98 with the "
    "added noise, and averaged 99 periods of a single input, in each of 200 "
    "trials. That input was either one record of noise, or a flat multisine: "
    "a sum of sinusoids of equal amplitude, with the same expected power as "
    "the noise. We compared the errors with that of H₁ on 99 different "
    "records with a window.",
)
def measuring_periodic(config: Config) -> Evidence:
    study = Table.read("measuring")
    # No bias: exact without noise on the output, and within chance with it.
    clean_errors = []
    noisy_scores = []
    for case in cases(study, "periodic"):
        if case["noise"].any():
            noisy_scores.append(scores_against_limit(case))
        else:
            error = largest_relative_difference(
                case["measured"], case["theory"]
            )
            clean_errors.append(error)

    # Each trial takes one record as its period, and 99 as noise on the output.
    alpha = 0.98
    noise_level = 0.02
    trials = 200
    records = probes.noise(config, members=trials * 100, length=memo.LENGTH)
    records = records.reshape(trials, 100, memo.LENGTH)
    averaged_noise = records[:, 1:].mean(axis=1) * noise_level / VARIANCE**0.5

    def mean_error_db(input_transform: Array) -> float:
        # Twelve periods last 31 e-folding times, so the last one is settled.
        x = np.tile(np.fft.irfft(input_transform), 12)
        last_period = Filter(alpha).apply(x, initial=0.0)[:, -memo.LENGTH :]
        output_transform = np.fft.rfft(last_period + averaged_noise)
        measured = np.abs(output_transform / input_transform) ** 2
        return np.abs(10 * np.log10(measured / formula(alpha))).mean()

    # The multisine keeps the record's phases, and evens out its amplitudes.
    uneven = np.fft.rfft(records[:, 0])
    flat = uneven / np.abs(uneven) * (memo.LENGTH * VARIANCE) ** 0.5
    repeated_error = mean_error_db(uneven)
    multisine_error = mean_error_db(flat)

    windowed = study.where(
        method="H1, Hann", alpha=alpha, initial=0, noise=noise_level
    )
    windowed_error = windowed["mean_absolute_error"][0]
    return Evidence(
        summary="The periodic estimate is exact without noise, and within "
        "chance of the formula with it. In the noisy trials, the mean absolute "
        f"error is {repeated_error:.1f} dB if one record of noise is repeated, "
        f"and {multisine_error:.1f} dB for the flat multisine. H₁ with a Hann "
        f"window has {windowed_error:.1f} dB.",
        tests=[
            printed(
                "Largest relative difference of the periodic estimate from the "
                "formula, over all frequencies and the four cases of Figure E "
                "without added noise",
                np.max(clean_errors),
                at_most=ROUNDING,
            ),
            standard_scores(
                "the periodic estimate from the formula, over all frequencies "
                "and the four cases of Figure E with added noise",
                noisy_scores,
                widened_by=SKEW_ALLOWANCE,
            ),
            printed(
                "Mean absolute error in dB with one record of noise repeated, "
                "divided by that of H₁ with a Hann window, for α = 0.98 and a "
                "noisy output",
                repeated_error / windowed_error,
                at_least=1,
                risk=RISK,
                reason="Above 1, unevenly spread power does worse than an "
                "input that is not periodic at all.",
            ),
            printed(
                "Mean absolute error in dB with a flat multisine, divided by "
                "that of H₁ with a Hann window, for α = 0.98 and a noisy "
                "output",
                multisine_error / windowed_error,
                at_most=1.2,
                risk=RISK,
                reason="We chose 20% more to stand for about as good, which "
                "leaves room for the scatter between seeds.",
            ),
        ],
    )


@claim(
    source=OURS,
    topic="Five ways to measure a response, ranked",
    statement="Of five ways to measure a power response, the best, or nearly "
    "so, is a periodic input with evenly spread power, on a settled filter. "
    "Next comes the cross-spectral estimator H₁ with a Hann window, if each "
    "way is judged by its worst case and the input is white with zero mean.",
    terms=[RATIO_OF_MEANS, H1, HANN, RMS_ERROR],
    method="The five ways are the periodic input, and the ratio of means and "
    f"H₁, each with and without a window. {MEASURING_CASES} In each case we "
    "tried every way on 30 ensembles of 99 records. For the periodic input, "
    "we repeated each record until the filter had settled, and measured one "
    "period. That takes more samples, which we do not hold against it. The "
    "error is the mean absolute difference from the formula, in dB, over "
    "ensembles and frequencies. (Figure E shows the root-mean-square error "
    "instead.)",
)
def measuring_advice(config: Config) -> Evidence:
    # Each method has one error for each case, repeated at every frequency.
    study = Table.read("measuring").where(frequency=0)
    other_methods = {
        method: rows["mean_absolute_error"]
        for method, rows in study.by("method").items()
    }
    periodic = other_methods.pop("periodic")
    windowed_h1 = other_methods.pop("H1, Hann")

    # Case by case, compare with the best method that needs no periodic input.
    best_in_case = np.min([windowed_h1, *other_methods.values()], axis=0)
    # Judge each method by its worst case, and find the best of the rest.
    next_best_worst = np.min(
        [errors.max() for errors in other_methods.values()]
    )
    return Evidence(
        summary="In its worst case, the periodic input has an error of "
        f"{periodic.max():.1f} dB, and H₁ with a Hann window has "
        f"{windowed_h1.max():.1f} dB. Each of the other three methods has at "
        f"least {next_best_worst:.1f} dB in its worst case.",
        tests=[
            printed(
                "Error with a periodic input divided by the smallest error of "
                "the other four methods: largest over the eight cases of "
                "Figure E",
                np.max(periodic / best_in_case),
                at_most=1.2,
                risk=RISK,
                reason="We chose 20% more to stand for about as good, which "
                "leaves room for the scatter between seeds.",
            ),
            printed(
                "Error of H₁ with a Hann window divided by the smallest error "
                "of the four methods that are not periodic: largest over the "
                "eight cases of Figure E",
                np.max(windowed_h1 / best_in_case),
                at_most=2,
                risk=RISK,
                reason="We chose a factor of 2 to stand for never far behind "
                "the best.",
            ),
            printed(
                "Worst error of H₁ with a Hann window over the eight cases of "
                "Figure E, divided by the worst error of the next best method "
                "that is not periodic",
                windowed_h1.max() / next_best_worst,
                at_most=0.75,
                risk=RISK,
                reason="We chose a quarter less to stand for a clear lead, "
                "with room above the measured value.",
            ),
        ],
    )
