"""Eigenmodes of directed connectomes, and signals seen through them."""

from primateconn.spectral.accuracy import Reconstruction, reconstruction
from primateconn.spectral.decoupling_index import Decoupling, decoupling
from primateconn.spectral.modes import Eigenmodes, eigenmodes

__all__ = [
    "Decoupling",
    "Eigenmodes",
    "Reconstruction",
    "decoupling",
    "eigenmodes",
    "reconstruction",
]
