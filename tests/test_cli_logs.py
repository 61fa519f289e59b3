"""Units, held values, zones, captures and codes, in runs that should draw no warning."""

import json
import math
import random
from datetime import UTC, datetime, timedelta
from math import nan
from zoneinfo import ZoneInfo

import logs
import pytest
from cli_support import on_file, run

import foar

HOME = "--column state --time last_changed --half-life 60"
RAW = [512, 512.8, 512.32, 512.588]
SERIAL = "--time 1 --weight 0.1 --column"
X = "--column x --alpha 0.5"


@pytest.mark.parametrize(
    ("content", "options", "values", "words"),
    [
        (logs.TWO_SENSORS, f"{HOME} --where entity_id=sensor.h", [60, 61.5], "4 other rows"),
        (logs.SERIAL_PAIR, f"{SERIAL} 3", RAW, "step 0.1 s"),
        (logs.SERIAL_PAIR, f"{SERIAL} 3 --delimiter space", RAW, "step 0.1 s"),
        (logs.SERIAL_PAIR, f"{SERIAL} 4", [512, 512.08, 512.104, 512.1526], ""),
        (logs.SERIAL_PAIR, "--column 2 --weight 0.1", [512, 512.08, 512.104, 512.1526], "comma"),
        (logs.SERIAL_LABELS, "--column raw --weight 0.1", RAW, "labels"),
        (logs.PERCENT, "--column Change --alpha 0.5", [1.5, 0.5, 0.375], ""),
        ("10:00:01.1 -> 0,51\n10:00:01.2 -> 10,498\n", f"{SERIAL} 3 --delimiter space", [0, 1], ""),
        (
            "10:00:01 -> 0,0 1,5\n10:00:02 -> 9,5 1,5\n",
            f"{SERIAL} 3 --delimiter space",
            [0, 0.95],
            "",
        ),
        ("[10:00:01.1] 0 7\n[10:00:01.2] 10 7\n", f"{SERIAL} 2", [0, 1], ""),
        ("10:00:01 -> y:1\tx:0\n10:00:02 -> y:1\tx:10\n", f"{SERIAL} x", [0, 1], ""),
        ("10:00:00 -> x,y\n10:00:01 -> 0,1\n10:00:02 -> 10,1\n", f"{SERIAL} x", [0, 1], ""),
        (
            'boot\n"X:0","y:1"\n,\nx:8,y:1\nx:8,y:1\n',
            f"{X} --missing ''",
            [0, nan, 6, 7],
            "1 earlier",
        ),
        ("T = 2.5 C, x = 0%\nT = 2.5 C, x = 8%\n", X, [0, 4], ""),
        ("y: 1 x: 0\ny: 1 x: 8\n", "--column 4 --alpha 0.5", [0, 4], "split at space"),
        (">y:5\n>x:0\n>y:5\n>x:8\n>y:5\n", f"{X} --skip-text", [0, 4], "3 text lines"),
        ("t,x\nTARE\n0,0\nt,x\n1,8\n2\n", f"{X} --skip-text", [0, 4], "3 text lines"),
        ("t,x\n0,0\n1,ERR\n2,8\n", f"{X} --skip-text --missing ERR", [0, nan, 6], "1 gap"),
        ("7,7\n8,8\nt,x\n0,0\n1,8\n", X, [0, 4], "2 earlier rows"),
        ("t,x\n0,0\n1,8\n2,8\n3,8\n", f"{X} --lines :3", [0, 4], "2 outside lines"),
        ("t,x\n23:59,0\n00:00,8\n", f"{X} --time t", [0, 4], "past 1 midnight"),
        ("t,5%,50%\n0,1,0\n1,2,8\n", "--column 3 --alpha 0.5", [0, 4], "lines 2-3"),
        ("t;x\n0;1,5 %\n1;2,5 %\n", X, [1.5, 2], "decimal comma"),
        ('t,x\n0,"$1,000.50"\n1,-$0.50\n', X, [1000.5, 500], ""),
        ("x\n0\nT=ERR\n8\n", f"{X} --missing T=ERR", [0, nan, 6], "1 gap"),
        ("x\n1\n-9\n1\n", X, [1, -4, -1.5], "0 gaps"),
        ("t,x\n100058,0\n100059,8\n100100,8\n", f"{X} --time t", [0, 4, 6], "hhmmss"),
        ("t,x\n100058,0\n100059,8\n100100,8\n", f"{X} --time t --time-unit us", [0, 4, 8], "1e-06"),
        ("Time (s),x\n0,0\n0.5,8\n", "--column x --time 1 --half-life 500ms", [0, 4], ""),
        ("t,x\n1,8\n0,0\n1,2\n", f"{X} --time t --sort --per-row", [4, 0, 3], "2 rows moved"),
        ("t,x\n1,2\n1,8\n0,0\n", f"{X} --time t --per-row", [3, 4, 0], "newest first"),
        ("a,b,x\np,q,0\np,r,9\ns,q,9\np,q,8\n", f"{X} --where a=p --where b=q", [0, 4], "2 other"),
        ("t,x\n0,0\n1,8\n5000,8\n9000,0\n", "--column x --time t --half-life 1", [0, 4, 8, 0], ""),
        ("t,x\n1,8\n2,8\n0,0\n", f"{X} --time t --sort", [4, 6, 0], "3 rows moved"),
        ("name,x\nAnn,0\nBo,8\nCy,8\n", X, [0, 4, 6], ""),
        ("x\n1\n5\n", "--column x --alpha 0", [1, 5], ""),
    ],
)
def test_a_quiet_run(tmp_path, content, options, values, words):
    result = on_file(tmp_path, content, options)
    assert result.column() == pytest.approx(values, nan_ok=True)
    assert words in result.err
    assert result.err.count("\n") == 1 + ("uneven times" in result.err), result.err


