"""Writes the two BibTeX entries as a file that a reference manager can import."""

from pathlib import Path

from handbook import files
from handbook.report import citation, citing
from machinery import store
from machinery.job import Job, warn


def run(job: Job) -> None:
    cited = citation.read()
    for warning in cited.warnings:
        warn(warning)
    entries = citing.entries(cited, job.config["seed"], Path(files.DIGEST).read_text())
    store.write(files.REFERENCES, ("\n\n".join(entries.values()) + "\n").encode())
