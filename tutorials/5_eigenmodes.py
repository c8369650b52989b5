# %% [markdown]
"""
Does activity follow the wiring?
================================

You will learn what a graph's eigenmodes are, how they split activity into a smooth and a rough
part, and how nulls tell a finding from an accident.
"""

# %%
import primateconn as pc

kind = "real" if pc.datasets.list_datasets()["present"].all() else "example"
data = pc.studies.Sources(kind)
print(f"Using the {kind} data")

# %% [markdown]
# Eigenmodes are to a graph what sine waves are to a line. The first ones change little along
# strong links, and the last ones change most.

# %%
graph = pc.studies.xia2024.network(data=data)
modes = pc.eigenmodes(graph)
pc.plot_surface(graph, modes.vectors[2], label="mode 2")

# %% [markdown]
# Any frame of resting BOLD is a sum of modes. The smooth ones carry more than their share of its
# energy. A cutoff splits the spectrum in two.

# %%
result = pc.decoupling(modes, data.bold)
pc.plot_spectrum(result)

# %% [markdown]
# An area's decoupling index compares its rough part with its smooth part. The graph alone gives
# each area some index, so we test it against signals whose modes have random signs.

# %%
pc.plot_decoupling(pc.area_test(result, seed=0))

# %% [markdown]
# Would any graph do as well? The modes of rewired graphs rebuild functional connectivity far less
# well than the real ones.

# %%
pc.plot_reconstruction(pc.reconstruction_test(modes, data.bold, draws=50, seed=0))

# %% [markdown]
# Exercises
# ---------
#
# 1. Correlate decoupling with the hierarchy, once with a plain permutation test and once with the
#    variogram null.
# 2. How much does the map change if the bands are narrowed?
#
# Worked solutions are in ``solutions/5_eigenmodes.py``.
