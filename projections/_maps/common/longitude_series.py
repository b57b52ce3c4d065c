"""Maps that are defined by a few terms of a series in λ, and so are inverted by Newton's method.

The reverse series that are published with them are not their inverses, and are not used.
"""

from typing import NamedTuple, Protocol

from auxcore._formula_api import Angle, Duals, Namespace, Real, Scalars, Split
from projections._definitions.declarations import ParsedDefinition
from projections._frame.domain import Cap, Domain
from projections._frame.formulas import InverseResult
from projections._maps.common.central_meridian import CentralMeridian, Trial
from projections._maps.common.meridian_arc import rectifying_degrees
from projections._projection import Projection
from projections._warnings import (
    DefinitionWarning,
)

REACH = 45
"""The degrees of longitude shown on each side. Cassini's series folds back at about twice that."""


class Terms(Protocol):
    """The series itself."""

    def at(
        self, xp: Namespace, meridian: CentralMeridian, lam: Real, phi: Angle, length: Real
    ) -> tuple[Real, Real]:
        """Return x, and what y adds to the meridian's `length` M − M₀, for λ in radians."""


class _Estimate(NamedTuple):
    lam: Real
    drop: Real
    """y − (M − M₀)."""
    trial: Trial
    miss: Real
    """About how many metres its image is from the map point."""


class SeriesMap(NamedTuple):
    """A series, within `REACH` of the central meridian and between two parallels."""

    terms: Terms
    meridian: CentralMeridian
    sines: tuple[Real, Real]
    """sin φ of the southern and the northern limit."""
    mus: tuple[Real, Real]
    """Their μ in degrees."""
    edge: Real

    @staticmethod
    def of(
        xp: Scalars, p: Projection, terms: Terms, limits: tuple[float, float] = (-90, 90)
    ) -> "SeriesMap":
        south, north = (xp.sincosd(xp.number(lat))[0] for lat in limits)
        low, high = (rectifying_degrees(xp, p.ellipsoid, lat) for lat in limits)
        meridian = CentralMeridian.of(xp, p.ellipsoid, p._centre()[1])
        return SeriesMap(terms, meridian, (south, north), (low, high), p._edge(xp))

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Split]:
        slack = 4 * xp.input_epsilon  # so that a rounding does not put a limit outside
        inside = (phi.sin >= self.sines[0] - slack) & (phi.sin <= self.sines[1] + slack)
        inside = inside & (abs(lam.value) <= REACH + 180 * slack)
        length = self.meridian.length(xp, phi)
        radians = xp.nan_unless(inside, lam.value * xp.degree)
        x, rise = self.terms.at(xp, self.meridian, radians, phi, length.value)
        return x, Split(length.whole, length.rest + rise)

    def _within(self, xp: Namespace, foot: Split, lam: Real, drop: Real) -> tuple[Real, Real]:
        reach = REACH * xp.degree
        return xp.clip(lam, -reach, reach), self._between_limits(xp, foot, drop)

    def _between_limits(self, xp: Namespace, foot: Split, drop: Real) -> Real:
        most, least = (self.meridian.drop_to(foot, mu) for mu in self.mus)
        return xp.clip(drop, least, most)

    def _guess(self, xp: Namespace, foot: Split, x: Real) -> _Estimate:
        """Solve the right triangle of the pole, the foot and the point, as if on a sphere.

        It holds at a pole too. Across a survey's grid it is so close that one step is enough.
        """
        trial = self.meridian.below(xp, foot, self._between_limits(xp, foot, xp.zero))
        phi = trial.phi
        north, east = self.meridian.curvatures(xp, phi)
        t2, sixth = x * x * east * east, 1 / (6 + xp.zero)
        side = x * (1 - t2 * sixth)  # ν sin(x/ν)
        cos = xp.sqrt(phi.cos * phi.cos + north * east * (phi.sin * side) * (phi.sin * side))
        sin_lam = side * east / cos
        lam = sin_lam + sin_lam * sin_lam * sin_lam * sixth
        drop = x * x * east * phi.sin * (1 - t2 * sixth / 2) / (cos + phi.cos)
        return _Estimate(*self._within(xp, foot, lam, drop), trial, 0)

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        meridian, duals = self.meridian, Duals(xp)

        def newton(last: _Estimate, given: tuple[Real, Real, Split]) -> tuple[_Estimate, Real]:
            x, y, foot = given
            trial = meridian.below(xp, foot, last.drop)
            phi, south = trial.phi, -meridian.curvatures(xp, trial.phi)[0]
            image = self.terms.at(
                duals,
                meridian,
                duals.variable(last.lam, first=1),
                Angle(
                    duals.variable(phi.sin, second=south * phi.cos),
                    duals.variable(phi.cos, second=-south * phi.sin),
                ),
                duals.variable(y - last.drop, second=-1),
            )
            (x_now, x_lam, x_drop), (rise, y_lam, rise_drop) = map(duals.parts, image)
            dx, dy, y_drop = x - x_now, last.drop - rise, rise_drop - 1
            scale = 1 / (x_lam * y_drop - x_drop * y_lam)
            # A step stops at the edge of the domain, and what is left of it is the miss.
            lam, drop = self._within(
                xp,
                foot,
                last.lam + (dx * y_drop - dy * x_drop) * scale,
                last.drop + (dy * x_lam - dx * y_lam) * scale,
            )
            turn, fall = lam - last.lam, drop - last.drop
            miss = abs(dx - x_lam * turn - x_drop * fall) + abs(dy - y_lam * turn - y_drop * fall)
            # The terms of the second order, which the step leaves out.
            left = meridian.a * phi.cos * turn * turn + abs(fall) * (abs(turn) - abs(fall) * south)
            better = _Estimate(lam, drop, meridian.nudged(xp, trial, fall), miss + 4 * left)
            return better, left > xp.epsilon * meridian.a / 8

        foot = meridian.foot(xp, y)
        lam, _, trial, miss = xp.iterate_on(newton, self._guess(xp, foot, x), 12, (x, y, foot))
        lam = xp.nan_unless(miss <= self.edge, lam * xp.radian)
        return InverseResult(Split.degrees(xp, lam), *trial.at(xp, foot))


def series_domain(limits: tuple[float, float] = (-90, 90)) -> Domain:
    """Return the outline of a `SeriesMap`."""
    caps = Cap(0, -90, 90 + limits[0]), Cap(0, 90, 90 - limits[1])
    parallels = "" if limits == (-90, 90) else ", from latitude {:g} to {:g}".format(*limits)
    extent = f"the series is used only within {REACH}° of the central meridian{parallels}"
    gaps = tuple(cap for cap in caps if cap.radius)
    return Domain(gaps, reach=REACH, outside_domain=extent, off_map=extent)


def choose_variant(flag: str, reading: ParsedDefinition) -> None:
    """Read the flag of a variant that PROJ has only for an ellipsoid, and ignores on a sphere."""
    reading[flag] = bool(reading["ellipsoid"].f)
    if not reading[flag]:
        reading.notes.append(
            DefinitionWarning(f"+{flag} has no effect on a sphere, and is ignored")
        )


def variant_if_given(flag: str, reading: ParsedDefinition) -> None:
    """Do `choose_variant` if a PROJ string has the flag."""
    if flag in reading:
        choose_variant(flag, reading)


def check_variant(p: Projection, flag: str) -> None:
    """Refuse such a variant on a sphere."""
    if getattr(p, flag) and not p.ellipsoid.f:
        raise ValueError(f"{flag}=True is defined only on an ellipsoid, not on a sphere")
