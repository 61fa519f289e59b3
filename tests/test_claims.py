"""The ledger, and how a verdict follows from its tests."""

import re
from dataclasses import replace

import numpy as np
import pytest
import test_faults_ensembles
import test_faults_filter
from project import HANDBOOK, edit, load, run

from handbook import files
from handbook.claims import claims, properties, thread
from handbook.claims.claim import contrary, found, printed, repaired, restricted
from machinery import BuildError

NOT_CONFIRMED = {
    "corrected": {
        *("table-1", "transfer-function-domain", "phase-definition", "critical-alpha"),
        *("negative-exponential", "time-constant-from-cutoff", "high-pass-form"),
    },
    "qualified": {
        *("filtered-mean", "ensemble-agreement", "ensemble-convergence"),
    },
    "refuted": {"step-invariant-high-pass"},
}


def test_the_ledger(built):
    ledger = load(built / files.CLAIMS)
    assert ledger["format"] == 1
    assert 0 < ledger["false_alarm_bound"] < 1e-3
    for verdict, ids in NOT_CONFIRMED.items():
        assert {c["id"] for c in ledger["claims"] if c["verdict"] == verdict} == ids
    for claim in ledger["claims"]:
        assert list(claim)[:5] == ["id", "source", "statement", "verdict", "evidence"]
        failing = {t["form"] for t in claim["evidence"]["tests"] if not t["passed"]}
        assert failing == (set() if claim["verdict"] == "confirmed" else {"printed"})


@pytest.mark.parametrize(
    ("tests", "verdict"),
    [
        ([printed("", 0)], "confirmed"),
        ([printed("", 0), repaired("", 0)], "confirmed"),
        ([printed("", 1), repaired("", 0)], "corrected"),
        ([printed("", 1), restricted("", 0)], "qualified"),
        ([printed("", 1), contrary("", 0)], "refuted"),
        ([printed("", 1), repaired("", 1)], "failed"),
        ([printed("", np.nan)], "failed"),
        ([], "failed"),
    ],
)
def test_the_verdict_follows_from_the_tests(tests, verdict):
    assert found("", tests).verdict() == verdict


def test_every_claim_has_a_fault_that_it_catches(built):
    ids = [claim["id"] for claim in load(built / files.CLAIMS)["claims"]]
    assert set(ids) == {*test_faults_filter.FAULTS, *test_faults_ensembles.FAULTS}


def test_a_bug_in_a_claim_is_reported_as_one(project):
    with (project / "workflow/handbook/claims/properties.py").open("a") as source:
        source.write('@claim("this replication", "")\ndef planted(config):\n    return [][0]\n')
    done = run(HANDBOOK, project)
    assert done.returncode == 1 and "a bug in the check of claim planted" in done.stdout
    assert "IndexError" in done.stdout and not re.search("disagree|Traceback", done.stdout)
    assert "in planted\n    return [][0]" in (project / ".foar/logs/claims.log").read_text()


def test_two_claims_cannot_share_an_id(monkeypatch):
    monkeypatch.setattr(thread, "again", replace(properties.linearity), raising=False)
    with pytest.raises(BuildError, match="second claim linearity"):
        claims()


def test_the_build_stops_and_names_the_claim(project):
    source = project / "workflow/handbook/claims/properties.py"
    edit(source, '_figure_4("phase")', '-_figure_4("phase")')
    done = run(HANDBOOK, project)
    assert done.returncode == 1
    assert "claim phase-response should be confirmed" in done.stdout
    assert "Traceback" not in done.stdout
    assert not (project / files.REPORT).exists()
