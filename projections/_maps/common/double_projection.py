"""What the oblique maps share: the step from the ellipsoid to a conformal sphere, and its edges."""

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
from projections._maps.common.unit_vectors import Vector, angles, northward, position


def conformal_stretch(xp: Namespace, k: Real, x_north: Real, y_north: Real) -> ScaleFactors:
    """Return the derivatives of a conformal map, from its scale and the meridian's direction."""
    return ScaleFactors(k, k, 0, Angle(-x_north, y_north).degrees(xp).value)


class Plane(Protocol):
    """A map of the unit sphere, in metres."""

    def project(self, xp: Namespace, point: Vector) -> tuple[Real, Real]:
        """Return x and y, or NaN."""

    def lift(self, xp: Namespace, x: Real, y: Real) -> Vector:
        """Return the point of x and y, or NaN."""

    def scale_factors(self, xp: Namespace, point: Vector, north: Vector) -> ScaleFactors:
        """Return the derivatives, in metres to a radian."""


class Double(NamedTuple):
    """A double projection: from the ellipsoid to Gauss's sphere, and from there to a plane."""

    conformal: AuxiliaryLatitude
    sphere: GaussSphere
    plane: Plane
    meridian: Real
    """The λ at which Λ = 0: what rounding the central meridian to a double has lost."""
    reach: Real
    """The greatest Λ. Where B > 1, the sphere overlaps itself beyond 180°."""
    gapes: bool
    """Whether B may be under 1, which leaves a lune of the sphere empty."""

    @staticmethod
    def of(
        xp: Scalars, ellipsoid: Ellipsoid, sphere: GaussSphere, plane: Plane, meridian: Real = 0
    ) -> "Double":
        reach = xp.number(180 if sphere.b.value > 1 else math.inf)
        conformal = auxiliary(xp, ellipsoid, "conformal")
        return Double(conformal, sphere, plane, xp.zero + meridian, reach, ellipsoid.f < 0)

    def _on_sphere(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Angle, Angle]:
        lon = self.sphere.longitude(Split(lam.whole, lam.rest - self.meridian))
        shown = abs(lon.value) <= self.reach * (1 + 8 * xp.input_epsilon)
        lat = self.sphere.from_conformal(xp, self.conformal.from_geographic(xp, phi))
        return Angle.from_degrees(xp, lon.whole, xp.nan_unless(shown, lon.rest)), lat

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return self.plane.project(xp, position(*self._on_sphere(xp, lam, phi)))

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        point = self.plane.lift(xp, x, y)
        lon, lat = angles(xp, point)
        whole, rest = self.sphere.lam(xp, lon.degrees(xp))
        seam_scale = None
        if self.gapes:
            north = northward(Angle.towards_or_zero(xp, *lon), lat)
            k = self.plane.scale_factors(xp, point, north).h
            seam_scale = k * lat.cos * self.sphere.b.value * xp.degree
        chi = self.sphere.to_conformal(xp, lat)
        return InverseResult(Split(whole, rest + self.meridian), chi, self.conformal, seam_scale)

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        # At a pole the scale goes as the distance to the power B − 1, so it needs B = 1.
        regular = (phi.cos > 0) | (self.sphere.from_conformal.slope == 0)
        phi = phi.off_pole(xp)
        lon, lat = self._on_sphere(xp, lam, phi)
        k = xp.nan_unless(regular, self.sphere.b.value * lat.cos / (radii.nu * phi.cos))
        h, across, along, turn = self.plane.scale_factors(
            xp, position(lon, lat), northward(lon, lat)
        )
        return ScaleFactors(k * h, k * across, k * along, turn)


def outline(
    xp: Scalars,
    sphere: GaussSphere,
    gaps: list[Vector],
    radius: float,
    no_image: str,
    cut_through: Vector | None = None,
) -> Domain:
    """Return the domain of a double projection that leaves out a cap round each of some points.

    Its cut, if it has one, runs from the first of them through `cut_through`.
    """
    b, caps = sphere.b.value, []

    def place(point: Vector) -> tuple[float, float]:
        lon, lat = angles(xp, point)
        chi = sphere.to_conformal(xp, lat.off_pole(xp))
        return float(lon.degrees(xp).value / b), float(chi.degrees(xp).value)

    for point in gaps:
        lam, chi = place(point)
        # A cap on the sphere's far meridian has a half at each end of the range of λ.
        halves = b != 1 and point[0] == 0 and point[1] < 0
        caps += [Cap(side * lam, chi, radius) for side in ((1, -1) if halves else (1,))]
    overlap = ", or so near the far meridian that the map would overlap itself" * (b > 1)
    return Domain(
        tuple(caps),
        "conformal",
        gauss=(float(b), float(sphere.from_conformal.shift)),
        cuts=() if cut_through is None else (GreatCircleCut(place(gaps[0]), place(cut_through)),),
        reach=float(180 / max(b, 1)),
        seam=b < 1,
        outside_domain=no_image + overlap,
        off_map="it lies beyond an edge of the map",
    )
