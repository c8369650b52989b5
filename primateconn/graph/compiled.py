"""Running numeric code quickly, at no cost to importing it."""

import functools
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """A decorator that compiles on the first call. The Python original is ``__wrapped__``."""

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


def one_blas_thread() -> AbstractContextManager[Any]:
    """For loops over small matrices, where waking BLAS's threads costs more than they save."""
    from threadpoolctl import threadpool_limits

    return threadpool_limits(1, user_api="blas")
