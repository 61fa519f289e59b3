"""For each claim on noise and ensembles, planted faults that make it fail."""

import dataclasses
import shutil
from itertools import product

import numpy as np
import pytest
from test_faults_filter import CONFIG, scaled, wrapped

import foar
from foar import Filter, _simulation
from handbook import claims, memo, window_laws
from handbook.claims import measuring as measuring_claims
from handbook.laws import Laws
from handbook.observations import ADDED_LATER
from handbook.tables import Table, experiments, formulas, measuring, readings
from machinery import BuildError
from machinery.job import Job

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")  # faults make NaNs


def then(fault, step):
    """A fault that reaches its claim through a step's tables."""

    def plant(monkeypatch):
        fault(monkeypatch)
        # These two steps are slow, and need not be precise to show a gross fault.
        monkeypatch.setattr(readings, "RUNS", 40)
        monkeypatch.setattr(readings, "VARIANT_RUNS", 2)
        monkeypatch.setattr(readings, "OTHER_RUNS", 2)
        monkeypatch.setattr(experiments, "MAX_MEMBERS_FOR_BANDS", 0)
        step.run(Job(CONFIG, []))

    return plant


def in_ensembles(fault):
    return then(wrapped(_simulation, "_filter", fault), experiments)


def in_table(name, column, factor):
    def plant(monkeypatch):
        table = Table.read(name)
        Table(table | {column: table[column] * factor}).write(name)

    return plant


def relabelled(names):
    """The study of readings gives one reading's results under another's label and keys."""
    swaps = names | {new: old for old, new in names.items()}
    every = (readings.Reading(*keys) for keys in product(readings.AVERAGES, readings.VARIANTS))
    by_label = {reading.label: reading for reading in every}

    def plant(monkeypatch):
        for name in ("readings", "readings_together", "readings_errors"):
            table = Table.read(name)
            labels = [swaps.get(label, label) for label in table["reading"]]
            averages, variants = zip(*(by_label[label] for label in labels), strict=True)
            swapped = Table.of(reading=labels, average=averages, variant=variants)
            Table(table | swapped).write(name)

    return plant


def _late(true, records, alpha, initial):
    true(records, alpha, initial)
    records[1:, 1:], records[0, 1:] = records[:-1, 1:].copy(), initial


def _coloured(true, *args):
    x = true(*args)
    return (x + 0.02 * np.roll(x, 1, axis=-1)) / np.hypot(1, 0.02)


def _estimators(change):
    def fault(true, *args, **options):
        e = true(*args, **options)
        return dataclasses.replace(e, **change(e))

    return then(wrapped(foar, "ensemble", fault), experiments)


def _apply(fault):
    return wrapped(Filter, "apply", fault)


def _reused_noise(monkeypatch):
    monkeypatch.setitem(memo.FIRST_MEMBER, "rerun", memo.FIRST_MEMBER["large"])


def _one_record(true, members, length, seed, first):
    return true(members, length, seed, 0)


def _law(name, factor):
    return wrapped(Laws, name, lambda true, *args: true(*args) * factor)


def _where(name, column, factor, **case):
    """Scales a column in the rows of one case only."""

    def plant(monkeypatch):
        chosen = np.all([Table.read(name)[key] == value for key, value in case.items()], axis=0)
        in_table(name, column, np.where(chosen, factor, 1))(monkeypatch)

    return plant


def _no_spikes(true, variant, ratio):
    return dict.fromkeys(true(variant, ratio), np.median(ratio, axis=1))


READINGS_SWAPPED = _estimators(
    lambda e: {
        "mean_of_ratios": e.mean_of_amplitude_ratios,
        "mean_of_amplitude_ratios": e.mean_of_ratios,
    }
)
NO_FILTER = _apply(lambda true, f, x, *a, **k: np.asarray(x))
BACKWARDS = _apply(lambda true, f, x, *a, **k: true(f, np.flip(x, -1), *a, **k)[..., ::-1])

