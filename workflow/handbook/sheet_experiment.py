"""The simulation on a data sheet: its settings, and what theory predicts for them."""

import math
from typing import Any, Literal, NamedTuple

import foar
from foar._band import RatioOfMeans
from machinery import Config

#: Unless its entry says otherwise, a record spans at least this many e-folding times, to resolve
#: the cutoff. But it is no shorter than the memo's, and no longer than can be simulated quickly.
_E_FOLDING_TIMES = 16
_MIN_LENGTH = 2**7
_MAX_LENGTH = 2**14


class Experiment(NamedTuple):
    """The fields are the optional keys of an entry of ``filters``."""

    record_length: int
    members: int = 900
    initial: float = 0.0
    window: Literal["hann"] | None = None

    def law(self, alpha: float, bins: Any = None) -> RatioOfMeans:
        return RatioOfMeans(alpha, self.record_length, self.initial, bins, window=self.window)


def own_settings(entry: Config) -> Config:
    """Those of the optional keys that an entry of ``filters`` gives."""
    return {key: entry[key] for key in Experiment._fields if key in entry}


def experiment_of(entry: Config) -> Experiment:
    samples = _E_FOLDING_TIMES * foar.Filter(entry["alpha"]).e_folding_time
    power_of_two = 2 ** math.ceil(math.log2(samples))
    usual_length = min(max(power_of_two, _MIN_LENGTH), _MAX_LENGTH)
    return Experiment(usual_length)._replace(**own_settings(entry))
