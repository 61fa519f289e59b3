"""Memo §4 on ensembles. A statement is confirmed only if it holds under both of its readings."""

import math
from collections.abc import Iterable

import numpy as np
from scipy.stats import spearmanr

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


def shares(observation: str, criterion: str, readings: Iterable[str] = READINGS) -> Array:
    """How many of the repeated experiments meet a criterion, under each reading."""
    rows = Table.read("readings").where(observation=observation, criterion=criterion).by("reading")
    return np.array([rows[reading]["met"][0] / rows[reading]["runs"][0] for reading in readings])


def _typical(column: str) -> list[float]:
    return [Table.read("readings_typical").where(reading=r)[column][0] for r in READINGS]


@claim(
    "memo §4, Figure 5",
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
        "With 900 members and no window, the median over frequencies is {:.3f}, {:.2f}, {:.2f} "
        "and {:.1f} times the formula for amplitude ratios, and {:.2f}, {:.2f}, {:.1f} and {:.1f} "
        "for power ratios. We take “well” as within 2×; at 3× both would pass.".format(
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
    powers, amplitudes = shares("better with more members", "in decibels")
    return found(
        "By root-mean-square error at the inner frequencies, for α = 0.9 and the memo's sizes, it "
        "holds for amplitude ratios and not for power ratios. Table J has other measures.",
        printed("power ratios: share of runs that improve twice", powers, None, 0.5, RISK),
        restricted("the same for amplitude ratios", amplitudes, None, 0.5, RISK),
    )


@claim(
    "memo §4",
    "The observed response is large at f = 0, where it is a squared ratio of the two means.",
)
def zero_frequency_excess(config: Config) -> Evidence:
    x = noise(config, 1, config["record_length"])[0]
    squared = (math.fsum(foar.Filter(ALPHA).apply(x, 0.0)) / math.fsum(x)) ** 2
    large = shares("large at zero frequency", "above 1.2")
    return found(
        "For α = 0.9 and 900 members, a median run gives {:.0f} times the formula with power "
        "ratios and {:.1f} with amplitude ratios. Nyquist is alike, at {:.0f} and {:.1f}.".format(
            *_typical("at_zero"), *_typical("at_nyquist")
        ),
        printed("relative error of the squared ratio", gap(_ratios(x)[0] / squared, 1), 1e-6),
        printed("lesser share of runs above 1.2", large.min(), None, 0.9, RISK),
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
    ranks = spearmanr(*excess).statistic
    names = (*READINGS, "ratio of means")
    *spiky, smooth = shares("a spike that a rerun lacks", "above 1.1×", names)
    quantity = "lesser share of runs with a spike above 1.1× that the next run lacks"
    return found(
        "For α = 0.9 and 900 members, a median run's tallest spike is {:.1f} times its neighbours "
        "with power ratios, and {:.2f} with amplitude ratios.".format(*_typical("tallest_spike")),
        printed("rise of one member's ratio when its input shrinks a millionfold", rise, None, 100),
        printed(quantity, np.min(spiky), None, 1 / 3, RISK),
        printed("the same for the ratio of means", smooth, 0.05, risk=RISK),
        printed("rank correlation of the excesses in Figures 5 and 8", ranks, 0.85, risk=RISK),
    )
