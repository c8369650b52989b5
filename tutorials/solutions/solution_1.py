# %% [markdown]
"""Solutions: What does a tracer injection tell us?"""

# %%

import primateconn as pc

kind = "real" if pc.datasets.list_datasets()["present"].all() else "example"
data = pc.studies.Sources(kind)
macaque = data.macaque
known = pc.edge_complete(macaque)

# %% [markdown]
# Exercise 1. The edge-complete graph has lost the sources that were not injected.

# %%
print(pc.to_matrix(macaque)[list(known)].sum().describe())
print(pc.to_matrix(known).sum().describe())

# %% [markdown]
# Exercise 2. Sort the sources, and count until the running sum passes 0.9.

# %%
running = pc.to_matrix(macaque)["V2"].sort_values(ascending=False).cumsum()
print((running < 0.9).sum() + 1)
