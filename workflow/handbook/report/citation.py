"""Reads CITATION.cff, the one source of the report's authors, date, version, DOI and addresses.

The file is in the Citation File Format 1.2.0. `citing.py` writes what it holds in other formats.
"""

import re
from dataclasses import dataclass
from datetime import date
from difflib import get_close_matches
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit

import yaml

from machinery import ROOT, BuildError

FILE = "CITATION.cff"

# Every key of the format is allowed, whether or not the report shows it. Any other is a slip.
_FILE_KEYS = (
    *("abstract", "authors", "cff-version", "commit", "contact", "date-released", "doi"),
    *("identifiers", "keywords", "license", "license-url", "message", "preferred-citation"),
    *("references", "repository", "repository-artifact", "repository-code", "title", "type"),
    *("url", "version"),
)
#: Those that other tools may put in a citation, and that the report has no place for.
_UNPRINTED_KEYS = ("commit", "preferred-citation", "repository", "repository-artifact")
_PERSON_KEYS = ("given-names", "name-particle", "family-names", "name-suffix")
_AUTHOR_KEYS = (
    *_PERSON_KEYS,
    *("name", "alias", "affiliation", "orcid", "address", "city", "country", "date-end"),
    *("date-start", "email", "fax", "location", "post-code", "region", "tel", "website"),
)
_WEB_ADDRESS = (r"https?://[^\s/]+\S*", "https://example.org/foar")
#: The pattern that a key's value must match, and an example for the error message.
_FORMS = {
    "doi": (r"10\.\d{4,9}(\.\d+)*/[^\s{}\\]+", "10.5555/12345678"),
    "url": _WEB_ADDRESS,
    "repository-code": _WEB_ADDRESS,
    "orcid": (r"https://orcid\.org/(\d{4}-){3}\d{3}[\dX]", "https://orcid.org/0000-0000-0000-0000"),
    "date-released": (r"\d{4}-\d\d-\d\d", "2030-01-31"),
}
_NULLS = ("null", "Null", "NULL", "~")  # as YAML spells it
#: The signs that have a meaning in an address. Any other, such as a brace, is percent-encoded.
_ADDRESS_SIGNS = "%/:?#[]@!$&'()*+,;="


@dataclass(frozen=True)
class Author:
    """A person or, with ``family`` alone, an organisation or anyone with a single name."""

    family: str  # with any particle, as in "van Example"
    given: str = ""
    suffix: str = ""
    affiliation: str = ""
    orcid: str = ""

    @property
    def name(self) -> str:
        return " ".join(part for part in (self.given, self.family, self.suffix) if part)


@dataclass(frozen=True)
class Citation:
    title: str
    authors: list[Author]
    version: str
    released: date
    abstract: str
    doi: str  # this and the two addresses are empty until the owner gives them
    url: str
    repository: str
    licence: str
    warnings: list[str]  # about what the file holds and the citation leaves out

    @property
    def doi_address(self) -> str:
        return f"https://doi.org/{quote(self.doi, safe='/:;()')}" if self.doi else ""

    @property
    def pdf_address(self) -> str:
        """The PDF is served beside the page, and ``url`` names either the page or its folder."""
        if not self.url:
            return ""
        address = urlsplit(self.url)
        folder = re.sub(r"/([^/]*\.(html?|pdf))?$", "", address.path, flags=re.IGNORECASE)
        return f"{address.scheme}://{address.netloc}{folder}/handbook.pdf"


def read(path: Path = ROOT / FILE) -> Citation:
    """The file's facts, or an error that names the first fault in it."""
    fields = _Fields(_parsed(path), _FILE_KEYS, where=FILE)
    authors = fields.entries("authors")
    if not authors:
        raise fields.fault("`authors` must list at least one, such as `- name: An Example Team`")
    released = fields.text("date-released", required=True)
    try:
        day = date.fromisoformat(released)
    except ValueError:
        raise fields.fault(f"`date-released` is {released}, and there is no such day") from None
    identifiers = _identifiers(fields)
    listed_dois = (value for kind, value in identifiers if kind == "doi")
    doi = fields.text("doi") or next(listed_dois, "")
    return Citation(
        title=fields.text("title", required=True),
        authors=[_author(entry, number) for number, entry in enumerate(authors, start=1)],
        version=fields.text("version", required=True),
        released=day,
        abstract=fields.text("abstract"),
        doi=doi,
        url=quote(fields.text("url"), safe=_ADDRESS_SIGNS),
        repository=quote(fields.text("repository-code"), safe=_ADDRESS_SIGNS),
        licence=" OR ".join(fields.texts("license")),  # the format lists alternatives
        warnings=_left_out(fields, identifiers, doi),
    )


