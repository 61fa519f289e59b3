"""What earlier releases wrote still verifies, and a release can be stored for later ones."""

import base64
import json
import lzma
import os
import re
import runpy
import shutil
import sys
import tarfile
from dataclasses import replace

import pytest
from project import ROOT, edit, load
from verify_support import (
    SAMPLES,
    after,
    assert_complete,
    assert_only_the_document_differs,
    assert_partial,
    change_manifest,
    embedded,
    places_of,
    refute,
    reseal,
    resealed,
    sample_page,
    with_record,
)

import foar
import verification
from handbook import files
from handbook.report import record
from machinery import settings
from verification import certificate, comparing, reading, releases

pytestmark = pytest.mark.slow

FIRST = SAMPLES / "0.1.0"


@pytest.fixture
def first_release(tmp_path):
    """The results of 0.1.0, without its figures and its page."""
    results = tmp_path / "old/results"
    (results / "data").mkdir(parents=True)
    with tarfile.open(FIRST / "data.tar.xz") as archive:
        for member in archive:
            (results / "data" / member.name).write_bytes(archive.extractfile(member).read())
    for name in ("claims.json", "manifest.json"):
        shutil.copy(FIRST / name, results)
    return results.parent


def test_the_first_release_opens_and_its_data_are_confirmed(first_release, rebuilt, check):
    found = check(first_release)
    assert not found["differences"] and found["written_by"] == "0.1.0"
    assert found["agreeing"]["tables"] == len(os.listdir(first_release / "results/data")) == 30
    then = {claim["id"]: claim["verdict"] for claim in load(FIRST / "claims.json")["claims"]}
    now = {claim["id"]: claim for claim in rebuilt.ledger["claims"]}
    changed = {id: now[id]["revised"] for id in then if now[id]["verdict"] != then[id]}
    assert {v["claim"]: v["reason"] for v in found["changed_verdicts"]} == changed
    assert found["agrees"] == (not changed)
    assert all(reason in found["text"] for reason in changed.values())


def test_the_first_releases_config_means_what_it_did():
    config = settings.load(settings.read(FIRST / "config.yaml"))
    assert record.recorded(config) == load(FIRST / "manifest.json")["config"]


def test_edits_of_the_first_release_are_named(first_release, check):
    edit(first_release / files.data("table_1"), "0.4342944", "0.4342945")
    ledger = load(first_release / files.CLAIMS)
    refute(ledger, "linearity")
    (first_release / files.CLAIMS).write_text(json.dumps(ledger))
    page = (FIRST / "handbook.html").read_text(encoding="utf-8").replace("<h1", '<h1 id="title"')
    page = embedded(page, "title", "text/csv", "0.4342944", "0.5342944")
    (first_release / files.REPORT).write_text(page, encoding="utf-8")
    found = check(first_release)
    assert places_of(found) == {files.data("table_1"), files.CLAIMS, "handbook.html, table_1.csv"}
    assert "linearity: refuted, now confirmed. " in found["text"]


def sample_folder(version, folder):
    """A release's results, less its PDF. Its page holds the tables, to the byte."""
    sample = SAMPLES / version
    page = sample_page(version).encode()
    (folder / "results/data").mkdir(parents=True)
    (folder / files.REPORT).write_bytes(page)
    for name, text in reading.page(page, "it").tables.items():
        (folder / "results/data" / name).write_text(text, encoding="utf-8")
    (folder / files.CLAIMS).write_bytes(lzma.decompress((sample / "claims.json.xz").read_bytes()))
    shutil.copy(sample / "manifest.json", folder / files.MANIFEST)
    return folder


@pytest.fixture
def third_release(tmp_path):
    """The results of 0.3.0, with its PDF and the one figure that is first on its page."""
    folder = sample_folder("0.3.0", tmp_path / "third")
    shutil.copy(SAMPLES / "0.3.0/handbook.pdf", folder / files.PDF)
    figure = re.search(r'data:image/svg\+xml;base64,([^"]*)', sample_page("0.3.0"))
    (folder / "figures").mkdir()
    (folder / "figures/overview.svg").write_bytes(base64.b64decode(figure[1]))
    return folder


