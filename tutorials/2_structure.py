# %% [markdown]
"""
Is the cortex wired at random?
==============================

You will learn to measure density, the distance rule, modules and hubs, and to judge a measure
against a null model.
"""

# %%
import primateconn as pc
from primateconn import topology

kind = "real" if pc.datasets.list_datasets()["present"].all() else "example"
data = pc.studies.Sources(kind)
print(f"Using the {kind} data")

# %% [markdown]
# Most of the possible links between areas exist, so their mere presence says little.

# %%
topology.structure(data.macaque, data.marmoset)

# %% [markdown]
# Their strength says more. It falls about exponentially with distance, with much scatter.

# %%
graph = data.marmoset
pc.plot_distance_rule(topology.distance_rule(graph))

# %% [markdown]
# Strong links between neighbours make modules: groups with more weight inside than their areas'
# strengths would lead us to expect.

# %%
modules = topology.find_modules(graph, seed=0)
pc.plot_network(graph, modules)

# %% [markdown]
# A hub has unusually strong links within its module (a high z). A connector spreads its links
# over many modules (a high participation).

# %%
pc.plot_hubs(topology.hub_roles(graph, modules), "out")

# %% [markdown]
# Is any of this more than chance? Rewiring keeps each area's number of links but joins them at
# random. Triads of three mutual links (300) are commoner than in rewired graphs.

# %%
pc.plot_triads(topology.triad_census(graph, draws=50, seed=0))

# %% [markdown]
# Exercises
# ---------
#
# 1. Compare the graph's modularity with that of a rewired copy.
# 2. What happens to the density if unknown links are counted as absent?
#
# Worked solutions are in ``solutions/2_structure.py``.
