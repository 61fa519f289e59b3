"""What a check is: the measured values of a formula's symbols. It never holds the formula."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from foar import Filter

#: No spacing is 1, which would hide a misplaced ΔT.
FILTERS = [Filter(0.3, 2.0), Filter(0.6, 0.3), Filter(0.9, 0.025), Filter(0.98, 7.0)]
SIGNAL = 1 + np.sin(np.arange(1.0, 13) ** 2)  # irregular, and the same in every build

#: Values by symbol, as numbers or arrays. Members lie along axis 0.
#: An expression or an inequality is compared with the value under its label, or else its name.
#: "tolerance" is the relative error allowed to an approximation.
Case = dict[str, Any]


@dataclass(frozen=True)
class Check:
    names: tuple[str, ...]
    against: str  # where the values come from, for the ledger
    measure: Callable[[], Iterable[Case]]

    @cached_property
    def cases(self) -> list[Case]:
        return list(self.measure())


def check(*names: str, against: str) -> Callable[[Callable[[], Iterable[Case]]], Check]:
    """Make a function that yields cases the check of the formulas with these names.

    A symbol that a case leaves out is worked out from its equation among those formulas.
    """
    return lambda measure: Check(names, against, measure)


def series(values: Any, first: int = 1) -> Callable[[Any], Any]:
    """A symbol that takes an index, such as ``x_k``. The index runs from ``first``."""
    values = np.asarray(values)

    def at(index: Any) -> Any:
        place = np.asarray(index) - first
        if np.any(place % 1 != 0) or np.any(place < 0) or np.any(place >= len(values)):
            raise ValueError("an index lies outside its series")
        return values[place.astype(int)]

    return at
