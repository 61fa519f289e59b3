"""Compares a copy's ledger of claims with the rebuild's."""

from collections import Counter
from collections.abc import Iterator

from handbook.report.precision import LEDGER_DIGITS
from machinery import Config
from verification import releases, remedies, values
from verification.answers import (
    Agrees,
    Answer,
    Differs,
    NotCompared,
    VerdictChanged,
    clipped,
    only_in_rebuild,
)
from verification.reading import Copy


def compare(where: str, given: Copy, rebuilt: Copy) -> Iterator[Answer]:
    for id, count in Counter(claim["id"] for claim in given.ledger["claims"]).items():
        if count > 1:
            yield Differs(where, f"claim {clipped(id)} is listed {count} times")

    if rebuilt.is_edition_of(given):
        yield from _compare_everything(where, given, rebuilt)
    else:
        yield from _compare_verdicts(given, rebuilt)

    rebuilt_claims = _claims(rebuilt)
    for id, claim in _claims(given).items():
        if id in rebuilt_claims and claim["verdict"] == rebuilt_claims[id]["verdict"]:
            yield Agrees("verdicts")


def _compare_everything(where: str, given: Copy, rebuilt: Copy) -> Iterator[Answer]:
    tolerance = values.Tolerance(LEDGER_DIGITS, rounded=given.is_rounded)
    yield from values.compare(
        where, "", _all_but_claims(given), _all_but_claims(rebuilt), tolerance
    )
    yield from values.compare(where, "claim", _claims(given), _claims(rebuilt), tolerance)


def _compare_verdicts(given: Copy, rebuilt: Copy) -> Iterator[Answer]:
    """Another version words and measures its claims in its own way, but must judge them alike."""
    given_claims = _claims(given)
    rebuilt_claims = _claims(rebuilt)
    for id, claim in given_claims.items():
        recorded = clipped(claim["verdict"])
        now = rebuilt_claims.get(id)
        if now is None:
            reason = "The present version has no such claim."
            yield VerdictChanged(clipped(id), recorded, now="absent", reason=reason)
        elif now["verdict"] != claim["verdict"]:
            reason = now.get("revised") or now["evidence"]["summary"] or now["statement"]
            yield VerdictChanged(id, recorded, now=now["verdict"], reason=reason)

    for id in rebuilt_claims:
        if id not in given_claims:
            yield only_in_rebuild(f"claim {id}")

    # The digest covers the whole ledger, and `comparing` checks that it is the copy's own.
    is_as_released = any(release.digest == given.digest for release in releases.stored())
    if not is_as_released:
        what = "the ledger's wording and measurements, which belong to their version"
        yield NotCompared(what, remedies.same_versions(given))


def _claims(copy: Copy) -> dict[str, Config]:
    return {claim["id"]: claim for claim in copy.ledger["claims"]}


def _all_but_claims(copy: Copy) -> Config:
    return {key: value for key, value in copy.ledger.items() if key != "claims"}
