"""Aitoff's projection, a map of the world in an ellipse, true to scale along both its axes.

It is the azimuthal equidistant map of the halved longitudes. With a point's components E, U and N
on that hemisphere, and its arc c from the centre,

    x = 2a c E / sin c,    y = a c N / sin c.

The textbook's c = arccos U loses half its digits at the centre, so c is an arctangent here.
"""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import Angle, Namespace, Real, Scalars, Split, hypotenuse_parts
from projections._definitions.declarations import EpsgMethod, ProjName
from projections._frame.derivatives import Jacobian
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.half_longitudes import half_longitude, place_of
from projections._maps.common.pseudocylinder import WorldMap
from projections._maps.common.unit_vectors import unit_vector


class AitoffPoint(NamedTuple):
    """A point in polar coordinates about the centre of the hemisphere."""

    half: Angle
    """½λ."""
    phi: Angle
    arc: Angle
    degrees: Split
    """The arc c."""
    azimuth: Angle

    @staticmethod
    def of(xp: Namespace, lam: Split, phi: Angle) -> "AitoffPoint":
        """Return the point at a longitude and a latitude."""
        half = half_longitude(xp, lam)
        east, up, north = unit_vector(half, phi)
        arc = Angle(xp.maximum(xp.norm(east, north), xp.epsilon**4), up)
        # Near the equator the azimuth's sine is nearly ±1, and must be rounded only once.
        cos = north / arc.sin
        near_1 = 1 - cos * north / (arc.sin + abs(east))
        sin = xp.where(abs(east) > abs(north), xp.copysign(near_1, east), east / arc.sin)
        return AitoffPoint(half, phi, arc, arc.degrees(xp), Angle(sin, cos))

    def xy(self, degree: Split) -> tuple[Split, Split]:
        """Return x and y, on a map where a degree of the central meridian has some length."""
        distance = self.degrees.times(degree)
        return distance.scaled(2 * self.azimuth.sin), distance.scaled(self.azimuth.cos)

    def jacobian(self, xp: Namespace) -> Jacobian:
        """Return the derivatives on the unit sphere. At a pole they are the meridian's limits."""
        (sin_half, cos_half), (sin_phi, cos_phi), (sin, cos) = self.half, self.phi, self.azimuth
        k = self.degrees.value * xp.degree / self.arc.sin
        # This is the derivative of k = c/sin c by c.
        growth = (1 - k * self.arc.cos) / xp.maximum(self.arc.sin, xp.sqrt(xp.epsilon))
        return Jacobian(
            x_east=k * cos_half + growth * sin * sin_half,
            x_north=2 * sin_phi * (growth * sin * cos_half - k * sin_half),
            y_east=growth * cos * sin_half / 2,
            y_north=k * cos_phi + growth * cos * sin_phi * cos_half,
        )


def on_ellipsoid(xp: Namespace, jacobian: Jacobian, radius: Real, radii: Radii) -> ScaleFactors:
    """Return the factors of a sphere's map of an ellipsoid, from its Jacobian on a unit sphere."""
    east, north = radius / radii.nu, radius / radii.rho
    x_east, x_north, y_east, y_north = jacobian
    return Jacobian(x_east * east, x_north * north, y_east * east, y_north * north).scale_factors(
        xp
    )


class _AitoffFormulas(NamedTuple):
    radius: Real
    degree: Split
    """The length of one degree of the central meridian, in metres."""
    edge: Real
    """How many metres outside the outline a map point may be, and still count as on it."""

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return AitoffPoint.of(xp, lam, phi).xy(self.degree)

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        across = x / 2
        distance = xp.maximum(xp.norm(across, y), xp.epsilon**4)
        degrees = self.degree.divide_into(xp, *hypotenuse_parts(xp, across, y))
        arc = Angle.from_degrees(xp, *xp.nan_unless(degrees.whole < 180, degrees))
        scale = arc.sin / distance
        beyond = (degrees.whole - 90 + degrees.rest) * xp.norm(x, y) / 90
        return place_of(xp, (across * scale, arc.cos, y * scale), beyond, self.radius, self.edge)

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        return on_ellipsoid(xp, AitoffPoint.of(xp, lam, phi).jacobian(xp), self.radius, radii)


@dataclass(frozen=True, kw_only=True, repr=False)
class Aitoff(WorldMap):
    """The map of the world in an ellipse whose equator and central meridian are true to scale.

    It keeps neither areas nor angles. As in PROJ, the formulas of a sphere of radius a are applied
    to the ellipsoid's latitudes. Its parameters are those of `Projection`.

    >>> [round(metres, 2) for metres in Aitoff().forward(10, 45)]
    [874101.01, 5014592.18]
    """

    _PROJ = (ProjName("aitoff"),)
    _EPSG = (EpsgMethod(None, "Aitoff", ()),)
    _CF = ()

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        radius = xp.number(self.ellipsoid.a)
        degree = Split.constant(xp, radius * xp.degree)
        return _AitoffFormulas(radius, degree, self._edge_tolerance(xp))
