"""For each claim that needs no simulated table, a planted fault that makes it fail.

The claims that read simulated tables have their faults in test_faults_ensembles.py.
"""

import numpy as np
import pytest
from scipy import signal

from foar import Filter
from handbook import probes
from handbook.claims import claims, scales
from handbook.tables import formulas
from machinery import settings
from machinery.job import Job

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")  # faults make NaNs
CONFIG = settings.load({})
CLAIMS = claims()


def wrapped(owner, name, fault):
    """A fault that stands in for a function, and is given the true one first."""

    def plant(monkeypatch):
        true = getattr(owner, name)
        if isinstance(true, property):
            monkeypatch.setattr(owner, name, property(lambda f: fault(true.fget, f)))
        else:
            monkeypatch.setattr(owner, name, lambda *args, **options: fault(true, *args, **options))

    return plant


def scaled(name, factor=1.001):
    """A method or property of Filter gives a slightly wrong result."""
    return wrapped(Filter, name, lambda true, *args, **options: true(*args, **options) * factor)


def filtering_with(change):
    """Data are filtered with another alpha than the one that the formulas are given."""
    return wrapped(
        Filter, "apply", lambda true, f, *a, **k: true(Filter(change(f.alpha), f.dt), *a, **k)
    )


def designing_for(name, factor=1.001):
    """A constructor of Filter designs for a slightly wrong value."""
    return wrapped(Filter, name, lambda true, wish, *a, **k: true(wish * factor, *a, **k))


def _clipped(true, *args, **options):
    return np.clip(true(*args, **options), -2, 2)


def _early(true, *args, **options):
    return np.roll(true(*args, **options), -1, axis=-1)


def _starting(replaced, by):
    def fault(true, f, x, initial="first", **options):
        return true(f, x, by if initial == replaced else initial, **options)

    return wrapped(Filter, "apply", fault)


ALPHA_OFF = filtering_with(lambda alpha: alpha * 0.995)
WEIGHT_FOR_ALPHA = wrapped(Filter, "from_weight", lambda true, w: Filter(w))

#: A claim's id, and a function that plants its fault through pytest's ``monkeypatch``.
FAULTS = {
    # The memo
    "linearity": wrapped(Filter, "apply", _clipped),
    "real-time": wrapped(Filter, "apply", _early),
    "low-pass": filtering_with(lambda alpha: -alpha),
    "negative-alpha-high-pass": filtering_with(abs),
    "stability": filtering_with(lambda alpha: np.sign(alpha) * abs(alpha) ** 0.1),
    "impulse-response": scaled("impulse_response"),
    "step-response": scaled("step_response"),
    "autocorrelation": wrapped(Filter, "autocorrelation", lambda true, f, lags: true(f, lags + 1)),
    "transfer-function-domain": wrapped(Filter, "transfer", lambda true, f, v: true(f, v).conj()),
    "rc-equivalent": wrapped(Filter, "from_rc", lambda true, rc: true(rc, method="backward-euler")),
    "power-response": scaled("power_response"),
    "phase-response": scaled("phase_response", -1),
    "phase-definition": wrapped(Filter, "transfer", lambda true, f, v: true(f, v).conj()),
    "e-folding-time": scaled("e_folding_time"),
    "half-power-frequency": scaled("half_power_frequency"),
    "critical-alpha": lambda monkeypatch: monkeypatch.setattr(scales, "CRITICAL_ALPHA", 0.1716),
    "half-power-range": ALPHA_OFF,
    "dt-scaling": wrapped(Filter, "e_folding_time", lambda true, f: true(Filter(f.alpha))),
    "two-pi-limit": scaled("half_power_period"),
    "table-1": scaled("half_power_period", 1.01),
    # The thread
    "magnitude-response": WEIGHT_FOR_ALPHA,
    "negative-exponential": WEIGHT_FOR_ALPHA,
    "time-constant-from-cutoff": designing_for("from_rc", 1.01),
    "exact-cutoff-design": designing_for("from_half_power_frequency"),
    "exponential-approximation": designing_for("from_rc", 1.01),
    "impulse-invariant-form": designing_for("from_rc"),
    "impulse-invariant-gain": scaled("apply"),
    "matched-z": designing_for("from_rc"),
    "impulse-invariant-aliasing": designing_for("from_rc"),
    "exponential-solution": scaled("e_folding_time"),
    "new-sample-weighs-less": designing_for("from_rc", 1.01),
    "backward-euler": wrapped(Filter, "from_rc", lambda true, rc, *dt, **_: true(rc, *dt)),
    "high-pass-form": scaled("high_pass"),
    "step-invariant-high-pass": scaled("high_pass"),
    "bilinear-warping": wrapped(signal, "bilinear", lambda true, b, a: true(b, a, fs=1.001)),
    # This replication
    "other-assumptions": _starting(0.0, by="first"),
    "half-life": scaled("half_life"),
    "delay": wrapped(Filter, "delay", lambda true, f: f.e_folding_time),
    "span": scaled("span"),
    "effective-sample-size": wrapped(Filter, "span", lambda true, f: 1 / f.weight),
    "effective-size-correlated": ALPHA_OFF,
    "zero-phase": ALPHA_OFF,
    "high-pass-design": designing_for("from_high_pass_frequency"),
    "dead-band": ALPHA_OFF,
    "two-conventions": WEIGHT_FOR_ALPHA,
    "starting-value": _starting("mean", by="first"),
    "unbiased-start": _starting("unbiased", by="first"),
    "uneven-times": wrapped(Filter, "apply", lambda true, *a, **k: true(*a, **k, gaps="skip")),
    "invert": scaled("invert"),
}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    """The tables that need no noise, which are all that these claims read."""
    folder = tmp_path_factory.mktemp("tables")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        formulas.run(Job(CONFIG, []))
    return folder


