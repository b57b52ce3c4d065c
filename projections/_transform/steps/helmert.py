"""Helmert's transformation of geocentric coordinates, and that of Molodensky and Badekas."""

from collections.abc import Sequence
from typing import NamedTuple

from auxcore._formula_api import Namespace, Real, Scalars
from projections._transform.steps.point import Point

Vector = Sequence[Real]
Matrix = Sequence[Vector]


def _times(matrix: Matrix, vector: Vector) -> list[Real]:
    return [sum(m * v for m, v in zip(row, vector, strict=True)) for row in matrix]


def _transposed(matrix: Matrix) -> Matrix:
    return list(zip(*matrix, strict=True))


class Affine(NamedTuple):
    """X + (T + DX). The change is small and is summed first, so X is rounded only once."""

    shift: tuple[Real, ...]
    change: tuple[tuple[Real, ...], ...]

    def apply(self, xp: Namespace, point: Point) -> Point:
        x, y, z = point.plain(xp)
        changes = (
            row[0] * x + (row[1] * y + (row[2] * z + shift))
            for shift, row in zip(self.shift, self.change, strict=True)
        )
        return point.moved(*(old + change for old, change in zip((x, y, z), changes, strict=True)))


class Helmert(NamedTuple):
    """X′ = T + P + (1 + s) R (X − P), where the pivot P is 0 but for Molodensky-Badekas."""

    values: Sequence[float]
    """Three translations in metres, three rotations in arc-seconds and a scale in ppm."""
    rates: Sequence[float]
    """The same, for each year."""
    years: float
    pivot: Sequence[float]
    position_vector: bool
    """Whether the point turns. In the other convention the coordinate frame does."""
    exact: bool
    """Whether the rotations are finite. EPSG's parameters are made for small ones."""

    def _rotation(self, xp: Scalars, seconds: Vector) -> Matrix:
        if self.exact:
            (sx, cx), (sy, cy), (sz, cz) = (xp.sincosd(angle / 3600) for angle in seconds)
            about_x = (1, 0, 0), (0, cx, sx), (0, -sx, cx)
            about_y = (cy, 0, -sy), (0, 1, 0), (sy, 0, cy)
            about_z = (cz, sz, 0), (-sz, cz, 0), (0, 0, 1)
            columns = [_times(about_z, _times(about_y, axis)) for axis in _transposed(about_x)]
            frame = _transposed(columns)
        else:
            x, y, z = (angle / 3600 * xp.degree for angle in seconds)
            frame = (1, z, -y), (-z, 1, x), (y, -x, 1)
        return _transposed(frame) if self.position_vector else frame

    def step(self, inverse: bool, xp: Scalars) -> Affine:
        """Return the step one way or the other.

        As in PROJ, the inverse transposes R. For small rotations R is not quite orthogonal, so a
        round trip can miss by millimetres.
        """
        now = [
            xp.number(value) + xp.number(rate) * xp.number(self.years)
            for value, rate in zip(self.values, self.rates, strict=True)
        ]
        rotation, scale = self._rotation(xp, now[3:6]), 1 + now[6] / 1_000_000
        before = [xp.number(part) for part in self.pivot]
        after = [pivot + shift for pivot, shift in zip(before, now, strict=False)]
        if inverse:
            rotation, scale, before, after = _transposed(rotation), 1 / scale, after, before
        matrix = [[scale * entry for entry in row] for row in rotation]
        return Affine(
            tuple(end - start for end, start in zip(after, _times(matrix, before), strict=True)),
            tuple(
                tuple(entry - (i == j) for j, entry in enumerate(row))
                for i, row in enumerate(matrix)
            ),
        )
