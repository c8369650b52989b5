"""The shape of a result, from which it is assembled in memory or from a store."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr


@dataclass(frozen=True)
class Column:
    """One variable of a result: the dimensions, type and unit of what each run gives."""

    dims: tuple[str, ...]
    dtype: str
    unit: str = ""

    def blank(self, shape: tuple[int, ...]) -> np.ndarray:
        """An array of unknown values: NaN, empty text or false."""
        dtype = np.dtype(self.dtype)
        return np.full(shape, np.nan, dtype) if dtype.kind == "f" else np.zeros(shape, dtype)


@dataclass(frozen=True)
class Coordinate:
    """Labels along one dimension."""

    dim: str
    values: Any
    unit: str = ""


@dataclass(frozen=True)
class Layout:
    """A result without its values. Runs are numbered in C order over ``run_dims``."""

    run_dims: tuple[str, ...]
    coords: Mapping[str, Coordinate]
    columns: Mapping[str, Column]
    attrs: Mapping[str, Any]

    def shape(self, dims: tuple[str, ...]) -> tuple[int, ...]:
        return tuple(len(self.coords[dim].values) for dim in dims)

    @property
    def n_runs(self) -> int:
        return math.prod(self.shape(self.run_dims))

    @property
    def bytes_per_run(self) -> int:
        sizes = ((self.shape(c.dims), np.dtype(c.dtype).itemsize) for c in self.columns.values())
        return sum(math.prod(shape) * itemsize for shape, itemsize in sizes)

    def blank(self, n_runs: int) -> dict[str, np.ndarray]:
        """Each column for some runs, as [run, ...], with nothing known yet."""
        return {name: c.blank((n_runs, *self.shape(c.dims))) for name, c in self.columns.items()}

    def dataset(self, values: Mapping[str, np.ndarray]) -> xr.Dataset:
        """Label the columns of all runs."""
        variables = {}
        for name, column in self.columns.items():
            dims = (*self.run_dims, *column.dims)
            # A variable is often passed on alone, and must still say what it rests on.
            flags = {key: self.attrs[key] for key in ("species", "synthetic", "estimates")}
            variables[name] = (dims, values[name].reshape(self.shape(dims)), _units(column) | flags)
        coords = {name: (c.dim, np.asarray(c.values), _units(c)) for name, c in self.coords.items()}
        return xr.Dataset(variables, coords, dict(self.attrs))


def _units(described: Column | Coordinate) -> dict[str, Any]:
    return {"units": described.unit} if described.unit else {}
