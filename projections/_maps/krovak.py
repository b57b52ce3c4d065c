"""Křovák's projection: Lambert's conformal cone about a tilted axis, on Gauss's conformal sphere.

It is defined in EPSG's Guidance Note 7-2. Let t be the tangent of half the arc from the cone's apex
to a point on the sphere, and D the direction of that arc, from south. On the map the point lies at
the distance ρ = C tⁿ from the apex, and at the angle θ = nD from south.

The sphere is rotated with unit vectors, and D is an arctangent. So, unlike the textbook's arcsines,
the formulas hold all the way round the apex.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from auxcore import Ellipsoid
from auxcore._formula_api import (
    Angle,
    GaussSphere,
    Namespace,
    Real,
    Scalars,
    Split,
    chi_of_rho,
    precisely,
    rho_chi,
)
from auxcore._runtime import boolean, number
from projections._definitions.angles import parse_longitude
from projections._definitions.declarations import (
    EpsgMethod,
    ParameterValues,
    ParsedDefinition,
    ProjName,
)
from projections._definitions.ellipsoids import axis_difference
from projections._definitions.matching import AGREEMENT_METRES
from projections._frame.domain import Domain
from projections._frame.formulas import RawProjection, ScaleFactors
from projections._frame.units import checked_magnitude
from projections._maps.common.double_projection import DoubleProjection, double_projection_domain
from projections._maps.common.krovak_correction import KrovakCorrection
from projections._maps.common.oblique_edges import CoordinateLimit, ObliqueAntimeridian
from projections._maps.common.unit_vectors import (
    Vector,
    from_local,
    lon_lat_of,
    to_local,
    unit_vector,
)
from projections._projection import Projection
from projections._warnings import DefinitionWarning

_BESSEL = Ellipsoid.named("bessel")
_DEFAULTS = {"lat_0": 49.5, "lon_0": 149 / 6, "k_0": 0.9999}
_AXIS_COLATITUDE = 30 + Fraction(17, 60) + Fraction("17.30311") / 3600
"""The angle between the cone's axis and the polar axis of the sphere, in degrees."""
_PSEUDO_STANDARD_PARALLEL = 78.5
"""The oblique latitude at which the cone is tangent to the sphere."""


def _power(xp: Namespace, t: Real, excess: Real) -> Real:
    """Return t to the power 1 + `excess`.

    This form multiplies the rounding error of ln t only by `excess`, which is small.
    """
    return t + t * xp.expm1(excess * xp.log(xp.maximum(t, xp.epsilon**2)))


def _apex(xp: Scalars) -> Angle:
    """Return the latitude of the cone's apex on the sphere."""
    colatitude = xp.number(_AXIS_COLATITUDE.numerator) / _AXIS_COLATITUDE.denominator
    return Angle.latitude(xp, 90 - colatitude)


class _KrovakCone(NamedTuple):
    """The oblique conic projection of the sphere, as a `SphereProjection`."""

    apex: Angle
    n: Split
    """The cone constant."""
    n_less_1: Real
    reciprocal_n_less_1: Real
    """1/n − 1."""
    c: Real
    """C, in metres."""
    t_limit: CoordinateLimit
    antimeridian: ObliqueAntimeridian

    @staticmethod
    def of(xp: Scalars, radius: Real, cap_radius: int, edge: Real) -> "_KrovakCone":
        parallel = Angle.latitude(xp, xp.number(_PSEUDO_STANDARD_PARALLEL))
        n = parallel.sin
        c = radius * parallel.cos / (n * _power(xp, rho_chi(xp, parallel) / 2, n - 1))
        t_max = rho_chi(xp, Angle.latitude(xp, xp.number(cap_radius - 90))) / 2
        return _KrovakCone(
            apex=_apex(xp),
            n=Split.constant(xp, n),
            n_less_1=n - 1,
            reciprocal_n_less_1=1 / n - 1,
            c=c,
            t_limit=CoordinateLimit(t_max, slope=(1 + t_max * t_max) / 2, tolerance=edge / (2 * c)),
            antimeridian=ObliqueAntimeridian(edge, rounding_errors=xp.number(4)),
        )

    def _polar_coordinates(self, xp: Namespace, point: Vector) -> tuple[Real, Split, Angle, Angle]:
        """Return ρ, θ in degrees, D as a direction of any length, and the oblique latitude."""
        east, north, up = to_local(self.apex, point)
        d, lat = lon_lat_of(xp, (east, -north, up))
        t = rho_chi(xp, lat) / 2
        rho = self.c * _power(xp, xp.nan_unless(t <= self.t_limit.value, t), self.n_less_1)
        return rho, d.degrees(xp).times(self.n), d, lat

    def project(self, xp: Namespace, point: Vector) -> tuple[Real, Real]:
        rho, theta, *_ = self._polar_coordinates(xp, point)
        sin, cos = xp.sincosd(*theta)
        return rho * sin, -rho * cos

    def unproject(self, xp: Namespace, x: Real, y: Real) -> Vector:
        rho = xp.norm(x, y)
        t = self.t_limit.clamp(xp, _power(xp, rho / self.c, self.reciprocal_n_less_1))
        lat = chi_of_rho(xp, 2 * t)
        d = self.n.divide_into(xp, *Angle(x, -y).degrees(xp))
        d = self.antimeridian.clamp(xp, d, lat.cos, rho * (self.n.value * xp.degree))
        east, south, up = unit_vector(Angle.from_degrees(xp, *d), lat)
        return from_local(self.apex, (east, -south, up))

    def scale_factors(self, xp: Namespace, point: Vector, north: Vector) -> ScaleFactors:
        rho, theta, d, lat = self._polar_coordinates(xp, point)
        d_east, d_north, d_up = to_local(self.apex, north)
        k = self.n.value * rho / xp.nan_unless(lat.cos > 0, lat.cos)
        # The direction to the apex has this azimuth on the sphere, and the bearing −θ on the grid.
        # The convergence is the difference between the two.
        azimuth = Angle(-d.cos * d_east - d.sin * d_north, d_up).degrees(xp)
        return ScaleFactors(k, k, 0, xp.reduce_turns(azimuth.plus(theta).value))


