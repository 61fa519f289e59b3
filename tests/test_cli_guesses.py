"""What the commands assume about a file: each guess is right, or draws a warning that helps."""

import random
import re
from datetime import datetime, timedelta
from math import sin

import advice
import cli_support
import numpy as np
import pytest
from cli_support import by_loop, notes, on_file, packed, table, warnings

TX = "--column x --time t"
X = "--column x --alpha 0.5"


def dated(seconds):
    """From midnight on a Monday in January."""
    return [datetime(2030, 1, 7) + timedelta(seconds=it) for it in seconds]


def walk(count, seed=0):
    rng = random.Random(seed)
    return np.cumsum([100, *(rng.gauss(0, 1) for _ in range(count - 1))]).round(2).tolist()


def noise(count, seed=0):
    rng = random.Random(seed)
    return [round(rng.gauss(20, 1), 2) for _ in range(count)]


# Counters and clocks


def test_a_counter_with_a_lost_sample(tmp_path):
    times = [10000 * k + 7 * k % 45 for k in range(1, 41) if k != 20]
    content = table(times, [0, 0, 0] + [1] * 36)
    result = on_file(tmp_path, content, f"{TX} --half-life 30000")
    assert result.column()[5] == pytest.approx(0.50024, abs=1e-5)


@pytest.mark.parametrize("step", [1000, 5000, 10_000, 20_000, 60_000])
@pytest.mark.parametrize("start", [0, 10_000, 100_000, 123_456, 700_000])
@pytest.mark.parametrize("rows", [15, 60])
def test_counters_with_jitter_and_lost_samples(tmp_path, step, start, rows):
    rng = random.Random(step + start)
    kept = sorted(rng.sample(range(rows + 3), rows))
    times = [start + k * step + rng.randrange(45) for k in kept]
    x = walk(rows)
    result = on_file(tmp_path, table(times, x), f"{TX} --half-life {3 * step}")
    assert result.column() == pytest.approx(by_loop(times, x, 3 * step))


@pytest.mark.parametrize("form", ["{:06d}", "{:d}"])
@pytest.mark.parametrize("step", [1, 10, 60, 600, 3600])
def test_clocks_with_lost_samples_across_midnight(tmp_path, form, step):
    seconds = [86400 + k * step for k in range(-9, 30) if k not in (-4, 7, 8, 20)]
    x = walk(len(seconds))
    cells = [form.format(packed(it % 86400)) for it in seconds]
    result = on_file(tmp_path, table(cells, x), f"{TX} --half-life {3 * step}s")
    assert result.column() == pytest.approx(by_loop(seconds, x, 3 * step))
    assert not warnings(result)


def test_digits_that_fit_both_readings_draw_a_warning_that_names_both(tmp_path):
    seconds = [36000 + 63 * k for k in range(19) if k != 9]  # or 103 ms apart, from 100,000
    x = walk(len(seconds))
    result = on_file(tmp_path, table(map(packed, seconds), x), f"{TX} --half-life 120")
    assert result.column() == pytest.approx(by_loop(seconds, x, 120))
    (warning,) = warnings(result)
    assert "--time-unit hhmmss" in warning and "--time-unit ms" in warning


@pytest.mark.parametrize("times", [[1240, 1250, 1300, 1320], [2340, 2350, 0, 10]])
def test_hours_and_minutes_need_their_header(tmp_path, times):
    options = "--column x --time 1 --half-life 10min"
    assert "head the column hhmm" in on_file(tmp_path, table(times, [0, 8, 8, 8]), options).err
    result = on_file(tmp_path, table(times, [0, 8, 8, 8], "hhmm,x"), options)
    assert result.column()[:3] == [0, 4, 6] and not warnings(result)


@pytest.mark.parametrize(
    "names", ["utc_hour,utc_min,utc_sec", "GPS Hour,GPS Minute,GPS Second", "t_hr,t_mn,t_sc"]
)
def test_a_clock_in_parts_is_no_date(tmp_path, names):
    content = f"{names},x\n10,11,12,0\n10,11,13,8\n10,11,14,8\n"
    result = on_file(tmp_path, content, "--column x --time 1,2,3 --half-life 1s")
    assert result.column() == [0, 4, 6] and not warnings(result)


