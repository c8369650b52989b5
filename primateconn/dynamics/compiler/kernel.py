"""The code of a kernel: draw noise, record, exchange signals and integrate, at every step."""

import contextlib
import functools
import math
import operator
from collections.abc import Iterator
from typing import NamedTuple

from primateconn.dynamics.compiler.elementary import wrap_phase
from primateconn.dynamics.compiler.equations import constant_factor
from primateconn.dynamics.compiler.exchange import exchange
from primateconn.dynamics.compiler.group import Group, Part, Row
from primateconn.dynamics.compiler.noise import draw, draws_of, show_filters, with_filters
from primateconn.dynamics.compiler.passes import each_tile
from primateconn.dynamics.compiler.slow import add_drives, advance_slow, show_slow
from primateconn.dynamics.compiler.vector import FLOAT64, INT32, Register, Value, loop, when

# For each stage of RK4: the weight of its slope, and how far ahead the next stage looks.
_RK4 = ((1, 0.5), (2, 0.5), (2, 1.0), (1, None))


class _Slope(NamedTuple):
    """A slope as two factors. The constant one joins the step, and does so once for all tiles."""

    rest: Value
    constant: Value

    def times_plus(self, factor: Value | float, term: Value) -> Value:
        return self.rest.times_plus(self.constant * factor, term)


def write_kernel(group: Group) -> None:
    """Emit the code that advances a group from its first step to its stop."""
    field = group.field
    next_sample, samples = Register(field["next_sample"]), Register(field["next_sample"].like(0))
    integrate = _euler if group.spec.method == "euler" else _rk4
    with loop(field["first_step"], field["stop_step"]) as step:
        draw(group, step)
        _add_to_windows(group, step)
        with when(step == next_sample.value):
            _sample(group, step, samples.value)
            samples.value += 1
            next_sample.value += field["sample_every"]
        with when(field["moving"] != 0):
            _drive(group, step - field["first_step"])
            integrate(group, step)
    # Between two calls, the engine checks the state.
    show_slow(group)
    show_filters(group)


def _observe(group: Group, step: Value) -> None:
    show_slow(group, step)
    show_filters(group, step)
    if group.equations.outputs:
        with loop(0, group.field["n_tiles"]) as tile:
            outputs = group.compute(group.equations.outputs, tile, state=group.state("state", tile))
            for row, value in enumerate(outputs, len(group.equations.derivatives)):
                group.vectors("state")[tile * group.n_rows + row] = value


def _add_to_windows(group: Group, step: Value) -> None:
    bounds, sums = group.by_run("windows", INT32), group.by_run("sums", FLOAT64)
    now, n_summed = step.to(INT32).spread(group.spec.lanes), group.field["n_summed"]
    with loop(0, group.field["n_windows"]) as window:
        inside = (bounds[window * 2] <= now) & (now < bounds[window * 2 + 1])
        with when(inside.any()):
            _observe(group, step)
            with loop(0, n_summed) as k:
                value = inside.choose(group.by_run("state")[group.index("summed", k)], 0)
                sums[window * n_summed + k] += value.to(FLOAT64)


def _sample(group: Group, step: Value, sample: Value) -> None:
    _observe(group, step)
    with loop(0, group.field["n_traced"]) as k:
        value = group.by_run("state")[group.index("traced", k)]
        group.by_run("trace")[sample * group.field["n_traced"] + k] = value


def _drive(group: Group, elapsed: Value) -> None:
    with loop(0, group.field["n_driven"]) as k:
        value = group.by_run("waveforms")[elapsed * group.field["n_driven"] + k]
        group.by_run("stimulus")[group.index("driven", k)] = value


@contextlib.contextmanager
def _slopes(
    group: Group, step: Value, states: str, weight: float
) -> Iterator[tuple[Part, Value, dict[int, _Slope]]]:
    """A loop over the tiles with their fast slopes by row, at a stage with this weight."""
    fast, _, drives = group.spec.timescales

    def leaves(lanes: Group, tile: Value) -> dict[str, Row]:
        return {
            "state": with_filters(lanes, lanes.state(states, tile), tile, step),
            "coupling": lanes.row("coupling", tile, group.n_channels),
            "stimulus": lanes.row("stimulus", tile, len(group.equations.signature.pools) or 1),
            "draw": draws_of(lanes, tile, step),
        }

    factored = [node for slope in fast.values() for node in constant_factor(slope)]
    with each_tile(group, [*factored, *drives], leaves) as (part, tile, values):
        yield part, tile, dict(zip(fast, map(_Slope, values[::2], values[1::2]), strict=False))
        add_drives(part, tile, values[len(factored) :], weight)


def _move(part: Part, tile: Value, slopes: dict[int, _Slope], fraction: float, into: str) -> None:
    """Store state + fraction × step × slope."""
    reach, start = part.step_size(tile) * fraction, part.state("state", tile)
    moved = {
        row: part.unless_held(slope.times_plus(reach, start(row)), "step_size", tile, start(row))
        for row, slope in slopes.items()
    }
    for row, value in moved.items():
        is_phase = row in part.equations.signature.phase_rows
        part.vectors(into)[tile * part.n_rows + row] = wrap_phase(value) if is_phase else value


def _watch(group: Group, states: str, stage: Value) -> None:
    """If the engine asks, note the stage at which each area is first not finite."""
    with when(group.field["watching"] != 0, likely=False):
        show_slow(group)
        with loop(0, group.field["n_tiles"]) as tile:
            rows = map(group.state(states, tile), range(len(group.equations.derivatives)))
            finite = functools.reduce(operator.and_, (abs(value) < math.inf for value in rows))
            first, now = group.vectors("broken", INT32), stage.to(INT32).spread(group.spec.width)
            first[tile] = (finite | (first[tile] < now)).choose(first[tile], now)


def _euler(group: Group, step: Value) -> None:
    exchange(group, step, "state")
    with _slopes(group, step, "state", 1.0) as (part, tile, slopes):
        _move(part, tile, slopes, 1.0, into="state")
    advance_slow(group, step)
    _watch(group, "state", step)


def _rk4(group: Group, step: Value) -> None:
    for stage, (weight, ahead) in enumerate(_RK4):
        states = "trial" if stage else "state"
        # The history has no values between steps, so delayed input is held through a step.
        if stage == 0 or not group.spec.delayed:
            exchange(group, step, states)
        with _slopes(group, step, states, weight / 6) as (part, tile, slopes):
            so_far = part.state("slope", tile)
            totals = {
                row: slope.times_plus(weight, so_far(row) if stage else part.zero)
                for row, slope in slopes.items()
            }
            if ahead is None:
                whole = {row: _Slope(total, total.like(1)) for row, total in totals.items()}
                _move(part, tile, whole, 1 / 6, into="state")
            else:
                _move(part, tile, slopes, ahead, into="trial")
                for row, total in totals.items():
                    part.vectors("slope")[tile * group.n_rows + row] = total
        if ahead is None:
            advance_slow(group, step)
        _watch(group, "trial" if ahead else "state", step * len(_RK4) + stage)
