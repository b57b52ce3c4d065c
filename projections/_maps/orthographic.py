"""The orthographic projection: the ellipsoid as seen from infinity, along the centre's normal."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from auxcore import Ellipsoid
from auxcore._formula_api import (
    Angle,
    AuxiliaryLatitude,
    Namespace,
    Real,
    Scalars,
    Split,
    by_formula,
    meridian_ellipse,
)
from auxcore._runtime import number
from projections._definitions import cf_names as cf
from projections._definitions.angles import parse_longitude
from projections._definitions.declarations import (
    EpsgMethod,
    GridMapping,
    ParsedDefinition,
    ProjName,
    Values,
)
from projections._frame.domain import Domain
from projections._frame.formulas import InverseResult, RawProjection
from projections._frame.units import checked_magnitude
from projections._maps.common.unit_vectors import angles, position, tilted
from projections._maps.common.viewpoint import Eye, near_side
from projections._projection import Projection

_Matrix = tuple[tuple[Real, Real], tuple[Real, Real]]


def _product(matrix: _Matrix, x: Real, y: Real) -> tuple[Real, Real]:
    (xx, xy), (yx, yy) = matrix
    return xx * x + xy * y, yx * x + yy * y


class _Orthographic(NamedTuple):
    parametric: AuxiliaryLatitude
    eye: Eye
    sight: Angle
    """The latitude over which the eye stands, on the sphere of β."""
    north_0: Real
    """How far north of there the origin is, in the picture."""
    to_map: _Matrix
    to_picture: _Matrix

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return self.forward_sincos(xp, Angle.from_degrees(xp, *lam), phi)

    def forward_sincos(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Real, Real]:
        beta = self.parametric.from_geographic(xp, phi)
        east, north, up = tilted(self.sight, position(lam, beta))
        east = xp.nan_unless(up >= -self.eye.rounding(xp), east)
        return _product(self.to_map, east, north - self.north_0)

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        east, north = _product(self.to_picture, x, y)
        point = tilted(self.sight, self.eye.ground(xp, east, north + self.north_0))
        return InverseResult(*angles(xp, point), self.parametric)


def _on_a_sphere(reading: ParsedDefinition) -> None:
    reading["ellipsoid"] = Ellipsoid.sphere(reading["ellipsoid"].a)


def _write(values: Values) -> None:
    values["alpha"] = values["alpha"] or None  # PROJ knows the word only from 9.5


@dataclass(frozen=True, kw_only=True, repr=False)
class Orthographic(Projection):
    """The globe as seen from far above `lon_0` and `lat_0` degrees. The far side is not shown.

    A local grid may also have a scale `k_0`, and an azimuth `alpha` of its y axis, in degrees. The
    other parameters are those of `Projection`.

    >>> [round(metres, 2) for metres in Orthographic(lat_0=55, lon_0=5).forward(2.12955, 53.8094)]
    [-189011.69, -128639.95]
    """

    lat_0: float = 0.0
    k_0: float = 1.0
    alpha: float = 0.0

    _PROJ = (ProjName("ortho", words={"alpha": parse_longitude}, write=_write),)
    _EPSG = (
        EpsgMethod(9840, "Orthographic", ("lat_0",)),
        EpsgMethod(
            1130,
            "Local Orthographic",
            ("lat_0", "k_0", "alpha"),
            renamed={
                **dict.fromkeys((8813, "Azimuth at projection centre"), "alpha"),
                **dict.fromkeys((8815, "Scale factor at projection centre"), "k_0"),
                **dict.fromkeys((8816, "Easting at projection centre"), "x_0"),
                **dict.fromkeys((8817, "Northing at projection centre"), "y_0"),
            },
        ),
        EpsgMethod(None, "Orthographic (Spherical)", ("lat_0",), _on_a_sphere),
    )
    _CF = (GridMapping("orthographic", {"lon_0": cf.LONGITUDE, "lat_0": cf.LATITUDE}),)

    def _domain(self) -> Domain:
        return near_side(self.lat_0, self.ellipsoid.a, math.inf)

    def _check(self) -> None:
        self._set(
            lat_0=number("lat_0", self.lat_0, -90, 90),
            k_0=checked_magnitude("k_0", self.k_0),
            alpha=number("alpha", self.alpha, -360, 360),
        )

    def _map(self, xp: Scalars) -> RawProjection:
        b, phi_0 = meridian_ellipse(xp, self.ellipsoid).b, Angle.latitude(xp, xp.number(self.lat_0))
        sight = Angle.towards(xp, phi_0.sin, b * phi_0.cos)
        beta_0 = self._parallel(xp, "parametric", self.lat_0)[1]
        # The outline is an ellipse with these semi-axes.
        wide = xp.number(self.ellipsoid.a) * xp.number(self.k_0)
        tall = wide * xp.norm(phi_0.sin, b * phi_0.cos)
        sin, cos = Angle.from_degrees(xp, xp.number(self.alpha))
        return _Orthographic(
            by_formula(xp, self.ellipsoid, "parametric"),
            Eye.of(xp, self.ellipsoid.a, math.inf, self._edge(xp) / max(wide, tall)),
            sight,
            north_0=sight.cos * beta_0.sin - sight.sin * beta_0.cos,
            to_map=((wide * cos, -tall * sin), (wide * sin, tall * cos)),
            to_picture=((cos / wide, sin / wide), (-sin / tall, cos / tall)),
        )
