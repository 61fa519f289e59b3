"""What a build needs, whatever it builds: settings, stamps, locks, whole writes and jobs."""

import sys
from pathlib import Path
from typing import Any

#: The folder that holds the Snakefile: a checkout, or ``foar/_handbook`` in an installed wheel.
ROOT = Path(__file__).resolve().parents[2]
PACKAGE = ROOT / "foar" if (ROOT / "foar").is_dir() else ROOT.parent
if PACKAGE.parent == ROOT and str(ROOT) not in sys.path:
    sys.path.insert(0, str(ROOT))  # a checkout runs its own library, whichever is installed

Config = dict[str, Any]


class BuildError(Exception):
    """A failure whose message says all that the user needs."""


def explain(error: BaseException) -> str:
    if isinstance(error, OSError) and error.strerror:
        return error.strerror + (f": {Path(error.filename).absolute()}" if error.filename else "")
    return str(error) if isinstance(error, BuildError) else f"{type(error).__name__}: {error}"
