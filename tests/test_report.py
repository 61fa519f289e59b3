"""The report as a document, and its chapters as notebooks."""

from urllib.request import urlopen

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
    size = len(page.encode())
    assert size < 5_000_000, "the page has grown past 5 MB: thin the largest figure or CSV file"
    fetched = [tag["src"] for tag in soup.select("[src]") if not tag["src"].startswith("data:")]
    assert not fetched, "the page must work offline: save these under notebooks/, and link to them"


def test_each_link_has_an_address_without_javascript(soup):
    assert soup.select("a:not([href])") == []


def test_released_anchors_stay(soup):
    gone = set(RELEASED) - {tag["id"] for tag in soup.select("[id]")}
    assert not gone, "citations link to these anchors: put each back, near what it named"


def test_each_citable_thing_links_to_itself(soup, built):
    things = soup.select("figure[id], .equation[id], .claim")
    assert all(thing.find("a", href=f"#{thing['id']}") for thing in things)
    claims = {f"claim-{claim['id']}" for claim in load(built / files.CLAIMS)["claims"]}
    assert claims == {thing["id"] for thing in soup.select(".claim")}


def test_released_numbers_and_letters_keep_their_meaning(labels):
    released = {anchor: label for anchor, label in RELEASED.items() if label}
    advice = "citations use these: restore them, and give what is new a label that is not in use"
    assert {anchor: labels.get(anchor) for anchor in released} == released, advice


def test_figures_carry_their_files_and_their_origin(soup, built):
    for n in range(1, 18):
        figure = soup.find(id=f"figure-{n}")
        assert len(figure.img["alt"]) > 40, "in catalogue.py, say in a sentence what it shows"
        assert f"snakemake --cores 2 figures/figure_{n:02}.svg" in figure.text
        paths = [built / f"figures/figure_{n:02}.svg", built / files.data(f"figure_{n:02}")]
        carried = [figure.img["src"], figure.select_one("a[download$='.csv']")["href"]]
        assert [urlopen(address).read() for address in carried] == [
            path.read_bytes() for path in paths
        ]
        assert (ROOT / figure.select_one(".source code").text).exists()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebooks_are_stored_without_outputs(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    if any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells):
        pytest.fail(f"notebooks/{path.name} was saved with outputs: run `make ready` to strip them")


def test_mathematics_that_cannot_be_typeset_is_an_error():
    with pytest.raises(BuildError, match="alhpa"):
        markup.blocks(r"$\alhpa$")
