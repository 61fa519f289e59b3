"""``foar verify`` on a PDF. But for the first test, the session's build is the rebuild."""

import json
import shutil
from dataclasses import replace
from io import BytesIO

import pytest
from project import ROOT, load, run
from pypdf import PdfReader, PdfWriter, annotations
from pypdf.generic import DecodedStreamObject
from test_verify import VERIFY, after, embedded, places_of, refute, reseal

from handbook import files
from handbook.report import pdf, record
from machinery import BuildError
from verification import comparing, pdfs, reading

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def content(built):
    return (built / files.PDF).read_bytes()


@pytest.fixture
def attached(content):
    return {
        file.name: file.content.decode() for file in PdfReader(BytesIO(content)).attachment_list
    }


@pytest.fixture
def check_pdf(check, tmp_path):
    def check_pdf(content):
        (tmp_path / "cited.pdf").write_bytes(content)
        return check(tmp_path / "cited.pdf")

    return check_pdf


def saved(content, change=lambda writer: None):
    change(writer := PdfWriter(clone_from=BytesIO(content)))
    writer.write(file := BytesIO())
    return file.getvalue()


def carrying(attached, repeats=1):
    writer = PdfWriter()
    writer.add_blank_page(595, 842)
    for name, text in [*attached.items()] * repeats:
        writer.add_attachment(name, text.encode())
    writer.write(file := BytesIO())
    return file.getvalue()


def cover(writer):
    """A white patch, which changes no text."""
    patched, page = DecodedStreamObject(), writer.pages[3]
    patched.set_data(page.get_contents().get_data() + b"\n1 g 100 400 200 50 re f\n")
    page.replace_contents(patched)


def annotate(writer):
    writer.add_annotation(4, annotations.FreeText(text="refuted", rect=(100, 400, 300, 450)))


def test_a_pdf_on_its_own_agrees_with_a_real_rebuild(built, content, tmp_path):
    (tmp_path / "cited.pdf").write_bytes(content)
    done = run([*VERIFY, str(tmp_path / "cited.pdf"), "--json"], built)
    assert done.returncode == 0, done.stdout
    found = json.loads(done.stdout[done.stdout.index("{") :])
    assert found["kind"] == "pdf" and not found["not_compared"]
    assert found["agreeing"]["tables"] == len(list(built.glob("results/data/*")))
    assert found["agreeing"]["verdicts"] == len(load(built / files.CLAIMS)["claims"])
    assert found["agreeing"]["pages"] == len(PdfReader(BytesIO(content)).pages)


def test_an_edited_number_is_named_though_the_attachments_are_true(page, attached, check_pdf):
    found = check_pdf(pdf.typeset(after(page, "table-1", r">9\.491<", ">9.591<"), attached))
    (difference,) = (d for d in found["differences"] if "the text" in d["what"])
    assert difference["where"].startswith("PDF, page ") and not found["agrees"]
    assert "9.591" in difference["what"] and "9.491" in difference["what"]


@pytest.mark.parametrize(
    ("change", "where", "what"),
    [
        (cover, "PDF, page 4", "pictures, layout or links"),
        (annotate, "PDF, page 5", "/FreeText"),
        (lambda writer: writer.add_blank_page(), "PDF", "the number of pages"),
        (lambda writer: writer.add_metadata({"/Author": "NOAA"}), "PDF", "edited, or saved again"),
    ],
    ids=["a patch", "a note", "a page", "the metadata"],
)
def test_any_other_edit_is_named(content, check_pdf, change, where, what):
    found = check_pdf(saved(content, change))
    assert places_of(found) == {where} and what in found["text"]


def test_edited_attachments_are_named_though_the_pages_are_true(page, attached, check_pdf):
    refute(ledger := json.loads(attached["claims.json"]), "linearity")
    attached |= {"claims.json": json.dumps(ledger), "mine.csv": "x\n1\n"}
    attached["table_1.csv"] = attached["table_1.csv"].replace("0.43429448", "0.43429449")
    del attached["discard.csv"]
    names = ("ledger", "mine.csv", "table_1.csv", "discard.csv")
    assert places_of(check_pdf(pdf.typeset(page, attached))) == {
        f"PDF, attached {n}" for n in names
    }


