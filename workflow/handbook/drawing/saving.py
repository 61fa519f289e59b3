"""A figure as the bytes of a file. An SVG's bytes are the same on any processor."""

import re
from io import BytesIO
from typing import Any

from fontTools import subset
from matplotlib import rc_context
from matplotlib.figure import Figure

# No date and no library version, so that the same drawing has the same bytes.
_METADATA: dict[str, dict[str, None]] = {
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "png": {"Software": None},
}
# Type 42 is TrueType. The default is Type 3, which some publishers refuse. Without the second key,
# matplotlib 3.11 embeds a PDF's font in two parts, which is slower.
_TRUETYPE: dict[Any, int] = {"pdf.fonttype": 42, "ps.fonttype": 42}
# A PDF has no use for a font's layout tables, and they are slow to trim. matplotlib has no setting
# that drops them, so they join fontTools' private list. Without that list, saving is only slower.
_LAYOUT_TABLES = ["GDEF", "GPOS", "GSUB", "MATH", "kern"]
getattr(subset.Options, "_drop_tables_default", []).extend(_LAYOUT_TABLES)

_COORDINATES = re.compile(rb' [dxy]="[^"]*"|translate\([^)]*\)')
_LONG_NUMBER = re.compile(rb"-?\d+\.\d{3,}")
_HASHED_ID = re.compile(rb' id="([a-zA-Z][0-9a-f_]{10,})"')
_UNUSED_ID = re.compile(rb' id="(?:line2d|text|xtick|ytick|patch)_\d+"')
_INDENT = re.compile(rb"(?m)^ +")
_LETTER_SHIFT = re.compile(rb'(<use xlink:href="[^"]*") transform="translate\(([-\d.]+) 0\)"/>')
_LETTER_OUTLINE = re.compile(rb'<path id="DejaVu[^"]*" d="[^"]*"')
# A letter's name in the plain face, repeated at each use. pdf/pictures.py knows the short form.
_PLAIN_LETTER = re.compile(rb'(id="|href="#)DejaVuSans-([0-9a-f]+")')
_NEEDLESS_SPACE = re.compile(rb"(?<=[MLQ]) (?=[-\d])|(?<=\d) (?=-)")
# Two or more marks in a row that have the same style.
_MARKS = re.compile(rb'<use [^>]*( style="[^"]*")/>\n(?:<use [^>]*\1/>\n)+')


def render(figure: Figure, *, kind: str) -> bytes:
    """The figure as a file of this kind: "svg", "pdf" or "png"."""
    file = BytesIO()
    with rc_context(_TRUETYPE):
        figure.savefig(file, format=kind, metadata=_METADATA[kind])
    return _compact(file.getvalue()) if kind == "svg" else file.getvalue()


def _compact(svg: bytes) -> bytes:
    """The same picture in fewer bytes, none of which depends on a processor's last digit."""
    # matplotlib names a shape by a hash of its coordinates in full, so number the shapes instead.
    for number, hashed_id in enumerate(_HASHED_ID.findall(svg)):
        svg = svg.replace(hashed_id, b"id%d" % number)
    svg = _COORDINATES.sub(_to_hundredths, svg)
    svg = _UNUSED_ID.sub(b"", svg)
    svg = _INDENT.sub(b"", svg)
    svg = _LETTER_SHIFT.sub(rb'\1 x="\2"/>', svg)
    svg = _LETTER_OUTLINE.sub(lambda outline: _NEEDLESS_SPACE.sub(b"", outline[0]), svg)
    svg = _PLAIN_LETTER.sub(rb"\1g\2", svg)
    return _MARKS.sub(_with_one_style, svg)


def _to_hundredths(coordinates: re.Match[bytes]) -> bytes:
    """Coordinates to a hundredth of a point, on one line."""
    rounded = _LONG_NUMBER.sub(lambda number: b"%g" % round(float(number[0]), 2), coordinates[0])
    return rounded.replace(b" \n", b"")


def _with_one_style(marks: re.Match[bytes]) -> bytes:
    """Marks in a group that states their style once. This halves a figure of many dots."""
    shared_style = marks[1]
    return b"<g%s>\n%s</g>\n" % (shared_style, marks[0].replace(shared_style, b""))
