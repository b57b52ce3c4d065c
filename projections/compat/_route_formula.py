"""pyproj's conventions as a formula round a transformer's route, so that both run as one kernel.

PROJ accepts angles up to 10⁻¹² radians beyond a pole or the antimeridian. auxproj allows only
rounding error. An extent that was printed to 15 digits can lie between the two limits, and its edge
must not wrap round to the other side of the map. So the formula has PROJ's tolerance too.
"""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

from auxcore._formula_api import Namespace, Real, Scalars
from auxcore._runtime import Formula, Kernel
from projections._definitions.axis_conventions import AxisConvention
from projections._frame.formulas import INVERSE, Frame
from projections._frame.parameters import frame_of
from projections._projection import Projection

_TOLERANCE_DEGREES = math.degrees(1e-12)

RouteFunction = Callable[..., tuple[Real, ...]]


class _Axes(NamedTuple):
    """An `AxisConvention` as the constants of a formula."""

    swapped: bool
    scales: tuple[Real, Real] | None
    """None if the coordinates differ from auxproj's in their order at most."""
    meridian: Real

    @staticmethod
    def of(convention: AxisConvention, xp: Scalars) -> "_Axes":
        """Return the constants of a convention."""
        if convention == AxisConvention(convention.swapped):
            return _Axes(convention.swapped, None, None)
        east, north = map(xp.number, convention.scales)
        return _Axes(convention.swapped, (east, north), xp.number(convention.meridian))

    def to_ours(self, first: Real, second: Real) -> tuple[Real, Real]:
        """Convert pyproj's coordinates to x and y, or to degrees from Greenwich."""
        x, y = (second, first) if self.swapped else (first, second)
        if self.scales is None:
            return x, y
        return x * self.scales[0] + self.meridian, y * self.scales[1]

    def from_ours(self, xp: Namespace, x: Real, y: Real, wrap: bool) -> tuple[Real, Real]:
        """Convert the other way. `wrap` brings longitudes within 180° of the prime meridian."""
        if self.scales is not None:
            x = x - self.meridian
            if wrap:
                x = x - 360 * xp.rint(x / 360)
            x, y = x / self.scales[0], y / self.scales[1]
        return (y, x) if self.swapped else (x, y)


class Conventions(NamedTuple):
    """All that lies between one kind of call to pyproj and the route that auxproj runs for it."""

    takes: AxisConvention
    gives: AxisConvention
    has_height: bool
    has_time: bool
    wraps: bool = False
    """Whether the resulting longitudes are brought within 180° of their prime meridian."""
    adds_height: bool = False
    """Whether the route needs a third coordinate that the call lacks, which is then 0."""
    latitude_index: int | None = None
    """The position of the latitude among the route's inputs, if those are angles."""
    checks_latitude: bool = False
    """Whether to fail a latitude beyond the poles, because no step would."""
    unprojects: Projection | None = None
    """The map of the inputs, if the results are longitudes that wrap at the antimeridian."""

    def kernel(
        self, engine: type[Kernel], formula: Formula | None, build: Callable[[Scalars], Any]
    ) -> Kernel:
        """Return the kernel of a route within these conventions. None changes only the axes."""
        count = 2 + self.has_height + self.has_time
        function = None if formula is None else formula.function
        return engine(_formula(function, count), lambda xp: self._constants(xp, build(xp)))

    def _constants(self, xp: Scalars, route: Any) -> "_Constants":
        limits = None
        if self.latitude_index is not None:
            x_limit, y_limit = (180, 90) if self.latitude_index == 1 else (90, 180)
            limits = xp.number(x_limit), xp.number(y_limit)
        return _Constants(
            route,
            _Axes.of(self.takes, xp),
            _Axes.of(self.gives, xp),
            limits,
            xp.number(_TOLERANCE_DEGREES),
            None if self.unprojects is None else frame_of(self.unprojects, False, xp),
            self.has_height,
            self.adds_height,
            self.checks_latitude,
            self.wraps and self.gives.meridian != 0,
        )


class _Constants(NamedTuple):
    route: Any
    takes: _Axes
    gives: _Axes
    limits: tuple[Real, Real] | None
    """The largest x and y, if they are angles."""
    tolerance: Real
    unwrapped_frame: Frame | None
    has_height: bool
    adds_height: bool
    checks_latitude: bool
    wraps: bool


def _clamped(xp: Namespace, angle: Real, limit: Real, tolerance: Real) -> Real:
    """Move an angle that exceeds ±limit by no more than the tolerance back to ±limit."""

    def clamp(angle: Real) -> Real:
        return xp.where(abs(angle) <= limit + tolerance, xp.copysign(limit, angle), angle)

    return xp.amend(angle, abs(angle) > limit, clamp, angle)


def _on_own_side(xp: Namespace, c: _Constants, lon: Real, x: Real, y: Real) -> Real:
    """Undo the wrapping of the longitude of x and y, if it passed ±180° within the tolerance."""

    def unwrap(lon: Real, x: Real, y: Real) -> Real:
        unwrapped, _ = INVERSE.function(xp, c.unwrapped_frame, x, y)
        return xp.where(abs(abs(unwrapped) - 180) <= c.tolerance, unwrapped, lon)

    return xp.amend(lon, abs(lon) >= 180 - c.tolerance, unwrap, lon, x, y)


def _along_route(
    route: RouteFunction, xp: Namespace, c: _Constants, x: Real, y: Real, *others: Real
) -> tuple[Real, ...]:
    """Run a route with PROJ's tolerances. `others` are the height and the date, if given."""
    if c.limits is not None:
        x = _clamped(xp, x, c.limits[0], c.tolerance)
        y = _clamped(xp, y, c.limits[1], c.tolerance)
    if c.checks_latitude:
        x = xp.nan_unless(abs(y) <= 90, x)
    height = (xp.zero,) if c.adds_height else ()
    new_x, new_y, *new_height = route(xp, c.route, x, y, *height, *others)
    if c.unwrapped_frame is not None:
        new_x = _on_own_side(xp, c, new_x, x, y)
    if c.has_height:
        return new_x, new_y, *new_height, *others[1:]
    return new_x, new_y, *others


def _as_pyproj(
    route: RouteFunction | None, xp: Namespace, c: _Constants, *given: Real
) -> tuple[Real, ...]:
    """Transform a point. If it came with a NaN it gives NaN, and if it fails, infinity."""
    first, second, *others = given
    failure = xp.zero + math.inf
    for coordinate in given:  # a square leaves infinity as it is, unless it is NaN
        failure = coordinate * coordinate + failure
    x, y = c.takes.to_ours(first, second)
    if route is None:
        succeeded = (abs(x) < math.inf) & (abs(y) < math.inf)
        for other in others:  # an infinite height is passed on
            succeeded = succeeded & (other == other)
    else:
        x, y, *others = _along_route(route, xp, c, x, y, *others)
        succeeded = x == x  # a route that fails gives NaN in every coordinate

    results = *c.gives.from_ours(xp, x, y, c.wraps), *others
    return tuple(xp.where(succeeded, result, failure) for result in results)


@cache
def _formula(route: RouteFunction | None, count: int) -> Formula:
    """Return the same formula each time, so that all transformers share its compiled code."""
    return Formula(partial(_as_pyproj, route), count, count)
