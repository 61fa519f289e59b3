"""What a reader can do to have the rest of a copy compared."""

import re

import foar
from handbook.report import record
from verification.reading import Copy

#: The libraries whose version changes how a page or a PDF looks.
_DRAWING_LIBRARIES = (*record.TYPESETTERS, "pygments", "ipython-pygments-lexers")
#: A version comes from the copy and goes into a command, so nothing else may pass.
_VERSION = re.compile(r"[0-9][0-9A-Za-z.+]{0,30}")

SAME_MACHINE = "verify it on the kind of machine that built it"


def same_versions(given: Copy) -> str:
    """Advice to use the versions of foar and of the libraries that made the copy."""
    if given.version == "0.1.0":
        return "build it with foar 0.1.0, which has no foar verify, and compare the two folders"
    install = " ".join(["pip install", *_requirements(given)])
    if given.version == foar.__version__:
        return f"verify it again after: {install}"
    return f"verify it with foar {given.version}, after: {install}"


def _requirements(given: Copy) -> list[str]:
    """The copy's versions as pip reads them. A library with no plausible version is only named."""
    return [
        f"{name}=={given.versions[name]}" if _VERSION.fullmatch(given.versions[name]) else name
        for name in _DRAWING_LIBRARIES
        if name in given.versions  # a PDF records fewer, and so does an earlier release
    ]
