"""The caller's own output arrays: whether they can take results, and what writing them spoils."""

import mmap
import os
from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from auxcore._arrays.deferred import Array, Deferred
from auxcore._arrays.optional import is_instance_of


class _Mapping(NamedTuple):
    """The memory map that holds an array. Two maps may show the same bytes at two addresses."""

    memory: mmap.mmap
    owner: Any
    """The array that was made straight from the map."""

    def file(self) -> tuple[int, int] | None:
        """Return what identifies the file under any of its names, or None if that is unknown."""
        try:
            status = os.stat(self.owner.filename)
        except (AttributeError, OSError, TypeError):
            return None
        return status.st_dev, status.st_ino

    def origin(self) -> int:
        """Return the address at which the file's first byte would be."""
        return int(self.owner.ctypes.data - self.owner.offset)


def _mapping(array: NDArray[Any]) -> _Mapping | None:
    owner: Any = array
    base = owner.base
    while base is not None and not isinstance(base, mmap.mmap):
        owner, base = base, getattr(base, "obj" if type(base) is memoryview else "base", None)
    return None if base is None else _Mapping(base, owner)


def _as_seen_from(output: NDArray[Any], array: NDArray[Any]) -> NDArray[Any] | None:
    """Return an array whose addresses can be compared with an output's, or None if there is none.

    The result may lie outside any memory, and must never be read.
    """
    written = _mapping(output)
    other = written and _mapping(array)
    if not written or not other or written.memory is other.memory:
        return array
    if getattr(written.owner, "mode", None) == "c":  # what is written never reaches the file
        return array
    files = written.file(), other.file()
    if None in files:
        return None
    if files[0] != files[1]:
        return array
    address = array.ctypes.data - other.origin() + written.origin()
    interface = array.__array_interface__ | {"data": (address, True)}
    return np.asarray(SimpleNamespace(__array_interface__=interface))


def _overlaps_itself(array: NDArray[Any]) -> bool:
    """Tell whether the steps along some axis are too short to clear the faster axes."""
    if array.flags.forc:
        return False
    extent = array.itemsize
    for stride, length in sorted(zip(map(abs, array.strides), array.shape, strict=True)):
        if length > 1 and stride < extent:
            return True
        extent += stride * (length - 1)
    return False


def checked_outputs(out: Any, count: int, shape: tuple[int, ...]) -> Sequence[NDArray[Any]]:
    """Return the caller's output arrays if they can take the results."""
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
            seen = _as_seen_from(earlier, array)
            if seen is not None and np.shares_memory(seen, earlier):
                raise ValueError("the arrays of out overlap each other")
    return out


def _layout(array: NDArray[Any]) -> tuple[Any, ...]:
    return array.ctypes.data, array.shape, array.strides, array.itemsize


def clear_of(array: Array, outputs: Sequence[NDArray[Any]]) -> Array:
    """Return an input, or its copy if writing one point's result could spoil another's input."""
    if isinstance(array, Deferred):
        return array.with_parts(lambda part: clear_of(part, outputs))
    for output in outputs:
        seen = _as_seen_from(output, array)
        if seen is output:
            continue
        if seen is None or (np.shares_memory(seen, output) and _layout(seen) != _layout(output)):
            return array.copy()
    return array
