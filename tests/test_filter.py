"""The formulas, against the memo's own forms evaluated to 60 digits."""

import dataclasses
import math

import mpmath as mp
import numpy as np
import pandas
import pytest
import scipy.signal

from foar import CRITICAL_ALPHA, Filter

mp.mp.dps = 60
ALPHAS = [1e-9, 0.1, 0.17157288, 0.3, 0.6, 0.9, 0.98, 1 - 1e-4, 1 - 1e-8, 1 - 1e-12]
CYCLES = [0, 1e-14, 1e-9, 1e-3, 0.1, 0.25, 0.4999, 0.5, -0.3]


def close(expected):
    return pytest.approx(float(expected), rel=1e-12, abs=1e-45)


@pytest.mark.parametrize("dt", [1, 0.025])
@pytest.mark.parametrize("alpha", ALPHAS)
def test_scales(alpha, dt):
    f, a = Filter(alpha, dt), mp.mpf(alpha)
    assert f.e_folding_time == close(-dt / mp.log(a))
    assert f.half_life == close(-dt * mp.log(2) / mp.log(a))
    if alpha < CRITICAL_ALPHA:
        assert math.isnan(f.half_power_frequency) and math.isnan(f.half_power_period)
    else:
        frequency = mp.acos(2 - (1 + a * a) / (2 * a)) / (2 * mp.pi * dt)
        assert f.half_power_frequency == close(frequency)
        assert f.half_power_period == close(1 / frequency)


@pytest.mark.parametrize("alpha", [*ALPHAS, 0, -0.5, -1 + 1e-12])
def test_responses(alpha):
    f, a = Filter(alpha, 0.25), mp.mpf(alpha)
    for cycles in CYCLES:
        omega = 2 * mp.pi * cycles
        h = (1 - a) / (1 - a * mp.expj(-omega))
        assert abs(f.transfer(4 * cycles) - complex(h)) <= 1e-12 * abs(h)
        assert f.power_response(4 * cycles) == close(
            (1 - a) ** 2 / (1 + a * a - 2 * a * mp.cos(omega))
        )
        assert f.phase_response(4 * cycles) == close(mp.arg(h))
    for n in (1, 2, 3, 20):
        assert f.impulse_response(20)[n - 1] == close((1 - a) * a ** (n - 1))
        assert f.step_response(20)[n - 1] == close((1 - a) * sum(a**k for k in range(n)))
        assert f.autocorrelation(-n) == close(a**n)


@pytest.mark.parametrize("initial", [0, 1])
@pytest.mark.parametrize("length", [1, 7, 16])
@pytest.mark.parametrize("alpha", [0, -0.5, 0.3, 0.98, 1 - 1e-12])
def test_finite_record_power_against_the_filter_matrix(alpha, length, initial):
    a, power = mp.mpf(alpha), Filter(alpha, 3).finite_record_power(length, initial)
    assert len(power) == length // 2 + 1
    for k, value in enumerate(power):
        wave = [mp.expj(-2 * mp.pi * k * n / length) for n in range(length)]
        rows = [
            sum(wave[n] * (1 - a) * a ** (n - j) for n in range(j, length)) for j in range(length)
        ]
        start = sum(wave[n] * initial * a ** (n + 1) for n in range(length))
        expected = (sum(abs(r) ** 2 for r in rows) + 3 * abs(start) ** 2) / length
        assert value == pytest.approx(float(expected), rel=1e-11, abs=0)


@pytest.mark.parametrize("cycles", [1e-12, 1e-6, 0.1, 0.3, 0.5])
def test_exact_design(cycles):
    c = mp.cos(2 * mp.pi * cycles)
    weight = c - 1 + mp.sqrt(c * c - 4 * c + 3)
    assert Filter.from_half_power_frequency(2 * cycles, 0.5).alpha == close(1 - weight)


@pytest.mark.parametrize("cycles", [1e-12, 1e-6, 0.01, 0.1, 0.3, 0.5])
def test_exact_high_pass_design(cycles):
    def excess(weight):  # the power of 1 - H, less a half
        return abs(1 - weight / (1 - (1 - weight) * mp.expj(-2 * mp.pi * cycles))) ** 2 - 0.5

    weight = mp.findroot(excess, (cycles / 2, min(10 * cycles, 0.9)), solver="anderson")
    assert Filter.from_high_pass_frequency(2 * cycles, 0.5).alpha == close(1 - weight)


@pytest.mark.parametrize("cycles", [0.01, 0.25, 0.5])
def test_the_high_pass_output_has_half_the_power_at_its_cutoff(cycles):
    x = np.cos(2 * np.pi * cycles * np.arange(2000))
    rest = Filter.from_high_pass_frequency(cycles).high_pass(x)
    assert np.mean(rest[1000:] ** 2) / np.mean(x[1000:] ** 2) == pytest.approx(0.5, rel=1e-10)


