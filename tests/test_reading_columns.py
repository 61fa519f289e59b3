"""A column by number is the same column as by name, in tables as other programs write them."""

import itertools
import random
from math import nan
from pathlib import Path

import pytest
import writers
from cli_support import on_file, warnings

FROM_R = Path(__file__).parent / "from_r"
R_WRITERS = ["csv", "csv2", "table", "table_comma", "table_tab", "table_decimal_comma"]
R_OPTIONS = list(itertools.product([[1, 2, 3], None], [True, False]))  # row names, and quoting


def written_by_r(writer):
    return [text + "\n" for text in (FROM_R / f"{writer}.txt").read_text().split("\n\n")[:-1]]


def read(folder, content, column, options=""):
    return on_file(folder, content, f"--column {column} --alpha 0.5 {options}")


@pytest.mark.parametrize("writer", R_WRITERS)
def test_what_r_wrote(tmp_path, writer):
    for content, (row_names, quote) in zip(written_by_r(writer), R_OPTIONS, strict=True):
        when = 2 if row_names else 1
        by_name = read(tmp_path, content, "temp co2", "--time when")
        by_number = read(tmp_path, content, f"{when + 3} {when + 4}", f"--time {when}")
        assert by_name.rows[1:] == by_number.rows[1:]
        assert by_name.column(1) == pytest.approx([22.5, nan, -1.25], nan_ok=True)
        assert by_name.column() == [410, 415, 407.5]
        is_in_doubt = writer.startswith("table") and bool(row_names) and not quote
        assert ["lacks one name" in it for it in warnings(by_name)] == [True] * is_in_doubt


def random_cases(writer):
    """Each is a file's text, and a column's name, number and values."""
    if writer != "R":
        rng = random.Random(0)
        yield from (writers.random_case(rng, writer) for _ in range(60))
        return
    for text in written_by_r("random"):
        caption, _, content = text.partition("\n")
        name, number, values = caption.split(",")
        yield content, name, number, [None if it == "NA" else float(it) for it in values.split()]


@pytest.mark.parametrize("writer", ["R", writers.by_pandas, writers.by_csv])
def test_a_column_by_number_is_the_column_by_name(tmp_path, writer):
    cases = list(random_cases(writer))
    assert len(cases) >= 60
    for content, name, number, values in cases:
        right = pytest.approx([nan if value is None else value for value in values], nan_ok=True)
        assert read(tmp_path, content, f"'{name}'").column(0) == right, content
        assert read(tmp_path, content, number).column(0) == right, content


@pytest.mark.parametrize("quote", ['\\"', '""'])
def test_a_quotation_mark_within_a_cell(tmp_path, quote):
    content = f'"pipe" "x"\n"1" "a 5{quote} 7 bore" 0\n"2" "a 6{quote} 7 bore" 8\n'
    assert read(tmp_path, content, "x").column() == read(tmp_path, content, 3).column() == [0, 4]


@pytest.mark.parametrize(
    "content",
    [
        "site,a,b\npier,1,2\nmast,3,5\npier,4,6\n",
        "site,a,b\npier,1,5\nmast,3,4\n",
        '"","site","x"\n"4","a b",1\n"5","c d",2\n"6","e f",3\n',
    ],
)
def test_a_number_in_the_data_names_no_column(tmp_path, content):
    assert read(tmp_path, content, 5).refused("numbered from 1 to 3")


@pytest.mark.parametrize(
    ("header", "column", "first", "doubt"),
    [
        (",0,1,2", "2", 10, "the column named 2 is column 4"),
        (",0,1,2", "4", 30, ""),
        (",0,1,2", "0", 10, ""),
        ('"","1","2","3"', "3", 20, "the column named 3 is column 4"),
        (",2019,2020,2021", "2020", 20, ""),
        (",2019,2020,2021", "3", 20, ""),
        ("row,0,1,2", "2", 30, "name of column 4, but may be a number: column 2 is named '0'"),
        ("row,a,b,2", "2", 30, "name of column 4, but may be a number: column 2 is named 'a'"),
        ("row,2,a,b", "2", 10, ""),
    ],
)
def test_a_number_that_is_also_a_name(tmp_path, header, column, first, doubt):
    result = read(tmp_path, f"{header}\n1,10,20,30\n2,11,21,31\n3,12,22,32\n", column)
    assert result.column(0) == [first, first + 1, first + 2]
    assert [doubt in it for it in warnings(result)] == [True] * bool(doubt)


@pytest.mark.parametrize(
    "content",
    ["t,x\n1,5,7\n2,6,8\n", '"t","x"\n"2024-01-01",5,7\n"2024-01-02",6,8\n'],
)
def test_a_header_that_may_lack_its_last_name_draws_a_warning(tmp_path, content):
    (warning,) = warnings(read(tmp_path, content, "x"))
    assert "give the columns' numbers" in warning
    by_number = read(tmp_path, content, 2)
    assert by_number.rows[0][0] == "column_2" and by_number.column(0) == [5, 6]


@pytest.mark.parametrize("rows", ["0.1,5,7\n0.2,6,8\n", "a,5,7\na,6,8\n"])
def test_a_short_header_needs_a_column_that_could_name_the_rows(tmp_path, rows):
    assert read(tmp_path, f"t,x\n{rows}", "x").refused("column's number")


def test_a_title_is_no_short_header(tmp_path):
    result = read(tmp_path, "Readings\n1,0.5\n2,1.5\n", 2)
    assert result.rows[0] == ["column_2", "column_2_filtered"] and not warnings(result)


def test_the_names_that_r_gives_to_repeated_rows(tmp_path):
    content = '"t" "x"\n"1" 5 0\n"1.1" 5 0\n"2" 6 8\n'
    assert read(tmp_path, content, "x").column() == read(tmp_path, content, 3).column() == [0, 0, 4]


@pytest.mark.parametrize(
    "content",
    [
        '"x" "remark"\n"1" 5 ""\n"2" 7 ""\n',
        '"x","remark"\n"pier",5,""\n"mast",7,""\n',
        '"x"\t"y"\n"1"\t5\t\n"2"\t7\t\n',
        # These have no row names, and only end with a delimiter.
        '"t","x"\n"1","5",\n"2","7",\n',
        '"site","x"\n"pier",5,\n"mast",7,\n',
    ],
)
def test_an_empty_last_column(tmp_path, content):
    assert read(tmp_path, content, "x").column() == read(tmp_path, content, 2).column() == [5, 6]
