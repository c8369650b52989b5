"""The code that advances slow variables, once for each ``stride`` steps of the others.

It is the midpoint rule, with the midpoint predicted from the last slope, so a long step evaluates
the equations once and is still of second order.
"""

from collections.abc import Sequence

from primateconn.dynamics.compiler.group import Group, Row
from primateconn.dynamics.compiler.passes import each_tile
from primateconn.dynamics.compiler.vector import Value, loop, when

_VALUE, _ERROR, _SLOPE = range(3)


def add_drives(group: Group, tile: Value, drives: Sequence[Value], weight: float) -> None:
    """Add what the fast variables give at one stage to the sums of the long step."""
    sums = group.vectors("drives")
    for k, drive in enumerate(drives):
        sums[tile * len(drives) + k] += drive * weight


def advance_slow(group: Group, step: Value) -> None:
    """If a long step ends with this step, take it."""
    _, slopes, drives = group.spec.timescales
    if not slopes:
        return
    stride = group.field["stride"]

    def steps(lanes: Group) -> Value:
        return stride.to(group.real).spread(lanes.zero.lanes)

    def leaves(lanes: Group, tile: Value) -> dict[str, Row]:
        # Euler's method looks at the start of each short step, which is half a step earlier.
        middle = (steps(lanes) - (group.spec.method == "euler")) * 0.5
        return {
            "state": lambda row: _ahead(lanes, tile, row, middle),
            "drive": lambda k: lanes.row("drives", tile, len(drives))(k) * (1 / steps(lanes)),
        }

    with (
        when((step + 1) % stride == 0),
        each_tile(group, [*slopes.values()], leaves) as (part, tile, values),
    ):
        slow, reach = part.vectors("slow"), part.step_size(tile) * steps(part)
        for row, value in zip(slopes, values, strict=True):
            at, slope = _place(part, tile, row), part.unless_held(value, "step_size", tile)
            # What rounding takes from one step is added to the next (Kahan's summation).
            start, change = slow[at + _VALUE], slope.times_plus(reach, slow[at + _ERROR])
            end = start + change
            slow[at + _VALUE], slow[at + _ERROR] = end, change - (end - start)
            slow[at + _SLOPE] = slope
        for k in range(len(drives)):
            part.vectors("drives")[tile * len(drives) + k] = part.zero


def show_slow(group: Group, step: Value | None = None) -> None:
    """Put the slow variables into the state: as at this step, or as their last step left them."""
    if rows := group.spec.slow_rows:
        elapsed = group.zero
        if step is not None:
            elapsed = (step % group.field["stride"]).to(group.real).spread(group.spec.width)
        with loop(0, group.field["n_tiles"]) as tile:
            for row in rows:
                value = _ahead(group, tile, row, elapsed)
                group.vectors("state")[tile * group.n_rows + row] = value


def _place(group: Group, tile: Value, row: int) -> Value:
    rows = group.spec.slow_rows
    return (tile * len(rows) + rows.index(row)) * 3


def _ahead(group: Group, tile: Value, row: int, steps: Value) -> Value:
    """A slow variable some short steps after its last long one, if it keeps its slope."""
    slow, at = group.vectors("slow"), _place(group, tile, row)
    reach = group.step_size(tile) * steps
    return slow[at + _SLOPE].times_plus(reach, slow[at + _VALUE])
