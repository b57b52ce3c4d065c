"""A grid in memory, whichever format it came from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from auxcore._formula_api import PairArray

RADIANS = {"arc-second": math.pi / 180 / 3600, "degree": math.pi / 180, "radian": 1.0}
"""The units that shifts come in."""

_ZEROS = np.zeros((4, 2), np.float32)
_LARGE_SHIFT = 2.0**-13
"""780 m, in radians. Rounding a smaller angle to float32 moves a point by at most 0.023 mm."""


class Lattice(NamedTuple):
    """Where the nodes of a sub-grid lie, in degrees."""

    west: float
    south: float
    lon_step: float
    lat_step: float
    columns: int
    rows: int

    @property
    def east(self) -> float:
        """The longitude of the last column."""
        return self.west + self.lon_step * (self.columns - 1)

    @property
    def north(self) -> float:
        """The latitude of the last row."""
        return self.south + self.lat_step * (self.rows - 1)

    def check(self) -> None:
        """Refuse a lattice that has no cell, or cannot be on the Earth."""
        if min(self.columns, self.rows) < 2:
            raise ValueError(f"it has {self.columns} by {self.rows} nodes, and a cell needs 2 by 2")
        if not (self.lon_step > 1e-9 and self.lat_step > 1e-9):
            raise ValueError(f"its nodes are {self.lon_step:g}° by {self.lat_step:g}° apart")
        if not (-720 <= self.west < self.east <= 720 and -180 <= self.south < self.north <= 180):
            raise ValueError(
                f"it spans longitudes {self.west:g}° to {self.east:g}° "
                f"and latitudes {self.south:g}° to {self.north:g}°"
            )


class Layer(NamedTuple):
    """A sub-grid as a reader finds it."""

    lattice: Lattice
    shifts: NDArray[np.float32]
    """Eastward and northward, in rows from the south and columns from the west."""
    unit: str
    parent: int | None
    """The index of the earlier sub-grid that this one refines."""


class Subgrid(NamedTuple):
    """A sub-grid whose shifts are in its grid's store."""

    lattice: Lattice
    first: int
    """The index in the store of its south-west node."""
    unit: str
    parent: int | None


@dataclass(frozen=True, eq=False)
class Grid:
    """The contents of one grid file."""

    name: str
    bounds: tuple[float, float, float, float]
    """West, south, east and north, in degrees. Across the antimeridian, west exceeds east."""
    subgrids: tuple[Subgrid, ...] = field(repr=False)
    nodes: PairArray = field(repr=False)
    """Four pairs of zeros, which let the null grid share any store, and then each sub-grid."""

    @classmethod
    def of(cls, name: str, layers: Sequence[Layer]) -> "Grid":
        """Join the sub-grids of a file."""
        nodes = np.concatenate([_ZEROS, *(layer.shifts.reshape(-1, 2) for layer in layers)])
        nodes[~np.isfinite(nodes).all(axis=1)] = np.nan
        subgrids, first = [], len(_ZEROS)
        for lattice, _, unit, parent in layers:
            shifts = nodes[first : first + lattice.columns * lattice.rows]
            # PROJ rounds each node to float32 radians. Ordinary shifts keep the file's own values,
            # but large ones must be rounded likewise to agree with PROJ to 0.1 mm.
            if (abs(shifts) > _LARGE_SHIFT / RADIANS[unit]).any():
                np.multiply(shifts, RADIANS[unit], out=shifts, dtype=np.float64)
                unit = "radian"
            subgrids.append(Subgrid(lattice, first, unit, parent))
            first += len(shifts)
        nodes.flags.writeable = False
        outermost = [layer.lattice for layer in layers if layer.parent is None]
        return cls(name, _bounds(outermost), tuple(subgrids), PairArray(nodes))


def _bounds(lattices: Sequence[Lattice]) -> tuple[float, float, float, float]:
    def span(centre: float) -> tuple[float, float]:
        turned = [
            (one, 360 * round((centre - (one.west + one.east) / 2) / 360)) for one in lattices
        ]
        return min(one.west + k for one, k in turned), max(one.east + k for one, k in turned)

    west, east = min(span(0), span(180), key=lambda ends: round(ends[1] - ends[0], 6))
    if east - west >= 360:
        west, east = -180.0, 180.0
    west, east = (math.remainder(lon, 360) if abs(lon) > 180 else lon for lon in (west, east))
    south, north = min(one.south for one in lattices), max(one.north for one in lattices)
    return west, max(south, -90.0), east, min(north, 90.0)


NULL_GRID = Grid("null", (-180.0, -90.0, 180.0, 90.0), (), PairArray(_ZEROS))
"""PROJ's ``null``: no shift, anywhere."""
