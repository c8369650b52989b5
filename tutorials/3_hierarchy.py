# %% [markdown]
"""
Which way is up in the cortex?
==============================

You will learn how the layers in which a link starts order the areas, and how sure that order
is.
"""

# %%
import primateconn as pc

kind = "real" if pc.datasets.list_datasets()["present"].all() else "example"
data = pc.studies.Sources(kind)
print(f"Using the {kind} data")

# %% [markdown]
# Feedforward and feedback
# ------------------------
#
# Links that run away from the senses start mostly above layer 4, and have a high SLN. Those that
# run back start mostly below it. Here are the two directions of one pair.

# %%
macaque = data.macaque
sln = pc.to_matrix(macaque, "sln")
print(sln.loc["V1", "V4"], sln.loc["V4", "V1"])

# %% [markdown]
# One number for each area
# ------------------------
#
# If the areas stand on one ladder, the SLN of a link should tell how far it climbs. We give each
# area a level h, and ask that
#
#     SLN = logistic(h of the target − h of the source)
#
# A link between equals then has an SLN of one half. Only differences matter, so V1 is put at 0.
#
# Were each neuron a coin toss, a link with ten thousand of them would fix its SLN to within a
# percent. But repeated injections differ far more than that. So the coin itself is drawn anew for
# each injection, which makes the counts beta-binomial and keeps the error bars honest.

# %%
fit = pc.fit_hierarchy(macaque)
pc.plot_hierarchy(fit)

# %% [markdown]
# Many higher areas overlap within their errors, so their exact ranks should not be trusted. Does a
# single ladder explain the links at all? If we sort the SLN matrix by level, links that climb lie
# above the diagonal and should have the high values.

# %%
levelled = fit.annotate(macaque)
ladder = fit.levels[pc.injected_areas(macaque)].sort_values().index
pc.plot_matrix(pc.edge_complete(levelled, areas=ladder), "sln")

# %% [markdown]
# What follows the ladder
# -----------------------
#
# A level is worth having because other things follow it, such as the number of spines on a
# pyramidal cell, which lesson 6 takes as the strength of an area's own excitation. The line lets us
# estimate the counts that nobody has made. They are drawn hollow, and stay flagged in the graph.

# %%
pc.plot_spines(pc.fill_spines(levelled), fit=pc.fit_spines(levelled))

# %% [markdown]
# Exercises
# ---------
#
# 1. Fit with the probit link. Does the order of the areas change?
# 2. Take 7A as the reference. What happens to the levels, and to their errors?
#
# Worked solutions are in ``solutions/solution_3.py``.
