"""The default handbook of each release, kept so that later releases can confirm a copy of it.

``released/VERSION`` holds three files, which ``tools/record_release.py`` writes.
The pages are kept as a PDF and not as pictures, so that one renderer draws both them and the copy.
"""

import hashlib
import json
import lzma
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path

import verification
from handbook import files
from handbook.report import record
from machinery import Config, settings
from verification import FACTS, embedded, reading
from verification.pdf import ours
from verification.reading import Copy

PAGE = "page.html.xz"
PDF = "pages.pdf.xz"


@dataclass(frozen=True)
class Original:
    """A document that a copy can be held against, reduced to what a comparison needs."""

    name: str  # what a certificate calls it
    versions: dict[str, str]  # of foar and the libraries
    config: Config
    digest: str
    page: str  # as `embedded.as_checksums` leaves it
    pdf: bytes  # of a stored release, only the pages
    pdf_sha256: str  # of the whole file
    pdf_identifier: str  # which Typst computes from the content, and most editors leave in place
    figure_bands: list[list[ours.Band]]  # where the figures are, on each page of the PDF
    figure_checksums: dict[str, str]  # by the file's path
    latex: str  # Table 1
    references: str = ""  # the BibTeX entries; this and the next are stored from 0.5.0 on
    source_digest: str = ""
    is_genuine: bool = True  # False for a rebuild from sources that have departed from a release

    @property
    def version(self) -> str:
        return self.versions["foar"]

    @property
    def texts(self) -> dict[str, str]:
        """The small text files that a folder has beside the report, by their paths."""
        texts = {files.LATEX: self.latex, files.REFERENCES: self.references}
        return {name: text for name, text in texts.items() if text}

    @property
    def page_count(self) -> int:
        return len(self.figure_bands)


def original_of(build: Copy) -> Original:
    """The document in a folder that this machine has built."""
    pdf = build.files[files.PDF]
    page = reading.page(build.files[files.REPORT], files.REPORT)
    figures = [name for name in sorted(build.files) if name.startswith("figures/")]
    return Original(
        name="the rebuild",
        versions=build.versions,
        config=build.record["config"],
        digest=build.digest,
        page=embedded.as_checksums(page.source),
        pdf=pdf,
        pdf_sha256=hashlib.sha256(pdf).hexdigest(),
        pdf_identifier=ours.identifier(pdf),
        figure_bands=ours.figure_bands(pdf),
        figure_checksums={name: figure_checksum(name, build.files[name]) for name in figures},
        latex=embedded.text(build.files[files.LATEX]),
        references=embedded.text(build.files[files.REFERENCES]),
        source_digest=build.record["source_digest"],
        is_genuine=not build.departures,
    )


def figure_checksum(name: str, content: bytes) -> str:
    if name.endswith(".svg"):
        content = embedded.text(content).encode()
    return hashlib.sha256(content).hexdigest()


@cache
def stored() -> list[Original]:
    return [load(facts.parent) for facts in sorted(verification.RELEASED.glob(f"[0-9]*/{FACTS}"))]


def load(folder: Path) -> Original:
    facts = json.loads((folder / FACTS).read_bytes())
    # As for a copy, a setting that came after the release takes its default.
    facts["config"] = record.recorded(settings.load(facts["config"]))
    facts["figure_bands"] = [[ours.Band(*band) for band in page] for page in facts["figure_bands"]]
    return Original(
        name=f"release {facts['versions']['foar']}",
        page=lzma.decompress((folder / PAGE).read_bytes()).decode(),
        pdf=lzma.decompress((folder / PDF).read_bytes()),
        **facts,
    )


def as_files(original: Original) -> dict[str, bytes]:
    """What `load` reads, by the file's name."""
    facts = asdict(original)
    for left_out in ("name", "is_genuine", "page", "pdf"):
        del facts[left_out]
    return {
        PAGE: lzma.compress(original.page.encode()),
        PDF: lzma.compress(ours.only_pages(original.pdf)),
        FACTS: (json.dumps(facts, indent=1, sort_keys=True) + "\n").encode(),
    }
