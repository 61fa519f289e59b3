"""The two readings of the memo's experiment: how well each fits what it
reports."""

import numpy as np

from handbook import memo
from handbook.claims.chance import RISK
from handbook.claims.claim import OURS, Evidence, claim, printed
from handbook.claims.glossary import (
    FORMULA,
    HANN,
    INNER,
    RATIO_OF_MEANS,
    RUN,
    SPIKE,
    TWO_READINGS,
)
from handbook.claims.wording import FOUR_ALPHAS, listed
from handbook.observations import ADDED_LATER
from handbook.tables import Table
from machinery import Config


def _best_share(average: str, variant: str = "plain", **criteria: str) -> float:
    """The largest share of runs that show all five observations, over the
    choices of criteria that were set in advance."""
    together = Table.read("readings_together")
    choices = together.where(average=average, variant=variant, **criteria)
    shares = choices["met"] / choices["runs"]
    return np.max(shares[choices["bad_start"] != ADDED_LATER])


def _share(
    average: str, variant: str, observation: str, criterion: str
) -> float:
    """The share of runs that meet one criterion."""
    runs = Table.read("readings").where(average=average, variant=variant)
    (row,) = runs.where(
        observation_key=observation, criterion_key=criterion
    ).rows()
    return row["met"] / row["runs"]


@claim(
    source=OURS,
    topic="Which average the memo may have used",
    statement="We cannot tell from the memo's results whether it averaged "
    "power ratios or amplitude ratios, because either can give all that it "
    "saw. Four other averages rarely do. Nor can we rule out a window.",
    terms=[TWO_READINGS, RUN, SPIKE, RATIO_OF_MEANS, HANN, FORMULA],
    method="The memo saw five things: good agreement, improvement with more "
    "records, a peak at zero frequency, a spike that a rerun lacks, and "
    "distortion by a bad start. We made 300 runs, and say that a run “matches” "
    "if it shows all five. The memo gives no numbers, so we set two or three "
    "thresholds for each beforehand, and judge each average by those that suit "
    "it best. The other averages are the ratio of means and the last three of "
    "Table H. We also made 60 runs with a Hann window, and with a Hamming "
    "window, which tapers a record's ends to 8% instead of zero.",
)
def two_readings(config: Config) -> Evidence:
    powers = _best_share("power")
    amplitudes = _best_share("amplitude")
    tall_powers = _best_share("power", spike="tall")
    tall_amplitudes = _best_share("amplitude", spike="tall")
    others = ("means", "known_input", "complex", "decibels")
    best_other = np.max([_best_share(average) for average in others])

    # Could the memo have used a window? It helps the agreement, and must not
    # hide the bad start that the memo saw.
    agrees_plain = _share("power", "plain", "agreement", "close")
    agrees_windowed = _share("power", "hann", "agreement", "close")
    hamming_powers = _best_share("power", "hamming")
    shows_bad_start = [
        _share(average, "hann", "bad_start", ADDED_LATER)
        for average in ("power", "amplitude")
    ]

    chosen = (
        "We chose round numbers with the results in view, leaving room for "
        "the scatter between seeds."
    )
    return Evidence(
        summary=f"With amplitude ratios {amplitudes:.0%} of the runs match, "
        f"with power ratios {powers:.0%}, and with any other average at most "
        f"{best_other:.0%}. If the memo's spike was a tall one, powers do "
        f"better than amplitudes: {tall_powers:.0%} against "
        f"{tall_amplitudes:.0%}. So the memo's one run could be of either "
        "kind. A Hann window hides a bad start at all but the lowest "
        "frequencies. It stays possible only if the memo looked there, a test "
        "that we added afterwards. The shares above leave that test out, and "
        "the row “at best” of Table H counts it. A Hamming window hides less, "
        f"and with it power ratios match in {hamming_powers:.0%} of the runs.",
        tests=[
            printed(
                "Share of runs that match the memo: smaller of the shares for "
                "power ratios and amplitude ratios",
                np.min([powers, amplitudes]),
                at_least=0.03,
                risk=RISK,
                reason=chosen,
            ),
            printed(
                "Share of runs that match the memo: amplitude ratios minus "
                "power ratios",
                amplitudes - powers,
                at_least=0.1,
                risk=RISK,
                reason=chosen,
            ),
            printed(
                "Share of runs that match the memo with a tall spike, 1.5 "
                "times as high as the neighbours: power ratios minus amplitude "
                "ratios",
                tall_powers - tall_amplitudes,
                at_least=0.01,
                risk=RISK,
                reason=chosen,
            ),
            printed(
                "Share of runs that match the memo: largest over the four "
                "averages other than power ratios and amplitude ratios",
                best_other,
                at_most=0.08,
                risk=2 * RISK,
                reason=chosen,
            ),
            printed(
                "Share of runs in which power ratios for α = 0.98 are "
                "typically within a factor of 2 of the formula: with a Hann "
                "window minus without",
                agrees_windowed - agrees_plain,
                at_least=0.9,
                risk=RISK,
                reason=chosen,
            ),
            printed(
                "Share of 60 runs with a Hann window in which a bad start "
                "raises one of the three lowest frequencies by over 10%: "
                "smaller of the shares for power ratios and amplitude ratios",
                np.min(shows_bad_start),
                at_least=0.5,
                risk=RISK,
                reason="We ask that the bad start show in at least half of the "
                "runs.",
            ),
        ],
    )


