# %% [markdown]
"""
Where do rhythms come from, and what do delays do?
==================================================

You will learn how a neural mass oscillates, how to read its spectrum, and how long a signal
takes to cross the cortex.
"""

# %%
import primateconn as pc
from primateconn import dynamics as dyn

kind = "real" if pc.datasets.list_datasets()["present"].all() else "example"
data = pc.studies.Sources(kind)
print(f"Using the {kind} data")

# %% [markdown]
# In a Jansen–Rit area, excitation and slower feedback chase each other. The time constants set
# the pace. Here are six prefrontal areas, not yet linked.

# %%
whole = pc.studies.pailthorpe2024.whole_network(data=data)
graph, model = pc.studies.pailthorpe2024.cluster_network(whole), dyn.JansenRit.preset("summed")
run = dyn.simulate(graph, model.replace(G=0), dyn.Protocol(6), seed=0, every=0.001)
pc.plot_traces(run.sel(time=slice(5, 5.5)), areas=["A10", "A9", "A46D"])

# %% [markdown]
# Each has its own peak in the spectrum, and harmonics of it.

# %%
v = run["v"].sel(time=slice(2, None))
pc.plot_power(dyn.power_spectrum(v.sel(area=["A10", "A9", "A46D"])))
dyn.dominant_frequency(v).to_series()

# %% [markdown]
# Links act after a delay. At 1 m/s, a millimetre takes a millisecond, so a far area hears of an
# event a good part of a cycle later.

# %%
pc.topology.spread(whole, "A10").tail()

# %% [markdown]
# Now link the areas, and drive one with a fast wave from the third second on.

# %%
wave = dyn.Wave("A32V", onset=3, duration=3, amplitude=200, frequency=40)
driven = dyn.simulate(graph, model, dyn.Protocol(6, [wave]), seed=0, every=0.001)
pc.plot_spectrogram(dyn.spectrogram(driven["v"].sel(area="A32V"), window=0.5))

# %% [markdown]
# Exercises
# ---------
#
# 1. Sweep one area's two time constants together. How does its frequency change?
# 2. Sweep the conduction speed, and plot the LFP's share of power in each band.
#
# Worked solutions are in ``solutions/7_oscillations.py``.
