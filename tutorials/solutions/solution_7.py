# %% [markdown]
"""Solutions: Where do rhythms come from, and what do delays do?"""

# %%
import networkx as nx
import numpy as np
import xarray as xr

import primateconn as pc
from primateconn import dynamics as dyn

kind = "real" if pc.datasets.list_datasets()["present"].all() else "example"
data = pc.studies.Sources(kind)
graph = pc.studies.pailthorpe2024.network(data=data)
keep = dyn.Trace(start=2, every=0.001)

# %% [markdown]
# Exercise 1. It falls about in inverse proportion.

# %%
points = [{"tau_e": tau, "tau_i": tau} for tau in (0.005, 0.01, 0.02)]
grid = dyn.sweep(graph, dyn.JansenRit(G=0), dyn.Protocol(4), over=points, keep=keep)
print(dyn.dominant_frequency(grid["v_trace"].sel(area="A9", seed=0)).to_series())

# %% [markdown]
# Exercise 2. The two traces' correlation jumps from −1 to +1 at about 31 ms, or half a cycle.

# %%
pair = nx.DiGraph(species="made-up pair", synthetic=True)
pair.add_edges_from([("a", "b"), ("b", "a")], weight=1, distance=10)
delays, start = np.arange(2, 60, 2), dyn.Protocol(4, initial={"x": {"a": 3}})
grid = dyn.sweep(pair, dyn.JansenRit(G=30), start, over={"speed": 10_000 / delays}, keep=keep)
v = grid["v_trace"].rename(speed="delay").assign_coords(delay=("delay", delays, {"units": "ms"}))
together = xr.corr(v.sel(area="a"), v.sel(area="b"), "time")
pc.plot_curves(together.rename("correlation").assign_attrs(v.attrs, units=""))
