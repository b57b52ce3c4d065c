"""What a projection must supply, and the formulas that the frame puts round it."""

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
    """Where a map point lies. NaN in either part means nowhere."""

    lam: Split | Angle
    """Degrees from the central meridian; or that direction, as a vector of any length."""
    eta: Angle
    latitude: AuxiliaryLatitude
    """The kind of latitude that η is."""
    seam_scale: Real = None
    """Metres of map to a degree of longitude, if the map ends at λ = ±180° and does not repeat."""


class RawProjection(Protocol):
    """A projection's constants and formulas, in metres about its origin and central meridian.

    Its derivatives come from `forward`. Where a closed form is shorter or more exact, a map may
    give them itself, by a method ``scale_factors(xp, lam, phi, radii)`` that returns a `ScaleFactors`.

    A map that needs only the sine and cosine of λ also has ``forward_sincos(xp, lam, phi)``,
    which saves a transformer the way through degrees.
    """

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        """Return x and y; either may be NaN or infinite for a point outside the domain.

        A `Split` saves a rounding, as the false origin then joins its rest.
        """

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        """Return the point that x and y stand for."""


class Frame(NamedTuple):
    """A map, placed and scaled."""

    map: RawProjection
    lon_0: Split
    lam_0: Angle
    """The same, as a sine and a cosine."""
    wrap: Real
    """1 to reduce longitudes, 0 to leave them."""
    origin: tuple[Real, Real]
    to_units: tuple[Real, Real]
    """For x and y, negative for an axis that points west or south."""
    to_metres: tuple[Real, Real]
    a: Real
    shape: MeridianEllipse
    edge: Real
    """A map point that is no more metres than this beyond an edge counts as on it."""

    def wrapped(self, xp: Namespace, angle: Split) -> Split:
        """Reduce to ±180°. An angle past either end by a mere rounding stays at that end."""
        turns = xp.rint(angle.value * (self.wrap * (1 - 8 * xp.input_epsilon) / 360))
        return Split(angle.whole - 360 * turns, angle.rest)

    def relative(self, xp: Namespace, lon: Real | Split) -> Split:
        """Return λ."""
        if not isinstance(lon, Split):
            lon = Split.degrees(xp, xp.amend(lon, abs(lon) * self.wrap > 720, xp.reduce_turns, lon))
        return self.wrapped(xp, lon.minus(self.lon_0))

    def project(self, xp: Namespace, lon: Real | Split | Angle, phi: Angle) -> tuple[Real, Real]:
        """Return x and y, for a longitude in any of its forms."""
        if isinstance(lon, Angle) and (forward_sincos := getattr(self.map, "forward_sincos", None)):
            x, y = forward_sincos(xp, lon.plus(Angle(-self.lam_0.sin, self.lam_0.cos)), phi)
        else:
            lon = lon.degrees(xp) if isinstance(lon, Angle) else lon
            x, y = self.map.forward(xp, self.relative(xp, lon), phi)
        x, y = (
            _moved(x, self.origin[0]) * self.to_units[0],
            _moved(y, self.origin[1]) * self.to_units[1],
        )
        return xp.nan_unless(abs(x) + abs(y) < math.inf, (x, y))

    def place(self, xp: Namespace, x: Real, y: Real) -> tuple[InverseResult, Real]:
        """Return the map's inverse, and a number that is finite if x and y are."""
        x, y = x * self.to_metres[0] - self.origin[0], y * self.to_metres[1] - self.origin[1]
        place = self.map.inverse(xp, x, y)

        def onto_seam(lam: Real, metres_per_degree: Real) -> Split:
            near = (abs(lam) - 180) * metres_per_degree <= self.edge
            return Split(xp.copysign(180, lam), xp.where(near, 0, xp.nan))

        if place.seam_scale is not None and isinstance(lam := place.lam, Split):
            beyond = abs(lam.value) * self.wrap > 180
            place = place._replace(
                lam=xp.amend(lam, beyond, onto_seam, lam.value, place.seam_scale)
            )
        return place, abs(x) + abs(y)

    def angles_at(self, xp: Namespace, x: Real, y: Real) -> tuple[Split | Angle, Angle]:
        """Return the longitude in the form that the map finds it in, and φ; NaN if off the map."""
        (lam, eta, latitude, _), size = self.place(xp, x, y)
        lon: Split | Angle
        if isinstance(lam, Split):
            lon = self.wrapped(xp, lam.plus(self.lon_0))
            on_map = (size + abs(lon.value) < math.inf) & (abs(lon.value) * self.wrap < 181)
        else:
            lon = _of_length_1(xp, lam).plus(self.lam_0)
            on_map = size + abs(lon.cos) < math.inf
        return lon, xp.nan_unless(on_map, latitude.geographic(xp, eta))

    def scale_factors(self, xp: Namespace, lon: Real, lat: Real) -> ScaleFactors:
        """Return the map's derivatives, or NaN where they are not finite."""
        lam, phi = self.relative(xp, lon), latitude_angle(xp, lat)
        radii = Radii(*self.shape.radii_of_curvature(xp, phi, self.a))
        differentiate = getattr(type(self.map), "scale_factors", scale_factors_by_duals)
        stretch: ScaleFactors = differentiate(self.map, xp, lam, phi, radii)
        total = abs(stretch.h) + abs(stretch.across) + abs(stretch.convergence) + abs(lam.rest)
        return xp.nan_unless(total < math.inf, stretch)


