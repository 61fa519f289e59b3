"""What CITATION.cff holds reaches the page and the PDF, and a fault in it is named."""

import re

import nbformat
import pytest
from bs4 import BeautifulSoup
from pdf_support import Pdf, squashed
from project import HANDBOOK, planned, run, succeed

from handbook import files
from handbook.report import citation, citing, page, pdf
from machinery import BuildError

DIGEST = "0123456789abcdef" * 4
UNSIGNED = "title: 'foar: A & B'\nversion: 1.10\ndate-released: 2031-02-03\n"
AUTHORS = r"""authors:
  - given-names: Zoë Ada
    name-particle: van der
    family-names: O'Example
    name-suffix: Jr.
    affiliation: Q&A <i>Institute</i>
    orcid: https://orcid.org/0000-0000-0000-000X
  - name: 'Smoothing and Sons, 100% "R&D" </title> #panic() $x_1$ \relax}'
  - {given-names: No, family-names: Black and White}
  - alias: ex_ample
"""
ADDRESSES = """doi: 10.5555/a_b<1>#2
url: https://example.org/~a/b_c?d=1&e="{2}"%20#f
repository-code: https://example.org/code_1
"""
SIGNED = UNSIGNED + AUTHORS + ADDRESSES
NAMES = [
    "Zoë Ada van der O'Example Jr.",
    r'Smoothing and Sons, 100% "R&D" </title> #panic() $x_1$ \relax}',
    "No Black and White",
    "ex_ample",
]
LINKS = [
    "https://doi.org/10.5555/a_b%3C1%3E%232",
    "https://example.org/~a/b_c?d=1&e=%22%7B2%7D%22%20#f",
    "https://example.org/code_1",
]
TEAM = UNSIGNED + "authors:\n  - name: An Example Team\n"


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / citation.FILE).write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_file(tmp_path / citation.FILE)

    read_file = citation.read
    return read


@pytest.fixture
def front(read, monkeypatch):
    """The page, with no chapter but a heading, for the text of a CITATION.cff."""

    def front(text):
        cited = read(text)
        monkeypatch.setattr(citation, "read", lambda: cited)
        cell = nbformat.v4.new_markdown_cell("# One", metadata={"place": "a.ipynb, cell 1"})
        book = nbformat.v4.new_notebook(cells=[cell])
        return BeautifulSoup(str(page.export(book, 7, DIGEST)), "html.parser")

    return front


def tagged(soup, name):
    return [tag["content"] for tag in soup.head("meta", {"name": name})]


def test_the_title_block_and_the_tags(front):
    soup = front(SIGNED)
    assert [name.text for name in soup.header.select(".author")] == NAMES
    assert "(Q&A <i>Institute</i>)" in soup.header.text
    assert "3 February 2031" in soup.header.text and "foar 1.10 " in soup.header.text
    orcid = "https://orcid.org/0000-0000-0000-000X"
    assert [a["href"] for a in soup.header.select("a[href^=http]")] == [orcid, *LINKS]
    family_first = [
        "van der O'Example Jr., Zoë Ada",
        NAMES[1].replace(",", "") + ",",
        "Black and White, No",
        "ex_ample,",
    ]
    assert tagged(soup, "citation_author") == tagged(soup, "DC.creator") == family_first
    assert tagged(soup, "citation_author_orcid") == [orcid]
    assert tagged(soup, "citation_title") == tagged(soup, "DC.title") == ["foar: A & B"]
    assert tagged(soup, "citation_publication_date") == ["2031/02/03"]
    assert tagged(soup, "citation_doi") == ["10.5555/a_b<1>#2"]
    assert tagged(soup, "DC.identifier") + tagged(soup, "DC.source") == LINKS
    assert DIGEST in tagged(soup, "citation_abstract")[0]


