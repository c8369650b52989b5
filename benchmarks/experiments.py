"""A full census and a full ρ1–ρ2 plane on all cores, and the Jansen–Rit model against TVB."""

import numpy as np
import peers
from timing import DATA, in_new_process, one_core, race

import primateconn as pc
from primateconn import dynamics as dyn

START = "import primateconn as pc; from primateconn.studies import *; "
PLANE = START + f"magrou2025.plane(magrou2025.network(data={DATA!r}), 'macaque', refine=%s)"
CENSUS = START + (
    f"pc.experiments.attractor_census(*mejias2022.setting(mejias2022.network(data={DATA!r}), "
    "G=0.25), seed=0)"
)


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
            rounds=2,
        )
    ns = {name: 1e9 * seconds[name] / (steps * len(graph)) for name, steps in work.items()}
    print(
        f"Jansen–Rit, {len(graph)} areas:",
        *(f"{k} {v:.1f} ns ({ns['TVB'] / v:.0f} ×)" for k, v in ns.items()),
        flush=True,
    )


if __name__ == "__main__":
    whole = pc.studies.pailthorpe2024.whole_network(data=DATA)
    jansen_rit(pc.studies.pailthorpe2024.cluster_network(whole))
    jansen_rit(pc.edge_complete(whole))
    for name, code in (
        ("refined plane", PLANE % True),
        ("census", CENSUS),
        ("full plane", PLANE % False),
    ):
        print("{}: {:.1f} s, {:.0f} MB".format(name, *in_new_process("-c", code)), flush=True)
