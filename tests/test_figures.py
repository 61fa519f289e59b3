"""Each panel shows the data that its title names, and each label can be read."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

from foar import Filter
from handbook import catalogue, drawing, memo
from handbook.drawing import spectra
from handbook.drawing.parts import Box, EndLabel, canvas, label, label_ends, panel
from handbook.drawing.saving import render
from handbook.drawing.style import ALPHA_LOOKS, style
from handbook.tables import Table, experiments
from handbook.tables import sheets as sheet_tables
from machinery import settings

CATALOGUE = catalogue.figures(settings.load({}))
SHEET = "sheet_0p9049_dt_1"


def draw(name, table, listed=CATALOGUE):
    with style():
        return drawing.draw(name, table, family=listed[name].family, heading=listed[name].heading)


def column(name, over=None, **where):
    def values(table):
        rows = table.where(**where) if where else table
        return rows[name] / rows[over] if over else rows[name]

    return values


def _error(alpha):
    cases = [{"initial": y, "noise": n} for n in (0, 0.02) for y in (0, 1)]
    return lambda t: [t.where(method="H1", alpha=alpha, **case)["error"][0] for case in cases]


def _limit(initial, noise):
    case = {"method": "ratio of means", "alpha": 0.98, "initial": initial, "noise": noise}
    return column("limit", "theory", **case)


def _per_cent(name, over, **where):
    return lambda table: 100 * (column(name, over, **where)(table) - 1)


LOWER_ROW = {
    "Power ratios": column("mean_of_ratios", "theory", alpha=0.9),
    "Amplitude ratios": column("mean_of_amplitude_ratios", "theory", alpha=0.9),
    "Ratio of means": column("ratio_of_means", "theory", alpha=0.9),
}
ONE_FILTER = {"power response": column("mean_of_ratios", alpha=0.9), **LOWER_ROW}

#: For each figure with several panels: one curve of each panel, by its title or its y axis.
PANELS = {
    "figure_01": {
        "time (samples)": column("e_folding_time"),
        "frequency (cycles per sample)": column("half_power_frequency"),
    },
    "figure_04": {
        "Power response": column("power", alpha=0.9),
        "Phase response": column("phase", alpha=0.9),
    },
    "figure_05": {
        "power response": column("mean_of_amplitude_ratios", alpha=0.98),
        "Power ratios": LOWER_ROW["Power ratios"],
        "Amplitude ratios": LOWER_ROW["Amplitude ratios"],
        "Ratio of means (finer scale)": LOWER_ROW["Ratio of means"],
    },
    "figure_06": ONE_FILTER,
    "figure_07": ONE_FILTER,
    "figure_08": ONE_FILTER,
    "figure_15": {
        "Uniform white noise": column("raw"),
        "Filtered with α = 0.90, starting from y₀ = 1": lambda table: [1.0, *table["filtered"]],
    },
    "figure_17": {
        **{f"α = {alpha:.2f}": column("theory", alpha=alpha) for alpha in memo.ALPHAS},
        **LOWER_ROW,
    },
    "cutoff": {
        "The cutoff obtained": column("true", method="bilinear"),
        "Its error, enlarged": _per_cent("true", "requested", method="bilinear"),
    },
    "record_length": {
        "Start at the mean, y₀ = 0": column(
            "ratio_of_means", "theory", alpha=0.9, initial=0, frequency=0.5
        ),
        "Start away from it, y₀ = 1": column(
            "ratio_of_means", "theory", alpha=0.9, initial=1, frequency=0.5
        ),
    },
    "convergence": {
        "Error over all frequencies": column("limit_error"),
        "At zero frequency": column("at_zero"),
        "At the inner frequencies": column("amplitude_between"),
    },
    "measuring": {
        "Clean, α = 0.98": _limit(0, 0),
        "Bad start, α = 0.98": _limit(1, 0),
        "Noise, α = 0.98": _limit(0, 0.02),
        "Error with 99 records, α = 0.90": _error(0.9),
        "Error with 99 records, α = 0.98": _error(0.98),
    },
    SHEET: {
        "Step response": column("theory", panel="step"),
        "Power response": column("theory", panel="power"),
        "Phase response": column("theory", panel="phase"),
        "Simulated against predicted": _per_cent("measured", "theory", panel="simulation"),
    },
}


def lines_of(axes, curve):
    return [line for line in axes.lines if np.array_equal(line.get_ydata(), curve, equal_nan=True)]


def mislabelled(panels, expected):
    return [name for name, axes in panels.items() if not lines_of(axes, expected[name])]


@pytest.mark.parametrize("name", PANELS)
def test_panels_are_under_their_own_titles(name, built):
    table = Table.read(name, built)
    expected = {title: curve(table) for title, curve in PANELS[name].items()}
    panels = {axes.get_title("left") or axes.get_ylabel(): axes for axes in draw(name, table).axes}
    assert set(panels) == set(expected)
    assert mislabelled(panels, expected) == []
    for one, other in combinations(panels, 2):
        assert mislabelled(panels | {one: panels[other], other: panels[one]}, expected)


def test_swapping_the_readings_in_the_drawing_code_is_caught(built, monkeypatch):
    powers, amplitudes, means = spectra.AVERAGES
    swapped = (powers._replace(title=amplitudes.title), amplitudes._replace(title=powers.title))
    monkeypatch.setattr(spectra, "AVERAGES", (*swapped, means))
    with pytest.raises(AssertionError, match="Amplitude ratios"):
        test_panels_are_under_their_own_titles("figure_06", built)


@pytest.mark.parametrize("name", ["figure_02", "figure_03"])
def test_both_views_of_a_response_show_each_filters_output_in_its_colour(name, built):
    table = Table.read(name, built)
    for axes in draw(name, table).axes:
        for alpha, rows in table.by("alpha").items():
            dots = [line for line in axes.lines if line.get_marker() == "o"]
            colours = [
                line.get_color()
                for line in dots
                if np.array_equal(line.get_ydata()[-len(rows["k"]) :], rows["filtered"])
            ]
            assert colours == [ALPHA_LOOKS[alpha]["color"]]


def test_the_key_of_the_comparison_names_the_marks_that_are_drawn(built):
    table = Table.read("figure_06", built)
    figure = draw("figure_06", table)
    key = figure.legends[0]
    named = dict(zip((text.get_text() for text in key.texts), key.legend_handles, strict=True))
    for name, average in [
        ("observed: power ratios", "mean_of_ratios"),
        ("observed: amplitude ratios", "mean_of_amplitude_ratios"),
    ]:
        markers = {line.get_marker() for line in lines_of(figure.axes[0], table[average])}
        assert markers - {"None"} == {named[name].get_marker()}


def test_figures_6_7_and_8_share_their_scales(built):
    def scales(name):
        panels = draw(name, Table.read(name, built)).axes
        return [(axes.get_position().bounds, axes.get_xlim(), axes.get_ylim()) for axes in panels]

    assert scales("figure_06") == scales("figure_07") == scales("figure_08")


def test_a_value_beyond_the_scale_is_marked_on_its_edge(built):
    table = Table.read("figure_06", built)
    table["mean_of_ratios"][[10, 20]] = 1e9, 1e-9
    axes = draw("figure_06", table).axes[0]
    triangles = {
        (line.get_marker(), *point) for line in axes.lines for point in line.get_xydata().tolist()
    }
    bottom, top = axes.get_ylim()
    assert ("^", table["frequency"][10], top) in triangles
    assert ("v", table["frequency"][20], bottom) in triangles


@pytest.mark.parametrize("name", memo.SERIES)
def test_a_filtered_series_is_one_solid_line(name, built):
    table = Table.read(name, built)
    output = [memo.SERIES[name].initial, *table["filtered"]]
    lines = lines_of(draw(name, table).axes[1], output)
    assert [line.get_linestyle() for line in lines] == ["-"]


def test_a_prediction_is_solid_only_where_it_should_hold(built):
    table = Table.read("convergence", built)
    axes = draw("convergence", table).axes[0]
    predicted = table["limit_error_predicted"]
    assert [line.get_linestyle() for line in lines_of(axes, predicted)] == [":"]
    assert [line.get_linestyle() for line in lines_of(axes, predicted[1:])] == ["-"]


def test_an_svg_does_not_depend_on_the_last_digits_of_its_data(built):
    table = Table.read("figure_06", built)
    nudged = Table({name: values * (1 + 1e-14) for name, values in table.items()})
    nudged |= {"alpha": table["alpha"], "frequency": table["frequency"]}
    with style():
        one, other = (render(draw("figure_06", rows), kind="svg") for rows in (table, nudged))
    assert one == other


def collisions(figure):
    """Labels that touch another, leave the figure, or are crossed by a curve."""
    texts = []
    draw_text = Text.draw

    def note_and_draw(text, renderer):
        texts.append(text)
        draw_text(text, renderer)

    with style(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", note_and_draw)
        FigureCanvasAgg(figure).draw()
        boxes = {t: t.get_window_extent() for t in texts if t.get_visible() and t.get_text()}
    found = [(a, b) for a, b in combinations(boxes, 2) if boxes[a].padded(1).overlaps(boxes[b])]
    for text, box in boxes.items():
        if not all(figure.bbox.contains(*corner) for corner in box.corners()):
            found.append((text, "the edge"))
        for line in text.axes.lines if text.axes else ():
            curve = line.get_transform().transform_path(line.get_path())
            if line.get_linestyle() != "None" and curve.intersects_bbox(box, filled=False):
                found.append((text, line))
    return found


@pytest.mark.parametrize("name", CATALOGUE)
def test_labels_are_clear(name, built):
    assert collisions(draw(name, Table.read(name, built))) == [], "move these labels"


@pytest.mark.parametrize("length", [64, 2048])
@pytest.mark.parametrize("name", ["figure_05", "figure_07", "figure_17"])
def test_the_spectra_have_clear_labels_at_the_limits_of_the_settings(name, length, monkeypatch):
    monkeypatch.setattr(experiments, "SAMPLES_FOR_REPEATS", 0)  # just enough for the bands

    def with_members(count):
        members = dict.fromkeys(("large", "medium", "small"), count)
        return settings.load({"record_length": length, "members": members})

    # The fewest members scatter most, and the most members make the longest heading.
    config = with_members(2)
    table = experiments.spectra(name, config, experiments.repeats(memo.SPECTRA[name], config))
    assert collisions(draw(name, table, catalogue.figures(with_members(10**7)))) == []


@pytest.mark.parametrize("dt", [1e-15, 0.025, 1e15])
@pytest.mark.parametrize("alpha", [0.001, 0.99999])
def test_a_data_sheet_has_clear_labels_at_the_limits_of_the_settings(alpha, dt):
    f = Filter(alpha, dt)
    simulation = sheet_tables.simulation(f, 128 if alpha < 0.5 else 2**14, seed=0)
    table = Table.stacked([sheet_tables.step(f), *sheet_tables.responses(f), simulation])
    assert collisions(draw(SHEET, table)) == []


def empty_panel():
    box = Box(bottom=0.5, height=1, right=5.9)
    return panel(canvas(height=2), box, xlim=(0, 1), ylim=(0, 1))


@pytest.mark.parametrize(
    ("at", "met"), [((0.5, 0.5), "Line2D"), ((0.2, 0.8), "first"), ((1.1, 0.2), "the edge")]
)
def test_a_misplaced_label_is_found(at, met):
    with style():
        axes = empty_panel()
        axes.plot([0, 1], [0, 1])
        label(axes, "first", at=(0.2, 0.8))
        label(axes, "second", at=at)
    (found,) = collisions(axes.figure)
    assert met in str(found)


def test_names_of_curves_that_end_together_are_moved_apart_and_keep_their_order():
    heights = {"c": 0.52, "a": 0.5, "b": 0.51}
    with style():
        axes = empty_panel()
        label_ends(axes, [EndLabel(name, y=y, color="black") for name, y in heights.items()])
    assert collisions(axes.figure) == []
    names = [text for text in axes.texts if text.get_text()]
    upwards = sorted(names, key=lambda text: text.get_window_extent().y0)
    assert [text.get_text() for text in upwards] == ["a", "b", "c"]
