"""The opening picture and Figures 9 to 16: a record of noise, raw and filtered."""

from matplotlib.figure import Figure

from handbook import memo
from handbook.drawing import LOOK, SAMPLE, canvas, label, panel, ring
from handbook.drawing.style import GREY
from handbook.tables import Table


def draw(name: str, table: Table) -> Figure:
    alpha, initial = memo.SERIES[name]
    figure, k = canvas(1.3), table["k"]
    axes = panel(figure, (0.35, 0.27, 5.1, 0.97), xlim=(-len(k) / 80, len(k)))
    axes.set(ylim=(-1.1, 1.1), yticks=(-1, 0, 1), xticks=range(0, len(k) + 1, len(k) // 4))
    axes.plot(k, table["raw"], color=GREY, alpha=0.7, linewidth=0.6)
    axes.plot([0, *k], [initial, *table["filtered"]], **LOOK[alpha])
    ring(axes, 0, initial, LOOK[alpha]["color"])
    label(axes, "sample k", (len(k), -1.1), (17, -11.5))
    label(axes, "input x", (len(k), 0.8), (6, 0), color=GREY)
    label(axes, f"output y,\nα = {alpha:.2f}", (len(k), 0), (6, 0), color=LOOK[alpha]["color"])
    return figure


def overview(table: Table) -> Figure:
    figure = canvas(1.85)
    axes = panel(figure, (0.35, 0.5, 5.85, 1.3), x=SAMPLE, xlim=(0, 300), ylim=(-0.4, 1.4))
    axes.set_yticks((0, 1))
    axes.grid(False)
    quick, slow = table.by("alpha").values()
    axes.plot(quick["k"], quick["raw"], color=GREY, alpha=0.7, linewidth=0.7)
    label(axes, "noisy input", (48, 1.1), (-3, 0), ha="right", color=GREY)
    for rows, at in ((quick, (184, 1.05)), (slow, (108, 0.36))):
        alpha = rows["alpha"][0]
        axes.plot(rows["k"], rows["filtered"], linewidth=1.9, **LOOK[alpha])
        label(axes, f"α = {alpha:.2f}", at, (2, 0), color=LOOK[alpha]["color"])
    return figure
