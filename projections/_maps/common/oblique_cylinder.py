"""Mercator's map of a sphere, about any great circle: what Hotine's and the Swiss map share.

In Hotine's coordinates, u runs along that central line and v to the right of it.
"""

from typing import NamedTuple, Protocol

from auxcore._formula_api import (
    Angle,
    GaussSphere,
    Namespace,
    Real,
    Scalars,
    Split,
    chi_of_psi,
    psi,
)
from projections._definitions import cf_names as cf
from projections._frame.domain import Domain
from projections._frame.formulas import ScaleFactors
from projections._maps.common.double_projection import conformal_stretch, outline
from projections._maps.common.oblique_edges import Cut, Rim
from projections._maps.common.unit_vectors import Vector, angles, position

_GAP = 0.005
"""The radius, in degrees, of the cap that is left out round each pole of the central line."""

CF_ATTRIBUTES = {
    "alpha": "azimuth_of_central_line",
    "lon_0": cf.LONGITUDE,
    "lat_0": cf.LATITUDE,
    "k_0": cf.SCALE,
}
CENTRE: dict[int | str, str] = {
    8815: "k_0",
    8816: "x_0",
    8817: "y_0",
    "Scale factor at projection centre": "k_0",
    "Scale factor on initial line": "k_0",
    "Easting at projection centre": "x_0",
    "Northing at projection centre": "y_0",
}
AZIMUTH: dict[int | str, str] = CENTRE | {
    8813: "alpha",
    8814: "gamma",
    "Azimuth at projection centre": "alpha",
    "Azimuth of initial line": "alpha",
    "azimuth": "alpha",
    "Angle from Rectified to Skew Grid": "gamma",
    "rectified_grid_angle": "gamma",
}
"""The parameters of EPSG's two variants of Hotine's method."""


class Turn(Protocol):
    """A turn of the sphere that makes the central line its equator, with u eastward."""

    def there(self, vector: Vector) -> Vector: ...

    def back(self, vector: Vector) -> Vector: ...


class Cylinder(NamedTuple):
    """The map of the turned sphere, unrolled, and laid on the grid."""

    turn: Turn
    radius: Real
    degree: Split
    u_0: Split
    """The degrees along the central line at which u = 0."""
    gamma: Angle
    """The direction of u, clockwise from the y axis."""
    hand: Real
    """1, or −1 for the mirror image, in which v is to the left."""
    rim: Rim
    """Of the oblique isometric latitude."""
    cut: Cut

    @staticmethod
    def of(
        xp: Scalars, turn: Turn, radius: Real, cut: Cut, u_0: Real, gamma: Angle, hand: int = 1
    ) -> "Cylinder":
        last = Angle.latitude(xp, 90 - xp.number(_GAP))
        rim = Rim(psi(xp, last), 1 / last.cos, cut.edge / (2 * radius))
        degree, start = Split.constant(xp, radius * xp.degree), Split.degrees(xp, u_0)
        return Cylinder(turn, radius, degree, start, gamma, xp.number(hand), rim, cut)

    def _rectified(self, u: Real, v: Real) -> tuple[Real, Real]:
        """Return x and y from u and v, or u and v from x and y, but for the hand."""
        sin, cos = self.gamma
        return u * sin + v * cos, u * cos - v * sin

    def project(self, xp: Namespace, point: Vector) -> tuple[Real, Real]:
        lon, lat = angles(xp, self.turn.there(point))
        u = lon.degrees(xp).minus(self.u_0).times(self.degree)
        left = psi(xp, lat)
        v = xp.nan_unless(abs(left) <= self.rim.limit, -self.hand * self.radius * left)
        x, y = self._rectified(u.rest, v)
        # The long part of u stays apart, so that it is rounded once, with the false origin.
        return Split(u.whole * self.gamma.sin, x), Split(u.whole * self.gamma.cos, y)

    def lift(self, xp: Namespace, x: Real, y: Real) -> Vector:
        u, v = self._rectified(x, y)
        lat = chi_of_psi(xp, self.rim.inside(xp, -self.hand * v / self.radius))
        lon = self.degree.into(xp, u).plus(self.u_0)
        lon = self.cut.inside(xp, lon, lat.cos, self.degree.value)
        return self.turn.back(position(Angle.from_degrees(xp, *lon), lat))

    def scale_factors(self, xp: Namespace, point: Vector, north: Vector) -> ScaleFactors:
        lon, lat = angles(xp, self.turn.there(point))
        d_sin, d_cos, d_left = self.turn.there(north)
        k = self.radius / xp.nan_unless(lat.cos * self.rim.slope >= 1, lat.cos)
        meridian = self._rectified(lon.cos * d_sin - lon.sin * d_cos, -self.hand * d_left)
        return conformal_stretch(xp, k, *meridian)._replace(across=self.hand * k)


def cylinder_outline(xp: Scalars, sphere: GaussSphere, turn: Turn) -> Domain:
    """Return the domain, which lacks the two poles of the central line."""
    poles = [turn.back((xp.zero, xp.zero, xp.number(side))) for side in (1, -1)]
    far = turn.back((xp.zero, xp.number(-1), xp.zero))
    return outline(xp, sphere, poles, _GAP, "it is at a pole of the central line", far)
