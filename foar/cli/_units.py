"""Times and frequencies that carry a unit."""

import argparse
import re
from contextlib import suppress

TIMES = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1, "min": 60, "h": 3600, "d": 86400, "w": 604800}
FREQUENCIES = {"GHz": 1e9, "MHz": 1e6, "kHz": 1e3, "Hz": 1, "mHz": 1e-3}
FREQUENCIES |= {f"/{unit}": 1 / size for unit, size in TIMES.items() if size >= 1}
NAMES = {"ns": "nanoseconds", "us": "microseconds", "ms": "milliseconds", "s": "seconds"}
NAMES |= {"min": "minutes", "h": "hours", "d": "days", "w": "weeks"}
_ALIASES = {"µs": "us", "μs": "us", "usec": "us", "msec": "ms", "hr": "h", "hz": "Hz", "khz": "kHz"}
_ALIASES |= {"micros": "us", "millis": "ms", "sec": "s", "secs": "s", "mins": "min"}
_ALIASES |= {word: unit for unit, name in NAMES.items() for word in (unit, name, name[:-1])}


class Measured(float):
    """A value that was given with a unit, in seconds or hertz."""


def unit_named(word: str) -> str:
    """The symbol for a unit, or the word itself."""
    return _ALIASES.get(word.lower(), word)


def measure(word: str, units: dict[str, float] = TIMES) -> float:
    """A bare number as it is, and one with a unit as ``Measured``."""
    match = re.fullmatch(r"(.*?[\d.]) *([^\d.]*)", word.strip())
    with suppress(ValueError):
        if match and (unit := unit_named(match[2])) in units:
            return Measured(f"{float(match[1]) * units[unit]:.15g}")
        return float(word)
    wanted = f"a number, bare or with one of the units {', '.join(units)}"
    raise argparse.ArgumentTypeError(f"must be {wanted}, not {word!r}")
