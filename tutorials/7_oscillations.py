# %% [markdown]
"""
Where do rhythms come from, and what do delays do?
==================================================

You will learn how a neural mass oscillates, how to read its spectrum, and how long a signal
takes to cross the cortex.
"""

# %%
import networkx as nx

import primateconn as pc
from primateconn import dynamics as dyn

kind = "real" if pc.datasets.list_datasets()["present"].all() else "example"
data = pc.studies.Sources(kind)
print(f"Using the {kind} data")

# %% [markdown]
# A rhythm from a loop
# --------------------
#
# A Jansen–Rit area has pyramidal cells, and two groups of interneurons that they drive. One group
# excites them in return and the other inhibits them. Every synapse takes a time τ to respond, so
# inhibition always comes late: the potential overshoots, is pushed down, and recovers. τ sets the
# pace. Here are three of six prefrontal areas, with τ of 5, 16 and 25 ms, and not yet linked.

# %%
whole = pc.studies.pailthorpe2024.whole_network(data=data)
graph, model = pc.studies.pailthorpe2024.cluster_network(whole), dyn.JansenRit.preset("summed")
run = dyn.simulate(graph, model.replace(G=0), dyn.Protocol(6), seed=0, every=0.001)
pc.plot_traces(run.sel(time=slice(5, 5.5)), areas=["A10", "A9", "A46D"])

# %% [markdown]
# Each has its own peak in the spectrum. The waves are not sines, so there are further peaks at
# multiples of it; those are not separate rhythms.

# %%
v = run["v"].sel(time=slice(2, None))
pc.plot_power(dyn.power_spectrum(v.sel(area=["A10", "A9", "A46D"])))
dyn.dominant_frequency(v).to_series()

# %% [markdown]
# Delays
# ------
#
# Links act after a delay. At 1 m/s, a millimetre takes a millisecond. Here is when a signal from
# the frontal pole first reaches each area. The farthest hear of it some 30 ms later, which is a
# small part of a 6 Hz cycle but all of a 33 Hz one. Fast rhythms therefore feel delays most.

# %%
arrival = pc.topology.spread(whole, "A10")["arrival"]
pc.plot_surface(whole, 1000 * arrival, label="arrival (ms)")

# %% [markdown]
# What does a delay do? Take two made-up areas with a 16 Hz rhythm, a cycle of 62 ms, and link them
# both ways. With a delay of 15 ms they settle into taking turns. With 45 ms, and nothing else
# changed, they swing together. So the length of a link can decide who is in step with whom.

# %%
pair = nx.DiGraph(species="made-up pair", synthetic=True)
start = dyn.Protocol(3, initial={"x": {"a": 3}})
for mm in (15, 45):
    pair.add_edges_from([("a", "b"), ("b", "a")], weight=1, distance=mm)
    both = dyn.simulate(pair, dyn.JansenRit(G=30), start, seed=0, every=0.001)
    pc.plot_traces(both.sel(time=slice(2.7, 3)))

# %% [markdown]
# Driving a rhythm
# ----------------
#
# Now link the six, and drive a slow one with a 40 Hz wave from the third second on. A spectrogram
# shows the spectrum as it changes. A new line appears at 40 Hz, beside the area's own.

# %%
wave = dyn.Wave("A32V", onset=3, duration=3, amplitude=2000, frequency=40, shape="sine")
driven = dyn.simulate(graph, model, dyn.Protocol(6, [wave]), seed=0, every=0.001)
pc.plot_spectrogram(dyn.spectrogram(driven["v"].sel(area="A32V"), window=0.5))

# %% [markdown]
# Exercises
# ---------
#
# 1. Sweep one area's two time constants together. How does its frequency change?
# 2. Sweep the pair's conduction speed. At which delay does taking turns give way to swinging
#    together, and how does that compare with the cycle?
#
# Worked solutions are in ``solutions/solution_7.py``.
