"""Laplacians of weight matrices [source, target], one at a time or stacked."""

from dataclasses import dataclass

import numpy as np


def random_walk(weights: np.ndarray, teleport: float = 0.0) -> tuple[np.ndarray, np.ndarray]:
    """The walk from source to target, and its stationary distribution."""
    n = weights.shape[-1]
    strength = weights.sum(axis=-1, keepdims=True)
    walk = np.divide(weights, strength, out=np.full(weights.shape, 1 / n), where=strength > 0)
    walk = (1 - teleport) * walk + teleport / n
    # π (I − P + 1 1ᵀ) = 1ᵀ holds πP = π and Σπ = 1 in one regular system.
    system = np.eye(n) - walk.mT + 1
    return walk, np.linalg.solve(system, np.ones((*weights.shape[:-1], 1)))[..., 0]


def directed_laplacian(walk: np.ndarray, stationary: np.ndarray) -> np.ndarray:
    """Chung's symmetric Laplacian of a random walk."""
    root = np.sqrt(stationary)
    scaled = root[..., :, None] * walk / root[..., None, :]
    return np.eye(walk.shape[-1]) - (scaled + scaled.mT) / 2


def fix_signs(vectors: np.ndarray) -> np.ndarray:
    """Make each column's entry of largest magnitude real and positive."""
    # Rounding settles ties in favour of the first area, instead of by round-off.
    largest = np.abs(vectors).round(12).argmax(axis=0)
    peaks = vectors[largest, np.arange(vectors.shape[1])]
    return vectors * (np.abs(peaks) / peaks)


def magnetic_laplacian(weights: np.ndarray, q: float) -> np.ndarray:
    """The Hermitian Laplacian whose phases hold each pair's imbalance between directions."""
    both = weights + weights.mT
    imbalance = np.divide(weights - weights.mT, both, out=np.zeros_like(both), where=both > 0)
    root = np.sqrt(both.sum(axis=-1))
    scaled = both / root[..., :, None] / root[..., None, :]
    return np.eye(weights.shape[-1]) - (
        scaled * np.exp(2j * np.pi * q * imbalance) if q else scaled
    )


@dataclass(frozen=True)
class Operator:
    """A kind of Laplacian, with its settings."""

    kind: str
    q: float
    teleport: float

    def __call__(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The Laplacian, and the stationary distribution of the walk behind it."""
        if self.kind == "magnetic":
            strength = weights.sum(axis=-1) + weights.sum(axis=-2)
            return magnetic_laplacian(weights, self.q), strength / strength.sum(-1, keepdims=True)
        walk, stationary = random_walk(weights, self.teleport)
        with np.errstate(invalid="ignore", divide="ignore"):
            return directed_laplacian(walk, stationary), stationary
