"""Robinson's projection, which is defined by a table: x = 0.8487 a λ X(φ) and y = 1.3523 a Y(φ).

X is the width of a parallel, and Y is its height above the equator. The table has a row for every
5° of latitude. Between rows it is interpolated by PROJ's cubics, which are in
`common.robinson_table`.

Those cubics do not quite meet. Used as they are, they would leave cracks in the map that belong to
no latitude, and strips that belong to two. So a short straight line, called a *bridge* here,
replaces the end of each cubic.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from auxcore._formula_api import (
    Angle,
    ArrayRef,
    GatherArray,
    Mask,
    Namespace,
    Real,
    Scalars,
    Split,
    Table,
)
from projections._definitions.declarations import EpsgMethod, ProjName
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.known_latitude import latitude_in_degrees
from projections._maps.common.pseudocylinder import (
    StraightParallels,
    WorldMap,
    cos_or_nan_at_pole,
    pseudocylindrical_scale_factors,
)
from projections._maps.common.robinson_table import X, Y

_ROWS = GatherArray(np.hstack([X, Y], dtype=np.float64).ravel())
_SHORTEST_BRIDGE = 2.0**-23
"""The least length of a bridge, in degrees. It is 13 mm on the Earth."""


class _Cubic(NamedTuple):
    """A polynomial c₀ + c₁t + c₂t² + c₃t³."""

    c0: Real
    c1: Real
    c2: Real
    c3: Real

    @staticmethod
    def of(xp: Scalars, coefficients: Any) -> "_Cubic":
        """Convert a row of the table to the engine's numbers."""
        return _Cubic(*map(xp.number, coefficients.tolist()))

    def rise(self, t: Real) -> Real:
        """Return the value at t, less the value at 0."""
        return t * (self.c1 + t * (self.c2 + t * self.c3))

    def at(self, t: Real) -> Real:
        return self.c0 + self.rise(t)

    def slope(self, t: Real) -> Real:
        return self.c1 + t * (2 * self.c2 + 3 * t * self.c3)


class _Bridge(NamedTuple):
    """The straight line that joins one row's cubics to the start of the next row."""

    start: Real
    """Where the bridge starts, in degrees from the start of its row."""
    x: _Cubic
    y: _Cubic
    """X and Y, as linear functions of the degrees from the start of the bridge."""

    @staticmethod
    def of(xp: Scalars, row: int) -> "_Bridge":
        x, y = _Cubic.of(xp, X[row]), _Cubic.of(xp, Y[row])
        next_x, next_y = _Cubic.of(xp, X[row + 1]), _Cubic.of(xp, Y[row + 1])
        # Where the cubic for Y overshoots the next row, the bridge must start early enough to
        # slope upward. Its length is a power of two, so that its start is an exact number.
        overlap = float((y.at(5) - next_y.c0) / y.slope(5))
        length = xp.number(2.0 ** math.ceil(math.log2(max(3 * overlap / 2, _SHORTEST_BRIDGE))))

        def line(cubic: _Cubic, end: Real) -> _Cubic:
            start = cubic.at(5 - length)
            return _Cubic(start, (end - start) / length, xp.zero, xp.zero)

        return _Bridge(5 - length, line(x, next_x.c0), line(y, next_y.c0))


