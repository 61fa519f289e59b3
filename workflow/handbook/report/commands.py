"""The commands that the report prints."""

import json
import math
import shlex

import yaml

from handbook import catalogue
from handbook.report import published
from machinery import Config


def whole_report(changes: Config) -> str:
    """The command that builds the report with these changes to the published settings."""
    if set(changes) == {"seed"}:
        return f"foar handbook --seed {changes['seed']}"
    # A line for each setting and each filter. None is indented, since a PDF would lose the indent.
    lines = []
    for key, value in changes.items():
        if key == "filters" and value:
            lines += ["filters:", *(f"- {_on_one_line(entry)}" for entry in value)]
        else:
            lines.append(f"{key}: {_on_one_line(value)}")
    return "\n".join(["foar handbook --config - <<'END'", *lines, "END"])


def _on_one_line(value: object) -> str:
    # The keys come out sorted, so a rebuild from the stored settings prints the same line.
    as_yaml = yaml.safe_dump(value, default_flow_style=True, allow_unicode=True, width=math.inf)
    return as_yaml.removesuffix("...\n").strip()  # a lone number comes with an end mark


def command(figure: catalogue.Figure, config: Config) -> str:
    """The command that rebuilds this one figure in a checkout."""
    words = ["snakemake", "--cores", "2", f"figures/{figure.name}.svg"]
    if figure.seeded:
        words.append("--config")
        for key, value in _settings_to_give(figure, config).items():
            as_yaml = json.dumps(value, sort_keys=True).replace('"', "")
            words.append(f"{key}={as_yaml}")
    return shlex.join(words)


def _settings_to_give(figure: catalogue.Figure, config: Config) -> Config:
    if figure.table == "sheets":  # one job makes them all, so naming one would leave out the rest
        filters = [catalogue.without_name(entry) for entry in config["filters"]]
        return {"seed": config["seed"], "filters": filters}
    # The seed is always spelt out, and any other setting where it differs from the published one.
    changed = published.differences(config)
    changed.pop("filters", None)
    return {"seed": config["seed"]} | changed
