"""What each data sheet prints beside its figure."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

import foar
from foar._band import largest_allowed_score
from handbook import catalogue
from handbook.sheet_experiment import Experiment, experiment_of
from handbook.tables import Table
from machinery import Config

_ONE_FALSE_ALARM_IN = 10_000  # as for foar.compare


def described(config: Config, folder: Path) -> Iterator[Config]:
    """The values of template/sheet.html.j2, for each filter of the build in ``folder``."""
    for entry in config["filters"]:
        table = catalogue.sheet_name(**catalogue.without_name(entry))
        panels = Table.read(table, folder).by("panel")
        lowpass = foar.Filter(entry["alpha"], entry["dt"])
        experiment = experiment_of(entry)
        has_own_case = "worst" in panels
        yield {
            "table": table,
            "name": entry["name"],
            "lowpass": lowpass,
            "experiment": experiment,
            "plotted": _plotted(panels["simulation"]),
            "own": _verdict(lowpass, experiment, panels["worst"]) if has_own_case else None,
        }


def _plotted(points: Table) -> Config:
    measured = points["measured"]
    is_inside = (points["band_low"] <= measured) & (measured <= points["band_high"])
    return {
        "points": len(measured),
        "inside": is_inside.sum(),
        "worst": np.max(np.abs(measured / points["theory"] - 1)),
    }


def _verdict(lowpass: foar.Filter, experiment: Experiment, worst: Table) -> Config:
    """The verdict over all frequencies, and how far their limit lies from the power response."""
    length, members, initial, window = experiment
    worst_bin = np.round(worst["x"] * lowpass.dt * length)
    (score,) = experiment.law(lowpass.alpha, worst_bin).score(worst["measured"], members)
    frequencies = np.fft.rfftfreq(length, lowpass.dt)
    limit = largest_allowed_score(1 / _ONE_FALSE_ALARM_IN, len(frequencies))
    predicted = lowpass.finite_record_power(length, initial, window=window)
    bias = predicted / lowpass.power_response(frequencies)
    return {
        "agrees": abs(score) <= limit,
        "frequencies": len(frequencies),
        "frequency": worst["x"][0],
        "score": abs(score),
        "limit": limit,
        "odds": _ONE_FALSE_ALARM_IN,
        "least_bias": bias.min(),
        "median_bias": np.median(bias),
        "most_bias": bias.max(),
    }
