# %% [markdown]
"""Solutions: Does activity follow the wiring?"""

# %%
import primateconn as pc

kind = "real" if pc.datasets.list_datasets()["present"].all() else "example"
data = pc.studies.Sources(kind)
graph = pc.studies.xia2024.network(data=data)
result = pc.decoupling(graph, data.bold)

# %% [markdown]
# Exercise 1. ρ is the same. Only the variogram's p allows for neighbours being alike.

# %%
for null in ("permutation", "variogram"):
    print(pc.map_correlation(graph, result.index, "hierarchy", null=null, seed=0))

# %% [markdown]
# Exercise 2. Each row correlates the map with that from other bands.

# %%
print(pc.cutoff_sensitivity(result, low=[5, 10], high=[20, 35]))
