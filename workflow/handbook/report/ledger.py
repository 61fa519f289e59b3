"""Joins the verdicts and the checked equations in the ledger, and takes the results digest."""

import json
import math
from pathlib import Path

from handbook import files
from handbook.report import record
from machinery import store
from machinery.job import Job


def run(job: Job) -> None:
    claims = json.loads(Path(files.VERDICTS).read_bytes())
    risks = (test["risk"] for claim in claims for test in claim["evidence"]["tests"])
    ledger = {
        "format": 1,
        "false_alarm_bound": math.fsum(risks),
        "equations": json.loads(Path(files.EQUATIONS).read_bytes()),
        "claims": claims,
    }
    text = json.dumps(ledger, indent=1, ensure_ascii=False, allow_nan=False)
    store.write(files.CLAIMS, f"{text}\n".encode())
    store.write(files.DIGEST, record.digest_of(job.config, ledger, record.tables(job)).encode())