def test_the_pdf(front):
    book = Pdf(pdf.typeset(str(front(SIGNED)), {}))
    about = book.reader.metadata
    assert about.author == ", ".join(NAMES) and book.reader.xmp_metadata.dc_creator
    assert about.title == "foar: A & B" and str(about.creation_date).startswith("2031-02-03")
    for address in ["doi:10.5555/a_b<1>#2", *LINKS]:
        assert address in about.subject and address in about.keywords
    assert all(book.where(name) == [1] for name in NAMES)
    assert set(LINKS) <= set(book.links())


def test_the_bibtex(read):
    assert citing.bibtex(read(SIGNED), 7, "abc").splitlines() == [
        "@manual{foar2031,",
        r"""  author = {van der O'Example, Jr., Zo{\"{e}} Ada and """
        r'{Smoothing and Sons, 100\% "R\&D" \textless{}/title\textgreater{} \#panic() \$x\_1\$ '
        r"\textbackslash{}relax\textbraceright{}} and {Black and White}, No and {ex\_ample}},",
        r"  title = {{foar}: A \& B ({version 1.10, results digest abc})},",
        "  year = {2031},",
        "  doi = {10.5555/a_b<1>#2},",
        f"  url = {{{LINKS[1]}}},",
        r"  note = {Seed 7, full digest abc. Source code: https://example.org/code\_1}",
        "}",
    ]


def test_nothing_is_invented(read, front):
    soup = front(TEAM)
    assert not soup.header.select("a[href^=http], .addresses")
    assert not tagged(soup, re.compile("doi|url|identifier|source|orcid|institution"))
    assert not re.search("doi|url", citing.bibtex(read(TEAM), 0, DIGEST))


def test_a_doi_may_stand_among_the_identifiers(read):
    identifiers = "identifiers:\n  - {type: other, value: x}\n  - {type: doi, value: 10.5555/1}"
    assert read(TEAM + identifiers).doi == "10.5555/1"


TWO_DOIS = "identifiers: [{type: doi, value: 10.5555/all}, {type: doi, value: 10.5555/this}]\n"


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (TWO_DOIS, "has 10.5555/all, not 10.5555/this; put this version's under `doi`"),
        ("preferred-citation: {type: article, title: Other}", "ignores `preferred-citation`"),
        ("commit: 1234abc", "ignores `commit`"),
        ("repository: https://example.org/a", "ignores `repository`"),
        ("repository-artifact: https://example.org/a", "ignores `repository-artifact`"),
        ("identifiers: [{type: url, value: 'https://example.org'}]", "identifier https://example"),
        ("identifiers: [{type: swh, value: 'swh:1:rel:0'}]", "identifier swh:1:rel:0"),
    ],
)
def test_what_the_citation_leaves_out_draws_a_warning(read, text, warning):
    (drawn,) = read(TEAM + text).warnings
    assert warning in drawn


def test_a_chosen_doi_and_our_own_file_draw_no_warning(read):
    chosen = read(TEAM + TWO_DOIS + "doi: 10.5555/this")
    assert chosen.doi == "10.5555/this"
    assert chosen.warnings == citation.read().warnings == []


@pytest.mark.parametrize("null", ["null", "Null", "NULL", "~", ""])
def test_a_null_is_no_value(read, null):
    of_the_author = ("affiliation", "orcid", "name-particle", "name-suffix", "alias")
    of_the_file = ("doi", "url", "abstract", "license", "identifiers", "preferred-citation")
    nulls = [f"    {key}: {null}\n" for key in of_the_author]
    nulls += [f"{key}: {null}\n" for key in of_the_file]
    assert read(TEAM + "".join(nulls)) == read(TEAM)
    with pytest.raises(BuildError, match="`version` is missing"):
        read(TEAM.replace("1.10", null))


def test_in_quotes_null_is_a_name(read):
    assert read(TEAM + "  - {given-names: Ada, family-names: 'Null'}").authors[1].name == "Ada Null"


