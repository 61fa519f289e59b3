"""A file's first lines under one delimiter: the header rows, and where the data start.

Titles and settings can look like anything, so the table is judged from the bottom up. The last
rows show which columns hold numbers, and the data start at the first row that is like them.
"""

import re
from collections import Counter
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from foar.cli._reading import _rows
from foar.cli._reading._kinds import (
    is_damaged_data,
    is_decoration,
    kind,
    numeric_columns,
    sample_of,
)
from foar.cli._reading._names import Column, find, matches
from foar.cli._reading._numbers import evident_mark
from foar.cli._reading._options import Options
from foar.cli._reading._row_names import ShortHeader, counts_up, names_its_columns, short_header
from foar.cli._reading._rows import COMMENT, SERIAL, SPACE_OUTSIDE_DATES, Labels, Row, filled_width

# Between names that have spaces in them: a wide gap, or any space that no "(unit)" follows.
_BETWEEN_NAMES = (r"\s{2,}|\t", r"\s+(?![\s(\[])")


class Merit(NamedTuple):
    """How well a delimiter suits a file. The fields compare in this order."""

    names_found: int  # without numbers, which any row of data may hold
    has_true_delimiter: bool  # any line can be split at spaces, so that proves less
    fit_of_names: int  # among splits at spaces, so that numbers count the columns that names do
    characters_in_values: int
    found_without_doubt: bool  # and not by assuming that the first column lacks its name


class _Likeness(NamedTuple):
    """How much a row looks like the row of names. The fields compare in this order."""

    names_found: int
    found_outside_comment: bool  # a comment that has the names may only be talking about them
    heads_the_data: bool  # and not an earlier table
    distinct_words: int  # units repeat, and titles leave cells empty


