"""Small pages to typeset, and PDFs read back by another library."""

import math
import re
import unicodedata
from functools import cached_property
from html import escape, unescape
from io import BytesIO
from itertools import pairwise

import pypdfium2
from pypdf import PdfReader

from handbook.report import citation, citing, pdf


def typeset(body, header=""):
    tags = citing.tags(citation.read(), 0, "0" * 64)
    head = "".join(f'<meta name="{name}" content="{escape(content)}">' for name, content in tags)
    return Pdf(
        pdf.typeset(
            f"<html><head>{head}</head><body><header><h1>Title</h1>{header}"
            f'</header><main><h2 id="first">First</h2>{body}</main></body></html>',
            {},
        )
    )


def squashed(text):
    """Without what a line break may add or remove, and with mathematical letters made plain."""
    return re.sub(r"[\s\u00ad\ufe00-\ufe0f-]", "", unicodedata.normalize("NFKC", text))


def plain(html):
    return squashed(unescape(re.sub(r"<[^>]*>", "", html)))


def type_sizes(content):
    """The page and the printed size, in points, of each run of text."""
    for number, page in enumerate(pypdfium2.PdfDocument(content), start=1):
        for run in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_TEXT]):
            scale, holder = 1, run
            while holder is not None:
                a, b, c, d, _, _ = holder.get_matrix().get()
                scale *= math.sqrt(abs(a * d - b * c))
                holder = holder.container
            yield number, run.get_font_size() * scale


class Pdf:
    def __init__(self, content):
        self.content = content
        self.reader = PdfReader(BytesIO(content))

    @cached_property
    def _read(self):
        """Of each page: its text, where its lines start, and the glyphs that it shows."""
        return [_read(page) for page in self.reader.pages]

    @property
    def pages(self):
        return [squashed(text) for text, _, _ in self._read]

    @property
    def running_text(self):
        """Without heads and feet, which interrupt a sentence that runs on to the next page."""
        body = []

        def keep(text, cm, tm, *_):
            if 60 < tm[5] * cm[3] + cm[5] < 780:
                body.append(text)

        for page in self.reader.pages:
            page.extract_text(visitor_text=keep)
        return squashed("".join(body))

    def where(self, text):
        """The numbers of the pages that hold the text."""
        return [n for n, page in enumerate(self.pages, 1) if squashed(text) in page]

    def has_across_a_float(self, text):
        """Whether the text is only in two parts, on one page and the next, as a float leaves it."""
        pages = self.pages
        if any(text in page for page in pages):
            return False
        least = 20  # characters; a shorter part could be found by chance
        cuts = range(least, len(text) - least)
        return any(
            text[:cut] in page and text[cut:] in next_page
            for page, next_page in pairwise(pages)
            for cut in cuts
        )

    def place(self, text):
        """The page of some text, and how far down it ends, so that places sort as on paper."""
        (number,) = self.where(text)
        pieces, heights = [], []

        def note(piece, cm, tm, *_):
            pieces.append(squashed(piece))
            if squashed(text) in "".join(pieces):
                heights.append(tm[5] * cm[3] + cm[5])

        self.reader.pages[number - 1].extract_text(visitor_text=note)
        return number, -heights[0]

    def starts(self, number):
        """Where each piece of text starts, in points from the foot, less header and footer."""
        return [(x, y) for x, y in self._read[number - 1][1] if 60 < y < 780]

    def lacks_glyphs(self):
        return [n for n, (_, _, glyphs) in enumerate(self._read, 1) if b"\0\0" in glyphs]

    def bookmarks(self, outline=None):
        for item in self.reader.outline if outline is None else outline:
            if isinstance(item, list):
                yield from self.bookmarks(item)
            else:
                yield squashed(item.title), self.reader.get_destination_page_number(item) + 1

    def links(self):
        """The page or the address that each link leads to."""
        named = self.reader.named_destinations
        for page in self.reader.pages:
            for link in (note.get_object() for note in page.get("/Annots", [])):
                if "/A" in link:
                    yield link["/A"]["/URI"]
                elif isinstance(target := link["/Dest"], str):
                    yield self.reader.get_destination_page_number(named[target]) + 1
                else:
                    yield self.reader.get_page_number(target[0].get_object()) + 1


def _read(page):
    starts, glyphs = [], set()

    def visit(operator, operands, cm, tm):
        if operator in (b"Tj", b"TJ"):
            x, y = tm[4:]
            starts.append((x * cm[0] + y * cm[2] + cm[4], x * cm[1] + y * cm[3] + cm[5]))
            for piece in operands[0] if operator == b"TJ" else operands:
                codes = getattr(piece, "original_bytes", b"")
                glyphs.update(bytes(codes[i : i + 2]) for i in range(0, len(codes), 2))

    return page.extract_text(visitor_operand_before=visit), starts, glyphs
