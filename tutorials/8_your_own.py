# %% [markdown]
"""
How do I bring my own data and my own model?
============================================

You will learn to read a lab's file without turning it round, and to write a model that runs as
fast as the built-in ones.
"""

# %%
import math
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import primateconn as pc
from primateconn import dynamics as dyn

kind = "real" if pc.datasets.list_datasets()["present"].all() else "example"
data = pc.studies.Sources(kind)
print(f"Using the {kind} data")

# %% [markdown]
# Your data
# ---------
#
# A matrix read the wrong way round gives plausible, wrong results. So the reader never guesses
# silently. Here is a file that does not say which way it runs.

# %%
with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "lab.csv")
    path.write_text(";V1;V2;MT\nV1;0;0,7;0,1\nV2;0,6;0;0,2\nMT;0,1;0,3;0\n")
    try:
        pc.read_connectome(path)
    except pc.InputError as error:
        print(str(error).removeprefix(f"{path}: "))
    print(pc.describe(pc.read_connectome(path, rows="source")))

# %% [markdown]
# The semicolons and decimal commas needed no option. Always check the strongest link against what
# you know: a transposed matrix shows there first. At a terminal, ``primateconn info lab.csv`` gives
# the same summary.
#
# Your model
# ----------
#
# Let each area relax towards the input that it gets from the others:
#
#     τ dx/dt = −x + G Σ FLN tanh(x of the source)
#
# A model is a frozen dataclass: its parameters, its variables, what an area sends, and how one
# area changes. Write the equations for one area, in plain Python. The engine sums over the links,
# which by default weigh FLN, and compiles the whole.


# %%
@dataclass(frozen=True)
class Rate(dyn.Model):
    G: float = dyn.parameter(1.0)
    tau: dyn.PerArea = dyn.parameter(0.02, "s", positive=True)

    variables = (dyn.Variable("activity", initial=0.1),)

    def send(self, x):
        return math.tanh(x.activity)

    def derivatives(self, x, inputs):
        return {"activity": (self.G * inputs.coupling + inputs.stimulus - x.activity) / self.tau}


# %% [markdown]
# Test a new model on a case that you can solve. If each area's FLN sums to 1 and all areas are
# alike, a steady state has x = G tanh(x). So activity should die out below G = 1, and sustain
# itself above it.

# %%
graph = pc.edge_complete(data.macaque, renormalize=True)
grid = dyn.sweep(graph, Rate(), dyn.Protocol(5), over={"G": np.linspace(0, 2, 41)})
pc.plot_curves(grid["activity"].mean("area", keep_attrs=True))

# %% [markdown]
# Exercises
# ---------
#
# 1. Use ``dyn.fixed_point`` to show that silence loses its stability at G = 1.
# 2. Give the model conduction delays at 1 m/s. Does the steady state change?
#
# Worked solutions are in ``solutions/solution_8.py``.
