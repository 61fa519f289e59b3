"""Each piece of advice in an error or a warning is followed, and must give the right values."""

import ast
import re
from dataclasses import dataclass
from math import nan
from pathlib import Path

import logs
import numpy as np
import pytest
from cli_support import notes, on_file

import foar.cli


@dataclass
class Case:
    """``add`` is quoted from the message. Where that names no value, ``value`` supplies one."""

    content: str | bytes
    options: str
    status: int
    add: str
    right: list[float]
    value: str = ""
    drop: str = ""  # options that the message says to leave out or replace
    mended: str | None = None  # the file, if the message says to change that
    command: str = "filter"


X = "--column x --alpha 0.5"
TX = "--column x --time t --alpha 0.5"
STEP = [0, 4, 6]  # 0, 8, 8 at alpha = 0.5


def step(*times, name="t"):
    return f"{name},x\n" + "".join(f"{t},{x}\n" for t, x in zip(times, (0, 8, 8), strict=True))


def dated(*clocks, day="2024-01-01"):
    return step(*(f"{day} {clock}" for clock in clocks))


EVEN, UNEVEN, AFTER_A_PAUSE = step(0, 10, 20), step(0, 10, 30), [0, 4, 7]
GYRO = "--column gyro --time time_us --half-power-frequency 100"
GYRO_RIGHT = [0, 4.5985, 7.0734, 8.4192, 9.1341, 9.5512]
DAILY, DAILY_RIGHT = "--column Close --time Date", [100, 105, 107.5, 108.75]
CUTOFF = f"{foar.Filter(0.5).half_power_frequency:.6g}"
US, KHZ = step(0, 1000, 2000, name="TimeUS"), f"{1000 * float(CUTOFF):g}"
HOME = "--column state --time last_changed --half-life 60"
TEMP = "--column temp --time time"
LOAD = "--column load --time time --half-life 43200"
STATUS = "--column p --time t --alpha 0.5"
WAVES = "--column wave dir --alpha 0.5"
FULL = "t,x\n0,0\n1,8\n2,8\n"
SENSORS = "t,probe,x\n0,a,0\n0,b,5\n1,a,8\n1,b,5\n2,a,8\n"
CASES = {
    # Units
    "microseconds": Case(logs.MICROSECONDS, f"{GYRO} --dt 0.001", 0, "--time-unit us", GYRO_RIGHT),
    "past Nyquist": Case(
        US, f"--column x --time 1 --half-power-frequency {KHZ}", 1, "--time-unit us", STEP
    ),
    "hertz against us": Case(
        US, f"--column x --time 1 --half-power-frequency {KHZ}Hz", 1, "--time-unit us", STEP
    ),
    "hertz against ms": Case(
        "t_ms,x\n" + "".join(f"{10 * k},{8 * (k > 0)}\n" for k in range(9)),
        "--column x --time 1 --half-power-frequency 0.05",
        0,
        "--time-unit ms",
        [8 - 8 * np.exp(-2 * np.pi * 0.05 * 0.01 * k) for k in range(9)],
    ),
    "unit unknown": Case(
        EVEN, "--column x --time t --half-life 10ms", 0, "--time-unit", STEP, "ms"
    ),
    "unit from dt": Case(
        UNEVEN, "--column x --time t --half-life 0.01 --dt 0.01", 0, "--time-unit ms", AFTER_A_PAUSE
    ),
    "ms since 1970": Case(
        step(*(1_700_000_000_000 + 1000 * k for k in range(3))),
        "--column x --time t --half-life 1",
        0,
        "--time-unit ms",
        STEP,
    ),
    "spreadsheet days": Case(
        step(45352, 45353, 45354, name="date"),
        "--column x --time date --half-life 86400",
        0,
        "--time-unit d",
        STEP,
    ),
    "days meant": Case(logs.DAILY, f"{DAILY} --half-life 1", 0, "--half-life 1d", DAILY_RIGHT),
    "a day's cycles meant": Case(
        logs.DAILY,
        f"{DAILY} --half-power-frequency {CUTOFF}",
        1,
        f"--half-power-frequency {CUTOFF}/d",
        DAILY_RIGHT,
    ),
    "ms meant": Case(EVEN, "--column x --dt 1ms --half-life 1", 0, "--half-life 1ms", STEP),
    "wrong unit": Case(
        logs.DAILY, f"{DAILY} --half-life 1min", 0, "--half-life", DAILY_RIGHT, "1d"
    ),
    "no step": Case(
        logs.DAILY, "--column Close --half-life 86400", 0, "--time", DAILY_RIGHT, "Date"
    ),
    "no step, dt": Case(EVEN, "--column x --half-life 0.01", 0, "--dt", STEP, "0.01"),
    "a unit needs a step": Case(EVEN, "--column x --half-life 1h", 1, "--dt", STEP, "60min"),
    "too fast for the rows": Case(
        EVEN, f"--column x --dt 1 --half-power-frequency {CUTOFF}kHz", 1, "", STEP, "--dt 1ms"
    ),
    "pandas' alpha": Case(
        EVEN,
        "--column x --alpha 0.0005 --initial unbiased",
        0,
        "--weight 0.0005",
        [0, 4.001, 5.3347],
        drop="--alpha 0.0005",
    ),
    "a weight for alpha": Case(
        EVEN,
        "--column x --weight 0.9995 --initial unbiased",
        0,
        "--alpha 0.9995",
        [0, 4.001, 5.3347],
        drop="--weight 0.9995",
    ),
    "too few rows": Case(
        EVEN, "--column x --alpha 0.9995", 0, "--initial unbiased", [0, 4.001, 5.3347]
    ),
    "a time for a span": Case(
        logs.DAILY, f"{DAILY} --span 86400", 0, "--half-life", DAILY_RIGHT, "86400", "--span 86400"
    ),
    "alpha at another dt": Case(
        dated("00:00", "00:10", "00:30"), f"{TX} --dt 1", 0, "", AFTER_A_PAUSE, drop="--dt 1"
    ),
    "dt against the times": Case(EVEN, f"{TX} --dt 3", 1, "", STEP, drop="--dt 3"),
    "dt in other units": Case(EVEN, f"{TX} --dt 0.01", 1, "--time-unit ms", STEP),
    "dt to be trusted": Case(
        step(20, 10, 0), "--column x --time t --half-life 3 --dt 3", 1, "--per-row", [4, 8, 8]
    ),
    "a unit for dates": Case(
        dated("00:00", "00:10", "00:20"), f"{TX} --time-unit s", 1, "", STEP, drop="--time-unit s"
    ),
    "the high-pass cutoff": Case(  # at Nyquist the gain 2 alpha / (1 + alpha) must be sqrt(1/2)
        EVEN,
        "--column x --high-pass --half-power-frequency 0.5",
        0,
        "--alpha 0.546918161",
        [0, 8 / (8**0.5 - 1), 8 / (8**0.5 - 1) ** 2],
        drop="--half-power-frequency 0.5",
    ),
    "a column that counts rows": Case(
        logs.ROW_INDEX,
        "--column CH1 --time X --half-power-frequency 10kHz",
        1,
        "--dt",
        [0, 0.11794, 0.22198],
        "2us",
        "--time X ",
    ),
    "a record number": Case(
        step(507, 508, 509, name="RECORD"),
        "--column x --time RECORD --half-life 5min",
        0,
        "--dt",
        STEP,
        "5min",
        "--time RECORD ",
    ),
    # Clocks as one number
    "a clock or seconds": Case(
        step(120000, 120100, 120200),
        "--column x --time t --half-life 1min",
        0,
        "--time-unit hhmmss",
        STEP,
    ),
    "seconds or a clock": Case(step(58, 59, 100), TX, 0, "--time-unit s", [0, 4, 8]),
    "a date and a short clock": Case(
        "d,t,x\n20240101,95959,0\n20240101,100000,8\n20240101,100001,8\n",
        "--column x --time d,t --half-life 1s",
        1,
        "--time-unit hhmmss",
        STEP,
    ),
    "a clock, for all that the digits show": Case(
        step(84938, 85937, 90938),
        "--column x --time t --half-life 599",
        0,
        "--time-unit hhmmss",
        [0, 4, 8 - 4 * 0.5 ** (601 / 599)],
    ),
    "a counter that looks like dates": Case(
        step(20000101, 20010102, 20020103),
        TX,
        0,
        "--time-unit us",
        STEP,
    ),
    "no clock, despite its header": Case(
        step(50, 60, 70, name="hhmmss"), f"{X} --time 1", 1, "--time-unit s", STEP
    ),
    "no clock": Case(step(50, 60, 70), f"{TX} --time-unit hhmmss", 1, "--time-unit", STEP, "s"),
    # Time and rows
    "day or month in spring": Case(
        dated("01:30", "03:00", "03:30", day="3/10/2024"),
        f"{TX} --timezone America/Chicago",
        1,
        "--date-order mdy",
        STEP,
    ),
    "zone and month in spring": Case(
        dated("01:30", "03:00", "03:30", day="3/10/2024"),
        TX,
        0,
        "--timezone America/New_York --date-order mdy",
        STEP,
    ),
    "weekend": Case(logs.WEEKEND, f"{DAILY} --span 3", 0, "--per-row", [100, 100, 100, 105, 107.5]),
    "weekend counts": Case(
        logs.WEEKEND, f"{DAILY} --span 3", 0, "--dt 86400", [100, 100, 100, 108.75, 109.375]
    ),
    "newest first": Case(
        logs.NEWEST_FIRST,
        "--column Close --span 3",
        0,
        "--time Date --per-row",
        [121.25, 112.5, 105, 100],
    ),
    "newest first, in parts": Case(
        "d;c;x\n02.03.21;00:00;0\n01.03.21;23:00;8\n01.03.21;22:00;8\n",
        X,
        0,
        "--time d,c",
        [4, 8, 8],
    ),
    "newest first, numbers": Case(step(2, 1, 0), X, 0, "--time t", [4, 8, 8]),
    "disorder is meant": Case(dated("00:00", "00:20", "00:10"), X, 0, "--per-row", STEP),
    "changes only": Case(logs.CHANGES_ONLY, HOME, 0, "--hold", [0, 0, 1998.047, 1885.905]),
    "two sensors": Case(
        logs.TWO_SENSORS, HOME, 1, "--where entity_id=sensor.t", [20, nan, nan, 21.5]
    ),
    "sensors in turn": Case(
        "t,id,x\n0,1,0\n1,2,5\n2,1,8\n3,2,5\n4,1,8\n", TX, 0, "--where id=1", STEP
    ),
    "sensors unnamed": Case(SENSORS, TX, 1, "--where", STEP, "probe=a"),
    "no such sensor": Case(SENSORS, f"{TX} --where probe=A", 1, "probe=a", STEP, drop="probe=A"),
    "autumn": Case(
        logs.AUTUMN,
        f"{TEMP} --half-life 1800",
        1,
        "--timezone Europe/Berlin",
        [10, 10.5, 11.25, 12.125, 13.0625, 14.03125],
    ),
    "autumn, sorted": Case(
        dated("01:40", "01:00", "01:20", day="2023-11-05"),
        f"{TX} --sort",
        0,
        "--timezone America/New_York",
        STEP,
    ),
    "spring": Case(
        logs.SPRING,
        f"{TEMP} --half-life 300",
        0,
        "--timezone Europe/Berlin",
        [10, 10, 10, 15, 17.5],
    ),
    "spring in UTC": Case(
        dated("00:00", "01:00", "03:00", day="2024-03-31"),
        TX,
        0,
        "",
        AFTER_A_PAUSE,
        "--timezone UTC",
    ),
    "wrong zone": Case(
        logs.SPRING,
        f"{TEMP} --half-life 300 --timezone Europe/London",
        1,
        "--timezone",
        [10, 10, 10, 15, 17.5],
        "Europe/Berlin",
    ),
    "a zone needs dates": Case(
        "d,t,x\n2024-03-31,01:30,0\n2024-03-31,03:00,8\n2024-03-31,03:30,8\n",
        f"{TX} --timezone Europe/Paris",
        1,
        "--time",
        STEP,
        "d,t",
    ),
    "sorting needs times": Case(step(0, 2, 1), f"{X} --sort", 1, "--time", [0, 6, 4], "t"),
    "days reversed": Case(logs.DAYS_REVERSED, LOAD, 1, "--sort", [22.5, 31.25, 10, 15]),
    "clock reset": Case(
        dated("00:10", "00:20", "00:00"),
        "--column x --time t --half-life 10min",
        1,
        "--per-row",
        STEP,
        "--dt 600",
        "--time t ",
    ),
    "times that cannot be read": Case(
        step("10.00.00h", "11.00.00h", "12.00.00h"),
        "--column x --time t --half-life 1h",
        1,
        "--dt",
        STEP,
        "1h",
        "--time t ",
    ),
    "repeated times": Case(
        logs.REPEATED_TIMES,
        "--column 3 --time 1 --weight 0.1",
        1,
        "--per-row",
        [512, 512.8, 512.32, 512.588, 512.4292],
    ),
    "repeated times, with a half-life": Case(
        "t,x\n0,0\n10,0\n10,8\n20,8\n30,8\n",
        "--column x --time t --half-life 10",
        1,
        "--per-row --dt 10",
        [0, 0, 4, 6, 7],
    ),
    "a coarse clock": Case(
        "t,x\n10:00:00,0\n10:00:00,8\n10:00:01,8\n10:00:01,8\n",
        "--column x --time t --half-life 500ms",
        1,
        "--per-row --dt 0.5s",
        [0, 4, 6, 7],
    ),
    "repeated times in a given unit": Case(
        step(0, 0, 20),
        "--column x --time t --time-unit ms --half-life 0.01",
        1,
        "--per-row --dt 10ms",
        STEP,
    ),
    "repeated times in a named unit": Case(
        step(0, 0, 20, name="t_ms"),
        "--column x --time 1 --half-life 10ms",
        1,
        "--per-row --dt 10ms",
        STEP,
    ),
    "repeated times in no known unit": Case(
        step(0, 0, 20), "--column x --time t --half-life 10ms", 1, "--per-row --dt", STEP, "10ms"
    ),
    "repeated times, and a step": Case(
        step(0, 0, 20), "--column x --time t --half-life 3 --dt 3", 1, "--per-row", STEP
    ),
    "newest first, with a half-life in rows": Case(
        dated("00:00:06", "00:00:03", "00:00:00"),
        "--column x --half-life 1",
        0,
        "--time t --per-row",
        [4, 8, 8],
    ),
    "disorder, with a half-life in rows": Case(
        dated("00:00", "00:20", "00:10"),
        "--column x --half-life 1",
        0,
        "--time t --per-row --sort",
        [0, 6, 4],
    ),
    "the first of two tables": Case(FULL + "u,y\n0,50\n1,60\n", X, 1, "--lines :4", STEP),
    "a second table, by its times": Case("t,x\n0,5\n1,6\n" + FULL, TX, 1, "--lines 5:", STEP),
    "a second table that is narrower": Case(FULL + "y\n50\n", X, 1, "--lines :4", STEP),
    "day or month": Case(
        step("01/02/2024", "01/03/2024", "01/04/2024"), TX, 1, "--date-order mdy", STEP
    ),
    "wrong date order": Case(
        step("01/13/2024", "01/14/2024", "01/15/2024"),
        f"{TX} --date-order dmy",
        1,
        "--date-order",
        STEP,
        "mdy",
    ),
    "mean of angles": Case(
        "x\n355\n17.5\n",
        f"{X} --period 360 --initial mean",
        1,
        "--initial",
        [340, 40],
        "10",
        command="unfilter",
    ),
    # Captures and codes
    "status lines": Case(
        logs.STATUS_LINES, STATUS, 1, "--skip-text", [5, 5.5, 6.25, 7.125, 8.0625]
    ),
    "status in the column": Case("x\n0\nTARE\n8\n8\n", X, 1, "--skip-text", STEP),
    "status with a number": Case(FULL.replace("1,", "Offset,12\n1,"), X, 0, "--skip-text", STEP),
    "status in the times": Case(FULL.replace("1,", "Offset,12\n1,"), TX, 1, "--skip-text", STEP),
    "no time": Case(FULL.replace("1,", ",12\n1,"), TX, 1, "--skip-text", STEP),
    "status among dates": Case(
        logs.DAILY.replace("0\n", "0\nSplit,2\n", 1),
        f"{DAILY} --alpha 0.5",
        1,
        "--skip-text",
        DAILY_RIGHT,
    ),
    "the arrow": Case(
        logs.SERIAL_PAIR,
        "--column 2 --time 1 --weight 0.1",
        1,
        "",
        [512, 512.8, 512.32, 512.588],
        "--column 3",
        "--column 2",
    ),
    "label, two numbers": Case("x:0,5\nx:8,5\nx:8,5\n", X, 1, "--decimal point", STEP),
    "label, decimal comma": Case(
        "x: 0,0\nx: 8,0\nx: 8,0\n",
        X,
        1,
        "--decimal comma",
        STEP,
        "--column 2 --delimiter space",
        "--column x",
    ),
    "a word for a gap": Case("x\n0\nno echo\n8\n", X, 1, "--missing 'no echo'", [0, nan, 6]),
    "code in one column": Case(
        logs.CODE_IN_ONE_COLUMN, WAVES, 0, "--missing wave=99.00", [98, 98.5, 99.25, 100.125]
    ),
    "code in all columns": Case(
        logs.CODE_IN_ONE_COLUMN,
        f"{WAVES} --missing 99",
        0,
        "--missing",
        [98, 98.5, 99.25, 100.125],
        "wave=99",
        "--missing 99",
    ),
    "small code": Case(
        logs.SMALL_CODE,
        "--column sd --alpha 0.5",
        0,
        "--missing -9.99",
        [nan] * 3 + [0.4, 0.45, 0.375],
    ),
    "thermometer unplugged": Case("x\n0\n-127.00\n8\n", X, 0, "--missing -127.00", [0, nan, 6]),
    "a sparse column": Case(
        "t,x\n0,0\n1,\n2,8\n3,\n4,8\n", X, 0, "--gaps skip", [0, nan, 4, nan, 6]
    ),
    "empty rows": Case("x\n0\n\n8\n", X, 0, "--missing ''", [0, nan, 6]),
    "a gap refused": Case(
        "x\n0\nNA\n8\n", f"{X} --gaps raise", 1, "", [0, nan, 6], drop="--gaps raise"
    ),
    "units in cells": Case("t,x\n0,0V\n1,8V\n2,8V\n", X, 1, "", STEP, mended=FULL),
    # Layout
    "numbers for names": Case(
        "Logger 7\nSite: roof\n1,2,3\n10,0,5\n20,8,5\n30,8,5\n",
        "--column 2 --alpha 0.5",
        0,
        "--lines 4:",
        STEP,
    ),
    "total": Case(FULL + "Total,16\n", X, 1, "--lines :4", STEP),
    "total, from a line": Case(
        "t,x\n9,9\n0,0\n1,8\n2,8\nTotal,16\n", f"{X} --lines 3:", 1, "--lines 3:5", STEP
    ),
    "setting": Case("Rate,100\n0,0\n1,8\n2,8\n", "--column 2 --alpha 0.5", 1, "--lines 2:", STEP),
    "units or data": Case("a,x\n-,-\n0,0\n1,8\n", X, 0, "--lines 2:", [nan, 0, 4]),
    "data far down": Case(
        "text\n" * 1200 + "0\n8\n8\n", "--column 1 --alpha 0.5", 1, "--lines", STEP, "1201:"
    ),
    "two columns": Case("0,5\n8,5\n8,5\n", "--column 1 --alpha 0.5", 1, "--delimiter comma", STEP),
    "one number": Case("0,0\n8,0\n8,0\n", "--column 1 --alpha 0.5", 1, "--decimal comma", STEP),
    "thousands": Case('t,x\n0,0\n1,"8,000"\n2,"8,000"\n', X, 1, "--decimal point", [0, 4000, 6000]),
    "points for thousands": Case(
        "t;x\n0;50\n1;2.050\n2;950\n", X, 0, "--decimal comma", [50, 1050, 1000]
    ),
    "decimals": Case('t,x\n0,0\n1,"8,000"\n2,"8,000"\n', X, 1, "--decimal comma", STEP),
    "wrong decimal": Case(
        "x\n0.0\n8.0\n8.0\n", f"{X} --decimal comma", 1, "--decimal", STEP, "point"
    ),
    "wrong delimiter": Case(
        "0;0\n1;8\n2;8\n",
        "--column 2 --alpha 0.5 --delimiter tab",
        1,
        "--delimiter",
        STEP,
        "semicolon",
    ),
    "one name twice": Case("x,x\n1,0\n1,8\n1,8\n", X, 1, "", STEP, "--column 2", "--column x"),
    "no names": Case("1,0\n1,8\n1,8\n", X, 1, "", STEP, "--column 2", "--column x"),
    "garbled names": Case(
        "t,Ж\n0,0\n1,8\n2,8\n".encode("koi8-r"),
        "--column Ж --alpha 0.5 --delimiter comma",
        1,
        "--encoding",
        STEP,
        "koi8-r",
    ),
    "not text": Case(FULL.encode("utf-32-be"), X, 1, "--encoding", STEP, "utf-32-be"),
}


