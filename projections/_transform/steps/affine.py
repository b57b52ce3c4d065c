"""Linear maps with a translation: PROJ's `affine`, and its `topocentric`."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from auxcore import Ellipsoid
from auxcore._formula_api import Namespace, Real, Scalars
from projections._transform.steps.geocentric import FromGeocentric, ToGeocentric, local_axes
from projections._transform.steps.point import Point, Vector

Matrix = Sequence[Sequence[Any]]


def times(matrix: Matrix, vector: Sequence[Any]) -> Vector:
    """Return the product of a matrix and a column vector."""
    return tuple(sum(m * v for m, v in zip(row, vector, strict=True)) for row in matrix)


def transposed(matrix: Matrix) -> tuple[Vector, ...]:
    """Return a matrix with its rows as columns."""
    return tuple(zip(*matrix, strict=True))


def inverted(matrix: Sequence[Sequence[Fraction]]) -> Matrix | None:
    """Return the exact inverse of a 3 by 3 matrix, or None if it has none."""

    def cofactor(i: int, j: int) -> Fraction:
        below, last = matrix[(i + 1) % 3], matrix[(i + 2) % 3]
        return below[(j + 1) % 3] * last[(j + 2) % 3] - below[(j + 2) % 3] * last[(j + 1) % 3]

    determinant = sum(matrix[0][j] * cofactor(0, j) for j in range(3))
    if determinant == 0:
        return None
    return [[cofactor(j, i) / determinant for j in range(3)] for i in range(3)]


def exact_number(xp: Scalars, value: Fraction) -> Real:
    """Convert a fraction with all the digits of xp."""
    return xp.number(value.numerator) / value.denominator


class Affine(NamedTuple):
    """X′ = M (X − `source_origin`) + `target_origin`."""

    source_origin: Vector
    matrix: tuple[Vector, ...]
    target_origin: Vector

    def apply(self, xp: Namespace, point: Point) -> Point:
        relative = [x - x_0 for x, x_0 in zip(point.numbers(xp), self.source_origin, strict=True)]
        turned = times(self.matrix, relative)
        return point.moved_to(*(x + x_0 for x, x_0 in zip(turned, self.target_origin, strict=True)))


def topocentric(
    ellipsoid: Ellipsoid, origin: Sequence[float], is_geocentric: bool, inverse: bool, xp: Scalars
) -> Affine:
    """Return the step from geocentric coordinates to east, north and up from an origin.

    The origin is X, Y and Z if `is_geocentric`, and otherwise a longitude, latitude and height.
    """
    given = Point(*map(xp.number, origin))
    if is_geocentric:
        geographic, geocentric = FromGeocentric.of(ellipsoid, xp).apply(xp, given), given
    else:
        geographic, geocentric = given, ToGeocentric.of(ellipsoid, xp).apply(xp, given)
    axes = local_axes(geographic.longitude(xp), geographic.latitude(xp))
    centre, zeros = geocentric.numbers(xp), (xp.zero,) * 3
    if inverse:
        return Affine(zeros, transposed(axes), centre)
    return Affine(centre, axes, zeros)
