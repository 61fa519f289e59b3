"""What the user can say about a file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple
from zoneinfo import ZoneInfo


class Lines(NamedTuple):
    """The lines that hold data, counted from 1."""

    first: int | None = None
    last: int | None = None

    def option(self) -> str:
        return f"--lines {self.first or ''}:{self.last or ''}"


class Condition(NamedTuple):
    """A row is kept if it has this text in this column."""

    column: str
    text: str


@dataclass(frozen=True)
class Options:
    """The command's options of the same names. None leaves a matter to the reader's rules."""

    time: str | None = None
    missing: Sequence[str] = ()
    delimiter: str | None = None
    mark: str | None = None  # the decimal mark, from --decimal
    date_order: str | None = None
    encoding: str | None = None
    lines: Lines = Lines()  # noqa: RUF009 (a tuple cannot change)
    where: Sequence[Condition] = ()
    skip_text: bool = False
    time_unit: str | None = None
    timezone: ZoneInfo | None = None
    per_row: bool = False
    sort: bool = False
    dt: float | None = None
    has_unit: bool = False  # whether any time or frequency was given with one
    period: float | None = None  # of values that are angles

    @property
    def gap_words(self) -> set[str]:
        """All that marks a gap in any column. COLUMN=CODE counts both whole and as its code."""
        codes = {word.rpartition("=")[2].strip() for word in self.missing}
        return {*self.missing, *codes} - {""}

    def time_options(self) -> str:
        """--time and those of the options in use that need it, for advice to do without them."""
        needing_time = {
            "--time-unit": self.time_unit,
            "--timezone": self.timezone,
            "--sort": self.sort,
        }
        in_use = [option for option, value in needing_time.items() if value]
        return " and ".join(["--time", *in_use])
