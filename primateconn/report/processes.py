"""Parts of a page made side by side, in processes because drawing holds the interpreter's lock."""

import contextlib
import gc
import io
import os
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

import joblib

_Result = TypeVar("_Result")


@contextlib.contextmanager
def rare_collections() -> Iterator[None]:
    """Python's search for garbage would take a quarter of the time, among so many libraries."""
    before = gc.get_threshold()
    gc.set_threshold(200_000, 20, 50)
    try:
        yield
    finally:
        gc.set_threshold(*before)


@contextlib.contextmanager
def elsewhere(tasks: Sequence[Callable[[], _Result]]) -> Iterator[Iterator[_Result]]:
    """Start tasks in other processes, and give their results in order, with their warnings.

    On one core, each runs here when its result is asked for.
    """
    if joblib.cpu_count() == 1:
        yield (task() for task in tasks)
        return
    # Workers outlive a call, so they are told each time where the data are.
    settings = {
        name: value for name, value in os.environ.items() if name.startswith("PRIMATECONN_")
    }
    workers = joblib.Parallel(
        max(min(len(tasks), joblib.cpu_count()), 2),
        backend="loky",
        return_as="generator",
        batch_size=1,
        pre_dispatch="all",
        max_nbytes=None,
    )
    outcomes = workers(joblib.delayed(_work)(task, settings, Path.cwd()) for task in tasks)
    try:
        yield (_relayed(*outcome) for outcome in outcomes)
    except BaseException:
        # Stopped before it has queued the tasks, loky's own thread dies with a traceback.
        time.sleep(0.25)
        raise
    finally:
        with warnings.catch_warnings(action="ignore"):  # that unfinished tasks were cancelled
            outcomes.close()


def _work(
    task: Callable[[], _Result], settings: dict[str, str], folder: Path
) -> tuple[_Result, list]:
    for name in [name for name in os.environ if name.startswith("PRIMATECONN_")]:
        del os.environ[name]
    os.environ.update(settings)
    os.chdir(folder)
    # The progress bars of several processes would garble each other.
    quiet = contextlib.redirect_stderr(io.StringIO())
    with quiet, rare_collections(), warnings.catch_warnings(record=True) as caught:
        return task(), [warning.message for warning in caught]


def _relayed(result: _Result, caught: list[Warning]) -> _Result:
    for warning in caught:
        warnings.warn(warning, stacklevel=2)
    return result
