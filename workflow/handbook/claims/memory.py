"""What this report adds on how long the filter remembers its input."""

from itertools import product

import numpy as np

from foar import Filter
from handbook import memo, probes
from handbook.claims.claim import OURS, ROUNDING, Evidence, claim, printed
from handbook.claims.differences import (
    largest_difference,
    largest_relative_difference,
)
from handbook.claims.wording import FOUR_ALPHAS
from handbook.laws import Array
from handbook.probes import FILTERS
from machinery import Config


@claim(
    source=OURS,
    topic="The half-life",
    statement="The filter's memory of a sample halves in ln 2 times the "
    "e-folding time. That is its half-life.",
    method=f"For {FOUR_ALPHAS}, with sample spacings of 1 and 0.025, we "
    "measured the time in which a filtered impulse falls to one half, "
    "interpolating its logarithm between samples. We compared it with the "
    "formula, and designed a filter from it to see whether we got α back.",
)
def half_life(config: Config) -> Evidence:
    time_errors = []
    alpha_errors = []
    for alpha, dt in product(memo.ALPHAS, (1, 0.025)):
        lowpass = Filter(alpha, dt=dt)
        measured = probes.half_life(lowpass)
        time_errors.append(
            largest_relative_difference(lowpass.half_life, measured)
        )
        designed = Filter.from_half_life(measured, dt=dt)
        alpha_errors.append(largest_difference(designed.alpha, alpha))
    return Evidence(
        summary="The impulse halves in the calculated time, and the design "
        "gives α back, both to rounding error.",
        tests=[
            printed(
                "Largest relative difference of the calculated half-life from "
                "the measured one, over two spacings and four α from 0.3 to "
                "0.98",
                np.max(time_errors),
                at_most=ROUNDING,
            ),
            printed(
                "Largest difference between α and the value designed from the "
                "measured half-life, over two spacings and four α from 0.3 to "
                "0.98",
                np.max(alpha_errors),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source=OURS,
    topic="The delay of slow signals",
    statement="For samples ΔT apart, a slow signal comes out later by αΔT/(1 − "
    "α), and otherwise almost unchanged.",
    method=f"For {FOUR_ALPHAS}, with ΔT = 1 and 0.025, we measured how far the "
    "output trails a ramp. We also filtered a sinusoid at a hundredth of the "
    "half-power frequency. We measured how far its output is from its input, "
    "before and after shifting the output back by the delay.",
)
def delay(config: Config) -> Evidence:
    ramp_errors = []
    shares_left = []
    for alpha, dt in product(memo.ALPHAS, (1, 0.025)):
        lowpass = Filter(alpha, dt=dt)
        measured = probes.delay(lowpass)
        ramp_errors.append(largest_relative_difference(lowpass.delay, measured))

        # The input has the complex amplitude 1. Shifting the output back in
        # time turns its phase forward.
        frequency = lowpass.half_power_frequency / 100
        output = probes.response(lowpass, frequency)
        shifted = output * np.exp(2j * np.pi * frequency * lowpass.delay)
        shares_left.append(abs(shifted - 1) / abs(output - 1))
    return Evidence(
        summary="A ramp is delayed by exactly that time. For the slow "
        f"sinusoid, the delay explains all but {np.max(shares_left):.1%} of "
        "the difference between output and input.",
        tests=[
            printed(
                "Largest relative difference of the calculated delay from a "
                "ramp's measured delay, over two spacings and four α from 0.3 "
                "to 0.98",
                np.max(ramp_errors),
                at_most=ROUNDING,
            ),
            printed(
                "Share of the difference between a slow sinusoid's output and "
                "input that the delay does not explain: largest over two "
                "spacings and four α from 0.3 to 0.98",
                np.max(shares_left),
                at_most=0.05,
                reason="We chose 5% to stand for “almost unchanged”, with room "
                "above the measured value.",
            ),
        ],
    )


@claim(
    source=OURS,
    topic="The plain average that smooths as much",
    statement="The filter's span is (1 + α)/(1 − α) samples. A plain moving "
    "average of that many samples has the same delay as the filter, and leaves "
    "the same share of the variance of white noise.",
    method="We designed filters for spans of 2, 19 and 99. We measured each "
    "delay with a ramp, and each share of variance as the sum of the squares "
    "of a filtered impulse. We compared both with the values for equal "
    "weights, and the filter's span with the one requested.",
)
def span(config: Config) -> Evidence:
    errors = []
    for size in (2, 19, 99):
        lowpass = Filter.from_span(size)
        weights = probes.impulse(lowpass)
        equal_weights = np.full(size, 1 / size)
        # White noise keeps the sum of the squared weights as its share of
        # variance. An average's delay is the mean age of its samples.
        of_filter = [weights @ weights, probes.delay(lowpass), lowpass.span]
        mean_age = np.arange(size) @ equal_weights
        of_average = [equal_weights @ equal_weights, mean_age, size]
        errors.append(largest_relative_difference(of_filter, of_average))
    return Evidence(
        summary="The filter and the plain average agree in both respects, to "
        "rounding error.",
        tests=[
            printed(
                "Largest relative difference between the filter and a plain "
                "average in noise variance, delay or span, over spans of 2, 19 "
                "and 99",
                np.max(errors),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source=OURS,
    topic="Effective sample size, for white input",
    statement="For estimating a mean, a long record of N outputs of filtered "
    "white noise is worth about N(1 − α)/(1 + α) independent values. This is "
    "the effective sample size of equation (11a).",
    method="The effective sample size is the variance of one output divided "
    "by the variance of the mean of N outputs. We found both variances "
    "exactly, from the weights that filtering gives each input sample. We did "
    f"so for {FOUR_ALPHAS}, with N long enough for an effective size of about "
    "100.",
)
def effective_sample_size(config: Config) -> Evidence:
    over_equation = []
    for lowpass in FILTERS:
        # The span is (1 + α)/(1 − α), so the equation gives one value per span.
        length = round(100 * lowpass.span)
        measured = probes.effective_size(lowpass, length)
        over_equation.append(measured / (length / lowpass.span))
    return Evidence(
        summary="At these lengths the equation is off by at most "
        f"{largest_difference(over_equation, 1):.1%}. It errs on the safe "
        "side, by understating what the record is worth.",
        tests=[
            printed(
                "Effective sample size of filtered white noise divided by "
                "equation (11a): smallest over four α from 0.3 to 0.98",
                np.min(over_equation),
                at_least=1,
                reason="Below 1, the equation would overstate what the record "
                "is worth.",
            ),
            printed(
                "Effective sample size of filtered white noise divided by "
                "equation (11a): largest over four α from 0.3 to 0.98",
                np.max(over_equation),
                at_most=1.01,
                reason="The term that the equation leaves out is about 0.5% at "
                "these lengths, and we chose to allow 1%.",
            ),
        ],
    )


@claim(
    source=OURS,
    topic="Effective sample size, for correlated input",
    statement="The effective sample size of equation (11a), N(1 − α)/(1 + α) "
    "for N outputs, is for filtered white noise. If the input is positively "
    "correlated, the record can be worth far fewer independent values.",
    method="The effective sample size is the variance of one output divided by "
    "the variance of the mean of N outputs. We took α = 0.9, N = 2,000 and a "
    "first-order autoregressive input, whose neighbouring samples have a "
    "correlation of 0.9. Such an input is white noise that has been filtered "
    "once already. So we filtered twice to find the weight of each white "
    "sample, and from the weights both variances exactly. As a second route, "
    "we added up the output's theoretical correlations over all lags.",
)
def effective_size_correlated(config: Config) -> Evidence:
    alpha = 0.9
    length = 2000
    lowpass = Filter(alpha)
    colouring = Filter(0.9)  # gives white noise a correlation of 0.9

    def filter_twice(x: Array) -> Array:
        correlated = colouring.apply(x, initial=0.0)
        return lowpass.apply(correlated, initial=0.0)

    # For white noise, a variance is the sum of the squared weights of the
    # samples. The weights have died away 1,000 samples after the record.
    k = np.arange(length + 1000)
    in_one_output = filter_twice(k == 0)
    in_the_mean = filter_twice(k < length) / length
    measured = np.sum(in_one_output**2) / np.sum(in_the_mean**2)

    # In theory, two equal filters give white noise these correlations.
    lags = np.arange(1, length)
    correlations = alpha**lags * (1 + lags * (1 - alpha**2) / (1 + alpha**2))
    inflation = 1 + 2 * np.sum((1 - lags / length) * correlations)
    predicted = length / inflation

    from_equation = length / lowpass.span
    return Evidence(
        summary=f"The 2,000 outputs are worth about {measured:.0f} independent "
        f"values, where equation (11a) gives about {from_equation:.0f}.",
        tests=[
            printed(
                "Effective sample size for an input with a correlation of 0.9, "
                "divided by equation (11a), for α = 0.9 and 2,000 outputs",
                measured / from_equation,
                at_most=0.6,
                reason="White input would give about 1. We chose 0.6 to stand "
                "for far fewer, with room above the calculated value.",
            ),
            printed(
                "Relative difference between the effective sample sizes found "
                "by filtering and from the theoretical correlations, for α = "
                "0.9 and an input with a correlation of 0.9",
                largest_relative_difference(measured, predicted),
                at_most=ROUNDING,
            ),
        ],
    )
