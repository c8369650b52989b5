# %% [markdown]
"""Solutions: How do I bring my own data and my own model?"""

# %%
import math
from dataclasses import dataclass

import primateconn as pc
from primateconn import dynamics as dyn

kind = "real" if pc.datasets.list_datasets()["present"].all() else "example"
data = pc.studies.Sources(kind)
graph = pc.edge_complete(data.macaque, renormalize=True)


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
# Exercise 1. The largest eigenvalue is (G − 1) / τ.

# %%
for G in (0.9, 1.1):
    print(dyn.fixed_point(graph, Rate(G=G), {"activity": 0}))

# %% [markdown]
# Exercise 2. It does not: delays change the way there, but not a state that stands still.


# %%
@dataclass(frozen=True)
class Delayed(Rate):
    def delays(self, network):
        return network.distances() / 1000


for model in (Rate(G=1.5), Delayed(G=1.5)):
    print(dyn.sweep(graph, model, dyn.Protocol(5))["activity"].mean().item())
