"""What memo §4 says that it saw, as criteria that one run of its experiment meets or misses.

We have none of its plots, so each observation has two or three criteria, the plainest first.
Their thresholds are our reading of its loose words. All but ADDED_LATER were set after a pilot
and before the study was run. A run's curves are on the power scale.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from foar import Filter
from handbook import memo
from handbook.laws import Array

HEAVIEST = max(memo.ALPHAS)  # the filter that agrees worst with its formula
NEIGHBOURS = 4  # a spike is measured against the median of so many frequencies on either side

#: The key of the criterion for a bad start that was added after the study. A window leaves a bad
#: start only at the lowest frequencies.
ADDED_LATER = "lowest"

#: Ways to sum up a curve's errors in decibels, which lie along the last axis.
MEASURES: dict[str, Callable[[Array], Array]] = {
    "root mean square": lambda error: np.sqrt(np.mean(error**2, axis=-1)),
    "mean absolute": lambda error: np.mean(np.abs(error), axis=-1),
    "median absolute": lambda error: np.median(np.abs(error), axis=-1),
    "largest": lambda error: np.max(np.abs(error), axis=-1),
    # The median change between neighbouring frequencies, which a lone spike does not move.
    "roughness": lambda error: np.median(np.abs(np.diff(error)), axis=-1),
}


def formula(alpha: float = memo.ALPHA) -> Array:
    """The power response of equation (9), at the frequencies of the memo's records."""
    return Filter(alpha).power_response(np.fft.rfftfreq(memo.LENGTH))


@dataclass(frozen=True)
class Runs:
    """Observed responses under one reading, each indexed by run and frequency."""

    small: Array  # Figure 7: 4 members
    medium: Array  # Figure 6: 99 members
    large: Array  # Figure 5: 900 members
    heaviest: Array  # Figure 5 again, for alpha = 0.98 in place of 0.9
    offset: Array  # Figure 17: the records of Figure 6, from a starting value of 1

    @property
    def sizes(self) -> Array:
        """The responses for 4, 99 and 900 members, indexed by size, run and frequency."""
        return np.array([self.small, self.medium, self.large])

    @cached_property
    def relief(self) -> Array:
        """How far each inner frequency of Figure 5 stands above its neighbours, as a factor."""
        # Dividing by the formula first takes out the slope of the response.
        excess = (self.large / formula())[:, 1:-1]
        padded = np.pad(excess, ((0, 0), (NEIGHBOURS, NEIGHBOURS)), mode="reflect")
        neighbourhoods = sliding_window_view(padded, 2 * NEIGHBOURS + 1, axis=1)
        return excess / np.median(neighbourhoods, axis=-1)

    def errors(self, *, scale: str = "decibels", with_ends: bool = False) -> Array:
        """Root-mean-square errors against the formula, indexed by size and run.

        ``scale`` is "decibels" or "linear". The ends are zero frequency and Nyquist.
        """
        if scale == "decibels":
            error = 10 * np.log10(self.sizes / formula())
        else:
            error = self.sizes - formula()
        if not with_ends:
            error = error[..., 1:-1]
        return MEASURES["root mean square"](error)

    def factor(self) -> Array:
        """The factor, up or down, by which alpha = 0.98 misses the formula: its median by run."""
        misses = np.abs(np.log(self.heaviest / formula(HEAVIEST)))
        return np.exp(np.median(misses, axis=1))

    def distortion(self) -> Array:
        """The response after a bad start over that after a good one: its median by run."""
        return np.median(self.offset / self.medium, axis=1)


# Each criterion gives, for every run, whether the run meets it.


def _agrees(runs: Runs, *, within: float) -> Array:
    return runs.factor() < within


def _improves(runs: Runs, *, scale: str, with_ends: bool) -> Array:
    """The error falls from 4 members to 99, and again to 900."""
    errors = runs.errors(scale=scale, with_ends=with_ends)
    return np.all(np.diff(errors, axis=0) < 0, axis=0)


def _large_at_zero(runs: Runs, *, above: float) -> Array:
    return runs.large[:, 0] > above


def _has_passing_spike(runs: Runs, *, above: float) -> Array:
    """The tallest spike is this tall, and less than half of it is left in the next run."""
    each_run = np.arange(len(runs.relief))
    tallest = runs.relief.argmax(axis=1)
    height = runs.relief[each_run, tallest]
    next_runs = np.roll(runs.relief, -1, axis=0)
    height_in_next_run = next_runs[each_run, tallest]
    has_gone = height_in_next_run - 1 < (height - 1) / 2
    return (height > above) & has_gone


def _distorted(runs: Runs, *, above: float) -> Array:
    return runs.distortion() > above


def _distorted_at_lowest(runs: Runs, *, above: float) -> Array:
    """The bad start shows at any of the three lowest frequencies."""
    distortion = runs.offset / runs.medium
    return np.max(distortion[:, :3], axis=1) > above


class Criterion(NamedTuple):
    label: str
    test: Callable[[Runs], Array]


class Observation(NamedTuple):
    label: str
    criteria: dict[str, Criterion]  # by key


#: The memo's five observations, by key. The tables hold both keys and labels. Select by the keys.
OBSERVATIONS = {
    "agreement": Observation(
        "good agreement",
        {
            "loose": Criterion("within 3×", partial(_agrees, within=3)),
            "close": Criterion("within 2×", partial(_agrees, within=2)),
        },
    ),
    "improvement": Observation(
        "better with more members",
        {
            "decibels": Criterion(
                "in decibels", partial(_improves, scale="decibels", with_ends=False)
            ),
            "linear": Criterion(
                "on a linear axis", partial(_improves, scale="linear", with_ends=False)
            ),
            "with_ends": Criterion(
                "counting the ends", partial(_improves, scale="decibels", with_ends=True)
            ),
        },
    ),
    "at_zero": Observation(
        "large at zero frequency",
        {
            "low": Criterion("above 1.2", partial(_large_at_zero, above=1.2)),
            "tall": Criterion("above 2", partial(_large_at_zero, above=2)),
        },
    ),
    "spike": Observation(
        "a spike that a rerun lacks",
        {
            "low": Criterion("above 1.1×", partial(_has_passing_spike, above=1.1)),
            "medium": Criterion("above 1.2×", partial(_has_passing_spike, above=1.2)),
            "tall": Criterion("above 1.5×", partial(_has_passing_spike, above=1.5)),
        },
    ),
    "bad_start": Observation(
        "distorted by a bad start",
        {
            "slight": Criterion("above 1.1×", partial(_distorted, above=1.1)),
            "strong": Criterion("above 2×", partial(_distorted, above=2)),
            ADDED_LATER: Criterion(
                "above 1.1× at the lowest frequencies", partial(_distorted_at_lowest, above=1.1)
            ),
        },
    ),
}
