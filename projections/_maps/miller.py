"""Miller's cylindrical projection: Mercator's, with the latitudes shrunk so that the poles fit.

As in Snyder's *Map Projections: A Working Manual*, on a sphere of radius R,

    x = R λ,    y = 1.25 R ψ,    where ψ = asinh tan 0.8φ.
"""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import Angle, Namespace, Real, Scalars, Split, psi
from projections._definitions.declarations import EpsgMethod, ProjName, named_as_in_proj
from projections._definitions.ellipsoids import authalic_sphere, on_equatorial_sphere
from projections._frame.domain import WHOLE_GLOBE_CYLINDER, Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.known_latitude import latitude_in_degrees
from projections._maps.common.pseudocylinder import cos_or_nan_at_pole
from projections._maps.common.straight_edges import within_edges
from projections._projection import Projection


class _MillerFormulas(NamedTuple):
    degree: Split
    """The length of one degree of longitude on the map, in metres."""
    y_scale: Real
    """1.25 R."""
    y_pole: Real
    edge: Real
    """How many metres beyond a pole a map point may be, and still count as on it."""

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return lam.times(self.degree), self.y_scale * psi(xp, _shrunk(xp, phi))

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        # The tangent of half of 0.8φ is tanh ½ψ.
        exp_less_1 = xp.expm1(abs(within_edges(xp, y, self.y_pole, self.edge)) / self.y_scale)
        whole, rest = Angle(exp_less_1, exp_less_1 + 2).degrees(xp)
        lat = xp.copysign(xp.minimum(whole * 5 / 2 + (2 * rest + rest / 2), 90), y)
        return InverseResult(self.degree.divide_into(xp, x), *latitude_in_degrees(xp, lat))

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        radius = self.degree.value * xp.radian
        k = radius / (radii.nu * cos_or_nan_at_pole(xp, phi))
        return ScaleFactors(radius / (radii.rho * _shrunk(xp, phi).cos), k, 0, 0)


def _shrunk(xp: Namespace, phi: Angle) -> Angle:
    """Return 0.8φ."""
    return Angle.latitude(xp, 4 * phi.degrees(xp).value / 5)


@dataclass(frozen=True, kw_only=True, repr=False)
class Miller(Projection):
    """A cylindrical map that looks like Mercator's, but shows the poles. It is not conformal.

    As in pyproj and GDAL, the formulas of a sphere are applied to the ellipsoid's latitudes, and
    that sphere has the ellipsoid's area. Its parameters are those of `Projection`.

    >>> [round(metres, 2) for metres in Miller().forward(10, 45)]
    [1111950.52, 5369767.39]
    """

    _PROJ = (ProjName("mill", implies_authalic_radius=True),)
    _EPSG = (
        EpsgMethod(None, "Miller Cylindrical", ()),
        EpsgMethod(None, "PROJ mill", (), on_equatorial_sphere, named_as_in_proj()),
    )
    _CF = ()

    def _domain(self) -> Domain:
        return WHOLE_GLOBE_CYLINDER

    def _check(self) -> None:
        authalic_sphere(self.ellipsoid)  # which refuses a body that is too long

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        radius = xp.number(authalic_sphere(self.ellipsoid).a)
        y_scale = radius * 5 / 4
        y_pole = y_scale * psi(xp, Angle.latitude(xp, xp.number(72)))
        degree = Split.constant(xp, radius * xp.degree)
        return _MillerFormulas(degree, y_scale, y_pole, self._edge_tolerance(xp))
