"""Web Mercator: Mercator's formulas for a sphere, applied to the ellipsoid's latitudes."""

from dataclasses import dataclass

from auxcore import WGS84, Ellipsoid
from auxcore._formula_api import (
    Angle,
    Geographic,
    Namespace,
    Scalars,
    Split,
)
from projections._definitions.declarations import (
    EpsgMethod,
    OtherProjectionError,
    ParsedDefinition,
    ProjName,
    Values,
)
from projections._frame.domain import Domain
from projections._frame.formulas import Radii, RawProjection, ScaleFactors
from projections._maps.mercator import MERCATOR_DOMAIN, Mercator, MercatorFormulas
from projections._projection import Projection


class _WebMercator(MercatorFormulas):
    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        # The sphere's formulas stretch equal angles equally, but on the ground those are unequal.
        per_radian = self.radius / phi.cos
        return ScaleFactors(per_radian / radii.rho, per_radian / radii.nu, 0, 0)


def _on_null_grid(reading: ParsedDefinition) -> None:
    """Claim PROJ's spelling of EPSG:3857: a sphere, whose latitudes are those of WGS84."""
    spelling = reading["ellipsoid"], reading.quotes.get("nadgrids")
    scale = reading.get("k_0", 1), reading.get("lat_ts", 0)
    if spelling != (Ellipsoid.sphere(WGS84.a), "+nadgrids=@null") or scale != (1, 0):
        raise OtherProjectionError
    reading["ellipsoid"] = WGS84


def _with_sphere_repeated(reading: ParsedDefinition) -> None:
    reading.drop("semiminor", reading["ellipsoid"].a)


def _only_written(reading: ParsedDefinition) -> None:
    raise OtherProjectionError


def _as_sphere(values: Values) -> None:
    values.update(ellipsoid=Ellipsoid.sphere(values["ellipsoid"].a), k_0=1.0)


@dataclass(frozen=True, kw_only=True, repr=False)
class WebMercator(Projection):
    """Mercator's formulas for a sphere, applied to the ellipsoid's latitudes, as in EPSG:3857.

    It is not quite conformal. Its parameters are those of `Projection`.

    >>> [round(metres, 2) for metres in WebMercator().forward(180, 45)]
    [20037508.34, 5621521.49]
    """

    _PROJ = (ProjName("webmerc"), ProjName("merc", _on_null_grid))
    _EPSG = (EpsgMethod(1024, "Popular Visualisation Pseudo Mercator", (), _with_sphere_repeated),)
    # CF has no name for it, but Mercator's map of the sphere has the same x and y.
    _CF = (Mercator._CF[0]._replace(adjust=_only_written, write=_as_sphere),)

    def _domain(self) -> Domain:
        return MERCATOR_DOMAIN

    def _check(self) -> None:
        """It has no parameters of its own."""

    def _map(self, xp: Scalars) -> RawProjection:
        return _WebMercator.of(xp, Geographic(), xp.number(self.ellipsoid.a))
