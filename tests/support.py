"""Graphs, models and checks that several test files use."""

import copy
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

from primateconn import dynamics as dyn
from primateconn.dynamics.engine.batch import Run
from primateconn.dynamics.engine.reference import trajectory
from primateconn.dynamics.engine.schedule import Schedule
from primateconn.dynamics.engine.solver import Solver
from primateconn.dynamics.engine.system import SystemBuilder

ROOT = Path(__file__).parents[1]


def reference(name):
    return pd.read_csv(ROOT / "tests" / "reference" / f"{name}.csv", dtype={"area": str})


def random_graph(n=7, *, seed=0, density=0.6):
    """A strongly connected connectome with FLN, SLN, distances and spines."""
    rng = np.random.default_rng(seed)
    graph = nx.DiGraph()
    graph.add_nodes_from((f"a{i}", {"spines": rng.uniform(1000, 8000)}) for i in range(n))
    for i in range(n):
        for j in range(n):
            if i != j and (j == (i + 1) % n or rng.random() < density):
                link = {"fln": rng.random() / n, "sln": rng.random(), "distance": rng.uniform(1, 9)}
                graph.add_edge(f"a{i}", f"a{j}", **link)
    return graph


def lone_areas(*names):
    return nx.empty_graph(names or ["a"], create_using=nx.DiGraph)


def contents(graph):
    nodes = dict(graph.nodes(data=True))
    return graph.graph, nodes, {(s, t): link for s, t, link in graph.edges(data=True)}


@contextmanager
def unchanged(*graphs):
    before = copy.deepcopy([contents(graph) for graph in graphs])
    yield
    assert [contents(graph) for graph in graphs] == before


def python(code, **options):
    """The output of some code in a new process."""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def uncompiled(graph, model, protocol, *, seed=0, dt=None, method=None):
    """The NumPy version's run, as [step, area, row]."""
    solver = Solver.of(model, dt=dt, method=method, dtype="float64", settle=False)
    system = SystemBuilder(solver).build(graph, model)
    schedule = Schedule.of(protocol, system.equations.signature, system.areas, solver)
    return trajectory(model, Run(system, schedule, seed), solver)


@dataclass(frozen=True)
class Leak(dyn.Model):
    """dx/dt = (G × coupling + stimulus − x) / τ + noise, which has closed forms."""

    G: dyn.PerArea = dyn.parameter(1.0)
    tau: dyn.PerArea = dyn.parameter(0.02, "s")
    sigma: dyn.PerArea = dyn.parameter(0.0, minimum=0)
    speed: float | None = dyn.parameter(None, "mm/s", positive=True, per_area=False)

    variables = (dyn.Variable("x", "mV"),)
    noise = dyn.Noise("sigma")
    dt = 0.001

    def delays(self, network):
        return None if self.speed is None else network.distances() / self.speed

    def send(self, x):
        return x.x

    def derivatives(self, x, inputs):
        return {"x": (self.G * inputs.coupling + inputs.stimulus - x.x) / self.tau + inputs.noise}


def pip_install(source, target):
    """Install one package into a folder, with no network."""
    flags = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]
    command = [sys.executable, "-m", "pip", "install", *flags, "--target", target, source]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
