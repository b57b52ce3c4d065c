"""The last stage of a transformation with a tolerance: from longitudes and latitudes to a map."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from projections._frame.interface import centre_of, domain_of
from projections._projection import Projection
from projections.geometry._antimeridian import world_box
from projections.geometry._clip_region import ClipRegion
from projections.geometry._densifier import Densifier
from projections.geometry._horizontal_system import HorizontalSystem
from projections.geometry._paths import Paths
from projections.geometry._types import LINES, Geometries, Mask, mask_of
from projections.geometry._valid_polygons import densify_polygons


class OntoMap(NamedTuple):
    """Clips geometries in degrees to a map's domain, and projects them.

    Each method returns the geometries, and a mask of those that have failed.
    """

    target: HorizontalSystem
    clip_region: ClipRegion
    tolerance: float
    """In the target's units."""

    def lines(self, lines: Paths, count: int) -> tuple[Geometries, Mask]:
        """Take the lines of `count` geometries onto the map."""
        return densify_lines(self.clip_region.clip_lines(lines), self._densifier, count)

    def polygons(self, polygons: Geometries, include_z: bool) -> tuple[Geometries, Mask]:
        """Take polygons onto the map."""
        clipped = self.clip_region.clip_polygons(polygons, include_z)
        return densify_polygons(clipped, self._densifier, include_z)

    @property
    def _densifier(self) -> Densifier:
        return Densifier(self.target.from_lonlat, self.tolerance, period=360)


def densify_lines(lines: Paths, densifier: Densifier, count: int) -> tuple[Geometries, Mask]:
    """Transform lines that need no clipping. Return `count` geometries, and which have failed."""
    densified, failed = densifier.densify(lines)
    return densified.to_geometries(count, LINES), mask_of(count, failed)


def map_outlines(projection: Projection, margin: float, max_x: float) -> Iterator[shapely.Geometry]:
    """Yield polygons to which geometries in a projection's x and y can be clipped, the best first.

    The first is the whole map; one that repeats to the east and west is taken as far as ±`max_x`.
    The second is smaller by a margin. It is needed where the edges of the first stray outside a
    concave boundary. It is the only one for a map with a rim or a horizon, where the least step on
    the map is a long one on the ground.
    """
    system = HorizontalSystem(projection, projection.ellipsoid)
    onto_map = OntoMap(system, ClipRegion.for_projection(projection, margin / 4), margin / 4)
    world = np.array([world_box(centre_of(projection)[0])])
    (outline,), _ = onto_map.polygons(world, include_z=False)
    if system.period < np.inf:
        _, min_y, _, max_y = outline.bounds
        outline = shapely.box(-max_x, min_y, max_x, max_y)
    has_rim = any(not cap.at_infinity for cap in domain_of(projection).excluded_caps)
    if not has_rim:
        yield outline
    yield shapely.buffer(outline, -margin, join_style="mitre")
