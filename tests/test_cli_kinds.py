"""Whole kinds of trouble in files: clocks, logs of changes, gap codes, headers, several at once."""

import random
import re
from datetime import UTC, datetime, timedelta
from math import nan
from zoneinfo import ZoneInfo

import pytest
from cli_support import by_loop, on_file, packed, table, warnings

TX = "--column x --time t"


@pytest.mark.parametrize("form", ["{:06.0f}", "{:.0f}", "{:.2f}", "{:09.2f}"])
@pytest.mark.parametrize("wraps", [False, True])
@pytest.mark.parametrize(
    ("start", "step"),
    [(86398, 1), (35998, 1), (3595, 1), (93590, 5), (86100, 60), (34000, 30), (86399, 0.25)],
)
def test_a_clock_as_one_number(tmp_path, form, wraps, start, step):
    form = form if step >= 1 else form.replace(".0f", ".3f")
    seconds, x = [start + k * step for k in range(12)], [k * k % 7 for k in range(12)]
    cells = [form.format(packed(it % 86400 if wraps else it)) for it in seconds]
    for way in 1, -1:
        result = on_file(tmp_path, table(cells[::way], x[::way]), f"{TX} --half-life {2 * step}s")
        assert result.column()[::way] == pytest.approx(by_loop(seconds, x, 2 * step))
        assert not warnings(result)


@pytest.mark.parametrize(
    ("header", "cells", "options", "step"),
    [
        ("t x\nHHMMSS m/s", [235959, 240000, 240001], "", 1),
        ("t x\nhhmmss m/s", [0, 100, 200], "", 60),
        ("t x\nhhmm m/s", [2350, 0, 10], "", 600),
        ("t x", [59, 100, 101], "--time-unit hhmmss", 1),
        ("t x", [995959, 1000000, 1000001], "--time-unit hhmmss", 1),
        ("t x", ["235959,5", "240000,0", "240000,5"], "", 0.5),
        ("t x", ["2.35959e5", "2.4e5", "2.40001e5"], "", 1),
        ("t x", ["20240101235959.5", "20240102000000.0", "20240102000000.5"], "", 0.5),
        ("d t x", ["20240101 235959", "20240102 0", "20240102 1"], "--time-unit hhmmss", 1),
        ("d t x\n- hhmmss V", ["1.1.2024 245959", "1.1.2024 250000", "1.1.2024 250001"], "", 1),
        # Plain numbers
        ("t x", [86398, 86399, 86400], "", 1),
        ("t x", [235959, 235960, 235961], "", 1),
        ("t x", [10000, 10050, 10100], "", 50),
        ("t x", [0, 100, 200], "", 100),
        ("t x", [0, 10000, 20000], "", 10000),
        ("t x\ns V", [120000, 120100, 120200], "", 100),
    ],
)
def test_the_step_of_a_column_of_numbers(tmp_path, header, cells, options, step):
    options += f" --column x --time {'d,t' if header[0] == 'd' else 't'} --half-life {step}"
    result = on_file(tmp_path, table(cells, [0, 8, 8], header, " "), options)
    assert result.column() == pytest.approx([0, 4, 6])
    assert not warnings(result)


def test_irregular_times_are_read_rightly_or_draw_a_warning(tmp_path):
    rng, read = random.Random(0), 0
    for _ in range(150):
        start, count, as_clock = rng.randrange(3600, 90000), rng.choice([5, 40]), rng.random() < 0.5
        seconds = sorted(rng.sample(range(start, start + 40 * count), count))
        x = [k % 2 for k in range(count - 2)] + [0, 0]
        cells = map(packed, seconds) if as_clock else seconds
        result = on_file(tmp_path, table(cells, x), f"{TX} --half-life 60")
        if right := result.column() == pytest.approx(by_loop(seconds, x, 60)):
            read += as_clock
        assert right or (as_clock and count == 5 and "--time-unit hhmmss" in warnings(result)[0])
    assert read > 20


def bursts(pauses, rows, value):
    """Rows 5 s apart, in bursts with these pauses between them."""
    starts = [sum(pauses[:k]) + 5 * (rows - 1) * k for k in range(len(pauses) + 1)]
    times = [start + 5 * row for start in starts for row in range(rows)]
    return table(times, [value(*divmod(k, rows)) for k in range(len(times))])


