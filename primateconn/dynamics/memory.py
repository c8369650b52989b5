"""Refusing a request that cannot fit, before any of it is run."""

from pathlib import Path

import numpy as np

from primateconn.dynamics.engine.system import System
from primateconn.graph import InputError

# A container or a batch job may be allowed far less than the machine has.
_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def available_bytes() -> int:
    """The memory that this process could still use."""
    import psutil

    available = psutil.virtual_memory().available
    for path in map(Path, _CGROUP_LIMITS):
        if path.is_file() and (limit := path.read_text().strip()).isdigit():
            available = min(available, int(limit) - psutil.Process().memory_info().rss)
    return available


def working_bytes(system: System, dtype: str) -> int:
    """The most that one run needs in the engine, apart from what it records."""
    equations, n_areas = system.equations, len(system.areas)
    signals = n_areas
    if equations.received:
        varying = [value for value in system.parameters.values() if np.ndim(value)]
        signals *= np.unique(varying, axis=1).shape[1] if varying else 1
    slots = 1 if system.delays is None else int(system.delays.max()) + 1
    rows = 6 * len(equations.signature.rows) + 3 * len(equations.local) + 12
    numbers = slots * signals * len(equations.sent) + n_areas * rows + 4 * system.weights.size
    return numbers * np.dtype(dtype).itemsize


def require_memory(needed: int, request: str, remedy: str) -> None:
    """Raise unless this many bytes are free."""
    if needed > (available := available_bytes()):
        raise InputError(
            f"{request} would need {needed / 1e9:,.1f} GB of memory, and {available / 1e9:,.1f} GB "
            f"are free. {remedy}"
        )
