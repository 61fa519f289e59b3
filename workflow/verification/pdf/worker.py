"""Reads a stranger's PDF, in a process of its own: ``worker.py TASK LIMITS < PDF > JSON``.

The renderer is native code, which Python cannot interrupt, so a limit ends the whole process.
`opening` starts it, and says what the answers hold. Scripts and forms are never switched on.
"""

import base64
import ctypes
import json
import logging
import signal
import sys
import time
import zlib
from collections.abc import Iterator
from io import BytesIO
from typing import Any

import pypdfium2
from pypdfium2 import raw

PIXELS_PER_POINT = 2  # 144 dpi, at which a decimal point in the smallest type is two pixels wide
_HYPHEN_AT_LINE_END = 2  # the code that the renderer gives it
_NOTE_NAMES = {
    raw.FPDF_ANNOT_HIGHLIGHT: "a highlight",
    raw.FPDF_ANNOT_UNDERLINE: "an underline",
    raw.FPDF_ANNOT_STRIKEOUT: "a strike-out",
    raw.FPDF_ANNOT_TEXT: "a comment",
    raw.FPDF_ANNOT_FREETEXT: "a text box",
    raw.FPDF_ANNOT_STAMP: "a stamp",
    raw.FPDF_ANNOT_WIDGET: "a form field",
}
#: pypdf's settings for the size of a stream, and for each way of packing one that suits text.
_STREAM_LIMITS = (
    "maximum_declared_stream_length",
    "stream_decoding_work_maximum_length",
    "zlib_maximum_output_length",
    "lzw_maximum_output_length",
    "run_length_maximum_output_length",
)

Json = dict[str, Any]


class RefusalError(Exception):
    """Its message follows the file's name."""


def main(task: str, limits: Json) -> Json:
    content = sys.stdin.buffer.read()
    _start_timer(limits)
    try:
        return _contents(content, limits) if task == "contents" else _pages(content, limits)
    except RefusalError as refusal:
        return {"refusal": str(refusal)}
    except Exception as error:  # a damaged file can raise any kind
        return {"unreadable": str(error) or type(error).__name__}
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def _start_timer(limits: Json) -> None:
    """Allow the next step its processor time. After that, the system ends this process."""
    remaining = limits["seconds_in_all"] - time.process_time()
    seconds = min(limits["seconds_per_step"], remaining)
    signal.setitimer(signal.ITIMER_PROF, max(seconds, 1e-6))  # 0 would switch the timer off


def _contents(content: bytes, limits: Json) -> Json:
    import pypdf

    # pypdf would stop at 75 MB whatever we allow, and run a program that our limits do not reach.
    most_bytes = int(min(limits["attached_megabytes"], limits["memory_megabytes"]) * 1e6)
    stream_limits: Json = dict.fromkeys(_STREAM_LIMITS, most_bytes)
    pypdf.overwrite_configuration(jbig2dec_binary=None, **stream_limits)
    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    reader = pypdf.PdfReader(BytesIO(content))
    attachments: dict[str, str] = {}
    too_large = RefusalError(f"unpacks to over {most_bytes / 1e6:g} MB; see --max-size")
    size = 0
    for file in reader.attachment_list:
        if file.name in attachments:
            raise RefusalError(f"has two attachments named {file.name[:60]}")
        try:
            attached = _attached_bytes(file)
        except pypdf.errors.LimitReachedError:
            raise too_large from None
        size += len(attached)
        if size > most_bytes:
            raise too_large
        attachments[file.name] = base64.b64encode(attached).decode()

    metadata = [str(reader.metadata), str(reader.trailer.get("/ID"))]
    if "/Metadata" in reader.root_object:
        xmp: Any = reader.root_object["/Metadata"]
        metadata.append(xmp.get_data().decode(errors="replace"))
    return {"attachments": attachments, "metadata": "\n".join(metadata)}


def _attached_bytes(file: Any) -> bytes:
    try:
        return bytes(file.content)
    except AttributeError as error:
        # How pypdf meets a name with no data behind it. Poppler's pdfunite leaves such names.
        raise RefusalError(
            f"has lost the data of its attachment {file.name[:60]}, "
            "as can happen when PDFs are merged"
        ) from error


def _pages(content: bytes, limits: Json) -> Json:
    document = pypdfium2.PdfDocument(content)
    if len(document) > limits["pages"]:
        raise RefusalError(f"has {len(document):,} pages, above the limit of {limits['pages']}")
    pages = []
    for index in range(len(document)):
        _start_timer(limits)
        page = document[index]
        pages.append(_page(page, index + 1, limits))
        page.close()
    return {"pages": pages}


