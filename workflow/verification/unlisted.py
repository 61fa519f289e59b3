"""Names what a folder holds that its manifest does not list.

Those that a reader could take for the report or its results leave the certificate incomplete.
"""

import os
import re
from collections.abc import Collection, Iterator
from pathlib import Path

from handbook import files
from verification.answers import Answer, NotCompared, NothingToCompare

MOVE_THEM = "move the files that the build did not write out of the folder"

_PLACES_OF_RESULTS = ("results/", "figures/")
#: A file of these kinds could pass for the report, wherever it lies.
_DOCUMENT = re.compile(r".*\.(x?html?|mht|mhtml|webarchive|pdf|ps|docx?|odt|rtf|epub)", re.I | re.S)
#: A checkout keeps earlier releases' reports here for its tests. They are named, but set aside.
_SAMPLES = "tests/samples/"
#: What macOS and Windows leave beside the files that they have shown, packed or downloaded.
_LITTER = re.compile(r"\.DS_Store|\._.*|Thumbs\.db|desktop\.ini|.*:Zone\.Identifier", re.S)


def answers(folder: Path, listed: Collection[Path], reports: list[bytes]) -> Iterator[Answer]:
    """``reports`` are the page and the PDF that are compared, so a copy of either is too."""
    is_only_results = not (folder / files.MANIFEST).exists()
    for path in _files_in(folder):
        if path in listed:
            continue
        name = path.relative_to(folder).as_posix()
        if is_only_results:
            name = f"results/{name}"
        is_document = _DOCUMENT.fullmatch(name) and not name.startswith(_SAMPLES)
        if _is_hidden(path) and not is_document:
            yield NothingToCompare("hidden files and folders, which were not read", name)
        elif is_document and any(_holds(path, report) for report in reports):
            yield NothingToCompare("exact copies of the report", name)
        elif is_document or name.startswith(_PLACES_OF_RESULTS):
            yield NotCompared("files that the manifest does not list", MOVE_THEM, name)
        else:
            top, slash, _ = name.partition("/")
            yield NothingToCompare("other files, which were not read", top + slash)


def _files_in(folder: Path) -> Iterator[Path]:
    """At any depth. A link counts as a file, and so does a folder that is hidden or unreadable."""
    folders = [folder]
    for parent in folders:  # the list grows as it is read
        try:
            paths = sorted(parent.iterdir())
        except OSError:
            yield parent
            continue
        for path in paths:
            if os.path.isdir(path) and not path.is_symlink() and not _is_hidden(path):
                folders.append(path)
            elif not _LITTER.fullmatch(path.name) or os.path.isdir(path):
                yield path


def _is_hidden(path: Path) -> bool:
    return path.name.startswith(".")


def _holds(path: Path, content: bytes) -> bool:
    """A link is not followed, since it may lead out of the folder."""
    try:
        is_ordinary = path.is_file() and not path.is_symlink()
        return is_ordinary and path.stat().st_size == len(content) and path.read_bytes() == content
    except OSError:
        return False
