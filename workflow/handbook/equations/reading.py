r"""Reads a formula from the MathML tree that the page shows. What is not understood is refused.

Symbols are named as they look: ``α``, ``τ_e``, ``f_1/2``, ``ΔT``, ``mean of ratios``. Writing
factors side by side binds more tightly than a slash, so ``1/2N`` is ``1/(2N)``. A function or a sum
takes the factors that follow it. Words after a ``\quad`` label a statement.
"""

from dataclasses import dataclass
from typing import Any
from xml.etree import ElementTree

from latex2mathml.converter import convert

#: A number, or an operation's name and its operands.
Node = Any
Token = tuple[str, Any]

EQUALITIES = ("=", "≈", "→", ":=")
INEQUALITIES = ("<", ">", "≤", "≥")
FUNCTIONS = ("ln", "exp", "sin", "cos", "tan", "arcsin", "arccos", "arctan", "Re", "Im")
_BRACKETS = {"(": ")", "[": "]", "|": "|", "⌈": "⌉", "⌊": "⌋"}
_COMPOUNDS = ("ΔT", "Δt", "RC", "dy", "dt")  # two letters that are one symbol
_SCRIPTS = {"msub": "_", "msup": "^", "msubsup": "_^", "munder": "_", "munderover": "_^"}
_ACCENTS = {"^": "hat", "¯": "bar", "―": "bar"}
_END: Token = ("end", "the end")


class Unreadable(ValueError):
    pass


@dataclass(frozen=True)
class Statement:
    """Expressions with a relation between each pair of neighbours; perhaps one, with none."""

    sides: list[Node]
    relations: list[str]
    label: str | None


def read(tex: str) -> list[Statement]:
    """The statements of a formula, which commas separate."""
    if "%" in tex or tex.count("{") != tex.count("}"):  # the converter would pass over either
        raise Unreadable("it has a comment or an unmatched brace")
    try:
        tree = ElementTree.fromstring(convert(tex))
    except Exception as error:  # the converter's errors share no base class
        raise Unreadable(f"it is not valid TeX ({type(error).__name__})") from error
    parser = _Parser(_tokens(tree[0]))
    statements = [parser.statement()]
    while parser.take(","):
        statements.append(parser.statement())
    parser.expect(_END[1])
    return statements


def _tokens(row: Any) -> list[Token]:
    """A row of elements as a flat list. Scripts follow their base, and hold their own tokens."""
    tokens: list[Token] = []
    space = 0.0  # in ems, since the last token
    for element in row:
        if _tag(element) == "mspace" and (width := element.get("width")):
            space += float(width.removesuffix("em")) if width[0].isdigit() else 0
            continue
        first, *rest = _element(element)
        if _tag(element) == "mtext" and space > 0.5 and tokens and tokens[-1] != ("sign", ","):
            tokens.append(("label", first[1]))
        elif tokens and not space and f"{tokens[-1][1]}{first[1]}" in (*_COMPOUNDS, ":="):
            tokens[-1:] = [(first[0], tokens[-1][1] + first[1]), *rest]
        else:
            tokens += [first, *rest]
        space = 0.0
    return tokens


def _tag(element: Any) -> str:
    return str(element.tag).rpartition("}")[2]


def _element(element: Any) -> list[Token]:
    tag, text = _tag(element), (element.text or "").replace("\xa0", " ").strip()
    if tag in ("mrow", "mstyle") and (inner := _tokens(element)):
        return inner  # braces are not seen on the page, so they group nothing
    if tag == "mfrac" and not element.attrib:
        return [("node", ("/", *(_whole([part]) for part in element)))]
    if tag == "msqrt":
        return [("node", ("sqrt", _whole(element)))]
    if tag in _SCRIPTS:
        base, *scripts = element
        marked = zip(_SCRIPTS[tag], scripts, strict=True)
        return [*_element(base), *((mark, _tokens([script])) for mark, script in marked)]
    if tag == "mover" and element[1].text in _ACCENTS:
        match _tokens(element[:1]):
            case [("symbol", name)]:
                return [("symbol", f"{_ACCENTS[element[1].text]} {name}")]
    if tag == "mn":
        return [("number", text)]
    if tag in ("mi", "mo", "mtext") and text:
        if text in FUNCTIONS:
            return [("function", text)]
        letter = len(text) == 1 and text.isalpha()
        return [("symbol" if letter or tag == "mtext" else "sign", text)]
    raise Unreadable(f"its <{tag}> is not understood")


