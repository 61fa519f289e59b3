"""Typesets the finished page as a PDF, so that no sentence is written twice.

The page's elements become calls of the functions in ``template/handbook.typ``, which has the look.
"""

import re
from pathlib import Path
from typing import cast

import typst
from bs4 import BeautifulSoup

from handbook import files
from handbook.report import record
from handbook.report.pdf import code, prose
from machinery import ROOT, BuildError, store
from machinery.job import Job, warn

#: How Typst begins the message of the template's `require`.
_BROKEN_RULE = "assertion failed: "
#: The source of a check. These are never printed, and hold a third of the page's elements.
_LISTING = re.compile(r'<details class="listing\b[^>]*>.*?</details>', re.DOTALL)


def run(job: Job) -> None:
    page = Path(files.REPORT).read_text(encoding="utf-8")
    store.write(files.PDF, typeset(page, record.attachments(job)))


def typeset(html: str, attachments: dict[str, str]) -> bytes:
    """Tagged PDF/A-3. It uses Typst's own fonts and the figures', never the machine's."""
    page = BeautifulSoup(_LISTING.sub("", html), "html.parser")
    for unprinted in page.select("script, style, template, nav, [hidden], .screen-only"):
        unprinted.extract()
    _close_gaps_in_heading_levels(page)
    attached = [
        code.call("look.attach", code.string(name), code.string(content))
        for name, content in sorted(attachments.items())
    ]
    source = prose.document(page, code.joined(attached))
    fonts = typst.Fonts(include_system_fonts=False, font_paths=[code.FONTS])
    compiler = typst.Compiler(root=ROOT / "workflow/template", font_paths=fonts)
    try:
        return _compiled(compiler, source.encode())
    except typst.TypstError as error:
        if error.message.startswith(_BROKEN_RULE):
            raise BuildError(error.message.replace(_BROKEN_RULE, "")) from error
        raise BuildError(f"cannot typeset the PDF: {error.message}") from error


def _close_gaps_in_heading_levels(page: BeautifulSoup) -> None:
    """PDF/UA lets a heading be at most one level below the heading before it."""
    level = 1
    for heading in page(["h2", "h3", "h4", "h5", "h6"], id=True):
        level = min(int(heading.name[1]), level + 1)
        heading.name = f"h{level}"


def _compiled(compiler: typst.Compiler, source: bytes) -> bytes:
    """PDF/UA-1 is the standard for screen readers. It also has a viewer show the title."""
    try:
        return cast(bytes, compiler.compile(source, pdf_standards=["a-3a", "ua-1"]))
    except typst.TypstError as error:
        if "PDF/UA" not in error.message:
            raise
        warn(f"the PDF is PDF/A-3, but falls short of PDF/UA-1: {error.message}")
        return cast(bytes, compiler.compile(source, pdf_standards="a-3a"))
