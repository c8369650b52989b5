"""The one rule for seeds."""

import secrets

from primateconn.graph.errors import check_integer


def resolve_seed(seed: int | None) -> int:
    """Check a seed, or draw one for ``None`` so that the result can record it."""
    if seed is None:
        return secrets.randbits(32)
    check_integer("seed", seed, maximum=2**63 - 1)
    return int(seed)
