"""How to measure a response: the limit of each method, and the advice that follows."""

from collections.abc import Iterator

import numpy as np

from foar import Filter
from handbook import memo, probes
from handbook.claims.chance import RISK, scores
from handbook.claims.claim import OURS, Evidence, Test, claim, found, printed
from handbook.laws import VARIANCE, Array
from handbook.observations import formula
from handbook.tables import Table
from handbook.window_laws import cross_spectral, hann
from machinery import Config

#: The standard errors come from the records themselves, whose spectra are skewed.
SKEW_ALLOWANCE = 1.25
SLOW = Filter(0.98)  # the hardest case, which shows the conditions of the advice


def _cases(method: str) -> Iterator[tuple[float, float, float, Table]]:
    for alpha, rows in Table.read("measuring").where(method=method).by("alpha").items():
        for initial, part in rows.by("initial").items():
            for noise, case in part.by("noise").items():
                yield alpha, initial, noise, case


def _deviations(case: Table) -> Array:
    return 2 * (1 - np.sqrt(case["limit"] / case["measured"])) / case["relative_uncertainty"]


def _limit(*methods: str) -> list[Test]:
    errors, deviations = [], []
    for method in methods:
        window = hann(memo.LENGTH) if "Hann" in method else np.ones(memo.LENGTH)
        for alpha, initial, noise, case in _cases(method):
            cross, ratio = probes.windowed_limits(alpha, initial, noise, window)
            exact = np.abs(cross) ** 2 if "H1" in method else ratio
            errors.append(probes.gap(case["limit"] / exact, 1))
            deviations.append(_deviations(case))
    return [
        printed("relative error of the limit", max(errors)),
        scores("the simulation", deviations, SKEW_ALLOWANCE),
    ]


def _tapered(inputs: Array) -> Array:
    """|H1|² with a Hann window, over the formula, for a random input that is the sum of these
    records, each times its own independent factor of unit power."""
    x, y = np.fft.rfft(hann(memo.LENGTH) * np.array([inputs, SLOW.apply(inputs, 0.0)]))
    cross = np.sum(y * x.conj(), axis=0) / np.sum(np.abs(x) ** 2, axis=0)
    return np.abs(cross) ** 2 / formula(SLOW.alpha)


def _factor(method: str, **case: float) -> Array:
    rows = Table.read("measuring").where(method=method, **case)
    return rows["limit"] / rows["theory"]


@claim(OURS, "The ratio of means counts noise on the output, and a bad start, as response.")
def measuring_ratio_of_means(config: Config) -> Evidence:
    noisy = [_factor("ratio of means", alpha=a, initial=0, noise=0.02)[-1] for a in (0.9, 0.98)]
    clean, offset = (_factor("ratio of means", alpha=0.98, initial=y, noise=0)[-1] for y in (0, 1))
    return found(
        "With noise of standard deviation 0.02, it tends at Nyquist to {:.2f} times the formula "
        "for α = 0.9, and {:.0f} times for α = 0.98.".format(*noisy),
        _limit("ratio of means"),
        printed("factor by which noise raises it at Nyquist, α = 0.98", noisy[1] / clean, None, 2),
        printed("factor by which y₀ = 1 raises it there", offset / clean, None, 2),
    )


@claim(
    OURS,
    "For white input of zero mean, the limit of H₁ depends on neither the start nor noise on the "
    "output. With or without a window, it is biased unless the record is much longer than τₑ.",
)
def measuring_cross_spectrum(config: Config) -> Evidence:
    short = [_factor(m, alpha=SLOW.alpha, initial=0, noise=0)[0] for m in ("H1", "H1, Hann")]
    power = SLOW.power_response(np.fft.rfftfreq(1024))
    long = [cross_spectral(SLOW.alpha, w) / power for w in (np.ones(1024), hann(1024))]
    impulses = np.eye(memo.LENGTH) * VARIANCE**0.5
    white, offset = _tapered(impulses), _tapered(np.vstack([impulses, np.ones(memo.LENGTH)]))
    coloured = _tapered(Filter(0.9).apply(impulses, 0.0))
    return found(
        "For α = 0.98 and N = 128, |H₁|² at f = 0 tends to {:.2f} times the formula, or {:.2f} "
        "with a Hann window. At the next frequency an input mean of 1 takes the windowed limit "
        "from {:.1f} to {:.1f} times.".format(*short, white[1], offset[1]),
        _limit("H1", "H1, Hann"),
        printed("the greater of the two at f = 0", max(short), 0.5),
        printed("largest relative bias with N = 1,024, or 21 τₑ", probes.gap(long, 1), 0.1),
        printed("factor by which that mean raises the limit", offset[1] / white[1], None, 2),
        printed("largest change for a smoothed input", probes.gap(coloured / white, 1), None, 0.1),
    )


