"""Compares a folder's figures, LaTeX table and BibTeX entries, and checks its manifest.

Its tables, ledger, page and PDF have modules of their own.
"""

import hashlib
from collections.abc import Iterator
from pathlib import PurePosixPath

from handbook import files
from verification import embedded, originals, reading, releases, remedies, values
from verification.answers import (
    Agrees,
    Answer,
    Differs,
    FailsChecksum,
    NotCompared,
    NothingToCompare,
    clipped,
)
from verification.reading import Copy
from verification.releases import Original
from verification.unlisted import MOVE_THEM

_TEXT_FILES = (".bib", ".csv", ".html", ".json", ".svg", ".tex")
_USE_SVG = "move the figures as PDF and PNG out of the folder, and rely on the SVG files"


def compare_other_files(given: Copy, rebuild: Original) -> Iterator[Answer]:
    original = originals.choose(given, rebuild, ["matplotlib"])
    for name, content in given.files.items():
        if name in (files.CLAIMS, files.REPORT, files.PDF) or reading.is_table(name):
            continue
        if original is None:
            yield _compare_without_original(name, content, given, rebuild)
        elif name in original.texts:
            yield from _compare_text(name, content, given, original)
        else:
            yield _compare_figure(name, content, given, original)
    yield from given.unlisted


def check_manifest(given: Copy) -> Iterator[Answer]:
    if given.record["seed"] != given.record["config"]["seed"]:
        yield Differs(files.MANIFEST, "its seed is not the seed of its settings")

    checksums = given.record["outputs"]
    for name in checksums | given.files:
        if name not in given.files and reading.is_table(name):
            yield FailsChecksum(name, "is missing")
        elif name not in given.files:
            yield NothingToCompare("files that are not in the folder", name)
        elif checksums.get(name) in _checksums_of(name, given.files[name]):
            yield Agrees("checksums")
        else:
            # The parts of the page and of the PDF are named after the file, without its folder.
            yield FailsChecksum(name, covers=(PurePosixPath(name).name,))


def _checksums_of(name: str, content: bytes) -> list[str]:
    """Of the file as it is, and of a text as it was before any trip through Windows."""
    forms = [content, embedded.text(content).encode()] if name.endswith(_TEXT_FILES) else [content]
    return [hashlib.sha256(form).hexdigest() for form in forms]


def _compare_text(name: str, content: bytes, given: Copy, original: Original) -> list[Answer]:
    # The digests differ if a value lies on a rounding edge. `comparing` checks the copy's own.
    text = embedded.with_digest(embedded.text(content), old=given.digest, new=original.digest)
    expected = original.texts[name]
    differences = values.compare_texts(name, "the text", text, expected, source=original.name)
    return [*differences] or [Agrees("files")]


def _compare_figure(name: str, content: bytes, given: Copy, original: Original) -> Answer:
    is_svg = name.endswith(".svg")
    if name not in original.figure_checksums:
        return NotCompared(f"files that {original.name} does not make", MOVE_THEM, clipped(name))
    if releases.figure_checksum(name, content) == original.figure_checksums[name]:
        return Agrees("figures" if is_svg else "files")
    if originals.other_libraries(given, original, ["matplotlib"]):
        what = "figures that another version of matplotlib drew"
        return NotCompared(what, remedies.same_versions(given), name)
    if is_svg:
        return Differs(name, f"the figure is not the one that {original.name} draws")
    what = "figures as PDF or PNG, whose bytes depend on the machine"
    return NotCompared(what, _USE_SVG, name)


def _compare_without_original(name: str, content: bytes, given: Copy, rebuild: Original) -> Answer:
    """Another version may have drawn a figure as this one does. If not, that is no fault."""
    if releases.figure_checksum(name, content) == rebuild.figure_checksums.get(name):
        return Agrees("figures" if name.endswith(".svg") else "files")
    if embedded.text(content) == rebuild.texts.get(name):
        return Agrees("files")
    what = "files whose look belongs to their version"
    return NotCompared(what, remedies.same_versions(given), clipped(name))
