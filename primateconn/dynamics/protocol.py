"""What is done to a network during a run."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import numpy as np
import xarray as xr

from primateconn.graph.atlas import as_name
from primateconn.graph.errors import InputError, check_number


def area_tuple(areas: str | Iterable[str] | None) -> tuple[str, ...]:
    """Area names without repeats. One name is one area, not its letters."""
    if areas is None:
        return ()
    several = isinstance(areas, Iterable) and not isinstance(areas, str)
    return tuple(
        dict.fromkeys(a if type(a) is str else as_name(a) for a in (areas if several else [areas]))
    )


@dataclass(frozen=True)
class Stimulus:
    """Base of all stimuli: ``amplitude × waveform(t − onset)`` while onset ≤ t < onset + duration.

    Attributes
    ----------
    areas
        The areas that get it.
    pool
        The pool that gets it, if the model has pools.
    onset, duration
        In s.
    amplitude
        In the unit of the model's input, such as nA.
    name
        Names its sweep axes, such as ``cue_amplitude``. Without one they go by position, such as
        ``pulse0_amplitude``.
    """

    areas: Sequence[str]
    pool: str | None = None
    _: KW_ONLY
    onset: float
    duration: float
    amplitude: float
    name: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "areas", area_tuple(self.areas))
        check_number("onset", self.onset, minimum=0)
        check_number("duration", self.duration, minimum=0)
        check_number("amplitude", self.amplitude)

    def waveform(self, elapsed: np.ndarray) -> np.ndarray:
        """The stimulus at unit amplitude, at these seconds after its onset."""
        raise InputError(f"{type(self).__name__} has no waveform. Use Pulse, or define one.")


@dataclass(frozen=True)
class Pulse(Stimulus):
    """A constant input to one pool of some areas. See :class:`Stimulus` for its fields.

    >>> Pulse("V1", "A", onset=4, duration=0.5, amplitude=0.3).areas
    ('V1',)
    """

    def waveform(self, elapsed: np.ndarray) -> np.ndarray:
        return np.ones_like(elapsed)


@dataclass(frozen=True)
class Protocol:
    """One trial.

    Attributes
    ----------
    duration
        In s.
    pulses
        The stimuli. Those that overlap add up.
    lesions
        Areas whose variables are held at 0 and which send nothing. Weights are not rescaled.
    initial
        Starting values by variable, where they differ from the model's: a number, numbers by
        area, or a DataArray over area and pool. The last sample of a run will do, if it recorded
        the variables. With delays, the state is taken to have held these values for ever.
    """

    duration: float
    pulses: Sequence[Stimulus] = ()
    _: KW_ONLY
    lesions: Sequence[str] = ()
    initial: Mapping[Any, Any] = dataclasses.field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        check_number("duration", self.duration, positive=True)
        pulses = (self.pulses,) if isinstance(self.pulses, Stimulus) else tuple(self.pulses)
        for number, pulse in enumerate(pulses):
            if not isinstance(pulse, Stimulus):
                raise InputError(f"pulses[{number}] is {pulse!r}, but must be a Pulse.")
            if pulse.onset >= self.duration:
                raise InputError(
                    f"pulses[{number}] starts at {pulse.onset} s, and the run ends at "
                    f"{self.duration} s. Lengthen the run; all times are in seconds."
                )
        names = [pulse.name for pulse in pulses if pulse.name]
        if len(set(names)) < len(names):
            raise InputError(f"Two pulses have the same name ({', '.join(names)}). Rename one.")
        if not isinstance(self.initial, Mapping):
            raise InputError("initial must be a dict by variable, such as {'rate': 5.0}.")
        initial = {
            name: value.copy() if isinstance(value, dict | xr.DataArray) else value
            for name, value in self.initial.items()
        }
        object.__setattr__(self, "pulses", pulses)
        object.__setattr__(self, "lesions", area_tuple(self.lesions))
        object.__setattr__(self, "initial", initial)

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed."""
        return dataclasses.replace(self, **changes)
