"""Pieces of Typst code. Text enters the code only through ``string``, so it is never markup."""

import re
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from fontTools.ttLib import TTFont

from machinery.job import warn

#: The figures' fonts, found without importing matplotlib, which is slow to start.
FONTS = Path(str(metadata.distribution("matplotlib").locate_file("matplotlib/mpl-data/fonts/ttf")))
with TTFont(FONTS / "DejaVuSans.ttf") as _fallback_font:
    _DRAWABLE = {"\t", "\n", *map(chr, _fallback_font.getBestCmap())}
_NEEDS_ESCAPING = re.compile(r'["\\\x00-\x1f]')


def words(text: str) -> str:
    """Text to be shown. PDF/A forbids a character that no font has, so a box stands for it."""
    lacking = "".join(sorted(set(text) - _DRAWABLE))
    if lacking:
        warn(f"the PDF has no font for {lacking!r}, and shows boxes")
    boxes = str.maketrans(lacking, "□" * len(lacking))
    return string(text.translate(boxes))


def string(text: str) -> str:
    """A string literal."""

    def by_code_point(character: re.Match[str]) -> str:
        return f"\\u{{{ord(character[0]):x}}}"

    return '"' + _NEEDS_ESCAPING.sub(by_code_point, text) + '"'


def call(function: str, *arguments: str, **named: str) -> str:
    """A call. Typst's names have hyphens, so ``is_long=`` becomes ``is-long:``."""
    keywords = [f"{name.replace('_', '-')}:{value}" for name, value in named.items()]
    return f"{function}({','.join([*arguments, *keywords])})"


def boolean(value: bool) -> str:
    return "true" if value else "false"


def array(items: Iterable[str]) -> str:
    return "(" + "".join(f"{item}," for item in items) + ")"


def joined(pieces: Iterable[str]) -> str:
    """The content of all the pieces, one after another."""
    return "{" + ";".join(["[]", *pieces]) + "}"
