"""Where a grid's pixels lie, and how the grid closes up round the globe.

A position is a column and a row as real numbers. Pixel k spans k to k + 1, so its centre is k + ½.
An affine transformation takes x and y to even positions. On an axis whose pixels differ in size,
the true position is then interpolated between their centres.
"""

import dataclasses
import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from auxcore import WGS84
from auxcore._runtime import cached_property
from projections._definitions.axis_conventions import AxisConvention
from projections._frame.interface import period_of
from projections._frame.units import DEGREES
from projections._projection import Projection
from projections._transform.interface import System, system_of
from projections.raster._types import Affine, Array

_SLACK = 0.01
"""In pixels. A grid so little short of a pole, or of a whole turn, is taken to reach it."""
_FAR = 1e9
"""In pixels. An uneven axis is continued so far beyond its ends."""


class Axis(NamedTuple):
    """The columns or the rows of a grid."""

    count: int  # type: ignore[assignment]
    centres: Array | None = None
    """The even positions of the pixels' centres, if those are not evenly spaced. There are three
    more at each end, which continue the axis round the globe, over a pole, or else straight on."""

    @property
    def _true_centres(self) -> Array:
        positions = np.arange(-2.5, self.count + 3, dtype=np.float64)
        positions[[0, -1]] = -_FAR, _FAR
        return positions

    def from_even(self, even: Any) -> Any:
        """Return the true positions of even ones."""
        if self.centres is None:
            return even
        return np.interp(even, self.centres, self._true_centres)

    def to_even(self, positions: Any) -> Any:
        """Return the even positions of true ones."""
        if self.centres is None:
            return positions
        return np.interp(positions, self._true_centres, self.centres)


