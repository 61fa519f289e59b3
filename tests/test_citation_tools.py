"""A citation arrives whole in the programs that people cite with.

Typst, BibTeX and LaTeX are the real programs. With CI set, a missing LaTeX is a failure.
"""

import base64
import os
import re
import shutil
import sys
from io import BytesIO

import pytest
import typst
import yaml
from bs4 import BeautifulSoup
from pdf_support import squashed
from project import ROOT, load, succeed
from pypdf import PdfReader

from handbook import files
from handbook.report import citation, citing

# Both hold letters, which a style that changes case would spoil.
DIGEST = "fedcba9876543210" * 4
VERSION = "1.10b2"
TYPST_STYLES = [
    *("ieee", "apa", "chicago-author-date", "chicago-notes", "nature", "mla", "vancouver"),
    *("harvard-cite-them-right", "elsevier-harvard", "elsevier-vancouver", "springer-basic"),
    *("american-geophysical-union", "american-meteorological-society", "copernicus"),
    *("association-for-computing-machinery", "american-chemical-society", "iso-690-numeric"),
]
BIBTEX_STYLES = ["plain", "abbrv", "apalike", "alpha", "ieeetr"]
ADDRESSES = {
    "doi": "10.5555/a_b",
    "url": "https://example.org/a_b",
    "repository-code": "https://example.org/~c_d#e",
}
#: Given names, their initials, particle and family name.
PEOPLE = [
    ("Émile", "É.", "", "Exämple"),
    ("Łukasz", "Ł.", "", "Żółć"),
    ("Jan W.", "J. W.", "van der", "Berg"),
    ("María José", "M. J.", "", "García López"),
    ("Jean-Étienne", "J.-É.", "de la", "Façade"),
    ("Øystein Åke", "Ø. Å.", "", "Großæ"),
    ("Ștefan", "Ș.", "", "Exemplu"),  # TeX has no accent for this initial
    ("E\u0301va", "É.", "", "Erdős-Šimić"),  # the accent is a character of its own
    ("İpek", "İ.", "", "Yıldız"),
]


def person(given, _initials, particle, family):
    return {"given-names": given, "name-particle": particle, "family-names": family}


@pytest.fixture
def cited(tmp_path):
    """The project's own citation, with these authors. Its entries go in references.bib."""

    def cited(*authors, **more):
        fields = yaml.safe_load((ROOT / citation.FILE).read_bytes())
        fields |= {"version": VERSION, "authors": list(authors), **more}
        (tmp_path / citation.FILE).write_text(yaml.safe_dump(fields))
        read = citation.read(tmp_path / citation.FILE)
        entries = "\n".join(citing.entries(read, 0, DIGEST).values())
        (tmp_path / "references.bib").write_text(entries, encoding="utf-8")
        return read

    return cited


def text_of(pdf):
    return squashed("".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages))


def by_typst(folder, style):
    source = f'#bibliography("references.bib", full: true, style: "{style}")'
    (folder / "paper.typ").write_text(source)
    return text_of(typst.compile(folder / "paper.typ", ignore_system_fonts=True))


def by_latex(folder, style):
    if not (shutil.which("bibtex") and shutil.which("pdflatex")):
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("no LaTeX found: on Debian, install texlive-latex-base")
    requests = [r"\citation{*}", rf"\bibstyle{{{style}}}", r"\bibdata{references}"]
    (folder / "paper.aux").write_text("\n".join(requests))
    assert "Warning" not in succeed(["bibtex", "paper"], folder)
    (folder / "paper.bbl").read_bytes().decode()  # no letter has been cut in two
    (folder / "paper.tex").write_text(
        r"\documentclass{article}\begin{document}\bibliography{references}\end{document}"
    )
    succeed(["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper"], folder)
    return text_of((folder / "paper.pdf").read_bytes())


def assert_whole(references):
    assert f"version{VERSION},resultsdigest{DIGEST[:12]}" in references
    assert "foar:" in references and "quickreferencehandbook" in references.lower()


@pytest.mark.parametrize("addresses", [{}, ADDRESSES], ids=["unpublished", "published"])
@pytest.mark.parametrize("style", TYPST_STYLES)
def test_typst_prints_the_version_and_the_digest(cited, tmp_path, style, addresses):
    cited({"name": "An Example Team"}, **addresses)
    assert_whole(by_typst(tmp_path, style))


def test_typst_prints_every_name(cited, tmp_path):
    cited(*(person(*names) for names in PEOPLE), {"name": "École & Co, and Sons"})
    references = by_typst(tmp_path, "association-for-computing-machinery")  # it shortens none
    for given, _, particle, family in PEOPLE:
        assert squashed(given + particle + family) in references
    assert "École&Co,andSons" in references


