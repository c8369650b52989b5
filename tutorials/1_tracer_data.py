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
# A retrograde tracer is injected in one *target* area, and travels back along axons to the cell
# bodies in its *sources*. We count those, above layer 4 (supra) and below it (infra). Here is a
# toy injection in V2.

# %%
table = pd.DataFrame({"source": ["V1", "MT"], "target": "V2", "supra": [60, 5], "infra": [20, 15]})
toy = pc.from_counts(table)
toy.edges["V1", "V2"]

# %% [markdown]
# V1 holds 80 of the 100 neurons, so its FLN is 0.8. Of those, 60 lie above layer 4, so its SLN is
# 0.75. The edge runs from source to target, as the axon does. A whole data set is many such
# injections.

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
# The colour scale is logarithmic, because a few links carry most of an area's input while the
# weakest rest on a handful of neurons.

# %%
pc.to_matrix(known)["V2"].nlargest(5)

# %% [markdown]
# Exercises
# ---------
#
# 1. Check that the FLN of each injected area sums to 1 in the whole graph. Why does it not in the
#    edge-complete one?
# 2. How many of V2's sources does it take to make up 90% of its input?
#
# Worked solutions are in ``solutions/1_tracer_data.py``.
