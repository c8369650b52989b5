"""Primate tract-tracing connectomes.

A connectome is a plain :class:`networkx.DiGraph` whose edges run from source to target.
Transforms return a new graph, analyses return a labelled result, and models run on a graph.
"""

import lazy_loader

__version__ = "0.1.0"

# The public names are listed in __init__.pyi, and each loads on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
