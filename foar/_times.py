"""Times as Python, NumPy and pandas hold them. All but plain numbers count in seconds."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from foar._arguments import Floats, floats, positive
from foar._containers import filled, holds_times, labels

Duration = float | timedelta | np.timedelta64
Times = ArrayLike | Sequence[date] | Sequence[timedelta]

SECOND = np.timedelta64(1, "s")

_INTEGER_KINDS = {"i", "u", "O"}  # the only objects that ``instants`` returns are Python's integers


def is_timedelta(value: Any) -> bool:
    """Whether it is Python's, NumPy's or pandas' timedelta."""
    dtype = getattr(value, "dtype", None)
    return isinstance(value, timedelta) or getattr(dtype, "kind", None) == "m"


def duration(name: str, value: Any) -> float:
    """A positive number as it is, or a timedelta in seconds."""
    if type(value) is float and 0 < value < np.inf:  # the usual case, kept quick
        return value
    if is_timedelta(value):
        given = np.asarray(_numpy_time(value))
        value = _in_a_fixed_unit(name, given) / SECOND
    return positive(name, value)


def instants(values: Any) -> NDArray:
    """Sample times as datetime64 (in UTC, if they have a zone), timedelta64, integers or float64.

    Integers stay integers, since a float keeps only 16 of the 19 digits in a count of nanoseconds.
    """
    given = filled(_without_zone_or_periods(values))
    if given.dtype == object and any(isinstance(item, date | timedelta) for item in given.flat):
        given = _numpy_times(given)
    if holds_times(given):
        return _in_a_fixed_unit("times", given)
    if given.dtype.kind == "i":
        return given.astype(np.int64, copy=False)
    if given.dtype.kind == "u":
        return given.astype(np.uint64, copy=False)
    # NumPy makes floats or objects of integers that none of its integer types can hold together.
    items = values if isinstance(values, Sequence) else given
    if given.ndim == 1 and all(isinstance(item, Integral) for item in items):
        return np.array([int(item) for item in items], dtype=object)
    return floats("times", given)


def time_labels(array: Any, axis: int) -> NDArray | None:
    """The ``instants`` that label an axis of a pandas or xarray object, unless they are numbers."""
    for candidate in labels(array, axis):
        with suppress(TypeError, ValueError):  # labels may be anything, such as text
            if holds_times(instants(candidate[:1])):
                return instants(candidate)
    return None


def elapsed(origin: NDArray, times: NDArray) -> Floats:
    """From one of ``instants`` to the others, in seconds unless they are plain numbers."""
    kinds = {origin.dtype.kind, times.dtype.kind}
    only_one_is_a_datetime = "M" in kinds and len(kinds) > 1
    if only_one_is_a_datetime:
        raise TypeError("give times as datetimes with every chunk of a stream, or with none")
    if kinds <= _INTEGER_KINDS:
        return _integers_apart(origin, times)
    # A stream may be given both numbers and timedeltas. NumPy would take the numbers for ticks.
    if is_timedelta(origin) and not is_timedelta(times):
        return times.astype(float) - origin / SECOND
    if is_timedelta(times) and not is_timedelta(origin):
        return times / SECOND - origin.astype(float)
    in_the_same_ticks = holds_times(times) and times.dtype == origin.dtype
    if in_the_same_ticks and times.dtype.isnative:
        return _seconds_apart(origin, times)
    with np.errstate(invalid="ignore"):
        since = times - origin
        return since / SECOND if since.dtype.kind == "m" else since.astype(float, copy=False)


def _integers_apart(origin: NDArray, times: NDArray) -> Floats:
    """``times - origin``, which is exact until it is rounded to a float, and never overflows."""
    if times.dtype != origin.dtype or times.dtype == object:
        # Python's integers are slow, but NumPy would subtract signed from unsigned in floats.
        return floats("times", times.astype(object) - origin.astype(object))
    # The distance between two 64-bit integers always fits an unsigned one. So subtract the lesser
    # from the greater as unsigned integers, and add the sign afterwards.
    unsigned_origin = origin.view(np.uint64)
    unsigned_times = times.view(np.uint64)
    apart = np.subtract(unsigned_times, unsigned_origin, out=np.empty(len(times)))
    earlier = times < origin
    apart[earlier] = -(unsigned_origin - unsigned_times[earlier]).astype(float)
    return apart


def _seconds_apart(origin: NDArray, times: NDArray) -> Floats:
    """``(times - origin) / SECOND`` by counting ticks, which is several times as fast."""
    apart = _integers_apart(origin.view(np.int64), times.view(np.int64))
    tick = np.array(1, (origin - origin).dtype)
    # Either way the factor is a whole number, which a float holds exactly.
    if tick < SECOND:
        apart /= SECOND / tick
    else:
        apart *= tick / SECOND
    apart[np.isnat(times)] = np.nan
    return apart


def _without_zone_or_periods(values: Any) -> Any:
    """pandas' zoned times in UTC, and its periods as their starts. Anything else is unchanged."""
    # A Series has these methods under its attribute dt, and an index has them itself.
    dtype = getattr(values, "dtype", None)
    if getattr(dtype, "tz", None):
        return getattr(values, "dt", values).tz_convert(None)
    if hasattr(dtype, "freq"):
        return getattr(values, "dt", values).to_timestamp()
    return values


def _numpy_times(objects: NDArray) -> NDArray:
    """An array of date, datetime or timedelta objects, as datetime64 or timedelta64."""
    known = [item for item in objects.flat if item == item]  # NaT does not equal itself
    has_zone = [getattr(item, "tzinfo", None) is not None for item in known]
    if any(has_zone) and not all(has_zone):
        raise ValueError("times mixes datetimes with and without a zone; give each its zone")
    return np.array([_numpy_time(item) for item in objects.flat]).reshape(objects.shape)


def _numpy_time(value: Any) -> Any:
    if hasattr(value, "asm8"):  # pandas keeps nanoseconds there
        return value.asm8
    utc_offset = value.utcoffset() if isinstance(value, datetime) else None
    if utc_offset is not None:
        return np.datetime64(value.replace(tzinfo=None) - utc_offset)
    if isinstance(value, date):
        return np.datetime64(value)
    if isinstance(value, timedelta):
        return np.timedelta64(value)
    return value


def _in_a_fixed_unit(name: str, given: NDArray) -> NDArray:
    """Months and years vary in length. A date in them becomes its first day; a duration cannot."""
    unit, _ = np.datetime_data(given.dtype)
    if unit not in ("M", "Y"):
        return given
    if is_timedelta(given):
        raise ValueError(f"{name} is in months or years, whose length varies; give it in days")
    return given.astype("datetime64[D]")
