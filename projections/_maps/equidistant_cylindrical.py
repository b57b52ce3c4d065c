"""The equidistant cylindrical projection, or plate carrée: x = Rλ, and y is the meridian arc.

R is the radius of the parallel of true scale. This is method 1028 of EPSG's Guidance Note 7-2. The
meridian arc is computed from the rectifying latitude μ, to which it is proportional. EPSG's method
1029, and PROJ before 9.8, use a sphere's formulas instead, so that y is proportional to φ.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from auxcore import Ellipsoid
from auxcore._formula_api import Angle, Namespace, Real, Scalars, Split, meridian_ellipse
from auxcore._runtime import boolean, number, require, warn
from projections._definitions.declarations import (
    EpsgMethod,
    ParameterValues,
    ParsedDefinition,
    ProjName,
)
from projections._definitions.proj_strings import is_proj_string
from projections._frame.domain import WHOLE_GLOBE_CYLINDER, Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._frame.parameters import latitude_between_poles
from projections._maps.common.meridian_arc import MeridianArc
from projections._projection import Projection
from projections._warnings import DefinitionWarning

if TYPE_CHECKING:
    import pyproj


class _EquidistantCylindricalFormulas(NamedTuple):
    meridian: MeridianArc
    radius: Real
    degree: Split
    """The length of one degree of longitude on the map, in metres."""
    spherical: bool

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return lam.times(self.degree), self.meridian.from_origin(self.meridian.mu(xp, phi))

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        mu = self.meridian.mu_at(xp, y)
        return InverseResult(
            self.degree.divide_into(xp, x), *self.meridian.inverse_latitude(xp, mu)
        )

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        # The sphere's formulas give every degree of latitude the same length on the map, although
        # its length on the ellipsoid varies.
        h = self.meridian.degree.value * xp.radian / radii.rho if self.spherical else 1
        return ScaleFactors(h, xp.quotient(self.radius, radii.nu * phi.cos), 0, 0)


def _warn_of_change_in_proj_9_8(definition: ParsedDefinition) -> None:
    """Warn that +proj=eqc on an ellipsoid used a sphere's formulas before PROJ 9.8."""
    if not definition["ellipsoid"].f:
        return
    ellipsoid_names = "ellps", "datum", "a", "b", "rf", "f", "es", "e"
    kept = [quote for name, quote in definition.quotes.items() if name not in ellipsoid_names]
    sphere = f"+R={definition['ellipsoid'].a!r}".removesuffix(".0")
    definition.warnings.append(
        DefinitionWarning(
            "+proj=eqc is read as in PROJ 9.8, with true distances on the ellipsoid. Earlier "
            "versions used a sphere, which on the Earth moves y by 24 km at 45°. For that meaning, "
            f"write '{' '.join([*kept, sphere])}'"
        )
    )


def _write_spherical_as_sphere(values: ParameterValues) -> None:
    """Write the spherical variant on a sphere, with the same x and y. PROJ has no flag for it."""
    if values.pop("spherical"):
        values["ellipsoid"] = Ellipsoid.sphere(values["ellipsoid"].a)


def _read_spherical_method(definition: ParsedDefinition) -> None:
    """Apply EPSG's methods 1029 and 9823, which use a sphere's formulas on any ellipsoid."""
    definition["spherical"] = True


_ELLIPSOIDAL_METHOD = EpsgMethod(
    1028,
    "Equidistant Cylindrical",
    (),
    renamed=dict.fromkeys(
        (8823, "Latitude of 1st standard parallel", "standard_parallel_1"), "lat_ts"
    ),
)
_SPHERICAL_METHOD = _ELLIPSOIDAL_METHOD._replace(
    code=1029, name="Equidistant Cylindrical (Spherical)", adjust=_read_spherical_method
)


@dataclass(frozen=True, kw_only=True, repr=False)
class EquidistantCylindrical(Projection):
    """The cylinder that is true to scale along every meridian, and the parallels ±`lat_ts`.

    Latitudes are in degrees, and `lat_0` is the origin. With ``spherical=True`` the formulas of a
    sphere of radius a are applied to the ellipsoid's latitudes, so that y is in proportion to the
    latitude. That is EPSG's method 1029, and all that PROJ had before 9.8. The other parameters are
    those of `Projection`.

    >>> [round(metres, 2) for metres in EquidistantCylindrical().forward(10, 55)]
    [1113194.91, 6097230.31]
    >>> [round(metres, 2) for metres in EquidistantCylindrical(spherical=True).forward(10, 55)]
    [1113194.91, 6122571.99]
    """

    lat_ts: float = 0.0
    lat_0: float = 0.0
    spherical: bool = False

    _PROJ = (ProjName("eqc", _warn_of_change_in_proj_9_8, write=_write_spherical_as_sphere),)
    _EPSG = (
        _ELLIPSOIDAL_METHOD,
        _SPHERICAL_METHOD,
        _ELLIPSOIDAL_METHOD._replace(code=9842),
        _SPHERICAL_METHOD._replace(code=9823),
    )
    _CF = ()

    def to_crs(self) -> "pyproj.CRS":
        """Return this projection as a `pyproj.CRS`, as `Projection.to_crs` does.

        It warns if the installed PROJ is older than 9.8, and would run the ellipsoid as a sphere.

        >>> EquidistantCylindrical(spherical=True).to_crs().coordinate_operation.method_code
        '1029'
        """
        crs = super().to_crs()
        pyproj = require("pyproj")
        if self.spherical or not self.ellipsoid.f:
            return crs
        major, minor, *_ = pyproj.proj_version_str.split(".")
        if (int(major), int(minor)) < (9, 8):
            warn(
                f"this system has EPSG's ellipsoidal method 1028, which PROJ "
                f"{pyproj.proj_version_str} runs on a sphere: on the Earth its y is 24 km off at "
                "45°. PROJ 9.8 has the method",
                DefinitionWarning,
            )
        if is_proj_string(crs.srs):
            # A PROJ string does not say which of the two methods is meant, but PROJJSON does.
            return type(crs)(crs.to_json())
        return crs

    def _domain(self) -> Domain:
        return WHOLE_GLOBE_CYLINDER

    def _check(self) -> None:
        self._set(
            lat_ts=latitude_between_poles("lat_ts", self.lat_ts),
            lat_0=number("lat_0", self.lat_0, -90, 90),
            spherical=boolean("spherical", self.spherical) and bool(self.ellipsoid.f),
        )

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        ellipsoid = Ellipsoid.sphere(self.ellipsoid.a) if self.spherical else self.ellipsoid
        phi_ts = Angle.latitude(xp, xp.number(self.lat_ts))
        radius = xp.number(ellipsoid.a) * phi_ts.cos / meridian_ellipse(xp, ellipsoid).w(xp, phi_ts)
        return _EquidistantCylindricalFormulas(
            MeridianArc.of(xp, ellipsoid, self.lat_0, self._edge_tolerance(xp)),
            radius,
            Split.constant(xp, radius * xp.degree),
            self.spherical,
        )
