"""Transforming geometries with a tolerance: they are clipped to the target's map, and densified.

A line or a polygon takes one of two routes.

- If its edges are straight and it is well inside the target's map, it is transformed and densified
  in one stage.
- Otherwise it is transformed to the target's longitudes and latitudes, clipped there, and then
  projected. Both stages densify it, each to half of the tolerance.

Most functions here return two arrays: the transformed geometries, and a mask of those that have
failed. A failed geometry holds a placeholder, which the caller drops.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely
from shapely import GeometryType

from auxcore._runtime import cached_property
from projections.geometry._antimeridian import clip_overshooting_latitudes, with_matching_sides
from projections.geometry._clip_region import ClipRegion, length_as_degrees
from projections.geometry._densifier import Densifier
from projections.geometry._edges import GEODESIC
from projections.geometry._geometry_transform import GeometryTransform
from projections.geometry._horizontal_system import HorizontalSystem
from projections.geometry._into_lonlat import IntoLonLat
from projections.geometry._isolation import apply_in_isolation
from projections.geometry._onto_map import OntoMap, densify_lines
from projections.geometry._parts import collect, explode, promote_to_multi, with_coordinates
from projections.geometry._paths import Paths
from projections.geometry._ring_areas import GeodesicRings, geodesic_rings
from projections.geometry._types import (
    LINES,
    MAX_COORDINATE,
    OUTWARD,
    POINTS,
    POLYGONS,
    Array,
    Geometries,
    Mask,
    mask_of,
)
from projections.geometry._valid_polygons import densify_polygons
from projections.geometry._winding import keeping_windings, planar_windings, windings_by_area

_MAX_TURNS = np.array([np.inf, 100_000, 1000])
"""How many times round the globe a point, a line and a polygon may be from x = 0."""
_BOX_TOLERANCE = 0.01
"""The tolerance in degrees for bounding boxes, which only decide each geometry's route."""
_MAX_FIRST_TOLERANCE = 1.0
"""In degrees. It keeps the first stage's edges so short that each goes the short way round."""
_MAX_SCALE = 1e6
"""The scale of a stereographic map at the place where geometries stop short of its antipode."""


