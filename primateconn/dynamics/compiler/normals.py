"""Normal draws in the lanes. ``engine/streams.py`` does the same in NumPy."""

import math

from primateconn.dynamics.compiler.elementary import (
    cos_near_zero,
    flip_if_odd,
    log_of_positive,
    sin_near_zero,
)
from primateconn.dynamics.compiler.vector import FLOAT32, Value


def _rotate(x: Value, bits: int) -> Value:
    return (x << bits) | (x >> (32 - bits))


def _next_bits(state: list[Value]) -> Value:
    """One step of xoshiro128++ (Blackman and Vigna 2021), which updates ``state``."""
    a, b, c, d = state
    state[:] = a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 9), _rotate(b ^ d, 11)
    return _rotate(a + d, 7) + a


def normal_pair(state: list[Value]) -> tuple[Value, Value]:
    """Two standard normal draws in single precision, by the Box–Muller transform."""
    first, second = _next_bits(state), _next_bits(state)
    uniform = (first >> 1).to(FLOAT32).times_plus(2.0**-31, 2.0**-32)
    radius = (log_of_positive(uniform) * -2).intrinsic("sqrt")
    # The angle covers half the circle, and the bit that the radius left over picks the half.
    angle = second.to(FLOAT32) * (math.pi * 2.0**-32)
    return radius * sin_near_zero(angle), flip_if_odd(radius * cos_near_zero(angle), first)
