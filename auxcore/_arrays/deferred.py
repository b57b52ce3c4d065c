"""Large arrays that are computed one piece at a time, and so are never in memory whole.

Converting a unit or filling a mask with NaN would otherwise copy the caller's whole input.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

_MAX_EAGER_SIZE = 2**16
"""An array of up to this many elements is computed at once, since it takes little memory."""


class DeferredArray:
    """An elementwise function of arrays of one shape, computed only for the slice asked for."""

    def __init__(self, function: Callable[..., Any], *operands: Any) -> None:
        self.function, self.operands = function, operands
        self.shape: tuple[int, ...] = operands[0].shape
        self.size: int = math.prod(self.shape)
        self.dtype: np.dtype[Any] = self[:0].dtype

    def __getitem__(self, index: Any) -> NDArray[Any]:
        return np.asarray(self.function(*(operand[index] for operand in self.operands)))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self[:], dtype)

    def map_operands(self, change: Callable[[Any], Any]) -> "DeferredArray":
        """Return the same function, deferred, of `change(operand)` for each operand."""
        return DeferredArray(self.function, *map(change, self.operands))


Array = NDArray[Any] | DeferredArray


def elementwise(function: Callable[..., Any], *operands: Any) -> Array:
    """Apply an elementwise function to arrays of one shape, and defer it if they are large.

    Arrays of Python objects are never deferred.
    """
    if math.prod(operands[0].shape) <= _MAX_EAGER_SIZE or operands[0].dtype.kind == "O":
        return np.asarray(function(*operands))
    return DeferredArray(function, *operands)


def as_array(value: Any) -> Array:
    """Convert a value as `np.asarray` does, but leave a deferred array deferred."""
    return value if type(value) is DeferredArray else np.asarray(value)


def broadcast_to(array: Array, shape: tuple[int, ...]) -> Array:
    """Broadcast an array as `np.broadcast_to` does, but leave a deferred array deferred."""
    if array.shape == shape:
        return array
    if isinstance(array, DeferredArray):
        return array.map_operands(lambda operand: broadcast_to(operand, shape))
    return np.broadcast_to(array, shape)
