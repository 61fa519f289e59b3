"""Memo §4 on records: smoothing, the start, and the length."""

from itertools import product

import numpy as np

from handbook import memo, probes
from handbook.claims.chance import RISK, standard_scores
from handbook.claims.claim import ROUNDING, Evidence, claim, printed, restricted
from handbook.claims.differences import largest_difference
from handbook.claims.glossary import (
    FORMULA,
    RATIO_OF_MEANS,
    STANDARD_SCORE,
    TWO_READINGS,
)
from handbook.claims.studies import ratio_of_means_scores
from handbook.claims.wording import FOUR_ALPHAS, listed
from handbook.laws import VARIANCE, Array, Laws
from handbook.probes import FILTERS
from handbook.tables import Table
from machinery import Config


def _weights_in_output_sum() -> Array:
    """What each of 128 samples adds to the sum of the outputs, by α."""
    impulses = np.eye(memo.LENGTH)  # one record for each place of the impulse
    outputs = [lowpass.apply(impulses, initial=0.0) for lowpass in FILTERS]
    return np.array([output.sum(axis=1) for output in outputs])


@claim(
    source="memo §4, Figures 9–12",
    topic="How much noise the filter leaves",
    statement="The filter smooths a random series.",
    terms=[STANDARD_SCORE],
    method=f"For {FOUR_ALPHAS}, we filtered 402,000 samples of uniform white "
    "noise and dropped the first 2,000 outputs. We compared the share of the "
    "variance that was left with the prediction (1 − α)/(1 + α), on a "
    "logarithmic scale. The standard errors are those for Gaussian noise, "
    "which are slightly too large here. We also recomputed the curves of "
    "Figures 9–16 with a plain loop.",
)
def smoothing(config: Config) -> Evidence:
    (x,) = probes.noise(config, members=1, length=402_000)
    shares_left = []
    scores = []
    for lowpass in FILTERS:
        y = lowpass.apply(x, initial=0.0)[2000:]  # once the start has faded
        share_left = np.mean(y * y) / VARIANCE
        shares_left.append(share_left)
        # The relative standard error of a variance, for Gaussian input. Uniform
        # input has a smaller one, so the test errs towards passing.
        square = lowpass.alpha**2
        standard_error = np.sqrt(2 * (1 + square) / (1 - square) / len(y))
        deviation = np.log(share_left / lowpass.variance_ratio)
        scores.append(deviation / standard_error)

    figure_errors = []
    for name, (alpha, initial) in memo.SERIES.items():
        figure = Table.read(name)
        looped = probes.loop(
            keep=alpha, take=1 - alpha, x=figure["raw"], initial=initial
        )
        figure_errors.append(largest_difference(figure["filtered"], looped))
    return Evidence(
        summary=f"The four filters leave {listed(shares_left, '.2g')} of the "
        "input's variance, as predicted.",
        tests=[
            standard_scores(
                "the output's variance from the prediction, over four α from "
                "0.3 to 0.98",
                scores,
            ),
            printed(
                "Largest difference between a plotted output and a plain loop "
                "over the plotted input, over Figures 9–16",
                np.max(figure_errors),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source="memo §4",
    topic="The weights in a filtered record's mean",
    statement="In the mean of a filtered record, early input samples weigh "
    "more than late ones.",
    method="We put an impulse at each of the 128 places of a record in turn, "
    "filtered it from a starting value of 0, and added up the outputs. That "
    "sum is the weight of the sample in that place. We did this for "
    f"{FOUR_ALPHAS}.",
)
def early_samples_weigh_more(config: Config) -> Evidence:
    weights = _weights_in_output_sum()
    rises = np.maximum(np.diff(weights), 0)
    last_over_first = weights[:, -1] / weights[:, 0]
    return Evidence(
        summary="The weight never rises along the record. For the four α, the "
        f"last sample weighs {listed(last_over_first, '.2f')} times as much as "
        "the first.",
        tests=[
            printed(
                "Largest rise in weight from one input sample to the next, "
                "over 128 samples and four α from 0.3 to 0.98",
                rises.max(),
                at_most=ROUNDING,
            ),
            printed(
                "Weight of the last input sample divided by the weight of the "
                "first: largest over four α from 0.3 to 0.98",
                last_over_first.max(),
                at_most=0.99,
                reason="Equal weights would give 1, and we chose to ask for at "
                "least 1% less.",
            ),
        ],
    )


@claim(
    source="memo §4",
    topic="Whether filtering moves a record's mean",
    statement="The mean of a record of noise is near zero, but the mean of "
    "the filtered record is not. The memo uses this to explain why the "
    "measured response is large at zero frequency, where one mean is divided "
    "by the other.",
    method="The claim can be read in two ways: that filtering moves a "
    "record's mean further from zero as a rule, or only that an input mean of "
    "zero does not give an output mean of zero. So we calculated how far the "
    "output's mean strays from zero, first over all records of white noise, "
    "and then over those whose mean is exactly zero. Each result is a "
    "standard deviation, as a multiple of that of an ordinary input record's "
    "mean. Both follow exactly from the weight of each of 128 samples in the "
    "output's mean, which we found by filtering impulses. We took "
    f"{FOUR_ALPHAS}, and a starting value of 0.",
    expected="qualified",
)
def filtered_mean(config: Config) -> Evidence:
    # In the input's mean, every sample has a weight of 1. So for white noise,
    # the root mean square of these weights is the ratio of the standard
    # deviations of the two means.
    weights = _weights_in_output_sum()
    over_all_records = np.sqrt(np.mean(weights**2, axis=1))
    # If a record's mean is zero, only the unevenness of the weights counts.
    with_zero_input_mean = weights.std(axis=1)
    return Evidence(
        summary="The first way fails. For the four α, the output's mean "
        f"strays only {listed(over_all_records, '.3f')} times as far as the "
        "input's. The second way holds. If the input's mean is zero, the "
        f"output's still strays {listed(with_zero_input_mean, '.3f')} times "
        "as far as an ordinary input's. That is all that the memo's "
        "explanation needs, for such a record has a huge ratio of the two "
        "means.",
        tests=[
            printed(
                "Standard deviation of the output's mean divided by that of "
                "the input's mean, both over all records: largest over four α "
                "from 0.3 to 0.98",
                over_all_records.max(),
                at_least=1,
                reason="Read as a general rule, the claim needs the output's "
                "mean to stray at least as far as the input's.",
            ),
            restricted(
                "Standard deviation of the output's mean for inputs of zero "
                "mean, divided by that of the input's mean over all records: "
                "smallest over four α from 0.3 to 0.98",
                with_zero_input_mean.min(),
                at_least=0.01,
                reason="Equal weights would give 0, and we chose 1% to stand "
                "for clearly more than that.",
            ),
        ],
    )


@claim(
    source="memo §4, Figures 13–17",
    topic="Distortion by a bad start",
    statement="For large α, a starting value far from the input's mean "
    "distorts both the output and the measured power response.",
    terms=[TWO_READINGS, RATIO_OF_MEANS, FORMULA, STANDARD_SCORE],
    method="We filtered noise of mean 0 from starting values of 1 and 0, for "
    f"{FOUR_ALPHAS}. At sample k the two outputs should differ by αᵏ. We "
    "compared the ratio of means in Figure 17 with the distribution that "
    "theory predicts about equation (18). Under each reading we compared the "
    "two starts, with 1,000 records of 128 samples. We used no window; a Hann "
    "window would confine the distortion to the lowest frequencies (see "
    "measuring-window).",
)
def initial_offset(config: Config) -> Evidence:
    # In time: Figures 9–12 and 13–16 filter one record from starts of 0 and 1.
    figures = {case: Table.read(name) for name, case in memo.SERIES.items()}
    errors = []
    for alpha in memo.ALPHAS:
        from_zero = figures[memo.Series(alpha, initial=0)]
        from_one = figures[memo.Series(alpha, initial=1)]
        start_left = from_one["filtered"] - from_zero["filtered"]
        errors.append(largest_difference(start_left, alpha ** from_zero["k"]))

    # In frequency: the two columns hold power ratios and amplitude ratios, each
    # divided by the formula and taken as a median over frequencies.
    study = Table.read("record_length").where(length=memo.LENGTH, frequency=0)
    rises = []
    for alpha, reading in product(
        (0.9, 0.98), ("typical", "typical_amplitude")
    ):
        bad_start = study.where(alpha=alpha, initial=1)[reading]
        good_start = study.where(alpha=alpha, initial=0)[reading]
        rises.append(bad_start / good_start)

    over_formula = [
        np.median(rows["ratio_of_means"] / rows["theory"])
        for rows in Table.read("figure_17").by("alpha").values()
    ]
    return Evidence(
        summary="For α = 0.9 and 0.98, a start of 1 raises the response by a "
        f"factor of about {np.min(rises):.0f} or more, under both readings. "
        "After that start, the ratio of means is "
        f"{listed(over_formula, '.3g')} times the formula for the four α, as "
        "a median over frequencies.",
        tests=[
            printed(
                "Largest difference between αᵏ and what a start of 1 adds to "
                "output k, over Figures 13–16",
                np.max(errors),
                at_most=ROUNDING,
            ),
            standard_scores(
                "the ratio of means from the prediction for a start of 1, over "
                "all α and frequencies of Figure 17",
                ratio_of_means_scores("figure_17", config),
            ),
            printed(
                "Factor by which a start of 1, instead of 0, raises the median "
                "over frequencies of the measured response divided by the "
                "formula: smallest over both readings and α = 0.9 and 0.98",
                np.min(rises),
                at_least=2,
                risk=RISK,
                reason="We chose a doubling to stand for a clear distortion.",
            ),
        ],
    )


@claim(
    source="memo §4",
    topic="A bad start fades in a long record",
    statement="If the input is stationary, the effect of a bad starting value "
    "becomes small as the record grows long compared with the e-folding time.",
    terms=[TWO_READINGS, RATIO_OF_MEANS, FORMULA, STANDARD_SCORE],
    method="We filtered ensembles of 1,000 records of white noise, with 16 to "
    "4,096 samples each and no window, for α = 0.6, 0.9 and 0.98 and starting "
    "values of 0 and 1 (Figure C). We compared the ratio of means with its "
    "predicted distribution, at zero frequency and the Nyquist frequency. The "
    "excess is the measured response divided by the formula, minus 1. We took "
    "the excess at the Nyquist frequency for the ratio of means, and as a "
    "median over frequencies for each reading.",
)
def long_record(config: Config) -> Evidence:
    study = Table.read("record_length")
    scores = []
    for row in study.rows():
        length = int(row["length"])
        bins = [round(row["frequency"] * length)]
        predicted = Laws(row["alpha"], length, row["initial"], bins=bins)
        measured = np.array([row["ratio_of_means"]])
        scores.append(predicted.score(measured, row["members"]))

    def over_formula(alpha: float, length: int) -> Array:
        """The ratio of means and the two readings, after a start of 1."""
        case = study.where(alpha=alpha, length=length, initial=1, frequency=0.5)
        (row,) = case.rows()
        at_nyquist = row["ratio_of_means"] / row["theory"]
        return np.array([at_nyquist, row["typical"], row["typical_amplitude"]])

    # How much of a short record's excess is left in one 32 times as long?
    shares_left = []
    for alpha in (0.9, 0.98):
        short_excess = over_formula(alpha, length=128) - 1
        long_excess = over_formula(alpha, length=4096) - 1
        shares_left.append(long_excess / short_excess)
    _, powers, amplitudes = over_formula(alpha=0.98, length=4096)
    return Evidence(
        summary="The claim is about a limit, and holds: under both readings, "
        "the excess shrinks roughly in inverse proportion to the length. But "
        "without a window it can take very long records. For α = 0.98 and a "
        "start of 1, a record of 4,096 samples lasts 83 e-folding times. Yet "
        f"the median over frequencies is still {powers:.0f} times the formula "
        f"for power ratios, and {amplitudes:.0f} times for amplitude ratios.",
        tests=[
            standard_scores(
                "the ratio of means from the prediction, over all lengths, α "
                "and starting values of Figure C",
                scores,
            ),
            printed(
                "Excess over the formula with 4,096 samples divided by the "
                "excess with 128, after a start of 1: largest over the three "
                "averages and α = 0.9 and 0.98",
                np.max(shares_left),
                at_most=0.1,
                risk=RISK,
                reason="An excess in inverse proportion to the length would "
                "give 1/32. We chose a round limit with room above that.",
            ),
        ],
    )


@claim(
    source="memo §4",
    topic="A trend acts like a bad start",
    statement="A non-stationary input can distort the measured spectrum in the "
    "way that a bad starting value does.",
    terms=[FORMULA],
    method="Our non-stationary input is a ramp from 0 to 1, of N = 128 or "
    f"8,192 samples. We filtered it for {FOUR_ALPHAS}. The filter started at "
    "the ramp's first sample, so the start was a good one. From the output's "
    "Fourier transform we subtracted what the transfer function predicts. If "
    "the claim is right, the remainder is the transform of a bad start fading "
    "away. Theory gives that start's error as (first output − last output)/(1 "
    "− αᴺ).",
)
def non_stationary_input(config: Config) -> Evidence:
    errors = []
    over_formula = {}  # the power at Nyquist, by α and length
    for lowpass, length in product(FILTERS, (128, 8192)):
        ramp = np.arange(length) / length
        y = lowpass.apply(ramp, initial="first")

        # What the transfer function alone does not explain...
        explained = lowpass.transfer(np.fft.rfftfreq(length)) * np.fft.rfft(
            ramp
        )
        rest = np.fft.rfft(y) - explained
        # ...should be the transform of a start that is off by the output's
        # rise.
        fading_start = lowpass.apply(np.zeros(length), initial=y[0] - y[-1])
        bad_start = np.fft.rfft(fading_start) / (1 - lowpass.alpha**length)
        errors.append(largest_difference(rest, bad_start))

        gain_over_formula = abs(1 + rest[-1] / explained[-1])
        over_formula[lowpass.alpha, length] = gain_over_formula**2

    long_over_short = [
        over_formula[alpha, 8192] / over_formula[alpha, 128]
        for alpha in memo.ALPHAS
    ]
    return Evidence(
        summary="The remainder is exactly that of such a bad start. But here "
        "a longer record does not help, because the ramp's two ends stay as "
        "far apart. For α = 0.9, the measured power response at the Nyquist "
        f"frequency is {over_formula[0.9, 128]:.0f} times the formula with "
        f"128 samples, and {over_formula[0.9, 8192]:.0f} times with 8,192.",
        tests=[
            printed(
                "Largest difference between the remainder of a filtered "
                "ramp's transform and the transform of the bad start, over "
                "two lengths and four α from 0.3 to 0.98",
                np.max(errors),
                at_most=ROUNDING,
            ),
            printed(
                "A ramp's measured power response at the Nyquist frequency "
                "with 8,192 samples, divided by the response with 128: "
                "smallest over four α from 0.3 to 0.98",
                np.min(long_over_short),
                at_least=1,
                reason="Below 1, a longer record would reduce the distortion.",
            ),
        ],
    )
