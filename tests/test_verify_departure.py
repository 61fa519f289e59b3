"""Sources that no longer build the release whose version they bear.

The session's build is recorded as the release, in a folder of the tests' own. An edited copy of it
stands for a build from changed sources. test_ready.py makes a real one.
"""

import shutil

import pytest
from project import edit
from verify_support import (
    after,
    assert_complete,
    assert_only_the_document_differs,
    change_manifest,
    embedded,
    reseal,
    resealed,
)

import foar
import verification
from handbook import files
from verification import departure, rebuilding, releases

pytestmark = pytest.mark.slow

AUTHOR = '<meta content="Example, Ada" name="citation_author"/>'


@pytest.fixture(scope="module")
def record(rebuilt, tmp_path_factory):
    entry = tmp_path_factory.mktemp("released") / foar.__version__
    entry.mkdir()
    for name, content in releases.as_files(releases.original_of(rebuilt)).items():
        (entry / name).write_bytes(content)
    return entry


@pytest.fixture(autouse=True)
def released(record, monkeypatch):
    monkeypatch.setattr(verification, "RELEASED", record.parent)
    monkeypatch.setattr(releases, "stored", releases.stored.__wrapped__)  # without its cache


@pytest.fixture
def changed(folder):
    """A build from sources that differ from the release's, so far to no effect."""
    change_manifest(folder, lambda manifest: manifest.update(source_digest="0" * 64))
    return folder


def rewrite_page(folder, change):
    page = (folder / files.REPORT).read_text(encoding="utf-8")
    (folder / files.REPORT).write_text(resealed(change(page)), encoding="utf-8")
    reseal(folder)


def sign(folder):
    rewrite_page(folder, lambda page: page.replace("</head>", f"{AUTHOR}</head>", 1))


def reword(folder):
    rewrite_page(folder, lambda page: after(page, "citing", "</h2>", "</h2><p>Thank you.</p>"))


def typeset_otherwise(folder):
    with (folder / files.PDF).open("ab") as pdf:
        pdf.write(b"\n")
    reseal(folder)


def use_another_seed(folder):
    change_manifest(folder, lambda manifest: manifest["config"].update(seed=1))
    change_results(folder)
    reword(folder)


def change_results(folder):
    digest = rebuilding.read(folder).digest
    rewrite_page(folder, lambda page: page.replace(digest[:12], "0123456789ab"))
    edit(folder / files.MANIFEST, digest[:12], "0123456789ab")


def use_other_libraries(folder):
    def redraw(page):
        page = embedded(page, "figure-2", "image/svg+xml", '"M 0 ', '"M 9 ')
        return after(page, "equation-finite-record", ">−<", "><mrow></mrow>-<")

    versions = dict.fromkeys(("matplotlib", "latex2mathml"), "1.0")
    change_manifest(folder, lambda manifest: manifest["versions"].update(versions))
    rewrite_page(folder, redraw)
    typeset_otherwise(folder)


@pytest.mark.parametrize(
    ("changes", "parts"),
    [
        ([], []),
        ([use_another_seed], []),
        ([use_other_libraries], []),
        ([sign], ["citation"]),
        ([sign, use_another_seed], ["citation"]),
        ([sign, use_other_libraries], ["citation"]),
        ([reword], ["page"]),
        ([reword, use_other_libraries], ["text"]),
        ([typeset_otherwise], ["PDF"]),
        ([change_results], ["results"]),
    ],
    ids=lambda items: " ".join(getattr(item, "__name__", item) for item in items),
)
def test_the_build_warns_only_if_the_sources_alter_the_handbook(changed, capsys, changes, parts):
    for change in changes:
        change(changed)
    assert departure.of_build(changed) == parts
    departure.warn(changed)
    said = capsys.readouterr().err
    assert ("give them a new version" in said) if parts else not said


def test_the_released_sources_draw_no_warning_whatever_the_machine_made_of_them(folder):
    change_results(folder)
    assert not departure.of_build(folder)


def test_a_version_that_is_not_released_may_change(changed, monkeypatch, tmp_path):
    monkeypatch.setattr(verification, "RELEASED", tmp_path)
    sign(changed)
    assert not departure.of_build(changed)


@pytest.mark.parametrize("path", [".", files.REPORT, files.PDF])
def test_the_release_agrees_from_a_changed_checkout(built, changed, check, tmp_path, path):
    for name in ("results", "figures"):
        shutil.copytree(built / name, tmp_path / "genuine" / name)
    sign(changed)
    edit(changed / files.CLAIMS, '"statement": "', '"statement": "Reworded. ')
    edit(changed / files.REFERENCES, "Merceret", "Example")
    typeset_otherwise(changed)
    found = check(tmp_path / "genuine" / path, rebuilt=rebuilding.read(changed))
    assert_complete(found)
    assert found["sources_changed"] == ["citation"]
    assert "no longer build that release (changed: citation)" in found["text"]


@pytest.mark.parametrize("path", [files.REPORT, files.PDF])
def test_the_owner_is_told_what_readers_are_told(changed, check, path):
    sign(changed)
    typeset_otherwise(changed)
    owners = check(changed / path, rebuilt=rebuilding.read(changed))
    assert_only_the_document_differs(owners)
    assert "give them a new version" in owners["text"]
    readers = check(changed / path)
    assert_only_the_document_differs(readers)
    assert not readers["sources_changed"]
