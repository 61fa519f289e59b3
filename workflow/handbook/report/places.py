"""A page cut at its anchors, so that a difference can be given an address."""

import hashlib
import re

_ANCHOR = re.compile(r'<[a-z][^<>]{0,300}? id="([\w-]{1,200})"')


def cut(page: str) -> dict[str, str]:
    """The page's source from each anchor to the next. Joined, the parts are the page."""
    found, name, start = {}, "top", 0  # browsers know this address too
    for anchor in _ANCHOR.finditer(page):
        if anchor[1] != name and anchor[1] not in found:
            found[name] = page[start : anchor.start()]
            name, start = anchor[1], anchor.start()
    return found | {name: page[start:]}


def checksum(text: str) -> str:
    """Short, since it only shows an edit; the rebuild is what shows the truth."""
    return hashlib.sha256(text.replace("\r", "").encode()).hexdigest()[:16]
