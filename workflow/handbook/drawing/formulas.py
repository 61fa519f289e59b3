"""Figures 1 to 4, and the recipes for alpha."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from foar import CRITICAL_ALPHA
from handbook.drawing import FREQUENCY, LOOK, SAMPLE, canvas, dots, label, panel, ring
from handbook.drawing.style import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, WIDE
from handbook.tables import Table

METHODS: dict[str, tuple[str, str, Any]] = {
    "exact": ("exact", INK, "-"),
    "analogue": ("analogue", GREY, "-"),
    "exponential": ("exponential", RED, (0, (7, 2))),
    "backward-euler": ("backward Euler", BLUE, (0, (2.5, 1.5))),
    "forward-euler": ("forward Euler", PURPLE, (0, (4, 1.2, 1, 1.2, 1, 1.2))),
    "step-invariant": ("step-invariant", ORANGE, (0, (4, 1.2, 1, 1.2, 1, 1.2))),
    "bilinear": ("bilinear", GREEN, (0, (1, 2))),
}


def figure_01(table: Table) -> Figure:
    figure, alpha = canvas(3.8), table["alpha"]

    def across(alpha: Any) -> Any:  # linear up to 0.9, then logarithmic in 1 - alpha
        return np.where(alpha <= 0.9, alpha, 0.9 - 0.45 * np.log10(10 * (1 - alpha)))

    times = panel(figure, (0.75, 1.95, 5.4, 1.75), y="time (samples)", log="y", ylim=(0.2, 1e4))
    rates = panel(figure, (0.75, 0.5, 5.4, 1.25), x="α", y="cycles per sample", log="y")
    rates.set_ylim(1e-4, 1)
    ticks = np.array([0, 0.2, 0.4, 0.6, 0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999])
    between = np.array([0.1, 0.3, 0.5, 0.7, 0.93, 0.97, 0.993, 0.997, 0.998])
    for axes in (times, rates):
        axes.set_xticks(across(ticks), [f"{t:g}" if axes is rates else "" for t in ticks])
        axes.set(xlim=(0, 1.8), ylim=axes.get_ylim())
        fine: dict[str, Any] = {"color": "#f0f0f0", "linewidth": 0.5, "zorder": 0}
        axes.vlines(across(between), 1e-4, 1e4, **fine)
        axes.hlines(np.outer([2, 5], 10.0 ** np.arange(-4, 4)).ravel(), 0, 1.8, **fine)
        axes.axvline(CRITICAL_ALPHA, color=GREY, linewidth=1, linestyle=":")
        axes.axvline(0.9, color=GREY, linewidth=0.6)
    for axes, name, text, color, shift in [
        (times, "half_power_period", "half-power period τₛ", BLUE, (-74, -9)),
        (times, "e_folding_time", "e-folding time τₑ", RED, (6, -10)),
        (rates, "half_power_frequency", "half-power frequency f½", GREEN, (0, 10)),
    ]:
        axes.plot(across(alpha), table[name], color=color, linewidth=1.8)
        at = across(np.array(0.98)), table.where(alpha=0.98)[name][0]
        label(axes, text, at, shift, color=color, ha="right" if color == BLUE else "left")
    critical = table.where(alpha=CRITICAL_ALPHA)
    ring(times, CRITICAL_ALPHA, critical["half_power_period"][0])
    ring(rates, CRITICAL_ALPHA, critical["half_power_frequency"][0])
    label(rates, f"critical α = {CRITICAL_ALPHA:.4f}", (CRITICAL_ALPHA, 3e-4), (5, 0))
    label(times, "← linear in α", (0.9, 5000), (-5, 0), color="#666666", ha="right", fontsize=9)
    label(times, "logarithmic in 1 − α →", (0.9, 5000), (5, 0), color="#666666", fontsize=9)
    return figure


def figure_02(table: Table) -> Figure:
    figure, level = canvas(2.3), 1 - 1 / math.e
    axes = panel(figure, (0.75, 0.5, 5.4, 1.75), x=SAMPLE, y="output y", xlim=(-1, 81))
    axes.set_ylim(0, 1.05)
    axes.axhline(level, color=GREY, linewidth=0.8)
    label(axes, "1 − 1/e", (81, level), (0, -8), ha="right", color="#666666")
    for alpha, rows in table.by("alpha").items():
        color, tau = LOOK[alpha]["color"], rows["e_folding_time"][0]
        line = [0, *rows["k"]], [0, *rows["theory"]]
        axes.plot(*line, linewidth=1, label=_name(alpha, tau), **LOOK[alpha])
        dots(axes, rows["k"], rows["filtered"], color, 3)
        ring(axes, tau, level, color)
    axes.legend(loc="lower right", ncols=2, labelcolor="linecolor", borderaxespad=0)
    return figure


def figure_03(table: Table) -> Figure:
    figure = canvas(2.45)
    near = panel(figure, (0.75, 0.5, 1.9, 1.7), "The first samples", SAMPLE, "output y")
    far = panel(figure, (3.3, 0.5, 2.9, 1.7), "Logarithmic scale", SAMPLE, log="y")
    near.set(xlim=(0, 12.5), ylim=(-0.02, 0.75), xticks=(1, 4, 8, 12))
    far.set(xlim=(-2, 81), ylim=(1e-4, 1))
    places = {0.3: (5, 0.62), 0.6: (8, 0.21), 0.9: (16, 0.07), 0.98: (40, 0.022)}
    for alpha, rows in table.by("alpha").items():
        color, tau = LOOK[alpha]["color"], rows["e_folding_time"][0]
        for axes, shown, size in ((near, rows["k"] <= 12, 3.4), (far, rows["theory"] > 1e-5, 2.6)):
            axes.plot(rows["k"][shown], rows["theory"][shown], linewidth=1, **LOOK[alpha])
            dots(axes, rows["k"][shown], rows["filtered"][shown], color, size)
            if axes is far or tau < 11:
                ring(axes, 1 + tau, rows["theory"][0] / math.e, color)
        label(far, _name(alpha, tau), places[alpha], (0, 0), color=color, fontsize=9)
    return figure


def _name(alpha: float, tau: float) -> str:
    return f"α = {alpha:.2f}, τₑ = {tau:.3g}"


def figure_04(table: Table) -> Figure:
    figure = canvas(2.25, WIDE)
    power = panel(figure, (0.7, 0.5, 2.5, 1.65), x=FREQUENCY, y="power response P", log="y")
    phase = panel(figure, (4.7, 0.5, 2.5, 1.65), x=FREQUENCY, y="phase (radians)")
    power.set(xlim=(0, 0.5), ylim=(5e-5, 1.6))
    phase.set(xlim=(0, 0.5), ylim=(-np.pi / 2, 0.05))
    phase.set_yticks(-np.pi / 4 * np.arange(3), ["0", "−π/4", "−π/2"])
    for alpha, rows in table.by("alpha").items():
        color = LOOK[alpha]["color"]
        power.plot(rows["frequency"], rows["power"], **LOOK[alpha])
        phase.plot(rows["frequency"], rows["phase"], **LOOK[alpha])
        ring(power, rows["half_power_frequency"][0], 0.5, color)
        label(power, f"α = {alpha:.2f}", (0.5, rows["power"][-1]), (4, 0), color=color)
    return figure


def cutoff(table: Table) -> Figure:
    figure = canvas(2.45)
    asked = "requested (cycles per sample)"
    true = panel(figure, (0.75, 0.5, 2.35, 1.7), "True cutoff", asked, "cycles per sample")
    error = panel(figure, (3.85, 0.5, 2.3, 1.7), "Its error, close up", asked, "per cent")
    true.set(xlim=(0, 0.5), ylim=(0, 0.52))
    error.set(xlim=(0, 0.1), ylim=(-25, 25), xticks=(0, 0.05, 0.1))
    places = {
        "exact": (true, (0.41, 0.37)),
        "exponential": (error, (0.056, 7)),
        "backward-euler": (error, (0.003, -20)),
        "forward-euler": (error, (0.05, 15)),
        "bilinear": (error, (0.07, -7)),
    }
    for method, rows in table.by("method").items():
        text, color, dashes = METHODS[method]
        x, y = rows["requested"], rows["true"]
        true.plot(x, y, color=color, linestyle=dashes)
        error.plot(x, 100 * (y / x - 1), color=color, linestyle=dashes)
        label(places[method][0], text, places[method][1], (0, 0), color=color, fontsize=9)
    return figure


def high_pass(table: Table) -> Figure:
    figure = canvas(2.3)
    axes = panel(figure, (0.75, 0.5, 4.4, 1.7), x=FREQUENCY, y="power response", xlim=(0, 0.5))
    axes.set_ylim(0, 1.4)
    shifts = {"bilinear": 9, "analogue": -2, "exact": 4, "backward-euler": -5, "exponential": -13}
    for method, rows in table.by("method").items():
        text, color, dashes = METHODS[method]
        axes.plot(rows["frequency"], rows["power"], color=color, linestyle=dashes)
        label(axes, text, (0.5, rows["power"][-1]), (4, shifts.get(method, 0)), color=color)
    analogue = table.where(method="analogue")
    ring(axes, float(np.interp(0.5, analogue["power"], analogue["frequency"])), 0.5)
    return figure
