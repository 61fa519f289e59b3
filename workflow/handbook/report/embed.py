"""Files carried inside a page, as data addresses."""

import base64
import mimetypes
import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import Tag

from handbook import notebooks
from machinery import ROOT, BuildError

#: Python's own list of types, since the machine's would change the page's bytes.
_MEDIA = mimetypes.MimeTypes().types_map[True] | {".woff2": "font/woff2", ".tex": "text/x-tex"}


def address(path: Path) -> str:
    media = _MEDIA.get(path.suffix.lower(), "application/octet-stream")
    return f"data:{media};base64,{base64.b64encode(path.read_bytes()).decode()}"


def linked_files(page: Tag, folder: Path) -> Tag:
    """Put in each picture and download. Paths start in notebooks/, beside the build's results."""
    for element in page.select("img[src], a[download][href]"):
        key = "src" if element.name == "img" else "href"
        if not urlsplit(link := str(element[key])).scheme:
            built = re.fullmatch(r"\.\./((?:figures|results)/.*)", link)
            path = folder / built[1] if built else ROOT / "notebooks" / unquote(link)
            if not path.is_file():
                raise BuildError(f"{notebooks.place(element)}: there is no file {link}")
            element[key] = address(path)
    return page
