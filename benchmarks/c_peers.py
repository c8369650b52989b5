"""The scans in hand-written C (``scans.c``), which needs GCC and a processor with AVX2.

Both functions return ``run()``. They take the draws as [step, draw, area, 1], and a multiple of 32
couplings.
"""

import ctypes
import functools
import os
import subprocess
import tempfile
from pathlib import Path

import networkx as nx
import numpy as np
from peers import arrays

from primateconn.dynamics.compiler.machine import register_bytes


@functools.cache
def _library(n_areas):
    source, size = Path(__file__).with_name("scans.c"), register_bytes()
    flags = ["-O3", "-mfma", "-mavx512f" if size == 64 else "-mavx2", "-shared", "-fPIC"]
    with tempfile.TemporaryDirectory() as folder:
        built = f"{folder}/scans.so"
        sizes = [f"-DAREAS={n_areas}", f"-DBYTES={size}"]
        # GCC handles faults itself, so it cannot run under hide_avx512.c.
        plain = os.environ | {"LD_PRELOAD": ""}
        subprocess.run(["gcc", *flags, *sizes, source, "-o", built], check=True, env=plain)
        return ctypes.CDLL(built)


def _bound(name, n_areas, steps, dt, couplings, *arguments):
    """The C function with its arguments. It returns an array [area, run]."""

    def converted(value):
        if np.isscalar(value):
            return ctypes.c_float(value)
        kind = np.int32 if value.dtype.kind == "i" else np.float32
        return np.ascontiguousarray(value, kind).ctypes

    function = getattr(_library(n_areas), name)
    given = [len(couplings), steps, *map(converted, (dt, couplings, *arguments))]

    def run():
        result = np.empty((n_areas, len(couplings)), np.float32)
        function(*given, result.ctypes)
        return result

    return run


def _pairs(linked):
    """The pairs of targets that share the most sources, from ``linked`` [target, source]."""
    shared = linked.astype(int) @ linked.T + 1
    np.fill_diagonal(shared, 0)
    return sorted(nx.max_weight_matching(nx.from_numpy_array(shared), maxcardinality=True))


def memory(graph, model, couplings, draws):
    """The working-memory model. The result is the last rate of pool A, as [area, run]."""
    js, jie, excitation, inhibition = arrays(graph, model.replace(G=1))
    weights = np.stack([135 * excitation, 153.75 * inhibition], axis=-1)
    # An odd number of areas gets a spare target without inputs.
    weights = np.pad(weights, ((0, len(js) % 2), (0, 0), (0, 0)))
    pairs = np.array(_pairs(weights.any(axis=-1)))
    sources = [np.flatnonzero(weights[pair].any(axis=(0, 2))) for pair in pairs]
    entries = [weights[pair][:, own] for pair, own in zip(pairs, sources, strict=True)]
    tables = (
        pairs,
        np.cumsum([0, *map(len, sources)]),
        np.concatenate(sources),
        np.concatenate(entries, axis=1).swapaxes(0, 1),
    )
    noise = model.sigma * (model.dt / 0.002) ** 0.5 * draws[..., 0].mT
    return _bound("memory", len(js), len(draws), model.dt, couplings, js, jie, *tables, noise)


def wong_wang(weights, model, couplings, draws):
    """Reduced Wong–Wang without the blood. The result is the last S, as [area, run]."""
    n = len(weights)
    blocks = np.pad(270 * model.J * weights, ((0, -n % 6), (0, 0))).reshape(-1, 6, n).mT
    terms = 270 * model.w * model.J, 270 * model.background - 108
    noise = model.sigma * model.dt**0.5 * draws
    return _bound("wong_wang", n, len(draws), model.dt, couplings, *terms, blocks, noise)
