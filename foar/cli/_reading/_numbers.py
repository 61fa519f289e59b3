"""From cells to numbers: decimal marks, and words and codes for a missing value."""

import math
import re
from collections.abc import Collection, Iterable, Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from foar._arguments import Floats
from foar.cli._reading._cells import TEXT, Cells, shown, typed
from foar.cli._reading._options import Options

# Case matters in the last few, since nA and mm are units.
_MISSING = re.compile(
    r"(?i:[-+]?nan|-nan\(ind\)|n/a|n\.a\.|#n/a|#nv|<na>|null|none|nil|missing|no ?data|undefined"
    r"|unavailable|unknown)|[-–—]+|/{2,}|\?|\.|\\N|NA|na|MM|M|"
)
_GROUPS = " '’\u00a0\u2009\u202f"  # between thousands, besides the point or the comma
_SIGNS = "%$€£"  # they name the unit, and leave the number as it is
_NUMBER = {
    mark: re.compile(
        rf"[-+−]?[$€£]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other}{_GROUPS}]\d{{3}})+)(?:[{mark}]\d+|{bare})?"
        rf"|[{mark}]\d+)(?:[eEdD][-+−]?\d+)?(?:\s?[%€])?"
    )
    for mark, other, bare in ((".", ",", r"\."), (",", ".", ""))
}
_PLAIN = {
    mark: str.maketrans(
        {mark: ".", "−": "-", "d": "e", "D": "e"} | dict.fromkeys(other + _GROUPS + _SIGNS)
    )
    for mark, other in (".,", ",.")
}
_NINES = [float(f"{'9' * digits}e{power}") for digits in range(2, 11) for power in range(-45, 20)]
_USUAL = [float("9" * whole + "." + "9" * part) for whole in range(2, 8) for part in range(4)]
_USUAL += [6999, 7999, 7777, 8888, 32767, 32768, 65535, 2**31 - 1, 2**31]
_NEGATIVE = [-9, -9.9, -9.99, -9.999, -127]  # -127 is a DS18B20 thermometer's
_SPEAKS_OF_GAPS = re.compile(
    r"(?i)missing|no.?data|null|invalid|undef|absent|sentinel|not (avail|meas)|\bgaps\b|\bnan *[:=]"
    r"|(bad|fill|gap|miss|error|dummy|fehl).?(code|data|flag|val|wert|kenn)"
)


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in _NUMBER.values())


def evident_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first number that can be read in only one way."""
    fitting = ([mark for mark in _NUMBER if _NUMBER[mark].fullmatch(cell)] for cell in cells)
    return next((marks[0] for marks in fitting if len(marks) == 1), None)


def decimal_mark(cells: Cells, usual: str | None) -> str:
    """The column's decimal mark. ``usual`` is what the rest of the file suggests."""
    commas, points = (np.strings.find(cells.text, mark) >= 0 for mark in ",.")
    if not commas.any() and usual != ",":
        return "."
    marked = cells.text[commas | points]
    if mark := evident_mark(marked):
        return mark
    doubt = "may have decimals or thousands; give --decimal point or --decimal comma"
    for row in np.flatnonzero(commas if usual != "," else points).tolist():
        if is_number(cells.text[row]):
            raise cells.error(row, doubt)
    return usual or "."


def numbers(cells: Cells, mark: str, missing: Collection[str] | None) -> Floats:
    """The column's values, with NaN for the usual words and for the ``missing`` codes, if any."""
    values = np.empty(len(cells.text))
    for start, batch in cells.batches():
        values[start : start + len(batch)] = _batch(batch, mark, missing or ())
    for code in missing or ():
        values[values == _code(code, mark)] = np.nan
    if (bad := np.isinf(values)).any():
        row = int(bad.argmax())
        cell = cells.text[row]
        hint = f"if it marks a gap, add {typed('--missing', cell)}; " * (missing is not None)
        hint += "if the line is not data, add --skip-text"
        if is_number(cell) and not _NUMBER[mark].fullmatch(cell):
            hint = f"the column's decimal mark is {mark!r}; mend the cell, or correct --decimal"
        elif cell in ("->", ">"):
            hint = "the arrow counts as a column, and the numbers start in the next"
        elif re.fullmatch(r"[-+−]?[\d.,]+ ?[^\d]+", cell) and bad.mean() > 0.5:
            hint = "remove the units from the cells"
        raise cells.error(row, f"is not a finite number; {hint}")
    return values


def _batch(batch: list[str], mark: str, missing: Collection[str]) -> list[float]:
    """As ``_number``, but leaving to ``float`` all that it reads in the same way."""
    joined = "".join(batch)
    quick = "_" not in joined and (mark == "." or "." not in joined)
    known = dict.fromkeys(missing, math.nan)
    values = []
    for cell in batch:
        if (value := known.get(cell)) is None:
            try:
                value = float(cell.replace(mark, ".")) if quick else _number(cell, mark)
            except ValueError:
                value = known[cell] = _number(cell, mark)
        values.append(value)
    return values


def _number(cell: str, mark: str) -> float:
    """NaN for a missing value, and infinity for what is not a number."""
    if _NUMBER[mark].fullmatch(cell):
        return float(cell.translate(_PLAIN[mark]))
    return math.nan if is_missing(cell) else math.inf


def _code(code: str, mark: str) -> float:
    return min(_number(code, "."), _number(code, mark))


