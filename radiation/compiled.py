"""Compiled kernels: cached on disk, vectorised, and run on threads."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numba
import numpy as np

Item = TypeVar("Item")
Result = TypeVar("Result")

_OPTIONS = {"nogil": True, "fastmath": True, "error_model": "numpy"}


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use. The result frees the interpreter's lock, so threads can share it."""
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # Neither the package's folder nor the user's cache can be written.
        return numba.njit(**_OPTIONS)(function)


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """A helper that is compiled into the kernels that call it."""
    return numba.njit(forceinline=True, **_OPTIONS)(function)


def thread_count() -> int:
    """The cores that this process may use; GENERATRIX_THREADS lowers it."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    asked = os.environ.get("GENERATRIX_THREADS", "")
    return max(1, min(int(asked), cores or 1)) if asked.isdigit() else cores or 1


def in_threads(task: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """`task` of each item, in order, on all the cores."""
    items = list(items)
    workers = min(thread_count(), len(items))
    if workers <= 1:
        return [task(item) for item in items]
    with ThreadPoolExecutor(workers) as pool:
        return list(pool.map(task, items))


@inlined
def cos_sin(turns: float) -> tuple[float, float]:
    """cos and sin of 2π·`turns`, within 1e-10, in arithmetic that vectorises.

    The library's functions would be called one number at a time. These are the Taylor series
    of the half angle, which is within ±π/2, and then the double-angle formulas.
    """
    x = np.pi * (turns - np.rint(turns))
    y = x * x
    sine = 1 / 6227020800 - y * (1 / 1307674368000)
    sine = -1 / 5040 + y * (1 / 362880 + y * (-1 / 39916800 + y * sine))
    sine = x * (1 + y * (-1 / 6 + y * (1 / 120 + y * sine)))
    cosine = 1 / 479001600 + y * (-1 / 87178291200 + y * (1 / 20922789888000))
    cosine = -1 / 720 + y * (1 / 40320 + y * (-1 / 3628800 + y * cosine))
    cosine = 1 + y * (-1 / 2 + y * (1 / 24 + y * cosine))
    return 1 - 2 * sine * sine, 2 * sine * cosine