# Uneven times


def test_a_log_of_changes(tmp_path):
    seconds = [0, 5, 10, 40, 220, 225, 265, 310, 430, 470]
    content = table(dated(seconds), [20, 22, 2000, 2010, 50, 55, 40, 45, 30, 35])
    plain = on_file(tmp_path, content, f"{TX} --half-life 60s")
    held = on_file(tmp_path, content, f"{TX} --half-life 60s --hold")
    assert plain.column()[4] == pytest.approx(128.94, abs=0.005)
    assert held.column()[4] == pytest.approx(1833.751, abs=0.0005)
    assert not notes(held) and not warnings(plain)

    (note,) = notes(plain)
    change = np.abs(np.subtract(held.column(), plain.column())).max()
    assert note.endswith(f"add --hold; that moves 'x' by up to {round(change, -1):g}")


@pytest.mark.parametrize("command", ["filter", "unfilter"])
@pytest.mark.parametrize(
    ("times", "options", "ending"),
    [
        ([0, 1, 3], "", "'x' by up to {move}"),
        ([0, 1, 3], "--column y", "'x' by up to {move}, and 'y' by up to 0"),
        ([0, 1, 3], "--hold", None),
        ([0, 1, 3], "--per-row", None),
        ([0, 1, 2], "", None),
    ],
)
def test_uneven_times_get_a_note_until_the_user_chooses(tmp_path, command, times, options, ending):
    """Filtered, 0, 0, 6 becomes 0, 0, 4.5, or 0, 0, 0. Unfiltered it is 0, 0, 8, or 0, 8, nan."""
    content = table(times, ["0,1", "0,1", "6,1"], "t,x,y")
    found = notes(on_file(tmp_path, content, f"{TX} --alpha 0.5 {options}", command))
    move = 4.5 if command == "filter" else 8
    assert [it.partition("that moves ")[2] for it in found] == (
        [ending.format(move=move)] if ending else []
    )


def test_the_note_measures_angles_the_short_way(tmp_path):
    content = table([0, 1, 3], [358, 358, 6])
    (note,) = notes(on_file(tmp_path, content, f"{TX} --alpha 0.5 --period 360"))
    assert note.endswith("by up to 6")


