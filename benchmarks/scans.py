"""Parameter scans against JAX, tvboptim and C, in ns of processor time per area-step on one core.

With shared noise, all runs have one seed and differ in G. With separate noise, each has its own
seed. Our side goes through the public functions, with all their checks and bookkeeping.
"""

import itertools
import time

import c_peers
import numpy as np
from timing import DATA, one_core, race
from wong_wang import ReducedWongWang, dense_graph

import primateconn as pc
from primateconn import dynamics as dyn
from primateconn.dynamics.compiler.machine import cpu_name, register_bytes
from primateconn.dynamics.engine.streams import normal_draws
from primateconn.studies import magrou2025, mejias2022

# Our runs are as long as the papers', because each call has a fixed cost. The peers have none once
# they are compiled, so they repeat shorter runs, which need less memory.
MEMORY_STEPS, PEER_STEPS = 20_000, 1000
# The defaults of simulate_bold. Separate noise is slow on the peers' side, and gets fewer frames.
FRAMES, FEW_FRAMES, TR, WARM_UP = 512, 11, 2.0, 40.0
GENERATORS = ("threefry2x32", "rbg")


def our_noise(areas, steps, count):
    """The draws of seed 0, as [step, draw, area, 1]."""
    draws = np.array([*itertools.islice(normal_draws(0, areas, count), steps)], np.float32)
    return draws.mT[..., None]


def report(title, entries, rounds):
    """Each entry is a function and its area-steps, by (noise, contender, variant)."""

    def repeated(function, times):
        return lambda: [function() for _ in range(times)]

    # A short round would more often find the machine quiet, so all are about as long as ours.
    once = race({key: function for key, (function, _) in entries.items()}, rounds=1)
    functions, work = {}, {}
    for key, (function, size) in entries.items():
        times = max(round(once[key[0], "ours"] / once[key]), 1)
        functions[key], work[key] = repeated(function, times), times * size
    seconds = race(functions, rounds=rounds, clock=time.process_time)
    print(title)
    for noise in ("shared", "separate"):
        best = {}
        for key in entries:
            if key[0] == noise:
                best[key[1]] = min(best.get(key[1], np.inf), 1e9 * seconds[key] / work[key])
        ours = best.pop("ours")
        others = (f"{name} {ns:.2f} ({ns / ours:.2f} ×)" for name, ns in best.items())
        print(f"  {noise:8} noise: ours {ours:.2f}", *others, sep=", ", flush=True)


def memory(peers, graph, model, task):
    areas = model.areas(dyn.Network(graph))

    def ours(protocol=task, **runs):
        return dyn.sweep(graph, model, protocol, n_jobs=1, **runs)["rate"]

    def jax(runs, exp, shared=True, generator=GENERATORS[0]):
        options = {"steps": PEER_STEPS, "shared": shared, "generator": generator, "exp": exp}
        return peers.memory(graph, model, np.linspace(0.3, 1, runs), **options)

    expected = ours(dyn.Protocol(PEER_STEPS * model.dt), over={"G": np.linspace(0.3, 1, 256)})
    noise = our_noise(areas, PEER_STEPS, 2)
    in_c = c_peers.memory(graph, model, np.linspace(0.3, 1, 256), noise)
    for theirs in (*(jax(256, exp)(noise) for exp in peers.EXPS.values()), in_c()):
        np.testing.assert_allclose(theirs.T, expected.sel(pool="A", seed=0), rtol=1e-3, atol=1e-3)

    over, n = {"G": np.linspace(0.3, 1, 512)}, len(areas)
    entries = {
        ("shared", "ours"): (lambda: ours(over=over), 512 * MEMORY_STEPS * n),
        ("separate", "ours"): (lambda: ours(seeds=128), 128 * MEMORY_STEPS * n),
    }
    for name, exp in peers.EXPS.items():
        for runs in (256, 512):
            entries["shared", name, runs] = (jax(runs, exp), runs * PEER_STEPS * n)
        for rng in GENERATORS:
            entries["separate", name, rng] = (jax(128, exp, False, rng), 128 * PEER_STEPS * n)
    entries["shared", "C"] = (in_c, 256 * PEER_STEPS * n)
    report(f"Memory model, {n} areas ({DATA} data)", entries, rounds=8)


def bold(peers, n_areas=80, runs=64):
    graph, model = dense_graph(n_areas), ReducedWongWang()
    weights, couplings = pc.to_matrix(graph, "fln").to_numpy().T, np.linspace(0, 0.5, runs)

    def ours(**options):
        return pc.experiments.simulate_bold(graph, dyn.with_bold(model), n_jobs=1, **options)

    # From the start of a run, where the blood moves most, and with our noise on every side.
    trace = {"keep": dyn.Trace(every=TR, start=TR), "over": {"G": couplings[::21]}}
    grid = dyn.sweep(graph, dyn.with_bold(model), dyn.Protocol(3 * TR), **trace)
    expected = grid["bold_trace"].sel(seed=0).transpose("time", "area", "G")
    noise = our_noise(list(graph), round(3 * TR / model.dt), 1)[:, 0]
    few = {"couplings": couplings[::21], "frames": 3, "tr": TR, "shared": True}
    for peer in (
        *(
            peers.bold(weights, model, generator=GENERATORS[0], exp=exp, **few)
            for exp in peers.EXPS.values()
        ),
        peers.tvboptim_bold(weights, model, **few),
    ):
        # The peers' blood takes first-order steps, and sees only every tenth value of the activity.
        np.testing.assert_allclose(peer(noise), expected, atol=0.02 * expected.max().item())

    in_c = c_peers.wong_wang(weights, model, couplings, noise[: round(TR / model.dt)])
    gating = dyn.sweep(graph, model, dyn.Protocol(TR), over={"G": couplings})["S"].sel(seed=0)
    np.testing.assert_allclose(in_c().T, gating, atol=1e-3)

    per_second = runs * n_areas / model.dt
    work, little = (per_second * (WARM_UP + (n - 1) * TR) for n in (FRAMES, FEW_FRAMES))
    entries = {
        ("shared", "ours"): (lambda: ours(over={"G": couplings}), work),
        ("separate", "ours"): (lambda: ours(seeds=runs, frames=FEW_FRAMES), little),
    }
    for name, generators in (("shared", GENERATORS[:1]), ("separate", GENERATORS)):
        options = {"couplings": couplings, "frames": 1, "tr": TR, "shared": name == "shared"}
        for generator, (label, exp) in itertools.product(generators, peers.EXPS.items()):
            jax = peers.bold(weights, model, generator=generator, exp=exp, **options)
            entries[name, label, generator] = (jax, per_second * TR)
        entries[name, "tvboptim"] = (
            peers.tvboptim_bold(weights, model, **options),
            per_second * TR,
        )
    entries["shared", "C without the blood"] = (in_c, per_second * TR)
    report(f"Reduced Wong–Wang with BOLD, {n_areas} synthetic areas", entries, rounds=3)


if __name__ == "__main__":
    print(f"{cpu_name()}, registers of {8 * register_bytes()} bits")
    with one_core():
        # JAX sizes its pool of threads by the cores that it finds when it starts.
        import jax_peers

        memory(jax_peers, magrou2025.network(data=DATA), magrou2025.model(), magrou2025.task())
        preset = dyn.WorkingMemory.preset("mejias2022")
        memory(jax_peers, mejias2022.network(data=DATA), preset, mejias2022.task())
        bold(jax_peers)
