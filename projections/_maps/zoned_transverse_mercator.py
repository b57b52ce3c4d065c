"""A ring of transverse Mercator zones as one map, which is EPSG's method 9824.

Each point is projected in its own zone, and the zone's number is put in front of its easting, as
so many million metres. The zones are counted eastward from the meridian opposite `lon_0`.
"""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import Angle, Namespace, Real, Scalars, Split
from auxcore._runtime import number
from projections._definitions.declarations import (
    EpsgMethod,
    EpsgParameter,
    ParameterValues,
    ParsedDefinition,
)
from projections._frame.domain import Domain, GraticuleCut
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.straight_edges import last_bit_of_longitude
from projections._maps.transverse_mercator import TransverseCylindrical, TransverseMercatorFormulas

_ZONE_SPACING = 10**6
"""The metres of x from one zone's central meridian to the next one's."""


class _ZonedFormulas(NamedTuple):
    one_zone: TransverseMercatorFormulas
    width: Real
    """The degrees of longitude in a zone."""
    count: Real

    def _in_zone(self, xp: Namespace, lam: Split) -> tuple[Real, Split]:
        """Return the number of a longitude's zone, and the longitude from its central meridian."""
        # A boundary belongs to the zone east of it. The nearest one is subtracted exactly.
        boundary = xp.rint((lam.value + 180) / self.width)
        beyond = lam.whole + 180 - boundary * self.width
        is_east = beyond + lam.rest >= 0
        zone = xp.where(is_east, boundary + 1, boundary)
        zone = zone - self.count * xp.rint((2 * zone - 1 - self.count) / (2 * self.count))
        return zone, Split(beyond + xp.where(is_east, -self.width, self.width) / 2, lam.rest)

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        zone, lam = self._in_zone(xp, lam)
        x, y = self.one_zone.forward(xp, lam, phi)
        return Split(zone * _ZONE_SPACING, x), y

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        def onto_boundary(lam: Real, cos_chi: Real) -> Split:
            overshoot = (abs(lam) - self.width / 2) * cos_chi * self.one_zone.degree.value
            # The eastern boundary itself is in the next zone.
            inset = xp.where(lam > 0, -last_bit_of_longitude(xp), 0)
            rest = xp.nan_unless(overshoot <= self.one_zone.edge, inset)
            return Split(xp.copysign(self.width / 2, lam), rest)

        zone = xp.clip(xp.rint(x / _ZONE_SPACING), 1, self.count)
        found = self.one_zone.inverse(xp, x - zone * _ZONE_SPACING, y)
        lam = Angle(*found.lam).degrees(xp)
        lam = xp.amend(
            lam, 2 * abs(lam.value) >= self.width, onto_boundary, lam.value, found.eta.cos
        )
        centre = zone * self.width - (180 + self.width / 2)
        return found._replace(lam=Split(lam.whole + centre, lam.rest))

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        return self.one_zone.scale_factors(xp, self._in_zone(xp, lam)[1], phi, radii)


def _read_initial_longitude(definition: ParsedDefinition) -> None:
    """Turn EPSG's longitude of the first zone's western edge into `lon_0`, which is opposite it."""
    definition["lon_0"] += -180 if definition["lon_0"] > 0 else 180


def _epsg_parameters(values: ParameterValues) -> list[EpsgParameter]:
    initial = values["lon_0"] + (180 if values["lon_0"] < 0 else -180)
    return [
        EpsgParameter(8801, "Latitude of natural origin", values["lat_0"], "degree"),
        EpsgParameter(8830, "Initial longitude", initial, "degree"),
        EpsgParameter(8831, "Zone width", values["zone_width"], "degree"),
        EpsgParameter(8805, "Scale factor at natural origin", values["k_0"], "unity"),
        EpsgParameter(8806, "False easting", values["x_0"], "metre"),
        EpsgParameter(8807, "False northing", values["y_0"], "metre"),
    ]


@dataclass(frozen=True, kw_only=True, repr=False)
class ZonedTransverseMercator(TransverseCylindrical):
    """All the zones of a grid as one map, in which x starts with the zone's number.

    The defaults give EPSG:32600, the UTM zones of the northern hemisphere, without the exceptions
    for Norway and Svalbard. Each zone is `zone_width` degrees wide, and the first begins opposite
    `lon_0`. A point between two zones is off the map. The other parameters are those of
    `TransverseMercator`.

    >>> [round(metres, 2) for metres in ZonedTransverseMercator().forward(-3.7, 40.5)]
    [30440686.07, 4483490.05]
    """

    k_0: float = 0.9996
    zone_width: float = 6.0
    x_0: float = 500_000.0

    _PROJ = ()
    _EPSG = (
        EpsgMethod(
            9824,
            "Transverse Mercator Zoned Grid System",
            ("lat_0", "k_0"),
            _read_initial_longitude,
            {
                8830: "lon_0",
                "Initial longitude": "lon_0",
                8831: "zone_width",
                "Zone width": "zone_width",
            },
            _epsg_parameters,
        ),
    )
    _CF = ()

    def _domain(self) -> Domain:
        boundaries = (k * self.zone_width - 180 for k in range(round(360 / self.zone_width)))
        return Domain(
            cuts=tuple(GraticuleCut((lam, -90), (lam, 90)) for lam in boundaries),
            off_map="it lies outside its zone, or its x does not start with the number of a zone",
        )

    def _check(self) -> None:
        super()._check()
        width = number("zone_width", self.zone_width, 0.5, 360)
        self._set(zone_width=width)
        if 360 % width != 0 or width % 0.25 != 0:
            raise ValueError(f"zone_width={width!r} must divide 360°, and be a multiple of 0.25°")
        if self.k_0 * self.ellipsoid.a * width / 57 > _ZONE_SPACING:
            raise ValueError(f"zone_width={width!r} gives zones too wide for a million metres each")

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        width = xp.number(self.zone_width)
        return _ZonedFormulas(self._krueger_formulas(xp), width, 360 / width)
