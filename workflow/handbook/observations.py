"""What memo §4 says that it saw, as criteria that one run of its experiment meets or misses.

We have none of its plots, so each observation has two or three criteria, the plainest first.
All but LOWEST were set before the study was run. A run's curves are on the power scale.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from foar import Filter
from handbook import memo
from handbook.laws import Array

HEAVIEST = max(memo.ALPHAS)  # the filter that agrees worst with its formula
NEIGHBOURS = 4  # a spike is measured against the median of so many frequencies on either side
LOWEST = "above 1.1× at the lowest frequencies"  # the only place where a window leaves a bad start

#: Ways to sum up a curve's errors in decibels, which lie along the last axis.
MEASURES: dict[str, Callable[[Array], Array]] = {
    "root mean square": lambda error: np.sqrt(np.mean(error**2, axis=-1)),
    "mean absolute": lambda error: np.mean(np.abs(error), axis=-1),
    "median absolute": lambda error: np.median(np.abs(error), axis=-1),
    "largest": lambda error: np.max(np.abs(error), axis=-1),
    "roughness": lambda error: np.median(np.abs(np.diff(error)), axis=-1),
}


def formula(alpha: float = memo.ALPHA) -> Array:
    return Filter(alpha).power_response(np.fft.rfftfreq(memo.LENGTH))


@dataclass(frozen=True)
class Runs:
    """Observed responses under one reading, each indexed by run and frequency."""

    small: Array  # Figure 7
    medium: Array  # Figure 6
    large: Array  # Figure 5, alpha = 0.9
    heaviest: Array  # Figure 5, alpha = 0.98
    offset: Array  # Figure 17, alpha = 0.9

    @property
    def sizes(self) -> Array:
        return np.array([self.small, self.medium, self.large])

    @cached_property
    def relief(self) -> Array:
        """Figure 5 at the inner frequencies, as a multiple of its own running median."""
        excess = (self.large / formula())[:, 1:-1]
        padded = np.pad(excess, ((0, 0), (NEIGHBOURS, NEIGHBOURS)), mode="reflect")
        return excess / np.median(sliding_window_view(padded, 2 * NEIGHBOURS + 1, axis=1), axis=-1)

    def errors(self, scale: str = "decibels", everywhere: bool = False) -> Array:
        """Root-mean-square errors, indexed by size and run."""
        curves, power = self.sizes, formula()
        error = 10 * np.log10(curves / power) if scale == "decibels" else curves - power
        return MEASURES["root mean square"](error if everywhere else error[..., 1:-1])

    def factor(self) -> Array:
        """By what factor the heaviest filter typically misses its formula."""
        return np.exp(np.median(np.abs(np.log(self.heaviest / formula(HEAVIEST))), axis=1))

    def distortion(self) -> Array:
        """Figure 17 over Figure 6, at a typical frequency."""
        return np.median(self.offset / self.medium, axis=1)


def _agrees(factor: float, runs: Runs) -> Array:
    return runs.factor() < factor


def _improves(scale: str, everywhere: bool, runs: Runs) -> Array:
    return np.all(np.diff(runs.errors(scale, everywhere), axis=0) < 0, axis=0)


def _large_at_zero(factor: float, runs: Runs) -> Array:
    return runs.large[:, 0] > factor


def _spiky(factor: float, runs: Runs) -> Array:
    """The tallest spike is this tall, and less than half of it is left in the next run."""
    run, place = np.arange(len(runs.relief)), runs.relief.argmax(axis=1)
    height, rerun = runs.relief[run, place], np.roll(runs.relief, -1, axis=0)[run, place]
    return (height > factor) & (rerun - 1 < (height - 1) / 2)


def _distorted(factor: float, runs: Runs) -> Array:
    return runs.distortion() > factor


def _distorted_lowest(runs: Runs) -> Array:
    return np.max((runs.offset / runs.medium)[:, :3], axis=1) > 1.1


OBSERVATIONS: dict[str, dict[str, Callable[[Runs], Array]]] = {
    "good agreement": {f"within {x}×": partial(_agrees, x) for x in (3, 2)},
    "better with more members": {
        "in decibels": partial(_improves, "decibels", False),
        "on a linear axis": partial(_improves, "linear", False),
        "counting the ends": partial(_improves, "decibels", True),
    },
    "large at zero frequency": {f"above {x}": partial(_large_at_zero, x) for x in (1.2, 2)},
    "a spike that a rerun lacks": {f"above {x}×": partial(_spiky, x) for x in (1.1, 1.2, 1.5)},
    "distorted by a bad start": {f"above {x}×": partial(_distorted, x) for x in (1.1, 2)}
    | {LOWEST: _distorted_lowest},
}
