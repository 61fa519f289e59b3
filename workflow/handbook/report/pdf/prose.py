"""The page's elements as calls of the template's functions.

An element that has no rule keeps its text, and draws a warning.
"""

import re
from collections.abc import Iterable
from itertools import groupby
from typing import Any

from bs4 import NavigableString, Tag

from handbook.notebooks import place
from handbook.report.pdf import placing
from handbook.report.pdf.code import array, boolean, call, joined, string, words
from handbook.report.pdf.formulas import formula
from handbook.report.pdf.pictures import picture, smallest_label
from machinery.job import warn

Node = Any  # a Tag, or a piece of text

#: The function that sets each element, if it needs one.
_INLINE = {
    **dict.fromkeys(("b", "strong"), "strong"),
    **dict.fromkeys(("i", "em", "cite", "var"), "emph"),
    **dict.fromkeys(("del", "s"), "strike"),
    **dict.fromkeys(("span", "time", "abbr"), ""),
    "u": "underline",
    "sub": "sub",
    "sup": "super",
    "small": "look.aside",
    "mark": "look.marked",
}
#: Blocks that the template has a function for, of the same name.
_STYLED_BLOCKS = {"figcaption", "caption", "summary", "blockquote", "dt"}
_GROUPS = {"div", "section", "aside", "details", "noscript", "p", "li", "dl", "dd"}
_HEADINGS = {"h2", "h3", "h4", "h5", "h6"}
_BLOCKS = {*_STYLED_BLOCKS, *_GROUPS, *_HEADINGS, "ul", "ol", "pre", "figure", "table", "img", "hr"}
#: Classes that the template has a function for, of the same name.
_STYLED_CLASSES = {"subtitle", "authors", "byline", "source", "check", "name", "fails", "citation"}
#: White space, and all that Typst would take for the end of a line.
_SPACES = re.compile(r"[\x00-\x20\x85\u2028\u2029]+")
#: The code that sets an anchor. No text can look like it, for text has its quotation marks escaped.
_ANCHOR = re.compile(r'look\.(?:anchor\(|section\(\d,)("[^"]*")')


def document(page: Node, attachments: str) -> str:
    """The source of the whole PDF. ``attachments`` is the code that attaches the files."""
    handbook = _handbook(page, attachments)
    # Typst could look up each link's target itself, but would then set every page once more.
    reference = call("look.reference.with", among=array(_ANCHOR.findall(handbook)))
    return f'#import "handbook.typ" as look\n#let reference = {reference}\n#{handbook}'


def _handbook(page: Node, attachments: str) -> str:
    title = call("title", _line(page.header.h1.extract()))
    title_block = joined([title, _flow(page.header)])
    about = {meta["name"]: meta["content"] for meta in page.head("meta", {"name": True})}
    year, month, day = about["citation_publication_date"].split("/")
    edition = about["citation_technical_report_number"]
    # A PDF has no field for a DOI or an address, so they join its description and its keywords.
    address_tags = page.head("meta", {"name": ["DC.identifier", "DC.source"]})
    addresses = [tag["content"] for tag in address_tags]
    if "citation_doi" in about:
        addresses.insert(0, f"doi:{about['citation_doi']}")
    return call(
        "look.handbook",
        joined([attachments, *_pages(title_block, page.main, may_run_on=_is_a_users_own(page))]),
        title=string(about["citation_title"]),
        author=array(string(name.get_text()) for name in page.header(class_="author")),
        description=string(" ".join([about["citation_abstract"], *addresses])),
        keywords=array(map(string, [edition, *addresses])),
        date=call("datetime", year=year, month=month, day=day),
        edition=string(edition),
    )


def _is_a_users_own(page: Node) -> bool:
    """Whether other settings, or a signature in CITATION.cff, have added to page 1."""
    has_notice = page.main.find(class_="notice") is not None
    has_several_authors = len(page.header(class_="author")) > 1
    has_affiliation_or_address = bool(page.header.select(".authors small, .addresses"))
    return has_notice or has_several_authors or has_affiliation_or_address


def _pages(title_block: str, main: Node, *, may_run_on: bool) -> list[str]:
    """The title and the summary are page 1, the card is page 2, and the contents open page 3.

    If the summary ``may_run_on`` and needs more room, the rest come later.
    """
    nodes = list(main)
    chapter_starts = [index for index, node in enumerate(nodes) if node.name == "h2"]
    anchors = [nodes[index].get("id") for index in chapter_starts]
    if "card" not in anchors:
        return [title_block, _flow(nodes)]
    card_start = chapter_starts[anchors.index("card")]
    card_end = next((start for start in chapter_starts if start > card_start), len(nodes))
    summary = joined([title_block, _flow(nodes[:card_start])])
    summary_origin = _origin(nodes[chapter_starts[0]])
    card = _flow(nodes[card_start:card_end])
    return [
        call("look.first-page", summary, may_run_on=boolean(may_run_on), origin=summary_origin),
        call("look.card", card, origin=_origin(nodes[card_start])),
        "look.contents",
        _flow(nodes[card_end:]),
    ]


