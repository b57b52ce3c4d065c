"""The first stage of a transformation with a tolerance: to the target's longitudes and latitudes.

Edges come out so short that each is straight in longitude and latitude, to within the tolerance.
Each method that returns geometries also returns a mask of those that have failed.
"""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from projections.geometry._antimeridian import unwrap_longitudes
from projections.geometry._densifier import Densifier
from projections.geometry._edges import geodesic_midpoints
from projections.geometry._geometry_transform import GeometryTransform
from projections.geometry._horizontal_system import HorizontalSystem
from projections.geometry._onto_map import map_outlines
from projections.geometry._parts import keep_dimension, make_valid
from projections.geometry._paths import Paths
from projections.geometry._ring_areas import GeodesicRings
from projections.geometry._spherical_rings import polygons_from_rings
from projections.geometry._stretches import Stretches
from projections.geometry._types import POLYGONS, Array, Geometries, Mask, mask_of


class IntoLonLat(NamedTuple):
    """Takes geometries from the source's coordinates to degrees on the target's datum."""

    transform: GeometryTransform
    source: HorizontalSystem
    densifier: Densifier
    """The one for straight edges."""
    lon_0: float
    """Polygons come out cut opposite this meridian. Lines come out whole, with no jump of 360°."""

    def straight_lines(self, lines: Paths, count: int) -> tuple[Paths, Mask]:
        """Take lines with straight edges. What is off the source's map is clipped away."""
        lonlat, failed = _unwrapped_lines(lines, self.densifier, count)
        for outline in self._source_outlines(lines.without_geometries(~failed).coordinates):
            stretches = Stretches.whole_edges(lines.without_geometries(~failed))
            retried, failed = _unwrapped_lines(
                stretches.inside(outline).joined(), self.densifier, count
            )
            lonlat = lonlat.with_lines(retried)
            if not failed.any():
                break
        return lonlat, failed

    def geodesic_lines(self, lines: Paths, count: int) -> tuple[Paths, Mask]:
        """Take lines with geodesic edges."""
        ends = lines.transformed(self.source.to_lonlat)
        return _unwrapped_lines(ends, self._geodesic_densifier, count)

    def straight_polygons(self, polygons: Geometries, include_z: bool) -> tuple[Geometries, Mask]:
        """Take polygons with straight edges. What is off the source's map is clipped away."""
        polygons = make_valid(polygons)
        lonlat, failed = self.unclipped_polygons(polygons, include_z)
        for outline in self._source_outlines(shapely.get_coordinates(polygons[failed])):
            retried = np.flatnonzero(failed)
            clipped = keep_dimension(shapely.intersection(polygons[retried], outline), POLYGONS)
            lonlat[retried], failed[retried] = self.unclipped_polygons(clipped, include_z)
            if not failed.any():
                break
        return lonlat, failed

    def unclipped_polygons(self, polygons: Geometries, include_z: bool) -> tuple[Geometries, Mask]:
        """Take valid polygons with straight edges. One that runs off the source's map fails."""
        rings = Paths.from_geometries(polygons, POLYGONS, include_z)
        lonlat, failed_indices = self.densifier.densify(rings)
        # Only in the source's plane is it plain which side of a ring is its interior.
        areas = rings.signed_areas() * self.source.orientation
        is_large = abs(areas) > 2 * self.source.units_per_radian**2
        return self._polygons(lonlat, areas, is_large, mask_of(len(polygons), failed_indices))

    def geodesic_polygons(
        self, polygons: Geometries, enclosed: GeodesicRings, include_z: bool
    ) -> tuple[Geometries, Mask]:
        """Take polygons with geodesic edges, given what each of their rings encloses."""
        rings = Paths.from_geometries(polygons, POLYGONS, include_z)
        areas, stays_straight = enclosed

        straight, straight_failed = self.densifier.densify(rings.with_vertices_of(stays_straight))
        others = rings.with_vertices_of(~stays_straight).transformed(self.source.to_lonlat)
        geodesic, geodesic_failed = self._geodesic_densifier.densify(others)
        failed = mask_of(len(polygons), np.concatenate([straight_failed, geodesic_failed]))
        is_large = abs(areas) > self.source.ellipsoid.area / 4
        return self._polygons(geodesic.with_vertices_from(straight), areas, is_large, failed)

    @property
    def _geodesic_densifier(self) -> Densifier:
        """The densifier that takes longitudes and latitudes on the source's datum."""
        return self.densifier._replace(
            transform=self.transform.shift_datum,
            midpoints=partial(geodesic_midpoints, self.source.ellipsoid),
            period=math.inf,
        )

    def _polygons(
        self, rings: Paths, areas: Array, is_large: Mask, failed: Mask
    ) -> tuple[Geometries, Mask]:
        """Make polygons of rings in degrees. An area is positive if the interior is to the left."""
        kept = ~failed[rings.geometry_of_path]
        polygons = polygons_from_rings(
            rings.select(kept), np.sign(areas[kept]), is_large[kept], len(failed), self.lon_0
        )
        return polygons, failed

    def _source_outlines(self, coordinates: Array) -> Iterator[shapely.Geometry]:
        """Yield outlines of the source's map, for failed geometries that may have run off it."""
        projection = self.source.projection
        if projection is None or not len(coordinates):
            return
        margin_in_radians = min(math.radians(self.densifier.tolerance) / 4, 1e-6)
        margin = margin_in_radians * self.source.units_per_radian
        yield from map_outlines(projection, margin, 2 * abs(coordinates[:, :2]).max())


def _unwrapped_lines(lines: Paths, densifier: Densifier, count: int) -> tuple[Paths, Mask]:
    """Return the densified lines of the geometries that do not fail, and which do."""
    lonlat, failed_indices = densifier.densify(lines)
    failed = mask_of(count, failed_indices)
    unwrapped, _ = unwrap_longitudes(lonlat.without_geometries(failed))
    return unwrapped, failed
