"""The ledger, and how a verdict follows from its tests."""

import ast
import re
from dataclasses import replace

import numpy as np
import pytest
import test_faults_ensembles
import test_faults_filter
from project import HANDBOOK, ROOT, edit, load, run

from handbook import files
from handbook.claims import MODULES, claims, failures, glossary, properties, scales
from handbook.claims.claim import (
    OURS,
    ROUNDING,
    Evidence,
    claim,
    contrary,
    printed,
    repaired,
    restricted,
)
from machinery import BuildError

SOURCES = sorted((ROOT / "workflow/handbook/claims").glob("*.py"))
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
    for entry in ledger["claims"]:
        assert list(entry)[:6] == ["id", "source", "statement", "verdict", "evidence", "method"]
        tests = entry["evidence"]["tests"]
        failed_forms = {test["form"] for test in tests if not test["passed"]}
        assert failed_forms == (set() if entry["verdict"] == "confirmed" else {"printed"})
        labels = [test["quantity"] for test in tests]
        assert len(set(labels)) == len(labels), f"give each test of {entry['id']} its own label"


def passing(form):
    return form("A quantity", 0, at_most=ROUNDING)


def failing(form):
    return form("A quantity", 1, at_most=ROUNDING)


@pytest.mark.parametrize(
    ("tests", "verdict"),
    [
        ([passing(printed)], "confirmed"),
        ([passing(printed), passing(repaired)], "confirmed"),
        ([failing(printed), passing(repaired)], "corrected"),
        ([failing(printed), passing(restricted)], "qualified"),
        ([failing(printed), passing(contrary)], "refuted"),
        ([failing(printed), failing(repaired)], "failed"),
        ([failing(printed)], "failed"),
        ([printed("A quantity", np.nan, at_most=ROUNDING)], "failed"),
        ([printed("A quantity", np.nan, at_most=ROUNDING), passing(repaired)], "failed"),
        ([], "failed"),
    ],
)
def test_the_verdict_follows_from_the_tests(tests, verdict):
    assert Evidence(summary="", tests=tests).verdict() == verdict


def test_a_nan_in_the_summary_fails_the_claim_and_is_named():
    evidence = Evidence(summary=f"It errs by {np.nan:.0%}.", tests=[passing(printed)])
    entry = replace(properties.linearity, check=lambda _: evidence).judge({})
    assert failures([entry]) == [
        "claim linearity should be confirmed, but its summary quotes a NaN: It errs by nan%."
    ]


def test_a_limit_is_given_by_keyword_and_with_its_reason():
    with pytest.raises(TypeError, match="positional"):
        printed("A quantity", 0, 0.5)
    with pytest.raises(ValueError, match="has no limit"):
        printed("A quantity", 0)
    with pytest.raises(ValueError, match="give a reason"):
        printed("A quantity", 0, at_most=0.5)


def test_a_claim_needs_a_method():
    with pytest.raises(TypeError, match="method"):
        claim(source=OURS, statement="It holds.")
    with pytest.raises(ValueError, match="claim linearity has no method"):
        claim(source=OURS, statement="It holds.", method=" ")(properties.linearity.check)


def test_a_claim_without_a_topic_is_indexed_by_its_first_words():
    decorate = claim(source=OURS, statement="It holds. " * 20, method="We tried it.")
    assert decorate(properties.linearity.check).topic == " ".join(["It holds."] * 5) + "…"


def test_the_terms_of_an_entry_make_sense_without_the_report():
    terms = [glossary.TWO_READINGS, glossary.POWER_RATIOS]
    decorate = claim(source=OURS, statement="It holds.", method="We tried it.", terms=terms)
    entry = decorate(properties.linearity.check).judge({"seed": 0})
    assert list(entry.term_anchors) == ["two readings", "power ratios", "amplitude ratios"]
    assert entry.terms.count("Power ratios: The mean over records") == 1
    assert "equation (14a)." in entry.terms and "#" not in entry.terms


