"""The measuring study: where each method tends, and how far one ensemble errs."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from handbook.drawing import FREQUENCY, canvas, key, panel, thirds
from handbook.drawing.style import BLUE, FAINT, INK, ORANGE, WIDE
from handbook.tables import Table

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