@claim(OURS, "A Hann window hides a slow filter's bad start, except at the lowest frequencies.")
def measuring_window(config: Config) -> Evidence:
    case = {"alpha": 0.98, "initial": 1, "noise": 0}
    plain, tapered = (_factor(f"ratio of means{suffix}", **case) for suffix in ("", ", Hann"))
    return found(
        f"For α = 0.98 and y₀ = 1 it brings the ratio of means' median limit from "
        f"{np.median(plain):.0f} times the formula to {np.median(tapered):.2f}. The three lowest "
        "stay at {:.0f}, {:.0f} and {:.1f} times.".format(*tapered),
        _limit("ratio of means, Hann"),
        printed("median share of the excess left", np.median((tapered - 1) / (plain - 1)), 0.01),
        printed("factor left at the lowest three frequencies", tapered[:3].min(), None, 2),
    )


@claim(
    OURS,
    "With a settled filter and a periodic input that has power at every frequency, H₁ has no "
    "bias. If the output is noisy, that power should be spread evenly.",
)
def measuring_periodic(config: Config) -> Evidence:
    clean, noisy = ([c for *_, n, c in _cases("periodic") if bool(n) == x] for x in (False, True))
    exact = max(probes.gap(c["measured"] / c["theory"], 1) for c in clean)
    case = Table.read("measuring").where(method="H1, Hann", alpha=SLOW.alpha, noise=0.02).rows()[0]
    records = probes.noise(config, 200 * 100, memo.LENGTH).reshape(200, 100, -1)
    uneven = np.fft.rfft(records[:, 0])  # one period for each ensemble, and noise for 99 members
    noise = records[:, 1:].mean(axis=1) * case["noise"] / VARIANCE**0.5
    errors = []
    for x in (uneven, uneven / np.abs(uneven) * (memo.LENGTH * VARIANCE) ** 0.5):
        y = SLOW.apply(np.tile(np.fft.irfft(x), 12), 0.0)[:, -memo.LENGTH :] + noise
        decibels = 10 * np.log10(np.abs(np.fft.rfft(y) / x) ** 2 / formula(SLOW.alpha))
        errors.append(np.abs(decibels).mean())
    repeated, flat = np.array(errors) / (windowed := case["mean_absolute_error"])
    return found(
        "For α = 0.98, noise of 0.02 and 99 periods, the mean absolute error is {:.1f} dB if "
        "one record of noise is repeated, and {:.1f} dB for a flat multisine of equal mean power. "
        "H₁ with a Hann window has {:.1f} dB.".format(*errors, windowed),
        printed("relative error without noise", exact),
        scores("the estimate with noise", map(_deviations, noisy), SKEW_ALLOWANCE),
        printed("error of the repeated record over the windowed H₁'s", repeated, None, 1, RISK),
        printed("the same for the multisine", flat, 1.2, risk=RISK),
    )


@claim(
    OURS,
    "By mean absolute error, a settled periodic input with evenly spread power measures about "
    "as well as any of the five methods, or better. Of the other four, on white input of zero "
    "mean, H₁ with a Hann window has the mildest worst case.",
)
def measuring_advice(config: Config) -> Evidence:
    methods = Table.read("measuring").where(frequency=0).by("method")
    errors = {method: rows["mean_absolute_error"] for method, rows in methods.items()}
    periodic, advised = errors.pop("periodic"), errors.pop("H1, Hann")
    best = np.min([advised, *errors.values()], axis=0)
    worst = min(values.max() for values in errors.values())
    return found(
        f"In the {len(best)} cases of Figure E, the worst error is {periodic.max():.1f} dB with a "
        f"periodic input, {advised.max():.1f} dB for H₁ with a Hann window, and at least "
        f"{worst:.1f} dB for the rest. Records spent on settling are not counted.",
        printed("periodic over the best other, at worst", max(periodic / best), 1.2, risk=RISK),
        printed("windowed H₁ over the best not periodic", max(advised / best), 2, risk=RISK),
        printed("its worst over the others' least worst", advised.max() / worst, 0.75, risk=RISK),
    )
