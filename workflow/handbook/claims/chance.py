"""Limits for tests on noise, set by a stated risk and never by the data.

A few tests have a fixed limit instead. docs/methods.md shows that their margins meet the risk.
"""

import math
from statistics import NormalDist
from typing import Any

import numpy as np

from handbook import memo
from handbook.claims.claim import Test, printed
from handbook.laws import Laws
from handbook.tables import Table
from machinery import Config

#: The chance allowed to each test of failing when all is well. The risks add up in the ledger.
RISK = 2e-6


def share_limit(count: float) -> float:
    """How far a mean of independent values in [0, 1] may stray (Hoeffding), or a distribution
    function from its sample's (Dvoretzky, Kiefer and Wolfowitz): the bounds are the same."""
    return math.sqrt(math.log(2 / RISK) / (2 * count))


def scores(quantity: str, values: Any, allowance: float = 1.0) -> Test:
    """A test of values that should be standard normal, with tails up to ``allowance`` as wide."""
    values = np.abs(np.concatenate([np.ravel(part) for part in values]))
    text = f"largest of {len(values):,} standard scores of {quantity}"
    limit = -NormalDist().inv_cdf(RISK / 2 / len(values))  # however the values are related
    return printed(text, values.max(), allowance * limit, risk=RISK)


def agreement(config: Config, label: str, *names: str) -> Test:
    """The ratio of means in some figures against its predicted distribution."""
    values = []
    for name in names:
        _, size, initial, _ = memo.SPECTRA[name]
        for alpha, rows in Table.read(name).by("alpha").items():
            laws = Laws(alpha, config["record_length"], initial)
            values.append(laws.score(rows["ratio_of_means"], config["members"][size]))
    return scores(label, values)
