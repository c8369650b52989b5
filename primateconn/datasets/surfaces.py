"""The published cortical surfaces, with their areas."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from primateconn.datasets.download import fetch
from primateconn.graph.atlas import ATLAS_OF_SPECIES, respell
from primateconn.graph.errors import check_choice

_FILES = {
    "macaque": {
        "labels": "kennedy_atlas_91.label.gii",
        "mesh": "MacaqueYerkes19.L.inflated.32k_fs_LR.surf.gii",
    },
    "marmoset": {
        "labels": "surfFS.lh.MBM_cortex_vPaxinos.label.gii",
        "mesh": "surfFS.lh.graymid.surf.gii",
        "flat": "surfFS.lh.full.flat.patch.surf.gii",
    },
}


@dataclass(frozen=True, eq=False, repr=False)
class Surface:
    """A left hemisphere.

    ``mesh`` and ``flat`` are (coordinates, triangles), as nilearn takes them; the macaque has no
    flat map. ``areas`` names the area of each vertex, and is empty where there is none.
    """

    mesh: tuple[np.ndarray, np.ndarray]
    flat: tuple[np.ndarray, np.ndarray] | None
    areas: np.ndarray


def fetch_surface(species: str, *, download: bool = True) -> Surface:
    """The macaque's inflated or the marmoset's mid-thickness surface. Not valid for distances."""
    import nibabel

    check_choice("species", species, _FILES)
    folder = fetch(f"{species}-surface", download=download)
    images: dict[str, Any] = {
        part: nibabel.load(folder / file) for part, file in _FILES[species].items()
    }
    table = images["labels"].labeltable.get_labels_as_dict()
    names = np.array([respell(table[key], ATLAS_OF_SPECIES[species]) for key in range(len(table))])
    names[0] = ""
    names[np.strings.startswith(names, "dummy")] = ""
    meshes = {part: tuple(array.data for array in image.darrays) for part, image in images.items()}
    return Surface(meshes["mesh"], meshes.get("flat"), names[meshes["labels"][0]])
