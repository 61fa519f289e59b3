"""Memo §4 on records: smoothing, the start, and the length."""

import numpy as np

from foar import Filter
from handbook import memo
from handbook.claims.chance import RISK, agreement, scores
from handbook.claims.claim import Evidence, claim, found, printed, restricted
from handbook.laws import VARIANCE, Array, Laws
from handbook.probes import FILTERS, gap, loop, noise
from handbook.tables import Table
from machinery import Config

_TYPICAL = list(zip(memo.READINGS, ("typical", "typical_amplitude"), strict=True))


def _weights() -> Array:
    """What each of 128 samples adds to the sum of the output, for alpha = 0.9."""
    return Filter(0.9).apply(np.eye(128), 0.0).sum(axis=1)


@claim("memo §4, Figures 9–12", "The filter smooths a random series.")
def smoothing(config: Config) -> Evidence:
    x = noise(config, 1, 402_000)[0]
    ratios, deviations, errors = [], [], []
    for f in FILTERS:
        y = f.apply(x, 0.0)[2000:]
        ratios.append(np.mean(y * y) / VARIANCE)
        # The spread for Gaussian input. Uniform input has less, so the test errs towards passing.
        spread = np.sqrt(2 * (1 + f.alpha**2) / (1 - f.alpha**2) / len(y))
        deviations.append(np.log(ratios[-1] / f.variance_ratio) / spread)
    for name, (alpha, initial) in memo.SERIES.items():
        t = Table.read(name)
        errors.append(gap(t["filtered"], loop(alpha, 1 - alpha, t["raw"], initial)))
    return found(
        "The variance falls to {:.2g}, {:.2g}, {:.2g} and {:.2g} of the input's for the four α, "
        "as (1 − α)/(1 + α) predicts.".format(*ratios),
        scores("the variance", deviations),
        printed("largest difference of Figures 9–16 from a plain loop", max(errors)),
    )


@claim("memo §4", "Early samples weigh more in the mean of the output than late ones.")
def early_samples_weigh_more(config: Config) -> Evidence:
    weights = _weights()
    return found(
        f"For α = 0.9 and 128 samples, the first counts {weights[0]:.3f} and the last "
        f"{weights[-1]:.3f}, because its response is cut off. So an input with zero mean need "
        "not give an output with zero mean.",
        printed("largest rise in weight from one sample to the next", np.diff(weights).max(), 0),
    )


@claim("memo §4", "The input's mean is near zero, but the output's is not.", "qualified")
def filtered_mean(config: Config) -> Evidence:
    weights = _weights()
    size = np.sqrt(np.mean(weights**2))
    return found(
        f"For α = 0.9 the output's mean is typically {size:.2f} times the size of the input's, so "
        "it is as near zero. Said of a record whose input mean happens to vanish, the statement is "
        "right, and that is all that the memo's argument needs.",
        printed("size of the output's mean over the input's, for white noise", size, None, 1),
        restricted("the same, if the input's mean happens to vanish", weights.std(), None, 0.01),
    )


@claim(
    "memo §4, Figures 13–17",
    "For large α, a start away from the mean distorts the output and its spectrum.",
)
def initial_offset(config: Config) -> Evidence:
    errors, series = [], {key: Table.read(name) for name, key in memo.SERIES.items()}
    for alpha in memo.ALPHAS:
        left = series[alpha, 1]["filtered"] - series[alpha, 0]["filtered"]
        errors.append(gap(left, alpha ** series[alpha, 0]["k"]))
    spectra = Table.read("figure_17").by("alpha").values()
    starts = Table.read("record_length").where(alpha=0.9, length=128, frequency=0)
    rises = {r: starts.where(initial=1)[c][0] / starts.where(initial=0)[c][0] for r, c in _TYPICAL}
    factors = [np.median(t["ratio_of_means"] / t["theory"]) for t in spectra]
    return found(
        "Holds under both readings. The start adds y₀αᵏ to the output. With y₀ = 1 even the ratio "
        "of means is typically {:.2f}, {:.2f}, {:.1f} and {:.0f} times the formula for the "
        "four α.".format(*factors),
        printed("largest difference of Figures 13–16 less 9–12 from αᵏ", max(errors)),
        agreement("figure_17", config),
        (
            printed(f"factor by which it raises the {reading}, α = 0.9", rise, None, 2, RISK)
            for reading, rise in rises.items()
        ),
    )


@claim("memo §4", "The start's effect becomes small once the record is long beside τₑ.")
def long_record(config: Config) -> Evidence:
    table = Table.read("record_length")
    deviations = [
        Laws(r["alpha"], int(r["length"]), r["initial"], [r["frequency"] * r["length"]]).score(
            np.array([r["ratio_of_means"]]), r["members"]
        )
        for r in table.rows()
    ]
    rows = table.where(alpha=0.9, initial=1, frequency=0.5)
    short, long = (rows.where(length=length).rows()[0] for length in (128, 4096))
    excess = [r["ratio_of_means"] / r["theory"] - 1 for r in (short, long)]
    errors = [r["standard_error"] / r["theory"] for r in (short, long)]
    left = {"ratio of means": excess[1] / excess[0]}
    left |= {reading: (long[column] - 1) / (short[column] - 1) for reading, column in _TYPICAL}
    return found(
        "Holds under both readings, but “long” can be very long. For the ratio of means the "
        "relative excess is about (y₀/σ)²τₑ²/N; with α = 0.9 and y₀ = 1 we measure "
        f"{excess[0]:.0%} ± {errors[0]:.0%} at N = 128 and {excess[1]:.1%} ± {errors[1]:.1%} at "
        "N = 4,096.",
        scores("the ratio of means in Figure C", deviations),
        (
            printed(f"{name}: share of the excess left at 32 times the length", x, 0.1, risk=RISK)
            for name, x in left.items()
        ),
    )


@claim("memo §4", "A non-stationary input can have the spectral effect of a bad start.")
def non_stationary_input(config: Config) -> Evidence:
    f, errors, factors = Filter(0.9), [], []
    for length in (128, 8192):
        ramp = np.arange(length) / length
        y, frequency = f.apply(ramp, "first"), np.fft.rfftfreq(length)
        steady = f.transfer(frequency) * np.fft.rfft(ramp)
        extra = np.fft.rfft(y) - steady
        bad_start = np.fft.rfft(f.apply(np.zeros(length), y[0] - y[-1])) / (1 - f.alpha**length)
        errors.append(gap(extra, bad_start))
        factors.append(abs(1 + extra[-1] / steady[-1]) ** 2)
    return found(
        "A noise-free ramp gains the same spectral term as a start that is "
        "off by its whole rise. A longer record does not help: for α = 0.9 the power at Nyquist is "
        "{:.0f} times the formula's at N = 128 and {:.0f} times at N = 8,192.".format(*factors),
        printed("largest difference between the two terms", max(errors)),
        printed("excess factor at N = 8,192 over that at 128", factors[1] / factors[0], None, 1),
    )