@pytest.mark.parametrize(("text", "rights"), [("0BSD", "0BSD"), ("[MIT, 0BSD]", "MIT OR 0BSD")])
def test_the_licence_is_the_files(read, text, rights):
    assert dict(citing.tags(read(f"{TEAM}license: {text}"), 0, DIGEST))["DC.rights"] == rights


@pytest.mark.parametrize("end", ["", "/", "/index.html", "/handbook.html?a=b/c#d", "/#top"])
@pytest.mark.parametrize("folder", ["https://example.org", "https://example.org/foar/0.5.0"])
def test_the_pdf_is_said_to_lie_beside_the_page(read, folder, end):
    tags = dict(citing.tags(read(f"{TEAM}url: {folder}{end}"), 0, DIGEST))
    assert tags["citation_pdf_url"] == f"{folder}/handbook.pdf"


def test_another_version_than_the_packages_draws_a_warning(front, capsys):
    front(TEAM.replace("1.10", "0.0.1"))
    assert "cited as version 0.0.1" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "must hold keys and values"),
        (b"title: \xff", "not plain text in UTF-8"),
        (TEAM + "abstract: a: b", "line 6: this is not valid YAML"),
        (TEAM + "authors: []", "line 6: .*`authors` is given twice"),
        (UNSIGNED, "`authors` must list at least one"),
        (UNSIGNED + "authors: Ada Example", "`authors` must be a list"),
        (TEAM + "  - Ada Example", "author 2: this must hold keys and values"),
        (TEAM + "  - family-name: Example", "author 2: .*did you mean `family-names`"),
        (TEAM + "  - affiliation: Somewhere", "author 2: there is no name"),
        (TEAM + "    given-names: Ada", "author 1: `name` is mixed"),
        (TEAM + "    orcid: 0000-0000-0000-0000", "must look like https://orcid.org/"),
        (TEAM + "  - name: [a, b]", "`name` must be text"),
        (TEAM + r'  - name: "a\0"', "cannot be printed"),
        (TEAM + "DOI: 10.5555/1", "did you mean `doi`"),
        (TEAM + "doi: https://doi.org/10.5555/1", "must look like 10.5555/"),
        (TEAM + "url: javascript:alert(1)", "`url` is .* must look like https://"),
        (TEAM + "repository-code: example.org", "`repository-code` is"),
        (TEAM.replace("02-03", "02-30"), "2031-02-30, and there is no such day"),
        (TEAM.replace("2031-02-03", "3/2/2031"), "`date-released` is '3/2/2031'"),
        (TEAM.replace("version", "commit"), "`version` is missing"),
    ],
)
def test_each_fault_is_named(read, text, message):
    with pytest.raises(BuildError, match=f"^CITATION.cff.*{message}"):
        read(text)


def test_a_fault_stops_the_build_before_any_job(fresh_mock):
    (fresh_mock / citation.FILE).write_text(UNSIGNED)
    done = run(HANDBOOK, fresh_mock)
    assert done.returncode != 0 and "CITATION.cff: `authors` must list" in done.stdout
    assert "Traceback" not in done.stdout and not (fresh_mock / "results").exists()


def test_signing_remakes_only_the_report_and_page_1_has_room(project):
    version = citation.read().version
    signed = SIGNED.replace("1.10", version) + "commit: 1234abc"
    (project / citation.FILE).write_text(signed, encoding="utf-8")
    assert planned(project) == {"references", "chapters", "report", "pdf", "manifest"}
    assert "warning: CITATION.cff: the citation ignores `commit`" in succeed(HANDBOOK, project)
    soup = BeautifulSoup((project / files.REPORT).read_bytes(), "html.parser")
    reference = soup.find(id="cite-replication")
    assert f"{', '.join(NAMES[:-1])} and {NAMES[-1]} (2031). foar: A & B." in reference.text
    assert [a["href"] for a in reference("a")] == LINKS
    assert reference.pre.text.startswith("@manual{foar2031,\n  author = {van der O'Example, Jr.,")
    assert squashed(NAMES[0]) in Pdf((project / files.PDF).read_bytes()).pages[0]
