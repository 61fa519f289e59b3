"""The report as a document, and its chapters as notebooks."""

import base64
import re
from collections import Counter
from itertools import pairwise

import nbformat
import pytest
from bs4 import BeautifulSoup
from project import ROOT, load

from handbook import contents, files
from handbook.report import markup
from machinery import BuildError

NOTEBOOKS = contents.CHAPTERS
_LINES = (ROOT / "tests/anchors.txt").read_text().splitlines()
RELEASED = dict(line.partition(" ")[::2] for line in _LINES if not line.startswith("#"))


@pytest.fixture(scope="module")
def soup(page):
    return BeautifulSoup(page, "html.parser")


@pytest.fixture(scope="module")
def labels(soup):
    """The number or letter of each equation, figure and table, by anchor."""
    links = soup.select(".equation[id] > a, a.label")
    return {a["href"][1:]: a.text.rstrip(".") for a in links}


def test_it_is_one_small_file(page, soup):
    assert len(page.encode()) < 6_000_000
    assert all(tag["src"].startswith("data:") for tag in soup.select("[src]"))


def test_released_anchors_stay_and_every_link_lands(soup):
    ids = Counter(tag["id"] for tag in soup.select("[id]"))
    assert max(ids.values()) == 1
    assert set(RELEASED) <= set(ids)
    assert {a["href"][1:] for a in soup.select('a[href^="#"]')} <= set(ids)


def test_each_citable_thing_links_to_itself(soup, built):
    things = soup.select("figure, .equation[id], .claim")
    assert all(thing.find("a", href=f"#{thing['id']}") for thing in things)
    claims = {f"claim-{claim['id']}" for claim in load(built / files.CLAIMS)["claims"]}
    assert claims == {thing["id"] for thing in soup.select(".claim")}


def test_released_numbers_and_letters_keep_their_meaning(labels):
    released = {anchor: label for anchor, label in RELEASED.items() if label}
    assert {anchor: labels.get(anchor) for anchor in released} == released
    assert [label for label, count in Counter(labels.values()).items() if count > 1] == []


def test_equation_numbers_leave_no_gap(labels):
    """A new equation between (13) and (14) is (13a)."""
    found = [re.fullmatch(r"\((\d+)([a-z]?)\)", text) for text in labels.values() if "(" in text]
    numbers = sorted((int(match[1]), match[2]) for match in found)
    assert numbers[0] == (1, "")
    for (n, suffix), following in pairwise(numbers):
        assert following in [(n + 1, ""), (n, chr(ord(suffix) + 1) if suffix else "a")]


def test_cross_references_give_the_right_numbers(soup, labels):
    for link in soup.select('main a[href^="#"]'):
        named = re.findall(r"\(\d+[a-z]?\)|(?:Table|Figure) \w+", link.text)
        if named and not link.text.startswith("not ") and link["href"][1:] in labels:
            assert labels[link["href"][1:]] in named


def test_figures_carry_their_files_and_their_origin(soup, built):
    for n in range(1, 18):
        figure = soup.find(id=f"figure-{n}")
        assert len(figure.img["alt"]) > 40
        assert f"snakemake --cores 2 figures/figure_{n:02}.svg" in figure.text
        paths = [built / f"figures/figure_{n:02}.svg", built / files.data(f"figure_{n:02}")]
        carried = [figure.img["src"], figure.select_one("a[download$='.csv']")["href"]]
        assert [base64.b64decode(address.split(",")[1]) for address in carried] == [
            path.read_bytes() for path in paths
        ]
        assert (ROOT / figure.select_one(".source code").text).exists()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebooks_are_stored_without_outputs(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)


def test_mathematics_that_cannot_be_typeset_is_an_error():
    with pytest.raises(BuildError, match="alhpa"):
        markup.blocks(r"$\alhpa$")
