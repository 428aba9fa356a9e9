"""What the numba kernels share."""

from __future__ import annotations

import inspect
import zlib
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from .kernel_cache import HealingCache

Function = TypeVar("Function", bound=Callable[..., Any])

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
Words = NDArray[np.uint64]
Rng = NDArray[np.uint64]

# Times a single bit, this has a different six leading bits for each of the 64.
_DE_BRUIJN = 0x03F79D71B4CB0A89
_BIT_NUMBERS = np.argsort([(_DE_BRUIJN << bit) % 2**64 >> 58 for bit in range(64)])

# Kernels allocate nothing, so they can do without reference counting, which would otherwise
# cost more than their work. They release the GIL, so that a worker notices if the core is gone.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep it on disk if any cache can be written."""
    # numba sees a change only in the kernel's own file, so the name carries that of the others.
    used = (value for value in function.__globals__.values() if inspect.isfunction(value))
    sources = b"".join(Path(file).read_bytes() for file in sorted(set(map(inspect.getfile, used))))
    function.__qualname__ += f"_{zlib.crc32(sources):x}"
    compiled = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):
        compiled._cache = HealingCache(function)
    return cast(Function, compiled)


def step(function: Function) -> Function:
    """Compile a function into the kernels that call it. Python sees the plain function."""
    options = _OPTIONS | {"forceinline": True, "no_cpython_wrapper": True}
    return cast(Function, numba.extending.register_jitable(**options)(function))


@step
def draw(rng: Rng, below: int) -> int:
    """A random integer from 0 up to `below`, by Knuth's linear congruential generator."""
    rng[0] = rng[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return int(np.int64(rng[0] >> np.uint64(33)) * below >> 31)


@step
def lowest_bit(word: np.uint64) -> int:
    """The position of the lowest bit that is set."""
    lowest = word & (~word + np.uint64(1))
    return int(_BIT_NUMBERS[lowest * np.uint64(_DE_BRUIJN) >> np.uint64(58)])


class Lists(NamedTuple):
    """List i is positions `start[i]` to `start[i + 1]` of `item` and of `amount`."""

    start: Ints
    item: Ints
    amount: Ints


def lists(rows: Iterable[Sequence[tuple[int, int]]]) -> Lists:
    """Pack rows of (item, amount) pairs."""
    rows = list(rows)
    pairs = np.array([pair for row in rows for pair in row], np.int64).reshape(-1, 2)
    return Lists(
        ints(accumulate(map(len, rows), initial=0)), pairs[:, 0].copy(), pairs[:, 1].copy()
    )


def plain_lists(rows: Iterable[Iterable[int]]) -> Lists:
    return lists([(item, 1) for item in row] for row in rows)


def lists_of_flags(flags: Flags) -> Lists:
    """For each row of a matrix, the columns that are set."""
    items = np.nonzero(flags)[1].astype(np.int64)
    starts = np.concatenate([zeros(1), flags.sum(axis=1).cumsum()])
    return Lists(starts, items, np.ones_like(items))


def words(flags: Flags) -> Words:
    """Each row of a matrix as a bit set."""
    padded = np.pad(flags, ((0, 0), (0, -flags.shape[1] % 64)))
    return np.ascontiguousarray(np.packbits(padded, axis=1, bitorder="little")).view(np.uint64)


def first_rows(flags: Flags) -> Ints:
    """The position at which each distinct row of a matrix first occurs."""
    rows = np.ascontiguousarray(np.packbits(flags, axis=1))
    return np.unique(rows.view(f"V{rows.shape[1]}"), return_index=True)[1]


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


def zeros(*shape: int) -> Ints:
    return np.zeros(shape, np.int64)


def incidence(charges: Sequence[Sequence[int]], width: int) -> Flags:
    """A row for each operation, a column for each charge."""
    matrix = np.zeros((len(charges), width), np.bool_)
    for row, parts in zip(matrix, charges, strict=True):
        row[list(parts)] = True
    return matrix
