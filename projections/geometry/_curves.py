"""Transforming geometries with a tolerance: they are clipped to the target's map, and densified.

A line or a polygon takes one of two routes.

- If it is well inside the target's map, it is transformed and densified in one stage.
- Otherwise it is transformed to the target's longitudes and latitudes, clipped there, and then
  projected. Both stages densify it, each to half of the tolerance.

Most functions here return two arrays: the transformed geometries, and a mask of those that have
failed. A failed geometry holds a placeholder, which the caller drops.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely
from shapely import GeometryType

from auxcore._runtime import cached_property
from projections._frame.interface import centre_of, domain_of, metres_per_unit
from projections._frame.units import DEGREES
from projections._projection import Projection
from projections.geometry._antimeridian import (
    OVERSHOOT,
    cut_at_antimeridian,
    unwrap_longitudes,
    world_box,
)
from projections.geometry._clip_region import ClipRegion, length_as_degrees
from projections.geometry._densifier import Densifier
from projections.geometry._geometry_transform import GeometryTransform, coordinate_function
from projections.geometry._parts import (
    collect,
    keep_dimension,
    make_valid,
    promote_to_multi,
    with_coordinates,
)
from projections.geometry._paths import Paths
from projections.geometry._spherical_rings import polygons_from_rings
from projections.geometry._types import LINES, POINTS, POLYGONS, Array, Geometries, Indices, Mask

MAX_LONGITUDE = 3600
"""A geometry fails if it has a longitude beyond this, which is ten times round the globe."""
_BOX_TOLERANCE = 0.01
"""The tolerance in degrees for bounding boxes, which only decide each geometry's route."""
_OUTWARD = np.array([-1, -1, 1, 1])
"""The directions in which to move the west, south, east and north sides of a box to enlarge it."""
_MAX_SCALE = 1e6
"""The scale of a stereographic map at the place where geometries stop short of its antipode."""


