"""Where each reading of the memo tends, as records are added."""

import numpy as np
from scipy.stats import kstest

import foar
from handbook import memo
from handbook.claims.chance import RISK, risk_in_words, sampling_margin
from handbook.claims.claim import OURS, Evidence, Test, claim, printed
from handbook.claims.differences import (
    largest_difference,
    largest_relative_difference,
)
from handbook.claims.glossary import (
    AMPLITUDE_RATIOS,
    FORMULA,
    INNER,
    POWER_RATIOS,
)
from handbook.claims.wording import FOUR_ALPHAS, listed
from handbook.laws import Array, Laws, stable_values
from handbook.observations import formula
from handbook.tables import Table
from machinery import Config

#: The laws hold in the limit of many records. We allow them to be this far from
#: the true distributions, as a probability.
MODEL_ERROR = 0.04


def _follows_law(quantity: str, chances: Array) -> Test:
    """Kolmogorov's test, given each value's predicted chance of a smaller
    one."""
    # If the law is right, those chances are uniform between 0 and 1.
    distance = kstest(chances.ravel(), "uniform").statistic
    return printed(
        quantity,
        distance,
        at_most=sampling_margin(chances.size) + MODEL_ERROR,
        risk=RISK,
        reason="This is the Dvoretzky–Kiefer–Wolfowitz bound on "
        f"{chances.size} values for a risk of {risk_in_words()}, plus a "
        f"chosen {MODEL_ERROR} because the law is exact only for infinitely "
        "many records.",
    )