def switching(burst, row):
    return (50 if burst % 2 else 2000) + row


def test_a_burst_is_held(tmp_path):
    result = on_file(tmp_path, bursts([300], 10, switching), f"{TX} --half-life 60 --hold")
    assert result.column()[10] == pytest.approx(2008.77, abs=0.005)
    assert not warnings(result)


WARM, COLD, WIND = [21.4, 21.2, 21.0, 20.8], [-1.5, 0.5, 2.5, 1.0], [200, 220, 220, 240]
RAIN = [0.0, 12.5, 3.0, 7.5]


@pytest.mark.parametrize(
    ("above", "values", "code", "options"),
    [
        ("# bad_flag = -9.990e-29\n", COLD, "-9.990e-29", ""),
        ("Missing value: 0\n", WARM, "0.0", ""),
        ("# _FillValue = -1.0\n", RAIN, "-1", ""),
        ("NODATA_value 23.5\n", WARM, "23.5", ""),
        ("# Since 2 May 2019, missing data are -2 or -3\n", RAIN, "-3", ""),
        ("", COLD, "-9.990e-29", ""),
        ("", WARM, "9.99e9", ""),
        ("", WARM, "-0.999", ""),
        ("", WARM, "99900", ""),
        ("", WIND, "990", ""),
        ("", [0.1, 0.3, 0.2, 0.25], "9.99", ""),
        ("", [10, 350, 180, 90], "-99", "--period 360"),
        ("", [0.1, 6.2, 3.0, 1.0], "9.99", "--period 6.2832"),
    ],
)
def test_a_gap_code(tmp_path, above, values, code, options):
    options += " --column x --alpha 0.5"
    content = above + table(range(5), [*values[:2], code, *values[2:]])
    (warning,) = warnings(on_file(tmp_path, content, options))
    assert warning.endswith(f"add --missing {code}")
    result = on_file(tmp_path, content, f"{options} --missing {code}")
    assert result.column(0) == pytest.approx([*values[:2], nan, *values[2:]], nan_ok=True)
    assert not warnings(result)


@pytest.mark.parametrize(
    ("above", "values", "options"),
    [
        ("# bad_flag = -9.990e-29\n", WARM, ""),
        ("# Singapore, 21 m\n", WARM, ""),
        ("# Since 1 May 2019, missing data are -2 or -3\n", COLD, ""),
        ("Missing value: 0\n", [*COLD, 0], ""),
        ("5 blanks stand for a missing value\n", [0, 1, 5, 3, 2], ""),
        ("", [1001, 990, 1003], ""),
        ("", [1, 1, 0.99], ""),
        ("", [0, 0, 0.99], ""),
        ("", [9.99, 10.49, 10.25], ""),
        ("", [20, 99, 350], "--period 360"),
        ("", [900, 990, 1080], "--period 360"),
    ],
)
def test_a_true_value_is_no_code(tmp_path, above, values, options):
    content = above + table(range(len(values)), values)
    assert not warnings(on_file(tmp_path, content, f"--column x --alpha 0.5 {options}"))


BLOCK = "Instrument: flume 2\nOperator: none\n"
DECIMALS = "0.0,20.5,7.25\n0.5,20.7,7.5\n1.0,20.6,7.75\n"


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        (BLOCK + "1,2,3\n", DECIMALS),
        (BLOCK + "1,2,3\n", "10,812,7\n20,3,1023\n30,440,512\n"),
        (BLOCK + "1,2\n", "10,200\n20,201\n30,202\n"),
        ("0,1,2\n", DECIMALS),
        ("t,a,b\n1,2,3\n", DECIMALS),
        ("0,1\n", "20.5,7.25\n20.7,7.5\n20.6,7.75\n"),
        (BLOCK + "0,400,450\n", DECIMALS),
        (",4711,1033\n", DECIMALS),
        ("site,2019,2020,2021\n", "a,1.5,2.5,3\nb,1.6,2.4,4\nc,1.7,2.6,3\n"),
        (BLOCK + "1,2,3\n", "2024-01-01,5,6\n2024-01-02,7,1\n2024-01-03,2,9\n"),
    ],
)
@pytest.mark.parametrize("between", ",;\t")
def test_a_header_of_numbers(tmp_path, header, rows, between):
    content, options = (header + rows).replace(",", between), "--column 2 --alpha 0.5"
    (warning,) = warnings(on_file(tmp_path, content, options))
    result = on_file(tmp_path, content, f"{options} {re.search('--lines .*', warning)[0]}")
    assert result.column(0) == [float(row.split(",")[1]) for row in rows.splitlines()]
    assert ["named 2" in it for it in warnings(result)] == [True] * (header == "0,1,2\n")


