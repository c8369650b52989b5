"""Simulating models on a connectome: one run with :func:`simulate`, many with :func:`sweep`."""

from primateconn.dynamics.keep import Final, Trace, WindowMeans
from primateconn.dynamics.model import Inputs, Model, Noise, State, Variable
from primateconn.dynamics.models.working_memory import WorkingMemory
from primateconn.dynamics.network import Network
from primateconn.dynamics.parameters import ByArea, PerArea, parameter
from primateconn.dynamics.protocol import Protocol, Pulse, Stimulus
from primateconn.dynamics.regime import REGIMES, Regime, classify_regime
from primateconn.dynamics.registry import list_models, load_model
from primateconn.dynamics.simulation import simulate
from primateconn.dynamics.sweeps.store import open_sweep
from primateconn.dynamics.sweeps.sweep import sweep

__all__ = [
    "REGIMES",
    "ByArea",
    "Final",
    "Inputs",
    "Model",
    "Network",
    "Noise",
    "PerArea",
    "Protocol",
    "Pulse",
    "Regime",
    "State",
    "Stimulus",
    "Trace",
    "Variable",
    "WindowMeans",
    "WorkingMemory",
    "classify_regime",
    "list_models",
    "load_model",
    "open_sweep",
    "parameter",
    "simulate",
    "sweep",
]
