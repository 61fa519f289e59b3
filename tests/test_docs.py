"""The examples in the README and the docs."""

import doctest
import os
import re
import sys
from pathlib import Path

import pytest
from project import ROOT, load, succeed

from handbook import files
from machinery import settings

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL
    )


def pages(language):
    return pytest.mark.parametrize(
        "page", [p for p in PAGES if blocks(p, language)], ids=lambda p: p.stem
    )


@pytest.mark.slow
@pages("sh")
def test_shell_examples(page, request):
    """The ways to build need only be accepted, so they get mock steps."""
    project = request.getfixturevalue("mock" if page.stem == "regenerating" else "project")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    script = "".join(blocks(page, "sh"))
    assert succeed(
        ["bash", "-eo", "pipefail", "-c", script], project, PATH=path, PYTHONPATH=str(project)
    )


@pages("pycon")
def test_python_examples(page):
    test = doctest.DocTestParser().get_doctest(
        "".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    result = doctest.DocTestRunner().run(test)
    assert result.attempted and not result.failed


def test_the_example_claim():
    names = {}
    exec(blocks(ROOT / "docs/layout.md", "python")[0], names)
    entry = names["unit_area"].judge(settings.load({}))
    assert (entry.id, entry.verdict) == ("unit-area", "confirmed")


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.stem)
def test_links_lead_somewhere(page):
    code = r"(?ms)^```.*?^```|`[^`\n]+`"
    prose = re.sub(code, "", page.read_text("utf-8"))
    for target, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", prose):
        text = (page.parent / (target or page.name)).read_text("utf-8", errors="replace")
        headings = [
            re.sub(r"\W+", "-", h.lower()) for h in re.findall("^#+ (.*)", text, re.MULTILINE)
        ]
        assert not anchor or anchor in headings, f"{page.name} has a dead link to {target}#{anchor}"


def test_the_numbers_that_the_docs_take_from_the_report(built):
    claims = {entry["id"]: entry for entry in load(built / files.CLAIMS)["claims"]}
    of_memo = [entry["verdict"] for entry in claims.values() if entry["source"].startswith("memo")]
    readme = " ".join((ROOT / "README.md").read_text("utf-8").split())
    tally = (
        f"Of its {len(of_memo)} claims, we confirm {of_memo.count('confirmed')}, correct "
        f"{of_memo.count('corrected')} small slips, and qualify {of_memo.count('qualified')}."
    )
    assert tally in readme, f"README.md should say: {tally}"

    powers, _, amplitudes = claims["ensemble-agreement"]["evidence"]["tests"]
    bias = f"{amplitudes['measured']:.1f} or {powers['measured']:.1f} times the formula"
    assert bias in readme, f"README.md should say: {bias}"

    windowed = claims["window-removes-bias"]["evidence"]["summary"]
    (with_window,) = re.findall(r"[\d.]+ and [\d.]+(?= times with one)", windowed)
    assert f"they would be {with_window}," in readme, f"README.md should say: {with_window}"

    powers, amplitudes = claims["ensemble-convergence"]["evidence"]["tests"]
    layout = " ".join((ROOT / "docs/layout.md").read_text("utf-8").split())
    shares = (
        f"Power ratios give {powers['measured']:.2f}, which fails. "
        f"Amplitude ratios give {amplitudes['measured']:.2f}, which passes."
    )
    assert shares in layout, f"docs/layout.md should say: {shares}"
