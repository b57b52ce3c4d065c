"""Projections that are defined by a few terms of a series in λ: Cassini's, and that of Guam.

The reverse series that are published with them only approximate their inverses, and are not used.
Newton's method inverts the forward series instead. `CentralMeridian` explains the words
"footpoint" and "drop".
"""

from typing import NamedTuple, Protocol

from auxcore._formula_api import Angle, Duals, Namespace, Real, Scalars, Split
from projections._frame.domain import Cap, Domain
from projections._frame.formulas import InverseResult
from projections._maps.common.meridian_arc import (
    CentralMeridian,
    LatitudeEstimate,
    rectifying_degrees,
)
from projections._projection import Projection

MAX_LONGITUDE = 45
"""The greatest |λ| in the domain, in degrees. Cassini's series folds back at about twice that."""


class LongitudeSeries(Protocol):
    """The series of one projection."""

    def evaluate(
        self, xp: Namespace, meridian: CentralMeridian, lam: Real, phi: Angle, length: Real
    ) -> tuple[Real, Real]:
        """Return x and the rise y − `length`, where `length` is M − M₀ and λ is in radians."""


class _NewtonState(NamedTuple):
    """The inverse's current estimate of a point."""

    lam: Real
    """λ in radians."""
    drop: Real
    """y − (M − M₀), in metres."""
    latitude: LatitudeEstimate
    residual: Real
    """About how many metres the estimate, if projected, would lie from the given map point."""


