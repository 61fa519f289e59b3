"""What a build does, and does not do again."""

import html
import json
import os
import re
import shlex
import shutil
import sys

import pytest
from project import (
    HANDBOOK,
    ROOT,
    SNAKEMAKE,
    edit,
    finish,
    held,
    planned,
    published,
    run,
    stamps,
    succeed,
)

from handbook import files

pytestmark = pytest.mark.slow
LAST = {"report", "pdf", "manifest"}
FROM_THE_LEDGER = {"ledger", "references", "chapters", *LAST}

#: Loaded by every process of a build, to list the files that each job opens.
SPY = """
import sys
if "--log" in sys.orig_argv:
    log = sys.orig_argv[sys.orig_argv.index("--log") + 1]
    opened = open(log + ".opened", "w", 1, "utf-8", "surrogateescape")
    sys.addaudithook(lambda event, args: event == "open" and print(args[0], file=opened))
"""


def times(folder):
    paths = (p for name in ("figures", "results", ".foar") for p in (folder / name).rglob("*"))
    return {path: path.stat().st_mtime_ns for path in paths if path.is_file()}


def touch_up(path):
    """Change a file's content, and not its time."""
    before = path.stat()
    path.write_bytes(path.read_bytes() + b"\n")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def test_a_second_run_does_nothing(project):
    before = times(project)
    assert succeed(HANDBOOK, project) == f"{project / files.REPORT}\n"
    assert times(project) == before


def test_looking_changes_nothing(mock):
    succeed([*SNAKEMAKE, "--config", "members={small: 5}"], mock)
    before = times(mock)
    for look in ("--dry-run", "--dag", "--summary", "--list-rules", "--lint"):
        assert "Error" not in run([*SNAKEMAKE, look, "--config", "seed=5"], mock).stdout
    assert "experiments" in planned(mock)
    assert "Nothing to be done" in succeed([*SNAKEMAKE, "--config", "members={small: 5}"], mock)
    assert times(mock) == before


def test_the_same_bytes_whatever_the_surroundings_and_from_declared_files_only(built, tmp_path):
    out, home = tmp_path / "else where", tmp_path / "home"
    (home / "profile_default/startup").mkdir(parents=True)
    (home / "profile_default/startup/mine.py").write_text("import os; os._exit(1)")
    (home / "matplotlibrc").write_text(
        "font.size: 30\nlines.linewidth: 9\nsavefig.bbox: tight\nsvg.fonttype: none"
    )
    (home / "profile_default/ipython_config.py").write_text("import os; os._exit(1)")
    (home / "kernels/python3").mkdir(parents=True)
    (home / "kernels/python3/kernel.json").write_text('{"argv": ["false"], "language": "python"}')
    (home / "nbconvert/templates/base").mkdir(parents=True)
    (home / "nbconvert/templates/base/null.j2").write_text("mine")
    (home / "sitecustomize.py").write_text(SPY)
    (tmp_path / "shards.yaml").write_text("convergence: {shards: 3}")
    out.mkdir()
    (out / "notes.txt").write_text("mine")
    succeed(
        [*HANDBOOK, "--out", out, "--cores", "1", "--config", tmp_path / "shards.yaml"],
        built,
        TZ="Pacific/Chatham",
        LC_ALL="C",
        PYTHONUTF8="0",
        PYTHONCOERCECLOCALE="0",
        SOURCE_DATE_EPOCH="86400",
        MPLCONFIGDIR=str(home),
        IPYTHONDIR=str(home),
        JUPYTER_PATH=str(home),
        JUPYTER_DEFAULT_PROVISIONER_NAME="mine",
        PYTHONSTARTUP=str(home / "profile_default/startup/mine.py"),
        PYTHONPATH=str(home),
    )
    assert published(out) == published(built)
    assert (out / "notes.txt").read_text() == "mine"
    for job, stamp in stamps(out).items():
        opened = os.fsdecode((out / f".foar/logs/{job}.log.opened").read_bytes()).splitlines()
        names = {path.removeprefix(f"{out}/").removeprefix(f"{built}/") for path in opened}
        ours = {n for n in names if re.match("results|figures|notebooks|workflow|foar", n)}
        read = {name for name in ours if "__pycache__" not in name}
        declared = {*stamp["inputs"], *stamp["outputs"], *stamp["sources"]}
        assert read, f"no file was seen to be opened by {job}, so SPY is not working"
        assert read <= declared or job == "manifest", (
            f"{job} opens {sorted(read - declared)}, and would not rerun if they changed. In its "
            "rule, list a result under `input`, and a source file in `reads`"
        )


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("foar/cli/_parser.py", {"manifest"}),  # its source_digest covers every file
        (
            "workflow/handbook/drawing/series.py",
            {"draw_series", "export_series", "chapters", *LAST},
        ),
        ("workflow/handbook/claims/properties.py", {"claims", *FROM_THE_LEDGER}),
        ("workflow/template/fonts/text.woff2", LAST),
        ("notebooks/03-filter.ipynb", {"equations", *FROM_THE_LEDGER}),
        ("workflow/handbook/equations/basics.py", {"equations", *FROM_THE_LEDGER}),
        ("figures/figure_09.svg", {"draw_series", *LAST}),
        ("figures/figure_09.png", {"export_series", "manifest"}),
    ],
)
def test_a_changed_file_rebuilds_what_uses_it(project, path, expected):
    touch_up(project / path)
    assert planned(project) == expected


