"""The PDF of the default build, against the page that it comes from."""

import json
import re
from collections import Counter
from html import escape, unescape
from html.parser import HTMLParser
from io import BytesIO

import pandas
import pytest
from bs4 import BeautifulSoup
from pdf_support import Pdf, plain, squashed, type_sizes, typeset
from project import ROOT, load

from handbook import files
from handbook.report import pdf

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def book(built):
    return Pdf((built / "results/handbook.pdf").read_bytes())


@pytest.fixture(scope="module")
def main(page):
    return re.sub(r"(?s)<nav.*?</nav>", "", page[page.index("<main") : page.index("</main>")])


class Prose(HTMLParser):
    """The pieces of text that are meant for paper, read without the converter's help."""

    def __init__(self, html):
        super().__init__()
        self.pieces, self._open = [], []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        marks = {tag, *dict(attrs), *(dict(attrs).get("class") or "").split()}
        folded = {"details", "code"} <= marks or tag == "summary"
        skip = folded or marks & {"screen-only", "hidden", "math", "script", "style"}
        if tag not in ("br", "img", "input"):
            self._open.append(skip)

    def handle_endtag(self, tag):
        if tag not in ("br", "img", "input"):
            self._open.pop()

    def handle_data(self, data):
        if not any(self._open) and squashed(data):
            self.pieces.append(squashed(data))


def headings(main):
    return [plain(title) for title in re.findall(r"<h[23] id=[^>]*>(.*?)</h[23]>", main)]


def test_all_the_prose_arrives(main, book):
    pieces, text = Counter(Prose(main).pieces), book.running_text
    assert sum(map(len, pieces)) > 20_000
    not_in_one_piece = [piece for piece, times in pieces.items() if text.count(piece) < times]
    assert [piece for piece in not_in_one_piece if not book.has_across_a_float(piece)] == []
    assert book.lacks_glyphs() == [], "these pages use a character that the PDF's fonts lack"


def test_every_symbol_of_every_formula_arrives(main):
    formulas = sorted(set(re.findall(r"(?s)<math.*?</math>", main)))
    text = "".join(typeset("".join(f"<p>@{math}@</p>" for math in formulas)).pages)
    assert len(formulas) > 100
    for math, found in zip(formulas, text.split("@")[1::2], strict=True):
        signs = r"[\w+−=<>≈≤≥/,.]"  # roots, accents and tall brackets are drawn in their own ways
        assert sorted(re.findall(signs, found)) == sorted(re.findall(signs, plain(math))), math


def test_equations_and_figures_keep_their_numbers_and_order_and_tables_their_letters(main, book):
    """A short table stays in the text, and so may come before a figure or table that floats."""
    text = "".join(book.pages)
    numbers = re.findall(r'<a href="#equation-[\w-]+">(\(\w+\))</a></span>(?:</p>)', main)
    captions = re.findall(r'<a class="label"[^>]*>(?:Figure|Table) .*?</(?:b|strong)>', main)
    figures = [caption for caption in captions if plain(caption).startswith("Figure")]
    assert numbers and figures
    assert [caption for caption in captions if plain(caption) not in text] == []
    for labels in (numbers, figures):
        assert re.search(".*?".join(re.escape(plain(label)) for label in labels), text)


def test_figures_are_vectors_whose_labels_can_be_searched(built, book):
    (number,) = book.where("Figure 1. A chart for choosing")
    assert not book.reader.pages[number - 1].images
    labels = re.findall(r"<!-- (.*?) -->", (built / "figures/figure_01.svg").read_text("utf-8"))
    assert labels and all(number in book.where(unescape(label)) for label in labels)


def test_bookmarks_contents_and_page_numbers_agree(main, book):
    marks, (contents,) = list(book.bookmarks()), book.where("Contents Summary 1")
    assert [title for title, _ in marks if title != "Contents"] == headings(main)
    listed = book.pages[contents - 1].replace(".", "")
    for title, number in marks:
        assert title in book.pages[number - 1]
        assert title == "Contents" or f"{title.replace('.', '')}{number}" in listed
    assert all(text.endswith(str(number)) for number, text in enumerate(book.pages, 1))


def test_links_lead_somewhere(main, book):
    links = list(book.links())
    addresses = {unescape(address) for address in re.findall(r'href="(https?://[^"]+)"', main)}
    assert {link for link in links if isinstance(link, str)} == addresses
    chapters = {number for title, number in book.bookmarks() if title != "Contents"}
    assert {link for link in links if isinstance(link, int)} >= chapters


def test_the_summary_the_card_and_the_contents_have_pages_1_to_3(main, book):
    overview = re.search(r"(?s)<figcaption>.*?</b>", main)[0]
    assert book.where(plain(overview)) == [1]
    card = Prose(re.search(r'(?s)<h2 id="card">.*?(?=<h2)', main)[0]).pieces
    assert book.pages[1].startswith(card[0]) and all(piece in book.pages[1] for piece in card)
    assert book.pages[2].startswith("Contents")


def sheets_fill_their_pages(book, names):
    pages = book.where("Cite as: foar")
    assert len(pages) == len(names)
    for number, name in zip(pages, names, strict=True):
        # The first sheet may share its page with the chapter's heading and introduction.
        opening = "Datasheets" if number == pages[0] else "Datasheetsα="
        assert book.pages[number - 1].startswith(opening)
        assert squashed(name) in book.pages[number - 1]
        heights = [y for _, y in book.starts(number)]
        assert min(heights) < 250 and max(heights) > 750


