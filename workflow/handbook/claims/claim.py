"""What a claim is, and how its verdict follows from its tests."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from textwrap import shorten
from typing import SupportsFloat

from handbook.claims.glossary import Term, with_foundations
from machinery import Config

#: The source of the claims that the report adds.
OURS = "this replication"

#: The limit for the difference of two quantities that are equal but for
#: floating-point arithmetic. It is the only limit that needs no stated reason.
ROUNDING = 1e-9

#: So many characters fit one line of the ledger's index.
TOPIC_LENGTH = 52

#: If a claim fails as printed and its other tests pass, the form of those tests
#: names the verdict.
VERDICTS = {
    "repaired": "corrected",
    "restricted": "qualified",
    "contrary": "refuted",
}


@dataclass(frozen=True)
class Test:
    """One measurement, and the limits that it must keep."""

    form: str  # "printed", or a key of VERDICTS
    quantity: str  # the label, which must make sense on its own
    measured: float | None  # None if it is not a finite number, which fails
    at_least: float | None
    at_most: float | None
    passed: bool
    risk: float  # the chance of a false alarm: derived, or only declared
    reason: str  # why the limits are what they are; empty for ROUNDING

    def outcome(self) -> str:
        """The measurement and its limits, for the message of a failed build."""
        limits = []
        if self.at_least is not None:
            limits.append(f"at least {self.at_least:.4g}")
        if self.at_most is not None:
            limits.append(f"at most {self.at_most:.4g}")
        allowed = " and ".join(limits)
        value = (
            "not finite" if self.measured is None else f"{self.measured:.4g}"
        )
        return f"“{self.quantity}” is {value} (allowed: {allowed})"


def _test(
    form: str,
    quantity: str,
    measured: SupportsFloat,
    *,
    at_least: float | None = None,
    at_most: float | None = None,
    risk: float = 0.0,
    reason: str = "",
) -> Test:
    if at_least is None and at_most is None:
        raise ValueError(f"“{quantity}” has no limit; give at_most or at_least")
    allows_rounding_only = at_least is None and at_most == ROUNDING
    if not allows_rounding_only and not reason:
        raise ValueError(
            f"the limit of “{quantity}” is not ROUNDING; give a reason that "
            "says why it is what it is"
        )
    value = float(measured)
    is_finite = math.isfinite(value)
    too_low = at_least is not None and value < at_least
    too_high = at_most is not None and value > at_most
    return Test(
        form=form,
        quantity=quantity,
        measured=value if is_finite else None,
        at_least=at_least,
        at_most=at_most,
        passed=is_finite and not too_low and not too_high,
        risk=risk,
        reason=reason,
    )


#: A test of the claim as its source gives it.
printed = partial(_test, "printed")
#: A test of the claim after an evident slip has been put right.
repaired = partial(_test, "repaired")
#: A test of the claim in a narrower sense.
restricted = partial(_test, "restricted")
#: A test of a law that contradicts the claim.
contrary = partial(_test, "contrary")


@dataclass(frozen=True)
class Evidence:
    """What a check returns."""

    summary: str  # what came out, in words
    tests: list[Test]

    def lacks_a_number(self) -> bool:
        """Whether a measurement is not finite, or the summary quotes a NaN.

        That is no evidence for a claim, and none against it either.
        """
        is_missing = any(test.measured is None for test in self.tests)
        return is_missing or bool(re.search(r"\bnan\b", self.summary))

    def verdict(self) -> str:
        as_printed = [test for test in self.tests if test.form == "printed"]
        alternatives = [test for test in self.tests if test.form != "printed"]
        if not as_printed or self.lacks_a_number():
            return "failed"
        if not all(test.passed for test in alternatives):
            return "failed"
        if all(test.passed for test in as_printed):
            return "confirmed"
        if not alternatives:
            return "failed"
        return VERDICTS[alternatives[0].form]


@dataclass(frozen=True)
class Entry:
    """A claim with its outcome. The fields are the keys in claims.json."""

    id: str
    source: str
    statement: str
    verdict: str
    evidence: Evidence
    method: str
    terms: str  # their definitions
    term_anchors: dict[str, str]  # where the report defines each, by its words
    topic: str
    revised: str


Check = Callable[[Config], Evidence]


@dataclass(frozen=True)
class Claim:
    id: str
    source: str
    statement: str
    method: str
    terms: tuple[Term, ...]
    topic: str
    expected: str
    revised: str
    check: Check

    def judge(self, config: Config) -> Entry:
        evidence = self.check(config)
        return Entry(
            id=self.id,
            source=self.source,
            statement=self.statement,
            verdict=evidence.verdict(),
            evidence=evidence,
            method=self.method,
            terms=" ".join(term.plain_text() for term in self.terms),
            term_anchors={term.words: term.anchor for term in self.terms},
            topic=self.topic,
            revised=self.revised,
        )


def claim(
    source: str,
    statement: str,
    *,
    method: str,
    topic: str = "",
    terms: Sequence[Term] = (),
    expected: str = "confirmed",
    revised: str = "",
) -> Callable[[Check], Claim]:
    """Make a check a claim. Its id is the function's name, with hyphens.

    The texts are plain text, for a reader who sees only this one entry.

    source: where the claim is made, such as "memo §2.1", or OURS.
    statement: what is claimed, in our words.
    method: what was fed to what, over which cases, and compared with what.
    topic: a few words for the index. By default, the statement's first ones.
    terms: the special words that the entry uses, from glossary.py.
    expected: the verdict that the report assumes. Any other stops the build.
    revised: why the verdict is not the one that release 0.1.0 gave.
    """

    def decorate(check: Check) -> Claim:
        id = check.__name__.replace("_", "-")
        if not method.strip():
            raise ValueError(f"claim {id} has no method; say how it is tested")
        return Claim(
            id=id,
            source=source,
            statement=statement,
            method=method,
            terms=tuple(with_foundations(terms)),
            topic=topic or shorten(statement, TOPIC_LENGTH, placeholder="…"),
            expected=expected,
            revised=revised,
            check=check,
        )

    return decorate