def test_the_simulations_depend_on_little_code(built):
    used = stamps(built)["shard_0"]
    assert {"foar/_simulation.py", "workflow/handbook/tables/shards.py"} <= used["sources"].keys()
    unrelated = "cli|drawing|claims|report|catalogue|laws|notebooks"
    needless = [name for name in used["sources"] if re.search(unrelated, name)]
    assert not needless, (
        f"an edit to {needless} would rerun the longest simulations. Import them neither in "
        "tables/shards.py nor in what it imports, such as tables/__init__.py"
    )


def test_a_new_version_of_a_library_rebuilds_what_ran_with_the_old(project):
    edit(project / ".foar/stamps/draw_series.json", '"matplotlib": "', '"matplotlib": "0.')
    assert planned(project) == {"draw_series", *LAST}


def test_code_that_is_edited_while_its_job_runs_counts_as_changed(mock, start):
    process = held(start, [*SNAKEMAKE, "--force", "formulas"], mock, "tables.formulas")
    touch_up(mock / "workflow/mock_steps.py")
    (mock / "hold-tables.formulas").unlink()
    finish(process)
    assert planned(mock, "formulas") == {"formulas"}


def test_a_changed_setting_rebuilds_what_depends_on_it(mock):
    edit(mock / "workflow/config.yaml", "small: 4", "small: 5")
    rerun = planned(mock)
    assert {"experiments", "draw_spectra", "claims", "chapters", *LAST} <= rerun
    assert not {"formulas", "shard", "coverage", "sheets", "draw_formulas"} & rerun


def test_a_change_is_seen_without_snakemakes_records_and_after_the_clock_went_back(mock):
    shutil.rmtree(mock / ".snakemake")
    for path in mock.rglob("*"):
        os.utime(path, (4e9, 4e9))
    assert planned(mock) == set()
    assert "experiments" in planned(mock, "--config", "seed=1")


@pytest.mark.parametrize("option", [["--touch"], ["--rerun-triggers", "mtime"]], ids=" ".join)
def test_an_option_that_would_keep_stale_results_is_refused(mock, option):
    assert "Nothing to be done" in succeed([*SNAKEMAKE, *option], mock)
    before, done = published(mock), run([*SNAKEMAKE, *option, "--config", "seed=1"], mock)
    assert done.returncode == 1 and not re.search('Traceback|File "', done.stdout)
    assert re.search(f"foar: error: .*seed changed.* {option[0]} cannot", done.stdout)
    assert published(mock) == before


def test_touch_mends_the_times_of_sound_results_and_makes_up_none(mock):
    os.utime(mock / files.REPORT, (1e9, 1e9))
    shutil.rmtree(mock / ".snakemake")
    assert "report" in planned(mock)
    succeed([*SNAKEMAKE, "--touch"], mock)
    assert planned(mock) == set()
    touch_up(mock / "figures/figure_09.svg")  # an output that exists must not hide the refusal
    assert "draw_series is out of date" in run([*SNAKEMAKE, "--touch"], mock).stdout
    succeed(SNAKEMAKE, mock)
    (mock / files.PDF).unlink()
    assert "--touch cannot" in run([*SNAKEMAKE, "--touch"], mock).stdout


