"""Memo §4 on ensembles.

A statement is confirmed only if it holds under both readings of the memo.
"""

import math

import numpy as np
from scipy.stats import spearmanr

import foar
from handbook import memo, probes
from handbook.claims.chance import RISK
from handbook.claims.claim import Evidence, claim, printed, restricted
from handbook.claims.differences import largest_relative_difference
from handbook.claims.glossary import (
    FORMULA,
    HANN,
    INNER,
    RATIO_OF_MEANS,
    RMS_ERROR,
    RUN,
    SPIKE,
    TWO_READINGS,
)
from handbook.claims.studies import share_of_runs
from handbook.claims.wording import FOUR_ALPHAS, listed
from handbook.laws import Array
from handbook.observations import formula
from handbook.tables import Table
from machinery import Config


def _power_ratios(records: Array) -> Array:
    """Each record's output power over its input power, for α = 0.9."""
    outputs = foar.Filter(memo.ALPHA).apply(records, initial=0.0)
    return np.abs(np.fft.rfft(outputs) / np.fft.rfft(records)) ** 2


def _median_run(reading: str) -> dict[str, float]:
    """Medians over the repeats of the memo's experiment."""
    (row,) = Table.read("readings_typical").where(reading=reading).rows()
    return row


@claim(
    source="memo §4, Figure 5",
    topic="Measured against calculated response",
    statement=f"For {FOUR_ALPHAS}, the power response measured from 900 "
    "records of noise agrees with the calculated one. The memo calls the "
    "agreement “good but not exact”.",
    terms=[TWO_READINGS, FORMULA, HANN],
    method="We filtered 15 ensembles of 900 records of 128 samples, from a "
    "starting value of 0 and with no window. We divided each measured "
    "response by the formula, and took the median over ensembles and "
    "frequencies.",
    expected="qualified",
    revised="Release 0.1.0 tested α = 0.9 alone, under one reading.",
)
def ensemble_agreement(config: Config) -> Evidence:
    members = memo.SIZES[-1]
    calculated = np.array([formula(alpha) for alpha in memo.ALPHAS])
    power_ratios = []
    amplitude_ratios = []
    for repeat in range(15):
        ensemble = foar.ensemble(
            memo.ALPHAS,
            members,
            memo.LENGTH,
            initial=0.0,
            seed=config["seed"],
            first_member=memo.FIRST_MEMBER["claim"] + repeat * members,
        )
        power_ratios.append(ensemble.mean_of_ratios / calculated)
        amplitude_ratios.append(ensemble.mean_of_amplitude_ratios / calculated)
    # The median over repeats and frequencies leaves one factor for each α.
    powers = np.median(power_ratios, axis=(0, 2))
    amplitudes = np.median(amplitude_ratios, axis=(0, 2))

    reason = (
        "The memo gives no number. We chose to read “good” as within a factor "
        "of 2, and “not exact” as at least 0.1% off."
    )
    return Evidence(
        summary="For the four α, amplitude ratios give "
        f"{listed(amplitudes, '.3f')} times the formula, and power ratios "
        f"give {listed(powers, '.3f')} times. So only power ratios at α = "
        "0.98 are off by more than a factor of 2. Had we allowed a factor of "
        "3, both readings would pass. The verdict also assumes that the memo "
        "used no window: a Hann window removes nearly all of this bias (see "
        "window-removes-bias).",
        tests=[
            printed(
                "Median of power ratios divided by the formula: largest over "
                "four α from 0.3 to 0.98",
                powers.max(),
                at_least=1.001,
                at_most=2,
                risk=RISK,
                reason=reason,
            ),
            restricted(
                "Median of power ratios divided by the formula: largest over α "
                "= 0.3, 0.6 and 0.9",
                powers[:-1].max(),
                at_least=1.001,
                at_most=2,
                risk=RISK,
                reason=reason,
            ),
            restricted(
                "Median of amplitude ratios divided by the formula: largest "
                "over four α from 0.3 to 0.98",
                amplitudes.max(),
                at_least=1.001,
                at_most=2,
                risk=RISK,
                reason=reason,
            ),
        ],
    )


