"""The experiment that the page reruns, in real Chromium and against the Python."""

import re
from pathlib import Path

import numpy as np
import pytest
from project import ROOT, load

import foar
from handbook import files, memo
from handbook.drawing import studies
from handbook.report import embed
from handbook.report.book import Book
from handbook.tables import experiments
from machinery import store

pytestmark = pytest.mark.slow
pytest_plugins = ["browsing"]
TEMPLATE = ROOT / "workflow/template"
ESTIMATORS = ("mean_of_ratios", "mean_of_amplitude_ratios", "ratio_of_means")
SETTLED = "#explorer-plots[aria-busy=false]"


@pytest.fixture(scope="module")
def script(browser):
    page = browser.new_page()
    page.add_script_tag(path=TEMPLATE / "simulation.js")
    return page


@pytest.mark.parametrize("seed", [0, 1, 2**32 - 1, 2**32, 2**53 + 1, 2**64 - 1, 2**64 + 5])
@pytest.mark.parametrize("first", [0, 3 * 10**12 + 1])
def test_the_noise_is_the_librarys_to_the_bit(script, seed, first):
    draw = """([seed, skip]) => {
        const record = new Float64Array(2048);
        simulation.noise(BigInt(seed), BigInt(skip))(record);
        return record.join();
    }"""
    drawn = script.evaluate(draw, [str(seed), str(first * 2048)]).split(",")
    assert list(map(float, drawn)) == foar.white_noise(1, 2048, seed, first)[0].tolist()


@pytest.mark.parametrize("window", [None, "hann"])
@pytest.mark.parametrize("length", [64, 66, 100, 1026, 2042, 2048])  # 2042 is twice a prime
def test_any_record_length_agrees_with_the_library(script, length, window):
    run = """([alphas, length, hann]) => {
        const settings = {alphas, length, hann, initial: 0.5, seed: 7n, firstMember: 2n};
        const e = simulation.ensemble(settings);
        while (e.members < 5) e.add();
        const all = e.estimates().map((found, i) =>
            ({...found, ...simulation.predictions(alphas[i], length, 0.5, hann)}));
        return all.map((found) => Object.entries(found).map(([name, row]) => [name, row.join()]));
    }"""
    alphas = [0.01, 0.99]
    e = foar.ensemble(alphas, 5, length, 0.5, seed=7, first_member=2, window=window)
    for i, found in enumerate(map(dict, script.evaluate(run, [alphas, length, bool(window)]))):
        f = foar.Filter(alphas[i])
        expected = {name: getattr(e, name)[i] for name in ESTIMATORS}
        expected["theory"] = f.power_response(e.frequency)
        expected["finite_record"] = f.finite_record_power(length, 0.5, window=window)
        for name, values in expected.items():
            np.testing.assert_allclose(np.array(found[name].split(","), float), values, rtol=1e-10)


def rerun(page):
    page.press("#explorer-rerun", "Enter")
    page.wait_for_selector("#explorer-verdict[aria-busy=false]")
    return page.inner_text("#explorer-verdict")


def test_the_rerun_agrees_with_the_published_data(visit):
    said = rerun(visit(390))
    assert said.startswith("agrees") and f"among {11 * 65 * 5:,} values" in said
    assert re.search("is [1-9].[0-9]\u00a0×\u00a010⁻¹[⁰¹²³⁴⁵⁶]", said)


def test_the_rerun_disagrees_with_altered_data(visit, built, tmp_path):
    page = visit()

    def said_of(name, change):
        path, put = built / files.data(name), "(a, href) => a.setAttribute('href', href)"
        names, *rows = (line.split(",") for line in path.read_text().splitlines())
        rows = [dict(zip(names, row, strict=True)) for row in rows]
        change(rows)
        text = "\n".join(",".join(row) for row in [names, *(row.values() for row in rows)])
        link = page.locator(f"a[download='{name}.csv']")
        (tmp_path / path.name).write_text(text)
        link.evaluate(put, embed.address(tmp_path / path.name))
        said = rerun(page)
        link.evaluate(put, embed.address(path))
        assert said.startswith("disagrees")
        return said

    for name, column in zip(memo.SPECTRA, (*ESTIMATORS, "theory", "finite_record"), strict=True):

        def nudge(rows, column=column):
            rows[-2][column] = repr(float(rows[-2][column]) * (1 + 2e-9))

        said = said_of(name, nudge)
        assert f"Figure {int(name[-2:])}," in said and f"f = 63/128, {column} is" in said
        assert "2.0\u00a0×\u00a010⁻⁹" in said
    assert "259 rows, not 260" in said_of("figure_05", list.pop)
    assert "no number" in said_of("figure_05", lambda rows: rows[9].update(ratio_of_means="nan"))
    assert "α = <b>" in said_of("figure_05", lambda rows: rows[9].update(alpha="<b>"))
    assert rerun(page).startswith("agrees")


def test_the_rerun_follows_the_settings(visit, built, tmp_path, monkeypatch):
    config = load(built / files.MANIFEST)["config"]
    config |= {"seed": 2**64 - 1, "record_length": 94}
    config["members"] = {"large": 31, "medium": 12, "small": 5}
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(store, "write", lambda path, text: Path(Path(path).name).write_bytes(text))
    html = Book(built, config, "").explorer().data
    for name in memo.SPECTRA:
        experiments.spectra(name, config).write(name)
        path = Path(f"{name}.csv")
        html += f'<a download="{path}" href="{embed.address(path)}"></a>'
    html += "".join(f"<script>{path.read_text()}</script>" for path in TEMPLATE.glob("*.js"))
    (tmp_path / "page.html").write_text('<meta charset="utf-8">' + html)
    said = rerun(visit(path=tmp_path / "page.html"))
    assert said.startswith("agrees") and f"among {11 * 48 * 5:,} values" in said


