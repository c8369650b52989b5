"""Tracing a function through every ``if``, so that the lanes need no jumps."""

import functools
from collections.abc import Callable, Sequence

from primateconn.dynamics.compiler.expression import COMPARISONS, Node, apply
from primateconn.dynamics.compiler.symbols import Untraceable, decide

_MOST_PATHS = 4096
_MOST_QUESTIONS = 200


class _Undecided(BaseException):
    """Ends a trial at its first new question. User code must not catch it, hence the base."""

    def __init__(self, condition: Node) -> None:
        self.condition = condition


def trace(function: Callable[[], Sequence[Node]]) -> tuple[Node, ...]:
    """Run a function down each of its paths, and join the results with selections."""
    paths = 0

    def explore(answers: dict[Node, bool]) -> Sequence[Node]:
        nonlocal paths

        def answer(condition: Node) -> bool:
            if condition not in answers:
                raise _Undecided(condition)
            return answers[condition]

        token = decide.set(answer)
        try:
            results = function()
            if not paths and list(function()) != list(results):
                raise Untraceable(
                    "it gives another result each time; for randomness, declare a Noise"
                )
        except _Undecided as question:
            condition = question.condition
        else:
            paths += 1
            return results
        finally:
            decide.reset(token)
        if paths > _MOST_PATHS or len(answers) > _MOST_QUESTIONS:
            raise Untraceable(
                "it has too many branches, or a loop whose length depends on a variable; "
                "min, max and numpy.where choose without branching"
            )
        taken, other = (explore(answers | {condition: choice}) for choice in (True, False))
        select = _selector(condition)
        return [select(a, b) for a, b in zip(taken, other, strict=True)]

    return tuple(explore({}))


def _selector(condition: Node) -> Callable[[Node, Node], Node]:
    @functools.cache
    def select(taken: Node, other: Node) -> Node:
        if taken is other:
            return taken
        # Select as deep as possible, so that what follows a branch is computed once.
        if taken.args and taken.op == other.op and not (taken.fixed and other.fixed):
            same_question = taken.op != "where" or taken.args[0].op == other.args[0].op
            if same_question:
                return apply(taken.op, *map(deeper, taken.args, other.args))
        return apply("where", condition, taken, other)

    def deeper(taken: Node, other: Node) -> Node:
        if taken is not other and taken.op in COMPARISONS:
            # A selection yields a number, so two questions are joined through their operands.
            return apply(taken.op, *map(select, taken.args, other.args))
        return select(taken, other)

    return select
