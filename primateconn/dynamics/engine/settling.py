"""Stopping noise-free runs while they are at rest."""

import math

import numpy as np

from primateconn.dynamics.engine.lanes import Groups

# A variable that moves at all moves by a rounding unit each step, far more than the tolerance in
# one interval. The intervals are coprime, so that no oscillation returns after both.
_INTERVALS = (250, 257)
_TOLERANCE = 16


class Settling:
    """Freezes each run whose state has stopped changing, until its input changes.

    The checks fall on the same steps in every batch, so a run stops at the same step in any.
    """

    def __init__(self, groups: Groups, n_variables: int) -> None:
        self._groups, self._n_variables = groups, n_variables
        self._step_sizes = groups.arrays["step_size"].copy()
        self._before = self._state().copy()
        # By [group, lane]. Spare lanes never change, and so settle by themselves.
        self._quiet_checks = np.zeros((groups.count, groups.lanes), int)

    @staticmethod
    def check_after(step: int) -> int:
        """The step of the next check."""
        phase = step % sum(_INTERVALS)
        return step - phase + (_INTERVALS[0] if phase < _INTERVALS[0] else sum(_INTERVALS))

    def _state(self) -> np.ndarray:
        return self._groups.arrays["state"][:, :, : self._n_variables]

    def update(self, step: int, disturbed: np.ndarray) -> None:
        """Freeze or release lanes for the steps that follow. ``disturbed`` is by run."""
        groups = self._groups
        if step and step == self.check_after(step - 1):
            moving = np.flatnonzero(groups.records["moving"])
            state = self._state()[moving]
            with np.errstate(all="ignore"):
                limit = _TOLERANCE * np.finfo(state.dtype).eps * np.abs(state)
                quiet = (np.abs(state - self._before[moving]) <= limit) & np.isfinite(state)
            self._before[moving] = state
            self._quiet_checks[moving] += 1
            self._quiet_checks[moving] *= quiet.all(axis=(1, 2, 3))
        # One check more, because the first will span the change.
        self._quiet_checks[groups.group[disturbed], groups.lane[disturbed]] = -1
        if groups.lanes > 1 and len(set(groups.records["weights"])) == 1:
            self._gather()
        free = self._quiet_checks < len(_INTERVALS)
        np.multiply(self._step_sizes, free[:, None, None], out=groups.arrays["step_size"])
        groups.records["moving"] = free.any(axis=1)

    def _gather(self) -> None:
        """Move the runs that are still going into few groups, so that the others can stop."""
        groups, free = self._groups, self._quiet_checks < len(_INTERVALS)
        needed = math.ceil(free.sum() / groups.lanes)
        if needed < free.any(axis=1).sum():
            room = needed * groups.lanes
            late = room + np.flatnonzero(free.ravel()[room:])
            vacant = np.flatnonzero(~free.ravel()[:room])[: len(late)]
            groups.swap(late, vacant, [self._step_sizes, self._before, self._quiet_checks])