API = """
from pathlib import Path
from snakemake.api import ConfigSettings, ResourceSettings, SnakemakeApi
from snakemake.exceptions import WorkflowError
for config in ({"sead": 1}, {}):
    try:
        with SnakemakeApi() as api:
            api.workflow(
                ResourceSettings(cores=1), ConfigSettings(config), snakefile=Path("Snakefile")
            ).dag().execute_workflow(executor="touch")
    except WorkflowError as error:
        print("caught", error)
"""


def test_a_program_that_uses_snakemakes_api_outlives_an_error(fresh_mock):
    output = succeed([sys.executable, "-c", API], fresh_mock)
    assert re.search("(?s)caught .*did you mean 'seed'.*caught .*--touch cannot", output)


@pytest.mark.parametrize(
    "name", ["is_main_snakefile", "set_input", "forcefiles", "iocache", "cleanup"]
)
def test_a_name_that_snakemake_has_dropped_is_named(mock, name):
    edit(mock / "workflow/machinery/internals.py", name, f"{name}_gone")
    done = run([*HANDBOOK, "--seed", "1"], mock)
    assert done.returncode == 1 and done.stdout.count("\n") == 1
    assert re.search(rf"Snakemake \S+ has no \S*{name}_gone", done.stdout)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"measuring": step(', '"other": step(', "add tables/measuring.py to STEPS"),
        ("UNDRAWN = {", 'UNDRAWN = {"planted": ["a"],', "add tables/planted.py to STEPS"),
        ("STEPS = {", 'STEPS = {"planted": step("tables.planted"),', "add its table to UNDRAWN"),
        ('"tables.measuring", "seed"', '"tables.measuring", "sead"', "unknown setting 'sead'"),
    ],
    ids=["a figure without a rule", "a table without a rule", "a rule without a table", "a typo"],
)
def test_a_half_listed_module_of_tables_is_refused(mock, old, new, message):
    edit(mock / "workflow/rules/tables.smk", old, new)
    done = run(HANDBOOK, mock)
    assert done.returncode == 1
    assert message in done.stdout and "Traceback" not in done.stdout


@pytest.mark.parametrize(
    ("written", "message"),
    [
        (
            '[*job.outputs, "results/data/extra.csv"]',
            "wrote results/data/extra.csv, which its rule",
        ),
        ("[]", "did not write results/data/coverage.csv"),
    ],
    ids=["one too many", "one too few"],
)
def test_a_step_must_write_just_what_its_rule_lists(mock, written, message):
    edit(mock / "workflow/mock_steps.py", "for path in job.outputs:", f"for path in {written}:")
    done = run([*SNAKEMAKE, "coverage"], mock)
    assert done.returncode == 1
    assert message in done.stdout and "UNDRAWN" in done.stdout


def test_a_committed_figure_is_not_trusted(mock):
    shutil.rmtree(mock / ".foar")
    assert planned(mock, "figures/figure_01.svg") == {"formulas", "draw_formulas"}


def printed_commands(page):
    """One of the page's rebuild commands for each form that they take."""
    commands = map(html.unescape, re.findall(r"<code>(snakemake --cores 2 figures[^<]*)<", page))
    forms = {re.sub(r"figures/\S+", "", command): command for command in commands}
    assert len(forms) >= 3, "expected a command without noise, one with, and one for a data sheet"
    return [[sys.executable, "-m", *shlex.split(command)] for command in forms.values()]


def test_each_printed_command_rebuilds_its_figure(built, page, project):
    for command in printed_commands(page):
        (project / command[5]).write_text("as committed, but from other settings")
        succeed(command, project)
    assert published(project) == published(built)


def test_a_printed_command_removes_and_truncates_nothing_else(page, mock):
    mine = ["filters=[{alpha: 0.9515}, {alpha: 0.5}]", "convergence={shards: 2}"]
    succeed([*SNAKEMAKE, "--config", *mine], mock)
    before = published(mock)
    for command in printed_commands(page):
        succeed(command, mock)
    now = published(mock)
    assert now.keys() >= before.keys()
    assert all(now[path] == before[path] for path in before if re.search("0p5_|sheets", path))
    assert (mock / files.shard(1, 2)).exists()


