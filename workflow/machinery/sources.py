"""The source files and libraries that a job uses, named alike in a checkout and in a wheel."""

import platform
import sys
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

from machinery import PACKAGE, ROOT

#: The libraries whose version can change an output.
LIBRARIES = (
    *("numpy", "scipy", "matplotlib", "pillow", "snakemake", "ipython", "nbconvert"),
    *("jinja2", "mistune", "pygments", "latex2mathml", "typst"),
)


def _home(name: str) -> Path:
    return PACKAGE.parent if name.startswith("foar/") else ROOT


def path(name: str) -> Path:
    return _home(name) / name


def matching(patterns: Iterable[str]) -> list[str]:
    names = {
        found.relative_to(_home(pattern)).as_posix()
        for pattern in patterns
        for found in _home(pattern).glob(pattern)
        if found.is_file() and not (found.suffix == ".ipynb" and "*" in pattern)  # a stray copy
    }
    unwanted = ("/.", "~", "__pycache__", "foar/_handbook/")  # the last: a wheel's second names
    return sorted(name for name in names if not any(part in name for part in unwanted))


def imported() -> list[str]:
    """The project's Python files that this process has loaded."""
    homes, names = {ROOT / "workflow": "workflow", PACKAGE: "foar"}, set()
    for module in list(sys.modules.values()):
        file = str(getattr(module, "__file__", ""))
        for folder, name in homes.items():
            if file.startswith(f"{folder}/"):
                names.add(name + file.removeprefix(str(folder)))
                break
    return sorted(names)


@cache
def versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {n: metadata.version(n) for n in LIBRARIES}
