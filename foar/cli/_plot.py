"""``--plot``: series against time, in the handbook's colours."""

import argparse
import textwrap
import warnings
from typing import Any

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from foar._arguments import Floats
from foar.cli._output import replacing
from foar.cli._reading import Table
from foar.cli._terminal import printable

_BINS = 2000  # about two for each pixel
# Grey, then Okabe and Ito's blue and red, which colour-blind readers can tell apart.
_LOOKS = [("#8c8c8c", "-", 0.9), ("#0072b2", "-", 1.4), ("#d55e00", "--", 1.0)]
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a column name is text, never TeX
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.edgecolor": "#8c8c8c",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.color": "#e8e8e8",
    "legend.frameon": False,
    "svg.hashsalt": "foar",
}
# With no date in it, the same drawing has the same bytes.
_METADATA: dict[str, dict] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}

Panel = tuple[str, dict[str, Floats]]  # a label, and curves: the rougher first, the smoother on top


def draw(args: argparse.Namespace, title: str, panels: list[Panel], table: Table) -> None:
    (times, label), kind = _time_axis(table, args.dt), args.plot[-3:].lower()
    with style.context(_STYLE, after_reset=True), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # it is drawn as a box
        figure = Figure(figsize=(6.4, 1.2 + 2 * len(panels)), layout="constrained")
        column = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
        for axes, panel in zip(column, panels, strict=True):
            _panel(axes, times, panel, vars(args).get("period"))
        column[0].set_title(title, pad=22)
        column[0].legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0)
        column[-1].set_xlabel(_label(label, 70))
        figure.align_ylabels()
        with replacing(args.plot) as file:
            figure.savefig(file, format=kind, dpi=160, metadata=_METADATA[kind])


def _label(text: str, width: int) -> str:
    return textwrap.fill(printable(text), width, max_lines=3, placeholder="…")


def _time_axis(table: Table, dt: float | None) -> tuple[Floats, str]:
    if not (timeline := table.timeline):
        rows = np.arange(float(len(table.lines)))
        return (rows * dt, "time") if dt else (rows + 1, "row")
    if not timeline.stamps:
        return timeline.times, timeline.columns[0].name
    elapsed = timeline.times - timeline.times[0]
    units = [("days", 86400), ("hours", 3600), ("minutes", 60)]
    unit, size = next((pair for pair in units if elapsed[-1] >= 3 * pair[1]), ("seconds", 1))
    start = " ".join(cells.text[timeline.order][0] for cells in timeline.columns)
    return elapsed / size, f"{unit} since {start}"


def _panel(axes: Axes, times: Floats, panel: Panel, period: float | None) -> None:
    for (name, values), (colour, dashes, width) in zip(panel[1].items(), _LOOKS, strict=False):
        t, y = _thinned(times, values)
        if period:  # no line across the whole circle where an angle wraps
            wraps = np.flatnonzero(np.abs(np.diff(y)) > period / 2) + 1
            t, y = np.insert(t, wraps, np.nan), np.insert(y, wraps, np.nan)
        axes.plot(t, y, dashes, color=colour, linewidth=width, label=name)
        gap = np.pad(np.isnan(y), 1, constant_values=True)
        alone = gap[:-2] & gap[2:]  # a line does not show these
        axes.plot(t[alone], y[alone], ".", color=colour, markersize=2 * width)
    axes.set_ylabel(_label(panel[0], 26))


def _thinned(times: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Of a long series, the least and the greatest value in each bin: the picture is the same."""
    if len(values) <= 5 * _BINS:
        return times, values
    starts = np.unique(np.searchsorted(times, np.linspace(times[0], times[-1], _BINS)))
    extremes = [extreme.reduceat(values, starts) for extreme in (np.fmin, np.fmax)]
    return times[starts].repeat(2), np.ravel(extremes, order="F")
