"""What a build needs, whatever it builds: settings, stamps, locks, atomic writes and jobs.

``launch`` starts Snakemake. ``build`` runs inside it, and decides which jobs are out of date.
``job`` runs in each job's own process. The last two meet only in files: the stamps (``stamps``) and
the outputs (``store``).
"""

import sys
from pathlib import Path
from typing import Any

#: The folder that holds the Snakefile: a checkout, or ``foar/_handbook`` in an installed wheel.
ROOT = Path(__file__).resolve().parents[2]
_IN_A_CHECKOUT = (ROOT / "foar").is_dir()

#: The folder of the library, ``foar``.
PACKAGE = ROOT / "foar" if _IN_A_CHECKOUT else ROOT.parent

# A checkout runs its own library, whichever is installed.
if _IN_A_CHECKOUT and str(ROOT) not in sys.path:
    sys.path.insert(0, str(ROOT))

Config = dict[str, Any]


class BuildError(Exception):
    """A failure whose message says all that the user needs."""


def explain(error: BaseException) -> str:
    """The error as a message for the user, without a traceback."""
    if isinstance(error, OSError) and error.strerror:
        if error.filename:
            return f"{error.strerror}: {Path(error.filename).absolute()}"
        return error.strerror
    if isinstance(error, BuildError):
        return str(error)
    return f"{type(error).__name__}: {error}"
