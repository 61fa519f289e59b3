"""Memo §4 on ensembles. A statement is confirmed only if it holds under both of its readings."""

import math
from statistics import correlation

import numpy as np

import foar
from handbook import memo
from handbook.claims.chance import RISK
from handbook.claims.claim import Evidence, claim, found, printed, restricted
from handbook.laws import Array
from handbook.memo import ALPHA, READINGS
from handbook.observations import formula
from handbook.probes import gap, noise
from handbook.tables import Table
from machinery import Config


def _ratios(x: Array) -> Array:
    return np.abs(np.fft.rfft(foar.Filter(ALPHA).apply(x, 0.0)) / np.fft.rfft(x)) ** 2


def _share(reading: str, observation: str, criterion: str) -> float:
    """How many of the repeated experiments meet a criterion."""
    rows = Table.read("readings").where(reading=reading, observation=observation)
    (row,) = rows.where(criterion=criterion).rows()
    return float(row["met"] / row["runs"])


def _typical(reading: str) -> dict[str, float]:
    return Table.read("readings_typical").where(reading=reading).rows()[0]


@claim(
    "memo §4, Figures 5–8",
    "For all four α, observed and calculated power responses agree well, but not exactly.",
    "qualified",
    revised="Release 0.1.0 tested α = 0.9 alone, under one reading.",
)
def ensemble_agreement(config: Config) -> Evidence:
    members, first = max(memo.SIZES), memo.FIRST_MEMBER["claim"]
    ensembles = [
        foar.ensemble(memo.ALPHAS, members, memo.LENGTH, 0.0, config["seed"], first + i * members)
        for i in range(15)
    ]
    power = np.array([formula(alpha) for alpha in memo.ALPHAS])
    powers, amplitudes = (
        np.median([getattr(e, column) / power for e in ensembles], axis=(0, 2))
        for column in READINGS.values()
    )
    good = {"at_most": 2, "at_least": 1.001, "risk": RISK}
    return found(
        "We take “well” to mean within a factor of 2 at a typical frequency. That holds for "
        "amplitude ratios, at {:.3f}, {:.2f}, {:.2f} and {:.1f} times the formula. For power "
        "ratios it holds up to α = 0.9: {:.2f}, {:.2f}, {:.1f} and {:.1f} times. The memo "
        "names no limit, and within a factor of 3 both readings would pass.".format(
            *amplitudes, *powers
        ),
        printed("power ratios over the formula, at the worst α", powers.max(), **good),
        restricted("the same, up to α = 0.9", powers[:-1].max(), **good),
        restricted("amplitude ratios over the formula, at the worst α", amplitudes.max(), **good),
    )


@claim(
    "memo §4, Figures 5–7",
    "Adding members brings observation closer to theory.",
    "qualified",
    revised="Release 0.1.0 tried only power ratios, at a size beyond the memo's, and counted "
    "f = 0, of which the memo warns. With amplitude ratios the statement holds.",
)
def ensemble_convergence(config: Config) -> Evidence:
    better = "better with more members"
    powers, amplitudes = (_share(reading, better, "in decibels") for reading in READINGS)
    errors = [_typical(r)[f"error_{size}"] for r in reversed(READINGS) for size in memo.SIZES]
    quantity = "share of runs whose error between the ends falls at both steps"
    return found(
        "Holds for amplitude ratios at the memo's sizes. For α = 0.9 and 4, 99 and 900 members, "
        "a median run's error between the ends is {:.2f}, {:.2f} and {:.2f} dB. It does not hold "
        "for power ratios, at {:.2f}, {:.2f} and {:.2f} dB. ".format(*errors)
        + f"The error falls at both steps in {amplitudes:.0%} and {powers:.0%} of runs; counting "
        f"the ends, in {_share('amplitude ratios', better, 'counting the ends'):.0%} and "
        f"{_share('power ratios', better, 'counting the ends'):.0%}. Neither reading tends to the "
        "formula itself. Power ratios do get smoother, which the eye may take for agreement.",
        printed(f"power ratios: {quantity}", powers, None, 0.5, RISK),
        restricted(f"amplitude ratios: {quantity}", amplitudes, None, 0.5, RISK),
    )


@claim(
    "memo §4",
    "The observed response is large at f = 0, where it is a squared ratio of the two means.",
)
def zero_frequency_excess(config: Config) -> Evidence:
    x = noise(config, 1, config["record_length"])[0]
    squared = (math.fsum(foar.Filter(ALPHA).apply(x, 0.0)) / math.fsum(x)) ** 2
    (study,) = Table.read("convergence").where(members=900).rows()
    powers, amplitudes = (
        "between {:g} and {:g}".format(
            *(float(f"{study[name + e]:.2g}") for e in ("_low", "_high"))
        )
        for name in ("at_zero", "amplitude_at_zero")
    )
    return found(
        "Holds under both readings. Where the formula gives 1, half of the ensembles of 900 give "
        f"{powers} with power ratios, and {amplitudes} with amplitude ratios (α = 0.9). Both have "
        "an excess at Nyquist too, which the memo does not mention.",
        printed("relative error of the squared ratio", gap(_ratios(x)[0] / squared, 1), 1e-6),
        (
            printed(
                f"{reading}: share of runs above 1.2",
                _share(reading, "large at zero frequency", "above 1.2"),
                None,
                0.9,
                RISK,
            )
            for reading in READINGS
        ),
    )


@claim(
    "memo §4, Figures 5 and 8",
    "A member whose input nearly vanishes at some frequency makes a spike, and another ensemble "
    "does not repeat it.",
)
def spikes_move(config: Config) -> Evidence:
    x, k = noise(config, 101, config["record_length"]), config["record_length"] // 4
    transform = np.fft.rfft(x)
    transform[:, k] *= 1e-6
    rise = np.median(_ratios(np.fft.irfft(transform))[:, k] / _ratios(x)[:, k])
    tables = [Table.read(name).where(alpha=ALPHA) for name in ("figure_05", "figure_08")]
    excess = [(t["mean_of_ratios"] / t["finite_record"])[1:-1] for t in tables]
    ranks = correlation(*(np.argsort(np.argsort(values)).tolist() for values in excess))
    names = (*READINGS, "ratio of means")
    *spiky, smooth = (_share(r, "a spike that a rerun lacks", "above 1.1×") for r in names)
    quantity = "share of runs with a spike above 1.1× that the next run lacks"
    return found(
        "Holds under both readings, though the spikes of amplitude ratios are low. For α = 0.9 and "
        "900 members the tallest is typically {:.1f} times its surroundings with power ratios, and "
        "{:.2f} times with amplitude ratios. The ratio of means has none: {:.2f} times.".format(
            *(_typical(reading)["tallest_spike"] for reading in names)
        ),
        printed("rise of one member's ratio when its input shrinks a millionfold", rise, None, 100),
        (
            printed(f"{reading}: {quantity}", share, None, 1 / 3, RISK)
            for reading, share in zip(READINGS, spiky, strict=True)
        ),
        printed("the same for the ratio of means, as a control", smooth, 0.05, risk=RISK),
        printed("rank correlation of the excesses in Figures 5 and 8", ranks, 0.85, risk=RISK),
    )
