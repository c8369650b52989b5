"""Elementary functions on all lanes at once. A call to the C library would handle only one."""

import functools
import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from primateconn.dynamics.compiler.vector import FLOAT64, INT32, Register, Value, when

_MANTISSA = {32: 23, 64: 52}
_BIAS = {32: 127, 64: 1023}
_LN2 = Fraction("0.6931471805599453094172321214581765680755")
_PI = Fraction("3.1415926535897932384626433832795028841972")
# The largest angle that `_reduce` brings near zero without losing digits.
_LARGE_ANGLE = {32: 2.0**20, 64: 2.0**28}
# (exp(r) − 1) / r within ±ln 2 / 2, by minimax fits. The relative error is 9e-8 for exp and 2e-8
# for expm1, which needs one term more.
_EXP_SINGLE = (0.999999707, 0.499991495, 0.166676362, 0.0418979293, 0.0082903159)
_EXPM1_SINGLE = (1.0, 0.499999981, 0.166665434, 0.0416672007, 0.00836654711, 0.0013882517)
# erf(x) / x as a ratio of polynomials in x², by a minimax fit with a relative error of 2e-8. Beyond
# its reach, erf is 1 in single precision.
_ERF_REACH = 3.9
_ERF_ABOVE = (1.12837915, 0.189668205, 0.0526682672, 0.00373840618, 0.000285063707, 2.0664645e-06)
_ERF_BELOW = (1.0, 0.501421851, 0.113819531, 0.0149143967, 0.00115739107, 3.82700093e-05)


def polynomial(x: Value, coefficients: Sequence[float]) -> Value:
    """Constant term first. Estrin's scheme, whose products need not wait for each other."""
    terms = [x.like(coefficient) for coefficient in coefficients]
    while len(terms) > 1:
        pairs = zip(terms[::2], terms[1::2], strict=False)
        unpaired = terms[-1:] if len(terms) % 2 else []
        terms, x = [high.times_plus(x, low) for low, high in pairs] + unpaired, x * x
    return terms[0]


def _clamp(x: Value, low: float, high: float) -> Value:
    x = (x < low).choose(low, x)
    return (x > high).choose(high, x)


def _nearest_integer(x: Value, factor: float, offset: int = 0) -> tuple[Value, Value]:
    """round(x × factor) as a float, and an integer whose low bits hold it plus the offset."""
    shifter = 1.5 * 2.0 ** _MANTISSA[x.bits] + offset
    shifted = x.times_plus(factor, shifter)
    return shifted - shifter, shifted.reinterpret()


