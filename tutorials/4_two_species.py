# %% [markdown]
"""
How alike are macaque and marmoset?
===================================

You will learn to put two atlases on common areas, to compare their links, and to keep estimates
apart from measurements.
"""

# %%
import primateconn as pc

kind = "real" if pc.datasets.list_datasets()["present"].all() else "example"
data = pc.studies.Sources(kind)
print(f"Using the {kind} data")

# %% [markdown]
# The two atlases cut the cortex differently. A consensus area joins the pieces that correspond.
# Merging adds neurons, and only then computes fractions.

# %%
macaque, marmoset = pc.consensus(data.macaque, data.marmoset)
macaque.nodes["8l_8m_8r"]["members"], marmoset.nodes["8l_8m_8r"]["members"]

# %% [markdown]
# A link can be compared only if its target was injected in both species. On those areas, links
# that are strong in one species tend to be strong in the other, with wide scatter.

# %%
comparison = pc.compare(macaque, marmoset)
pc.plot_comparison(comparison)

# %% [markdown]
# We have no layer counts for the marmoset. A model needs SLN, so we estimate it from tabulated
# levels. The estimate is flagged, and every figure made from it says so.

# %%
common = pc.edge_complete(marmoset, areas=comparison.areas)
pc.plot_matrix(pc.estimate_sln(common), "sln")

# %% [markdown]
# Exercises
# ---------
#
# 1. List the five shared links that differ most between the species.
# 2. Try to fit a hierarchy to the marmoset's estimated SLN. Why is that refused?
#
# Worked solutions are in ``solutions/4_two_species.py``.
