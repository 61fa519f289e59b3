"""How small pages are typeset: what is left out, what has no rule, and where pages break."""

import base64
import random
import re
from xml.etree import ElementTree

import pytest
from pdf_support import type_sizes, typeset

from handbook.report import markup
from handbook.report.pdf import speech
from machinery import BuildError


def figure(name, height, width=460, label=9):
    """An empty drawing, with one label in the form that matplotlib gives it."""
    drawn = f'<!-- a --><g transform="translate(9 9) scale({label / 100} -{label / 100})"></g>'
    size = f'width="{width}pt" height="{height}pt"'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{drawn}</svg>'
    image = f'<img src="data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}">'
    return f'<figure id="{name}">{image}<figcaption><p>{name}.</p></figcaption></figure>'


def test_what_is_for_the_screen_is_left_out():
    book = typeset(
        '<p>one <span class="screen-only" id="gone">no</span> two <a href="#gone">three</a></p>'
        '<form hidden><input></form><p class="print-only">four</p>'
        '<details class="code screen-only"><summary>no</summary></details><script>no</script>five'
    )
    assert book.where("one two three four five") == [1]


def test_markdown_that_a_reader_may_add_is_set(capsys):
    book = typeset(markup.blocks("#### a\n> b\n\n---\n\n3. c\n   - d\n\n```\ne\n```\nf  \ng"))
    assert book.where("a b 3. c • d e f g") == [1] and not capsys.readouterr().err


@pytest.mark.parametrize(
    ("body", "text", "warning"),
    [
        ("<p>a <kbd>b</kbd> <u>c</u></p>", "a b c", None),
        ("<table><caption>a</caption><tr><td>b</td></tr></table>", "a b", None),
        (
            '<table><tr><td colspan="2">a</td></tr><tr><td>b</td><td>c</td></tr></table>',
            "abc",
            None,
        ),
        ("<table><tr><td><p>a</p><ul><li>b</li></ul></td></tr></table>", "a • b", None),
        ("<ul>a<li>b</li></ul><dl><dt>c</dt><dd>d</dd></dl>", "• a • b c d", None),
        ("<p><b>a</p><span><div>b</div></span>", "a b", None),
        ("<p>a <blink>b</blink></p>", "a b", "<blink>"),
        ("<center><p>a</p>b</center>", "a b", "<center>"),
        ("a<canvas></canvas>b", "a b", "<canvas>"),
        ('<img alt="a b" src="https://example.org/c.png">', "a b", "example.org/c.png"),
        ('<math alttext="boxed x"><menclose><mi>x</mi></menclose></math>', "boxed x", "<menclose>"),
        ("<p>a 滤 b</p>", "a □ b", "no font for '滤'"),
    ],
)
def test_no_text_is_lost_and_what_has_no_rule_draws_a_warning(capsys, body, text, warning):
    assert typeset(f"<!-- notebooks/a.ipynb, cell 3 -->{body}").where(f"First {text}") == [1]
    said = capsys.readouterr().err
    assert (warning in said) if warning else not said
    assert "no rule" not in said or "notebooks/a.ipynb, cell 3: " in said


def test_what_falls_short_of_pdf_ua_draws_a_warning_and_is_still_typeset(capsys):
    head = '<thead><tr><th><a href="https://example.org">Head</a></th></tr></thead>'
    book = typeset(f"<table>{head}{'<tr><td>row</td></tr>' * 90}</table>")
    assert len(book.where("Head")) > 1 and "falls short of PDF/UA-1" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("tex", "words"),
    [
        (r"\sigma_y^2", "sigma sub y, squared"),
        ("y_0^2", "y sub 0, squared"),
        ("H H^*", "H H conjugate"),
        (r"\sqrt{a} + b", "the square root of a, end root, plus b"),
        (r"\sqrt{a + b}", "the square root of a plus b, end root"),
        (r"\frac{1}{a} b", "the fraction 1, over a, end fraction, b"),
        (r"\alpha^{k-1} y", "alpha to the power k minus 1, end power, y"),
        (r"\alpha^k - 1", "alpha to the power k, minus 1"),
        ("y_{k-1}", "y sub k minus 1, end sub"),
        (r"\sum_{j=0}^{N} x", "the sum from j equals 0 to N, of x"),
        (r"\sum |X|^2", "the sum of the magnitude of X, end magnitude, squared"),
        (r"(1-\Delta T)^2", "open bracket 1 minus capital delta T close bracket squared"),
        (r"\hat H \le \ln \lambda", "H hat is at most natural log of lambda"),
    ],
)
def test_a_formulas_alt_text_is_right_when_heard(tex, words):
    assert speech.spoken(ElementTree.fromstring(markup.mathml(tex, "inline"))) == words


