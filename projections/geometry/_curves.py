"""Geometries whose edges follow their true curves, cut and clipped to suit the target.

A shape that is clear of the target's edges goes there directly. Any other goes first to the
target's longitudes and latitudes, where it is cut.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import GeometryType as Kind

from auxcore._runtime import cached_property
from projections._frame.interface import centre_of, domain_of, metres_per_unit
from projections._frame.units import DEGREES
from projections._projection import Projection
from projections.geometry._division import Division
from projections.geometry._edges import Edges, edges_of
from projections.geometry._globe import ROUNDING, edited, enclosed, folded, strip, unwrapped
from projections.geometry._paths import (
    Array,
    Flags,
    Move,
    Paths,
    Shapes,
    as_multi,
    gathered,
    repaired,
    rows_of,
)
from projections.geometry._way import Way

_ROUGH = 0.01
"""In degrees: how closely the place of a shape is found, to tell whether it is clear."""
_OUTWARD = np.array([-1, -1, 1, 1])
_MOST_TURNS = 10
_GREATEST_SCALE = 1e6
"""That of a stereographic map, where shapes stop short of its antipode."""


def _divided(
    shapes: Shapes, division: Division, dimension: int, z: bool, tries: int = 3
) -> tuple[Shapes, Flags]:
    """Return the images of shapes that need no cut, and which have failed."""
    paths, lost = division(Paths.of(shapes, dimension, z))
    images, failed = paths.shapes(len(shapes), dimension), np.isin(np.arange(len(shapes)), lost)
    images[failed] = shapely.Polygon()
    if dimension == 1:
        return images, failed
    valid = repaired(images)
    # Where a polygon is thinner than the tolerance, its chords may cross or coincide.
    before, after = shapely.area(images), shapely.area(valid)
    thin = (abs(after - before) >= 1e-6 * after) & ~shapely.is_empty(images)
    if tries > 1 and thin.any():
        finer = division._replace(tolerance=division.tolerance / 30)
        valid[thin], failed[thin] = _divided(repaired(shapes[thin]), finer, 2, z, tries - 1)
    return valid, failed


def _as_rings(lines: Shapes, z: bool) -> Shapes:
    """Return lines with each that is still whole and closed as a ring."""
    whole = (shapely.get_type_id(lines) == Kind.LINESTRING) & shapely.is_closed(lines)
    points, index = shapely.get_coordinates(lines[whole], include_z=z, return_index=True)
    if len(points):
        lines[whole] = shapely.linearrings(points, indices=index)
    return lines


def _hand(projection: Projection | None) -> float:
    """Return 1, or −1 for a map that is a mirror image."""
    if projection is None:
        return 1
    lon, lat = centre_of(projection)
    # Some maps do not show their centre, so a few places are tried.
    lats = np.clip(lat, -89, 89) * np.array([1, 0, -1])
    east, north = (np.array(projection.vectors_to_grid(lon, lats, *way)) for way in np.eye(2))
    return float(np.sign(np.nansum(east[0] * north[1] - east[1] * north[0])))


def _outlines(projection: Projection, margin: float, reach: float) -> Iterator[shapely.Geometry]:
    """Yield the part of the plane that a map covers, as far as |x| = reach if it repeats.

    It comes whole, and then less a margin. That is needed where chords stray outside a concave
    edge, and at a rim or a horizon, where the least step on the map is a long one on the ground.
    """
    world, domain = np.array([strip(centre_of(projection)[0])]), domain_of(projection)
    outline = Curves(Way.of(projection), margin / 4).images(world, False)[0][0]
    if domain.repeats or projection.units == DEGREES:
        outline = shapely.box(-reach, outline.bounds[1], reach, outline.bounds[3])
    if all(cap.remote for cap in domain.gaps):
        yield outline
    yield shapely.buffer(outline, -margin, join_style="mitre")


@dataclass(frozen=True)
class Curves:
    """A way from one system to another, and a tolerance in the target's units."""

    way: Way
    tolerance: float

    @property
    def _degrees(self) -> float:
        """The tolerance as an angle on the ground."""
        if (target := self.way.target) is None:
            return self.tolerance
        return math.degrees(self.tolerance * metres_per_unit(target) / target.ellipsoid.a)

    @cached_property
    def _edges(self) -> Edges:
        if self.way.target is None:
            return Edges(self.way.middle, True, shapely.Polygon())
        return edges_of(self.way.target, self.tolerance)

    def _project(self, rows: Array) -> Array:
        return rows if self.way.target is None else rows_of(self.way.target.forward)(rows)

    def _stretch(self, one: Array, other: Array) -> Array:
        """Return by how much the target enlarges the gaps between places."""
        apart = np.hypot(*(self._project(one) - self._project(other)).T) / self.tolerance
        gap = np.maximum(np.hypot(*(one - other).T), 1e-300) / self._degrees
        return np.asarray(np.minimum(np.nan_to_num(apart / gap, nan=1), _GREATEST_SCALE))

    def _on_globe(
        self, shapes: Shapes, division: Division, dimension: int, z: bool
    ) -> tuple[Shapes, Flags]:
        """Return shapes in the target's longitudes and latitudes."""
        paths, source, count = Paths.of(shapes, dimension, z), self.way.source, len(shapes)
        images, lost = division(paths)
        failed, middle = np.isin(np.arange(count), lost), self._edges.middle
        if dimension == 1 or not len(paths.points):
            lines = unwrapped(images)[0].shapes(count, dimension)
            return folded(lines, middle, dimension, z), failed
        images.points[failed[images.owner[images.part[images.path]]]] = 0
        areas = paths.areas()
        radian = math.degrees(1) if source is None else source.ellipsoid.a / metres_per_unit(source)
        sides, vast = np.sign(areas) * _hand(source), (abs(areas) > 2 * radian**2)
        vast &= ~failed[paths.owner[paths.part]]
        return enclosed(images, sides, vast, count, middle), failed

    def _clear(self, shapes: Shapes) -> Flags:
        """Tell which shapes are surely clear of the target's edges, by the boxes round them."""

        def clear(bounds: Array) -> Flags:
            rough = Division(self.way.probe, _ROUGH, periodic=True)
            # The box round a level line must still have an inside.
            thin = np.tile(bounds[:, :2] == bounds[:, 2:], 2)
            size = (bounds[:, 2:] - bounds[:, :2]).max(axis=1, keepdims=True)
            boxes = shapely.box(*(bounds + 1e-6 * size * thin * _OUTWARD).T)
            places, failed = self._on_globe(boxes, rough, 2, False)
            around = np.nan_to_num(shapely.bounds(places)) + 2 * _ROUGH * _OUTWARD
            failed |= shapely.is_empty(places)
            return np.asarray(~failed & ~self._edges.meet(shapely.box(*around.T)))

        if clear(shapely.total_bounds(shapes)[None])[0]:
            return np.ones(len(shapes), bool)
        return clear(shapely.bounds(shapes))

    def _within_source(
        self, shapes: Shapes, to_globe: Move, dimension: int, z: bool
    ) -> tuple[Shapes, Flags]:
        """Do `_on_globe`, for the parts of shapes that are on the source's map."""
        stretch = None if self.way.target is None else self._stretch
        division = Division(to_globe, self._degrees / 2, True, stretch)
        shapes = repaired(shapes) if dimension == 2 else shapes
        places, failed = self._on_globe(shapes, division, dimension, z)
        if not failed.any() or (source := self.way.source) is None:
            return places, failed
        metres = min(math.radians(self._degrees) * source.ellipsoid.a / 8, source.ellipsoid.a / 1e6)
        reach = 2 * abs(shapely.total_bounds(shapes)).max()
        for outline in _outlines(source, metres / metres_per_unit(source), reach):
            inside = shapely.intersection(shapes[failed], outline)
            inside = gathered(inside, np.arange(len(inside)), len(inside), dimension)
            places[failed], failed[failed] = self._on_globe(inside, division, dimension, z)
            if not failed.any():
                break
        return places, failed

    def _paths(self, shapes: Shapes, dimension: int, z: bool) -> tuple[Shapes, Flags]:
        """Return the images of lines, or of polygons."""
        way = self.way
        if not way.known:
            division = Division(way.move, self.tolerance, unbroken=True)
            return _divided(shapes, division, dimension, z)
        if way.to_globe is None:
            cut = self._edges.cut(shapes, dimension, z)
            return _divided(cut, Division(self._project, self.tolerance), dimension, z)

        images, failed = shapes.copy(), np.zeros(len(shapes), bool)
        clear = self._clear(shapes)
        direct = Division(way.move, self.tolerance)
        images[clear], failed[clear] = _divided(shapes[clear], direct, dimension, z)
        if len(k := np.flatnonzero(~clear | failed)):
            places, failed[k] = self._within_source(shapes[k], way.to_globe, dimension, z)
            rest = Curves(way._replace(to_globe=None), self.tolerance / 2)
            images[k], lost = rest._paths(places, dimension, z)
            failed[k] |= lost
        return images, failed

    def _points(self, shapes: Shapes, z: bool) -> tuple[Shapes, Flags]:
        """Return the images of points. One that is merely off a map is dropped."""
        way = self.way
        points, owner = shapely.get_coordinates(shapes, include_z=z, return_index=True)
        images = way.move(points)
        shown = np.isfinite(images[:, 0])
        lost = ~shown
        if way.known:
            lost[~shown] = np.isnan((way.to_globe or np.copy)(points[~shown])[:, 0])
        if way.source is not None:
            lost[lost] = np.isfinite(rows_of(way.source.inverse)(points[lost])[:, 0])
        failed = np.isin(np.arange(len(shapes)), owner[lost])
        return gathered(shapely.points(images[shown]), owner[shown], len(shapes), 0), failed

    def _checked(self, shapes: Shapes, z: bool) -> tuple[Shapes, Flags]:
        """Return shapes without any rounding past a pole, and which have an impossible vertex."""
        points, owner = shapely.get_coordinates(shapes, include_z=z, return_index=True)
        possible = np.isfinite(points[:, 0] + points[:, 1])
        if self.way.known and self.way.source is None:
            lon, lat = abs(points[:, :2].T)
            possible &= (lat <= 90 + ROUNDING) & (lon <= 360 * _MOST_TURNS)
            if (lat > 90).any():
                points[:, 1] = np.clip(points[:, 1], -90, 90)
                shapes = edited(shapes, (np.nan_to_num(points),))
        return shapes, np.isin(np.arange(len(shapes)), owner[~possible])

    def images(self, shapes: Shapes, z: bool) -> tuple[Shapes, Flags]:
        """Return the images of shapes that are not empty or collections, and which have failed."""
        images, failed = self._checked(shapes, z)
        images, kinds = images.copy(), shapely.get_type_id(shapes)
        dimensions = np.where(failed, -1, shapely.get_dimensions(shapes))
        for dimension in range(3):
            if not len(k := np.flatnonzero(dimensions == dimension)):
                continue
            images[k], failed[k] = (
                self._paths(images[k], dimension, z) if dimension else self._points(images[k], z)
            )
            if dimension == 1:  # Shapely divides a line that it cuts wherever that crosses itself
                before, after = (shapely.get_num_geometries(some[k]) for some in (shapes, images))
                more = k[after > before]
                images[more] = shapely.line_merge(images[more], directed=True)
            multi = k[kinds[k] >= Kind.MULTIPOINT]
            images[multi] = as_multi(images[multi], dimension)
        rings = (kinds == Kind.LINEARRING) & ~failed
        images[rings] = _as_rings(images[rings], z)
        return images, failed
