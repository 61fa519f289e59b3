"""Our simulation, and the predictions that it is compared with."""

import math
from itertools import product

import numpy as np

import foar
from handbook import memo, probes
from handbook.claims.chance import (
    RISK,
    Limits,
    binomial_limits,
    risk_in_words,
    root_mean_square_limits,
    standard_scores,
)
from handbook.claims.claim import OURS, ROUNDING, Evidence, claim, printed
from handbook.claims.differences import (
    largest_difference,
    largest_relative_difference,
)
from handbook.claims.glossary import (
    BAND,
    ENSEMBLE,
    RATIO_OF_MEANS,
    STANDARD_SCORE,
)
from handbook.claims.studies import ratio_of_means_scores
from handbook.claims.wording import FOUR_ALPHAS
from handbook.laws import VARIANCE, Laws
from handbook.probes import FILTERS
from handbook.tables import Table
from machinery import Config


@claim(
    source=OURS,
    topic="Our noise and our simulation",
    statement="Our noise is white and uniform between −1 and 1, and our "
    "simulated ensembles filter exactly that noise.",
    terms=[STANDARD_SCORE],
    method="We drew about half a million samples. We compared their mean, "
    "mean square and mean fourth power with those of uniform noise. We "
    "compared their correlation with 0, at lags of 1 to 8 samples, and at a "
    "lag of one record's length. Then we filtered the first four records with "
    f"a plain loop, for {FOUR_ALPHAS}, and recomputed the three averages that "
    "the report uses to measure a power response: equations (14), (14a) and "
    "(15).",
)
def white_noise(config: Config) -> Evidence:
    length = config["record_length"]
    records = foar.white_noise(2**19 // length, length, config["seed"])
    x = records.ravel()

    # For uniform noise, x, x² and x⁴ have the means 0, 1/3 and 1/5, and the
    # variances 1/3, 4/45 and 16/225.
    moments = [
        x.mean() / math.sqrt(VARIANCE),
        (np.mean(x**2) - VARIANCE) / math.sqrt(4 / 45),
        (np.mean(x**4) - 1 / 5) / math.sqrt(16 / 225),
    ]
    lags = [*range(1, 9), length]
    correlations = [np.mean(x[lag:] * x[:-lag]) / VARIANCE for lag in lags]
    scores = np.array(moments + correlations) * math.sqrt(x.size)

    # Recompute a small ensemble without the library's filter or averages.
    four_records = records[:4]
    filtered = [
        [
            probes.loop(alpha, 1 - alpha, record, initial=1.0)
            for record in four_records
        ]
        for alpha in memo.ALPHAS
    ]
    input_power = np.abs(np.fft.rfft(four_records)) ** 2
    output_power = np.abs(np.fft.rfft(filtered)) ** 2
    power_ratios = (output_power / input_power).mean(axis=1)
    amplitude_ratios = np.sqrt(output_power / input_power).mean(axis=1) ** 2

    ensemble = foar.ensemble(
        memo.ALPHAS, members=4, length=length, initial=1.0, seed=config["seed"]
    )
    implied_output = ensemble.ratio_of_means * input_power.sum(axis=0)
    errors = [
        largest_relative_difference(implied_output, output_power.sum(axis=1)),
        largest_relative_difference(ensemble.mean_of_ratios, power_ratios),
        largest_relative_difference(
            ensemble.mean_of_amplitude_ratios, amplitude_ratios
        ),
    ]
    return Evidence(
        summary=f"Over {x.size:,} samples, the moments and correlations are "
        "within chance of their ideal values. The largest correlation has a "
        f"size of {largest_difference(correlations, 0):.1g}. The plain loop "
        "gives the same three averages.",
        tests=[
            standard_scores(
                "three moments and nine correlations of our noise from the "
                "values for uniform white noise",
                [scores],
            ),
            printed(
                f"Largest absolute value among {x.size:,} samples of our noise",
                largest_difference(x, 0),
                at_most=1,
                reason="The noise should lie between −1 and 1.",
            ),
            printed(
                "Largest relative difference between our simulation and a "
                "plain loop, over three averages of four records, all "
                "frequencies and four α from 0.3 to 0.98",
                np.max(errors),
                at_most=1e-6,
                reason="This allows for rounding error, which is magnified "
                "where a record's input nearly vanishes.",
            ),
        ],
    )


@claim(
    source=OURS,
    topic="The exact bias of a finite record",
    statement="For records of white noise of a given length, with no window, "
    "equation (18) gives exactly the expected output spectrum divided by the "
    "expected input spectrum.",
    terms=[RATIO_OF_MEANS, BAND, STANDARD_SCORE],
    method="White noise is a sum of independent impulses. So we found the "
    "exact answer by filtering an impulse at each place in the record, and "
    "adding up the spectra together with that of the fading start. We did "
    f"this for {FOUR_ALPHAS}, and starting values of 0 and 1. We compared the "
    "ratio of means in Figures 5–8 with its predicted distribution, from "
    "which the figures' bands are drawn.",
)
def finite_record(config: Config) -> Evidence:
    length = config["record_length"]
    frequencies = np.fft.rfftfreq(length)
    errors = []
    for lowpass, initial in product(FILTERS, (0, 1)):
        start = initial / math.sqrt(VARIANCE)  # in standard deviations
        exact = probes.record_power(lowpass, length, frequencies, start)
        # The library and the bands each compute the prediction in their own
        # way.
        from_library = lowpass.finite_record_power(length, initial)
        from_bands = Laws(lowpass.alpha, length, initial).limit
        errors.append(largest_relative_difference(from_library, exact))
        errors.append(largest_relative_difference(from_bands, exact))

    scores = []
    for figure in ("figure_05", "figure_06", "figure_07", "figure_08"):
        scores += ratio_of_means_scores(figure, config)
    return Evidence(
        summary=f"For records of {length} samples, the equation agrees with "
        "the filtered impulses to rounding error. The simulated ensembles "
        "differ from it by no more than chance explains.",
        tests=[
            printed(
                "Largest relative difference of equation (18), or of the "
                "bands' centre, from the summed spectra of filtered impulses, "
                "over all frequencies, two starting values and four α from 0.3 "
                "to 0.98",
                np.max(errors),
                at_most=ROUNDING,
            ),
            standard_scores(
                "the ratio of means from the finite-record prediction, over "
                "all α and frequencies of Figures 5–8",
                scores,
            ),
        ],
    )


@claim(
    source=OURS,
    topic="How often the 95% bands hold",
    statement="The predicted 95% bands in our figures of the measured power "
    "response hold the simulated value in 93% to 97% of ensembles.",
    terms=[BAND, ENSEMBLE],
    method="A band's coverage is the share of ensembles whose ratio of means "
    "falls inside it. We simulated 1,000 ensembles of each of four kinds: 4, "
    "99 and 900 records from a starting value of 0, and 99 records from a "
    "starting value of 1. None had a window. That gives one coverage for each "
    f"kind and frequency, and for each of {FOUR_ALPHAS}.",
)
def band_coverage(config: Config) -> Evidence:
    # The table has a row for each kind of ensemble, α and frequency.
    table = Table.read("coverage")
    ensembles = int(table["ensembles"][0])
    counts = table["covered"]

    mean_coverages = []
    for rows in table.by("members").values():
        for kind in rows.by("initial").values():
            mean_coverages.append(kind["covered"].mean() / ensembles)
    # A transform is real at these two frequencies, so their law is different.
    at_ends = [table.where(frequency=end)["covered"] for end in (0, 0.5)]
    coverage_at_ends = np.mean(at_ends) / ensembles

    # One count is binomial, and may stray outside the claimed range by chance.
    claimed = Limits(low=0.93, high=0.97)
    by_chance = binomial_limits(claimed, trials=ensembles, shares=len(counts))
    in_range = (claimed.low * ensembles <= counts) & (
        counts <= claimed.high * ensembles
    )
    single_count = (
        "One count is uncertain. If every true coverage is between 93% and "
        "97%, the chance that any count falls outside the two binomial limits "
        f"is at most {risk_in_words()}."
    )
    return Evidence(
        summary="Averaged over α and frequencies, the coverage is between "
        f"{np.min(mean_coverages):.1%} and {np.max(mean_coverages):.1%} for "
        "all four kinds (Table F). A single coverage rests on only 1,000 "
        "ensembles, so chance can take it outside the claimed range. That "
        f"happens to {np.sum(~in_range)} of the {len(counts):,}. The last two "
        "rows check that none lies further out than chance allows.",
        tests=[
            printed(
                "Difference from 0.95 of the coverage, averaged over α and "
                "frequencies: largest over four kinds of ensemble",
                largest_difference(mean_coverages, 0.95),
                at_most=0.02,
                risk=RISK,
                reason="This is the claimed range, 93% to 97%.",
            ),
            printed(
                "Coverage at zero frequency and the Nyquist frequency, "
                "averaged over all α and kinds of ensemble",
                coverage_at_ends,
                at_least=claimed.low,
                at_most=claimed.high,
                risk=RISK,
                reason="This is the claimed range, 93% to 97%.",
            ),
            printed(
                "Lowest coverage for any one frequency, α and kind of ensemble",
                counts.min() / ensembles,
                at_least=by_chance.low,
                risk=RISK / 2,
                reason=single_count,
            ),
            printed(
                "Highest coverage for any one frequency, α and kind of "
                "ensemble",
                counts.max() / ensembles,
                at_most=by_chance.high,
                risk=RISK / 2,
                reason=single_count,
            ),
        ],
    )


@claim(
    source=OURS,
    topic="The ratio of means settles",
    statement="With no window, the ratio of means of M records approaches the "
    "finite-record value of equation (18). Its error shrinks as one over the "
    "square root of M.",
    terms=[RATIO_OF_MEANS, ENSEMBLE],
    method="For α = 0.9, we simulated repeated ensembles at each size of "
    "Figure D from 99 records up. We divided each error by the predicted "
    "standard deviation, which falls as one over the square root of M, and "
    "took the root mean square over ensembles and frequencies. The result "
    "should be near 1 at every size.",
)
def ratio_of_means_convergence(config: Config) -> Evidence:
    tests = []
    for size, runs in Table.read("convergence_runs").by("members").items():
        if size < 99:  # the predicted scatter is that of a large ensemble
            continue
        # Count each ensemble as one value, as if its frequencies erred
        # together.
        ensembles = len(runs["repeat"])
        limits = root_mean_square_limits(ensembles)
        tests.append(
            printed(
                "Root mean square of the error of the ratio of means, in "
                "predicted standard deviations, over all frequencies of "
                f"{ensembles} ensembles of {size:,.0f} records",
                math.sqrt(runs["scaled_square_error"].mean()),
                at_least=limits.low,
                at_most=limits.high,
                risk=RISK,
                reason="These are Chernoff's bounds for a risk of "
                f"{risk_in_words()}, as if all frequencies erred together. "
                "They are wider for fewer ensembles.",
            )
        )

    # For the summary only: the slope of error against size, on log scales.
    study = Table.read("convergence")
    sizes = study["members"][1:]
    errors = study["limit_error"][1:]
    slope, _ = np.polyfit(np.log(sizes), np.log(errors), deg=1)
    return Evidence(
        summary="The error is as predicted at each size. From 99 to "
        f"{sizes[-1]:,.0f} records, its root mean square falls as M to the "
        f"power −{-slope:.3f}, and ends at {errors[-1]:.2g} dB.",
        tests=tests,
    )


@claim(
    source=OURS,
    topic="How long a wrong start lasts",
    statement="The error from a wrong starting value falls to a share ε of its "
    "size in ln(1/ε) e-folding times.",
    method="For each α of Table C, we filtered one signal twice, from starting "
    "values of 0 and 1. We found the first sample at which the two outputs "
    "were within ε of each other, for ε = 0.1, 0.01 and 0.001. We compared it "
    "with the predicted time, rounded up to a whole sample.",
)
def samples_to_discard(config: Config) -> Evidence:
    # "measured" is the first sample at which two starts, 1 apart, are within ε.
    table = Table.read("discard")
    return Evidence(
        summary="In every cell of Table C, the two outputs first come within ε "
        "at the predicted sample.",
        tests=[
            printed(
                "Largest difference between the predicted and the measured "
                "number of samples to discard, over all cells of Table C",
                largest_difference(table["predicted"], table["measured"]),
                at_most=0,
                reason="Both are whole numbers, so they must be equal.",
            ),
        ],
    )