def _reduce(x: Value, multiple: Value, constant: Fraction, pieces: int) -> Value:
    """x − multiple × constant, in pieces so short that their products are exact (Cody–Waite)."""
    for piece in range(1, pieces):
        unit = 2 ** (piece * (_MANTISSA[x.bits] // 2 - 2))
        head = Fraction(round(constant * unit), unit)
        x, constant = multiple.times_plus(-float(head), x), constant - head
    return multiple.times_plus(-float(constant), x)


def _exponential_parts(
    x: Value, factor: Value | None, single: Sequence[float]
) -> tuple[Value, Value, Value]:
    """(s, r, q) with exp(factor × x) = s (1 + r q), where s is a power of 2.

    The product must be rounded anyway, so it may as well be in units of ln 2. It then splits
    exactly into a whole number and a rest, which saves the reduction in pieces.
    """
    bias, ln2 = _BIAS[x.bits], math.log(2)
    unit = 1.0 if factor is None else ln2
    if factor is not None:
        x = x * (factor * (1 / ln2))
    limit = bias * ln2 / unit
    x = (x < -limit).choose(-limit, x)
    # Only s is capped, so r carries the result on to the true overflow, with fewer digits.
    n, exponent = _nearest_integer((x > limit).choose(limit, x), unit / ln2, offset=bias)
    r = _reduce(x, n, _LN2, pieces=2) if factor is None else x - n
    series = single if x.bits == 32 else [1 / math.factorial(k) for k in range(1, 14)]
    terms: list[Any] = [term * unit**k for k, term in enumerate(series, 1)]
    # For a few terms, Horner's rule is faster than Estrin's scheme.
    q = functools.reduce(r.times_plus, terms[::-1]) if x.bits == 32 else polynomial(r, terms)
    return (exponent << _MANTISSA[x.bits]).reinterpret(), r, q


def exp(x: Value, factor: Value | None = None) -> Value:
    scale, r, q = _exponential_parts(x, factor, _EXP_SINGLE)
    return scale * q.times_plus(r, 1)


def expm1(x: Value, factor: Value | None = None) -> Value:
    scale, r, q = _exponential_parts(x, factor, _EXPM1_SINGLE)
    return q.times_plus(scale * r, scale - 1)


def log_of_positive(x: Value) -> Value:
    """The logarithm of a finite number above 0."""
    mantissa, bias = _MANTISSA[x.bits], _BIAS[x.bits]
    # x = m 2ⁿ with m from √½ to √2, and log m = 2 artanh((m − 1) / (m + 1)).
    biased = (x.reinterpret() + round((1 - math.sqrt(0.5)) * 2 ** (mantissa + 1))) >> mantissa
    m = (x.reinterpret() - ((biased - bias) << mantissa)).reinterpret()
    s = (m - 1) / (m + 1)
    series = polynomial(s * s, [2 / k for k in range(1, 10 if x.bits == 32 else 22, 2)])
    return (biased - bias).to(INT32).to(x.element).times_plus(math.log(2), s * series)


def log(x: Value) -> Value:
    result, unusual = Register(log_of_positive(x)), ~((x > 0) & (x < math.inf))
    with when(unusual.any(), likely=False):
        special = (x == 0).choose(-math.inf, (x < 0).choose(math.nan, x))
        result.value = unusual.choose(special, result.value)
    return result.value


def log1p(x: Value) -> Value:
    # The ratio cancels the rounding of 1 + x.
    rounded = 1 + x
    return ((rounded == 1) | (x == math.inf)).choose(x, log(rounded) * (x / (rounded - 1)))


def tanh(x: Value) -> Value:
    growth = expm1(_clamp(x, -20, 20), x.like(2))
    return growth / (growth + 2)


def sin_near_zero(x: Value) -> Value:
    """The sine within ±π/2."""
    odd = range(1, 12 if x.bits == 32 else 22, 2)
    return x * polynomial(x * x, [(-1) ** (k // 2) / math.factorial(k) for k in odd])


def cos_near_zero(x: Value) -> Value:
    """The cosine within ±π/2."""
    even = range(0, 13 if x.bits == 32 else 23, 2)
    return polynomial(x * x, [(-1) ** (k // 2) / math.factorial(k) for k in even])


def flip_if_odd(x: Value, integer: Value) -> Value:
    """−x where the integer is odd, and x elsewhere."""
    return (x.reinterpret() ^ (integer << (x.bits - 1))).reinterpret()


def _periodic(name: str, near_zero: Callable[[Value], Value]) -> Callable[[Value], Value]:
    def function(x: Value) -> Value:
        n, low_bits = _nearest_integer(x, 1 / math.pi)
        result = Register(flip_if_odd(near_zero(_reduce(x, n, _PI, pieces=3)), low_bits))
        large = abs(x) > _LARGE_ANGLE[x.bits]
        with when(large.any(), likely=False):
            result.value = large.choose(_from_library(name)(x), result.value)
        return result.value

    return function


def wrap_phase(x: Value) -> Value:
    """The same angle within ±π."""
    turns, _ = _nearest_integer(x, 1 / math.tau)
    return _reduce(x, turns, 2 * _PI, pieces=2)


def power(x: Value, y: Value) -> Value:
    magnitude = (y == 0).choose(1, exp(y * log(abs(x))))
    odd = (y * 0.5).intrinsic("floor") * 2 != y
    of_negative = (y.intrinsic("floor") == y).choose(odd.choose(-magnitude, magnitude), math.nan)
    return (x < 0).choose(of_negative, magnitude)


def whole_power(x: Value, exponent: int) -> Value:
    """A power by repeated squaring."""
    if exponent < 0:
        return 1 / whole_power(x, -exponent)
    if exponent < 2:
        return x if exponent else x.like(1)
    half = whole_power(x * x, exponent // 2)
    return half * x if exponent % 2 else half


def erf(x: Value) -> Value:
    if x.bits == 64:
        return _from_library("erf")(x)
    x = _clamp(x, -_ERF_REACH, _ERF_REACH)
    return x * polynomial(x * x, _ERF_ABOVE) / polynomial(x * x, _ERF_BELOW)


def _from_library(name: str) -> Callable[..., Value]:
    def function(x: Value, *others: Value) -> Value:
        signature = ir.FunctionType(FLOAT64, [FLOAT64] * (1 + len(others)))
        scalar = cgutils.get_or_insert_function(x.builder.module, signature, name)
        doubles = (other.to(FLOAT64) for other in others)
        result = x.to(FLOAT64).each_lane(lambda *args: x.builder.call(scalar, args), *doubles)
        return result.to(x.element)

    return function


#: How to emit each of ``expression.OPERATIONS``.
EMITTERS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "negative": operator.neg,
    "absolute": abs,
    "less": operator.lt,
    "less_equal": operator.le,
    "equal": operator.eq,
    "not_equal": operator.ne,
    "where": Value.choose,
    "maximum": lambda x, y: (y > x).choose(y, x),
    "minimum": lambda x, y: (y < x).choose(y, x),
    "unless_nan": lambda value, x: (x != x).choose(x, value),
    "floor": lambda x: x.intrinsic("floor"),
    "sqrt": lambda x: x.intrinsic("sqrt"),
    "copysign": lambda x, y: x.intrinsic("copysign", y),
    "sin": _periodic("sin", sin_near_zero),
    "cos": _periodic("cos", cos_near_zero),
    **{function.__name__: function for function in (exp, expm1, log, log1p, tanh, erf)},
    "power": power,
    **{name: _from_library(name) for name in ("tan", "sinh", "cosh", "erfc")},
    **{f"arc{name}": _from_library(f"a{name}") for name in ("sin", "cos", "tan", "tan2")},
}