@dataclasses.dataclass(frozen=True, eq=False)
class PixelGrid:
    """A grid as this package computes with it."""

    crs: Any
    """As `hashable_definition` gives it. None stands for degrees on the datum of the other end."""
    affine: Affine
    """From even positions to the coordinates that GDAL has for the CRS."""
    shape: tuple[int, int]
    row_centres: Array | None = None
    """The even positions of the rows' centres, if those are not evenly spaced."""
    column_centres: Array | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return PixelGrid, tuple(getattr(self, field.name) for field in dataclasses.fields(self))

    @cached_property
    def system(self) -> System:
        """The CRS as a transformer has it."""
        return horizontal_system(self.crs)

    @property
    def has_degrees(self) -> bool:
        """Whether x and y are a longitude and a latitude, on the globe or on a rotated one."""
        return self.system.projection is None or self.system.projection.units == DEGREES

    @cached_property
    def _own_affine(self) -> Affine:
        """From even positions to auxproj's x and y, or its degrees from Greenwich."""
        axes, (a, b, c, d, e, f) = axis_convention(self.crs), self.affine
        c, f = axes.to_ours(c, f)
        linear = axes._replace(meridian=0.0)
        (a, d), (b, e) = linear.to_ours(a, d), linear.to_ours(b, e)
        return a, b, c, d, e, f

    @cached_property
    def period(self) -> float:
        """The change of x after which the same places come again, or infinity if they do not."""
        return period_of(self.system.projection)

    @cached_property
    def columns_per_turn(self) -> int:
        """How many columns go once round the globe, if the grid closes up there; otherwise 0."""
        a, b, _, d, _, _ = self._own_affine
        if self.period == math.inf or b != 0 or d != 0 or self.shape[1] < 2:
            return 0
        turn, count = self.period / abs(a), self.shape[1]
        if self.column_centres is None and count - 1 + _SLACK < turn < count - _SLACK:
            return count  # the last column overlaps the first, so it is a narrower step to that
        if self.column_centres is not None:
            gap = self.column_centres[0] + turn - self.column_centres[-1]
            return count if _SLACK < gap < 1.5 * np.diff(self.column_centres).max() else 0
        return round(turn) if abs(turn - round(turn)) < _SLACK and turn < count + _SLACK else 0

    @cached_property
    def _uneven_column_centres(self) -> Array | None:
        """The columns' centres, if any step between them differs, even that across the seam."""
        turn = self.columns_per_turn
        if turn and abs(self.period / abs(self._own_affine[0]) - turn) >= _SLACK:
            return self._even_centres(self.column_centres, self.shape[1])
        return self.column_centres

    @cached_property
    def _poles(self) -> tuple[float | None, float | None]:
        """The even positions of the poles that the first and the last row are next to, if any."""
        if not self.has_degrees or not self.columns_per_turn or self.shape[0] < 3:
            return None, None
        *_, e, f = self._own_affine
        first, last = sorted((lat - f) / e for lat in (-90, 90))
        centres = self._even_centres(self.row_centres, self.shape[0])
        # The first Gaussian latitude is about three quarters of a row from the pole.
        reaches_first = -_SLACK < (centres[0] - first) / (centres[1] - centres[0]) < 0.9
        reaches_last = -_SLACK < (last - centres[-1]) / (centres[-1] - centres[-2]) < 0.9
        return first if reaches_first else None, last if reaches_last else None

    @cached_property
    def mirrors(self) -> tuple[float, float]:
        """For the first and the last row, the number m such that row r beyond it is row m − r.

        That row is on the opposite meridian. The number is NaN if the grid does not reach a pole.
        """
        count = self.shape[0]
        centres = self._even_centres(self.row_centres, count)
        first, last = self._poles
        mirrors = [math.nan, math.nan]
        if first is not None:
            mirrors[0] = 0 if abs(centres[0] - first) < _SLACK else -1
        if last is not None:
            mirrors[1] = 2 * count - (2 if abs(centres[-1] - last) < _SLACK else 1)
        return mirrors[0], mirrors[1]

    @cached_property
    def rows(self) -> Axis:
        """The axis of the rows."""
        count = self.shape[0]
        # An even axis stays so over a pole only if that lies on a row or midway between two.
        poles = [pole for pole in self._poles if pole is not None]
        if self.row_centres is None and all(abs(2 * p - round(2 * p)) < 2e-7 for p in poles):
            return Axis(count)
        centres = _continued(self._even_centres(self.row_centres, count))
        ends = zip(self._poles, self.mirrors, ([-2, -1], [count, count + 1]), strict=True)
        for pole, mirror, beyond in ends:
            if pole is not None:
                rows = np.array(beyond)
                centres[rows + 3] = 2 * pole - centres[int(mirror) - rows + 3]
        return Axis(count, centres)

    @cached_property
    def columns(self) -> Axis:
        """The axis of the columns."""
        count, given = self.shape[1], self._uneven_column_centres
        if given is None:
            return Axis(count)
        centres = _continued(given)
        if self.columns_per_turn:
            turn = self.period / abs(self._own_affine[0])
            centres[1:3], centres[-3:-1] = given[-2:] - turn, given[:2] + turn
        return Axis(count, centres)

    @property
    def is_even(self) -> bool:
        """Whether true positions are the even ones, along both axes."""
        return self.rows.centres is None and self.columns.centres is None

    @cached_property
    def opposite_columns(self) -> Array | None:
        """For each column, the fractional column on the opposite meridian, if that may be needed.

        It is None where the opposite column is simply half a turn of columns on.
        """
        count, turn = self.shape[1], self.columns_per_turn
        if self._poles == (None, None) or (self.columns.centres is None and turn % 2 == 0):
            return None
        even_turn = turn if self.columns.centres is None else 360 / abs(self._own_affine[0])
        centres = self._even_centres(self.column_centres, count)
        opposite = centres[0] + (centres - centres[0] + even_turn / 2) % even_turn
        return np.asarray(self.columns.from_even(opposite) - 0.5)

    @staticmethod
    def _even_centres(centres: Array | None, count: int) -> Array:
        return np.arange(0.5, count, dtype=np.float64) if centres is None else centres

    @property
    def repeated_columns(self) -> int:
        """How many of the last columns are a whole turn on, and stop the grid closing up."""
        a, b, _, d, _, _ = self._own_affine
        if self.columns_per_turn or b != 0 or d != 0:
            return 0
        centres = self._even_centres(self.column_centres, self.shape[1])
        return int(np.count_nonzero(centres - centres[0] > self.period / abs(a) - _SLACK))

    def without_repeated_columns(self) -> "PixelGrid":
        """Return the grid without its `repeated_columns`."""
        count = self.shape[1] - self.repeated_columns
        centres = None if self.column_centres is None else self.column_centres[:count]
        return dataclasses.replace(self, shape=(self.shape[0], count), column_centres=centres)

    def check_latitudes(self, name: str) -> None:
        """Refuse rows that lie beyond a pole. One may overshoot it by less than its own height."""
        if not self.has_degrees:
            return
        rows, columns = (np.array([0.5, count - 0.5]) for count in self.shape)
        _, lat = self.xy_at(columns, rows[:, None])
        if abs(lat).max() > 90 + min(abs(self._own_affine[4]), 10) + 1e-9:
            raise ValueError(f"{name} is not a latitude, as it runs beyond ±90°: check the CRS")

    def xy_at(self, columns: Any, rows: Any) -> tuple[Array, Array]:
        """Return auxproj's x and y at some positions. The results only broadcast."""
        a, b, c, d, e, f = self._own_affine
        u, v = self.columns.to_even(columns), self.rows.to_even(rows)
        if b == 0 and d == 0:
            return a * u + c, e * v + f
        return a * u + (b * v + c), d * u + (e * v + f)

    def even_positions(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Return the even columns and rows of auxproj's x and y, in the grid's own turn."""
        a, b, c, d, e, f = self._own_affine
        x, y = x - c, y - f
        if self.period < math.inf:
            middle = (a * self.shape[1] + b * self.shape[0]) / 2
            # The half-open range has the grid's first column at its closed end.
            turns = np.floor((x - middle) * (math.copysign(1, a) / self.period) + (0.5 + 1e-15))
            x = x - math.copysign(self.period, a) * turns
        if b == 0 and d == 0:
            return x / a, y / e
        determinant = a * e - b * d
        return (e * x - b * y) / determinant, (a * y - d * x) / determinant


def horizontal_system(crs: Projection | str | None) -> System:
    """Return a CRS as a transformer has it, if it has an x and a y on the ground."""
    if crs is None:
        return System("longitudes and latitudes", None, WGS84, None)
    system = system_of(crs, [])
    if system.geocentric or system.vertical:
        raise ValueError(f"a grid needs a projected or geographic CRS, and {system.name!r} is not")
    return system


def axis_convention(crs: Projection | str | None) -> AxisConvention:
    """Return how GDAL's coordinates in a CRS differ from auxproj's. A `Projection`'s do not."""
    system = horizontal_system(crs)
    if isinstance(crs, Projection) or system.crs is None:
        return AxisConvention()
    return _convention_of(system)


@lru_cache(maxsize=256)
def _convention_of(system: System) -> AxisConvention:
    return AxisConvention.of(system.crs, always_xy=True)


def _continued(centres: Array) -> Array:
    """Return centres with three more at each end, at the spacing of the last two."""
    steps = np.array([1, 2, _FAR])
    before = centres[0] - steps[::-1] * (centres[1] - centres[0])
    return np.concatenate([before, centres, centres[-1] + steps * (centres[-1] - centres[-2])])
