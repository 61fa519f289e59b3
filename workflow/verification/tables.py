"""Compares a copy's CSV tables with the rebuild's."""

import csv
import io
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from handbook import files
from handbook.report.precision import TABLE_DIGITS
from handbook.tables import columns
from verification import remedies, values
from verification.answers import (
    Agrees,
    Answer,
    Differs,
    NotCompared,
    any_differs,
    clipped,
    mismatch,
    only_in_rebuild,
)
from verification.reading import Copy
from verification.values import Tolerance

Cell = float | str


def compare(prefix: str, given: Copy, rebuilt: Copy) -> Iterator[Answer]:
    """Every table of either side. A table's place is its name after ``prefix``."""
    same_edition = rebuilt.is_edition_of(given)
    for name, text in given.tables.items():
        yield from compare_named(prefix, name, text, given, rebuilt)

    for name in rebuilt.tables:
        if name in given.tables:
            continue
        once_had_it = files.data(name.removesuffix(".csv")) in given.record.get("outputs", ())
        if same_edition or once_had_it:
            yield Differs(prefix + name, "is missing")
        else:
            yield only_in_rebuild(name)

    if given.tables.keys().isdisjoint(rebuilt.tables):
        yield Differs("results", "there is no table that the rebuild also has")


def compare_named(prefix: str, name: str, text: str, given: Copy, rebuilt: Copy) -> list[Answer]:
    """One table of ``given``, against the rebuild's of the same name."""
    where = prefix + clipped(name)
    same_edition = rebuilt.is_edition_of(given)
    if name in rebuilt.tables:
        tolerance = Tolerance(TABLE_DIGITS, rounded=given.is_rounded)
        return compare_csv(where, text, rebuilt.tables[name], tolerance, may_grow=not same_edition)
    if same_edition:
        return [Differs(where, "is no table of the rebuild")]
    what = "tables that the present version does not make"
    return [NotCompared(what, remedies.same_versions(given), clipped(name))]


def compare_csv(
    where: str, given: str, rebuilt: str, tolerance: Tolerance, *, may_grow: bool
) -> list[Answer]:
    """Two CSV texts. If the table ``may_grow``, the rebuild may have more columns and rows."""
    rebuilt_columns = columns(rebuilt)
    rebuilt_length = len(next(iter(rebuilt_columns.values()), []))
    try:
        reader = csv.reader(io.StringIO(given))
        header = next(reader, [])
        rows = list(islice(reader, rebuilt_length + 1))  # one more is enough to show an excess
    except csv.Error as error:
        return [Differs(where, f"is not CSV: {error}")]

    shared_names = [name for name in rebuilt_columns if name in header]
    required_names = shared_names if may_grow and shared_names else list(rebuilt_columns)
    if sorted(header) != sorted(required_names):
        return list(_wrong_header(where, header, required_names))

    added_rows = rebuilt_length - len(rows)
    may_have_fewer_rows = may_grow and len(rows) > 0
    if added_rows < 0:
        return [mismatch(where, "the number of rows", f"over {rebuilt_length}", rebuilt_length)]
    if added_rows > 0 and not may_have_fewer_rows:
        return [mismatch(where, "the number of rows", len(rows), rebuilt_length)]

    answers: list[Answer] = []
    if given != rebuilt:
        rebuilt_rows = list(zip(*(rebuilt_columns[name] for name in header), strict=True))
        answers += _compare_rows(where, header, rows, rebuilt_rows, tolerance)
    if not any_differs(answers):
        answers += [Agrees("tables"), Agrees("values", len(rows) * len(header))]
    answers += [only_in_rebuild(f"column {name}") for name in rebuilt_columns if name not in header]
    if added_rows:
        answers.append(only_in_rebuild(f"{added_rows} rows of {where}"))
    return answers


def _wrong_header(where: str, header: list[str], required: list[str]) -> Iterator[Differs]:
    faults = {
        "lacks": Counter(required) - Counter(header),
        "should not have": Counter(header) - Counter(required),
    }
    for fault, names in faults.items():
        if names:
            listed = ", ".join(map(repr, names))
            yield Differs(where, f"the header {fault} {clipped(listed)}")


def _compare_rows(
    where: str,
    header: list[str],
    rows: list[list[str]],
    rebuilt_rows: Sequence[Sequence[Cell]],
    tolerance: Tolerance,
) -> Iterator[Answer]:
    """The copy's rows must come in the rebuild's order, with any added rows between them."""

    def answers_for(index: int, skipping: int) -> list[Answer]:
        """How a row of the copy compares, if the rebuild has ``skipping`` added rows before it."""
        line = f"line {index + 2}"  # lines count from 1, and the header is the first
        rebuilt_row = rebuilt_rows[index + skipping]
        return list(_compare_row(where, line, header, rows[index], rebuilt_row, tolerance))

    added_rows = len(rebuilt_rows) - len(rows)
    skipped = 0
    for index in range(len(rows)):
        answers = answers_for(index, skipping=skipped)
        if any_differs(answers):
            # Rows may have been added here, so look further on for one that agrees.
            for skipping in range(skipped + 1, added_rows + 1):
                further_on = answers_for(index, skipping)
                if not any_differs(further_on):
                    answers = further_on
                    skipped = skipping
                    break
        yield from answers


def _compare_row(
    where: str,
    line: str,
    header: list[str],
    row: list[str],
    rebuilt_row: Sequence[Cell],
    tolerance: Tolerance,
) -> Iterator[Answer]:
    if len(row) != len(rebuilt_row):
        yield mismatch(where, f"the number of cells in {line}", len(row), len(rebuilt_row))
        return
    for name, text, rebuilt_cell in zip(header, row, rebuilt_row, strict=True):
        cell = _number_if_possible(text) if isinstance(rebuilt_cell, float) else text
        yield from values.compare(where, f"{line}, {name}", cell, rebuilt_cell, tolerance)


def _number_if_possible(text: str) -> Cell:
    return float(text) if values.is_as_python_prints(text) else text
