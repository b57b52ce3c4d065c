"""The types and constants that this package's modules share."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from auxcore._runtime import is_instance_of

Array = NDArray[np.float64]
Values = NDArray[Any]
"""A raster's own array, of any dtype, which may be masked."""
Affine = tuple[float, float, float, float, float, float]
"""(a, b, c, d, e, f), where x = a × column + b × row + c and y = d × column + e × row + f."""

METHODS = NEAREST, BILINEAR, CUBIC, AVERAGE = "nearest", "bilinear", "cubic", "average"


def is_labelled(data: Any) -> bool:
    """Tell whether something is a DataArray or a Dataset."""
    return is_instance_of(data, "xarray", "DataArray", "Dataset")


class Box(NamedTuple):
    """A rectangle of pixels. As in a slice, each range includes its start but not its stop."""

    row_start: int
    row_stop: int
    column_start: int
    column_stop: int

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self.row_stop - self.row_start, self.column_stop - self.column_start

    def split(self, side: int) -> list["Box"]:
        """Return the squares that fill the box, row by row. Those at its ends are cut short."""
        return [
            Box(row, min(row + side, self.row_stop), column, min(column + side, self.column_stop))
            for row in range(self.row_start, self.row_stop, side)
            for column in range(self.column_start, self.column_stop, side)
        ]

    def overlap(self, other: "Box") -> "Box":
        """Return what two boxes share. If that is nothing, its shape is not positive."""
        rows = max(self.row_start, other.row_start), min(self.row_stop, other.row_stop)
        start = max(self.column_start, other.column_start)
        return Box(*rows, start, min(self.column_stop, other.column_stop))

    def index_in(self, outer: "Box") -> tuple[slice, slice]:
        """Return the slices of this box in an array that holds another."""
        row, column = self.row_start - outer.row_start, self.column_start - outer.column_start
        return slice(row, row + self.shape[0]), slice(column, column + self.shape[1])
