"""A reader's own case in the report: a sheet with its own simulation, and the notice on page 1."""

import re
import subprocess
import sys
from pathlib import Path
from string import ascii_uppercase

import numpy as np
import pytest
import yaml
from bs4 import BeautifulSoup
from project import HANDBOOK, load, succeed

import foar
from handbook import files
from handbook.report import commands, own_settings, published, sheets
from handbook.sheet_experiment import Experiment
from handbook.tables import sheets as sheet_tables
from machinery import settings

OWN_CASE = {"alpha": 0.95, "record_length": 256, "members": 50, "initial": 1}


def verdict(alpha, experiment, simulated_alpha=None):
    length, members, initial, window = experiment
    table = sheet_tables.simulation(
        foar.Filter(simulated_alpha or alpha),
        length,
        seed=0,
        with_worst=True,
        members=members,
        initial=initial,
        window=window,
    )
    return sheets._verdict(foar.Filter(alpha), experiment, table.where(panel="worst"))


@pytest.mark.parametrize("window", [None, "hann"])
@pytest.mark.parametrize("alpha", [0.001, 0.95, 0.99999])
@pytest.mark.parametrize(("length", "members", "initial"), [(65, 4, -1000), (256, 50, 1)])
def test_a_sheet_agrees_up_to_the_limits_of_its_settings(alpha, length, members, initial, window):
    found = verdict(alpha, Experiment(length, members, initial, window))
    assert found["agrees"] and found["frequencies"] == length // 2 + 1


def test_a_sheet_disagrees_if_another_filter_was_simulated():
    assert not verdict(0.95, Experiment(256, 50, 1, "hann"), simulated_alpha=0.945)["agrees"]


def test_a_sheets_verdict_is_that_of_compare_on_the_same_noise():
    x = foar.white_noise(50, 256, seed=0, first_member=7 * 10**12)  # as docs/regenerating.md says
    compared = foar.compare(foar.Filter(0.95), x, window="hann")
    found = verdict(0.95, Experiment(256, 50, 0, "hann"))
    assert found["limit"] == compared.limit
    assert found["score"] == pytest.approx(np.abs(compared.score).max(), rel=1e-6)


def test_sheets_that_differ_only_in_their_simulation_are_all_kept():
    filters = [{"alpha": 0.95}, {"alpha": 0.95, "window": None}, {"alpha": 0.95, "window": "hann"}]
    kept = settings.load({"filters": filters})["filters"]
    assert [entry.get("window") for entry in kept] == [None, "hann"]


def test_the_published_settings_are_the_defaults():
    defaults = settings.load({})
    del defaults["convergence"]["shards"]
    assert defaults == published.SETTINGS
    assert own_settings.FOLLOWS.keys() == defaults.keys()


def test_sharing_out_the_work_draws_no_notice():
    assert not own_settings.described(settings.load({"convergence": {"shards": 4}}))["changes"]


def config_from(command):
    """The config that a printed command gives, when a real shell runs it."""
    printed = subprocess.check_output(["sh", "-c", "foar() { cat; }\n" + command])
    return settings.load(settings.read(Path("-"), printed))


@pytest.mark.parametrize(
    "changes",
    [
        {"seed": 3, "record_length": 256},
        {"members": {"large": 500}, "convergence": {"repeats": 12}},
        {"filters": []},
        {"filters": [OWN_CASE | {"window": "hann", "dt": 1e-15}]},
        *(
            {"filters": [{"alpha": 0.5, "name": name}]}
            for name in ['Émile\'s "probe" $HOME `id` \\ #1: {a}', "a\nEND\necho b", "null", " 1 "]
        ),
    ],
)
def test_the_printed_command_gives_the_same_config(changes):
    config = settings.load(changes)
    assert config_from(own_settings.described(config)["rebuild"]) == config


def test_the_notice_does_not_depend_on_the_order_of_keys():
    reordered = dict(reversed(OWN_CASE.items()))
    one, other = (settings.load({"filters": [entry]}) for entry in (OWN_CASE, reordered))
    assert own_settings.described(one) == own_settings.described(other)


def test_a_seed_alone_needs_no_config():
    assert commands.whole_report({"seed": 5}) == "foar handbook --seed 5"


def numbered(folder):
    """Each figure and table that has a number or a letter, as the page shows it."""
    page = BeautifulSoup((folder / files.REPORT).read_text(encoding="utf-8"), "html.parser")
    found = {}
    for figure in page.select("main figure"):
        if label := re.match(r"(Figure|Table) (\d+|[A-Z])\b", figure.figcaption.text.strip()):
            drawing = "".join(str(part) for part in figure.select("img, svg, table"))
            found[label[0]] = drawing
    return found


def labels_in(words):
    """For "Figures 5–7 and D", the labels "Figure 5", "Figure 6", "Figure 7" and "Figure D"."""
    order = [*map(str, range(1, 18)), *ascii_uppercase]
    labels = set()
    for kind, listed in re.findall(r"(Figure|Table)s? (.*?)(?=Table|$)", words):
        for first, last in re.findall(r"\b(\d+|[A-Z])\b(?:–(\w+))?", listed):
            run = order[order.index(first) : order.index(last or first) + 1]
            labels |= {f"{kind} {mark}" for mark in run}
    return labels


@pytest.mark.parametrize(
    "changes",
    [
        {"record_length": 256, "filters": [OWN_CASE, OWN_CASE | {"window": "hann"}]},
        {"members": {"large": 500, "medium": 50, "small": 5}},
        {"convergence": {"repeats": 12}},
    ],
    ids=lambda changes: next(iter(changes)),
)
def test_the_notice_names_just_what_a_setting_changes(built, project, changes):
    (project / "mine.yaml").write_text(yaml.safe_dump(changes, sort_keys=False))
    succeed([*HANDBOOK, "--config", "mine.yaml"], project)
    before, after = numbered(built), numbered(project)
    changed = {label for label in before if after[label] != before[label]}
    assert changed == labels_in(own_settings.FOLLOWS[next(iter(changes))])

    page = BeautifulSoup((project / files.REPORT).read_text(encoding="utf-8"), "html.parser")
    notice = page.find(id="own-settings")
    assert [code.text for code in notice.p("code")] == list(changes)
    assert config_from(notice.pre.text) == settings.load(load(project / files.MANIFEST)["config"])
    if "filters" in changes:
        assert [badge.text for badge in page.select(".sheet .verdict")] == ["agrees", "agrees"]
        verify = [sys.executable, "-m", "foar", "verify", "results/handbook.pdf"]
        assert "AGREE" in succeed(verify, project)


def test_the_published_report_has_no_notice(page):
    assert 'id="own-settings"' not in page
