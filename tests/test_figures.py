"""Each panel shows the data that its title names, and each label can be read."""

from functools import partial
from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

from foar import Filter
from handbook import memo
from handbook.drawing import canvas, formulas, label, panel, series, sheets, spectra, studies
from handbook.drawing.style import GREY, style
from handbook.tables import Table
from handbook.tables import sheets as sheet_tables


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


SPECTRA = {
    name: column(average, over, alpha=0.9)
    for title, average in [
        ("Power ratios", "mean_of_ratios"),
        ("Amplitude ratios", "mean_of_amplitude_ratios"),
        ("Ratio of means", "ratio_of_means"),
    ]
    for name, over in ((title, None), (f"under {title}", "theory"))
}

#: For each kind of figure with several panels: how to draw it, and one curve of each panel.
FIGURES = {
    **dict.fromkeys(memo.SPECTRA, (partial(spectra.draw, ""), SPECTRA)),
    "figure_01": (
        formulas.figure_01,
        {
            "time (samples)": column("e_folding_time"),
            "cycles per sample": column("half_power_frequency"),
        },
    ),
    "figure_03": (
        formulas.figure_03,
        {
            "The first samples": lambda t: t.where(alpha=0.98)["filtered"][:12],
            "Logarithmic scale": column("filtered", alpha=0.98),
        },
    ),
    "figure_04": (
        formulas.figure_04,
        {
            "power response P": column("power", alpha=0.9),
            "phase (radians)": column("phase", alpha=0.9),
        },
    ),
    "cutoff": (
        formulas.cutoff,
        {
            "True cutoff": column("true", method="bilinear"),
            "Its error, close up": lambda t: (
                100 * (column("true", "requested", method="bilinear")(t) - 1)
            ),
        },
    ),
    "record_length": (
        studies.record_length,
        {
            title: column("ratio_of_means", "theory", alpha=0.9, initial=initial, frequency=0.5)
            for initial, title in enumerate(
                ["Start at the mean, y₀ = 0", "Start at y₀ = 1 (f = 0.5)"]
            )
        },
    ),
    "convergence": (
        studies.convergence,
        {
            "Error": column("limit_error"),
            "Factor at zero frequency": column("at_zero"),
            "Factor at inner frequencies": column("amplitude_between"),
        },
    ),
    "measuring": (
        studies.measuring,
        {
            "Clean, α = 0.98": _limit(0, 0),
            "Bad start, α = 0.98": _limit(1, 0),
            "Noise, α = 0.98": _limit(0, 0.02),
            "Error with 99 members, α = 0.90": _error(0.9),
            "Error with 99 members, α = 0.98": _error(0.98),
        },
    ),
    "sheet_0p9049_dt_1": (
        lambda t: sheets.draw("", t),
        {
            "Step response": column("theory", panel="step"),
            "Power response": column("theory", panel="power"),
            "Phase (radians)": column("theory", panel="phase"),
            "Simulated error (%)": lambda t: (
                100 * (column("measured", "theory", panel="simulation")(t) - 1)
            ),
        },
    ),
}


def heading(axes):
    """A panel's title, or else that of the panel above it, or else the name of its axis."""
    column = [a for a in axes.figure.axes if a.get_position().x0 == axes.get_position().x0]
    own, top = (a.get_title("left") or a.get_title() for a in (axes, column[0]))
    return own or (f"under {top}" if top else axes.get_ylabel())


def mislabelled(panels, expected):
    def shows(axes, curve):
        return any(np.array_equal(line.get_ydata(), curve, equal_nan=True) for line in axes.lines)

    return [name for name, axes in panels.items() if not shows(axes, expected[name])]


@pytest.mark.parametrize("name", FIGURES)
def test_panels_are_under_their_own_titles(name, built):
    (draw, curves), table = FIGURES[name], Table.read(name, built)
    expected = {title: curve(table) for title, curve in curves.items()}
    panels = {heading(axes): axes for axes in draw(table).axes}
    assert set(panels) == set(expected)
    assert mislabelled(panels, expected) == []
    for one, other in combinations(panels, 2):
        assert mislabelled(panels | {one: panels[other], other: panels[one]}, expected)


def test_swapping_the_readings_in_the_drawing_code_is_caught(built, monkeypatch):
    titles = ["Amplitude ratios", "Power ratios", "Ratio of means"]
    monkeypatch.setattr(spectra, "AVERAGES", dict(zip(spectra.AVERAGES, titles, strict=True)))
    with pytest.raises(AssertionError, match="Amplitude ratios"):
        test_panels_are_under_their_own_titles("figure_05", built)


DRAW = {name: draw for name, (draw, _) in FIGURES.items()} | {
    "overview": series.overview,
    "figure_02": formulas.figure_02,
    "high_pass": formulas.high_pass,
    **{name: partial(series.draw, name) for name in memo.SERIES},
}


def test_a_filtered_record_is_drawn_over_its_input_and_from_its_start(built):
    table = Table.read("figure_15", built)
    raw, filtered, _ = DRAW["figure_15"](table).axes[0].lines
    assert np.array_equal(raw.get_ydata(), table["raw"]) and raw.get_color() == GREY
    assert np.array_equal(filtered.get_ydata(), [1.0, *table["filtered"]])


def collisions(draw, table):
    """Labels that touch another, leave the figure, or are crossed by a curve."""
    texts, true = [], Text.draw
    with style(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", lambda text, r: (texts.append(text), true(text, r)))
        FigureCanvasAgg(figure := draw(table)).draw()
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


@pytest.mark.parametrize("name", DRAW)
def test_labels_are_clear_and_the_figure_fits_the_printed_text(name, built):
    table = Table.read(name, built)
    assert collisions(DRAW[name], table) == []
    assert DRAW[name](table).get_figwidth() * 25.4 * 0.82 <= 154


@pytest.mark.parametrize("dt", [1e-15, 0.025, 1e15])
@pytest.mark.parametrize("alpha", [0.001, 0.99999])
def test_a_data_sheet_has_clear_labels_at_the_limits_of_the_settings(alpha, dt):
    f = Filter(alpha, dt)
    simulation = sheet_tables.simulation(f, 128 if alpha < 0.5 else 2**14, seed=0)
    table = Table.stacked([sheet_tables.step(f), *sheet_tables.responses(f), simulation])
    assert collisions(partial(sheets.draw, ""), table) == []


@pytest.mark.parametrize(
    ("at", "met"), [((0.5, 0.5), "Line2D"), ((0.2, 0.8), "first"), ((1.1, 0.2), "the edge")]
)
def test_a_misplaced_label_is_found(at, met):
    def draw(_):
        axes = panel(figure := canvas(2), (0.5, 0.5, 5.4, 1), xlim=(0, 1), ylim=(0, 1))
        axes.plot([0, 1], [0, 1])
        label(axes, "first", (0.2, 0.8), (0, 0))
        label(axes, "second", at, (0, 0))
        return figure

    (found,) = collisions(draw, None)
    assert met in str(found)
