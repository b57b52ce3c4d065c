"""Running a kernel over broadcast NumPy arrays in bounded memory, on as many threads as pay."""

import math
import os
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from auxcore._engines.kernel import Columns, Kernel

_POINTS_PER_THREAD = 2**17
"""Fewer would not repay the start of a thread."""
_SCRATCH_BYTES = 2**24
"""What all threads together may hold of converted blocks."""
_RECYCLED_BYTES = 2**25
"""The largest allocation that glibc will reuse."""

Index = tuple[int | slice, ...]


def real_array(value: Any) -> NDArray[Any]:
    """Return value as an array of real numbers, neither copied nor converted if it is one."""
    array = np.asarray(value)
    if array.dtype.kind in "fiu":
        return array
    if array.dtype.kind == "O":
        for item in array.flat:
            if isinstance(item, bool) or not isinstance(item, Real | Decimal):
                raise TypeError(f"coordinates must be real numbers, not {item!r}")
        return array
    kind = {"U": "strings", "S": "bytes", "c": "complex numbers", "b": "booleans"}
    raise TypeError(
        f"coordinates must be real numbers, not {kind.get(array.dtype.kind, array.dtype)}"
    )


def plain_doubles(value: Any) -> NDArray[np.float64]:
    """Return any container's numbers as a new float64 array, with NaN for what is masked."""
    masked = value.mask if isinstance(value, np.ma.MaskedArray) else False
    return np.where(masked, np.nan, real_array(value).astype(np.float64))


def flat_pair(a: Any, b: Any) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return two coordinates as `plain_doubles`, broadcast together and flattened."""
    a, b = np.broadcast_arrays(plain_doubles(a), plain_doubles(b))
    return a.ravel(), b.ravel()


def thread_limit() -> int:
    """Return the CPUs that this process may use, capped by AUXPROJ_THREADS."""
    available = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    cap = os.environ.get("AUXPROJ_THREADS", "").strip()
    if not cap:
        return available
    if not cap.isdecimal() or int(cap) < 1:
        raise ValueError(f"AUXPROJ_THREADS={cap!r} must be a whole number, 1 or more")
    return min(available, int(cap))


def pieces(shape: tuple[int, ...], size: int) -> Iterator[Index]:
    """Yield indices that cut an array, in C order, into pieces of at most `size` elements."""
    row = math.prod(shape[1:])
    if row > size:
        for i in range(shape[0]):
            yield from ((i, *rest) for rest in pieces(shape[1:], size))
    elif row:
        step = size // row
        yield from ((slice(i, i + step),) for i in range(0, shape[0], step))


def checked_outputs(out: Any, count: int, shape: tuple[int, ...]) -> Columns:
    """Return the caller's output arrays if they can take the results."""
    if not isinstance(out, tuple | list) or len(out) != count:
        raise TypeError(f"out must be a tuple of {count} float64 arrays")
    for array in out:
        if not isinstance(array, np.ndarray) or isinstance(array, np.ma.MaskedArray):
            raise TypeError(f"out must hold plain NumPy arrays, not {type(array).__name__}")
        if array.dtype.type is not np.float64:
            raise TypeError(f"out must hold float64 arrays, not {array.dtype}")
        if array.shape != shape:
            raise ValueError(f"out has shape {array.shape}, but the results have shape {shape}")
        if not array.flags.writeable:
            raise ValueError("out holds a read-only array")
    if any(np.shares_memory(a, b) for i, a in enumerate(out) for b in out[:i]):
        raise ValueError("the arrays of out overlap each other")
    return out


def _new_outputs(kernel: Kernel, shape: tuple[int, ...]) -> Columns:
    count, size = kernel.formula.outputs, math.prod(shape)
    if count > 1 and kernel.block_size < size <= _RECYCLED_BYTES // (8 * count):
        # The C allocator keeps one such piece for the next call, but hands two back to the system,
        # and fresh pages cost as much time as the projection does.
        return list(np.empty((count, *shape), kernel.dtype))
    return [np.empty(shape, kernel.dtype) for _ in range(count)]


def _clear_of(array: NDArray[Any], outputs: Columns) -> NDArray[Any]:
    """Return an input, or its copy if writing one point's result could spoil another's input."""
    for output in outputs:
        same_view = array.__array_interface__ == output.__array_interface__
        if not same_view and np.shares_memory(array, output):
            return array.copy()
    return array


def _is_ready(array: NDArray[Any], kernel: Kernel) -> bool:
    flags = array.flags
    return flags.c_contiguous and flags.aligned and array.dtype == kernel.dtype


def _run_piece(kernel: Kernel, inputs: Columns, outputs: Columns) -> None:
    sources = [a if _is_ready(a, kernel) else a.astype(kernel.dtype, order="C") for a in inputs]
    targets = [a if _is_ready(a, kernel) else np.empty(a.shape, kernel.dtype) for a in outputs]
    kernel.block([a.ravel() for a in sources], [a.ravel() for a in targets])
    for output, target in zip(outputs, targets, strict=True):
        if target is not output:
            output[...] = target


def run(kernel: Kernel, values: Sequence[Any], out: Any = None) -> tuple[Any, ...]:
    """Apply a kernel to scalars or to arrays, which broadcast, and return its outputs."""
    arrays = [real_array(value) for value in values]
    shape = arrays[0].shape
    ragged = any(array.shape != shape for array in arrays)
    if ragged:
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
    if out is not None:
        outputs = checked_outputs(out, kernel.formula.outputs, shape)
        arrays = [_clear_of(array, outputs) for array in arrays]
    elif shape:
        outputs = _new_outputs(kernel, shape)
    else:
        return kernel.point(tuple(array.astype(kernel.dtype).item() for array in arrays))
    if ragged:
        arrays = [np.broadcast_to(array, shape) for array in arrays]
    targets = outputs if out is None else [np.asarray(output) for output in outputs]

    size = math.prod(shape)
    if size <= kernel.block_size:
        _run_piece(kernel, arrays, targets)
        return tuple(outputs)

    threads, block = 1, kernel.block_size
    if kernel.releases_gil:
        threads = max(1, min(thread_limit(), size // _POINTS_PER_THREAD))
        if all(_is_ready(array, kernel) for array in (*arrays, *targets)):
            # Nothing is copied, so long pieces cost no memory; Ctrl-C is heard between them.
            block = min(-(-size // threads), 2**20)
        else:
            block = min(block, _SCRATCH_BYTES // (8 * threads * (len(arrays) + len(targets))))
    remaining = list(pieces(shape, block))[::-1]

    def work() -> None:
        while True:
            try:
                index = remaining.pop()
            except IndexError:
                return
            _run_piece(kernel, [a[index] for a in arrays], [a[index] for a in targets])

    # A pool that lives for one call leaves nothing behind for a fork to break.
    with ThreadPoolExecutor(threads) as pool:
        others = [pool.submit(work) for _ in range(threads - 1)]
        try:
            work()
        finally:
            remaining.clear()
        for other in others:
            other.result()
    return tuple(outputs)
