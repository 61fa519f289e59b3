"""The list of figures, tables and equations."""

import re

import pytest
from bs4 import BeautifulSoup
from pdf_support import Pdf, squashed

from handbook import contents
from handbook.report import lists, markup


def exhibit(anchor, label, caption, body="<img>"):
    opening = f'<a class="label" href="#{anchor}">{label}.</a> {markup.inline(caption)}'
    return f'<figure id="{anchor}">{body}<figcaption><p>{opening}</p></figcaption></figure>'


def listed(html):
    page = BeautifulSoup(f'<div class="lists">To come.</div>{html}', "html.parser")
    lists.fill(page)
    return [" ".join(row.get_text().split()) for row in page.div(["h3", "li"])]


def test_whatever_is_on_the_page_is_listed_by_its_label():
    figures = [exhibit(n, f"Figure {n}", "**A [b](#c).** d") for n in ("S10", "A", "10", "S2", "9")]
    table = exhibit("t", "Table K", "No bold &lt;i&gt; at 0.9. More.", body="<table></table>")
    equations = "$$ % second-output\ny \\tag{7a}\n$$\n\n$$ % filter\ny \\tag{7}\n$$"
    assert listed("".join(figures) + table + str(markup.blocks(equations))) == [
        "Figures",
        *(f"Figure {n} A b" for n in ("9", "10", "A", "S2", "S10")),
        "Tables",
        "Table K No bold <i> at 0.9",
        "Equations",
        "(7) The filter",
        "(7a) Second output",
    ]


@pytest.mark.slow
def test_each_is_listed_once_and_each_title_has_an_equation(page):
    anchors = re.findall(r' id="((?:figure|table|equation)-[\w-]+)"', page)
    the_list = re.search(r'(?s)<div class="lists">.*?</div>', page)[0]
    assert sorted(re.findall(r'<li><a href="#([\w-]+)"', the_list)) == sorted(anchors)
    assert {f"equation-{name}" for name in contents.EQUATION_TITLES} <= set(anchors)


@pytest.mark.slow
def test_the_pdf_gives_the_page_on_which_each_is_printed(built, page):
    book = Pdf((built / "results/handbook.pdf").read_bytes())
    the_list = book.pages[dict(book.bookmarks())["Listoffigures,tablesandequations"] - 1]
    html = re.search(r'(?s)<div class="lists">.*?</div>', page)[0]
    rows = BeautifulSoup(html, "html.parser")("li")
    assert len(rows) > 60
    for row in rows:
        label, title = (squashed(cell.get_text()) for cell in row.find_all(recursive=False)[:2])
        # The dots that lead to a page's number are optional, and the next label ends the number.
        number = re.search(rf"{re.escape(label + title)}\.*(\d\d?)", the_list)[1]
        printed = label if label.startswith("(") else f"{label}."
        if title.startswith("Datasheet") or label.startswith("("):
            assert printed in book.pages[int(number) - 1], label
        else:
            assert printed + title in book.pages[int(number) - 1], label
