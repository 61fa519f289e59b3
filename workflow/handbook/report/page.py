"""Has nbconvert export the executed chapters, with our template, as one page that stands alone."""

import re
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

import nbformat
from bs4 import BeautifulSoup
from nbconvert import HTMLExporter
from nbconvert.filters.markdown_mistune import InvalidNotebook
from traitlets.config import Config

import foar
from handbook import catalogue, files
from handbook.equations import printed
from handbook.report import (
    anchors,
    citation,
    citing,
    editorial,
    embed,
    listings,
    lists,
    markup,
    numbers,
    record,
)
from handbook.tables import Table
from machinery import ROOT, BuildError, store
from machinery.job import Job, warn

TEMPLATE = ROOT / "workflow/template"
#: The forms of an output that need no script, from the most wanted.
_FORMS = ("text/html", "text/markdown", "text/latex", "image/svg+xml", "image/png", "image/jpeg")


def run(job: Job) -> None:
    store.write(files.LATEX, numbers.table_1_latex(Table.read("table_1")).encode())
    book = nbformat.read(files.CHAPTERS, as_version=4)
    ledger = record.ledger()
    shared_code = listings.shared(claim["id"] for claim in ledger["claims"])
    page = export(book, job.config["seed"], Path(files.DIGEST).read_text(), shared_code)
    embed.unlink_svg_downloads(page)
    embed.linked_files(page, Path())
    lists.fill(page)
    editorial.check(page, ledger["claims"], catalogue.figures(job.config).values())
    anchors.check(page)
    printed.refuse_unchecked(page, ledger["equations"])
    store.write(files.REPORT, record.page_with_record(str(page), job).encode())


def export(
    book: nbformat.NotebookNode,
    seed: int,
    digest: str,
    shared_code: Sequence[listings.Listing] = (),
) -> BeautifulSoup:
    """The executed chapters as one page, whose pictures and downloads are still links."""
    exporter = HTMLExporter(
        Config(
            NbConvertBase={"display_data_priority": [*_FORMS, "text/plain"]},
            CoalesceStreamsPreprocessor={"enabled": True},
        ),
        template_paths=[str(TEMPLATE), str(_nbconvert_templates())],
        template_file="handbook.html.j2",
        filters={"markdown": _markdown, "headings": _headings},
    )
    cited = citation.read()
    if cited.version != foar.__version__:
        warn(
            f"the report is cited as version {cited.version}, from {citation.FILE}, but "
            f"foar/__init__.py has {foar.__version__}; give both the same version"
        )
    resources = {
        "seed": seed,
        "digest": digest,
        "citation": cited,
        "tags": citing.tags(cited, seed, digest),
        "shared_code": shared_code,
        "styles": [_with_fonts(style) for style in _assets("css")],
        "scripts": _assets("js"),
    }
    return BeautifulSoup(exporter.from_notebook_node(book, resources)[0], "html.parser")


def _nbconvert_templates() -> Path:
    """Its own folder of templates. Left to itself, it would try the user's folders first."""
    installed = metadata.files("nbconvert") or ()
    base_template = next(path for path in installed if path.match("base/null.j2"))
    return Path(base_template.locate()).parents[1]


def _markdown(text: str, cell: Any) -> str:
    try:
        return markup.blocks(text, cell.get("attachments"))
    except (BuildError, InvalidNotebook) as error:
        raise BuildError(f"{cell.metadata.place}: {error}") from error


def _headings(html: str) -> list[tuple[str, str, str]]:
    """Level, anchor and title, for the table of contents."""
    return re.findall(r'<h([23]) [^>]*?id="([^"]+)"><a [^>]*>(.*?)</a></h\1>', html)


def _assets(kind: str) -> list[str]:
    """The template's files of one kind: ``handbook.*`` first, and the others by name."""
    paths = sorted(TEMPLATE.glob(f"[!.]*.{kind}"), key=lambda p: (p.stem != "handbook", p.name))
    return [path.read_text(encoding="utf-8") for path in paths]


def _with_fonts(style: str) -> str:
    return re.sub(r"fonts/[\w-]+\.woff2", lambda name: embed.address(TEMPLATE / name[0]), style)
