"""Imports point one way, and each is declared."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from project import ROOT, SNAKEMAKE, published, stamps, succeed

from handbook import catalogue, files
from machinery import settings, sources

OURS = {"foar", "handbook", "machinery", "verification"}


def imports(*patterns):
    """The full name of all that these files import, from outside the standard library."""
    names = set()
    for path in (path for pattern in patterns for path in ROOT.glob(pattern)):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{path} has a relative import"
                names |= {f"{node.module}.{alias.name}" for alias in node.names}
    assert names
    return {name for name in names if name.split(".")[0] not in sys.stdlib_module_names}


@pytest.mark.parametrize(
    ("pattern", "forbidden"),
    [
        ("foar/*.py", r"(?!foar\b|numpy\b|scipy\b)"),
        ("foar/_[a-z]*.py", r"foar\.cli"),
        ("foar/cli/**/*.py", "handbook|verification|snakemake"),
        ("workflow/**/*.py", r"foar\.(cli\b|_(?!_version|band\b))"),
        ("workflow/verif*/**/*.py", r"foar\._band"),
        ("workflow/machinery/*.py", "foar|handbook|verification"),
        ("workflow/handbook/**/*.py", "verification|snakemake"),
        ("workflow/handbook/*.py", r"handbook\.(tables|drawing|claims|report)"),
        ("workflow/handbook/tables/*.py", r"handbook\.(drawing|claims|report)"),
        ("workflow/handbook/drawing/*.py", r"handbook\.(claims|report)"),
        ("workflow/handbook/claims/*.py", r"handbook\.(drawing|report|equations|notebooks)"),
        ("workflow/handbook/equations/*.py", r"handbook\.(drawing|report|claims|tables)"),
    ],
)
def test_imports_point_one_way(pattern, forbidden):
    found = {name for name in imports(pattern) if re.match(forbidden, name)}
    assert not found, (
        f"{pattern} may not import {sorted(found)}. Move what is shared to a module that both may "
        "import, such as one in workflow/handbook/ itself, or pass it on in a table"
    )


def test_every_import_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = {canonicalize_name(Requirement(text).name) for text in project["dependencies"]}
    used = {n.split(".")[0] for n in imports("foar/**/*.py", "workflow/**/*.py", "notebooks/*.py")}
    beside_the_chapters = {path.stem for path in ROOT.glob("notebooks/*.py")}
    providers = packages_distributions()
    undeclared = [
        name
        for name in sorted(used - OURS - beside_the_chapters)
        if declared.isdisjoint(map(canonicalize_name, providers.get(name, [])))
    ]
    assert not undeclared, (
        f"add what provides {undeclared} to `dependencies` in pyproject.toml, "
        "and update the lock file as docs/layout.md says"
    )


#: They run the notebooks or read a file, and write no byte of a result.
SHAPE_NOTHING = {"ipykernel", "jupyter-client", "nbclient", "nbformat", "pyyaml", "traitlets"}


def test_every_library_that_shapes_a_result_is_recorded():
    used = {name.split(".")[0] for name in imports("workflow/handbook/**/*.py", "notebooks/*.py")}
    providers = packages_distributions()
    libraries = {canonicalize_name(p) for name in used - OURS for p in providers.get(name, [])}
    unrecorded = libraries - SHAPE_NOTHING - set(sources.LIBRARIES)
    assert not unrecorded, (
        f"add {sorted(unrecorded)} to LIBRARIES in machinery/sources.py, and to TYPESETTERS in "
        "report/record.py if another version could change the PDF"
    )


def test_each_figure_names_the_code_that_made_it(built):
    made = {path: s["sources"] for s in stamps(built).values() for path in s["outputs"]}
    figures = catalogue.figures(settings.load({}))
    assert {p for p in made if p.endswith(".svg")} == {f"figures/{name}.svg" for name in figures}
    for name, figure in figures.items():
        mend = f"in catalogue.py, give {name} the modules that really compute and draw it"
        assert f"workflow/handbook/tables/{figure.table}.py" in made[files.data(name)], mend
        assert f"workflow/handbook/drawing/{figure.family}.py" in made[f"figures/{name}.svg"], mend


def test_the_manifest_lists_all_that_the_rules_publish(mock_built):
    jobs = stamps(mock_built)
    listed = {*jobs["manifest"]["inputs"], files.MANIFEST} - {files.DIGEST}
    assert listed == set(published(mock_built)), (
        "make each file in results/ and figures/ an input of the rule `manifest`, in report.smk"
    )


def test_the_picture_in_the_docs_is_the_rule_graph(mock):
    graph = succeed([*SNAKEMAKE, "--rulegraph"], mock)
    rules = dict(re.findall(r'(\d+)\[label = "(\w+)"', graph))
    edges = {(rules[a], rules[b]) for a, b in re.findall(r"(\d+) -> (\d+)", graph)}
    picture = (ROOT / "docs/rules.svg").read_text()
    drawn = set(re.findall(r"<title>(\w+)&#45;&gt;(\w+)</title>", picture))
    assert reachable(drawn) == reachable(edges), (
        "the rules have changed, as they do with a new module of tables/ or drawing/. "
        "Run `make ready`, which needs Graphviz for this, and commit docs/rules.svg"
    )


def reachable(edges):
    """Each pair of rules that a path joins. The picture omits arrows that a path implies."""
    longer = edges | {(a, d) for a, b in edges for c, d in edges if b == c}
    return edges if longer == edges else reachable(longer)
