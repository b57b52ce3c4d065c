"""Clipping geometries to a projection's domain, in longitude and latitude.

A projection declares its `Domain`: the caps of the globe that it does not show, and the lines along
which its map is cut open. This module turns those into one polygon, which is taken away from
geometries before they are projected. The polygon has a narrow margin, so that no point of what
remains is off the map or on the wrong side of a cut.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from auxcore import Ellipsoid, convert, isometric_latitude, latitude_from_isometric
from projections._frame.domain import Cap, Domain, GraticuleCut, GreatCircleCut
from projections._frame.interface import centre_of, domain_of, metres_per_unit
from projections._projection import Projection
from projections.geometry._antimeridian import (
    OVERSHOOT,
    cut_at_antimeridian,
    turns_spanned,
    unwrap_longitudes,
    with_matching_sides,
    world_box,
)
from projections.geometry._densifier import Densifier
from projections.geometry._parts import keep_dimension, make_valid
from projections.geometry._paths import Paths
from projections.geometry._spherical_rings import polygons_from_rings
from projections.geometry._stretches import Stretches
from projections.geometry._types import OUTWARD, POLYGONS, Array, Geometries, Mask

_REMOTE_RADIUS = 0.1
"""Geometries stop so many degrees short of a place that is infinitely far away on the map."""
_UNIT_SPHERE = Ellipsoid.sphere(1)


class ClipRegion(NamedTuple):
    """Where geometries in longitude and latitude must be cut before they go onto a map."""

    lon_0: float
    """The map's central meridian."""
    has_seam: bool
    """Whether the map is cut open along the meridian opposite that one."""
    excluded: shapely.Geometry
    """What the map does not show, within 180° of the central meridian."""
    runs_over: bool = False
    """Whether longitudes that are 360° apart are different places on the map, as with `over`."""

    @staticmethod
    def for_geographic(lon_0: float) -> "ClipRegion":
        """Return the region of a geographic system, which is only cut at its antimeridian."""
        return ClipRegion(lon_0, has_seam=True, excluded=shapely.Polygon())

    @staticmethod
    def for_projection(projection: Projection, tolerance: float) -> "ClipRegion":
        """Return a projection's region, with a margin well within a tolerance in its own units."""
        # The margin is a power of ten, so that similar tolerances share an entry of the cache.
        exponent = math.floor(math.log10(length_as_degrees(tolerance, projection) / 8))
        margin = 10.0 ** min(max(exponent, -8), -4)
        # Each caller gets its own copy, because threads cannot share a prepared geometry.
        excluded = shapely.from_wkb(_excluded_wkb(projection, margin))
        shapely.prepare(excluded)
        seam, over = domain_of(projection).seam, projection.over
        return ClipRegion(centre_of(projection)[0], seam and not over, excluded, seam and over)

    @property
    def cut_opposite(self) -> float:
        """The meridian opposite which to cut polygons that go round the globe.

        On a map with no seam the pieces meet again, and a whole degree makes them meet exactly.
        """
        return self.lon_0 if self.has_seam or self.runs_over else round(self.lon_0)

    def would_clip(self, geometries: Geometries) -> Mask:
        """Tell which geometries may cross the seam, or touch what the map does not show."""
        first_turn, last_turn = turns_spanned(geometries, self.lon_0)
        affected = (first_turn < -1) | (last_turn > 1)  # these are too rare to be worth testing
        if self.has_seam:
            affected |= first_turn != last_turn
        near = np.flatnonzero(~affected)
        for excluded, in_turn in self._excluded_in_each_turn(geometries[near]):
            affected[near[in_turn]] |= shapely.intersects(excluded, geometries[near[in_turn]])
        return affected

    def clip_lines(self, lines: Paths) -> Paths:
        """Return what the map shows of lines, in parts that cross no seam and no cut."""
        bounds = lines.bounds()
        is_affected = self.would_clip(shapely.box(*(bounds + 2 * OVERSHOOT * OUTWARD).T))
        if self.has_seam:
            is_affected |= abs(bounds[:, 0] - self.lon_0) > 180
        # The parts of a geometry stay together, and so in their order.
        is_affected = np.isin(lines.geometry_of_path, lines.geometry_of_path[is_affected])
        cut = Stretches.cut_at_antimeridian(lines.select(is_affected), self.lon_0)
        shown = cut.outside(self.excluded).joined(self.lon_0 if self.has_seam else None)
        return lines.select(~is_affected).with_lines(shown)

    def clip_polygons(self, polygons: Geometries, include_z: bool) -> Geometries:
        """Return what the map shows of polygons, in parts that cross no seam and no cut."""
        closes_up = not self.has_seam and not self.runs_over
        clipped = polygons.copy()
        if self.has_seam:
            first_turn, last_turn = turns_spanned(polygons, self.lon_0)
            crosses = first_turn != last_turn
            clipped[crosses] = with_matching_sides(polygons[crosses], include_z)
            clipped = cut_at_antimeridian(clipped, self.lon_0, include_z)
        elif closes_up:
            clipped = with_matching_sides(polygons, include_z)
        for excluded, in_turn in self._excluded_in_each_turn(clipped):
            candidates = np.flatnonzero(in_turn)
            touching = candidates[shapely.intersects(excluded, clipped[candidates])]
            remainder = shapely.difference(make_valid(clipped[touching]), excluded)
            clipped[touching] = keep_dimension(remainder, POLYGONS)
        return with_matching_sides(clipped, include_z) if closes_up else clipped

    def _excluded_in_each_turn(
        self, geometries: Geometries
    ) -> Iterator[tuple[shapely.Geometry, Mask]]:
        """Yield `excluded` for each 360° that geometries reach, and which of them reach it."""
        first_turn, last_turn = turns_spanned(geometries, self.lon_0)
        for turn in range(first_turn.min(initial=0), last_turn.max(initial=0) + 1):
            in_turn = (first_turn <= turn) & (turn <= last_turn)
            if not in_turn.any():
                continue
            excluded = self.excluded
            if turn != 0:
                excluded = _shift_east(excluded, 360 * turn)
                shapely.prepare(excluded)
            yield excluded, in_turn