def plain_text(cells: Cells, mark: str) -> NDArray:
    """A column of numbers with decimal points and no grouping, but with every digit kept."""
    texts = ("\n".join(batch).translate(_PLAIN[mark]) for _, batch in cells.batches())
    return np.concatenate([np.array(text.split("\n"), TEXT) for text in texts])


def seem_names(columns: list[list[str]], mark: str, lines_above: int) -> bool:
    """Whether the first row's numbers differ from those below in enough ways to be a header."""
    table = np.array([[_number(cell, mark) for cell in cells] for cells in columns])
    table[~(np.abs(table) < 1e300)] = np.nan
    first, rest, width = table[:, 0], table[:, 1:], len(table)
    if rest.shape[1] < 2 or not (np.diff(np.sort(first[first == first])) > 0).all():
        return False
    low, high = np.fmin.reduce(rest, axis=1), np.fmax.reduce(rest, axis=1)
    room = (high - low) * max(30 / rest.shape[1], 1)  # a few rows tell little of the range
    far = (room > 0) & (np.maximum(low - first, first - high) > room)
    whole = np.array([[cell.lstrip("-").isdecimal() for cell in cells] for cells in columns])
    spelled = whole[:, 0] & ~whole[:, 1:].any(axis=1) & (low == low)
    late = (np.diff(rest[0]) > 0).all() and not first[0] < rest[0, 0]
    counts, goes_on = (np.diff(table[:, :2], axis=0) == 1).all(axis=0)
    numbered = (counts and not goes_on) * (width - 2 + 2 * (first[0] == 1 and lines_above > 1))
    numbered += width == 1 and first[0] == 0 and not lines_above  # as pandas names a series
    return far.sum() + spelled.sum() + late + numbered > max(width / 2, 2)


def doubts(
    cells: Cells, values: Floats, mark: str, scope: str, header: list[str], options: Options
) -> Iterator[object]:
    """Warnings about a column's values. ``scope`` names it for --missing, among several."""
    if np.isnan(values).all():
        yield f"column {shown(cells.name)} has no numbers, only gaps"
    for code, row, count in likely_codes(values, declared_codes(header, mark), options.period):
        advice = typed("--missing", scope + cells.text[row])
        yield (
            f"column {shown(cells.name)} holds {code:.15g} in {count:,} of its rows, first on "
            f"line {cells.lines[row]}; if that marks a gap, add {advice}"
        )
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    inside = {it for code in options.missing if scope and low < (it := _code(code, mark)) < high}
    gaps = np.flatnonzero(np.isnan(values)).tolist() if inside else []
    if erased := [*islice((row for row in gaps if _number(cells.text[row], mark) in inside), 1)]:
        doubt = "lies among its values, yet is a gap; for one column, give --missing COLUMN=CODE"
        yield cells.error(erased[0], doubt)
    dotted = np.strings.find(cells.text, ".") >= 0  # 2.000 beside 50 and 51 hardly has decimals
    mixed = mark == "." and not options.mark and len(np.unique(values[~dotted & (values > 0)])) > 1
    if mixed and not evident_mark(some := cells.text[dotted]) and any(it[-1] == "0" for it in some):
        yield cells.error(int(dotted.argmax()), "may have thousands; if so, add --decimal comma")
    percent = np.strings.endswith(cells.text, "%")
    if percent.any() and (bare := ~percent & (np.abs(values) > 0)).any():
        yield cells.error(int(bare.argmax()), "has no % sign, but is read as per cent too")


def declared_codes(header: Iterable[str], mark: str) -> dict[float, bool]:
    """The numbers on lines that speak of gaps, and whether each is the only one there."""
    number = re.compile(rf"(?<![\w.])[-+−]?\d+(?:[.{mark}]\d+)?(?:[eEdD][-+]?\d+)?")
    found = [{*number.findall(line)} for line in header if _SPEAKS_OF_GAPS.search(line)]
    return {_code(it, mark): len(own) == 1 for own in sorted(found, key=len)[::-1] for it in own}


def likely_codes(values: Floats, declared: dict[float, bool], period: float | None) -> Iterator:
    """Each value that is declared a gap, or looks it and is ruled out; its first row, and count."""
    levels, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    huge = (size := np.abs(levels)) >= 1e20
    coded = np.isin(size, _NINES + _USUAL) | np.isin(levels, [*_NEGATIVE, *declared])
    coded |= huge & (huge.sum() <= 3)  # with more of them, the quantity itself is that large
    low, high = (0.0, 0.0) if coded.all() else levels[~coded][[0, -1]].tolist()
    for code, count in zip(levels[coded].tolist(), counts[coded], strict=True):
        arc = max(high, code, 0) - min(low, code, 0)
        off_the_circle = period and max(-low, high) <= period < arc
        named = code in declared and (declared[code] or not low < code < high)
        if named or off_the_circle or _stands_out(code, count, low, high):
            yield code, (values == code).argmax(), count


def _stands_out(code: float, count: int, low: float, high: float) -> bool:
    """The more usual a code is, the less far it need be from the other values, low to high."""
    distance, scale = max(low - code, code - high), max(-low, high)
    if code <= -999 or (count > 1 and (code >= 6999 or code < 0 <= low)):
        return distance > 0 or code == -9999
    if abs(code) in _USUAL or abs(code) >= 1e20 or (code in _NEGATIVE and code < -9.9):
        return distance > high - low
    apart = distance > max(high - low, min(abs(code), scale)) or abs(code) < 1e-20 * scale
    return scale > 0 and apart and (count > 1 or code not in (-9, -9.9))
