"""Area names as files have them."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from primateconn.graph.atlas import (
    ATLAS_OF_SPECIES,
    SPECIES_OF_ATLAS,
    as_name,
    likeliest_atlas,
    respell,
)
from primateconn.graph.errors import InputError, listing
from primateconn.io.limits import MOST_AREAS, check_limit
from primateconn.io.options import Options

_MONTH = "(jan|feb|m[aä]r|mrz|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])"
_CONVERTED = re.compile(
    rf"\d{{1,2}}[-. ]+{_MONTH}([-. ]+\d+)?|{_MONTH}[-. ]+\d+|\d+[-/.]\d\d?[-/.]\d+([ T].*)?"
    r"|\d\d?:\d\d:\d\d|0[.,]\d{3,}|#(REF!|NAME\?|VALUE!|N/A)",
    re.IGNORECASE,
)
_SUMMARY = re.compile(r".*\b(sub)?totals?\b.*|sum|mean|average|case|monkey|source", re.IGNORECASE)
# Fewer names than this could belong to any primate.
_ENOUGH_TO_TELL = 20


def clean_names(cells: np.ndarray, rows: np.ndarray, options: Options) -> np.ndarray:
    """Cells as names. One that is empty, or that a spreadsheet has converted, is refused."""
    codes, distinct = pd.factorize(cells)
    check_limit("areas", len(distinct), MOST_AREAS)
    names = [" ".join(as_name(cell).split()) for cell in distinct]
    renamed = {as_name(old): new for old, new in (options.rename or {}).items()}
    serials = [name for name in names if re.fullmatch(r"[345]\d{4}", name)]
    for index, name in enumerate(names):
        if _SUMMARY.fullmatch(name) and name not in renamed:
            row = rows[np.argmax(codes == index)]
            raise InputError(f"Row {row} has {name!r} where an area should be. Remove it.")
        serial = name in serials and sum(other.isdigit() for other in names) < len(names) / 2
        if name in renamed or (name and not serial and not _CONVERTED.fullmatch(name)):
            continue
        row = rows[np.argmax(codes == index)]
        if not name:
            raise InputError(f"Row {row} lacks the name of an area. Fill it in, or remove the row.")
        raise InputError(
            f"Row {row} has the area {name!r}, which looks like a name such as 1-2 or 29/30 that a "
            f"spreadsheet turned into a date or number. Retype it as text, or give "
            f"rename={{{name!r}: '1-2'}} (--rename)."
        )
    return np.array([renamed.get(name, name) for name in names], object)[codes]


def spellings(names: Iterable[str], options: Options) -> tuple[dict[str, str], dict[str, Any]]:
    """One spelling for each name, and the graph's ``species`` and ``atlas`` as far as known.

    Names take the spelling of the atlas that knows most of them. Others that differ only in case
    take the commonest form.
    """
    counts = Counter(names)
    check_limit("areas", len(counts), MOST_AREAS)
    if options.atlas is False:
        return {name: name for name in counts}, {
            "species": options.species
        } if options.species else {}
    likeliest, share = likeliest_atlas(counts)
    stated = options.atlas if isinstance(options.atlas, str) else None
    atlas = stated or ATLAS_OF_SPECIES.get(options.species or "")
    if not atlas and not options.species and share >= 0.5:
        atlas = likeliest
    commonest: dict[str, str] = {}
    for name in sorted(counts, key=lambda name: (-counts[name], name)):
        commonest.setdefault(name.casefold(), name)
    spelled = {name: respell(commonest[name.casefold()], atlas) for name in counts}
    if changed := [f"{old} as {new}" for old, new in spelled.items() if old != new]:
        options.notes.append(f"Spelled {listing(changed)}.")
    certain = (
        atlas == likeliest and share == 1 and (options.species or len(counts) >= _ENOUGH_TO_TELL)
    )
    atlas = stated or (atlas if certain else None)
    facts = {"species": options.species or SPECIES_OF_ATLAS.get(atlas or ""), "atlas": atlas}
    return spelled, {name: value for name, value in facts.items() if value}


def require_distinct(names: Sequence[str], where: str) -> None:
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(
            f"{where} name {listing(twice)} twice. Keep one of each; if they differ in spelling "
            "and are different areas, give atlas=False (--atlas none)."
        )


def matched(names: Iterable[str], known: Sequence[str], atlas: str | None = None) -> list[str]:
    """Names spelled as those of a graph, wherever they mean the same."""
    atlas = atlas or likeliest_atlas(known)[0]
    folded = {respell(name, atlas).casefold(): name for name in known}
    return [
        name if name in known else folded.get(respell(name, atlas).casefold(), name)
        for name in names
    ]


def heading(cell: Any) -> str:
    """A column's name without case, punctuation or a unit in brackets."""
    return re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", str(cell).casefold())


def millimetres(title: Any) -> float:
    """The length of the unit that a column's name gives in brackets; by default, a millimetre."""
    unit = re.search(r"[(\[]\s*(.*?)\s*[)\]]", str(title).lower())
    lengths = {"mm": 1, "cm": 10, "m": 1000, "um": 1e-3, "µm": 1e-3, "μm": 1e-3, "microns": 1e-3}
    if unit and unit[1] not in lengths:
        raise InputError(f"The unit of the column {title!r} is not known. Convert it to mm.")
    return lengths[unit[1]] if unit else 1