def test_a_false_digest_is_named(page, attached, rebuilt, check_pdf):
    page, attached["settings.json"] = (
        text.replace(rebuilt.digest[:12], "0123456789ab")
        for text in (page, attached["settings.json"])
    )
    assert places_of(check_pdf(pdf.typeset(page, attached))) == {"results digest"}


def test_a_value_on_a_rounding_edge_agrees(page, attached, rebuilt):
    """The rebuild's value is just under the edge, and the PDF's was just over it."""
    row, name = "0.9,0.0,1.0,", "figure_06.csv"
    tables = rebuilt.tables | {name: rebuilt.tables[name].replace(row, "0.9,0.0,1.00000004968,")}
    attached[name] = attached[name].replace(row, "0.9,0.0,1.0000001,")
    texts = {name: text for name, text in attached.items() if name.endswith(".csv")}
    digest = record.digest_of(rebuilt.record["config"], rebuilt.ledger, texts)
    attached["settings.json"] = attached["settings.json"].replace(rebuilt.digest, digest)
    page = page.replace(rebuilt.digest, digest).replace(rebuilt.digest[:12], digest[:12])
    given = reading.report(pdf.typeset(page, attached), "it")
    found = comparing.compare(given, replace(rebuilt, tables=tables))
    assert digest != rebuilt.digest and not found.differences and not found.not_compared


def test_other_libraries_excuse_the_look_but_not_the_text(page, attached, check_pdf):
    settings = json.loads(attached["settings.json"])
    settings["versions"]["matplotlib"] = "1.0"
    other = pdf.typeset(page, attached | {"settings.json": json.dumps(settings)})
    found = check_pdf(saved(other, cover))
    assert found["agrees"] and "other libraries typeset: PDF, page 4" in found["text"]
    assert places_of(check_pdf(saved(other, annotate))) == {"PDF, page 5"}
    page = embedded(page, "figure-2", "image/svg+xml", "<!-- 0.2 -->", "<!-- 0.25 -->")  # a tick
    page = after(page, "figure-5", "three averages", "four averages")
    found = check_pdf(pdf.typeset(page, attached | {"settings.json": json.dumps(settings)}))
    assert len(places_of(found)) == 1 and "four averages" in found["text"]


def test_a_folders_pdf_is_compared_too(built, content, check, tmp_path):
    shutil.copytree(built / "results", tmp_path / "results")
    (tmp_path / files.PDF).write_bytes(saved(content, cover))
    reseal(tmp_path)
    assert places_of(check(tmp_path)) == {"handbook.pdf, page 4"}


def test_the_stored_sample_opens_and_its_data_are_confirmed(rebuilt):
    later = replace(rebuilt, record=rebuilt.record | {"versions": {"foar": "9.0.0"}})
    found = comparing.compare(reading.read(ROOT / "tests/samples/0.3.0/handbook.pdf"), later)
    assert not found.differences and not found.verdicts and found.agreeing["tables"] >= 36


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda c, a: (ROOT / "tests/samples/0.2.0/handbook.pdf").read_bytes(), "0.2.0.*html"),
        (lambda c, a: carrying({}), "printed again loses its attachments; ask for"),
        (lambda c, a: c[: len(c) // 2], "cannot be read as a PDF"),
        (lambda c, a: b"%PDF-1.7", "cannot be read as a PDF"),
        (lambda c, a: saved(carrying(a), lambda w: w.encrypt("secret")), "no password"),
        (lambda c, a: carrying(a, repeats=2), "two attachments named"),
        (lambda c, a: carrying(a | {"settings.json": "[]"}), "settings is not as foar writes"),
        (lambda c, a: carrying(a | {"claims.json": "{"}), "ledger is not valid JSON"),
        (lambda c, a: carrying(a | {"large.csv": "0" * 10**7}), "over 9 MB"),
    ],
)
def test_any_other_pdf_is_refused(content, attached, make, message):
    with pytest.raises(BuildError, match=message):
        reading.report(make(content, attached), "it", megabytes=9)


def test_a_pdf_that_takes_too_long_is_refused(content, check_pdf, monkeypatch):
    given = saved(content)
    monkeypatch.setattr(pdfs, "SECONDS", 0.01)
    with pytest.raises(BuildError, match=r"takes over 0\.01 s"):
        check_pdf(given)