@pytest.mark.parametrize(
    "content",
    [
        BLOCK + DECIMALS,
        BLOCK + "1,2,3\n4,5,6\n7,8,9\n",
        BLOCK + "0,0,0\n" + DECIMALS[4:].replace("20.5", "0.2,20.5", 1),
        "t,x\ns,V\n0,1\n0.1,0.905\n0.2,0.819\n0.3,0.741\n",
        "1,2\n2,8\n3,8\n4,8\n",
    ],
)
def test_a_first_row_of_data_is_no_header(tmp_path, content):
    assert not warnings(on_file(tmp_path, content, "--column 2 --alpha 0.5"))


def test_an_error_names_a_header_of_numbers(tmp_path):
    result = on_file(tmp_path, BLOCK + "1,2,3\n" + DECIMALS, "--column 2 --time 1 --alpha 0.5")
    assert result.refused("out of order", "--lines 4:")


def test_the_zone_tells_the_month(tmp_path):
    times = [f"11/3/2024 {clock}" for clock in ("00:30", "01:30", "01:30", "02:30")]
    options = f"{TX} --half-life 1h --timezone America/Chicago"
    result = on_file(tmp_path, table(times, [0, 8, 8, 8]), options)
    assert result.column() == [0, 4, 6, 7] and not warnings(result)


@pytest.mark.parametrize("form", ["%F %T", "%m/%d/%Y %H:%M"])
@pytest.mark.parametrize("start", [(2023, 11, 3), (2023, 3, 10)])
@pytest.mark.parametrize("repeat", [False, True])
@pytest.mark.parametrize("shuffle", [False, True])
def test_one_message_names_all_troubles(tmp_path, form, start, repeat, shuffle):
    instants = [datetime(*start, tzinfo=UTC) + timedelta(hours=k) for k in range(300)]
    rows = [(it.astimezone(ZoneInfo("America/New_York")), k % 7) for k, it in enumerate(instants)]
    rows[200:200] = rows[200:201] * repeat
    rank = {it.date(): random.Random(it.day).random() if shuffle else -it.day for it, _ in rows}
    order = sorted(range(len(rows)), key=lambda k: rank[rows[k][0].date()])
    x = [value for _, value in rows]
    cells = ["ERR" if k == len(x) - 1 else x[k] for k in order]
    content = table([f"{rows[k][0]:{form}}" for k in order], cells)
    first = on_file(tmp_path, content, f"{TX} --half-life 1h")
    advice = ["--missing ERR", "--sort", "--timezone America/New_York"]
    assert first.refused(*advice)
    assert ("repeats the time" in first.err) == repeat
    advice += ["--per-row --dt 1h"] * repeat
    second = on_file(tmp_path, content, f"{TX} --half-life 1h {' '.join(advice)}")
    right = [*by_loop(range(len(x) - 1), x[:-1], 1), nan]
    assert second.column() == pytest.approx([right[k] for k in order], nan_ok=True)
    assert not warnings(second)


@pytest.mark.parametrize(("options", "lead"), [("", 10), ("--dt 8", 8), ("--dt 1", 10)])
def test_the_first_row_weighs_the_usual_step(tmp_path, options, lead):
    content = table([0, 30, 40, 50], [0, 8, 8, 8])
    result = on_file(tmp_path, content, f"{TX} --half-life 10 --initial unbiased {options}")
    old, new = (1 - 0.5 ** (lead / 10)) / 8, 7 / 8
    assert result.column()[1] == pytest.approx(8 * new / (old + new))