def _origin(element: Node) -> str:
    """Where an element came from, for the template's errors."""
    return string(place(element))


def _classes(element: Node) -> list[str]:
    return element.get("class", [])


def _warn_of_no_rule(element: Node, what: str = "") -> None:
    what = what or f"<{element.name}>"
    warn(
        f"{place(element)}: the PDF has no rule for {what}, so it keeps only the text; "
        "add one in workflow/handbook/report/pdf/, or give the element the class screen-only"
    )


def _content(nodes: Iterable[Node]) -> list[Node]:
    """Without comments and the like."""
    return [node for node in nodes if isinstance(node, Tag) or type(node) is NavigableString]


def _is_block(node: Node) -> bool:
    """Whether it is a block, or holds one."""
    if not isinstance(node, Tag):
        return False
    elements = [node, *node.find_all()]
    return any(element.name in _BLOCKS or "equation" in _classes(element) for element in elements)


def _flow(nodes: Iterable[Node]) -> str:
    """Blocks, and paragraphs of whatever stands between them."""
    pieces: list[str] = []
    for is_block, group in groupby(_content(nodes), _is_block):
        neighbours = list(group)
        if is_block:
            pieces += map(_block, neighbours)
        elif not all(map(_is_blank, neighbours)):
            pieces.append(
                call("look.lead-in" if _leads_in(neighbours) else "par", _line(neighbours))
            )
    return joined(pieces)


def _leads_in(paragraph: list[Node]) -> bool:
    """Whether a paragraph introduces what follows it, and so must stay on the same page."""
    text = "".join(node.get_text() for node in paragraph)
    if text.rstrip().endswith(":"):
        return True
    holder = paragraph[-1].parent
    if holder is None or holder.name != "p":
        return False
    following = holder.find_next_sibling()
    if following is None:
        return False
    if following.name == "figure":
        return placing.float_side(following) is None
    return following.css.match(".sheet, p:has(> .equation)")


def _is_blank(node: Node) -> bool:
    return not isinstance(node, Tag) and not node.strip()


def _line(nodes: Iterable[Node]) -> str:
    """Text and elements that run on, as in one paragraph."""
    pieces = []
    for node in _content(nodes):
        if not isinstance(node, Tag):
            pieces += _text(node)
        elif _is_block(node):
            pieces.append(_block(node))
        else:
            pieces.append(_styled_and_anchored(node, _inline(node)))
    return joined(pieces)


def _text(text: str) -> list[str]:
    """White space is as in HTML: any amount is one space, and none at the end of a line."""
    space = "[ ]"  # unlike a space in a string, Typst drops this one at the end of a line
    text = _SPACES.sub(" ", text)
    pieces = []
    if text.startswith(" "):
        pieces.append(space)
    if text.strip(" "):
        pieces.append(words(text.strip(" ")))
    if text.endswith(" "):
        pieces.append(space)
    return pieces


def _styled_and_anchored(element: Node, content: str) -> str:
    """The content in the style of the element's classes, and with its anchor."""
    for kind in sorted(_STYLED_CLASSES.intersection(_classes(element))):
        content = call(f"look.{kind}", content)
    return call("look.anchor", string(element["id"]), content) if element.get("id") else content


def _inline(element: Node) -> str:
    if element.name == "math":
        return call(
            "look.displayed" if element.get("display") == "block" else "look.formula",
            _math(element),
        )
    if element.name == "br":
        return "linebreak()"
    if element.name in ("code", "kbd", "samp", "tt"):
        return call("raw", words(" ".join(element.get_text().split())))
    if element.name == "a":
        return _link(element)
    if "verdict" in _classes(element):
        return call("look.badge", string(_classes(element)[-1]), _line(element))
    if "page-of" in _classes(element):
        return call("look.page-of", string(element["data-anchor"]))
    if element.name not in _INLINE:
        _warn_of_no_rule(element)
    return (
        call(_INLINE[element.name], _line(element)) if _INLINE.get(element.name) else _line(element)
    )


def _math(element: Node) -> str:
    try:
        return formula(str(element))
    except ValueError as error:
        _warn_of_no_rule(element, f"{error} in ${element.get('alttext')}$")
        tex = words(" ".join((element.get("alttext") or element.get_text()).split()))
        return array([call("raw", tex), tex])


def _link(link: Node) -> str:
    """A link to what the PDF leaves out is plain text."""
    target = link.get("href", "")
    text = _line(link)
    if "label" in _classes(link):
        text = call("strong", text)
    if target.startswith("#"):
        return call("reference", string(target[1:]), text)
    return call("link", string(target), text) if re.match("https?://", target) else text


def _block(element: Node) -> str:
    if element.name in _HEADINGS and element.get("id"):
        title = _line(
            element.find("a", href=f"#{element['id']}") or element
        )  # without the link to itself
        heading = call("look.section", str(int(element.name[1]) - 1), string(element["id"]), title)
        if element["id"] == "lists":  # so that the list is all on one page
            return joined([call("pagebreak", weak="true"), heading])
        waits_for_floats = element.name == "h2" and not placing.takes_in_floats(element)
        return joined(["look.after-floats", heading]) if waits_for_floats else heading
    if element.name == "figure":
        return _exhibit(element)
    return _styled_and_anchored(element, _special_block(element) or _ordinary_block(element))


