"""Tables that need no noise: Table 1, Figures 1 to 4, the recipes for alpha, and settling."""

import math
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal

import numpy as np

from foar import CRITICAL_ALPHA, Filter
from handbook import memo
from handbook.tables import Table
from machinery.job import Job

SAMPLES = 80  # in Figures 2 and 3
HIGH_PASS_CUTOFF = 0.05
LIMITS = {"N/A": "nan", "∞": "inf", "0.0": "0.0"}  # as Table 1 prints them, and as Python does


def run(job: Job) -> None:
    table_1 = scales([float(row[0]) for row in memo.TABLE_1])
    table_1.write("table_1")
    cells(table_1).write("table_1_cells")
    near_one = [*np.arange(90, 99) / 100, *np.arange(981, 1000) / 1000]
    knee = CRITICAL_ALPHA + np.linspace(0, 0.15, 16) ** 2
    scales(np.unique([*np.arange(1, 90) / 100, *knee, *near_one]).tolist()).write("figure_01")
    Table.stacked(response(alpha, "step") for alpha in memo.ALPHAS).write("figure_02")
    Table.stacked(response(alpha, "spike") for alpha in memo.ALPHAS).write("figure_03")
    Table.stacked(map(frequency_response, memo.ALPHAS)).write("figure_04")
    cutoff().write("cutoff")
    high_pass().write("high_pass")
    Table.stacked(map(discard, (*memo.ALPHAS, 0.99))).write("discard")


def scales(alphas: list[float]) -> Table:
    def row(alpha: float) -> Table:
        if alpha == 1:  # no filter: the memo prints the limits
            values = [math.inf, 0.0, math.inf]
        else:
            values = [getattr(Filter(alpha), name) for name in memo.TABLE_1_COLUMNS]
        return Table.of(alpha=alpha, **dict(zip(memo.TABLE_1_COLUMNS, values, strict=True)))

    return Table.stacked(map(row, alphas))


def cells(table_1: Table) -> Table:
    return Table.stacked(
        Table.of(
            alpha=row["alpha"],
            quantity=name,
            printed=text,
            recomputed=row[name],
            kind=classify(text, row[name]),
        )
        for row, printed in zip(table_1.rows(), memo.TABLE_1, strict=True)
        for name, text in zip(memo.TABLE_1_COLUMNS, printed[1:], strict=True)
    )


def classify(printed: str, value: float) -> str:
    """How a printed cell comes from the true value."""
    if printed in LIMITS:
        return "limit" if str(value) == LIMITS[printed] else "wrong"
    if not math.isfinite(value):
        return "wrong"
    for kind, text, rounding in [
        ("rounding", printed, ROUND_HALF_UP),
        ("truncation", printed, ROUND_DOWN),
        ("spurious digit", printed.removesuffix(".0"), ROUND_HALF_UP),
    ]:
        if Decimal(value).quantize(Decimal(text), rounding) == Decimal(text):
            return kind
    return "wrong"


def response(alpha: float, signal: str) -> Table:
    f, k = Filter(alpha), np.arange(1, SAMPLES + 1)
    return Table.of(
        alpha=alpha,
        k=k,
        theory=f.step_response(SAMPLES) if signal == "step" else f.impulse_response(SAMPLES),
        filtered=f.apply(k >= 1 if signal == "step" else k == 1, initial=0.0),
        e_folding_time=f.e_folding_time,
    )


def frequency_response(alpha: float) -> Table:
    f = Filter(alpha)
    frequency = np.unique([*np.arange(32) / 1024, *np.arange(129) / 256])
    return Table.of(
        alpha=alpha,
        frequency=frequency,
        power=f.power_response(frequency),
        phase=f.phase_response(frequency),
        half_power_frequency=f.half_power_frequency,
    )


def cutoff() -> Table:
    requested = np.arange(1, 201) / 400
    true = {"exact": [Filter.from_half_power_frequency(f).half_power_frequency for f in requested]}
    for method in ("exponential", "backward-euler", "forward-euler"):
        true[method] = [
            math.nan
            if method == "forward-euler" and f >= 1 / math.pi  # unstable
            else Filter.from_rc(1 / (math.tau * f), method=method).half_power_frequency
            for f in requested
        ]
    true["bilinear"] = (np.arctan(np.pi * requested) / np.pi).tolist()
    return Table.stacked(
        Table.of(method=method, requested=requested, true=values) for method, values in true.items()
    )


def high_pass() -> Table:
    frequency = np.arange(101) / 200
    rc, delay = 1 / (math.tau * HIGH_PASS_CUTOFF), np.exp(-2j * np.pi * frequency)
    exponential, euler = Filter.from_rc(rc), Filter.from_rc(rc, method="backward-euler")
    gains = {
        "analogue": 1 - 1 / (1 + 2j * np.pi * frequency * rc),
        "exponential": 1 - exponential.transfer(frequency),
        "backward-euler": 1 - euler.transfer(frequency),
        "step-invariant": (1 - exponential.transfer(frequency)) / exponential.alpha,
        "bilinear": 2 * rc * (1 - delay) / (2 * rc * (1 - delay) + 1 + delay),
        "exact": 1 - Filter.from_high_pass_frequency(HIGH_PASS_CUTOFF).transfer(frequency),
    }
    return Table.stacked(
        Table.of(method=method, frequency=frequency, power=np.abs(gain) ** 2)
        for method, gain in gains.items()
    )


def discard(alpha: float) -> Table:
    """The first output in which a wrong start has fallen to a share of its size."""
    f, shares = Filter(alpha), (0.1, 0.01, 0.001)
    signal = np.sin(np.arange(1000))
    left = np.abs(f.apply(signal, initial=1.0) - f.apply(signal, initial=0.0))
    return Table.of(
        alpha=alpha,
        error=shares,
        predicted=[round(f.settling_time(share)) for share in shares],
        measured=[1 + np.argmax(left <= share) for share in shares],
    )
