"""Builds again from recorded settings. Only the settings pass from the copy to the build."""

import math
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from handbook.sheet_experiment import experiment_of
from handbook.tables import coverage, shards
from machinery import BuildError, Config, launch, settings
from verification import departure, reading
from verification.reading import Copy

# Rough processor times, for the estimate.
_SECONDS_PER_MEMBER = 2.5e-6  # of 128 samples, for one α
_SECONDS_PER_SHEET_SAMPLE = 1.5e-7  # in the slowest records, which are long and of a prime length
_SECONDS_FOR_THE_REST = 40
_MOST_SHARDS = 64


class RebuildError(BuildError):
    """Carries the text of the failed job's log, whose file goes with the temporary folder."""

    def __init__(self, failure: launch.FailedBuild) -> None:
        cause = " ".join(failure.cause.splitlines())
        super().__init__(f"the rebuild failed, so nothing was compared: {cause}")
        self.log = ""
        if failure.log:
            with suppress(OSError):
                self.log = failure.log.read_text(encoding="utf-8", errors="replace")


def checked(recorded: Config, limit: float) -> Config:
    """The settings, if they pass the schema and would take at most ``limit`` minutes."""
    try:
        config = settings.load(recorded)
    except (BuildError, RecursionError) as error:
        raise BuildError(f"the recorded settings are refused: {str(error)[:300]}") from None
    needed = minutes(config)
    if needed > limit:
        raise BuildError(
            f"the rebuild would take about {needed:,.0f} minutes on one core, above the limit "
            f"of {limit:g}; to allow it, add --max-minutes {math.ceil(needed)}"
        )
    return config


def minutes(config: Config) -> float:
    study = sum(piece.size for piece in shards.pieces(config))
    repeated = coverage.ENSEMBLES * sum(members for members, _ in coverage.CASES)
    figures = 2 * sum(config["members"].values())  # a size serves up to two figures
    members = study + 2 * (repeated + figures)  # four α cost about twice as much as one
    seconds = _SECONDS_FOR_THE_REST + _SECONDS_PER_MEMBER * members * config["record_length"] / 128
    for sheet in map(experiment_of, config["filters"]):
        seconds += _SECONDS_PER_SHEET_SAMPLE * sheet.members * sheet.record_length
    return seconds / 60


def rebuild(config: Config, folder: Path, cores: int) -> Copy:
    """Build in a new folder, and read it."""
    study = config["convergence"] | {"shards": min(cores, _MOST_SHARDS)}
    try:
        launch.build(
            folder,
            cores=cores,
            on_message=tell,
            on_progress=lambda done, total: tell(f"{done} of {total} steps done"),
            changes=config | {"convergence": study},
        )
    except launch.FailedBuild as failure:
        raise RebuildError(failure) from None
    return read(folder)


def read(folder: Path) -> Copy:
    """A folder that the sources at hand have built."""
    return replace(reading.read(folder), departures=departure.of_build(folder))


def tell(message: str) -> None:
    print(f"foar: {message}", file=sys.stderr, flush=True)
