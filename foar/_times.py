"""Times as Python, NumPy and pandas hold them. All but plain numbers count in seconds."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from foar._arguments import Floats, floats, positive
from foar._containers import filled, labels

Duration = float | timedelta | np.timedelta64
Times = ArrayLike | Sequence[date] | Sequence[timedelta]

SECOND = np.timedelta64(1, "s")


def is_timedelta(value: Any) -> bool:
    return isinstance(value, timedelta) or getattr(getattr(value, "dtype", 0), "kind", "") == "m"


def duration(name: str, value: Any) -> float:
    """A positive number as it is, or a timedelta in seconds."""
    if type(value) is float and 0 < value < np.inf:
        return value
    if is_timedelta(value):
        value = _fixed_unit(name, np.asarray(_numpy_time(value))) / SECOND
    return positive(name, value)


def instants(values: Any) -> NDArray:
    """Sample times as datetime64 (in UTC, if they have a zone), timedelta64, int64 or float64."""
    if getattr(getattr(values, "dtype", None), "tz", None):
        values = getattr(values, "dt", values).tz_convert(None)  # pandas' index or series, in UTC
    if hasattr(getattr(values, "dtype", None), "freq"):
        values = getattr(values, "dt", values).to_timestamp()  # the starts of pandas' periods
    given = filled(values)
    if given.dtype == object and any(isinstance(it, date | timedelta) for it in given.flat):
        if len({getattr(it, "tzinfo", None) is None for it in given.flat if it == it}) > 1:
            raise ValueError("times mixes datetimes with and without a zone; give each its zone")
        given = np.array([_numpy_time(it) for it in given.flat]).reshape(given.shape)
    if given.dtype.kind in "mM":
        return _fixed_unit("times", given)
    # Whole numbers are subtracted before they are rounded.
    return given.astype(np.int64, copy=False) if given.dtype.kind == "i" else floats("times", given)


def carried(part: Any, axis: int) -> NDArray | None:
    """The ``instants`` that label an axis of a pandas or xarray object, unless they are numbers."""
    for given in labels(part, axis):
        with suppress(TypeError, ValueError):
            if instants(given[:1]).dtype.kind in "mM":
                return instants(given)
    return None


def elapsed(origin: NDArray, times: NDArray) -> Floats:
    """From one of ``instants`` to the others, in seconds unless they are plain numbers."""
    with np.errstate(invalid="ignore"):
        if times.dtype != origin.dtype or times.dtype.kind == "f" or not times.dtype.isnative:
            since = times - origin
            return since / SECOND if since.dtype.kind == "m" else since.astype(float, copy=False)
    # The same in one array and with integers' arithmetic, which is several times as fast.
    counts = np.subtract(times.view(np.int64), origin.view(np.int64), out=np.empty(len(times)))
    if times.dtype.kind != "i":
        tick = np.array(1, (origin - origin).dtype)
        if tick < SECOND:
            counts /= SECOND / tick
        else:
            counts *= tick / SECOND
        counts[np.isnat(times)] = np.nan
    return counts


def _numpy_time(value: Any) -> Any:
    if hasattr(value, "asm8"):  # pandas keeps nanoseconds there
        return value.asm8
    if isinstance(value, datetime) and (offset := value.utcoffset()) is not None:
        return np.datetime64(value.replace(tzinfo=None) - offset)
    if isinstance(value, date):
        return np.datetime64(value)
    return np.timedelta64(value) if isinstance(value, timedelta) else value


def _fixed_unit(name: str, given: NDArray) -> NDArray:
    if np.datetime_data(given.dtype)[0] not in ("M", "Y"):
        return given
    if given.dtype.kind == "m":
        raise ValueError(f"{name} is in months or years, whose length varies; give it in days")
    return given.astype("datetime64[D]")
