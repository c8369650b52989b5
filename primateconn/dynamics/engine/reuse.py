"""Calling a model's methods on the graph again only if a parameter that they read has changed.

In a sweep over G, making the same weights for every point would take as long as the runs.
"""

import contextlib
import copy
import functools
import operator
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import Any, Generic, TypeVar

from primateconn.dynamics.model import Model

_Result = TypeVar("_Result")
_READ: ContextVar[set[str]] = ContextVar("read")
_ABSENT = object()
# Whatever reads this attribute may have read all others.
_EVERYTHING = "__dict__"


class Kept(Generic[_Result]):
    """A result, with the arguments and the attributes of the model on which it depends."""

    def __init__(
        self, result: _Result, model: Model, arguments: tuple[Any, ...], read: Iterable[str]
    ) -> None:
        self.result, self.read = result, set(read)
        fields = model.__dataclass_fields__
        if _EVERYTHING in self.read:
            self.read.update(vars(model), fields)
        # A dataclass with slots keeps its fields outside of vars. Two names always give a tuple.
        self._fields = operator.attrgetter("__class__", "__class__", *self.read & fields.keys())
        self._others = dict.fromkeys(self.read - fields.keys(), _ABSENT)
        self._kind, self._context = type(model), self._context_of(model, arguments)

    def holds_for(self, model: Model, arguments: tuple[Any, ...]) -> bool:
        """Whether the result would be the same."""
        return type(model) is self._kind and _same(
            self._context, self._context_of(model, arguments)
        )

    def _context_of(self, model: Model, arguments: tuple[Any, ...]) -> tuple[Any, ...]:
        # What the instance does not hold comes from its class.
        others = map(vars(model).get, self._others, self._others.values())
        return *arguments, *self._fields(model), *others


class Reuse(Generic[_Result]):
    """``function(model, *arguments)``, which keeps its last result and what that depended on."""

    def __init__(self, function: Callable[..., _Result]) -> None:
        self._function, self._called = function, False
        # One object, so that threads replace all of it at once.
        self._last: Kept[_Result] | None = None

    def __call__(self, model: Model, *arguments: Any) -> _Result:
        if not self._called:
            self._called = True
            _READ.get(set()).add(_EVERYTHING)
            return self._function(model, *arguments)
        last = self._last
        if not (last and last.holds_for(model, arguments)):
            watched = copy.copy(model)
            kind: Any = type(model)
            object.__setattr__(watched, "__class__", _watching(kind))
            with noting_reads() as read:
                result = self._function(watched, *arguments)
            last = self._last = Kept(result, model, arguments, read)
        _READ.get(set()).update(last.read)
        return last.result


@contextlib.contextmanager
def noting_reads() -> Iterator[set[str]]:
    """The attributes on which the results of each ``Reuse`` within this block depend."""
    token = _READ.set(read := set[str]())
    try:
        yield read
    finally:
        _READ.reset(token)


@functools.lru_cache(maxsize=64)
def _watching(base: Any) -> type:
    """A subclass that notes the name of each attribute that is read."""

    def read(self: Any, name: str) -> Any:
        _READ.get(set()).add(name)
        return base if name == "__class__" else base.__getattribute__(self, name)

    return type(base)(base.__name__, (base,), {"__getattribute__": read, "__slots__": ()})


def _same(first: Any, second: Any) -> bool:
    if first is second:
        return True
    if type(first) is type(second) is tuple:
        return len(first) == len(second) and (
            all(map(operator.is_, first, second)) or all(map(_same, first, second))
        )
    return type(first) is type(second) and isinstance(first, float | int | str) and first == second
