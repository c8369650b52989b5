"""Evaluating expressions in several short passes over the tiles.

A processor overlaps only instructions that lie close together. In one long loop it waits for each
exponential in turn, whereas in a short loop it works on those of several areas at once.
"""

import contextlib
from collections.abc import Callable, Iterator, Mapping, Sequence

from primateconn.dynamics.compiler.expression import Node
from primateconn.dynamics.compiler.group import Group, Part, Row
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
    count, n_tiles = sum(map(len, earlier)), group.field["n_tiles"]
    done: list[Node] = []

    def compute(lanes: Part, nodes: Sequence[Node], tile: Value) -> list[Value]:
        carried = lanes.row("carried", tile, count)
        known = {node: carried(place) for place, node in enumerate(done)}
        return lanes.compute(nodes, tile, known, **leaves(lanes, tile))

    with loop(0, n_tiles.like(group.spec.registers)) as register:
        for nodes in earlier:
            part = Part(group, register)
            with loop(0, n_tiles) as tile:
                for place, value in enumerate(compute(part, nodes, tile), len(done)):
                    part.vectors("carried")[tile * count + place] = value
            done += nodes
        part = Part(group, register)
        with loop(0, n_tiles) as tile:
            yield part, tile, compute(part, roots, tile)
