# %% [markdown]
"""
What does a tracer injection tell us?
=====================================

You will learn how neuron counts become a directed graph, what FLN and SLN are, and why an
unknown link is not an absent one.
"""

# %%
import pandas as pd

import primateconn as pc

kind = "real" if pc.datasets.list_datasets()["present"].all() else "example"
data = pc.studies.Sources(kind)
print(f"Using the {kind} data")

# %% [markdown]
# From neurons to a link
# ----------------------
#
# A retrograde tracer is injected in one *target* area, and travels back along axons to the cell
# bodies in its *sources*. We count those, above layer 4 (supra) and below it (infra). Here is a
# toy injection in V2.

# %%
table = pd.DataFrame({"source": ["V1", "MT"], "target": "V2", "supra": [60, 5], "infra": [20, 15]})
toy = pc.from_counts(table)
toy.edges["V1", "V2"]

# %% [markdown]
# Injections differ in size, so raw counts cannot be compared. Two fractions can:
#
#     FLN = the neurons in this source / the neurons in all sources
#
#     SLN = this source's supra / (supra + infra)
#
# V1 holds 80 of the 100 neurons, so its FLN is 0.8. Of those, 60 lie above layer 4, so its SLN is
# 0.75. FLN is the strength of a link. SLN tells its kind, as lesson 3 shows. The edge runs from
# source to target, as the axon does, and so against the way that the tracer travelled.
#
# A whole cortex
# --------------
#
# A data set is many such injections. It is still an ordinary networkx graph.

# %%
macaque = data.macaque
print(pc.describe(macaque))
pc.plot_matrix(macaque)

# %% [markdown]
# Each column is one target. The grey ones were never injected, so we know nothing of their
# inputs. A white cell is different: someone looked, and found no neuron. Among the injected areas
# every link is known, and most analyses need just that part.

# %%
known = pc.edge_complete(macaque)
pc.plot_matrix(known)

# %% [markdown]
# Strong and weak links
# ---------------------
#
# The colour scale is logarithmic, because a few links carry most of an area's input while the
# weakest rest on a handful of neurons. Here are all the inputs of one area, in order.

# %%
inputs = pc.to_matrix(macaque)["V4"].loc[lambda fln: fln > 0].sort_values(ascending=False)
pc.plot_curves(inputs.rename("FLN"), title="the inputs of V4", log=True)

# %% [markdown]
# They span several powers of ten. An analysis that only asks whether a link exists treats the two
# ends of this curve alike, and one that uses FLN as it is sees little but the left end. Keep that
# choice in mind whenever a method takes weights.
#
# A link's reverse is a separate measurement, from another injection, and need not be as strong.

# %%
print("V1 → V4:", macaque.edges["V1", "V4"]["fln"])
print("V4 → V1:", macaque.edges["V4", "V1"]["fln"])

# %% [markdown]
# Exercises
# ---------
#
# 1. Check that the FLN of each injected area sums to 1 in the whole graph. Why does it not in the
#    edge-complete one?
# 2. How many of V2's sources does it take to make up 90% of its input?
#
# Worked solutions are in ``solutions/solution_1.py``.
