"""Filtering data: starts, gaps, times, angles, streams, and undoing it all."""

import copy
import itertools
import warnings
from math import nan

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from foar import Filter, Stream, _recursion, _solving, white_noise

X = white_noise(1, 200, seed=1)[0]
GAPPY = np.where(white_noise(1, 200, seed=2)[0] > 0.5, nan, X)
GAPPY[:2] = nan
TIMES = np.cumsum(1.1 + white_noise(1, 200, seed=3)[0])


@pytest.mark.parametrize(
    ("alpha", "x", "options", "expected"),
    [
        (0.9, [0, 10], {}, [0, 1]),
        (0.9, [5, 5, 5], {}, [5, 5, 5]),
        (0.9, [10, 0, 0], {"initial": "unbiased"}, [10, 4.736842, 2.988930]),
        (0.5, [0, 8], {"initial": "mean"}, [2, 5]),
        (0.5, [0, nan, 8], {}, [0, nan, 6]),
        (0.5, [0, nan, 8], {"gaps": "skip"}, [0, nan, 4]),
        (0.5, [nan, 2, nan, 4], {"gaps": "skip"}, [nan, 2, nan, 3]),
        (0.5, [nan, 8], {"initial": 0}, [nan, 6]),
        (-0.5, [0, nan, 8, nan, nan, 0], {}, [0, nan, 6, nan, nan, -0.75]),
        (0.0, [1, nan, 8], {}, [1, nan, 8]),
        (0.5, [nan, nan], {"initial": "mean"}, [nan, nan]),
        (0.5, [0, 0, 8], {"times": [0, 1, 3]}, [0, 0, 6]),
        (0.5, [0, 0, 8], {"times": np.array([0, 1000, 3000], "datetime64[ms]")}, [0, 0, 6]),
        (0.5, [0, nan, 8], {"times": [0, 5, 7], "gaps": "skip"}, [0, nan, 6]),
        (0.5, [350, 10], {"period": 360}, [350, 0]),
        (0.5, [-10, 730], {"period": 360}, [350, 0]),
        (0.5, [340, 40], {"period": 360, "initial": "mean"}, [355, 17.5]),
        (0.5, np.ma.array([0, 99, 8], mask=[0, 1, 0]), {}, [0, nan, 6]),
        (0.5, np.array([255, 255, 0], np.uint8), {}, [255, 255, 127.5]),
        (0.5, [], {}, []),
    ],
)
def test_worked_cases(alpha, x, options, expected):
    y = Filter(alpha).apply(x, **options)
    assert y.dtype == np.float64
    assert_allclose(y, expected, atol=5e-7)


def test_equation_one_in_double_precision():
    x, y = X.astype(np.float32), 0.25
    assert_allclose(
        Filter(0.9).apply(x, 0.25), [y := 0.9 * y + 0.1 * float(v) for v in x], atol=1e-15
    )


@pytest.mark.parametrize("adjust", [False, True])
def test_skipping_gaps_agrees_with_pandas(adjust):
    expected = pd.Series(GAPPY).ewm(alpha=0.1, adjust=adjust, ignore_na=True).mean()
    y = Filter(0.9).apply(GAPPY, "unbiased" if adjust else "first", gaps="skip")
    assert_allclose(y, expected.where(~np.isnan(GAPPY)), atol=1e-14)


def test_an_elapsed_gap_is_a_longer_step():
    f, there = Filter(0.9, 2), ~np.isnan(GAPPY)
    assert_allclose(f.apply(GAPPY)[there], f.apply(GAPPY[there], times=2 * np.arange(200)[there]))


@pytest.mark.parametrize("axis", [0, 1, -1])
@pytest.mark.parametrize("gap", [False, True])
def test_any_axis(axis, gap):
    x = (GAPPY if gap else X).reshape(5, 8, 5)
    before, f = x.copy(), Filter(0.7)
    assert_allclose(
        f.apply(x, "mean", axis), np.apply_along_axis(f.apply, axis, x, "mean"), atol=1e-14
    )
    assert_array_equal(x, before)


