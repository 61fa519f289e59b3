"""Dates, clocks, order and step."""

import csv
import io
from datetime import datetime, timedelta

import pytest
from cli_support import on_file

from foar.cli._reading import Options, read


def table(times):
    text = io.StringIO()
    csv.writer(text).writerows([("t", "x"), *((time, 1) for time in times)])
    return text.getvalue()


def timeline(folder, times, **options):
    (path := folder / "times.csv").write_text(table(times))
    return read(str(path), ["x"], Options(time="t", **options), lambda *_: None).timeline


@pytest.mark.parametrize(
    "pattern",
    [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%S.%fZ",
        "%Y-%m-%dT%H:%M+05:30",
        "%Y/%m/%d %H:%M UTC",
        "%Y%m%dT%H%M%S",
        "%Y%m%d%H%M",
        "%Y %m %d %H %M",
        "%d.%m.%Y %H:%M:%S,%f",
        "%d.%m.%y %H:%M",
        "%d/%m/%Y %H:%M",
        "%m/%d/%Y %I:%M:%S %p",
        "%m/%d/%y %H:%M",
        "%d-%b-%Y %H:%M",
        "%B %d, %Y %I:%M %p",
        "%a, %d %b %Y %H:%M:%S GMT",
        "%H:%M",
        "%I:%M:%S %p",
        "%H%M%S",
    ],
)
@pytest.mark.parametrize("newest_first", [False, True])
def test_a_spelling_of_time(tmp_path, pattern, newest_first):
    seconds = [60 * minutes for minutes in (0, 1, 2, 3, 500, 501, 1100, 1700)]
    start = datetime(2024, 2, 29, 23, 58)
    cells = [(start + timedelta(seconds=second)).strftime(pattern) for second in seconds]
    found = timeline(tmp_path, cells[::-1] if newest_first else cells)
    assert (found.times - found.times[0]).tolist() == seconds
    assert (found.even, found.step) == (False, 60)
    assert found.arrangement == ("newest first" if newest_first else "oldest first")


@pytest.mark.parametrize(
    ("times", "options", "step"),
    [
        (["2024-03-31T01:30+01:00", "2024-03-31T03:30+02:00", "2024-03-31T02:30Z"], {}, 3600),
        (["01/02/2024", "01/03/2024"], {"date_order": "mdy"}, 86400),
        (["01/02/2024", "01/03/2024"], {"date_order": "dmy"}, 29 * 86400),
        (["01/02/2024 10:00", "01/02/2024 11:00"], {}, 3600),
        (["31.12.99", "01.01.00"], {}, 86400),
        (["20240131", "20240201"], {}, 86400),
        (["2024-01-01 23:00", "2024-01-01 24:00", "2024-01-02 01:00"], {}, 3600),
        (["23:00", "24:00", "25:00"], {}, 3600),
        (["06:00", "20:00"], {}, 14 * 3600),
        (["00:59.5", "01:00.0"], {}, 0.5),
        (["100000", "100020", "100040", "100060"], {}, 20),
        ([f"{1.7e9 + k / 10:.1f}" for k in range(5)], {}, 0.1),
        ([f"{k / 128:.3f}" for k in range(257)], {}, 1 / 128),
        ([f"{k / 3:.5g}" for k in range(301)], {}, 1 / 3),
    ],
)
def test_even_times(tmp_path, times, options, step):
    found = timeline(tmp_path, times, **options)
    assert (found.even, found.step) == (True, step)


@pytest.mark.parametrize("india", ["+05:30", "+0530", " +05:30"])
def test_a_file_that_mixes_offsets_with_minutes(tmp_path, india):
    """Each row is ten minutes after the one before."""
    clocks = ["10:00Z", f"15:40{india}", "10:20Z", "07:00-03:30", "16:25+05:45", "11:50+01"]
    found = timeline(tmp_path, [f"2024-01-15T{clock}" for clock in clocks])
    assert (found.times - found.times[0]).tolist() == [0, 600, 1200, 1800, 2400, 3000]


@pytest.mark.parametrize(
    "times",
    [[0, 1, 3], [*range(50), *range(51, 100)], [k + 0.013 * (k % 3) for k in range(100)]],
)
def test_uneven_times(tmp_path, times):
    assert not timeline(tmp_path, times).even


@pytest.mark.parametrize(
    ("times", "words"),
    [
        ([0, 2, 1], ["line 4", "out of order"]),
        ([9, 8, 6, 7, 5], ["line 5", "out of order"]),
        ([0, 1, 1, 2], ["line 4", "repeats"]),
        (["10:00:00", "10:00:02", "10:00:01", "10:00:03"], ["line 4", "out of order"]),
        ([0, "", 2], ["line 3", "not a time"]),
        (["01/02/2024", "01/03/2024"], ["--date-order dmy or --date-order mdy"]),
        (["2023-02-28", "2023-02-29"], ["line 3", "calendar"]),
        (["10:59", "10:60"], ["line 3", "time of day"]),
        (["2024-01-01", "soon", "2024-01-03"], ["line 3", "'soon'"]),
        (["2024-01-01 10:00", "11:00"], ["line 3", "kind of time"]),
    ],
)
def test_bad_times_name_the_line(tmp_path, times, words):
    assert on_file(tmp_path, table(times), "--column x --time t --alpha 0.5").refused(*words)


def test_a_clock_in_three_columns(tmp_path):
    content = "hour,min,sec,x\n10,5,1,0\n10,5,3,8\n"
    assert "step 2 s" in on_file(tmp_path, content, "--column x --time 1,2,3 --alpha 0.5").err


@pytest.mark.parametrize(("start", "unit"), [(45352, "days"), (1_700_000_000_000, "milliseconds")])
def test_dates_as_plain_numbers_draw_a_warning(tmp_path, start, unit):
    content = f"date,x\n{start},0\n{start + 1},8\n"
    result = on_file(tmp_path, content, "--column x --time date --half-life 1")
    assert result.column() == [0, 4]
    assert unit in result.err.partition("warning")[2]
