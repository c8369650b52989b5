"""Refusing a request that cannot fit, before any of it is run."""

import numpy as np

from primateconn.dynamics.engine.ram_limits import room_in_cgroups, room_under_ulimit
from primateconn.dynamics.engine.system import System
from primateconn.graph import InputError

# Python's own needs vary by more than this, and asking the system would slow a short run.
_NEGLIGIBLE = 32e6


def available_memory() -> tuple[int, str]:
    """The memory that this process could still use, and the limit that decides that, if any."""
    import psutil

    free = psutil.virtual_memory().available
    room, limit = min([(free, ""), *room_under_ulimit(), *room_in_cgroups()])
    return max(room, 0), limit


def working_bytes(system: System, dtype: str) -> int:
    """The most that one run needs in the engine, apart from what it records."""
    equations, n_areas = system.equations, len(system.areas)
    signals = n_areas
    if equations.received:
        varying = [value for value in system.parameters.values() if np.ndim(value)]
        signals *= np.unique(varying, axis=1).shape[1] if varying else 1
    slots = 1 if system.delays is None else int(system.delays.max()) + 1
    rows = 16 * len(equations.signature.rows) + 3 * len(equations.local) + 12
    numbers = slots * signals * len(equations.sent) + n_areas * rows + 4 * system.weights.size
    return numbers * np.dtype(dtype).itemsize


def require_memory(needed: int, request: str, remedy: str) -> None:
    """Raise unless this many bytes are free."""
    if needed < _NEGLIGIBLE:
        return
    available, limit = available_memory()
    if needed > available:
        raise InputError(
            f"{request} would need {_size(needed)} of memory, and {_size(available)} "
            f"are free{limit and ' under '}{limit}. {remedy}"
        )


def _size(n_bytes: int) -> str:
    return f"{n_bytes / 1e9:,.1f} GB" if n_bytes >= 1e9 else f"{n_bytes / 1e6:.0f} MB"
