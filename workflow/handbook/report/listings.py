"""The source code of each claim's check, as the page shows it.

A claim opens to its check, and to the helpers and constants of its own module that the check uses.
What it uses from other modules of the handbook, or from the library's law of the band, is listed
once, at the end of the page, and each such name is a link. The code is parsed and never run, and it
enters neither ledger nor digest.
"""

import ast
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from html import escape
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from markupsafe import Markup
from pygments.lexers.python import PythonLexer
from pygments.token import Comment, Keyword, Name, Operator, String

from handbook import claims
from machinery import PACKAGE, ROOT, BuildError

#: The law of the band is part of the checks, though it lives in the library.
_LISTED = ("handbook", "foar._band", "foar._saddlepoint", "foar._transforms")
#: Released anchors whose definitions have moved or gone, by the anchor that now answers for each.
_FORMER_ANCHORS = {
    "code-foar-_band-_matrix_of_square": "code-laws-_matrix_of_square",
    "code-foar-_saddlepoint-QuadraticForm": "code-laws-_QuadraticForm",
    "code-foar-_saddlepoint-_Saddlepoint": "code-laws-_Saddlepoint",
    "code-foar-_saddlepoint-_saddlepoint": "code-laws-_saddlepoint",
    "code-observations-ADDED_LATER": "code-observations-LOWEST",
}
#: The class in handbook.css for each kind of token. To save bytes, other kinds are left plain.
_COLOURS = {Comment: "c1", String: "s2", Keyword: "k", Operator.Word: "k"}


@dataclass(frozen=True, order=True)
class Definition:
    """A function, class or constant at the top level of a module. They sort as in the files."""

    module: str
    line: int
    name: str

    @property
    def path(self) -> str:
        """As in a checkout."""
        top = PACKAGE.parent if _is_in_library(self.module) else ROOT
        return _path(self.module).relative_to(top).as_posix()

    @property
    def anchor(self) -> str:
        return f"code-{self.module.removeprefix('handbook.').replace('.', '-')}-{self.name}"


@dataclass(frozen=True)
class Listing:
    path: str
    code: Markup


def of_claim(claim_id: str, *, with_links: bool) -> Listing:
    """The claim's check, and then what it uses from its own module."""
    check = check_of(claim_id)
    helpers = sorted(_reached([check], within=check.module) - {check})
    pieces = [_highlighted(d, links=_elsewhere(d) if with_links else {}) for d in (check, *helpers)]
    return Listing(check.path, Markup("\n\n\n").join(pieces))


def shared(claim_ids: Iterable[str]) -> list[Listing]:
    """For each module, what the checks of other modules use from it, directly or not."""
    imported: set[Definition] = set()
    for check in map(check_of, claim_ids):
        for definition in _reached([check], within=check.module):
            imported.update(_elsewhere(definition).values())
    listings = []
    for path, definitions in groupby(sorted(_reached(imported)), key=lambda d: d.path):
        listings.append(Listing(path, Markup("\n\n\n").join(map(_anchored, definitions))))
    return listings


def _anchored(definition: Definition) -> Markup:
    """Its code, under its anchor and any former one."""
    html = _highlighted(definition, links=_uses(definition))
    for anchor in filter(None, [definition.anchor, _FORMER_ANCHORS.get(definition.anchor)]):
        html = Markup('<span id="{}">{}</span>').format(anchor, html)
    return html


def check_of(claim_id: str) -> Definition:
    if claim_id not in _checks():
        raise BuildError(
            f"cannot find the source of claim {claim_id}; write its check as a function with "
            "@claim(...), at the top level of a module of workflow/handbook/claims/"
        )
    return _checks()[claim_id]


@cache
def _checks() -> dict[str, Definition]:
    """Each function with the decorator ``@claim(...)``, by the claim's id."""
    checks = {}
    for module in (_module(f"handbook.claims.{name}") for name in claims.module_names()):
        for name, node in module.nodes.items():
            if _is_check(node):
                checks[name.replace("_", "-")] = module.definition(name)
    return checks


def _is_check(node: ast.stmt) -> bool:
    calls = (decorator for decorator in _decorators(node) if isinstance(decorator, ast.Call))
    return any(ast.unparse(call.func).rpartition(".")[2] == "claim" for call in calls)


def _decorators(node: ast.stmt) -> list[ast.expr]:
    return getattr(node, "decorator_list", [])


def _reached(start: Iterable[Definition], within: str | None = None) -> set[Definition]:
    """These and all that they use, directly or not. ``within`` keeps the search to one module."""
    reached = set()
    waiting = list(start)
    while waiting:
        definition = waiting.pop()
        is_in_scope = within is None or definition.module == within
        if is_in_scope and definition not in reached:
            reached.add(definition)
            waiting += _uses(definition).values()
    return reached


def _elsewhere(definition: Definition) -> dict[str, Definition]:
    uses = _uses(definition)
    return {name: used for name, used in uses.items() if used.module != definition.module}


