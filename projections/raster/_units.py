"""Converting the caller's astropy and pint quantities. Rasters and maps both do it here."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from auxcore._runtime import containers, strip_units


def in_units(values: Sequence[Any], unit: str | float | None) -> list[Any]:
    """Return values as plain numbers in a unit, each in the container that it came in.

    The unit is "degrees", or another that `unit_of` gives. With None, the values are the components
    of a vector, and take the unit of the first. As in `Projection.forward`, a `units` attribute
    converts nothing, but gives a warning if it disagrees.
    """
    # The items of a list may each have their own unit.
    arrays = [
        containers.apply(lambda array: (array,), [value], 1, units=[unit])[0]
        if isinstance(value, list | tuple)
        else value
        for value in values
    ]
    bare, factors = strip_units(arrays, [unit] * len(arrays))
    return [
        value if factor == 1 else value * np.float64(factor)
        for value, factor in zip(bare, factors, strict=True)
    ]
