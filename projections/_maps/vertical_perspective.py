"""The vertical perspective projection: a sphere, as a camera that points straight down sees it."""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import Angle, Geographic, Namespace, Real, Scalars, Split
from auxcore._runtime import number
from projections._definitions import cf_names as cf
from projections._definitions.angles import parse_number
from projections._definitions.declarations import EpsgMethod, GridMapping, ProjName
from projections._frame.domain import Domain
from projections._frame.formulas import InverseResult, RawProjection
from projections._maps.common.unit_vectors import angles, position, tilted
from projections._maps.common.viewpoint import HEIGHT, Eye, checked_height, near_side
from projections._projection import Projection


class _Perspective(NamedTuple):
    eye: Eye
    phi_0: Angle
    a: Real
    per_a: Real

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return self.forward_sincos(xp, Angle.from_degrees(xp, *lam), phi)

    def forward_sincos(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Real, Real]:
        point = tilted(self.phi_0, position(lam, phi))
        scale = self.a / self.eye.distance(xp, point)
        return scale * point[0], scale * point[1]

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        point = tilted(self.phi_0, self.eye.ground(xp, x * self.per_a, y * self.per_a))
        return InverseResult(*angles(xp, point), Geographic())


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

    _PROJ = (ProjName("nsper", words={"h": parse_number}),)
    _EPSG = (
        EpsgMethod(
            9838,
            "Vertical Perspective",
            ("lat_0",),
            renamed={
                **dict.fromkeys((8834, "Latitude of topocentric origin"), "lat_0"),
                **dict.fromkeys((8835, "Longitude of topocentric origin"), "lon_0"),
                # PROJ ignores this one, so any value but 0 earns a warning.
                **dict.fromkeys((8836, "Ellipsoidal height of topocentric origin"), "h_0"),
                **dict.fromkeys((8840, "Viewpoint height"), "h"),
            },
        ),
    )
    _CF = (
        GridMapping(
            "vertical_perspective", {"lon_0": cf.LONGITUDE, "lat_0": cf.LATITUDE, "h": HEIGHT}
        ),
    )

    def _domain(self) -> Domain:
        return near_side(self.lat_0, self.ellipsoid.a, self.h)

    def _check(self) -> None:
        self._set(
            h=checked_height(self.h, self.ellipsoid.a), lat_0=number("lat_0", self.lat_0, -90, 90)
        )

    def _map(self, xp: Scalars) -> RawProjection:
        a = xp.number(self.ellipsoid.a)
        eye = Eye.of(xp, self.ellipsoid.a, self.h, self._edge(xp) / a)
        return _Perspective(eye, Angle.latitude(xp, xp.number(self.lat_0)), a, 1 / a)
