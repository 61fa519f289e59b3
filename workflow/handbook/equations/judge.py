"""Holds each printed formula to its check."""

import json
import math
from collections.abc import Iterator
from functools import reduce
from importlib import import_module
from itertools import combinations, pairwise
from pathlib import Path
from pkgutil import iter_modules
from typing import Any

import numpy as np

from handbook import files
from handbook.equations import printed
from handbook.equations.check import Case, Check
from handbook.equations.printed import Formula
from handbook.equations.reading import INEQUALITIES, Statement, Unreadable, read
from handbook.equations.values import CONSTANTS, OPERATIONS, value
from machinery import BuildError, store
from machinery.job import Job

ROUNDING = 1e-8  # the relative error allowed to "=", whatever a case's tolerance


def run(job: Job) -> None:
    store.write(files.EQUATIONS, json.dumps(entries(printed.formulas())).encode())


def checks() -> list[Check]:
    """Those of every module here."""
    names = (module.name for module in iter_modules([str(Path(__file__).parent)]))
    modules = (import_module(f"handbook.equations.{name}") for name in names)
    return [c for module in modules for c in vars(module).values() if isinstance(c, Check)]


def entries(formulas: list[Formula]) -> list[dict[str, Any]]:
    """The ledger's list of formulas. One that is unread, unchecked or wrong stops the build."""
    check_of = {name: check for check in checks() for name in check.names}
    faults = [*_unmatched(formulas, checks()), *_repeated(formulas)]
    for check in dict.fromkeys(check_of.values()):
        faults += failures(check, [f for f in formulas if f.name in check.names])
    if faults:
        raise BuildError("\n".join(dict.fromkeys(faults)))
    listed = {
        (f.name, f.tex, f.number): check_of[f.name].against if f.name in check_of else None
        for f in formulas
    }
    return [
        {"name": name, "number": number, "tex": tex, "checked_against": against}
        for (name, tex, number), against in listed.items()
    ]


def _unmatched(formulas: list[Formula], known: list[Check]) -> Iterator[str]:
    """Each formula has one check, and each check a formula."""
    for formula in formulas:
        name = formula.name
        own = [c.measure.__name__ for c in known if name in c.names]
        if own[1:]:
            twice = f"has a check in both {own[0]}() and {own[1]}()"
            yield _named(formula, f'{twice}; keep "{name}" in only one @check')
        elif not own and not _defines(formula, formulas):
            yield _named(formula, f"has no check named {name}; {printed.how_to_check(name)}")
    for check in known:
        for name in sorted({*check.names} - {formula.name for formula in formulas}):
            yield (
                f"no chapter has the formula that {check.measure.__name__}() checks as {name}; "
                f"write it as $...$<!-- {name} -->, or take that name out of its @check"
            )


def _repeated(formulas: list[Formula]) -> Iterator[str]:
    for first, second in combinations((f for f in formulas if f.number), 2):
        if first.name == second.name or first.number == second.number:
            same = f"has the name or number of {first.name} ({first.number}) in {first.place}"
            yield _named(second, f"{same}; write another after its % or in its \\tag")


def _named(formula: Formula, fault: str) -> str:
    return f"{formula.place}: {formula.label} {fault}"


def _defines(formula: Formula, formulas: list[Formula]) -> bool:
    """Whether it is ``symbol := expression``, for a symbol that no other formula gives."""
    try:
        own = read(formula.tex)
        others = [s for f in formulas if f.tex != formula.tex for s in read(f.tex) if s.relations]
    except Unreadable:
        return False
    taken = {_subject(statement) for statement in others} | {None}
    return all(s.relations == [":="] and _subject(s) not in taken for s in own)


def _subject(statement: Statement) -> str | None:
    """The lone symbol on the left of an equation."""
    match statement.sides[0], statement.relations:
        case ("symbol", name, *_), ["=" | ":=", *_]:
            return str(name)
    return None


def failures(check: Check, formulas: list[Formula]) -> list[str]:
    """A line for each of these formulas that does not pass the check which they share."""
    statements: list[tuple[Formula, Statement]] = []
    for formula in formulas:
        try:
            statements += [(formula, statement) for statement in read(formula.tex)]
        except Unreadable as error:
            return [_named(formula, f"cannot be read: {error}")]
    faults, tested = {}, set()
    for case in check.cases if formulas else ():
        trial = _Trial(case, [statement for _, statement in statements])
        for formula, statement in statements:
            try:
                with np.errstate(all="ignore"):
                    errors = list(trial.errors(statement, formula.name))
            except (ArithmeticError, IndexError, RecursionError, TypeError, ValueError) as error:
                faults[formula] = f"cannot be evaluated: {error}"
                continue
            for miss, allowed in errors:
                tested.add(id(statement))
                if not miss <= allowed:
                    faults[formula] = (
                        f"disagrees with {check.against}: "
                        f"relative error {miss:.2g} (allowed: {allowed:.2g})"
                    )
        tested |= trial.used
    idle = {
        f: "has a part that its check never tests" for f, s in statements if id(s) not in tested
    }
    return [_named(formula, fault) for formula, fault in (idle | faults).items()]


class _Trial:
    """One case, with the equations that give the symbols which it leaves out."""

    def __init__(self, case: Case, statements: list[Statement]) -> None:
        self._case: Case = CONSTANTS | case
        self._giving: dict[str, Statement] = {}
        self.used: set[int] = set()
        for statement in filter(self._applies, statements):
            name = _subject(statement)
            if name and name not in case and not callable(case.get(name.partition("_")[0])):
                self._giving.setdefault(name, statement)

    def _applies(self, statement: Statement) -> bool:
        return statement.label is None or statement.label in self._case

    def _lookup(self, name: str) -> Any:
        if name not in self._giving:
            return self._case.get(name)
        self.used.add(id(self._giving[name]))
        return value(self._giving[name].sides[1], self._lookup)

    def errors(self, statement: Statement, name: str) -> Iterator[tuple[float, float]]:
        """The error of each comparison that the statement calls for, and the error allowed."""
        sides, relations = statement.sides, statement.relations
        loose, key = self._case.get("tolerance", ROUNDING), statement.label or name
        if not relations or relations[0] in INEQUALITIES:
            if key in self._case:
                values = [value(side, self._lookup) for side in sides]
                pairs = zip(relations, pairwise(values), strict=True)
                truths = [OPERATIONS[relation](*pair) for relation, pair in pairs]
                stated = reduce(np.logical_and, truths) if truths else values[0]
                yield _error(stated, self._case[key]), loose
        elif self._applies(statement):
            if any(statement is giving for giving in self._giving.values()):
                if len(sides) == 2:
                    return  # it is tested by the statements that use it
                sides, relations = sides[1:], relations[1:]
            values = [value(side, self._lookup) for side in sides]
            for relation, pair in zip(relations, pairwise(values), strict=True):
                yield _error(*pair), loose if relation in ("≈", "→") else ROUNDING


def _error(stated: Any, measured: Any) -> float:
    """The largest relative error. Values near zero are judged on the scale of the others."""
    stated, measured = np.asarray(stated) * 1.0, np.asarray(measured) * 1.0
    size = np.maximum(np.abs(stated), np.abs(measured))
    error = float(np.max(np.abs(stated - measured) / (size + 1e-4 * size.max())))
    return math.inf if math.isnan(error) else error  # also where all is zero, which shows nothing
