"""The American polyconic projection: each parallel is unrolled from its own tangent cone.

A parallel becomes an arc of radius ν cot φ, true to scale, which turns through E = λ sin φ. That
radius is infinite at the equator, so no formula here holds it.
"""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from auxcore._formula_api import Angle, Namespace, Real, Scalars, Split
from auxcore._runtime import number
from projections._definitions.declarations import EpsgMethod, ProjName
from projections._frame.domain import Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.central_meridian import CentralMeridian, Trial
from projections._maps.common.circular_segment import Segment
from projections._maps.common.pseudocylinder import true_width
from projections._projection import Projection


def _off_equator(xp: Namespace, sin: Real) -> Real:
    """Step imperceptibly off the equator, so that a ratio to sin φ takes its limit there."""
    return xp.copysign(xp.maximum(abs(sin), xp.epsilon**2), sin)


class _Search(NamedTuple):
    drop: Real
    """From the map point down to where its parallel crosses the central meridian."""
    low: Real
    high: Real
    trial: Trial
    """NaN until the parallel is found."""


class _Polyconic(NamedTuple):
    meridian: CentralMeridian
    degree: Split
    """The length of a degree of the equator."""
    segment: Segment

    def _parallel_radius(self, xp: Namespace, phi: Angle) -> Real:
        return self.meridian.a * true_width(xp, self.meridian.shape, phi)

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Split]:
        # The chord from the central meridian rises at ½E. The textbook's 1 − cos E cancels.
        sin = _off_equator(xp, phi.sin)
        half = Angle.from_degrees(xp, *lam.scaled(sin / 2))
        chord = 2 * self._parallel_radius(xp, phi) * (half.sin / sin)
        length = self.meridian.length(xp, phi)
        rise = xp.where(phi.sin == 0, 0, chord * half.sin)
        return chord * half.cos, Split(length.whole, length.rest + rise)

    def _narrow(
        self, xp: Namespace, search: _Search, point: tuple[Real, Split]
    ) -> tuple[_Search, Real]:
        """Take one of Newton's steps, or halve the bracket if the step would leave it.

        The parallels' circles are nested, so a point is on just one. Its distance outside a circle
        is nearly linear in the drop to that circle, even at the equator and the poles.
        """
        (drop, low, high, _), (x, foot), meridian = search, point, self.meridian
        trial = meridian.below(xp, foot, drop)
        phi = trial.phi
        sin, w = _off_equator(xp, phi.sin), meridian.shape.w(xp, phi)
        m = meridian.a * phi.cos / w
        turn = Angle(x * sin, m - drop * sin)  # sin φ times the way from the circle's centre
        size = xp.norm(*turn) + m * xp.epsilon**2
        # The slope is 1 + (ν/ρ) cot²φ (1 − cos E), in which (1 − cos E)/sin²φ is above/below.
        wide, flare = size + abs(turn.cos), w * phi.cos * (1 / meridian.shape.b)
        above = xp.where(turn.cos > 0, x * x, wide)
        below = size * xp.where(turn.cos > 0, wide, sin * sin)
        power = (x * x + drop * drop) * sin - 2 * drop * m
        step = power * below / ((size + m) * (below + flare * flare * above))

        low, high = xp.where(step > 0, drop, low), xp.where(step > 0, high, drop)
        floor = 8 * xp.epsilon * (abs(x) + abs(drop))
        going = step * step > xp.epsilon * meridian.a * m / 16 + floor * floor
        halve = going & (4 * abs(step) > 3 * (high - low))
        better = xp.where(halve, (low + high) / 2, xp.clip(drop + step, low, high))
        trial = meridian.nudged(xp, trial, xp.where(going, xp.nan, better - drop))
        return _Search(better, low, high, trial), going

    def _far_along(self, xp: Namespace, x: Real, phi: Angle, turn: Split) -> Split:
        """Return λ = E / sin φ where it is so large that each rounding would cost 2 nm."""
        a, shape = self.meridian.a, self.meridian.shape
        whole = xp.rint(turn.value / phi.sin)
        rest = turn.minus(Split(whole, 0).scaled(phi.sin)).value / phi.sin
        # A flat arc is little longer than x, and only that little is rounded:
        # aλ = x + x (a/m − 1) + a (E − sin E) / sin φ.
        narrowing = (shape.b * phi.sin) * (shape.b * phi.sin)
        narrowing = narrowing / (phi.cos * (shape.w(xp, phi) + phi.cos))
        lag = 2 * self.segment(xp, turn.value * xp.degree / 2)
        flat = self.degree.into(xp, x, x * narrowing + a * lag / phi.sin)
        use = abs(turn.value) < 60
        return Split(xp.where(use, flat.whole, whole), xp.where(use, flat.rest, rest))

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        meridian = self.meridian
        # Far off the map, the rounding of y alone would choose the parallel.
        foot = meridian.foot(xp, xp.nan_unless(abs(y) < 1000 * meridian.a, y))
        # The parallel is between the equator and the pole on the point's side.
        middle = xp.copysign(45, foot.value)
        low, high = (meridian.drop_to(foot, middle + half) for half in (45, -45))
        # To start, the parallel is a circle about the apex of the tangent cone at the foot.
        mu, t = Angle.from_degrees(xp, *foot), x * meridian.per_nu
        cos = abs(mu.cos) + xp.epsilon**2
        guess = x * t * mu.sin / ((xp.norm(cos, t * mu.sin) + cos) * (1 + t * t / 2))
        start = _Search(xp.clip(guess, low, high), low, high, Trial(mu, 0))
        drop, _, _, trial = xp.iterate_on(partial(self._narrow, xp), start, 80, (x, foot))
        phi = Angle(_off_equator(xp, trial.phi.sin), trial.phi.cos)
        m = self._parallel_radius(xp, phi)
        turn = Angle(x * phi.sin, m - drop * phi.sin).degrees(xp)
        far = abs(x) > meridian.a
        lam = Split.degrees(xp, turn.value / phi.sin)
        lam = xp.amend(lam, far, partial(self._far_along, xp), x, phi, turn)
        return InverseResult(lam, *trial.at(xp, foot), m * xp.degree)

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        sin = _off_equator(xp, phi.sin)
        turn = lam.value * sin
        e, half = turn * xp.degree, Angle.from_degrees(xp, turn / 2)
        # E − sin E cancels by the equator, where it is divided by sin²φ.
        lag = xp.where(abs(turn) < 90, 2 * self.segment(xp, e / 2), e - 2 * half.sin * half.cos)
        # A step north, across the parallel and along it.
        flare = radii.nu / radii.rho * (phi.cos * phi.cos) / (sin * sin)
        north = Angle(flare * lag, 1 + 2 * flare * half.sin * half.sin)
        h = xp.norm(*north)
        return ScaleFactors(h, north.cos / h, north.sin / h, turn - north.degrees(xp).value)


@dataclass(frozen=True, kw_only=True, repr=False)
class Polyconic(Projection):
    """The American polyconic projection, true to scale along `lon_0` and along every parallel.

    The origin is at `lat_0` degrees. The other parameters are those of `Projection`.

    >>> p = Polyconic(lon_0=-54, x_0=5e6, y_0=1e7, ellipsoid="GRS80")
    >>> [round(metres, 2) for metres in p.forward(-45, 6)]
    [5996378.71, 10671650.06]
    """

    lat_0: float = 0.0

    _PROJ = (ProjName("poly"),)
    _EPSG = (EpsgMethod(9818, "American Polyconic", ("lat_0",)),)
    _CF = ()

    def _domain(self) -> Domain:
        return Domain(seam=True, off_map="it lies beyond the meridian opposite the central one")

    def _check(self) -> None:
        self._set(lat_0=number("lat_0", self.lat_0, -90, 90))

    def _map(self, xp: Scalars) -> RawProjection:
        meridian = CentralMeridian.of(xp, self.ellipsoid, self.lat_0)
        return _Polyconic(meridian, Split.constant(xp, meridian.a * xp.degree), Segment.of(xp))
