"""The windows that a record may be multiplied by before its transform."""

from typing import Any, Literal

import numpy as np

from foar._arguments import Floats

Window = Literal["hann"] | None

_LEAST_HANN_LENGTH = 4  # so that a frequency and its two neighbours are three different ones


def check_window(window: Any, length: int) -> None:
    if window is None:
        return
    if not (isinstance(window, str) and window == "hann"):
        given = repr(window) if isinstance(window, str) else f"a {type(window).__name__}"
        raise ValueError(f"window must be None or 'hann', not {given}")
    if length < _LEAST_HANN_LENGTH:
        raise ValueError(
            f"a Hann window needs records of at least {_LEAST_HANN_LENGTH} samples, not {length}"
        )


def hann(length: int) -> Floats:
    """The Hann window in its periodic form: ``(1 - cos(2 pi k / length)) / 2``, from k = 0."""
    return np.hanning(length + 1)[:-1]
