# %% [markdown]
"""
How can areas that forget remember together?
============================================

You will learn how a memory can live in the loops between areas, and how to map a model's
behaviour with a sweep.
"""

# %%
import numpy as np

import primateconn as pc
from primateconn import dynamics as dyn

kind = "real" if pc.datasets.list_datasets()["present"].all() else "example"
data = pc.studies.Sources(kind)
print(f"Using the {kind} data")

# %% [markdown]
# One area can hold a memory only if its self-excitation Js is strong enough. Left of the fold,
# rest is the only state. In the models below, no area's Js is above 0.42.

# %%
rest, memory = pc.studies.mejias2022.isolated_area()
pc.plot_branch(memory, also=[rest])

# %% [markdown]
# Now link eleven parietal and prefrontal areas. A cue goes to pool A, and later a distractor to
# pool B. The activity outlasts the cue, although no area could keep it up alone.

# %%
study = pc.studies.magrou2025
graph, model, task = study.network("macaque", data=data), study.model("macaque"), study.task()
run = dyn.simulate(graph, model, task, seed=0, every=0.01)
pc.plot_traces(run, pools=["A", "B"])
dyn.classify_regime(run)

# %% [markdown]
# One run is an anecdote. A sweep repeats it over the strength G of all links, with several seeds.
# With weak links, no memory forms at all.

# %%
grid = dyn.sweep(
    graph, model, task, over={"G": np.linspace(0.2, 1.4, 25)}, seeds=8, keep=dyn.Regime()
)
pc.plot_regimes(grid)

# %% [markdown]
# Exercises
# ---------
#
# 1. Make the same sweep for the marmoset. Which of its inputs are estimates?
# 2. Find the weakest cue that leaves a memory when there is no distractor.
#
# Worked solutions are in ``solutions/6_working_memory.py``.