def _exhibit(figure: Node) -> str:
    """Its anchor is inside it, and so goes where it floats to."""
    exhibit = call(
        "look.exhibit",
        _styled_and_anchored(figure, _flow(figure)),
        side=placing.float_side(figure) or "none",
        is_long=boolean(placing.is_long(figure)),
    )
    return joined(["look.after-floats", exhibit]) if placing.waits_for_floats(figure) else exhibit


def _special_block(element: Node) -> str | None:
    """The kinds of block that template/parts.html.j2, the card and the equations make."""
    match _classes(element):
        case ["equation"]:
            parts = array(map(_math, element("math")))
            number = joined(map(_line, element("a")))
            return call("look.equation", parts, number, origin=_origin(element))
        case ["claim"]:
            return _claim(element)
        case ["sheet"]:
            return call("look.sheet", _flow(element))
        case ["notice"]:
            return call("look.notice", _flow(element))
        case ["lists"]:
            return call("look.lists", *map(_listed, element("section")))
        case ["errata"]:
            cells = [_inline(part) for item in element("li") for part in _children(item)]
            return call("look.errata", *cells)
        case ["properties"]:
            return call("look.properties", *map(_line, element(["dt", "dd"])))
        case ["entry"]:  # a row of the card; each of its references is a cell, so they line up
            term, meaning, references = _children(element)[:3]
            condition = element.find(class_="condition")
            cells = [_line(term), _line(meaning), _line(condition) if condition else "none"]
            return call("look.entry", *cells, *map(_inline, _children(references)))
    return None


def _listed(group: Node) -> str:
    """The figures, the tables or the equations, as report/lists.py lists them."""
    rows = (array(map(_inline, _children(item))) for item in group("li"))
    return call("look.listed", _line(group.h3), array(rows))


def _claim(entry: Node) -> str:
    """An entry of the ledger, as template/ledger.html.j2 makes it."""
    head = array(map(_inline, _children(entry.find(class_="head"))))
    account = array(map(_line, entry.dl(["dt", "dd"])))
    column_heads, *rows = (
        array(_styled_and_anchored(cell, _line(cell)) for cell in _children(row))
        for row in entry.table("tr")
    )
    is_long = boolean(placing.is_long_claim(entry))
    return call("look.claim", head, account, column_heads, array(rows), is_long=is_long)


def _ordinary_block(element: Node) -> str:
    if element.name == "figcaption" and element.find_next_sibling():
        return call("look.figcaption", _flow(element), above="true")
    if element.name in _STYLED_BLOCKS:
        return call(f"look.{element.name}", _flow(element))
    match element.name:
        case name if name in _HEADINGS:
            return call("look.group", _line(element))
        case "ul" | "ol":
            items = (_flow([item]) for item in _content(element) if not _is_blank(item))
            if element.name == "ul":
                return call("list", *items)
            return call("enum", *items, start=str(int(element.get("start", 1))))
        case "pre":
            return call("look.listing", words(element.get_text().strip("\n")))
        case "hr":
            return "look.hairline"
        case "img":
            drawing = picture(element)
            if drawing:
                return _picture(element, drawing)
        case "table" if element.select("td, th"):
            return joined([_flow(element("caption")), _table(element)])
    if element.name not in (*_GROUPS, *_INLINE, "a"):
        what = f"the picture {element.get('src', '')[:60]}" if element.name == "img" else ""
        _warn_of_no_rule(element, what)
    return _flow([NavigableString(element.get("alt", "")), *element])


def _picture(img: Node, drawing: str) -> str:
    figure = img.find_parent("figure", id=True)
    if not figure:
        return call("look.picture", drawing)
    origin = string(f"{place(img)}: #{figure['id']}")
    return call(
        "look.chart",
        drawing,
        label_size=f"{smallest_label(img):g}pt",
        on_first_page=boolean(placing.is_on_first_page(figure)),
        origin=origin,
    )


def _children(element: Node) -> list[Node]:
    return element.find_all(recursive=False)


def _table(table: Node) -> str:
    rows = [row for row in table("tr") if row.find_parent("table") is table]  # not a nested one's
    alignments = max(map(_alignments, rows), key=len)
    lines = [array(map(_cell, _children(row))) for row in rows]
    head_count = sum(row.parent.name == "thead" for row in rows)
    head = array(lines[:head_count])
    body = array(lines[head_count:])
    return call("look.tabular", array(alignments), head, body, origin=_origin(table))


def _alignments(row: Node) -> list[str]:
    """The alignment of each column that this row covers."""
    alignments = []
    for cell in _children(row):
        side = "right" if "number" in _classes(cell) else "left"
        alignments += [side] * int(cell.get("colspan", 1))
    return alignments


def _cell(cell: Node) -> str:
    spans = {key: str(int(cell[key])) for key in ("colspan", "rowspan") if cell.get(key)}
    return call("table.cell", _line(cell), **spans)
