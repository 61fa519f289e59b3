"""Reads a page, a PDF or a build's folder. Each may come from a stranger, so nothing is trusted."""

import hashlib
import math
import os
import re
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Literal

from handbook import files
from handbook.report import record, sections
from machinery import BuildError, Config
from verification import embedded, records, unlisted
from verification.answers import Answer
from verification.pdf import opening

_RECORD = re.compile(f"{re.escape(record.OPENING)}([^<]*){record.CLOSING}(?=\\s*</body>)")
_WANTED = "give a handbook.html or handbook.pdf, or a folder that a build wrote"
_LONGEST_PATH = 250  # characters; a file system may refuse a longer name
_PDF_HEADER_WITHIN = 1024  # bytes from the start, which is as far as PDF readers look


@dataclass
class Copy:
    """A page, a PDF or a folder, with what it says of itself."""

    kind: Literal["page", "pdf", "folder"]
    record: Config  # a page's record, a PDF's attached settings, or a folder's manifest
    ledger: Config
    tables: dict[str, str]  # by the file's name
    sha256: str  # of the file, or of a folder's manifest
    source: str = ""  # of a page, less its record
    pdf: opening.Pdf | None = None
    files: dict[str, bytes] = field(default_factory=dict)  # of a folder: those that it lists
    unlisted: list[Answer] = field(default_factory=list)  # of a folder: what to say of the others
    megabytes: float = math.inf  # of a folder: the most that its PDF may unpack to
    departures: list[str] = field(default_factory=list)  # of a rebuild; see `departure`

    @property
    def versions(self) -> dict[str, str]:
        return self.record["versions"]

    @property
    def version(self) -> str:
        return self.versions["foar"]

    @property
    def digest(self) -> str:
        return self.record["results_digest"]

    @property
    def is_rounded(self) -> bool:
        """A PDF carries its numbers at the digest's precision."""
        return self.kind == "pdf"

    def is_edition_of(self, given: "Copy") -> bool:
        """Whether this rebuild must have the very tables and wording of the copy."""
        return self.version == given.version and not self.departures


def read(path: Path, megabytes: float = math.inf) -> Copy:
    """The file or the folder at ``path``, if there is no more than so much to read."""
    if path.is_dir():
        return _folder(path.resolve(), megabytes)
    _check_size([path], path, megabytes)
    return report(path.read_bytes(), str(path), megabytes)


def report(content: bytes, name: str, megabytes: float = 100) -> Copy:
    if b"%PDF-" in content[:_PDF_HEADER_WITHIN]:
        return _pdf(content, name, megabytes)
    return page(content, name)


def _pdf(content: bytes, name: str, megabytes: float) -> Copy:
    pdf = opening.open_pdf(content, name, megabytes=megabytes)
    if not pdf.attachments and "foar 0.2.0," in pdf.metadata:
        raise BuildError(
            f"{name} is from foar 0.2.0, whose PDF carries no data; "
            "give the handbook.html of the same build, or its folder"
        )
    for needed in (record.LEDGER, record.SETTINGS):
        if needed not in pdf.attachments:
            raise BuildError(
                f"{name} has no attached {needed}. A copy that was merged with another file or "
                "printed again loses its attachments; ask for the handbook.pdf that the build "
                "wrote, or its handbook.html"
            )
    texts = {file: embedded.text(attached) for file, attached in pdf.attachments.items()}
    stated = records.parse(texts.pop(record.SETTINGS), records.PDF_SETTINGS, f"{name}'s settings")
    records.check_version(stated, name, earliest="0.3.0")
    ledger = records.parse(texts.pop(record.LEDGER), records.LEDGER, f"{name}'s ledger")
    return Copy("pdf", stated, ledger, tables=texts, sha256=_sha256(content), pdf=pdf)


def page(content: bytes, name: str) -> Copy:
    source = embedded.text(content)
    script = _RECORD.search(source)
    if not script:
        raise BuildError(_why_no_record(source, name))
    stated = records.parse(script[1], records.PAGE, f"the record in {name}")
    records.check_version(stated, name, earliest="0.2.0")
    source = source[: script.start()] + source[script.end() :]
    anchors = len(sections.cut(source))
    if anchors > records.MOST_ITEMS:
        raise BuildError(f"{name} has {anchors:,} anchors, far more than foar writes")
    tables = dict(linked_tables(source)) | stated["tables"]
    return Copy("page", stated, stated["ledger"], tables, _sha256(content), source=source)


