"""Stores a finished default build as this version's released handbook.

Later releases confirm a copy of the handbook against it, so a stored one is never replaced. A
build of a version that has one is only checked against it. `make ready` and
`make release` use both steps; see docs/releasing.md.
"""

import argparse
import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "workflow"))

from machinery import ROOT, BuildError, explain, settings, sources, store

# isort: split
import foar
import verification
from handbook import contents, files
from handbook.report import record
from verification import departure, embedded, folder, reading, releases
from verification.answers import Agrees
from verification.reading import Copy


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folder", nargs="?", type=Path, default=ROOT, help="a build (default: this checkout's)"
    )
    args = parser.parse_args()
    try:
        if is_released():
            require_unchanged(args.folder)
            print(f"this build is release {foar.__version__}")
        else:
            store_release(args.folder)
    except (BuildError, OSError) as error:
        print(f"foar: error: {explain(error)}", file=sys.stderr)
        return 1
    return 0


def is_released() -> bool:
    return (verification.RELEASED / foar.__version__).exists()


def store_release(build: Path) -> None:
    entry = verification.RELEASED / foar.__version__
    release_files = releases.as_files(releases.original_of(default_build(build)))
    # The folder gets its name only once it is whole.
    with TemporaryDirectory(dir=entry.parent, prefix=".") as scratch:
        new = Path(scratch, "new")
        new.mkdir()
        for name, content in release_files.items():
            (new / name).write_bytes(content)
        new.rename(entry)
    print(f"workflow/verification/released/{entry.name}: recorded", flush=True)


def require_unchanged(build: Path) -> None:
    """One version has one handbook, or `foar verify` would reject the copies that people hold."""
    stored = releases.load(verification.RELEASED / foar.__version__)
    built = default_build(build)
    page = embedded.as_checksums(reading.page(built.files[files.REPORT], files.REPORT).source)
    changed = departure.changed_parts(built.record["outputs"], page, stored)
    if changed:
        raise BuildError(
            f"{foar.__version__} has been released, and this change alters its handbook "
            f"({', '.join(changed)}). Give the change a new version, in foar/__init__.py and "
            "CITATION.cff; see docs/releasing.md"
        )


def default_build(path: Path) -> Copy:
    build = reading.read(path)
    refuse_unless_default(build)
    return build


def refuse_unless_default(build: Copy) -> None:
    """It must be what `make` gives anyone who checks out these sources."""
    if build.kind != "folder":
        raise BuildError("give the folder of a build, not a file")
    if build.record["config"] != record.recorded(settings.load({})):
        raise BuildError("this build does not have the default settings; run make without any")

    lock = (ROOT / "requirements.lock").read_text(encoding="utf-8")
    locked = re.findall(r"^([\w.-]+)==([\w.+]+)", lock, re.MULTILINE)
    for library in sources.LIBRARIES:
        version = build.versions.get(library)
        if (library, version) not in locked:
            raise BuildError(f"this build used {library} {version}, not the locked one; run make")

    checksums = {n: store.sha256(sources.path(n)) for n in sources.matching(contents.SOURCES)}
    if build.record.get("source_digest") != store.digest(checksums):
        raise BuildError("the sources have changed since this build; run make")
    if not all(isinstance(answer, Agrees) for answer in folder.check_manifest(build)):
        raise BuildError("a file of this build is missing or has changed; run make")


if __name__ == "__main__":
    sys.exit(main())
