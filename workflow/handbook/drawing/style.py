"""The look of every figure in the handbook."""

from io import BytesIO
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

WIDTH = 6.4  # inches: the report's text column, and still legible on a phone
WIDE = 7.35  # for three panels side by side: the PDF's text, at the scale of its figures
INK, GREY, FAINT = "#1c1c1c", "#8c8c8c", "#e8e8e8"
# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, GREEN, RED, PURPLE, ORANGE = "#0072b2", "#008a64", "#d55e00", "#8e4a8b", "#c98a00"

_SETTINGS: dict[Any, Any] = {
    "font.family": "DejaVu Sans",  # ships with matplotlib
    "font.size": 10,
    "text.color": INK,
    "text.parse_math": False,  # a column name is text, never TeX
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.labelcolor": INK,
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": FAINT,
    "grid.linewidth": 0.6,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "lines.linewidth": 1.5,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "legend.handlelength": 2.6,
    "legend.columnspacing": 1.4,
    "savefig.dpi": 160,
    "svg.hashsalt": "foar",
}
# No date and no library version, so that the same drawing has the same bytes.
_METADATA: dict[str, dict[str, None]] = {
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "png": {"Software": None},
}


def style() -> Any:
    """Draw and render inside this: it sets the look, whatever the user's matplotlibrc says."""
    return matplotlib.style.context(_SETTINGS, after_reset=True)


def render(figure: Figure, kind: str) -> bytes:
    """The figure as an SVG, PDF or PNG file."""
    file = BytesIO()
    figure.savefig(file, format=kind, metadata=_METADATA[kind])
    return file.getvalue()
