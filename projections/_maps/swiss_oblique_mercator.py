"""The Swiss oblique Mercator projection, whose central line runs due east through the centre.

It is Mercator's map of Gauss's conformal sphere, rotated so that the centre is on the equator. EPSG
describes it as Hotine's method with an azimuth and a skew angle of 90°, and the two share their
formulas in `common.oblique_cylinder`. They differ in the rotation, and here longitudes count from
the centre rather than from Hotine's natural origin.
"""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import Angle, GaussSphere, Scalars, precisely
from auxcore._runtime import number
from projections._definitions.declarations import (
    EpsgMethod,
    GridMapping,
    OtherProjectionError,
    ParameterValues,
    ParsedDefinition,
    ProjName,
)
from projections._frame.domain import Domain
from projections._frame.formulas import RawProjection
from projections._frame.units import checked_magnitude
from projections._maps.common.double_projection import DoubleProjection
from projections._maps.common.hotine_parameters import (
    AZIMUTH_PARAMETERS,
    CENTRE_PARAMETERS,
    OBLIQUE_MERCATOR_CF_ATTRIBUTES,
)
from projections._maps.common.oblique_cylinder import ObliqueCylinder, oblique_cylinder_domain
from projections._maps.common.oblique_edges import ObliqueAntimeridian
from projections._maps.common.unit_vectors import Vector, from_local, to_local
from projections._projection import Projection


class _SwissRotation(NamedTuple):
    """The rotation about the east axis that brings the centre to the equator."""

    centre: Angle

    def to_oblique(self, vector: Vector) -> Vector:
        east, north, up = to_local(self.centre, vector)
        return east, up, north

    def from_oblique(self, vector: Vector) -> Vector:
        east, up, north = vector
        return from_local(self.centre, (east, north, up))


def is_swiss(definition: ParsedDefinition) -> bool:
    """Tell whether a definition of Hotine's method has an azimuth and a skew angle of 90°.

    PROJ then runs the Swiss projection, with the false origin at the centre even in variant A.
    """
    return all(
        abs(definition[name] - 90) < 1e-11 for name in definition.keys() & {"alpha", "gamma"}
    )


def _require_due_east(definition: ParsedDefinition) -> None:
    """Accept Hotine's method if its line runs due east, and else leave it to `ObliqueMercator`."""
    if not is_swiss(definition):
        raise OtherProjectionError
    del definition["alpha"]
    definition.pop("gamma", None)


def _write_cf_azimuth(values: ParameterValues) -> None:
    """Write the azimuth of 90° that makes CF's `oblique_mercator` the Swiss projection."""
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
            EpsgMethod(code, name, ("lat_0", "alpha", "k_0"), _require_due_east, AZIMUTH_PARAMETERS)
            for code, name in (
                (9812, "Hotine Oblique Mercator (variant A)"),
                (9815, "Hotine Oblique Mercator (variant B)"),
            )
        ),
        EpsgMethod(9814, "Swiss Oblique Cylindrical", ("lat_0",), renamed=CENTRE_PARAMETERS),
    )
    _CF = (
        GridMapping(
            "oblique_mercator",
            OBLIQUE_MERCATOR_CF_ATTRIBUTES,
            _require_due_east,
            write=_write_cf_azimuth,
            ambiguous=True,
        ),
    )

    def _check(self) -> None:
        self._set(
            lat_0=number("lat_0", self.lat_0, -90, 90), k_0=checked_magnitude("k_0", self.k_0)
        )

    def _domain(self) -> Domain:
        def domain(xp: Scalars) -> Domain:
            sphere = GaussSphere.of(xp, self.ellipsoid, self.lat_0)
            return oblique_cylinder_domain(xp, sphere, _SwissRotation(sphere.origin))

        return precisely(domain)

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        sphere = GaussSphere.of(xp, self.ellipsoid, self.lat_0)
        cylinder = ObliqueCylinder.of(
            xp,
            _SwissRotation(sphere.origin),
            radius=xp.number(self.k_0) * sphere.radius,
            antimeridian=ObliqueAntimeridian(
                self._edge_tolerance(xp), rounding_errors=xp.number(4)
            ),
            u_0=xp.zero,
            gamma=Angle.from_degrees(xp, xp.number(90)),
        )
        return DoubleProjection.of(xp, self.ellipsoid, sphere, cylinder)