@claim(
    source=OURS,
    topic="More records do not remove the bias",
    statement="Averaging more records makes the measured response smoother, "
    "apart from occasional spikes. It does not remove the bias that comes "
    "from short records with no window. With 900 records, averaging ratios of "
    "amplitudes gives a smaller error than averaging ratios of powers, by each "
    "of five measures.",
    terms=[TWO_READINGS, INNER],
    method="We filtered ensembles of 4, 99 and 900 records of 128 samples, "
    f"for {FOUR_ALPHAS}. We made 300 runs for α = 0.9, and 100 for each other "
    "α. An error is the difference, in dB, from the power response of "
    "equation (9) at an inner frequency. The bias is the median signed error. "
    "The roughness is the median size of the change in error between "
    "neighbouring frequencies, so it ignores occasional spikes. The five "
    "measures are the roughness, and the root-mean-square, mean, median and "
    "largest size of the error. Each is taken as a median over runs.",
)
def ensemble_bias(config: Config) -> Evidence:
    # The table has a row for each reading, α and measure of error.
    table = Table.read("readings_errors")
    powers = table.where(average="power")
    amplitudes = table.where(average="amplitude")
    amplitude_over_power = amplitudes["error_900"] / powers["error_900"]

    # The bias does not depend on the measure, so these rows have it too.
    roughness = table.where(measure="roughness")
    roughness_left = roughness["error_900"] / roughness["error_4"]
    bias_left = roughness["bias_900"] / roughness["bias_99"]

    def by_size(average: str, column: str) -> str:
        (row,) = roughness.where(average=average, alpha=0.9).rows()
        return listed([row[f"{column}_{size}"] for size in memo.SIZES], ".2f")

    return Evidence(
        summary="The claim holds for all four α. For α = 0.9, the bias with "
        f"4, 99 and 900 records is {by_size('power', 'bias')} dB for power "
        "ratios, which keep drifting upwards. For amplitude ratios it is "
        f"{by_size('amplitude', 'bias')} dB. That rise is only a median's: "
        "their mean, taken before squaring, errs by "
        f"{by_size('amplitude', 'mean_bias')} dB. The roughness falls, but "
        "that says nothing about the size of spikes.",
        tests=[
            printed(
                "Roughness with 900 records divided by the roughness with 4: "
                "largest over both readings and four α from 0.3 to 0.98",
                roughness_left.max(),
                at_most=1,
                risk=RISK,
                reason="Above 1, more records would make the curve rougher.",
            ),
            printed(
                "Bias with 900 records divided by the bias with 99: smallest "
                "over both readings and four α from 0.3 to 0.98",
                bias_left.min(),
                at_least=0.9,
                risk=RISK,
                reason="A bias that stays gives 1, and one that averages out "
                "like scatter gives 1/3. We chose 0.9, to leave room for the "
                "scatter between seeds.",
            ),
            printed(
                "Error of amplitude ratios divided by the error of power "
                "ratios, with 900 records: largest over five measures and four "
                "α from 0.3 to 0.98",
                amplitude_over_power.max(),
                at_most=1,
                risk=RISK,
                reason="Above 1, power ratios would have the smaller error.",
            ),
        ],
    )
