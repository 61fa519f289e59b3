"""The headline's assumption: what a window would do to the memo's
experiment."""

import numpy as np

from handbook.claims.chance import RISK
from handbook.claims.claim import OURS, Evidence, claim, printed
from handbook.claims.glossary import FORMULA, HANN, INNER, RUN, TWO_READINGS
from handbook.claims.wording import listed
from handbook.tables import Table
from machinery import Config


@claim(
    source=OURS,
    topic="The memo's experiment with a Hann window",
    statement="The large bias that we find in the memo's experiment for α = "
    "0.98 assumes that the memo used no window. A Hann window cuts it to under "
    "1% at a typical frequency, under both readings. It does not mend the "
    "lowest frequencies, and makes the first one above zero worse.",
    terms=[HANN, TWO_READINGS, FORMULA, INNER, RUN],
    method="We filtered 900 records of 128 samples with α = 0.98, from a "
    "starting value of 0, and divided the measured response by the formula. We "
    "made 300 runs without a window, and repeated 60 of them with one. The "
    "typical value is the median over runs and inner frequencies. The value at "
    "one frequency is the median over runs.",
)
def window_removes_bias(config: Config) -> Evidence:
    table = Table.read("readings_window")

    def both_readings(column: str, variant: str) -> np.ndarray:
        """A column, by reading (amplitudes first) and frequency."""
        rows = table.where(variant=variant).by("average")
        return np.array([rows["amplitude"][column], rows["power"][column]])

    # The typical value is repeated in the row of every frequency.
    plain_typical = both_readings("typical", "plain")[:, 0]
    hann_typical = both_readings("typical", "hann")[:, 0]
    plain = both_readings("over_formula", "plain")
    hann = both_readings("over_formula", "hann")

    return Evidence(
        summary="Amplitude ratios and power ratios typically give "
        f"{listed(plain_typical, '.1f')} times the formula without a window, "
        f"and {listed(hann_typical, '.3f')} times with one. At the first "
        "frequency above zero, the window raises them from "
        f"{listed(plain[:, 1], '.1f')} times to {listed(hann[:, 1], '.1f')}. "
        f"At the fifth it leaves {listed(hann[:, 5], '.2f')}. The peak at zero "
        f"frequency stays, at {listed(hann[:, 0], '.0f')} times the formula.",
        tests=[
            printed(
                "Typical response without a window, divided by the formula: "
                "smaller of the values for amplitude ratios and power ratios",
                plain_typical.min(),
                at_least=1.25,
                risk=RISK,
                reason="We chose an excess of a quarter to stand for “large”.",
            ),
            printed(
                "Relative difference from the formula of the typical response "
                "with a Hann window: larger of the values for amplitude ratios "
                "and power ratios",
                np.abs(hann_typical - 1).max(),
                at_most=0.01,
                risk=RISK,
                reason="The statement says under 1%, a round number that we "
                "chose with the result in view.",
            ),
            printed(
                "Response at the first frequency above zero with a Hann "
                "window, divided by the response without: smaller of the "
                "values for amplitude ratios and power ratios",
                (hann[:, 1] / plain[:, 1]).min(),
                at_least=1,
                risk=RISK,
                reason="Below 1, the window would help at this frequency.",
            ),
        ],
    )
