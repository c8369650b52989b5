"""The two steps of rewiring (Rubinov and Sporns 2011), on arrays of links."""

import numpy as np

from primateconn.graph.compiled import compiled


@compiled()
def swap_links(
    sources: np.ndarray,
    targets: np.ndarray,
    n_areas: int,
    rounds: int,
    directed: bool,
    rng: np.random.Generator,
) -> int:
    """Turn a → b and c → d into a → d and c → b, in place, and return how often that was done."""
    n_links, done = len(sources), 0
    # The diagonal counts as taken, which rules out self-loops.
    taken = np.eye(n_areas, dtype=np.bool_)
    for link in range(n_links):
        taken[sources[link], targets[link]] = True
        taken[targets[link], sources[link]] |= not directed
    for _ in range(rounds if n_links else 0):
        for _ in range(n_areas + 1):
            # The 53 bits of one draw are enough to choose both links and an orientation.
            draw = rng.random() * n_links
            first = int(draw)
            second, reverse = divmod(int((draw - first) * 2 * n_links), 2)
            a, b, c, d = sources[first], targets[first], sources[second], targets[second]
            if reverse and not directed:
                c, d = d, c
            if not (taken[a, d] | taken[c, b]):
                taken[a, b] = taken[c, d] = False
                taken[a, d] = taken[c, b] = True
                if not directed:
                    taken[b, a] = taken[d, c] = False
                    taken[d, a] = taken[b, c] = True
                targets[first], sources[second], targets[second] = d, c, b
                done += 1
                break
    return done


@compiled()
def deal_weights(
    sources: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray,
    out_strength: np.ndarray,
    in_strength: np.ndarray,
) -> np.ndarray:
    """For links in random order, the index of the weight that each gets. Weights must ascend.

    A few links at a time are ranked among the rest by the product of the strengths that their
    ends still lack, and get the unused weights of equal rank. The strengths are used up.
    """
    n_links = len(weights)
    # The authors' ten at a time, but more in a large graph, to keep the time linear.
    hand = max(10, n_links // 200)
    unused, dealt = np.arange(n_links), np.empty(n_links, np.int64)
    for first in range(0, n_links, hand):
        wanted = out_strength[sources[first:]] * in_strength[targets[first:]]
        order = np.argsort(wanted[:hand])
        levels, below = wanted[order], np.zeros(len(order) + 1, np.int64)
        for value in wanted:
            # A binary search without branches, which the processor could not predict.
            place, size = 0, len(levels)
            while size > 1:
                place += (levels[place + size // 2 - 1] <= value) * (size // 2)
                size -= size // 2
            below[place + (levels[place] <= value)] += 1
        rank = -1
        for link, smaller in zip(first + order, np.cumsum(below)):  # noqa: B905
            rank = max(smaller, rank + 1)
            dealt[link], unused[rank] = unused[rank], -1
            out_strength[sources[link]] -= weights[dealt[link]]
            in_strength[targets[link]] -= weights[dealt[link]]
        unused = unused[unused >= 0]
    return dealt
