"""What identifies a build: its digest, and the records that its page and its PDF carry."""

import json
from functools import partial
from pathlib import Path

import foar
from handbook import files
from handbook.report import sections
from handbook.report.precision import LEDGER_DIGITS, TABLE_DIGITS, all_rounded
from handbook.tables import as_csv, columns
from machinery import Config, sources, store
from machinery.job import Job

# The tags around the page's record.
OPENING = '<script type="application/json" id="foar-record">'
CLOSING = "</script>\n"
# The PDF's attachments, besides the tables.
SETTINGS = "settings.json"
LEDGER = "claims.json"
#: The libraries that turn the chapters into the page's markup, from which the PDF is typeset.
PAGE_MAKERS = ("beautifulsoup4", "jinja2", "markupsafe", "mistune", "nbconvert", "soupsieve")
#: All whose versions can change the PDF. It records them.
TYPESETTERS = ("latex2mathml", "matplotlib", "typst", *PAGE_MAKERS)


def recorded(config: Config) -> Config:
    """The config less the number of shards, on which no result depends."""
    study = {key: value for key, value in config["convergence"].items() if key != "shards"}
    return config | {"convergence": study}


def digest_of(config: Config, ledger: Config, tables: dict[str, str]) -> str:
    """The SHA-256 of the settings, and of the ledger and the CSV files at their precision."""
    rounded = {name: all_rounded(columns(text), TABLE_DIGITS) for name, text in tables.items()}
    return store.digest(
        {
            "config": recorded(config),
            "ledger": all_rounded(ledger, LEDGER_DIGITS),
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
    """The fields that the page's record, the PDF's settings and the manifest have in common."""
    return {
        "format": 1,
        "config": recorded(config),
        "versions": {"foar": foar.__version__} | libraries,
        "results_digest": Path(files.DIGEST).read_text(),
    }


def page_with_record(page: str, job: Job) -> str:
    """The finished page, with all that `foar verify` needs."""
    csv_texts = tables(job)
    # A table that the page offers as a download is in it already.
    not_offered = {name: csv for name, csv in csv_texts.items() if f'download="{name}"' not in page}
    content = identity(job.config, sources.versions()) | {
        "ledger": ledger(),
        "tables": not_offered,
        "checksums": {"places": _checksums(sections.cut(page)), "tables": _checksums(csv_texts)},
    }
    text = json.dumps(content, sort_keys=True).replace("<", r"\u003c")  # a name may hold </script>
    before, end_of_body, after = page.rpartition("</body>")
    return before + OPENING + text + CLOSING + end_of_body + after


def _checksums(texts: dict[str, str]) -> dict[str, str]:
    return {name: sections.checksum(text) for name, text in texts.items()}


def attachments(job: Job) -> dict[str, str]:
    """What the PDF carries, at the digest's precision so that the machine does not matter."""
    versions = {name: sources.versions()[name] for name in TYPESETTERS}
    as_json = partial(json.dumps, indent=1, sort_keys=True, ensure_ascii=False)
    attached = {
        SETTINGS: as_json(identity(job.config, versions)),
        LEDGER: as_json(all_rounded(ledger(), LEDGER_DIGITS, keep_text=True)),
    }
    for name, csv in tables(job).items():
        attached[name] = as_csv(all_rounded(columns(csv), TABLE_DIGITS, keep_text=True))
    return attached
