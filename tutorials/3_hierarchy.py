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
# Links that run away from the senses start mostly above layer 4, and have a high SLN. Those that
# run back start mostly below it. The two directions of a pair tend to differ.

# %%
macaque = data.macaque
sln = pc.to_matrix(macaque, "sln")
print(sln.loc["V1", "V4"], sln.loc["V4", "V1"])

# %% [markdown]
# We give each area a level h, such that logit(SLN) is about h of the target minus h of the
# source. Injections differ far more than coin tosses would, so the counts are taken as beta-
# binomial. Only differences matter, so V1 is put at 0.

# %%
fit = pc.fit_hierarchy(macaque)
pc.plot_hierarchy(fit)

# %% [markdown]
# The bottom is well resolved, while many higher areas overlap. A level is worth having because
# other things follow it, such as the number of spines on a pyramidal cell. That lets us estimate
# the counts that nobody has made; they are drawn hollow.

# %%
levelled = fit.annotate(macaque)
pc.plot_spines(pc.fill_spines(levelled), fit=pc.fit_spines(levelled))

# %% [markdown]
# Exercises
# ---------
#
# 1. Fit with the probit link. Does the order of the areas change?
# 2. Take 7A as the reference. What happens to the levels, and to their errors?
#
# Worked solutions are in ``solutions/3_hierarchy.py``.
