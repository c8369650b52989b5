"""A model's equations, traced into expressions."""

import functools
import hashlib
import traceback
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from primateconn.dynamics.compiler.branches import trace
from primateconn.dynamics.compiler.expression import (
    COMPARISONS,
    Node,
    in_order,
    leaf,
    parameters_of,
)
from primateconn.dynamics.compiler.rebinding import Rebinder
from primateconn.dynamics.compiler.symbols import Symbol, Untraceable, as_node
from primateconn.dynamics.signature import Signature, as_tuple
from primateconn.graph.errors import InputError

#: The parameter that scales the normal draws. No field can have this name.
NOISE_SCALE = "noise scale"


def is_constant(node: Node) -> bool:
    """Whether the kernel is given this node's value instead of computing it."""
    return node.fixed and node.op not in COMPARISONS


@dataclass(frozen=True, eq=False)
class Equations:
    """One area's equations.

    Their leaves are ``state``, ``coupling``, ``stimulus``, ``draw`` and ``sent``, each with an
    index, and ``parameter`` with a name. ``received`` is empty if links pass on what was sent.
    """

    signature: Signature
    derivatives: tuple[Node, ...]
    sent: tuple[Node, ...]
    received: tuple[Node, ...]
    outputs: tuple[Node, ...]
    draws: int
    per_area: frozenset[str]

    @functools.cached_property
    def constants(self) -> list[Node]:
        """The largest subexpressions that stay the same throughout a run."""
        roots = (*self.derivatives, *self.sent, *self.received, *self.outputs)
        return [node for node in in_order(roots, stop=is_constant) if is_constant(node)]

    @functools.cached_property
    def local(self) -> list[Node]:
        """The constants that differ between areas."""
        return [node for node in self.constants if parameters_of(node) & self.per_area]

    @functools.cached_property
    def uniform(self) -> list[Node]:
        """The constants that differ only between runs."""
        return [node for node in self.constants if parameters_of(node) and node not in self.local]

    @functools.cached_property
    def digest(self) -> str:
        """Equal for equations that compile to the same code."""
        parts = (self.derivatives, self.sent, self.received, self.outputs, self.local)
        noise = self.signature.noise
        facts = (self.draws, noise is not None and noise.shared, len(self.signature.pools))
        text = repr(([[node.digest for node in part] for part in parts], facts))
        return hashlib.sha256(text.encode()).hexdigest()


def trace_equations(
    cls: type,
    signature: Signature,
    options: Iterable[tuple[str, Any]],
    parameters: Iterable[str],
    per_area: frozenset[str],
    noisy: bool,
) -> Equations:
    """Call a model's methods on symbols. ``options`` are the fields that keep their values."""
    rebinder = Rebinder()
    model: Any = object.__new__(rebinder.mirror(cls))
    vars(model).update({name: rebinder.rebind(value) for name, value in options})
    vars(model).update({name: Symbol(leaf("parameter", name)) for name in parameters})
    x = signature.state(_symbols("state", len(signature.state_rows)))
    several = False

    def send() -> Sequence[Any]:
        nonlocal several
        sent = model.send(x)
        several = as_tuple(sent)[0] is not sent
        return as_tuple(sent)

    def channels(kind: str) -> Any:
        symbols = _symbols(kind, len(sent))
        return symbols if several else symbols[0]

    def derivatives() -> Sequence[Any]:
        stimulus = _symbols("stimulus", len(signature.pools) or 1)
        inputs = signature.inputs(channels("coupling"), stimulus, noise)
        return signature.flatten("derivatives", model.derivatives(x, inputs))

    sources = signature.noise.count if signature.noise else 1
    scale = Symbol(leaf("parameter", NOISE_SCALE))
    noise = [scale * draw for draw in _symbols("draw", sources)] if noisy else [0.0] * sources
    name = signature.model_name
    sent = _traced(f"{name}.send", send)
    received = _traced(f"{name}.receive", lambda: as_tuple(model.receive(channels("sent"))))
    if len(received) != len(sent):
        raise InputError(f"{name}.receive must return as many values as send does ({len(sent)}).")
    unchanged = all(node is leaf("sent", index) for index, node in enumerate(received))
    return Equations(
        signature=signature,
        derivatives=_traced(f"{name}.derivatives", derivatives),
        sent=sent,
        received=() if unchanged else received,
        outputs=_traced(f"{name}.observe", lambda: signature.flatten("observe", model.observe(x))),
        draws=sources if noisy else 0,
        per_area=per_area,
    )


def _symbols(kind: str, count: int) -> tuple[Symbol, ...]:
    return tuple(Symbol(leaf(kind, index)) for index in range(count))


def _traced(method: str, function: Callable[[], Sequence[Any]]) -> tuple[Node, ...]:
    try:
        return trace(lambda: [as_node(value) for value in function()])
    except InputError:
        raise
    except Exception as error:
        ours = __name__.rpartition(".")[0].replace(".", "/")
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.line for frame in frames if ours not in frame.filename.replace("\\", "/")]
        place = f" at `{lines[-1]}`" if lines and lines[-1] else ""
        cause = error if isinstance(error, Untraceable) else f"{type(error).__name__}: {error}"
        raise InputError(
            f"{method} cannot be compiled{place}: {cause}. Equations may use arithmetic, "
            "comparisons, if, min, max, helper functions, and the elementary functions of math "
            "and numpy, imported at the top of the file. Every branch is followed, so checks "
            "of parameters belong in __post_init__."
        ) from error
