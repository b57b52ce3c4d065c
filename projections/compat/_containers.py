"""Reading coordinates from their containers, and returning results in the same, as pyproj does."""

import struct
from array import array
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from auxcore._runtime import Kernel, blocks
from projections.compat._pyproj_types import pyproj_error

Array = NDArray[np.float64]

_MAX_SHORT_LIST = 1024
# Globals are quicker to read than the attributes of `np`.
_ARRAY, _empty = np.ndarray, np.empty


class CoordinateArgument:
    """One coordinate argument, such as `xx`: its values as a flat array, and its container.

    As in pyproj, the arrays of other libraries, such as pandas and xarray, become NumPy arrays.
    """

    def __init__(self, argument: Any) -> None:
        if hasattr(argument, "__array__") and not isinstance(argument, np.ma.MaskedArray):
            argument = np.asarray(argument)
        numbers: Any = argument
        if isinstance(argument, list | tuple):
            numbers = array("d", argument)  # Unlike NumPy, this refuses text, None and nesting.
        elif not isinstance(argument, array) and getattr(argument, "ndim", 0) == 0:
            try:
                numbers = argument = float(argument)
            except (TypeError, ValueError):
                kind = type(argument).__name__
                raise TypeError(
                    f"a number, a list, a tuple or an array is needed, not {kind}"
                ) from None
        self._container = argument
        self.values: Array = np.asarray(numbers, float).ravel()
        """The values may share memory with the caller's array, so they must not be changed."""

    def pack(self, results: Array, inplace: bool = False) -> Any:
        """Return results, one for each value, in the same kind of container as the argument.

        With `inplace`, they are written into the argument if it is a contiguous array of doubles.
        """
        container = self._container
        if isinstance(container, float):
            return float(results[0])
        if isinstance(container, list):
            return results.tolist()
        if isinstance(container, tuple):
            return tuple(results.tolist())
        memory = np.asarray(container)
        if inplace and memory.dtype == float and memory.flags.c_contiguous:
            np.copyto(memory, results.reshape(memory.shape))
            return container
        if isinstance(container, array):
            return array("d", results.tobytes())
        if isinstance(container, np.ma.MaskedArray):
            masked = container.astype(float, order="C")
            np.copyto(np.asarray(masked), results.reshape(container.shape))
            return masked
        return results.reshape(container.shape)


def read_coordinates(arguments: Sequence[Any], error_class: str) -> list[CoordinateArgument]:
    """Read coordinate arguments, which must have the same size: pyproj never broadcasts.

    `error_class` names the exception of pyproj to raise if the sizes differ.
    """
    coordinates = [CoordinateArgument(argument) for argument in arguments]
    sizes = [coordinate.values.size for coordinate in coordinates]
    if len(set(sizes)) > 1:
        message = f"the coordinates must be of the same size, not of sizes {sizes}"
        raise pyproj_error(error_class, message)
    return coordinates


@lru_cache(maxsize=_MAX_SHORT_LIST)
def _packer(size: int) -> Callable[..., None]:
    """Return a function that writes so many numbers into a buffer, and refuses anything else."""
    return struct.Struct(f"{size}d").pack_into


def run_short(kernel: Kernel, arguments: tuple[Any, ...]) -> tuple[Any, ...] | None:
    """Run a kernel of two or three results on short arrays, lists or tuples, all of one type.

    It returns None for any other arguments, which must then be read by `read_coordinates`.
    """
    kind = type(arguments[0])
    if kind is _ARRAY:
        return blocks.run_short(kernel, arguments)
    if kind is not list and kind is not tuple:
        return None
    size = len(arguments[0])
    if not 0 < size <= _MAX_SHORT_LIST:
        return None
    pack_into, columns = _packer(size), []
    for argument in arguments:
        if type(argument) is not kind:
            return None
        column = _empty(size)
        try:
            pack_into(column, 0, *argument)
        except struct.error:  # it has another length, or an item that is no number
            return None
        columns.append(column)
    first, second = _empty(size), _empty(size)
    results: tuple[Any, ...]
    if kernel.formula.outputs == 2:
        kernel.loop((*columns, first, second))
        results = first.tolist(), second.tolist()
    else:
        third = _empty(size)
        kernel.loop((*columns, first, second, third))
        results = first.tolist(), second.tolist(), third.tolist()
    return results if kind is list else tuple(map(tuple, results))


def pack_results(
    arguments: Sequence[CoordinateArgument], results: Sequence[Array], inplace: bool
) -> tuple[Any, ...]:
    """Return the first result in the container of the first argument, and so on."""
    pairs = zip(arguments, results, strict=False)
    return tuple(argument.pack(result, inplace) for argument, result in pairs)
