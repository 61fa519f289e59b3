"""Choosing the delimiter, by reading a file's first lines with each and keeping the best."""

import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

from foar.cli._reading._cells import shown
from foar.cli._reading._kinds import SAMPLE_ROWS
from foar.cli._reading._layout import Layout
from foar.cli._reading._options import Lines, Options
from foar.cli._reading._rows import DELIMITERS, SERIAL, SERIAL_SIGNS, SPACE_OUTSIDE_DATES

_HEAD_LINES = 1000  # the data must start within these, unless --lines says where
_DATA_LINES = 100  # read beyond them, so that data that start late still give a sample
_HEADER_LINES = 20  # kept just above a first line that --lines gives, since the names are there
_HEAD_CHARACTERS = 2**21  # a very wide table is judged from fewer lines,
_FEWEST_LINES = 10  # but not from fewer than these
_SERIAL_CHARACTERS = 200  # of a line; a serial monitor's signs come early

_DECIMAL_COMMA = re.compile(r"[-+−]?\d+,\d+(?:[eE][-+]?\d+)?")
_COMMA_BETWEEN_DIGITS = re.compile(r"\d,\d")
_LABEL_BEFORE_COMMA_PAIR = re.compile(r"[^\W\d]\s*[:=]\s*(?P<pair>-?\d+,\d+)")  # such as x:1,5


def best_layout(text: Iterable[str], names: list[str], options: Options) -> Layout:
    """The best reading of the first lines of ``text``. ``names`` are the columns asked for."""
    head = _head(text, options.lines)
    last_lines = [line for line in head if line.strip()][-SAMPLE_ROWS:]
    if not last_lines:
        raise ValueError("the input is empty")

    layouts = {}
    for delimiter in _delimiters_to_try(last_lines, options):
        with suppress(ValueError):  # it gives no data
            layouts[delimiter] = Layout(head, delimiter, names, options)

    # A serial monitor's lines can be split in many ways, so that reading is only a fallback.
    serial = layouts.pop(SERIAL, None)
    plain = None
    if layouts:
        plain = max(layouts.values(), key=Layout.merit)
        spaced = max((it for it in layouts.values() if it.spaced), key=Layout.merit, default=None)
        if spaced and _spaces_are_better(spaced, plain):
            plain = spaced
        elif plain.delimiter == "comma" and not plain.headers and "space" in layouts:
            plain = _commas_or_spaces(plain, layouts["space"], names)
    if serial and _serial_is_better(serial, plain, last_lines, names):
        return serial
    if not plain:
        raise _no_rows_of_numbers(head, options)
    return plain


def _head(text: Iterable[str], lines: Lines) -> list[str]:
    """The lines from which the layout is judged."""
    first = lines.first or 0
    count = min(first + _HEAD_LINES + _DATA_LINES, lines.last or sys.maxsize)
    head = []
    characters = 0
    for index, line in enumerate(islice(text, count)):
        # Far above a given first line, only the count of lines matters.
        if _HEAD_LINES < index < first - _HEADER_LINES:
            line = "\n"
        head.append(line)
        characters += len(line)
        if characters > _HEAD_CHARACTERS and index >= first + _FEWEST_LINES:
            break
    return head


def _delimiters_to_try(last_lines: list[str], options: Options) -> list[str]:
    delimiters = [options.delimiter] if options.delimiter else list(DELIMITERS)
    if "space" in delimiters:
        delimiters.append(SPACE_OUTSIDE_DATES)
        serial_lines = [
            line for line in last_lines if SERIAL_SIGNS.search(line[:_SERIAL_CHARACTERS])
        ]
        if len(serial_lines) > len(last_lines) / 2 and options.mark != ",":
            delimiters.append(SERIAL)
    return delimiters


def _spaces_are_better(spaced: Layout, plain: Layout) -> bool:
    """Whether ``plain`` only cuts at decimal commas or in text: it has no names, and reads less."""
    # With that cut, a row of data may pass for names.
    has_names = plain.headers and plain.first_line <= spaced.first_line
    if plain.delimiter == "tab" or (has_names and not plain.doubtful_short_header()):
        return False
    ours = spaced.merit()
    theirs = plain.merit()
    return (
        bool(spaced.headers or spaced.numeric_names or spaced.short_header)
        and ours.names_found >= theirs.names_found
        and ours.characters_in_values > theirs.characters_in_values
    )


def _commas_or_spaces(at_commas: Layout, at_spaces: Layout, names: list[str]) -> Layout:
    """With no names to go by, 1,5 may be one number or two."""
    data_lines = at_commas.head[at_commas.first_line - 1 :]
    with_commas = [word for line in data_lines for word in line.split() if "," in word]
    if not with_commas or not all(map(_DECIMAL_COMMA.fullmatch, with_commas)):
        return at_commas
    spaces_give_a_table = at_spaces.width > 1 and len(at_spaces.numeric) == at_spaces.width
    if at_commas.options.mark == "," or spaces_give_a_table:
        return at_spaces
    # Whoever asks for column 2 has said that there are two.
    if at_spaces.width > 1 or set(names) != {"1"}:
        return at_commas
    has_one_name = at_spaces.headers and " " not in at_spaces.headers[0][0]  # and not a title
    if has_one_name:
        return at_spaces
    raise _two_columns_or_one(with_commas[0], "--delimiter comma, or --decimal comma")


def _serial_is_better(
    serial: Layout, plain: Layout | None, last_lines: list[str], names: list[str]
) -> bool:
    found_by_plain = plain.count_numeric(names) if plain else 0
    plain_falls_short = found_by_plain < len(names) or _glues_numbers(plain, last_lines)
    if not plain_falls_short or serial.count_numeric(names) < found_by_plain:
        return False
    ambiguous = _LABEL_BEFORE_COMMA_PAIR.search("".join(last_lines))
    if ambiguous and not serial.options.mark:
        raise _two_columns_or_one(
            ambiguous["pair"], "--decimal point, or --decimal comma and the column's number"
        )
    return True


def _glues_numbers(plain: Layout | None, last_lines: list[str]) -> bool:
    """Whether a split at spaces takes two numbers, such as 512,512.00, for one."""
    if not plain or not plain.spaced:
        return False
    with_commas = [line for line in last_lines if _COMMA_BETWEEN_DIGITS.search(line)]
    # The commas are decimal if the numbers show it, unless a stamp and an arrow lead just one.
    decimal_commas = plain.mark == "," and plain.width != 3
    return len(with_commas) > len(last_lines) / 2 and not decimal_commas


def _two_columns_or_one(word: str, options: str) -> ValueError:
    return ValueError(f"{shown(word)} may be two columns or one number; give {options}")


def _no_rows_of_numbers(head: list[str], options: Options) -> ValueError:
    message = "found no rows of numbers"
    if options.delimiter:
        message += "; if there are any, correct --delimiter"
    if any(options.lines) or len(head) > _HEAD_LINES:
        message += "; if they are elsewhere in the file, say where with --lines"
    return ValueError(message)
