"""Memo §3 and Table 1: the e-folding time and the half-power point."""

import math
from collections import Counter

import numpy as np

from foar import CRITICAL_ALPHA, Filter
from handbook import memo
from handbook.claims.claim import Evidence, claim, found, printed, repaired
from handbook.probes import FILTERS, e_folding, gap, half_power, response
from handbook.tables import Table
from machinery import Config


def _figure_1(column: str) -> np.ndarray:
    return np.concatenate([Table.read("figure_01").where(alpha=a)[column] for a in memo.ALPHAS])


@claim("memo §3.1, Figure 1", "For an e-folding time of n samples α = exp(−1/n); 5 gives 0.81873.")
def e_folding_time(config: Config) -> Evidence:
    designs = {n: Filter.from_e_folding_time(n) for n in (1, 5, 50)}
    step = [f.apply(np.ones(n), 0.0)[-1] for n, f in designs.items()]
    impulse = [f.apply(np.arange(n + 1) == 0, 0.0) for n, f in designs.items()]
    return found(
        "A step reaches 1 − 1/e at sample n. An impulse's response falls to 1/e in the same time.",
        printed("error of the step at sample n", gap(step, 1 - 1 / math.e)),
        printed(
            "error of the impulse n samples on", gap([y[-1] / y[0] for y in impulse], 1 / math.e)
        ),
        printed("error of Figure 1", gap(_figure_1("e_folding_time"), [*map(e_folding, FILTERS)])),
        printed("error of the printed 0.81873", gap(designs[5].alpha, 0.81873), 5e-6),
    )


@claim("memo §3.2, Figure 1", "The half-power frequency is arccos(2 − (1 + α²)/2α)/2π.")
def half_power_frequency(config: Config) -> Evidence:
    def formula(a: float) -> float:
        return math.acos(2 - (1 + a * a) / (2 * a)) / math.tau

    measured, slow = [half_power(f) for f in FILTERS], Filter(1 - 1e-8)
    digits = -math.log10(gap(formula(slow.alpha) / slow.half_power_frequency, 1) + 1e-16)
    return found(
        "A search with filtered sinusoids finds the same frequency. Computed this way in double "
        "precision, it has no digit right at α = 1 − 10⁻⁸.",
        printed("largest error", gap([formula(f.alpha) for f in FILTERS], measured)),
        printed("the same, for Figure 1", gap(_figure_1("half_power_frequency"), measured)),
        printed("digits right at that α", max(int(digits), 0), 0),
    )


@claim("memo §3.2", "The critical α is (1 − √2)/(1 + √2) = 0.1715729.", "corrected")
def critical_alpha(config: Config) -> Evidence:
    expression = (1 - math.sqrt(2)) / (1 + math.sqrt(2))

    def miss(alpha: float) -> float:
        return gap(abs(response(Filter(alpha), 0.5)) ** 2, 0.5)

    return found(
        f"The expression equals −{-expression:.7f}. It should be (√2 − 1)/(√2 + 1) = 3 − 2√2.",
        printed("distance of the power at Nyquist from 1/2", miss(expression)),
        repaired("the same", miss(CRITICAL_ALPHA)),
        repaired("error of the printed 0.1715729", gap(CRITICAL_ALPHA, 0.1715729), 5e-8),
    )


@claim(
    "memo §3.2",
    "Below the critical α there is no half-power point; above it, f½ falls from 0.5 towards 0.",
)
def half_power_range(config: Config) -> Evidence:
    below = [half_power(Filter(a)) for a in (0.01, 0.1, 0.1715)]
    above = [half_power(Filter(a)) for a in (0.1716, 0.2, 0.5, 0.9, 0.99)]
    return found(
        f"A search finds none up to α = 0.1715, f½ = {above[0]:.3f} at α = 0.1716 and "
        f"{above[-1]:.4f} at 0.99.",
        printed("half-power points found below the critical α", np.isfinite(below).sum(), 0),
        printed("largest rise of f½ as α grows", np.diff(above).max(), 0),
        printed("distance of those two from 0.5 and 0", gap([above[0], above[-1]], [0.5, 0]), 0.01),
    )


@claim("memo §1", "For a sample spacing ΔT, times are multiplied and frequencies divided by ΔT.")
def dt_scaling(config: Config) -> Evidence:
    pairs = [(f, Filter(f.alpha, dt)) for f in FILTERS[1:3] for dt in (0.025, 60)]
    times = [(e_folding(g), g.e_folding_time, f.e_folding_time * g.dt) for f, g in pairs]
    rates = [
        (half_power(g), g.half_power_frequency, f.half_power_frequency / g.dt) for f, g in pairs
    ]
    return found(
        "Holds for the e-folding time and the half-power frequency, measured at ΔT = 0.025 and 60.",
        (
            printed(f"largest relative error of {name}", gap(values / values[:, :1], 1))
            for name, values in (("τₑ", np.array(times)), ("f½", np.array(rates)))
        ),
    )


@claim("memo Table 1", "The ratio τₛ/τₑ tends to 2π as α tends to 1.")
def two_pi_limit(config: Config) -> Evidence:
    ratios = [1 / (half_power(f) * e_folding(f)) for f in map(Filter, (0.9, 0.99, 0.999))]
    errors, slow = np.abs(np.array(ratios) - math.tau), Filter(1 - 1e-8)
    return found(
        "The measured ratio is {:.4f}, {:.6f} and {:.7f} for α = 0.9, 0.99 and 0.999.".format(
            *ratios
        ),
        printed(
            "largest share of the error left by the next α", max(errors[1:] / errors[:-1]), 0.1
        ),
        printed(
            "error of the formulas at α = 1 − 10⁻⁸",
            gap(slow.half_power_period / slow.e_folding_time, math.tau),
        ),
    )


@claim("memo Table 1", "Each cell gives its quantity to the digits printed.", "corrected")
def table_1(config: Config) -> Evidence:
    cells = Table.read("table_1_cells")
    kinds = Counter(cells["kind"].tolist())
    numbers = kinds.total() - kinds["limit"]
    probes = {
        "e_folding_time": e_folding,
        "half_power_frequency": half_power,
        "half_power_period": lambda f: 1 / half_power(f),
    }
    ratios = [
        probes[cell["quantity"]](Filter(cell["alpha"])) / cell["recomputed"]
        for cell in cells.rows()
        if cell["kind"] != "limit"
    ]
    return found(
        f"Of {numbers} finite, non-zero cells, {kinds['rounding']} are rounded correctly, "
        f"{kinds['truncation']} are truncated and {kinds['spurious digit']} carry a spurious “.0”. "
        f"The other {kinds['limit']} cells are limits or N/A, and are right.",
        printed("cells that are not the rounded value", numbers - kinds["rounding"], 0),
        repaired("cells that neither slip explains", kinds["wrong"], 0),
        repaired("largest relative error of our values, against filtered signals", gap(ratios, 1)),
    )