def _author(entry: Any, number: int) -> Author:
    fields = _Fields(entry, _AUTHOR_KEYS, where=f"{FILE}, author {number}")
    given, particle, family, suffix = map(fields.text, _PERSON_KEYS)
    organisation = fields.text("name")
    how = "give `given-names` and `family-names` for a person, or `name` for an organisation"
    if organisation and (given or particle or family or suffix):
        raise fields.fault(f"`name` is mixed with a person's names; {how}")
    if not (organisation or given or family or fields.text("alias")):
        raise fields.fault(f"there is no name; {how}")
    affiliation, orcid = fields.text("affiliation"), fields.text("orcid")
    if given and family:
        return Author(f"{particle} {family}".strip(), given, suffix, affiliation, orcid)
    single_name = " ".join(part for part in (given, particle, family, suffix) if part)
    name = organisation or single_name or fields.text("alias")
    return Author(name, affiliation=affiliation, orcid=orcid)


def _identifiers(file: "_Fields") -> list[tuple[str, str]]:
    """The type and value of each. They are the format's other place for a DOI."""
    identifiers = []
    for number, entry in enumerate(file.entries("identifiers"), start=1):
        where = f"{FILE}, identifier {number}"
        fields = _Fields(entry, ("type", "value", "description"), where=where)
        kind = fields.text("type")
        value = fields.text("value", required=True, form="doi" if kind == "doi" else "")
        identifiers.append((kind, value))
    return identifiers


def _left_out(file: "_Fields", identifiers: list[tuple[str, str]], doi: str) -> list[str]:
    """A warning for each thing that the owner may expect in the citation, and will not find."""
    printed_keys = "`authors`, `title`, `version`, `date-released`, `doi`, `url`, `repository-code`"
    how = f"it is made from {printed_keys}"
    warnings = [f"the citation ignores `{key}`; {how}" for key in _UNPRINTED_KEYS if file.has(key)]
    printed = (doi, file.text("url"), file.text("repository-code"))
    for kind, value in identifiers:
        if value in printed:
            continue
        if kind != "doi":
            warnings.append(f"the citation ignores the identifier {value}; {how}")
        elif not file.has("doi"):
            warnings.append(f"the citation has {doi}, not {value}; put this version's under `doi`")
    return [f"{FILE}: {warning}" for warning in warnings]


class _Fields:
    """A mapping in the file, whose values are checked as they are read."""

    def __init__(self, mapping: Any, keys: tuple[str, ...], where: str) -> None:
        self._mapping, self._where = mapping, where
        if not isinstance(mapping, dict):
            raise self.fault("this must hold keys and values, such as `name: An Example Team`")
        for key in mapping:
            if key not in keys:
                close = get_close_matches(key.lower(), keys, n=1)
                hint = f"did you mean `{close[0]}`?" if close else "remove it"
                raise self.fault(f"the format has no key `{key}`; {hint}")

    def fault(self, message: str) -> BuildError:
        return BuildError(f"{self._where}: {message}")

    def has(self, key: str) -> bool:
        return bool(self._mapping.get(key))

    def texts(self, key: str) -> list[str]:
        """The values of a key that takes either one or a list."""
        value = self._mapping.get(key, "")
        values = value if isinstance(value, list) else [value]
        return [_Fields({key: one}, (key,), self._where).text(key) for one in values if one]

    def entries(self, key: str) -> list[Any]:
        value = self._mapping.get(key) or []
        if not isinstance(value, list):
            raise self.fault(f"`{key}` must be a list, with `- ` before each entry")
        return value

    def text(self, key: str, *, required: bool = False, form: str = "") -> str:
        """The value on one line, or "" if there is none."""
        value = self._mapping.get(key, "")
        if not isinstance(value, str):
            raise self.fault(f"`{key}` must be text; put it in quotes")
        value = " ".join(value.split())
        if required and not value:
            raise self.fault(f"`{key}` is missing")
        if re.search(r"[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]", value):
            raise self.fault(f"`{key}` holds a character that cannot be printed; remove it")
        pattern, example = _FORMS.get(form or key, (".*", ""))
        if value and not re.fullmatch(pattern, value):
            raise self.fault(f"`{key}` is {value!r}, but must look like {example}")
        return value


class _TextLoader(yaml.BaseLoader):
    """Reads each value as text, so that version 1.10 is not 1.1 and the name No is not false."""

    def construct_scalar(self, node: yaml.ScalarNode) -> str:
        """A null, which is not in quotes, counts as no value."""
        is_null = not node.style and node.value in _NULLS
        return "" if is_null else super().construct_scalar(node)

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = []
        for key, _ in node.value:
            if key.value in seen:  # YAML would silently keep the last
                problem = f"`{key.value}` is given twice"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.append(key.value)
        return super().construct_mapping(node, deep)


def _parsed(path: Path) -> Any:
    try:
        return yaml.load(path.read_bytes(), _TextLoader)
    except OSError as error:
        raise BuildError(f"cannot read {path}: {error.strerror}") from None
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise BuildError(f"{FILE}{line}: this is not valid YAML: {error.problem}") from None
    except yaml.YAMLError:
        raise BuildError(f"{FILE} is not plain text in UTF-8; save it as such") from None