def test_each_data_sheet_fills_one_page(built, book):
    filters = load(built / "results/manifest.json")["config"]["filters"]
    sheets_fill_their_pages(book, [entry["name"] for entry in filters])


def test_a_filters_name_stays_text(main):
    names = [
        '#panic("x") *b* _i_ $x$ `r` <l> @r // c /* \\ "); ] } = - + ~ -- \\u{41}',
        '#read("/handbook.typ") #pagebreak() <b>&amp;</b> https://example.org',
        "W" * 80,
        "Фильтр φίλτρο Đường 😀 ∑",
        "a\t\n\u2028" * 20,
    ]
    sheet = re.search(r'(?s)<section class="sheet">.*?</section>', main)[0]
    start, end = re.search(r'<p class="name">(.*?)</p>', sheet).span(1)
    copies = [
        (sheet[:start] + escape(name) + sheet[end:]).replace("sheet-0p", f"sheet-{n}p")
        for n, name in enumerate([*names, "滤波器 مرشح 🛰️👩‍🔬" * 5])
    ]
    book = typeset('<h2 id="sheets">Data sheets</h2><p>Below.</p>' + "".join(copies))
    sheets_fill_their_pages(book, [*names, ""])
    assert len(book.pages) == 1 + len(copies)
    assert all(x < 520 for number in range(2, 8) for x, _ in book.starts(number))
    assert not any(isinstance(link, str) for link in book.links())


def test_a_rebuild_gives_the_same_bytes(built, book, page, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1")
    monkeypatch.setenv("TZ", "Pacific/Kiritimati")
    attached = {file.name: file.content.decode() for file in book.reader.attachment_list}
    assert pdf.typeset(page, attached) == (built / "results/handbook.pdf").read_bytes()


def test_the_metadata_and_every_page_name_the_results(built, book):
    digest, about = load(built / "results/manifest.json")["results_digest"], book.reader.metadata
    assert "Low-Pass Filters" in about.title and about.author and about.creation_date
    assert digest in about.subject
    assert all(digest[:12] in text for text in book.pages)


def test_the_committed_copy_is_the_builds(built):
    same = (ROOT / "docs/handbook.pdf").read_bytes() == (built / files.PDF).read_bytes()
    assert same, "docs/handbook.pdf is out of date: run `make ready`"


def test_it_is_small_enough_to_send(built):
    size = (built / files.PDF).stat().st_size
    assert size < 3_000_000, "the PDF has grown past 3 MB: draw fewer points in the largest figure"


def test_no_type_is_smaller_than_eight_points(built):
    small = {
        (page, round(size, 2))
        for page, size in type_sizes((built / files.PDF).read_bytes())
        if size < 7.995
    }
    assert not small, "(page, size): raise the size in workflow/template/handbook.typ"


def test_no_rounding_error_shows_its_digits(book):
    assert book.where("below 10⁻⁹")
    # Raised digits are read as plain ones, so this finds 2.2 × 10⁻¹⁶ and the like.
    pages = [n for n, text in enumerate(book.pages, 1) if re.search(r"\.\d+×10−1\d(?!\d)", text)]
    assert not pages, "a rounding error differs between processors: print 'below 10⁻⁹' instead"


def structure(element):
    yield (element := element.get_object())
    children = element.get("/K", [])
    for child in children if isinstance(children, list) else [children]:
        if isinstance(child.get_object(), dict):
            yield from structure(child)


def test_it_is_tagged_pdf_a_with_alt_text(main, book):
    root = book.reader.root_object
    about = root["/Metadata"].get_data().decode()
    assert "<pdfaid:part>3<" in about and "<pdfaid:conformance>A<" in about
    elements = list(structure(root["/StructTreeRoot"]))
    assert {"/H1", "/H2", "/P", "/L", "/Table", "/TH"} <= {e.get("/S") for e in elements}
    figures, formulas = (
        [e["/Alt"] for e in elements if e.get("/S") == kind] for kind in ("/Figure", "/Formula")
    )
    pictures = BeautifulSoup(main, "html.parser").select("img:not(.screen-only, .screen-only *)")
    assert figures == [img.get("alt") or "A picture" for img in pictures]
    assert len(formulas) > 100 and all(formulas)
    assert "sigma sub y, squared" in formulas
    assert "<pdfuaid:part>1<" in about and root["/ViewerPreferences"]["/DisplayDocTitle"]


def test_the_attachments_are_the_results_to_the_digests_precision(built, book):
    attached = {file.name: file.content for file in book.reader.attachment_list}
    assert json.loads(attached.pop("settings.json"))["config"]["seed"] == 0
    ledgers = json.loads(attached.pop("claims.json")), load(built / files.CLAIMS)
    ids, built_ids = ([claim["id"] for claim in ledger["claims"]] for ledger in ledgers)
    assert ids == built_ids
    assert attached.keys() == {path.name for path in built.glob("results/data/*")}
    for name, content in attached.items():
        tables = (pandas.read_csv(f) for f in (BytesIO(content), built / "results/data" / name))
        pandas.testing.assert_frame_equal(*tables, check_dtype=False, rtol=6e-8, atol=6e-10)
