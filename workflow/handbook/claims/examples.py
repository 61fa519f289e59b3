"""Memo §4 on records: smoothing, the start, and the length."""

from itertools import product

import numpy as np

from handbook import memo
from handbook.claims.chance import RISK, agreement, scores
from handbook.claims.claim import Evidence, claim, found, printed, restricted
from handbook.laws import VARIANCE, Array, Laws
from handbook.probes import FILTERS, gap, loop, noise
from handbook.tables import Table
from machinery import Config

_SLOW = memo.ALPHAS[2:]
_TYPICAL = ("typical", "typical_amplitude")  # each reading over the formula, at its median


def _weights() -> Array:
    """What each of 128 samples adds to the sum of the output, for each alpha."""
    return np.array([f.apply(np.eye(memo.LENGTH), 0.0).sum(axis=1) for f in FILTERS])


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
        "The four α leave {:.2g}, {:.2g}, {:.2g} and {:.2g} of its variance.".format(*ratios),
        scores("the variance", deviations),
        printed("largest difference of Figures 9–16 from a plain loop", max(errors)),
    )


@claim("memo §4", "Early samples weigh more in the mean of the output than late ones.")
def early_samples_weigh_more(config: Config) -> Evidence:
    weights = _weights()
    last = weights[:, -1] / weights[:, 0]
    return found(
        "For the four α, the last counts {:.2f}, {:.2f}, {:.2f} and {:.2f} times the first.".format(
            *last
        ),
        printed("largest rise from one sample to the next", np.maximum(np.diff(weights), 0).max()),
        printed("largest of those factors", last.max(), 0.99),
    )


@claim("memo §4", "The input's mean is near zero, but the output's is not.", "qualified")
def filtered_mean(config: Config) -> Evidence:
    weights = _weights()
    size = np.sqrt(np.mean(weights**2, axis=1))
    left = weights.std(axis=1)  # the part that the input's mean does not determine
    return found(
        "For white noise and the four α, the output's mean has {:.3f}, {:.2f}, {:.2f} and {:.2f} "
        "times the standard deviation of the input's. The statement is right for a record whose "
        "input mean happens to vanish, and the memo's argument needs no more.".format(*size),
        printed("largest of those factors", size.max(), None, 1),
        restricted("least factor, among records of input mean 0", left.min(), None, 0.01),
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
    starts = Table.read("record_length").where(length=memo.LENGTH, frequency=0)
    rises = [
        starts.where(alpha=alpha, initial=1)[column] / starts.where(alpha=alpha, initial=0)[column]
        for alpha, column in product(_SLOW, _TYPICAL)
    ]
    factors = [np.median(t["ratio_of_means"] / t["theory"]) for t in spectra]
    return found(
        "Holds under both readings. With y₀ = 1 even the ratio of means is {:.2f}, {:.2f}, {:.1f} "
        "and {:.0f} times the formula for the four α, as a median over frequencies.".format(
            *factors
        ),
        printed("largest difference of Figures 13–16 less 9–12 from αᵏ", max(errors)),
        agreement(config, "Figure 17", "figure_17"),
        printed("least factor by which it raises a reading, α ≥ 0.9", np.min(rises), None, 2, RISK),
    )


@claim("memo §4", "For stationary input, the start's effect fades as the record grows beside τₑ.")
def long_record(config: Config) -> Evidence:
    table = Table.read("record_length")
    deviations = [
        Laws(r["alpha"], int(r["length"]), r["initial"], [r["frequency"] * r["length"]]).score(
            np.array([r["ratio_of_means"]]), r["members"]
        )
        for r in table.rows()
    ]
    offset, excess = table.where(initial=1, frequency=0.5), []
    for alpha, length in product(_SLOW, (128, 4096)):
        (row,) = offset.where(alpha=alpha, length=length).rows()
        excess.append([row["ratio_of_means"] / row["theory"] - 1, *(row[c] - 1 for c in _TYPICAL)])
    left = np.max(np.divide(excess[1::2], excess[::2]))
    still = np.add(excess[3][1:], 1)
    return found(
        "It fades under both readings, but slowly. For α = 0.98 and y₀ = 1, at 83 τₑ, their median "
        "over frequencies is still {:.0f} and {:.0f} times the formula.".format(*still),
        scores("Figure C", deviations),
        printed("most excess left from N = 128 to 4,096, α ≥ 0.9", left, 0.1, risk=RISK),
    )


@claim("memo §4", "A non-stationary input can have the spectral effect of a bad start.")
def non_stationary_input(config: Config) -> Evidence:
    errors, factors = [], []
    for f, length in product(FILTERS, (128, 8192)):
        ramp = np.arange(length) / length
        y, frequency = f.apply(ramp, "first"), np.fft.rfftfreq(length)
        steady = f.transfer(frequency) * np.fft.rfft(ramp)
        extra = np.fft.rfft(y) - steady
        bad_start = np.fft.rfft(f.apply(np.zeros(length), y[0] - y[-1])) / (1 - f.alpha**length)
        errors.append(gap(extra, bad_start))
        factors.append(abs(1 + extra[-1] / steady[-1]) ** 2)
    growth = np.min(np.divide(factors[1::2], factors[::2]))
    return found(
        "A ramp acts as a start that is off by the output's rise. For α = 0.9 the power at Nyquist "
        "is {:.0f} times the formula at N = 128, and {:.0f} at N = 8,192.".format(*factors[4:6]),
        printed("largest difference of the two spectra", max(errors)),
        printed("second factor over the first, least of the four α", growth, None, 1),
    )
