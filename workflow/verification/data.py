"""Compares tables and ledgers with the rebuild's."""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import Any

from handbook.report import precision
from handbook.tables import columns
from machinery import Config
from verification.findings import Findings, agree, clipped

ADDED = "what only the present version has"

_DECIMAL = re.compile(r"(?<![\d.])(\d{1,20}\.\d+(?:e[-+]\d+)?)")


def table(found: Findings, where: str, given: str, rebuilt: str, whole: bool) -> int:
    """The number of values compared. Unless ``whole``, the rebuild may add columns and rows."""
    if given == rebuilt:
        return sum(map(len, islice(csv.reader(io.StringIO(given)), 1, None)))
    expected = columns(rebuilt)
    length = len(next(iter(expected.values()), []))
    try:
        header, *rows = list(islice(csv.reader(io.StringIO(given)), length + 2)) or [[]]
    except csv.Error as error:
        found.differ(where, f"is not CSV: {error}")
        return 0
    known = [name for name in expected if whole or name in header] or list(expected)
    if sorted(header) != sorted(known):
        extra, lacking = Counter(header) - Counter(known), Counter(known) - Counter(header)
        for word, names in (("lacks", lacking), ("should not have", extra)):
            if names:
                found.differ(where, f"the header {word} {clipped(', '.join(map(repr, names)))}")
        return 0
    if len(rows) > length or (len(rows) < length and (whole or not rows)):
        count = len(rows) if len(rows) < length else f"over {length}"
        found.mismatch(where, "the number of rows", count, length)
        return 0
    if added := [f"column {name}" for name in expected if name not in known]:
        found.skip(ADDED, *added)
    if spare := length - len(rows):
        found.skip(ADDED, f"{spare} rows of {where}")
    models, passed = list(zip(*(expected[name] for name in header), strict=True)), 0
    for i, row in enumerate(rows):
        if spare > passed:  # pass over added rows, up to the next one that agrees
            ahead = range(passed, spare + 1)
            passed = next((n for n in ahead if _row_agrees(found, row, models[i + n])), passed)
        _row(found, where, f"line {i + 2}", header, row, models[i + passed])
    return len(rows) * len(header)


def _row(
    found: Findings, where: str, line: str, names: list[str], row: list[str], model: Sequence[Any]
) -> None:
    if len(row) != len(model):
        found.mismatch(where, f"the number of cells in {line}", len(row), len(model))
        return
    for name, cell, value in zip(names, row, model, strict=True):
        _value(found, where, f"{line}, {name}", _like(value, cell), value, precision.TABLE_DIGITS)


def _row_agrees(found: Findings, row: list[str], model: Sequence[Any]) -> bool:
    _row(trial := Findings(rounded=found.rounded), "", "", row, row, model)
    return not trial.differences


def _like(model: float | str, cell: str) -> float | str:
    try:
        return float(cell) if isinstance(model, float) else cell
    except ValueError:
        return cell


def ledger(found: Findings, where: str, given: Config, rebuilt: Config, whole: bool) -> int:
    """The number of verdicts that agree. Unless ``whole``, nothing but the verdicts is compared."""
    old, new = ({claim["id"]: claim for claim in side["claims"]} for side in (given, rebuilt))
    for id, count in Counter(claim["id"] for claim in given["claims"]).items():
        if count > 1:
            found.differ(where, f"claim {clipped(id)} is listed {count} times")
    if whole:
        rest = [{k: v for k, v in side.items() if k != "claims"} for side in (given, rebuilt)]
        for part, (a, b) in {"": rest, "claim": (old, new)}.items():
            _value(found, where, part, a, b, precision.LEDGER_DIGITS)
    else:
        if added := [f"claim {id}" for id in new if id not in old]:
            found.skip(ADDED, *added)
        found.skip("the ledger's wording and measurements, which belong to their version")
        for id, claim in old.items():
            if claim["verdict"] != (now := new.get(id, {})).get("verdict"):
                found.verdicts[id] = {
                    "claim": clipped(id),
                    "recorded": clipped(claim["verdict"]),
                    "now": now.get("verdict", "absent"),
                    "reason": _reason(now),
                }
    return sum(claim["verdict"] == new.get(id, {}).get("verdict") for id, claim in old.items())


def _reason(claim: Config) -> str:
    if not claim:
        return "The present version has no such claim."
    return claim.get("revised") or claim["evidence"]["summary"] or claim["statement"]


def _value(found: Findings, where: str, part: str, given: Any, rebuilt: Any, digits: int) -> None:
    """Any JSON value. The rebuild's leads, so that the original cannot make this recurse deeply."""
    if isinstance(rebuilt, dict) and isinstance(given, dict):
        for key in rebuilt | given:
            inner = f"{part} {clipped(key)}".strip()
            pair = (side.get(key, "nothing") for side in (given, rebuilt))
            if key in given and key in rebuilt:
                _value(found, where, inner, given[key], rebuilt[key], digits)
            else:
                found.mismatch(where, inner, *pair)
    elif isinstance(rebuilt, list) and isinstance(given, list) and len(given) == len(rebuilt):
        for i, (a, b) in enumerate(zip(given, rebuilt, strict=True), 1):
            _value(found, where, f"{part} {i}", a, b, digits)
    elif isinstance(rebuilt, float) and isinstance(given, float):
        found.numbers(where, part, given, rebuilt, digits)
    elif isinstance(rebuilt, str) and isinstance(given, str):
        if given != rebuilt:
            words(found, where, part, given, rebuilt)
    elif given != rebuilt:
        found.mismatch(where, part, given, rebuilt)


def settled(found: Findings, where: str, given: str, rebuilt: str) -> tuple[str, str]:
    """Two texts, less their digits past the tolerance."""
    old, new = map(_DECIMAL.split, (given, rebuilt))
    for i in range(1, len(new) if len(old) == len(new) else 0, 2):
        a, b = float(old[i]), float(new[i])
        if a != b and agree(a, b, precision.TABLE_DIGITS):
            found.numbers(where, "the text", a, b, precision.TABLE_DIGITS)
            old[i] = new[i]
    return "".join(old), "".join(new)


def words(found: Findings, where: str, part: str, given: str, rebuilt: str) -> None:
    """Two texts. If they differ, the passage where they begin to is named."""
    a, b = settled(found, where, given, rebuilt)
    if a == b:
        return
    first = next((i for i, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), None)
    first = min(len(a), len(b)) if first is None else first
    start = a.rfind(" ", 0, max(first - 15, 0)) + 1
    start = max(start, first - 30)
    found.mismatch(where, part, *(f"“{'…' * (start > 0)}{text[start:]}”" for text in (a, b)))
