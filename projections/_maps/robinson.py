"""Robinson's projection: x = 0.8487 a λ X(φ) and y = 1.3523 a Y(φ), by PROJ's cubics for X and Y.

The cubics do not quite meet. Left so, the map would have cracks that belong to no latitude, and
strips that belong to two. A short straight bridge therefore takes the place of each cubic's end.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from auxcore._formula_api import Angle, Mask, Namespace, PairArray, Real, Scalars, Split, Table
from projections._definitions.declarations import EpsgMethod, ProjName
from projections._frame.domain import Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.found import found
from projections._maps.common.pseudocylinder import DOMAIN, Parallels, cos_off_poles, sheared
from projections._maps.common.robinson_table import X, Y
from projections._projection import Projection

_COLUMNS = tuple(PairArray(np.column_stack(pair)) for pair in zip(X.T, Y.T, strict=True))
_SHORTEST_BRIDGE = 2.0**-23
"""In degrees: 13 mm on the Earth."""


class _Cubic(NamedTuple):
    c0: Real
    c1: Real
    c2: Real
    c3: Real

    def rise(self, t: Real) -> Real:
        return t * (self.c1 + t * (self.c2 + t * self.c3))

    def at(self, t: Real) -> Real:
        return self.c0 + self.rise(t)

    def slope(self, t: Real) -> Real:
        return self.c1 + t * (2 * self.c2 + 3 * t * self.c3)


class _Bridge(NamedTuple):
    """The straight line that ends a row. X and Y are functions of the degrees from its start."""

    start: Real
    x: _Cubic
    y: _Cubic

    @staticmethod
    def of(xp: Scalars, row: int) -> "_Bridge":
        x, y, next_x, next_y = (
            _Cubic(*map(xp.number, table[k].tolist())) for k in (row, row + 1) for table in (X, Y)
        )
        # Where Y overshoots, the bridge must start low enough to climb. Powers of two are exact.
        overlap = float((y.at(5) - next_y.c0) / y.slope(5))
        length = xp.number(2.0 ** math.ceil(math.log2(max(3 * overlap / 2, _SHORTEST_BRIDGE))))

        def line(cubic: _Cubic, end: Real) -> _Cubic:
            start = cubic.at(5 - length)
            return _Cubic(start, (end - start) / length, xp.zero, xp.zero)

        return _Bridge(5 - length, line(x, next_x.c0), line(y, next_y.c0))


class _Robinson(NamedTuple):
    """t is the degrees of latitude from the start of a row of the table."""

    parallels: Parallels
    y_pole: Real
    columns: tuple[PairArray, ...]
    """For each power of t, its coefficients in X and Y."""
    bridges: Table
    first_bridge: Real
    """The least t at which any bridge starts."""

    def _cubics(self, xp: Namespace, row: Real) -> tuple[_Cubic, _Cubic]:
        x, y = zip(*(xp.gather(column, row) for column in self.columns), strict=True)
        return _Cubic(*x), _Cubic(*y)

    def _row_and_t(self, xp: Namespace, phi: Angle) -> tuple[Real, Real]:
        """Find a latitude in the table. A multiple of 5°, however rounded, starts its row."""
        lat = phi.degrees(xp)
        whole, rest = (xp.copysign(1, lat.value) * part for part in lat)
        row = xp.rint(abs(lat.value) * (1 / 5))
        row = xp.where(whole - 5 * row + rest < -256 * xp.epsilon, row - 1, row)
        return row, whole - 5 * row + rest

    def _row_at(self, xp: Namespace, level: Real) -> Real:
        """Find Y in the table, by the same rule."""
        # At each multiple of 5°, 16Y + 2Y⁸ is within 0.3 of the row that starts there.
        fourth = (level * level) * (level * level)
        row = xp.rint(16 * level + 2 * fourth * fourth)
        start = xp.gather(self.columns[0], row)[1]
        return xp.where(level + 4 * xp.input_epsilon < start, row - 1, row)

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        def bridged(row: Real, t: Real, width: Real, level: Real) -> tuple[Real, Real]:
            start, x, y = xp.pick(self.bridges, row)
            on = t > start
            return xp.where(on, x.at(t - start), width), xp.where(on, y.at(t - start), level)

        row, t = self._row_and_t(xp, phi)
        usual = tuple(cubic.at(t) for cubic in self._cubics(xp, row))
        width, level = xp.amend(usual, t > self.first_bridge, bridged, row, t, *usual)
        return self.parallels.x(lam, width), xp.copysign(self.y_pole * level, phi.sin)

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        def halley(t: Real, given: tuple[_Cubic, Real]) -> tuple[Real, Mask]:
            cubic, rise = given
            miss, slope = cubic.rise(t) - rise, cubic.slope(t)
            step = miss * slope / (slope * slope - miss * (cubic.c2 + 3 * t * cubic.c3))
            return t - step, abs(step * step * step) > 256 * xp.epsilon  # it leaves step³/90

        def bridged(row: Real, level: Real, t: Real, width: Real) -> tuple[Real, Real]:
            bridge = xp.pick(self.bridges, row)
            along = (level - bridge.y.c0) / bridge.y.c1
            on = along > 0
            return xp.where(on, bridge.start + along, t), xp.where(on, bridge.x.at(along), width)

        on_map = abs(y) <= self.y_pole + self.parallels.edge
        level = xp.nan_unless(on_map, xp.minimum(abs(y) / self.y_pole, 1))
        row = self._row_at(xp, level)
        widths, levels = self._cubics(xp, row)
        rise = level - levels.c0
        guess = 2 * rise / (levels.c1 + xp.sqrt(levels.c1 * levels.c1 + 4 * levels.c2 * rise))
        t = xp.iterate_on(halley, guess, 8, (levels, rise))
        usual = t, widths.at(t)
        t, width = xp.amend(usual, t > self.first_bridge, bridged, row, level, *usual)
        lat = xp.copysign(5 * row + t, y)
        phi = Angle.latitude(xp, lat)
        return self.parallels.place(xp, x, width, phi, found(phi, lat))

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        # These are the cubics' even on a bridge, whose slopes say nothing of the map around it.
        row, t = self._row_and_t(xp, phi)
        (widths, levels), equator = self._cubics(xp, row), self.parallels.degree.value
        rate = xp.radian / radii.rho  # of t, for a metre from the equator
        k = equator * xp.radian * widths.at(t) / (radii.nu * cos_off_poles(xp, phi))
        x_north = lam.value * equator * widths.slope(t) * xp.copysign(rate, phi.sin)
        return sheared(xp, k, x_north, self.y_pole * levels.slope(t) * rate)


@dataclass(frozen=True, kw_only=True, repr=False)
class Robinson(Projection):
    """A compromise map of the world, which keeps neither areas nor angles. The poles are lines.

    As in PROJ, the table for a sphere of radius a is applied to the ellipsoid's latitudes. Its
    parameters are those of `Projection`.

    >>> [round(metres, 2) for metres in Robinson().forward(10, 45)]
    [846701.55, 4805073.65]
    """

    _PROJ = (ProjName("robin"),)
    _EPSG = (EpsgMethod(None, "Robinson", ()),)
    _CF = ()

    def _domain(self) -> Domain:
        return DOMAIN

    def _check(self) -> None:
        """It has no parameters of its own."""

    def _map(self, xp: Scalars) -> RawProjection:
        a, bridges = xp.number(self.ellipsoid.a), Table(_Bridge.of(xp, row) for row in range(18))
        return _Robinson(
            Parallels.of(xp, a * 8487 / 10_000, self._edge(xp)),
            a * 13_523 / 10_000,
            _COLUMNS,
            bridges,
            min(bridge.start for bridge in bridges),
        )