@pytest.mark.parametrize("alpha", [0.9, 0.0, -0.5])
def test_recipes_give_the_filter(alpha):
    f, x = Filter(alpha, dt=2), [3.0, -1.0, 4.0]
    assert list(f.recipes()) == (["scipy", "c"] if alpha < 0 else ["scipy", "pandas", "c"])
    for name in f.recipes().keys() - {"c"}:  # tests/test_cli_describe.py compiles that one
        names = {"scipy": scipy, "pandas": pandas, "x": x}
        exec(f.recipes()[name], names)
        np.testing.assert_allclose(names["y"], f.apply(x), rtol=1e-14)


def test_designs():
    assert Filter.from_e_folding_time(10, dt=5).alpha == pytest.approx(0.606531, abs=5e-7)
    assert Filter.from_half_power_frequency(0.1).alpha == pytest.approx(0.544113, abs=5e-7)
    assert Filter.from_half_power_frequency(0.3).alpha == pytest.approx(0.227777, abs=5e-7)
    assert Filter.from_weight(0.25, 2) == Filter(0.75, 2)
    assert Filter.from_span(7, 2) == Filter(0.75, 2)
    assert Filter.from_half_life(2, 4) == Filter(0.25, 4)
    assert Filter.from_rc(3, method="backward-euler").alpha == 0.75
    assert Filter.from_rc(4, method="forward-euler").alpha == 0.75
    assert Filter.from_rc(4, 2).alpha == math.exp(-0.5)


def test_the_critical_alpha_reaches_nyquist():
    assert close(3 - 2 * mp.sqrt(2)) == CRITICAL_ALPHA
    for alpha in (
        CRITICAL_ALPHA,
        3 - 2 * math.sqrt(2),
        Filter.from_half_power_frequency(0.5).alpha,
    ):
        assert Filter(alpha).half_power_frequency == pytest.approx(0.5, abs=1e-7)


def test_practical_properties_against_filtered_signals():
    f = Filter(0.9, 0.5)
    ramp, spike = 0.5 * np.arange(1000), f.apply(np.arange(1000) == 0, 0)
    assert ramp[-1] - f.apply(ramp)[-1] == pytest.approx(f.delay)
    assert np.sum(spike**2) == pytest.approx(f.variance_ratio) == pytest.approx(1 / f.span)
    assert f.settling_time(0.05) == 0.5 * (1 + np.argmax(f.apply(np.ones(99), 0) >= 0.95))
    assert Filter(0.5).settling_time(0.125) == 3
    assert Filter(0).e_folding_time == 0 and math.isnan(Filter(-0.5).e_folding_time)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Filter(1), "alpha.*1"),
        (lambda: Filter(-1.5), "alpha.*-1.5"),
        (lambda: Filter(math.nan), "alpha.*nan"),
        (lambda: Filter(0.5, 0), "dt.*0"),
        (lambda: Filter(0.5, math.nan), "dt.*nan"),
        (lambda: Filter(0.5).power_response([0.1, 0.6]), "frequency 0.6.*Nyquist frequency 0.5"),
        (lambda: Filter(0.5).transfer(math.nan), "frequency.*nan"),
        (lambda: Filter(0.5).autocorrelation([0.5]), "lags.*0.5"),
        (lambda: Filter(0.5).step_response(-1), "n.*-1"),
        (lambda: Filter.from_half_power_frequency(60, 0.01), "60.*Nyquist frequency 50"),
        (lambda: Filter.from_high_pass_frequency(60, 0.01), "high-pass.*60.*Nyquist frequency 50"),
        (lambda: Filter.from_high_pass_frequency(0), "high-pass frequency must be positive"),
        (lambda: Filter.from_high_pass_frequency(1e-20), "high-pass.*rounds to 1"),
        (lambda: Filter.from_e_folding_time(1e20), "e-folding time.*rounds to 1"),
        (lambda: Filter.from_rc(0.4, method="forward-euler"), "unstable"),
        (lambda: Filter.from_rc(1, method="bilinear"), "method.*bilinear"),
        (lambda: Filter.from_span(0.5), "span.*0.5"),
        (lambda: Filter.from_weight(0), "weight.*0"),
    ],
)
def test_bad_values_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_filter_is_immutable_and_takes_only_numbers():
    with pytest.raises(dataclasses.FrozenInstanceError):
        Filter(0.5).alpha = 0.6
    with pytest.raises(TypeError, match="alpha"):
        Filter("0.5")