@dataclass(frozen=True)
class CurveTransform:
    """Transforms geometries so that their edges are within a tolerance of their true curves."""

    transform: GeometryTransform
    tolerance: float
    """In the target's units."""

    def apply(self, geometries: Geometries, include_z: bool) -> tuple[Geometries, Mask]:
        """Transform geometries, of which none may be missing, empty or a GeometryCollection."""
        self.transform.check_dimensions(include_z)
        result, failed = self._check_vertices(geometries, include_z)
        types, dimensions = shapely.get_type_id(geometries), shapely.get_dimensions(geometries)
        for dimension in POINTS, LINES, POLYGONS:
            chosen = np.flatnonzero((dimensions == dimension) & ~failed)
            if not len(chosen):
                continue
            if dimension == POINTS:
                transformed, failed[chosen] = self._points(result[chosen], include_z)
            else:
                transformed, failed[chosen] = self._lines_or_polygons(
                    result[chosen], dimension, include_z
                )
            if dimension == LINES:
                # When Shapely clips a line, it also splits it wherever the line crosses itself.
                parts_before = shapely.get_num_geometries(geometries[chosen])
                split = shapely.get_num_geometries(transformed) > parts_before
                transformed[split] = shapely.line_merge(transformed[split], directed=True)
            was_multi = types[chosen] >= GeometryType.MULTIPOINT
            transformed[was_multi] = promote_to_multi(transformed[was_multi], dimension)
            result[chosen] = transformed
        was_ring = (types == GeometryType.LINEARRING) & ~failed
        result[was_ring] = _closed_lines_to_rings(result[was_ring], include_z)
        return result, failed

    @property
    def _tolerance_in_degrees(self) -> float:
        if self.transform.target is None:
            return self.tolerance
        return length_as_degrees(self.tolerance, self.transform.target)

    @cached_property
    def _clip_region(self) -> ClipRegion:
        if self.transform.target is None:
            return ClipRegion.for_geographic(self.transform.target_lon_0)
        return ClipRegion.for_projection(self.transform.target, self.tolerance)

    def _check_vertices(self, geometries: Geometries, include_z: bool) -> tuple[Geometries, Mask]:
        """Return a copy of the geometries, and which of them have an impossible vertex.

        A latitude that is beyond a pole by only a rounding error is moved to the pole.
        """
        coordinates, owner = shapely.get_coordinates(
            geometries, include_z=include_z, return_index=True
        )
        possible = np.isfinite(coordinates[:, 0] + coordinates[:, 1])
        source_is_geographic = not self.transform.is_pipeline and self.transform.source is None
        if source_is_geographic:
            abs_lon, abs_lat = abs(coordinates[:, :2].T)
            possible &= (abs_lat <= 90 + OVERSHOOT) & (abs_lon <= MAX_LONGITUDE)
            if (abs_lat > 90).any():
                coordinates[:, 1] = np.clip(coordinates[:, 1], -90, 90)
                geometries = with_coordinates(geometries, np.nan_to_num(coordinates))
        return geometries.copy(), _mask(len(geometries), owner[~possible])

    def _points(self, geometries: Geometries, include_z: bool) -> tuple[Geometries, Mask]:
        """Transform points. One that is off the source's or the target's map is clipped away."""
        transform, count = self.transform, len(geometries)
        coordinates, owner = shapely.get_coordinates(
            geometries, include_z=include_z, return_index=True
        )
        transformed = transform.forward(coordinates)
        has_result = np.isfinite(transformed[:, 0])

        failed = ~has_result
        if not transform.is_pipeline:
            # If a point reaches the target's longitudes and latitudes, it is only off that map.
            failed[failed] = np.isnan(transform.to_target_lonlat(coordinates[failed])[:, 0])
        if transform.source is not None:
            # If the source's inverse has no result for it, it is only off the source's map.
            source_lonlat = coordinate_function(transform.source.inverse)(coordinates[failed])
            failed[failed] = np.isfinite(source_lonlat[:, 0])

        points = shapely.points(transformed[has_result])
        return collect(points, owner[has_result], count, POINTS), _mask(count, owner[failed])

    def _lines_or_polygons(
        self, geometries: Geometries, dimension: int, include_z: bool
    ) -> tuple[Geometries, Mask]:
        """Transform geometries of one dimension, each by the route that it needs."""
        transform = self.transform
        if transform.is_pipeline:
            # A pipeline's domain is not known, so a geometry that needs a cut can only fail.
            densifier = Densifier(transform.forward, self.tolerance, fail_at_jumps=True)
            return _densify(geometries, densifier, dimension, include_z)
        if transform.starts_in_target_lonlat:
            return self.clip_and_project(geometries, dimension, include_z)

        result, failed = geometries.copy(), np.zeros(len(geometries), bool)
        direct = self._needs_no_clipping(geometries)
        densifier = Densifier(transform.forward, self.tolerance)
        result[direct], failed[direct] = _densify(
            geometries[direct], densifier, dimension, include_z
        )

        rest = np.flatnonzero(~direct | failed)
        if len(rest):
            lonlat, failed_first = self._clip_to_source_and_unproject(
                geometries[rest], dimension, include_z
            )
            second_stage = CurveTransform(transform, self.tolerance / 2)
            result[rest], failed_second = second_stage.clip_and_project(
                lonlat, dimension, include_z
            )
            failed[rest] = failed_first | failed_second
        return result, failed

    def clip_and_project(
        self, lonlat: Geometries, dimension: int, include_z: bool
    ) -> tuple[Geometries, Mask]:
        """Take geometries from the target's longitudes and latitudes onto its map."""
        clipped = self._clip_region.clip(lonlat, dimension, include_z)
        densifier = Densifier(self.transform.project, self.tolerance)
        return _densify(clipped, densifier, dimension, include_z)

    def _needs_no_clipping(self, geometries: Geometries) -> Mask:
        """Tell which geometries have a bounding box that is well inside the target's map."""
        if self._boxes_need_no_clipping(shapely.total_bounds(geometries)[None])[0]:
            return np.ones(len(geometries), bool)
        return self._boxes_need_no_clipping(shapely.bounds(geometries))

    def _boxes_need_no_clipping(self, bounds: Array) -> Mask:
        """Tell which boxes in the source's coordinates are well inside the target's map."""
        # The box of a horizontal or a vertical line is widened, so that it has an interior.
        is_flat = np.tile(bounds[:, :2] == bounds[:, 2:], 2)
        size = (bounds[:, 2:] - bounds[:, :2]).max(axis=1, keepdims=True)
        widened = np.where(is_flat, bounds + 1e-6 * size * _OUTWARD, bounds)

        without_warning = partial(self.transform.to_target_lonlat, warn=False)
        densifier = Densifier(without_warning, _BOX_TOLERANCE, x_is_longitude=True)
        lonlat, failed = self._unproject(
            shapely.box(*widened.T), densifier, POLYGONS, include_z=False
        )
        failed |= shapely.is_empty(lonlat)
        padded = np.nan_to_num(shapely.bounds(lonlat)) + 2 * _BOX_TOLERANCE * _OUTWARD
        return np.asarray(~failed & ~self._clip_region.would_clip(shapely.box(*padded.T)))

    def _clip_to_source_and_unproject(
        self, geometries: Geometries, dimension: int, include_z: bool
    ) -> tuple[Geometries, Mask]:
        """Take what lies on the source's map to the target's longitudes and latitudes."""
        densifier = Densifier(
            self.transform.to_target_lonlat,
            self._tolerance_in_degrees / 2,
            x_is_longitude=True,
            error_scale=None if self.transform.target is None else self._target_scale,
        )
        geometries = make_valid(geometries, dimension)
        lonlat, failed = self._unproject(geometries, densifier, dimension, include_z)
        source = self.transform.source
        if source is None or not failed.any():
            return lonlat, failed

        # The failed geometries may run off the source's map. Clip them to it, and try again.
        a = source.ellipsoid.a
        margin_in_metres = min(math.radians(self._tolerance_in_degrees) * a / 8, a / 1e6)
        max_x = 2 * abs(shapely.total_bounds(geometries)).max()
        for outline in _map_outlines(source, margin_in_metres / metres_per_unit(source), max_x):
            clipped = keep_dimension(shapely.intersection(geometries[failed], outline), dimension)
            retried = np.flatnonzero(failed)
            lonlat[retried], failed[retried] = self._unproject(
                clipped, densifier, dimension, include_z
            )
            if not failed.any():
                break
        return lonlat, failed

    def _unproject(
        self, geometries: Geometries, densifier: Densifier, dimension: int, include_z: bool
    ) -> tuple[Geometries, Mask]:
        """Take geometries to the target's longitudes and latitudes, cut at its antimeridian."""
        count, lon_0 = len(geometries), self._clip_region.lon_0
        paths = Paths.from_geometries(geometries, dimension, include_z)
        lonlat, failed_indices = densifier.densify(paths)
        failed = _mask(count, failed_indices)
        if dimension == LINES or not len(paths.coordinates):
            unwrapped = unwrap_longitudes(lonlat)[0].to_geometries(count, dimension)
            return cut_at_antimeridian(unwrapped, lon_0, dimension, include_z), failed

        # A failed polygon is collapsed to a point, so that it costs nothing more.
        ring_failed = failed[paths.geometry_of_path]
        lonlat.coordinates[ring_failed[lonlat.path_of_vertex]] = 0

        # Only in the source's plane is it plain which side of a ring is its interior.
        source, areas = self.transform.source, paths.signed_areas()
        orientations = np.sign(areas) * _orientation(source)
        if source is None:
            units_per_radian = math.degrees(1)
        else:
            units_per_radian = source.ellipsoid.a / metres_per_unit(source)
        is_large = (abs(areas) > 2 * units_per_radian**2) & ~ring_failed
        return polygons_from_rings(lonlat, orientations, is_large, count, lon_0), failed

    def _target_scale(self, lonlat: Array, nearby: Array) -> Array:
        """Return the factor by which the target's projection enlarges the gaps between places."""
        project = self.transform.project
        # Both gaps are in tolerances, so that their ratio has no unit.
        on_map = np.hypot(*(project(lonlat) - project(nearby)).T) / self.tolerance
        on_globe = np.maximum(np.hypot(*(lonlat - nearby).T), 1e-300) / self._tolerance_in_degrees
        return np.asarray(np.minimum(np.nan_to_num(on_map / on_globe, nan=1), _MAX_SCALE))


