"""Timedeltas, datetimes and tables in the library, and its warnings."""

from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from foar import Filter

pytestmark = pytest.mark.filterwarnings("error")

BERLIN = ZoneInfo("Europe/Berlin")
SPRING = [datetime(2024, 3, 31, hour, tzinfo=BERLIN) for hour in (0, 1, 4)]  # 0, 1 and 3 hours
DAYS = pd.date_range("2024-03-04", periods=3)
FRAME = pd.DataFrame({"a": [0, 10, 10], "b": [100, 100, 100]})


@pytest.mark.parametrize(
    "time",
    [
        timedelta(seconds=1.5),
        np.timedelta64(15 * 10**8, "ns"),
        np.timedelta64(1500, "ms"),
        pd.Timedelta("1.5s"),
    ],
)
def test_a_timedelta_counts_in_seconds(time):
    for design in Filter.from_half_life, Filter.from_e_folding_time, Filter.from_rc:
        assert design(time) == design(1.5) and design(3, time) == design(3, 1.5)
    for design in Filter, Filter.from_weight, Filter.from_half_power_frequency:
        assert design(0.25, time) == design(0.25, 1.5)
    assert Filter.from_span(3, time) == Filter(0.5, 1.5)
    for design in Filter, Filter.from_span, Filter.from_high_pass_frequency:
        with pytest.raises(TypeError, match="real number"):
            design(time)


def test_nanoseconds_are_kept():
    assert Filter(0.5, pd.Timedelta(1500)).dt == 1.5e-6
    times = [pd.Timestamp("2024-01-01", tz="UTC") + pd.Timedelta(n) for n in (0, 1, 3)]
    assert_allclose(Filter(0.5, 1e-9).apply([0, 0, 8], times=times), [0, 0, 6])


