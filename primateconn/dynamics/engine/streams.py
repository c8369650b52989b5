"""Random streams: one for each seed and area name, whatever else is simulated with it."""

import functools
import hashlib
from collections.abc import Iterator, Sequence

import numpy as np

#: The stream of noise that all areas share.
SHARED = ""

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def splitmix64(state: np.ndarray) -> np.ndarray:
    """The output of SplitMix64 (Steele et al. 2014) that follows each state."""
    z = state + _GOLDEN
    z = (z ^ (z >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> 27)) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> 31)


@functools.cache
def _name_key(name: str) -> int:
    return int.from_bytes(hashlib.blake2b(name.encode(), digest_size=8).digest(), "little")


def generator_states(seeds: Sequence[int], names: Sequence[str]) -> np.ndarray:
    """The four words of each xoshiro128++ generator, as [seed, name, word]."""
    keys = np.array([_name_key(name) for name in names], dtype=np.uint64)
    start = splitmix64(np.array(seeds, dtype=np.uint64))[:, None] ^ keys
    first, second = splitmix64(start), splitmix64(start + _GOLDEN)
    return np.stack([first, first >> 32, second, second >> 32], axis=-1).astype(np.uint32)


def xoshiro128(states: np.ndarray) -> Iterator[np.ndarray]:
    """The outputs of xoshiro128++ (Blackman and Vigna 2021) from states [..., word]."""
    a, b, c, d = np.moveaxis(states, -1, 0)
    while True:
        yield ((a + d) << 7 | (a + d) >> 25) + a
        a, b, c, d = a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 9), (b ^ d) << 11 | (b ^ d) >> 21


def normal_draws(seed: int, names: Sequence[str], count: int) -> Iterator[np.ndarray]:
    """What the kernel draws at each step, as [name, count], in NumPy."""
    bits = xoshiro128(generator_states([seed], names)[0])
    while True:
        draws = []
        for _ in range(0, count, 2):
            first, second = next(bits), next(bits)
            uniform = ((first >> 1).astype(np.float32) + np.float32(0.5)) / 2**31
            radius = np.sqrt(-2 * np.log(uniform.astype(float)))
            angle = second.view(np.int32) * (np.pi / 2**32)
            draws += [radius * np.sin(angle), np.where(first & 1, -radius, radius) * np.cos(angle)]
        yield np.array(draws[:count]).T
