"""The studies of record length, convergence and measuring."""

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from handbook.drawing import LOOK, canvas, dots, key, label, panel, thirds
from handbook.drawing.measuring import measuring as measuring  # drawn by the same job
from handbook.drawing.style import BLUE, GREY, INK, RED, WIDE
from handbook.tables import Table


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
