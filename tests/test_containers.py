"""Masks, missing values, time indexes and named dimensions, however they are nested."""

import subprocess
import sys
from collections import deque
from math import nan

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from foar import Filter

pytestmark = pytest.mark.filterwarnings("error")

HALF, HOUR = Filter(0.5), pd.Timedelta("1h")
MASKED = np.ma.masked_equal([0, -999, 8], -999)
HOURS = pd.date_range("2024-01-01", periods=100, freq="h")
STEP = np.append(0.0, np.full(99, 8))
SMOOTH = 8 - 8 * 0.5 ** np.arange(100)  # STEP, with a half-life of one row


class Variable:
    """As netCDF4's, which gives a masked array only on conversion."""

    def __len__(self):
        return 3

    def __array__(self, dtype=None, copy=None):
        return MASKED


@pytest.fixture
def xr():
    return pytest.importorskip("xarray")


@pytest.mark.parametrize(
    "x",
    [
        MASKED,
        [MASKED[k, ...] for k in range(3)],
        Variable(),
        [0, pd.NA, 8],
        np.array([0, pd.NA, 8]),
        pd.array([0, None, 8], "Int64"),
        pd.Series([0, pd.NA, 8], dtype=object),
        np.ma.array([0, "bad", 8], object, mask=[0, 1, 0]),
    ],
)
def test_a_gap_survives_any_nesting(x):
    for nested in x, [x, x], (deque([x]), [np.array([0, nan, 8])]):
        y = HALF.apply(nested)
        assert_allclose(y, np.broadcast_to([0, nan, 6], y.shape))
        assert_allclose(HALF.high_pass(nested), np.broadcast_to([0, nan, 2], y.shape))
        assert_allclose(HALF.stream().push(nested), y)


@pytest.mark.parametrize("other", ["Float64", "Int64", "float64"])
def test_a_frame_with_missing_values(other):
    frame = pd.DataFrame({"a": pd.array([0, None, 8], "Float64"), "b": pd.array([0, 8, 8], other)})
    assert_allclose(HALF.apply(frame, axis=0), [[0, 0], [nan, 4], [6, 6]])


INDEXES = {
    "naive": HOURS,
    "zoned": HOURS.tz_localize("Asia/Tokyo"),
    "elapsed": HOURS - HOURS[0],
    "periods": HOURS.to_period("h"),
    "objects": pd.Index(HOURS.to_pydatetime(), dtype=object),
}


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
@pytest.mark.parametrize("half_life", [HOUR, 3600])
def test_times_that_are_ignored_draw_one_warning(index, half_life):
    f, series = Filter.from_half_life(half_life), pd.Series(STEP, index)
    levels = pd.Series(STEP, pd.MultiIndex.from_product([["roof"], index]))
    for x, axis in (series, None), ([series, series], None), (series.to_frame(), 0), (levels, 0):
        with pytest.warns(UserWarning, match="3600 s apart; give them as times=") as caught:
            y = f.apply(x, axis=axis)
        assert [warning.filename for warning in caught] == [__file__]
        assert_allclose(y, f.apply(np.asarray(x), axis=axis))
        assert_allclose(f.apply(x, axis=axis, times=index).ravel()[:100], SMOOTH)
        assert_allclose(
            Filter.from_half_life(half_life, HOUR).apply(x, axis=axis).flat[:100], SMOOTH
        )


def test_a_missing_row_or_a_step_back_in_the_index_draws_a_warning():
    f, series = Filter.from_half_life(HOUR, HOUR), pd.Series(STEP, HOURS)
    with pytest.warns(UserWarning, match="3600 to 7200 s apart"):
        f.apply(series.drop(HOURS[50]))
    with pytest.warns(UserWarning, match="backwards"):
        HALF.apply(series.iloc[[0, 2, 1, 3]])
    stream = f.stream()
    stream.push(series[:1]), stream.push(series[1:2])
    with pytest.warns(UserWarning, match="7200 s apart"):
        stream.push(series[3:4])


@pytest.mark.parametrize(
    "f", [HALF, Filter.from_span(3, pd.Timedelta("1D")), Filter.from_half_life(1)]
)
def test_a_filter_that_counts_rows_is_quiet(f):
    for index in pd.bdate_range("2024-01-01", periods=100), [f"row {k}" for k in range(100)]:
        assert_allclose(f.apply(pd.Series(STEP, index)), SMOOTH)


def test_an_index_has_a_name():
    frame = pd.DataFrame({"a": STEP, "b": STEP}).rename_axis("time")
    assert_allclose(HALF.apply(frame, axis="time").T, [SMOOTH, SMOOTH])
    with pytest.warns(UserWarning, match="axis=1 to filter each column"):
        HALF.apply([frame, frame])


def test_named_dimensions(xr):
    data, right = xr.DataArray([[0, 2], [8, 2], [8, 2]], dims=("time", "station")), [0, 4, 6]
    for x in data, [data, data]:
        with pytest.warns(UserWarning, match="axis='time'"):
            assert_allclose(HALF.apply(x), HALF.apply(np.asarray(x)))
        y = HALF.apply(x, axis="time")
        assert_allclose(y.reshape(-1, 3, 2)[-1], np.transpose([right, [2, 2, 2]]))
    assert_allclose(HALF.apply(data.T)[0], right)
    assert_allclose(HALF.high_pass(data, axis="time")[:, 0], [0, 4, 2])
    assert_allclose(HALF.invert(data, axis="time")[:, 0], [0, 16, 8])
    stream = HALF.stream(axis="time")
    assert_allclose(stream.push(data[:2])[:, 0], right[:2])
    assert stream.push([]).size == stream.push(data[:0]).size == 0
    assert_allclose(stream.push(data[2:].T), [[6], [2]])
    with pytest.raises(ValueError, match=r"'tiem'.*\('time', 'station'\)"):
        HALF.apply(data, axis="tiem")
    with pytest.raises(ValueError, match="same axes"):
        HALF.apply([data[:2], data[:2].T], axis="time")


def test_a_coordinate_of_times(xr):
    data = xr.DataArray([STEP], {"when": ("obs", HOURS)}, ("station", "obs"))
    assert_allclose(HALF.apply(data), [SMOOTH])
    with pytest.warns(UserWarning, match="axis='obs'"):
        HALF.apply(data.rename(station="sample").T)
    with pytest.warns(UserWarning, match="times="):
        Filter.from_half_life(HOUR).apply(data)
    assert_allclose(Filter.from_half_life(HOUR).apply(data, times=data.when), [SMOOTH])


def test_the_library_imports_no_container():
    code = "import sys, foar; foar.Filter(0.5).apply([[0, None]]); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "foar" in modules and not {"pandas", "xarray"} & {*modules}