#: A claim's id, and its faults by name.
FAULTS = {
    "finite-record": {
        "prediction off": scaled("finite_record_power"),
        "alpha too high": in_ensembles(lambda f, x, alpha, y0: f(x, alpha + 0.005, y0)),
        "alpha too low": in_ensembles(lambda f, x, alpha, y0: f(x, alpha - 0.005, y0)),
        "alpha swapped": in_ensembles(lambda f, x, alpha, y0: f(x, 1 - alpha, y0)),
        "a sample late": in_ensembles(_late),
        "power ratios for the ratio of means": _estimators(
            lambda e: {"output_power": e.mean_of_ratios * e.input_power}
        ),
    },
    "ensemble-agreement": {
        "readings swapped": READINGS_SWAPPED,
        "y0 is 1": wrapped(_simulation, "_filter", lambda f, x, alpha, y0: f(x, alpha, 1.0)),
    },
    "ensemble-convergence": {
        "readings swapped": relabelled({"power ratios": "amplitude ratios"}),
        "both improve": relabelled({"power ratios": "decibels"}),
    },
    "ensemble-bias": {
        "readings swapped": relabelled({"power ratios": "amplitude ratios"}),
        "the bias fades like scatter": _where("readings_errors", "bias_900", 1 / 3, alpha=0.3),
        "no smoother": _where("readings_errors", "error_4", 0.5, alpha=0.98),
        "one measure disagrees": _where(
            "readings_errors", "error_900", 0.5, reading="power ratios", measure="median absolute"
        ),
    },
    "zero-frequency-excess": {"no excess": relabelled({"amplitude ratios": "ratio of means"})},
    "spikes-move": {
        "Figure 8 reuses noise": then(_reused_noise, experiments),
        "every run reuses noise": then(wrapped(foar, "white_noise", _one_record), readings),
        "no spikes": then(wrapped(readings, "_both_readings", _no_spikes), readings),
    },
    "smoothing": {"variance off": scaled("variance_ratio", 1.05)},
    "early-samples-weigh-more": {"filtered backwards": BACKWARDS, "no filter": NO_FILTER},
    "filtered-mean": {"no filter": NO_FILTER},
    "initial-offset": {
        "y0 ignored by ensembles": in_ensembles(lambda f, x, alpha, y0: f(x, alpha, 0.0)),
        "no rise for 0.98": _where("record_length", "typical", 1e-3, alpha=0.98, initial=1),
        "y0 ignored by apply": then(
            _apply(lambda true, f, x, *_, **__: true(f, x, 0.0)), experiments
        ),
    },
    "long-record": {
        "2% off": in_table("record_length", "ratio_of_means", 1.02),
        "0.98 keeps its excess": _where("record_length", "typical", 5, alpha=0.98, length=4096),
    },
    "non-stationary-input": {"filtered backwards": BACKWARDS},
    "white-noise": {"slightly coloured": wrapped(_simulation, "_draw", _coloured)},
    "band-coverage": {
        "bands too narrow": in_table("coverage", "covered", 0.97),
        "too narrow for one size": _where("coverage", "covered", 0.97, members=4),
    },
    "ratio-of-means-convergence": {
        "too much scatter": in_table("convergence_runs", "scaled_square_error", 1.6)
    },
    "samples-to-discard": {"settling time off": then(scaled("settling_time", 1.05), formulas)},
    "data-sheets": {
        "5% off": in_table("sheet_0p9049_dt_1", "measured", 1.05),
        "half-life off": scaled("half_life"),
        "period off": scaled("half_power_period"),
    },
    "two-readings": {
        "a third fits": relabelled({"amplitude ratios, first output given": "decibels"}),
        "powers never fit": relabelled({"power ratios": "power ratios, Hann"}),
        "readings swapped": relabelled({"power ratios": "amplitude ratios"}),
        "a window does not help": _where("readings", "met", 0, criterion_key="close"),
        "a window hides all": _where("readings", "met", 0.5, criterion_key=ADDED_LATER),
        "another average is NaN": _where("readings_together", "met", np.nan, average="decibels"),
    },
    "window-removes-bias": {
        "the window is flat": then(wrapped(readings, "hann", lambda _, n: np.ones(n)), readings),
        "a Hamming window": then(wrapped(readings, "hann", lambda _, n: np.hamming(n)), readings),
        "no bias to remove": _where("readings_window", "typical", 0.7, variant="plain"),
        "the window helps everywhere": _where(
            "readings_window", "over_formula", 0.5, variant="hann"
        ),
    },
    "power-ratio-drift": {
        "ends too high": in_table("convergence_runs", "at_zero", 10),
        "too low between": in_table("convergence_runs", "above_median", 0.7),
    },
    "amplitude-limit": {
        "limit 2% off": in_table("convergence", "amplitude_between_predicted", 1.02),
        "limit 5% off": _law("amplitude_limit", 1.05),
        "readings swapped": READINGS_SWAPPED,
    },
    "amplitude-growth": {
        "no growth": wrapped(Laws, "amplitude_at_real", lambda true, x, m, *a: true(x, 99, *a))
    },
    "measuring-ratio-of-means": {
        "noise left out of the limit": then(
            wrapped(window_laws, "ratio_of_means", lambda true, *a: true(*a[:3], 0.0)), measuring
        )
    },
    "measuring-cross-spectrum": {
        "0.3% off": in_table("measuring", "measured", 1.003),
        "4% off without a window": _where("measuring", "measured", 1.04, method="H1"),
        "a long record stays biased": wrapped(
            measuring_claims, "cross_spectral", lambda f, *a: 0.9 * f(*a)
        ),
        "the mean is lost": wrapped(
            measuring_claims, "_windowed_h1_over_formula", lambda true, x: true(x[: memo.LENGTH])
        ),
        "the colour is lost": wrapped(
            measuring_claims,
            "_windowed_h1_over_formula",
            lambda true, x: true(x if len(x) > memo.LENGTH else np.eye(len(x))),
        ),
    },
    "measuring-window": {
        "no window": then(lambda m: m.setitem(measuring.WINDOWS, ", Hann", "boxcar"), measuring)
    },
    "measuring-periodic": {
        "not settled": then(lambda m: m.setattr(measuring, "SETTLED", 0.01), measuring),
        "one record is as good": _where("measuring", "mean_absolute_error", 1.8, method="H1, Hann"),
        "the multisine is worse": _where(
            "measuring", "mean_absolute_error", 0.7, method="H1, Hann"
        ),
    },
    "measuring-advice": {
        "no periods": then(
            wrapped(measuring, "_steady_state_output", lambda _, f, *a: f.apply(*a)), measuring
        ),
        "the window is no help": _where(
            "measuring", "mean_absolute_error", 4, method="H1, Hann", initial=1
        ),
    },
}


