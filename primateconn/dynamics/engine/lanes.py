"""Arrays laid out for the registers, and the records that tell a kernel where they are."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from primateconn.dynamics.compiler.layout import GROUP, KernelSpec

_CACHE_LINE = 64


class Groups:
    """A batch of runs, cut into groups that fill the lanes. Spare lanes and areas are unread."""

    def __init__(self, n_runs: int, n_areas: int, spec: KernelSpec) -> None:
        self.n_runs, self.n_areas = n_runs, n_areas
        self.lanes, self.tile, self.dtype = spec.lanes, spec.tile, spec.dtype
        self.count, self.n_tiles = math.ceil(n_runs / self.lanes), math.ceil(n_areas / self.tile)
        self.group, self.lane = np.divmod(np.arange(n_runs), self.lanes)
        self.records = np.zeros(self.count, GROUP)
        # The kernel holds only addresses, so the arrays are kept alive here.
        self.arrays: dict[str, Any] = {}
        self._in_lanes: set[str] = set()

    def tiled(self, values: np.ndarray) -> np.ndarray:
        """Values [run, area, ...] as [run, tile, ..., area in the tile]."""
        padded = np.zeros((len(values), self.n_tiles * self.tile, *values.shape[2:]), values.dtype)
        padded[:, : self.n_areas] = values
        tiles = padded.reshape(len(values), self.n_tiles, self.tile, *values.shape[2:])
        return np.moveaxis(tiles, 2, -1)

    def repeated(self, values: np.ndarray) -> np.ndarray:
        """Values that all areas share, once for each area of a tile."""
        return values[..., None].repeat(self.tile, axis=-1)

    def places(self, positions: Any, length: int) -> np.ndarray:
        """Where positions in an array [area, length] lie once it is tiled."""
        area, column = np.divmod(np.asarray(positions, int), length or 1)
        return (area // self.tile * length + column) * self.tile + area % self.tile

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
        """An array as [run, ...]. Copy what must outlast the next call of the kernel."""
        array = self.arrays[name]
        return array[..., 0] if self.lanes == 1 else array[self.group, ..., self.lane]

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