CASES = list(
    itertools.product([0.3, "first", "unbiased"], ["elapse", "skip"], [None, 1.5], [None, TIMES])
)


@pytest.mark.parametrize(("initial", "gaps", "period", "times"), CASES)
@pytest.mark.parametrize("x", [X, GAPPY])
def test_any_chunking_gives_the_same_output(x, initial, gaps, period, times):
    f, options = Filter(0.8), {"gaps": gaps, "period": period}
    stream = f.stream(initial, **options)
    chunks = np.split(np.arange(200), [0, 1, 2, 2, 5, 6, 7, 8, 9, 50, 50, 199])
    pieces = [stream.push(x[i], None if times is None else times[i]) for i in chunks]
    assert_allclose(np.concatenate(pieces), f.apply(x, initial, times=times, **options), atol=1e-14)


@pytest.mark.parametrize(
    ("initial", "gaps", "period", "times"), [*CASES, ("mean", "elapse", None, None)]
)
def test_invert_undoes_apply(initial, gaps, period, times):
    f, options = Filter(0.8), {"gaps": gaps, "period": period, "times": times}
    raw = f.invert(f.apply(GAPPY, initial, **options), initial, **options)
    assert_allclose(raw, GAPPY if period is None else GAPPY % period, atol=1e-11)


def plain_loop(alpha, x, times, initial, gaps):
    y, seen, weight, out = initial, times[0] - 1, 0.0, []
    for before, time, value in zip([seen, *times], times, x, strict=False):
        if not np.isnan(value):
            keep = alpha ** (time - (before if gaps == "skip" else seen))
            if isinstance(y, str):
                keep, y = alpha, value
            weight, seen = keep * weight + 1 - keep, time
            y += (value - y) * (1 - keep) / (weight if initial == "unbiased" else 1)
        out.append(nan if np.isnan(value) else y)
    return out


@pytest.mark.parametrize(("initial", "gaps", "_", "times"), [c for c in CASES if c[2] is None])
@pytest.mark.parametrize(("tile", "short"), [(7, 0), (450, 0), (450, 10**4)])
def test_many_series_across_tiles(monkeypatch, tile, short, initial, gaps, _, times):
    monkeypatch.setattr(_recursion, "_TILE", tile)
    monkeypatch.setattr(_solving, "_SHORT", short)
    late, outage = np.where(np.arange(200) == 150, nan, X), np.where(X > -0.9, nan, X)
    clock = range(200) if times is None else times
    for x in np.array([X, late, X]), np.array([GAPPY, X, X * nan, outage, late]):
        expected = [plain_loop(0.8, row, clock, initial, gaps) for row in x]
        y = Filter(0.8).apply(x, initial, gaps=gaps, times=times)
        assert_allclose(y, expected, atol=1e-13)
        assert_array_equal(Filter(0.8).apply(x.T.copy(), initial, 0, gaps=gaps, times=times), y.T)
        stream = Filter(0.8).stream(initial, gaps=gaps)
        chunks = np.split(np.arange(200), [1, 2, 100, 151])
        pieces = [stream.push(x[:, i], None if times is None else times[i]) for i in chunks]
        assert_allclose(np.hstack(pieces), y, atol=1e-14)


@pytest.mark.parametrize("alpha", [0.0, 1e-300, 0.5, 0.9, 1 - 1e-12])
@pytest.mark.parametrize("step", [2**-30, 0.25, 1, 3, 500, 2**40])
def test_an_uneven_step_keeps_alpha_to_the_power_of_its_length(alpha, step):
    with warnings.catch_warnings(action="ignore", category=UserWarning), np.errstate(all="raise"):
        kept = Filter(alpha).apply([1, 1, 0], times=[0, 1, 1 + step])[-1]
    assert kept == pytest.approx(alpha**step, rel=2e-15, abs=0)


def test_high_pass_obeys_its_own_recursion():
    h = Filter(0.8).high_pass(X)
    assert_allclose(h, [0, *(0.8 * (h[:-1] + np.diff(X)))], atol=1e-15)
    assert_allclose(Filter(0.5).high_pass([340, 10], period=360), [0, 15])