class _RobinsonFormulas(NamedTuple):
    """The constants and formulas. t is the latitude in degrees from the start of a table row."""

    parallels: StraightParallels
    y_pole: Real
    rows: ArrayRef
    """For each row, the four coefficients of X and then the four of Y."""
    bridges: Table
    first_bridge: Real
    """The least t at which any bridge starts."""

    def _cubics(self, xp: Namespace, row: Real) -> tuple[_Cubic, _Cubic]:
        """Return a row's cubics for X and for Y."""
        coefficients = xp.gather(self.rows, 8 * row, 8)
        return _Cubic(*coefficients[:4]), _Cubic(*coefficients[4:])

    def _row_and_t(self, xp: Namespace, phi: Angle) -> tuple[Real, Real]:
        """Return the row and t of |φ|. A multiple of 5° starts its row, even if rounded down."""
        lat = phi.degrees(xp)
        sign = xp.copysign(1, lat.value)
        whole, rest = sign * lat.whole, sign * lat.rest
        row = xp.rint(abs(lat.value) * (1 / 5))
        row = xp.where(whole - 5 * row + rest < -256 * xp.epsilon, row - 1, row)
        return row, whole - 5 * row + rest

    def _row_of_height(self, xp: Namespace, height: Real) -> Real:
        """Return the row of a value of Y. A row's first Y is in it, even if rounded down."""
        # At each multiple of 5°, 16Y + 2Y⁸ is within 0.3 of the row that starts there.
        fourth = (height * height) * (height * height)
        row = xp.rint(16 * height + 2 * fourth * fourth)
        (start,) = xp.gather(self.rows, 8 * row + 4, 1)
        return xp.where(height + 4 * xp.input_epsilon < start, row - 1, row)

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        def use_bridge(row: Real, t: Real, width: Real, height: Real) -> tuple[Real, Real]:
            start, x, y = xp.pick(self.bridges, row)
            on_bridge = t > start
            width = xp.where(on_bridge, x.at(t - start), width)
            height = xp.where(on_bridge, y.at(t - start), height)
            return width, height

        row, t = self._row_and_t(xp, phi)
        widths, heights = self._cubics(xp, row)
        width, height = widths.at(t), heights.at(t)
        near_bridge = t > self.first_bridge
        width, height = xp.amend((width, height), near_bridge, use_bridge, row, t, width, height)
        return self.parallels.x(lam, width), xp.copysign(self.y_pole * height, phi.sin)

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        def halley_step(t: Real, given: tuple[_Cubic, Real]) -> tuple[Real, Mask]:
            cubic, rise = given
            residual, slope = cubic.rise(t) - rise, cubic.slope(t)
            step = residual * slope / (slope * slope - residual * (cubic.c2 + 3 * t * cubic.c3))
            # The error that remains after a step is about step³/90.
            return t - step, abs(step * step * step) > 256 * xp.epsilon

        def use_bridge(row: Real, height: Real, t: Real, width: Real) -> tuple[Real, Real]:
            bridge = xp.pick(self.bridges, row)
            along = (height - bridge.y.c0) / bridge.y.c1
            on_bridge = along > 0
            t = xp.where(on_bridge, bridge.start + along, t)
            width = xp.where(on_bridge, bridge.x.at(along), width)
            return t, width

        on_map = abs(y) <= self.y_pole + self.parallels.edge
        height = xp.nan_unless(on_map, xp.minimum(abs(y) / self.y_pole, 1))
        row = self._row_of_height(xp, height)
        widths, heights = self._cubics(xp, row)
        rise = height - heights.c0
        guess = 2 * rise / (heights.c1 + xp.sqrt(heights.c1 * heights.c1 + 4 * heights.c2 * rise))
        t = xp.iterate_on(halley_step, guess, 8, (heights, rise))
        width = widths.at(t)
        near_bridge = t > self.first_bridge
        t, width = xp.amend((t, width), near_bridge, use_bridge, row, height, t, width)
        lat = xp.copysign(5 * row + t, y)
        return self.parallels.inverse(xp, x, width, *latitude_in_degrees(xp, lat))

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        # The cubics give the factors even on a bridge, whose slopes are not those of the map
        # around it.
        row, t = self._row_and_t(xp, phi)
        widths, heights = self._cubics(xp, row)
        equator = self.parallels.degree.value
        rate = xp.radian / radii.rho  # dt per metre away from the equator
        k = equator * xp.radian * widths.at(t) / (radii.nu * cos_or_nan_at_pole(xp, phi))
        x_north = lam.value * equator * widths.slope(t) * xp.copysign(rate, phi.sin)
        y_north = self.y_pole * heights.slope(t) * rate
        return pseudocylindrical_scale_factors(xp, k, x_north, y_north)


@dataclass(frozen=True, kw_only=True, repr=False)
class Robinson(WorldMap):
    """A compromise map of the world, which keeps neither areas nor angles. The poles are lines.

    As in PROJ, the table for a sphere of radius a is applied to the ellipsoid's latitudes. Its
    parameters are those of `Projection`.

    >>> [round(metres, 2) for metres in Robinson().forward(10, 45)]
    [846701.55, 4805073.65]
    """

    _PROJ = (ProjName("robin"),)
    _EPSG = (EpsgMethod(None, "Robinson", ()),)
    _CF = ()

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        a = xp.number(self.ellipsoid.a)
        bridges = Table(_Bridge.of(xp, row) for row in range(18))
        return _RobinsonFormulas(
            parallels=StraightParallels.of(xp, a * 8487 / 10_000, self._edge_tolerance(xp)),
            y_pole=a * 13_523 / 10_000,
            rows=_ROWS.ref(xp),
            bridges=bridges,
            first_bridge=min(bridge.start for bridge in bridges),
        )
