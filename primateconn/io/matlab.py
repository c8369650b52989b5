"""Turns a MATLAB file into an npz of plain arrays: ``python matlab.py IN OUT LIMIT``.

It runs as a process of its own, because the compiled readers can crash on a damaged file.
"""

import struct
import sys
import warnings
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

_COMPRESSED = 15


def _unpacked_size(path: Path, limit: int) -> int:
    import h5py

    sizes = []
    if h5py.is_hdf5(path):
        with h5py.File(path) as file:

            def note(name: str, link: Any) -> None:
                if not isinstance(link, h5py.HardLink):
                    raise ValueError(f"{name} points elsewhere")
                if isinstance(item := file[name], h5py.Dataset):
                    if item.external or item.is_virtual:
                        raise ValueError(f"{name} is kept in another file")
                    sizes.append(item.nbytes)

            file.visititems_links(note)
        return sum(sizes)
    data, position, size = memoryview(path.read_bytes()), 128, 0
    order = {b"IM": "<", b"MI": ">"}.get(bytes(data[126:128]))
    while order and position + 8 <= len(data) and size <= limit:
        kind, length = struct.unpack_from(f"{order}II", data, position)
        stream, position = zlib.decompressobj(), position + 8 + length
        for start in range(position - length, min(position, len(data)), 2**14):
            if kind == _COMPRESSED and size <= limit:
                size += len(stream.decompress(data[start : min(start + 2**14, position)]))
    return size


def _leaves(name: str, value: Any, limit: int) -> Iterator[tuple[str, np.ndarray]]:
    """Numbers and lists of text, named by their path through structures and cells."""
    if hasattr(value, "toarray"):
        value = value.toarray() if 8 * np.prod(value.shape, dtype=float) <= limit else None
    if isinstance(value, dict):
        for key, item in value.items():
            if not key.startswith("__"):
                yield from _leaves(f"{name}.{key}".lstrip("."), item, limit)
    elif isinstance(value, list) or getattr(value, "dtype", None) == np.dtype(object):
        items = list(value.ravel() if isinstance(value, np.ndarray) else value)
        if items and all(isinstance(item, str) for item in items):
            yield name, np.array(items)
        else:
            for number, item in enumerate(items, 1):
                yield from _leaves(f"{name}.{number}", item, limit)
    elif isinstance(value, np.ndarray) and value.dtype.kind in "biufU":
        yield name, value


if __name__ == "__main__":
    from pymatreader import read_mat

    source, target, most = Path(sys.argv[1]), sys.argv[2], int(sys.argv[3])
    if _unpacked_size(source, most) > most:
        sys.exit(f"it unpacks to more than the limit of {most:,} bytes")
    with warnings.catch_warnings(action="ignore"):
        arrays: dict[str, Any] = {f"_{k}": v for k, v in _leaves("", read_mat(source), most)}
    np.savez(target, **arrays)
