"""When two numbers, two texts or two JSON values agree."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from handbook.report.precision import SMALLEST, TABLE_DIGITS, decimal_places
from verification.answers import Answer, Deviation, Differs, NothingToCompare, clipped, mismatch

#: A rounded value misses by up to half of its last place, and a little more if it lay on an edge.
_HALF_A_PLACE = 0.51
#: A quotation starts at a word, between so many characters before the first that differs.
_LEAST_CONTEXT = 15
_MOST_CONTEXT = 30
_DECIMAL = re.compile(r"(?<![\d.])(\d{1,20}\.\d+(?:e[-+]\d+)?)", re.ASCII)
_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,30}")
#: A number that is printed in full has 15 to 17 digits, less any zeros at its end.
_LEAST_DIGITS_IN_FULL = 12


@dataclass(frozen=True)
class Tolerance:
    digits: int  # the significant digits that the digest covers
    rounded: bool = False  # whether the copy holds only those digits, as a PDF does

    @property
    def relative(self) -> float:
        """The bound that a certificate states."""
        if self.rounded:
            return _HALF_A_PLACE * 10.0 ** (1 - self.digits)
        return 10.0 ** -(self.digits + 1)  # finer than the last digit that the digest covers


def are_close(given: float, rebuilt: float, *, digits: int) -> bool:
    return math.isclose(given, rebuilt, rel_tol=Tolerance(digits).relative, abs_tol=SMALLEST)


def compare_numbers(
    where: str, part: str, given: float, rebuilt: float, tolerance: Tolerance
) -> Iterator[Answer]:
    if given == rebuilt or (math.isnan(given) and math.isnan(rebuilt)):
        return
    distance = abs(given - rebuilt)
    if math.isfinite(distance):
        last_place = 10.0 ** -decimal_places(rebuilt, tolerance.digits)
        if tolerance.rounded and distance <= _HALF_A_PLACE * last_place:
            return
        yield Deviation(distance / max(abs(rebuilt), 1), f"{where}, {part}")
    if not are_close(given, rebuilt, digits=tolerance.digits):
        yield mismatch(where, part, given, rebuilt)
    elif max(abs(given), abs(rebuilt)) < SMALLEST:
        yield NothingToCompare(f"numbers below {SMALLEST:g}, which count as rounding errors", where)


def is_as_python_prints(text: str) -> bool:
    """float() reads more: 94.91e-1, 9_4, and digits of other scripts, which people misread."""
    try:
        return bool(_WHOLE_NUMBER.fullmatch(text)) or repr(float(text)) == text
    except ValueError:
        return False


def _is_in_full(number: str) -> bool:
    significant_digits = number.partition("e")[0].replace(".", "").lstrip("0")
    return len(significant_digits) >= _LEAST_DIGITS_IN_FULL and is_as_python_prints(number)


def with_last_digits_of(expected: str, given: str) -> str:
    """``given``, with the last digits of each number that is printed in full as in ``expected``.

    They depend on the processor, so they may move within a table's tolerance.
    """
    given_pieces = _DECIMAL.split(given)
    expected_pieces = _DECIMAL.split(expected)
    if len(given_pieces) != len(expected_pieces):
        return given
    for i in range(1, len(given_pieces), 2):  # every second piece is a number
        pair = (given_pieces[i], expected_pieces[i])
        if all(map(_is_in_full, pair)) and are_close(*map(float, pair), digits=TABLE_DIGITS):
            given_pieces[i] = expected_pieces[i]
    return "".join(given_pieces)


def compare_texts(
    where: str, part: str, given: str, expected: str, *, source: str = "the rebuild"
) -> Iterator[Differs]:
    """If two texts differ, quotes each from just before the place where they begin to."""
    if given == expected:
        return
    given = with_last_digits_of(expected, given)
    if given == expected:
        return
    shorter = min(len(given), len(expected))
    first_difference = next((i for i in range(shorter) if given[i] != expected[i]), shorter)
    start_of_word = given.rfind(" ", 0, max(first_difference - _LEAST_CONTEXT, 0)) + 1
    start = max(start_of_word, first_difference - _MOST_CONTEXT)
    opening = "“…" if start else "“"
    yield mismatch(
        where, part, f"{opening}{given[start:]}”", f"{opening}{expected[start:]}”", source=source
    )


def compare(
    where: str, part: str, given: Any, rebuilt: Any, tolerance: Tolerance
) -> Iterator[Answer]:
    """Any two JSON values. The recursion goes no deeper than the rebuild's value does."""
    if isinstance(rebuilt, float) and isinstance(given, float):
        yield from compare_numbers(where, part, given, rebuilt, tolerance)
    elif isinstance(rebuilt, str) and isinstance(given, str):
        yield from compare_texts(where, part, given, rebuilt)
    elif isinstance(rebuilt, dict) and isinstance(given, dict):
        for key in rebuilt | given:
            inner = f"{part} {clipped(key)}".strip()
            if key in given and key in rebuilt:
                yield from compare(where, inner, given[key], rebuilt[key], tolerance)
            else:
                yield mismatch(where, inner, given.get(key, "nothing"), rebuilt.get(key, "nothing"))
    elif isinstance(rebuilt, list) and isinstance(given, list) and len(given) == len(rebuilt):
        for i, rebuilt_item in enumerate(rebuilt):
            yield from compare(where, f"{part} {i + 1}", given[i], rebuilt_item, tolerance)
    elif given != rebuilt:
        yield mismatch(where, part, given, rebuilt)
