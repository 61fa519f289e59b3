"""What this report says of the two readings: how well each fits, and where each tends."""

import numpy as np
from scipy.stats import kstest

import foar
from handbook import memo
from handbook.claims.chance import RISK, share_limit
from handbook.claims.claim import OURS, Evidence, Test, claim, found, printed
from handbook.claims.estimators import shares
from handbook.laws import Array, Laws, stable_values
from handbook.memo import ALPHA, READINGS
from handbook.observations import LOWEST, formula
from handbook.probes import gap
from handbook.tables import Table
from machinery import Config

#: How far the limiting laws may be from the true distributions, as a probability.
MODEL_ERROR = 0.04


@claim(
    OURS,
    "Either reading can show all that memo §4 describes. By the criteria set in advance, other "
    "averages rarely do.",
)
def two_readings(config: Config) -> Evidence:
    rows = Table.read("readings_together")
    chances = rows["met"] / rows["runs"]

    def best(*readings: str, spike: str = "") -> float:
        chosen = np.array([spike in text and LOWEST not in text for text in rows["criterion"]])
        return float(chances[chosen & np.isin(rows["reading"], readings)].max())

    (powers, amplitudes), tall = map(best, READINGS), [best(r, spike="1.5×") for r in READINGS]
    others = best(*(name for name in rows["reading"] if not name.startswith(tuple(READINGS))))
    tapered = [f"{reading}, Hann" for reading in READINGS]
    plain, hann = shares("good agreement", "within 2×", ["power ratios", tapered[0]])
    lowest = shares("distorted by a bad start", LOWEST, tapered).min()
    return found(
        "The criteria decide which is likelier (Table H), and do not exclude a window.",
        printed("lesser of their best chances", min(powers, amplitudes), None, 0.03, RISK),
        printed("lead of amplitude ratios", amplitudes - powers, None, 0.1, RISK),
        printed("lead of power ratios with a tall spike", tall[0] - tall[1], None, 0.01, RISK),
        printed("best of other averages", others, 0.08, risk=2 * RISK),
        printed("rise in power ratios within 2× with a window", hann - plain, None, 0.9, RISK),
        printed("lesser share of windowed runs that show a bad start", lowest, None, 0.5, RISK),
    )


@claim(
    OURS,
    "More members smooth the measured response, but do not remove the bias of a finite record. "
    "With 900, amplitude ratios err less than power ratios by all five measures.",
)
def ensemble_bias(config: Config) -> Evidence:
    table = Table.read("readings_errors")
    powers, amplitudes = (table.where(reading=reading)["error_900"] for reading in READINGS)
    rows = table.where(measure="roughness")
    rough, left = rows["error_900"] / rows["error_4"], rows["bias_900"] / rows["bias_99"]
    return found(
        "Holds for a median run at the inner frequencies, for all four α. The bias is the median "
        "signed error.",
        printed("roughness with 900 members over that with 4", rough.max(), 1, risk=RISK),
        printed("bias with 900 members over that with 99", left.min(), None, 0.9, RISK),
        printed("error of amplitude over power ratios", np.max(amplitudes / powers), 1, risk=RISK),
    )


def _kolmogorov(chances: Array, size: float, law: str) -> Test:
    """Each value's chance of a smaller one should be uniform. The distance is Kolmogorov's."""
    distance = kstest(chances.ravel(), "uniform").statistic
    quantity = f"M = {size:,.0f}: distance from {law}'s law"
    return printed(quantity, distance, share_limit(chances.size) + MODEL_ERROR, risk=RISK)


@claim(
    OURS,
    "The median of power ratios grows as ln M at the inner frequencies, and as M at the other two.",
)
def power_ratio_drift(config: Config) -> Evidence:
    length, tests = config["record_length"], []
    laws = Laws(ALPHA, length, bins=[0, length // 2])
    for size, runs in Table.read("convergence_runs").by("members").items():
        if size >= 900:
            values = np.stack([runs["at_zero"], runs["at_nyquist"]], axis=1)
            tests.append(_kolmogorov(laws.levy_chance(values, size), size, "Lévy"))
        if size >= 10_000:
            # Spikes at different frequencies are nearly independent; half are counted, for safety.
            limit = share_limit(len(runs["repeat"]) * (length / 2 - 1) / 2) + MODEL_ERROR
            quantity = f"M = {size:,.0f}: share above the predicted median"
            share = runs["above_median"].mean()
            tests.append(printed(quantity, share, 0.5 + limit, 0.5 - limit, risk=RISK))
    first, *_, last = Table.read("convergence").rows()
    return found(
        f"For α = 0.9 the median inner value rises from {first['between']:.2f} times the formula "
        f"with 4 members to {last['between']:.2f} with {last['members']:,.0f}, where "
        f"{last['between_predicted']:.2f} is predicted.",
        tests,
    )


@claim(OURS, "At the inner frequencies amplitude ratios have a limit, mostly above the formula.")
def amplitude_limit(config: Config) -> Evidence:
    errors, factors, first = [], [], memo.FIRST_MEMBER["claim"]
    for initial in (0.0, 1.0):
        e = foar.ensemble(memo.ALPHAS, 10_000, memo.LENGTH, initial, config["seed"], first)
        limits = np.array([Laws(a, memo.LENGTH, initial).amplitude_limit() for a in memo.ALPHAS])
        errors.append(gap(np.nanmedian(e.mean_of_amplitude_ratios / limits, axis=1), 1))
        factors.append((limits / [formula(a) for a in memo.ALPHAS])[:, 1:-1])
    typical = np.median(factors[0], axis=1)
    figures = [Table.read(name) for name in memo.SPECTRA]
    order = max(np.max(t["mean_of_amplitude_ratios"] / t["mean_of_ratios"]) for t in figures)
    study = Table.read("convergence")
    large = study["members"] >= 10_000
    miss = study["amplitude_between"][large] / study["amplitude_between_predicted"][large]
    return found(
        "For the memo's records and four α, its median is {:.3f}, {:.2f}, {:.2f} and {:.2f} times "
        "the formula, and its least value {:.3f} times.".format(*typical, factors[0].min()),
        printed("largest amplitude over power ratios", order, 1),
        printed("smallest of those medians", typical.min(), None, 1.001),
        printed("their worst error with 10,000 members, y₀ = 0 or 1", max(errors), 0.04, risk=RISK),
        printed("the same for α = 0.9 in Figure D, from 10,000 up", gap(miss, 1), 0.01, risk=RISK),
    )


@claim(OURS, "At zero frequency and Nyquist, the square root of amplitude ratios grows as ln M.")
def amplitude_growth(config: Config) -> Evidence:
    length, tests = config["record_length"], []
    laws, landau = Laws(ALPHA, length, bins=[0, length // 2]), stable_values()[0]
    for size, runs in Table.read("convergence_runs").by("members").items():
        if size >= 900:
            values = np.stack([runs["amplitude_at_zero"], runs["amplitude_at_nyquist"]], axis=1)
            possible = laws.amplitude_at_real(size, landau[:, None, None])
            tests.append(_kolmogorov(np.mean(possible < values, axis=0), size, "Landau"))
    rows = Table.read("convergence").rows()[1:4]
    return found(
        "For α = 0.9 and 99, 900 and 10,000 members, the root's predicted medians at f = 0 are "
        "{:.2f}, {:.2f} and {:.2f}. We measure {:.2f}, {:.2f} and, roughly, {:.1f}.".format(
            *(r[f"amplitude_at_zero{part}"] ** 0.5 for part in ("_predicted", "") for r in rows)
        ),
        tests,
    )
