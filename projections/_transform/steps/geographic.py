"""The steps that change longitude, latitude or height by a formula of their own."""

from typing import NamedTuple

from auxcore import Ellipsoid
from auxcore._formula_api import (
    Angle,
    AuxiliaryLatitude,
    MeridianEllipse,
    Namespace,
    Real,
    Scalars,
    checked_latitude,
    meridian_ellipse,
    wrap_longitude,
)
from projections._transform.steps.geocentric import local_axes
from projections._transform.steps.point import Point, Vector


class GeographicOffset(NamedTuple):
    """Degrees and metres to add: PROJ's `geogoffset`, or a change of prime meridian."""

    lon: Real
    lat: Real
    height: Real

    def apply(self, xp: Namespace, point: Point) -> Point:
        lon, lat, z = point.numbers(xp)
        lon, lat = wrap_longitude(xp, lon), checked_latitude(xp, lat)
        return point.moved_on_globe(xp, lon + self.lon, lat + self.lat, z + self.height)


class HeightOffset(NamedTuple):
    """Metres to add to the height, wherever the point is."""

    height: Real

    def apply(self, xp: Namespace, point: Point) -> Point:
        return point._replace(z=point.z + self.height)


class SlopingHeightOffset(NamedTuple):
    """An inclined plane to add to the height: EPSG's method 1046, and PROJ's `vertoffset`."""

    lon_0: Real
    lat_0: Real
    height: Real
    per_degree_north: Real
    per_degree_east: Real
    """The slope to the east, in metres for each degree of longitude times cos φ."""

    @staticmethod
    def of(
        ellipsoid: Ellipsoid,
        origin: tuple[float, float],
        height: float,
        slopes: tuple[float, float],
        xp: Scalars,
    ) -> "SlopingHeightOffset":
        """Return the step. The slopes, to the north and to the east, are in arc-seconds."""
        lon_0, lat_0 = map(xp.number, origin)
        rho, nu = meridian_ellipse(xp, ellipsoid).radii_of_curvature(
            xp, Angle.latitude(xp, lat_0), xp.number(ellipsoid.a)
        )
        north, east = (xp.number(slope) / 3600 * xp.degree * xp.degree for slope in slopes)
        return SlopingHeightOffset(lon_0, lat_0, xp.number(height), north * rho, east * nu)

    def apply(self, xp: Namespace, point: Point) -> Point:
        lon, lat, z = point.numbers(xp)
        east = wrap_longitude(xp, lon - self.lon_0) * point.latitude(xp).cos
        slope = self.per_degree_north * (lat - self.lat_0) + self.per_degree_east * east
        return point._replace(z=z + (self.height + slope))


class GeocentricLatitude(NamedTuple):
    """From the geographic latitude to the geocentric one, or back: PROJ's `geoc`."""

    geocentric: AuxiliaryLatitude
    inverse: bool

    def apply(self, xp: Namespace, point: Point) -> Point:
        convert = self.geocentric.geographic if self.inverse else self.geocentric.from_geographic
        return point._replace(y=None, phi=convert(xp, point.latitude(xp)))


class Molodensky(NamedTuple):
    """A geocentric translation and a change of ellipsoid, to the first order in both.

    These are EPSG's methods 9604 and, abridged, 9605. As in PROJ, the inverse subtracts the shift
    that it finds at its input, so a round trip can miss by centimetres.
    """

    a: Real
    ellipse: MeridianEllipse
    translation: Vector
    da: Real
    df: Real
    abridged: bool

    def apply(self, xp: Namespace, point: Point) -> Point:
        lon, lat, height = point.numbers(xp)
        phi = point.latitude(xp)
        east, north, up = (
            sum(part * shift for part, shift in zip(axis, self.translation, strict=True))
            for axis in local_axes(point.longitude(xp), phi)
        )
        rho, nu = self.ellipse.radii_of_curvature(xp, phi, self.a)
        b, sin_cos, sin2 = self.ellipse.b, phi.sin * phi.cos, phi.sin * phi.sin
        if self.abridged:
            polar_change = self.a * self.df + (1 - b) * self.da
            north = north + 2 * polar_change * sin_cos
            up = up + polar_change * sin2 - self.da
        else:
            by_size = nu * self.ellipse.e2 * self.da / self.a
            north = north + (by_size + (rho / b + nu * b) * self.df) * sin_cos
            up = up + nu * b * sin2 * self.df - self.a / nu * self.da
            rho, nu = rho + height, nu + height
        dlon, dlat = xp.quotient(east, nu * phi.cos), xp.quotient(north, rho)
        return point.moved_on_globe(xp, lon + dlon * xp.radian, lat + dlat * xp.radian, height + up)
