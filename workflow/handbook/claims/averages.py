"""What this report says of the two readings: how well each fits, and where each tends."""

import numpy as np

import foar
from handbook import memo
from handbook.claims.chance import RISK, share_limit
from handbook.claims.claim import OURS, Evidence, Test, claim, found, printed
from handbook.laws import Array, Laws, stable_values
from handbook.memo import ALPHA, READINGS
from handbook.observations import formula
from handbook.probes import gap
from handbook.tables import Table
from machinery import Config

#: How far the limiting laws may be from the true distributions, as a probability.
MODEL_ERROR = 0.04


@claim(
    OURS,
    "A run can show all that memo §4 describes under either reading, and the criteria decide "
    "which is likelier. With the other averages it rarely does.",
)
def two_readings(config: Config) -> Evidence:
    rows = Table.read("readings_together").by("reading")
    shares = {reading: t["met"] / t["runs"] for reading, t in rows.items()}
    powers, amplitudes = (shares[reading] for reading in READINGS)
    others = max(s.max() for name, s in shares.items() if not name.startswith(tuple(READINGS)))
    lead = amplitudes - powers
    return found(
        f"By the kindest of {len(lead)} choices of criteria, the chance is {amplitudes.max():.0%} "
        f"for amplitude ratios and {powers.max():.0%} for power ratios. No other average exceeds "
        f"{others:.0%}. Each share is of {rows['decibels']['runs'][0]:.0f} runs.",
        printed(
            "the lesser of the two best chances",
            min(amplitudes.max(), powers.max()),
            None,
            0.03,
            RISK,
        ),
        printed("largest lead of amplitude ratios", lead.max(), None, 0.1, RISK),
        printed("largest lead of power ratios", -lead.min(), None, 0.01, RISK),
        printed("best chance of any other average", others, 0.08, risk=RISK),
    )


def _kolmogorov(chances: Array, size: float, law: str) -> Test:
    """Each value's chance of a smaller one should be uniform."""
    chances = np.sort(chances, axis=None)
    steps = np.arange(len(chances) + 1) / len(chances)
    distance = max(gap(chances, steps[1:]), gap(chances, steps[:-1]))
    quantity = f"M = {size:,.0f}: Kolmogorov distance of the two ends from the {law} law"
    return printed(quantity, distance, share_limit(len(chances)) + MODEL_ERROR, risk=RISK)


@claim(
    OURS, "The mean of power ratios grows without limit: as ln M between the ends, as M at them."
)
def power_ratio_drift(config: Config) -> Evidence:
    length, tests = config["record_length"], []
    ends = Laws(ALPHA, length, bins=[0, length // 2])
    for size, runs in Table.read("convergence_runs").by("members").items():
        if size >= 900:
            values = np.stack([runs["at_zero"], runs["at_nyquist"]], axis=1)
            tests.append(_kolmogorov(ends.levy_chance(values, size), size, "Lévy"))
        if size >= 10_000:
            # Spikes at different frequencies are nearly independent; half are counted, for safety.
            limit = share_limit(len(runs["repeat"]) * (length / 2 - 1) / 2) + MODEL_ERROR
            quantity = f"M = {size:,.0f}: share of the other values above their predicted median"
            share = runs["above_median"].mean()
            tests.append(printed(quantity, share, 0.5 + limit, 0.5 - limit, risk=RISK))
    first, *_, last = Table.read("convergence").rows()
    rough = [
        np.median(Table.read("convergence_runs").where(members=m)["roughness"]) for m in (4, 900)
    ]
    return found(
        f"For α = 0.9 the typical value between the ends rises from {first['between']:.2f} times "
        f"the formula with 4 members to {last['between']:.2f} with {last['members']:,.0f}, where "
        f"{last['between_predicted']:.2f} is predicted. The curve does get smoother: its typical "
        f"step falls from {rough[0]:.2f} dB with 4 members to {rough[1]:.2f} dB with 900.",
        tests,
        printed(
            "typical step with 900 members over that with 4", rough[1] / rough[0], 1, risk=RISK
        ),
    )


@claim(OURS, "Between the ends, the mean of amplitude ratios tends to a limit above the formula.")
def amplitude_limit(config: Config) -> Evidence:
    errors, factors = [], []
    for initial in (0.0, 1.0):
        first = memo.FIRST_MEMBER["claim"]
        e = foar.ensemble(memo.ALPHAS, 10_000, memo.LENGTH, initial, config["seed"], first)
        limits = np.array([Laws(a, memo.LENGTH, initial).amplitude_limit() for a in memo.ALPHAS])
        errors.append(gap(np.nanmedian(e.mean_of_amplitude_ratios / limits, axis=1), 1))
        factors.append(np.nanmedian(limits / [formula(a) for a in memo.ALPHAS], axis=1))
    figures = [Table.read(name) for name in memo.SPECTRA]
    order = max(np.max(t["mean_of_amplitude_ratios"] / t["mean_of_ratios"]) for t in figures)
    length = config["record_length"]
    power = foar.Filter(ALPHA).power_response(np.fft.rfftfreq(length))
    predicted = np.nanmedian(Laws(ALPHA, length).amplitude_limit() / power)
    return found(
        "For the memo's records and four α, the limit is typically {:.3f}, {:.2f}, {:.2f} and "
        "{:.2f} times the formula. It comes from an integral, with nothing fitted.".format(
            *factors[0]
        ),
        printed("amplitude over power ratios in the figures, which a mix-up would raise", order, 1),
        printed("smallest of those factors", factors[0].min(), None, 1.001),
        printed(
            "largest error with 10,000 members, from y₀ = 0 or 1", max(errors), 0.04, risk=RISK
        ),
        (
            printed(
                f"M = {size:,.0f}: measured over predicted, α = 0.9",
                np.median(runs["amplitude_between"]) / predicted,
                1.01,
                0.99,
                RISK,
            )
            for size, runs in Table.read("convergence_runs").by("members").items()
            if size >= 10_000
        ),
    )


@claim(OURS, "At the two ends, the mean of amplitude ratios grows as ln M, before it is squared.")
def amplitude_growth(config: Config) -> Evidence:
    length, tests = config["record_length"], []
    ends, landau = Laws(ALPHA, length, bins=[0, length // 2]), stable_values()[0]
    for size, runs in Table.read("convergence_runs").by("members").items():
        if size >= 900:
            values = np.stack([runs["amplitude_at_zero"], runs["amplitude_at_nyquist"]], axis=1)
            possible = ends.amplitude_at_ends(size, landau[:, None, None])
            tests.append(_kolmogorov(np.mean(possible < values, axis=0), size, "Landau"))
    rows = Table.read("convergence").rows()[1:4]
    return found(
        "For α = 0.9 and 99, 900 and 10,000 members, the predicted medians at f = 0 are {:.1f}, "
        "{:.1f} and {:.1f}. We measure {:.1f}, {:.1f} and {:.1f}; the last is rough.".format(
            *(row[f"amplitude_at_zero{part}"] for part in ("_predicted", "") for row in rows)
        ),
        tests,
    )
