"""Lists, file variables and other array-likes as arrays, with NaN for what is missing."""

import struct
from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from itertools import chain
from numbers import Real
from operator import countOf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from auxcore._arrays.deferred import Array, Deferred, as_array, elementwise
from auxcore._arrays.optional import is_instance_of
from auxcore._arrays.quantities import Expected, without_units

PLAIN = frozenset(
    {np.ndarray, Deferred, float, int, bool, np.float64, np.float32, np.int64, complex}
)
"""The types that have no unit, mask or labels."""
SCALARS = frozenset({float, int, np.float64})
"""The types of a single coordinate that a kernel takes as it is."""
SEQUENCES = frozenset({list, tuple})
_FLOATS = frozenset({float, np.float64})
_FEW = 32
_ITEMS = (np.generic, Real, Decimal, complex, str)
_NOT_REAL = {"U": "strings", "S": "bytes", "c": "complex numbers", "b": "booleans"}


def real_array(value: Any, dtype: type = np.float64) -> Array:
    """Return value as an array of real numbers that fit dtype, neither copied nor converted."""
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


def unmasked(value: Any) -> Array:
    """Return an array's data, with NaN in place of what lies under its mask, however wild."""
    if is_instance_of(value, "numpy.ma", "MaskedArray"):
        data, mask = np.asarray(value), np.ma.getmask(value)
    elif is_instance_of(value, "astropy.utils.masked", "Masked"):
        data, mask = np.asarray(value.unmasked), value.mask
    else:
        return as_array(value)
    return (
        elementwise(_nan_where, data, mask)
        if data.dtype.kind in "fiucO" and np.count_nonzero(mask)
        else data
    )


def _times(factor: float, numbers: Any) -> Any:
    return numbers.astype(np.promote_types(numbers.dtype, np.float64)) * factor


def scaled(value: Any, factor: float) -> Any:
    """Return plain numbers times a factor, in double precision."""
    return value if factor == 1 else elementwise(partial(_times, factor), as_array(value))


def from_sequence(items: Sequence[Any], expected: Expected = None) -> NDArray[Any]:
    """Do `np.asarray` for a list, whose items may have masks and units that it would drop."""
    if len(items) > _FEW and countOf(map(type, items), kind := type(items[0])) == len(items):
        if kind in _FLOATS:  # packing saves more time than looking at the types took
            return np.frombuffer(struct.pack(f"{len(items)}d", *items))
        kinds = {kind}
    else:
        kinds = set(map(type, items))
    if kinds <= _FLOATS:
        return np.fromiter(items, np.float64, len(items))
    if kinds <= PLAIN:
        return np.asarray(items)
    if kinds <= SEQUENCES:
        kinds = set(map(type, chain.from_iterable(items)))
    if all(k in PLAIN or issubclass(k, _ITEMS) for k in kinds):
        return np.asarray(items)
    pairs = zip(*without_units(items, [expected] * len(items)), strict=True)
    return np.asarray([np.asarray(scaled(numbers(item, expected), k)) for item, k in pairs])


def numbers(value: Any, expected: Expected = None) -> Array:
    """Return whatever NumPy can read as an array, with NaN for what is masked."""
    if isinstance(value, list | tuple):
        return from_sequence(value, expected)
    if is_instance_of(value, "pandas", "DataFrame") and all(
        kind.kind in "fiu" for kind in value.dtypes
    ):
        nullable = not all(isinstance(kind, np.dtype) for kind in value.dtypes)
        value = value.to_numpy(np.float64, na_value=np.nan) if nullable else value
    # A netCDF4 variable gives a masked array.
    return unmasked(np.asanyarray(value))


def plain_doubles(value: Any) -> NDArray[np.float64]:
    """Return any container's numbers as a new float64 array, with NaN for what is masked."""
    return np.array(real_array(numbers(value)), np.float64)


def flat_pair(a: Any, b: Any) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return two coordinates as `plain_doubles`, broadcast together and flattened."""
    a, b = np.broadcast_arrays(plain_doubles(a), plain_doubles(b))
    return a.ravel(), b.ravel()
