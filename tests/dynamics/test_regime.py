import numpy as np
import pytest

import primateconn as pc
from primateconn import dynamics as dyn

CUE = dyn.Pulse("back", "A", onset=1, duration=0.5, amplitude=0.3)
TASK = dyn.Protocol(10, [dyn.Pulse("back", "B", onset=4, duration=0.5, amplitude=0.3), CUE])


@pytest.mark.parametrize(
    ("rest", "delay", "end", "regime"),
    [
        (".B", "AA", "AA", "spontaneous"),
        ("..", ".B", "BB", "none"),
        ("..", "AA", "..", "lost"),
        ("..", "AA", "BA", "mixed"),
        ("..", "AA", "B.", "distracted"),
        ("..", ".A", "AA", "partial"),
        ("CC", "A.", ".A", "resilient"),
    ],
)
def test_each_rule(rest, delay, end, regime):
    """Each letter is the active pool of the area at the back, and of that at the front."""
    means = [
        [[10.1 if pool == on else 10 for pool in "ABC"] for on in w] for w in (rest, delay, end)
    ]
    assert dyn.Regime().classify(np.array([means]), TASK, ["back", "front"], "ABC") == [regime]


def test_the_windows_end_at_the_cue_the_distractor_and_the_end():
    assert list(dyn.Regime().windows(TASK).values()) == [(0.8, 1), (3.8, 4), (9.8, 10)]
    with pytest.raises(pc.InputError, match="needs a cue, and later a distractor"):
        dyn.Regime().windows(dyn.Protocol(10, [CUE]))
