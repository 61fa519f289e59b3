"""The page on a narrow screen, by keyboard, in forced colours and for a screen reader."""

from io import BytesIO

import numpy as np
import pytest
from matplotlib.image import imread

pytestmark = pytest.mark.slow
pytest_plugins = ["browsing"]
#: Each element that has more content than it shows, and can be scrolled to it.
_SCROLLING = """() => [...document.querySelectorAll("main *")]
    .filter((box) => box.checkVisibility() && getComputedStyle(box).overflowX === "auto")
    .filter((box) => box.scrollWidth > box.clientWidth + 1)
    .map((box) => ({
        where: box.closest("[id]")?.id,
        holdsLines: box.matches("pre, :has(table)"),
        takesFocus: box.getAttribute("tabindex") === "0",
        cue: getComputedStyle(box, "::before").content,
    }))"""
#: The links that stand among other words, and that only their colour sets apart.
_TOLD_BY_COLOUR = """links => links.filter((link) => {
    const style = getComputedStyle(link), around = getComputedStyle(link.parentNode);
    const isWords = (node) => node.nodeType === Node.TEXT_NODE && /\\p{L}/u.test(node.data);
    return link.checkVisibility() && [...link.parentNode.childNodes].some(isWords)
        && style.textDecorationLine === "none" && style.fontWeight === around.fontWeight;
}).map((link) => link.outerHTML)"""


@pytest.fixture
def report(phone):
    """The shared page, as it was loaded."""
    yield phone
    phone.set_viewport_size({"width": 390, "height": 844})
    phone.emulate_media(forced_colors="none", color_scheme="light")
    phone.evaluate("location.hash = ''")
    phone.locator("details[open]").evaluate_all("all => all.forEach((d) => (d.open = false))")


def resize(page, width):
    page.set_viewport_size({"width": width, "height": 844})
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")


def brightness(screenshot):
    """Of each pixel, from 0 to 1."""
    return imread(BytesIO(screenshot))[..., :3].mean(axis=-1)


@pytest.mark.parametrize("width", [320, 390])
def test_only_boxes_scroll_sideways_and_each_says_so_and_takes_focus(report, width):
    report.locator("details").evaluate_all("all => all.forEach((d) => (d.open = true))")
    resize(report, width)
    assert report.evaluate("document.documentElement.scrollWidth") == width
    assert report.locator("#explorer").evaluate("box => box.scrollWidth <= box.clientWidth")
    boxes = report.evaluate(_SCROLLING)
    assert "table-readings" in [box["where"] for box in boxes]
    assert [box for box in boxes if not box["takesFocus"]] == []
    assert [box for box in boxes if box["holdsLines"] and "sideways" not in box["cue"]] == []


def test_the_ledgers_index_keeps_each_word_of_a_claims_name_whole(report):
    resize(report, 320)
    names = report.locator(".ledger-index code").evaluate_all(
        "all => all.map((name) => [name.textContent, name.getClientRects().length])"
    )
    assert len(names) > 70
    assert [name for name, lines in names if lines > 1 + name.count("-")] == []


def test_a_table_that_fits_does_not_claim_to_scroll(report):
    resize(report, 1280)
    assert report.locator(".scroll.scrolls, .scroll[tabindex]").count() == 0


@pytest.mark.parametrize(
    ("anchor", "width"),
    [("figure-17", 390), ("figure-5", 390), ("table-readings", 1280), ("equation-filter", 390)],
)
def test_the_mark_on_a_links_target_covers_nothing(report, anchor, width):
    resize(report, width)
    report.evaluate(f"location.hash = '{anchor}'")
    marked = brightness(report.screenshot())
    # Emptying the fragment scrolls to the top, so go back to the same place.
    report.evaluate("const y = scrollY; location.hash = ''; scrollTo(0, y)")
    plain = brightness(report.screenshot())
    assert (marked != plain).any(), "the target has no mark"
    is_ink = plain < 0.5
    assert np.abs(marked - plain)[is_ink].max() < 0.1


def test_a_link_into_a_collapsed_listing_opens_it(report):
    link = report.locator(".claim .listing pre a").first
    link.evaluate("link => link.closest('details').open = true")
    link.click()
    assert report.locator(":target").evaluate("target => target.closest('details').open")


def test_the_live_plots_are_readable_in_dark_forced_colours(report):
    report.emulate_media(forced_colors="active", color_scheme="dark")
    assert np.median(brightness(report.locator("#explorer-response").screenshot())) < 0.1
    inks = report.locator("form svg :is(text, polyline)").evaluate_all("""all => all.map((mark) => {
        const style = getComputedStyle(mark);
        const ink = mark.matches("text") ? style.fill : style.stroke;
        return (ink === "currentcolor" ? style.color : ink).match(/\\d+/g).slice(0, 3).map(Number);
    })""")
    # WCAG's contrast against black, with a plain gamma for that of sRGB.
    luminance = (np.array(inks) / 255) ** 2.2 @ [0.2126, 0.7152, 0.0722]
    assert len(inks) > 30 and (luminance.min() + 0.05) / 0.05 > 4.5


def test_no_link_is_told_by_its_colour_alone(report):
    assert report.locator("a").evaluate_all(_TOLD_BY_COLOUR) == []


def test_each_column_on_screen_has_a_name(report):
    nameless = report.locator("th").evaluate_all("""heads => heads.filter((head) => {
        const copy = head.cloneNode(true);
        copy.querySelectorAll(".print-only, math").forEach((unread) => unread.remove());
        const hasName = copy.textContent.trim() || head.querySelector("math[aria-label]");
        return head.checkVisibility() && !hasName;
    }).map((head) => head.closest("[id]").id)""")
    assert nameless == [], "give each column's head a word, or else a single symbol"
