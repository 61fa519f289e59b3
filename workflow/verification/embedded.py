"""The files that a page carries: figures and fonts in base 64, and tables in that or as text."""

import base64
import hashlib
import re
from urllib.parse import unquote_to_bytes

#: A link by which a page offers a table. Up to 0.4.0 it is in base 64.
TABLE_LINK = re.compile(
    r'(?P<link>download="(?P<name>[\w.-]{1,200}\.csv)" href="data:text/csv(?P<base64>;base64)?,)'
    r'(?P<content>[^"]*)(?=")'
)
FILE = re.compile(
    r"(?P<address>data:(?P<media>[\w/+.-]{1,40});base64,)(?P<content>[A-Za-z0-9+/=]*)"
)
_REFERENCES = re.compile(
    r'(?P<link>download="references\.bib" href="data:[\w/+.-]{1,40}(?P<base64>;base64),)'
    r'(?P<content>[^"]*)(?=")'
)
_SHORT_DIGEST = 12  # characters, as a citation prints it
#: A browser would drop a raw line end from an address, and stop at a "#".
_PERCENT_ENCODED = re.compile(r"[A-Za-z0-9_.~,+%-]*")


def text(content: bytes) -> str:
    """A byte-order mark or Windows line ends, which mail and Git may add, are no edit."""
    return content.decode("utf-8-sig", "replace").replace("\r\n", "\n")


def tables(source: str) -> list[tuple[str, str]]:
    """The name and the text of each table that the page links to."""
    return [(link["name"], text(_decoded(link))) for link in TABLE_LINK.finditer(source)]


def as_checksums(source: str) -> str:
    """The page with a checksum in place of each file's content.

    A table's content is dropped first, since its numbers are compared one by one, as data.
    """

    def with_checksum(file: re.Match[str]) -> str:
        return file["address"] + hashlib.sha256(file["content"].encode()).hexdigest()

    return FILE.sub(with_checksum, TABLE_LINK.sub(r"\g<link>", source))


def without_contents(source: str) -> str:
    return FILE.sub(r"\g<address>", source)


def with_digest(source: str, *, old: str, new: str) -> str:
    """A page or another text with another digest, also in the BibTeX entries that it carries."""
    if old == new:
        return source

    def replaced(text: str) -> str:
        return text.replace(old, new).replace(old[:_SHORT_DIGEST], new[:_SHORT_DIGEST])

    def replaced_inside(link: re.Match[str]) -> str:
        entries = replaced(_decoded(link).decode(errors="replace"))
        return link["link"] + base64.b64encode(entries.encode()).decode()

    return _REFERENCES.sub(replaced_inside, replaced(source))


def _decoded(link: re.Match[str]) -> bytes:
    """A damaged file is empty, and so differs from the rebuild's."""
    content = link["content"]
    if not link["base64"]:
        return unquote_to_bytes(content) if _PERCENT_ENCODED.fullmatch(content) else b""
    try:
        return base64.b64decode(content, validate=True)
    except ValueError:
        return b""
