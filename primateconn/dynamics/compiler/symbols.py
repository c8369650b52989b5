"""Stand-ins for floats, which record the arithmetic that is done with them."""

import math
import numbers
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from primateconn.dynamics.compiler.expression import COMPARISONS, OPERATIONS, Node, apply, number
from primateconn.dynamics.compiler.trial import REMEMBERS, Untraceable, current


def as_node(value: Any) -> Node:
    """The node of a number; a truth value counts as 0 or 1."""
    if isinstance(value, Symbol):
        truth = value.node.op in COMPARISONS
        return apply("where", value.node, number(1), number(0)) if truth else value.node
    if isinstance(value, np.ndarray) and value.ndim == 0:
        return as_node(value.item())
    if isinstance(value, (float, int, numbers.Real, np.bool_)):
        return number(float(value))
    raise Untraceable(f"a {type(value).__name__} stands where a number must")


def _condition(value: Any) -> Node:
    if isinstance(value, Symbol) and value.node.op in COMPARISONS:
        return value.node
    return apply("not_equal", as_node(value), number(0))


def where(condition: Any, if_true: Any, if_false: Any) -> "Symbol":
    """``numpy.where`` for symbols."""
    return Symbol(apply("where", _condition(condition), as_node(if_true), as_node(if_false)))


def call(name: str, *args: Any) -> Any:
    """Apply the function that NumPy knows by this name."""
    if name in _DERIVED:
        return _DERIVED[name](*args)
    if name not in OPERATIONS:
        raise Untraceable(f"{name} is not among the functions that can be compiled")
    node = apply(name, *map(as_node, args))
    if name in COMPARISONS and (trial := current.get()):
        trial.comparisons[node] = None
    return Symbol(node)


def call_as_python(name: str, *args: Any, operator: bool = False) -> Any:
    """Apply an operator or a function of ``math``, which may raise where NumPy gives inf or NaN."""
    result = call(name, *args)
    result.of_numpy = operator and any(map(_is_of_numpy, args))
    if name in _MAY_RAISE and not result.of_numpy and (trial := current.get()):
        trial.raise_if(lambda: _errors(name, args, result, operator))
    return result


def _is_of_numpy(value: Any) -> bool:
    return value.of_numpy if isinstance(value, Symbol) else isinstance(value, np.generic)


_DIVISIONS = {"divide", "floor_divide", "remainder"}
_OVERFLOWING = {"exp", "exp2", "expm1", "sinh", "cosh", "power"}
_LOGARITHMS = {"log", "log2", "log10", "log1p"}
_MAY_RAISE = _DIVISIONS | _OVERFLOWING | _LOGARITHMS | {"sqrt", "arcsin", "arccos"}


def _errors(
    name: str, args: tuple[Any, ...], result: "Symbol", operator: bool
) -> Iterator[tuple[Any, type[Exception]]]:
    """When Python raises which error."""
    x = args[0]
    if name in _DIVISIONS:
        yield args[1] == 0, ZeroDivisionError
    elif name in _LOGARITHMS:
        yield x <= (-1 if name == "log1p" else 0), ValueError
    elif name in _OVERFLOWING:
        if name == "power":
            yield args[1] < 0 and x == 0, ZeroDivisionError if operator else ValueError
            yield not operator and x < 0 and args[1] % 1 != 0, ValueError
        yield abs(result) == math.inf, OverflowError
    else:
        yield x < 0 if name == "sqrt" else abs(x) > 1, ValueError


def _call_as_numpy(name: str, *args: Any) -> Any:
    result = _bounded(name, *args) if name in ("maximum", "minimum") else call(name, *args)
    return Symbol(result.node, of_numpy=True) if isinstance(result, Symbol) else result


def _bounded(name: str, x: Any, bound: Any) -> Any:
    """NumPy's maximum or minimum, which unlike Python's is NaN if either argument is."""
    return x if bound is None else call("unless_nan", call(name, x, bound), bound)


_DERIVED: dict[str, Callable[..., Any]] = {
    "greater": lambda x, y: call("less", y, x),
    "greater_equal": lambda x, y: call("less_equal", y, x),
    "logical_and": lambda x, y: where(x, where(y, 1, 0), 0),
    "logical_or": lambda x, y: where(x, 1, where(y, 1, 0)),
    "logical_not": lambda x: where(x, 0, 1),
    "positive": lambda x: Symbol(as_node(x)),
    "square": lambda x: x * x,
    "ceil": lambda x: -call("floor", -x),
    "floor_divide": lambda x, y: call("floor", x / y),
    "remainder": lambda x, y: x - y * call("floor", x / y),
    "sign": lambda x: call("unless_nan", (x > 0) - (x < 0), x),
    "heaviside": lambda x, at_zero: call("unless_nan", where(x == 0, at_zero, x > 0), x),
    "clip": lambda x, low, high: _bounded("minimum", _bounded("maximum", x, low), high),
    "hypot": lambda x, y: call("sqrt", x * x + y * y),
    "exp2": lambda x: call("exp", x * math.log(2)),
    "log2": lambda x: call("log", x) / math.log(2),
    "log10": lambda x: call("log", x) / math.log(10),
    "expit": lambda x: 1 / (1 + call("exp", -x)),
    "fabs": lambda x: call("absolute", x),
}


