"""Steps that draw figures. Each figure is drawn from its CSV file.

In its family's module, a figure is drawn by the function of its own name, which is given the table.
If there is none, it is drawn by ``draw(name, table)``.
"""

import re
from collections.abc import Iterable
from functools import partial
from importlib import import_module
from itertools import groupby
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, NullLocator

from handbook.drawing.style import BLUE, GREEN, INK, PURPLE, RED, WIDTH, render, style
from handbook.tables import Table
from machinery import BuildError, store
from machinery.job import Job

#: One colour and one dash pattern for each alpha. The memo draws 0.6 dotted and 0.9 dashed.
LOOK: dict[float, dict[str, Any]] = {
    0.3: {"color": BLUE, "linestyle": "-"},
    0.6: {"color": GREEN, "linestyle": (0, (1, 1.3))},
    0.9: {"color": RED, "linestyle": (0, (4, 1.8))},
    0.98: {"color": PURPLE, "linestyle": (0, (6, 1.5, 1, 1.5))},
}
FREQUENCY, SAMPLE = "frequency (cycles per sample)", "time k (samples)"
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def run(job: Job) -> None:
    family = import_module(f"handbook.drawing.{job.config['family']}")
    with style():
        for name, paths in groupby(map(Path, job.outputs), lambda path: path.stem):
            if not (hasattr(family, name) or hasattr(family, "draw")):
                raise BuildError(f"{family.__name__} needs a function {name}(table)")
            draw = getattr(family, name, None) or partial(family.draw, name)
            figure = draw(Table.read(name))
            for path in paths:
                image = render(figure, path.suffix[1:])
                store.write(str(path), _compact(image) if path.suffix == ".svg" else image)


def _compact(svg: bytes) -> bytes:
    """Coordinates to a hundredth of a point: smaller, and blind to a processor's last digit."""

    def rounded(attribute: re.Match[bytes]) -> bytes:
        text = re.sub(rb"-?\d+\.\d{3,}", lambda n: b"%g" % round(float(n[0]), 2), attribute[0])
        return text.replace(b" \n", b"")

    hashed = re.findall(rb' id="([a-zA-Z][0-9a-f_]{10,})"', svg)  # of coordinates in full
    for number, name in enumerate(hashed):
        svg = svg.replace(name, b"id%d" % number)
    return re.sub(rb"(?m)^ +", b"", re.sub(rb' [dxy]="[^"]*"|translate\([^)]*\)', rounded, svg))


def canvas(height: float, width: float = WIDTH) -> Figure:
    return Figure(figsize=(width, height))


def panel(
    figure: Figure,
    box: tuple[float, float, float, float],
    title: str = "",
    x: str = "",
    y: str = "",
    log: str = "",
    **settings: Any,
) -> Axes:
    """Axes at (left, bottom, width, height) in inches. ``log`` names the logarithmic axes.

    Everything is placed by hand: automatic layout would measure every label for each format.
    """
    left, bottom, width, height = box
    wide, high = figure.get_size_inches()
    axes = figure.add_axes((left / wide, bottom / high, width / wide, height / high))
    for name, axis in (("x", axes.xaxis), ("y", axes.yaxis)):
        if name in log:
            axes.set(**{f"{name}scale": "log"})
            plain_numbers(axis)
    axes.set(xlabel=x, ylabel=y, **settings)
    axes.set_title(title, y=1.0)
    axes.xaxis.set_label_coords(0.5, -0.3 / height)
    axes.yaxis.set_label_coords(-0.52 / width, 0.5)
    return axes


def thirds(
    figure: Figure, bottom: float, height: float, titles: Iterable[str], x: str, y: str, log: str
) -> list[Axes]:
    """A row of three panels across a wide figure, which share the names of their axes."""
    return [
        panel(
            figure, (0.7 + 2.35 * i, bottom, 1.83, height), title, x * (i == 1), y * (i == 0), log
        )
        for i, title in enumerate(titles)
    ]


def key(figure: Figure, looks: dict[str, dict[str, Any]]) -> None:
    """A legend along the top, for curves that have no room for labels of their own."""
    lines = [Line2D([], [], **look) for look in looks.values()]
    figure.legend(lines, looks, loc="upper center", ncols=len(looks), borderaxespad=0)


def plain_numbers(axis: Axis) -> None:
    def text(value: float, _: int) -> str:
        mantissa, exponent = f"{value:.0e}".split("e")
        if 1e-3 < value < 1e4 or mantissa != "1":
            return f"{value:g}"
        return "10" + str(int(exponent)).translate(_RAISED)

    axis.set_major_formatter(FuncFormatter(text))
    axis.set_minor_locator(NullLocator())


def label(
    axes: Axes, text: str, at: tuple[float, float], shift: tuple[float, float], **font: Any
) -> None:
    """Text beside a point of the data, shifted by some points."""
    font = {"fontsize": 9.5, "va": "center", "color": INK, **font}
    axes.annotate(text, at, shift, textcoords="offset points", annotation_clip=False, **font)


def dots(axes: Axes, x: Any, y: Any, color: str, size: float = 3.2) -> None:
    axes.plot(x, y, "o", color=color, markersize=size, markeredgewidth=0)


def ring(axes: Axes, x: float, y: float, color: str = INK) -> None:
    axes.plot(x, y, "o", markersize=8, markerfacecolor="none", color=color, clip_on=False, zorder=5)
