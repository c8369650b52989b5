"""Files of named arrays: npy, npz and MATLAB."""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import IO

import numpy as np

from primateconn.graph.errors import InputError, listing
from primateconn.io import limits
from primateconn.io.options import Options, option

SUFFIXES = (".npy", ".npz", ".mat")
_MATLAB_SECONDS = 300


def read_arrays(path: Path) -> dict[str, np.ndarray]:
    """Every array of numbers or text, by name."""
    if path.suffix.lower() == ".mat":
        return _read_matlab(path)
    if path.suffix.lower() == ".npy":
        with path.open("rb") as file:
            return {path.stem: _read_npy(file, path.stat().st_size)}
    with limits.open_archive(path) as archive:
        arrays = {}
        for member in archive.infolist():
            with archive.open(member) as stream:
                arrays[member.filename.removesuffix(".npy")] = _read_npy(stream, member.file_size)
        return arrays


def _read_npy(file: IO[bytes], size: int) -> np.ndarray:
    npy = np.lib.format
    version = npy.read_magic(file)
    shape, _, dtype = (
        npy.read_array_header_1_0 if version == (1, 0) else npy.read_array_header_2_0
    )(file)
    if dtype.hasobject:
        raise InputError(
            "It holds pickled objects, which are never loaded, because they can run code. Save "
            "numbers as floats, and names with dtype=str."
        )
    if np.prod(shape, dtype=float) * max(dtype.itemsize, 1) > max(size, 8):
        raise InputError(
            f"It claims the shape {shape}, but is too short for that. Export it again."
        )
    file.seek(0)
    array = npy.read_array(file, allow_pickle=False)
    return np.strings.decode(array, "utf-8") if array.dtype.kind == "S" else array


def _read_matlab(path: Path) -> dict[str, np.ndarray]:
    with tempfile.TemporaryDirectory() as folder:
        converted, script = Path(folder, "arrays.npz"), Path(__file__).with_name("matlab.py")
        # -P keeps the script's folder off the path, where our numbers.py would hide Python's.
        command = [
            sys.executable,
            "-P",
            str(script),
            str(path.resolve()),
            str(converted),
            str(limits.MOST_BYTES),
        ]
        done = subprocess.run(
            command, capture_output=True, text=True, errors="replace", timeout=_MATLAB_SECONDS
        )
        if done.returncode:
            cause = (done.stderr.strip().splitlines() or ["the reader crashed"])[-1][:200]
            raise InputError(f"It cannot be read as a MATLAB file ({cause}). Export it again.")
        return {name[1:]: array for name, array in read_arrays(converted).items()}


def choose(
    arrays: dict[str, np.ndarray], candidates: list[str], what: str, options: Options
) -> str:
    """The array that ``variable`` names, or else the only candidate."""
    described = listing((f"{name} {array.shape}" for name, array in arrays.items()), most=30)
    if options.variable is not None:
        candidates = [name for name in arrays if name.casefold() == options.variable.casefold()]
    if len(candidates) != 1 or arrays[candidates[0]].dtype.kind not in "biuf":
        raise InputError(
            f"Choose the {what} with {option('variable')}; it has {described or 'no array'}."
        )
    return candidates[0]


def names_among(
    arrays: dict[str, np.ndarray], lengths: tuple[int, ...], options: Options
) -> np.ndarray | None:
    """The list of text that ``names`` names, or the only one of a fitting length."""
    texts = {
        name: a.ravel() for name, a in arrays.items() if a.dtype.kind == "U" and a.size in lengths
    }
    if options.names is not None:
        return texts.get(options.names) if isinstance(options.names, str) else None
    distinct = {tuple(names): names for names in texts.values() if len(set(names)) == len(names)}
    if len(distinct) > 1:
        raise InputError(
            f"{listing(texts)} could each name the areas. Choose with {option('names')}."
        )
    return next(iter(distinct.values()), None)
