"""Where pages may break: which figures and tables float, and which blocks may be split.

Heights are estimated from the text. Typst could measure them, but that doubles its time.
"""

import math
from collections.abc import Iterable
from itertools import takewhile

from bs4 import PageElement, Tag

#: A printed line holds more than this, so that an estimate errs on the tall side.
_CHARACTERS_A_LINE = 90
# In lines, of which a page holds about 50.
_SHORT_TABLE = 10  # it leaves little blank if it moves to the next page
_LONG_TABLE = 20
_TOO_LONG_TO_FLOAT = 34
_LONG_CLAIM = 16  # a shorter one is kept on one page, and leaves under a third of a page blank
_BESIDE_A_PICTURE = 20  # the text that fills the rest of its page
_NEAR = 20  # with less text between them, a float could pass a chapter's heading on its page


def is_long(figure: Tag) -> bool:
    """Whether it is a table that may be split between pages."""
    return figure.img is None and _lines([figure]) > _LONG_TABLE and float_side(figure) is None


def is_long_claim(entry: Tag) -> bool:
    """Whether the measurements of this entry of the ledger may run on to the next page."""
    return _lines([entry]) > _LONG_CLAIM


def is_on_first_page(figure: Tag) -> bool:
    return figure.find_next_sibling("h2", id="card") is not None


def float_side(figure: Tag) -> str | None:
    """The end of a page that a figure or table floats to, so that the text after it can move up.

    That is "top", "bottom", or "auto" for the nearer one. None if it keeps its place in the text.
    """
    previous = figure.find_previous_sibling()
    opens_a_section = previous is None or previous.name in ("h2", "h3")
    has_the_size = figure.img is not None or _SHORT_TABLE < _lines([figure]) <= _TOO_LONG_TO_FLOAT
    if opens_a_section or not has_the_size or not _is_in_running_text(figure):
        return None

    text_before = _lines_to_chapters_edge(figure.previous_siblings)
    text_after = _lines_to_chapters_edge(figure.next_siblings)
    next_chapter = figure.find_next_sibling("h2")
    if text_after < _NEAR and next_chapter is not None and takes_in_floats(next_chapter):
        return "top" if text_before >= _NEAR else None
    if text_after == 0 or max(text_before, text_after) < _NEAR:
        return None
    if text_before < _NEAR:
        return "bottom"
    return "top" if text_after < _NEAR else "auto"


def takes_in_floats(heading: Tag) -> bool:
    """Whether this chapter has text to spare, to fill the pages of the last chapter's floats."""
    pictures = sum(len(element("img")) for element in _to_chapters_edge(heading.next_siblings))
    spare_lines = _lines_to_chapters_edge(heading.next_siblings) - pictures * _BESIDE_A_PICTURE
    return spare_lines >= _BESIDE_A_PICTURE


def waits_for_floats(figure: Tag) -> bool:
    """Whether it is a picture that keeps its place, and so must not overtake those that float."""
    return figure.img is not None and _is_in_running_text(figure) and float_side(figure) is None


def _is_in_running_text(figure: Tag) -> bool:
    """As opposed to page 1, or a part of something else such as a data sheet."""
    is_at_top_level = figure.parent is not None and figure.parent.name == "main"
    return is_at_top_level and not is_on_first_page(figure)


def _lines_to_chapters_edge(siblings: Iterable[PageElement]) -> int:
    """The lines of text in them, up to a chapter's heading. Figures and tables do not count."""
    return _lines(element for element in _to_chapters_edge(siblings) if element.name != "figure")


def _to_chapters_edge(siblings: Iterable[PageElement]) -> Iterable[Tag]:
    elements = (sibling for sibling in siblings if isinstance(sibling, Tag))
    return takewhile(lambda element: element.name != "h2", elements)


def _lines(blocks: Iterable[Tag]) -> int:
    """Each paragraph, item and row starts a line."""
    parts = (part for block in blocks for part in block(["p", "li", "dd", "tr"]) or [block])
    texts = (" ".join(part.get_text().split()) for part in parts)
    return sum(math.ceil(len(text) / _CHARACTERS_A_LINE) for text in texts)
