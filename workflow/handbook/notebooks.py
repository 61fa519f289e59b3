"""The chapters' cells, each with the place that an error should name."""

from pathlib import Path
from typing import Any

import nbformat
from bs4 import Comment, PageElement

from machinery import BuildError


def cells(path: Path) -> list[Any]:
    try:
        found = nbformat.read(path, as_version=4).cells
        for number, cell in enumerate(found, start=1):
            cell.metadata.place = f"notebooks/{path.name}, cell {number}"
    except (ValueError, AttributeError, TypeError, nbformat.ValidationError) as error:
        raise BuildError(f"notebooks/{path.name} is not a valid notebook") from error
    return found


def place(element: PageElement) -> str:
    """The cell that a part of the page came from. The template notes each in a comment."""
    note = element.find_previous(string=lambda s: isinstance(s, Comment) and ".ipynb, cell " in s)
    return str(note or "the template").strip()
