"""What this report adds on starting the filter, on gaps and on undoing it."""

import math

import numpy as np

from handbook import probes
from handbook.claims.claim import OURS, ROUNDING, Evidence, claim, printed
from handbook.claims.differences import largest_difference
from handbook.claims.wording import CIRCUIT, FOUR_ALPHAS, listed
from handbook.probes import FILTERS
from machinery import Config


@claim(
    source=OURS,
    topic="Starting at the mean or at the first sample",
    statement="If the input is white noise, starting the filter at the "
    "record's mean leaves less noise in the output than starting it at the "
    "first sample. After five e-folding times, less than 1% of a wrong start "
    "is left.",
    method=f"For {FOUR_ALPHAS}, we filtered an impulse at each of the 128 "
    "places of a record, with each kind of start. The squares of the results "
    "add up to the exact variance of each output for white noise. We also "
    "filtered zeros from a starting value of 1, for five e-folding times "
    "rounded up to a whole sample.",
)
def starting_value(config: Config) -> Evidence:
    impulses = np.eye(128)  # one record for each place of the impulse
    first_output_ratios = []
    whole_record_ratios = []
    start_left = []
    for lowpass in FILTERS:
        # The output is linear in the samples, so each sample adds the square of
        # its weight to an output's variance.
        from_first = np.sum(
            lowpass.apply(impulses, initial="first") ** 2, axis=0
        )
        from_mean = np.sum(lowpass.apply(impulses, initial="mean") ** 2, axis=0)
        first_output_ratios.append(np.sqrt(from_first[0] / from_mean[0]))
        whole_record_ratios.append(np.sqrt(from_first.sum() / from_mean.sum()))

        zeros = np.zeros(math.ceil(5 * lowpass.e_folding_time))
        start_left.append(lowpass.apply(zeros, initial=1.0)[-1])
    return Evidence(
        summary="For the four α, a start at the first sample makes the first "
        f"output's standard deviation {listed(first_output_ratios, '.1f')} "
        "times as large as a start at the mean does. After five e-folding "
        f"times, at most {np.max(start_left):.2%} of a start is left.",
        tests=[
            printed(
                "Standard deviation of the first output after a start at the "
                "first sample, divided by that after a start at the mean: "
                "smallest over four α from 0.3 to 0.98",
                np.min(first_output_ratios),
                at_least=1.1,
                reason="Equal noise would give 1, and we chose to ask for 10% "
                "more.",
            ),
            printed(
                "Root-mean-square noise in all 128 outputs after a start at "
                "the first sample, divided by that after a start at the mean: "
                "smallest over four α from 0.3 to 0.98",
                np.min(whole_record_ratios),
                at_least=1.001,
                reason="Equal noise would give 1. A light filter soon forgets "
                "its start, so we chose to ask for only 0.1% more.",
            ),
            printed(
                "Share of a wrong starting value left after five e-folding "
                "times: largest over four α from 0.3 to 0.98",
                np.max(start_left),
                at_most=0.01,
                reason="This is the claimed 1%.",
            ),
        ],
    )


