"""The data on which a study runs."""

import functools
from typing import TypeAlias

import networkx as nx
import xarray as xr

from primateconn import datasets
from primateconn.graph import InputError

#: The published data sets on which the report rests.
DATASETS = (
    "macaque-tracer",
    "macaque-distances",
    "marmoset-tracer",
    "marmoset-geometry",
    "marmoset-mri",
)


class Sources:
    """The published data or the synthetic examples. Each part is loaded when first needed.

    Every study function takes one of these as ``data``, or just its kind.

    Parameters
    ----------
    kind
        ``"real"`` or ``"example"``.
    download
        Whether real data that are not in the data folder may be downloaded.
    """

    def __init__(self, kind: str = "real", *, download: bool = True) -> None:
        if kind not in ("real", "example"):
            raise InputError(f"data is {kind!r}, but must be 'real', 'example' or a Sources.")
        self.kind, self.download = kind, download

    def __repr__(self) -> str:
        return f"Sources({self.kind!r})"

    @classmethod
    def of(cls, data: "Data") -> "Sources":
        """``data`` itself, or the sources of that kind."""
        return data if isinstance(data, Sources) else cls(data)

    @functools.cached_property
    def macaque(self) -> nx.DiGraph:
        """All 91 areas."""
        if self.kind == "example":
            return datasets.example_macaque()
        return datasets.fetch_macaque(download=self.download)

    @functools.cached_property
    def marmoset(self) -> nx.DiGraph:
        """All 116 areas, with repeated injections pooled."""
        return self._marmoset("sum")

    @functools.cached_property
    def marmoset_averaged(self) -> nx.DiGraph:
        """All 116 areas, with the FLN of repeated injections averaged."""
        return self._marmoset("mean")

    @functools.cached_property
    def bold(self) -> xr.DataArray:
        """The marmoset at rest."""
        if self.kind == "example":
            return datasets.example_bold()
        return datasets.fetch_marmoset_bold(download=self.download)

    def _marmoset(self, repeats: str) -> nx.DiGraph:
        if self.kind == "example":
            return datasets.example_marmoset(repeats=repeats)
        return datasets.fetch_marmoset(repeats=repeats, download=self.download)


Data: TypeAlias = str | Sources