def _spelling(tokens: list[Token]) -> str:
    return "".join(text if isinstance(text, str) else "?" for _, text in tokens)


def _whole(row: Any) -> Node:
    return _Parser(_tokens(row)).whole()


class _Parser:
    """Recursive descent, from the loosest binding to the tightest."""

    def __init__(self, tokens: list[Token]) -> None:
        self._tokens, self._in_bars = [_END, *reversed(tokens)], False

    @property
    def next(self) -> Token:
        return self._tokens[-1]

    def take(self, *signs: str) -> str | None:
        found = self.next[0] in ("sign", "end") and self.next[1] in signs
        return self._tokens.pop()[1] if found else None

    def take_kind(self, kind: str) -> Any:
        return self._tokens.pop()[1] if self.next[0] == kind else None

    def expect(self, sign: str) -> None:
        if not self.take(sign):
            raise Unreadable(f"expected {sign}, but found {_spelling([self.next])}")

    def whole(self) -> Node:
        node = self.expression()
        self.expect(_END[1])
        return node

    def statement(self) -> Statement:
        sides, relations = [self.expression()], []
        while relation := self.take(*EQUALITIES, *INEQUALITIES):
            relations.append(relation)
            sides.append(self.expression())
        if len({relation in EQUALITIES for relation in relations}) > 1:
            raise Unreadable("it mixes an equality with an inequality")
        return Statement(sides, relations, self.take_kind("label"))

    def expression(self) -> Node:
        node = (sign, 0.0, self.term()) if (sign := self.take("+", "−")) else self.term()
        while sign := self.take("+", "−"):
            node = (sign, node, self.term())
        return node

    def term(self) -> Node:
        node = self.product()
        while sign := self.take("/", "·", "⋅", "×"):
            node = ("/" if sign == "/" else "×", node, self.product())
        return node

    def product(self, argument: bool = False) -> Node:
        """Factors side by side. A function's ``argument`` ends at the next function."""
        node = self.factor()
        while True:
            kind, text = self.next
            opens = kind == "sign" and text in (*_BRACKETS, "∑")
            if not (opens or kind in ("symbol", "node", "function")):
                return node
            if (text == "|" and self._in_bars) or (argument and kind == "function"):
                return node
            node = ("×", node, self.factor())

    def factor(self) -> Node:
        if self.take("∑"):
            return self.sum()
        if name := self.take_kind("function"):
            power = self.take_kind("^")
            bracketed = self.next in (("sign", "("), ("sign", "["))
            node = (name, self.atom() if bracketed else self.product(argument=True))
            return ("^", node, _Parser(power).whole()) if power else node
        node = self.atom()
        if (power := self.take_kind("^")) and _spelling(power) in ("*", "∗"):
            return ("conjugate", node)
        return ("^", node, _Parser(power).whole()) if power else node

    def atom(self) -> Node:
        if number := self.take_kind("number"):
            return float(number)
        if node := self.take_kind("node"):
            return node
        if name := self.take_kind("symbol"):
            if index := self.take_kind("_"):  # part of the name, or else an index into a series
                return ("symbol", f"{name}_{_spelling(index)}", name, _Parser(index).whole())
            return ("symbol", name)
        if not (bracket := self.take(*_BRACKETS)):
            raise Unreadable(f"expected a value, but found {_spelling([self.next])}")
        outside, self._in_bars = self._in_bars, bracket == "|"
        node, self._in_bars = self.expression(), outside
        self.expect(_BRACKETS[bracket])
        return node if bracket in "([" else (bracket, node)

    def sum(self) -> Node:
        below, above = self.take_kind("_"), self.take_kind("^")
        body = self.product()
        if not below and not above:
            return ("sum of members", body)
        parser = _Parser(below or [])
        limit = parser.statement()
        parser.expect(_END[1])
        match limit.sides, limit.relations, bool(above):
            case [("symbol", index), first], ["="], True:
                return ("sum", body, index, first, _Parser(above).whole())
        raise Unreadable("a sum runs over the members, or from j = a to b")
