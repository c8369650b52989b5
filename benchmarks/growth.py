"""How a sweep's time and memory grow with areas, runs and duration, on synthetic graphs."""

import time
import tracemalloc

import networkx as nx
import numpy as np

from primateconn import dynamics as dyn


def dense_graph(n):
    rng = np.random.default_rng(0)
    graph = nx.relabel_nodes(nx.gnp_random_graph(n, 0.66, seed=0, directed=True), str)
    for _, _, link in graph.edges(data=True):
        link.update(fln=rng.lognormal(-7, 2), sln=rng.random(), distance=rng.uniform(1, 30))
    nx.set_node_attributes(graph, {area: rng.uniform(600, 9000) for area in graph}, "spines")
    return graph


def measure(areas, runs, duration):
    graph = dense_graph(areas)

    def sweep():
        dyn.sweep(graph, dyn.WorkingMemory(), dyn.Protocol(duration), seeds=runs, n_jobs=1)

    tracemalloc.start()
    sweep()
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    start = time.perf_counter()
    sweep()
    return time.perf_counter() - start, megabytes, graph.size() * runs * duration


if __name__ == "__main__":
    measure(3, 16, 1)
    base = measure(30, 128, 5)
    print("areas   runs  duration  seconds     MB  time ×  link-steps ×")
    for case in ((30, 128, 5), (300, 128, 5), (30, 1280, 5), (30, 128, 50)):
        seconds, megabytes, work = measure(*case)
        print(
            f"{case[0]:5}{case[1]:7}{case[2]:10}{seconds:9.2f}{megabytes:7.1f}"
            f"{seconds / base[0]:8.1f}{work / base[2]:14.1f}"
        )
