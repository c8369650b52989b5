# %% [markdown]
"""Solutions: Where do rhythms come from, and what do delays do?"""

# %%
import primateconn as pc
from primateconn import dynamics as dyn

kind = "real" if pc.datasets.list_datasets()["present"].all() else "example"
data = pc.studies.Sources(kind)
graph, model = pc.studies.pailthorpe2024.network(data=data), dyn.JansenRit.preset("summed")
keep = dyn.Trace(start=2, every=0.001)

# %% [markdown]
# Exercise 1. It falls about in inverse proportion.

# %%
points = [{"tau_e": tau, "tau_i": tau} for tau in (0.005, 0.01, 0.02)]
grid = dyn.sweep(graph, dyn.JansenRit(G=0), dyn.Protocol(4), over=points, keep=keep)
print(dyn.dominant_frequency(grid["v_trace"].sel(area="A9", seed=0)).to_series())

# %% [markdown]
# Exercise 2. Each speed has its own delays, which shift the areas' phases.

# %%
grid = dyn.sweep(graph, model, dyn.Protocol(4), over={"speed": [200, 1000, 5000]}, keep=keep)
pc.plot_curves(dyn.band_power(dyn.lfp(grid["v_trace"])))
