"""The contract between the engine and a kernel.

A vector holds either one area of many runs, which are its ``lanes``, or a ``tile`` of many areas
of one run. One of the two numbers is 1. Both ways do the same arithmetic in the same order.
"""

from dataclasses import dataclass

import numpy as np

from primateconn.dynamics.compiler.equations import Equations
from primateconn.dynamics.compiler.timescales import Timescales, separate

#: What ``broken`` holds for an area that is still finite.
UNBROKEN = 2**31 - 1

#: The sums that the coupling loop holds. Of AVX2's 16 registers, the others hold its operands.
SUMS_IN_REGISTERS = 12

#: The passes over a large graph take this many tiles at a time.
STRIP = 32

#: A group is the runs that share the vectors. Its record holds these numbers and addresses.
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
            "carried",  # [tile, value], what one pass over the tiles leaves for a later one
            "stride",  # the steps in one step of the slow variables
            "slow",  # [tile, slow variable, 3]: its last value, rounding error and slope
            "drives",  # [tile, drive], summed since the last slow step
            "watching",  # whether to fill in broken
            "broken",  # [tile], the first stage that ended in a state that is not finite
            "generators",  # [tile, 4]
            "draws",  # [tile, draw]
            "common",  # table [step − first_step, column, area] of the lanes' one seed, or 0
            "n_common",  # the vectors that the areas fill in that table
            "common_generators",  # [vector, 4] with areas in the lanes; 0 if another group draws
            "filters",  # table [row of filter_rows, area] of that seed, after its last step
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
            "n_full_blocks",  # the later ones have only spare tiles after their first short_block
            "targets",  # table [block, tile of the block] of tiles
            "block_starts",  # table [block + 1] of entries
            "offsets",  # table [entry] of places in history; [entry, target] if the kernel gathers
            "weights_differ",  # whether the lanes have weights of their own
            "weights",  # [entry, tile of the block, matrix]; the lanes' axis only if they differ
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
    """Everything on which a kernel's code depends.

    Attributes
    ----------
    registers
        How many of the processor's registers a vector spans.
    holds
        Whether some lanes must stand still, for a lesion or at rest.
    slow_rows
        The variables that take longer steps than the others.
    filter_rows
        The variables that only filter the noise, if every group can read them from a table.
    matrices
        A number for each channel's weights. Channels with equal weights have one number.
    in_strips
        Whether the passes work in strips, which pays only on a large graph.
    stimulated
        Whether any stimulus may be on.
    """

    equations: Equations
    method: str
    dtype: str
    delayed: bool
    lanes: int
    tile: int
    registers: int
    holds: bool
    slow_rows: tuple[int, ...]
    filter_rows: tuple[int, ...]
    matrices: tuple[int, ...]
    in_strips: bool
    stimulated: bool = True

    @property
    def timescales(self) -> Timescales:
        """The equations, cut into those of every step and those of the longer steps."""
        parts = separate(self.equations.derivatives, self.slow_rows)
        fast = {row: node for row, node in parts.fast.items() if row not in self.filter_rows}
        return parts._replace(fast=fast)

    @property
    def width(self) -> int:
        """The numbers in a vector."""
        return self.lanes * self.tile

    @property
    def block(self) -> int:
        """The coupling loop serves this many tiles at once, so their sums stay in registers."""
        if self.tile > 1:
            return 1
        return min(max(SUMS_IN_REGISTERS // (len(self.matrices) * self.registers), 2), 6)

    @property
    def short_block(self) -> int:
        """A smaller block, for a sparse graph or for the last few tiles."""
        return self.block if self.gathers else min(self.block, 4)

    @property
    def gathers(self) -> bool:
        """Whether two targets may get different values from the same source."""
        return self.delayed or bool(self.equations.received)

    @property
    def key(self) -> tuple[object, ...]:
        """Equal for specs with the same code."""
        return self.equations.digest, *[*vars(self).values()][1:]
