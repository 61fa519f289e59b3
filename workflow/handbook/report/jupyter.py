"""Links that work both in the page and in JupyterLab.

The page needs ``#anchor``. JupyterLab needs the notebook's name too, and in a notebook that it
has yet to draw or run it can find nothing but a cell. So a cell that starts with an anchor has
that anchor as its id, and is linked as ``03-filter.ipynb#cell-id=anchor``. An anchor further down
an output, such as a claim, is linked as ``13-claims.ipynb#anchor``, and is found once it is shown.
``tools/link_notebooks.py`` writes these ids and links.
"""

import json
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from handbook import contents, files
from handbook.report import markup
from machinery import BuildError

Cell = dict[str, Any]
_LINK = re.compile(r'(\]\(|<a [^<>]*?href=")(?:[\w-]+\.ipynb)?#(?:cell-id=)?([\w-]+)(?=[)"])')
_ANCHOR = re.compile(r'(<\w+(?: [^<>]*?)?) id="([^"]+)"')


def for_page(text: str) -> str:
    """``text`` with each link to a notebook cut down to its anchor."""
    return _LINK.sub(r"\1#\2", text)


def relinked(text: str, addresses: Mapping[str, str]) -> str:
    """``text`` with each link at its anchor's address. Links to unknown anchors are kept."""
    return _LINK.sub(lambda m: m[1] + addresses[m[2]] if m[2] in addresses else m[0], text)


def for_jupyter(text: str, folder: Path) -> str:
    """A cell's output, in Markdown or HTML, as JupyterLab needs it."""
    built = folder / files.CHAPTERS
    if not built.exists():
        raise BuildError("the chapters' links come from a build: run `make` first")
    found = homes(built.read_bytes())
    notebooks = {path.name: json.loads(path.read_bytes())["cells"] for path in contents.CHAPTERS}
    # JupyterLab looks for this attribute, but adds it only to outputs that it does not trust.
    marked = _ANCHOR.sub(r'\g<0> data-jupyter-id="\2"', text)
    marked = marked.replace('<section class="claim"', '<hr><section class="claim"')  # it has no CSS
    return relinked(marked, addresses(found, notebooks))


def addresses(homes: Mapping[str, str], notebooks: Mapping[str, Iterable[Cell]]) -> dict[str, str]:
    cells = {(name, cell.get("id")) for name, cells in notebooks.items() for cell in cells}
    return {
        anchor: f"{name}#{'cell-id=' if (name, anchor) in cells else ''}{anchor}"
        for anchor, name in homes.items()
    }


@lru_cache(1)
def homes(chapters: bytes) -> dict[str, str]:
    """The notebook that shows each anchor, from a build's executed chapters."""
    return {
        anchor: Path(cell["metadata"]["place"].split(",")[0]).name
        for cell in json.loads(chapters)["cells"]
        for anchor in anchors(cell)
    }


def anchors(cell: Cell) -> list[str]:
    """The anchors that a cell shows, from the top."""
    shown = [output.get("data", {}) for output in cell.get("outputs", ())]
    html = [data.get("text/html") or markup.blocks(data.get("text/markdown", "")) for data in shown]
    if cell["cell_type"] == "markdown":
        html = [markup.blocks("".join(cell["source"]), cell.get("attachments"))]
    return [match[2] for part in html for match in _ANCHOR.finditer(part)]
