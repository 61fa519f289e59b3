"""A PDF that foar did not write, or that is past a limit, gets a clear refusal."""

import json
import zlib
from dataclasses import replace

import pytest
from pdf_editing import A4, saved_by_pypdf, written
from project import ROOT, run
from pypdf import PdfWriter
from pypdf.generic import DecodedStreamObject, DictionaryObject, NameObject, PdfObject
from verify_support import SAMPLES, VERIFY

import foar
from machinery import BuildError
from verification import reading
from verification.pdf import opening

pytestmark = pytest.mark.slow

SETTINGS = {
    "config": {"seed": 0},
    "versions": {"foar": foar.__version__},
    "results_digest": "0" * 64,
}
ATTACHED = {"settings.json": json.dumps(SETTINGS), "claims.json": '{"claims": []}'}


def small_pdf(*, attached=ATTACHED, copies=1, pages=1, size=A4, drawing=b""):
    writer = PdfWriter()
    for _ in range(pages):
        page = writer.add_blank_page(*size)
    font = {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": "/Helvetica"}
    font = DictionaryObject({NameObject(key): NameObject(value) for key, value in font.items()})
    page["/Resources"][NameObject("/Font")] = DictionaryObject({NameObject("/F"): font})
    stream = DecodedStreamObject()
    stream.set_data(drawing)
    page.replace_contents(stream.flate_encode())
    for name, text in [*attached.items()] * copies:
        writer.add_attachment(name, text.encode())
    return written(writer)


def draw(pdf):
    return reading.report(pdf, "it", megabytes=9).pdf.pages()


def test_a_small_file_within_the_limits_is_drawn():
    (page,) = draw(small_pdf(drawing=b"BT /F 12 Tf 72 720 Td (two words) Tj ET"))
    assert [word.text for word in page.words] == ["two", "words"]
    left, top, right, bottom = page.words[0].box
    assert page.ink()[top:bottom, left:right].any()
    assert not page.ink()[bottom + 5 :].any()


def lose_data(writer):
    """Points the ledger's attachment at an object that the file does not hold."""
    (file,) = (file for file in writer.attachment_list if file.name == "claims.json")
    file.pdf_object["/EF"][NameObject("/F")] = NoSuchObject()


class NoSuchObject(PdfObject):
    def write_to_stream(self, stream, encryption_key=None):
        stream.write(b"9999 0 R")


REFUSALS = {
    "0.2.0.*html": lambda: (SAMPLES / "0.2.0/handbook.pdf").read_bytes(),
    "printed again loses its attachments; ask for": lambda: small_pdf(attached={}),
    "cannot be read as a PDF": lambda: small_pdf()[:300],
    "no password": lambda: saved_by_pypdf(small_pdf(), lambda writer: writer.encrypt("secret")),
    "two attachments named": lambda: small_pdf(copies=2),
    "lost the data of its attachment claims.json": lambda: saved_by_pypdf(small_pdf(), lose_data),
    "settings is not as foar": lambda: small_pdf(attached=ATTACHED | {"settings.json": "[]"}),
    "ledger is not valid JSON": lambda: small_pdf(attached=ATTACHED | {"claims.json": "{"}),
    "over 9 MB": lambda: small_pdf(attached=ATTACHED | {"large.csv": "0" * 10**7}),
    "301 pages, above the limit of 300": lambda: small_pdf(pages=301),
    "5,080 mm long, above the limit of 600": lambda: small_pdf(size=(14400, 14400)),
    "characters on page 1, above": lambda: small_pdf(
        drawing=b"BT /F 1 Tf 9 800 Td " + b"(%s) Tj 0 -2 Td " % (b"ab" * 200) * 100 + b"ET"
    ),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_any_other_pdf_is_refused(message):
    with pytest.raises(BuildError, match=message):
        draw(REFUSALS[message]())


def test_the_limit_on_size_can_be_raised_past_pypdfs_own():
    zeros = b"0" * 76_000_000
    large = saved_by_pypdf(small_pdf(), lambda writer: attach(writer, zeros, "/FlateDecode"))
    assert len(opening.open_pdf(large, "it", megabytes=80).attachments["packed"]) == 76_000_000
    with pytest.raises(BuildError, match="over 70 MB; see --max-size"):
        opening.open_pdf(large, "it", megabytes=70)


def attach(writer, content, packing):
    stream = writer.add_attachment("packed", zlib.compress(content, 1)).pdf_object["/EF"]["/F"]
    stream[NameObject("/Filter")] = NameObject(packing)


def test_reading_a_pdf_starts_no_other_program(tmp_path, monkeypatch):
    (program := tmp_path / "jbig2dec").write_text(f"#!/bin/sh\n: > '{tmp_path}/started'\n")
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    pdf = saved_by_pypdf(small_pdf(), lambda writer: attach(writer, b"0", "/JBIG2Decode"))
    with pytest.raises(BuildError, match="cannot be read as a PDF"):
        draw(pdf)
    assert not (tmp_path / "started").exists()


@pytest.mark.parametrize("limit", ["seconds_per_step", "seconds_in_all"])
def test_a_page_that_takes_too_long_to_draw_is_refused(monkeypatch, limit):
    slow = reading.report(small_pdf(drawing=b"0 0 m 595 9 l 300 842 l f\n" * 50_000), "it")
    monkeypatch.setattr(opening, "LIMITS", replace(opening.LIMITS, **{limit: 0.5}))
    with pytest.raises(BuildError, match=r"takes too long.* 0\.5 s"):
        slow.pdf.pages()


def test_a_page_that_takes_too_much_memory_is_refused(monkeypatch):
    large = reading.report(small_pdf(drawing=b"0 0 1 1 re f\n" * 1_000_000), "it")
    monkeypatch.setattr(opening, "LIMITS", replace(opening.LIMITS, memory_megabytes=150))
    assert draw(small_pdf())
    with pytest.raises(BuildError, match="over 150 MB of memory"):
        large.pdf.pages()


def test_the_command_refuses_such_a_file_before_it_rebuilds(tmp_path):
    (tmp_path / "poster.pdf").write_bytes(small_pdf(size=(14400, 14400)))
    done = run([*VERIFY, str(tmp_path / "poster.pdf")], ROOT)
    assert done.returncode == 1
    (line,) = done.stdout.splitlines()
    assert "above the limit of 600 mm" in line