class Layout:
    """``head`` as a table with this delimiter. It raises a ValueError if that gives no data.

    ``names`` are the columns that were asked for, by name or by number.
    """

    def __init__(self, head: list[str], delimiter: str, names: list[str], options: Options) -> None:
        self.head = head
        self.delimiter = delimiter
        self.options = options
        self.spaced = delimiter in ("space", SPACE_OUTSIDE_DATES, SERIAL)
        self.labels = _usual_labels(head, names) if delimiter == SERIAL else ()

        self._rows = self._rows_with_content()
        self._body = self._possible_data()
        whole_sample = sample_of(self._body)  # rows that surely are data
        kept_rows = [(line, cells) for line, cells in self._body if self._may_be_kept(cells)]
        self._sample = sample_of(kept_rows) or whole_sample
        #: The indices of the columns that hold numbers or times.
        self.numeric = numeric_columns(self._sample)
        self._values = [cell for cells in whole_sample for cell in cells if kind(cell) == "value"]
        #: The decimal mark that the file as a whole suggests, if any.
        self.mark = self._usual_mark()

        data_width = max(map(filled_width, self._sample))
        sample_width = len(self._sample[0])
        # A number past the last column, such as 2020, can only be a name.
        self._wanted = [
            name for name in names if not name.isdecimal() or float(name) > sample_width
        ]
        self._possible_headers = self._rows_that_could_be_names(data_width)
        self._top_row = next(row for row in self._rows if _is_full(row, data_width))
        top_line, top_cells = self._top_row
        top_is_names = names_its_columns(
            top_cells, self._sample, first_is_numeric=0 in self.numeric
        )
        self.first_line = options.lines.first or self._first_line_of_data(top_is_names)
        self.lines_above = head[: self.first_line - 1]

        self._header_lines = self._ranked_header_lines()
        #: The rows above the data that have a cell for each column, with the row of names first.
        self.headers = self._headers(data_width)
        is_above = top_line < self.first_line
        has_numeric_names = is_above and (top_is_names or counts_up(top_cells))
        #: The columns' names, if they are only numbers, such as pandas' 0, 1, 2.
        self.numeric_names = top_cells if has_numeric_names and not self.headers else []
        #: A row of names that lacks one, if there is no other.
        self.short_header = self._find_short_header()
        #: Whether that row is used, with the first column as the one that has no name.
        self.has_row_names = self._use_short_header()
        named_width = filled_width(self.headers[0]) if self.headers else sample_width
        #: The most cells that a row may fill.
        self.width = max(data_width, named_width)

    def merit(self) -> Merit:
        words = [name for name in self._wanted if not name.isdecimal()]
        found = [name for name in words if any(matches(name, row) for row in self.headers)]
        # "x" above 1,5 is a name above one number, sooner than a header that is one name short.
        in_doubt = bool(found and self.doubtful_short_header())
        return Merit(
            names_found=len(found),
            has_true_delimiter=self.width > 1 and not self.spaced and not in_doubt,
            fit_of_names=self._fit_of_names() if self.spaced else 0,
            characters_in_values=len(" ".join(self._values)),
            found_without_doubt=not in_doubt,
        )

    def find(self, name: str) -> Column:
        return find(name, self.headers, self.numeric_names, self.width)

    def count_numeric(self, names: list[str]) -> int:
        """How many of these columns exist, and hold numbers or times."""
        count = 0
        for name in names:
            with suppress(ValueError):
                if self.find(name).place in self.numeric:
                    count += 1
        return count

    def doubtful_short_header(self) -> ShortHeader | None:
        """The row of names, if it may be the last column that lacks one, and not the first."""
        short = self.short_header
        return short if short and self.has_row_names and not short.is_sure else None

    def doubtful_units(self) -> Row | None:
        """The row between the names and the data, if it could be damaged data and not units."""
        if not self._header_lines:
            return None
        names_line = self._header_lines[0]
        between = [
            (line, cells) for line, cells in self._body if names_line < line < self.first_line
        ]
        if not between:
            return None
        line, cells = between[-1]
        # It is surely units only if it has text in several numeric columns.
        in_doubt = len(self.numeric) == 1 or is_decoration(cells)
        return (line, cells) if in_doubt and self._may_be_kept(cells) else None

    def skipped_above(self) -> Counter[str]:
        """The lines above the data, but for the row of names, counted by their kind."""
        skipped: Counter[str] = Counter()
        if self.options.lines.first:  # they are all outside --lines, and are counted as such
            return skipped
        header_lines = [] if self.labels else self._header_lines  # labels are their own names
        names_lines = header_lines[:1]
        for line, cells in self._rows:
            if line >= self.first_line or line in names_lines:
                continue
            if COMMENT.match(cells[0]):
                skipped["comment line"] += 1
            elif line in header_lines:
                skipped["header line"] += 1
            elif self.options.skip_text:
                skipped["text line"] += 1
            elif self.labels or all(kind(cell) == "value" for cell in cells):
                skipped["earlier row"] += 1
            else:
                skipped["header line"] += 1
        blank_lines = self.first_line - 1 - skipped.total() - len(names_lines)
        skipped["header line"] += blank_lines
        return skipped

    def _rows_with_content(self) -> list[Row]:
        rows = []
        for line, cells in _rows.split(self.head, self.delimiter, self.labels, strict=False):
            quoted_gap = cells == [""] and '"' in self.head[line - 1]  # "" in a lone column
            if filled_width(cells) or quoted_gap:
                rows.append((line, [cell.strip() for cell in cells]))
        return rows

    def _possible_data(self) -> list[Row]:
        """The rows that are not comments, with some cells respelled for ``kind`` to get right."""
        first_line = self.options.lines.first or 1
        gap_words = self.options.gap_words
        body = [
            (line, ["nan" if cell in gap_words else cell for cell in cells])
            for line, cells in self._rows
            if line >= first_line and not COMMENT.match(cells[0])
        ]
        # Cells such as 50% are names, of percentiles perhaps, if the rows below them have none.
        sample = sample_of(body)
        is_a_table = len(sample) > 1 and len(sample[0]) > 1
        below_the_top = sample[:-1]
        if is_a_table and not any("%" in cell for cells in below_the_top for cell in cells):
            body = [
                (line, ["name" if cell.endswith("%") else cell for cell in cells])
                for line, cells in body
            ]
        return body

    def _may_be_kept(self, cells: list[str]) -> bool:
        """Whether a row holds the texts of --where, whose columns are not known yet."""
        return all(condition.text in cells for condition in self.options.where)

    def _is_clean(self, cells: list[str]) -> bool:
        """Whether a row has a value or a gap in each numeric column."""
        complete = len(cells) > self.numeric[-1]
        return complete and all(kind(cells[index]) != "text" for index in self.numeric)

    def _usual_mark(self) -> str | None:
        mark = evident_mark(self._values)
        # Spreadsheets write semicolons between cells where the comma is the decimal mark.
        if not mark and self.delimiter == "semicolon" and "," in "".join(self._values):
            return ","
        return mark

    def _rows_that_could_be_names(self, width: int) -> dict[int, list[str]]:
        """By their lines, the rows that have words in them and a cell for every column."""
        rows = {}
        for line, cells in self._rows:
            names = _as_names(cells, self.head[line - 1], width, spaced=self.spaced)
            # Only a true delimiter can leave the last columns of data empty.
            fits = len(names) == width or (len(names) > width and not self.spaced)
            has_words = any(kind(name) == "text" or "%" in name for name in names)
            if fits and (has_words or names == self._wanted):
                rows[line] = names
        return rows

    def _line_of_wanted_names(self) -> int:
        """The first row that holds one of the names asked for; 0 if there is none."""
        top_line, _ = self._top_row
        for name in self._wanted:
            for line, cells in self._possible_headers.items():
                # A number in a row that looks like data is no name, unless that row is the first.
                is_a_value = name.isdecimal() and line != top_line and self._is_clean(cells)
                if matches(name, cells) and not is_a_value:
                    return line
        return 0

    def _first_line_of_data(self, top_is_names: bool) -> int:
        """The first clean row, or the first of the damaged rows above it, which must be errors."""
        top_line, _ = self._top_row
        names_line = self._line_of_wanted_names()
        first_damaged = 0
        for line, cells in self._body:
            if line <= names_line or (top_is_names and line <= top_line) or is_decoration(cells):
                continue
            # The rows that --where leaves out need not be like those that it keeps.
            is_other_row = (
                names_line and not self._may_be_kept(cells) and "value" in map(kind, cells)
            )
            if is_other_row or self._is_clean(cells):
                return first_damaged or line
            numeric_cells = [cells[index] for index in self.numeric if index < len(cells)]
            if is_damaged_data(numeric_cells, len(self.numeric), below_names=names_line > 0):
                first_damaged = first_damaged or line
            elif not names_line:  # this may be the header, so what came before was no data
                first_damaged = 0
        if not first_damaged:
            raise ValueError("no row of data")
        return first_damaged

    @cached_property
    def _end_of_earlier_data(self) -> int:
        """The last line above the data that is like them; 0 if there is none."""
        above = (row for row in self._rows if row[0] < self.first_line)
        lines = (
            line for line, cells in above if self._is_clean(cells) and not is_decoration(cells)
        )
        return max(lines, default=0)

    def _likeness(self, line: int) -> _Likeness:
        cells = self._possible_headers[line]
        names_found = _count_found(self._wanted, cells)
        is_comment = COMMENT.match(self.head[line - 1])
        return _Likeness(
            names_found=names_found,
            found_outside_comment=names_found > 0 and not is_comment,
            heads_the_data=line > self._end_of_earlier_data > 0 and not is_comment,
            distinct_words=sum(kind(cell) == "text" for cell in set(cells)),
        )

    def _ranked_header_lines(self) -> list[int]:
        above = [line for line in self._possible_headers if line < self.first_line]
        return sorted(above, key=self._likeness, reverse=True)

    def _headers(self, width: int) -> list[list[str]]:
        headers = [self._without_outranked_names(line) for line in self._header_lines]
        if self.labels:
            label_at = dict(self.labels)
            headers.insert(0, [label_at.get(index, "") for index in range(width)])
        return headers

    def _fit_of_names(self) -> int:
        """2 if several columns all have a name, 1 if all but one have, and otherwise 0."""
        if self.short_header:
            return int(self.short_header.is_sure or len(self.short_header.names) > 1)
        return 2 if self.width > 1 and (self.headers or self.numeric_names) else 0

    def _find_short_header(self) -> ShortHeader | None:
        short = short_header(self._rows, self.first_line, self._sample, self.head)
        if not short or self.numeric_names:
            return None
        # Above an empty last column, it seems to have a name for each of the others.
        only_seems_full = short.has_last_column and short.line in self._header_lines
        return short if only_seems_full or not self.headers else None

    def _use_short_header(self) -> bool:
        """A title may be one cell short by chance, so a doubtful row must hold a name asked for."""
        short = self.short_header
        if not short or not (short.is_sure or _count_found(self._wanted, short.names)):
            return False
        self._header_lines = [short.line]
        self.headers = [["", *short.names]]
        return True

    def _without_outranked_names(self, line: int) -> list[str]:
        """A header row, less those of the names asked for that a better row has too."""
        cells = self._possible_headers[line]
        names_line = self._header_lines[0]
        likeness = self._likeness(line)
        best = self._likeness(names_line)
        as_good = (
            likeness.names_found == best.names_found
            and likeness.found_outside_comment == best.found_outside_comment
        )
        if as_good:
            return cells
        taken = [name for name in self._wanted if matches(name, self._possible_headers[names_line])]
        return ["" if cell in taken else cell for cell in cells]


