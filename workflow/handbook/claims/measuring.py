"""How to measure a response: the limit of each method, and the advice that follows."""

from collections.abc import Iterator

import numpy as np

from handbook import memo
from handbook.claims.chance import RISK, scores
from handbook.claims.claim import OURS, Evidence, Test, claim, found, printed
from handbook.laws import Array
from handbook.probes import gap, windowed_limits
from handbook.tables import Table
from machinery import Config

#: The standard errors come from the records themselves, whose spectra are skewed.
SKEW_ALLOWANCE = 1.25


def _cases(method: str) -> Iterator[tuple[float, float, float, Table]]:
    for alpha, rows in Table.read("measuring").where(method=method).by("alpha").items():
        for initial, part in rows.by("initial").items():
            for noise, case in part.by("noise").items():
                yield alpha, initial, noise, case


def _deviations(case: Table) -> Array:
    return 2 * (1 - np.sqrt(case["limit"] / case["measured"])) / case["relative_uncertainty"]


def _limit(method: str) -> list[Test]:
    window = np.hanning(memo.LENGTH + 1)[:-1] if "Hann" in method else np.ones(memo.LENGTH)
    cases = list(_cases(method))
    error = 0.0
    for alpha, initial, noise, case in cases:
        cross, ratio = windowed_limits(alpha, initial, noise, window)
        error = max(
            error, gap(case["limit"] / (np.abs(cross) ** 2 if "H1" in method else ratio), 1)
        )
    return [
        printed(f"{method}: relative error of the limit against filtered spikes", error),
        scores(f"simulated {method}", [_deviations(case) for *_, case in cases], SKEW_ALLOWANCE),
    ]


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


@claim(OURS, "The limit of H₁ depends on neither the start nor noise on the output.")
def measuring_cross_spectrum(config: Config) -> Evidence:
    factors = [_factor("H1", alpha=a, initial=0, noise=0)[0] for a in (0.9, 0.98)]
    return found(
        "Both still add scatter, and the finite record leaves a bias: at f = 0 the limit is {:.2f} "
        "times the formula for α = 0.9, and {:.2f} times for α = 0.98.".format(*factors),
        _limit("H1"),
    )


@claim(OURS, "A Hann window hides most of a bad start, but not at the lowest frequencies.")
def measuring_window(config: Config) -> Evidence:
    case = {"alpha": 0.98, "initial": 1, "noise": 0}
    plain, tapered = (_factor(f"ratio of means{suffix}", **case) for suffix in ("", ", Hann"))
    return found(
        f"For α = 0.98 and y₀ = 1 it brings the ratio of means from typically "
        f"{np.median(plain):.0f} times the formula to {np.median(tapered):.2f}. The three lowest "
        "frequencies stay at {:.0f}, {:.0f} and {:.1f} times.".format(*tapered),
        _limit("ratio of means, Hann"),
        _limit("H1, Hann"),
        printed("typical share of the excess left", np.median((tapered - 1) / (plain - 1)), 0.01),
        printed("factor left at the lowest three frequencies", tapered[:3].min(), None, 2),
    )


@claim(OURS, "With a periodic input and a settled filter, H₁ has no bias.")
def measuring_periodic(config: Config) -> Evidence:
    clean, noisy = ([c for *_, n, c in _cases("periodic") if bool(n) == x] for x in (False, True))
    return found(
        "Without noise it gives the formula to rounding, from either start. With noise it "
        "scatters about the formula.",
        printed(
            "relative error without noise", max(gap(c["measured"] / c["theory"], 1) for c in clean)
        ),
        scores("the estimate with noise", map(_deviations, noisy), SKEW_ALLOWANCE),
    )


@claim(
    OURS,
    "Record for record, a settled periodic input measures about as well as any method, or better. "
    "Without one, H₁ with a window is safest.",
)
def measuring_advice(config: Config) -> Evidence:
    errors = {
        m: t["error"] for m, t in Table.read("measuring").where(frequency=0).by("method").items()
    }
    periodic, advised = errors.pop("periodic"), errors.pop("H1, Hann")
    best = np.min([advised, *errors.values()], axis=0)
    worst = min(values.max() for values in errors.values())
    return found(
        f"In the {len(best)} cases of Figure E, the worst error is {periodic.max():.1f} dB with a "
        f"periodic input, {advised.max():.1f} dB for H₁ with a Hann window, and at least "
        f"{worst:.1f} dB for the rest. In some cases another method can do a little better than "
        "the windowed H₁. The records that a periodic input spends on settling are not counted.",
        printed(
            "periodic input over the best of the rest, at worst",
            max(periodic / best),
            1.2,
            risk=RISK,
        ),
        printed(
            "windowed H₁ over the best without periods, at worst", max(advised / best), 2, risk=RISK
        ),
        printed(
            "its worst error over the least of the others' worst",
            advised.max() / worst,
            0.75,
            risk=RISK,
        ),
    )
