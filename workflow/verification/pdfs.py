"""Opens a PDF that may come from a stranger, and compares its pages with the rebuild's."""

import logging
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import Any

from pypdf import PageObject, PdfReader

from machinery import BuildError
from verification import data
from verification.findings import Findings, clipped

SECONDS = 120  # of the processor's time; the handbook's own pages take a few
logging.getLogger("pypdf").setLevel(logging.CRITICAL)


@contextmanager
def _opened(content: bytes, name: str) -> Iterator[PdfReader]:
    """pypdf limits the size of each stream, and this the time for all."""

    def give_up(*_: object) -> None:
        raise TimeoutError(f"it takes over {SECONDS} s to read")

    signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS, 1)  # it repeats, as pypdf passes over errors
    try:
        yield PdfReader(BytesIO(content))
    except BuildError:
        raise
    except Exception as error:  # a damaged file can raise any kind
        advice = "ask for the file as the build wrote it, with no password"
        raise BuildError(f"{name} cannot be read as a PDF ({clipped(error)}); {advice}") from None
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def attachments(content: bytes, name: str, megabytes: float) -> dict[str, bytes]:
    found: dict[str, bytes] = {}
    with _opened(content, name) as reader:
        for file in reader.attachment_list:
            if file.name in found:
                raise BuildError(f"{name} has two attachments named {clipped(file.name)}")
            found[file.name] = file.content
            if sum(map(len, found.values())) > megabytes * 1e6:
                raise BuildError(f"{name} unpacks to over {megabytes:g} MB; see --max-size")
        if not found and "foar 0.2.0," in str(reader.metadata):
            raise BuildError(
                f"{name} is from foar 0.2.0, whose PDF carries no data; "
                "give the handbook.html of the same build, or its folder"
            )
    return found


def pages(found: Findings, label: str, given: bytes, rebuilt: bytes, comparable: bool) -> None:
    """Two PDFs, which are ``comparable`` to the byte if the same libraries typeset both."""
    with _opened(rebuilt, label) as new, _opened(given, label) as old:
        if len(old.pages) != len(new.pages):
            found.mismatch(label, "the number of pages", len(old.pages), len(new.pages))
        for number, (a, b) in enumerate(zip(old.pages, new.pages, strict=False), start=1):
            where = f"{label}, page {number}"
            if given != rebuilt:
                data.words(found, where, "the text", _text(a, comparable), _text(b, comparable))
            if where in found.differences:
                continue
            if given == rebuilt or _drawing(a) == _drawing(b):
                found.agreeing["pages"] += 1
            elif comparable:
                found.differ(where, "its pictures, layout or links are not the rebuild's")
            else:
                found.skip("figures and layout of pages that other libraries typeset", where)
    if given != rebuilt and not comparable:
        found.skip("the PDF's fonts, tags and metadata, since other libraries typeset it")
    elif given != rebuilt and not any(where.startswith(label) for where in found.differences):
        found.differ(label, "its bytes are not the rebuild's: it was edited, or saved again")


def _notes(page: PageObject) -> list[Any]:
    return [note.get_object() for note in page.annotations or ()]


def _text(page: PageObject, with_labels: bool) -> str:
    """A note can cover what is printed, so any but a link counts as text."""
    kinds = (note.get("/Subtype") for note in _notes(page))
    pieces = [f"[a note of the kind {kind}] " for kind in kinds if kind != "/Link"]

    def add(text: str, _cm: Any, _tm: Any, font: Any, _size: Any) -> None:
        if with_labels or not str((font or {}).get("/BaseFont")).endswith("DejaVuSans"):
            pieces.append(text)  # that is the figures' face, and matplotlib chooses their ticks

    page.extract_text(visitor_text=add)
    return " ".join("".join(pieces).split())


def _drawing(page: PageObject) -> list[Any]:
    content = page.get_contents()
    links = [(note.get("/Rect"), note.get("/A")) for note in _notes(page)]
    return [content is not None and content.get_data(), page.cropbox, page.rotation, links]