def _is_full(row: Row, width: int) -> bool:
    _, cells = row
    return filled_width(cells) >= width and not COMMENT.match(cells[0])


def _count_found(names: list[str], cells: list[str]) -> int:
    return sum(bool(matches(name, cells)) for name in names)


def _usual_labels(head: list[str], names: list[str]) -> Labels:
    """The labels of the serial lines that have most of the names asked for, or the commonest."""
    lines_with: Counter[Labels] = Counter()
    for line in head:
        labels, cells = _rows.labels_and_cells(line)
        if "value" in map(kind, cells):
            lines_with[labels] += 1

    def rank(labels: Labels) -> tuple[int, int]:
        return _count_found(names, [label.name for label in labels]), lines_with[labels]

    return max(lines_with, key=rank, default=())


def _as_names(cells: list[str], line: str, width: int, *, spaced: bool) -> list[str]:
    """A row as column names: with no comment sign, and with spaces in names where they fit."""
    comment = COMMENT.match(cells[0])
    if comment:
        first_name = cells[0][comment.end() :]
        if first_name:
            cells = [first_name, *cells[1:]]
        elif spaced and len(cells) > width:  # the sign stands alone, and heads no column
            cells = cells[1:]
        sign = COMMENT.match(line)
        if sign:
            line = line[sign.end() :]
    has_quoted_spaces = '"' in line and any(" " in cell for cell in cells)
    if not spaced or len(cells) == width or has_quoted_spaces:
        return cells
    for separator in _BETWEEN_NAMES:
        names = re.split(separator, line.strip())
        if len(names) == width:
            return names
    return [line.strip()] if width == 1 else cells
