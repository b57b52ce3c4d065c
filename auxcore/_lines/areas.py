"""The areas of rings with geodesic edges.

Each edge has the area between it and the equator: that of the authalic sphere, c²(α₂ − α₁), and a
small series. A ring's edges largely cancel, so each is returned in two parts. The first is a whole
multiple of about 11 km², and those add up exactly; the second is small.
"""

from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from auxcore._angles import Angle, Split
from auxcore._arrays import blocks
from auxcore._arrays.deferred import Array
from auxcore._arrays.quantities import without_units
from auxcore._arrays.values import numbers, real_array, scaled
from auxcore._ellipsoid import WGS84, Ellipsoid, as_ellipsoid, authalic_radius
from auxcore._engines import check_engine, kernel_type
from auxcore._engines.horner import Polynomial, horner
from auxcore._engines.kernel import Formula, Kernel
from auxcore._engines.namespace import Namespace, Real
from auxcore._engines.scalars import Scalars
from auxcore._lines.arcs import (
    GeodesicConstants,
    check_flattening,
    geodesic_constants,
    order_for,
    rounded,
)
from auxcore._lines.calls import Problem, kernel_of
from auxcore._lines.geodesics import eastward
from auxcore._lines.inverse import solve_inverse
from auxcore._series.geodesic import area_series

_GRAIN = 2**16
"""The exact part of an area is a multiple of one degree of spherical excess, divided by this."""
_PIECE = 2**18
"""How many edges are taken at a time."""


class _Constants(NamedTuple):
    lines: GeodesicConstants
    series: Polynomial
    per_series: Real
    """From a² to degrees of excess."""
    degree: Split
    """The area of one degree of excess."""


@lru_cache(maxsize=32)
def _constants(xp: Scalars, ellipsoid: Ellipsoid) -> _Constants:
    series = area_series(Fraction(ellipsoid.f), order_for(xp, ellipsoid))
    c2 = authalic_radius(xp, ellipsoid) ** 2
    degree = Split.constant(xp, c2 * xp.number(ellipsoid.a) ** 2 * xp.degree)
    return _Constants(
        geodesic_constants(xp, ellipsoid),
        rounded(xp, series, keep_zeros=True),
        xp.radian / c2,
        degree,
    )


def _edge(xp: Namespace, c: _Constants, *points: Real) -> tuple[Real, Real, Real]:
    """Return the area south of an edge, as degrees of excess in two parts; and its λ."""
    ends, east, lam = eastward(xp, c.lines, *points)
    line, omega = solve_inverse(xp, c.lines, ends)

    # tan ½(α₂ − α₁) = tan ½ω (t₁ + t₂)/(1 + t₁t₂) with t = tan ½β, even on a short edge.
    (sin_1, cos_1), (sin_2, cos_2) = ends.first.beta, ends.second.beta
    near = omega.cos > 0
    half = Angle(
        xp.where(near, omega.sin, 1 - omega.cos) * (sin_1 * (1 + cos_2) + sin_2 * (1 + cos_1)),
        xp.where(near, 1 + omega.cos, omega.sin) * (sin_1 * sin_2 + (1 + cos_1) * (1 + cos_2)),
    ).degrees(xp)

    def by_azimuths(alpha_1: Angle, alpha_2: Angle) -> Split:
        return alpha_2.degrees(xp).minus(alpha_1.degrees(xp))

    # Towards the antipode, both parts of that tangent vanish.
    long = (line.sigma.cos < -abs(line.sigma.sin)) | (xp.where(omega.cos < 2, 0, 1) > 0)
    excess = xp.amend(half.plus(half), long, by_azimuths, line.alpha_1, line.alpha_2)

    circle, start, end = line.points(xp, c.lines, ends)
    terms = circle.terms(c.series)
    before, after = (p.cos * horner(terms, circle.doubled(p).cos) for p in (start, end))
    small = circle.sin_alpha_0 * (after - before) * c.per_series
    grains = xp.rint(excess.rest * _GRAIN) / _GRAIN
    return east * (excess.whole + grains), east * (excess.rest - grains + small), east * lam


def _ring(xp: Namespace, c: _Constants, whole: Real, rest: Real, lam: Real) -> tuple[Real]:
    """Return the area to the left of a ring, or less that to its right, whichever is smaller."""
    # Each time round a pole, the edges' areas miss a hemisphere, which has 360° of excess.
    whole, rest = 360 * xp.rint(lam / 360) - whole, -rest
    turns = xp.rint((whole + rest) / 720)
    whole = whole - 720 * turns
    whole = xp.where(whole + rest == -360, whole + 720, whole)
    return (Split(whole, rest).times(c.degree).value + xp.zero,)


