"""Small jobs on NumPy arrays that several layers share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def short_way(lon_change: Any) -> Any:
    """Return changes of longitude as those from −180° to 180° that lead to the same meridian."""
    return lon_change - 360 * np.round(lon_change / 360)


def repeat_with_ranks(counts: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Repeat each index so many times, and number its copies: [2, 1] gives [0, 0, 1], [0, 1, 0]."""
    index = np.repeat(np.arange(len(counts)), counts)
    return index, np.arange(len(index)) - (np.cumsum(counts) - counts)[index]
