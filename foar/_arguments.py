"""Conversion of arguments, with errors that name the argument and its value."""

import math
import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from foar._containers import filled

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_NOT_REAL = (str, bytes, complex, np.timedelta64, np.datetime64)  # though float() takes some
_REAL_KINDS = "biufO"  # NumPy's codes for bool, signed, unsigned, float and any Python object


class TooSlowError(ValueError):
    """A filter is so slow for its step that alpha rounds to 1."""


class BeyondNyquistError(ValueError):
    """A frequency is too high for its step. The one argument says so, without the advice."""

    def __str__(self) -> str:
        return f"{self.args[0]}; lower it or sample faster"


def number(name: str, value: Any) -> float:
    """``value`` as a float, which may be NaN or infinite."""
    if type(value) is float:
        return value
    if not isinstance(value, _NOT_REAL):
        try:
            return float(value)
        except OverflowError:
            raise ValueError(f"{name} is too large for a float") from None
        except TypeError:
            pass
    raise TypeError(f"{name} must be a real number, not {value!r}")


def finite(name: str, value: Any) -> float:
    result = number(name, value)
    if not math.isfinite(result):
        raise ValueError(f"{name} must be finite, not {result}")
    return result


def positive(name: str, value: Any) -> float:
    result = number(name, value)
    if not 0 < result < math.inf:
        raise ValueError(f"{name} must be positive and finite, not {result}")
    return result


def stable_alpha(value: Any) -> float:
    alpha = number("alpha", value)
    if not -1 < alpha < 1:
        raise ValueError(f"alpha must lie in -1 < alpha < 1 for a stable filter, not {alpha}")
    return alpha


def count(name: str, value: Any, *, least: int = 0) -> int:
    try:
        result = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {value!r}") from None
    if result < least:
        raise ValueError(f"{name} must be at least {least}, not {result}")
    return result


def floats(name: str, values: ArrayLike) -> Floats:
    """``values`` in float64, with NaN for what is missing. Never write to it: it may be a view."""
    array = filled(values)
    if array.dtype.kind not in _REAL_KINDS:
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    try:
        return array.astype(np.float64, copy=False)
    except OverflowError:
        raise ValueError(f"{name} holds a number that is too large for a float") from None
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must hold real numbers: {error}") from None
