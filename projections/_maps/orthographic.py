"""The orthographic projection: the ellipsoid seen from infinitely far along the centre's normal.

It is defined in EPSG's Guidance Note 7-2. Here the view is taken of the unit sphere of the
parametric latitude β, and that image is then stretched and rotated into the map. The result is the
same, but the inverse needs no iteration.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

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
    ParameterValues,
    ProjName,
)
from projections._definitions.ellipsoids import on_equatorial_sphere
from projections._frame.domain import Domain
from projections._frame.formulas import InverseResult, RawProjection
from projections._frame.units import checked_magnitude
from projections._maps.common.hotine_parameters import CENTRE_PARAMETERS
from projections._maps.common.unit_vectors import from_local, lon_lat_of, to_local, unit_vector
from projections._maps.common.viewpoint import Viewpoint, visible_domain
from projections._projection import Projection

_Matrix = tuple[tuple[Real, Real], tuple[Real, Real]]


def _apply_matrix(matrix: _Matrix, x: Real, y: Real) -> tuple[Real, Real]:
    (xx, xy), (yx, yy) = matrix
    return xx * x + xy * y, yx * x + yy * y


class _OrthographicFormulas(NamedTuple):
    parametric: AuxiliaryLatitude
    viewpoint: Viewpoint
    view_latitude: Angle
    """The latitude on the sphere of β that is straight below the viewpoint."""
    north_0: Real
    """How far north of the middle of the sphere's image the origin lies."""
    to_map: _Matrix
    """The matrix from the image of the unit sphere to x and y. `to_image` is its inverse."""
    to_image: _Matrix

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return self.forward_sincos(xp, Angle.from_degrees(xp, *lam), phi)

    def forward_sincos(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Real, Real]:
        beta = self.parametric.from_geographic(xp, phi)
        east, north, up = to_local(self.view_latitude, unit_vector(lam, beta))
        east = xp.nan_unless(up >= -self.viewpoint.rounding_error(xp), east)
        return _apply_matrix(self.to_map, east, north - self.north_0)

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        east, north = _apply_matrix(self.to_image, x, y)
        point = from_local(
            self.view_latitude, self.viewpoint.intersect_ray(xp, east, north + self.north_0)
        )
        return InverseResult(*lon_lat_of(xp, point), self.parametric)


def _omit_zero_alpha(values: ParameterValues) -> None:
    """Write +alpha only if it is needed, since PROJ knows it here only from version 9.5."""
    if values["alpha"] == 0:
        values["alpha"] = None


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

    _PROJ = (ProjName("ortho", parsers={"alpha": parse_longitude}, write=_omit_zero_alpha),)
    _EPSG = (
        EpsgMethod(9840, "Orthographic", ("lat_0",)),
        EpsgMethod(
            1130,
            "Local Orthographic",
            ("lat_0", "k_0", "alpha"),
            renamed=CENTRE_PARAMETERS | {8813: "alpha", "Azimuth at projection centre": "alpha"},
        ),
        EpsgMethod(None, "Orthographic (Spherical)", ("lat_0",), on_equatorial_sphere),
    )
    _CF = (GridMapping("orthographic", {"lon_0": cf.LONGITUDE, "lat_0": cf.LATITUDE}),)

    def _domain(self) -> Domain:
        return visible_domain(self.lat_0, self.ellipsoid.a, math.inf)

    def _check(self) -> None:
        self._set(
            lat_0=number("lat_0", self.lat_0, -90, 90),
            k_0=checked_magnitude("k_0", self.k_0),
            alpha=number("alpha", self.alpha, -360, 360),
        )

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        b = meridian_ellipse(xp, self.ellipsoid).b
        phi_0 = Angle.latitude(xp, xp.number(self.lat_0))
        view_latitude = Angle.towards(xp, phi_0.sin, b * phi_0.cos)
        beta_0 = self._parallel(xp, "parametric", self.lat_0)[1]
        # The outline is an ellipse with these semi-axes.
        half_width = xp.number(self.ellipsoid.a) * xp.number(self.k_0)
        half_height = half_width * xp.norm(phi_0.sin, b * phi_0.cos)
        sin, cos = Angle.from_degrees(xp, xp.number(self.alpha))
        return _OrthographicFormulas(
            parametric=by_formula(xp, self.ellipsoid, "parametric"),
            viewpoint=Viewpoint.of(
                xp,
                self.ellipsoid.a,
                math.inf,
                self._edge_tolerance(xp) / max(half_width, half_height),
            ),
            view_latitude=view_latitude,
            north_0=view_latitude.cos * beta_0.sin - view_latitude.sin * beta_0.cos,
            to_map=((half_width * cos, -half_height * sin), (half_width * sin, half_height * cos)),
            to_image=(
                (cos / half_width, sin / half_width),
                (-sin / half_height, cos / half_height),
            ),
        )