def test_a_refused_chunk_leaves_the_stream_as_it_was():
    stream = Filter(0.5).stream(gaps="raise")
    stream.push([0, 0])
    with pytest.raises(ValueError, match="index 3"):
        stream.push([5, nan])
    assert stream.push([]).shape == (0,)
    assert_array_equal(stream.push([8]), [4])


@pytest.mark.parametrize("clone", [copy.copy, copy.deepcopy])
@pytest.mark.parametrize(
    ("initial", "right"), [("first", [6, 7]), ("unbiased", [48 / 7, 112 / 15])]
)
def test_a_copy_of_a_stream_is_its_own(clone, initial, right):
    stream = Filter(0.5).stream(initial)
    stream.push([0, 8])
    twin = clone(stream)
    clone(stream).push([1000, nan])
    assert_allclose([stream.push([8, 8]), twin.push([8, 8])], [right, right])


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("initial", ["first", "mean", "unbiased", 1e308])
@pytest.mark.parametrize("length", [3, 200, 70_000])
@pytest.mark.parametrize(("alpha", "gap"), [(-0.9, False), (-0.9, True), (0.5, True)])
def test_no_series_spoils_another(initial, length, alpha, gap):
    f, own = Filter(alpha), np.resize([1, nan, 3] if gap else [1.0, 2, 3], length)
    wild = np.resize([1e308, 1e308, -1e308], length)
    y = f.apply([wild, own, wild, own], initial)
    assert_array_equal(y[1::2], [f.apply(own, initial)] * 2)


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        ([0, nan, 8], {"gaps": "raise"}, "nan at index 1"),
        ([0, np.inf, 8], {}, "inf at index 1"),
        ([0, 1, 2], {"times": [0, 2, 1]}, "times.*index 2"),
        ([0, 1, 2], {"times": [0, 0, 1]}, "times.*index 1"),
        ([0, 1, 2], {"times": [0, 1]}, "times.*3 samples"),
        ([0, 1], {"initial": "zero"}, "initial.*zero"),
        ([0, 1], {"initial": nan}, "initial.*nan"),
        ([0, 1], {"initial": [1, 2]}, "initial has shape"),
        ([0, 1], {"gaps": "drop"}, "gaps.*drop"),
        ([0, 1], {"period": 0}, "period"),
        (3.0, {}, "axis"),
        ([0, 1], {"axis": 0.5}, "axis must be a whole number"),
        ([0, 1], {"axis": "time"}, "axis 'time' is not among"),
        ([0, 1], {"times": np.ma.masked_equal([0, 9], 9)}, "times.*nan at index 1"),
        ([1j], {}, "real numbers"),
        (["1"], {}, "real numbers"),
    ],
)
def test_bad_input_is_named(x, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        Filter(0.5).apply(x, **options)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("x", {"x": [10**400]}),
        ("x", {"x": [[1.5], [-(10**400)]]}),
        ("initial", {"x": [1], "initial": 10**400}),
        ("times", {"x": [1, 2], "times": [0, 10**400]}),
        ("times", {"x": [1, 2], "times": [0.5, 10**400]}),
        ("period", {"x": [1], "period": 10**400}),
    ],
)
def test_a_number_beyond_the_floats_is_a_bad_value(name, arguments):
    with pytest.raises(ValueError, match=f"^{name} .*too large for a float"):
        Filter(0.5).apply(**arguments)


@pytest.mark.parametrize(
    ("alpha", "dt"), [(5, -1), (1, 1), (nan, 1), ("0.5", 1), (0.5, -1), (0.5, 0), (0.5, None)]
)
def test_a_stream_refuses_what_a_filter_refuses(alpha, dt):
    with pytest.raises((ValueError, TypeError)) as by_filter:
        Filter(alpha, dt)
    with pytest.raises(by_filter.type) as by_stream:
        Stream(alpha, dt, "first", None, "elapse", None)
    assert str(by_stream.value) == str(by_filter.value)
