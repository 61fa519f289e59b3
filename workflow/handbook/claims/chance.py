"""Limits for tests on noise that follow from a stated risk, and never from the
data.

Other tests on noise have a chosen limit. docs/methods.md gives their margins.
"""

import math
from collections.abc import Iterable
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
from scipy.special import bdtr, lambertw

from handbook.claims.claim import Test, printed

#: The chance that a test may fail although all is well. The ledger adds these
#: up.
RISK = 2e-6


class Limits(NamedTuple):
    low: float
    high: float


def risk_in_words() -> str:
    return f"{RISK * 1e6:g} in a million"


def standard_scores(
    comparison: str, scores: Iterable[Any], *, widened_by: float = 1.0
) -> Test:
    """A test of deviations that should each follow the standard normal law.

    ``comparison`` ends the label: what is set against what, over which cases.
    ``widened_by`` multiplies the limit, if the standard errors are estimates.
    """
    sizes = np.abs(np.concatenate([np.ravel(part) for part in scores]))
    count = len(sizes)
    # Each tail of each score gets an equal share of the risk. The shares add up
    # to a bound however the scores are related.
    limit = -NormalDist().inv_cdf(RISK / 2 / count)
    reason = (
        f"The largest of {count:,} standard scores exceeds {limit:.2f} in "
        f"size with a chance of at most {risk_in_words()}."
    )
    if widened_by != 1:
        reason += (
            f" We chose to allow {widened_by:g} times as much, because the "
            "standard errors are estimated from skewed data."
        )
    return printed(
        f"Largest of {count:,} deviations, as standard scores, of {comparison}",
        sizes.max(),
        at_most=widened_by * limit,
        risk=RISK,
        reason=reason,
    )


def sampling_margin(count: float) -> float:
    """How far a share, taken from ``count`` independent values, may stray.

    The bound is Hoeffding's for a mean of values between 0 and 1. Dvoretzky,
    Kiefer and Wolfowitz give the same one for a whole distribution function.
    """
    return math.sqrt(math.log(2 / RISK) / (2 * count))


def root_mean_square_limits(count: int) -> Limits:
    """Chernoff's bounds on the root mean square of standard normal values."""
    # The mean square m passes a bound with a chance of at most (m exp(1 - m))
    # ** (count / 2). Setting that to half of the risk gives two roots, one on
    # each real branch of Lambert's W.
    argument = -math.exp(-1 + 2 * math.log(RISK / 2) / count)
    low = math.sqrt(-lambertw(argument, 0).real)
    high = math.sqrt(-lambertw(argument, -1).real)
    return Limits(low, high)


def binomial_limits(true_share: Limits, *, trials: int, shares: int) -> Limits:
    """The range of so many measured shares, if each true one is in a range."""
    risk_per_tail = RISK / 2 / shares
    counts = np.arange(trials + 1)
    chance_of_no_more = bdtr(counts, trials, true_share.low)
    chance_of_more = 1 - bdtr(counts, trials, true_share.high)
    fewest = int(np.argmax(chance_of_no_more > risk_per_tail))
    most = int(np.argmax(chance_of_more <= risk_per_tail))
    return Limits(fewest / trials, most / trials)
