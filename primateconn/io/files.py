"""Writing a file whole or not at all, and never over another by accident."""

import contextlib
import os
import uuid
from collections.abc import Iterator
from pathlib import Path

from primateconn.graph import InputError

#: Starts the name of a file that is still being written.
UNFINISHED = ".unfinished-"


def check_free(path: Path, overwrite: bool) -> None:
    """Refuse a path at which a new file cannot or may not be put."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file.")
    if os.path.lexists(path) and not overwrite:
        raise InputError(
            f"{path} exists. Choose another name, or replace it with --force (overwrite=True)."
        )


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path with the same suffix, which becomes ``path`` once it is written."""
    target = path.resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    unfinished = target.with_name(f"{UNFINISHED}{uuid.uuid4().hex}{path.suffix}")
    try:
        yield unfinished
        with unfinished.open("rb+") as file:
            os.fsync(file.fileno())
        unfinished.replace(target)
    finally:
        unfinished.unlink(missing_ok=True)