def test_a_printed_job_can_be_pasted_but_cannot_mix_results(mock_built, mock):
    def command(*arguments):
        output = succeed([*SNAKEMAKE, "-np", "--force", *arguments], mock)
        return ["sh", "-c", re.findall("^Shell command: (.*)", output, re.MULTILINE)[-1]]

    (mock / files.VERDICTS).unlink()
    done = run(command("claims", "--config", "seed=5"), mock)
    assert done.returncode == 1 and "seed changed after" in done.stdout
    succeed(command("claims"), mock)
    assert (mock / files.VERDICTS).read_bytes() == (mock_built / files.VERDICTS).read_bytes()


def test_a_readers_filter_adds_a_sheet_and_changes_nothing_else(built, project):
    name = "<script>alert(1)</script> $x$ **b** <a href=\"../results/claims.json\"> '{a}' $(b)"
    (project / "mine.yaml").write_text(json.dumps({"filters": [{"name": name, "alpha": 0.5}]}))
    succeed([*HANDBOOK, "--config", "mine.yaml", "--alpha", "0.85", "--dt", "0.025"], project)
    page = (project / files.REPORT).read_text(encoding="utf-8")
    assert 'id="sheet-0p85-dt-0p025"' in page
    assert html.unescape(re.search('<p class="name">([^<]*)</p>', page)[1]) == name
    now, before = published(project), published(built)
    assert all(now[path] == before[path] for path in before if "figure_" in path)
    assert not any("0p9049" in path for path in now)


@pytest.mark.parametrize("path", ["figures/figure_01.svg", files.MANIFEST])
def test_files_that_are_not_ours_are_not_overwritten(tmp_path, path):
    (tmp_path / path).parent.mkdir()
    (tmp_path / path).write_text("{}")
    done = run([*HANDBOOK, "--out", tmp_path], ROOT)
    assert done.returncode == 1 and f"will not overwrite {tmp_path / path}" in done.stdout
    assert published(tmp_path).keys() == {path} and (tmp_path / path).read_text() == "{}"


def test_copied_results_are_ours_until_they_are_edited(built, mock_built, tmp_path):
    for name in ("figures", "results"):
        shutil.copytree(built / name, tmp_path / name)
    succeed([*SNAKEMAKE, "--directory", tmp_path, "formulas"], mock_built)
    edit(tmp_path / "figures/figure_02.svg", "<svg", "<!-- retouched --><svg")
    assert "figure_02.svg, which" in run([*HANDBOOK, "--out", tmp_path], mock_built).stdout


def test_as_a_module_with_a_prefix_and_a_changed_rule(mock_built, tmp_path):
    (tmp_path / "Snakefile").write_text(f"""
rule mine:
    input: "hand book/results/manifest.json"
    output: "copy.json"
    shell: "cp {{input:q}} {{output}}"

module foar:
    snakefile: {str(mock_built / "Snakefile")!r}
    config: config
    prefix: "hand book"

use rule * from foar as foar_*
use rule report from foar as foar_report with:
    priority: 9
""")
    succeed(SNAKEMAKE, tmp_path)
    assert published(tmp_path / "hand book") == published(mock_built)
    assert (tmp_path / "copy.json").exists() and not (tmp_path / ".foar").exists()
    touch_up(tmp_path / "hand book/figures/figure_09.svg")
    assert planned(tmp_path) == {"mine", "foar_draw_series", *(f"foar_{name}" for name in LAST)}


def test_snakemakes_own_report_lists_the_results(project):
    listed = set(re.findall(r"Adding (\S+)", succeed([*SNAKEMAKE, "--report", "r.html"], project)))
    assert {"handbook.html", "claims.json", "figure_05.svg", "figure_05.csv"} <= listed


def test_lint_finds_only_what_the_docs_explain(mock):
    output = run([*SNAKEMAKE, "--lint"], mock).stdout
    found = set(re.findall(r"^ +\* (.*):$", output, re.MULTILINE))
    assert found == {"Specify a conda environment or container for each rule."}
