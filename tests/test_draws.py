"""A caption says so when its figure plots an unusual draw of noise."""

import numpy as np
import pytest
from bs4 import BeautifulSoup

from handbook import memo
from handbook.report.draws import warning
from handbook.tables import Table, draws, experiments
from machinery import BuildError, settings

NAME = "figure_06"
CONFIG = settings.load({"record_length": 64, "members": {"medium": 8}})


@pytest.fixture(scope="module")
def others():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(experiments, "MOST_REPEATS", 80)
        return experiments.repeats(memo.SPECTRA[NAME], CONFIG)


def plotting(power_ratios, amplitude_ratios, formula):
    return Table.of(
        alpha=memo.ALPHA,
        theory=formula,
        mean_of_ratios=power_ratios,
        mean_of_amplitude_ratios=amplitude_ratios,
    )


@pytest.fixture(scope="module")
def formula():
    return experiments.spectra(NAME, CONFIG)["theory"]


def test_a_planted_draw_is_named_with_its_reading_and_direction(others, formula):
    rows = draws.ranked(NAME, plotting(100 * formula, formula, formula), others)
    assert rows["error"] == pytest.approx([20, 0])
    too_bad, too_good = warning(rows).split("Its ")[1:]
    assert too_bad.startswith("power ratios err by 20.0 dB")
    assert "none of 80 repeats errs more" in too_bad
    assert too_good.startswith("amplitude ratios")
    assert "none of 80 repeats errs less" in too_good


@pytest.mark.parametrize("count", [40, 80])
def test_one_draw_in_twenty_is_unusual(count, others, formula):
    """Each ensemble in turn is the plotted one, and the rest are its repeats."""
    ensembles = others[:count]
    unusual = []
    for one in ensembles:
        plotted = plotting(one.mean_of_ratios[0], one.mean_of_amplitude_ratios[0], formula)
        rows = draws.ranked(NAME, plotted, [other for other in ensembles if other is not one])
        assert bool(warning(rows)) == rows["unusual"].any()
        unusual.append(rows["unusual"])
    assert np.sum(unusual, axis=0).tolist() == [count // 20, count // 20]


def test_without_repeats_nothing_is_claimed(formula):
    huge = settings.load({"members": {"medium": experiments.MAX_MEMBERS_FOR_BANDS + 1}})
    none = experiments.repeats(memo.SPECTRA[NAME], huge)
    rows = draws.ranked(NAME, plotting(100 * formula, formula, formula), none)
    assert not rows["unusual"].any()
    assert "cannot say" in warning(rows)


def test_a_draw_that_is_not_a_number_gets_no_rank(others, formula):
    with pytest.raises(BuildError, match="not a finite number"):
        draws.ranked(NAME, plotting(np.nan * formula, formula, formula), others)


def test_the_report_warns_of_figure_7(built, page):
    table = Table.read("draws", built)
    (row,) = table.where(figure="figure_07", estimator="mean_of_ratios").rows()
    assert row["error"] == pytest.approx(3.97, abs=0.005)
    report = BeautifulSoup(page, "html.parser")
    assert "This draw of noise is unusual" in report.select_one("#figure-7 figcaption").text
    assert "unusual" not in report.select_one("#figure-6 figcaption").text
