"""The coefficients of the series between latitudes, stored as doubles in table.npy.

Reading them spares conversions the exact algebra. The file has one row for each of `PAIRS`, which
holds the upper triangle of that conversion's matrix, row by row. `python -m
auxcore._series.regenerate` writes it.
"""

from functools import cache
from itertools import permutations
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from auxcore._checks import LATITUDES, one_of

MAX_ORDER = 40
PAIRS = tuple(permutations(LATITUDES, 2))
PATH = Path(__file__).with_name("table.npy")


def matrix(source: str, target: str) -> NDArray[np.float64]:
    """Return the read-only matrix whose entry [l − 1, m − 1] multiplies nᵐ sin 2lζ, in radians.

    >>> matrix("geographic", "rectifying")[:2, :3].tolist()
    [[-1.5, 0.0, 0.5625], [0.0, 0.9375, 0.0]]
    """
    return _unpack(one_of("source", source, LATITUDES), one_of("target", target, LATITUDES))


@cache
def _unpack(source: str, target: str) -> NDArray[np.float64]:
    square = np.zeros((MAX_ORDER, MAX_ORDER))
    if source != target:
        square[np.triu_indices(MAX_ORDER)] = _triangles()[PAIRS.index((source, target))]
    square.flags.writeable = False
    return square


@cache
def _triangles() -> NDArray[np.float64]:
    triangles: NDArray[np.float64] = np.load(PATH)
    return triangles