def linked_tables(source: str) -> list[tuple[str, str]]:
    tables = embedded.tables(source)
    if len(tables) > records.MOST_ITEMS:
        raise BuildError(f"the page has {len(tables):,} tables, far more than foar writes")
    return tables


def _why_no_record(source: str, name: str) -> str:
    byline = re.search(r'class="byline">\s*foar (?P<version>[\w.+]{1,30})', source)
    names_foar = byline or record.OPENING in source or '"foar: A Reproducible Handbook' in source
    if not names_foar:
        return f"{name} is not a report that foar wrote; {_WANTED}"
    if "</html>" not in source:
        return f"{name} is cut short; copy or download it again"
    if byline and byline["version"] == "0.1.0":
        return (
            f"{name} is from foar 0.1.0, whose page does not record its settings; give the folder "
            f"that it was built in, with {files.MANIFEST}, {files.CLAIMS} and results/data"
        )
    return f"{name} has lost the record of its settings; give the file as the build wrote it"


def _folder(folder: Path, megabytes: float) -> Copy:
    manifest_path = _locate(files.MANIFEST, folder)
    if not manifest_path.exists():
        raise BuildError(f"{folder} has no {files.MANIFEST}, so no finished build; {_WANTED}")
    _check_size([manifest_path], folder, megabytes)
    content = manifest_path.read_bytes()
    manifest = records.parse(embedded.text(content), records.MANIFEST, str(manifest_path))
    records.check_version(manifest, str(folder), earliest="0.1.0")

    listed = {name: _locate(name, folder) for name in (*manifest["outputs"], files.CLAIMS)}
    present = {name: path for name, path in listed.items() if path.exists()}
    _check_size(list(present.values()), folder, megabytes)
    contents = {name: path.read_bytes() for name, path in present.items()}

    ledger_path = listed[files.CLAIMS]
    if files.CLAIMS not in contents:
        raise BuildError(f"{ledger_path} is missing, and with it the verdicts")
    ledger = records.parse(embedded.text(contents[files.CLAIMS]), records.LEDGER, str(ledger_path))
    tables = {
        PurePosixPath(name).name: embedded.text(file)
        for name, file in contents.items()
        if is_table(name)
    }
    reports = [contents[name] for name in (files.REPORT, files.PDF) if name in contents]
    others = list(unlisted.answers(folder, {manifest_path, *listed.values()}, reports))
    return Copy(
        "folder",
        manifest,
        ledger,
        tables,
        _sha256(content),
        files=contents,
        unlisted=others,
        megabytes=megabytes,
    )


def is_table(name: str) -> bool:
    """Whether a path of the manifest is that of a table in results/data."""
    return name == files.data(PurePosixPath(name).stem)


def _locate(name: str, folder: Path) -> Path:
    """Where a path of the manifest is. ``folder`` is a build's, or the ``results`` inside it."""
    relative = PurePosixPath(name)
    leads_out = relative.is_absolute() or ".." in relative.parts
    if leads_out or not name.isprintable() or len(name) > _LONGEST_PATH:
        raise BuildError(f"the manifest lists {name[:80]!r}, which is no path in the folder")
    is_whole_build = os.path.lexists(folder / files.MANIFEST)
    path = folder / (name if is_whole_build else name.removeprefix("results/"))
    if not Path(os.path.realpath(path)).is_relative_to(folder):
        raise BuildError(f"{path} is a link that leads out of {folder}; copy the file in")
    return path


def _check_size(paths: list[Path], whole: Path, megabytes: float) -> None:
    size = sum(path.stat().st_size for path in paths) / 1e6
    for path in paths:
        if not path.is_file():  # reading a pipe or a device might never end
            raise BuildError(f"{path} is not an ordinary file; {_WANTED}")
    if size > megabytes:
        raise BuildError(
            f"{whole} holds {size:,.1f} MB, above the limit of {megabytes:g} MB; "
            f"to allow it, add --max-size {int(size) + 1}"
        )


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
