"""Sentences that several entries of the ledger need, since each is read on its
own."""

from collections.abc import Iterable

from handbook.claims.glossary import (  # noqa: F401
    FORMULA,
    H1,
    HANN,
    INNER,
    LIMITING_VALUE,
    RATIO_OF_MEANS,
    TWO_READINGS,
)

FOUR_ALPHAS = "α = 0.3, 0.6, 0.9 and 0.98"

SINUSOIDS = (
    "We filtered sinusoids of 17 frequencies, from 0 to the Nyquist frequency "
    "(0.5 cycles per sample), and compared each output with its input once the "
    "start had died away."
)
SEARCH = (
    "To measure a half-power frequency, we filtered sinusoids and searched for "
    "the one that kept half of its power."
)
CIRCUIT = (
    "The reference is the RC circuit's equation, τ dy/dt = x − y for input x "
    "and output y, integrated numerically. From time k − 1 to time k, the "
    "input is held at the value of sample k."
)

MEASURING_CASES = (
    "The eight cases of Figure E combine α = 0.9 or 0.98, a starting value of "
    "0 or 1, and noise of standard deviation 0 or 0.02 added to the output. "
    "Each has 2,970 records of 128 samples of white noise, uniform between −1 "
    "and 1."
)


def listed(values: Iterable[float], spec: str) -> str:
    """Two or more numbers for a sentence, such as "0.3, −0.6 and 0.9"."""
    texts = [format(value, spec).replace("-", "−") for value in values]
    return ", ".join(texts[:-1]) + " and " + texts[-1]
