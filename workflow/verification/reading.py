"""Reads a page, a PDF or a build's folder. Each may come from a stranger, so nothing is trusted."""

import base64
import hashlib
import json
import os
import re
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from jsonschema import Draft202012Validator

import foar
from handbook import files
from handbook.report import record
from machinery import BuildError, Config
from verification import pdfs

#: A link by which a page offers a table: its name, and its content in base 64.
TABLE_LINK = re.compile(r'download="([\w.-]{1,200}\.csv)" href="data:text/csv;base64,([^"]*)"')

_RECORD = re.compile(f"{re.escape(record.OPENING)}([^<]*){record.CLOSING}(?=\\s*</body>)")
_WANTED = "give a handbook.html or handbook.pdf, or a folder that a build wrote"
_MOST = 2000  # files, claims or anchors; a report has a few hundred


def _object(**properties: Config) -> Config:
    return {"type": "object", "required": list(properties), "properties": properties}


_TEXT = {"type": "string"}
_TEXTS = {"type": "object", "additionalProperties": _TEXT, "maxProperties": _MOST}
_LEDGER = _object(
    claims={"type": "array", "maxItems": _MOST, "items": _object(id=_TEXT, verdict=_TEXT)}
)
_IDENTITY: Config = {
    "config": {"type": "object", "required": ["seed"]},
    "versions": _TEXTS
    | _object(foar={"pattern": r"^\d{1,4}\.\d{1,4}\.\d{1,4}[\w.+]{0,20}\Z"} | _TEXT),
    "results_digest": {"pattern": r"^[0-9a-f]{64}\Z"} | _TEXT,
}
_MANIFEST = _object(**_IDENTITY, seed={}, outputs=_TEXTS)
_PAGE = _object(
    **_IDENTITY, ledger=_LEDGER, tables=_TEXTS, checksums=_object(places=_TEXTS, tables=_TEXTS)
)


@dataclass
class Results:
    """What a page, a PDF or a folder says of itself."""

    kind: str  # "page", "pdf" or "folder"
    record: Config  # a folder's manifest, a page's record, or a PDF's attached settings
    ledger: Config
    tables: dict[str, str]  # by the file's name
    sha256: str  # of the file, or of the manifest
    page: str = ""  # of a page: its source, less the record
    pdf: bytes = b""
    files: dict[str, bytes] = field(default_factory=dict)  # a folder's listed files, or attachments
    unlisted: list[str] = field(default_factory=list)  # a folder's other files

    @property
    def version(self) -> str:
        return self.record["versions"]["foar"]

    @property
    def digest(self) -> str:
        return self.record["results_digest"]


def read(path: Path, megabytes: float = float("inf")) -> Results:
    """The file or the folder at ``path``, if there is no more than so much to read."""
    if path.is_dir():
        return _folder(path.resolve(), megabytes)
    _check_size([path], path, megabytes)
    return report(path.read_bytes(), str(path), megabytes)


def report(content: bytes, name: str, megabytes: float = 100) -> Results:
    return pdf(content, name, megabytes) if b"%PDF-" in content[:1024] else page(content, name)


def pdf(content: bytes, name: str, megabytes: float) -> Results:
    held = pdfs.attachments(content, name, megabytes)
    if lacking := sorted({record.SETTINGS, record.LEDGER} - held.keys()):
        raise BuildError(
            f"{name} has no attached {lacking[0]}. A copy that was printed again loses its "
            "attachments; ask for the handbook.pdf that the build wrote, or its handbook.html"
        )
    tables = {key: text(file) for key, file in held.items()}
    stated = _json(tables.pop(record.SETTINGS), _object(**_IDENTITY), f"{name}'s settings")
    _check_version(stated, name, earliest="0.3.0")
    ledger = _json(tables.pop(record.LEDGER), _LEDGER, f"{name}'s ledger")
    checksum = hashlib.sha256(content).hexdigest()
    return Results("pdf", stated, ledger, tables, checksum, pdf=content, files=held)


def page(content: bytes, name: str) -> Results:
    source = text(content)
    if not (found := _RECORD.search(source)):
        raise BuildError(_without_record(source, name))
    stated = _json(found[1], _PAGE, f"the record in {name}")
    _check_version(stated, name, earliest="0.2.0")
    source = source[: found.start()] + source[found.end() :]
    tables = dict(linked_tables(source)) | stated["tables"]
    checksum = hashlib.sha256(content).hexdigest()
    return Results("page", stated, stated["ledger"], tables, checksum, source)


def text(content: bytes) -> str:
    """A byte-order mark or Windows line ends, which mail and Git may add, are no edit."""
    return content.decode("utf-8-sig", "replace").replace("\r\n", "\n")


