"""Running a kernel over NumPy arrays: broadcast, in blocks that bound the memory, on threads."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from auxcore._arrays.deferred import Array, DeferredArray, as_array, broadcast_to
from auxcore._arrays.outputs import check_outputs, copy_if_overwritten
from auxcore._arrays.threads import run_on_threads, thread_limit
from auxcore._arrays.values import real_array
from auxcore._engines.kernel import Columns, Kernel

_POINTS_PER_THREAD = 2**17
"""A thread with fewer points would take longer to start than it saves."""
_SCRATCH_BYTES = 2**24
"""The most memory that all threads together may use for converted copies of blocks."""
_RECYCLED_BYTES = 2**25
"""The largest allocation that glibc keeps for reuse after it is freed."""
_PIECE_SIZE = 2**16
"""How many elements `in_pieces` yields at a time."""
_MAX_SHORT_SIZE = 4096
"""The most points that `run_short` takes."""
# `run_short` reads these as globals, which is quicker than looking them up in `np` at every call.
_ARRAY, _DOUBLE, _empty = np.ndarray, np.dtype(np.float64), np.empty

Index = tuple[int | slice, ...]


def pieces(shape: tuple[int, ...], size: int) -> Iterator[Index]:
    """Yield indices that cut an array, in C order, into pieces of at most `size` elements."""
    row_size = math.prod(shape[1:])
    if row_size > size:
        for row in range(shape[0]):
            for within_row in pieces(shape[1:], size):
                yield (row, *within_row)
    elif row_size > 0:
        rows_per_piece = size // row_size
        for start in range(0, shape[0], rows_per_piece):
            yield (slice(start, start + rows_per_piece),)


def broadcast(values: Sequence[Any]) -> list[Array]:
    """Broadcast values as `np.broadcast_arrays` does, but leave deferred arrays deferred."""
    arrays = [as_array(value) for value in values]
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    return [broadcast_to(array, shape) for array in arrays]


def in_pieces(array: Array) -> Iterator[Any]:
    """Yield an array's values in order, in pieces that take little memory."""
    if array.size <= _PIECE_SIZE:
        yield np.asarray(array)
    else:
        yield from (array[index] for index in pieces(array.shape, _PIECE_SIZE))


def _new_outputs(kernel: Kernel, shape: tuple[int, ...]) -> Columns:
    """Allocate the arrays for a kernel's results."""
    count, size = kernel.formula.outputs, math.prod(shape)
    if count > 1 and kernel.block_size < size <= _RECYCLED_BYTES // (8 * count):
        # Allocate all outputs as one array. The C allocator keeps one freed allocation of this size
        # for the next call, but returns two to the system, and fresh pages cost as much time as
        # the projection does.
        return list(np.empty((count, *shape), kernel.dtype))
    return [np.empty(shape, kernel.dtype) for _ in range(count)]


def _is_usable_in_place(array: Array, dtype: type) -> bool:
    """Tell whether a kernel can read or write an array directly, without a converted copy."""
    if isinstance(array, DeferredArray):
        return False
    flags = array.flags
    return flags.c_contiguous and flags.aligned and array.dtype == dtype


def _run_piece(kernel: Kernel, inputs: Sequence[Any], outputs: Columns) -> None:
    """Run a kernel on one piece, through contiguous buffers for the arrays that need them."""
    # These are plain loops because comprehensions would add much to the time of a few points.
    dtype, sources, targets, buffered = kernel.dtype, [], [], []
    for array in inputs:
        usable = _is_usable_in_place(array, dtype)
        sources.append((array if usable else np.array(array, dtype, order="C")).ravel())
    for output in outputs:
        target = output if _is_usable_in_place(output, dtype) else np.empty(output.shape, dtype)
        targets.append(target.ravel())
        if target is not output:
            buffered.append((output, target))
    kernel.block(sources, targets)
    for output, buffer in buffered:
        output[...] = buffer


def fill(kernel: Kernel, inputs: Sequence[Array], outputs: Columns) -> None:
    """Apply a kernel to real arrays of one shape, and write the results into `outputs`.

    The inputs and the outputs may have any numeric dtype and any strides.
    """
    shape, size = outputs[0].shape, outputs[0].size
    if size <= kernel.block_size:
        _run_piece(kernel, inputs, outputs)
        return

    threads, block = 1, kernel.block_size
    if kernel.releases_gil:
        threads = max(1, min(thread_limit(), size // _POINTS_PER_THREAD))
        if all(_is_usable_in_place(array, kernel.dtype) for array in (*inputs, *outputs)):
            # Nothing is copied, so long pieces cost no memory. They are still limited, since
            # Ctrl-C takes effect only between pieces.
            block = min(math.ceil(size / threads), 2**20)
        else:
            block = min(block, _SCRATCH_BYTES // (8 * threads * (len(inputs) + len(outputs))))

    def run_at(index: Index) -> None:
        _run_piece(kernel, [a[index] for a in inputs], [a[index] for a in outputs])

    run_on_threads(run_at, pieces(shape, block), threads)


def run_short(kernel: Kernel, inputs: tuple[Any, ...]) -> tuple[Any, ...] | None:
    """Run a kernel on short, contiguous, one-dimensional float64 arrays of equal length.

    This is a fast path for `run`, whose checks take several times as long as the formula does on a
    few points. It returns None for any other inputs, and the caller then uses `run`.
    The caller must have checked that the first input is an `ndarray`, and the formula must have two
    or three outputs.
    """
    size = inputs[0].size
    for array in inputs:
        if type(array) is not _ARRAY or array.dtype is not _DOUBLE:
            return None
        if array.strides != (8,) or len(array) != size:
            return None
    if not 0 < size <= _MAX_SHORT_SIZE or kernel.dtype is object:
        return None
    outputs: tuple[Any, ...] = _empty(size), _empty(size)
    if kernel.formula.outputs == 3:
        outputs += (_empty(size),)
    kernel.loop(inputs + outputs)
    return outputs


def run(
    kernel: Kernel, values: Sequence[Any], out: Any = None, dtypes: Sequence[type] = ()
) -> tuple[Any, ...]:
    """Apply a kernel to scalars or to arrays, which broadcast, and return its outputs.

    Scalars give scalars. The results go into the arrays of `out` if it is given, and otherwise into
    new arrays. `dtypes` gives the dtypes of those, if they are not all the kernel's own.
    """
    arrays: list[Array] = []
    shapes_differ = False
    for value in values:
        array = real_array(value, kernel.dtype)
        arrays.append(array)
        shapes_differ |= array.shape != arrays[0].shape
    shape = arrays[0].shape
    if shapes_differ:
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
    if out is not None:
        outputs = check_outputs(out, kernel.formula.outputs, shape)
        arrays = [copy_if_overwritten(array, outputs) for array in arrays]
    elif not shape:  # every input is a scalar
        return kernel.point(tuple([np.asarray(a, kernel.dtype).item() for a in arrays]))
    elif dtypes:
        outputs = [np.empty(shape, dtype) for dtype in dtypes]
    else:
        outputs = _new_outputs(kernel, shape)
    if shapes_differ:
        arrays = [broadcast_to(array, shape) for array in arrays]
    if out is None:
        fill(kernel, arrays, outputs)
    else:  # the caller's arrays may be of a subclass, such as np.memmap
        fill(kernel, arrays, [np.asarray(output) for output in outputs])
    return tuple(outputs)
