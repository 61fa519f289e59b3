"""The report and its calculator in real Chromium."""

import math
import re

import numpy as np
import pytest

from foar import Filter

pytestmark = pytest.mark.slow
pytest_plugins = ["browsing"]
_PROSE = """() => {
    const main = document.querySelector("main").cloneNode(true);
    main.querySelectorAll("pre, code, math").forEach((element) => element.remove());
    return main.textContent;
}"""
FIELDS = {"alpha": "alpha", "tau": "e_folding_time", "frequency": "half_power_frequency"}


@pytest.mark.parametrize("width", [390, 1400])
def test_it_reads_cleanly(visit, width):
    page = visit(width)
    assert page.locator("details[open]").count() == 0
    prose = page.evaluate(_PROSE)
    raw = re.findall(r".{0,30}(?:\$|\\[a-zA-Z]|\*\*|\]\().{0,30}", prose)
    assert not raw, "Markdown or TeX shows as typed: close its $ or **, or put it in backticks"
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert (
        page.evaluate("document.fonts.ready.then(f => [...f].map(x => x.status))") == ["loaded"] * 4
    )
    page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    wide = "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.parentNode.id)"
    boxes = "html, :not(.wide) > .scroll, .equation > span, :not(.listing) > pre, #explorer"
    if width > 560:
        boxes += ", .wide > .scroll"
    advice = "too wide for this screen: give a table wide=True, or break an equation at \\qquad"
    assert page.locator(boxes).evaluate_all(wide) == [], advice


@pytest.mark.parametrize(("width", "height"), [(390, 844), (1280, 800)])
def test_the_first_screen_shows_the_opening_picture(visit, width, height):
    page = visit(width, height)
    page.add_style_tag(content=".authors, .addresses { display: none }")  # any length may sign it
    box = page.locator("main img").first.bounding_box()
    assert box["height"] > 100
    assert box["y"] + box["height"] <= height, "shorten the text before the summary's figure"


def test_a_wide_table_or_listing_keeps_clear_of_the_contents(visit):
    page = visit(1240)
    contents = page.locator("#contents").bounding_box()
    page.locator(".listing summary").first.click()
    boxes = [box.bounding_box() for box in page.locator(".wide > .scroll, [open] > pre").all()]
    assert min(box["x"] for box in boxes) >= contents["x"] + contents["width"]
    assert max(box["x"] + box["width"] for box in boxes) <= 1240


def test_a_download_is_the_file(visit, built):
    page = visit()
    page.click("#figure-6 summary")
    for path in (built / "figures/figure_06.svg", built / "results/data/figure_06.csv"):
        with page.expect_download() as download:
            page.click(f"#figure-6 a[download$='{path.suffix}']")
        assert download.value.suggested_filename == path.name
        assert download.value.path().read_bytes() == path.read_bytes()


def test_it_is_complete_without_javascript(visit):
    page = visit(java_script_enabled=False)
    assert page.is_visible("#calculator-fallback") and not page.is_visible("#calculator form")
    assert page.is_visible("#explorer-fallback") and not page.is_visible("#explorer form")
    page.click("#figure-5 summary")
    assert "SVG (by saving the picture) or CSV" in page.inner_text("#figure-5 .downloads")
    assert page.is_visible("#figure-5 img") and page.is_visible("#equation-filter math")


def test_a_data_sheet_fits_one_printed_page(visit):
    page = visit(width=658)  # A4 less the margins
    page.emulate_media(media="print")
    heights = page.evaluate("[...document.querySelectorAll('.sheet')].map(s => s.offsetHeight)")
    assert max(heights) < (279 - 36) / 25.4 * 96  # Letter is the shorter


