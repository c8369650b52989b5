"""The contract between the engine and a kernel.

A register holds either one area of many runs, which are its ``lanes``, or a ``tile`` of many areas
of one run. One of the two numbers is 1. Both ways do the same arithmetic in the same order.
"""

from dataclasses import dataclass

import numpy as np

from primateconn.dynamics.compiler.equations import Equations

#: A group is the runs that share the registers. Its record holds these numbers and addresses.
#: Arrays are [tile, ..., area in the tile, lane], and their shapes are given without the last two
#: axes; a "table" has neither. A "place" counts in steps of one number for each lane.
GROUP = np.dtype(
    [
        (name, np.int64)
        for name in (
            "first_step",
            "stop_step",
            "moving",  # 0 if every lane has settled, so that only recording is left
            "n_tiles",
            "state",  # [tile, row], with the outputs after the variables
            "trial",  # [tile, row], RK4's intermediate state
            "slope",  # [tile, row], RK4's weighted sum of slopes
            "uniform",  # [constant]
            "local",  # [tile, constant]
            "step_size",  # [tile], 0 for a lesioned area or a settled run
            "intact",  # [tile], 0 for a lesioned area
            "broken",  # [tile], the stages that ended in a state that is not finite
            "generators",  # [tile, 4]
            "draws",  # [tile, draw]
            "stimulus",  # [tile, pool]
            "n_driven",
            "driven",  # table of the places in stimulus that change at every step
            "waveforms",  # [step − first_step, driven], by lane only
            "n_signals",
            "senders",  # table [signal] of tiles
            "receivers",  # table [signal] of the places in local where the link function reads
            "n_slots",
            "history",  # [slot, signal, channel], a ring buffer
            "n_blocks",
            "block_starts",  # table [block + 1] of entries
            "offsets",  # table [entry] of places in history; [entry, target] if the kernel gathers
            "weights_differ",  # whether the lanes have weights of their own
            "weights",  # [entry, tile of the block, channel]; the lanes' axis only if they differ
            "coupling",  # [tile, channel]
            "n_windows",
            "windows",  # [window, first and stop step], by lane only
            "n_summed",
            "summed",  # table of places in state
            "sums",  # [window, summed], by lane only, in float64
            "next_sample",
            "sample_every",
            "n_traced",
            "traced",  # table of places in state
            "trace",  # [sample, traced], by lane only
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
    tile: int

    @property
    def width(self) -> int:
        """The numbers in a register."""
        return self.lanes * self.tile

    @property
    def block(self) -> int:
        """The coupling loop serves this many tiles at once, so their sums stay in registers."""
        return 4 if self.tile == 1 else 1

    @property
    def gathers(self) -> bool:
        """Whether two targets may get different values from the same source."""
        return self.delayed or bool(self.equations.received)

    @property
    def key(self) -> tuple[str, str, str, bool, int, int]:
        """Equal for specs with the same code."""
        return self.equations.digest, self.method, self.dtype, self.delayed, self.lanes, self.tile
