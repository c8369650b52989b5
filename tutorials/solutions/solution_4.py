# %% [markdown]
"""Solutions: How alike are macaque and marmoset?"""

# %%
import primateconn as pc

kind = "real" if pc.datasets.list_datasets()["present"].all() else "example"
data = pc.studies.Sources(kind)
macaque, marmoset = pc.consensus(data.macaque, data.marmoset)
comparison = pc.compare(macaque, marmoset)

# %% [markdown]
# Exercise 1. Subtract the logarithms.

# %%
print(comparison.log_fln.diff(axis="columns").iloc[:, 1].abs().nlargest(5))

# %% [markdown]
# Exercise 2. The estimate was made from a hierarchy, so a fit would only give that back.

# %%
try:
    pc.fit_hierarchy(pc.estimate_sln(marmoset))
except pc.InputError as error:
    print(error)
