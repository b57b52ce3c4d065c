"""A map's domain in longitude and latitude, as regions that Shapely can cut away.

Curved edges and cuts are given a narrow margin, so that no point of what is left is off the map or
on the wrong side of a cut.
"""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
import shapely

from auxcore import Ellipsoid, convert, isometric_latitude, latitude_from_isometric
from projections._frame.domain import Cap, Domain, GraticuleCut, GreatCircleCut
from projections._frame.interface import centre_of, domain_of, metres_per_unit
from projections._projection import Projection
from projections.geometry._division import Division
from projections.geometry._globe import enclosed, folded, strip, turns_between, unwrapped
from projections.geometry._paths import Array, Flags, Paths, Shapes, gathered, repaired

REMOTE = 0.1
"""Shapes stop so many degrees short of a point that is infinitely far away on the map."""
_SPHERE = Ellipsoid.sphere(1)
_WIDE = shapely.box(-181, -90, 181, 90)


class _Sphere(NamedTuple):
    """The sphere on which a domain's caps are round."""

    domain: Domain
    ellipsoid: Ellipsoid

    def vector(self, lam: float, lat: float) -> Array:
        b, k = self.domain.gauss
        if (b, k) != (1, 0):
            psi = b * isometric_latitude(lat, _SPHERE, engine="numpy") + k
            lat = latitude_from_isometric(psi, _SPHERE, engine="numpy")
        lam, lat = math.radians(b * lam), math.radians(lat)
        return np.array(
            [math.cos(lat) * math.cos(lam), math.cos(lat) * math.sin(lam), math.sin(lat)]
        )

    def on_circle(self, centre: Array, first: Array, second: Array, rows: Array) -> Array:
        """Return the sphere's longitude and the true latitude, at radians along a circle."""
        x, y, z = (centre + np.cos(rows) * first + np.sin(rows) * second).T
        (b, k), lat = self.domain.gauss, np.degrees(np.arctan2(z, np.hypot(x, y)))
        if (b, k) != (1, 0):
            psi = (isometric_latitude(lat, _SPHERE, engine="numpy") - k) / b
            lat = latitude_from_isometric(psi, _SPHERE, engine="numpy")
        lat = convert(lat, self.domain.latitude, "geographic", self.ellipsoid, engine="numpy")
        return np.column_stack([np.degrees(np.arctan2(y, x)), lat])


def _traced(circle: Callable[[Array], Array], turn: float, margin: float) -> Paths:
    points, only = np.linspace(0, turn, 9)[:, None], np.zeros(1, np.intp)
    return Division(circle, margin / 2, periodic=True)(Paths(points, only.repeat(9), only, only))[0]


def _cap(sphere: _Sphere, cap: Cap, margin: float) -> Shapes:
    centre = sphere.vector(cap.lam, cap.lat)
    east = sphere.vector(cap.lam + 90 / sphere.domain.gauss[0], 0) * [1, 1, 0]
    east /= np.linalg.norm(east)
    radius = math.radians(REMOTE if cap.remote else cap.radius + margin)
    axes = np.array([east, np.cross(centre, east)]) * math.sin(radius)
    ring = _traced(partial(sphere.on_circle, centre * math.cos(radius), *axes), math.tau, margin)
    ring.points[-1] = ring.points[0]
    return enclosed(ring, np.ones(1), np.array([cap.radius > 90]), 1, 0)


def _cut(sphere: _Sphere, cut: GreatCircleCut | GraticuleCut, margin: float) -> Iterator[Shapes]:
    if isinstance(cut, GraticuleCut):
        line = np.array(cut)
    else:
        axes = sphere.vector(*cut.start), sphere.vector(*cut.middle)
        half = _traced(partial(sphere.on_circle, np.zeros(3), *axes), math.pi, margin)
        line = unwrapped(half)[0].points
    band = shapely.buffer(shapely.linestrings([line]), margin, quad_segs=1, cap_style="square")
    yield folded(band, 0, 2, False)
    for pole in -90, 90:  # one that is on the cut is on both its sides
        if abs(line[:, 1] - pole).min() < margin:
            yield shapely.box([-180], pole - margin, 180, pole + margin)


