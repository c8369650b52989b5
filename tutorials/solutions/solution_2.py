# %% [markdown]
"""Solutions: Is the cortex wired at random?"""

# %%
import primateconn as pc
from primateconn import topology

kind = "real" if pc.datasets.list_datasets()["present"].all() else "example"
data = pc.studies.Sources(kind)
graph = data.marmoset

# %% [markdown]
# Exercise 1. Sparse strong links give even a random graph some modularity, so the comparison
# matters.

# %%
for each in (graph, pc.nulls.rewire(graph, seed=0)):
    print(topology.find_modules(each, seed=0).modularity)

# %% [markdown]
# Exercise 2. It falls, because more than half of the areas then seem to have no input.

# %%
for unknown in ("exclude", "absent"):
    print(topology.structure(graph, unknown=unknown).loc["density"])
