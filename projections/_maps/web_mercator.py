"""The Web Mercator projection: Mercator's formulas for a sphere, on the ellipsoid's latitudes.

It is EPSG's method 1024. It runs the formulas of `Mercator` with φ in place of the conformal
latitude, and with the semi-major axis as the radius. Only the scale factors need their own code.
"""

from dataclasses import dataclass

from auxcore import WGS84, Ellipsoid
from auxcore._formula_api import Angle, Geographic, Namespace, Scalars, Split
from projections._definitions.declarations import (
    EpsgMethod,
    OtherProjectionError,
    ParameterValues,
    ParsedDefinition,
    ProjName,
)
from projections._frame.domain import Domain
from projections._frame.formulas import Radii, RawProjection, ScaleFactors
from projections._maps.mercator import MERCATOR_DOMAIN, Mercator, MercatorFormulas
from projections._projection import Projection


class _WebMercatorFormulas(MercatorFormulas):
    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        # A radian north and a radian of arc east get the same length on the map. On the ellipsoid
        # their lengths, ρ and ν, differ, and so the map is not conformal.
        per_radian = self.radius / phi.cos
        return ScaleFactors(per_radian / radii.rho, per_radian / radii.nu, 0, 0)


def _read_null_grid_mercator(definition: ParsedDefinition) -> None:
    """Recognise the PROJ string of EPSG:3857, and leave any other +proj=merc to `Mercator`.

    That string gives a sphere with +nadgrids=@null, which says that the latitudes are WGS 84's.
    """
    on_wgs84_sphere = definition["ellipsoid"] == Ellipsoid.sphere(WGS84.a)
    has_null_grid = definition.quotes.get("nadgrids") == "+nadgrids=@null"
    unscaled = definition.get("k_0", 1) == 1 and definition.get("lat_ts", 0) == 0
    if not (on_wgs84_sphere and has_null_grid and unscaled):
        raise OtherProjectionError
    definition["ellipsoid"] = WGS84


def _drop_semi_minor_axis(definition: ParsedDefinition) -> None:
    """Ignore a semi-minor axis among the parameters, with a warning unless it is the radius."""
    definition.drop("semiminor", definition["ellipsoid"].a)


def _leave_to_mercator(definition: ParsedDefinition) -> None:
    """Never read CF's `mercator` as Web Mercator. The grid mapping is declared only for writing."""
    raise OtherProjectionError


def _write_as_spherical_mercator(values: ParameterValues) -> None:
    """Write Mercator on a sphere, which has the same x and y. CF has no name for Web Mercator."""
    values.update(ellipsoid=Ellipsoid.sphere(values["ellipsoid"].a), k_0=1.0)


@dataclass(frozen=True, kw_only=True, repr=False)
class WebMercator(Projection):
    """Mercator's formulas for a sphere, applied to the ellipsoid's latitudes, as in EPSG:3857.

    It is not quite conformal. Its parameters are those of `Projection`.

    >>> [round(metres, 2) for metres in WebMercator().forward(180, 45)]
    [20037508.34, 5621521.49]
    """

    _PROJ = (ProjName("webmerc"), ProjName("merc", _read_null_grid_mercator))
    _EPSG = (EpsgMethod(1024, "Popular Visualisation Pseudo Mercator", (), _drop_semi_minor_axis),)
    _CF = (Mercator._CF[0]._replace(adjust=_leave_to_mercator, write=_write_as_spherical_mercator),)

    def _domain(self) -> Domain:
        return MERCATOR_DOMAIN

    def _check(self) -> None:
        """Do nothing, since this projection has no parameters of its own."""

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        return _WebMercatorFormulas.of(xp, Geographic(), xp.number(self.ellipsoid.a))
