"""The citation as BibTeX, and as the tags that reference managers read in the page's head."""

import re

from handbook.report import tex
from handbook.report.citation import Author, Citation

_SHORT_DIGEST = 12  # digits

_MEMO = """\
@techreport{merceret1983,
  author = {Merceret, Francis J.},
  title = {First Order Autoregressive Low-Pass Filters: A User's Quick Reference Handbook},
  type = {NOAA Technical Memorandum},
  number = {ERL RFC-9},
  institution = {NOAA Research Facilities Center},
  address = {Miami, Florida},
  month = feb,
  year = {1983}
}"""


def entries(citation: Citation, seed: int, digest: str) -> dict[str, str]:
    """The BibTeX entries of the memo and of this replication."""
    return {"memo": _MEMO, "replication": bibtex(citation, seed, digest)}


def bibtex(citation: Citation, seed: int, digest: str) -> str:
    # Many styles print no note, and BibTeX's know no version. But a title they do print.
    # Braces stop a style from changing the case of what they hold.
    name = tex.escaped(citation.title).replace("foar", "{foar}")
    short_edition = f"version {citation.version}, results digest {digest[:_SHORT_DIGEST]}"
    note = f"Seed {seed}, full digest {digest}"
    if citation.url and citation.repository:  # an entry has room for one address
        note += f". Source code: {citation.repository}"
    fields = {
        "author": " and ".join(map(_bibtex_name, citation.authors)),
        "title": f"{name} ({{{tex.escaped(short_edition)}}})",
        "year": str(citation.released.year),
        # Styles read these two verbatim, and `citation.read` lets no brace into them.
        "doi": citation.doi,
        "url": citation.url or citation.repository,
        "note": tex.escaped(note),
    }
    lines = [f"  {name} = {{{value}}}" for name, value in fields.items() if value]
    # Typst's styles with notes leave out a @misc that has no address.
    return f"@manual{{foar{citation.released.year},\n" + ",\n".join(lines) + "\n}"


def _bibtex_name(author: Author) -> str:
    """BibTeX's order is "van Example, Jr., Ada". Braces stop it from splitting a part."""
    if not author.given:
        return f"{{{tex.name(author.name)}}}"
    parts = []
    for part in filter(None, (author.family, author.suffix, author.given)):
        would_be_split = re.search(r",|(^| )and( |$)", part, re.IGNORECASE)
        parts.append(f"{{{tex.name(part)}}}" if would_be_split else tex.name(part))
    return ", ".join(parts)


def tags(citation: Citation, seed: int, digest: str) -> list[tuple[str, str]]:
    """The name and content of each Highwire and Dublin Core tag. The template escapes them."""
    edition = f"Version {citation.version}, seed {seed}, results digest {digest}"
    description = f"{citation.abstract} {edition}.".strip()
    number = f"foar {citation.version}, results {digest[:_SHORT_DIGEST]}"
    is_alone = len(citation.authors) == 1
    pairs = [("citation_title", citation.title)]
    for author in citation.authors:  # an institution or an ORCID belongs to the name before it
        pairs += [
            ("citation_author", _sole_author(author) if is_alone else _family_first(author)),
            ("citation_author_institution", author.affiliation),
            ("citation_author_orcid", author.orcid),
        ]
    pairs += [
        ("citation_publication_date", citation.released.isoformat().replace("-", "/")),
        ("citation_technical_report_number", number),
        ("citation_doi", citation.doi),
        ("citation_public_url", citation.url),
        ("citation_pdf_url", citation.pdf_address),
        ("citation_abstract", description),
        ("citation_language", "en"),
        ("DC.title", citation.title),
        *(("DC.creator", _family_first(author)) for author in citation.authors),
        ("DC.date", citation.released.isoformat()),
        ("DC.identifier", citation.doi_address),
        ("DC.identifier", citation.url),
        ("DC.source", citation.repository),
        ("DC.type", "report"),
        ("DC.description", description),
        ("DC.language", "en"),
        ("DC.rights", citation.licence),
    ]
    return [(name, content) for name, content in pairs if content]


def _family_first(author: Author) -> str:
    """The name with exactly one comma, since Zotero drops whatever follows a second.

    A single name ends in that comma, so that it is not split into given and family names.
    """
    family = _without_separators(f"{author.family} {author.suffix}")
    return f"{family}, {_without_separators(author.given)}".strip()


def _without_separators(text: str) -> str:
    return " ".join(re.sub("[,;]", " ", text).split())


def _sole_author(author: Author) -> str:
    """Zotero reads "van Example, Ada B." as two people, unless a semicolon marks its end."""
    name = _family_first(author)
    looks_like_a_list = all(" " in part.strip() for part in name.split(","))
    return f"{name};" if looks_like_a_list else name