class _ModifiedKrovakCone(NamedTuple):
    """The same cone, followed by the polynomial correction of S-JTSK/05."""

    cone: _KrovakCone
    correction: KrovakCorrection

    def project(self, xp: Namespace, point: Vector) -> tuple[Real, Real]:
        x, y = self.cone.project(xp, point)
        east, north = self.correction.shift(x, y)
        return Split(x, east), Split(y, north)

    def unproject(self, xp: Namespace, x: Real, y: Real) -> Vector:
        return self.cone.unproject(xp, *self.correction.remove(xp, x, y))

    def scale_factors(self, xp: Namespace, point: Vector, north: Vector) -> ScaleFactors:
        x, y = self.cone.project(xp, point)
        return self.correction.scale_factors(xp, x, y, self.cone.scale_factors(xp, point, north))


def _reverse_false_origin(values: ParameterValues) -> None:
    """Negate the false origin. PROJ and EPSG add theirs to the westing and the southing."""
    values.update({name: 0.0 - values.get(name, 0.0) for name in ("x_0", "y_0")})


def _matches_fixed_angle(angle: float, fixed: float) -> bool:
    """Compare angles in degrees, allowing for EPSG's truncation of the co-latitude to 0.001″."""
    return abs(angle - fixed) < 5e-8


def _read_proj_krovak(modified: bool, definition: ParsedDefinition) -> None:
    """Apply PROJ's rules for +proj=krovak and +proj=mod_krovak.

    PROJ fixes the ellipsoid, the cone's axis and the pseudo standard parallel, and ignores other
    values. Parameters that are left out default to those of S-JTSK.
    """
    if _matches_fixed_angle(definition.get("alpha", 0), float(_AXIS_COLATITUDE)):
        del definition["alpha"]
    definition.drop("lat_ts", _PSEUDO_STANDARD_PARALLEL)
    if axis_difference(definition["ellipsoid"], _BESSEL) > AGREEMENT_METRES:
        if definition.quotes.keys() & {"ellps", "datum", "a", "R"}:
            definition.warnings.append(
                DefinitionWarning(
                    f"{definition.method} always uses Bessel's ellipsoid, "
                    "so the one given is ignored"
                )
            )
        definition["ellipsoid"] = _BESSEL
    if definition.pop("czech", False):
        # This flag reverses both axes.
        definition["axis"] = definition["axis"].translate(str.maketrans("ewns", "wesn"))
    definition.update(_DEFAULTS | definition, modified=modified)
    _reverse_false_origin(definition)


def _write_proj_krovak(values: ParameterValues) -> None:
    """Write PROJ's name and flags for the variant. Refuse any ellipsoid but Bessel's."""
    if axis_difference(values["ellipsoid"], _BESSEL) > AGREEMENT_METRES:
        raise ValueError(
            f"PROJ cannot represent Krovak on {values['ellipsoid']!r}: it always uses Bessel's"
        )
    _reverse_false_origin(values)
    if values.pop("modified"):
        values["proj"] = "mod_krovak"
    if values["k_0"] == 1:
        # The writer leaves out a k_0 of 1, but PROJ's default for this projection is 0.9999.
        values["k"] = 1
    if values["axis"] == "wsu":
        values.update(czech=True, axis="enu")


