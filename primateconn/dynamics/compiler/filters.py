"""Finding the variables that only filter the noise, such as an Ornstein–Uhlenbeck current.

In runs with one seed they take the same course, so it can be worked out once, with the draws.
"""

from primateconn.dynamics.compiler.equations import Equations, is_constant
from primateconn.dynamics.compiler.expression import in_order, leaf


def filter_rows(equations: Equations) -> list[int]:
    """The rows whose slopes read only their own value, draws, and constants common to all areas."""
    draws = {leaf("draw", index) for index in range(equations.draws)}
    sent, rows = in_order(equations.sent), []
    for row, slope in enumerate(equations.derivatives):
        own, nodes = leaf("state", row), in_order([slope], stop=is_constant)
        inputs = {node for node in nodes if not (node.args or node.fixed)} - {own}
        alike = not any(node in equations.local for node in nodes)
        if inputs and inputs <= draws and alike and own not in sent:
            rows.append(row)
    return [row for row in rows if row not in equations.signature.phase_rows]
