"""Lambert's cylindrical equal-area projection: x = Rλ, and y is proportional to sin ξ.

R is the radius of the cylinder, and ξ is the authalic latitude. The formulas are in Snyder's *Map
Projections: A Working Manual*. The inverse takes no arcsine: it finds cos ξ from the distance to
the pole's line, which keeps its digits near the pole.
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
)
from projections._definitions import cf_names as cf
from projections._definitions.declarations import EpsgMethod, ParsedDefinition, ProjName
from projections._definitions.ellipsoids import on_authalic_sphere
from projections._frame.domain import WHOLE_GLOBE_CYLINDER, Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.normal_cylinder import (
    NormalCylindrical,
    cylindrical_grid_mapping,
    standard_parallel_as_lat_ts,
)
from projections._maps.common.true_scale import prefer_lat_ts


class _CylindricalEqualAreaFormulas(NamedTuple):
    authalic: AuxiliaryLatitude
    radius: Real
    degree: Split
    """The length of one degree of longitude on the map, in metres."""
    y_pole: Real
    edge: Real
    """How many metres beyond an edge a map point may be, and still count as on it."""

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        xi = self.authalic.from_geographic(xp, phi)
        return lam.times(self.degree), self.y_pole * xi.sin

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        to_pole = self.y_pole - abs(y)
        cos = xp.sqrt(xp.maximum(to_pole, 0) * (self.y_pole + abs(y)))
        xi = xp.nan_unless(to_pole >= -self.edge, Angle(y / self.y_pole, cos / self.y_pole))
        return InverseResult(self.degree.divide_into(xp, x), xi, self.authalic)

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        k = self.radius / (radii.nu * phi.cos)
        return ScaleFactors(1 / k, k, 0, 0)


def _read_spherical_method(definition: ParsedDefinition) -> None:
    """Apply EPSG's method 9834, which replaces the ellipsoid by its authalic sphere."""
    on_authalic_sphere(definition)
    standard_parallel_as_lat_ts(definition)


@dataclass(frozen=True, kw_only=True, repr=False)
class CylindricalEqualArea(NormalCylindrical):
    """The equal-area cylindrical projection, as in the global EASE-Grid.

    It is true to scale at ±`lat_ts` degrees, or has the scale `k_0` along the equator. The poles
    are lines. The other parameters are those of `Projection`.

    >>> [round(metres, 2) for metres in CylindricalEqualArea(lat_ts=30).forward(180, 90)]
    [17367530.45, 7342230.14]
    """

    _PROJ = (ProjName("cea", prefer_lat_ts),)
    _EPSG = (
        EpsgMethod(9835, "Lambert Cylindrical Equal Area", ("lat_1",), standard_parallel_as_lat_ts),
        EpsgMethod(
            9834, "Lambert Cylindrical Equal Area (Spherical)", ("lat_1",), _read_spherical_method
        ),
    )
    _CF = (cylindrical_grid_mapping("lambert_cylindrical_equal_area", cf.MERIDIAN),)

    def _domain(self) -> Domain:
        return WHOLE_GLOBE_CYLINDER

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        radius = self._radius(xp)
        sphere_radius = xp.number(self.ellipsoid.a) * authalic_radius(xp, self.ellipsoid)
        return _CylindricalEqualAreaFormulas(
            authalic=auxiliary(xp, self.ellipsoid, "authalic"),
            radius=radius,
            degree=Split.constant(xp, radius * xp.degree),
            y_pole=sphere_radius**2 / radius,
            edge=self._edge_tolerance(xp),
        )