def advice(result):
    """The one error or warning, or else the note."""
    lines = [line for line in result.err.splitlines() if re.search("error: |warning: ", line)]
    (line,) = lines or notes(result)
    return line


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_following_the_advice(tmp_path, case):
    first = on_file(tmp_path, case.content, case.options, case.command)
    assert first.status == case.status, first.err
    assert case.add in advice(first)
    assert case.drop in case.options
    options = f"{case.options.replace(case.drop, '')} {case.add} {case.value}"
    second = on_file(tmp_path, case.mended or case.content, options, case.command)
    assert second.column() == pytest.approx(case.right, abs=1e-3, nan_ok=True)
    assert "warning" not in second.err


def test_identify_follows_its_advice(tmp_path):
    x = foar.white_noise(1, 60)[0]
    times = 1.7e12 + 10 * np.delete(np.arange(61), 30)
    rows = zip(times, x, foar.Filter(0.5).apply(x), strict=True)
    content = "t,x,y\n" + "".join(f"{t:.0f},{a},{b}\n" for t, a, b in rows)
    for options, add, time in [
        ("", "--time-unit ms", "0.014427 s"),
        ("--dt 2", "--per-row", "2.88539"),
    ]:
        options = f"--raw x --filtered y --time t {options}"
        assert add in advice(on_file(tmp_path, content, options, "identify"))
        result = on_file(tmp_path, content, f"{options} {add}", "identify")
        assert time in result.out and "warning" not in result.err


def test_every_message_that_names_an_option_has_a_case(tmp_path):
    """But for those about output files, which tests/test_cli_files.py has."""
    said = "".join(on_file(tmp_path, c.content, c.options, c.command).err for c in CASES.values())
    folder = Path(foar.cli.__file__).parent
    modules = [
        folder / f"_{name}.py" for name in ("design", "unit_advice", "filtering", "input", "trials")
    ]
    modules += folder.glob("_reading/*.py")
    nodes = [node for module in modules for node in ast.walk(ast.parse(module.read_text("utf-8")))]
    docstrings = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
    phrases = [
        node.value
        for node in nodes
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
        if id(node) not in docstrings and re.search(r" --[a-z]", node.value)
    ]
    assert len(phrases) > 30
    assert [phrase for phrase in phrases if phrase not in said] == [], "add a case to CASES"
