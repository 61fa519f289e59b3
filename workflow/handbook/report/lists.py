"""The list of figures, tables and equations. It is read off the page, and so cannot go stale."""

import re
from typing import NamedTuple

from bs4 import BeautifulSoup, Tag
from markupsafe import Markup

from handbook import contents

_GROUP = Markup("<section><h3>{heading}</h3><ul>\n{rows}</ul></section>\n")
_ROW = Markup(
    '<li><a href="#{anchor}">{label}</a> <span>{title}</span> '
    '<span class="page-of" data-anchor="{anchor}"></span></li>\n'
)
#: The end of a label such as "Figure S2", "Table C" or "(13a)".
_NUMBER = re.compile(r"(?P<letter>[A-Z]?)(?P<number>\d*)(?P<variant>[a-z]?)\)?")


class _Entry(NamedTuple):
    anchor: str
    label: str
    title: str  # Markup, where it may hold a formula


def fill(page: Tag) -> None:
    """Put the list where a chapter has ``<div class="lists">``."""
    holder = page.find("div", class_="lists")
    if holder is None:
        return
    labelled = [figure for figure in page("figure", id=True) if figure.find("a", class_="label")]
    groups = {
        "Figures": [_exhibit(figure) for figure in labelled if figure.table is None],
        "Tables": [_exhibit(figure) for figure in labelled if figure.table is not None],
        "Equations": [_equation(span) for span in page("span", class_="equation", id=True)],
    }
    html = Markup().join(_group(heading, entries) for heading, entries in groups.items())
    holder.clear()
    holder.append(BeautifulSoup(html, "html.parser"))


def _group(heading: str, entries: list[_Entry]) -> Markup:
    rows = (_ROW.format(**entry._asdict()) for entry in sorted(entries, key=_by_label))
    return _GROUP.format(heading=heading, rows=Markup().join(rows))


def _by_label(entry: _Entry) -> tuple[str, int, str]:
    """A name such as "Overview" comes first, then numbers, and then letters."""
    parts = _NUMBER.fullmatch(entry.label.split()[-1].removeprefix("("))
    if not parts:
        return "", 0, entry.label
    return parts["letter"], int(parts["number"] or 0), parts["variant"]


def _exhibit(figure: Tag) -> _Entry:
    """Its title is the bold opening of its caption, or else the caption's first sentence."""
    label = figure("a", class_="label")[0]
    bold = label.find_next_sibling(["b", "strong"])
    sheet = figure.find_parent(class_="sheet")
    title: str
    if sheet:  # all sheets have the same caption
        title = f"Data sheet for {sheet('h3')[0].get_text()}"
    elif bold:
        title = Markup(re.sub(r"</?a\b[^>]*>", "", bold.decode_contents()).rstrip(".,: "))
    else:
        caption = "".join(piece.get_text() for piece in label.next_siblings)
        title = re.split(r"\.(?:\s|$)", caption.strip())[0]
    return _Entry(str(figure["id"]), label.get_text().removesuffix("."), title)


def _equation(equation: Tag) -> _Entry:
    anchor = str(equation["id"])
    name = anchor.removeprefix("equation-")
    title = contents.EQUATION_TITLES.get(name, name.replace("-", " ").capitalize())
    return _Entry(anchor, equation("a")[-1].get_text(), title)