@pytest.mark.parametrize(
    ("content", "options", "values", "words"),
    [
        (logs.DAILY, "--column Close --time Date --half-life 1", [100] + [110] * 3, "nothing"),
        (logs.NEWEST_FIRST, "--column Close --span 3", [130, 125, 117.5, 108.75], "'Date' desc"),
        ("x\n5%\n0.06\n", X, [5, 2.53], "line 3, column 'x': '0.06' has no % sign"),
        (
            "t,x\n2023-10-29 01:30,0\n2023-10-29 02:30,8\n",
            f"{X} --time t --timezone Europe/Berlin",
            [0, 4],
            "came twice",
        ),
    ],
)
def test_a_doubtful_run_keeps_its_numbers(tmp_path, content, options, values, words):
    result = on_file(tmp_path, content, options)
    assert result.column() == pytest.approx(values)
    assert words in result.err and result.err.count("warning") == 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--half-life 3x", ["'3x'", "min, h, d"]),
        ("--half-life 3m", ["'3m'"]),
        ("--half-life 2kHz", ["'2kHz'"]),
        ("--span 3h", ["--span"]),
        ("--span 3 --dt=-1ms", ["positive"]),
        ("--span 3 --timezone Mars/Olympus", ["Mars/Olympus"]),
        ("--span 3 --timezone ../x", ["../x"]),
        ("--span 3 --where x", ["COLUMN=VALUE"]),
        ("--span 3 --where y=1", ["no column 'y'"]),
        ("--span 3 --missing y=1", ["no column 'y'"]),
    ],
)
def test_bad_options(tmp_path, options, words):
    assert on_file(tmp_path, "x\n1\n2\n", f"--column x {options}").refused(*words)


@pytest.mark.parametrize(
    ("with_units", "bare"),
    [
        ("--half-life 3h --dt 90min", "--half-life 10800 --dt 5400"),
        ("--half-life 1w --dt 2days", "--half-life 604800 --dt 172800"),
        ("--e-folding-time 1.5e2ms --dt 100µs", "--e-folding-time 0.15 --dt 0.0001"),
        ("--half-power-frequency 2kHz --dt 5us", "--half-power-frequency 2000 --dt 5e-6"),
        ("--half-power-frequency 2MHz --dt 5ns", "--half-power-frequency 2e6 --dt 5e-9"),
        ("--half-power-frequency 2mHz --dt 5s", "--half-power-frequency 0.002 --dt 5"),
        ("--half-power-frequency 9/h --dt 5", "--half-power-frequency 0.0025 --dt 5"),
    ],
)
def test_a_unit_is_a_factor(with_units, bare):
    ours, plain = (run("describe", *it.split(), "--json").out for it in (with_units, bare))
    assert json.loads(ours) == json.loads(plain)


@pytest.mark.parametrize("gaps", ["elapse", "skip"])
def test_held_values_against_a_second_by_second_loop(tmp_path, gaps):
    rng = random.Random(0)
    times = sorted(rng.sample(range(400), 40))
    x = [nan if k < 2 or rng.random() < 0.3 else rng.uniform(0, 9) for k in range(39)] + [1.0]
    y, right = nan, []
    for k, value in enumerate(x):
        known = [it for it in x[k - 1 :] if not math.isnan(it)]
        if not math.isnan(y) and (gaps == "elapse" or not math.isnan(x[k - 1])):
            for _ in range(times[k] - times[k - 1]):
                y = 0.9 * y + 0.1 * known[0]
        y = value if math.isnan(y) else y
        right.append(y + 0 * value)
    content = "t,x\n" + "".join(f"{t},{v}\n" for t, v in zip(times, x, strict=True))
    options = f"--column x --time t --alpha 0.9 --dt 1 --hold --gaps {gaps}"
    assert on_file(tmp_path, content, options).column() == pytest.approx(right, nan_ok=True)
    rest = [a - b for a, b in zip(x, right, strict=True)]
    high = on_file(tmp_path, content, f"{options} --high-pass").column()
    assert high == pytest.approx(rest, nan_ok=True)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("minutes", [20, 60])