def _page(page: pypdfium2.PdfPage, number: int, limits: Json) -> Json:
    longest_side = max(page.get_size()) * 25.4 / 72
    if longest_side > limits["page_millimetres"]:
        raise RefusalError(
            f"has a page {number} that is {longest_side:,.0f} mm long, "
            f"above the limit of {limits['page_millimetres']} mm"
        )
    text = page.get_textpage()
    if text.count_chars() > limits["page_characters"]:
        raise RefusalError(
            f"has {text.count_chars():,} characters on page {number}, "
            f"above the limit of {limits['page_characters']:,}"
        )
    # Annotations are listed and not drawn, so that a highlight cannot hide an edit beneath it.
    picture = page.render(
        scale=PIXELS_PER_POINT, draw_annots=False, force_bitmap_format=raw.FPDFBitmap_BGR
    )
    return {
        "height": picture.height,
        "width": picture.width,
        "pixels": base64.b64encode(zlib.compress(bytes(picture.buffer), level=1)).decode(),
        "words": list(_words(text, picture.get_posconv(page))),
        **_annotations(page),
    }


def _words(text: pypdfium2.PdfTextPage, positions: pypdfium2.PdfPosConv) -> Iterator[Json]:
    """Each run of characters between spaces, with its box in the picture."""
    for indices in _runs(text):
        boxes = [text.get_charbox(index) for index in indices]
        lefts, bottoms, rights, tops = zip(*boxes, strict=True)
        corners = [
            positions.to_bitmap(min(lefts), max(tops)),
            positions.to_bitmap(max(rights), min(bottoms)),
        ]
        columns, rows = zip(*corners, strict=True)  # in either order, if the page is rotated
        yield {
            "text": _spelling([raw.FPDFText_GetUnicode(text, index) for index in indices]),
            "box": [min(columns), min(rows), max(columns), max(rows)],
        }


def _runs(text: pypdfium2.PdfTextPage) -> Iterator[list[int]]:
    run: list[int] = []
    for index in range(text.count_chars()):
        code = raw.FPDFText_GetUnicode(text, index)
        is_gap = code <= sys.maxunicode and (code == _HYPHEN_AT_LINE_END or chr(code).isspace())
        if not is_gap:
            run.append(index)
        elif run:
            yield run
            run = []
    if run:
        yield run


def _spelling(codes: list[int]) -> str:
    """A mathematical letter comes as two codes of UTF-16, which this joins."""
    halves = "".join(chr(min(code, sys.maxunicode)) for code in codes)
    return halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _annotations(page: pypdfium2.PdfPage) -> Json:
    """The page's notes, and the addresses outside the file that it links to."""
    notes = []
    addresses = []
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        annotation = raw.FPDFPage_GetAnnot(page, index)
        subtype = raw.FPDFAnnot_GetSubtype(annotation)
        has_own_look = raw.FPDFAnnot_HasKey(annotation, b"AP")
        if subtype == raw.FPDF_ANNOT_LINK and not has_own_look:
            addresses.append(_address(page.pdf, annotation))
        elif subtype != raw.FPDF_ANNOT_POPUP:  # which is only the window of another note
            name = _NOTE_NAMES.get(subtype, "an annotation")
            notes.append({"name": name, "text": _note_text(annotation)})
        raw.FPDFPage_CloseAnnot(annotation)
    return {"notes": notes, "addresses": sorted(set(addresses) - {""})}


def _note_text(annotation: Any) -> str:
    size = raw.FPDFAnnot_GetStringValue(annotation, b"Contents", None, 0)
    buffer = ctypes.create_string_buffer(size)
    as_wide = ctypes.cast(buffer, ctypes.POINTER(raw.FPDF_WCHAR))
    raw.FPDFAnnot_GetStringValue(annotation, b"Contents", as_wide, size)
    return buffer.raw.decode("utf-16-le", "replace").rstrip("\0")


def _address(document: pypdfium2.PdfDocument, link: Any) -> str:
    """Empty for a link within the file."""
    action = raw.FPDFLink_GetAction(raw.FPDFAnnot_GetLink(link))
    size = raw.FPDFAction_GetURIPath(document, action, None, 0)
    buffer = ctypes.create_string_buffer(size)
    raw.FPDFAction_GetURIPath(document, action, buffer, size)
    return buffer.value.decode(errors="replace")


if __name__ == "__main__":
    json.dump(main(task=sys.argv[1], limits=json.loads(sys.argv[2])), sys.stdout)