@pytest.mark.parametrize(("id", "fault"), [(id, name) for id in FAULTS for name in FAULTS[id]])
def test_the_claim_holds_until_a_fault_is_planted(id, fault, built, tmp_path, monkeypatch):
    shutil.copytree(built / "results/data", tmp_path / "results/data")
    monkeypatch.chdir(tmp_path)
    claim = claims.claims()[id]
    assert claim.judge(CONFIG).verdict == claim.expected
    FAULTS[id][fault](monkeypatch)
    entry = claim.judge(CONFIG)
    assert entry.verdict != claim.expected
    assert entry.evidence.summary  # a measurement failed, and not the check itself


def test_the_shortened_steps_alone_fail_no_claim(built, tmp_path, monkeypatch):
    shutil.copytree(built / "results/data", tmp_path / "results/data")
    monkeypatch.chdir(tmp_path)
    for step in (experiments, readings):
        then(lambda _: None, step)(monkeypatch)
    for id in (
        "finite-record",
        "ensemble-agreement",
        "amplitude-limit",
        "spikes-move",
        "initial-offset",
        "window-removes-bias",
    ):
        assert claims.claims()[id].judge(CONFIG).verdict == claims.claims()[id].expected


@pytest.mark.parametrize("id", ["two-readings", "ensemble-bias"])
def test_rewording_a_label_changes_no_measurement(id, built, tmp_path, monkeypatch):
    shutil.copytree(built / "results/data", tmp_path / "results/data")
    monkeypatch.chdir(tmp_path)
    before = claims.claims()[id].judge(CONFIG)
    for name in ("readings", "readings_together", "readings_errors"):
        table = Table.read(name)
        labels = {"reading", "observation", "criterion"} & set(table)
        Table.of(**table | dict.fromkeys(labels, "other words")).write(name)
    assert claims.claims()[id].judge(CONFIG) == before


def test_a_response_that_is_not_a_number_is_not_counted_as_a_miss(monkeypatch):
    wrapped(readings, "_filtered", lambda true, *a: true(*a) * np.nan)(monkeypatch)
    with pytest.raises(BuildError, match="not a finite number"):
        readings.simulate(0, readings.averages, runs=2)
    with pytest.raises(ValueError, match="alpha, which holds NaN"):
        Table.of(alpha=[0.9, np.nan]).by("alpha")
