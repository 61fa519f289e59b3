"""Reads the JSON in which a copy describes itself, and refuses any that foar would not write."""

import json
import re
from typing import Any

from jsonschema import Draft202012Validator

import foar
import verification
from machinery import BuildError, Config

MOST_ITEMS = 2000  # files, claims or anchors; a report has a few hundred
_EARLY_RELEASES = ("0.1.0", "0.2.0")
_PLAIN_NUMBER = re.compile(r"-?(\d+\.\d+|[1-9](\.\d+)?e[-+]\d\d+)")


def _object(**properties: Config) -> Config:
    return {"type": "object", "required": list(properties), "properties": properties}


_TEXT = {"type": "string"}
_TEXTS = {"type": "object", "additionalProperties": _TEXT, "maxProperties": MOST_ITEMS}
_VERSION = _TEXT | {"pattern": r"^\d{1,4}\.\d{1,4}\.\d{1,4}[\w.+]{0,20}\Z"}
_IDENTITY: Config = {
    "config": {"type": "object", "required": ["seed"]},
    "versions": _TEXTS | _object(foar=_VERSION),
    "results_digest": _TEXT | {"pattern": r"^[0-9a-f]{64}\Z"},
}
_CLAIM = _object(id=_TEXT, verdict=_TEXT)

# The schema of each kind of record.
LEDGER = _object(claims={"type": "array", "maxItems": MOST_ITEMS, "items": _CLAIM})
PDF_SETTINGS = _object(**_IDENTITY)
MANIFEST = _object(**_IDENTITY, seed={}, outputs=_TEXTS)
PAGE = _object(
    **_IDENTITY, ledger=LEDGER, tables=_TEXTS, checksums=_object(places=_TEXTS, tables=_TEXTS)
)


def parse(source: str, schema: Config, name: str) -> Config:
    try:
        parsed = json.loads(source, object_pairs_hook=_without_repeats, parse_float=_plain_number)
        json.dumps(parsed, ensure_ascii=False).encode()  # half of a surrogate pair is no text
    except (ValueError, RecursionError) as error:
        raise BuildError(f"{name} is not valid JSON: {error}") from None

    if _has_another_format(parsed):
        raise BuildError(f"{name} is not in format 1; a later version of foar may read it")
    for problem in Draft202012Validator(schema).iter_errors(parsed):
        where = problem.json_path.removeprefix("$").removeprefix(".") or "top level"
        raise BuildError(f"{name} is not as foar writes it: {where[:80]}: {problem.message[-80:]}")
    return parsed


def check_version(stated: Config, name: str, *, earliest: str) -> None:
    """Less is compared for another version, so only this one or an earlier release is accepted.

    ``earliest`` is the first release that wrote this kind of record.
    """
    version = stated["versions"]["foar"]
    if version == foar.__version__:
        return
    is_released = version in _EARLY_RELEASES or (verification.RELEASED / version).is_dir()
    if not is_released or _numbers(version) < _numbers(earliest):
        raise BuildError(
            f"{name} says that foar {version} wrote it, which foar {foar.__version__} cannot "
            "confirm; install that version to verify it"
        )


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]


def _has_another_format(parsed: Any) -> bool:
    if not isinstance(parsed, dict):
        return False
    parts = (parsed, parsed.get("ledger"))  # a page's record holds the ledger
    return any(isinstance(part, dict) and part.get("format", 1) != 1 for part in parts)


def _without_repeats(pairs: list[tuple[str, Any]]) -> Config:
    """With a key given twice, a reader might see one value while we check the other."""
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        raise ValueError("a key is repeated")
    return mapping


def _plain_number(text: str) -> float:
    """A reader would not take 94.91e-1 for 9.491."""
    if not _PLAIN_NUMBER.fullmatch(text):
        raise ValueError(f"{text[:30]} is not how foar writes a number")
    return float(text)
