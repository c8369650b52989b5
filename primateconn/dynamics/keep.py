"""What a sweep keeps of each run. All of it is reduced while running."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

from primateconn.dynamics.protocol import area_tuple
from primateconn.graph.errors import InputError, check_number


@dataclass(frozen=True)
class Final:
    """The last value of some variables, each under its own name, such as ``rate``.

    By default, here and in the others, the variables are those that the model records.
    """

    variables: Sequence[str] | None = None


@dataclass(frozen=True)
class WindowMeans:
    """Means over named windows (start, stop) in s, such as ``rate_mean`` (window, area, pool).

    A window holds the steps with start ≤ t < stop.

    >>> WindowMeans({"rest": (3.5, 4), "delay": (9.5, 10)}).windows["delay"]
    (9.5, 10.0)
    """

    windows: Mapping[str, tuple[float, float]]
    _: KW_ONLY
    variables: Sequence[str] | None = None

    def __post_init__(self) -> None:
        try:
            windows = {str(name): (float(a), float(b)) for name, (a, b) in self.windows.items()}
        except (AttributeError, TypeError, ValueError):
            windows = {}
        if not windows:
            raise InputError("windows must be a dict of (start, stop), like {'delay': (9.5, 10)}.")
        for name, (start, stop) in windows.items():
            check_number(f"The start of window {name!r}", start, minimum=0)
            check_number(f"The stop of window {name!r}", stop, minimum=start)
        object.__setattr__(self, "windows", windows)


@dataclass(frozen=True, kw_only=True)
class Trace:
    """Samples of the time course, such as ``rate_trace`` (time, area, pool).

    Attributes
    ----------
    every
        Seconds between samples, a whole number of steps; by default one. Nothing is filtered.
    start
        The time of the first sample.
    areas
        Keep only these, along the dimension ``traced_area``.
    """

    every: float | None = None
    start: float = 0.0
    variables: Sequence[str] | None = None
    areas: Sequence[str] | None = None

    def __post_init__(self) -> None:
        if self.every is not None:
            check_number("every", self.every, positive=True)
        check_number("start", self.start, minimum=0)
        if self.areas is not None:
            object.__setattr__(self, "areas", area_tuple(self.areas))
