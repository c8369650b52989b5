"""The code for one node of an expression, which may take in the nodes just below it.

These choices follow from the expression alone. An optimiser's could vary with the number of lanes.
Work on constants costs next to nothing, because LLVM moves it out of the loop over the tiles.
"""

from collections.abc import Mapping

from primateconn.dynamics.compiler.elementary import EMITTERS, whole_power
from primateconn.dynamics.compiler.equations import constant_factor, is_constant
from primateconn.dynamics.compiler.expression import Node
from primateconn.dynamics.compiler.vector import Value

_Values = Mapping[Node, Value]


def emit(node: Node, values: _Values) -> Value:
    """The value of a node, given the values under it."""
    args = [values[arg] for arg in node.args]
    if node.op in ("add", "subtract"):
        for side in (1, 0):
            if node.args[side].op == "multiply" and not node.args[side].fixed:
                (a, b), term = _factors(node.args[side], values), args[1 - side]
                if node.op == "subtract":
                    a, term = (-a, term) if side else (a, -term)
                return a.times_plus(b, term)
    if node.op in ("exp", "expm1") and _is_scaled(node.args[0]):
        return EMITTERS[node.op](*_factors(node.args[0], values))
    if node.op == "divide" and _is_guarded_ratio(node, values):
        (condition, a, b), (_, c, d) = ([values[k] for k in arg.args] for arg in node.args)
        return condition.choose(a / c, b / d)
    if node.op == "power" and node.args[1].op == "number":
        exponent = node.args[1].label
        if exponent == 0.5:
            return args[0].intrinsic("sqrt")
        if exponent.is_integer():
            return whole_power(args[0], int(exponent))
    return EMITTERS[node.op](*args)


def _is_scaled(node: Node) -> bool:
    return constant_factor(node)[0] is not node


def _factors(product: Node, values: _Values) -> tuple[Value, Value]:
    """A product's two factors. Constants that multiply it in turn are gathered in the second."""
    rest, factor = constant_factor(product) if _is_scaled(product) else product.args
    gathered = values[factor]
    while is_constant(factor) and _is_scaled(rest):
        rest, factor = constant_factor(rest)
        gathered *= values[factor]
    return values[rest], gathered


def _is_guarded_ratio(node: Node, values: _Values) -> bool:
    """Whether one branch gives a constant, as for 0 / 0. One selection then serves for two."""
    above, below = node.args
    return (
        above.op == below.op == "where"
        and above.args[0] is below.args[0]
        and any(is_constant(above.args[k]) and is_constant(below.args[k]) for k in (1, 2))
        and all(arg in values for arg in (*above.args, *below.args))
    )
