"""Tables of named columns and their CSV files. The modules here compute ``results/data``."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from handbook import files
from machinery import store


class Table(dict[str, NDArray[Any]]):
    @classmethod
    def of(cls, **columns: Any) -> "Table":
        """Columns of equal length; a single value is repeated."""
        arrays = np.broadcast_arrays(*map(np.atleast_1d, columns.values()))
        return cls(zip(columns, arrays, strict=True))

    @classmethod
    def stacked(cls, parts: Iterable["Table"]) -> "Table":
        tables = list(parts)
        names = tables[0] if tables else {}
        return cls({name: np.concatenate([t[name] for t in tables]) for name in names})

    @classmethod
    def read(cls, name: str, folder: Path = Path()) -> "Table":
        text = (folder / files.data(name)).read_text(encoding="utf-8")
        return cls({name: np.array(cells) for name, cells in columns(text).items()})

    def write(self, name: str) -> None:
        """Numbers are written in full, so that reading gives them back exactly."""
        text = as_csv({key: column.tolist() for key, column in self.items()})
        store.write(files.data(name), text.encode())

    def where(self, **values: Any) -> "Table":
        keep = np.all([self[name] == value for name, value in values.items()], axis=0)
        return Table({name: column[keep] for name, column in self.items()})

    def by(self, name: str) -> dict[Any, "Table"]:
        """The rows for each value of a column, in order of appearance."""
        return {v: self.where(**{name: v}) for v in dict.fromkeys(self[name].tolist())}

    def rows(self) -> list[dict[str, Any]]:
        columns = (column.tolist() for column in self.values())
        return [dict(zip(self, row, strict=True)) for row in zip(*columns, strict=True)]


def as_csv(table: dict[str, list[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([table, *zip(*table.values(), strict=True)])
    return text.getvalue()


def columns(text: str) -> dict[str, list[float] | list[str]]:
    """A CSV file's columns. One holds numbers if all of its cells are numbers."""
    found: dict[str, list[float] | list[str]] = {}
    for name, *cells in zip(*csv.reader(io.StringIO(text, newline="")), strict=True):
        try:
            found[name] = [float(cell) for cell in cells]
        except ValueError:
            found[name] = cells
    return found


def root_mean(squares: NDArray[Any]) -> tuple[float, float]:
    """The root of the mean of independent squares, and its standard error."""
    root = float(np.sqrt(squares.mean()))
    return root, float(squares.std(ddof=1) / np.sqrt(len(squares)) / (2 * root)) if root else 0.0
