"""Filling the lanes of a batch with its states, constants and generators."""

import math
from collections.abc import Sequence

import numpy as np

from primateconn.dynamics.compiler.expression import Node, evaluate
from primateconn.dynamics.compiler.layout import KernelSpec
from primateconn.dynamics.compiler.pass_plan import n_carried
from primateconn.dynamics.engine.choice import slow_steps, tabled
from primateconn.dynamics.engine.lanes import Groups, aligned_zeros
from primateconn.dynamics.engine.schedule import Schedule
from primateconn.dynamics.engine.solver import Solver
from primateconn.dynamics.engine.streams import SHARED, generator_states
from primateconn.dynamics.engine.system import System, parameters_by_run
from primateconn.dynamics.engine.wiring import wire


def load(
    systems: Sequence[System], schedules: Sequence[Schedule], spec: KernelSpec, solver: Solver
) -> Groups:
    """The groups of these runs, with all that they need but their inputs and recordings."""
    equations, n_areas = spec.equations, len(systems[0].areas)
    groups = Groups(len(systems), n_areas, spec)
    groups.records["n_tiles"], groups.records["moving"] = groups.n_tiles, 1
    initial = groups.tiled(np.array([schedule.initial for schedule in schedules]))
    intact = groups.tiled(np.array([schedule.intact for schedule in schedules]))
    local = _constants(equations.local, systems, n_areas)
    groups.load("state", initial)
    groups.load("intact", intact)
    groups.load("step_size", intact * solver.dt)
    groups.load("local", groups.tiled(local))
    groups.load("uniform", groups.repeated(_constants(equations.uniform, systems, 1)))
    groups.allocate("carried", (groups.n_tiles, n_carried(spec), groups.tile))
    if solver.stages > 1:
        groups.allocate("trial", initial.shape[1:])
        groups.allocate("slope", initial.shape[1:])
    if spec.slow_rows:
        values = initial[:, :, spec.slow_rows]
        groups.load("slow", np.stack([values, *np.zeros((2, *values.shape))], axis=3))
        groups.allocate("drives", (groups.n_tiles, len(spec.timescales.drives), groups.tile))
        groups.records["stride"] = slow_steps(equations, solver)[1]
    wire(groups, spec, systems, local)
    return groups


def _constants(nodes: Sequence[Node], systems: Sequence[System], n_areas: int) -> np.ndarray:
    """The values of constants in float64, as [run, area, constant]."""
    parameters = parameters_by_run(systems, nodes)
    table = np.empty((len(systems), n_areas, len(nodes)))
    for column, values in enumerate(evaluate(nodes, {"parameter": parameters})):
        table[..., column] = values
    return table


def load_noise(
    groups: Groups,
    spec: KernelSpec,
    areas: Sequence[str],
    seeds: Sequence[int],
    stretch: int,
    buffer: int,
) -> int:
    """Seed the generators, and give the groups that have only one seed a table of its draws.

    Returns how many steps of a ``stretch`` fit into tables of ``buffer`` numbers in all.
    """
    equations, lanes = spec.equations, groups.lanes
    shared = equations.noise_is_shared
    states = generator_states(seeds, [SHARED] if shared else areas)
    generators = groups.repeated(states) if shared else groups.tiled(states)
    groups.load("generators", generators, np.uint32)
    groups.allocate("draws", (generators.shape[1], equations.draws, groups.tile))
    readers: dict[int, list[int]] = {}
    for group in np.flatnonzero(tabled(equations, seeds, lanes)).tolist():
        readers.setdefault(seeds[group * lanes], []).append(group)
    if not readers:
        return stretch

    n_vectors, records = math.ceil(len(areas) / lanes), groups.records
    per_step = (equations.draws + len(spec.filter_rows)) * n_vectors * lanes
    stretch = min(stretch, math.ceil(buffer / (len(readers) * per_step)))
    tables = aligned_zeros((len(readers), stretch, per_step), groups.dtype)
    filters = aligned_zeros((len(readers), len(spec.filter_rows), n_vectors * lanes), groups.dtype)
    by_area = aligned_zeros((len(readers), n_vectors, 4, lanes), np.uint32)
    groups.arrays["common"], records["n_common"] = (tables, filters, by_area), n_vectors
    for k, members in enumerate(readers.values()):
        # The kernel takes the groups in order, so the first fills the table for the others.
        first = members[0]
        padded = np.pad(states[first * lanes], ((0, -len(areas) % lanes), (0, 0)))
        by_area[k] = padded.reshape(n_vectors, lanes, 4).mT
        filters[k, :, : len(areas)] = groups.arrays["state"][first, :, spec.filter_rows, 0, 0]
        records["common"][members] = tables[k].ctypes.data
        records["filters"][members] = filters[k].ctypes.data
        records["common_generators"][first] = by_area[k].ctypes.data
    return stretch