@pytest.mark.parametrize("dt", [1, 0.025, 600])
def test_the_calculator_agrees_with_the_package(phone, dt):
    phone.fill("#calculator-dt", str(dt))
    cases = [("alpha", a, Filter(a, dt)) for a in (-0.5, 0, 0.1, 0.1716, 0.5, 0.9, 0.999, 1 - 1e-9)]
    cases += [("tau", t * dt, Filter.from_e_folding_time(t * dt, dt)) for t in (0.3, 5, 1e6)]
    cases += [
        ("frequency", f / dt, Filter.from_half_power_frequency(f / dt, dt))
        for f in (1e-7, 0.1, 0.5)
    ]
    for field, value, f in cases:
        phone.fill(f"#calculator-{field}", repr(value))
        shown = {name: phone.input_value(f"#calculator-{key}") for key, name in FIELDS.items()}
        shown |= {
            dd.get_attribute("data-name"): dd.inner_text()
            for dd in phone.locator("dd[data-name]").all()
        }
        for name, text in shown.items():
            expected = f.settling_time() if name == "settling_time" else getattr(f, name)
            assert (math.nan if text == "none" else float(text)) == pytest.approx(
                expected, rel=1e-5, nan_ok=True
            )
        assert phone.locator("#calculator polyline").count() == 2


def test_the_calculator_works_by_keyboard(visit):
    page = visit()
    before = page.get_attribute("#calculator-step polyline", "points")
    page.focus("#calculator-alpha")
    page.keyboard.press("Tab")
    page.keyboard.type("5\n")
    assert page.input_value("#calculator-alpha") == "0.8187308"
    assert page.get_attribute("#calculator-step polyline", "points") != before


def calculate(page, **typed):
    for field, text in ({"dt": "1", "alpha": "0.9"} | typed).items():
        page.fill(f"#calculator-{field}", text)


@pytest.mark.parametrize(
    ("field", "text", "reason"),
    [
        ("alpha", "1", "unstable"),
        ("alpha", "", "must be a number"),
        ("tau", "-2", "greater than zero"),
        ("tau", "1e30", "rounds to 1"),
        ("tau", "2,500", "comma that can be read in two ways. Write 2500 or 2.500"),
        ("tau", "1,000.5", "no mark between thousands"),
        ("frequency", "0.6", "Nyquist frequency, 0.5"),
        ("dt", "0", "greater than zero"),
        ("dt", "1/0", "must be a number"),
        ("dt", "1/", "must be a number"),
        ("dt", "1/2/3", "must be a number"),
    ],
)
def test_the_calculator_explains_an_impossible_value(phone, field, text, reason):
    calculate(phone, **{field: text})
    assert reason in phone.inner_text("#calculator-message")
    assert phone.locator("#calculator polyline").count() == 0


@pytest.mark.parametrize(
    ("text", "dt"), [("0,025", 0.025), ("2,5", 2.5), ("1/40", 0.025), ("1 / 12,5", 0.08)]
)
def test_the_calculator_reads_a_decimal_comma_and_a_fraction(phone, text, dt):
    calculate(phone, dt=text)
    assert float(phone.input_value("#calculator-tau")) == pytest.approx(-dt / math.log(0.9))
    assert "1/rate" in phone.inner_text("[for=calculator-dt]")


def step_plot(page, alpha):
    """The curve's points, with time as a share of its axis, and height as a share of the top."""
    calculate(page, alpha=str(alpha))
    points = page.get_attribute("#calculator-step polyline", "points")
    x, y = np.array([point.split(",") for point in points.split()], float).T
    return (x - x[0]) / (x[-1] - x[0]), (y[0] - y) / (y[0] - y.min())


@pytest.mark.parametrize("alpha", [-0.99, -0.5, 0, 0.9])
def test_the_step_plot_shows_every_sample(phone, alpha):
    time, height = step_plot(phone, alpha)
    assert len(time) > Filter(alpha).settling_time()
    step = np.append(0, Filter(alpha).apply(np.ones(len(time) - 1), initial=0.0))
    assert time == pytest.approx(np.linspace(0, 1, len(time)), abs=1e-3)
    assert height == pytest.approx(step / step.max(), abs=2e-3)


@pytest.mark.parametrize("alpha", [-0.9999, -1 + 1e-16])
def test_a_thinned_step_plot_still_swings_at_every_point(phone, alpha):
    _, height = step_plot(phone, alpha)
    assert (height[::2] < 0.5).all() and (height[1::2] > 0.5).all()
