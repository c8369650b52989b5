"""A model of your own, in twenty lines: the Wilson–Cowan oscillator in every area.

Run this file to see at which coupling the network starts to oscillate.
"""

import math
from dataclasses import dataclass

import primateconn as pc
from primateconn import dynamics as dyn


def sigmoid(current):
    return 1 / (1 + math.exp(-1.5 * (current - 3)))


@dataclass(frozen=True)
class WilsonCowan(dyn.Model):
    G: float = dyn.parameter(0.6)
    drive: dyn.PerArea = dyn.parameter(0.5)
    tau: dyn.PerArea = dyn.parameter(0.01, "s", positive=True)
    sigma: float = dyn.parameter(0.001, "1/√s", minimum=0)

    variables = (dyn.Variable("activity", pools="EI"),)
    noise = dyn.Noise("sigma")

    def weights(self, network):
        return network.links("fln")

    def send(self, x):
        return x.activity.E

    def derivatives(self, x, inputs):
        e, i = x.activity
        to_e = 16 * e - 12 * i + self.drive + self.G * inputs.coupling + inputs.stimulus.E
        to_i = 15 * e - 3 * i + inputs.stimulus.I
        de = ((1 - e) * sigmoid(to_e) - e) / self.tau + inputs.noise
        return {"activity": (de, ((1 - i) * sigmoid(to_i) - i) / self.tau)}


if __name__ == "__main__":
    graph = pc.edge_complete(pc.datasets.example_macaque())
    over = {"G": [0, 1, 2, 4, 8]}
    grid = dyn.sweep(graph, WilsonCowan(), dyn.Protocol(2), over=over, keep=dyn.Trace(start=1))
    swing = grid["activity_trace"].sel(pool="E").std("time").mean(["seed", "area"])
    print("Mean SD of E over time, on the synthetic macaque:", swing.to_series(), sep="\n")
