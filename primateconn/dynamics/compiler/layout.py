"""The contract between the engine and a kernel."""

from dataclasses import dataclass

import numpy as np

from primateconn.dynamics.compiler.equations import Equations

#: The coupling loop serves this many targets at once, so their sums stay in registers.
BLOCK = 4

#: A group is the runs that share the lanes. Its record holds these numbers and addresses. An
#: array's shape is given without its last axis, the lanes; "table" marks one without that axis.
GROUP = np.dtype(
    [
        (name, np.int64)
        for name in (
            "first_step",
            "stop_step",
            "moving",  # 0 if every lane has settled, so that only recording is left
            "n_areas",
            "state",  # [area, row], with the outputs after the variables
            "trial",  # [area, row], RK4's intermediate state
            "slope",  # [area, row], RK4's weighted sum of slopes
            "uniform",  # [constant]
            "local",  # [area, constant]
            "step_size",  # [area], 0 for a lesioned area or a settled run
            "intact",  # [area], 0 for a lesioned area
            "broken",  # [area], the stages that ended in a state that is not finite
            "generators",  # [area, 4]
            "draws",  # [area, draw]
            "stimulus",  # [area, pool]
            "n_driven",
            "driven",  # table of the places in stimulus that change at every step
            "waveforms",  # [step − first_step, driven]
            "n_signals",
            "senders",  # table [signal] of areas
            "receivers",  # table [signal] of areas whose parameters the link function takes
            "n_slots",
            "history",  # [slot, signal, channel], a ring buffer
            "n_blocks",
            "block_starts",  # table [block + 1] of entries
            "offsets",  # table [entry] into history; [entry, target] if the kernel gathers
            "weights_differ",  # whether the lanes have weights of their own
            "weights",  # [entry, target, channel], a table unless they differ
            "coupling",  # [area, channel]
            "n_windows",
            "windows",  # [window, first and stop step]
            "n_summed",
            "summed",  # table of places in state
            "sums",  # [window, summed], in float64
            "next_sample",
            "sample_every",
            "n_traced",
            "traced",  # table of places in state
            "trace",  # [sample, traced]
        )
    ]
)


@dataclass(frozen=True)
class KernelSpec:
    """Everything on which a kernel's code depends."""

    equations: Equations
    method: str
    dtype: str
    delayed: bool
    lanes: int

    @property
    def gathers(self) -> bool:
        """Whether two targets may get different values from the same source."""
        return self.delayed or bool(self.equations.received)

    @property
    def key(self) -> tuple[str, str, str, bool, int]:
        """Equal for specs with the same code."""
        return self.equations.digest, self.method, self.dtype, self.delayed, self.lanes
