"""Figures of eigenmodes and decoupling."""

import numpy as np
from matplotlib.axes import Axes

from primateconn.plotting.style import GREEN, INK, PURPLE, finish, name_ticks, new_axes
from primateconn.spectral import Decoupling, Reconstruction


def plot_decoupling(result: Decoupling, *, ax: Axes | None = None) -> Axes:
    """Each area's decoupling index, from the most coupled to the most decoupled."""
    index = result.index.sort_values()
    ax = new_axes(ax, max(5.5, len(index) / 6.5))
    ax.bar(range(len(index)), index, color=np.where(index < 0, GREEN, PURPLE))
    ax.axhline(0, color=INK, lw=0.8)
    name_ticks(ax, "x", index.index)
    ax.set(ylabel="decoupling, log2(high / low)", xlim=(-1, len(index)))
    title = f"decoupling, with {result.cutoff} low modes"
    return finish(ax, title, species=result.species, synthetic=result.synthetic)


def plot_reconstruction(result: Reconstruction, *, ax: Axes | None = None) -> Axes:
    """How well the first modes reconstruct activity and functional connectivity."""
    ax = new_axes(ax)
    ax.plot(result.activity, color=GREEN, label="activity")
    ax.plot(result.fc, color=PURPLE, label="functional connectivity")
    ax.set(xlabel="number of modes", ylabel="accuracy", xlim=(1, len(result.fc)))
    ax.legend(frameon=False, fontsize=8, loc="lower right")
    return finish(ax, "reconstruction", species=result.species, synthetic=result.synthetic)