def test_every_claim_has_a_planted_fault():
    with_faults = {*test_faults_filter.FAULTS, *test_faults_ensembles.FAULTS}
    missing = set(claims()) - with_faults
    assert not missing, (
        f"plant a fault that each of {sorted(missing)} catches: add it to FAULTS in "
        "tests/test_faults_filter.py, or in test_faults_ensembles.py if it reads a simulated table"
    )


def test_a_module_that_is_not_listed_comes_last(monkeypatch):
    listed = list(claims())
    monkeypatch.setattr("handbook.claims.MODULES", MODULES[1:])
    reordered = list(claims())
    assert sorted(reordered) == sorted(listed)
    assert listed.index("linearity") == 0 < listed.index("measuring-advice")
    assert reordered.index("linearity") > reordered.index("measuring-advice")


#: Words that send the reader of a label to some other line.
POINTING_WORDS = re.compile(
    r"\b(the same|those|these|its|it|their|they|them|there|likewise|ditto|that (α|share))\b",
    re.IGNORECASE,
)
#: Fewer words than this can hardly name a quantity, a comparison and the cases.
FEWEST_WORDS = 6


def fault_of_label(label):
    """What keeps a label from standing alone, as far as a program can tell."""
    pointing = POINTING_WORDS.search(label)
    if pointing:
        return f"replace “{pointing[0]}” by what it stands for"
    if len(label.split()) < FEWEST_WORDS:
        return "name the quantity, what it is compared with, and over which cases"
    if not label[0].isupper() or label.endswith("."):
        return "begin with a capital letter, and end without a full stop"
    return None


def labels_in(path):
    """The line and text of each label in a module. Reading them needs no simulation."""
    openings = dict.fromkeys(("printed", "repaired", "restricted", "contrary", "_follows_law"), "")
    openings["standard_scores"] = "Largest deviation of "
    for node in ast.walk(ast.parse(path.read_bytes())):
        if not isinstance(node, ast.Call) or ast.unparse(node.func) not in openings:
            continue
        for argument in node.args[:1]:
            pieces = argument.values if isinstance(argument, ast.JoinedStr) else [argument]
            texts = [piece.value for piece in pieces if isinstance(piece, ast.Constant)]
            if texts:
                yield node.lineno, openings[ast.unparse(node.func)] + "…".join(texts)


def test_each_label_stands_alone():
    labels = [(path.name, *label) for path in SOURCES for label in labels_in(path)]
    assert len(labels) >= len(claims())
    faults = [
        f"claims/{name}, line {line}: in the label “{label}”, {fault_of_label(label)}"
        for name, line, label in labels
        if fault_of_label(label)
    ]
    assert not faults, "\n".join(["a referee reads each label on its own", *faults])


@pytest.mark.parametrize(
    "label",
    [
        "The same, for the formula in our library",
        "Its worst error over the best of the other methods",
        "Largest error",
        "largest difference between the filter and the circuit",
    ],
)
def test_a_label_that_does_not_stand_alone_is_noticed(label):
    assert fault_of_label(label)


def test_a_bug_in_a_claim_is_reported_as_one(project):
    with (project / "workflow/handbook/claims/properties.py").open("a") as source:
        source.write('@claim("this replication", "It holds.", method="We tried it.")\n')
        source.write("def planted(config):\n    return [][0]\n")
    done = run(HANDBOOK, project)
    assert done.returncode == 1 and "a bug in the check of claim planted" in done.stdout
    assert "IndexError" in done.stdout and not re.search("disagree|Traceback", done.stdout)
    assert "in planted\n    return [][0]" in (project / ".foar/logs/claims.log").read_text()


def test_two_claims_cannot_share_an_id(monkeypatch):
    monkeypatch.setattr(scales, "again", replace(properties.linearity), raising=False)
    with pytest.raises(BuildError, match="second claim linearity"):
        claims()


def test_the_build_stops_and_names_the_claim(project):
    source = project / "workflow/handbook/claims/frequency_response.py"
    edit(source, '_figure_4("phase")', '-_figure_4("phase")')
    done = run(HANDBOOK, project)
    assert done.returncode == 1
    assert "claim phase-response should be confirmed" in done.stdout
    assert "Traceback" not in done.stdout
    assert not (project / files.REPORT).exists()