def _moved_east(region: shapely.Geometry, degrees: float) -> shapely.Geometry:
    moved = shapely.transform([region], lambda rows: np.add(rows, (degrees, 0)))
    return gathered(repaired(moved), np.zeros(1, np.intp), 1, 2)[0]


class Edges(NamedTuple):
    """Where shapes must be cut before they are projected."""

    middle: float
    """The central meridian."""
    seam: bool
    hidden: shapely.Geometry
    """What the map leaves out, in one turn about the central meridian."""

    def _copies(self, shapes: Shapes) -> Iterator[tuple[Flags, shapely.Geometry]]:
        """Yield each turn's copy of what is left out, and which shapes reach into that turn."""
        west, _, east, _ = np.nan_to_num(shapely.bounds(shapes).T, nan=self.middle)
        first, last = turns_between(west, east, self.middle)
        for turn in range(first.min(initial=0), last.max(initial=0) + 1):
            copy = self.hidden
            if turn:
                shapely.prepare(copy := _moved_east(copy, 360 * turn))
            yield (first <= turn) & (turn <= last), copy

    def meet(self, shapes: Shapes) -> Flags:
        """Tell which shapes would be cut."""
        west, _, east, _ = np.nan_to_num(shapely.bounds(shapes).T, nan=self.middle)
        met = np.not_equal(*turns_between(west, east, self.middle)) & self.seam
        for reached, copy in self._copies(shapes):
            met[reached] |= shapely.intersects(copy, shapes[reached])
        return np.asarray(met)

    def cut(self, shapes: Shapes, dimension: int, heights: bool) -> Shapes:
        """Return the parts of shapes that the map shows, none of them across a seam or a cut."""
        shapes = folded(shapes, self.middle, dimension, heights) if self.seam else shapes.copy()
        for reached, copy in self._copies(shapes):
            k = np.flatnonzero(reached)
            k = k[shapely.intersects(copy, shapes[k])]
            left = shapely.difference(repaired(shapes[k]) if dimension == 2 else shapes[k], copy)
            shapes[k] = gathered(left, np.arange(len(k)), len(k), dimension)
        return shapes


def edges_of(projection: Projection, tolerance: float) -> Edges:
    """Return a map's edges, with a margin that is well within a tolerance in its own units."""
    degrees = math.degrees(tolerance * metres_per_unit(projection) / projection.ellipsoid.a)
    margin = 10.0 ** min(max(math.floor(math.log10(degrees / 8)), -8), -4)
    # Each caller gets its own copy, as threads cannot share a prepared geometry.
    shapely.prepare(hidden := shapely.from_wkb(_hidden(projection, margin)))
    return Edges(
        centre_of(projection)[0], domain_of(projection).seam and not projection.over, hidden
    )


@lru_cache(maxsize=32)
def _hidden(projection: Projection, margin: float) -> bytes:
    domain, middle = domain_of(projection), centre_of(projection)[0]
    sphere, b = _Sphere(domain, projection.ellipsoid), domain.gauss[0]
    regions = [_cap(sphere, cap, margin) for cap in domain.gaps]
    regions += [region for cut in domain.cuts for region in _cut(sphere, cut, margin)]
    pieces = [shapely.transform(region[0], lambda rows: rows / (b, 1)) for region in regions]
    if domain.reach < 180:
        reach = domain.reach - margin
        pieces += [shapely.box(side * reach, -90, side * 180, 90) for side in (-1, 1)]
    hidden = shapely.intersection(shapely.union_all(repaired(np.array(pieces, object))), strip(0))
    # It runs on a little at each end, over any shape that is a rounding beyond them.
    ends = (shapely.intersection(_moved_east(hidden, turn), _WIDE) for turn in (-360, 360))
    return bytes(_moved_east(shapely.union_all([hidden, *ends]), middle).wkb)