def _call_as_operator(name: str, *args: Any) -> Any:
    return call_as_python(name, *args, operator=True)


def _method(name: str, *, reflected: bool = False, how: Any = _call_as_operator) -> Any:
    def method(*args: Any) -> Any:
        return _each(how, name, *(args[::-1] if reflected else args))

    return method


def _plain_method(name: str, *, reflected: bool = False) -> Any:
    """An operator that cannot raise. Most of a model is made of these, so they take a short way."""
    general = _method(name, reflected=reflected)

    def method(self: "Symbol", other: Any) -> Any:
        if type(other) not in (Symbol, float, int):
            return general(self, other)
        nodes = (as_node(other), as_node(self)) if reflected else (as_node(self), as_node(other))
        return Symbol(apply(name, *nodes), self.of_numpy or _is_of_numpy(other))

    return method


def _each(how: Callable[..., Any], name: str, *args: Any) -> Any:
    """A small array of numbers or symbols, such as one value a pool, is handled one by one."""
    if np.ndarray not in map(type, args):
        return how(name, *args)
    arrays = np.broadcast_arrays(*(np.array(arg, dtype=object) for arg in args))
    results = [
        _call_as_numpy(name, *items) for items in zip(*(a.flat for a in arrays), strict=True)
    ]
    return np.array(results, dtype=object).reshape(arrays[0].shape)[()]


class Symbol:
    """A float whose value will be known only during the run.

    ``of_numpy`` marks what would be a NumPy scalar, which can be divided by zero without an error.
    """

    def __init__(self, node: Node, of_numpy: bool = False) -> None:
        self.node, self.of_numpy = node, of_numpy

    __add__, __radd__ = _plain_method("add"), _plain_method("add", reflected=True)
    __sub__, __rsub__ = _plain_method("subtract"), _plain_method("subtract", reflected=True)
    __mul__, __rmul__ = _plain_method("multiply"), _plain_method("multiply", reflected=True)
    __truediv__, __rtruediv__ = _method("divide"), _method("divide", reflected=True)
    __pow__, __rpow__ = _method("power"), _method("power", reflected=True)
    __mod__, __rmod__ = _method("remainder"), _method("remainder", reflected=True)
    __floordiv__, __rfloordiv__ = _method("floor_divide"), _method("floor_divide", reflected=True)
    __neg__, __pos__, __abs__ = _method("negative"), _method("positive"), _method("absolute")
    __lt__, __le__ = _method("less"), _method("less_equal")
    __gt__, __ge__ = _method("greater"), _method("greater_equal")
    __eq__, __ne__ = _method("equal"), _method("not_equal")
    __and__ = __rand__ = _method("logical_and")
    __or__ = __ror__ = _method("logical_or")
    __invert__ = _method("logical_not")
    __floor__, __ceil__ = _method("floor"), _method("ceil")
    # NumPy applies a function to an array of objects by calling the method of its name.
    exp, expm1, log, log1p, sqrt, tanh, sin, cos = (
        _method(name, how=_call_as_numpy)
        for name in ("exp", "expm1", "log", "log1p", "sqrt", "tanh", "sin", "cos")
    )

    def __bool__(self) -> bool:
        if not (trial := current.get()):
            raise Untraceable(REMEMBERS)
        trial.comparisons[condition := _condition(self)] = None
        return trial.decide(condition)

    def __float__(self) -> float:
        raise Untraceable(
            "a variable or parameter was turned into a Python number (try NumPy's function here)"
        )

    def __int__(self) -> int:
        raise Untraceable("a variable or parameter was turned into an integer (try math.floor)")

    def __round__(self, digits: int | None = None) -> int:
        raise Untraceable("round is not among the functions that can be compiled (try math.floor)")

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *args: Any, **options: Any) -> Any:
        if method != "__call__" or options:
            raise Untraceable(f"{ufunc.__name__} can be compiled only as a plain call")
        return _each(_call_as_numpy, ufunc.__name__, *args)

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> Any:
        if options:
            raise Untraceable(f"{function.__name__} can be compiled only without keywords")
        if function is np.where:
            return Symbol(where(*args).node, of_numpy=True)
        return _call_as_numpy(function.__name__, *args)


# So that numpy.isscalar treats a symbol as it would the float.
numbers.Real.register(Symbol)
