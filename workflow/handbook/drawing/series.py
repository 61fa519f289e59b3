"""The opening picture and Figures 9 to 16: a record of noise, raw and filtered."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from handbook import memo
from handbook.drawing.parts import TIME, Box, alpha_name, canvas, label, level_line, panel, ring
from handbook.drawing.style import ALPHA_LOOKS, GREY, PLAIN_TYPE, QUIET, Look
from handbook.tables import Table


def draw(name: str, table: Table) -> Figure:
    """The input above the output, on one scale, as the memo has them."""
    alpha, initial = memo.SERIES[name]
    length = len(table["k"])
    figure = canvas(height=3.35)
    scales: Look = {
        "xlim": (-length / 60, length),  # a margin for the ring at k = 0
        "xticks": range(0, length + 1, length // 4),
        "ylim": (-1.15, 1.15),
        "yticks": (-1, 0, 1),
    }
    raw = panel(
        figure,
        Box(bottom=2.0, height=1.1),
        title="Uniform white noise",
        ylabel="input x",
        **scales,
    )
    filtered = panel(
        figure,
        Box(bottom=0.5, height=1.1),
        title=f"Filtered with {alpha_name(alpha)}, starting from y₀ = {initial:g}",
        xlabel=TIME,
        ylabel="output y",
        **scales,
    )
    raw.tick_params(labelbottom=False)
    for axes in (raw, filtered):
        level_line(axes, 0)
    raw.plot(table["k"], table["raw"], color=QUIET, linewidth=0.9)
    _plot_output(filtered, [0, *table["k"]], [initial, *table["filtered"]], alpha=alpha)
    ring(filtered, 0, initial, color=ALPHA_LOOKS[alpha]["color"])
    return figure


def _plot_output(
    axes: Axes, k: ArrayLike, y: ArrayLike, *, alpha: float, width: float = 1.0
) -> None:
    """A thin solid line in the colour of this α. Its dashes would hide the ripple."""
    axes.plot(k, y, color=ALPHA_LOOKS[alpha]["color"], linewidth=width)


def overview(table: Table) -> Figure:
    """A noisy pulse, filtered twice. Its type is larger, for page 1 may print it smaller."""
    figure = canvas(height=2.1)
    axes = panel(
        figure,
        Box(bottom=0.48, height=1.57, left=0.45),
        xlabel=TIME,
        ylabel="signal",
        xlim=(0, 300),
        ylim=(-0.4, 1.4),
        yticks=(0, 1),
    )
    axes.yaxis.set_label_coords(-0.045, 0.5)  # closer than usual, for its numbers are short
    axes.tick_params(labelsize=PLAIN_TYPE)
    axes.grid(False)
    outputs = table.by("alpha")
    axes.plot(outputs[0.9]["k"], outputs[0.9]["raw"], color=GREY, alpha=0.7, linewidth=0.7)
    label(axes, "noisy input", at=(47, 1.1), ha="right", color=QUIET, fontsize=PLAIN_TYPE)
    places = {0.9: (186, 1.05), 0.98: (98, 0.3)}
    for alpha, rows in outputs.items():
        _plot_output(axes, rows["k"], rows["filtered"], alpha=alpha, width=1.4)
        text = f"output, {alpha_name(alpha)}"
        label(axes, text, at=places[alpha], color=ALPHA_LOOKS[alpha]["color"], fontsize=PLAIN_TYPE)
    return figure
