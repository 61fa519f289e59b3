"""Tables of named columns and their CSV files. The modules here compute ``results/data``."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from handbook import files
from machinery import BuildError, store

#: In an array that runs over the DFT frequencies, the inner ones: all but zero and Nyquist.
INNER = slice(1, -1)


class Table(dict[str, NDArray[Any]]):
    """Columns of equal length, by name."""

    @classmethod
    def of(cls, **columns: Any) -> "Table":
        """A table of these columns. A single value is repeated in every row."""
        arrays = [np.atleast_1d(column) for column in columns.values()]
        return cls(zip(columns, np.broadcast_arrays(*arrays), strict=True))

    @classmethod
    def stacked(cls, parts: Iterable["Table"]) -> "Table":
        """The rows of several tables that have the same columns."""
        tables = list(parts)
        if not tables:
            return cls()
        return cls({name: np.concatenate([table[name] for table in tables]) for name in tables[0]})

    @classmethod
    def read(cls, name: str, folder: Path = Path()) -> "Table":
        """The table ``results/data/NAME.csv`` of the build in ``folder``."""
        text = (folder / files.data(name)).read_text(encoding="utf-8")
        return cls({heading: np.array(cells) for heading, cells in columns(text).items()})

    def write(self, name: str) -> None:
        """Write ``results/data/NAME.csv``, with all the digits that give each number back."""
        text = as_csv({heading: column.tolist() for heading, column in self.items()})
        store.write(files.data(name), text.encode())

    def where(self, **values: Any) -> "Table":
        """The rows that have all these values, as in ``table.where(alpha=0.9, members=4)``."""
        keep = np.all([self._key(name) == value for name, value in values.items()], axis=0)
        return Table({name: column[keep] for name, column in self.items()})

    def by(self, name: str) -> dict[Any, "Table"]:
        """The rows for each value of a column, in order of appearance."""
        distinct_values = dict.fromkeys(self._key(name).tolist())
        return {value: self.where(**{name: value}) for value in distinct_values}

    def _key(self, name: str) -> NDArray[Any]:
        """A column to select rows by. A row whose key is NaN would drop out in silence."""
        column = self[name]
        if column.dtype.kind == "f" and np.isnan(column).any():
            raise ValueError(f"cannot select rows by the column {name}, which holds NaN")
        return column

    def rows(self) -> list[dict[str, Any]]:
        """Each row as a dict of plain Python values."""
        columns = (column.tolist() for column in self.values())
        return [dict(zip(self.keys(), row, strict=True)) for row in zip(*columns, strict=True)]


def as_csv(table: dict[str, list[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(table.keys())
    writer.writerows(zip(*table.values(), strict=True))
    return text.getvalue()


def columns(text: str) -> dict[str, list[float] | list[str]]:
    """A CSV file's columns. One holds numbers if all of its cells are numbers."""
    rows = csv.reader(io.StringIO(text, newline=""))
    table: dict[str, list[float] | list[str]] = {}
    for heading, *cells in zip(*rows, strict=True):
        try:
            table[heading] = [float(cell) for cell in cells]
        except ValueError:
            table[heading] = cells
    return table


def require_finite(*results: NDArray[Any]) -> None:
    """Call this before counting results: a comparison would turn NaN into a plausible count."""
    if not all(np.isfinite(result).all() for result in results):
        raise BuildError("a simulated response is not a finite number, so it cannot be counted")


def decibels(power_ratio: NDArray[Any]) -> NDArray[Any]:
    return 10 * np.log10(power_ratio)


def root_mean(squares: NDArray[Any]) -> tuple[float, float]:
    """The root of the mean of independent squares, and its standard error."""
    root = float(np.sqrt(squares.mean()))
    if root == 0:
        return root, 0.0
    # To first order, an error in the mean changes its root by 1 / (2 root) as much.
    error_of_mean = squares.std(ddof=1) / np.sqrt(len(squares))
    return root, float(error_of_mean / (2 * root))
