"""The ledger: each checkable statement, with its check and its verdict."""

import json
from dataclasses import asdict
from importlib import import_module
from pkgutil import iter_modules

from handbook import files
from handbook.claims.claim import Claim, Entry
from machinery import BuildError, Config, explain, store
from machinery.job import Job

#: The order of the ledger. The claims of any other module here follow these.
MODULES = (
    # The memo
    "properties",
    "frequency_response",
    "scales",
    "examples",
    "estimators",
    # The thread
    "thread_question",
    "thread_first_answer",
    "thread_low_pass",
    "thread_other_forms",
    # This replication
    "replication",
    "sheets",
    "memory",
    "design",
    "practice",
    "readings",
    "assumptions",
    "averages",
    "measuring",
    "measuring_advice",
)


def module_names() -> list[str]:
    """Every module of this folder, in the order of the ledger."""
    in_folder = [module.name for module in iter_modules(__path__)]
    unlisted = [name for name in in_folder if name not in MODULES]
    return [*MODULES, *unlisted]


def claims() -> dict[str, Claim]:
    """Every claim, by its id."""
    by_id: dict[str, Claim] = {}
    for name in module_names():
        module = import_module(f"handbook.claims.{name}")
        for value in vars(module).values():
            if not isinstance(value, Claim):
                continue
            if value.id in by_id and by_id[value.id] is not value:
                raise BuildError(
                    f"claims/{name}.py has a second claim {value.id}; rename "
                    "its function"
                )
            by_id[value.id] = value
    return by_id


def failures(entries: list[Entry]) -> list[str]:
    """A line for each claim whose verdict is not the one the report assumes."""
    by_id = claims()
    lines = []
    for entry in entries:
        expected = by_id[entry.id].expected
        if entry.verdict == expected:
            continue
        failed = [test for test in entry.evidence.tests if not test.passed]
        outcomes = "; ".join(test.outcome() for test in failed)
        if outcomes:
            why = outcomes
        elif entry.evidence.lacks_a_number():
            why = f"its summary quotes a NaN: {entry.evidence.summary}"
        else:
            why = "the printed form holds"
        lines.append(f"claim {entry.id} should be {expected}, but {why}")
    return lines


def check(config: Config) -> list[Entry]:
    entries = []
    for claim in claims().values():
        try:
            entries.append(claim.judge(config))
        except Exception as error:
            raise BuildError(
                f"a bug in the check of claim {claim.id}, whose traceback is "
                f"in the log: {explain(error)}"
            ) from error
    return entries


def run(job: Job) -> None:
    entries = check(job.config)
    failed = failures(entries)
    if failed:
        raise BuildError("\n".join(["simulation and theory disagree", *failed]))
    verdicts = [asdict(entry) for entry in entries]
    for verdict in verdicts:
        if not verdict["revised"]:
            del verdict["revised"]
    store.write(files.VERDICTS, json.dumps(verdicts).encode())
