"""What other assumptions about the memo's experiment would change."""

import numpy as np
from scipy.special import ndtri

from foar import Filter
from handbook import memo, probes
from handbook.claims.chance import RISK
from handbook.claims.claim import OURS, Evidence, claim, printed
from handbook.claims.differences import largest_difference
from handbook.claims.glossary import FORMULA, INNER, TWO_READINGS
from handbook.laws import VARIANCE, Array
from machinery import Config

ALPHA = 0.98  # the memo's filter with the largest bias
ENSEMBLES = 3
MEMBERS = 900


def _over_formula(x: Array, y: Array) -> tuple[float, float]:
    """Amplitude ratios and power ratios, divided by the formula.

    The samples are indexed by ensemble, record and time. Each result is the
    median over ensembles and inner frequencies.
    """
    gains = np.abs(np.fft.rfft(y)[..., 1:-1] / np.fft.rfft(x)[..., 1:-1])
    formula = Filter(ALPHA).power_response(np.fft.rfftfreq(x.shape[-1])[1:-1])
    readings = np.array([gains.mean(axis=1) ** 2, (gains**2).mean(axis=1)])
    amplitudes, powers = np.median(readings / formula, axis=(1, 2))
    return amplitudes, powers


@claim(
    source=OURS,
    topic="Other assumptions about the memo's experiment",
    statement="The bias that we find in the memo's experiment depends on "
    "four of our assumptions, besides that of no window: the length of a "
    "record, the noise's mean of zero, that each record keeps its own mean, "
    "and a fresh start for each record. It "
    "hardly depends on whether the noise is uniform or Gaussian, or on "
    "whether the initial value of 0 is the first output or the one before.",
    terms=[TWO_READINGS, INNER, FORMULA],
    method="We assume records of 128 samples, uniform between −1 and 1, each "
    "filtered from a starting value of 0. We changed one of these at a time, "
    "for α = 0.98 and three ensembles of 900 records. We divided the measured "
    "response by the formula, and took the median over ensembles and inner "
    "frequencies. The excess is that median for amplitude ratios, minus 1. "
    "The usual excess is the one under our assumptions.",
)
def other_assumptions(config: Config) -> Evidence:
    lowpass = Filter(ALPHA)
    noise = probes.noise(config, ENSEMBLES * MEMBERS, 2 * memo.LENGTH)
    long_records = noise.reshape(ENSEMBLES, MEMBERS, -1)
    x = long_records[..., : memo.LENGTH]

    def from_zero(records: Array) -> tuple[float, float]:
        return _over_formula(records, lowpass.apply(records, initial=0.0))

    usual = from_zero(x)
    shorter = from_zero(x[..., : memo.LENGTH // 2])
    longer = from_zero(long_records)
    centred = from_zero(x - x.mean(axis=-1, keepdims=True))
    positive = from_zero((x + 1) / 2)
    gaussian = from_zero(ndtri((x + 1) / 2) * np.sqrt(VARIANCE))

    in_one_go = lowpass.apply(x.ravel(), initial=0.0).reshape(x.shape)
    running_on = _over_formula(x, in_one_go)

    after_first = lowpass.apply(x[..., 1:], initial=0.0)
    first_given = _over_formula(x, np.insert(after_first, 0, 0.0, axis=-1))

    def over_usual(*cases: tuple[float, float]) -> Array:
        """The excess of each case, divided by the usual excess."""
        amplitudes = np.array([amplitude for amplitude, _ in cases])
        return (amplitudes - 1) / (usual[0] - 1)

    def both(case: tuple[float, float], spec: str = ".1f") -> str:
        amplitudes, powers = case
        return f"{amplitudes:{spec}} and {powers:{spec}}"

    chosen = (
        "We chose round numbers with the results in view, leaving room for "
        "the scatter between seeds."
    )
    return Evidence(
        summary="Under our assumptions, amplitude ratios and power ratios are "
        f"{both(usual)} times the formula. They become {both(shorter)} with "
        f"64 samples, and {both(longer)} with 256. They become "
        f"{both(centred)} if each input's mean is taken off before filtering, "
        f"{both(running_on)} if the filter runs on from one record to the "
        f"next, and {both(positive, '.0f')} for noise between 0 and 1. They "
        f"stay at {both(gaussian)} for Gaussian noise, and at "
        f"{both(first_given)} if the first output is set to 0.",
        tests=[
            printed(
                "Excess divided by the usual excess: smallest over records of "
                "64 samples, a filter that runs on, and noise between 0 and 1",
                over_usual(shorter, running_on, positive).min(),
                at_least=1.3,
                risk=RISK,
                reason=chosen,
            ),
            printed(
                "Excess with records of 256 samples divided by the usual "
                "excess",
                over_usual(longer).item(),
                at_most=0.8,
                risk=RISK,
                reason=chosen,
            ),
            printed(
                "Excess with each input record's mean removed, divided by the "
                "usual excess",
                over_usual(centred).item(),
                at_most=0.5,
                risk=RISK,
                reason=chosen,
            ),
            printed(
                "Relative difference of the excess from the usual excess: "
                "larger for Gaussian noise and for a first output of 0",
                largest_difference(over_usual(gaussian, first_given), 1),
                at_most=0.2,
                risk=RISK,
                reason=chosen,
            ),
        ],
    )
