"""Readies a change for its commit. `make ready` and `make release` run this.

It strips and links the notebooks, builds the handbook, and refreshes the committed files that the
tests compare with a build. It stops before it refreshes any of them if the change would alter a
released handbook, lose a released anchor or move a pinned result. See docs/releasing.md.
"""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "workflow"))

from machinery import ROOT, BuildError, explain, store

# isort: split
import foar
import link_notebooks
import record_release
from handbook import contents, files
from handbook.report import citation
from readying import anchors, conda, outputs, pins, rule_graph


def ready(*, repin: bool, release: bool) -> None:
    require_one_version()
    strip_notebooks()
    rules = rule_graph.refreshed(read("docs/rules.svg"), rulegraph())  # it may need Graphviz
    build()
    if link():
        build()  # the links do not change the report, but the manifest covers the notebooks
    if record_release.is_released():
        record_release.require_unchanged(ROOT)

    for name, content in refreshed_files(rules, repin=repin).items():
        if not Path(name).exists() or Path(name).read_bytes() != content:
            store.write_atomically(name, content)
            print(f"{name}: refreshed", flush=True)
    if release and not record_release.is_released():
        record_release.store_release(ROOT)


def require_one_version() -> None:
    cited = citation.read().version
    if cited != foar.__version__:
        raise BuildError(
            f"CITATION.cff has the version {cited}, and foar/__init__.py has {foar.__version__}. "
            "Give both the same one; see docs/releasing.md"
        )


def strip_notebooks() -> None:
    for chapter in contents.CHAPTERS:
        try:
            notebook = json.loads(chapter.read_bytes())
            stripped = outputs.stripped(notebook)
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise BuildError(f"notebooks/{chapter.name} is not a valid notebook") from error
        if stripped != notebook:
            link_notebooks.save(chapter, stripped)
            print(f"notebooks/{chapter.name}: stripped", flush=True)


def build() -> None:
    """Build with the default settings. A build that fails has said why."""
    command = [sys.executable, "-m", "foar", "handbook"]
    if subprocess.run(command, stdout=subprocess.DEVNULL).returncode != 0:
        sys.exit(1)


def link() -> bool:
    """Link the notebooks, and say whether any changed."""
    changed = link_notebooks.changed_notebooks()
    for chapter, notebook in changed.items():
        link_notebooks.save(chapter, notebook)
        print(f"notebooks/{chapter.name}: linked", flush=True)
    return bool(changed)


def refreshed_files(rules: str, *, repin: bool) -> dict[str, bytes]:
    """What each file should now hold. The build has itself written the SVG figures."""
    texts = {
        "tests/anchors.txt": anchors.refreshed(
            read("tests/anchors.txt"), page=read(files.REPORT), version=foar.__version__
        ),
        "tests/pinned.json": pins.refreshed(read("tests/pinned.json"), build=ROOT, repin=repin),
        "docs/rules.svg": rules,
        "environment.yml": conda.refreshed(read("environment.yml"), read("requirements.lock")),
    }
    encoded = {name: text.encode() for name, text in texts.items()}
    return encoded | {"docs/handbook.pdf": Path(files.PDF).read_bytes()}


def read(name: str) -> str:
    return Path(name).read_text(encoding="utf-8")


def rulegraph() -> str:
    command = [sys.executable, "-m", "snakemake", "--rulegraph"]
    snakemake = subprocess.run(command, capture_output=True, encoding="utf-8")
    if snakemake.returncode != 0:
        raise BuildError(f"`snakemake --rulegraph` failed: {snakemake.stderr.strip()}")
    return snakemake.stdout


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repin", action="store_true", help="accept changes in pinned results")
    parser.add_argument("--release", action="store_true", help="then record this as a release")
    arguments = parser.parse_args()
    os.chdir(ROOT)
    try:
        ready(repin=arguments.repin, release=arguments.release)
    except (BuildError, OSError) as error:
        print(f"foar: error: {explain(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    print("Ready. Run `make lint quick`, and commit all that `git status` lists.")
    if arguments.release:
        print("Then run `.ci/run`, tag the commit and publish it; see docs/releasing.md.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
