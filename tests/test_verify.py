"""``foar verify``. One test really rebuilds; for the others, the session's build is the rebuild."""

import base64
import hashlib
import json
import lzma
import os
import re
import shutil
import sys
import tarfile
from dataclasses import replace

import cli_support
import pytest
from project import ROOT, edit, load, published, run

import foar
from handbook import files
from handbook.report import places, record
from machinery import BuildError, settings
from verification import certificate, comparing, data, reading, rebuilding
from verification.findings import Findings

pytestmark = pytest.mark.slow

SAMPLE = ROOT / "tests/samples/0.1.0"
VERIFY = [sys.executable, "-m", "foar", "verify"]


@pytest.fixture
def check_page(check, tmp_path):
    def check_page(source):
        (tmp_path / "report.html").write_text(source, encoding="utf-8")
        return check(tmp_path / "report.html")

    return check_page


@pytest.fixture
def folder(built, tmp_path):
    for name in ("results", "figures"):
        shutil.copytree(built / name, tmp_path / "build" / name)
    return tmp_path / "build"


@pytest.fixture
def released(tmp_path):
    """The results of 0.1.0, without its figures and its page."""
    results = tmp_path / "old/results"
    (results / "data").mkdir(parents=True)
    with tarfile.open(SAMPLE / "data.tar.xz") as archive:
        for member in archive:
            (results / "data" / member.name).write_bytes(archive.extractfile(member).read())
    for name in ("claims.json", "manifest.json"):
        shutil.copy(SAMPLE / name, results)
    return results.parent


def with_record(page, change):
    start = page.index(record.OPENING) + len(record.OPENING)
    end = page.index("</script>", start)
    stated = json.loads(page[start:end])
    change(stated)
    return page[:start] + json.dumps(stated).replace("<", r"\u003c") + page[end:]


def resealed(page):
    """The page with checksums that hide its edits, so that only the rebuild can show them."""
    given = reading.page(page.encode(), "page")
    checksums = {
        kind: {name: places.checksum(text) for name, text in texts.items()}
        for kind, texts in (("places", places.cut(given.page)), ("tables", given.tables))
    }
    return with_record(page, lambda stated: stated.update(checksums=checksums))


def change_manifest(folder, change):
    manifest = load(folder / files.MANIFEST)
    change(manifest)
    (folder / files.MANIFEST).write_text(json.dumps(manifest))


def reseal(folder):
    now = published(folder)
    change_manifest(
        folder, lambda m: m.update(outputs={k: now[k] for k in m["outputs"] if k in now})
    )


def after(page, anchor, pattern, new):
    """The page with the first match after an anchor replaced."""
    start = page.index(f'id="{anchor}"')
    rest, count = re.subn(pattern, new, page[start:], count=1)
    assert count and rest != page[start:]
    return page[:start] + rest


def embedded(page, anchor, media, old, new):
    def changed(match):
        content = base64.b64decode(match[2]).replace(old.encode(), new.encode(), 1)
        return match[1] + base64.b64encode(content).decode()

    return after(page, anchor, rf'(data:{re.escape(media)};base64,)([^"]*)', changed)


def refute(ledger, id):
    next(claim for claim in ledger["claims"] if claim["id"] == id)["verdict"] = "refuted"


def places_of(found):
    assert not found["agrees"] and "DIFFER" in found["text"].splitlines()[0]
    return {difference["where"] for difference in found["differences"]}


