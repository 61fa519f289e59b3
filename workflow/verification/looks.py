"""Compares what a reader sees: the page's text, markup and scripts, and the figures.

The page's source is compared as it stands, with no parser that might read it otherwise than a
browser does. Only what a library's version or a number's last digits can change is let pass.
"""

import re
from itertools import zip_longest

from handbook.report import places
from machinery import Config
from verification import data, reading
from verification.findings import Findings, clipped
from verification.reading import Results

_EMBEDDED = re.compile(r"(data:[\w/+.-]{1,40};base64,)([A-Za-z0-9+/=]*)")
_BADGE = re.compile(r'<span class="verdict[^<>]*>([^<]*)')
_TAG = re.compile(r"(<[^<>]*>)")
#: What a library marks up, in a way that depends on its version.
_MARKED_UP = {"latex2mathml": "math", "pygments": "pre"}


def same_library(name: str, given: Results, rebuilt: Results) -> bool:
    return given.record["versions"].get(name) == rebuilt.record["versions"].get(name)


def page(found: Findings, label: str, given: Results, rebuilt: Results) -> None:
    """Both must be pages of the same version. Their linked tables are compared elsewhere."""
    loose = [tag for name, tag in _MARKED_UP.items() if not same_library(name, given, rebuilt)]
    if loose:
        found.skip("the markup around the text of formulas and code, from other library versions")
    old, new = (places.cut(_plain(side, rebuilt.digest, loose)) for side in (given, rebuilt))
    for a, b in zip_longest(old, new):
        if a != b:
            found.mismatch(label, "the next anchor", *(f"#{x}" if x else "none" for x in (a, b)))
            break
    for name in (name for name in new if name in old):
        where = f"{label}#{name}"
        _source(found, where, *(_EMBEDDED.sub(r"\1", side[name]) for side in (old, new)))
        pairs = zip(_EMBEDDED.findall(old[name]), _EMBEDDED.findall(new[name]), strict=False)
        for (_, a), (kind, b) in dict.fromkeys(pairs):
            if "image/svg" in kind:
                same = same_library("matplotlib", given, rebuilt)
                figure(found, where, reading.decoded(a), reading.decoded(b), same)
            elif a != b and "image/png" in kind:
                found.skip("pictures whose bytes depend on the machine", where)
            elif a != b:
                found.differ(where, f"an embedded file ({kind[5:-8]}) is not the rebuild's")
    if not any(where.partition("#")[0] == label for where in found.differences):
        found.agreeing["page"] += 1


def badges(found: Findings, label: str, source: str, ledger: Config) -> None:
    """Of a page that another version wrote: it must show the verdicts of its own ledger."""
    found.skip("the page's wording and pictures, which belong to their version")
    parts = places.cut(source)
    for claim in ledger["claims"]:
        badge = _BADGE.search(parts.get(anchor := f"claim-{claim['id']}", ""))
        if badge and badge[1] != claim["verdict"]:
            shown, stated = clipped(badge[1]), clipped(claim["verdict"])
            found.differ(f"{label}#{anchor}", f"shows {shown}, but its ledger has {stated}")


def with_digest(source: str, side: Results, digest: str) -> str:
    return source.replace(side.digest, digest).replace(side.digest[:12], digest[:12])


def _plain(side: Results, digest: str, loose: list[str]) -> str:
    """The page with this digest, less its tables' contents and the markup in ``loose`` tags."""
    source = with_digest(reading.TABLE_LINK.sub(r'download="\1"', side.page), side, digest)
    for tag in loose:
        element = rf"(<{tag}\b[^<>]*>)((?:[^<]++|<(?!/?{tag}\b))*+)(?=</{tag}>)"
        source = re.sub(element, lambda match: match[1] + _TAG.sub("", match[2]), source)
    return source


def _source(found: Findings, where: str, given: str, rebuilt: str) -> None:
    if given == rebuilt:
        return
    given, rebuilt = data.settled(found, where, given, rebuilt)
    old, new = (_TAG.split(source)[::2] for source in (given, rebuilt))
    if len(old) != len(new):
        old, new = ([" ".join(" ".join(texts).split())] for texts in (old, new))
    changed = [(a, b) for a, b in zip(old, new, strict=True) if a != b]
    for a, b in changed or [(given, rebuilt)]:
        data.words(found, where, "the text" if changed else "the markup", a, b)


def figure(found: Findings, where: str, given: bytes, rebuilt: bytes, comparable: bool) -> None:
    """Two SVG files. They are ``comparable`` if one version of matplotlib drew both."""
    if reading.text(given) == reading.text(rebuilt):
        found.agreeing["figures"] += 1
    elif comparable:
        found.differ(where, "the figure is not the one that the rebuild draws")
    else:
        found.skip("figures that another version of foar or matplotlib drew", clipped(where))
