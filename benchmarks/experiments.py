"""A full census and a full ρ1–ρ2 plane on all cores, and the Jansen–Rit model against TVB."""

import functools
import resource
import time

import numpy as np
import peers
from timing import DATA, one_core, race, yardstick

import primateconn as pc
from primateconn import dynamics as dyn


def tvb_jansen_rit(graph, steps):
    lab = peers.tvb_lab()
    weights, lengths = (pc.to_matrix(graph, name).to_numpy().T for name in ("fln", "distance"))
    simulator = lab.simulator.Simulator(
        model=lab.models.JansenRit(),
        connectivity=peers.tvb_connectivity(weights, lengths, 1.0),
        coupling=lab.coupling.SigmoidalJansenRit(),
        integrator=lab.integrators.RungeKutta4thOrderDeterministic(dt=0.1),
        monitors=[lab.monitors.TemporalAverage(period=1)],
        simulation_length=0.1 * steps,
    )
    return simulator.configure().run


def jansen_rit(graph):
    model, task = dyn.JansenRit.preset("summed"), dyn.Protocol(20)
    work = {"TVB": 2000, "simulate": 200_000, "sweep": 32 * 50_000}
    with one_core():
        seconds = race(
            {
                "TVB": tvb_jansen_rit(graph, work["TVB"]),
                "simulate": lambda: dyn.simulate(graph, model, task, seed=0, every=0.001),
                "sweep": lambda: dyn.sweep(
                    graph, model, dyn.Protocol(5), over={"G": np.linspace(0, 0.02, 32)}, n_jobs=1
                ),
            },
            rounds=3,
        )
    ns = {name: 1e9 * seconds[name] / (steps * len(graph)) for name, steps in work.items()}
    print(
        f"Jansen–Rit, {len(graph)} areas:",
        *(f"{k} {v:.1f} ns ({ns['TVB'] / v:.0f} ×)" for k, v in ns.items()),
        flush=True,
    )


def large_sweeps():
    magrou, mejias = pc.studies.magrou2025, pc.studies.mejias2022
    plane = functools.partial(magrou.plane, magrou.network(data=DATA), "macaque")
    setting = mejias.setting(mejias.network(data=DATA), G=0.25)
    census = functools.partial(pc.experiments.attractor_census, *setting, seed=0)
    # These compile the kernels.
    plane(points=9, refine=True), census(share=2e-6)
    tasks = {"full plane": plane, "refined plane": lambda: plane(refine=True), "census": census}
    for name, task in tasks.items():
        start = time.perf_counter()
        task()
        print(f"{name}: {time.perf_counter() - start:.1f} s", flush=True)
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    print(yardstick())
    large_sweeps()
    whole = pc.studies.pailthorpe2024.whole_network(data=DATA)
    jansen_rit(pc.studies.pailthorpe2024.cluster_network(whole))
    jansen_rit(pc.edge_complete(whole))
