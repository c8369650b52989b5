"""How a sweep's time and memory grow with areas, runs and duration, on synthetic graphs."""

import functools
import tracemalloc

import networkx as nx
import numpy as np
from timing import race

from primateconn import dynamics as dyn


def dense_graph(n):
    rng = np.random.default_rng(0)
    graph = nx.relabel_nodes(nx.gnp_random_graph(n, 0.66, seed=0, directed=True), str)
    for _, _, link in graph.edges(data=True):
        link.update(fln=rng.lognormal(-7, 2), sln=rng.random(), distance=rng.uniform(1, 30))
    nx.set_node_attributes(graph, {area: rng.uniform(600, 9000) for area in graph}, "spines")
    return graph


def megabytes(function):
    tracemalloc.start()
    function()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


if __name__ == "__main__":
    cases = (30, 128, 5), (300, 128, 5), (30, 1280, 5), (30, 128, 50)
    sweeps, work = {}, {}
    for case in cases:
        areas, runs, duration = case
        trial = dense_graph(areas), dyn.WorkingMemory(), dyn.Protocol(duration)
        sweeps[case] = functools.partial(dyn.sweep, *trial, seeds=runs, n_jobs=1)
        work[case] = trial[0].size() * runs * duration
    seconds, base = race(sweeps, rounds=3), cases[0]
    print("areas   runs  duration  seconds     MB  time ×  link-steps ×")
    for case in cases:
        print(
            f"{case[0]:5}{case[1]:7}{case[2]:10}{seconds[case]:9.2f}{megabytes(sweeps[case]):7.1f}"
            f"{seconds[case] / seconds[base]:8.1f}{work[case] / work[base]:14.1f}"
        )
