"""Arrays with one lane a run, and the records that tell a kernel where they are."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from primateconn.dynamics.compiler.layout import GROUP

_CACHE_LINE = 64


class Groups:
    """A batch of runs, cut into groups that fill the lanes. Spare lanes stay at rest."""

    def __init__(self, n_runs: int, lanes: int, dtype: str) -> None:
        self.n_runs, self.lanes, self.dtype = n_runs, lanes, dtype
        self.count = math.ceil(n_runs / lanes)
        self.group, self.lane = np.divmod(np.arange(n_runs), lanes)
        self.records = np.zeros(self.count, GROUP)
        # The kernel holds only addresses, so the arrays are kept alive here.
        self.arrays: dict[str, Any] = {}
        self._in_lanes: set[str] = set()

    def allocate(self, name: str, shape: tuple[int, ...], dtype: Any = None) -> None:
        """Give each group an array of zeros [*shape, lane]."""
        array = aligned_zeros((self.count, *shape, self.lanes), dtype or self.dtype)
        self.arrays[name] = array
        self._in_lanes.add(name)
        self.records[name] = array.ctypes.data + array.strides[0] * np.arange(self.count)

    def load(self, name: str, by_run: np.ndarray, dtype: Any = None) -> None:
        """Give each group an array, from values [run, ...]."""
        self.allocate(name, by_run.shape[1:], dtype)
        self.write(name, by_run)

    def write(self, name: str, values: Any, runs: Any = slice(None)) -> None:
        """Overwrite the lanes of some runs."""
        with np.errstate(over="ignore"):
            self.arrays[name][self.group[runs], ..., self.lane[runs]] = values

    def read(self, name: str) -> np.ndarray:
        """A copy of an array as [run, ...]."""
        return self.arrays[name][self.group, ..., self.lane]

    def swap(self, first: np.ndarray, second: np.ndarray, others: Sequence[np.ndarray]) -> None:
        """Exchange the lanes at these positions, also in ``others``. Weights stay behind."""
        here, there = (
            np.divmod(np.concatenate(p), self.lanes) for p in ((first, second), (second, first))
        )
        for array in (*(self.arrays[name] for name in self._in_lanes), *others):
            array[here[0], ..., here[1]] = array[there[0], ..., there[1]]
        moved = np.arange(self.count * self.lanes)
        moved[first], moved[second] = second, first
        self.group, self.lane = np.divmod(moved[self.group * self.lanes + self.lane], self.lanes)

    def share(self, name: str, table: Any) -> None:
        """Give all groups one table of indices."""
        self.arrays[name] = np.ascontiguousarray(table, dtype=np.int32)
        self.records[name] = self.arrays[name].ctypes.data


def aligned_zeros(shape: tuple[int, ...], dtype: Any) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(shape)
