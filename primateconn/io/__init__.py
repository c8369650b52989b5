"""Users' files, in and out. Nothing is unpickled, and no XML entity is expanded."""

from primateconn.io.area_tables import read_areas, read_consensus
from primateconn.io.images import parcellate
from primateconn.io.reading import read_connectome
from primateconn.io.signals import read_signals
from primateconn.io.writing import write_connectome

__all__ = [
    "parcellate",
    "read_areas",
    "read_connectome",
    "read_consensus",
    "read_signals",
    "write_connectome",
]
