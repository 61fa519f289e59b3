"""From a path to the chosen columns as numbers, with an account of how the file was read."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from foar._arguments import Floats
from foar.cli._reading import _numbers, _rows
from foar.cli._reading._cells import Cells, counted, shown
from foar.cli._reading._delimiter import best_layout
from foar.cli._reading._options import Options
from foar.cli._reading._selection import Selection, Selector
from foar.cli._reading._source import open_source
from foar.cli._reading._time_order import order_warnings
from foar.cli._reading._timeline import Timeline, read_timeline
from foar.cli._reading._value_warnings import value_warnings
from foar.cli._terminal import Progress

_MOST_TROUBLES = 6  # in one message; more would not be read


@dataclass(frozen=True)
class Table:
    """The chosen columns, in time order."""

    names: list[str]
    columns: list[Floats]
    lines: NDArray[np.int64]  # each row's line in the file
    timeline: Timeline | None
    keys: list[Cells]  # the columns by which --where chose the rows, in the file's order
    remarks: list[str]  # how the file was read
    warnings: list[str]


def read(path: str, names: list[str], options: Options, progress: Progress) -> Table:
    """Read the columns ``names`` from ``path``, or raise a ValueError that says what is wrong."""
    selector, selection, encoding = _select(path, names, options, progress)
    layout = selector.layout
    skipping_advice = partial(selector.skipping_advice, selection)
    warnings = list(selector.warnings())

    # Every column is tried before any fault is raised, so that one more attempt will do.
    troubles: list[object] = []
    columns: list[Floats] = []
    marks = set()
    for name, cells in zip(names, selection.data, strict=True):
        progress("converting", len(columns) / len(selection.columns))
        try:
            mark = options.mark or _numbers.decimal_mark(cells, layout.mark)
            codes = selector.gap_codes(name, selection)
            values = _numbers.numbers(cells, mark, codes, skipping_advice)
        except ValueError as error:
            troubles.append(error)
            continue
        columns.append(values)
        marks.add(mark)
        scope = f"{name}=" if len(names) > 1 else ""
        warnings += value_warnings(cells, values, mark=mark, scope=scope, layout=layout)

    timeline = None
    if selection.time:
        try:
            timeline = read_timeline(
                selection.time,
                layout,
                title=selector.time_title,
                series_option=selector.series_option,
                skipping_advice=skipping_advice,
            )
        except ValueError as error:
            troubles += error.args
    if troubles:
        troubles = [*troubles[:_MOST_TROUBLES], *selector.header_warnings()]
        raise ValueError(". Also, ".join(map(str, troubles)))
    if all(np.isnan(values).all() for values in columns):
        raise ValueError(f"column {shown(selection.data[0].name)} has no numbers, only gaps")

    if timeline:
        warnings += timeline.warnings
    else:
        warnings += order_warnings(selector.sample, layout, chosen=selector.indices)
    order = timeline.order if timeline else slice(None)
    lines = selection.data[0].lines
    return Table(
        names=[cells.name for cells in selection.data],
        columns=[values[order] for values in columns],
        lines=lines[order],
        timeline=timeline,
        keys=selection.keys,
        remarks=_remarks(selector, lines, marks, encoding),
        warnings=warnings,
    )


def _select(
    path: str, names: list[str], options: Options, progress: Progress
) -> tuple[Selector, Selection, str]:
    """The pass through the file: who made it, the chosen columns as text, and the encoding."""
    time_names = []
    if options.time is not None:
        time_names = [name.strip() for name in options.time.split(",")]
    conditions = [word for condition in options.where for word in condition]
    typed_words = [*names, *time_names, *options.missing, *conditions]

    with open_source(path, options.encoding, typed_words) as source:
        layout = best_layout(source.text, [*names, *time_names], options)
        if options.time and any(options.time in header for header in layout.headers):
            time_names = [options.time]  # it is one name, even if it has a comma in it
        selector = Selector(layout, time_names, names)

        source.text.seek(0)
        body = islice(source.text, layout.first_line - 1, options.lines.last)
        rows = _rows.split(body, layout.delimiter, layout.labels, first_line=layout.first_line)
        selection = selector.gather(rows, lambda line: progress("reading", line / source.lines))

        lines_before = (options.lines.first or 1) - 1
        lines_after = sum(1 for _ in source.text)
        selector.skipped["outside line"] = lines_before + lines_after
    return selector, selection, source.encoding


def _remarks(
    selector: Selector, lines: NDArray[np.int64], marks: Iterable[str], encoding: str
) -> list[str]:
    remarks = [f"lines {lines[0]}-{lines[-1]}"]
    for kind, count in selector.skipped.items():
        if count:
            remarks.append(f"{counted(count, kind)} skipped")
    if selector.layout.width > 1:
        remarks.append(f"split at {selector.layout.delimiter}")
    if selector.layout.has_row_names:
        remarks.append("row names first")
    if "," in marks:
        remarks.append("decimal comma")
    if encoding != "utf-8":
        remarks.append(encoding)
    return remarks