def test_spanned_cells_keep_their_columns():
    rows = '<tr><th rowspan="2">a</th><td>b</td><td>c</td></tr><tr><td colspan="2">d</td></tr>'
    *_, b, d, c = sorted(x for x, _ in typeset(f"<table>{rows}</table>").starts(1))
    assert 200 < b == d < c


@pytest.mark.parametrize(
    ("tex", "upper", "lower"),
    [("x^a_b", "a", "b"), (r"\frac{a}{b}", "a", "b"), (r"\sum_b^a x", "a", "b")],
)
def test_parts_of_a_formula_are_the_right_way_up(tex, upper, lower):
    heights = {}

    def note(text, cm, tm, *_):
        heights[text.strip()] = tm[5] * cm[3] + cm[5]

    typeset(markup.blocks(f"$${tex}$$")).reader.pages[0].extract_text(visitor_text=note)
    assert heights["𝑎"] > heights["𝑏"] + 4


def test_a_long_equation_breaks_inside_the_margins():
    terms = "+".join("x" * 14)
    book = typeset(markup.blocks(rf"$${terms} \qquad {terms}$$"))
    assert all(75 < x < 520 for x, _ in book.starts(1))


def card(rows):
    math, place = "<math display='block'><mi>x</mi></math>", "<span>§1</span>"
    condition = "<dd class='condition'>If so.</dd>"
    row = f"<div class='entry'><dt>Name</dt><dd>{math}</dd><dd>{place}</dd>{condition}</div>"
    return f'<h2 id="card">Card</h2><dl>{row * rows}</dl><h2 id="next">Next</h2><p>a</p>'


def test_the_card_has_page_2_and_the_contents_follow():
    book = typeset(card(20))
    assert book.where("Name") == book.where("If so.") == [2]
    assert book.where("Contents") == [3] == [len(book.pages)]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (markup.blocks("$$" + "+".join("x" * 60) + "$$"), r"an equation is \d+ mm too wide.*qquad"),
        (f"<table><tr>{'<td>1.2345678</td>' * 14}</tr></table>", r"a table is \d+ mm too wide"),
        (figure("f", 200, width=600), r"#f would print its smallest label at 6\.\d+ pt"),
        (figure("f", 800), r"#f would print its smallest label at 6\.\d+ pt"),
        (figure("f", 200, label=7), r"#f would print its smallest label at 6\.64 pt"),
        (card(60), r"the card must fit one page of the PDF, and is \d+ mm too long; drop a row"),
    ],
    ids=["equation", "table", "wide figure", "tall figure", "small label", "card"],
)
def test_what_would_fit_only_by_shrinking_stops_the_build(body, message):
    with pytest.raises(BuildError, match=f"^notebooks/a.ipynb, cell 3: {message}"):
        typeset(f"<!-- notebooks/a.ipynb, cell 3 -->{body}")


def test_a_summary_that_overflows_page_1_stops_the_build():
    with pytest.raises(BuildError, match=r"the summary must fit one page.*shorten it"):
        typeset("<p>A paragraph.</p>" * 60 + card(1))


def test_a_summary_with_a_notice_runs_on_and_its_long_command_wraps():
    filters = ",".join(f'{{"alpha":0.9{n},"name":"{"W" * 30}"}}' for n in range(20))
    command = f"foar handbook --set 'filters=[{filters}]'"
    notice = f'<div class="notice"><p>Its own.</p><pre><code>{command}</code></pre></div>'
    book = typeset(notice + "<p>A paragraph.</p>" * 60 + card(1))
    assert book.where(f"Its own. {command}") == [1]
    assert all(x < 520 for x, _ in book.starts(1))
    assert len(book.starts(1)) > len(command) / 90, "a line of code holds under 90 letters"
    assert book.where("A paragraph.") == [1, 2] and book.where("If so.") == [3]