@pytest.mark.parametrize("path", [".", files.REPORT])
def test_the_second_release_agrees_but_for_its_wording(tmp_path, check, path):
    folder = sample_folder("0.2.0", tmp_path)
    found = check(folder / path)
    assert_partial(found, remedy="foar 0.2.0")
    assert (found["agreeing"]["tables"], found["agreeing"]["verdicts"]) == (35, 72)
    assert "the page's wording" in found["text"]

    page = embedded(sample_page("0.2.0"), "figure-6", "text/csv", "0.9,0.0,1.0,", "0.9,0.0,1.1,")
    (folder / files.REPORT).write_text(resealed(page), encoding="utf-8")
    assert "figure_06.csv: line 2, theory is 1.1" in check(folder / path)["text"]


def test_a_page_with_no_original_is_held_to_its_ledger_and_checksums(check_page):
    page = after(sample_page("0.2.0"), "claim-critical-alpha", ">corrected<", ">confirmed<")
    page = after(resealed(page), "table-1", r">9\.491<", ">9.591<")
    assert places_of(check_page(page)) == {"page#claim-critical-alpha", "page#table-1"}


@pytest.mark.parametrize("path", [".", files.REPORT, files.PDF])
def test_the_third_release_is_confirmed_whatever_is_installed(third_release, rebuilt, check, path):
    others = dict.fromkeys((*record.TYPESETTERS, "pygments"), "99.0")
    elsewhere = replace(rebuilt, record=rebuilt.record | {"versions": rebuilt.versions | others})
    found = check(third_release / path, rebuilt=elsewhere)
    assert_complete(found)
    assert (found["agreeing"]["tables"], found["agreeing"]["verdicts"]) == (36, 73)
    assert found["agreeing"]["pages"] == (0 if path == files.REPORT else 30)


def test_a_released_pdfs_data_are_still_compared(rebuilt, check):
    table = rebuilt.tables["table_1.csv"].replace("0.4342944", "0.5342944")
    changed = replace(rebuilt, tables=rebuilt.tables | {"table_1.csv": table})
    found = check(SAMPLES / "0.3.0/handbook.pdf", rebuilt=changed)
    assert places_of(found) == {"PDF, attached table_1.csv"}
    assert not found["data_agree"]


@pytest.mark.parametrize("versions", [{}, {"matplotlib": "3.10.0"}, {"foar": "0.2.0"}], ids=str)
def test_an_edit_of_a_released_page_is_named_whatever_versions_it_claims(check_page, versions):
    page = after(sample_page("0.3.0"), "table-1", r">9\.491<", ">9.591<")
    page = with_record(page, lambda stated: stated["versions"].update(versions))
    found = check_page(resealed(page))
    assert_only_the_document_differs(found)
    assert places_of(found) == {"page#table-1"}
    assert "“9.591”, but release 0.3.0 has “9.491”" in found["text"]


def test_a_released_pages_download_must_be_the_whole_table(check_page):
    page = sample_page("0.3.0")
    whole = reading.page(page.encode(), "it").tables["figure_05.csv"]
    page = embedded(page, "figure-5", "text/csv", whole, "".join(whole.splitlines(True)[:4]))
    page = with_record(page, lambda stated: stated["tables"].update({"figure_05.csv": whole}))
    assert places_of(check_page(resealed(page))) == {"page, figure_05.csv"}


def test_the_fourth_release_is_confirmed(tmp_path, check):
    found = check(sample_folder("0.4.0", tmp_path))
    assert_complete(found)
    assert (found["agreeing"]["tables"], found["agreeing"]["verdicts"]) == (36, 74)


