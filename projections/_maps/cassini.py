"""The Cassini–Soldner projection: y runs along the central meridian, and x at right angles to it.

On an ellipsoid, the survey grids are defined by the series of EPSG's Guidance Note 7-2, and not by
the geodesics that the series approximates. So the series is used here, and inverted by Newton's
method. On a sphere the projection is exact: it is the transverse aspect of the plate carrée.
"""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from auxcore._formula_api import (
    Angle,
    Geographic,
    Namespace,
    Real,
    Scalars,
    Split,
    meridian_ellipse,
)
from auxcore._runtime import boolean, number
from projections._definitions.declarations import EpsgMethod, ProjName
from projections._frame.domain import FAR_EQUATOR, Domain
from projections._frame.formulas import InverseResult, RawProjection
from projections._maps.common.ellipsoidal_variants import (
    refuse_variant_on_sphere,
    select_variant,
    select_variant_if_flagged,
)
from projections._maps.common.longitude_series import MAX_LONGITUDE, SeriesProjection, series_domain
from projections._maps.common.meridian_arc import CentralMeridian
from projections._projection import Projection


class _CassiniSeries(NamedTuple):
    """EPSG's series for the ellipsoid, as a `LongitudeSeries`."""

    ep2: Real
    """e′², the square of the second eccentricity."""
    one_120th: Real
    one_24th: Real
    """These two fractions are stored because multiplying is faster than dividing."""
    hyperbolic: bool

    def evaluate(
        self, xp: Namespace, meridian: CentralMeridian, lam: Real, phi: Angle, length: Real
    ) -> tuple[Real, Real]:
        # EPSG's series is in A = λ cos φ, T = tan²φ and C = e′² cos²φ. T is infinite at a pole, so
        # only the product TA² = λ² sin²φ is used here.
        rho, nu = meridian.shape.radii_of_curvature(xp, phi, meridian.a)
        east, north = lam * phi.cos, lam * phi.sin
        a2, ta2, c = east * east, north * north, self.ep2 * (phi.cos * phi.cos)
        x = nu * east * (1 - ta2 * (20 + (8 + 8 * c) * a2 - ta2) * self.one_120th)
        rise = nu * east * north * (12 + (5 + 6 * c) * a2 - ta2) * self.one_24th
        if self.hyperbolic:
            y = length + rise
            rise = rise - y * y * y / (6 * rho * nu)
        return x, rise


class _SphericalCassiniFormulas(NamedTuple):
    """The exact projection of a sphere. x and y are arcs across and along the central meridian."""

    degree: Split
    """The length of one degree of a great circle, in metres."""
    lat_0: Split
    tolerance: Real
    """How many degrees beyond an edge a map point may be, and still count as on it."""

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Split, Split]:
        return self.forward_sincos(xp, Angle.from_degrees(xp, *lam), phi)

    def forward_sincos(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Split, Split]:
        # Both angles are arctangents. The textbook's arcsine for x loses half its digits towards
        # the sides of the map.
        along = Angle(phi.sin, phi.cos * lam.cos)
        across = Angle(phi.cos * lam.sin, xp.norm(*along))
        north = along.degrees(xp).minus(self.lat_0)
        return across.degrees(xp).times(self.degree), north.times(self.degree)

    def _clamp(self, xp: Namespace, angle: Split, limit: int) -> Angle:
        """Convert degrees to an `Angle`, or to NaN beyond ±`limit`.

        An angle at the limit is moved very slightly inside, so that it keeps its side of the map.
        """
        side = xp.copysign(1, angle.value)
        excess = side * angle.whole - limit + side * angle.rest
        rest = xp.where(excess < 0, angle.rest, -side * xp.epsilon**2)
        whole = xp.where(excess < 0, angle.whole, side * limit)
        return Angle.from_degrees(xp, whole, xp.nan_unless(excess <= self.tolerance, rest))

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        across = self._clamp(xp, self.degree.divide_into(xp, x), 90)
        along = self._clamp(xp, self.degree.divide_into(xp, y).plus(self.lat_0), 180)
        lam = Angle(across.sin, across.cos * along.cos)
        return InverseResult(lam, Angle(across.cos * along.sin, xp.norm(*lam)), Geographic())


@dataclass(frozen=True, kw_only=True, repr=False)
class Cassini(Projection):
    """The Cassini–Soldner projection, true to scale along `lon_0` and at right angles to it.

    The origin is at `lat_0` degrees. On an ellipsoid the map is EPSG's series, and shows 45° of
    longitude on each side; on a sphere it is exact, and shows the world. `hyperbolic` chooses the
    variant of Vanua Levu, which also ends 45° north and south of the origin. The other parameters
    are those of `Projection`.

    >>> p = Cassini(lat_0=52.41864828, lon_0=13.62720367, x_0=40000, y_0=10000, ellipsoid="bessel")
    >>> [round(metres, 2) for metres in p.forward(13.4, 52.5)]
    [24572.46, 19075.73]
    """

    lat_0: float = 0.0
    hyperbolic: bool = False

    _PROJ = (
        ProjName("cass", partial(select_variant_if_flagged, "hyperbolic"), {"hyperbolic": None}),
    )
    _EPSG = (
        EpsgMethod(9806, "Cassini-Soldner", ("lat_0",)),
        EpsgMethod(
            9833, "Hyperbolic Cassini-Soldner", ("lat_0",), partial(select_variant, "hyperbolic")
        ),
    )
    _CF = ()

    def _lat_limits(self) -> tuple[float, float]:
        """Return the southern and the northern limit of the series' domain, in degrees."""
        # The hyperbolic term folds the map back about 80° from the origin.
        span = MAX_LONGITUDE if self.hyperbolic else 180
        return max(self.lat_0 - span, -90), min(self.lat_0 + span, 90)

    def _domain(self) -> Domain:
        if self.ellipsoid.f:
            return series_domain(self._lat_limits())
        return Domain(cuts=(FAR_EQUATOR,), off_map="it lies outside the rectangle of the map")

    def _check(self) -> None:
        self._set(
            lat_0=number("lat_0", self.lat_0, -90, 90),
            hyperbolic=boolean("hyperbolic", self.hyperbolic),
        )
        refuse_variant_on_sphere(self, "hyperbolic")

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        if self.ellipsoid.f:
            shape = meridian_ellipse(xp, self.ellipsoid)
            series = _CassiniSeries(
                ep2=shape.e2 / shape.b**2,
                one_120th=1 / xp.number(120),
                one_24th=1 / xp.number(24),
                hyperbolic=self.hyperbolic,
            )
            return SeriesProjection.of(xp, self, series, self._lat_limits())
        degree = xp.number(self.ellipsoid.a) * xp.degree
        lat_0 = Split.degrees(xp, xp.number(self.lat_0))
        return _SphericalCassiniFormulas(
            Split.constant(xp, degree), lat_0, self._edge_tolerance(xp) / degree
        )
