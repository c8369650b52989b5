"""The code that passes signals between areas."""

from collections.abc import Callable

from primateconn.dynamics.compiler.group import Group, Row
from primateconn.dynamics.compiler.layout import SUMS_IN_REGISTERS, KernelSpec
from primateconn.dynamics.compiler.vector import Array, Register, Value, loop, pack

# The first block, the one to stop at, and how many tiles of each to serve.
_Blocks = tuple[Value | int, Value, int]


def exchange(group: Group, step: Value, states: str) -> None:
    """Put what the areas send into the history, and sum what each of them gets."""
    spec, field = group.spec, group.field
    if spec.delayed:
        slot = step % field["n_slots"]
        # Before the run, every area has sent its first value for ever.
        with loop(slot, (step == 0).choose(field["n_slots"], slot + 1)) as filled:
            _send(group, filled, states)
    else:
        slot = step.like(0)
        _send(group, slot, states)
    own_weights = group.vectors("weights").__getitem__
    n_blocks = field["n_blocks"]
    every = (0, n_blocks, spec.block)
    if spec.tile > 1:
        _couple(group, slot, own_weights, every)
        return
    with step.builder.if_else((field["weights_differ"] != 0).ir) as (different, alike):
        with different:
            _couple(group, slot, own_weights, every)
        with alike:
            table, full = Array(field["weights"], group.real), field["n_full_blocks"]
            kinds: list[_Blocks] = [(0, full, spec.block), (full, n_blocks, spec.short_block)]
            for blocks in kinds if spec.short_block < spec.block else [every]:
                _couple(group, slot, lambda index: table[index].spread(spec.width), blocks)


def _send(group: Group, slot: Value, states: str) -> None:
    equations = group.equations
    with loop(0, group.field["n_signals"]) as signal:
        sender = group.index("senders", signal) if equations.received else signal
        values = group.compute(equations.sent, sender, state=group.state(states, sender))
        if equations.received:
            local = _in_every_lane(group, "local", group.index("receivers", signal))
            values = group.compute(equations.received, sender, sent=values.__getitem__, local=local)
        values = [group.unless_held(value, "intact", sender) for value in values]
        place = (slot * group.field["n_signals"] + signal) * group.n_channels
        for channel, value in enumerate(values):
            group.vectors("history")[place + channel] = value


def _in_every_lane(group: Group, name: str, place: Value) -> Row:
    """One area's row of an array, as if all areas of a tile had it."""
    spec = group.spec
    if spec.tile == 1:
        return lambda index: group.vectors(name)[place + index]
    numbers = Array(group.field[name], group.real)
    return lambda index: numbers[place + index * spec.tile].spread(spec.width)


def _couple(group: Group, slot: Value, weight: Callable[[Value], Value], blocks: _Blocks) -> None:
    first, stop, size = blocks
    spec, field, channels = group.spec, group.field, group.n_channels
    n_matrices = len(set(spec.matrices))
    slot_size = field["n_signals"] * (channels * spec.tile)
    now, ring = slot * slot_size, field["n_slots"] * slot_size

    def place(position: Value) -> Value:
        at = now + group.index("offsets", position)
        return (at < 0).choose(at + ring, at) if spec.delayed else at

    def heard(entry: Value, target: int) -> Row:
        """By channel, what reaches one tile of the block."""
        if not spec.gathers:
            return _in_every_lane(group, "history", place(entry))
        if spec.tile == 1:
            return _in_every_lane(group, "history", place(entry * spec.block + target))
        history = Array(field["history"], group.real)
        places = [place(entry * spec.tile + area) for area in range(spec.tile)]
        return lambda channel: pack([history[at + channel * spec.tile] for at in places])

    with loop(first, stop) as block:
        for together in _channels_together(spec):
            totals = {(t, c): Register(group.zero) for c in together for t in range(size)}
            with loop(*(group.index("block_starts", block + k) for k in (0, 1))) as entry:
                signals = [heard(entry, target) for target in range(size)]
                for (target, channel), total in totals.items():
                    strength = weight(
                        (entry * spec.block + target) * n_matrices + spec.matrices[channel]
                    )
                    total.value = strength.times_plus(signals[target](channel), total.value)
            tiles = [group.index("targets", block * spec.block + t) for t in range(size)]
            for (target, channel), total in totals.items():
                group.vectors("coupling")[tiles[target] * channels + channel] = total.value


def _channels_together(spec: KernelSpec) -> list[range]:
    """The channels of each loop over the sources: as many as leave their sums in registers."""
    channels = range(len(spec.equations.sent))
    count = max(SUMS_IN_REGISTERS // (spec.block * spec.registers), 1)
    return [channels[first : first + count] for first in channels[::count]]
