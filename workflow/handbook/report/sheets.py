"""What each data sheet prints beside its figure."""

from collections.abc import Iterator
from pathlib import Path

import foar
from handbook import catalogue
from handbook.tables import Table
from machinery import Config


def described(config: Config, folder: Path) -> Iterator[Config]:
    """The values of template/sheet.html.j2, for each filter of the build in ``folder``."""
    simulations = Table.read("sheets", folder).rows()
    for entry, simulation in zip(config["filters"], simulations, strict=True):
        table = catalogue.sheet_name(**catalogue.without_name(entry))
        points = Table.read(table, folder).where(panel="simulation")
        measured = points["measured"]
        is_inside = (points["band_low"] <= measured) & (measured <= points["band_high"])
        outcome = {
            "points": len(measured),
            "inside": is_inside.sum(),
            "worst": max(abs(measured / points["theory"] - 1)),
        }
        yield {
            "table": table,
            "name": entry["name"],
            "lowpass": foar.Filter(entry["alpha"], entry["dt"]),
            "simulation": simulation | outcome,
        }
