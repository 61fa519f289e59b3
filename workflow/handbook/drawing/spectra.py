"""Figures 5 to 8 and 17: each average of an ensemble, beside the formula and divided by it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from handbook import memo
from handbook.drawing import FREQUENCY, LOOK, canvas, dots, key, thirds
from handbook.drawing.style import GREY, INK, WIDE
from handbook.tables import Table

#: Each average's column, and its title.
AVERAGES = {column: name.capitalize() for name, column in memo.READINGS.items()}
AVERAGES["ratio_of_means"] = "Ratio of means"
LIMITS = {"mean_of_amplitude_ratios": "amplitude_limit", "ratio_of_means": "finite_record"}
CALCULATED: dict[str, Any] = {"color": GREY, "linewidth": 0.7}


def draw(name: str, table: Table) -> Figure:
    alphas = table.by("alpha")
    high, low = (1.45, 1.15) if len(alphas) > 1 else (0.95, 0.75)
    figure = canvas(high + low + 1.2, WIDE)
    upper = thirds(figure, low + 0.7, high, AVERAGES.values(), "", "power", "y")
    lower = thirds(figure, 0.5, low, [""] * 3, FREQUENCY, "÷ formula", "y")
    key(figure, {"calculated": CALCULATED} | {f"α = {a:.2f}": LOOK[a] for a in alphas})
    drawn = np.array([table[column] for column in ("theory", *AVERAGES)])
    for above, below, column in zip(upper, lower, AVERAGES, strict=True):
        for alpha, rows in alphas.items():
            above.plot(rows["frequency"], rows["theory"], **CALCULATED)
            above.plot(rows["frequency"], rows[column], linewidth=1.2, **LOOK[alpha])
        _scale(above, drawn.min() / 1.5, drawn.max() * 1.5)
        above.tick_params(labelleft=above is upper[0], labelbottom=False)
        _factors(below, table, column)
    return figure


def _factors(axes: Axes, table: Table, column: str) -> None:
    band = "band" if column == "ratio_of_means" else column
    names = (column, f"{band}_low", f"{band}_high")
    for alpha, rows in table.by("alpha").items():
        frequency, color = rows["frequency"], LOOK[alpha]["color"]
        measured, *edges = (rows[name] / rows["theory"] for name in names)
        axes.fill_between(frequency, *edges, color=color, alpha=0.2, linewidth=0)
        dots(axes, frequency, measured, color, 2.2)
        if column in LIMITS:
            axes.plot(frequency, rows[LIMITS[column]] / rows["theory"], color=INK, linewidth=0.7)
    # Zero frequency and Nyquist would dwarf all else, so they may run off the scale.
    inner = np.array([table[n] / table["theory"] for n in names])[:, table["frequency"] % 0.5 > 0]
    low, high = min(np.nanmin(inner), 1), np.nanmax(inner)
    margin = (high / low) ** 0.08
    _scale(axes, low / margin, high * margin)


def _scale(axes: Axes, low: float, high: float) -> None:
    """Limits, and ticks at round numbers that suit their span."""
    axes.set(xlim=(-0.015, 0.515), ylim=(low, high))
    axes.set_xticks((0, 0.25, 0.5), ("0", "0.25", "0.5"))
    if high < 3 * low:
        axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    else:
        steps = (1, 2, 5) if high < 15 * low else (1, 3) if high < 60 * low else (1,)
        axes.yaxis.set_major_locator(LogLocator(subs=steps, numticks=5))
