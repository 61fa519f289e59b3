"""The small files in cases/, each a kind of fault met in real files, and other forms of them."""

from math import nan
from pathlib import Path

import pytest
from cli_support import notes, on_file, warnings

CASES = Path(__file__).parent / "cases"
X = "--column x --alpha 0.5"
CLIMATE = "--column current_temperature --time last_changed --half-life 1min"


def on_case(folder, name, options):
    return on_file(folder, (CASES / f"{name}.csv").read_bytes(), options)


@pytest.mark.parametrize(
    ("name", "options", "first_values"),
    [
        ("r_export", "--column 4 --alpha 0.5", [410, 415, 407.5]),
        ("r_table", "--column co2 --alpha 0.5", [410, 415, 407.5]),
        ("comma_code", "--column a --alpha 0.5 --missing -9.999", [1.5, nan, 2.25]),
        ("ragged", f"{CLIMATE} --where entity_id=climate.b", [18, 19, 20.5, 22.25]),
        ("ragged", "--column state --alpha 0.5 --where entity_id=sensor.a", [20, 20.5, 21.25]),
    ],
)
def test_a_case_is_read_quietly(tmp_path, name, options, first_values):
    result = on_case(tmp_path, name, options)
    assert result.column()[: len(first_values)] == pytest.approx(first_values, nan_ok=True)
    assert not warnings(result)


def test_numbered_names(tmp_path):
    result = on_case(tmp_path, "numbered_names", "--column 2 --alpha 0.5")
    assert result.column(0)[0] == 10.5
    assert "the column named 2 is column 4" in warnings(result)[0]


def test_the_advice_for_a_repeated_time_keeps_the_half_life(tmp_path):
    options = "--column height --time time --half-life 1"
    assert on_case(tmp_path, "repeat_time", options).refused("add --per-row --dt 0.01 ")
    result = on_case(tmp_path, "repeat_time", f"{options} --per-row --dt 0.01")
    assert result.column()[3] == pytest.approx(8 * (1 - 0.5**0.01))


def test_the_advice_keeps_two_tables_apart(tmp_path):
    options = "--column 3 --alpha 0.5"
    assert on_case(tmp_path, "two_tables", options).refused("--lines :5 or --lines 7:")
    result = on_case(tmp_path, "two_tables", f"{options} --lines 7:")
    assert result.rows[0][0] == "level" and result.column()[:2] == [-10, -15]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("slow_changes", "--column watts --time at --half-life 2h"),
        ("jitter", "--column v --time t --half-life 60"),
    ],
)
def test_logs_and_samples_get_the_same_note(tmp_path, name, options):
    plain = on_case(tmp_path, name, options)
    held = on_case(tmp_path, name, f"{options} --hold")
    move = max(abs(a - b) for a, b in zip(plain.column(), held.column(), strict=True))
    (note,) = notes(plain)
    assert float(note.split()[-1]) == pytest.approx(move, rel=0.005)
    assert not warnings(plain)


# A gap code matches only itself


def test_two_words(tmp_path):
    assert on_case(tmp_path, "two_words", f"{X} --missing ERR").refused("'>500'")


@pytest.mark.parametrize("code", ["ERR", "x=ERR", "y=5", "inf", "1e999", "x=-9999"])
@pytest.mark.parametrize("cell", ["4.O", "12.5kPa", "err", "Infinity", "-inf", "2e999"])
def test_a_code_hides_no_other_unreadable_cell(tmp_path, code, cell):
    content = f"x,y\n1,1\n{cell},1\n2,1\n3,1\n"
    assert on_file(tmp_path, content, f"{X} --missing {code}").refused("line 3", repr(cell))


@pytest.mark.parametrize(
    ("cells", "code", "values"),
    [
        ("1,5 -9,999 -9999", "-9.999", [1.5, nan, -9999]),
        ("1,5 -9,999 -9999", "-9,999", [1.5, nan, -9999]),
        ("1,5 9,9990 9999", "9.999", [1.5, nan, 9999]),
        ("1,5 -9,999 -9.999", "-9.999", [1.5, -9.999, nan]),
        ("1.5 -9.999 -9999", "-9,999", [1.5, -9.999, nan]),
        ("1.5 -9.999 -9999", "-9.999", [1.5, nan, -9999]),
    ],
)
def test_a_code_is_one_number(tmp_path, cells, code, values):
    content = "x;y\n" + "".join(f"{cell};1\n" for cell in cells.split())
    result = on_file(tmp_path, content, f"{X} --missing={code}")
    assert result.column(0) == pytest.approx(values, nan_ok=True)


# --where


@pytest.mark.parametrize("others", ["b,1", "b,1,2,3,4,5", "b,on,off,7", "b"])
@pytest.mark.parametrize(("before", "after"), [(0, 50), (50, 0), (1, 1)])
def test_where_does_not_judge_the_rows_that_it_leaves_out(tmp_path, others, before, after):
    other = f"{others}\n"
    content = f"id,mode,fan,x\n{other * before}a,heat,low,0\n{other}a,heat,low,8\n{other * after}"
    result = on_file(tmp_path, content, f"{X} --where id=a")
    assert result.column() == [0, 4] and not warnings(result)


@pytest.mark.parametrize("row", ["1,a", "1", "1,a,8,9"])
def test_where_still_judges_a_row_that_it_may_keep(tmp_path, row):
    content = f"t,id,x\n0,a,0\n{row}\n2,a,8\n3,a,8\n"
    assert on_file(tmp_path, content, f"{X} --where id=a").refused("line 3")
