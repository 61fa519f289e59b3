"""``foar verify`` on this version's page and folder.

One test really rebuilds. For the others, the session's build is the rebuild.
"""

import hashlib
import json
import os
import re
import shutil
from dataclasses import replace

import cli_support
import pytest
from project import ROOT, copy_sources, edit, load, published, run
from verify_support import (
    SAMPLES,
    VERIFY,
    after,
    assert_complete,
    assert_only_the_document_differs,
    assert_partial,
    change_manifest,
    embedded,
    first_line,
    places_of,
    refute,
    reseal,
    resealed,
    with_record,
)

import foar
from handbook import files
from handbook.report import record
from machinery import BuildError, settings
from verification import certificate, comparing, printing, reading, rebuilding, tables, values
from verification.answers import Answers, Differs, NotCompared
from verification.embedded import with_digest

pytestmark = pytest.mark.slow

#: The first digit or letter that a reader sees, with the markup and the text before it.
FIRST_DIGIT = r"(>[^<>&\d]*)\d"
FIRST_WORD = r"(>\s*)([A-Za-z])"


def test_a_page_on_its_own_agrees_with_a_real_rebuild(built, tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    (given := tmp_path / "a reviewer's földer").mkdir()
    page = shutil.copy(built / files.REPORT, given / "cited.html")
    done = run([*VERIFY, str(page), "--json", "--strict"], built, TMPDIR=str(scratch))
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
    assert_complete(found)
    assert not found["not_compared"]
    assert found["agreeing"]["checksums"] == len(before) - 1
    for part in (found["digest"]["stated"][:12], foar.__version__, found["platform"], "seed 0"):
        assert part in found["text"]
    assert published(folder) == before


def test_an_absent_figure_is_listed_and_an_unlisted_file_is_unconfirmed(folder, check):
    found = check(folder / "results")
    assert_complete(found)
    assert "not in the folder: figures/" in found["text"]

    (folder / files.data("mine")).write_text("x\n1\n")
    found = check(folder / "results")
    assert_partial(found, remedy="out of the folder")
    assert "does not list: results/data/mine.csv" in found["text"]


def test_a_folder_with_no_report_is_confirmed_in_part(folder, check):
    edit((folder / files.REPORT).rename(folder / "handbook.html"), ">9.491<", ">9.591<")
    (folder / files.PDF).unlink()
    found = check(folder)
    assert_partial(found, remedy="put the report back")
    assert "does not list: handbook.html" in found["text"]


@pytest.mark.parametrize(
    ("name", "is_unconfirmed"),
    [
        ("index.HTML", True),
        ("docs/v1/report.pdf", True),
        ("results/old/table_1.csv", True),
        ("results/ERRATA", True),
        (".erratum.html", True),
        ("notes.txt", False),
        ("results/.ipynb_checkpoints/handbook.html", False),
        ("tests/samples/0.3.0/handbook.pdf", False),
    ],
)
def test_every_other_file_in_a_folder_is_named(folder, name, is_unconfirmed):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text("Erratum")
    for litter in ("._handbook.pdf", "figures/Thumbs.db", "results/handbook.pdf:Zone.Identifier"):
        (folder / litter).touch()
    (answer,) = reading.read(folder).unlisted
    assert name.startswith(answer.where)
    assert isinstance(answer, NotCompared) == is_unconfirmed


def test_a_folder_agrees_after_a_trip_through_windows(folder, check):
    shutil.copy(folder / files.PDF, folder / "a copy.pdf")
    for path in folder.rglob("*.*"):
        if path.suffix not in (".pdf", ".png"):
            path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    found = check(folder)
    assert_complete(found)
    assert "exact copies of the report: a copy.pdf" in found["text"]


def test_a_sheets_name_is_shown_as_the_authors_own(rebuilt):
    def lines(filters):
        config = rebuilt.record["config"] | {"filters": filters}
        build = replace(rebuilt, record=rebuilt.record | {"config": config})
        return printing.lines(certificate.certificate("it", build, build, Answers([], [])))

    ours = rebuilt.record["config"]["filters"]
    erratum = {"name": "Erratum: the e-folding time below is 8.1", "alpha": 0.9, "dt": 1.0}
    (line,) = (line for line in lines([*ours, erratum]) if "“" in line)
    assert re.match(f"Author's own text .*“{erratum['name']}”", line)
    assert ours[0]["name"] in "".join(lines([ours[0] | {"alpha": 0.5}]))


# After an anchor: a pattern, its replacement, and what the certificate must quote.
PAGE_EDITS = {
    "a cell": ("table-1", r">9\.491<", ">9.591<", "9.591"),
    "a respelt cell": ("table-1", r">9\.491<", ">94.910000001e-1<", "94.91"),
    "a number": ("claim-two-pi-limit", FIRST_DIGIT, r"\g<1>777", "777"),
    "a word": ("claim-linearity", FIRST_WORD, r"\1Not \2", "Not "),
    "a badge": ("claim-critical-alpha", ">corrected<", ">confirmed<", "confirmed"),
    "a badge's colour": ("claim-critical-alpha", "verdict corrected", "verdict refuted", "markup"),
    "a sign": ("equation-finite-record", ">−<", ">+<", "+"),
    "a new sentence": ("citing", "</h2>", "</h2><p>NOAA endorses it.</p>", "NOAA endorses"),
    "a script": ("citing", "</h2>", "</h2><script></script>", "markup"),
}


@pytest.mark.parametrize(("anchor", "old", "new", "named"), PAGE_EDITS.values(), ids=PAGE_EDITS)
def test_an_edit_of_what_a_reader_sees_is_named(page, check_page, anchor, old, new, named):
    found = check_page(resealed(after(page, anchor, old, new)))
    assert places_of(found) == {f"page#{anchor}"}
    assert named in found["differences"][0]["what"]
    assert_only_the_document_differs(found)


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
    assert "DIFFER from a rebuild, in the data" in first_line(found)
    assert not found["data_agree"]


def test_another_machines_last_digits_agree(page, check_page):
    page = embedded(page, "figure-6", "text/csv", "0.9,0.0,1.0,", "0.9,0.0,1.00000000000007,")
    found = check_page("\ufeff" + resealed(page).replace("\n", "\r\n"))
    assert_complete(found)
    assert "7e-14, in page, figure_06.csv, line 2, theory" in found["text"]
    assert places_of(check_page(page)) == {"page, figure_06.csv"}


def test_a_value_on_a_rounding_edge_agrees_and_says_so(rebuilt, page, tmp_path):
    sides = []
    for value in ("1.0000000496", "1.0000000498"):  # the edge is at 1.00000004969
        source = embedded(page, "figure-6", "text/csv", "0.9,0.0,1.0,", f"0.9,0.0,{value},")
        side = reading.page(source.encode(), "page")
        digest = record.digest_of(side.record["config"], side.ledger, side.tables)
        source = with_digest(source, old=side.digest, new=digest)
        sides.append(resealed(source).encode())
    given = reading.page(sides[0], "page")
    over = reading.page(sides[1], "page")
    rebuilt = replace(
        rebuilt,
        record=rebuilt.record | {"results_digest": over.digest},
        tables=over.tables,
        files=rebuilt.files | {files.REPORT: sides[1]},
    )
    found = certificate.certificate("it", given, rebuilt, comparing.compare(given, rebuilt))
    assert found["complete"]
    assert "rounding edge" in "".join(printing.lines(found))


def test_a_false_digest_is_named(page, rebuilt, check_page):
    found = check_page(resealed(with_digest(page, old=rebuilt.digest, new="0123456789abcdef" * 4)))
    assert places_of(found) == {"results digest"}


def test_other_libraries_excuse_the_look_but_not_the_text(page, check_page):
    versions = dict.fromkeys(("matplotlib", "latex2mathml"), "1.0")
    page = with_record(page, lambda stated: stated["versions"].update(versions))
    page = embedded(page, "figure-2", "image/svg+xml", '"M 0 ', '"M 9 ')
    page = after(page, "equation-finite-record", "<mrow>", "<mrow><mrow></mrow>")
    found = check_page(resealed(page))
    assert_partial(found, remedy="pip install latex2mathml==1.0 matplotlib==1.0")
    assert "matplotlib drew: page#figure-2" in found["text"]
    assert "other library versions: page#equation-finite-record" in found["text"]
    found = check_page(resealed(after(page, "equation-finite-record", ">−<", ">+<")))
    assert places_of(found) == {"page#equation-finite-record"}


def test_a_recorded_version_reaches_the_suggested_command_only_if_it_is_one(page, check_page):
    page = with_record(page, lambda stated: stated["versions"].update(matplotlib="1; echo hello"))
    page = embedded(page, "figure-2", "image/svg+xml", '"M 0 ', '"M 9 ')
    found = check_page(resealed(page))
    assert_partial(found, remedy=" matplotlib typst==")
    assert "hello" not in found["text"]


def test_another_maker_of_pages_excuses_markup_but_not_text(page, check_page):
    page = with_record(page, lambda stated: stated["versions"].update(beautifulsoup4="4.0"))
    found = check_page(resealed(after(page, "table-1", "<tbody>", "<tbody >\n")))
    assert_partial(found, remedy="beautifulsoup4==4.0")
    found = check_page(resealed(after(page, "table-1", r">9\.491<", ">9.591<")))
    assert places_of(found) == {"page#table-1"}


@pytest.mark.parametrize(
    ("printed", "original", "agrees"),
    [
        ("9.491221581029903", "9.491221581029905", True),
        ("9.49122158103", "9.491221581029905", True),
        ("9.491221681029906", "9.491221581029905", False),
        ("-9.491221581029905", "9.491221581029905", False),
        ("94.91221581029903e-1", "9.491221581029905", False),
        ("٩.491221581029903", "9.491221581029905", False),
        ("9.490999999999998", "9.491", False),
        ("94.910000001e-1", "9.491", False),
        ("9.491000000０1", "9.491", False),
        ("9.4910", "9.491", False),
    ],
)
def test_only_the_last_digits_of_a_number_printed_in_full_may_move(printed, original, agrees):
    differences = list(values.compare_texts("cell", "text", f"({printed})", f"({original})"))
    assert (not differences) == agrees


@pytest.mark.parametrize("cell", ["94.91e-1", "٩.491", "9.49_1", "09.491", " 9.491"])
def test_a_respelt_number_in_a_table_differs(cell):
    assert float(cell) == 9.491
    tolerance = values.Tolerance(8)
    (answer,) = tables.compare_csv("it", f"x\n{cell}", "x\n9.491", tolerance, may_grow=False)
    assert isinstance(answer, Differs)


def test_the_build_spells_every_number_as_a_copy_must(rebuilt):
    for name, text in rebuilt.tables.items():
        answers = tables.compare_csv(name, text[:-1], text, values.Tolerance(8), may_grow=False)
        assert not any(isinstance(answer, Differs) for answer in answers), name


def test_the_bibtex_entries_on_the_page_are_compared(page, check_page):
    media = re.search(r'download="references\.bib" href="data:([^;]*);', page)[1]
    found = check_page(resealed(embedded(page, "citing", media, "1983", "1984")))
    assert_only_the_document_differs(found)
    assert f"an embedded file ({media})" in found["text"]


FOLDER_EDITS = {
    "results/data/table_1.csv": ("0.4342944", "0.4342945", "line 3, e_folding_time is 0.4342945"),
    "results/data/discard.csv": ("0.3,0.1,2,2\n", "", "the number of rows is"),
    "results/data/sheets.csv": ("members", "member", "the header lacks 'members'"),
    "results/data/figure_06.csv": ("0.9,0.0,1.0,", "0.9,0.0,nan,", "line 2, theory is nan"),
    "results/data/figure_07.csv": ("0.9,0.0,1.0,", "0.9,0.0,one,", "line 2, theory is one"),
    "results/data/figure_08.csv": ("0.9,0.0,1.0,", "0.9,0.0,", "the number of cells in line 2"),
    "results/claims.json": ('"measured": 1.5000', '"measured": 1.6000', "claim critical-alpha"),
    "results/table_1.tex": ("9.491", "9.591", "9.591"),
    "results/references.bib": ("year = {1983}", "year = {1984}", "1984"),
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
    (folder / "figures/figure_02.png").write_bytes(b"another picture")
    change_manifest(folder, lambda manifest: manifest.update(seed=5))
    expected = {"handbook.html#table-1", "figures/figure_02.png", files.MANIFEST}
    assert expected <= places_of(check(folder))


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
    answers = tables.compare_csv("it", given, rebuilt, values.Tolerance(8), may_grow=not whole)
    differences = [answer.what for answer in answers if isinstance(answer, Differs)]
    if said:
        assert said in differences[0]
    else:
        assert not differences


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda page: "", "not a report"),
        (lambda page: "time,wind\n0,4\n", "not a report"),
        (lambda page: page[: len(page) // 2], "cut short"),
        (lambda page: page.replace("foar-record", "other"), "lost the record"),
        (lambda page: (SAMPLES / "0.1.0/handbook.html").read_text("utf-8"), "0.1.0.*manifest.json"),
        (lambda page: page.replace(record.OPENING, record.OPENING + "[" * 10**5), "not valid JSON"),
        (lambda page: page.replace('"format": 1', '"format": 1, "format": 1'), "repeated"),
        (lambda page: page.replace('"dt": 1.0', '"dt": 10.0e-1'), "not how foar writes a number"),
        (lambda page: with_record(page, lambda r: r.update(format=2)), "later version"),
        (lambda page: with_record(page, lambda r: r.update(tables=[])), "tables"),
        (
            lambda page: with_record(page, lambda r: r["versions"].update(foar="9999.0.0")),
            "install",
        ),
        (lambda page: with_record(page, lambda r: r["versions"].update(foar="0.1.0")), "cannot"),
        (lambda page: with_record(page, lambda r: r["versions"].update(foar="0.2.7")), "cannot"),
        (lambda page: "".join(f'<a id="a{n}">' for n in range(2001)) + page, "anchors"),
        (lambda page: with_record(page, lambda r: r["ledger"]["claims"].append(1)), "claims"),
        (lambda page: with_record(page, lambda r: r["versions"].update(foar="1\nAGREE")), "foar"),
    ],
)
def test_any_other_file_is_refused(page, change, message):
    with pytest.raises(BuildError, match=message):
        reading.page(change(page).encode(), "it")


@pytest.mark.parametrize("name", ["../mine.csv", "results/../../mine.csv", "{mine}", "a\0b"])
def test_a_manifests_paths_stay_inside_the_folder(folder, name):
    (mine := folder.parent / "mine.csv").write_text("x\n1\n")
    change_manifest(folder, lambda m: m["outputs"].update({name.format(mine=mine): ""}))
    with pytest.raises(BuildError, match="no path in the folder"):
        reading.read(folder)


def test_links_that_lead_out_and_pipes_are_refused(folder):
    table = folder / files.data("table_1")
    table.symlink_to(table.rename(folder.parent / "mine.csv"))
    with pytest.raises(BuildError, match="leads out"):
        reading.read(folder)
    table.unlink()
    os.mkfifo(table)
    with pytest.raises(BuildError, match="not an ordinary file"):
        reading.read(folder)


def test_the_limit_on_time_can_be_raised():
    slow = {"convergence": {"largest": 10**8, "repeats": 20}}
    with pytest.raises(BuildError, match="--max-minutes") as refusal:
        rebuilding.checked(slow, 15)
    assert rebuilding.checked(slow, int(str(refusal.value).split()[-1]))
    assert rebuilding.checked(settings.read(ROOT / "workflow/config-ten-million.yaml"), 15)


def test_a_sheets_own_simulation_counts_towards_the_time():
    def sheets(**own):
        return {"filters": [{"alpha": n / 10} | own for n in range(1, 10)]}

    assert rebuilding.checked(sheets(record_length=16384, window="hann", initial=1), 15)
    assert rebuilding.checked(sheets(members=100_000), 15)
    with pytest.raises(BuildError, match="--max-minutes"):
        rebuilding.checked(sheets(record_length=16384, members=100_000), 15)


def test_the_command_refuses_in_one_line_and_before_any_work(folder):
    def refusal(path):
        done = run([*VERIFY, str(path)], ROOT)
        assert done.returncode == 1 and done.stdout.count("\n") == 1, done.stdout
        return done.stdout

    with (huge := folder / "huge.html").open("wb") as file:
        file.truncate(10**10)
    assert "add --max-size 10001" in refusal(huge)
    change_manifest(folder, lambda m: m["config"].update({"\x1b[2Jseed": "$(touch x)"}))
    assert r"settings are refused: bad config: unknown key '\x1b[2Jseed'" in refusal(folder)


def test_a_failed_rebuild_shows_its_cause_and_names_no_deleted_log(built, tmp_path):
    sources = copy_sources(tmp_path / "sources")
    with (sources / "workflow/machinery/job.py").open("a") as job:
        job.write("\n\ndef call(step, job):\n    raise ZeroDivisionError('a planted fault')\n")
    done = run([*VERIFY, str(built / files.REPORT), "--cores", "1"], sources)
    assert done.returncode == 1
    last_line = done.stdout.splitlines()[-1]
    assert re.match("foar: error: the rebuild failed.*a planted fault", last_line), done.stdout
    assert re.search(r"foar: log: .*job\.py.*in call", done.stdout), done.stdout
    assert ".log" not in done.stdout


@pytest.fixture
def answering(tmp_path, monkeypatch):
    """Puts a fixed answer in place of the verifier's."""

    def answering(*, agrees, complete, line=""):
        answer = {"certificate": {"agrees": agrees, "complete": complete}, "lines": [line]}
        (tmp_path / "verify.py").write_text(f"print('answer:', {json.dumps(answer)!r})")
        monkeypatch.setattr("foar.cli._verify.WORKFLOW", tmp_path)

    return answering


@pytest.mark.parametrize(
    ("agrees", "complete", "status", "strict_status"),
    [(True, True, 0, 0), (True, False, 0, 1), (False, False, 1, 1)],
)
def test_each_outcome_has_its_status(answering, agrees, complete, status, strict_status):
    answering(agrees=agrees, complete=complete)
    assert cli_support.run("verify", "it").status == status
    assert cli_support.run("verify", "it", "--strict").status == strict_status


def test_the_command_prints_only_text(answering):
    answering(agrees=False, complete=False, line="Differ \x1b[2J\nAgree")
    assert cli_support.run("verify", "it").out == "Differ \\x1b[2J\\nAgree\n"