def length_as_degrees(length: float, projection: Projection) -> float:
    """Return a length in a projection's units as the angle that it spans along the equator."""
    return math.degrees(length * metres_per_unit(projection) / projection.ellipsoid.a)


@lru_cache(maxsize=32)
def _excluded_wkb(projection: Projection, margin: float) -> bytes:
    """Return, as WKB, all that a projection does not show, widened by a margin in degrees."""
    domain = domain_of(projection)
    sphere = _DomainSphere(domain, projection.ellipsoid)
    on_sphere = [_cap_polygon(sphere, cap, margin) for cap in domain.excluded_caps]
    for cut in domain.cuts:
        on_sphere += _cut_polygons(sphere, cut, margin)

    # From here to the last line, longitudes are the ellipsoid's, from the central meridian.
    b, _ = domain.gauss
    polygons = [shapely.transform(polygon, lambda xy: xy / (b, 1)) for polygon in on_sphere]
    if domain.max_longitude < 180:
        reach = domain.max_longitude - margin
        polygons += [shapely.box(-reach, -90, -180, 90), shapely.box(reach, -90, 180, 90)]
    union = shapely.union_all(make_valid(np.array(polygons, object)))
    excluded = shapely.intersection(union, world_box(0))

    # Continue it for a degree beyond each side, to cover vertices that rounding has put there.
    wider_box = shapely.box(-181, -90, 181, 90)
    west_overlap = shapely.intersection(_shift_east(excluded, -360), wider_box)
    east_overlap = shapely.intersection(_shift_east(excluded, 360), wider_box)
    excluded = shapely.union_all([excluded, west_overlap, east_overlap])
    return bytes(_shift_east(excluded, centre_of(projection)[0]).wkb)


def _shift_east(polygon: shapely.Geometry, degrees: float) -> shapely.Geometry:
    """Return a polygon moved east. It is repaired, since rounding may have made edges cross."""
    shifted = shapely.transform([polygon], lambda xy: np.add(xy, (degrees, 0)))
    return keep_dimension(make_valid(shifted), POLYGONS)[0]


