"""The code that draws each step's noise.

Groups whose lanes have one seed read it from a table, which the first of them fills with areas in
the lanes. The table's columns are the draws, and then the variables in ``filter_rows``.
"""

from primateconn.dynamics.compiler.equations import constant_factor
from primateconn.dynamics.compiler.group import FirstRun, Group, Row
from primateconn.dynamics.compiler.normals import normal_pair
from primateconn.dynamics.compiler.vector import INT32, Array, Register, Value, loop, when


def draw(group: Group, step: Value) -> None:
    """Draw the noise of a step."""
    if not group.equations.draws:
        return
    if group.spec.filter_rows:
        _fill_table(group, step)
    elif not group.equations.may_have_table(group.spec.lanes):
        _draw_each_lane(group)
    else:
        with step.builder.if_else((group.field["common"] != 0).ir) as (one_seed, several):
            with one_seed:
                _fill_table(group, step)
            with several:
                _draw_each_lane(group)


def draws_of(group: Group, tile: Value, step: Value) -> Row:
    """The draws that one tile's equations see."""
    equations, common = group.equations, _from_table(group, tile, step)
    own = group.row("draws", tile, 0 if equations.noise_is_shared else equations.draws)
    if group.spec.filter_rows:
        return common
    if not equations.may_have_table(group.spec.lanes):
        return own
    draws = [Register(group.zero) for _ in range(equations.draws)]
    with step.builder.if_else((group.field["common"] != 0).ir) as branches:
        for branch, row in zip(branches, (common, own), strict=True):
            with branch:
                for index, register in enumerate(draws):
                    register.value = row(index)
    return lambda index: draws[index].value


def with_filters(group: Group, state: Row, tile: Value, step: Value) -> Row:
    """A tile's state at the start of a step, with the ``filter_rows`` read from the table."""
    rows, table = group.spec.filter_rows, _from_table(group, tile, step)
    return lambda row: table(group.equations.draws + rows.index(row)) if row in rows else state(row)


def show_filters(group: Group, step: Value | None = None) -> None:
    """Put the ``filter_rows`` into the state: as at the start of a step, or after the last one."""
    if not (rows := group.spec.filter_rows):
        return
    last, lanes = Array(group.field["filters"], group.real), group.spec.lanes
    with loop(0, group.field["n_tiles"]) as area:
        for k, row in enumerate(rows):
            if step is None:
                value = last[group.field["n_common"] * (k * lanes) + area].spread(lanes)
            else:
                value = with_filters(group, group.state("state", area), area, step)(row)
            group.vectors("state")[area * group.n_rows + row] = value


def _draw_each_lane(group: Group) -> None:
    count, n_tiles = group.equations.draws, group.field["n_tiles"]
    with loop(0, n_tiles.like(1) if group.equations.noise_is_shared else n_tiles) as tile:
        for index, value in enumerate(_next_draws(group, "generators", tile)):
            group.vectors("draws")[tile * count + index] = value


def _fill_table(group: Group, step: Value) -> None:
    count, field = group.equations.draws, group.field
    with when(field["common_generators"] != 0), loop(0, field["n_common"]) as k:
        draws = _next_draws(group, "common_generators", k)
        for column, value in enumerate([*draws, *_advance_filters(group, k, draws)]):
            group.vectors("common")[_first_vector(group, step, column) + k] = value
    # The engine's check of rounding reads the draws of the last step.
    with when(step + 1 == field["stop_step"]), loop(0, field["n_tiles"]) as area:
        for index in range(count):
            group.vectors("draws")[area * count + index] = _from_table(group, area, step)(index)


def _advance_filters(group: Group, vector: Value, draws: list[Value]) -> list[Value]:
    """Take Euler's step as the lanes would, to the last bit, and return the values before it."""
    run, rows, filters = FirstRun(group), group.spec.filter_rows, group.vectors("filters")
    places = {row: group.field["n_common"] * k + vector for k, row in enumerate(rows)}
    before = {row: filters[place] for row, place in places.items()}
    for row, place in places.items():
        factors = constant_factor(group.equations.derivatives[row])
        rest, constant = run.compute(
            factors, vector, state=before.__getitem__, draw=draws.__getitem__
        )
        filters[place] = rest.times_plus(constant * run.step_size(vector), before[row])
    return [*before.values()]


def _first_vector(group: Group, step: Value, column: int) -> Value:
    """Where one of a step's columns begins in the table."""
    n_columns = group.equations.draws + len(group.spec.filter_rows)
    return ((step - group.field["first_step"]) * n_columns + column) * group.field["n_common"]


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