def _mask(count: int, indices: Indices) -> Mask:
    """Return a mask of some length that is true at the indices."""
    mask = np.zeros(count, bool)
    mask[indices] = True
    return mask


def _densify(
    geometries: Geometries, densifier: Densifier, dimension: int, include_z: bool, tries: int = 3
) -> tuple[Geometries, Mask]:
    """Transform and densify geometries that need no clipping. Polygons come out valid."""
    paths, failed_indices = densifier.densify(
        Paths.from_geometries(geometries, dimension, include_z)
    )
    result = paths.to_geometries(len(geometries), dimension)
    failed = _mask(len(geometries), failed_indices)
    result[failed] = shapely.Polygon()
    if dimension == LINES:
        return result, failed

    # Where a polygon is thinner than the tolerance, its edges may now cross or coincide. The repair
    # then changes its area or leaves none. Such a polygon is done again, at a finer tolerance.
    valid = make_valid(result)
    area_before, area_after = shapely.area(result), shapely.area(valid)
    too_thin = (abs(area_after - area_before) >= 1e-6 * area_after) & ~shapely.is_empty(result)
    if tries > 1 and too_thin.any():
        finer = densifier._replace(tolerance=densifier.tolerance / 30)
        valid[too_thin], failed[too_thin] = _densify(
            make_valid(geometries[too_thin]), finer, POLYGONS, include_z, tries - 1
        )
    return valid, failed


