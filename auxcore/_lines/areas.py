"""The areas of rings with geodesic edges.

Each edge contributes the area between it and the equator. That is c²(α₂ − α₁) plus a small series,
where c is the authalic radius and α₁ and α₂ are the azimuths at its ends. Areas are counted in
degrees of spherical excess, in which a hemisphere has 360.

The contributions of a ring's edges largely cancel, so each is returned in two parts. The first is a
whole multiple of about 11 km², and such multiples add up exactly. The second is small.
"""

from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from auxcore._angles import Angle, Split
from auxcore._arrays import blocks
from auxcore._arrays.deferred import Array
from auxcore._arrays.quantities import strip_units
from auxcore._arrays.values import real_array, scaled, to_array
from auxcore._ellipsoid import WGS84, Ellipsoid, as_ellipsoid, authalic_radius
from auxcore._engines import check_engine, kernel_type
from auxcore._engines.horner import Polynomial, horner
from auxcore._engines.kernel import Formula, Kernel
from auxcore._engines.namespace import Namespace, Real
from auxcore._engines.scalars import Scalars
from auxcore._lines.arcs import (
    GeodesicConstants,
    as_numbers,
    check_flattening,
    geodesic_constants,
    series_order,
)
from auxcore._lines.calls import LineProblem, line_kernel
from auxcore._lines.geodesics import eastward_endpoints
from auxcore._lines.inverse import solve_inverse
from auxcore._series.geodesic import area_series

_STEPS_PER_DEGREE = 2**16
"""The exact part of an area is a multiple of one degree of spherical excess, divided by this."""
_PIECE_SIZE = 2**18
"""How many edges are taken at a time."""


class _AreaConstants(NamedTuple):
    lines: GeodesicConstants
    series: Polynomial
    series_to_degrees: Real
    """The factor that turns the series' sum, in units of a², into degrees of excess."""
    degree: Split
    """The area of one degree of excess."""


@lru_cache(maxsize=32)
def _constants(xp: Scalars, ellipsoid: Ellipsoid) -> _AreaConstants:
    series = area_series(Fraction(ellipsoid.f), series_order(xp, ellipsoid))
    c2 = authalic_radius(xp, ellipsoid) ** 2
    degree = Split.constant(xp, c2 * xp.number(ellipsoid.a) ** 2 * xp.degree)
    return _AreaConstants(
        geodesic_constants(xp, ellipsoid),
        as_numbers(xp, series, keep_zeros=True),
        xp.radian / c2,
        degree,
    )


def _edge(xp: Namespace, c: _AreaConstants, *points: Real) -> tuple[Real, Real, Real]:
    """Return the area between an edge and the equator, and the edge's change of longitude.

    The area is in degrees of excess, as an exact part and a small rest.
    """
    ends, east, lam = eastward_endpoints(xp, c.lines, *points)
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

    # Towards the antipode that tangent becomes 0/0, so the azimuths are subtracted instead. The
    # second test finds a NaN in ω, which `solve_inverse` gives for nearly antipodal points.
    long = (line.sigma.cos < -abs(line.sigma.sin)) | (xp.where(omega.cos < 2, 0, 1) > 0)
    excess = xp.amend(half.plus(half), long, by_azimuths, line.alpha_1, line.alpha_2)

    circle, start, end = line.points(xp, c.lines, ends)
    terms = circle.terms(c.series)
    before, after = (p.cos * horner(terms, circle.doubled(p).cos) for p in (start, end))
    small = circle.sin_alpha_0 * (after - before) * c.series_to_degrees
    exact_rest = xp.rint(excess.rest * _STEPS_PER_DEGREE) / _STEPS_PER_DEGREE
    return east * (excess.whole + exact_rest), east * (excess.rest - exact_rest + small), east * lam


def _ring(xp: Namespace, c: _AreaConstants, whole: Real, rest: Real, lam: Real) -> tuple[Real]:
    """Return a ring's area in square metres, from the sums of `_edge` over its edges.

    The result is the area to the ring's left, or minus the area to its right if that is smaller.
    """
    # Each time round a pole, the edges' areas miss a hemisphere, which has 360° of excess.
    whole, rest = 360 * xp.rint(lam / 360) - whole, -rest
    turns = xp.rint((whole + rest) / 720)
    whole = whole - 720 * turns
    whole = xp.where(whole + rest == -360, whole + 720, whole)
    return (Split(whole, rest).times(c.degree).value + xp.zero,)


_EDGE = LineProblem(Formula(_edge, 4, 3), _constants)
_RING = LineProblem(Formula(_ring, 3, 1), _constants)