@dataclass(frozen=True)
class CurveTransform:
    """Transforms geometries so that their edges are within a tolerance of their true curves."""

    transform: GeometryTransform
    tolerance: float
    """In the target's units."""
    edges: str

    def apply(self, geometries: Geometries, include_z: bool) -> tuple[Geometries, Mask]:
        """Transform geometries, of which none may be missing, empty or a GeometryCollection."""
        self.transform.check_dimensions(include_z)
        types, dimensions = shapely.get_type_id(geometries), shapely.get_dimensions(geometries)
        result, failed = geometries.copy(), np.zeros(len(geometries), bool)
        for dimension, function in enumerate([self._points, self._lines, self._polygons]):
            chosen = np.flatnonzero(dimensions == dimension)
            if len(chosen) and dimension != POINTS:
                result[chosen], failed[chosen] = self._check_vertices(
                    result[chosen], dimension, include_z
                )
                chosen = chosen[~failed[chosen]]
            if not len(chosen):
                continue
            transformed, failed[chosen] = apply_in_isolation(
                partial(function, include_z=include_z), result[chosen]
            )
            was_multi = types[chosen] >= GeometryType.MULTIPOINT
            transformed[was_multi] = promote_to_multi(transformed[was_multi], dimension)
            result[chosen] = transformed
        was_ring = (types == GeometryType.LINEARRING) & ~failed
        result[was_ring] = _closed_lines_to_rings(result[was_ring], include_z)
        return result, failed

    @property
    def _source(self) -> HorizontalSystem:
        assert self.transform.source is not None
        return self.transform.source

    @property
    def _target(self) -> HorizontalSystem:
        assert self.transform.target is not None
        return self.transform.target

    @property
    def _tolerance_in_degrees(self) -> float:
        if self._target.projection is None:
            return self.tolerance
        return length_as_degrees(self.tolerance, self._target.projection)

    @cached_property
    def _clip_region(self) -> ClipRegion:
        if self._target.projection is None:
            return ClipRegion.for_geographic(self.transform.target_lon_0)
        return ClipRegion.for_projection(self._target.projection, self.tolerance)

    @cached_property
    def _only_stage(self) -> Densifier:
        """The densifier for geometries that need no clipping."""
        if self.transform.source is None:
            # A pipeline's domain is not known, so a geometry that needs a cut can only fail.
            return Densifier(self.transform.forward, self.tolerance, fail_at_jumps=True)
        return Densifier(self.transform.forward, self.tolerance, period=self._source.period)

    @cached_property
    def _first_stage(self) -> IntoLonLat:
        densifier = Densifier(
            self.transform.to_target_lonlat,
            min(self._tolerance_in_degrees / 2, _MAX_FIRST_TOLERANCE),
            x_is_longitude=True,
            error_scale=None if self._target.projection is None else self._target_scale,
            period=self._source.period,
        )
        return IntoLonLat(self.transform, self._source, densifier, self._clip_region.cut_opposite)

    def _last_stage(self, share_of_tolerance: float) -> OntoMap:
        return OntoMap(self._target, self._clip_region, self.tolerance * share_of_tolerance)

    def _check_vertices(
        self, geometries: Geometries, dimension: int, include_z: bool
    ) -> tuple[Geometries, Mask]:
        """Return the geometries, and which of them have an impossible vertex.

        A latitude that is beyond a pole by only a rounding error is moved to the pole.
        """
        coordinates, owner = shapely.get_coordinates(
            geometries, include_z=include_z, return_index=True
        )
        x, y = coordinates.T[:2]
        possible = (abs(x) <= MAX_COORDINATE) & (abs(y) <= MAX_COORDINATE)
        if include_z:
            possible &= ~np.isinf(coordinates[:, 2])
        source = self.transform.source
        if source is not None:
            possible &= abs(x) <= _MAX_TURNS[dimension] * source.period
            if source.has_degrees and clip_overshooting_latitudes(y):
                coordinates[~possible] = 0
                geometries = with_coordinates(geometries, coordinates)
            if source.projection is None:
                possible &= abs(y) <= 90
        return geometries, mask_of(len(geometries), owner[~possible])

    def _points(self, geometries: Geometries, include_z: bool) -> tuple[Geometries, Mask]:
        """Transform points. One that is off the source's or the target's map is clipped away."""
        transform, count = self.transform, len(geometries)
        coordinates, owner = shapely.get_coordinates(
            geometries, include_z=include_z, return_index=True
        )
        transformed = transform.forward(coordinates)
        is_kept = np.isfinite(transformed[:, 0]) | np.isnan(coordinates[:, :2]).any(axis=1)

        failed = ~is_kept
        if transform.source is not None:
            doubtful = np.flatnonzero(failed & np.isfinite(coordinates[:, :2]).all(axis=1))
            # If a point reaches the target's longitudes and latitudes, it is only off that map.
            reaches_target = abs(transform.to_target_lonlat(coordinates[doubtful])[:, 1]) <= 90
            # If the source's inverse has no result for it, it is only off the source's map.
            is_off_source = np.isnan(transform.source.to_lonlat(coordinates[doubtful])[:, 0])
            failed[doubtful] = ~(reaches_target | is_off_source)

        points = shapely.points(transformed[is_kept])
        return collect(points, owner[is_kept], count, POINTS), mask_of(count, owner[failed])

    def _lines(self, geometries: Geometries, include_z: bool) -> tuple[Geometries, Mask]:
        """Transform lines, each by the route that it needs."""
        lines, count = Paths.from_geometries(geometries, LINES, include_z), len(geometries)
        if self.transform.source is None:
            return densify_lines(lines, self._only_stage, count)
        if self.edges == GEODESIC:
            lonlat, failed_first = self._first_stage.geodesic_lines(lines, count)
            result, failed_last = self._last_stage(0.5).lines(lonlat, count)
            return result, failed_first | failed_last
        if self.transform.starts_in_target_lonlat:
            return self._last_stage(1).lines(lines, count)

        rest = ~self._needs_no_clipping(geometries)
        result, failed = densify_lines(lines.without_geometries(rest), self._only_stage, count)
        rest |= failed
        if rest.any():
            lines = lines.without_geometries(~rest)
            lonlat, failed_first = self._first_stage.straight_lines(lines, count)
            clipped, failed_last = self._last_stage(0.5).lines(lonlat, count)
            result[rest], failed = clipped[rest], failed_first | failed_last
        return result, failed

    def _polygons(self, geometries: Geometries, include_z: bool) -> tuple[Geometries, Mask]:
        """Transform polygons. They come out valid, and their rings run as they did."""
        if self.edges == GEODESIC:
            rings = Paths.from_geometries(geometries, POLYGONS, include_z=False)
            enclosed = geodesic_rings(rings, self._source)
            windings = windings_by_area(rings, enclosed.areas) * self._target.orientation
            function = partial(self._geodesic_polygons, enclosed=enclosed, include_z=include_z)
        else:
            windings = self._straight_windings(geometries, include_z)
            function = partial(self._straight_polygons, include_z=include_z)
        return keeping_windings(function, windings, geometries)

    def _straight_windings(self, geometries: Geometries, include_z: bool) -> Array:
        """Return the winding that each part must have in the target's x and y."""
        if self.transform.source is None:
            rings = Paths.from_geometries(geometries, POLYGONS, include_z)
            return windings_by_area(rings, rings.transformed(self.transform.forward).signed_areas())
        parts, _ = explode(geometries)
        return planar_windings(parts) * self._source.orientation * self._target.orientation

    def _geodesic_polygons(
        self, polygons: Geometries, enclosed: GeodesicRings, include_z: bool
    ) -> tuple[Geometries, Mask]:
        lonlat, failed_first = self._first_stage.geodesic_polygons(polygons, enclosed, include_z)
        result, failed_last = self._last_stage(0.5).polygons(lonlat, include_z)
        return result, failed_first | failed_last

    def _straight_polygons(self, polygons: Geometries, include_z: bool) -> tuple[Geometries, Mask]:
        """Transform polygons with straight edges, each by the route that it needs."""
        if self.transform.source is None:
            return densify_polygons(polygons, self._only_stage, include_z)
        if self.transform.starts_in_target_lonlat:
            return self._last_stage(1).polygons(polygons, include_z)

        if self._source.has_degrees:
            polygons = with_matching_sides(polygons, include_z)
        result, failed = polygons.copy(), np.zeros(len(polygons), bool)
        direct = self._needs_no_clipping(polygons)
        result[direct], failed[direct] = densify_polygons(
            polygons[direct], self._only_stage, include_z
        )
        rest = ~direct | failed
        if rest.any():
            lonlat, failed_first = self._first_stage.straight_polygons(polygons[rest], include_z)
            result[rest], failed_last = self._last_stage(0.5).polygons(lonlat, include_z)
            failed[rest] = failed_first | failed_last
        return result, failed

    def _needs_no_clipping(self, geometries: Geometries) -> Mask:
        """Tell which geometries have a bounding box that is well inside the target's map."""
        if self._boxes_need_no_clipping(shapely.total_bounds(geometries)[None])[0]:
            return np.ones(len(geometries), bool)
        return self._boxes_need_no_clipping(shapely.bounds(geometries))

    def _boxes_need_no_clipping(self, bounds: Array) -> Mask:
        """Tell which boxes in the source's coordinates are well inside the target's map."""
        # An empty geometry has no box. One that goes round the globe is not worth testing.
        testable = bounds[:, 2] - bounds[:, 0] < self._source.period
        bounds = bounds[testable]
        # The box of a horizontal or a vertical line is widened, so that it has an interior.
        is_flat = np.tile(bounds[:, :2] == bounds[:, 2:], 2)
        size = (bounds[:, 2:] - bounds[:, :2]).max(axis=1, keepdims=True)
        widened = np.where(is_flat, bounds + 1e-6 * size * OUTWARD, bounds)

        without_warning = partial(self.transform.to_target_lonlat, warn=False)
        densifier = Densifier(without_warning, _BOX_TOLERANCE, x_is_longitude=True)
        rough_stage = self._first_stage._replace(densifier=densifier)
        lonlat, failed = rough_stage.unclipped_polygons(shapely.box(*widened.T), include_z=False)
        failed |= shapely.is_empty(lonlat)
        padded = np.nan_to_num(shapely.bounds(lonlat)) + 2 * _BOX_TOLERANCE * OUTWARD
        testable[testable] = ~failed & ~self._clip_region.would_clip(shapely.box(*padded.T))
        return np.asarray(testable)

    def _target_scale(self, lonlat: Array, nearby: Array) -> Array:
        """Return the factor by which the target's projection enlarges the gaps between places."""
        project = self._target.from_lonlat
        # Both gaps are in tolerances, so that their ratio has no unit.
        on_map = np.hypot(*(project(lonlat) - project(nearby)).T) / self.tolerance
        on_globe = np.maximum(np.hypot(*(lonlat - nearby).T) / self._tolerance_in_degrees, 1e-200)
        return np.asarray(np.minimum(np.nan_to_num(on_map / on_globe, nan=1), _MAX_SCALE))


def _closed_lines_to_rings(lines: Geometries, include_z: bool) -> Geometries:
    """Make a LinearRing, in place, of each line that is closed and in one part."""
    closed = (shapely.get_type_id(lines) == GeometryType.LINESTRING) & shapely.is_closed(lines)
    coordinates, line = shapely.get_coordinates(
        lines[closed], include_z=include_z, return_index=True
    )
    if len(coordinates):
        lines[closed] = shapely.linearrings(coordinates, indices=line)
    return lines
