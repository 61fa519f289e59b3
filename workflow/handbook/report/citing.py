"""The citation as BibTeX, and as the tags that reference managers read in the page's head."""

import re

from handbook.report.citation import Author, Citation

#: The signs that mean something to TeX. BibTeX counts even an escaped brace, so braces are named.
_TEX_SIGNS = str.maketrans(
    {
        **{sign: f"\\{sign}" for sign in "#$%&_"},
        "\\": r"\textbackslash{}",
        "{": r"\textbraceleft{}",
        "}": r"\textbraceright{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)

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


def edition(citation: Citation, seed: int, digest: str) -> str:
    return f"Version {citation.version}, seed {seed}, results digest {digest}"


def bibtex(citation: Citation, seed: int, digest: str) -> str:
    note = edition(citation, seed, digest)
    if citation.url and citation.repository:  # an entry has room for one address
        note += f". Source code: {citation.repository}"
    fields = {
        "author": " and ".join(map(_bibtex_name, citation.authors)),
        "title": _tex(citation.title).replace("foar", "{foar}"),  # the braces keep it lower case
        "year": str(citation.released.year),
        # Styles read these two verbatim, and `citation.read` lets no brace into them.
        "doi": citation.doi,
        "url": citation.url or citation.repository,
        "note": _tex(note),
    }
    lines = [f"  {name} = {{{value}}}" for name, value in fields.items() if value]
    return f"@misc{{foar{citation.released.year},\n" + ",\n".join(lines) + "\n}"


def _tex(text: str) -> str:
    return text.translate(_TEX_SIGNS)


def _bibtex_name(author: Author) -> str:
    """BibTeX's order is "van Example, Jr., Ada". Braces stop it from splitting a part."""
    if not author.given:
        return f"{{{_tex(author.name)}}}"
    parts = []
    for part in filter(None, (author.family, author.suffix, author.given)):
        would_be_split = re.search(r",|(^| )and( |$)", part, re.IGNORECASE)
        parts.append(f"{{{_tex(part)}}}" if would_be_split else _tex(part))
    return ", ".join(parts)


def tags(citation: Citation, seed: int, digest: str) -> list[tuple[str, str]]:
    """The name and content of each Highwire and Dublin Core tag. The template escapes them."""
    description = f"{citation.abstract} {edition(citation, seed, digest)}.".strip()
    pairs = [("citation_title", citation.title)]
    for author in citation.authors:  # an institution or an ORCID belongs to the name before it
        pairs += [
            ("citation_author", _family_first(author)),
            ("citation_author_institution", author.affiliation),
            ("citation_author_orcid", author.orcid),
        ]
    pairs += [
        ("citation_publication_date", citation.released.isoformat().replace("-", "/")),
        ("citation_technical_report_number", f"foar {citation.version}, results {digest[:12]}"),
        ("citation_doi", citation.doi),
        ("citation_public_url", citation.url),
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
        ("DC.rights", "MIT licence"),
    ]
    return [(name, content) for name, content in pairs if content]


def _family_first(author: Author) -> str:
    """A single name ends in a comma, so that it is not split into given and family names."""
    if not author.given:
        return f"{author.name},"
    return ", ".join(filter(None, (author.family, author.given, author.suffix)))
