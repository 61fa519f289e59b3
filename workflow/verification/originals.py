"""What a copy's document is held against: the rebuild's, or that of a stored release.

A copy's data are always held against the rebuild. But each version of foar has its own wording and
look, so the rebuild can stand for a document only if the same version wrote both.
"""

from collections.abc import Collection

from verification import releases
from verification.reading import Copy
from verification.releases import Original


def known(rebuild: Original) -> list[Original]:
    """Every document that is known to be genuine."""
    return [original for original in (rebuild, *releases.stored()) if original.is_genuine]


def choose(given: Copy, rebuild: Original, libraries: Collection[str]) -> Original | None:
    """The original of the copy's version and settings, or None if there is none.

    Of two, it is the one that shares more of these ``libraries`` with the copy.
    """
    candidates = [
        original
        for original in known(rebuild)
        if original.version == given.version and original.config == rebuild.config
    ]
    if not candidates:
        # A copy with a release's digest is that release, whatever version it claims.
        candidates = [release for release in releases.stored() if release.digest == given.digest]
    return min(
        candidates,
        key=lambda original: len(other_libraries(given, original, libraries)),
        default=None,
    )


def other_libraries(given: Copy, original: Original, libraries: Collection[str]) -> set[str]:
    """Those that the copy says were of another version than the original's.

    Anyone can change what a copy says. So this may turn "differs" into "not compared", but it must
    never turn anything into "agrees".
    """
    recorded_by_both = given.versions.keys() & original.versions.keys() & set(libraries)
    return {name for name in recorded_by_both if given.versions[name] != original.versions[name]}