def test_the_keyboard_drives_it_and_it_shows_the_librarys_numbers(visit):
    page = visit(390)
    page.focus("#explorer-alpha")
    for key in ["ArrowRight", "Tab", "ArrowLeft", "ArrowLeft", "Tab", "End"]:
        page.keyboard.press(key)
    assert_shows(page, "foar.ensemble(0.91, 99, 128, initial=1, seed=0)", None)
    for key in ["Tab", "Space", "Tab", "4", "1", "Tab", "Enter"]:  # window, seed, "New noise"
        page.keyboard.press(key)
    assert_shows(page, 'foar.ensemble(0.91, 99, 128, initial=1, seed=42, window="hann")', "hann")
    assert page.input_value("#explorer-seed") == "42"


def assert_shows(page, call, window):
    """The page prints this call, and its table and its plot hold what the call returns."""
    page.wait_for_selector(SETTLED)
    assert page.inner_text("#explorer-call") == call
    e, f = eval(call), foar.Filter(0.91)
    curves = {name: getattr(e, name)[0] for name in ESTIMATORS}
    curves["finite_record"] = f.finite_record_power(128, 1, window=window)
    curves["theory"] = f.power_response(e.frequency)
    drawn = []
    for name, values in curves.items():
        ratio = values / curves["theory"]
        shown = page.locator(f"tr[data-curve={name}] td").all_inner_texts()
        expected = [np.median(ratio[1:-1]), ratio[0]]
        assert [float(text.replace(",", "")) for text in shown] == pytest.approx(expected, rel=5e-3)
        points = page.get_attribute(f"#explorer-response [data-curve={name}]", "points")
        drawn += [float(point.split(",")[1]) for point in points.split()[1:]]
    # One logarithmic scale must place every point of every curve, to a tenth of a pixel.
    logs = np.log(np.concatenate(list(curves.values())))
    scale = np.polyfit(logs, drawn, 1)
    assert scale[0] < -5 and np.abs(np.polyval(scale, logs) - drawn).max() < 0.1


@pytest.mark.parametrize("text", ["", "-1", "1.5", "1e3", "0x10", "<b>", "٣", str(2**64)])
def test_a_bad_seed_is_named_and_the_last_one_stays(phone, text):
    phone.fill("#explorer-seed", " 007 ")
    assert phone.inner_text("#explorer-message") == ""
    phone.fill("#explorer-seed", text)
    assert re.search("must be a whole number.*use seed 7", phone.inner_text("#explorer-message"))
    assert phone.get_attribute("#explorer-seed", "aria-invalid") == "true"
    assert "seed=7)" in phone.inner_text("#explorer-call")


def test_new_noise_after_the_largest_seed_starts_again(phone):
    phone.fill("#explorer-seed", str(2**64 - 1))
    assert f"seed={2**64 - 1})" in phone.inner_text("#explorer-call")
    phone.click("#explorer-noise")
    assert "seed=0)" in phone.inner_text("#explorer-call")


def test_it_is_found_from_the_summary_the_contents_and_its_figures(phone):
    assert phone.locator("#contents a[href='#explorer-section']").count() == 1
    assert phone.locator("main > :has(~ #contents) a[href^='#explorer']").count() >= 1
    for number in (5, 6, 7, 8, 17):
        assert phone.is_visible(f"#figure-{number} a[href='#explorer']")


def test_the_estimates_have_the_colours_of_figure_d(phone):
    looks = (studies.POWER_RATIOS, studies.AMPLITUDE_RATIOS, studies.RATIO_OF_MEANS)
    # Found and read in one step, since each redrawing replaces the curves.
    colour = """(name) => {
        const line = document.querySelector(`#explorer-response [data-curve=${name}]`);
        const { stroke, color } = getComputedStyle(line);
        return stroke === "currentcolor" ? color : stroke;
    }"""
    for name, look in zip(ESTIMATORS, looks, strict=True):
        stroke = phone.evaluate(colour, name)
        assert stroke == f"rgb{tuple(bytes.fromhex(look['color'][1:]))}"


def test_the_page_answers_while_the_largest_ensemble_grows(visit):
    page = visit()
    page.press("#explorer-members", "End")
    assert ", 100000, " in page.inner_text("#explorer-call")
    # Each count is read between two turns of the work, so a frozen page would give only the last.
    counts = page.evaluate("""async () => {
        const seen = new Set(), count = document.getElementById("explorer-count");
        while (seen.size < 5 && !seen.has("100,000 members")) {
            seen.add(count.textContent);
            await new Promise((resume) => setTimeout(resume));
        }
        return [...seen];
    }""")
    assert len(counts) == 5
    page.keyboard.press("Home")
    page.wait_for_selector(SETTLED)
    assert page.inner_text("#explorer-count") == "1 member"
    assert ", 1 member, " in page.text_content("#explorer-spoken")


def test_paper_shows_a_note_in_its_place(visit):
    page = visit()
    assert page.is_visible("#explorer form") and not page.is_visible("#explorer-fallback")
    page.emulate_media(media="print")
    assert page.is_visible("#explorer-fallback") and not page.is_visible("#explorer form")
