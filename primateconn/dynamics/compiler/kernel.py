"""The code of a kernel: record, draw noise, send, couple and integrate, at every step."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from llvmlite import ir

from primateconn.dynamics.compiler.elementary import EMITTERS, whole_power
from primateconn.dynamics.compiler.equations import is_constant
from primateconn.dynamics.compiler.expression import Node, evaluate, in_order
from primateconn.dynamics.compiler.layout import BLOCK, GROUP, KernelSpec
from primateconn.dynamics.compiler.normals import normal_pair
from primateconn.dynamics.compiler.vector import (
    FLOAT32,
    FLOAT64,
    INT32,
    INT64,
    Array,
    Register,
    Value,
    loop,
    when,
)

Leaves = Mapping[str, Callable[[int], Value]]

# For each stage of RK4: the weight of its slope, and how far ahead the next stage looks.
_RK4 = ((1, 0.5), (2, 0.5), (2, 1.0), (1, None))


class KernelWriter:
    """Emits the code that advances one group, whose ``GROUP`` record is at ``address``."""

    def __init__(self, spec: KernelSpec, address: Value) -> None:
        self.spec, self.equations = spec, spec.equations
        self.real = FLOAT32 if spec.dtype == "float32" else FLOAT64
        record = Array(address, INT64)
        self.field = {name: record[index] for index, name in enumerate(GROUP.names or ())}
        self.zero = address.wrap(ir.Constant(ir.VectorType(self.real, spec.lanes), None))
        self.n_areas = self.field["n_areas"]
        self.n_rows = len(self.equations.derivatives) + len(self.equations.outputs)
        self.n_channels = len(self.equations.sent)

    def write(self) -> None:
        field = self.field
        next_sample, samples = Register(field["next_sample"]), Register(self.n_areas.like(0))
        with loop(field["first_step"], field["stop_step"]) as step:
            self._add_to_windows(step)
            with when(step == next_sample.value):
                self._sample(samples.value)
                samples.value += 1
                next_sample.value += field["sample_every"]
            with when(field["moving"] != 0):
                self._drive(step - field["first_step"])
                self._draw()
                if self.spec.method == "euler":
                    self._euler(step)
                else:
                    self._rk4(step)

    def _lanes(self, name: str, element: ir.Type | None = None) -> Array:
        return Array(self.field[name], self.real if element is None else element, self.spec.lanes)

    def _index(self, table: str, position: Value) -> Value:
        return Array(self.field[table], INT32)[position].to(INT64)

    def _row(self, name: str, area: Value, width: int) -> Callable[[int], Value]:
        return lambda index: self._lanes(name)[area * width + index]

    def _compute(self, roots: Iterable[Node], area: Value, leaves: Leaves) -> list[Value]:
        """Emit expressions, with the parameters of one area."""
        roots = list(roots)
        values: dict[Node, Value] = {}
        for node in in_order(roots, stop=is_constant):
            if is_constant(node):
                values[node] = self._constant(node, area)
            elif node.args:
                values[node] = _operation(node, values)
            else:
                values[node] = leaves[node.op](node.label)
        return [values[root] for root in roots]

    def _constant(self, node: Node, area: Value) -> Value:
        local, uniform = self.equations.local, self.equations.uniform
        if node in local:
            return self._lanes("local")[area * len(local) + local.index(node)]
        if node in uniform:
            return self._lanes("uniform")[uniform.index(node)]
        return self.zero.like(evaluate([node], {})[0])

    def _observe(self) -> None:
        if self.equations.outputs:
            with loop(0, self.n_areas) as area:
                leaves = {"state": self._row("state", area, self.n_rows)}
                outputs = self._compute(self.equations.outputs, area, leaves)
                for row, value in enumerate(outputs, len(self.equations.derivatives)):
                    self._lanes("state")[area * self.n_rows + row] = value

    def _add_to_windows(self, step: Value) -> None:
        bounds, sums = self._lanes("windows", INT32), self._lanes("sums", FLOAT64)
        now = step.to(INT32).spread(self.spec.lanes)
        with loop(0, self.field["n_windows"]) as window:
            inside = (bounds[window * 2] <= now) & (now < bounds[window * 2 + 1])
            with when(inside.any()):
                self._observe()
                with loop(0, self.field["n_summed"]) as k:
                    value = inside.choose(self._lanes("state")[self._index("summed", k)], 0)
                    sums[window * self.field["n_summed"] + k] += value.to(FLOAT64)

    def _sample(self, sample: Value) -> None:
        self._observe()
        with loop(0, self.field["n_traced"]) as k:
            value = self._lanes("state")[self._index("traced", k)]
            self._lanes("trace")[sample * self.field["n_traced"] + k] = value

    def _drive(self, elapsed: Value) -> None:
        with loop(0, self.field["n_driven"]) as k:
            value = self._lanes("waveforms")[elapsed * self.field["n_driven"] + k]
            self._lanes("stimulus")[self._index("driven", k)] = value

    @property
    def _noise_is_shared(self) -> bool:
        noise = self.equations.signature.noise
        return noise is not None and noise.shared

    def _draw(self) -> None:
        if not (count := self.equations.draws):
            return
        generators = self._lanes("generators", INT32)
        with loop(0, self.n_areas.like(1) if self._noise_is_shared else self.n_areas) as area:
            state = [generators[area * 4 + word] for word in range(4)]
            draws = [draw for _ in range(0, count, 2) for draw in normal_pair(state)]
            for word, value in enumerate(state):
                generators[area * 4 + word] = value
            for index in range(count):
                self._lanes("draws")[area * count + index] = draws[index].to(self.real)

    def _exchange(self, step: Value, states: str) -> None:
        """Put what the areas send into the history, and sum what each of them gets."""
        if self.spec.delayed:
            slot = step % self.field["n_slots"]
            # Before the run, every area has sent its first value for ever.
            with loop(slot, (step == 0).choose(self.field["n_slots"], slot + 1)) as filled:
                self._send(filled, states)
        else:
            slot = step.like(0)
            self._send(slot, states)
        if_else = step.builder.if_else((self.field["weights_differ"] != 0).ir)
        with if_else as (different, alike):
            with different:
                self._couple(slot, self._lanes("weights").__getitem__)
            with alike:
                table = Array(self.field["weights"], self.real)
                self._couple(slot, lambda index: table[index].spread(self.spec.lanes))

    def _send(self, slot: Value, states: str) -> None:
        equations = self.equations
        with loop(0, self.field["n_signals"]) as signal:
            sender = self._index("senders", signal) if equations.received else signal
            leaves = {"state": self._row(states, sender, self.n_rows)}
            values = self._compute(equations.sent, sender, leaves)
            if equations.received:
                receiver = self._index("receivers", signal)
                values = self._compute(equations.received, receiver, {"sent": values.__getitem__})
            intact = self._lanes("intact")[sender] != 0
            place = (slot * self.field["n_signals"] + signal) * self.n_channels
            for channel, value in enumerate(values):
                self._lanes("history")[place + channel] = intact.choose(value, 0)

    def _couple(self, slot: Value, weight: Callable[[Value], Value]) -> None:
        channels, history = self.n_channels, self._lanes("history")
        slot_size = self.field["n_signals"] * channels
        now, ring = slot * slot_size, self.field["n_slots"] * slot_size
        with loop(0, self.field["n_blocks"]) as block:
            totals = [Register(self.zero) for _ in range(BLOCK * channels)]
            first, stop = (self._index("block_starts", block + k) for k in (0, 1))
            with loop(first, stop) as entry:
                for target in range(BLOCK):
                    position = entry * BLOCK + target if self.spec.gathers else entry
                    place = now + self._index("offsets", position)
                    if self.spec.delayed:
                        place = (place < 0).choose(place + ring, place)
                    for channel in range(channels):
                        k = target * channels + channel
                        strength = weight(entry * len(totals) + k)
                        totals[k].value = strength.times_plus(
                            history[place + channel], totals[k].value
                        )
            for k, total in enumerate(totals):
                self._lanes("coupling")[block * len(totals) + k] = total.value

    def _slopes(self, area: Value, states: str) -> list[Value]:
        equations = self.equations
        leaves = {
            "state": self._row(states, area, self.n_rows),
            "coupling": self._row("coupling", area, self.n_channels),
            "stimulus": self._row("stimulus", area, len(equations.signature.pools) or 1),
            "draw": self._row("draws", area, 0 if self._noise_is_shared else equations.draws),
        }
        return self._compute(equations.derivatives, area, leaves)

    def _move(self, area: Value, slopes: list[Value], fraction: float, into: str) -> None:
        """Store state + fraction × step × slope, and count it if it is not finite."""
        step_size = self._lanes("step_size")[area]
        reach, start = step_size * fraction, self._row("state", area, self.n_rows)
        moved = [
            (step_size != 0).choose(slope, 0).times_plus(reach, start(row))
            for row, slope in enumerate(slopes)
        ]
        for row, value in enumerate(moved):
            self._lanes(into)[area * self.n_rows + row] = value
        # What is not finite stays so. The count therefore tells when each area broke.
        counts = self._lanes("broken", INT32)
        counts[area] = (abs(_sum(moved)) < math.inf).choose(counts[area], counts[area] + 1)

    def _euler(self, step: Value) -> None:
        self._exchange(step, "state")
        with loop(0, self.n_areas) as area:
            self._move(area, self._slopes(area, "state"), 1.0, into="state")

    def _rk4(self, step: Value) -> None:
        for stage, (weight, ahead) in enumerate(_RK4):
            states = "trial" if stage else "state"
            # The history has no values between steps, so delayed input is held through a step.
            if stage == 0 or not self.spec.delayed:
                self._exchange(step, states)
            with loop(0, self.n_areas) as area:
                slopes = totals = self._slopes(area, states)
                if stage:
                    so_far = self._row("slope", area, self.n_rows)
                    totals = [k.times_plus(weight, so_far(row)) for row, k in enumerate(slopes)]
                if ahead is None:
                    self._move(area, totals, 1 / 6, into="state")
                else:
                    self._move(area, slopes, ahead, into="trial")
                    for row, total in enumerate(totals):
                        self._lanes("slope")[area * self.n_rows + row] = total


def _sum(values: list[Value]) -> Value:
    """In pairs, so that few additions wait for each other."""
    half = len(values) // 2
    return _sum(values[:half]) + _sum(values[half:]) if half else values[0]


def _operation(node: Node, values: Mapping[Node, Value]) -> Any:
    args = [values[arg] for arg in node.args]
    if node.op in ("add", "subtract"):
        # Fused here and not by the optimiser, whose choice could vary with the number of lanes.
        for side in (1, 0):
            if node.args[side].op == "multiply" and not node.args[side].fixed:
                (a, b), term = (values[arg] for arg in node.args[side].args), args[1 - side]
                if node.op == "subtract":
                    a, term = (-a, term) if side else (a, -term)
                return a.times_plus(b, term)
    if node.op == "power" and node.args[1].op == "number":
        exponent = node.args[1].label
        if exponent == 0.5:
            return args[0].intrinsic("sqrt")
        if exponent.is_integer():
            return whole_power(args[0], int(exponent))
    return EMITTERS[node.op](*args)
