"""What identifies a build: its digest, and the records that its page and its PDF carry."""

import json
from functools import partial
from pathlib import Path

import foar
from handbook import files
from handbook.report import places
from handbook.report.precision import LEDGER_DIGITS, TABLE_DIGITS, essence
from handbook.tables import as_csv, columns
from machinery import Config, sources, store
from machinery.job import Job

OPENING, CLOSING = '<script type="application/json" id="foar-record">', "</script>\n"
SETTINGS, LEDGER = "settings.json", "claims.json"  # the PDF's attachments, besides the tables
TYPESETTERS = ("latex2mathml", "matplotlib", "typst")  # their versions can change the PDF's look


def recorded(config: Config) -> Config:
    """The config less the number of shards, on which no result depends."""
    study = {key: value for key, value in config["convergence"].items() if key != "shards"}
    return config | {"convergence": study}


def digest_of(config: Config, ledger: Config, tables: dict[str, str]) -> str:
    """The SHA-256 of the settings, and of the ledger and the CSV files at their precision."""
    rounded = {name: essence(columns(text), TABLE_DIGITS) for name, text in tables.items()}
    return store.digest(
        {
            "config": recorded(config),
            "ledger": essence(ledger, LEDGER_DIGITS),
            "tables": {name: store.digest(table) for name, table in rounded.items()},
        }
    )


def tables(job: Job) -> dict[str, str]:
    """The job's CSV files, by name."""
    paths = sorted(Path(path) for path in job.inputs if path.endswith(".csv"))
    return {path.name: path.read_text(encoding="utf-8") for path in paths}


def ledger() -> Config:
    return json.loads(Path(files.CLAIMS).read_bytes())


def identity(config: Config, libraries: dict[str, str]) -> Config:
    return {
        "format": 1,
        "config": recorded(config),
        "versions": {"foar": foar.__version__} | libraries,
        "results_digest": Path(files.DIGEST).read_text(),
    }


def sealed(page: str, job: Job) -> str:
    """The finished page, with all that `foar verify` needs."""
    texts = tables(job)
    content = identity(job.config, sources.versions()) | {
        "ledger": ledger(),
        "tables": {name: text for name, text in texts.items() if f'download="{name}"' not in page},
        "checksums": {
            "places": {name: places.checksum(text) for name, text in places.cut(page).items()},
            "tables": {name: places.checksum(text) for name, text in texts.items()},
        },
    }
    text = json.dumps(content, sort_keys=True).replace("<", r"\u003c")  # a name may hold </script>
    body, end, rest = page.rpartition("</body>")
    return body + OPENING + text + CLOSING + end + rest


def attachments(job: Job) -> dict[str, str]:
    """What the PDF carries, at the digest's precision so that the machine does not matter."""
    versions = {name: sources.versions()[name] for name in TYPESETTERS}
    written = partial(json.dumps, indent=1, sort_keys=True, ensure_ascii=False)
    return {
        SETTINGS: written(identity(job.config, versions)),
        LEDGER: written(essence(ledger(), LEDGER_DIGITS, text=str)),
        **{n: as_csv(essence(columns(t), TABLE_DIGITS, text=str)) for n, t in tables(job).items()},
    }
