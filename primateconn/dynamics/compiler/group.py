"""A group's memory and its model's expressions, as the code of a kernel sees them."""

from collections import ChainMap
from collections.abc import Callable, Iterable, Mapping

from llvmlite import ir

from primateconn.dynamics.compiler.equations import is_constant
from primateconn.dynamics.compiler.expression import Node, evaluate, in_order
from primateconn.dynamics.compiler.layout import GROUP, KernelSpec
from primateconn.dynamics.compiler.operations import emit
from primateconn.dynamics.compiler.vector import FLOAT32, FLOAT64, INT32, INT64, Array, Value

Row = Callable[[int], Value]


class Group:
    """The group whose ``GROUP`` record is at ``address``."""

    def __init__(self, spec: KernelSpec, address: Value) -> None:
        self.spec, self.equations = spec, spec.equations
        self.real = FLOAT32 if spec.dtype == "float32" else FLOAT64
        record = Array(address, INT64)
        self.field = {name: record[index] for index, name in enumerate(GROUP.names or ())}
        self.zero = address.wrap(ir.Constant(ir.VectorType(self.real, spec.width), None))
        self.n_rows = len(self.equations.derivatives) + len(self.equations.outputs)
        self.n_channels = len(self.equations.sent)

    def vectors(self, name: str, element: ir.Type | None = None) -> Array:
        """An array in units of a whole vector."""
        return Array(self.field[name], self.real if element is None else element, self.spec.width)

    def by_run(self, name: str, element: ir.Type | None = None) -> Array:
        """An array in units of one number for each run."""
        return Array(self.field[name], self.real if element is None else element, self.spec.lanes)

    def index(self, table: str, position: Value) -> Value:
        return Array(self.field[table], INT32)[position].to(INT64)

    def row(self, name: str, tile: Value, length: int) -> Row:
        """One tile's part of an array [tile, length]."""
        return lambda index: self.vectors(name)[tile * length + index]

    def state(self, name: str, tile: Value) -> Row:
        return self.row(name, tile, self.n_rows)

    def compute(
        self,
        roots: Iterable[Node],
        tile: Value,
        known: Mapping[Node, Value] | None = None,
        /,
        **leaves: Row,
    ) -> list[Value]:
        """Emit expressions, going no deeper than the nodes whose values are ``known``.

        Unless ``local`` is among the leaves, the parameters are the tile's.
        """
        roots, values = list(roots), dict(known or {})
        local = leaves.get("local") or self.row("local", tile, len(self.equations.local))
        for node in in_order(roots, stop=lambda node: node in values or is_constant(node)):
            if node in values:
                continue
            if is_constant(node):
                values[node] = self._constant(node, local)
            elif node.op == "add" and not self.spec.stimulated:
                # LLVM drops the addition of −0, which changes no number, but not that of +0.
                off = {arg: self.zero.like(-0.0) for arg in node.args if arg.op == "stimulus"}
                values[node] = emit(node, ChainMap(off, values))
            elif node.args:
                values[node] = emit(node, values)
            else:
                values[node] = leaves[node.op](node.label)
        return [values[root] for root in roots]

    def unless_held(self, value: Value, name: str, tile: Value, held: Value | float = 0) -> Value:
        """A value, or ``held`` in the lanes where the array ``name`` is 0."""
        return (self.vectors(name)[tile] != 0).choose(value, held) if self.spec.holds else value

    def step_size(self, tile: Value) -> Value:
        """The step, which is 0 in the lanes that are held."""
        return self.vectors("step_size")[tile] if self.spec.holds else self._common("step_size", 0)

    def _common(self, name: str, index: int) -> Value:
        """A value that is the same for all tiles."""
        return self.vectors(name)[index]

    def _constant(self, node: Node, local: Row) -> Value:
        if node in self.equations.local:
            return local(self.equations.local.index(node))
        if node in self.equations.uniform:
            return self._common("uniform", self.equations.uniform.index(node))
        return self.zero.like(evaluate([node], {})[0])


class Part(Group):
    """The lanes of a group that fill one of its registers.

    It loads what all tiles have in common when it is made, so make it before the loop over them.
    """

    def __init__(self, group: Group, register: Value) -> None:
        vars(self).update(vars(group))
        self._width = group.spec.width // group.spec.registers
        self.zero = register.wrap(ir.Constant(ir.VectorType(self.real, self._width), None))
        self._offset = register * (self._width * self.zero.bits // 8)
        self._loaded = {
            name: [self.vectors(name)[index] for index in range(count)]
            for name, count in (("uniform", len(self.equations.uniform)), ("step_size", 1))
        }

    def _common(self, name: str, index: int) -> Value:
        return self._loaded[name][index]

    def vectors(self, name: str, element: ir.Type | None = None) -> Array:
        """This register's share of an array of real numbers."""
        assert element is None
        return Array(self.field[name] + self._offset, self.real, self._width, self.spec.registers)


class FirstRun(Group):
    """A group whose lanes all take what its tiles have in common from its first run."""

    def __init__(self, group: Group) -> None:
        vars(self).update(vars(group))

    def _common(self, name: str, index: int) -> Value:
        return Array(self.field[name], self.real)[index * self.spec.width].spread(self.spec.width)