def _read_epsg_krovak(modified: bool, definition: ParsedDefinition) -> None:
    """Apply EPSG's Krovak methods. Refuse a cone whose axis or parallel is not the usual one."""
    for name, fixed in ("alpha", float(_AXIS_COLATITUDE)), ("lat_ts", _PSEUDO_STANDARD_PARALLEL):
        if not _matches_fixed_angle(definition.get(name, fixed), fixed):
            raise ValueError(f"{definition.quote(name)} must be {fixed} for {definition.method}")
        definition.pop(name, None)
    definition["modified"] = modified
    _reverse_false_origin(definition)


_PROJ_PARAMETERS = {"czech": None, "alpha": parse_longitude}
_EPSG_PARAMETERS: dict[int | str, str] = {
    1036: "alpha",
    8818: "lat_ts",
    8819: "k_0",
    "Co-latitude of cone axis": "alpha",
    "Latitude of pseudo standard parallel": "lat_ts",
    "Scale factor on pseudo standard parallel": "k_0",
}


@dataclass(frozen=True, kw_only=True, repr=False)
class Krovak(Projection):
    """The oblique conformal conic projection of the Czech and Slovak grid, S-JTSK.

    Its sphere fits the ellipsoid at `lat_0` degrees, and the cone's apex lies on `lon_0`. `k_0` is
    the scale on the pseudo standard parallel. All default to those of S-JTSK, on Bessel's
    ellipsoid. `modified` adds the correction of S-JTSK/05. With ``axis="wsu"``, x and y are the
    traditional westing and southing. The other parameters are those of `Projection`.

    >>> [round(metres, 1) for metres in Krovak().forward(16.849771944, 50.209011667)]
    [-568991.0, -1050538.6]
    """

    lon_0: float = _DEFAULTS["lon_0"]
    ellipsoid: Ellipsoid | Any = _BESSEL
    lat_0: float = _DEFAULTS["lat_0"]
    k_0: float = _DEFAULTS["k_0"]
    modified: bool = False

    _PROJ = (
        ProjName("krovak", partial(_read_proj_krovak, False), _PROJ_PARAMETERS, _write_proj_krovak),
        ProjName("mod_krovak", partial(_read_proj_krovak, True), _PROJ_PARAMETERS),
    )
    _EPSG = tuple(
        EpsgMethod(
            code, name, ("lat_0", "k_0"), partial(_read_epsg_krovak, modified), _EPSG_PARAMETERS
        )
        for code, name, modified in (
            (9819, "Krovak", False),
            (1041, "Krovak (North Orientated)", False),
            (1042, "Krovak Modified", True),
            (1043, "Krovak Modified (North Orientated)", True),
        )
    )
    _CF = ()

    def _check(self) -> None:
        self._set(
            lat_0=number("lat_0", self.lat_0, -90, 90), k_0=checked_magnitude("k_0", self.k_0)
        )
        self._set(modified=boolean("modified", self.modified))
        if not self.modified:
            return
        sphere_radius = precisely(lambda xp: float(self._sphere(xp).radius))
        if sphere_radius * self.k_0 > 7e6:
            raise ValueError("modified=True needs a map no larger than the Earth's, at k_0 near 1")

    def _sphere(self, xp: Scalars) -> GaussSphere:
        return GaussSphere.of(xp, self.ellipsoid, self.lat_0)

    def _cap_radius(self) -> int:
        """Return the radius, in degrees, of the cap that is left out round the apex's antipode."""
        # The modified map ends 60° from the apex, well before its polynomial makes it overlap.
        return 120 if self.modified else 1

    def _domain(self) -> Domain:
        def domain(xp: Scalars) -> Domain:
            cap_radius = self._cap_radius()
            antipode = from_local(_apex(xp), (xp.zero, 0, -1))
            outside_domain = f"it is more than {180 - cap_radius}° from the apex of the cone"
            north = from_local(_apex(xp), (xp.zero, xp.number(1), 0))
            return double_projection_domain(
                xp, self._sphere(xp), [antipode], cap_radius, outside_domain, north
            )

        return precisely(domain)

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        sphere = self._sphere(xp)
        radius = xp.number(self.k_0) * sphere.radius
        cone = _KrovakCone.of(xp, radius, self._cap_radius(), self._edge_tolerance(xp))
        plane = _ModifiedKrovakCone(cone, KrovakCorrection.of(xp)) if self.modified else cone
        return DoubleProjection.of(xp, self.ellipsoid, sphere, plane)
