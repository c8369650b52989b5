from dataclasses import dataclass
from math import cos, sin

from primateconn import dynamics as dyn


@dataclass(frozen=True)
class Kuramoto(dyn.Model):
    K: float = dyn.parameter(5.0, "1/s")
    omega: dyn.PerArea = dyn.parameter(0.0, "1/s")

    variables = (dyn.Variable("phase"),)
    method = "rk4"

    def weights(self, network):
        return network.links("fln"), network.links("fln")

    def send(self, x):
        return sin(x.phase), cos(x.phase)

    def derivatives(self, x, inputs):
        sines, cosines = inputs.coupling
        return {"phase": self.omega + self.K * (sines * cos(x.phase) - cosines * sin(x.phase))}
