"""What identifies a build: its digest, its manifest, and the record that its page carries."""

import json
from functools import lru_cache
from pathlib import Path

import foar
from handbook import contents, files
from handbook.report import citation, places, precision
from handbook.tables import columns
from machinery import Config, sources, store

OPENING, CLOSING = '<script type="application/json" id="foar-record">', "</script>\n"


def recorded(config: Config) -> Config:
    """The config less the number of shards, on which no result depends."""
    study = {key: value for key, value in config["convergence"].items() if key != "shards"}
    return config | {"convergence": study}


def digest_of(config: Config, ledger: Config, tables: dict[str, str]) -> str:
    """The SHA-256 of the settings, and of the ledger and the CSV files at their precision."""
    return store.digest(
        {
            "config": recorded(config),
            "ledger": precision.essence(ledger, precision.LEDGER_DIGITS),
            "tables": {name: _table_digest(text) for name, text in tables.items()},
        }
    )


@lru_cache(128)  # a job may ask for the digest several times
def _table_digest(text: str) -> str:
    return store.digest(precision.essence(columns(text), precision.TABLE_DIGITS))


def results_digest(config: Config, folder: Path = Path()) -> str:
    """The digest of the build in ``folder``. It is the same on every machine."""
    return digest_of(config, _ledger(folder), _tables(folder))


def manifest(config: Config) -> bytes:
    paths = files.results("results/*", "figures/*")
    content = _identity(config) | {
        "seed": config["seed"],
        "source_digest": store.digest(sources.checksums(contents.SOURCES)),
        "outputs": {path: store.sha256(path) for path in paths},
    }
    return (json.dumps(content, indent=1, sort_keys=True) + "\n").encode()


def sealed(page: str, config: Config) -> str:
    """The finished page, with metadata for citing it and all that `foar verify` needs."""
    content, tables = _identity(config), _tables(Path())
    tags = citation.metadata(config["seed"], content["results_digest"])
    page = page.replace("</head>", f"{tags}</head>", 1)
    content |= {
        "ledger": _ledger(Path()),
        "tables": {name: text for name, text in tables.items() if f'download="{name}"' not in page},
        "checksums": {
            "places": {name: places.checksum(text) for name, text in places.cut(page).items()},
            "tables": {name: places.checksum(text) for name, text in tables.items()},
        },
    }
    text = json.dumps(content, sort_keys=True).replace("<", r"\u003c")  # a name may hold </script>
    body, end, rest = page.rpartition("</body>")
    return body + OPENING + text + CLOSING + end + rest


def _identity(config: Config) -> Config:
    return {
        "format": 1,
        "config": recorded(config),
        "versions": {"foar": foar.__version__} | sources.versions(),
        "results_digest": results_digest(config),
    }


def _ledger(folder: Path) -> Config:
    return json.loads((folder / files.CLAIMS).read_bytes())


def _tables(folder: Path) -> dict[str, str]:
    paths = (folder / path for path in files.results("results/data/*", folder=folder))
    return {path.name: path.read_text(encoding="utf-8") for path in paths}
