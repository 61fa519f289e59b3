"""The rules of the finished page, each shown on a planted fault, and the chapters' tables."""

import json

import nbformat
import numpy as np
import pytest
from bs4 import BeautifulSoup
from project import HANDBOOK, edit, run

from handbook import catalogue, files
from handbook.report import editorial, markup, numbers
from handbook.report.book import Book
from machinery import BuildError, settings

CONFIG = settings.load({})
FIGURE = catalogue.figures(CONFIG)["figure_01"]
CLAIM = {"id": "linearity", "source": "a new book, page 3"}


def labelled(anchor, label):
    return f'<figure id="{anchor}"><a class="label" href="#{anchor}">{label}.</a></figure>'


def equations(*numbers):
    return "".join(str(markup.blocks(f"$$ % e{n}\nx \\tag{{{n}}}\n$$")) for n in numbers)


SHOWN_CLAIM = '<section class="claim" id="claim-linearity"></section>'
SHOWN_FIGURE = labelled("figure-1", "Figure 1")
SOUND = SHOWN_CLAIM + SHOWN_FIGURE + labelled("table-a", "Table A") + equations(2, 1, "1a")


def check(first_cell, second_cell=""):
    html = f"<!-- a.ipynb, cell 1 -->{first_cell}<!-- a.ipynb, cell 2 -->{second_cell}"
    editorial.check(BeautifulSoup(html, "html.parser"), [CLAIM], [FIGURE])


def test_a_sound_page_passes():
    links = "[(1) or (2)](#equation-e2), [Figure 1, from (2)](#figure-1), [the Table of](#table-a)"
    check(SOUND, equations("1b", 3, "2a") + str(markup.blocks(links)))


@pytest.mark.parametrize(
    ("added", "message"),
    [
        (labelled("table-b", "Table A"), "#table-b is called Table A, .*cell 1; .*such as Table B"),
        (labelled("figure-b", "Figure 1"), "#figure-b .*catalogue.py, such as Figure A"),
        (equations(4), r"equation \(4\) leaves a gap.*number it \(3\)"),
        (equations("1c"), r"equation \(1c\) leaves a gap.*number it \(1b\)"),
        (equations("3a"), r"equation \(3a\) leaves a gap.*number it \(3\)"),
        (equations("A1"), r"an equation is numbered \(A1\)"),
        ('<a href="#equation-e2">see (1)</a>', r"a link says \(1\), but #equation-e2 is \(2\)"),
        ('<a href="#table-a">Table B</a>', "a link says Table B, but #table-a is Table A"),
    ],
)
def test_a_fault_is_given_with_its_cell_and_its_mend(added, message):
    with pytest.raises(BuildError, match=f"^a.ipynb, cell 2: {message}"):
        check(SOUND, added)


@pytest.mark.parametrize("wrapped", ["", '<div class="screen-only">{}</div>'])
@pytest.mark.parametrize(
    ("part", "message"),
    [
        (SHOWN_CLAIM, r'claims/\w+.py: claim linearity .*add book.ledger\("a new book"\)'),
        (SHOWN_FIGURE, r'catalogue.py: Figure 1 .*add book.figure\("figure_01"\)'),
    ],
    ids=["claim", "figure"],
)
def test_each_claim_and_figure_must_reach_the_page_and_the_pdf(part, message, wrapped):
    with pytest.raises(BuildError, match=message):
        check(SOUND.replace(part, wrapped.format(part)))


def test_the_faults_stop_a_real_build_and_are_listed_together(project):
    edit(project / "notebooks/13-claims.ipynb", r"book.ledger(\"thread\")", "")
    edit(project / "notebooks/01-summary.ipynb", r"book.figure(\"overview\")", "")
    notebook = nbformat.read(path := project / "notebooks/03-filter.ipynb", as_version=4)
    table = 'from chapter import book\nbook.table("new", "Table A", "New.", ["n"], [[1]])'
    notebook.cells.append(nbformat.v4.new_code_cell(table))
    notebook.cells.append(nbformat.v4.new_markdown_cell("$$ % new\nz := \\alpha \\tag{99}\n$$"))
    nbformat.write(notebook, path)
    done = run(HANDBOOK, project)
    assert done.returncode == 1 and "Traceback" not in done.stdout
    for words in ('book.ledger("thread")', 'book.figure("overview")', "is called Table A", "(99)"):
        assert words in done.stdout
    assert not (project / files.REPORT).exists() and not (project / files.PDF).exists()


@pytest.fixture
def book(tmp_path):
    """A book whose ledger has one claim, from a source of its own."""
    test = {"form": "printed", "quantity": "Error", "measured": 0.0, "passed": True, "reason": ""}
    evidence = {"summary": "So.", "tests": [test | {"at_least": None, "at_most": 1e-9}]}
    claim = CLAIM | {
        "statement": "A.",
        "method": "B.",
        "topic": "A",
        "term_anchors": {},
        "verdict": "confirmed",
        "evidence": evidence,
    }
    (tmp_path / "results").mkdir()
    ledger = {"claims": [claim], "equations": [], "false_alarm_bound": 0.0}
    (tmp_path / files.CLAIMS).write_text(json.dumps(ledger))
    return Book(tmp_path, CONFIG, "0" * 64)


def test_a_claim_from_a_new_source_is_shown_under_its_own_heading(book):
    shown = BeautifulSoup(book.other_ledgers(besides=["memo"]).data, "html.parser")
    assert shown.h3.text == "Claims of other sources" and shown.find(id="claim-linearity")
    assert book.other_ledgers(besides=["memo", "a new book"]).data == ""


def test_a_table_takes_numbers(book):
    rows = zip(["*a*", "b"], np.array([1200, -3]), np.array([1 / 3, np.nan]), strict=True)
    table = BeautifulSoup(book.table("t", "Table T", "", ["", 0.9, "x"], rows).data, "html.parser")
    cells = table(["th", "td"])
    assert [c.text for c in cells] == ["", "0.9", "x", "a", "1,200", "0.3333", "b", "−3", "N/A"]
    assert [c.has_attr("class") for c in cells] == [False, True, True] * 3
    assert ">2.7<" in book.table("t", "Table T", "", ["e"], np.exp([[1.0]]), digits=2).data


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (np.float32(0.25), "0.25"),
        (np.array(2.5), "2.5"),
        (0.1 + 0.2, "0.3"),
        (0.41002, "0.4100"),
        (0.99996, "1.000"),
        (np.True_, "yes"),
        (np.str_("a"), "a"),
        (None, "N/A"),
        (-np.inf, "−∞"),
        (2**70, "1,180,591,620,717,411,303,424"),
    ],
)
def test_a_cell(value, text):
    assert numbers.cell(value, digits=4) == text


@pytest.mark.parametrize(
    ("row", "message"),
    [([1], "row 1 of Table T has 1 cells, but the header has 2"), ([1, 2j], "cannot be 2j")],
)
def test_a_faulty_row_is_named(book, row, message):
    with pytest.raises(BuildError, match=message):
        book.table("t", "Table T", "", ["a", "b"], [row])


def test_an_unknown_figure_is_named(book):
    with pytest.raises(BuildError, match="no figure is named absent"):
        book.figure("absent")
