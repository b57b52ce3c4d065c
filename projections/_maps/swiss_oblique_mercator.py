"""The Swiss oblique Mercator projection, whose central line runs due east through the centre."""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import Angle, GaussSphere, Scalars, precisely
from auxcore._runtime import number
from projections._definitions.declarations import (
    EpsgMethod,
    GridMapping,
    OtherProjectionError,
    ParsedDefinition,
    ProjName,
    Values,
)
from projections._frame.domain import Domain
from projections._frame.formulas import RawProjection
from projections._frame.units import checked_magnitude
from projections._maps.common.double_projection import Double
from projections._maps.common.oblique_cylinder import (
    AZIMUTH,
    CENTRE,
    CF_ATTRIBUTES,
    Cylinder,
    cylinder_outline,
)
from projections._maps.common.oblique_edges import Cut
from projections._maps.common.unit_vectors import Vector, tilted
from projections._projection import Projection


class _Tilt(NamedTuple):
    """A turn about the axis that points east, which brings the centre to the equator."""

    centre: Angle

    def there(self, vector: Vector) -> Vector:
        east, north, up = tilted(self.centre, vector)
        return east, up, north

    def back(self, vector: Vector) -> Vector:
        east, up, north = vector
        return tilted(self.centre, (east, north, up))


def is_swiss(reading: ParsedDefinition) -> bool:
    """Tell whether PROJ takes one of Hotine's methods, even variant A, for the Swiss one."""
    return all(abs(reading[name] - 90) < 1e-11 for name in reading.keys() & {"alpha", "gamma"})


def _due_east(reading: ParsedDefinition) -> None:
    if not is_swiss(reading):
        raise OtherProjectionError
    del reading["alpha"]
    reading.pop("gamma", None)


def _to_cf(values: Values) -> None:
    values["alpha"] = 90.0


@dataclass(frozen=True, kw_only=True, repr=False)
class SwissObliqueMercator(Projection):
    """The conformal projection of the Swiss and Hungarian grids.

    Its scale is `k_0` at the centre, `lon_0` and `lat_0` degrees, and close to that along the line
    that runs east and west from there. The other parameters are those of `Projection`.

    >>> p = SwissObliqueMercator(lat_0=46.952405556, lon_0=7.439583333,
    ...                          x_0=2600000, y_0=1200000, ellipsoid="bessel")
    >>> [round(metres, 2) for metres in p.forward(8.486419798, 47.058043498)]
    [2679520.05, 1212273.44]
    """

    lat_0: float = 0.0
    k_0: float = 1.0

    _PROJ = (ProjName("somerc"),)
    _EPSG = (
        *(
            EpsgMethod(code, name, ("lat_0", "alpha", "k_0"), _due_east, AZIMUTH)
            for code, name in (
                (9812, "Hotine Oblique Mercator (variant A)"),
                (9815, "Hotine Oblique Mercator (variant B)"),
            )
        ),
        EpsgMethod(9814, "Swiss Oblique Cylindrical", ("lat_0",), renamed=CENTRE),
    )
    _CF = (GridMapping("oblique_mercator", CF_ATTRIBUTES, _due_east, write=_to_cf, ambiguous=True),)

    def _check(self) -> None:
        self._set(
            lat_0=number("lat_0", self.lat_0, -90, 90), k_0=checked_magnitude("k_0", self.k_0)
        )

    def _domain(self) -> Domain:
        def domain(xp: Scalars) -> Domain:
            sphere = GaussSphere.of(xp, self.ellipsoid, self.lat_0)
            return cylinder_outline(xp, sphere, _Tilt(sphere.origin))

        return precisely(domain)

    def _map(self, xp: Scalars) -> RawProjection:
        sphere = GaussSphere.of(xp, self.ellipsoid, self.lat_0)
        radius, cut = xp.number(self.k_0) * sphere.radius, Cut(self._edge(xp), xp.number(4))
        eastward = Angle.from_degrees(xp, xp.number(90))
        plane = Cylinder.of(xp, _Tilt(sphere.origin), radius, cut, xp.zero, eastward)
        return Double.of(xp, self.ellipsoid, sphere, plane)
