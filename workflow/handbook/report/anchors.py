"""The check that each anchor of the page is unique, and that each of its links leads somewhere."""

from difflib import get_close_matches
from urllib.parse import unquote

from bs4 import Tag

from handbook.notebooks import place
from machinery import BuildError

_OUTSIDE = ("https://", "http://", "mailto:", "data:")


def check(page: Tag) -> None:
    """Raise an error that lists every duplicate anchor and every dead link."""
    anchors: dict[str, Tag] = {}
    faults = []
    for element in page(id=True):
        if (first := anchors.setdefault(str(element["id"]), element)) is not element:
            faults.append(f"{place(element)}: anchor #{element['id']} is also in {place(first)}")
    for element in page("a", href=True):
        link = str(element["href"])
        if link.startswith("#") and unquote(link[1:]) not in anchors:
            close = get_close_matches(link[1:], anchors, n=1, cutoff=0.8)
            hint = f"; did you mean #{close[0]}?" if close else ""
            faults.append(f"{place(element)}: dead link {link}: nothing has that anchor{hint}")
        elif not link.startswith(("#", *_OUTSIDE)):
            faults.append(
                f"{place(element)}: dead link {link!r}: the page stands alone, so link to an "
                "anchor or to a full address"
            )
    if faults:
        raise BuildError("\n".join(faults))