@claim(
    source="memo §4, Figures 5–7",
    topic="Whether more records agree better",
    statement="The more records are averaged, the better the measured power "
    "response agrees with the calculated one.",
    terms=[TWO_READINGS, RUN, RMS_ERROR, INNER, HANN],
    method="We made 300 runs, with ensembles of 4, 99 and 900 records of 128 "
    "samples and no window. A run improves if its root-mean-square error "
    "falls at both steps. The claim names no α, so we chose 0.9, that of "
    "Figures 6 and 7. We took the error at the inner frequencies. That leaves "
    "out zero frequency, of which the memo warns, and also the Nyquist "
    "frequency, of which it does not.",
    expected="qualified",
    revised="Release 0.1.0 tried only power ratios, at a size beyond the "
    "memo's, and counted f = 0, of which the memo warns. With amplitude ratios "
    "the statement holds.",
)
def ensemble_convergence(config: Config) -> Evidence:
    # A run improves if its error falls from 4 records to 99, and again to 900.
    improves = ("better with more members", "in decibels")
    powers = share_of_runs("power ratios", *improves)
    amplitudes = share_of_runs("amplitude ratios", *improves)

    # For the summary only: what two other choices would give.
    with_ends = share_of_runs(
        "amplitude ratios", "better with more members", "counting the ends"
    )
    windowed_powers = share_of_runs("power ratios, Hann", *improves)
    windowed_amplitudes = share_of_runs("amplitude ratios, Hann", *improves)

    reason = "We ask that the claim hold in at least half of the runs."
    return Evidence(
        summary=f"With amplitude ratios {amplitudes:.0%} of the runs improve, "
        f"but with power ratios only {powers:.0%}. So by this measure the "
        "claim holds if the memo averaged amplitudes. The measure matters: "
        "over all frequencies, amplitude ratios improve in only "
        f"{with_ends:.0%} of the runs. A window matters less: in 60 runs with "
        f"a Hann window, {windowed_amplitudes:.0%} improve with amplitude "
        f"ratios and {windowed_powers:.0%} with power ratios. Table J gives "
        "other measures of error.",
        tests=[
            printed(
                "Share of 300 runs in which the error of power ratios falls "
                "from 4 records to 99, and again to 900",
                powers,
                at_least=0.5,
                risk=RISK,
                reason=reason,
            ),
            restricted(
                "Share of 300 runs in which the error of amplitude ratios "
                "falls from 4 records to 99, and again to 900",
                amplitudes,
                at_least=0.5,
                risk=RISK,
                reason=reason,
            ),
        ],
    )


@claim(
    source="memo §4",
    topic="The peak at zero frequency",
    statement="The measured power response is large at zero frequency, where "
    "it is the square of the output's mean divided by the input's mean.",
    terms=[TWO_READINGS, RUN, FORMULA],
    method="For one record of noise and α = 0.9, we compared the ratio of the "
    "two spectra at zero frequency with the squared ratio of the two means. "
    "Then we filtered 900 records of 128 samples, with no window, in each of "
    "300 runs. At zero frequency the formula gives 1.",
)
def zero_frequency_excess(config: Config) -> Evidence:
    (x,) = probes.noise(config, members=1, length=config["record_length"])
    y = foar.Filter(memo.ALPHA).apply(x, initial=0.0)
    from_means = (math.fsum(y) / math.fsum(x)) ** 2
    from_spectra = _power_ratios(x)[0]

    shares_large = [
        share_of_runs(reading, "large at zero frequency", "above 1.2")
        for reading in memo.READINGS
    ]
    powers = _median_run("power ratios")
    amplitudes = _median_run("amplitude ratios")
    return Evidence(
        summary="At zero frequency the median run gives "
        f"{powers['at_zero']:.0f} times the formula with power ratios, and "
        f"{amplitudes['at_zero']:.1f} times with amplitude ratios. The Nyquist "
        "frequency, of which the memo gives no warning, is alike: "
        f"{powers['at_nyquist']:.0f} and {amplitudes['at_nyquist']:.1f} times.",
        tests=[
            printed(
                "Relative difference between the ratio of spectra at zero "
                "frequency and the squared ratio of the output's mean to the "
                "input's, for one record",
                largest_relative_difference(from_spectra, from_means),
                at_most=1e-6,
                reason="This allows for rounding error, which is magnified if "
                "the input's mean nearly vanishes.",
            ),
            printed(
                "Share of 300 runs in which the response at zero frequency is "
                "above 1.2 times the formula: smaller of the shares for power "
                "ratios and amplitude ratios",
                np.min(shares_large),
                at_least=0.9,
                risk=RISK,
                reason="We chose 1.2 to stand for “large”, and nine runs in "
                "ten for “as a rule”.",
            ),
        ],
    )


