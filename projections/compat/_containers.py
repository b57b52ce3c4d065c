"""Reading coordinates from their containers, and returning results in the same, as pyproj does."""

from array import array
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from projections.compat._pyproj_types import pyproj_error

Array = NDArray[np.float64]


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


def pack_results(
    arguments: Sequence[CoordinateArgument], results: Sequence[Array], inplace: bool
) -> tuple[Any, ...]:
    """Return the first result in the container of the first argument, and so on."""
    pairs = zip(arguments, results, strict=False)
    return tuple(argument.pack(result, inplace) for argument, result in pairs)