@pytest.mark.parametrize(
    ("times", "dt"),
    [
        (SPRING, "1h"),
        (pd.DatetimeIndex(SPRING), "1h"),
        (pd.Series(SPRING), "1h"),
        ([SPRING[0], SPRING[1].astimezone(ZoneInfo("UTC")), pd.Timestamp(SPRING[2])], "1h"),
        ([datetime(2024, 1, 1, hour) for hour in (0, 1, 3)], "1h"),
        ([date(2024, 1, day) for day in (1, 2, 4)], "1D"),
        ([timedelta(days=day) for day in (1, 2, 4)], "1D"),
        (pd.to_timedelta([0, 1, 3], "min"), "1min"),
        (np.array(["2021", "2022", "2024"], "datetime64[Y]"), "365D"),
        (np.array([-100, 0, 200], np.int16) * 160, "16000s"),
    ],
)
def test_any_kind_of_times(times, dt):
    f = Filter(0.5, pd.Timedelta(dt))
    assert_allclose(f.apply([0, 0, 8], times=times), [0, 0, 6])
    assert_allclose(f.invert([0, 0, 6], times=times), [0, 0, 8])
    stream = f.stream()
    assert_allclose(
        [stream.push([x], times[k : k + 1])[0] for k, x in enumerate([0, 0, 8])], [0, 0, 6]
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Filter(0.5, timedelta(0)), "dt must be positive"),
        (lambda: Filter(0.5, np.timedelta64("NaT")), "dt must be positive"),
        (lambda: Filter.from_half_life(np.timedelta64(1, "M")), "give it in days"),
        (lambda: Filter(0.5).apply([1, 2], times=[SPRING[0], datetime(2025, 1, 1)]), "zone"),
        (lambda: Filter(0.5).apply([1, 2], times=[SPRING[0], pd.NaT]), "NaT at index 1"),
    ],
)
def test_bad_times(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def push_each(f, times):
    stream = f.stream()
    return [stream.push([x], times[k : k + 1])[0] for k, x in enumerate([0, 8, 8])]


SERIES, DAY = pd.Series([8, 8, 0], DAYS[::-1]), timedelta(days=1)
# What is said, the doubtful call and its result, and the call that follows the advice and its own.
DOUBTS = [
    (
        "axis=0",
        (lambda: Filter(0.5).apply(FRAME), [[0, 50], [10, 55], [10, 55]]),
        (lambda: Filter(0.5).apply(FRAME, axis=0), [[0, 100], [5, 100], [7.5, 100]]),
    ),
    (
        "axis=1",
        (lambda: Filter(0.5).stream().push(FRAME), [[0, 50], [10, 55], [10, 55]]),
        (lambda: Filter(0.5).stream(axis=1).push(FRAME), [[0, 50], [10, 55], [10, 55]]),
    ),
    (
        "axis=0",
        (lambda: Filter(0.5).high_pass([[0], [8]]), [[0], [0]]),
        (lambda: Filter(0.5).high_pass([[0], [8]], axis=0), [[0], [4]]),
    ),
    (
        "sort_index",
        (lambda: Filter(0.5).apply(SERIES), [8, 8, 4]),
        (lambda: Filter(0.5).apply(SERIES.sort_index()), [0, 4, 6]),
    ),
    (
        "practically nothing.*step as dt",
        (lambda: Filter.from_span(3).apply([0, 8, 8], times=DAYS), [0, 8, 8]),
        (lambda: Filter.from_span(3, DAY).apply([0, 8, 8], times=DAYS), [0, 4, 6]),
    ),
    (
        "practically nothing.*step as dt",
        (lambda: push_each(Filter(0.5), DAYS), [0, 8, 8]),
        (lambda: push_each(Filter(0.5, DAY), DAYS), [0, 4, 6]),
    ),
    (
        "practically nothing.*half-life 1 .*timedeltas",
        (lambda: Filter.from_half_life(1, dt=86400).invert([0, 4, 6]), [0, 4, 6]),
        (lambda: Filter.from_half_life(DAY, dt=86400).invert([0, 4, 6]), [0, 8, 8]),
    ),
    (
        "never moves.*step as dt",
        (lambda: Filter.from_half_life(DAY).apply([0, 8, 8]), [0, 0, 0]),
        (lambda: Filter.from_half_life(DAY, DAY).apply([0, 8, 8]), [0, 4, 6]),
    ),
    (
        "never moves.*step as dt",
        (lambda: Filter(0.5).apply([0, 8, 8], times=[0, 1e-6, 2e-6]), [0, 0, 0]),
        (lambda: Filter(0.5, 1e-6).apply([0, 8, 8], times=[0, 1e-6, 2e-6]), [0, 4, 6]),
    ),
    (
        "practically nothing.*step as dt",  # at dt = 1, alpha has underflowed to 0
        (lambda: Filter.from_half_life(1e-6).apply([0, 8, 8], times=[0, 1e-6, 2e-6]), [0, 8, 8]),
        (lambda: Filter.from_half_life(1e-6, 1e-6).apply([0, 8, 8]), [0, 4, 6]),
    ),
]


@pytest.mark.parametrize(("words", "doubtful", "advised"), DOUBTS)
def test_a_warning_whose_advice_works(words, doubtful, advised):
    with pytest.warns(UserWarning, match=words) as caught:
        assert_allclose(doubtful[0](), doubtful[1], atol=1e-3)
    assert [warning.filename for warning in caught] == [__file__]
    assert_allclose(advised[0](), advised[1])


def test_what_is_plainly_meant_draws_no_warning():
    assert_allclose(Filter(0).apply([0, 8], times=[0, 100]), [0, 8])
    assert_allclose(Filter(1 - 1e-9).apply([0, 8]), [0, 8e-9], rtol=1e-6)
    assert_allclose(Filter(0.5).apply([[2], [8]], initial=0), [[1], [4]])
    assert_allclose(Filter(0.5).stream().push([[2], [8]]), [[2], [8]])
    assert_allclose(Filter.from_half_life(0.01).apply([0, 8], times=[0, 0.01]), [0, 4])
    assert_allclose(
        Filter(0.5).apply([0, 8, 0, 0], times=[0, 1, 100, 200]), [0, 4, 0, 0], atol=1e-9
    )


def test_the_unbiased_start_weights_each_sample_by_its_step():
    times, x = pd.to_datetime([0, 1, 4], unit="s"), [1, 1, 2]
    assert_allclose(Filter(0.5).apply(x, "unbiased", times=times)[2], (3 + 2 * 28) / 31)
    assert_allclose(pd.Series(x).ewm(halflife="1s", times=times).mean()[2], (3 + 2 * 16) / 19)


@pytest.mark.parametrize("step", ["1h", "2s", "500ms", "1ms"])
@pytest.mark.parametrize("late", [0, 2])
def test_the_first_sample_weighs_one_step_of_the_data(step, late):
    times = pd.date_range("2024-01-01", periods=9, freq=step)
    x = np.array([np.nan] * late + [0, 8, 8, 3, 1, 4, 1, 5, 9][late:])
    f = Filter.from_half_life(3 * pd.Timedelta(step))
    right = pd.Series(x).ewm(halflife=3).mean()
    assert_allclose(f.apply(x, "unbiased", times=times), right, rtol=1e-9)
    assert_allclose(f.invert(right, "unbiased", times=times), x, atol=1e-9)
    for cuts in [1], [0, 1, 1, 2], [2], range(9):
        stream = f.stream("unbiased")
        pieces = [stream.push(x[i], times[i]) for i in np.split(np.arange(9), cuts)]
        assert_allclose(np.concatenate(pieces), right, rtol=1e-9)


@pytest.mark.parametrize("step", [0.6, 1.9])
def test_the_first_sample_weighs_dt_if_the_step_is_about_that(step):
    old, new = 0.5 * 0.5**step, 1 - 0.5**step
    assert_allclose(
        Filter(0.5).apply([0, 8], "unbiased", times=[0, step])[1], 8 * new / (old + new)
    )
