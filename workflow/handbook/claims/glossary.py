"""The report's special words, each defined once.

The report prints them as its glossary, and an entry of the ledger links to
those that it uses. claims.json repeats the definitions, to be read on its own.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

_LINK = re.compile(r"\[(?P<words>[^]]+)\]\(#[\w-]+\)")


class Term(NamedTuple):
    name: str  # its anchor is #term-NAME
    words: str  # as they stand inside a sentence
    definition: str  # plain text, but for Markdown links to anchors
    builds_on: tuple["Term", ...] = ()  # what a reader must know as well

    @property
    def anchor(self) -> str:
        return f"term-{self.name}"

    @property
    def heading(self) -> str:
        return self.words[0].upper() + self.words[1:]

    def plain_text(self) -> str:
        definition = _LINK.sub(r"\g<words>", self.definition)
        return f"{self.heading}: {definition}"


def with_foundations(terms: Iterable[Term]) -> list[Term]:
    """These terms and those that they build on, each once."""
    needed = [each for term in terms for each in (term, *term.builds_on)]
    return list(dict.fromkeys(needed))


def alphabetical() -> list[Term]:
    """Every term of this module."""
    terms = [value for value in globals().values() if isinstance(value, Term)]
    return sorted(terms, key=lambda term: term.words.lower())


RECORD = Term(
    "record",
    "record",
    "A series of N consecutive samples. We take the memo's to have 128.",
)
ENSEMBLE = Term(
    "ensemble",
    "ensemble",
    "A set of M independent records, which are its members.",
)
RUN = Term(
    "run",
    "run",
    "One repetition of the memo's whole experiment, with new noise.",
)
STARTING_VALUE = Term(
    "starting-value",
    "starting value",
    "The output y₀ before the first sample, also called the start. A bad "
    "start is [far from the input's mean](#initialization).",
)
THE_FOUR_ALPHAS = Term(
    "four-alphas",
    "four α",
    "The memo's examples: 0.3, 0.6, 0.9 and 0.98.",
)
NYQUIST = Term(
    "nyquist-frequency",
    "Nyquist frequency",
    "Half of the sampling rate. The ledger gives frequencies in cycles per "
    "sample, so there it is 0.5.",
)
INNER = Term(
    "inner-frequencies",
    "inner frequencies",
    "All frequencies of a record's Fourier transform but zero and the Nyquist "
    "frequency.",
)
FORMULA = Term(
    "formula",
    "formula",
    "Where no other is named, the power response of "
    "[equation (9)](#equation-power-response).",
)
POWER_RATIOS = Term(
    "power-ratios",
    "power ratios",
    "The mean over records of output power divided by input power, at each "
    "frequency: [equation (14)](#equation-mean-of-ratios).",
)
AMPLITUDE_RATIOS = Term(
    "amplitude-ratios",
    "amplitude ratios",
    "The mean over records of output amplitude divided by input amplitude, "
    "which is then squared: "
    "[equation (14a)](#equation-mean-of-amplitude-ratios).",
)
TWO_READINGS = Term(
    "two-readings",
    "two readings",
    "Power ratios and amplitude ratios. The memo does not say what it "
    "averaged, and [either fits its text](#readings).",
    builds_on=(POWER_RATIOS, AMPLITUDE_RATIOS),
)
RATIO_OF_MEANS = Term(
    "ratio-of-means",
    "ratio of means",
    "The records' mean output power divided by their mean input power, at "
    "each frequency: [equation (15)](#equation-ratio-of-means).",
)
H1 = Term(
    "cross-spectral-estimator",
    "cross-spectral estimator H₁",
    "The mean cross spectrum of output and input, divided by the mean input "
    "spectrum: [equation (20b)](#equation-cross-spectral). Its squared size "
    "estimates the power response.",
)
HANN = Term(
    "hann-window",
    "Hann window",
    "One cycle of a raised cosine. Input and output are multiplied by it "
    "before the Fourier transform, which [tapers each record](#measuring) to "
    "zero at both ends.",
)
LIMITING_VALUE = Term(
    "limiting-value",
    "limiting value",
    "What an estimate tends to as records are added. White noise is a sum of "
    "independent impulses, so filtering an impulse at each place in a record "
    "gives that value exactly.",
)
SPIKE = Term(
    "spike",
    "spike",
    "A frequency at which a measured response stands well above its "
    "neighbours. It comes from one record whose input has almost no power "
    "there.",
)
RMS_ERROR = Term(
    "rms-error",
    "root-mean-square error",
    "The square root of the mean, over frequencies, of a measured response's "
    "squared difference from the formula. The difference is in decibels, "
    "unless a linear axis is named.",
    builds_on=(FORMULA,),
)
BAND = Term(
    "band",
    "band",
    "The range in which [theory puts](#bands) the ratio of means of 95% of "
    "ensembles, at one frequency. So about one point in twenty should lie "
    "outside it.",
    builds_on=(RATIO_OF_MEANS,),
)
STANDARD_SCORE = Term(
    "standard-score",
    "standard score",
    "The standard normal value at the same quantile as a measurement has in "
    "its predicted distribution. For a normal error, that is the deviation in "
    "standard errors. Chance seldom gives a size above 3 at one point, but the "
    "largest of many scores needs a higher limit.",
)
ROUNDING_ERROR = Term(
    "rounding-error",
    "rounding error",
    "The error of the computer's arithmetic. In the ledger, two values that "
    "should be equal must agree to 10⁻⁹, unless the entry gives another limit.",
)
