"""Which rhythmic stimuli switch a network to another state."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import networkx as nx
import xarray as xr

from primateconn.dynamics import Model, Protocol, Trace, Wave, envelope, sweep
from primateconn.graph import InputError


def transition_map(
    graph: nx.DiGraph,
    model: Model,
    wave: Wave,
    *,
    frequencies: Iterable[float],
    targets: Sequence[Sequence[str]] | Mapping[str, Sequence[str]],
    watch: str,
    low: float = 25.0,
    window: float = 0.2,
    **options: Any,
) -> xr.DataArray:
    """Seconds from a wave's onset to the first drop, as (target, frequency, seed); NaN for none.

    Parameters
    ----------
    wave
        The stimulus, whose areas and frequency are varied. The run ends when it does.
    targets
        Areas or lists of areas to stimulate, or a dict that labels them.
    watch, low, window
        The area whose envelope is read, as in :func:`~primateconn.dynamics.transitions`.
    options
        Passed to :func:`~primateconn.dynamics.sweep`, such as ``seeds``.
    """
    if not isinstance(wave, Wave):
        raise InputError("wave must be a Wave, whose frequency can be varied.")
    dt = options.get("dt") or model.dt
    # One window before the onset shows whether there is anything to drop from.
    every = dt * max(round(window / 200 / dt), 1)
    keep = Trace(every=every, start=max(wave.onset - window, 0), areas=[watch])
    over = {"pulse0_areas": targets, "pulse0_frequency": frequencies}
    grid = sweep(
        graph, model, Protocol(wave.onset + wave.duration, [wave]), over=over, keep=keep, **options
    )
    trace = next(iter(grid.values())).isel(traced_area=0, drop=True)
    below = envelope(trace, window=window) < low
    if below.isel(time=0).any():
        raise InputError(
            f"The envelope of {watch} is below low={low:g} before the stimulus, so it cannot drop. "
            "Lower low, watch another area, or start the wave later."
        )
    latency = (below.idxmax("time") - wave.onset).clip(0).where(below.any("time"))
    named = latency.rename(pulse0_areas="target", pulse0_frequency="frequency")
    return named.rename("first drop").assign_attrs(trace.attrs, units="s")
