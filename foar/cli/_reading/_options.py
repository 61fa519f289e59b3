"""What the user can say about a file."""

from collections.abc import Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo


@dataclass(frozen=True)
class Options:
    """None leaves a matter to the rules."""

    time: str | None = None
    missing: Sequence[str] = ()
    delimiter: str | None = None
    mark: str | None = None  # the decimal mark
    date_order: str | None = None
    encoding: str | None = None
    lines: tuple[int | None, int | None] = (None, None)
    where: Sequence[tuple[str, str]] = ()  # a column, and the text that it must hold
    skip_text: bool = False
    time_unit: str | None = None
    timezone: ZoneInfo | None = None
    per_row: bool = False
    sort: bool = False
    period: float | None = None  # of values that are angles

    @property
    def codes(self) -> set[str]:
        """The marks for a gap, in whichever column."""
        return {code for it in self.missing for code in (it, it.rpartition("=")[2].strip())} - {""}