def _closed_lines_to_rings(lines: Geometries, include_z: bool) -> Geometries:
    """Make a LinearRing, in place, of each line that is closed and in one part."""
    closed = (shapely.get_type_id(lines) == GeometryType.LINESTRING) & shapely.is_closed(lines)
    coordinates, line = shapely.get_coordinates(
        lines[closed], include_z=include_z, return_index=True
    )
    if len(coordinates):
        lines[closed] = shapely.linearrings(coordinates, indices=line)
    return lines


def _orientation(projection: Projection | None) -> float:
    """Return −1 if a map is a mirror image of the globe, as when x runs west; otherwise 1."""
    if projection is None:
        return 1
    lon, lat = centre_of(projection)
    # Some maps do not show their own centre, so two other latitudes are tried too.
    lat = min(max(lat, -89), 89)
    lats = np.array([lat, 0.0, -lat])
    east_x, east_y = projection.vectors_to_grid(lon, lats, 1.0, 0.0)
    north_x, north_y = projection.vectors_to_grid(lon, lats, 0.0, 1.0)
    return float(np.sign(np.nansum(east_x * north_y - east_y * north_x)))


def _map_outlines(
    projection: Projection, margin: float, max_x: float
) -> Iterator[shapely.Geometry]:
    """Yield polygons to which geometries in a projection's x and y can be clipped, the best first.

    The first is the whole map; one that repeats to the east and west is taken as far as ±`max_x`.
    The second is smaller by a margin. It is needed where the edges of the first stray outside a
    concave boundary. It is the only one for a map with a rim or a horizon, where the least step on
    the map is a long one on the ground.
    """
    domain = domain_of(projection)
    world = np.array([world_box(centre_of(projection)[0])])
    transform = CurveTransform(GeometryTransform.from_operation(projection), margin / 4)
    (outline,), _ = transform.apply(world, include_z=False)
    if domain.repeats or projection.units == DEGREES:
        _, min_y, _, max_y = outline.bounds
        outline = shapely.box(-max_x, min_y, max_x, max_y)
    has_rim = any(not cap.at_infinity for cap in domain.excluded_caps)
    if not has_rim:
        yield outline
    yield shapely.buffer(outline, -margin, join_style="mitre")
