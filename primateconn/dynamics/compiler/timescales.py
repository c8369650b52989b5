"""Cutting a model's equations into those of its fast and its slow variables."""

import functools
from collections.abc import Sequence
from typing import NamedTuple

from primateconn.dynamics.compiler.equations import Equations, constant_factor
from primateconn.dynamics.compiler.expression import COMPARISONS, Node, apply, in_order, leaf


class Timescales(NamedTuple):
    """The slopes of the ``fast`` and the ``slow`` variables, by row.

    The ``drives`` are the largest parts of the slow slopes that change at every step. In ``slow``,
    a leaf ``drive`` stands for the mean of each over one long step.
    """

    fast: dict[int, Node]
    slow: dict[int, Node]
    drives: tuple[Node, ...]


@functools.lru_cache(maxsize=64)
def separate(derivatives: tuple[Node, ...], slow_rows: tuple[int, ...]) -> Timescales:
    """Set these rows apart from the others."""
    roots = [derivatives[row] for row in slow_rows]
    of_slow = _dependents(roots, [leaf("state", row) for row in slow_rows])
    drives: list[Node] = []
    rewritten: dict[Node, Node] = {}
    for node in in_order(roots, stop=lambda node: node not in of_slow):
        if node in of_slow and node.args:
            rewritten[node] = apply(node.op, *(rewritten[arg] for arg in node.args))
        elif node in of_slow or node.fixed:
            rewritten[node] = node
        else:
            rest, factor = constant_factor(node)
            rewritten[node] = apply("multiply", leaf("drive", len(drives)), factor)
            drives.append(rest)
    return Timescales(
        {row: node for row, node in enumerate(derivatives) if row not in slow_rows},
        {row: rewritten[derivatives[row]] for row in slow_rows},
        tuple(drives),
    )


def are_separable(equations: Equations, slow_rows: tuple[int, ...]) -> bool:
    """Whether these rows only follow the others, and need no more than the mean of their drives."""
    fast, slow, drives = separate(equations.derivatives, slow_rows)
    states = [leaf("state", row) for row in slow_rows]
    if _dependents([*fast.values(), *equations.sent], states):
        return False
    driven = _dependents([*slow.values()], [leaf("drive", k) for k in range(len(drives))])
    return not any(drive.op in COMPARISONS for drive in drives) and all(
        _is_linear(node, [arg in driven for arg in node.args]) for node in driven
    )


def _dependents(roots: Sequence[Node], leaves: Sequence[Node]) -> set[Node]:
    """The nodes under the roots that are, or depend on, one of the leaves."""
    found: set[Node] = set()
    for node in in_order(roots):
        if node in leaves or not found.isdisjoint(node.args):
            found.add(node)
    return found


def _is_linear(node: Node, driven: list[bool]) -> bool:
    """Whether a node is linear in those of its arguments that are ``driven``."""
    if node.op == "multiply":
        return not all(driven)
    if node.op == "divide":
        return not driven[1]
    return node.op in ("drive", "add", "subtract", "negative")
