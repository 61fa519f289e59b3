"""Fails unless the environment that runs it works: ``.venv/bin/python check.py [EXTRA ...]``.

An installer's status does not show that, since a setting can make it succeed and install nothing.
"""

from __future__ import annotations

import sys
from importlib import import_module, metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

LOCK_FILE = Path(__file__).resolve().parents[2] / "requirements.lock"
#: Modules with compiled code, which can be installed and yet fail to load on this machine.
COMPILED = ("numpy", "scipy.linalg", "matplotlib.ft2font", "immutables", "zmq", "typst")


def needs(package: str, extras: list[str]) -> list[Requirement]:
    """What an installed package requires on this machine."""
    requirements = [Requirement(text) for text in metadata.requires(package) or []]
    return [
        requirement
        for requirement in requirements
        if requirement.marker is None
        or any(requirement.marker.evaluate({"extra": extra}) for extra in ["", *extras])
    ]


def check_versions(extras: list[str]) -> None:
    """All that foar needs, directly or not, is installed in the locked version."""
    pins = [Requirement(line) for line in LOCK_FILE.read_text().splitlines()]
    locked = {canonicalize_name(pin.name): pin.specifier for pin in pins}
    waiting = needs("foar", extras)
    checked = set()
    while waiting:
        requirement = waiting.pop()
        if requirement in checked:
            continue
        checked.add(requirement)
        name = canonicalize_name(requirement.name)
        installed = metadata.version(name)
        if name in locked and installed not in locked[name]:
            sys.exit(f"{name} {installed} is installed, but the lock file has {locked[name]}")
        waiting += needs(name, list(requirement.extras))


def main() -> None:
    try:
        check_versions(extras=sys.argv[1:])
    except metadata.PackageNotFoundError as error:
        sys.exit(f"{error.name} is not installed")
    for module in COMPILED:
        try:
            import_module(module)
        except (ImportError, OSError) as error:
            sys.exit(f"{module} does not load: {error!r}")


if __name__ == "__main__":
    main()