@cache
def _uses(definition: Definition) -> dict[str, Definition]:
    """What its code names, by the name as written, such as ``noise`` or ``memo.ALPHAS``."""
    module = _module(definition.module)
    root = module.nodes[definition.name]
    # A check's decorator is not listed, so what only that names is not needed.
    not_listed = _decorators(root) if _is_check(root) else []
    parts = [part for part in ast.iter_child_nodes(root) if part not in not_listed]
    uses = {}
    for name in _outer_names([node for part in parts for node in ast.walk(part)]):
        used = module.resolve(name)
        if used and used != definition:
            uses[name] = used
    return uses


def _outer_names(nodes: list[ast.AST]) -> set[str]:
    """The names that this code uses but does not bind, with any first attribute of each."""
    written = set()
    bound = set()
    for node in nodes:
        match node:
            case ast.Name(id=name, ctx=ast.Store()) | ast.arg(arg=name):
                bound.add(name)
            case ast.Name(id=name):
                written.add(name)
            case ast.Attribute(value=ast.Name(id=name), attr=attribute):
                written.add(f"{name}.{attribute}")
    return {name for name in written if name.partition(".")[0] not in bound}


class _Module:
    def __init__(self, name: str) -> None:
        self.name = name
        text = _path(name).read_text(encoding="utf-8")
        self._lines = text.split("\n")
        self._body = ast.parse(text).body

    @cached_property
    def nodes(self) -> dict[str, ast.stmt]:
        """The statement that defines each name."""
        return {name: node for node in self._body for name in _names_defined(node)}

    @cached_property
    def _imports(self) -> dict[str, str]:
        """The full name of each thing that it imports from a listed module."""
        return {
            alias.asname or alias.name: f"{node.module}.{alias.name}"
            for node in self._body
            if isinstance(node, ast.ImportFrom) and str(node.module).startswith(_LISTED)
            for alias in node.names
        }

    def definition(self, name: str) -> Definition:
        """A statement that defines several names goes by the first."""
        node = self.nodes[name]
        return Definition(self.name, node.lineno, _names_defined(node)[0])

    def resolve(self, written: str) -> Definition | None:
        """Where a name is defined. None for a module, and for anything that is not listed."""
        if written in self.nodes:
            return self.definition(written)
        first, dot, attribute = written.partition(".")
        if first not in self._imports:
            return None
        home, _, name = (self._imports[first] + dot + attribute).rpartition(".")
        return _module(home).resolve(name) if _path(home).is_file() else None

    def source(self, name: str) -> str:
        """With the comments above it. A check's decorator is cut: the entry has shown its text."""
        node = self.nodes[name]
        top = min([node.lineno, *(decorator.lineno for decorator in _decorators(node))]) - 1
        start = top
        while start > 0 and self._lines[start - 1].startswith("#"):
            start -= 1
        first_kept = node.lineno - 1 if _is_check(node) else top
        return "\n".join(self._lines[start:top] + self._lines[first_kept : node.end_lineno])


_module = cache(_Module)


def _is_in_library(module: str) -> bool:
    return module.startswith("foar.")


def _path(module: str) -> Path:
    top = PACKAGE.parent if _is_in_library(module) else ROOT / "workflow"
    stem = top.joinpath(*module.split("."))
    return stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")


def _names_defined(node: ast.stmt) -> list[str]:
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return [node.name]
    if isinstance(node, ast.Assign | ast.AnnAssign):
        targets = node.targets if isinstance(node, ast.Assign) else [node.target]
        parts = (part for target in targets for part in ast.walk(target))
        return [p.id for p in parts if isinstance(p, ast.Name) and isinstance(p.ctx, ast.Store)]
    return []


def _highlighted(definition: Definition, links: dict[str, Definition]) -> Markup:
    """Its code as HTML. Tokens that look alike share one element, which keeps the page small."""
    html = []
    for (colour, target), tokens in groupby(_tokens(definition), key=lambda t: _look(t, links)):
        text = escape("".join(token.text for token in tokens), quote=False)
        if target:
            html.append(f'<a href="#{target.anchor}">{text}</a>')
        else:
            html.append(f'<span class="{colour}">{text}</span>' if colour else text)
    return Markup("".join(html))


class _Token(NamedTuple):
    text: str
    colour: str
    name: str  # if it is a name, that name with what leads up to it, as in "memo.ALPHAS"


def _look(token: _Token, links: dict[str, Definition]) -> tuple[str, Definition | None]:
    return token.colour, links.get(token.name)


@cache
def _tokens(definition: Definition) -> list[_Token]:
    source = _module(definition.module).source(definition.name)
    tokens = []
    dotted = ""  # the names and dots just before this token
    for index, kind, text in PythonLexer().get_tokens_unprocessed(source):
        dotted = dotted + text if kind in Name or text == "." else ""
        is_keyword_argument = source.startswith("=", index + len(text))
        name = dotted if kind in Name and not is_keyword_argument else ""
        colour = next((css for family, css in _COLOURS.items() if kind in family), "")
        tokens.append(_Token(text, colour, name))
    return tokens
