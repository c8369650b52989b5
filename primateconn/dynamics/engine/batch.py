"""Advancing runs of one structure together."""

import math
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from primateconn.dynamics.compiler.expression import Node, evaluate, parameters_of
from primateconn.dynamics.compiler.layout import KernelSpec
from primateconn.dynamics.engine.lanes import Groups
from primateconn.dynamics.engine.schedule import Schedule
from primateconn.dynamics.engine.settling import Settling
from primateconn.dynamics.engine.solver import Solver
from primateconn.dynamics.engine.stimulation import Stimulation
from primateconn.dynamics.engine.streams import SHARED, generator_states
from primateconn.dynamics.engine.system import System
from primateconn.dynamics.engine.wiring import wire

# A call of the kernel fills buffers of at most this many numbers, and does at most this many
# area-steps, so that memory stays flat and Ctrl-C is answered at once.
_BUFFER = 2**18
_STRETCH = 10**8


class Run(NamedTuple):
    """One simulation."""

    system: System
    schedule: Schedule
    seed: int


@dataclass(frozen=True)
class Probes:
    """What to record. Places are positions in the state [area, row]."""

    windows: np.ndarray  # [run, window, first and stop step]
    averaged: Sequence[int]
    samples: range
    traced: Sequence[int]


class Readings(NamedTuple):
    """What was recorded. A run that stayed finite has the ``broken_area`` −1.

    Samples after a run's end hold arbitrary values.
    """

    means: np.ndarray  # [run, window, place]
    trace: np.ndarray  # [run, sample, place]
    broken_area: np.ndarray
    broken_step: np.ndarray


def lane_count(dtype: str, n_runs: int | None = None) -> int:
    """How many runs advance together. A lone run is quickest in the narrowest register."""
    from primateconn.dynamics.compiler.machine import register_bytes

    return (16 if n_runs == 1 else register_bytes()) // np.dtype(dtype).itemsize


def advance(
    runs: Sequence[Run], solver: Solver, probes: Probes, cancelled: threading.Event | None = None
) -> Readings:
    """Simulate runs whose systems have the same structure."""
    from primateconn.dynamics.compiler.machine import compile_kernel

    system = runs[0].system
    equations, n_areas = system.equations, len(system.areas)
    delayed = system.delays is not None
    spec = KernelSpec(
        equations, solver.method, solver.dtype, delayed, lane_count(solver.dtype, len(runs))
    )
    kernel = compile_kernel(spec)
    groups = _load(runs, spec, solver)
    n_places = n_areas * (len(equations.signature.pools) or 1)
    stimulation = Stimulation(groups, [run.schedule for run in runs], n_places, solver.dt)
    may_settle = solver.settle and not equations.draws and not delayed
    settling = Settling(groups, len(equations.derivatives)) if may_settle else None

    # A step records the state that it starts from, so the last state takes one step more.
    end = max(run.schedule.steps for run in runs) + 1
    width = groups.count * groups.lanes
    buffered = len(probes.traced) / probes.samples.step + len(stimulation.driven)
    stretch = math.ceil(
        min(_STRETCH / (width * n_areas), _BUFFER / (width * buffered or 1e-9), end)
    )
    _attach(groups, probes, stretch)
    trace = np.empty((len(runs), len(probes.samples), len(probes.traced)), solver.dtype)
    edges = iter(sorted({step for step in stimulation.edges if 0 < step < end} | {end}))
    step, edge, taken = 0, 0, 0
    while step < end:
        if cancelled is not None and cancelled.is_set():
            raise InterruptedError
        edge = next(edges) if step == edge else edge
        stop = min(edge, step + stretch, settling.check_after(step) if settling else end)
        disturbed = stimulation.prepare(step, stop)
        if settling:
            settling.update(step, disturbed)
        waiting = probes.samples[taken:]
        due = range(waiting.start, min(stop, waiting.stop), waiting.step)
        groups.records["first_step"], groups.records["stop_step"] = step, stop
        groups.records["next_sample"] = due.start if due else -1
        kernel(groups.records.ctypes.data, groups.count)
        if due:
            trace[:, taken : taken + len(due)] = groups.read("trace")[:, : len(due)]
        step, taken = stop, taken + len(due)

    broken = groups.read("broken")
    broken_step = end + 1 - np.ceil(broken.max(axis=1) / solver.stages).astype(int)
    in_time = broken_step <= [run.schedule.steps for run in runs]
    means = groups.read("sums") / np.diff(probes.windows, axis=-1)
    return Readings(means, trace, np.where(in_time, broken.argmax(axis=1), -1), broken_step)


def _load(runs: Sequence[Run], spec: KernelSpec, solver: Solver) -> Groups:
    equations, areas = spec.equations, runs[0].system.areas
    systems = [run.system for run in runs]
    groups = Groups(len(runs), spec.lanes, spec.dtype)
    groups.records["n_areas"], groups.records["moving"] = len(areas), 1
    initial = np.array([run.schedule.initial for run in runs])
    intact = np.array([run.schedule.intact for run in runs])
    local = _constants(equations.local, systems, len(areas))
    groups.load("state", initial)
    groups.load("intact", intact)
    groups.load("step_size", intact * solver.dt)
    groups.load("local", local)
    groups.load("uniform", _constants(equations.uniform, systems, 1))
    groups.allocate("broken", (len(areas),), np.int32)
    if solver.stages > 1:
        groups.allocate("trial", initial.shape[1:])
        groups.allocate("slope", initial.shape[1:])
    if equations.draws and (noise := equations.signature.noise):
        seeds, streams = [run.seed for run in runs], [SHARED] if noise.shared else areas
        groups.load("generators", generator_states(seeds, streams), np.uint32)
        groups.allocate("draws", (len(streams), equations.draws))
    wire(groups, spec, systems, local)
    return groups


def _constants(nodes: Sequence[Node], systems: Sequence[System], n_areas: int) -> np.ndarray:
    """The values of constants in float64, as [run, area, constant]."""
    parameters = {
        name: np.array([system.parameters[name] for system in systems]).reshape(len(systems), -1)
        for name in set().union(*map(parameters_of, nodes))
    }
    table = np.empty((len(systems), n_areas, len(nodes)))
    for column, values in enumerate(evaluate(nodes, {"parameter": parameters})):
        table[..., column] = values
    return table


def _attach(groups: Groups, probes: Probes, stretch: int) -> None:
    records, n_windows = groups.records, probes.windows.shape[1]
    groups.load("windows", probes.windows, np.int32)
    groups.share("summed", probes.averaged)
    groups.allocate("sums", (n_windows, len(probes.averaged)), np.float64)
    records["n_windows"], records["n_summed"] = n_windows, len(probes.averaged)
    groups.share("traced", probes.traced)
    groups.allocate("trace", (stretch // probes.samples.step + 1, len(probes.traced)))
    records["sample_every"], records["n_traced"] = probes.samples.step, len(probes.traced)
