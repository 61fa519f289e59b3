"""The page's images as Typst's, with the figures' labels as text that can be searched."""

import base64
import re

from bs4 import Tag

from handbook.report.pdf.code import call, string

# matplotlib draws a label as outlines of letters, after a comment that holds its text.
# drawing/saving.py shortens the plain face's name to g.
_LABEL = re.compile(
    r"<!-- (?P<text>[^\n]*) -->\s*"
    r'<g (?P<style>style="[^"]*" )?'
    r'transform="(?P<place>[^"]*) scale\((?P<size>[\d.]+) -(?P=size)\)">'
    r"\s*(?P<outlines><defs>(?:\s*<path [^>]*>)*\s*</defs>)?"
    r'(?P<letters>(?:\s*<use xlink:href="#(?:DejaVuSans-|g)[0-9a-f]+"[^>]*>)+)\s*</g>'
)
#: How any label is scaled, also one in italics or with a raised digit.
_LABEL_SCALE = re.compile(r'<!-- [^\n]* -->\s*<g [^>]*scale\(([\d.]+) -\1\)">')
#: The size at which matplotlib draws those outlines, before it scales them.
_OUTLINE_POINTS = 100


def picture(img: Tag) -> str | None:
    """Typst's code for an image whose data are in the page.

    None for any other image, and for one of a kind that Typst cannot read.
    """
    kind, _, encoded = str(img.get("src", "")).partition(";base64,")
    if kind == "data:image/svg+xml":
        data = string(_with_text(base64.b64decode(encoded).decode()))
    elif kind.removeprefix("data:image/") in ("png", "jpeg", "gif", "webp"):
        data = str(tuple(base64.b64decode(encoded)))  # Typst writes an array as Python does a tuple
    else:
        return None
    return call("image", call("bytes", data), alt=string(str(img.get("alt") or "A picture")))


def smallest_label(img: Tag) -> float:
    """In points, as drawn. A picture in which no label is found is taken to have the usual ones."""
    _, _, encoded = str(img["src"]).partition(";base64,")
    content = base64.b64decode(encoded).decode(errors="replace")
    sizes = [_OUTLINE_POINTS * float(scale) for scale in _LABEL_SCALE.findall(content)]
    if sizes:
        return min(sizes)
    from handbook.drawing.style import SMALL_TYPE  # only now, since it imports matplotlib

    return SMALL_TYPE


def _with_text(svg: str) -> str:
    """Labels in the plain face become text in that face. Any other keeps its outlines."""
    # A letter's outline is defined at its first use, and a label in another face may share it.
    outlines = []

    def as_text(label: re.Match[str]) -> str:
        outlines.append(label["outlines"] or "")
        size = _OUTLINE_POINTS * float(label["size"])
        return (
            f'<text {label["style"] or ""}transform="{label["place"]}" xml:space="preserve" '
            f'font-family="DejaVu Sans" font-size="{size:g}">{label["text"]}</text>'
        )

    svg = _LABEL.sub(as_text, svg)
    still_uses_outlines = '"#DejaVu' in svg
    if still_uses_outlines:
        svg = svg.replace("</svg>", "".join(outlines) + "</svg>")
    return svg
