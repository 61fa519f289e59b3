"""Compares what a reader sees of the HTML page: its text, markup, scripts and figures.

The source is compared as it stands, since a parser might read it otherwise than a browser does.
"""

import re
from collections.abc import Iterator
from itertools import zip_longest

from handbook.report import record, sections
from machinery import Config
from verification import embedded, originals, remedies, values
from verification.answers import (
    Agrees,
    Answer,
    Differs,
    FailsChecksum,
    NotCompared,
    any_differs,
    clipped,
    mismatch,
)
from verification.reading import Copy
from verification.releases import Original

_BADGE = re.compile(r'<span class="verdict[^<>]*>(?P<verdict>[^<]*)')
_TAG = re.compile(r"<[^<>]*>")
#: The element whose inner markup depends on each library's version.
_MARKED_UP_BY = {
    "latex2mathml": "math",
    "pygments": "pre",
    "ipython-pygments-lexers": "pre",
}
#: All whose versions can change the page.
LIBRARIES = ("matplotlib", *_MARKED_UP_BY, *record.PAGE_MAKERS)


def compare(label: str, given: Copy, rebuild: Original) -> Iterator[Answer]:
    original = originals.choose(given, rebuild, LIBRARIES)
    if original is None:
        yield from compare_without_original(label, given.source, given)
    else:
        answers = list(_compare_with(original, label, given))
        yield from answers
        if not any_differs(answers):
            yield Agrees("page")
    yield from _check_own_checksums(label, given)


def compare_without_original(label: str, source: str, given: Copy) -> Iterator[Answer]:
    """All that can be asked of such a page is that it shows the verdicts of its own ledger."""
    what = "the page's wording and pictures, which belong to their version"
    yield NotCompared(what, remedies.same_versions(given))
    yield from _check_badges(label, source, given.ledger)


def _compare_with(original: Original, label: str, given: Copy) -> Iterator[Answer]:
    # The digests differ if a value lies on a rounding edge. `comparing` checks the copy's own.
    source = embedded.with_digest(given.source, old=given.digest, new=original.digest)
    given_parts = sections.cut(embedded.as_checksums(source))
    original_parts = sections.cut(original.page)

    for given_anchor, original_anchor in zip_longest(given_parts, original_parts):
        if given_anchor != original_anchor:
            found = f"#{given_anchor}" if given_anchor else "none"
            expected = f"#{original_anchor}" if original_anchor else "none"
            yield mismatch(label, "the next anchor", found, expected, source=original.name)
            break

    for anchor, original_part in original_parts.items():
        if anchor in given_parts:
            where = f"{label}#{anchor}"
            yield from _compare_markup(where, given_parts[anchor], original_part, given, original)
            yield from _compare_files(where, given_parts[anchor], original_part, given, original)


def _compare_markup(
    where: str, given_part: str, original_part: str, given: Copy, original: Original
) -> Iterator[Answer]:
    expected = embedded.without_contents(original_part)
    found = values.with_last_digits_of(expected, embedded.without_contents(given_part))
    if found == expected:
        return

    for library in originals.other_libraries(given, original, _MARKED_UP_BY):
        found = _without_markup_inside(_MARKED_UP_BY[library], found)
        expected = _without_markup_inside(_MARKED_UP_BY[library], expected)
    if originals.other_libraries(given, original, record.PAGE_MAKERS):
        found = text_alone(found)
        expected = text_alone(expected)
    differences = list(_name_differences(where, found, expected, original.name))
    yield from differences
    if not differences:
        what = "the markup around the text, from other library versions"
        yield NotCompared(what, remedies.same_versions(given), where)


def text_alone(source: str) -> str:
    """Without the tags, and with one space for any run of white space."""
    return " ".join(_TAG.sub("", source).split())


def _name_differences(where: str, found: str, expected: str, source: str) -> Iterator[Differs]:
    """Quotes the text that differs, or the markup if the text is the same."""
    found = values.with_last_digits_of(expected, found)
    found_texts = _TAG.split(found)
    expected_texts = _TAG.split(expected)
    if len(found_texts) != len(expected_texts):  # the texts cannot be paired, so join them
        found_texts = [" ".join(" ".join(found_texts).split())]
        expected_texts = [" ".join(" ".join(expected_texts).split())]

    differences = [
        difference
        for pair in zip(found_texts, expected_texts, strict=True)
        for difference in values.compare_texts(where, "the text", *pair, source=source)
    ]
    yield from differences or values.compare_texts(
        where, "the markup", found, expected, source=source
    )


def _without_markup_inside(tag: str, source: str) -> str:
    element = rf"(?P<start><{tag}\b[^<>]*>)(?P<inside>(?:[^<]++|<(?!/?{tag}\b))*+)(?=</{tag}>)"
    return re.sub(element, lambda match: match["start"] + _TAG.sub("", match["inside"]), source)


def _compare_files(
    where: str, given_part: str, original_part: str, given: Copy, original: Original
) -> Iterator[Answer]:
    """A file that only one side has is a difference of markup, which is named there."""
    other_matplotlib = originals.other_libraries(given, original, ["matplotlib"])
    given_files = embedded.FILE.finditer(given_part)
    original_files = embedded.FILE.finditer(original_part)
    for given_file, original_file in zip(given_files, original_files, strict=False):
        media = original_file["media"]
        is_figure = media == "image/svg+xml"
        if given_file["content"] == original_file["content"]:
            if is_figure:
                yield Agrees("figures")
        elif is_figure and other_matplotlib:
            what = "figures that another version of matplotlib drew"
            yield NotCompared(what, remedies.same_versions(given), where)
        elif is_figure:
            yield Differs(where, f"the figure is not the one that {original.name} draws")
        elif media == "image/png":
            what = "pictures whose bytes depend on the machine"
            yield NotCompared(what, remedies.SAME_MACHINE, where)
        else:
            yield Differs(where, f"an embedded file ({media}) is not {original.name}'s")


def _check_badges(label: str, source: str, ledger: Config) -> Iterator[Differs]:
    parts = sections.cut(source)
    for claim in ledger["claims"]:
        anchor = f"claim-{claim['id']}"
        badge = _BADGE.search(parts.get(anchor, ""))
        if badge and badge["verdict"] != claim["verdict"]:
            shown = clipped(badge["verdict"])
            recorded = clipped(claim["verdict"])
            yield Differs(f"{label}#{anchor}", f"shows {shown}, but its ledger has {recorded}")


def _check_own_checksums(label: str, given: Copy) -> Iterator[FailsChecksum]:
    """These show a careless edit, even of a page that has no original. A forger can renew them."""
    recorded = given.record["checksums"]
    yield from _check_each(f"{label}, ", given.tables, recorded["tables"], label)
    yield from _check_each(f"{label}#", sections.cut(given.source), recorded["places"], label)


def _check_each(
    prefix: str, texts: dict[str, str], checksums: dict[str, str], label: str
) -> Iterator[FailsChecksum]:
    for name in checksums | texts:
        where = prefix + clipped(name)
        if name not in texts:
            yield FailsChecksum(where, "is missing")
        elif sections.checksum(texts[name]) != checksums.get(name):
            links = embedded.TABLE_LINK.finditer(texts[name])
            yield FailsChecksum(where, covers=tuple(f"{label}, {link['name']}" for link in links))
