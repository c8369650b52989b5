"""The code that draws each step's noise."""

from primateconn.dynamics.compiler.group import Group, Row
from primateconn.dynamics.compiler.normals import normal_pair
from primateconn.dynamics.compiler.vector import INT32, Array, Register, Value, loop, when


def draw(group: Group, step: Value) -> None:
    """Draw the noise of a step."""
    if not group.equations.draws:
        return
    if not _may_have_table(group):
        _draw_each_lane(group)
        return
    with step.builder.if_else((group.field["common"] != 0).ir) as (one_seed, several):
        with one_seed:
            _draw_once(group, step)
        with several:
            _draw_each_lane(group)


def draws_of(group: Group, tile: Value, step: Value) -> Row:
    """The draws that one tile's equations see."""
    equations = group.equations
    own = group.row("draws", tile, 0 if equations.noise_is_shared else equations.draws)
    if not _may_have_table(group):
        return own
    common = _from_table(group, tile, step)
    draws = [Register(group.zero) for _ in range(equations.draws)]
    with step.builder.if_else((group.field["common"] != 0).ir) as branches:
        for branch, row in zip(branches, (common, own), strict=True):
            with branch:
                for index, register in enumerate(draws):
                    register.value = row(index)
    return lambda index: draws[index].value


def _may_have_table(group: Group) -> bool:
    equations = group.equations
    return bool(equations.draws) and not equations.noise_is_shared and group.spec.lanes > 1


def _draw_each_lane(group: Group) -> None:
    count, n_tiles = group.equations.draws, group.field["n_tiles"]
    with loop(0, n_tiles.like(1) if group.equations.noise_is_shared else n_tiles) as tile:
        for index, value in enumerate(_next_draws(group, "generators", tile)):
            group.vectors("draws")[tile * count + index] = value


def _draw_once(group: Group, step: Value) -> None:
    """The first group with a seed draws for many areas at once, and the others read its table."""
    count, field = group.equations.draws, group.field
    with when(field["common_generators"] != 0), loop(0, field["n_common"]) as k:
        for index, value in enumerate(_next_draws(group, "common_generators", k)):
            group.vectors("common")[_first_vector(group, step, index) + k] = value
    # The engine's check of rounding reads the draws of the last step.
    with when(step + 1 == field["stop_step"]), loop(0, field["n_tiles"]) as area:
        for index in range(count):
            group.vectors("draws")[area * count + index] = _from_table(group, area, step)(index)


def _first_vector(group: Group, step: Value, index: int) -> Value:
    """Where one of a step's draws begins in the table."""
    elapsed = step - group.field["first_step"]
    return (elapsed * group.equations.draws + index) * group.field["n_common"]


def _from_table(group: Group, area: Value, step: Value) -> Row:
    table, lanes = Array(group.field["common"], group.real), group.spec.lanes
    return lambda k: table[_first_vector(group, step, k) * lanes + area].spread(group.zero.lanes)


def _next_draws(group: Group, name: str, position: Value) -> list[Value]:
    generators, count = group.vectors(name, INT32), group.equations.draws
    state = [generators[position * 4 + word] for word in range(4)]
    draws = [value for _ in range(0, count, 2) for value in normal_pair(state)]
    for word, value in enumerate(state):
        generators[position * 4 + word] = value
    return [value.to(group.real) for value in draws[:count]]
