"""The formulas that a projection must supply, and the frame that completes them.

A `RawProjection` works in metres, about its own origin and central meridian. A `Frame` adds the
central meridian, the wrapping of longitudes, the false origin, the unit and the axis directions.
"""

import math
from typing import NamedTuple, Protocol

from auxcore._formula_api import (
    Angle,
    AuxiliaryLatitude,
    MeridianEllipse,
    Namespace,
    Real,
    Split,
    checked_latitude,
)
from auxcore._runtime import Formula
from projections._frame.derivatives import Radii as Radii
from projections._frame.derivatives import ScaleFactors as ScaleFactors
from projections._frame.derivatives import scale_factors_by_duals


class InverseResult(NamedTuple):
    """The point on the globe that a raw inverse finds. NaN in `lam` or `eta` means off the map."""

    lam: Split | Angle
    """The longitude from the central meridian.

    It is in degrees, or is an `Angle` whose sine and cosine may share any positive factor.
    """
    eta: Angle
    """The latitude, of whichever kind the projection finds most directly."""
    latitude: AuxiliaryLatitude
    """The kind of latitude that `eta` is, which converts it to the geographic latitude."""
    seam_scale: Real = None
    """The metres on the map in one degree of longitude at this point.

    Only a map that ends at λ = ±180° and does not repeat gives it. The frame then measures how far
    beyond that edge the point lies.
    """


class RawProjection(Protocol):
    """A projection's constants and formulas, in metres about its origin and central meridian.

    Two further methods are optional:

    ``scale_factors(xp, lam, phi, radii)``
        Returns the `ScaleFactors`. Without it they are found by differentiating `forward`, so it
        is worth having only where a closed form is shorter or more exact.
    ``forward_sincos(xp, lam, phi)``
        The same as `forward`, but with λ as an `Angle`. If a projection needs only the sine and
        cosine of λ, this saves a transformer from converting them to degrees and back.
    """

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        """Return x and y. Either may be NaN or infinite for a point outside the domain.

        Either may also be a `Split`. That saves one rounding, because the false origin is then
        added to its small part first.
        """

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        """Return the point on the globe that projects to x and y."""


class Frame(NamedTuple):
    """A raw projection with its central meridian, false origin, unit and axis directions."""

    raw: RawProjection
    lon_0: Split
    """The central meridian, in degrees."""
    wrap: Real
    """1 if longitudes are wrapped to ±180°, and 0 if not. As a factor it needs no branch."""
    false_origin: tuple[Real, Real]
    """The false easting and northing, in metres."""
    to_units: tuple[Real, Real]
    """The factors from metres to x and y, negative for an axis that points west or south."""
    to_metres: tuple[Real, Real]
    """The factors from x and y to metres east and north."""
    a: Real
    """The ellipsoid's semi-major axis."""
    ellipse: MeridianEllipse
    edge_tolerance: Real
    """A point that is no more than so many metres beyond an edge of the map counts as on it."""

    def wrap_longitude(self, xp: Namespace, lon: Split) -> Split:
        """Wrap to ±180°. A longitude that is past either end by mere rounding stays at that end."""
        turns = xp.rint(lon.value * (self.wrap * (1 - 8 * xp.input_epsilon) / 360))
        return Split(lon.whole - 360 * turns, lon.rest)

    def from_central_meridian(self, xp: Namespace, lon: Real | Split) -> Split:
        """Return λ, the longitude from the central meridian, for a longitude from Greenwich."""
        if not isinstance(lon, Split):
            lon = Split.degrees(xp, xp.amend(lon, abs(lon) * self.wrap > 720, xp.reduce_turns, lon))
        return self.wrap_longitude(xp, lon.minus(self.lon_0))

    def project(self, xp: Namespace, lon: Real | Split, phi: Angle) -> tuple[Real, Real]:
        """Return x and y, or NaN outside the domain. The longitude is in degrees."""
        return self.placed(xp, *self.raw.forward(xp, self.from_central_meridian(xp, lon), phi))

    def placed(self, xp: Namespace, x: Real, y: Real) -> tuple[Real, Real]:
        """Apply the false origin and the unit to a raw x and y. NaN replaces an infinite point."""
        x = _add_offset(x, self.false_origin[0]) * self.to_units[0]
        y = _add_offset(y, self.false_origin[1]) * self.to_units[1]
        return xp.nan_unless(abs(x) + abs(y) < math.inf, (x, y))

    def raw_inverse(self, xp: Namespace, x: Real, y: Real) -> tuple[InverseResult, Real]:
        """Remove the unit and the false origin from x and y, and run the raw inverse.

        The second result is |x| + |y|, which is finite only if both coordinates are.
        """
        x = x * self.to_metres[0] - self.false_origin[0]
        y = y * self.to_metres[1] - self.false_origin[1]
        result = self.raw.inverse(xp, x, y)

        def snap_to_seam(lam: Real, metres_per_degree: Real) -> Split:
            near = (abs(lam) - 180) * metres_per_degree <= self.edge_tolerance
            return Split(xp.copysign(180, lam), xp.where(near, 0, xp.nan))

        lam = result.lam
        if result.seam_scale is not None and isinstance(lam, Split):
            beyond_seam = abs(lam.value) * self.wrap > 180
            lam = xp.amend(lam, beyond_seam, snap_to_seam, lam.value, result.seam_scale)
            result = result._replace(lam=lam)
        return result, abs(x) + abs(y)

    def scale_factors(self, xp: Namespace, lon: Real, lat: Real) -> ScaleFactors:
        """Return the projection's derivatives, or NaN where they are not finite."""
        lam, phi = self.from_central_meridian(xp, lon), latitude_angle(xp, lat)
        radii = Radii(*self.ellipse.radii_of_curvature(xp, phi, self.a))
        differentiate = getattr(type(self.raw), "scale_factors", scale_factors_by_duals)
        factors: ScaleFactors = differentiate(self.raw, xp, lam, phi, radii)
        magnitude = abs(factors.h) + abs(factors.across) + abs(factors.convergence) + abs(lam.rest)
        return xp.nan_unless(magnitude < math.inf, factors)


