"""The equidistant cylindrical projection, or plate carrée: x = Rλ, and y in proportion to μ."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from auxcore import Ellipsoid
from auxcore._formula_api import Angle, Namespace, Real, Scalars, Split, meridian_ellipse
from auxcore._runtime import boolean, number, require, warn
from projections._definitions.declarations import EpsgMethod, ParsedDefinition, ProjName, Values
from projections._definitions.proj_strings import is_proj_string
from projections._frame.domain import Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.meridian_arc import Meridian
from projections._projection import Projection
from projections._warnings import DefinitionWarning

if TYPE_CHECKING:
    import pyproj


class _EquidistantCylindrical(NamedTuple):
    meridian: Meridian
    radius: Real
    degree: Split
    spherical: bool

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return lam.times(self.degree), self.meridian.from_origin(self.meridian.mu(xp, phi))

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        mu = self.meridian.mu_at(xp, y)
        return InverseResult(self.degree.into(xp, x), *self.meridian.latitude(xp, mu))

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        # The sphere's formulas give each degree of latitude one length, which on the ground varies.
        h = self.meridian.degree.value * xp.radian / radii.rho if self.spherical else 1
        return ScaleFactors(h, xp.quotient(self.radius, radii.nu * phi.cos), 0, 0)


def _as_in_proj_9_8(reading: ParsedDefinition) -> None:
    """Warn of a string on an ellipsoid, which has had two meanings."""
    if not reading["ellipsoid"].f:
        return
    figure = "ellps", "datum", "a", "b", "rf", "f", "es", "e"
    kept = [quote for name, quote in reading.quotes.items() if name not in figure]
    sphere = f"+R={reading['ellipsoid'].a!r}".removesuffix(".0")
    reading.notes.append(
        DefinitionWarning(
            "+proj=eqc is read as in PROJ 9.8, with true distances on the ellipsoid. Earlier versions "
            "used a sphere, which on the Earth moves y by 24 km at 45°. For that meaning, write "
            f"'{' '.join([*kept, sphere])}'"
        )
    )


def _write(values: Values) -> None:
    if values.pop("spherical"):  # PROJ has no word for it, but the sphere has the same x and y
        values["ellipsoid"] = Ellipsoid.sphere(values["ellipsoid"].a)


def _spherical(reading: ParsedDefinition) -> None:
    reading["spherical"] = True


_ELLIPSOIDAL = EpsgMethod(
    1028,
    "Equidistant Cylindrical",
    (),
    renamed=dict.fromkeys(
        (8823, "Latitude of 1st standard parallel", "standard_parallel_1"), "lat_ts"
    ),
)
_SPHERICAL = _ELLIPSOIDAL._replace(
    code=1029, name="Equidistant Cylindrical (Spherical)", adjust=_spherical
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

    _PROJ = (ProjName("eqc", _as_in_proj_9_8, write=_write),)
    _EPSG = (
        _ELLIPSOIDAL,
        _SPHERICAL,
        _ELLIPSOIDAL._replace(code=9842),
        _SPHERICAL._replace(code=9823),
    )
    _CF = ()

    def to_crs(self) -> "pyproj.CRS":
        """Return this projection as a `pyproj.CRS`, as `Projection.to_crs` does.

        It warns if the installed PROJ is older than 9.8, and would run the ellipsoid as a sphere.

        >>> EquidistantCylindrical(spherical=True).to_crs().coordinate_operation.method_code
        '1029'
        """
        crs, pyproj = super().to_crs(), require("pyproj")
        if self.spherical or not self.ellipsoid.f:
            return crs
        if tuple(map(int, pyproj.proj_version_str.split(".")[:2])) < (9, 8):
            warn(
                f"this system has EPSG's ellipsoidal method 1028, which PROJ "
                f"{pyproj.proj_version_str} runs on a sphere: on the Earth its y is 24 km off at "
                "45°. PROJ 9.8 has the method",
                DefinitionWarning,
            )
        # A string does not say which method is meant, and PROJJSON does.
        return type(crs)(crs.to_json()) if is_proj_string(crs.srs) else crs

    def _domain(self) -> Domain:
        return Domain(seam=True, repeats=True, off_map="it lies beyond the line of a pole")

    def _check(self) -> None:
        self._set(
            lat_ts=number("lat_ts", self.lat_ts, -90, 90),
            lat_0=number("lat_0", self.lat_0, -90, 90),
            spherical=boolean("spherical", self.spherical) and bool(self.ellipsoid.f),
        )
        if abs(self.lat_ts) == 90:
            raise ValueError(
                f"lat_ts={self.lat_ts!r} must be between -90 and 90, and not at a pole"
            )

    def _map(self, xp: Scalars) -> RawProjection:
        figure = Ellipsoid.sphere(self.ellipsoid.a) if self.spherical else self.ellipsoid
        true = Angle.latitude(xp, xp.number(self.lat_ts))
        radius = xp.number(figure.a) * true.cos / meridian_ellipse(xp, figure).w(xp, true)
        return _EquidistantCylindrical(
            Meridian.of(xp, figure, self.lat_0, self._edge(xp)),
            radius,
            Split.constant(xp, radius * xp.degree),
            self.spherical,
        )
