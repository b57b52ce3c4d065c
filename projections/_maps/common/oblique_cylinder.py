"""Mercator's projection of a sphere about any great circle, for Hotine's and the Swiss projection.

The sphere is rotated until that circle, the central line, is its equator. Longitudes and latitudes
on the rotated sphere are called oblique. Mercator's formulas turn them into Hotine's coordinates:
u along the central line, and v to the right of it. A last rotation gives x and y.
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
from projections._frame.domain import Domain
from projections._frame.formulas import ScaleFactors
from projections._maps.common.double_projection import (
    conformal_scale_factors,
    double_projection_domain,
)
from projections._maps.common.oblique_edges import CoordinateLimit, ObliqueAntimeridian
from projections._maps.common.unit_vectors import Vector, lon_lat_of, unit_vector

_POLE_CAP_RADIUS = 0.005
"""The radius, in degrees, of the cap that is left out round each pole of the central line."""


class ObliqueRotation(Protocol):
    """A rotation of the sphere that makes the central line its equator, with u eastward."""

    def to_oblique(self, vector: Vector) -> Vector:
        """Apply the rotation."""

    def from_oblique(self, vector: Vector) -> Vector:
        """Undo the rotation."""


class ObliqueCylinder(NamedTuple):
    """The oblique Mercator projection of a sphere, as a `SphereProjection`."""

    rotation: ObliqueRotation
    radius: Real
    degree: Split
    """The length of one degree of the central line, in metres."""
    u_0: Split
    """The oblique longitude, in degrees, at which u = 0."""
    gamma: Angle
    """The direction of u, clockwise from the y axis."""
    v_sign: Real
    """1, or −1 for the mirror image, in which v is to the left of the central line."""
    psi_limit: CoordinateLimit
    """The limit of the oblique isometric latitude."""
    antimeridian: ObliqueAntimeridian

    @staticmethod
    def of(
        xp: Scalars,
        rotation: ObliqueRotation,
        radius: Real,
        antimeridian: ObliqueAntimeridian,
        u_0: Real,
        gamma: Angle,
        v_sign: int = 1,
    ) -> "ObliqueCylinder":
        """Work out the constants."""
        max_lat = Angle.latitude(xp, 90 - xp.number(_POLE_CAP_RADIUS))
        psi_limit = CoordinateLimit(
            value=psi(xp, max_lat),
            slope=1 / max_lat.cos,
            tolerance=antimeridian.edge / (2 * radius),
        )
        return ObliqueCylinder(
            rotation=rotation,
            radius=radius,
            degree=Split.constant(xp, radius * xp.degree),
            u_0=Split.degrees(xp, u_0),
            gamma=gamma,
            v_sign=xp.number(v_sign),
            psi_limit=psi_limit,
            antimeridian=antimeridian,
        )

    def _rectify(self, u: Real, v: Real) -> tuple[Real, Real]:
        """Return x and y from u and v. The same formula returns u and v from x and y."""
        sin, cos = self.gamma
        return u * sin + v * cos, u * cos - v * sin

    def project(self, xp: Namespace, point: Vector) -> tuple[Real, Real]:
        lon, lat = lon_lat_of(xp, self.rotation.to_oblique(point))
        u = lon.degrees(xp).minus(self.u_0).times(self.degree)
        isometric = psi(xp, lat)
        in_domain = abs(isometric) <= self.psi_limit.value
        v = xp.nan_unless(in_domain, -self.v_sign * self.radius * isometric)
        x, y = self._rectify(u.rest, v)
        # The large part of u is kept apart, so that the sum with the false origin is rounded once.
        return Split(u.whole * self.gamma.sin, x), Split(u.whole * self.gamma.cos, y)

    def unproject(self, xp: Namespace, x: Real, y: Real) -> Vector:
        u, v = self._rectify(x, y)
        lat = chi_of_psi(xp, self.psi_limit.clamp(xp, -self.v_sign * v / self.radius))
        lon = self.degree.divide_into(xp, u).plus(self.u_0)
        lon = self.antimeridian.clamp(xp, lon, lat.cos, self.degree.value)
        return self.rotation.from_oblique(unit_vector(Angle.from_degrees(xp, *lon), lat))

    def scale_factors(self, xp: Namespace, point: Vector, north: Vector) -> ScaleFactors:
        lon, lat = lon_lat_of(xp, self.rotation.to_oblique(point))
        d_east, d_outward, d_polar = self.rotation.to_oblique(north)
        k = self.radius / xp.nan_unless(lat.cos * self.psi_limit.slope >= 1, lat.cos)
        # The direction of north, first in u and v, and then on the grid.
        u_north, v_north = lon.cos * d_east - lon.sin * d_outward, -self.v_sign * d_polar
        factors = conformal_scale_factors(xp, k, *self._rectify(u_north, v_north))
        return factors._replace(across=self.v_sign * k)


def oblique_cylinder_domain(xp: Scalars, sphere: GaussSphere, rotation: ObliqueRotation) -> Domain:
    """Return the domain. It lacks the poles of the central line, and is cut open between them."""
    poles = [rotation.from_oblique((xp.zero, xp.zero, xp.number(side))) for side in (1, -1)]
    far_point = rotation.from_oblique((xp.zero, xp.number(-1), xp.zero))
    return double_projection_domain(
        xp, sphere, poles, _POLE_CAP_RADIUS, "it is at a pole of the central line", far_point
    )