@claim(
    source="memo §4, Figures 5 and 8",
    topic="Spikes, and why a rerun lacks them",
    statement="A record whose input happens nearly to vanish at some frequency "
    "puts a spike in the measured response. Another ensemble of records does "
    "not repeat the spike.",
    terms=[SPIKE, RUN, TWO_READINGS, RATIO_OF_MEANS, INNER],
    method="We made three tests, all for α = 0.9 and with no window. (1) The "
    "cause: in 101 records of noise, we shrank one frequency a millionfold, "
    "and measured how much the ratio of output power to input power rose "
    "there. (2) The rerun: we made 300 runs, with 900 records of 128 samples "
    "each. We counted the runs whose tallest peak is over 1.1 times as high "
    "as its neighbours, and loses more than half of that excess in the next "
    "run. The ratio of means is the control, since it never divides by one "
    "record. (3) The figures: we checked that Figures 5 and 8 are high at "
    "unrelated frequencies.",
)
def spikes_move(config: Config) -> Evidence:
    # The cause: make the input nearly vanish at one frequency.
    length = config["record_length"]
    records = probes.noise(config, members=101, length=length)
    place = length // 4
    transforms = np.fft.rfft(records)
    transforms[:, place] *= 1e-6
    notched = np.fft.irfft(transforms)
    rises = _power_ratios(notched)[:, place] / _power_ratios(records)[:, place]

    # The effect. The ratio of means never divides by one record, so it is a
    # control that should have no spikes.
    spike = ("a spike that a rerun lacks", "above 1.1×")
    spiky = [share_of_runs(reading, *spike) for reading in memo.READINGS]
    control = share_of_runs("ratio of means", *spike)

    # The rerun: the two figures should be high at unrelated frequencies.
    excesses = []
    for name in ("figure_05", "figure_08"):
        figure = Table.read(name).where(alpha=memo.ALPHA)
        excess = figure["mean_of_ratios"] / figure["finite_record"]
        excesses.append(excess[1:-1])
    rank_correlation = spearmanr(*excesses).statistic

    power_spike = _median_run("power ratios")["tallest_spike"]
    amplitude_spike = _median_run("amplitude ratios")["tallest_spike"]
    return Evidence(
        summary="A nearly vanishing input does make a spike, and spikes move "
        "from run to run. In the median run, the tallest spike is "
        f"{power_spike:.1f} times as high as its neighbours with power ratios, "
        f"and {amplitude_spike:.2f} times with amplitude ratios.",
        tests=[
            printed(
                "Factor by which a record's power ratio rises where the "
                "input's amplitude is shrunk a millionfold: median over 101 "
                "records",
                np.median(rises),
                at_least=100,
                reason="We chose a hundredfold rise to stand for a spike.",
            ),
            printed(
                "Share of 300 runs with a spike that the next run lacks: "
                "smaller of the shares for power ratios and amplitude ratios",
                np.min(spiky),
                at_least=1 / 3,
                risk=RISK,
                reason="Spikes need only be common. We chose one run in three, "
                "which leaves room for the scatter between seeds.",
            ),
            printed(
                "Share of 300 runs in which the ratio of means has a spike "
                "that the next run lacks",
                control,
                at_most=0.05,
                risk=RISK,
                reason="This average should have no spikes, and we chose one "
                "run in twenty to stand for rare.",
            ),
            printed(
                "Rank correlation between the power ratios of Figures 5 and "
                "8, each divided by equation (18), over the inner frequencies "
                "for α = 0.9",
                rank_correlation,
                at_most=0.85,
                risk=RISK,
                reason="Repeated noise would give 1, and independent noise "
                "about 0. The limit is 4.6 standard deviations above 0 for "
                "the shortest records that the build accepts, and more for "
                "longer ones.",
            ),
        ],
    )