_EDGE = Problem(Formula(_edge, 4, 3), _constants)
_RING = Problem(Formula(_ring, 3, 1), _constants)


def _vertices(lon: Any, lat: Any, dtype: type) -> list[Array]:
    """Return the coordinates as two rows of numbers, in the order given."""
    pairs = zip(*without_units((lon, lat), ("degrees", "degrees")), strict=True)
    rows = blocks.broadcast([real_array(scaled(numbers(v, "degrees"), k), dtype) for v, k in pairs])
    if len(rows[0].shape) != 1:
        raise ValueError(
            f"lon and lat must be one-dimensional, not of shape {rows[0].shape}: for many rings, "
            "join them and give offsets"
        )
    return rows


def _checked_offsets(offsets: Any, count: int) -> NDArray[Any]:
    try:
        starts = np.asarray(offsets)
    except ValueError:  # such as all the levels of offsets that Shapely returns
        starts = np.empty(0)
    if starts.ndim != 1 or starts.dtype.kind not in "iu" or not starts.size:
        raise ValueError(
            "offsets must be a list of integers: each ring's first vertex, then the count"
        )
    parts = (starts[k : k + _PIECE + 1] for k in range(0, len(starts), _PIECE))
    if starts[0] != 0 or starts[-1] != count or any((p[1:] < p[:-1]).any() for p in parts):
        raise ValueError(f"offsets must rise from 0 to the number of vertices, {count}")
    return starts


def _sums(kernel: Kernel, lon: Any, lat: Any, starts: NDArray[np.intp]) -> NDArray[Any]:
    """Return the three sums over the edges of each of some rings."""
    sums: NDArray[Any] = np.zeros((3, len(starts) - 1), kernel.dtype)
    rings = np.flatnonzero(starts[1:] > starts[:-1])
    firsts, lasts = starts[rings], starts[rings + 1] - 1
    high = starts[0]
    while (low := high) < starts[-1]:
        # Only a ring longer than a piece is cut, so its sum does not depend on the other rings.
        high = starts[starts.searchsorted(low + _PIECE, "right") - 1]
        high = high if high > low else low + _PIECE
        begun, ended = firsts.searchsorted(high), lasts.searchsorted([low, high])
        closing = slice(*ended)
        points: list[Any] = [np.asarray(part[low:high], kernel.dtype) for part in (lon, lat)]
        for whole, here in (lon, points[0]), (lat, points[1]):
            following = np.empty_like(here)
            following[:-1], following[-1] = here[1:], whole[min(high, starts[-1] - 1)]
            following[lasts[closing] - low] = whole[firsts[closing]]
            points.append(following)
        present = slice(ended[0], begun)
        cuts = np.maximum(firsts[present] - low, 0)
        for total, edges in zip(sums, blocks.run(kernel, points), strict=True):
            total[rings[present]] += np.add.reduceat(edges, cuts)
    return sums


def polygon_area(
    lon: Any,
    lat: Any,
    ellipsoid: Ellipsoid | str = WGS84,
    *,
    offsets: Any = None,
    engine: str | None = None,
) -> Any:
    """Return the area in square metres of a ring with geodesic edges, positive if anticlockwise.

    The vertices are in degrees. The last may repeat the first, but need not. A ring may cross the
    antimeridian or go round a pole. It divides the ellipsoid in two, and the smaller part is
    measured. For the area to the left of any ring, take ``area % ellipsoid.area``.

    For many rings, join their vertices and give `offsets`: the index of each ring's first vertex,
    then the number of vertices. The result is then an array. A ring with a bad vertex gives NaN.

    >>> round(polygon_area([0, 90, 0], [0, 0, 90]) / WGS84.area, 15)
    0.125
    >>> polygon_area([0, 1, 1, 0, 0, 0, 1], [0, 0, 1, 1, 0, 1, 0], offsets=[0, 4, 7]).round(-3)
    array([ 1.2308778e+10, -6.1548550e+09])
    """
    ellipsoid, kind = check_flattening(as_ellipsoid(ellipsoid)), kernel_type(check_engine(engine))
    lon, lat = _vertices(lon, lat, kind.dtype)
    starts = _checked_offsets([0, lon.shape[0]] if offsets is None else offsets, lon.shape[0])
    edge, ring = (kernel_of(problem, ellipsoid, kind) for problem in (_EDGE, _RING))
    areas: NDArray[Any] = np.empty(len(starts) - 1, kind.dtype)
    for k in range(0, len(areas), _PIECE):
        sums = _sums(edge, lon, lat, starts[k : k + _PIECE + 1].astype(np.intp))
        blocks.fill(ring, list(sums), [areas[k : k + _PIECE]])
    return areas.tolist()[0] if offsets is None else areas
