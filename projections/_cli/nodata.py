"""Noticing the numbers that usually stand for a missing value.

They are possible lengths too, as a height of −9999 m is in a trench, so their rows are converted.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_USUAL_VALUES = (
    -999,
    -999.9,
    -999.99,
    -9999,
    -9999.9,
    -9999.99,
    -32767,
    -32768,
    -99999,
    -999999,
    -9999999,
)


def nodata_warning(values: NDArray[np.float64], line_numbers: Sequence[int]) -> str | None:
    """Return a warning about a batch's first such number. `values` has a column for each row."""
    if not (values <= max(_USUAL_VALUES)).any():
        return None
    rows, coordinates = np.nonzero(np.isin(values, _USUAL_VALUES).T)
    if len(rows) == 0:
        return None
    return (
        f"line {line_numbers[rows[0]]}: {values[coordinates[0], rows[0]]:.10g} is read as a "
        "coordinate, but it often stands for a missing value. If it does, leave such cells empty"
    )
