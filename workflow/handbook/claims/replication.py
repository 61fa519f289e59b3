"""What this report adds to the memo, checked in the same way."""

import math
from itertools import product

import numpy as np
from scipy.special import bdtr, lambertw

import foar
from handbook import catalogue, memo
from handbook.claims.chance import RISK, agreement, scores
from handbook.claims.claim import OURS, Evidence, claim, found, printed
from handbook.laws import VARIANCE, Laws
from handbook.probes import FILTERS, e_folding, gap, loop, record_power
from handbook.tables import Table
from machinery import Config


@claim(OURS, "The noise is white and uniform, and the ensembles filter exactly that noise.")
def white_noise(config: Config) -> Evidence:
    length, seed = config["record_length"], config["seed"]
    x = foar.white_noise(2**19 // length, length, seed)
    flat, root = x.ravel(), math.sqrt(x.size)
    moments = [flat.mean() / math.sqrt(VARIANCE), (np.mean(flat**2) - VARIANCE) / math.sqrt(4 / 45)]
    moments.append((np.mean(flat**4) - 1 / 5) / math.sqrt(16 / 225))
    lags = [np.mean(flat[k:] * flat[:-k]) / VARIANCE for k in (*range(1, 9), length)]
    filtered = [[loop(a, 1 - a, record, 1.0) for record in x[:4]] for a in memo.ALPHAS]
    inputs = np.abs(np.fft.rfft(x[:4])) ** 2
    outputs = np.abs(np.fft.rfft(filtered)) ** 2
    e = foar.ensemble(memo.ALPHAS, 4, length, 1.0, seed)
    return found(
        f"Over {x.size:,} samples, the largest of nine correlations is {gap(lags, 0):.1g}.",
        scores("those and three moments", [np.array(moments + lags) * root]),
        printed("largest size of a sample", gap(x, 0), 1),
        printed(
            "relative difference of the estimators from a plain loop",
            max(
                gap(e.ratio_of_means * inputs.sum(axis=0) / outputs.sum(axis=1), 1),
                gap(e.mean_of_ratios / (outputs / inputs).mean(axis=1), 1),
                gap(e.mean_of_amplitude_ratios / np.sqrt(outputs / inputs).mean(axis=1) ** 2, 1),
            ),
            1e-6,  # a member's input may nearly vanish, which magnifies rounding
        ),
    )


@claim(OURS, "The finite-record formula gives the limit of the ratio of means exactly.")
def finite_record(config: Config) -> Evidence:
    length, errors = config["record_length"], []
    for f, initial in product(FILTERS, (0, 1)):
        exact = record_power(f, length, np.fft.rfftfreq(length), initial / math.sqrt(VARIANCE))
        errors.append(gap(f.finite_record_power(length, initial) / exact, 1))
        errors.append(gap(Laws(f.alpha, length, initial).limit / exact, 1))
    return found(
        f"It equals the summed spectra of {length} filtered impulses and the filtered start.",
        printed("largest relative error of it or of the bands' centre", max(errors)),
        agreement(config, "Figures 5–8", *(f"figure_0{number}" for number in range(5, 9))),
    )


@claim(OURS, "The 95% bands hold the ratio of means in 93–97% of ensembles.")
def band_coverage(config: Config) -> Evidence:
    table = Table.read("coverage")
    n, covered = int(table["ensembles"][0]), table["covered"]
    cases = (case for rows in table.by("members").values() for case in rows.by("initial").values())
    means = np.array([case["covered"].mean() for case in cases]) / n
    real = covered[table["frequency"] % 0.5 == 0].mean() / n
    # A count at one frequency is binomial, and may stray outside 93–97% by chance.
    counts, tail = np.arange(n + 1), RISK / 2 / len(covered)
    least = np.argmax(bdtr(counts, n, 0.93) > tail) / n
    most = np.argmax(1 - bdtr(counts, n, 0.97) <= tail) / n
    inside = np.mean((0.93 * n <= covered) & (covered <= 0.97 * n))
    return found(
        f"Of the {len(covered):,} uncertain counts behind Table F, {inside:.1%} lie in that range.",
        printed("largest distance of a row's mean from 0.95", gap(means, 0.95), 0.02, risk=RISK),
        printed("coverage at f = 0 and Nyquist", real, 0.97, 0.93, RISK),
        printed("lowest at one frequency", covered.min() / n, None, least, RISK / 2),
        printed("highest", covered.max() / n, most, None, RISK / 2),
    )


@claim(OURS, "The ratio of means approaches its limit as one over the square root of M.")
def ratio_of_means_convergence(config: Config) -> Evidence:
    tests, summary = [], Table.read("convergence")
    for size, runs in Table.read("convergence_runs").by("members").items():
        if size >= 99:
            # Chernoff's bounds for the worst case, in which all frequencies err together.
            n = len(runs["repeat"])
            z = -math.exp(-1 + 2 * math.log(RISK / 2) / n)
            least, most = (math.sqrt(-lambertw(z, branch).real) for branch in (0, -1))
            quantity = f"M = {size:,.0f}: error over its prediction"
            measured = math.sqrt(runs["scaled_square_error"].mean())
            tests.append(printed(quantity, measured, most, least, RISK))
    slope = np.polyfit(np.log(summary["members"][1:]), np.log(summary["limit_error"][1:]), 1)[0]
    return found(
        f"For α = 0.9 and 99 to {summary['members'][-1]:,.0f} members, the root-mean-square error "
        f"falls as M to the power −{-slope:.3f}, to {summary['limit_error'][-1]:.2g} dB.",
        tests,
    )


@claim(OURS, "A wrong start falls to a share ε of its size in the time τₑ ln(1/ε).")
def samples_to_discard(config: Config) -> Evidence:
    table = Table.read("discard")
    return found(
        "In Table C, two runs that start 1 apart first come within ε at the predicted sample.",
        printed("largest difference, in samples", gap(table["predicted"], table["measured"]), 0),
    )


@claim(OURS, "The filter on each data sheet behaves as the sheet says.")
def data_sheets(config: Config) -> Evidence:
    deviations, steps, errors = [], [0.0], [0.0]
    for row in Table.read("sheets").rows():
        f, length = foar.Filter(row["alpha"], row["dt"]), int(row["length"])
        panels = Table.read(catalogue.sheet_name(f.alpha, f.dt)).by("panel")
        step, spectrum = panels["step"], panels["simulation"]
        laws = Laws(f.alpha, length, bins=np.round(spectrum["x"] * f.dt * length))
        deviations.append(laws.score(spectrum["measured"], row["members"]))
        steps.append(gap(step["measured"], step["theory"]))
        errors.append(_sheet_error(f, panels))
    return found(
        f"A step, an impulse and noise were filtered for each of {len(deviations)} sheets.",
        printed("largest error of a step response", max(steps)),
        printed("largest relative error of a property or a response", max(errors), 1e-6),
        [scores("the ratio of means", deviations)] if deviations else [],
    )


def _sheet_error(f: foar.Filter, panels: dict[str, Table]) -> float:
    """The worst disagreement between what a sheet states and an impulse's whole response."""
    k = np.arange(int(30 / f.weight))
    y = f.apply(k == 0, 0.0)

    def transfer(frequency: float) -> complex:
        return complex(np.sum(y * np.exp(-2j * np.pi * frequency * f.dt * k)))

    power, phase = (panels[name].rows()[len(panels[name]["x"]) // 2] for name in ("power", "phase"))
    left = 1 - np.cumsum(y)[round(f.settling_time() / f.dt) - 1]
    pairs = [
        (f.weight, y[0]),
        (f.e_folding_time, e_folding(f)),
        (0.5, (y[1] / y[0]) ** (f.half_life / f.dt)),
        (f.delay, f.dt * np.sum(k * y)),
        (f.variance_ratio, np.sum(y * y)),
        (f.span, 1 / np.sum(y * y)),
        (left, np.clip(left, 0.01 * f.alpha, 0.01)),  # settled, and not a sample earlier
        (power["theory"], abs(transfer(power["x"])) ** 2),
        (phase["theory"], np.angle(transfer(phase["x"]))),
    ]
    if f.alpha >= foar.CRITICAL_ALPHA:
        pairs.append((0.5, abs(transfer(f.half_power_frequency)) ** 2))
        pairs.append((0.5, abs(transfer(1 / f.half_power_period)) ** 2))
    return max(gap(stated / measured, 1) for stated, measured in pairs)