class _DomainSphere(NamedTuple):
    """The sphere on which a domain's caps and cuts are true circles.

    It is the sphere of one of the auxiliary latitudes, or a Gauss sphere made from that. On a Gauss
    sphere, longitudes are multiplied by B, and the isometric latitude ψ becomes Bψ + K.
    """

    domain: Domain
    ellipsoid: Ellipsoid

    def unit_vector(self, lam: float, lat: float) -> Array:
        """Return the vector to a place that the domain declares, from its λ and its latitude."""
        b, k = self.domain.gauss
        if (b, k) != (1, 0):
            psi = b * isometric_latitude(lat, _UNIT_SPHERE, engine="numpy") + k
            lat = latitude_from_isometric(psi, _UNIT_SPHERE, engine="numpy")
        lam, lat = math.radians(b * lam), math.radians(lat)
        return np.array(
            [math.cos(lat) * math.cos(lam), math.cos(lat) * math.sin(lam), math.sin(lat)]
        )

    def to_degrees(self, vectors: Array) -> Array:
        """Return rows of the longitude on this sphere and the geographic latitude of vectors."""
        x, y, z = vectors.T
        lat = np.degrees(np.arctan2(z, np.hypot(x, y)))
        b, k = self.domain.gauss
        if (b, k) != (1, 0):
            psi = (isometric_latitude(lat, _UNIT_SPHERE, engine="numpy") - k) / b
            lat = latitude_from_isometric(psi, _UNIT_SPHERE, engine="numpy")
        lat = convert(lat, self.domain.latitude, "geographic", self.ellipsoid, engine="numpy")
        return np.column_stack([np.degrees(np.arctan2(y, x)), lat])

    def arc(self, centre: Array, u: Array, v: Array, sweep: float, tolerance: float) -> Paths:
        """Return, in degrees, the arc centre + u cos t + v sin t for t from 0 to `sweep`."""

        def point_at(t: Array) -> Array:
            return self.to_degrees(centre + np.cos(t) * u + np.sin(t) * v)

        # The densifier starts from a single path, whose only coordinate is t.
        t = np.linspace(0, sweep, 9)[:, None]
        zero = np.zeros(1, np.intp)
        coarse = Paths(t, zero.repeat(len(t)), part_of_path=zero, geometry_of_part=zero)
        arc, _ = Densifier(point_at, tolerance, x_is_longitude=True).densify(coarse)
        return arc


def _cap_polygon(sphere: _DomainSphere, cap: Cap, margin: float) -> shapely.Geometry:
    """Return the polygon that covers a cap and its margin."""
    centre = sphere.unit_vector(cap.lam, cap.lat)
    # Seen from the centre, east is towards the point of the equator that is 90° further east.
    b, _ = sphere.domain.gauss
    east = sphere.unit_vector(cap.lam + 90 / b, 0) * [1, 1, 0]
    east /= np.linalg.norm(east)
    north = np.cross(centre, east)

    radius = math.radians(cap.radius + (_REMOTE_RADIUS if cap.at_infinity else margin))
    cos, sin = math.cos(radius), math.sin(radius)
    ring = sphere.arc(centre * cos, east * sin, north * sin, math.tau, margin / 2)
    ring.coordinates[-1] = ring.coordinates[0]  # close it exactly
    is_large = np.array([cap.radius > 90])
    return polygons_from_rings(ring, np.ones(1), is_large, count=1, lon_0=0)[0]


def _cut_polygons(
    sphere: _DomainSphere, cut: GreatCircleCut | GraticuleCut, margin: float
) -> list[shapely.Geometry]:
    """Return the polygons that cover a cut and a margin on each side of it."""
    if isinstance(cut, GraticuleCut):
        line = np.array(cut)
    else:
        start, middle = sphere.unit_vector(*cut.start), sphere.unit_vector(*cut.middle)
        half_circle = sphere.arc(np.zeros(3), start, middle, math.pi, margin / 2)
        line = unwrap_longitudes(half_circle)[0].coordinates
    band = shapely.buffer(shapely.linestrings([line]), margin, quad_segs=1, cap_style="square")
    polygons = list(cut_at_antimeridian(band, 0, include_z=False))
    # A pole that lies on the cut is on both sides of it, so it is excluded at every longitude.
    # But where the map is cut along a meridian up to it, each side has a pole of its own.
    if isinstance(cut, GraticuleCut) and abs(cut.start[1] - cut.end[1]) >= 90:
        return polygons
    for pole in -90, 90:
        if abs(line[:, 1] - pole).min() < margin:
            polygons.append(shapely.box(-180, pole - margin, 180, pole + margin))
    return polygons