class SeriesProjection(NamedTuple):
    """A series as a `RawProjection`, used up to `MAX_LONGITUDE` and between two parallels."""

    series: LongitudeSeries
    meridian: CentralMeridian
    sin_limits: tuple[Real, Real]
    """sin φ of the southern and the northern limit."""
    mu_limits: tuple[Real, Real]
    """The rectifying latitudes of the same limits, in degrees."""
    edge: Real

    @staticmethod
    def of(
        xp: Scalars,
        projection: Projection,
        series: LongitudeSeries,
        lat_limits: tuple[float, float] = (-90, 90),
    ) -> "SeriesProjection":
        """Work out the constants. `lat_limits` are the southern and northern limit, in degrees."""
        ellipsoid, (_, lat_0) = projection.ellipsoid, projection._centre()
        sin_south, sin_north = (xp.sincosd(xp.number(lat))[0] for lat in lat_limits)
        mu_south, mu_north = (rectifying_degrees(xp, ellipsoid, lat) for lat in lat_limits)
        return SeriesProjection(
            series=series,
            meridian=CentralMeridian.of(xp, ellipsoid, lat_0),
            sin_limits=(sin_south, sin_north),
            mu_limits=(mu_south, mu_north),
            edge=projection._edge_tolerance(xp),
        )

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Split]:
        tolerance = 4 * xp.input_epsilon  # A point on a limit stays inside when it is rounded.
        sin_south, sin_north = self.sin_limits
        inside = (phi.sin >= sin_south - tolerance) & (phi.sin <= sin_north + tolerance)
        inside = inside & (abs(lam.value) <= MAX_LONGITUDE + 180 * tolerance)
        length = self.meridian.length(xp, phi)
        radians = xp.nan_unless(inside, lam.value * xp.degree)
        x, rise = self.series.evaluate(xp, self.meridian, radians, phi, length.value)
        return x, Split(length.whole, length.rest + rise)

    def _clamp_lam(self, xp: Namespace, lam: Real) -> Real:
        """Keep λ, in radians, within the domain."""
        limit = MAX_LONGITUDE * xp.degree
        return xp.clip(lam, -limit, limit)

    def _clamp_drop(self, xp: Namespace, footpoint: Split, drop: Real) -> Real:
        """Keep a drop within the southern and the northern limit of the domain."""
        most, least = (self.meridian.drop_to(footpoint, mu) for mu in self.mu_limits)
        return xp.clip(drop, least, most)

    def _first_estimate(self, xp: Namespace, footpoint: Split, x: Real) -> _NewtonState:
        """Solve the right triangle of the pole, the footpoint and the point, as if on a sphere.

        This works at a pole too. Within a survey grid it is so close that one step is enough.
        """
        latitude = self.meridian.south_of(xp, footpoint, self._clamp_drop(xp, footpoint, xp.zero))
        phi = latitude.phi
        _, per_nu = self.meridian.curvatures(xp, phi)
        t2, sixth = x * x * per_nu * per_nu, 1 / (6 + xp.zero)
        side = x * per_nu * (1 - t2 * sixth)  # sin(x/ν)
        cos = xp.norm(phi.cos, phi.sin * side)
        sin_lam = side / cos
        sin2 = sin_lam * sin_lam
        lam = sin_lam + sin_lam * sin2 * (sixth + sin2 * 3 / 40)
        drop = x * x * per_nu * phi.sin * (1 - t2 * sixth / 2) / (cos + phi.cos)
        return _NewtonState(
            self._clamp_lam(xp, lam), self._clamp_drop(xp, footpoint, drop), latitude, 0
        )

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        meridian, duals = self.meridian, Duals(xp)

        def newton_step(
            last: _NewtonState, given: tuple[Real, Real, Split]
        ) -> tuple[_NewtonState, Real]:
            """Return a better estimate, and whether it needs another step."""
            x, y, footpoint = given
            latitude = meridian.south_of(xp, footpoint, last.drop)
            phi = latitude.phi
            phi_drop = -meridian.curvatures(xp, phi)[0]
            # Dual numbers give the derivatives by λ (first) and by the drop (second). A name such
            # as x_lam stands for ∂x/∂λ.
            projected = self.series.evaluate(
                duals,
                meridian,
                duals.variable(last.lam, first=1),
                Angle(
                    duals.variable(phi.sin, second=phi_drop * phi.cos),
                    duals.variable(phi.cos, second=-phi_drop * phi.sin),
                ),
                duals.variable(y - last.drop, second=-1),
            )
            (x_now, x_lam, x_drop), (rise, y_lam, rise_drop) = map(duals.parts, projected)
            dx, dy, y_drop = x - x_now, last.drop - rise, rise_drop - 1
            per_determinant = 1 / (x_lam * y_drop - x_drop * y_lam)
            # A step stops at the edge of the domain. What it leaves undone is the residual.
            lam = last.lam + (dx * y_drop - dy * x_drop) * per_determinant
            drop = last.drop + (dy * x_lam - dx * y_lam) * per_determinant
            lam, drop = self._clamp_lam(xp, lam), self._clamp_drop(xp, footpoint, drop)
            d_lam, d_drop = lam - last.lam, drop - last.drop
            x_residual = abs(dx - x_lam * d_lam - x_drop * d_drop)
            y_residual = abs(dy - y_lam * d_lam - y_drop * d_drop)
            # This is the size of the second-order terms, which a linear step leaves out.
            neglected = meridian.a * phi.cos * d_lam * d_lam
            neglected = neglected + abs(d_drop) * (abs(d_lam) - abs(d_drop) * phi_drop)
            latitude = meridian.step_south(xp, latitude, d_drop)
            better = _NewtonState(lam, drop, latitude, x_residual + y_residual + 4 * neglected)
            return better, neglected > xp.epsilon * meridian.a / 8

        footpoint = meridian.footpoint(xp, y)
        start = self._first_estimate(xp, footpoint, x)
        lam, _, latitude, residual = xp.iterate_on(newton_step, start, 12, (x, y, footpoint))
        lam = xp.nan_unless(residual <= self.edge, lam * xp.radian)
        return InverseResult(Split.degrees(xp, lam), *latitude.inverse_latitude(xp, footpoint))


def series_domain(lat_limits: tuple[float, float] = (-90, 90)) -> Domain:
    """Return the domain of a `SeriesProjection` with these limits, in degrees."""
    south, north = lat_limits
    polar_caps = Cap(0, -90, 90 + south), Cap(0, 90, 90 - north)
    gaps = tuple(cap for cap in polar_caps if cap.radius)
    extent = f"the series is used only within {MAX_LONGITUDE}° of the central meridian"
    if lat_limits != (-90, 90):
        extent += f", from latitude {south:g} to {north:g}"
    return Domain(gaps, max_longitude=MAX_LONGITUDE, outside_domain=extent, off_map=extent)
