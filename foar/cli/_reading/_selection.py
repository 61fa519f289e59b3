"""From the rows of data to the chosen columns, accounting for every line."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from foar.cli._reading._cells import TEXT, Cells, counted, shown
from foar.cli._reading._kinds import kind
from foar.cli._reading._layout import Layout
from foar.cli._reading._names import other_meaning
from foar.cli._reading._numeric_header import first_row_seems_names
from foar.cli._reading._rows import COMMENT, Row, cell_at, column_of, filled_width
from foar.cli._reading._series import SeriesCounter

# A batch is small enough to stay in the cache, and to give the garbage collector no work.
_BATCH_ROWS = 256
_BATCH_CELLS = 8192
_MOST_EXAMPLES = 10  # of what the rows hold that --where turns away

_MAY_START_COMMENT = "#%/` \t\x1a"  # a quick test, which spares most rows the slower ones
_TOTAL = re.compile(r"(?i)(grand )?(totals?|sum|summe|mean|average):?")


class Selection(NamedTuple):
    """The chosen columns as text, in the file's order."""

    time: list[Cells]
    data: list[Cells]
    keys: list[Cells]  # those of --where

    @property
    def columns(self) -> list[Cells]:
        return [*self.time, *self.data, *self.keys]


class Selector:
    """Takes the time's and the data's columns from the rows, and keeps account of all the rest."""

    def __init__(self, layout: Layout, time_names: list[str], names: list[str]) -> None:
        self.layout = layout
        self._options = layout.options
        self._time = [layout.find(name) for name in time_names]
        self._data = [layout.find(name) for name in names]
        self._keys = [layout.find(condition.column) for condition in self._options.where]
        self._chosen = [*self._time, *self._data, *self._keys]
        self._asked_as = [*time_names, *names, *(key.column for key in self._options.where)]
        #: Where all the chosen columns stand in a row.
        self.indices = [column.place for column in self._chosen]
        self._numeric_time = [column for column in self._time if column.place in layout.numeric]
        # If rows start with a number that is not read, a word there is the only sign of a caption.
        self._starts_with_unread_number = 0 in layout.numeric and 0 not in self.indices

        #: The lines that were passed over, counted by their kind.
        self.skipped = layout.skipped_above()
        #: The first batch of rows, and the last row.
        self.sample: list[Row] = []
        #: If the rows seem to hold several series, the option that picks the first.
        self.series_option = ""
        self._row_with_a_word: Row | None = None  # the first with one for its leading number
        self._turned_away: list[str] = []  # examples of what fails --where

    @property
    def time_title(self) -> str:
        """All that heads the last of the time's columns: its name, its unit and so on."""
        index = self._time[-1].place
        return " ".join(cell_at(header, index) for header in self.layout.headers)

    def gather(self, rows: Iterable[Row], progress: Callable[[int], None]) -> Selection:
        """Go through the rows once. ``progress`` is told each line that has been reached."""
        data_rows = self._wanted_rows(self._rows_with_content(rows))
        batch_size = max(min(_BATCH_ROWS, _BATCH_CELLS // self.layout.width), 2)
        series = SeriesCounter(self.layout)
        line_batches = []
        text_batches: list[list[np.ndarray]] = [[] for _ in self._chosen]
        last_two: list[Row] = []

        while batch := list(islice(data_rows, batch_size)):
            lines = [line for line, _ in batch]
            line_batches.append(np.array(lines))
            for index, texts in zip(self.indices, text_batches, strict=True):
                texts.append(np.array([cells[index].strip() for _, cells in batch], TEXT))
            self.sample = self.sample or batch
            last_two = (last_two + batch[-2:])[-2:]
            series.count(batch)
            self._look_for_leading_word(batch)
            progress(lines[-1])

        if not line_batches:
            raise self._no_rows()
        self._refuse_captions(last_two)
        if len(line_batches) > 1:
            self.sample.append(last_two[-1])
        self.series_option = series.option(ignoring=self.indices)

        all_lines = np.concatenate(line_batches)
        columns = (
            Cells(column.name, np.concatenate(texts), all_lines)
            for column, texts in zip(self._chosen, text_batches, strict=True)
        )
        return Selection(
            time=list(islice(columns, len(self._time))),
            data=list(islice(columns, len(self._data))),
            keys=list(columns),
        )

    def skipping_advice(self, selection: Selection, row: int) -> str:
        """How to leave out this row of the selection; empty if --skip-text would keep it."""
        cells = [column.text[row] for column in selection.columns]
        if not self._lacks_time_or_data(dict(zip(self.indices, cells, strict=True))):
            return ""
        return self._how_to_skip(int(selection.data[0].lines[row]))

    def gap_codes(self, name: str, selection: Selection) -> list[str]:
        """What --missing marks as a gap in the column ``name``."""
        codes = list(self._options.missing)
        for given in self._options.missing:
            scope, _, code = given.rpartition("=")
            # A word such as T=ERR that stands whole in a cell is not COLUMN=CODE.
            if not scope or any((column.text == given).any() for column in selection.data):
                continue
            if self.layout.find(scope.strip()).place == self.layout.find(name).place:
                codes.append(code.strip())
        return codes

    def warnings(self) -> Iterator[str]:
        """About the rows that were taken or left."""
        units = self.layout.doubtful_units()
        if units:
            line, _ = units
            yield self._about_first_line(units, "was taken for units; if it is data", line)
        yield from self.header_warnings()
        if self._row_with_a_word:
            line, cells = self._row_with_a_word
            yield f"line {line} starts with {shown(cells[0])}; {self._how_to_skip(line)}"
        if self.skipped["empty row"] and not self._time:
            yield "empty rows were skipped; if they are gaps in the series, add --missing ''"
        if self.series_option:
            yield f"the rows may be several series; if so, choose one, as with {self.series_option}"

    def header_warnings(self) -> Iterator[str]:
        """About which columns were taken. These may also explain an error in one."""
        layout = self.layout
        names = layout.headers[0] if layout.headers else layout.numeric_names
        for name, column in dict(zip(self._asked_as, self._chosen, strict=True)).items():
            warning = other_meaning(name, column, names, layout.width)
            if warning:
                yield warning
        short = layout.doubtful_short_header()
        if short:
            yield (
                f"line {short.line} lacks one name, so the first column is taken to name the rows; "
                "if it is another that has no name, give the columns' numbers"
            )
        if self._options.lines.first:
            return
        columns = [column_of(self.sample, index) for index in layout.numeric]
        if first_row_seems_names(columns, layout.mark or ".", lines_above=len(layout.lines_above)):
            first_row = self.sample[0]
            line, _ = first_row
            predicate = "was taken for data; if it names the columns"
            yield self._about_first_line(first_row, predicate, line + 1)

    def _about_first_line(self, row: Row, predicate: str, first_line: int) -> str:
        line, cells = row
        option = self._options.lines._replace(first=first_line).option()
        return f"line {line}, {shown(' '.join(cells))}, {predicate}, add {option}"

    def _how_to_skip(self, line: int) -> str:
        """Skipping the header of a second table would join the two, so both ways are named."""
        given = self._options.lines
        parts = []
        if line > self.layout.first_line:
            parts.append(given._replace(last=line - 1).option())
        if line != given.last:
            parts.append(given._replace(first=line + 1).option())
        advice = "if the line is not data, add --skip-text"
        if parts:
            advice += f"; if it heads another table, choose one with {' or '.join(parts)}"
        return advice

    def _rows_with_content(self, rows: Iterable[Row]) -> Iterator[Row]:
        """Without comments, and without empty rows unless they are gaps."""
        empty_cells = [""] * self.layout.width
        empty_lines: list[int] = []  # they wait for more data, since those at the end mean nothing
        for row in rows:
            line, cells = row
            if not cells or cells[0][:1] in _MAY_START_COMMENT:  # which an empty cell passes too
                if cells and COMMENT.match(cells[0]):
                    self.skipped["comment line"] += 1
                    continue
                if not filled_width(cells):
                    empty_lines.append(line)
                    continue

            if empty_lines:
                if "" in self._options.missing:
                    yield from ((empty_line, empty_cells) for empty_line in empty_lines)
                else:
                    self.skipped["empty row"] += len(empty_lines)
                empty_lines = []
            yield row

    def _wanted_rows(self, rows: Iterator[Row]) -> Iterator[Row]:
        """The rows that --where and --skip-text leave. Any other must have the table's width."""
        options = self._options
        width = self.layout.width
        # With a true delimiter, a row may leave out the columns of remarks at its end.
        fewest_cells = width if self.layout.spaced else max(*self.layout.numeric, *self.indices) + 1
        for row in rows:
            line, cells = row
            too_wide = len(cells) > width and filled_width(cells) > width
            fits = len(cells) >= fewest_cells and not too_wide
            if options.where and self._fails_a_condition(cells):
                self.skipped["other row"] += 1
            elif options.skip_text and (not fits or self._is_text_row(cells)):
                self.skipped["text line"] += 1
            elif fits:
                yield row
            else:
                raise ValueError(
                    f"line {line} has {counted(filled_width(cells), 'cell')} where the table has "
                    f"{width}, starting with {shown(cells[0])}; mend it, or give --delimiter if "
                    f"that is not {self.layout.delimiter}; {self._how_to_skip(line)}"
                )

    def _fails_a_condition(self, cells: list[str]) -> bool:
        """It keeps examples of what such rows hold, in case no row is left."""
        for key, condition in zip(self._keys[::-1], self._options.where[::-1], strict=True):
            if key.place >= len(cells):  # the row may be one to keep, but cut short
                continue
            cell = cells[key.place].strip()
            if cell == condition.text:
                continue
            if len(self._turned_away) < _MOST_EXAMPLES:
                example = shown(f"{condition.column}={cell}")
                if example not in self._turned_away:
                    self._turned_away.append(example)
            return True
        return False

    def _is_text_row(self, cells: list[str]) -> bool:
        starts_with_word = self._starts_with_unread_number and self._is_text(cells[0])
        return starts_with_word or self._lacks_time_or_data(cells)

    def _lacks_time_or_data(self, cells: list[str] | dict[int, str]) -> bool:
        if any(kind(cells[column.place].strip()) != "value" for column in self._numeric_time):
            return True
        return all(self._is_text(cells[column.place]) for column in self._data)

    def _is_text(self, cell: str) -> bool:
        cell = cell.strip()
        return kind(cell) == "text" and cell not in self._options.gap_words

    def _look_for_leading_word(self, batch: list[Row]) -> None:
        if not self._starts_with_unread_number or self._row_with_a_word:
            return
        for line, cells in batch:
            if cells[0][:1].isalpha() and self._is_text(cells[0]):
                self._row_with_a_word = (line, cells)
                return

    def _no_rows(self) -> ValueError:
        message = "found no rows of data"
        if self._turned_away:
            message += f" that --where leaves; others have {', '.join(self._turned_away)}"
        return ValueError(message)

    def _refuse_captions(self, last_two: list[Row]) -> None:
        """A setting above the data, or a total below, would pass for a sample."""
        given = self._options.lines
        first_row = self.sample[0]
        first_line, _ = first_row
        _, cells_before_last = last_two[0] if len(last_two) > 1 else first_row

        # An end that --lines gives is trusted.
        ends = [] if given.first else [first_row]
        if not given.last:
            ends.append(last_two[-1])
        for line, cells in ends:
            label = cells[0].strip()
            is_word_for_number = self._starts_with_unread_number and kind(label) == "text"
            # A label such as "mean" that other rows have too is the name of a series.
            is_total = _TOTAL.fullmatch(label) and label != cells_before_last[0].strip()
            if not (is_word_for_number or is_total):
                continue
            if line == first_line:
                remaining = given._replace(first=line + 1)
            else:
                remaining = given._replace(last=line - 1)
            raise ValueError(
                f"line {line} starts with {shown(cells[0])}, so it is not a row of data; "
                f"leave it out with {remaining.option()}"
            )