def _add_offset(coordinate: Real, offset: Real) -> Real:
    """Add a false easting or northing. A `Split` takes it on its small part, to save a rounding."""
    if isinstance(coordinate, Split):
        return coordinate.whole + (coordinate.rest + offset)
    return coordinate + offset


class _LatitudeWithDegrees(Angle):
    """A latitude that remembers its degrees, which saves some projections an arctangent."""

    known_degrees: Real = None

    def degrees(self, xp: Namespace) -> Split:
        if self.known_degrees is None:
            # This is a copy, such as an engine makes for a branch. It has only the sine and cosine.
            return super().degrees(xp)
        return Split.degrees(xp, self.known_degrees)


def latitude_angle(xp: Namespace, lat: Real) -> Angle:
    """Return φ for a latitude in degrees, or NaN if that is beyond a pole."""
    lat = checked_latitude(xp, lat)
    phi = _LatitudeWithDegrees(*Angle.latitude(xp, lat))
    phi.known_degrees = lat
    return phi


def _forward(xp: Namespace, frame: Frame, lon: Real, lat: Real) -> tuple[Real, Real]:
    return frame.project(xp, lon, latitude_angle(xp, lat))


def _inverse(xp: Namespace, frame: Frame, x: Real, y: Real) -> tuple[Real, Real]:
    (lam, eta, latitude, _), magnitude = frame.raw_inverse(xp, x, y)
    if not isinstance(lam, Split):
        lam = lam.degrees(xp)
    lat = latitude.to_geographic(xp, eta)

    def snap_to_antimeridian(lon: Split, lat: Real) -> Real:
        # A point that is past ±180° by mere rounding, which is 3 nm on the Earth, stays on that
        # side of the antimeridian. One that is further past it moves to the other side.
        side = xp.copysign(180, lon.value)
        excess = lon.whole - side + lon.rest
        near = abs(excess) * xp.minimum((90 - abs(lat)) * xp.degree, 1) <= 240 * xp.input_epsilon
        return xp.nan_unless(abs(excess) < 1, xp.where(near, side, excess - side))

    wrapped = frame.wrap_longitude(xp, lam.plus(frame.lon_0))
    lon = wrapped.value
    lon = xp.amend(lon, abs(lon) * frame.wrap > 180, snap_to_antimeridian, wrapped, lat)
    # Adding zero turns a latitude of −0 into +0.
    return xp.nan_unless(magnitude + abs(lon) + abs(lat) < math.inf, (lon, lat + xp.zero))


FORWARD = Formula(_forward, 2, 2)
INVERSE = Formula(_inverse, 2, 2)
