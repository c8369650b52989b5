# %% [markdown]
"""Solutions: Which way is up in the cortex?"""

# %%
import primateconn as pc

kind = "real" if pc.datasets.list_datasets()["present"].all() else "example"
data = pc.studies.Sources(kind)
macaque = data.macaque
fit = pc.fit_hierarchy(macaque)

# %% [markdown]
# Exercise 1. The scale changes, and the order hardly does.

# %%
probit = pc.fit_hierarchy(macaque, link="probit")
print(probit.levels.corr(fit.levels, method="spearman"))

# %% [markdown]
# Exercise 2. The levels all shift alike. The errors change, because each is that of a distance
# from the reference.

# %%
other = pc.fit_hierarchy(macaque, reference="7A")
print((fit.levels - other.levels).std(), fit.se.median(), other.se.median())