def trading_hours(days, bars):
    weekdays = [day + day // 5 * 2 for day in range(days)]
    return [86400 * day + 34200 + 300 * bar for day in weekdays for bar in range(bars)]


@pytest.mark.parametrize(("days", "bars"), [(3, 3), (2, 78), (21, 78), (1500, 1)])
def test_nights_and_weekends(tmp_path, days, bars):
    seconds = trading_hours(days, bars)
    prices = [price + 8 * (row // bars % 2) * (bars > 1) for row, price in enumerate(walk(2000))]
    content = table(dated(seconds), prices[: len(seconds)])
    for half_life in ["5min", "1h"] if bars > 1 else ["5d"]:
        assert not warnings(on_file(tmp_path, content, f"{TX} --half-life {half_life}"))
    (warning,) = warnings(on_file(tmp_path, content, f"{TX} --span 20"))
    assert "add --per-row" in warning and "--hold" not in warning


def test_a_level_that_is_read_at_any_time_is_quiet(tmp_path):
    rng = random.Random(0)
    seconds = np.cumsum([rng.choice([60, 60, 60, 1800, 3600]) for _ in range(200)]).tolist()
    content = table(seconds, [round(5 + sin(it / 20000), 3) for it in seconds])
    assert not warnings(on_file(tmp_path, content, f"{TX} --half-life 900"))


@pytest.mark.parametrize("signal", [walk, noise])
@pytest.mark.parametrize("options", ["--half-life 20", "--half-life 600", "--span 20"])
@pytest.mark.parametrize(("jitter", "dropout"), [(4, 0), (0, 5000), (4, 5000)])
def test_a_steady_logger_is_quiet(tmp_path, signal, options, jitter, dropout):
    rng = random.Random(0)
    seconds = [60 * k + rng.randint(0, jitter) + dropout * (k > 20) for k in range(50)]
    assert not warnings(on_file(tmp_path, table(dated(seconds), signal(50)), f"{TX} {options}"))


# Gaps


def test_a_sparse_column(tmp_path):
    content = table(range(9), ["", "", 4, "", "", 2, "", "", 3])
    plain = on_file(tmp_path, content, "--column x --alpha 0.05")
    assert plain.column()[2::3] == pytest.approx([4, 2.00025, 2.99988], abs=1e-5)
    (warning,) = warnings(plain)
    assert "add --gaps skip" in warning
    skipped = on_file(tmp_path, content, "--column x --alpha 0.05 --gaps skip")
    assert skipped.column()[2::3] == pytest.approx([4, 2.1, 2.955])


@pytest.mark.parametrize(
    ("every", "options", "warns"),
    [
        (280, "--alpha 0.9", True),
        (280, "--alpha 0.9 --time t", True),
        (280, "--half-life 5s --dt 1s", True),
        (5, "--span 10", True),
        (5, "--span 10 --gaps elapse", False),
        (5, "--half-life 20s --dt 1s", False),
    ],
)
def test_skipping_is_advised_where_it_matters(tmp_path, every, options, warns):
    cells = [cell for value in walk(12) for cell in [value] + [""] * (every - 1)]
    found = warnings(on_file(tmp_path, table(range(len(cells)), cells), f"--column x {options}"))
    assert ["--gaps skip" in it for it in found] == [True] * warns


def test_a_few_gaps_are_quiet(tmp_path):
    cells = ["" if row % 17 == 5 else value for row, value in enumerate(walk(200))]
    assert not warnings(on_file(tmp_path, table(range(200), cells), "--column x --span 10"))


# Gap codes


def test_a_code_that_is_on_no_list(tmp_path):
    content = table(range(8), [18, 19, 20, -200, -200, 21, 20.5, 19.5])
    plain = on_file(tmp_path, content, X)
    assert plain.column()[5] == pytest.approx(-62.09, abs=0.005)
    assert warnings(plain)[0].endswith("add --missing -200")
    assert on_file(tmp_path, content, f"{X} --missing -200").column()[5] == 20.78125


@pytest.mark.parametrize("code", [-200, -55.5, -273.15, 85, 255, 327.67, 888, 12345.6])
@pytest.mark.parametrize("rows", [[7], [0, 7, 8], range(5, 25)])
def test_a_code_on_either_side(tmp_path, code, rows):
    x = [code if row in rows else value for row, value in enumerate(noise(30))]
    (warning,) = warnings(on_file(tmp_path, table(range(30), x), X))
    assert warning.endswith(f"add --missing {code}")


def test_two_codes_do_not_hide_each_other(tmp_path):
    x = [*noise(10), -200, 500, -200, 500]
    found = warnings(on_file(tmp_path, table(range(14), x), X))
    assert [it.split()[-1] for it in found] == ["-200", "500"]


@pytest.mark.parametrize(
    "values",
    [
        [0, 1, 1, 0, 0, 1],
        [0] * 40 + [1],
        [0, 65535, 0, 0, 65535],
        [0, 1, 2, 100, 100, 0],
        [0, 0, 0, 1995, 2010, 2003, 1990, 0, 0],
        [*noise(20), 187.31],
        [*noise(20), 400, 650, 520],
        [0, 0, 0.2, 0, 0.4, 1.2, 0, 0.2, 38.6, 0],
        [88, 93, 97, 100, 100, 100, 99, 91],
    ],
    ids=["switch", "alarm", "word", "states", "heater", "spike", "spikes", "rain", "saturated"],
)
def test_true_data_hold_no_code(tmp_path, values):
    assert not warnings(on_file(tmp_path, table(range(len(values)), values), X))


def test_a_number_in_a_remark_is_no_code(tmp_path):
    rows = table(range(20300101, 20300106), [0, 5, 12, 3, 8])
    content = f"5 blanks stand for a missing value\n\n{rows}"
    result = on_file(tmp_path, content, f"{TX} --half-life 1d")
    assert result.column() == [0, 2.5, 7.25, 5.125, 6.5625] and not warnings(result)


# Advice


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("d,t", ["13/05/2030,10.00.00", "13/05/2030,10.30.00", "13/05/2030,11.00.00"]),
        ("y,d,t", ["2030,45,2330", "2030,45,2400", "2030,46,30"]),
        ("y,d,hhmm", ["2030,45,2330", "2030,45,2400", "2030,46,30"]),
        ("year,DOY", ["2030,1", "2030,2", "2030,3"]),
        ("t", ["2030-045T23:30", "2030-046T00:00", "2030-046T00:30"]),
        ("t", ["2030Q1", "2030Q2", "2030Q3"]),
    ],
)
@pytest.mark.parametrize("more", ["", "--time-unit hhmmss", "--skip-text --sort"])
def test_times_that_cannot_be_read_point_to_dt(tmp_path, header, times, more):
    content = table(times, [0, 8, 8], f"{header},x")
    result = on_file(tmp_path, content, f"--column x --time {header} --half-life 30min {more}")
    assert result.refused("--dt in place of --time")
    assert not re.search("add --skip-text|add --time-unit|--date-order", result.err)
    assert on_file(tmp_path, content, "--column x --dt 30min --half-life 30min").column()[2] == 6


def test_skip_text_is_not_advised_for_a_row_that_has_data(tmp_path):
    result = on_file(tmp_path, "x,y\n1,2\nERR,3\n4,5\n", "--column x y --alpha 0.5")
    assert result.refused("--missing ERR") and "--skip-text" not in result.err


def test_advice_that_does_not_help_fails_a_test(tmp_path, monkeypatch):
    stubborn = cli_support.Result(1, "", "foar: error: a fault; add --skip-text\n")
    monkeypatch.setattr(cli_support, "run", lambda *argv: stubborn)
    with pytest.raises(AssertionError, match="--skip-text does not help"):
        on_file(tmp_path, "x\n1\n", X)


def test_advice_is_turned_into_commands():
    message = "a fault; add --missing 'no echo', or give --dt 2 in place of --time and --sort"
    assert list(advice.alternatives(message, ["--time", "t", "--sort"])) == [
        ("--missing", [["--time", "t", "--sort", "--missing", "no echo"]]),
        ("--dt", [["--dt", "2"]]),
    ]


# Comments and skipped rows

MONTHS = "2030 1 1 400.0\n2030 2 1 402.0\n2030 3 1 404.0\n"


@pytest.mark.parametrize(
    "header",
    [
        "# decimal year used\nyear month day value\n",
        "year month day value\n# decimal year used\n",
        "# decimal year used\n# year month day value\n",
        "# value day month year\nyear month day value\n",
        "The decimal year used\nyear month day value\n",
    ],
)
def test_a_remark_does_not_compete_with_the_names(tmp_path, header):
    options = "--column value --time year,month,day --alpha 0.5 --per-row"
    result = on_file(tmp_path, header + MONTHS, options)
    assert result.column() == [400, 401, 402.5] and not warnings(result)


@pytest.mark.parametrize(
    "content",
    [
        "tag,x\n#1,1\n#2,2\nA3,3\nA4,4\n",
        "tag,x\n#a,1\nA3,3\n#b,2\nA4,4\n#c,5\n",
        "Run 7\n\n# note\ntag,x\nid,V\n\nA3,3\n,\nA4,4\n",
        "7,7\n% note\ntag,x\nA3,3\n// note\nA4,4\n",
    ],
)
def test_every_skipped_line_is_counted(tmp_path, content):
    result = on_file(tmp_path, content, X)
    assert result.column() == [3, 3.5]
    skipped = sum(map(int, re.findall(r"(\d+) \w+ \w+ skipped", result.err)))
    assert skipped == content.count("\n") - 3, "all but the names and two rows of data"
