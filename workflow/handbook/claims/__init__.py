"""The ledger: every checkable statement of the sources, its check and its verdict."""

import json
from dataclasses import asdict
from importlib import import_module

from handbook import files
from handbook.claims.claim import Claim, Entry
from machinery import BuildError, Config, explain, store
from machinery.job import Job

MODULES = (
    "properties",
    "scales",
    "examples",
    "estimators",
    "thread",
    "replication",
    "design",
    "practice",
    "averages",
    "measuring",
)


def claims() -> dict[str, Claim]:
    found: dict[str, Claim] = {}
    for name in MODULES:
        for c in vars(import_module(f"handbook.claims.{name}")).values():
            if isinstance(c, Claim) and found.setdefault(c.id, c) is not c:
                raise BuildError(f"claims/{name}.py has a second claim {c.id}; rename its function")
    return found


def failures(entries: list[Entry]) -> list[str]:
    """A line for each claim whose check did not come out as the report's text says."""
    expected, lines = {id: claim.expected for id, claim in claims().items()}, []
    for entry in (entry for entry in entries if entry.verdict != expected[entry.id]):
        tests = entry.evidence.tests
        why = "; ".join(t.outcome() for t in tests if not t.passed) or "the printed form holds"
        lines.append(f"claim {entry.id} should be {expected[entry.id]}, but {why}")
    return lines


def check(config: Config) -> list[Entry]:
    entries = []
    for claim in claims().values():
        try:
            entries.append(claim.judge(config))
        except Exception as error:
            bug = f"a bug in the check of claim {claim.id}, whose traceback is in the log"
            raise BuildError(f"{bug}: {explain(error)}") from error
    return entries


def run(job: Job) -> None:
    entries = check(job.config)
    if failed := failures(entries):
        raise BuildError("\n".join(["simulation and theory disagree", *failed]))
    verdicts = [{k: v for k, v in asdict(entry).items() if v} for entry in entries]
    store.write(files.VERDICTS, json.dumps(verdicts).encode())
