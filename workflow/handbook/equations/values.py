"""The value of an expression that ``reading`` has read."""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from handbook.equations.reading import Node

Lookup = Callable[[str], Any]  # a symbol's value, or None

CONSTANTS = {"e": math.e, "i": 1j, "π": math.pi}
OPERATIONS: dict[str, Callable[..., Any]] = {
    **{"+": operator.add, "−": operator.sub, "×": operator.mul, "/": np.divide},
    **{"^": np.float_power, "sqrt": np.sqrt, "|": np.abs, "⌈": np.ceil, "⌊": np.floor},
    **{"<": operator.lt, ">": operator.gt, "≤": operator.le, "≥": operator.ge},
    **{name: getattr(np, name) for name in ("exp", "sin", "cos", "tan", "conjugate")},
    **{name: getattr(np, name) for name in ("arcsin", "arccos", "arctan")},
    **{"ln": np.log, "Re": np.real, "Im": np.imag},
}


def value(node: Node, lookup: Lookup) -> Any:
    match node:
        case float():
            return node
        case ("symbol", name, *indexed):
            found = lookup(name)
            if found is None and indexed and callable(series := lookup(indexed[0])):
                return series(value(indexed[1], lookup))
            if found is None or callable(found):
                raise ValueError(f"its check gives no value for {name}")
            return found
        case ("sum", body, index, *limits):
            first, last = (value(limit, lookup) for limit in limits)
            if first % 1 or last % 1:
                raise ValueError("a sum's limits are not whole numbers")
            return sum(_term(body, lookup, index, j) for j in range(int(first), int(last) + 1))
        case ("sum of members", body):
            return np.sum(value(body, lookup), axis=0)
    return OPERATIONS[node[0]](*(value(operand, lookup) for operand in node[1:]))


def _term(body: Node, lookup: Lookup, index: str, j: int) -> Any:
    return value(body, lambda name: j if name == index else lookup(name))