def test_a_summary_with_many_authors_runs_on():
    authors = '<span class="author">A. N. Author</span>, ' * 40
    book = typeset("<p>A paragraph.</p>" * 60 + card(1), header=f'<p class="authors">{authors}</p>')
    assert book.where("A paragraph.") == [1, 2] and book.where("If so.") == [3]


def test_scripts_code_and_crowded_tables_keep_to_eight_points():
    small = r"$e^{-t_k/\tau} + \frac{a}{b_1}$, `code`, H<sub>2</sub> and <small>an aside</small>"
    crowded = f"<table><tr>{'<td class=number>1.2345678</td>' * 11}</tr></table>"
    book = typeset(f'<p class="source">{markup.inline(small)}</p>{crowded}')
    assert min(size for _, size in type_sizes(book.content)) == pytest.approx(8)


def test_a_table_longer_than_a_page_runs_on_under_its_head():
    rows = "".join(f"<tr><td>row {n}.</td></tr>" for n in range(90))
    book = typeset(f"<table><thead><tr><th>Head</th></tr></thead><tbody>{rows}</tbody></table>")
    assert all(len(book.where(f"row {n}.")) == 1 for n in range(90))
    assert book.where("Head") == book.where("row") and len(book.where("row")) > 1


def paragraphs(name, count):
    return "".join(f"<p>{name} {n}. {'word ' * 60}</p>" for n in range(count))


def test_text_fills_the_page_that_a_figure_does_not_fit():
    page_of = '<p>On page <span class="page-of" data-anchor="Late"></span>.</p>'
    book = typeset(page_of + paragraphs("Before", 6) + figure("Late", 500) + paragraphs("After", 9))
    assert book.where("Late.") == [2] and book.where("After 0.") == book.where("On page 2.") == [1]
    assert min(y for _, y in book.starts(1)) < 100


@pytest.mark.parametrize(("next_paragraphs", "page_of_heading"), [(9, 1), (1, 2)])
def test_a_chapter_with_text_to_spare_fills_the_page_before_a_last_figure(
    next_paragraphs, page_of_heading
):
    next_chapter = '<h2 id="next">Next.</h2>' + paragraphs("After", next_paragraphs)
    book = typeset(paragraphs("Before", 6) + figure("Last", 500) + next_chapter)
    assert book.where("Last.") == [2]
    assert book.where("Next. After 0.") == [page_of_heading]


@pytest.mark.slow
def test_figures_keep_their_order_and_stay_near_their_chapter():
    draw, body = random.Random(0), ""
    for n in range(30):
        level = 3 if n % 3 else 2
        body += f'<h{level} id="h{n}">Heading {n}.</h{level}><p>Opening {n}.</p>'
        body += figure(f"Figure{n}", draw.randrange(150, 500))
        for m in range(draw.randrange(12)):
            body += f"<p>Text {n}.{m}. {'word ' * draw.randrange(10, 90)}</p>"
    book = typeset(body)
    text = "".join(book.pages)
    assert all(
        text.count(mark) == 1 for mark in re.findall(r"Text\d+\.\d\.", body.replace(" ", ""))
    )
    assert re.findall(r"Figure(\d+)\.", text) == [str(n) for n in range(30)]
    for n in range(30):
        assert book.where(f"Heading {n}. Opening {n}.") <= book.where(f"Figure{n}.")
    for n in range(3, 30, 3):  # the chapters
        heading = book.place(f"Heading {n}. Opening {n}.")
        assert heading < book.place(f"Figure{n}.")
        if n > 3:  # a figure passes at most one chapter's heading
            assert book.place(f"Figure{n - 4}.") < heading
    assert [title for title, _ in book.bookmarks()][1:] == [f"Heading{n}." for n in range(30)]
