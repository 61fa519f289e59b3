"""What a comparison has found so far, and the rule by which two numbers agree."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from handbook.report.precision import SMALLEST, decimal_places
from machinery import Config

#: By this share of its last place a rounded value may miss, if it lay on an edge.
HALF_A_PLACE = 0.51


def tolerance(digits: int, rounded: bool = False) -> float:
    """Relative, and finer than the last digit that the digest covers, unless that was rounded."""
    return HALF_A_PLACE * 10.0 ** (1 - digits) if rounded else 10.0 ** -(digits + 1)


def agree(given: float, rebuilt: float, digits: int) -> bool:
    return math.isclose(given, rebuilt, rel_tol=tolerance(digits), abs_tol=SMALLEST)


def clipped(value: object, length: int = 60) -> str:
    text = str(value) or "empty"
    return text if len(text) <= length else text[: length - 1] + "…"


@dataclass
class Findings:
    agreeing: Counter[str] = field(default_factory=Counter)  # how many of each kind of thing
    differences: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    verdicts: dict[str, Config] = field(default_factory=dict)  # that this version gives otherwise
    not_compared: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    largest: tuple[float, str] = (0.0, "")
    rounded: bool = False  # the given numbers are at the digest's precision, as a PDF's are

    def differ(self, where: str, what: str) -> None:
        self.differences[where].append(what)

    def mismatch(self, where: str, part: str, given: object, rebuilt: object) -> None:
        self.differ(where, f"{part} is {clipped(given)}, but the rebuild has {clipped(rebuilt)}")

    def altered(self, where: str) -> None:
        """A checksum fails. That is worth saying only where nothing more exact has been said."""
        if where not in self.differences:
            self.differ(where, "has changed since the build: it fails its recorded checksum")

    def skip(self, kind: str, *names: str) -> None:
        listed = self.not_compared[kind]
        listed += [name for name in names if name not in listed[-100:]]

    def numbers(self, where: str, part: str, given: float, rebuilt: float, digits: int) -> None:
        if given == rebuilt or (math.isnan(given) and math.isnan(rebuilt)):
            return
        if math.isfinite(difference := abs(given - rebuilt) / max(abs(rebuilt), 1)):
            place = 10.0 ** -decimal_places(rebuilt, digits)
            if self.rounded and abs(given - rebuilt) <= HALF_A_PLACE * place:
                return
            self.largest = max(self.largest, (difference, f"{where}, {part}"))
        if not agree(given, rebuilt, digits):
            self.mismatch(where, part, given, rebuilt)
        elif max(abs(given), abs(rebuilt)) < SMALLEST:
            self.skip(f"numbers below {SMALLEST:g}, which count as rounding errors", where)
