"""Compiling a function with numba on its first call, so that importing it costs nothing."""

import functools
from collections.abc import Callable
from typing import Any


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """A decorator. The Python original stays available as ``__wrapped__``."""

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        @functools.cache
        def machine_code() -> Any:
            return jit(function, **options)

        return functools.wraps(function)(lambda *args: machine_code()(*args))

    return decorate


def jit(function: Callable[..., Any], signature: str | None = None, **options: Any) -> Any:
    """numba's version of a function, which releases the interpreter's lock and is cached."""
    import numba

    decorator = functools.partial(numba.njit, signature, nogil=True, error_model="numpy", **options)
    try:
        return decorator(cache=True)(function)
    except RuntimeError:
        # No folder is writable, so this process compiles for itself.
        return decorator()(function)