@claim(
    source=OURS,
    topic="Power ratios never settle",
    statement="If each record's ratio of output power to input power is "
    "averaged over M records, the result never settles. Its median grows in "
    "proportion to M at zero frequency and the Nyquist frequency, and in step "
    "with ln M at the frequencies between.",
    terms=[POWER_RATIOS, INNER, FORMULA],
    method="For α = 0.9, we simulated the power ratios of repeated ensembles "
    "at each size of Figure D, with no window. At zero frequency and the "
    "Nyquist frequency, theory predicts Lévy's law, a distribution with a "
    "very long tail, on a scale that grows as M. We compared the measured "
    "distribution with it, from 900 records up. At the inner frequencies we "
    "counted the values above the predicted median, which grows as ln M, from "
    "10,000 records up. Nothing was fitted.",
)
def power_ratio_drift(config: Config) -> Evidence:
    length = config["record_length"]
    at_ends = Laws(memo.ALPHA, length, bins=[0, length // 2])
    tests = []
    # The laws are limits, so each is tested only on large ensembles.
    for size, runs in Table.read("convergence_runs").by("members").items():
        if size >= 900:
            values = np.stack([runs["at_zero"], runs["at_nyquist"]], axis=1)
            tests.append(
                _follows_law(
                    "Largest gap in cumulative probability between power "
                    f"ratios of {size:,.0f} records and Lévy's law, at zero "
                    "frequency and the Nyquist frequency",
                    at_ends.levy_chance(values, size),
                )
            )
        if size >= 10_000:
            # Spikes at different frequencies are nearly independent. To be
            # safe, count only half of the values as independent.
            inner_values = len(runs["repeat"]) * (length / 2 - 1)
            margin = sampling_margin(inner_values / 2) + MODEL_ERROR
            tests.append(
                printed(
                    f"Share of power ratios of {size:,.0f} records that lie "
                    "above the predicted median, over all ensembles and inner "
                    "frequencies",
                    runs["above_median"].mean(),
                    at_least=0.5 - margin,
                    at_most=0.5 + margin,
                    risk=RISK,
                    reason="A true median gives 0.5. The margin is "
                    f"Hoeffding's bound for a risk of {risk_in_words()}, "
                    "counting half of the values as independent, plus a "
                    f"chosen {MODEL_ERROR} because the law is exact only for "
                    "infinitely many records.",
                )
            )
    smallest, *_, largest = Table.read("convergence").rows()
    return Evidence(
        summary="The simulations match both predictions. At the inner "
        f"frequencies, the median rises from {smallest['between']:.2f} times "
        f"the formula with 4 records to {largest['between']:.2f} times with "
        f"{largest['members']:,.0f}, where {largest['between_predicted']:.2f} "
        "is predicted.",
        tests=tests,
    )


@claim(
    source=OURS,
    topic="Amplitude ratios settle at inner frequencies",
    statement="If each record's ratio of output amplitude to input amplitude "
    "is averaged over more and more records, the result settles to a limit, "
    "except at zero frequency and the Nyquist frequency. At most frequencies, "
    "the square of that limit is above the true power response.",
    terms=[AMPLITUDE_RATIOS, POWER_RATIOS, INNER, FORMULA],
    method="We calculated the limit of amplitude ratios at the inner "
    "frequencies by numerical integration, for records of 128 samples with no "
    f"window, {FOUR_ALPHAS}, and starting values of 0 and 1. We compared it "
    "with an ensemble of 10,000 records. We also compared the large ensembles "
    "of Figure D with their limit.",
)
def amplitude_limit(config: Config) -> Evidence:
    # The limits have a row for each α, and are NaN at zero frequency and
    # Nyquist.
    limits = {}
    simulation_errors = []
    for initial in (0.0, 1.0):
        laws = [Laws(alpha, memo.LENGTH, initial) for alpha in memo.ALPHAS]
        limits[initial] = np.array([law.amplitude_limit() for law in laws])
        ensemble = foar.ensemble(
            memo.ALPHAS,
            members=10_000,
            length=memo.LENGTH,
            initial=initial,
            seed=config["seed"],
            first_member=memo.FIRST_MEMBER["claim"],
        )
        over_limit = ensemble.mean_of_amplitude_ratios / limits[initial]
        medians = np.median(over_limit[:, 1:-1], axis=1)
        simulation_errors.append(largest_difference(medians, 1))

    calculated = [formula(alpha) for alpha in memo.ALPHAS]
    over_formula = (limits[0.0] / calculated)[:, 1:-1]
    median_over_formula = np.median(over_formula, axis=1)

    # A squared mean cannot exceed a mean square, unless the two are mixed up.
    over_power_ratios = []
    for name in memo.SPECTRA:
        figure = Table.read(name)
        ratios = figure["mean_of_amplitude_ratios"] / figure["mean_of_ratios"]
        over_power_ratios.append(np.max(ratios))

    study = Table.read("convergence")
    is_large = np.asarray_chkfinite(study["members"]) >= 10_000
    measured = study["amplitude_between"][is_large]
    predicted = study["amplitude_between_predicted"][is_large]

    chosen = (
        "We chose round numbers that leave room for the scatter between seeds."
    )
    return Evidence(
        summary="The simulations agree with the limit. For a starting value of "
        "0 and the four α, its median over the inner frequencies is "
        f"{listed(median_over_formula, '.3f')} times the formula. Its lowest "
        f"value at any of them is {over_formula.min():.3f} times the formula.",
        tests=[
            printed(
                "Amplitude ratios divided by power ratios: largest over all α "
                "and frequencies of Figures 5–8 and 17",
                np.max(over_power_ratios),
                at_most=1,
                reason="The square of a mean can never exceed the mean of the "
                "squares.",
            ),
            printed(
                "Median over inner frequencies of the limit of amplitude "
                "ratios divided by the formula: smallest over four α from 0.3 "
                "to 0.98",
                median_over_formula.min(),
                at_least=1.001,
                reason="No bias would give 1, and we chose to ask for at least "
                "0.1% more.",
            ),
            printed(
                "Median relative difference of amplitude ratios of 10,000 "
                "records from the limit: largest size over two starting values "
                "and four α from 0.3 to 0.98",
                np.max(simulation_errors),
                at_most=0.04,
                risk=RISK,
                reason=chosen,
            ),
            printed(
                "Relative difference of the median of amplitude ratios from "
                "the predicted limit, for α = 0.9 in Figure D: largest over "
                "sizes of 10,000 records and up",
                largest_relative_difference(measured, predicted),
                at_most=0.01,
                risk=RISK,
                reason=chosen,
            ),
        ],
    )


@claim(
    source=OURS,
    topic="Amplitude ratios grow at zero and Nyquist",
    statement="At zero frequency and the Nyquist frequency, the average over M "
    "records of each record's ratio of output amplitude to input amplitude "
    "never settles. It grows as ln M.",
    method="For α = 0.9, we filtered repeated ensembles of white noise at "
    "each size of Figure D, with no window. Now and then a record's input "
    "nearly vanishes, and its ratio is huge. Theory therefore predicts that "
    "the average follows Landau's law, a lopsided distribution with a long "
    "tail, about a centre that grows as ln M. From 900 records up, we "
    "compared the measured distribution with that law, taking the two "
    "frequencies together. Nothing was fitted.",
)
def amplitude_growth(config: Config) -> Evidence:
    length = config["record_length"]
    at_ends = Laws(memo.ALPHA, length, bins=[0, length // 2])
    landau_values, _ = stable_values()  # equally likely values of that law
    tests = []
    for size, runs in Table.read("convergence_runs").by("members").items():
        if size < 900:  # the law is a limit for many records
            continue
        columns = [runs["amplitude_at_zero"], runs["amplitude_at_nyquist"]]
        measured = np.stack(columns, axis=1)
        # The chance of a smaller value is the share of possible ones below it.
        possible = at_ends.amplitude_at_real(size, landau_values[:, None, None])
        # Unlike a comparison, this step function keeps a NaN.
        is_below = np.heaviside(measured - possible, 0)
        tests.append(
            _follows_law(
                "Largest gap in cumulative probability between the mean "
                f"amplitude ratio of {size:,.0f} records and Landau's law, at "
                "zero frequency and the Nyquist frequency",
                is_below.mean(axis=0),
            )
        )

    # The table is on the power scale, so its roots are mean amplitude ratios.
    study = Table.read("convergence")
    quoted = np.isin(study["members"], (99, 900, 10_000))
    predicted_medians = np.sqrt(study["amplitude_at_zero_predicted"][quoted])
    medians = np.sqrt(study["amplitude_at_zero"][quoted])
    return Evidence(
        summary="The simulations follow the law. At zero frequency, where the "
        "true gain is 1, the predicted medians for 99, 900 and 10,000 records "
        f"are {listed(predicted_medians, '.2f')}. We measure {medians[0]:.2f}, "
        f"{medians[1]:.2f} and, from fewer ensembles, roughly "
        f"{medians[2]:.1f}.",
        tests=tests,
    )
