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
# Dense, but not uniform
# ----------------------
#
# Density is the share of the possible links that exist, and reciprocity the share of links whose
# reverse exists too. Both are counted among the injected areas, where every link is known. More
# than half of the possible links exist, so their mere presence says little.

# %%
topology.structure(data.macaque, data.marmoset)

# %% [markdown]
# Their strength says more. With much scatter, it follows an exponential distance rule:
#
#     FLN ∝ exp(−decay × distance)
#
# which is a straight line on a logarithmic axis. The table above gives the decay per mm. It is
# steeper in the marmoset, whose brain is smaller.

# %%
graph = data.marmoset
pc.plot_distance_rule(topology.distance_rule(graph))

# %% [markdown]
# Modules and hubs
# ----------------
#
# Strong links between neighbours make modules: groups with more weight inside than their areas'
# strengths would lead us to expect. The Louvain method searches for the split with the greatest
# such excess, its modularity. It knows nothing of where the areas lie, yet the members
# of a module tend to lie together. Hollow areas were not injected, and take no part.

# %%
modules = topology.find_modules(graph, seed=0)
pc.plot_network(graph, modules)

# %% [markdown]
# Two numbers give an area's role. Its z says how much more weight it has within its module than
# the other members have; from 2.5 on it is called a hub, which by plain FLN few areas are, if any.
# Its participation is 0 if all its weight stays in one module, and nears 1 if it is spread over
# many, as a connector's is. An area has one role as a sender and another as a receiver.

# %%
pc.plot_hubs(topology.hub_roles(graph, modules), "out")

# %% [markdown]
# More than chance?
# -----------------
#
# Any dense graph has many triangles, so a count means little until it is set against a null.
# Rewiring keeps each area's number of links but joins them at random. Three areas can be linked
# in 16 ways, each named by its numbers of mutual, one-way and absent pairs. The bars give each
# count in standard deviations from the rewired graphs' mean. Triads of three mutual links (300)
# are commoner than chance.

# %%
pc.plot_triads(topology.triad_census(graph, draws=50, seed=0))

# %% [markdown]
# A null answers only its own question. This one forgets distance, so it cannot tell whether such
# triads need any cause beyond the distance rule.

# %% [markdown]
# Exercises
# ---------
#
# 1. Compare the graph's modularity with that of a rewired copy.
# 2. What happens to the density if unknown links are counted as absent?
#
# Worked solutions are in ``solutions/solution_2.py``.
