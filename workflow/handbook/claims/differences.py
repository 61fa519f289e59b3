"""How far one set of numbers is from another."""

from typing import Any

import numpy as np


def largest_difference(values: Any, reference: Any) -> float:
    """The largest size of ``values - reference``, or NaN if any is NaN.

    Combine several with ``np.max``, since Python's ``max`` can skip a NaN.
    """
    differences = np.asarray(values) - np.asarray(reference)
    return float(np.max(np.abs(differences)))


def largest_relative_difference(values: Any, reference: Any) -> float:
    """The largest size of ``values / reference - 1``."""
    return largest_difference(np.divide(values, reference), 1)
