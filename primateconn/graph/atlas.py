"""The tables in ``atlases/``, and the area names that they define."""

import functools
import numbers
from collections.abc import Collection, Iterable
from pathlib import Path

import pandas as pd

from primateconn.graph.errors import InputError, check_choice, listing, suggestion

#: The atlas in which each species' published data are given.
ATLAS_OF_SPECIES = {"macaque": "markov91", "marmoset": "paxinos116"}
SPECIES_OF_ATLAS = {atlas: species for species, atlas in ATLAS_OF_SPECIES.items()}

_NAME_COLUMNS = ("area", "consensus_area", "macaque_areas", "marmoset_areas")


def _folder() -> Path:
    package = Path(__file__).parents[1]
    # A wheel holds the tables inside the package; a checkout holds them beside it.
    return package / "atlases" if (package / "atlases").is_dir() else package.parent / "atlases"


def atlas_table(name: str) -> pd.DataFrame:
    """Read one of the tables that ship with the package.

    >>> atlas_table("macaque_spines").set_index("area").loc["V1", "spines"].item()
    643
    """
    check_choice("name", name, sorted(path.stem for path in _folder().glob("*.csv")))
    return pd.read_csv(_folder() / f"{name}.csv", dtype=dict.fromkeys(_NAME_COLUMNS, str))


def as_name(value: object) -> str:
    """The text of an area name, also where a table reader took it for a number."""
    if isinstance(value, numbers.Real) and float(value).is_integer():
        return str(int(float(value)))
    return str(value).strip()


def split_names(cell: object) -> list[str]:
    """The names in a table cell that separates them with semicolons."""
    if isinstance(cell, list | tuple | set):
        return [as_name(name) for name in cell]
    if pd.isna(cell):
        return []
    return [name.strip() for name in as_name(cell).split(";") if name.strip()]


@functools.cache
def _spellings(atlas: str) -> dict[str, str]:
    table = atlas_table(f"{SPECIES_OF_ATLAS[atlas]}_areas")
    return {
        spelling.casefold(): area
        for area, aliases in zip(table["area"], table["aliases"], strict=True)
        for spelling in (area, *split_names(aliases))
    }


def respell(name: object, atlas: str | None) -> str:
    """The atlas's spelling of a name; the name itself if we know neither it nor the atlas."""
    text = as_name(name)
    if atlas is None or atlas not in SPECIES_OF_ATLAS:
        return text
    return _spellings(atlas).get(text.casefold(), text)


def likeliest_atlas(names: Collection[str]) -> tuple[str, float]:
    """The atlas that knows most of these names, and the share that it knows."""
    known = {a: sum(name.casefold() in _spellings(a) for name in names) for a in SPECIES_OF_ATLAS}
    best = max(known, key=known.__getitem__)
    return best, known[best] / max(len(names), 1)


def canonical_names(names: Iterable[object], *, atlas: str) -> list[str]:
    """Spell area names as an atlas does, whatever their case, padding or alias.

    Parameters
    ----------
    names
        Area names as some file has them.
    atlas
        ``"markov91"`` (macaque) or ``"paxinos116"`` (marmoset).

    Examples
    --------
    >>> canonical_names(["7a", " 9-46d", 10], atlas="markov91")
    ['7A', '9/46d', '10']
    """
    check_choice("atlas", atlas, SPECIES_OF_ATLAS)
    known = set(_spellings(atlas).values())
    spelled = [respell(name, atlas) for name in ([names] if isinstance(names, str) else names)]
    if unknown := [name for name in dict.fromkeys(spelled) if name not in known]:
        raise InputError(
            f"The atlas {atlas} has no area {listing(map(repr, unknown))}."
            f"{suggestion(unknown[0], known)} Correct the names, or leave the atlas out "
            "to keep your own."
        )
    return spelled
