"""The steps that look a shift up in grids.

Their `apply` also takes the route's `GridTables`, in which `list_number` finds the step's grids.
"""

from functools import partial
from typing import NamedTuple

from auxcore._formula_api import Mask, Namespace, Real, wrap_longitude
from projections._transform.grids.interpolation import (
    Values,
    bilinear,
    bilinear_height,
    biquadratic,
)
from projections._transform.grids.inversion import ShiftInverter
from projections._transform.grids.tables import GridTables
from projections._transform.steps.affine import times, transposed
from projections._transform.steps.geocentric import FromGeocentric, local_axes
from projections._transform.steps.point import Point, Vector

_METRES_PER_DEGREE = 100_000
_MOST_STEPS = 10


class HorizontalGridShift(NamedTuple):
    """A shift of x and y, and perhaps of the height: PROJ's `hgridshift` and `gridshift`."""

    list_number: Real
    inverse: bool
    biquadratic: bool = False
    shifts_height: bool = False
    constant_offset: tuple[Real, Real] | None = None
    """For a grid in projected coordinates, what is added to every shift. None for other grids."""

    def _shift(self, xp: Namespace, grids: GridTables, x: Real, y: Real) -> Values:
        """Return what to add to a point, or for the inverse what to take away."""
        components, is_projected = 3 if self.shifts_height else 2, self.constant_offset is not None
        # NOAA's own tool does not iterate a biquadratic shift, and PROJ follows it.
        if self.inverse and not self.biquadratic:
            if is_projected:
                subgrid_at, units = partial(grids.subgrid_at, xp), _METRES_PER_DEGREE
            else:
                subgrid_at, units = partial(grids.subgrid_on_globe, xp), 1
            return ShiftInverter(xp, subgrid_at, components, units).shift_to(self.list_number, x, y)
        subgrid = grids.subgrid_at(xp, self.list_number, x, y)
        interpolate = biquadratic if self.biquadratic else bilinear
        return subgrid.scaled(interpolate(xp, subgrid, components, x, y))

    def apply(self, xp: Namespace, point: Point, grids: GridTables) -> Point:
        x, y, z = point.numbers(xp)
        if self.constant_offset is None:
            x = wrap_longitude(xp, x)
        elif self.inverse:
            x, y = x - self.constant_offset[0], y - self.constant_offset[1]
        shift = self._shift(xp, grids, x, y)
        if self.inverse:
            shift = tuple(-part for part in shift)
        x, y = x + shift[0], y + shift[1]
        if self.shifts_height:
            z = z + shift[2]
        if self.constant_offset is None:
            return point.moved_on_globe(xp, x, y, z)
        if self.inverse:
            return point.moved_to(x, y, z)
        return point.moved_to(x + self.constant_offset[0], y + self.constant_offset[1], z)


class VerticalGridShift(NamedTuple):
    """Adds a multiple of a geoid's height, or of a height correction: PROJ's `vgridshift`."""

    list_number: Real
    multiplier: Real
    """For the inverse it has the other sign."""
    biquadratic: bool = False

    def apply(self, xp: Namespace, point: Point, grids: GridTables) -> Point:
        lon, lat, z = point.numbers(xp)
        lon = wrap_longitude(xp, lon)
        subgrid = grids.subgrid_at(xp, self.list_number, lon, lat)
        if self.biquadratic:
            (height,) = biquadratic(xp, subgrid, 1, lon, lat)
        else:
            height = bilinear_height(xp, subgrid, lon, lat)
        return point._replace(z=z + self.multiplier * height)


class GeocentricGridShift(NamedTuple):
    """A translation of X, Y and Z that varies with place: `xyzgridshift` and `deformation`."""

    list_number: Real
    to_geographic: FromGeocentric
    multiplier: Real
    """For the inverse it has the other sign."""
    east_north_up: bool
    """Whether the grid's components are along those axes, and not along X, Y and Z."""
    looks_up_result: bool
    """Whether the shift is the grid's at the result, which must then be found by iteration."""
    reference_epoch: Real = None
    """If it is given, the shift is also multiplied by the years from it to the point's date."""

    def _shifted(
        self, xp: Namespace, grids: GridTables, start: Vector, multiplier: Real, looked_up: Vector
    ) -> Vector:
        """Return `start`, shifted by what the grid holds at the place `looked_up`."""
        place = self.to_geographic.apply(xp, Point(*looked_up))
        lon, lat, _ = place.numbers(xp)
        shift = bilinear(xp, grids.subgrid_at(xp, self.list_number, lon, lat), 3, lon, lat)
        if self.east_north_up:
            shift = times(transposed(local_axes(place.longitude(xp), place.latitude(xp))), shift)
        return tuple(x + multiplier * dx for x, dx in zip(start, shift, strict=True))

    def apply(self, xp: Namespace, point: Point, grids: GridTables) -> Point:
        start, multiplier = point.numbers(xp), self.multiplier
        if self.reference_epoch is not None:
            multiplier = multiplier * (point.epoch - self.reference_epoch)
        if not self.looks_up_result:
            return point.moved_to(*self._shifted(xp, grids, start, multiplier, start))

        def improve(estimate: Vector) -> tuple[Vector, Mask]:
            better = self._shifted(xp, grids, start, multiplier, estimate)
            change = sum(abs(new - old) for new, old in zip(better, estimate, strict=True))
            # Each step shrinks the error a thousandfold or more, so a change of micrometres leaves
            # one of nanometres.
            return better, change > 4096 * xp.epsilon * self.to_geographic.a

        return point.moved_to(*xp.iterate(improve, start, _MOST_STEPS))


GridStep = HorizontalGridShift | VerticalGridShift | GeocentricGridShift
