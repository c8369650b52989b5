"""Stimuli that vary in time. They go in a protocol's ``pulses``, for any model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from primateconn.dynamics.protocol import Stimulus
from primateconn.graph.errors import InputError, check_choice, check_number

_SHAPES: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "half": lambda q: np.maximum(q, 0),
    "full": np.abs,
    "biased": lambda q: (1 + q) / 2,
    "sine": lambda q: q,
}


@dataclass(frozen=True, kw_only=True)
class Wave(Stimulus):
    """A function of q = sin(2π ``frequency`` t + ``phase``), with t from the onset.

    The ``shape`` is ``"half"`` for max(q, 0), ``"full"`` for abs(q), ``"biased"`` for (1 + q) / 2,
    or ``"sine"``. Each peaks at the amplitude.

    >>> wave = Wave("A11", onset=4, duration=1, amplitude=200, frequency=1)
    >>> wave.waveform(np.array([0.25, 0.75]))
    array([1., 0.])
    """

    frequency: float
    phase: float = 0.0
    shape: str = "half"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("frequency", self.frequency, positive=True)
        check_number("phase", self.phase)
        check_choice("shape", self.shape, _SHAPES)

    def waveform(self, elapsed: np.ndarray) -> np.ndarray:
        return _SHAPES[self.shape](np.sin(2 * np.pi * self.frequency * elapsed + self.phase))


@dataclass(frozen=True, kw_only=True)
class Bursts(Wave):
    """A :class:`Wave` that is on for ``length`` seconds of every ``period``; its phase runs on."""

    length: float
    period: float

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("period", self.period, positive=True)
        check_number("length", self.length, positive=True, maximum=self.period)

    def waveform(self, elapsed: np.ndarray) -> np.ndarray:
        return super().waveform(elapsed) * ((elapsed + 1e-9) % self.period < self.length)


@dataclass(frozen=True, kw_only=True)
class SmoothPulse(Stimulus):
    """y⁷ exp(−y) with y = t / ``tau``, scaled to peak at the amplitude, 7 tau after the onset."""

    tau: float = 0.004

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("tau", self.tau, positive=True)

    def waveform(self, elapsed: np.ndarray) -> np.ndarray:
        return (elapsed / self.tau / 7) ** 7 * np.exp(7 - elapsed / self.tau)


@dataclass(frozen=True, kw_only=True)
class Sampled(Stimulus):
    """Your own ``values`` times the amplitude, spread evenly from the onset to the end.

    Between samples it is a straight line.
    """

    values: Sequence[float]
    amplitude: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        values = np.asarray(self.values)
        if (
            values.ndim != 1
            or len(values) < 2
            or values.dtype.kind not in "biuf"
            or not np.isfinite(values).all()
        ):
            raise InputError("values must be two or more finite numbers in a row.")
        object.__setattr__(self, "values", tuple(values.astype(float).tolist()))
        object.__setattr__(
            self, "_samples", (np.linspace(0, self.duration, len(values)), values.astype(float))
        )

    def waveform(self, elapsed: np.ndarray) -> np.ndarray:
        return np.interp(elapsed, *vars(self)["_samples"])
