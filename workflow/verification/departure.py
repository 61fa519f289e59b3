"""Whether the sources at hand still build the release whose version they bear.

If they do not, readers would find that a copy made from them differs. So the build warns, and
`foar verify` holds a copy against the release and not against the rebuild.
"""

import hashlib
import json
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import verification
from handbook import files
from machinery import Config
from verification import embedded, values

if TYPE_CHECKING:
    from verification.releases import Original

_CITATION_TAG = re.compile(r'<meta [^<>]*name="(?:citation_|DC\.)[^<>]*>')
_FORMULA = re.compile(r"<math\b.*?</math>", re.DOTALL)


def of_build(folder: Path) -> list[str]:
    """The parts of the release that the build in ``folder`` shows to have changed."""
    manifest = _manifest(folder)
    entry = verification.RELEASED / manifest["versions"]["foar"]
    if not entry.is_dir():
        return []
    facts = json.loads((entry / verification.FACTS).read_bytes())
    if facts.get("source_digest") == manifest["source_digest"]:
        return []  # then any difference comes from the settings, the libraries or the machine

    # Only now, since these take a second to import, and every build comes here.
    from verification import page, reading, releases

    release = releases.load(entry)
    source = reading.page((folder / files.REPORT).read_bytes(), files.REPORT).source
    source = embedded.as_checksums(source)
    if _citation(source, manifest["results_digest"]) != _citation(release.page, release.digest):
        return ["citation"]
    if manifest["config"] != release.config:
        return []  # all else may follow from the settings
    if manifest["results_digest"] != release.digest:
        return ["results"]

    libraries = release.versions.keys() & {*page.LIBRARIES, "typst"}
    if all(manifest["versions"].get(name) == release.versions[name] for name in libraries):
        return changed_parts(manifest["outputs"], source, release)
    # Other libraries give other pictures and markup, and may spell a formula otherwise.
    built = page.text_alone(_FORMULA.sub("", source))
    released = page.text_alone(_FORMULA.sub("", release.page))
    return [] if values.with_last_digits_of(released, built) == released else ["text"]


def changed_parts(checksums: Config, page: str, release: "Original") -> list[str]:
    """Among those that are the same on every machine, given the same libraries.

    ``checksums`` are a manifest's, and ``page`` is as `embedded.as_checksums` leaves it.
    """
    is_same = {
        "PDF": checksums[files.PDF] == release.pdf_sha256,
        "page": values.with_last_digits_of(release.page, page) == release.page,
        "SVG figures": _of_svg(checksums) == _of_svg(release.figure_checksums),
    }
    is_same |= {name: checksums[name] == _checksum(text) for name, text in release.texts.items()}
    return [part for part, same in is_same.items() if not same]


def explained(version: str, parts: list[str]) -> list[str]:
    """Two lines for the user: the fault, and the mend."""
    return [
        f"these sources bear the version {version}, but no longer build that release "
        f"(changed: {', '.join(parts)})",
        "give them a new version, in foar/__init__.py and CITATION.cff, or undo the change; "
        "until then, readers cannot confirm what they build",
    ]


def warn(folder: Path) -> None:
    """For a build that has just written its manifest in ``folder``."""
    parts = of_build(folder)
    if parts:
        for line in explained(_manifest(folder)["versions"]["foar"], parts):
            print(f"foar: warning: {line}", file=sys.stderr, flush=True)


def _manifest(folder: Path) -> Config:
    return json.loads((folder / files.MANIFEST).read_bytes())


def _citation(page: str, digest: str) -> list[str]:
    """The tags that come from CITATION.cff alone. Those with the digest follow the settings too."""
    return [tag for tag in _CITATION_TAG.findall(page) if digest[:12] not in tag]


def _of_svg(checksums: Config) -> Config:
    return {name: checksums[name] for name in checksums if name.endswith(".svg")}


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