def decoded(payload: str) -> bytes:
    """A file embedded in base 64. A damaged one is empty, and so differs from the rebuild's."""
    try:
        return base64.b64decode(payload, validate=True)
    except ValueError:
        return b""


def linked_tables(source: str) -> list[tuple[str, str]]:
    if len(links := TABLE_LINK.findall(source)) > _MOST:
        raise BuildError(f"the page has {len(links):,} tables, far more than foar writes")
    return [(name, text(decoded(payload))) for name, payload in links]


def _without_record(source: str, name: str) -> str:
    byline = re.search(r'class="byline">\s*foar ([\w.+]{1,30})', source)
    if not byline and record.OPENING not in source:
        return f"{name} is not a report that foar wrote; {_WANTED}"
    if "</html>" not in source:
        return f"{name} is cut short; copy or download it again"
    if byline and byline[1] == "0.1.0":
        return (
            f"{name} is from foar 0.1.0, whose page does not record its settings; give the folder "
            f"that it was built in, with {files.MANIFEST}, {files.CLAIMS} and results/data"
        )
    return f"{name} has lost the record of its settings; give the file as the build wrote it"


def _folder(folder: Path, megabytes: float) -> Results:
    def locate(name: str) -> Path:
        """``results`` may be given in place of the folder above it."""
        parts = PurePosixPath(name)
        path = folder / (name.removeprefix("results/") if inner else name)
        if parts.is_absolute() or ".." in parts.parts or not name.isprintable() or len(name) > 250:
            raise BuildError(f"the manifest lists {name[:80]!r}, which is no path in the folder")
        if not Path(os.path.realpath(path)).is_relative_to(folder):
            raise BuildError(f"{path} is a link that leads out of {folder}; copy the file in")
        return path

    inner = not os.path.lexists(folder / files.MANIFEST)
    if not (path := locate(files.MANIFEST)).exists():
        raise BuildError(f"{folder} has no {files.MANIFEST}, so no finished build; {_WANTED}")
    _check_size([path], folder, megabytes)
    content = path.read_bytes()
    manifest = _json(text(content), _MANIFEST, str(path))
    _check_version(manifest, str(folder), earliest="0.1.0")
    paths = {name: locate(name) for name in (*manifest["outputs"], files.CLAIMS)}
    present = {name: path for name, path in paths.items() if path.exists()}
    _check_size(list(present.values()), folder, megabytes)
    held = {name: path.read_bytes() for name, path in present.items()}
    if files.CLAIMS not in held:
        raise BuildError(f"{paths[files.CLAIMS]} is missing, and with it the verdicts")
    ledger = _json(text(held[files.CLAIMS]), _LEDGER, str(paths[files.CLAIMS]))
    names = {name: PurePosixPath(name) for name in held}
    tables = {p.name: text(held[name]) for name, p in names.items() if name == files.data(p.stem)}
    unlisted = [
        name
        for place in ("results", "results/data", "figures")
        for found in sorted(locate(f"{place}/").glob("[!.]*.*"))
        if (name := f"{place}/{found.name}") not in (*paths, files.MANIFEST)
    ]
    checksum = hashlib.sha256(content).hexdigest()
    return Results("folder", manifest, ledger, tables, checksum, files=held, unlisted=unlisted)


def _check_version(stated: Config, name: str, earliest: str) -> None:
    """Less is compared for another version, so only one that we can know of is accepted."""
    version = stated["versions"]["foar"]
    first, given, ours = (
        [int(part) for part in re.findall(r"\d+", text)[:3]]
        for text in (earliest, version, foar.__version__)
    )
    if version != foar.__version__ and not first <= given < ours:
        raise BuildError(
            f"{name} says that foar {version} wrote it, which foar {foar.__version__} cannot "
            "confirm; install that version to verify it"
        )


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


def _json(source: str, schema: Config, name: str) -> Config:
    try:
        found = json.loads(source, object_pairs_hook=_unrepeated)
        json.dumps(found, ensure_ascii=False).encode()  # half of a surrogate pair is no text
    except (ValueError, RecursionError) as error:
        raise BuildError(f"{name} is not valid JSON: {error}") from None
    for part in (found, found.get("ledger")) if isinstance(found, dict) else ():
        if isinstance(part, dict) and part.get("format", 1) != 1:
            raise BuildError(f"{name} is not in format 1; a later version of foar may read it")
    for problem in Draft202012Validator(schema).iter_errors(found):
        where = problem.json_path.removeprefix("$").removeprefix(".") or "top level"
        raise BuildError(f"{name} is not as foar writes it: {where[:80]}: {problem.message[-80:]}")
    return found


def _unrepeated(pairs: list[tuple[str, Any]]) -> Config:
    """With a key given twice, a reader might see one value while we check the other."""
    if len(found := dict(pairs)) < len(pairs):
        raise ValueError("a key is repeated")
    return found
