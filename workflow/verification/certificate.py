"""Derives the certificate from the answers. This is the only place where an outcome is decided."""

import platform
from collections import Counter, defaultdict
from dataclasses import asdict
from typing import TypeVar

from handbook.report import precision
from machinery import Config, settings
from verification.answers import (
    Agrees,
    Answer,
    Answers,
    Deviation,
    Differs,
    FailsChecksum,
    NotCompared,
    NothingToCompare,
    VerdictChanged,
    any_differs,
)
from verification.reading import Copy
from verification.values import Tolerance

# A certificate is for pasting into a review, so it counts the differences past these.
_MOST_IN_ONE_PLACE = 5
_MOST_IN_ALL = 30
_KINDS = ("values", "tables", "verdicts", "page", "pages", "figures", "files", "checksums")

Kind = TypeVar("Kind")


def certificate(name: str, given: Copy, rebuilt: Copy, answers: Answers) -> Config:
    """What ``--json`` prints."""
    everything = answers.data + answers.document
    differences = _differences(everything)
    changed_verdicts = _distinct(VerdictChanged, everything)
    unconfirmed = _distinct(NotCompared, everything)

    agrees = not differences and not changed_verdicts
    complete = agrees and not unconfirmed

    return {
        "format": 1,
        "agrees": agrees,
        "complete": complete,
        "data_agree": not any_differs(answers.data),
        "path": name,
        "kind": given.kind,
        "sha256": given.sha256,
        "written_by": given.version,
        "settings": rebuilt.record["config"],
        "authors_text": _authors_text(rebuilt.record["config"]),
        "digest": {"stated": given.digest, "rebuilt": rebuilt.digest},
        "agreeing": _count_agreeing(everything),
        "tolerance": {
            "tables": Tolerance(precision.TABLE_DIGITS, rounded=given.is_rounded).relative,
            "ledger": Tolerance(precision.LEDGER_DIGITS, rounded=given.is_rounded).relative,
            "absolute": precision.SMALLEST,
        },
        "largest_difference": _largest_deviation(everything),
        "difference_count": len(differences),
        "differences": _first_few(differences),
        "changed_verdicts": [asdict(verdict) for verdict in changed_verdicts],
        "not_compared": [
            *_by_reason(unconfirmed, unconfirmed=True),
            *_by_reason(_distinct(NothingToCompare, everything), unconfirmed=False),
        ],
        "to_complete": _remedies(unconfirmed, rebuilt),
        "sources_changed": rebuilt.departures,
        "rebuilt_with": {
            key: rebuilt.versions[key] for key in ("foar", "python", "numpy", "scipy")
        },
        "platform": f"{platform.system()} {platform.machine()}",
    }


def _authors_text(config: Config) -> list[str]:
    """The names of the data sheets, but for foar's own. A rebuild repeats whatever they say."""

    def named(filters: list[Config]) -> list[tuple[str, float, float]]:
        return [(entry["name"], entry["alpha"], entry["dt"]) for entry in filters if entry["name"]]

    ours = named(settings.load({})["filters"])
    return [sheet[0] for sheet in named(config["filters"]) if sheet not in ours]


def _remedies(unconfirmed: list[NotCompared], rebuilt: Copy) -> list[str]:
    remedies = list(dict.fromkeys(part.remedy for part in unconfirmed))
    if remedies and rebuilt.departures:
        return ["verify it with sources that have not been changed", *remedies]
    return remedies


def _distinct(kind: type[Kind], answers: list[Answer]) -> list[Kind]:
    """The answers of one kind, each once. A folder holds its data up to three times."""
    return list(dict.fromkeys(answer for answer in answers if isinstance(answer, kind)))


def _differences(answers: list[Answer]) -> list[Differs]:
    """Every difference, less each failed checksum that another difference explains."""
    differences = _distinct(Differs, answers)
    places = {difference.where for difference in differences}
    exact_places = {d.where for d in differences if not isinstance(d, FailsChecksum)}

    def is_explained(failure: FailsChecksum) -> bool:
        if failure.where in exact_places:
            return True
        return any(place.startswith(failure.covers) for place in places - {failure.where})

    unexplained = [d for d in differences if not (isinstance(d, FailsChecksum) and is_explained(d))]
    return unexplained or differences  # two failed checksums must not explain each other away


def _first_few(differences: list[Differs]) -> list[Config]:
    listed = []
    seen: Counter[str] = Counter()
    for difference in differences:
        seen[difference.where] += 1
        if seen[difference.where] <= _MOST_IN_ONE_PLACE:
            listed.append({"where": difference.where, "what": difference.what})
    return listed[:_MOST_IN_ALL]


def _count_agreeing(answers: list[Answer]) -> dict[str, int]:
    counts = dict.fromkeys(_KINDS, 0)
    for answer in answers:
        if isinstance(answer, Agrees):
            counts[answer.kind] += answer.count
    return counts


def _largest_deviation(answers: list[Answer]) -> Config:
    deviations = _distinct(Deviation, answers)
    if not deviations:
        return {"size": 0.0, "where": None}
    return asdict(max(deviations, key=lambda deviation: deviation.size))


def _by_reason(
    parts: list[NotCompared] | list[NothingToCompare], *, unconfirmed: bool
) -> list[Config]:
    places: dict[str, list[str]] = defaultdict(list)
    for part in parts:
        places[part.what] += [part.where] if part.where else []
    return [
        {"what": what, "where": where, "unconfirmed": unconfirmed} for what, where in places.items()
    ]
