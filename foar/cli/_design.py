"""The options that name a filter."""

import argparse
from collections.abc import Callable

from foar._filter import Filter
from foar.cli._units import FREQUENCIES, Measured, measure

_TERMS: dict[str, tuple[Callable[[float, float], Filter], str, str]] = {
    "--alpha": (Filter, "A", "weight of the previous output"),
    "--weight": (Filter.from_weight, "W", "weight of the new sample, which pandas calls alpha"),
    "--e-folding-time": (Filter.from_e_folding_time, "T", "time constant: 3h, or in dt's unit"),
    "--half-power-frequency": (
        Filter.from_half_power_frequency,
        "F",
        "exact -3 dB cutoff: 2kHz, 1/d, or in cycles per unit of dt",
    ),
    "--half-life": (Filter.from_half_life, "T", "such as 3h, or in the unit of dt"),
    "--span": (Filter.from_span, "N", "in samples, as in pandas"),
}


def add_filter_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the filter (one of)")
    terms = group.add_mutually_exclusive_group(required=True)
    readers: dict[str, Callable] = {"T": measure, "F": lambda word: measure(word, FREQUENCIES)}
    for option, (_, metavar, meaning) in _TERMS.items():
        terms.add_argument(option, type=readers.get(metavar, float), metavar=metavar, help=meaning)


def term(args: argparse.Namespace) -> tuple[str, float]:
    """The option that names the filter, and its value."""
    values = {option: getattr(args, option[2:].replace("-", "_")) for option in _TERMS}
    return next((option, value) for option, value in values.items() if value is not None)


def chosen_filter(args: argparse.Namespace, dt: float | None) -> Filter:
    """``dt`` is None if the step is just one sample."""
    option, value = term(args)
    if dt is None and isinstance(value, Measured):
        raise ValueError(f"{option} has a unit, so it needs the time between samples; give --dt")
    return _TERMS[option][0](value, dt or 1.0)
