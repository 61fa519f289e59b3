"""Judges a PDF as a whole.

A PDF is confirmed only if its bytes are an original's. A PDF can show one thing in our renderer and
another in a reader's, so pages that look the same to us are not proof. Comparing the pages serves
to name an edit, and to find one in a file that other libraries are said to have made.
"""

import hashlib
from collections.abc import Iterator
from dataclasses import replace

from handbook import files
from handbook.report import pdf as typesetting
from handbook.report import record
from verification import embedded, originals, remedies
from verification.answers import Agrees, Answer, FailsChecksum, NotCompared
from verification.pdf import opening, pages
from verification.reading import Copy
from verification.releases import Original

#: How Typst begins a file. Each other program that we tried puts its own mark on the second line.
_TYPST_HEADER = b"%PDF-1.7\n%\x80\x80\x80\x80\n"


def compare(label: str, given: Copy, rebuild: Original) -> Iterator[Answer]:
    assert given.pdf
    known = originals.known(rebuild)
    for original in known:
        if given.sha256 == original.pdf_sha256:
            yield Agrees("pages", original.page_count)
            return

    # A file with an original's identifier was made from it, whatever it says of its versions.
    for original in known:
        if original.pdf_identifier in given.pdf.metadata:
            yield from _compare_with(original, label, given, other_libraries=set())
            return

    chosen = originals.choose(given, rebuild, record.TYPESETTERS)
    # On a rounding edge, a genuine build of a release prints another digest on every page.
    if chosen is None or (chosen is not rebuild and chosen.digest != given.digest):
        yield from _compare_without_original(label, given)
    else:
        other_libraries = originals.other_libraries(given, chosen, record.TYPESETTERS)
        yield from _compare_with(chosen, label, given, other_libraries=other_libraries)


def typeset_with_digest_of(given: Copy, rebuilt: Copy, rebuild: Original) -> Original:
    """The rebuild, had it rounded its values as the copy did. They must be known to agree."""
    assert given.pdf
    source = embedded.text(rebuilt.files[files.REPORT])
    source = embedded.with_digest(source, old=rebuilt.digest, new=given.digest)
    attachments = {name: embedded.text(file) for name, file in given.pdf.attachments.items()}
    pdf = typesetting.typeset(source, attachments)
    return replace(rebuild, pdf=pdf, pdf_sha256=hashlib.sha256(pdf).hexdigest())


def _compare_with(
    original: Original, label: str, given: Copy, *, other_libraries: set[str]
) -> Iterator[Answer]:
    """For a copy whose bytes are not the original's."""
    assert given.pdf
    remedy = remedies.same_versions(given)
    excuses = pages.Excuses(
        figures="matplotlib" in other_libraries,
        layout=bool(other_libraries - {"matplotlib"}),
        remedy=remedy,
    )
    original_pages = opening.draw(original.pdf, original.name)
    yield from pages.compare(label, given.pdf.pages(), original_pages, original, excuses)

    if other_libraries and not _was_saved_again(given.pdf.content):
        yield NotCompared(
            "the PDF's fonts, tags and metadata, since other libraries typeset it", remedy
        )
    else:
        what = f"its bytes are not {original.name}'s: it was saved again, or edited out of sight"
        yield FailsChecksum(label, what, covers=(f"{label}, ",))


def _compare_without_original(label: str, given: Copy) -> Iterator[Answer]:
    """Only what no build of any version would write can be told from a genuine file."""
    assert given.pdf
    what = "the PDF's pages, which belong to their version"
    yield NotCompared(what, remedies.same_versions(given))
    yield from pages.list_notes(label, given.pdf.pages())
    if _was_saved_again(given.pdf.content):
        what = "another program has saved it since the build, and may have edited it"
        yield FailsChecksum(label, what, covers=(f"{label}, ",))


def _was_saved_again(content: bytes) -> bool:
    """False does not show that it was not: a forger can write a file as Typst does."""
    has_appended_changes = content.count(b"startxref") > 1
    return has_appended_changes or not content.startswith(_TYPST_HEADER)