def _vertices(lon: Any, lat: Any, dtype: type) -> list[Array]:
    """Return the longitudes and latitudes as one-dimensional arrays of degrees, of equal length."""
    values, factors = strip_units((lon, lat), ("degrees", "degrees"))
    in_degrees = [
        real_array(scaled(to_array(value, "degrees"), factor), dtype)
        for value, factor in zip(values, factors, strict=True)
    ]
    rows = blocks.broadcast(in_degrees)
    if len(rows[0].shape) != 1:
        raise ValueError(
            f"lon and lat must be one-dimensional, not of shape {rows[0].shape}: for many rings, "
            "join them and give offsets"
        )
    return rows


def _is_sorted(array: NDArray[Any]) -> bool:
    """Tell whether an array never falls. It is checked in pieces, to bound the memory."""
    for k in range(0, len(array), _PIECE_SIZE):
        piece = array[k : k + _PIECE_SIZE + 1]
        if (piece[1:] < piece[:-1]).any():
            return False
    return True


def _checked_offsets(offsets: Any, count: int) -> NDArray[Any]:
    """Return `offsets` as an array, after checking that it divides `count` vertices into rings."""
    try:
        starts = np.asarray(offsets)
    except ValueError:  # such as all the levels of offsets that Shapely returns
        starts = np.empty(0)
    if starts.ndim != 1 or starts.dtype.kind not in "iu" or not starts.size:
        raise ValueError(
            "offsets must be a list of integers: each ring's first vertex, then the count"
        )
    if starts[0] != 0 or starts[-1] != count or not _is_sorted(starts):
        raise ValueError(f"offsets must rise from 0 to the number of vertices, {count}")
    return starts


def _sum_edges(kernel: Kernel, lon: Any, lat: Any, starts: NDArray[np.intp]) -> NDArray[Any]:
    """Sum each of the three results of `_edge` over the edges of each ring.

    `starts` holds the index of each ring's first vertex, and then the end of the last ring. The
    result has three rows, and a column for each ring.
    """
    sums: NDArray[Any] = np.zeros((3, len(starts) - 1), kernel.dtype)
    rings = np.flatnonzero(starts[1:] > starts[:-1])  # those that are not empty
    firsts, lasts = starts[rings], starts[rings + 1] - 1
    low, end = starts[0], starts[-1]
    while low < end:
        # Take the vertices from low up to high, which is the start of a ring where possible. Only a
        # ring longer than a piece is cut, so a ring's sum does not depend on the other rings.
        high = starts[starts.searchsorted(low + _PIECE_SIZE, "right") - 1]
        if high <= low:
            high = low + _PIECE_SIZE
        # These slices select the rings that end in this piece, and those with any vertex in it.
        closing = slice(*lasts.searchsorted([low, high]))
        present = slice(closing.start, firsts.searchsorted(high))

        # Each edge runs to the next vertex, or from a ring's last vertex back to its first.
        edge_starts, edge_ends = [], []
        for coordinate in lon, lat:
            here: NDArray[Any] = np.asarray(coordinate[low:high], kernel.dtype)
            following = np.empty_like(here)
            following[:-1] = here[1:]
            following[-1] = coordinate[min(high, end - 1)]
            following[lasts[closing] - low] = coordinate[firsts[closing]]
            edge_starts.append(here)
            edge_ends.append(following)

        first_edges = np.maximum(firsts[present] - low, 0)
        for total, edges in zip(sums, blocks.run(kernel, edge_starts + edge_ends), strict=True):
            total[rings[present]] += np.add.reduceat(edges, first_edges)
        low = high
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
    ellipsoid = check_flattening(as_ellipsoid(ellipsoid))
    kernel_class = kernel_type(check_engine(engine))
    lon, lat = _vertices(lon, lat, kernel_class.dtype)
    count = lon.shape[0]
    starts = _checked_offsets([0, count] if offsets is None else offsets, count)
    edge = line_kernel(_EDGE, ellipsoid, kernel_class)
    ring = line_kernel(_RING, ellipsoid, kernel_class)
    areas: NDArray[Any] = np.empty(len(starts) - 1, kernel_class.dtype)
    for k in range(0, len(areas), _PIECE_SIZE):
        sums = _sum_edges(edge, lon, lat, starts[k : k + _PIECE_SIZE + 1].astype(np.intp))
        blocks.fill(ring, list(sums), [areas[k : k + _PIECE_SIZE]])
    return areas.tolist()[0] if offsets is None else areas
