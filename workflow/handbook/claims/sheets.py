"""The data sheets, which describe the filters that the settings list."""

import numpy as np

from foar import CRITICAL_ALPHA, Filter
from handbook import catalogue, probes
from handbook.claims.chance import standard_scores
from handbook.claims.claim import OURS, ROUNDING, Evidence, claim, printed
from handbook.claims.differences import (
    largest_difference,
    largest_relative_difference,
)
from handbook.claims.glossary import RATIO_OF_MEANS, STANDARD_SCORE
from handbook.sheet_experiment import experiment_of
from handbook.tables import Table
from machinery import Config


def _worst_property_error(lowpass: Filter, panels: dict[str, Table]) -> float:
    """How far a sheet's numbers are from those that a filtered impulse
    gives."""
    length = int(30 / lowpass.weight)  # at least 30 e-folding times
    k = np.arange(length)
    y = lowpass.apply(probes.unit_impulse(length), initial=0.0)
    dt = lowpass.dt

    def transfer(frequency: float) -> complex:
        return complex(np.sum(y * np.exp(-2j * np.pi * frequency * dt * k)))

    def middle_point(panel: str) -> dict[str, float]:
        points = panels[panel].rows()
        return points[len(points) // 2]

    power = middle_point("power")
    phase = middle_point("phase")
    # At the settling time, at most 1% of a step is left to cover. A sample
    # earlier it was more, so at least α times 1% is left.
    settling_samples = round(lowpass.settling_time() / dt)
    step_left = 1 - np.cumsum(y)[settling_samples - 1]
    nearest_allowed = np.clip(step_left, 0.01 * lowpass.alpha, 0.01)

    # Each pair is what the sheet says or implies, and what the impulse gives.
    pairs = [
        (lowpass.weight, y[0]),
        (lowpass.e_folding_time, probes.e_folding(lowpass)),
        (0.5, (y[1] / y[0]) ** (lowpass.half_life / dt)),
        (lowpass.delay, dt * np.sum(k * y)),
        (lowpass.variance_ratio, np.sum(y * y)),
        (lowpass.span, 1 / np.sum(y * y)),
        (step_left, nearest_allowed),
        (power["theory"], abs(transfer(power["x"])) ** 2),
        (phase["theory"], np.angle(transfer(phase["x"]))),
    ]
    if lowpass.alpha >= CRITICAL_ALPHA:  # otherwise it has no cutoff
        pairs.append((0.5, abs(transfer(lowpass.half_power_frequency)) ** 2))
        pairs.append((0.5, abs(transfer(1 / lowpass.half_power_period)) ** 2))
    return np.max([largest_relative_difference(*pair) for pair in pairs])


@claim(
    source=OURS,
    statement="The filter on each data sheet behaves as the sheet says.",
    topic="The data sheets",
    terms=[RATIO_OF_MEANS, STANDARD_SCORE],
    method="For each sheet we filtered a step, an impulse, and the records of "
    "white noise that the sheet states. From the impulse we measured the "
    "weight of the new sample, the e-folding time, half-life, delay, share of "
    "noise left, span and settling time, any half-power frequency and period, "
    "and one point on each of the power and phase curves. From the noise we "
    "measured the power response, as the ratio of means, and tested that it is "
    "within chance of its prediction.",
)
def data_sheets(config: Config) -> Evidence:
    sheets = config["filters"]
    step_errors = []
    property_errors = []
    scores = []
    for sheet in sheets:
        lowpass = Filter(sheet["alpha"], dt=sheet["dt"])
        name = catalogue.sheet_name(**catalogue.without_name(sheet))
        panels = Table.read(name).by("panel")

        step = panels["step"]
        step_errors.append(largest_difference(step["measured"], step["theory"]))
        property_errors.append(_worst_property_error(lowpass, panels))

        spectrum = panels["simulation"]
        experiment = experiment_of(sheet)
        bins = np.round(spectrum["x"] * lowpass.dt * experiment.record_length)
        law = experiment.law(lowpass.alpha, bins)
        scores.append(law.score(spectrum["measured"], experiment.members))

    tests = [
        printed(
            "Largest difference between a filtered step and the calculated "
            "step response, over all data sheets",
            np.max(step_errors, initial=0.0),
            at_most=ROUNDING,
        ),
        printed(
            "Largest relative difference between a stated property and the "
            "value from a filtered impulse, over all data sheets",
            np.max(property_errors, initial=0.0),
            at_most=1e-6,
            reason="This allows for rounding error, which is larger for the "
            "slowest filters that the build accepts, whose sums have millions "
            "of terms.",
        ),
    ]
    if not sheets:
        return Evidence(
            summary="The settings list no filter, so there is no sheet to "
            "test.",
            tests=tests,
        )
    noise_test = standard_scores(
        "the ratio of means from the prediction, over the plotted frequencies "
        "of all data sheets",
        scores,
    )
    return Evidence(
        summary=f"Every sheet ({len(sheets)} in all) agrees with its step and "
        "impulse to rounding error, and with its noise as closely as chance "
        "allows.",
        tests=[*tests, noise_test],
    )