def test_a_page_on_its_own_agrees_with_a_real_rebuild(built, tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    (given := tmp_path / "a reviewer's földer").mkdir()
    page = shutil.copy(built / files.REPORT, given / "cited.html")
    done = run([*VERIFY, str(page), "--json"], built, TMPDIR=str(scratch))
    assert done.returncode == 0, done.stdout
    assert re.search(r"foar: \d+ of \d+ steps done", done.stdout)
    found = json.loads(done.stdout[done.stdout.index("{") :])
    manifest = load(built / files.MANIFEST)
    assert set(found["digest"].values()) == {manifest["results_digest"]}
    assert found["agreeing"]["tables"] == sum(p.endswith(".csv") for p in manifest["outputs"])
    assert found["agreeing"]["verdicts"] == len(load(built / files.CLAIMS)["claims"])
    assert found["agreeing"]["page"] and not found["not_compared"]
    assert found["sha256"] == hashlib.sha256(page.read_bytes()).hexdigest()
    assert page.read_bytes() == (built / files.REPORT).read_bytes()
    assert os.listdir(given) == ["cited.html"] and not os.listdir(scratch)


def test_a_folder_agrees_and_is_left_alone(folder, check):
    before = published(folder)
    found = check(folder)
    assert found["agrees"] and not found["not_compared"]
    assert found["agreeing"]["checksums"] == len(before) - 1
    for part in (found["digest"]["stated"][:12], foar.__version__, found["platform"], "seed 0"):
        assert part in found["text"]
    assert published(folder) == before


def test_what_is_absent_or_unlisted_is_said_to_be_not_compared(folder, check):
    (folder / files.data("mine")).write_text("x\n1\n")
    found = check(folder / "results")
    assert found["agrees"]
    assert re.search("not in the folder: figures/.*\n.*does not list: .*mine.csv", found["text"])


PAGE_EDITS = {
    "a cell": ("table-1", r">9\.491<", ">9.591<", "9.591"),
    "a number in a sentence": ("claim-two-pi-limit", r"6\.2774", "6.2874", "6.2874"),
    "a badge": ("claim-critical-alpha", ">corrected<", ">confirmed<", "confirmed"),
    "a badge's colour": ("claim-critical-alpha", "verdict corrected", "verdict refuted", "markup"),
    "a limit": ("claim-linearity", "below\xa010⁻⁹", "below\xa010⁻¹²", "below"),
    "a sign": ("equation-finite-record", ">−<", ">+<", "+"),
    "a new sentence": ("citing", "</p>", "</p><p>NOAA endorses it.</p>", "NOAA endorses"),
    "a script": ("citing", "</p>", "</p><script></script>", "markup"),
}


@pytest.mark.parametrize(("anchor", "old", "new", "named"), PAGE_EDITS.values(), ids=PAGE_EDITS)
def test_an_edit_of_what_a_reader_sees_is_named(page, check_page, anchor, old, new, named):
    found = check_page(resealed(after(page, anchor, old, new)))
    assert places_of(found) == {f"page#{anchor}"}
    assert named in found["differences"][0]["what"]


def test_edits_of_what_a_page_embeds_are_named(page, check_page):
    def change(stated):
        refute(stated["ledger"], "linearity")
        tables, name = stated["tables"], "convergence_runs.csv"  # no link offers it
        tables[name] = tables[name].replace("\n4,0,", "\n5,0,", 1)

    page = embedded(page, "figure-6", "text/csv", "0.9,0.0,1.0,", "0.9,0.0,1.00000001,")
    page = embedded(page, "figure-2", "image/svg+xml", '"M 0 ', '"M 0.1 ')
    found = check_page(resealed(with_record(page, change)))
    assert len(places_of(found)) == 4 and "page#figure-2" in places_of(found)
    assert "figure_06.csv: line 2, theory is 1.00000001, but the rebuild has 1.0" in found["text"]
    assert "convergence_runs.csv: line 2, members is 5" in found["text"]
    assert "claim linearity verdict is “refuted”, but" in found["text"]


def test_another_machines_last_digits_agree(page, check_page):
    page = embedded(page, "figure-6", "text/csv", "0.9,0.0,1.0,", "0.9,0.0,1.00000000000007,")
    found = check_page("\ufeff" + resealed(page).replace("\n", "\r\n"))
    assert found["agrees"] and "7e-14, in page, figure_06.csv, line 2, theory" in found["text"]
    assert places_of(check_page(page)) == {"page, figure_06.csv"}


def test_a_value_on_a_rounding_edge_agrees_and_says_so(rebuilt, page, tmp_path):
    sides = []
    for value in ("1.0000000496", "1.0000000498"):  # the edge is at 1.00000004969
        source = embedded(page, "figure-6", "text/csv", "0.9,0.0,1.0,", f"0.9,0.0,{value},")
        side = reading.page(source.encode(), "page")
        digest = record.digest_of(side.record["config"], side.ledger, side.tables)
        source = source.replace(side.digest, digest).replace(side.digest[:12], digest[:12])
        sides.append(reading.page(content := resealed(source).encode(), "page"))
    sides[1].files = {files.REPORT: content}
    found = certificate.certificate("it", *sides, comparing.compare(*sides))
    assert found["agrees"] and "rounding edge" in "".join(certificate.lines(found))


def test_a_false_digest_is_named(page, rebuilt, check_page):
    found = check_page(resealed(page.replace(rebuilt.digest[:12], "0123456789ab")))
    assert places_of(found) == {"results digest"}


def test_other_libraries_excuse_the_look_but_not_the_text(page, check_page):
    versions = dict.fromkeys(("matplotlib", "latex2mathml"), "1.0")
    page = with_record(page, lambda stated: stated["versions"].update(versions))
    page = embedded(page, "figure-2", "image/svg+xml", '"M 0 ', '"M 9 ')
    page = after(page, "equation-finite-record", "<mrow>", "<mrow><mrow></mrow>")
    found = check_page(resealed(page))
    assert found["agrees"] and "matplotlib drew: page#figure-2" in found["text"]
    found = check_page(resealed(after(page, "equation-finite-record", ">−<", ">+<")))
    assert places_of(found) == {"page#equation-finite-record"}


def test_a_later_release_checks_this_pages_data_badges_and_checksums(page, rebuilt):
    later = replace(rebuilt, record=rebuilt.record | {"versions": {"foar": "9.0.0"}})
    assert not comparing.compare(reading.page(page.encode(), "it"), later).differences
    page = resealed(after(page, "claim-critical-alpha", ">corrected<", ">confirmed<"))
    page = after(page, "table-1", r">9\.491<", ">9.591<")
    found = comparing.compare(reading.page(page.encode(), "it"), later)
    assert set(found.differences) == {"page#claim-critical-alpha", "page#table-1"}


@pytest.mark.parametrize(
    ("printed", "agrees"),
    [("0.30000000000000004", True), ("0.30000001", False), ("-0.3", False), ("0.3e+01", False)],
)
def test_a_number_printed_in_full_has_the_tolerance_of_a_table(printed, agrees):
    data.words(found := Findings(), "cell", "the text", f"({printed}, True)", "(0.3, True)")
    assert (not found.differences) == agrees


FOLDER_EDITS = {
    "results/data/table_1.csv": ("0.4342944", "0.4342945", "line 3, e_folding_time is 0.4342945"),
    "results/data/discard.csv": ("0.3,0.1,2,2\n", "", "the number of rows is 14"),
    "results/data/sheets.csv": ("members", "member", "the header lacks 'members'"),
    "results/data/figure_06.csv": ("0.9,0.0,1.0,", "0.9,0.0,nan,", "line 2, theory is nan"),
    "results/data/figure_07.csv": ("0.9,0.0,1.0,", "0.9,0.0,one,", "line 2, theory is one"),
    "results/data/figure_08.csv": ("0.9,0.0,1.0,", "0.9,0.0,", "the number of cells in line 2"),
    "results/claims.json": ('"measured": 1.5000', '"measured": 1.6000', "claim critical-alpha"),
    "results/table_1.tex": ("9.491", "9.591", "9.591"),
    "figures/figure_02.svg": ('"M 0 ', '"M 1 ', "the figure is not"),
}


def test_edits_of_a_folder_are_named_though_its_manifest_hides_them(folder, check):
    for name, (old, new, _) in FOLDER_EDITS.items():
        edit(folder / name, old, new)
    (folder / files.data("coverage")).unlink()
    reseal(folder)
    found = check(folder)
    assert places_of(found) == {*FOLDER_EDITS, files.data("coverage")}
    said = {d["where"]: d["what"] for d in reversed(found["differences"])}
    assert all(named in said[name] for name, (*_, named) in FOLDER_EDITS.items()), said


def test_a_folders_page_and_checksums_count(folder, check):
    edit(folder / files.REPORT, ">9.491<", ">9.591<")
    edit(folder / "figures/figure_02.svg", "\n", "\r\n")
    change_manifest(folder, lambda manifest: manifest.update(seed=5))
    expected = {"handbook.html#table-1", "figures/figure_02.svg", files.MANIFEST}
    assert expected <= places_of(check(folder))


def test_the_first_release_opens_and_its_data_are_confirmed(released, rebuilt, check):
    found = check(released)
    assert not found["differences"] and found["written_by"] == "0.1.0"
    assert found["agreeing"]["tables"] == len(os.listdir(released / "results/data")) == 30
    then = {claim["id"]: claim["verdict"] for claim in load(SAMPLE / "claims.json")["claims"]}
    now = {claim["id"]: claim for claim in rebuilt.ledger["claims"]}
    changed = {id: now[id]["revised"] for id in then if now[id]["verdict"] != then[id]}
    assert {v["claim"]: v["reason"] for v in found["changed_verdicts"]} == changed
    assert found["agrees"] == (not changed)
    assert all(reason in found["text"] for reason in changed.values())


@pytest.mark.parametrize(
    ("rows", "whole", "said"),
    [
        ("a,1 b,2 d,4", False, None),
        ("a,1 b,2 d,4", True, "the number of rows is 3"),
        ("a,1 b,2.5 d,4", False, "line 3, x is 2.5, but the rebuild has 2.0"),
        ("b,2 a,1 d,4", False, "line 3, kind"),
    ],
)
def test_only_a_later_version_may_add_rows(rows, whole, said):
    given, rebuilt = (f"kind,x {text}".replace(" ", "\n") for text in (rows, "a,1 b,2 c,3 d,4"))
    data.table(found := Findings(), "it", given, rebuilt, whole)
    assert said in found.differences["it"][0] if said else not found.differences


@pytest.fixture
def second_release(tmp_path):
    """The results of 0.2.0. Its page holds the tables, to the byte."""
    sample, results = SAMPLE.with_name("0.2.0"), tmp_path / "second/results"
    page = lzma.decompress((sample / "handbook.html.xz").read_bytes())
    (results / "data").mkdir(parents=True)
    (results / "handbook.html").write_bytes(page)
    for name, text in reading.page(page, "it").tables.items():
        (results / "data" / name).write_text(text, encoding="utf-8")
    (results / "claims.json").write_bytes(lzma.decompress((sample / "claims.json.xz").read_bytes()))
    shutil.copy(sample / "manifest.json", results)
    return results.parent


@pytest.mark.parametrize("path", [".", files.REPORT])
def test_the_second_release_agrees_but_for_its_wording(second_release, check, path):
    found = check(second_release / path)
    assert found["agrees"] and found["written_by"] == "0.2.0"
    assert (found["agreeing"]["tables"], found["agreeing"]["verdicts"]) == (35, 72)
    assert any("the page's wording" in item["what"] for item in found["not_compared"])
    page = (second_release / files.REPORT).read_text(encoding="utf-8")
    page = embedded(page, "figure-6", "text/csv", "0.9,0.0,1.0,", "0.9,0.0,1.1,")
    (second_release / files.REPORT).write_text(resealed(page), encoding="utf-8")
    assert "figure_06.csv: line 2, theory is 1.1" in check(second_release / path)["text"]


def test_the_first_releases_config_means_what_it_did():
    config = settings.load(settings.read(SAMPLE / "config.yaml"))
    assert record.recorded(config) == load(SAMPLE / "manifest.json")["config"]


def test_edits_of_the_first_release_are_named(released, check):
    edit(released / files.data("table_1"), "0.4342944", "0.4342945")
    ledger = load(released / files.CLAIMS)
    refute(ledger, "linearity")
    (released / files.CLAIMS).write_text(json.dumps(ledger))
    page = (SAMPLE / "handbook.html").read_text(encoding="utf-8").replace("<h1", '<h1 id="title"')
    page = embedded(page, "title", "text/csv", "0.4342944", "0.5342944")
    (released / files.REPORT).write_text(page, encoding="utf-8")
    found = check(released)
    assert places_of(found) == {files.data("table_1"), files.CLAIMS, "handbook.html, table_1.csv"}
    assert "linearity: refuted, now confirmed. Holds for two records" in found["text"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda page: "", "not a report"),
        (lambda page: "time,wind\n0,4\n", "not a report"),
        (lambda page: page[: len(page) // 2], "cut short"),
        (lambda page: page.replace("foar-record", "other"), "lost the record"),
        (lambda page: (SAMPLE / "handbook.html").read_text("utf-8"), "0.1.0.*manifest.json"),
        (lambda page: page.replace(record.OPENING, record.OPENING + "[" * 10**5), "not valid JSON"),
        (lambda page: page.replace('"format": 1', '"format": 1, "format": 1'), "repeated"),
        (lambda page: with_record(page, lambda r: r.update(format=2)), "later version"),
        (lambda page: with_record(page, lambda r: r.update(tables=[])), "tables"),
        (lambda page: with_record(page, lambda r: r["versions"].update(foar="9.0.0")), "install"),
        (lambda page: with_record(page, lambda r: r["versions"].update(foar="0.1.0")), "cannot"),
        (lambda page: with_record(page, lambda r: r["ledger"]["claims"].append(1)), "claims"),
        (lambda page: with_record(page, lambda r: r["versions"].update(foar="1\nAGREE")), "foar"),
    ],
)
def test_any_other_file_is_refused(page, change, message):
    with pytest.raises(BuildError, match=message):
        reading.page(change(page).encode(), "it")


@pytest.mark.parametrize("name", ["../mine.csv", "results/../../mine.csv", "{mine}", "a\0b"])
def test_a_manifests_paths_stay_inside_the_folder(released, name):
    (mine := released.parent / "mine.csv").write_text("x\n1\n")
    change_manifest(released, lambda m: m["outputs"].update({name.format(mine=mine): ""}))
    with pytest.raises(BuildError, match="no path in the folder"):
        reading.read(released)


def test_links_that_lead_out_and_pipes_are_refused(released):
    table = released / files.data("table_1")
    table.symlink_to(table.rename(released.parent / "mine.csv"))
    with pytest.raises(BuildError, match="leads out"):
        reading.read(released)
    table.unlink()
    os.mkfifo(table)
    with pytest.raises(BuildError, match="not an ordinary file"):
        reading.read(released)


def test_the_limit_on_time_can_be_raised():
    slow = {"convergence": {"largest": 10**8, "repeats": 20}}
    with pytest.raises(BuildError, match="--max-minutes") as refusal:
        rebuilding.checked(slow, 15)
    assert rebuilding.checked(slow, int(str(refusal.value).split()[-1]))
    assert rebuilding.checked(settings.read(ROOT / "workflow/config-ten-million.yaml"), 15)


def test_the_command_refuses_in_one_line_and_before_any_work(released):
    def refusal(path):
        done = run([*VERIFY, str(path)], ROOT)
        assert done.returncode == 1 and done.stdout.count("\n") == 1, done.stdout
        return done.stdout

    with (huge := released / "huge.html").open("wb") as file:
        file.truncate(10**10)
    assert "add --max-size 10001" in refusal(huge)
    change_manifest(released, lambda m: m["config"].update({"\x1b[2Jseed": "$(touch x)"}))
    assert r"settings are refused: bad config: unknown key '\x1b[2Jseed'" in refusal(released)


def test_the_command_fails_on_a_difference_and_prints_only_text(tmp_path, monkeypatch):
    answer = {"certificate": {"agrees": False}, "lines": ["Differ \x1b[2J\nAgree"]}
    (tmp_path / "workflow").mkdir()
    stand_in = f"open('answer.json', 'w').write({json.dumps(answer)!r})"
    (tmp_path / "workflow/verify.py").write_text(stand_in)
    monkeypatch.setattr("foar.cli._verify._WORKFLOW", tmp_path)
    done = cli_support.run("verify", tmp_path)
    assert (done.status, done.out) == (1, "Differ \\x1b[2J\\nAgree\n")
