"""Published data, downloaded on request, and synthetic examples that need no download."""

from primateconn.datasets.catalogue import data_path, is_present, list_datasets
from primateconn.datasets.download import fetch
from primateconn.datasets.examples import example_bold, example_macaque, example_marmoset
from primateconn.datasets.macaque import fetch_macaque
from primateconn.datasets.marmoset import fetch_marmoset, fetch_marmoset_bold

__all__ = [
    "data_path",
    "example_bold",
    "example_macaque",
    "example_marmoset",
    "fetch",
    "fetch_macaque",
    "fetch_marmoset",
    "fetch_marmoset_bold",
    "is_present",
    "list_datasets",
]
