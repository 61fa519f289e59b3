"""Memo §1 to §2.5: what kind of filter it is, and how it responds in time."""

import numpy as np

from foar import Filter
from handbook import memo, probes
from handbook.claims.chance import standard_scores
from handbook.claims.claim import ROUNDING, Evidence, claim, printed
from handbook.claims.differences import largest_difference
from handbook.claims.glossary import STANDARD_SCORE
from handbook.claims.wording import FOUR_ALPHAS, SINUSOIDS
from handbook.probes import FILTERS
from handbook.tables import Table
from machinery import Config


@claim(
    source="memo §1",
    topic="Linearity",
    statement="The filter is linear: filtering the sum of two series gives the "
    "sum of the two filtered series.",
    method=f"For {FOUR_ALPHAS}, we filtered two records of 128 samples of "
    "noise, from starting values of 1 and 2. Then we filtered their sum, from "
    "a starting value of 3.",
)
def linearity(config: Config) -> Evidence:
    first, second = probes.noise(config, members=2, length=128)
    errors = []
    for lowpass in FILTERS:
        # The starting value is an input too, so the two starts are added.
        first_output = lowpass.apply(first, initial=1.0)
        second_output = lowpass.apply(second, initial=2.0)
        together = lowpass.apply(first + second, initial=3.0)
        errors.append(
            largest_difference(together, first_output + second_output)
        )
    return Evidence(
        summary="The two ways agree to rounding error, provided that the "
        "starting values are added as well as the series.",
        tests=[
            printed(
                "Largest difference between the filtered sum and the sum of "
                "the filtered records, over four α from 0.3 to 0.98",
                np.max(errors),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source="memo §1",
    topic="Running in real time",
    statement="The filter can run in real time: it needs no later sample, and "
    "stores only its last output.",
    method=f"For {FOUR_ALPHAS}, we fed 128 samples of noise, one at a time, to "
    "a loop that keeps only its last output. We compared the outputs with "
    "those of our library, which is given the whole record at once.",
)
def real_time(config: Config) -> Evidence:
    (x,) = probes.noise(config, members=1, length=128)
    errors = []
    for lowpass in FILTERS:
        # The loop sees one sample at a time, and remembers one number.
        alpha = lowpass.alpha
        one_by_one = probes.loop(keep=alpha, take=1 - alpha, x=x, initial=1.0)
        all_at_once = lowpass.apply(x, initial=1.0)
        errors.append(largest_difference(all_at_once, one_by_one))
    return Evidence(
        summary="The loop gives the same outputs, to rounding error.",
        tests=[
            printed(
                "Largest difference between filtering sample by sample and "
                "filtering the whole record, over four α from 0.3 to 0.98",
                np.max(errors),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source="memo §2.1",
    topic="A positive α gives a low-pass filter",
    statement="For α > 0 the filter is a low-pass filter.",
    method=f"{SINUSOIDS} The gain is the output's amplitude divided by the "
    f"input's. We did this for {FOUR_ALPHAS}.",
)
def low_pass(config: Config) -> Evidence:
    # One row for each α, with frequency rising along the row.
    gain = np.abs([probes.response(lowpass) for lowpass in FILTERS])
    return Evidence(
        summary="A constant passes unchanged, and the gain falls at every step "
        "from there to the Nyquist frequency.",
        tests=[
            printed(
                "Largest difference of the gain at zero frequency from 1, over "
                "four α from 0.3 to 0.98",
                largest_difference(gain[:, 0], 1),
                at_most=ROUNDING,
            ),
            printed(
                "Largest rise in gain from one frequency to the next, over "
                "four α from 0.3 to 0.98 (a negative rise is a fall)",
                np.diff(gain).max(),
                at_most=0,
                reason="We call a filter low-pass if its gain never rises with "
                "frequency.",
            ),
        ],
    )


@claim(
    source="memo §2.1",
    topic="A negative α gives a high-pass filter",
    statement="For α < 0 the filter is a high-pass filter.",
    method=f"{SINUSOIDS} The gain is the output's amplitude divided by the "
    "input's. We did this for α = −0.3, −0.6, −0.9 and −0.98, and again "
    "without the minus signs.",
    revised="Release 0.1.0 asked this filter to halve the power at f = 0, "
    "though it asked no such cut of the low-pass filter; both now take the "
    "same test.",
)
def negative_alpha_high_pass(config: Config) -> Evidence:
    # One row for each α, with frequency rising along the row.
    gain = np.abs([probes.response(Filter(-alpha)) for alpha in memo.ALPHAS])
    low_pass_gain = np.abs([probes.response(lowpass) for lowpass in FILTERS])
    scaled_to_peak = gain / gain[:, -1:]
    mirror_image = low_pass_gain[:, ::-1]
    example = gain[memo.ALPHAS.index(0.6)]
    return Evidence(
        summary="The gain rises with frequency. Divided by its peak, it is "
        "the gain for the positive α, with the frequency axis reversed. "
        "Without that scaling the filter removes nothing: for α = −0.6 the "
        f"gain is {example[0]:.3g} at zero frequency and {example[-1]:.3g} at "
        "the Nyquist frequency.",
        tests=[
            printed(
                "Smallest rise in gain from one frequency to the next, over "
                "four α from −0.3 to −0.98",
                np.diff(gain).min(),
                at_least=0,
                reason="We call a filter high-pass if its gain never falls "
                "with frequency.",
            ),
            printed(
                "Largest difference between the gain, scaled to a peak of 1, "
                "and the mirrored low-pass gain, over four α from −0.3 to "
                "−0.98",
                largest_difference(scaled_to_peak, mirror_image),
                at_most=ROUNDING,
            ),
            printed(
                "Largest difference of the gain at zero frequency from 1, over "
                "four α from −0.3 to −0.98",
                largest_difference(gain[:, 0], 1),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source="memo §2.2",
    topic="The range of α that is stable",
    statement="The filter is stable, in that its response to an impulse dies "
    "away, if −1 < α < 1.",
    method="We filtered an impulse followed by 1,999 zeros, and compared the "
    "size of the last output with that of the first. We tried α = −0.99, −0.5, "
    "0.3, 0.6, 0.9, 0.98 and 0.99 inside the range, and −1.01, −1 and 1.01 "
    "outside it.",
)
def stability(config: Config) -> Evidence:
    impulse = probes.unit_impulse(2000)
    left_inside = []
    for alpha in (-0.99, -0.5, *memo.ALPHAS, 0.99):
        y = Filter(alpha).apply(impulse, initial=0.0)
        left_inside.append(abs(y[-1] / y[0]))
    # The library refuses an unstable α, so a plain loop runs these.
    left_outside = []
    for alpha in (-1.01, -1, 1.01):
        y = probes.loop(keep=alpha, take=1 - alpha, x=impulse)
        left_outside.append(abs(y[-1] / y[0]))
    return Evidence(
        summary="The response dies away for all seven α inside the range, and "
        "for none of the three outside it.",
        tests=[
            printed(
                "Size of an impulse response at sample 2,000 divided by the "
                "size at sample 1: largest over seven α from −0.99 to 0.99",
                np.max(left_inside),
                at_most=1e-6,
                reason="We chose a millionth to stand for having died away.",
            ),
            printed(
                "Size of an impulse response at sample 2,000 divided by the "
                "size at sample 1: smallest over α = −1.01, −1 and 1.01",
                np.min(left_outside),
                at_least=1,
                reason="At 1 or more, the response has not decayed at all.",
            ),
        ],
    )


@claim(
    source="memo §2.3, Figure 3",
    topic="Response to an impulse",
    statement="An input of 1 at the first sample, and 0 after it, gives the "
    "output (1 − α)αᵏ⁻¹ at sample k.",
    method="Figure 3 has such an impulse, filtered from a starting value of 0 "
    f"for {FOUR_ALPHAS}. We compared the filtered values, and our library's "
    "calculated ones, with the memo's formula.",
)
def impulse_response(config: Config) -> Evidence:
    figure = Table.read("figure_03")
    alpha = figure["alpha"]
    memo_formula = (1 - alpha) * alpha ** (figure["k"] - 1)
    return Evidence(
        summary="Both agree with the formula to rounding error, at every "
        "sample of the figure.",
        tests=[
            printed(
                "Largest difference between a filtered impulse and the memo's "
                "formula, over all points of Figure 3",
                largest_difference(figure["filtered"], memo_formula),
                at_most=ROUNDING,
            ),
            printed(
                "Largest difference between our library's impulse response and "
                "the memo's formula, over all points of Figure 3",
                largest_difference(figure["theory"], memo_formula),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source="memo §2.4, Figure 2",
    topic="Response to a step",
    statement="An input that steps from 0 to 1 gives the output (1 − α)(1 + α "
    "+ … + αᵏ⁻¹) at sample k after the step.",
    method="Figure 2 has such a step, filtered from a starting value of 0 for "
    f"{FOUR_ALPHAS}. We added up the memo's sum term by term, and compared it "
    "with the filtered values and with our library's shorter form, 1 − αᵏ.",
)
def step_response(config: Config) -> Evidence:
    figure = Table.read("figure_02")
    memo_sums = []
    for row in figure.rows():
        terms = row["alpha"] ** np.arange(row["k"])
        memo_sums.append((1 - row["alpha"]) * np.sum(terms))
    return Evidence(
        summary="Both agree with the sum to rounding error, at every sample of "
        "the figure.",
        tests=[
            printed(
                "Largest difference between a filtered step and the memo's "
                "sum, over all points of Figure 2",
                largest_difference(figure["filtered"], memo_sums),
                at_most=ROUNDING,
            ),
            printed(
                "Largest difference between our library's step response and "
                "the memo's sum, over all points of Figure 2",
                largest_difference(figure["theory"], memo_sums),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source="memo §2.5",
    topic="Correlation of filtered white noise",
    statement="If the input is Gaussian white noise, outputs that are K "
    "samples apart have the correlation αᴷ.",
    terms=[STANDARD_SCORE],
    method=f"For {FOUR_ALPHAS}, we filtered 402,000 samples of Gaussian white "
    "noise and dropped the first 2,000 outputs. We measured the correlation of "
    "the rest at lags of K = 1, 2, 5, 10 and 20. The standard errors come from "
    "Bartlett's formula for a sample correlation.",
)
def autocorrelation(config: Config) -> Evidence:
    # Box and Muller's transform turns two uniform series into a Gaussian one.
    u, v = probes.noise(config, members=2, length=402_000)
    x = np.sqrt(-2 * np.log((1 - u) / 2)) * np.cos(np.pi * v)

    lags = np.array([1, 2, 5, 10, 20])
    errors = []
    scores = []
    for lowpass in FILTERS:
        y = lowpass.apply(x, initial=0.0)[2000:]  # once the start has faded
        covariance = np.array([np.mean(y[lag:] * y[:-lag]) for lag in lags])
        error = covariance / np.mean(y * y) - lowpass.autocorrelation(lags)
        errors.append(error)

        # Bartlett's formula for the variance of a measured correlation.
        square = lowpass.alpha**2
        leading = (1 + square) * (1 - square**lags) / (1 - square)
        variance = (leading - 2 * lags * square**lags) / len(y)
        scores.append(error / np.sqrt(variance))
    return Evidence(
        summary="The measured correlations differ from αᴷ by at most "
        f"{largest_difference(errors, 0):.2g}, which chance explains.",
        tests=[
            standard_scores(
                "the measured correlation from αᴷ, over five lags K and four α "
                "from 0.3 to 0.98",
                scores,
            ),
        ],
    )
