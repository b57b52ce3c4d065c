"""Double projections, which map the ellipsoid to Gauss's conformal sphere and that to a plane.

The oblique stereographic, Krovak and both oblique Mercator projections share the first step. It
multiplies longitudes by a constant B close to 1, so the sphere's longitude is Λ = Bλ. Where B > 1,
as on an oblate ellipsoid, the sphere overlaps itself at the far meridian. Where B < 1, as on a
prolate one, a gap is left there.
"""

import math
from typing import NamedTuple, Protocol

from auxcore import Ellipsoid
from auxcore._formula_api import (
    Angle,
    AuxiliaryLatitude,
    GaussSphere,
    Namespace,
    Real,
    Scalars,
    Split,
    auxiliary,
)
from projections._frame.domain import Cap, Domain, GreatCircleCut
from projections._frame.formulas import InverseResult, Radii, ScaleFactors
from projections._maps.common.unit_vectors import Vector, lon_lat_of, north_vector, unit_vector


def conformal_scale_factors(xp: Namespace, k: Real, x_north: Real, y_north: Real) -> ScaleFactors:
    """Return a conformal map's factors, from its scale and the direction of north on the map."""
    return ScaleFactors(k, k, 0, Angle(-x_north, y_north).degrees(xp).value)


class SphereProjection(Protocol):
    """The second step of a double projection: from the unit sphere to x and y in metres."""

    def project(self, xp: Namespace, point: Vector) -> tuple[Real, Real]:
        """Return x and y, or NaN outside the domain."""

    def unproject(self, xp: Namespace, x: Real, y: Real) -> Vector:
        """Return the point of the sphere at x and y, or NaN off the map."""

    def scale_factors(self, xp: Namespace, point: Vector, north: Vector) -> ScaleFactors:
        """Return the factors in metres per radian, given the direction of north at the point."""


class DoubleProjection(NamedTuple):
    """The formulas of both steps, joined into a `RawProjection`."""

    conformal: AuxiliaryLatitude
    sphere: GaussSphere
    plane: SphereProjection
    meridian_error: Real
    """The λ at which Λ = 0. It is what was lost by rounding the central meridian to a double."""
    max_longitude: Real
    """The greatest |Λ| in the domain, in degrees: 180 if the sphere overlaps itself beyond that."""
    may_have_gap: bool
    """Whether B may be less than 1, so that part of the sphere belongs to no longitude."""

    @staticmethod
    def of(
        xp: Scalars,
        ellipsoid: Ellipsoid,
        sphere: GaussSphere,
        plane: SphereProjection,
        meridian_error: Real = 0,
    ) -> "DoubleProjection":
        """Work out the constants."""
        return DoubleProjection(
            conformal=auxiliary(xp, ellipsoid, "conformal"),
            sphere=sphere,
            plane=plane,
            meridian_error=xp.zero + meridian_error,
            max_longitude=xp.number(180 if sphere.b.value > 1 else math.inf),
            may_have_gap=ellipsoid.f < 0,
        )

    def _to_sphere(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Angle, Angle]:
        """Return the longitude and the latitude on the sphere. The first is NaN in the overlap."""
        lon = self.sphere.longitude(Split(lam.whole, lam.rest - self.meridian_error))
        in_domain = abs(lon.value) <= self.max_longitude * (1 + 8 * xp.input_epsilon)
        lat = self.sphere.from_conformal(xp, self.conformal.from_geographic(xp, phi))
        return Angle.from_degrees(xp, lon.whole, xp.nan_unless(in_domain, lon.rest)), lat

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return self.plane.project(xp, unit_vector(*self._to_sphere(xp, lam, phi)))

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        point = self.plane.unproject(xp, x, y)
        lon, lat = lon_lat_of(xp, point)
        whole, rest = self.sphere.lam(xp, lon.degrees(xp))
        seam_scale = None
        if self.may_have_gap:
            # The frame needs the scale to tell a point on the gap's edge from one in the gap.
            north = north_vector(Angle.towards_or_zero(xp, *lon), lat)
            k = self.plane.scale_factors(xp, point, north).h
            seam_scale = k * lat.cos * self.sphere.b.value * xp.degree
        chi = self.sphere.to_conformal(xp, lat)
        lam = Split(whole, rest + self.meridian_error)
        return InverseResult(lam, chi, self.conformal, seam_scale)

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        # Near a pole the scale is proportional to the distance from it to the power B − 1. So the
        # factors exist at the pole only if B = 1.
        defined = (phi.cos > 0) | (self.sphere.from_conformal.slope == 0)
        phi = phi.off_pole(xp)
        lon, lat = self._to_sphere(xp, lam, phi)
        # The first step's scale, in radians on the sphere per metre on the ellipsoid.
        k = xp.nan_unless(defined, self.sphere.b.value * lat.cos / (radii.nu * phi.cos))
        h, across, along, convergence = self.plane.scale_factors(
            xp, unit_vector(lon, lat), north_vector(lon, lat)
        )
        return ScaleFactors(k * h, k * across, k * along, convergence)


def double_projection_domain(
    xp: Scalars,
    sphere: GaussSphere,
    cap_centres: list[Vector],
    cap_radius: float,
    outside_domain: str,
    cut_through: Vector | None = None,
) -> Domain:
    """Return the domain of a double projection that leaves out some caps of the sphere.

    `cap_radius` is in degrees, and `outside_domain` is what an error says of a point in a cap. If
    the map is cut open, the cut starts at the centre of the first cap and passes `cut_through`.
    """
    b = sphere.b.value

    def lam_and_chi(point: Vector) -> tuple[float, float]:
        """Return λ and the conformal latitude of a point of the sphere, in degrees."""
        lon, lat = lon_lat_of(xp, point)
        chi = sphere.to_conformal(xp, lat.off_pole(xp))
        return float(lon.degrees(xp).value / b), float(chi.degrees(xp).value)

    caps = []
    for centre in cap_centres:
        lam, chi = lam_and_chi(centre)
        caps.append(Cap(lam, chi, cap_radius))
        east, outward, _ = centre
        if b != 1 and east == 0 and outward < 0:
            # A cap on the sphere's far meridian has one half at each end of the range of λ.
            caps.append(Cap(-lam, chi, cap_radius))

    cuts = []
    if cut_through is not None:
        cuts.append(GreatCircleCut(lam_and_chi(cap_centres[0]), lam_and_chi(cut_through)))
    if b > 1:
        outside_domain += ", or so near the far meridian that the map would overlap itself"
    return Domain(
        tuple(caps),
        "conformal",
        gauss=(float(b), float(sphere.from_conformal.shift)),
        cuts=tuple(cuts),
        max_longitude=float(180 / max(b, 1)),
        seam=b < 1,
        outside_domain=outside_domain,
        off_map="it lies beyond an edge of the map",
    )
