"""`make ready` and `make release`: what they refresh, and what they refuse."""

import json
import re
import shutil
import sys

import nbformat
import pytest
from project import HANDBOOK, ROOT, edit, load, run, succeed

import foar
from handbook import contents, files
from machinery import BuildError
from readying import anchors, conda, outputs, pins, rule_graph

LISTED = "# Published anchors.\nfilter\nequation-a (1)\n"
PAGE = (
    '<h2 id="filter"></h2><span class="equation" id="equation-a"><a href="#equation-a">(1)</a>'
    '</span><div id="calculator"><input id="calculator-dt"></div>'
)
FIGURE = '<figure id="figure-{0}"><a class="label" href="#figure-{0}">Figure Z.</a></figure>'


def test_a_new_anchor_may_change_until_the_version_moves():
    listed = anchors.refreshed(LISTED, PAGE + FIGURE.format("draft"), "7.0")
    listed = anchors.refreshed(listed, PAGE + FIGURE.format("final"), "7.0")
    assert listed == LISTED + "# New in 7.0\ncalculator\nfigure-final Figure Z\n"
    assert anchors.refreshed(listed, PAGE + FIGURE.format("final"), "7.1") == listed
    with pytest.raises(BuildError, match="#figure-final is gone"):
        anchors.refreshed(listed, PAGE + FIGURE.format("renamed"), "7.1")


def test_a_released_number_must_stay():
    with pytest.raises(BuildError, match=r"#equation-a was \(1\), and is now \(2\)"):
        anchors.refreshed(LISTED, PAGE.replace("(1)", "(2)"), "7.0")


def test_going_back_to_an_earlier_version_frees_no_anchor():
    with pytest.raises(BuildError, match="must not go back"):
        anchors.refreshed(LISTED + "# New in 7.0\na\n# New in 7.1\nb\n", PAGE, "7.0")


def test_a_pin_moves_only_on_request(tmp_path):
    (tmp_path / "results/data").mkdir(parents=True)
    (tmp_path / files.data("t")).write_text("a,b\n1,4\n2.0000001,5\n3,6.5\n")
    sound = json.dumps({"t": {"a": [1, 2, 3]}})
    assert pins.refreshed(sound, tmp_path, repin=True) == sound

    stale = json.dumps({"t": {"a": [1, 2, 3], "b": [4, 5, 6]}})
    with pytest.raises(BuildError, match=r"changed: b in t\.csv.*--repin"):
        pins.refreshed(stale, tmp_path, repin=False)
    repinned = json.loads(pins.refreshed(stale, tmp_path, repin=True))
    assert repinned == {"t": {"a": [1, 2, 3], "b": [4, 5, 6.5]}}
    with pytest.raises(BuildError, match="lost its released column c"):
        pins.refreshed(json.dumps({"t": {"c": [1, 2, 3]}}), tmp_path, repin=True)


def test_conda_follows_the_lock_file():
    lock_file = "numpy==9.1\nnumpy-extra==2 ; os_name == 'nt'\n"
    assert (
        conda.refreshed("- python>=3\n- numpy==2.0\n", lock_file) == "- python>=3\n- numpy==9.1\n"
    )


RULEGRAPH = '0[label = "a"];\n1[label = "b"];\n2[label = "c"];\n0 -> 1\n1 -> 2\n0 -> 2\n'


def test_graphviz_is_needed_only_when_the_rules_change(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    picture = "<title>a&#45;&gt;b</title><title>b&#45;&gt;c</title>"
    assert rule_graph.refreshed(picture, RULEGRAPH) == picture
    with pytest.raises(BuildError, match="needs Graphviz"):
        rule_graph.refreshed(picture, RULEGRAPH.replace("1 -> 2\n", ""))


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_the_rules_are_drawn_without_short_cuts():
    picture = rule_graph.refreshed("", RULEGRAPH)
    assert re.findall(r"<title>(\w)&#45;&gt;(\w)</title>", picture) == [("a", "b"), ("b", "c")]


def as_if_run(notebook):
    notebook.metadata.language_info = {"name": "python", "version": "3.99"}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.update(outputs=[nbformat.v4.new_output("stream", text="1")], execution_count=1)
            cell.metadata.scrolled = True
    return notebook


def test_stripping_undoes_a_run_and_keeps_the_tags():
    cell = nbformat.v4.new_code_cell("print(1)", metadata={"tags": ["example"]})
    stored = json.dumps(cell)
    stripped = outputs.stripped(as_if_run(nbformat.v4.new_notebook(cells=[cell])))
    assert stripped["cells"] == [json.loads(stored)] and "3.99" not in json.dumps(stripped)


READY = [sys.executable, "tools/ready.py"]


@pytest.fixture
def checkout(project):
    """A built checkout, in which the current version has not been released."""
    for name in ("tools", "docs"):
        shutil.copytree(ROOT / name, project / name, dirs_exist_ok=True)
    (project / "tests").mkdir(exist_ok=True)
    for name in ("tests/anchors.txt", "tests/pinned.json", "environment.yml", "requirements.lock"):
        shutil.copy(ROOT / name, project / name)
    shutil.rmtree(project / "workflow/verification/released" / foar.__version__, ignore_errors=True)
    return project


def test_two_versions_stop_it_before_the_build(checkout):
    edit(checkout / "foar/__init__.py", foar.__version__, "99.0")
    done = run(READY, checkout)
    assert done.returncode == 1 and "Give both the same one" in done.stdout
    assert "steps done" not in done.stdout


def test_missing_graphviz_stops_it_before_the_build(checkout, tmp_path):
    (checkout / "docs/rules.svg").write_text("<svg/>")
    (checkout / files.PDF).unlink()
    (programs := tmp_path / "programs").mkdir()
    (programs / "bash").symlink_to(shutil.which("bash"))
    done = run([*READY, "--release"], checkout, PATH=str(programs))
    assert done.returncode == 1 and "needs Graphviz" in done.stdout
    assert not (checkout / files.PDF).exists()


def test_a_change_is_released_and_the_next_one_needs_a_new_version(checkout):
    chapter = checkout / "notebooks" / contents.CHAPTERS[2].name
    notebook = as_if_run(nbformat.read(chapter, as_version=4))
    section = "## A trial <!-- a-trial -->\n\nThis is [the trial](#a-trial)."
    notebook.cells.append(nbformat.v4.new_markdown_cell(section))
    nbformat.write(notebook, chapter)

    assert "tag the commit" in succeed([*READY, "--release"], checkout)
    cells = load(chapter)["cells"]
    assert not any(cell.get("outputs") for cell in cells)
    assert f"{chapter.name}#cell-id=a-trial" in "".join(cells[-1]["source"])
    assert "\na-trial\n" in (checkout / "tests/anchors.txt").read_text()
    released_pdf = (checkout / files.PDF).read_bytes()
    assert (checkout / "docs/handbook.pdf").read_bytes() == released_pdf
    record = checkout / "workflow/verification/released" / foar.__version__
    recorded = {path: path.read_bytes() for path in record.iterdir()}
    assert recorded

    with (checkout / "foar/cli/_parser.py").open("a") as source:
        source.write("# This leaves the handbook as it is.\n")
    assert "warning" not in succeed(HANDBOOK, checkout)

    edit(chapter, "This is [the trial]", "That was [the trial]")
    done = run([*READY, "--release"], checkout)
    assert done.returncode == 1 and "has been released" in done.stdout
    assert re.search("foar: warning: .* no longer build that release", done.stdout)
    assert (checkout / "docs/handbook.pdf").read_bytes() == released_pdf
    assert {path: path.read_bytes() for path in record.iterdir()} == recorded
