"""The studies of record length, convergence and measuring."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from handbook.drawing import FREQUENCY, LOOK, canvas, dots, key, label, panel, thirds
from handbook.drawing.style import BLUE, FAINT, GREY, INK, ORANGE, RED, WIDE
from handbook.tables import Table

# The measuring study
_HOLLOW = {"markerfacecolor": "white", "linestyle": (0, (3, 1.5))}
METHODS: dict[str, dict[str, Any]] = {
    "ratio of means": {"color": ORANGE, "marker": "s"},
    "ratio of means, Hann": {"color": ORANGE, "marker": "s", **_HOLLOW},
    "H1": {"color": BLUE, "marker": "o"},
    "H1, Hann": {"color": BLUE, "marker": "o", **_HOLLOW},
    "periodic": {"color": INK, "marker": "^"},
}
CASES = {"clean": (0, 0), "bad start": (1, 0), "noise": (0, 0.02), "both": (1, 0.02)}
SHOWN, FLOOR = 0.98, 0.02  # the alpha of the upper row; smaller errors are drawn at the floor


def record_length(table: Table) -> Figure:
    figure, x = canvas(2.3), "record length N/τₑ"
    left = panel(figure, (0.75, 0.5, 2.4, 1.55), "Start at the mean, y₀ = 0", x, "÷ formula", "x")
    right = panel(figure, (3.8, 0.5, 2.4, 1.55), "Start at y₀ = 1 (f = 0.5)", x, log="xy")
    for axes, initial, frequency in ((left, 0, 0), (left, 0, 0.5), (right, 1, 0.5)):
        axes.axhline(1, color=GREY, linewidth=0.8)
        for alpha, rows in table.where(initial=initial, frequency=frequency).by("alpha").items():
            n, power = rows["e_folding_times"], rows["theory"]
            axes.plot(n, rows["finite_record"] / power, label=f"α = {alpha:.2f}", **LOOK[alpha])
            ratio, error = rows["ratio_of_means"] / power, 2 * rows["standard_error"] / power
            axes.vlines(n, ratio - error, ratio + error, color=LOOK[alpha]["color"], linewidth=0.8)
            dots(axes, n, ratio, LOOK[alpha]["color"], 3.4)
    label(left, "f = 0.5", (10, 1.25), (0, 0))
    label(left, "f = 0", (7, 0.5), (0, 0))
    right.set_yticks([1, 2, 5, 10, 20, 50])
    right.legend(loc="upper right", borderaxespad=0)
    return figure


def convergence(table: Table) -> Figure:
    figure, members = canvas(2.65, WIDE), table["members"]
    titles = ("Error", "Factor at zero frequency", "Factor at inner frequencies")
    errors, zero, inner = thirds(figure, 0.5, 1.6, titles, "members M", "decibels", "xy")
    inner.set_yscale("linear")
    looks = {}
    for name, text, color, marker in [
        ("mean_of_ratios_error", "power ratios", RED, "o"),
        ("amplitude_error", "amplitude ratios", BLUE, "D"),
        ("ratio_of_means_error", "ratio of means", INK, "s"),
        ("limit_error", "the same, against its limit", GREY, "^"),
    ]:
        error = 2 * table[f"{name}_uncertainty"]
        errors.plot(members, table[f"{name}_predicted"], color=color, linewidth=1.1)
        errors.vlines(members, table[name] - error, table[name] + error, color=color, linewidth=1)
        errors.plot(members, table[name], marker, color=color, markersize=4)
        looks[text] = {"color": color, "marker": marker, "markersize": 4, "linewidth": 1.1}
    key(figure, looks)
    for axes, place in ((zero, "at_zero"), (inner, "between")):
        axes.axhline(1, color=GREY, linewidth=0.8)
        for name, color, marker in ((place, RED, "o"), (f"amplitude_{place}", BLUE, "D")):
            low, high = table[f"{name}_low"], table[f"{name}_high"]
            axes.plot(members, table[f"{name}_predicted"], color=color, linewidth=1.1)
            axes.vlines(members, low, high, color=color, linewidth=1)
            axes.plot(members, table[name], marker, color=color, markersize=4)
    for axes in figure.axes:
        axes.xaxis.set_major_locator(LogLocator(numticks=5))
    zero.yaxis.set_major_locator(LogLocator(numticks=6))
    return figure


def measuring(table: Table) -> Figure:
    figure, cases = canvas(4.2, WIDE), dict(list(CASES.items())[:3])
    titles = (f"{name.capitalize()}, α = {SHOWN}" for name in cases)
    upper = thirds(figure, 2.4, 1.25, titles, FREQUENCY, "÷ formula", "y")
    for axes, (initial, noise) in zip(upper, cases.values(), strict=True):
        axes.set_xticks((0, 0.25, 0.5), ("0", "0.25", "0.5"))
        ticks = (0.3, 1, 3, 10, 30) if initial or noise else (0.3, 0.5, 1)
        axes.set(ylim=(0.25, 2.2 * ticks[-1]), yticks=ticks)
        case = table.where(alpha=SHOWN, initial=initial, noise=noise)
        for j, (method, look) in enumerate(METHODS.items()):
            rows, some = case.where(method=method), slice(4 * j, None, 20)  # they take turns
            limit, measured = (rows[column] / rows["theory"] for column in ("limit", "measured"))
            axes.plot(rows["frequency"], limit, linewidth=0.9, markersize=0, **look)
            error = 2 * measured * rows["relative_uncertainty"]
            _marks(axes, rows["frequency"][some], measured[some], error[some], look, 4)
    for i, (alpha, runs) in enumerate(table.where(frequency=0).by("alpha").items()):
        box, title = (0.7 + 3.53 * i, 0.3, 3.0, 1.25), f"Error with 99 members, α = {alpha:.2f}"
        axes = panel(figure, box, title, y="decibels" * (i == 0), log="y", ylim=(FLOOR / 1.6, 30))
        axes.set_yticks((FLOOR, 0.1, 1, 10), ("0", "0.1", "1", "10"))
        axes.set_xticks(range(len(CASES)), list(CASES))
        axes.grid(False, axis="x")
        axes.vlines(np.arange(1, len(CASES)) - 0.5, FLOOR / 1.6, 30, color=FAINT)
        for j, (method, look) in enumerate(METHODS.items()):
            rows = Table.stacked(
                runs.where(method=method, initial=y, noise=n) for y, n in CASES.values()
            )
            places, errors = np.arange(len(CASES)) + (j - 2) / 6, np.maximum(rows["error"], FLOOR)
            _marks(axes, places, errors, 2 * rows["error_uncertainty"], look, 5)
    names = (method.replace("H1", "H₁").replace("periodic", "periodic input") for method in METHODS)
    key(figure, dict(zip(names, METHODS.values(), strict=True)))
    return figure


def _marks(axes: Any, x: Any, y: Any, error: Any, look: dict[str, Any], size: float) -> None:
    axes.vlines(x, y - error, y + error, color=look["color"], linewidth=0.8)
    axes.plot(x, y, markersize=size, markeredgewidth=0.9, **(look | {"linestyle": ""}))
