"""Text and names in the TeX that BibTeX and Typst both read."""

import re
import unicodedata

#: The signs that mean something to TeX. BibTeX counts even an escaped brace, so braces are named.
_SIGNS = str.maketrans(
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
#: The command for each accent, by the name of its combining character.
_ACCENTS = {
    unicodedata.lookup(f"COMBINING {accent}"): command
    for accent, command in {
        "GRAVE ACCENT": "`",
        "ACUTE ACCENT": "'",
        "CIRCUMFLEX ACCENT": "^",
        "TILDE": "~",
        "MACRON": "=",
        "BREVE": "u",
        "DOT ABOVE": ".",
        "DIAERESIS": '"',
        "RING ABOVE": "r",
        "DOUBLE ACUTE ACCENT": "H",
        "CARON": "v",
        "DOT BELOW": "d",
        "CEDILLA": "c",
        "OGONEK": "k",
    }.items()
}
_ABOVE = 230  # Unicode's combining class for an accent that stands over its letter
#: The letters that have a command of their own.
_LETTERS = {
    **{"Æ": "AE", "Đ": "DJ", "Ł": "L", "Ø": "O", "Œ": "OE", "Þ": "TH"},
    **{"æ": "ae", "ı": "i", "ł": "l", "ø": "o", "œ": "oe", "ß": "ss"},
}
_NON_ASCII_INITIAL = re.compile(r"(?:^|(?<=[\s-]))[^\x00-\x7f]")


def escaped(text: str) -> str:
    return text.translate(_SIGNS)


def name(text: str) -> str:
    r"""A name whose initials BibTeX can take.

    BibTeX reads bytes, so it would take half of an É for an initial, and LaTeX would then stop.
    It keeps a group whole if that begins with a backslash, as {\'{E}} does.
    """
    letters = unicodedata.normalize("NFC", escaped(text))
    with_commands = "".join(map(_letter, letters))
    # TeX has no command for an initial such as Ж. \- is a backslash that prints nothing.
    return _NON_ASCII_INITIAL.sub(r"{\\-\g<0>}", with_commands)


def _letter(letter: str) -> str:
    """The letter as a command in braces, if TeX has one for it."""
    if letter in _LETTERS:
        return f"{{\\{_LETTERS[letter]}}}"
    parts = unicodedata.normalize("NFD", letter)
    base, accents = parts[0], parts[1:]
    if not (base.isascii() and accents and set(accents) <= _ACCENTS.keys()):
        return letter
    if base == "i" and unicodedata.combining(accents[0]) == _ABOVE:
        base = r"\i"  # the accent takes the place of the dot
    for accent in accents:
        base = f"\\{_ACCENTS[accent]}{{{base}}}"
    return f"{{{base}}}"
