"""The config: the defaults, with the user's changes laid over them, checked against the schema."""

import json
import math
import os
import re
import sys
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from machinery import ROOT, BuildError, Config

MAX_STUDY_VALUES = 2**40  # samples in the convergence study's largest ensembles: half a day's work
_FILTER_DEFAULTS = {"name": "", "dt": 1.0}


class _UniqueKeyLoader(yaml.SafeLoader):
    """Refuses a repeated key, of which YAML would silently keep the last."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        earlier_keys = []
        for key, _ in node.value:
            if key.value in earlier_keys:
                raise yaml.MarkedYAMLError(
                    problem=f"{key.value!r} is repeated", problem_mark=key.start_mark
                )
            earlier_keys.append(key.value)
        return super().construct_mapping(node, deep)


def read(path: Path, content: bytes | None = None) -> Config:
    """A YAML or JSON file of settings. If ``content`` is given, ``path`` only names it."""
    try:
        if content is None:
            content = path.read_bytes()
        document = yaml.load(content, _UniqueKeyLoader)
    except OSError as error:
        raise BuildError(f"cannot read the config {path}: {error.strerror}") from None
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise BuildError(f"config {path}{line}: {error.problem}") from None
    except (yaml.YAMLError, ValueError) as error:
        reason = str(error).splitlines()[0]
        raise BuildError(f"config {path} is not YAML in UTF-8: {reason}") from None
    if document is None:  # an empty file
        return {}
    if not isinstance(document, dict):
        raise BuildError(f"config {path} must hold keys and values, such as 'seed: 1'")
    return document


def requested(changes: Config) -> Config:
    """The config of a build: Snakemake's ``changes``, and the options of ``foar handbook``.

    That command passes its options as JSON, in the variable ``FOAR_OPTIONS``:

    - ``config`` is the name of a config file, whose content comes on standard input;
    - ``changes`` holds settings that override that file;
    - ``filters`` are added to those that the config lists.
    """
    options = json.loads(os.environ.pop("FOAR_OPTIONS", "{}"))
    if "config" in options:
        changes = changes | read(Path(options["config"]), content=sys.stdin.buffer.read())
    config = load(changes | options.get("changes", {}))
    added_filters = options.get("filters")
    if added_filters:
        config = load(config | {"filters": config["filters"] + added_filters})
    return config


def load(changes: Config) -> Config:
    """The default config with ``changes`` laid over it, checked and with every value filled in."""
    schema = read(ROOT / "workflow/config.schema.yaml")
    defaults = read(ROOT / "workflow/config.yaml")
    config: Config = _with_numbers(_merged(defaults, changes), schema)

    errors = Draft202012Validator(schema).iter_errors(config)
    problems = sorted(_describe(error) for error in errors)
    if problems:
        raise BuildError("bad config: " + "; ".join(problems))
    _check_study_size(config)
    return config | {"filters": _distinct_filters(config["filters"])}


def _check_study_size(config: Config) -> None:
    """The schema bounds each of these settings, but cannot bound their product."""
    study = config["convergence"]
    size = study["largest"] * study["repeats"] * config["record_length"]
    if size > MAX_STUDY_VALUES:
        raise BuildError(
            f"bad config: convergence.largest × convergence.repeats × record_length is {size:,}, "
            f"above the limit of {MAX_STUDY_VALUES:,}"
        )


def _distinct_filters(filters: list[Config]) -> list[Config]:
    """The filters with their defaults filled in. Of one that is listed twice, the first is kept."""
    by_sheet: dict[frozenset[tuple[str, Any]], Config] = {}
    for given in filters:
        # "window: null" says the same as no key at all.
        entry = _FILTER_DEFAULTS | {key: value for key, value in given.items() if value is not None}
        sheet = frozenset(item for item in entry.items() if item[0] != "name")
        by_sheet.setdefault(sheet, entry)
    return list(by_sheet.values())


def _merged(base: Any, change: Any) -> Any:
    """Mappings are merged key by key, at any depth. Any other change replaces the base."""
    if isinstance(base, dict) and isinstance(change, dict):
        return base | {key: _merged(base.get(key), value) for key, value in change.items()}
    return change


def _with_numbers(value: Any, schema: Config) -> Any:
    """The value, with a number wherever the schema asks for one and the text spells one.

    YAML reads ``1e7`` as text, and Snakemake's ``--config`` gives text for all within a mapping.
    """
    if isinstance(value, dict):
        schemas = schema.get("properties", {})
        return {str(key): _with_numbers(item, schemas.get(key, {})) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_numbers(item, schema.get("items", {})) for item in value]
    if schema.get("type") in ("integer", "number"):
        return _as_number(value, whole=schema["type"] == "integer")
    return value


def _as_number(value: Any, *, whole: bool) -> Any:
    """The value as a number if it is one. Anything else is left for the schema to refuse."""
    if isinstance(value, bool):
        return value
    if whole and re.fullmatch(r"-?[0-9]+", str(value)):
        return int(value)  # a float would lose the last digits of a large seed
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        return value
    if not math.isfinite(number):
        return str(value)  # as a number, NaN would pass every bound
    return int(number) if whole and number.is_integer() else number


def _describe(error: ValidationError) -> str:
    """The setting that the schema refused, and why. An unknown key gets a suggestion."""
    setting = error.json_path.removeprefix("$").removeprefix(".")
    if error.validator != "additionalProperties":
        return f"{setting or 'top level'}: {error.message}"

    schema: Any = error.schema
    given: Any = error.instance
    known_keys = list(schema["properties"])
    unknown_keys = [key for key in given if key not in known_keys]
    problems = []
    for key in unknown_keys:
        similar = get_close_matches(key.lower(), known_keys, n=1)
        if similar:
            hint = f"did you mean {similar[0]!r}?"
        else:
            hint = f"the keys are {', '.join(known_keys)}"
        full_name = f"{setting}.{key}".lstrip(".")
        problems.append(f"unknown key {full_name!r} ({hint})")
    return "; ".join(problems)
