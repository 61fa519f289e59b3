r"""The formulas that the chapters print, and the rule by which none escapes its check.

A displayed equation is ``$$ % name`` ... ``\tag{n} $$``, and a formula in prose or in a table is
``$...$<!-- name -->``. The name says which check it must pass. A formula needs one if it states a
relation, or stands as a value in a table or on the card, unless it is plain: a number, a symbol,
its size or variance, a list of symbols, or a setting such as ``y_0 = 1``.
"""

import ast
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bs4 import Tag

from handbook import notebooks
from handbook.contents import CHAPTERS
from machinery import BuildError

DISPLAYED = re.compile(r"\s*% *(?P<name>[\w-]+)\n(?P<tex>.*)\\tag\{(?P<number>\w+)\}\s*", re.DOTALL)
FORMULA = re.compile(
    r"\$\$(?P<block>.+?)\$\$|(?<!\\)\$(?P<inline>[^$]+)\$(?:<!-- (?P<name>[\w-]+) -->)?"
    r"|(?P<environment>\\begin\{(?P<kind>\w+\*?)\}.*?\\end\{(?P=kind)\})",
    re.DOTALL,
)

_LETTER = r"(?:\\Delta [Tt]|RC|(?:\\(?:hat|bar) )?(?:[A-Za-z]|\\[A-Za-z]+))"
_SYMBOL = rf"{_LETTER}(?:_(?:\w|\\text\{{\w+\}}|\{{[\w+/-]+\}}))?"
_INPUT = r"(?:\\alpha|\\Delta T|\\omega|y_0|[fkMNX])"
_NUMBER = r"-?\d[\d.]*(?:\{,\}\d+)*"
_SIZE = rf"(?:\\sigma(?:_\w)?|\|{_SYMBOL}\|)(?:\^2)?"
_PLAIN = re.compile(rf"{_SYMBOL}(?:, {_SYMBOL})*|{_SIZE}|(?:{_INPUT} = )?{_NUMBER}")
#: Words that Unicode has in the name of a relation's sign.
_RELATION = re.compile(r"EQUAL|EQUIV|IDENTICAL|THAN|PROPORTION|ARROW|TILDE|ELEMENT|SET OF")


@dataclass(frozen=True)
class Formula:
    name: str
    tex: str
    number: str | None = None  # that of a displayed equation
    place: str = ""

    @property
    def label(self) -> str:
        return f"equation ({self.number})" if self.number else f"formula ${self.tex}$"


def formulas(chapters: Iterable[Path] = CHAPTERS) -> list[Formula]:
    """Every named formula, in prose or in a string of a code cell, in order of appearance."""
    found = []
    for cell in (cell for path in chapters for cell in notebooks.cells(path)):
        place = cell.metadata.place
        for match in (match for text in _texts(cell) for match in FORMULA.finditer(text)):
            if match["name"]:
                found.append(Formula(match["name"], match["inline"].strip(), None, place))
            elif named := DISPLAYED.fullmatch(match["block"] or ""):
                found.append(Formula(named["name"], named["tex"].strip(), named["number"], place))
    return found


def _texts(cell: Any) -> Iterator[str]:
    if cell.cell_type == "markdown":
        yield cell.source
    elif cell.cell_type == "code" and "$" in cell.source:
        try:
            nodes = ast.walk(ast.parse(re.sub(r"(?m)^[%!].*", "", cell.source)))  # less magics
        except SyntaxError:  # running the cell will say so
            return
        values = (node.value for node in nodes if isinstance(node, ast.Constant))
        yield from (value for value in values if isinstance(value, str))


def parts(tex: str) -> list[str]:
    r"""An equation's pieces, between which a narrow page may break it: at each ``\qquad``."""
    return [part.strip() for part in tex.split(r"\qquad")]


def how_to_check(name: str) -> str:
    decorator = f'@check("{name}", against="...")'
    return f"write a function with {decorator} in workflow/handbook/equations/, as in basics.py"


def refuse_unchecked(page: Tag, equations: list[dict[str, Any]]) -> None:
    """Stop at a formula on the finished page that needs a check, and is not in the ledger.

    This sees what the chapters' sources do not show: captions, templates and computed text.
    """
    passed = {(e["name"], part) for e in equations for part in parts(e["tex"])}
    unchecked = [
        f"{notebooks.place(math)}: formula ${math.get('alttext', '')}$ has no check"
        for math in page("math")
        if (math.get("data-name"), math.get("alttext")) not in passed and _asserts(math)
    ]
    if unchecked:
        advice = f"name it in the chapter, as $...$<!-- NAME -->, and {how_to_check('NAME')}"
        raise BuildError("\n".join([*unchecked, advice]))


def _asserts(math: Tag) -> bool:
    # An accent relates nothing, and nor does a script such as the limit of a sum.
    scripts = math.select(":is(msub, msubsup, munder, mover, munderover) > :not(:first-child)")
    signs = Counter(math.get_text()) - Counter("".join(script.get_text() for script in scripts))
    relates = any(_RELATION.search(unicodedata.name(sign, "")) for sign in signs)
    is_value = math.find_parent(["td", "dd"]) is not None
    return (relates or is_value) and not _PLAIN.fullmatch(str(math.get("alttext", "")))
