"""The vertical perspective projection: a sphere, as seen by a camera that points straight down.

It is the spherical projection of Snyder's *Map Projections: A Working Manual*, which PROJ calls
nsper. The geometry is in `common.viewpoint`. That avoids the textbook's 1 − cos c, where c is the
arc from the centre, since it cancels in a view from a low height.
"""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import Angle, Geographic, Namespace, Real, Scalars, Split
from auxcore._runtime import number
from projections._definitions import cf_names as cf
from projections._definitions.angles import parse_number
from projections._definitions.declarations import EpsgMethod, GridMapping, ProjName
from projections._frame.domain import Domain
from projections._frame.formulas import InverseResult, RawProjection
from projections._maps.common.unit_vectors import from_local, lon_lat_of, to_local, unit_vector
from projections._maps.common.viewpoint import CF_HEIGHT, Viewpoint, checked_height, visible_domain
from projections._projection import Projection


class _VerticalPerspectiveFormulas(NamedTuple):
    viewpoint: Viewpoint
    phi_0: Angle
    a: Real
    per_a: Real

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return self.forward_sincos(xp, Angle.from_degrees(xp, *lam), phi)

    def forward_sincos(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Real, Real]:
        east, north, up = to_local(self.phi_0, unit_vector(lam, phi))
        scale = self.a / self.viewpoint.distance_below(xp, (east, north, up))
        return scale * east, scale * north

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        local = self.viewpoint.intersect_ray(xp, x * self.per_a, y * self.per_a)
        point = from_local(self.phi_0, local)
        return InverseResult(*lon_lat_of(xp, point), Geographic())


@dataclass(frozen=True, kw_only=True, repr=False)
class VerticalPerspective(Projection):
    """The view from `h` metres above `lon_0` and `lat_0` degrees, as far as the horizon.

    As in PROJ, the formulas of a sphere of radius a are applied to the ellipsoid's latitudes. The
    other parameters are those of `Projection`.

    >>> p = VerticalPerspective(h=1_000_000, lat_0=40)
    >>> [round(metres, 2) for metres in p.forward(10, 50)]
    [621975.88, 1002600.52]
    """

    h: float = None  # type: ignore[assignment]  # `_check` says that it is missing
    lat_0: float = 0.0

    _PROJ = (ProjName("nsper", parsers={"h": parse_number}),)
    _EPSG = (
        EpsgMethod(
            9838,
            "Vertical Perspective",
            ("lat_0",),
            renamed={
                **dict.fromkeys((8834, "Latitude of topocentric origin"), "lat_0"),
                **dict.fromkeys((8835, "Longitude of topocentric origin"), "lon_0"),
                # PROJ ignores this height, and so do we. Any value but 0 gives a warning.
                **dict.fromkeys((8836, "Ellipsoidal height of topocentric origin"), "h_0"),
                **dict.fromkeys((8840, "Viewpoint height"), "h"),
            },
        ),
    )
    _CF = (
        GridMapping(
            "vertical_perspective", {"lon_0": cf.LONGITUDE, "lat_0": cf.LATITUDE, "h": CF_HEIGHT}
        ),
    )

    def _domain(self) -> Domain:
        return visible_domain(self.lat_0, self.ellipsoid.a, self.h)

    def _check(self) -> None:
        self._set(
            h=checked_height(self.h, self.ellipsoid.a), lat_0=number("lat_0", self.lat_0, -90, 90)
        )

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        a = xp.number(self.ellipsoid.a)
        viewpoint = Viewpoint.of(xp, self.ellipsoid.a, self.h, self._edge_tolerance(xp) / a)
        return _VerticalPerspectiveFormulas(
            viewpoint, Angle.latitude(xp, xp.number(self.lat_0)), a, 1 / a
        )
