"""Lambert's azimuthal equal-area projection, in any aspect.

The ellipsoid is mapped to the sphere of the authalic latitude ξ, whose radius is R. On the map, a
point's distance from the centre is R times the chord ρ_ξ between the two on a unit sphere. Then x
is multiplied and y divided by a constant D, which makes the scale true at the centre.

The textbook formulas are in Snyder's *Map Projections: A Working Manual*, with separate polar,
equatorial and oblique cases. Here unit vectors serve all three, and ρ_ξ is found in a form that
keeps its digits at the centre and near its antipode.
"""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import (
    Angle,
    AuxiliaryLatitude,
    Namespace,
    Real,
    Scalars,
    Split,
    authalic_radius,
    auxiliary,
    rho_xi_over_cos,
)
from auxcore._runtime import number
from projections._definitions import cf_names as cf
from projections._definitions.declarations import EpsgMethod, GridMapping, ProjName
from projections._definitions.ellipsoids import on_authalic_sphere
from projections._frame.domain import Cap, Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.unit_vectors import (
    Vector,
    from_local,
    lon_lat_of,
    north_vector,
    to_local,
    unit_vector,
)
from projections._projection import Projection


class _AzimuthalEqualAreaFormulas(NamedTuple):
    authalic: AuxiliaryLatitude
    xi_0: Angle
    radius: Real
    x_scale: Real
    """R times D."""
    y_scale: Real
    """R/D."""
    chord2_weights: tuple[Real, Real]
    """The factors by which x² and y² are multiplied, and then added, to give ρ_ξ²."""
    chord2_limit: Real
    """ρ_ξ² on the rim, which is 4, widened by the tolerance for a point on the edge."""

    def _east_north_scale(self, xp: Namespace, lam: Angle, xi: Angle) -> Vector:
        """Return a point's east and north components, and the factor k that scales them to ρ_ξ."""
        east, north, up = to_local(self.xi_0, unit_vector(lam, xi))
        cos2 = east * east + north * north
        # A point is NaN if it is so near the antipode that rounding alone would decide its azimuth.
        rounding_error = xp.input_epsilon * (4 * self.xi_0.cos + xp.sqrt(xp.epsilon))
        cos2 = xp.nan_unless((up > 0) | (cos2 > rounding_error * rounding_error), cos2)
        return east, north, rho_xi_over_cos(xp, up, cos2)

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return self.forward_sincos(xp, Angle.from_degrees(xp, *lam), phi)

    def forward_sincos(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Real, Real]:
        east, north, k = self._east_north_scale(xp, lam, self.authalic.from_geographic(xp, phi))
        return self.x_scale * (k * east), self.y_scale * (k * north)

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        chord2 = x * x * self.chord2_weights[0] + y * y * self.chord2_weights[1]
        chord2 = xp.minimum(xp.nan_unless(chord2 <= self.chord2_limit, chord2), 4)
        shrink = xp.sqrt(1 - chord2 / 4)
        east, north, up = shrink * x / self.x_scale, shrink * y / self.y_scale, 1 - chord2 / 2
        point = from_local(self.xi_0, (east, north, up))
        return InverseResult(*lon_lat_of(xp, point), self.authalic)

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        phi = phi.off_pole(xp)
        xi, lon = self.authalic.from_geographic(xp, phi), Angle.from_degrees(xp, *lam)
        east, north, k = self._east_north_scale(xp, lon, xi)
        far = k > 16  # within 7° of the antipode
        sin2 = xp.where(far, east * east + north * north, 1)

        def step_on_map(length: Real, step: Vector, sideways: Real) -> tuple[Real, Real]:
            """Return dx and dy for a step on the sphere, given its length and its direction."""
            # k² = 2/(1 + up), so dk = −¼k³ d(up).
            d_east, d_north, d_up = step
            d_log_k = -k * k * d_up / 4
            # The two terms of each sum cancel near the antipode. There the step is split
            # into a radial part, whose scale is 1/k, and a part across that, whose scale is k.
            radial, across = -d_up / (k * k * sin2), sideways / sin2
            d_x = xp.where(far, radial * east + across * north, d_east + east * d_log_k)
            d_y = xp.where(far, radial * north - across * east, d_north + north * d_log_k)
            return length * k * self.x_scale * d_x, length * k * self.y_scale * d_y

        # These are the lengths, in radians on the authalic sphere, of a metre east and a metre
        # north on the ellipsoid. Their directions follow.
        east_step = xi.cos / (radii.nu * phi.cos)
        north_step = 1 / (east_step * self.radius * self.radius)
        to_east = to_local(self.xi_0, (lon.cos, -lon.sin, 0))
        to_north = to_local(self.xi_0, north_vector(lon, xi))
        x_e, y_e = step_on_map(east_step, to_east, -to_north[2])
        x_n, y_n = step_on_map(north_step, to_north, to_east[2])
        h = xp.norm(x_n, y_n)
        return ScaleFactors(
            h, 1 / h, (x_e * x_n + y_e * y_n) / h, Angle(-x_n, y_n).degrees(xp).value
        )


@dataclass(frozen=True, kw_only=True, repr=False)
class LambertAzimuthalEqualArea(Projection):
    """The equal-area azimuthal projection, centred on `lon_0` and `lat_0` degrees, in any aspect.

    The antipode of the centre is outside the domain. The other parameters are those of
    `Projection`.

    >>> p = LambertAzimuthalEqualArea(lat_0=52, lon_0=10, x_0=4321000, y_0=3210000)
    >>> [round(metres, 2) for metres in p.forward(5, 50)]
    [3962799.45, 2999718.85]
    """

    lat_0: float = 0.0

    _PROJ = (ProjName("laea"),)
    _EPSG = (
        EpsgMethod(9820, "Lambert Azimuthal Equal Area", ("lat_0",)),
        EpsgMethod(
            1027, "Lambert Azimuthal Equal Area (Spherical)", ("lat_0",), on_authalic_sphere
        ),
    )
    _CF = (
        GridMapping("lambert_azimuthal_equal_area", {"lon_0": cf.LONGITUDE, "lat_0": cf.LATITUDE}),
    )

    def _domain(self) -> Domain:
        return Domain(
            excluded_caps=(Cap(180, -self.lat_0),),
            outside_domain="it is the antipode of the centre, which is spread over the whole rim",
            off_map="it lies beyond the rim",
        )

    def _check(self) -> None:
        self._set(lat_0=number("lat_0", self.lat_0, -90, 90))

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        radius = xp.number(self.ellipsoid.a) * authalic_radius(xp, self.ellipsoid)
        m_0, xi_0 = self._parallel(xp, "authalic", self.lat_0)
        # D is 1 in the polar aspects, where its formula would be 0/0.
        d = m_0 / (radius * xi_0.cos) if xi_0.cos else 1
        x_scale, y_scale = radius * d, radius / d
        return _AzimuthalEqualAreaFormulas(
            authalic=auxiliary(xp, self.ellipsoid, "authalic"),
            xi_0=xi_0,
            radius=radius,
            x_scale=x_scale,
            y_scale=y_scale,
            chord2_weights=(x_scale**-2, y_scale**-2),
            chord2_limit=(2 + self._edge_tolerance(xp) / min(x_scale, y_scale)) ** 2,
        )