#: Claims whose fault reaches them through a table.
THROUGH_A_TABLE = (
    *("impulse-response", "step-response", "power-response", "phase-response"),
    *("e-folding-time", "half-power-frequency", "table-1"),
)


@pytest.mark.parametrize("id", FAULTS)
def test_the_claim_holds_until_its_fault_is_planted(id, clean, tmp_path, monkeypatch):
    monkeypatch.chdir(clean)
    claim = CLAIMS[id]
    assert claim.judge(CONFIG).verdict == claim.expected
    FAULTS[id](monkeypatch)
    if id in THROUGH_A_TABLE:
        monkeypatch.chdir(tmp_path)
        formulas.run(Job(CONFIG, []))
    entry = claim.judge(CONFIG)
    assert entry.verdict != claim.expected, f"the check of {id} does not notice its planted fault"
    assert entry.evidence.summary  # a measurement failed, and not the check itself


def _quick(alpha):
    return Filter(min(alpha, 0.999))


def _stays_high(true, f):
    return true(f) + 0.02 * (f.alpha > 0.9)


#: For a claim that says several things: a fault, and words from the label that must fail.
PARTS = [
    ("dead-band", scaled("apply", 1 + 1e-12), "ties to even"),  # a tie now rounds up
    ("effective-size-correlated", scaled("span", 2), "divided by equation (11a)"),
    ("high-pass-design", scaled("high_pass"), "power response of (13c)"),
    ("high-pass-design", scaled("high_pass", 1.03), "Gain of (13a)"),
    ("half-power-frequency", lambda patch: patch.setattr(scales, "Filter", _quick), "digits"),
    ("half-power-range", wrapped(probes, "half_power", _stays_high), "Distance of"),
    ("exponential-solution", designing_for("from_rc"), "excess of the shortcut"),
    ("starting-value", _starting("mean", by="first"), "all 128 outputs"),
    ("uneven-times", filtering_with(lambda alpha: min(alpha, 0.95)), "given uneven times"),
]


@pytest.mark.parametrize(("id", "plant", "words"), PARTS)
def test_each_part_of_a_claim_can_fail(id, plant, words, clean, monkeypatch):
    monkeypatch.chdir(clean)
    plant(monkeypatch)
    (test,) = (test for test in CLAIMS[id].judge(CONFIG).evidence.tests if words in test.quantity)
    assert not test.passed
