"""The colours and labels that all figures share."""

from collections.abc import Iterable
from typing import Any

from matplotlib.axes import Axes

# Okabe and Ito's colours, which stay apart under colour blindness.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, YELLOW = "#E69F00", "#56B4E9", "#F0E442"
INK, GREY, UNKNOWN = "#333333", "#888888", "#D0D0D0"
CYCLE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, INK, YELLOW)

_SPECIES = {"macaque": BLUE, "marmoset": VERMILION}


def colour_of(species: str | None) -> str:
    return _SPECIES.get(species or "", INK)


def new_axes(ax: Axes | None, width: float = 5.5, height: float = 4.0) -> Axes:
    """The axes given, or those of a new figure of this size in inches."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=(width, height), layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def finish(
    ax: Axes, title: str, *, species: str | None, synthetic: Any, estimates: str = ""
) -> Axes:
    """Give a figure its title, which always says what is synthetic or estimated."""
    heading = f"{species.capitalize()}: {title}" if species else title
    notes = ["SYNTHETIC DATA" if synthetic else "", f"estimated: {estimates}" if estimates else ""]
    note = "; ".join(filter(None, notes))
    ax.set_title(f"{heading}\n({note})" if note else heading, fontsize=10, parse_math=False)
    return ax


def flags_of(result: Any) -> dict[str, Any]:
    """The arguments of :func:`finish`, from the attributes of an xarray or pandas object."""
    attrs = result.attrs
    return {name: attrs.get(name) or "" for name in ("species", "synthetic", "estimates")}


def name_ticks(ax: Axes, axis: str, names: Iterable[str]) -> None:
    """One tick for each area, in type small enough for their number."""
    labels = list(names)
    points = 72 * (ax.bbox.width if axis == "x" else ax.bbox.height) / ax.figure.dpi
    size = min(8.0, max(3.0, 0.85 * points / max(len(labels), 1)))
    along = ax.xaxis if axis == "x" else ax.yaxis
    rotation = 90 if axis == "x" else 0
    along.set_ticks(range(len(labels)), labels, fontsize=size, rotation=rotation, parse_math=False)
    along.set_tick_params(length=0)


def axis_label(coordinate: Any) -> str:
    """A DataArray's name, with its unit."""
    unit = coordinate.attrs.get("units")
    name = str(coordinate.name).replace("rho", "ρ")
    return f"{name} ({unit})" if unit else name


def finish_for(ax: Axes, title: str, result: Any) -> Axes:
    """:func:`finish` with the flags of a result."""
    return finish(ax, title, species=result.species, synthetic=result.synthetic)
