"""Checking the arrays passed as `out`, and protecting the inputs that share memory with them."""

import mmap
import os
from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from auxcore._arrays.deferred import Array, DeferredArray
from auxcore._arrays.optional import is_instance_of


class _MemoryMap(NamedTuple):
    """The memory map that holds an array. Two maps may show the same bytes at two addresses."""

    memory: mmap.mmap
    owner: Any
    """The array that was made straight from the map."""

    def file_id(self) -> tuple[int, int] | None:
        """Return the device and inode of the mapped file, or None if the file is unknown."""
        try:
            status = os.stat(self.owner.filename)
        except (AttributeError, OSError, TypeError):
            return None
        return status.st_dev, status.st_ino

    def file_start_address(self) -> int:
        """Return the address at which the file's first byte would be."""
        return int(self.owner.ctypes.data - self.owner.offset)


def _memory_map_of(array: NDArray[Any]) -> _MemoryMap | None:
    """Return the memory map of which an array is a view, or None if it is in ordinary memory."""
    owner: Any = array
    base = owner.base
    while base is not None:
        if isinstance(base, mmap.mmap):
            return _MemoryMap(base, owner)
        owner = base
        base = owner.obj if type(owner) is memoryview else getattr(owner, "base", None)
    return None


def _comparable_view(output: NDArray[Any], array: NDArray[Any]) -> NDArray[Any] | None:
    """Return a view of `array` that `np.shares_memory` can validly compare with `output`.

    Usually that is the array itself. But two memory maps of one file show the same bytes at
    different addresses, so the view then has the addresses that the array would have in the
    output's map. Such a view may point outside any memory, and must never be read.

    Return None if both arrays are mapped and it is unknown whether they map the same file.
    """
    output_map = _memory_map_of(output)
    if output_map is None:
        return array
    array_map = _memory_map_of(array)
    if array_map is None or array_map.memory is output_map.memory:
        return array
    if getattr(output_map.owner, "mode", None) == "c":
        return array  # the output is copy-on-write, so results never reach the file
    output_file, array_file = output_map.file_id(), array_map.file_id()
    if output_file is None or array_file is None:
        return None
    if output_file != array_file:
        return array
    offset_in_file = array.ctypes.data - array_map.file_start_address()
    address = output_map.file_start_address() + offset_in_file
    interface = array.__array_interface__ | {"data": (address, True)}
    return np.asarray(SimpleNamespace(__array_interface__=interface))


def _overlaps_itself(array: NDArray[Any]) -> bool:
    """Tell whether elements of an array may share memory, as those of a broadcast view do.

    They may if the stride of some axis is less than the bytes that the faster axes span.
    """
    if array.flags.forc:  # contiguous, in Fortran or C order
        return False
    extent = array.itemsize
    for stride, length in sorted(zip(map(abs, array.strides), array.shape, strict=True)):
        if length > 1 and stride < extent:
            return True
        extent += stride * (length - 1)
    return False


def check_outputs(out: Any, count: int, shape: tuple[int, ...]) -> Sequence[NDArray[Any]]:
    """Return `out` if it is `count` separate, writable float64 arrays of this shape, or raise."""
    if not isinstance(out, tuple | list) or len(out) != count:
        raise TypeError(f"out must be a tuple of {count} float64 arrays")
    for k, array in enumerate(out):
        if type(array) is not np.ndarray and (
            not isinstance(array, np.ndarray) or is_instance_of(array, "numpy.ma", "MaskedArray")
        ):
            raise TypeError(f"out must hold plain NumPy arrays, not {type(array).__name__}")
        if array.dtype.type is not np.float64:
            raise TypeError(f"out must hold float64 arrays, not {array.dtype}")
        if array.shape != shape:
            raise ValueError(f"out has shape {array.shape}, but the results have shape {shape}")
        if _overlaps_itself(array):
            raise ValueError(
                "out holds an array whose elements share memory, as those of a broadcast view or "
                "of np.meshgrid(..., copy=False) do. Pass a copy of it"
            )
        if not array.flags.writeable:
            raise ValueError("out holds a read-only array")
        for earlier in out[:k]:
            view = _comparable_view(earlier, array)
            if view is not None and np.shares_memory(view, earlier):
                raise ValueError("the arrays of out overlap each other")
    return out


def _layout(array: NDArray[Any]) -> tuple[Any, ...]:
    """Return a key that is equal for arrays whose elements have the same addresses."""
    return array.ctypes.data, array.shape, array.strides, array.itemsize


def copy_if_overwritten(array: Array, outputs: Sequence[NDArray[Any]]) -> Array:
    """Return an input array, copied if writing the outputs could overwrite it before it is read.

    An input that coincides with an output, element for element, needs no copy, since each point is
    read before its own result is written.
    """
    if isinstance(array, DeferredArray):
        return array.map_operands(lambda part: copy_if_overwritten(part, outputs))
    for output in outputs:
        view = _comparable_view(output, array)
        if view is output:
            continue
        if view is None or (np.shares_memory(view, output) and _layout(view) != _layout(output)):
            return array.copy()
    return array