@pytest.mark.parametrize("zone", ["America/New_York", "Australia/Lord_Howe", "America/Santiago"])
def test_local_times_through_both_clock_changes(tmp_path, zone, minutes, way):
    start = datetime(2023, 3, 1, tzinfo=UTC)
    instants = [start + timedelta(minutes=m) for m in range(0, 260 * 1440, minutes)][::way]
    local = [it.astimezone(ZoneInfo(zone)) for it in instants]
    near = {k + d for k in range(1, len(local)) for d in range(-9, 9) if changes(local, k)}
    assert len(near) == 36
    outputs = [
        on_file(
            tmp_path,
            "t,x\n" + "".join(f"{times[k]:{form}},{k % 7}\n" for k in sorted(near)),
            f"--column x --time t --half-life 1h --timezone {zone}",
        )
        for times, form in ((local, "%F %T"), (instants, "%FT%TZ"))
    ]
    assert "came twice" in outputs[0].err or outputs[0].column() == outputs[1].column()
    assert "came twice" not in outputs[0].err or zone == "Australia/Lord_Howe"


def changes(local, k):
    return local[k].utcoffset() != local[k - 1].utcoffset()


@pytest.mark.parametrize(
    ("content", "column", "options"),
    [
        (logs.MICROSECONDS, "gyro", "--time time_us --time-unit us --half-life 1ms"),
        (logs.WEEKEND, "Close", "--time Date --span 3 --per-row"),
        (logs.TWO_SENSORS, "state", "--time last_changed --span 3 --where entity_id=sensor.t"),
        (logs.AUTUMN, "temp", "--time time --half-life 1h --timezone Europe/Berlin"),
        (logs.DAYS_REVERSED, "load", "--time time --half-life 12h --sort"),
        (logs.STATUS_LINES, "p", "--time t --alpha 0.5 --skip-text"),
        (logs.CODE_IN_ONE_COLUMN, "wave", "--alpha 0.5 --missing wave=99"),
        (logs.SERIAL_LABELS, "raw", "--weight 0.1"),
    ],
)
def test_unfilter_undoes_filter_under_the_same_options(tmp_path, content, column, options):
    there = on_file(tmp_path, content, f"--column {column} {options}")
    back = on_file(tmp_path, there.out, f"--column {column}_filtered {options}", "unfilter")
    assert back.column() == pytest.approx(there.column(-2), nan_ok=True)


@pytest.mark.parametrize("more", ["", "--gaps skip", "--initial mean", "--initial unbiased"])
def test_unfilter_says_which_held_values_are_lost(tmp_path, more):
    options = f"--time t --half-life 2 --hold {more}"
    content = "t,x\n0,1\n1,5\n4,2\n5,nan\n7,7\n8,3\n11,9\n"
    there = on_file(tmp_path, content, f"--column x {options}")
    back = on_file(tmp_path, there.out, f"--column x_filtered {options}", "unfilter")
    assert back.column() == pytest.approx([1, 5, nan, nan, 7, 3, nan], nan_ok=True)
    assert "the last, and any before a gap" in back.err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--alpha 0.5 --high-pass", "lost the signal's level"),
        ("--alpha 0.5 --hold --initial unbiased --gaps skip", "cannot be undone"),
        ("--alpha -0.5 --period 360", "not undone"),
    ],
)
def test_unfilter_says_what_it_cannot_undo(tmp_path, options, words):
    assert words in on_file(tmp_path, "x\n1\n2\n", f"--column x {options}", "unfilter").err


def test_identify_with_held_values(tmp_path):
    content = "x\n" + "".join(f"{x}\n" for x in foar.white_noise(1, 50)[0])
    there = on_file(tmp_path, content, "--column x --alpha 0.7 --hold")
    result = on_file(tmp_path, there.out, "--raw 1 --filtered 2 --hold --json", "identify")
    assert json.loads(result.out)["alpha"] == pytest.approx(0.7)


def test_a_chosen_value_stays_text(tmp_path):
    result = on_file(tmp_path, "k,x\n=1+1,0\nb,5\n=1+1,8\n", f"{X} --where k==1+1")
    assert result.rows[1:] == [["'=1+1", "0.0", "0.0"], ["'=1+1", "8.0", "4.0"]]
