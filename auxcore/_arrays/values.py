"""Converting lists, file variables and other array-likes to arrays, with NaN for missing values."""

import struct
from collections.abc import Sequence, Sized
from decimal import Decimal
from functools import partial
from itertools import chain
from numbers import Real
from operator import countOf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from auxcore._arrays.deferred import Array, DeferredArray, as_array, elementwise
from auxcore._arrays.optional import is_instance_of
from auxcore._arrays.quantities import ExpectedUnit, strip_units

PLAIN_TYPES = frozenset(
    {np.ndarray, DeferredArray, float, int, bool, np.float64, np.float32, np.int64, complex}
)
"""The types that have no unit, mask or labels."""
SCALAR_TYPES = frozenset({float, int, np.float64})
"""The types of a single coordinate that a kernel takes as it is."""
SEQUENCE_TYPES = frozenset({list, tuple})
_FLOATS = frozenset({float, np.float64})
_SHORT_LIST = 32
_ITEM_TYPES = (np.generic, Real, Decimal, complex, str)
"""The types of list items that can have neither a mask nor a unit."""
_NOT_REAL = {"U": "strings", "S": "bytes", "c": "complex numbers", "b": "booleans"}


def real_array(value: Any, dtype: type = np.float64) -> Array:
    """Return a value as an array, after checking that it holds real numbers that fit `dtype`.

    The array is neither copied nor converted to `dtype`. That is done later, a block at a time.
    """
    array = value if type(value) is np.ndarray else as_array(value)
    kind = array.dtype.kind
    if kind in "fiu":
        return array
    if kind != "O":
        raise TypeError(f"coordinates must be real numbers, not {_NOT_REAL.get(kind, array.dtype)}")
    for item in np.asarray(array).flat:
        if isinstance(item, bool) or not isinstance(item, Real | Decimal):
            raise TypeError(f"coordinates must be real numbers, not {item!r}")
        try:
            if dtype is not object:
                float(item)
        except OverflowError:
            raise ValueError("a coordinate is too large for a float, beyond ±1.8e308") from None
    return array


def _nan_where(data: Any, mask: Any) -> Any:
    return np.where(mask, np.nan, data)


def _empty_where(text: Any, mask: Any) -> Any:
    return np.where(mask, np.zeros((), text.dtype), text)


def unmasked(value: Any) -> Array:
    """Return the data of a NumPy or astropy masked array, with NaN in place of masked values.

    Masked text becomes empty.
    """
    if is_instance_of(value, "numpy.ma", "MaskedArray"):
        data, mask = np.asarray(value), np.ma.getmask(value)
    elif is_instance_of(value, "astropy.utils.masked", "Masked"):
        data, mask = np.asarray(value.unmasked), value.mask
    else:
        return as_array(value)
    if data.dtype.kind in "fiucO" and np.count_nonzero(mask):
        return elementwise(_nan_where, data, mask)
    if data.dtype.kind in "SUT" and np.count_nonzero(mask):
        return elementwise(_empty_where, data, mask)
    return data


def _times(factor: float, numbers: Any) -> Any:
    return numbers.astype(np.promote_types(numbers.dtype, np.float64)) * factor


def scaled(value: Any, factor: float) -> Any:
    """Return plain numbers times a factor, in double precision."""
    return value if factor == 1 else elementwise(partial(_times, factor), as_array(value))


def sequence_to_array(items: Sequence[Any], expected: ExpectedUnit = None) -> NDArray[Any]:
    """Convert a list or a tuple to an array, honouring any masks and units of its items.

    `np.asarray` alone would drop them.
    """
    count = len(items)
    if count > _SHORT_LIST and countOf(map(type, items), type(items[0])) == count:
        types = {type(items[0])}
        if types <= _FLOATS:  # `struct` saves more time over NumPy than checking the types took
            return np.frombuffer(struct.pack(f"{count}d", *items))
    else:
        types = set(map(type, items))
    if types <= _FLOATS:
        return np.fromiter(items, np.float64, count)
    if types <= PLAIN_TYPES:
        return np.asarray(items)
    if types <= SEQUENCE_TYPES:  # a list of lists, so look at the items of those
        types = set(map(type, chain.from_iterable(items)))
    if all(cls in PLAIN_TYPES or issubclass(cls, _ITEM_TYPES) for cls in types):
        return np.asarray(items)
    bare_items, factors = strip_units(items, [expected] * count)
    rows = [
        np.asarray(scaled(to_array(item, expected), factor))
        for item, factor in zip(bare_items, factors, strict=True)
    ]
    return np.asarray(rows)


def to_array(value: Any, expected: ExpectedUnit = None) -> Array:
    """Convert anything that NumPy can read to an array, with NaN for missing values."""
    if isinstance(value, list | tuple):
        return sequence_to_array(value, expected)
    if is_instance_of(value, "pandas", "DataFrame"):
        numeric = all(dtype.kind in "fiu" for dtype in value.dtypes)
        nullable = not all(isinstance(dtype, np.dtype) for dtype in value.dtypes)
        if numeric and nullable:
            value = value.to_numpy(np.float64, na_value=np.nan)
    # A netCDF4 variable converts to a masked array, which `np.asanyarray` preserves.
    return unmasked(np.asanyarray(value))


def keep_text_whole(value: Any) -> Any:
    """Return a string, or lists of strings, as an array of objects. Other values pass unchanged.

    NumPy's own conversion would make "nan" of a missing value, drop a NUL from the end of a string,
    and give every item the room of the longest.
    """
    if isinstance(value, bytearray):
        value = bytes(value)
    if isinstance(value, str | bytes):
        return np.array(value, object)
    if not isinstance(value, list | tuple):
        return value
    other_types = {cls for cls in set(map(type, value)) if not issubclass(cls, str | bytes)}
    if any(issubclass(cls, Sized) for cls in other_types):  # Some items are lists or arrays.
        return np.stack([np.asarray(to_array(keep_text_whole(item)), object) for item in value])
    return np.fromiter(value, object, len(value))


def plain_doubles(value: Any) -> NDArray[np.float64]:
    """Return any container's numbers as a new float64 array, with NaN for what is masked."""
    return np.array(real_array(to_array(value)), np.float64)


def flat_pair(a: Any, b: Any) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return two coordinates as `plain_doubles`, broadcast together and flattened."""
    a, b = np.broadcast_arrays(plain_doubles(a), plain_doubles(b))
    return a.ravel(), b.ravel()
