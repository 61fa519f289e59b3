"""The notice on page 1 of a report that was built with other settings than the published ones."""

from typing import NamedTuple

from handbook.report import commands, published
from machinery import Config

#: What follows each setting, besides the ledger's entries that rest on those results.
FOLLOWS = {
    "seed": "every result that rests on noise",
    "record_length": "Figures 5–17 and D, and Tables D–F and K",
    "members": "Figures 5–8 and 17, and Table K",
    "convergence": "Figure D and Table D",
    "filters": "the data sheets",
}


class Change(NamedTuple):
    setting: str
    value: str  # in words, beside the default
    follows: str


def described(config: Config) -> Config:
    """The values of template/own_settings.html.j2."""
    changed = published.differences(config)
    changes = [
        Change(key, _in_words(value, published.SETTINGS[key]), FOLLOWS[key])
        for key, value in changed.items()
    ]
    return {"changes": changes, "rebuild": commands.whole_report(changed)}


def _in_words(value: object, default: object) -> str:
    if isinstance(value, dict) and isinstance(default, dict):
        return ", ".join(f"{key} {_in_words(value[key], default[key])}" for key in value)
    if isinstance(value, list):
        return f"a list of {len(value)}, given below"
    return f"{value} (by default {default})"