def _of_length_1(xp: Namespace, lam: Angle) -> Angle:
    """Do `Angle.towards_or_zero` with the root that most maps have already taken, for cos φ."""
    length = xp.norm(*lam)
    pole = length < xp.epsilon**8
    length = xp.where(pole, 1, length)
    return Angle(lam.sin / length, xp.where(pole, 1, lam.cos) / length)


def _moved(length: Real, origin: Real) -> Real:
    return length.whole + (length.rest + origin) if isinstance(length, Split) else length + origin


class _Given(Angle):
    """A latitude that remembers its degrees, which spares some maps an arctangent."""

    given: Real = None

    def degrees(self, xp: Namespace) -> Split:
        # A copy, such as an engine makes for a branch, has forgotten them.
        return super().degrees(xp) if self.given is None else Split.degrees(xp, self.given)


def latitude_angle(xp: Namespace, lat: Real) -> Angle:
    """Return φ; NaN beyond a pole."""
    lat = checked_latitude(xp, lat)
    phi = _Given(*Angle.latitude(xp, lat))
    phi.given = lat
    return phi


def _forward(xp: Namespace, frame: Frame, lon: Real, lat: Real) -> tuple[Real, Real]:
    return frame.project(xp, lon, latitude_angle(xp, lat))


def _inverse(xp: Namespace, frame: Frame, x: Real, y: Real) -> tuple[Real, Real]:
    (lam, eta, latitude, _), size = frame.place(xp, x, y)
    lam, lat = lam if isinstance(lam, Split) else lam.degrees(xp), latitude.to_geographic(xp, eta)

    def onto_antimeridian(lon: Split, lat: Real) -> Real:
        # A point past ±180° by a mere rounding, 3 nm on the Earth, stays on that side.
        side = xp.copysign(180, lon.value)
        excess = lon.whole - side + lon.rest
        near = abs(excess) * xp.minimum((90 - abs(lat)) * xp.degree, 1) <= 240 * xp.input_epsilon
        return xp.nan_unless(abs(excess) < 1, xp.where(near, side, excess - side))

    turned = frame.wrapped(xp, lam.plus(frame.lon_0))
    lon = turned.value
    lon = xp.amend(lon, abs(lon) * frame.wrap > 180, onto_antimeridian, turned, lat)
    return xp.nan_unless(size + abs(lon) + abs(lat) < math.inf, (lon, lat + xp.zero))


FORWARD = Formula(_forward, 2, 2)
INVERSE = Formula(_inverse, 2, 2)