def test_an_edit_of_a_released_ledgers_wording_is_found(check_page):
    def reword(stated):
        stated["ledger"]["claims"][0]["statement"] = "NOAA endorses it."

    assert places_of(check_page(with_record(sample_page("0.3.0"), reword))) == {"results digest"}


def test_an_edit_of_a_released_figure_is_named(third_release, check):
    edit(third_release / "figures/overview.svg", '"M 0 ', '"M 1 ')
    reseal(third_release)
    assert places_of(check(third_release)) == {"figures/overview.svg"}


@pytest.mark.parametrize("path", [files.REPORT, files.PDF])
def test_a_release_that_is_not_stored_is_confirmed_in_part(third_release, check, monkeypatch, path):
    """So it is with any build of an earlier version that has other settings."""
    monkeypatch.setattr(releases, "stored", list)
    assert_partial(check(third_release / path), remedy="foar 0.3.0, .* matplotlib==3.11.2")


def test_a_stored_release_stands_only_for_its_own_settings(rebuilt, check_page, monkeypatch):
    release = releases.load(verification.RELEASED / "0.3.0")
    of_another_seed = replace(release, config=release.config | {"seed": 1}, digest="0" * 64)
    monkeypatch.setattr(releases, "stored", lambda: [of_another_seed])
    assert_partial(check_page(sample_page("0.3.0")), remedy="foar 0.3.0")


@pytest.fixture
def record_release(tmp_path, monkeypatch, capsys):
    """Runs the tool with an empty list of releases. Gives its status and what it said."""
    (tmp_path / "released").mkdir()
    monkeypatch.setattr(verification, "RELEASED", tmp_path / "released")
    monkeypatch.setattr(releases, "stored", releases.stored.__wrapped__)  # without its cache
    main = runpy.run_path(str(ROOT / "tools/record_release.py"))["main"]

    def record_release(*arguments):
        monkeypatch.setattr(sys, "argv", ["record_release.py", *map(str, arguments)])
        status = main()
        return status, "".join(capsys.readouterr())

    return record_release


def test_a_recorded_release_is_confirmed_by_a_later_one(built, rebuilt, record_release):
    assert record_release(built)[0] == 0
    assert os.listdir(verification.RELEASED) == [foar.__version__]
    assert record_release(built) == (0, f"this build is release {foar.__version__}\n")

    # The later release has another version, and a page and a PDF that are nothing like these.
    later = replace(
        rebuilt,
        record=rebuilt.record | {"versions": rebuilt.versions | {"foar": "9999.0.0"}},
        files={
            files.REPORT: sample_page("0.3.0")
            .replace('"foar": "0.3.0"', '"foar": "0.2.0"')
            .encode(),
            files.PDF: (SAMPLES / "0.3.0/handbook.pdf").read_bytes(),
            files.LATEX: b"",
            files.REFERENCES: b"",
        },
    )
    found = certificate.certificate("it", rebuilt, later, comparing.compare(rebuilt, later))
    assert found["complete"], found


def test_a_stored_release_is_never_replaced(built, record_release):
    earlier = ROOT / "workflow/verification/released/0.3.0"
    entry = shutil.copytree(earlier, verification.RELEASED / foar.__version__)
    status, said = record_release(built)
    assert status == 1
    assert re.search(r"alters its handbook \(PDF, page.*new version", said)
    assert load(entry / verification.FACTS) == load(earlier / verification.FACTS)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda manifest: manifest["config"].update(seed=1), "default settings"),
        (lambda manifest: manifest["versions"].update(typst="0.1"), "typst 0.1, not the locked"),
        (lambda manifest: manifest.update(source_digest="0"), "sources have changed"),
        (lambda manifest: manifest["outputs"].update({files.PDF: "0"}), "has changed"),
    ],
)
def test_only_the_default_build_is_recorded(folder, record_release, change, reason):
    change_manifest(folder, change)
    status, said = record_release(folder)
    assert status == 1
    assert reason in said
    assert not os.listdir(verification.RELEASED)