@pytest.mark.slow
@pytest.mark.parametrize("style", BIBTEX_STYLES)
def test_latex_prints_the_version_the_digest_and_every_name(cited, tmp_path, style):
    cited(*(person(*names) for names in PEOPLE), {"name": "École & Co, and Sons"}, **ADDRESSES)
    assert_whole(by_latex(tmp_path, style))

    # LaTeX's PDF holds an accent apart from its letter, so Typst sets the names that BibTeX made.
    printed = (tmp_path / "paper.bbl").read_text(encoding="utf-8")
    names = re.search(r"\\bibitem.*\{foar\d+\}\n((?s:.*?))Sons\}", printed)[1].replace("~", " ")
    (tmp_path / "references.bib").write_text(f"@misc{{a, title={{{names}}}}}}}", encoding="utf-8")
    names = by_typst(tmp_path, "ieee")
    for given, initials, particle, family in PEOPLE:
        expected = {
            "plain": given + particle + family,
            "alpha": given + particle + family,
            "apalike": f"{particle}{family},{initials}",
        }.get(style, initials + particle + family)
        assert squashed(expected) in names


def by_zoteros_rules(contents):
    """The family and given names that Zotero takes from ``citation_author`` tags.

    This is not Zotero. It restates the rules by which its Embedded Metadata translator, and the
    function cleanAuthor, split names. It leaves out their tidying of case and full stops.
    """
    names = [name for content in contents for name in content.split(";")]
    if len(names) == 1:
        parts = [part.strip() for part in names[0].split(",")]
        if len(parts) > 1 and " " in parts[0] and " " in parts[1]:
            names = parts
    found = []
    for name in filter(str.strip, names):
        if "," in name:
            family, given, *_ = name.split(",")
        else:
            given, _, family = name.rpartition(" ")
        found.append((family.strip(), given.strip()))
    return found


@pytest.mark.parametrize("copies", [1, 2])
@pytest.mark.parametrize(
    ("author", "expected"),
    [
        (person(*PEOPLE[0]), ("Exämple", "Émile")),
        (person(*PEOPLE[2]), ("van der Berg", "Jan W.")),
        (person(*PEOPLE[3]), ("García López", "María José")),
        (person(*PEOPLE[2]) | {"name-suffix": "III"}, ("van der Berg III", "Jan W.")),
        ({"name": "An Example Team"}, ("An Example Team", "")),
        ({"name": "Example Labs, Unit 2; Paris"}, ("Example Labs Unit 2 Paris", "")),
    ],
)
def test_zoteros_rules_give_each_author_once_and_whole(cited, author, expected, copies):
    tags = citing.tags(cited(*[dict(author) for _ in range(copies)]), 0, DIGEST)
    contents = [content for name, content in tags if name == "citation_author"]
    assert by_zoteros_rules(contents) == [expected] * copies


def test_the_built_file_is_what_the_page_shows_and_offers(built, page, tmp_path):
    content = (built / files.REFERENCES).read_bytes()
    soup = BeautifulSoup(page, "html.parser")
    shown = [entry.text for entry in soup.select(".citation pre")]
    assert content.decode() == "\n\n".join(shown) + "\n"
    offered = soup.select_one("a[download='references.bib']")["href"]
    assert base64.b64decode(offered.partition(",")[2]) == content

    (tmp_path / "references.bib").write_bytes(content)
    digest = load(built / "results/manifest.json")["results_digest"]
    edition = f"version{citation.read().version},resultsdigest{digest[:12]}"
    assert edition in by_typst(tmp_path, "ieee")


def test_the_figures_have_embedded_truetype_fonts_and_none_of_type_3(built):
    figures = list(built.glob("figures/*.pdf"))
    assert len(figures) >= 17
    for path in figures:
        (page,) = PdfReader(path).pages
        fonts = [font.get_object() for font in page["/Resources"]["/Font"].values()]
        assert {font["/Subtype"] for font in fonts} == {"/Type0"}, path.name
        for font in fonts:
            assert "/FontFile2" in font["/DescendantFonts"][0]["/FontDescriptor"], path.name


@pytest.mark.slow
def test_a_figures_fonts_have_the_same_bytes_at_any_time(tmp_path):
    program = """
import hashlib
from matplotlib.figure import Figure
from handbook.drawing.saving import render
figure = Figure()
figure.text(0, 0, "α = 0.9")
print(hashlib.sha256(render(figure, kind="pdf")).hexdigest())
"""
    command = [sys.executable, "-c", program]
    first, second = (
        succeed(command, ROOT / "workflow", PYTHONHASHSEED=number, SOURCE_DATE_EPOCH=number)
        for number in ("1", "2000000000")
    )
    assert first == second
