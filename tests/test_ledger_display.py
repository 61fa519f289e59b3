"""How the report shows a claim: its account, its measurements and the source of its check."""

import inspect
import re

import pytest
from bs4 import BeautifulSoup
from pdf_support import typeset
from project import ROOT, load

from handbook import files, laws, probes
from handbook.claims import claims
from handbook.report import listings, measurements


def measured(value, at_most=1e-9, at_least=None, *, passed=True, form="printed", reason=""):
    limits = {"at_most": at_most, "at_least": at_least}
    test = {"form": form, "quantity": "Error", "measured": value, "passed": passed}
    return test | limits | {"reason": reason}


def groups(*tests, verdict="confirmed"):
    claim = {"verdict": verdict, "source": "memo §1", "evidence": {"tests": list(tests)}}
    return measurements.groups(claim, for_print=True)


@pytest.mark.parametrize(
    ("test", "value", "limit"),
    [
        (measured(3e-16), "below 10⁻⁹", "at most 10⁻⁹"),
        (measured(3e-16, 1e-15), "below 10⁻¹⁵", "at most 10⁻¹⁵"),
        (measured(3e-16, None, 1e-6, passed=False), "below 10⁻⁹", "at least 10⁻⁶"),
        (measured(0.0, 0), "0", "at most 0"),
        (measured(1.23456, 2, 0.5), "1.235", "0.5 to\u00a02"),
        (measured(3.0, 3, 3), "3", "exactly 3"),
        (measured(None, passed=False), "N/A", "at most 10⁻⁹"),
    ],
)
def test_a_value_and_its_limit(test, value, limit):
    (((row,), _),) = groups(test)
    assert (row.value, row.limit, row.medium) == (value, limit, "")


def test_on_paper_only_passes_to_rounding_error_of_one_form_share_a_row():
    tests = [measured(2.0, passed=False), measured(0.0), measured(0.1, 1)]
    tests += [measured(1e-16, form="repaired") for _ in range(3)]
    rows = [row for run, _ in groups(*tests, verdict="corrected") for row in run]
    assert len([row for row in rows if row.medium != "print-only"]) == len(tests)
    assert [(row.form, row.label, row.passed) for row in rows if row.medium != "screen-only"] == [
        ("As transcribed", "Error", False),
        ("As transcribed", "Error", True),
        ("As transcribed", "Error", True),
        ("Repaired", "3 comparisons, which all agree to rounding error", True),
    ]


def test_a_reason_is_given_once_for_the_rows_that_share_it():
    tests = [measured(0.1, 1, reason=reason) for reason in "aab"]
    assert [(len(rows), reason) for rows, reason in groups(*tests)] == [(2, "a"), (1, "b")]


def text_of(listing):
    return BeautifulSoup(f"<pre>{listing.code}</pre>", "html.parser").text


def names_used(code):
    """The global names that the compiler found, in a function and in all that is nested in it."""
    nested = (names_used(constant) for constant in code.co_consts if inspect.iscode(constant))
    return set(code.co_names).union(*nested)


def test_each_check_is_listed_as_python_runs_it_with_the_functions_that_it_calls():
    shared = "\n".join(map(text_of, listings.shared(claims())))
    for claim in claims().values():
        listing = listings.of_claim(claim.id, with_links=True)
        source = inspect.getsource(claim.check)
        assert source[source.index(f"def {claim.check.__name__}(") :].strip() in text_of(listing)
        assert "@claim" not in text_of(listing)
        assert ROOT / listing.path == ROOT / inspect.getsourcefile(claim.check)
        for name in names_used(claim.check.__code__):
            called = inspect.unwrap(claim.check.__globals__.get(name))
            if inspect.isfunction(called) and called.__module__.startswith("handbook."):
                is_own = called.__module__ == claim.check.__module__
                assert inspect.getsource(called).strip() in (text_of(listing) if is_own else shared)
    assert inspect.getsource(probes.loop).strip() in shared
    assert inspect.getsource(laws.RatioOfMeans).strip() in shared


def test_a_check_in_a_new_module_is_listed(monkeypatch):
    monkeypatch.setattr("handbook.claims.MODULES", ())
    assert set(listings._checks.__wrapped__()) == set(claims())


def test_the_page_gives_each_claims_account_and_all_its_measurements(built, page):
    soup = BeautifulSoup(page, "html.parser")
    entries = {entry["id"]: entry for entry in soup(class_="claim")}
    glossary = {item["id"]: item.text for item in soup.select(".glossary li")}
    for claim in load(built / files.CLAIMS)["claims"]:
        entry = entries[f"claim-{claim['id']}"]
        account = {term.text: term.find_next_sibling("dd").text for term in entry("dt")}
        assert account["Claim"] == claim["statement"]
        links = {link.text: link["href"][1:] for link in entry.select(".account a")}
        assert links == claim["term_anchors"]
        for anchor in links.values():
            # The page has curly apostrophes, and claims.json straight ones.
            _, _, definition = glossary[anchor].replace("’", "'").partition(". ")
            assert definition in claim["terms"]
        assert account.get("Test") == claim.get("method")
        assert account["Result"] == claim["evidence"]["summary"]
        rows = entry.select("tbody tr:not(.print-only, .reason)")
        for row, test in zip(rows, claim["evidence"]["tests"], strict=True):
            assert row.td.text.endswith(test["quantity"])
            assert bool(row.select(".fails")) != test["passed"]
            assert test["reason"] in entry.table.text
        assert f"def {claim['id'].replace('-', '_')}(" in entry.select_one("details pre").text


def test_the_index_has_a_line_for_each_claim_in_the_order_of_the_entries(built, page):
    soup = BeautifulSoup(page, "html.parser")
    by_id = {claim["id"]: claim for claim in load(built / files.CLAIMS)["claims"]}
    rows = soup.select(".ledger-index tr:has(a)")
    for row, entry in zip(rows, soup(class_="claim"), strict=True):
        claim = by_id[entry["id"].removeprefix("claim-")]
        assert [cell.text for cell in row("td")] == [
            claim["id"],
            claim["topic"],
            claim["verdict"],
            "",
        ]
        assert row.a["href"][1:] == row.find(class_="page-of")["data-anchor"] == entry["id"]


def test_the_source_enters_neither_the_ledger_nor_the_pdf(built, page):
    entry = re.search(r'(?s)<section [^>]*class="claim".*?</section>', page)[0]
    book = typeset(entry)
    assert book.where("Measurement Value Limit") and not book.where("-> Evidence")
    assert "-&gt; " in entry and "-> Evidence" not in (built / files.CLAIMS).read_text("utf-8")
