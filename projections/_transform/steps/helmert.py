"""Helmert's transformation of geocentric coordinates, and that of Molodensky and Badekas."""

import math
from typing import NamedTuple

from auxcore._formula_api import Namespace, Real
from projections._transform.steps.affine import Matrix, times, transposed
from projections._transform.steps.point import Point, Vector


class NearIdentity(NamedTuple):
    """X + (T + DX). The change is small and is summed first, so X is rounded only once."""

    shift: Vector
    change: tuple[Vector, ...]

    def apply(self, xp: Namespace, point: Point) -> Point:
        x, y, z = point.numbers(xp)
        dx, dy, dz = (
            row[0] * x + (row[1] * y + (row[2] * z + shift))
            for shift, row in zip(self.shift, self.change, strict=True)
        )
        return point.moved_to(x + dx, y + dy, z + dz)


class Helmert(NamedTuple):
    """X′ = T + P + (1 + s) R (X − P), where the pivot P is 0 but for Molodensky-Badekas.

    As a step, it takes each point's own date. With one date for all points, `after_years` gives a
    simpler step.
    """

    values: Vector
    """Three translations in metres, three rotations in arc-seconds and a scale in ppm."""
    rates: Vector
    """The same, for each year."""
    reference_epoch: Real
    pivot: Vector
    position_vector: bool
    """Whether the point turns. In the other convention the coordinate frame does."""
    exact: bool
    """Whether the rotations are finite. EPSG's parameters are made for small ones."""
    inverse: bool

    def apply(self, xp: Namespace, point: Point) -> Point:
        # As in PROJ, a date of infinity means the reference epoch.
        years = xp.where(point.epoch == math.inf, 0, point.epoch - self.reference_epoch)
        return self.after_years(xp, years).apply(xp, point)

    def _rotation(self, xp: Namespace, seconds: Vector) -> Matrix:
        frame_rotation: Matrix
        if self.exact:
            (sx, cx), (sy, cy), (sz, cz) = (xp.sincosd(angle / 3600) for angle in seconds)
            about_x = (1, 0, 0), (0, cx, sx), (0, -sx, cx)
            about_y = (cy, 0, -sy), (0, 1, 0), (sy, 0, cy)
            about_z = (cz, sz, 0), (-sz, cz, 0), (0, 0, 1)
            columns = [times(about_z, times(about_y, axis)) for axis in transposed(about_x)]
            frame_rotation = transposed(columns)
        else:
            x, y, z = (angle / 3600 * xp.degree for angle in seconds)
            frame_rotation = (1, z, -y), (-z, 1, x), (y, -x, 1)
        return transposed(frame_rotation) if self.position_vector else frame_rotation

    def after_years(self, xp: Namespace, years: Real) -> NearIdentity:
        """Return the step so many years after the reference epoch.

        As in PROJ, the inverse transposes R. For small rotations R is not quite orthogonal, so a
        round trip can miss by millimetres.
        """
        now = tuple(
            value + rate * years for value, rate in zip(self.values, self.rates, strict=True)
        )
        rotation, scale = self._rotation(xp, now[3:6]), 1 + now[6] / 1_000_000
        before = self.pivot
        after = tuple(pivot + shift for pivot, shift in zip(before, now[:3], strict=True))
        if self.inverse:
            rotation, scale, before, after = transposed(rotation), 1 / scale, after, before
        change = tuple(
            tuple(scale * entry - 1 if i == j else scale * entry for j, entry in enumerate(row))
            for i, row in enumerate(rotation)
        )
        shift = tuple(
            (end - start) - moved
            for end, start, moved in zip(after, before, times(change, before), strict=True)
        )
        return NearIdentity(shift, change)
