"""The simplified memory models of Mejías & Wang 2022, with one excitatory rate in each area."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from primateconn.dynamics.model import Inputs, Model, State, Variable
from primateconn.dynamics.network import Network
from primateconn.dynamics.parameters import PerArea, parameter


@dataclass(frozen=True, kw_only=True, repr=False)
class SimplifiedMemory(Model):
    """τ dr/dt = −r + φ(J η r + G Σ w r + I + stimulus), with φ a sigmoid up to 60 Hz.

    The graph's order of areas is the hierarchy. Only its links count, not their attributes; the
    paper's graph is complete, with 30 nodes.

    Attributes
    ----------
    eta, eta_first, eta_last, eta_max
        Unless given, η rises evenly from the first area to the last, but no higher than eta_max.
    delta
        A link has the weight 1 / N + δ if it runs up the hierarchy, and 1 / N − δ if down.
    """

    G: PerArea = parameter(0.2)
    J: PerArea = parameter(0.9092)
    background: PerArea = parameter(4.813627, "Hz")
    eta: PerArea = parameter(None)
    eta_first: float = parameter(0.56, per_area=False)
    eta_last: float = parameter(0.85, per_area=False)
    eta_max: float | None = parameter(None, per_area=False)
    delta: float = parameter(0.0, per_area=False)
    tau: PerArea = parameter(0.02, "s", positive=True)

    variables: ClassVar[tuple[Variable, ...]] = (Variable("rate", "Hz"),)

    def area_values(self, network: Network) -> dict[str, np.ndarray]:
        if self.eta is not None:
            return {}
        rising = np.linspace(self.eta_first, self.eta_last, len(network.areas))
        return {"eta": np.clip(rising, None, self.eta_max)}

    def weights(self, network: Network) -> np.ndarray:
        rank = np.arange(len(network.areas))
        return network.linked() * (1 / len(rank) + self.delta * np.sign(rank - rank[:, None]))

    def send(self, x: State) -> float:
        return x.rate

    def derivatives(self, x: State, inputs: Inputs) -> dict[str, Any]:
        recurrent = self.J * self.eta * self.send(x) + self.G * inputs.coupling
        return {"rate": self.relaxation(x.rate, recurrent + inputs.stimulus)}

    def relaxation(self, rate: float, drive: float) -> float:
        """The change of a rate that has this input besides the background."""
        return (60 / (1 + math.exp(-0.1 * (drive + self.background - 30))) - rate) / self.tau


@dataclass(frozen=True, kw_only=True, repr=False)
class MeanFieldMemory(SimplifiedMemory):
    """:class:`SimplifiedMemory` with the network replaced by its average rate ``field``.

    R relaxes to φ((0.7 α J + G) R + 0.55 × 0.85 β J G + I), and each area's ``rate`` to
    φ(J η r + G R + I). The default is first order; the preset ``second_order`` has the paper's
    fitted α and β.
    """

    alpha: float = parameter(1.0)
    beta: float = parameter(0.0)

    variables = (Variable("rate", "Hz"), Variable("field", "Hz"))
    presets: ClassVar[Mapping[str, Mapping[str, Any]]] = {
        "first_order": {},
        "second_order": {"alpha": 0.94, "beta": 10.0},
    }

    def weights(self, network: Network) -> np.ndarray:
        return np.zeros((len(network.areas),) * 2)

    def derivatives(self, x: State, inputs: Inputs) -> dict[str, Any]:
        correction = 0.55 * 0.85 * self.beta * self.J * self.G
        drive = (0.7 * self.alpha * self.J + self.G) * x.field + correction + inputs.stimulus
        own = super().derivatives(x, inputs._replace(coupling=x.field))
        return own | {"field": self.relaxation(x.field, drive)}


@dataclass(frozen=True, kw_only=True, repr=False)
class FacilitatingMemory(SimplifiedMemory):
    """:class:`SimplifiedMemory` in which an area's output is its rate times an ``efficacy`` p.

    dp/dt = (release − p) / tau_facilitation + facilitation × (1 − p) r
    """

    G: PerArea = parameter(6.0)
    background: PerArea = parameter(-10.0, "Hz")
    eta_first: float = parameter(0.05, per_area=False)
    eta_last: float = parameter(0.25, per_area=False)
    delta: float = parameter(0.05, per_area=False)
    release: PerArea = parameter(0.1, minimum=0, maximum=1)
    facilitation: PerArea = parameter(0.1, minimum=0)
    tau_facilitation: PerArea = parameter(1.5, "s", positive=True)

    variables = (Variable("rate", "Hz"), Variable("efficacy", initial=0.1))

    def send(self, x: State) -> float:
        return x.efficacy * x.rate

    def derivatives(self, x: State, inputs: Inputs) -> dict[str, Any]:
        decay = (self.release - x.efficacy) / self.tau_facilitation
        growth = self.facilitation * (1 - x.efficacy) * x.rate
        return super().derivatives(x, inputs) | {"efficacy": decay + growth}


@dataclass(frozen=True, kw_only=True, repr=False)
class ThresholdLinear(Model):
    """τ dr/dt = −r + max(0, local r + cross Σ r + I + stimulus − θ), over the graph's links.

    On two areas it has the fixed point (θ − I) / (local + cross − 1), also when local < 1. That
    point is unstable: a threshold, not a memory.
    """

    local: PerArea = parameter(0.6)
    cross: PerArea = parameter(0.6)
    background: PerArea = parameter(0.0, "Hz")
    threshold: PerArea = parameter(1.0, "Hz")
    tau: PerArea = parameter(0.02, "s", positive=True)

    variables = (Variable("rate", "Hz"),)

    def weights(self, network: Network) -> np.ndarray:
        return network.linked()

    def send(self, x: State) -> float:
        return x.rate

    def derivatives(self, x: State, inputs: Inputs) -> dict[str, Any]:
        drive = self.local * x.rate + self.cross * inputs.coupling + self.background
        return {"rate": (max(drive + inputs.stimulus - self.threshold, 0.0) - x.rate) / self.tau}
