"""Makes the chapters' links work in JupyterLab, and collapses their plumbing cells.

Write a link as [text](#anchor), run `make`, then run this. It starts a cell at each heading and
equation, names cells after their anchors, and gives each link its notebook. The report stays the
same, and a second run changes nothing.
"""

import argparse
import json
import re
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "workflow"))

from handbook import contents, files
from handbook.report import jupyter
from handbook.report.jupyter import Cell
from machinery import ROOT, BuildError, explain

# A blank line before a heading or a named equation. A block of code is matched only to pass it.
_BREAK = re.compile(r"^```.*?^```|(\n\s*\n)(?=#+ |\$\$ *%)", re.DOTALL | re.MULTILINE)


def split(cell: Cell) -> list[Cell]:
    if cell["cell_type"] != "markdown":
        return [cell]
    text = "".join(cell["source"])
    gaps = [edge for gap in _BREAK.finditer(text) if gap[1] for edge in gap.span()]
    edges = [0, *gaps, len(text)]
    parts = [text[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]
    return [cell | {"source": part} for part in parts if part] or [cell]


def named(name: str, cells: list[Cell], built: list[Cell], homes: dict[str, str]) -> list[Cell]:
    """The cells, each with its first anchor as its id, or else with an id that is no anchor."""
    executed = {cell["source"]: cell for cell in built if cell["cell_type"] == "code"}
    done: dict[str, Cell] = {}
    for cell in (part for whole in cells for part in split(whole)):
        shown, tags = cell, cell["metadata"].get("tags", ())
        if cell["cell_type"] == "code" and "explore" not in tags:
            if (source := "".join(cell["source"])) not in executed:
                raise BuildError(f"notebooks/{name} has changed since the build: run `make` first")
            shown = executed[source]
        if "hide-code" in tags:
            cell["metadata"].setdefault("jupyter", {})["source_hidden"] = True
        spare = [cell.get("id"), *(f"cell-{n}" for n in range(len(done) + 1))]
        choices = [*jupyter.anchors(shown)[:1], *(id for id in spare if id and id not in homes)]
        id = next(id for id in choices if id not in done)
        done[id] = cell | {"id": id}
    return list(done.values())


def converted() -> dict[Path, str]:
    """The new text of each notebook."""
    if not (ROOT / files.CHAPTERS).exists():
        raise BuildError("the anchors come from a build: run `make` first")
    built = json.loads((ROOT / files.CHAPTERS).read_bytes())["cells"]
    homes, notebooks = jupyter.homes((ROOT / files.CHAPTERS).read_bytes()), {}
    for path in contents.CHAPTERS:
        try:
            notebook = notebooks[path] = json.loads(path.read_bytes())
            notebook["cells"] = named(path.name, notebook["cells"], built, homes)
        except (ValueError, KeyError, TypeError) as error:
            raise BuildError(f"notebooks/{path.name} is not a valid notebook") from error
    addresses = jupyter.addresses(homes, {p.name: n["cells"] for p, n in notebooks.items()})
    for path, notebook in notebooks.items():
        for cell in (cell for cell in notebook["cells"] if cell["cell_type"] == "markdown"):
            text = jupyter.relinked("".join(cell["source"]), addresses)
            if dead := set(re.findall(r"\]\(#([\w-]+)\)", jupyter.for_page(text))) - set(homes):
                raise BuildError(
                    f"notebooks/{path.name} links to #{min(dead)}, which no chapter of the last "
                    "build has: mend the link, or run `make`"
                )
            cell["source"] = text.splitlines(keepends=True)
    return {
        path: json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False) + "\n"
        for path, notebook in notebooks.items()
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing; fail if any is due")
    check = parser.parse_args().check
    try:
        texts = converted()
        due = [p for p, text in texts.items() if json.loads(text) != json.loads(p.read_bytes())]
        for path in due:
            if not check:
                draft = path.with_name(f".{path.name}")
                draft.write_text(texts[path], encoding="utf-8")
                draft.replace(path)
            print(f"notebooks/{path.name}: {'run tools/link_notebooks.py' if check else 'linked'}")
    except (BuildError, OSError) as error:
        print(f"error: {explain(error)}", file=sys.stderr)
        return 1
    return int(check and bool(due))


if __name__ == "__main__":
    sys.exit(main())
