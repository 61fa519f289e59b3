"""The source files and libraries that a job uses.

A source file goes by its path in a checkout, such as ``foar/_filter.py`` or ``workflow/run.py``.
It keeps that name in an installed wheel, where all but the library lies under ``foar/_handbook``.
"""

import platform
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from machinery import PACKAGE, ROOT

#: The libraries whose version can change an output.
LIBRARIES = (
    "numpy",
    "scipy",
    "matplotlib",
    "pillow",
    "fonttools",
    "snakemake",
    "ipython",
    "ipython-pygments-lexers",
    "nbconvert",
    "jinja2",
    "markupsafe",
    "mistune",
    "beautifulsoup4",
    "soupsieve",
    "pygments",
    "latex2mathml",
    "typst",
)

#: A file whose name contains one of these is no source.
_IGNORED = (
    "/.",  # hidden files and folders
    "~",  # editors' backups
    "__pycache__",
    "foar/_handbook/",  # in a wheel, a second name for each file of the workflow
)


def _base_folder(name: str) -> Path:
    """The folder that a source's name, or a pattern of names, is relative to."""
    return PACKAGE.parent if name.startswith("foar/") else ROOT


def path(name: str) -> Path:
    """Where the source file of this name is."""
    return _base_folder(name) / name


def matching(patterns: Iterable[str]) -> list[str]:
    """The sorted names of the source files that match any of these glob patterns."""
    names = set()
    for pattern in patterns:
        folder = _base_folder(pattern)
        for file in folder.glob(pattern):
            name = file.relative_to(folder).as_posix()
            # Chapters are named in full. A notebook that only a wildcard finds is a stray copy.
            is_stray_notebook = file.suffix == ".ipynb" and "*" in pattern
            is_ignored = any(part in name for part in _IGNORED)
            if file.is_file() and not is_stray_notebook and not is_ignored:
                names.add(name)
    return sorted(names)


def imported() -> list[str]:
    """The sorted names of the project's Python files that this process has loaded."""
    # The workflow comes first, because in a wheel it lies inside the package.
    folders = {"workflow": ROOT / "workflow", "foar": PACKAGE}
    names = set()
    for module in list(sys.modules.values()):
        file = str(getattr(module, "__file__", ""))
        for prefix, folder in folders.items():
            if file.startswith(f"{folder}/"):
                names.add(prefix + file.removeprefix(str(folder)))
                break
    return sorted(names)


@cache
def versions() -> dict[str, str]:
    """The versions of Python and of ``LIBRARIES``."""
    found = {"python": platform.python_version()}
    for name in LIBRARIES:
        with suppress(metadata.PackageNotFoundError):  # an older IPython has its lexers inside it
            found[name] = metadata.version(name)
    return found
