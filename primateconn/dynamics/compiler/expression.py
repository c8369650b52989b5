"""Arithmetic as a graph in which equal subexpressions are one node."""

import functools
import hashlib
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

#: Each operation, and the NumPy function that defines it.
OPERATIONS: dict[str, Callable[..., Any]] = {
    name: getattr(np, name)
    for name in (
        *("add", "subtract", "multiply", "divide", "negative", "power", "absolute", "floor"),
        *("sqrt", "exp", "expm1", "log", "log1p", "tanh", "sin", "cos"),
        *("tan", "sinh", "cosh", "arcsin", "arccos", "arctan", "arctan2", "copysign"),
        *("less", "less_equal", "equal", "not_equal", "where"),
    )
} | {name: np.vectorize(getattr(math, name), otypes=[float]) for name in ("erf", "erfc")}
OPERATIONS |= {
    # As Python's max and min, these keep the first argument unless the second beats it.
    "maximum": lambda x, y: np.where(y > x, y, x),
    "minimum": lambda x, y: np.where(y < x, y, x),
    "unless_nan": lambda value, x: np.where(np.isnan(x), x, value),
}

COMPARISONS = frozenset({"less", "less_equal", "equal", "not_equal"})
_EXACT = COMPARISONS | {"where", "maximum", "minimum", "unless_nan", "negative", "absolute"}


@dataclass(frozen=True, eq=False)
class Node:
    """An operation on other nodes or, without arguments, a leaf that ``label`` identifies.

    ``fixed`` nodes depend only on parameters, so they can be worked out before a run.
    """

    op: str
    args: tuple["Node", ...]
    label: Any
    fixed: bool
    digest: str


_NODES: dict[tuple[str, tuple[Node, ...], str], Node] = {}


def node_digest(op: str, label: Any, arguments: list[str]) -> str:
    """A node's digest from those of its arguments. Sweep stores hold these, so it cannot change."""
    return hashlib.blake2b(repr((op, label, arguments)).encode(), digest_size=16).hexdigest()


def _node(op: str, args: tuple[Node, ...], label: Any = None) -> Node:
    # By repr, which tells 0.0 from -0.0 and finds NaN again.
    key = (op, args, "" if args else repr(label))
    if known := _NODES.get(key):
        return known
    digest = node_digest(op, label, [arg.digest for arg in args])
    fixed = all(arg.fixed for arg in args) if args else op in ("number", "parameter")
    return _NODES.setdefault(key, Node(op, args, label, fixed, digest))


def leaf(kind: str, label: Any) -> Node:
    """A number, a parameter, or one of the values that change during a run."""
    return _node(kind, (), label)


def number(value: float) -> Node:
    """A literal."""
    return leaf("number", float(value))


def apply(op: str, *args: Node) -> Node:
    """One of the ``OPERATIONS``."""
    if op == "divide" and args[1].fixed and not args[0].fixed:
        # Multiplying is several times faster, and the reciprocal is worked out once.
        return apply("multiply", args[0], apply("divide", number(1), args[1]))
    return _node(op, args)


def in_order(roots: Iterable[Node], stop: Callable[[Node], bool] = lambda _: False) -> list[Node]:
    """Every node under the roots, arguments first, going no deeper than those that ``stop``."""
    done: dict[Node, None] = {}
    pending = list(roots)[::-1]
    while pending:
        node = pending[-1]
        if waiting := [] if stop(node) else [arg for arg in node.args if arg not in done]:
            pending += waiting[::-1]
        else:
            done[pending.pop()] = None
    return list(done)


@functools.cache
def parameters_of(root: Node) -> frozenset[str]:
    """The names of the parameters on which a node depends."""
    return frozenset(node.label for node in in_order([root]) if node.op == "parameter")


def evaluate(roots: Iterable[Node], leaves: Mapping[str, Any]) -> list[Any]:
    """Evaluate with NumPy in float64. A leaf's value is ``leaves[kind][label]``."""
    roots = list(roots)
    values = values_of(roots, lambda node: leaves[node.op][node.label])
    return [values[root] for root in roots]


def values_of(
    roots: Iterable[Node],
    of_leaf: Callable[[Node], Any],
    after: Callable[[Any], Any] | None = None,
) -> dict[Node, Any]:
    """The value of every node under the roots. ``after`` alters each number that is computed."""
    values: dict[Node, Any] = {}
    # Both sides of every branch are evaluated, and the side not taken may be undefined.
    with np.errstate(all="ignore"):
        for node in _steps(tuple(roots)):
            if node.args:
                value = OPERATIONS[node.op](*[values[arg] for arg in node.args])
                values[node] = after(value) if after and node.op not in _EXACT else value
            else:
                values[node] = node.label if node.op == "number" else of_leaf(node)
    return values


_steps = functools.lru_cache(maxsize=256)(in_order)
