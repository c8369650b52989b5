# %% [markdown]
"""Solutions: How can areas that forget remember together?"""

# %%
import numpy as np

import primateconn as pc
from primateconn import dynamics as dyn

kind = "real" if pc.datasets.list_datasets()["present"].all() else "example"
data = pc.studies.Sources(kind)
study = pc.studies.magrou2025
graph, model, task = study.network("macaque", data=data), study.model("macaque"), study.task()

# %% [markdown]
# Exercise 1. The title of the figure lists them.

# %%
marmoset = study.network("marmoset", data=data)
pc.plot_regimes(study.regimes_against_coupling(marmoset, G=np.linspace(0.2, 1.4, 25), seeds=8))

# %% [markdown]
# Exercise 2. Bisect on the cue's amplitude.

# %%
alone = task.replace(pulses=task.pulses[:1])


def remembered(grid):
    return dyn.is_active(grid["rate"]).any("area")


print(dyn.find_threshold(graph, model, alone, "cue_amplitude", remembered, between=(0, 0.3)))
