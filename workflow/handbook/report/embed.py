"""Files carried inside a page, as data addresses."""

import base64
import mimetypes
import re
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from bs4 import BeautifulSoup, Tag

from handbook import notebooks
from machinery import ROOT, BuildError

#: Python's own list of types, since the machine's would change the page's bytes.
_MEDIA = mimetypes.MimeTypes().types_map[True] | {".woff2": "font/woff2", ".tex": "text/x-tex"}
_LINK_TO_RESULT = re.compile(r"\.\./(?P<path>(?:figures|results)/.*)")


def address(path: Path) -> str:
    """A data address that holds the whole file."""
    media = _MEDIA.get(path.suffix.lower(), "application/octet-stream")
    content = path.read_bytes()
    if path.suffix == ".csv":  # numbers need few escapes, and base 64 would add a third
        return f"data:{media},{quote(content, safe=',+')}"
    return f"data:{media};base64,{base64.b64encode(content).decode()}"


def linked_files(page: Tag, folder: Path) -> Tag:
    """Put each picture and download into the page.

    A link to ../figures/ or ../results/ leads into the build in ``folder``. Any other path
    starts in notebooks/.
    """
    for element in page.select("img[src], a[download][href]"):
        attribute = "src" if element.name == "img" else "href"
        link = str(element[attribute])
        is_full_address = bool(urlsplit(link).scheme)
        if is_full_address:
            continue
        result = _LINK_TO_RESULT.fullmatch(link)
        path = folder / result["path"] if result else ROOT / "notebooks" / unquote(link)
        if not path.is_file():
            raise BuildError(f"{notebooks.place(element)}: there is no file {link}")
        element[attribute] = address(path)
    return page


def unlink_svg_downloads(page: BeautifulSoup) -> None:
    """So that the page holds each figure once. downloads.js makes a link to its picture."""
    for link in page.select("figure a[download$='.svg']"):
        link.name = "span"
        link.attrs = {"data-file": link["download"]}
        link.append(page.new_tag("noscript", string=" (by saving the picture)"))
