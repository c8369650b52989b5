"""Splitting signals into the parts that low and high modes carry."""

import numpy as np

from primateconn.graph.errors import check_choice, check_integer


def energy_density(coefficients: np.ndarray, frames: np.ndarray) -> np.ndarray:
    """Each mode's mean squared coefficient, from their scatter (subject, mode, mode)."""
    return (np.diagonal(coefficients, axis1=-2, axis2=-1).real / frames[:, None]).mean(axis=0)


def find_cutoff(energy: np.ndarray, rule: str | int) -> int:
    """The number of low modes, by a named rule or as given. At least one mode stays high."""
    if not isinstance(rule, str):
        check_integer("cutoff", rule, minimum=1, maximum=len(energy) - 1)
        return int(rule)
    check_choice("cutoff", rule, ["trapezoid", "cumulative"])
    area = np.cumsum(energy)
    if rule == "trapezoid":
        area -= (energy[0] + energy) / 2
    return min(int(np.argmax(area >= area[-1] / 2)) + 1, len(energy) - 1)


def band_norms(vectors: np.ndarray, coefficients: np.ndarray, band: slice) -> np.ndarray:
    """The norm over time of each area's signal within a band of modes, as (..., area)."""
    basis = vectors[:, band]
    squares = ((basis @ coefficients[..., band, band]) * basis.conj()).sum(axis=-1).real
    return np.sqrt(np.maximum(squares, 0))
