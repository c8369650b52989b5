"""Evaluating expressions in several short passes over the tiles.

A processor overlaps only instructions that lie close together. In one long loop it waits for each
exponential in turn, whereas in a short loop it works on those of several areas at once.
"""

import contextlib
from collections.abc import Callable, Iterator, Mapping, Sequence

from primateconn.dynamics.compiler.expression import Node
from primateconn.dynamics.compiler.group import Group, Part, Row
from primateconn.dynamics.compiler.layout import STRIP
from primateconn.dynamics.compiler.pass_plan import earlier_passes
from primateconn.dynamics.compiler.vector import Value, loop


@contextlib.contextmanager
def each_tile(
    group: Group, roots: Sequence[Node], leaves: Callable[[Group, Value], Mapping[str, Row]]
) -> Iterator[tuple[Part, Value, list[Value]]]:
    """A loop over the tiles with the values of the roots, after the passes that these need.

    The passes take one register of lanes at a time, which leaves room for their constants.
    """
    earlier = earlier_passes(tuple(roots))
    count = sum(map(len, earlier))
    done: list[Node] = []

    def compute(part: Part, nodes: Sequence[Node], tile: Value) -> list[Value]:
        carried = part.row("carried", tile - first, count)
        known = {node: carried(place) for place, node in enumerate(done)}
        return part.compute(nodes, tile, known, **leaves(part, tile))

    with _strips(group) as (first, stop), loop(0, stop.like(group.spec.registers)) as register:
        for nodes in earlier:
            part = Part(group, register)
            with loop(first, stop) as tile:
                for place, value in enumerate(compute(part, nodes, tile), len(done)):
                    part.vectors("carried")[(tile - first) * count + place] = value
            done += nodes
        part = Part(group, register)
        with loop(first, stop) as tile:
            yield part, tile, compute(part, roots, tile)


@contextlib.contextmanager
def _strips(group: Group) -> Iterator[tuple[Value, Value]]:
    """A loop over ranges of tiles, each short enough to stay in the cache through its passes."""
    n_tiles = group.field["n_tiles"]
    if not group.spec.in_strips:
        yield n_tiles.like(0), n_tiles
        return
    with loop(0, (n_tiles + (STRIP - 1)) // STRIP) as strip:
        first, stop = strip * STRIP, (strip + 1) * STRIP
        yield first, (stop < n_tiles).choose(stop, n_tiles)