@claim(
    source=OURS,
    topic="The unbiased start",
    statement="With the unbiased start of equation (16a), each output is a "
    "weighted mean of the samples so far, and no starting value enters it.",
    method=f"For {FOUR_ALPHAS}, we filtered 24 samples of noise with that "
    "start. We compared each output with a mean computed directly, with the "
    "weights 1, α, α², … from the newest sample back.",
)
def unbiased_start(config: Config) -> Evidence:
    (x,) = probes.noise(config, members=1, length=24)
    errors = []
    for lowpass in FILTERS:
        means = []
        for k in range(len(x)):
            newest_first = x[k::-1]
            weights = lowpass.alpha ** np.arange(k + 1)
            means.append(np.average(newest_first, weights=weights))
        filtered = lowpass.apply(x, initial="unbiased")
        errors.append(largest_difference(filtered, means))
    return Evidence(
        summary="Every output equals that mean, to rounding error. The same "
        "weights define the setting adjust=True in pandas.",
        tests=[
            printed(
                "Largest difference between the output with the unbiased start "
                "and the weighted mean, over 24 samples and four α from 0.3 to "
                "0.98",
                np.max(errors),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source=OURS,
    topic="Gaps and uneven times",
    statement="If samples are missing or come at uneven times, let the "
    "previous output fade by exp(−h/τ) over a step of length h, as in "
    "equation (16b). The filter then still gives the output of an RC circuit "
    "whose time constant τ is the filter's e-folding time, if each sample "
    "stands for the interval before it.",
    method="Of 24 evenly spaced samples of noise we kept 8, between 1 and 9 "
    f"steps apart. For {FOUR_ALPHAS}, we filtered them once with their times, "
    f"and once as a record with missing values. {CIRCUIT}",
)
def uneven_times(config: Config) -> Evidence:
    (x,) = probes.noise(config, members=1, length=24)
    kept = np.array([0, 1, 4, 5, 7, 13, 14, 23])
    with_gaps = np.full(len(x), np.nan)
    with_gaps[kept] = x[kept]
    # The circuit sees each kept sample for the whole interval that it ends.
    intervals = np.diff(kept, prepend=-1)
    held = np.repeat(x[kept], intervals)

    timed_errors = []
    gap_errors = []
    for lowpass in FILTERS:
        circuit = probes.rc_circuit(lowpass.e_folding_time, held)[kept]
        timed = lowpass.apply(x[kept], initial=0.0, times=kept)
        bridged = lowpass.apply(with_gaps, initial=0.0)[kept]
        timed_errors.append(largest_difference(timed, circuit))
        gap_errors.append(largest_difference(bridged, circuit))
    return Evidence(
        summary="With the input held in that way, both give the circuit's "
        "output to rounding error. In pandas, ewm(halflife=…, times=…, "
        "adjust=False) also gives equation (16b). We tested that separately.",
        tests=[
            printed(
                "Largest difference between the RC circuit and the filter "
                "given uneven times, over 8 samples and four α from 0.3 to "
                "0.98",
                np.max(timed_errors),
                at_most=ROUNDING,
            ),
            printed(
                "Largest difference between the RC circuit and the filter "
                "given missing values, over 8 samples and four α from 0.3 to "
                "0.98",
                np.max(gap_errors),
                at_most=ROUNDING,
            ),
        ],
    )


@claim(
    source=OURS,
    topic="Undoing the filter",
    statement="Equation (21) undoes the filter exactly, but it magnifies any "
    "white noise that was added after filtering.",
    method=f"For {FOUR_ALPHAS}, we filtered 128 samples of noise with a plain "
    "loop, from a starting value of 0.7 and again from the first sample. We "
    "undid the filter, and compared the result with the raw record. We also "
    "undid a lone impulse: the root of the sum of the squared results is the "
    "factor by which the standard deviation of white noise grows.",
)
def invert(config: Config) -> Evidence:
    (x,) = probes.noise(config, members=1, length=128)
    errors = []
    noise_gains = []
    for lowpass in FILTERS:
        y = probes.loop(lowpass.alpha, lowpass.weight, x, initial=0.7)
        errors.append(largest_difference(lowpass.invert(y, initial=0.7), x))
        # By default, the library takes the filter to have started at x[0].
        y = probes.loop(lowpass.alpha, lowpass.weight, x, initial=x[0])
        errors.append(largest_difference(lowpass.invert(y), x))

        undone_impulse = lowpass.invert([0, 1, 0, 0], initial=0.0)
        noise_gains.append(math.hypot(*undone_impulse))
    return Evidence(
        summary="The raw record comes back to rounding error. For the four α, "
        "the standard deviation of added noise grows "
        f"{listed(noise_gains, '.1f')} times.",
        tests=[
            printed(
                "Largest difference between the recovered and the raw record, "
                "over two starting values and four α from 0.3 to 0.98",
                np.max(errors),
                at_most=ROUNDING,
            ),
            printed(
                "Factor by which undoing the filter multiplies the standard "
                "deviation of white noise: smallest over four α from 0.3 to "
                "0.98",
                np.min(noise_gains),
                at_least=1,
                reason="Below 1, the noise would shrink.",
            ),
        ],
    )
