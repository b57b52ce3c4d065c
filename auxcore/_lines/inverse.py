"""The inverse geodesic problem: the shortest line between two points, the second to the east.

Karney solves it by Newton's method on the first azimuth, which converges for every pair. For all
but nearly antipodal points there is a quicker unknown, the longitude ω on the sphere. The
ellipsoid's λ is so nearly in step with it that one or two of Newton's steps are enough.

The symbols are those of C. F. F. Karney, *Algorithms for geodesics* (2013): see `arcs`.
"""

from typing import NamedTuple

from auxcore._angles import Angle
from auxcore._astroid import astroid_root
from auxcore._engines.namespace import Mask, Namespace, Real
from auxcore._lines.arcs import GeodesicConstants, GreatCircle, GreatCircleArc, ParametricLatitude

_NEWTON_STEPS = 40
"""After this many steps on the azimuth, the search only bisects, which cannot fail."""


class Endpoints(NamedTuple):
    """The two ends of a geodesic, of which the second is to the east."""

    first: ParametricLatitude
    second: ParametricLatitude
    lam: Angle
    """The difference of their longitudes, from 0 to 180°."""
    rise: Real
    """sin(β₂ − β₁), which the caller may know more accurately than the two β would give it."""
    exact_sin_sum: Real = None
    """sin(β₁ + β₂), if the caller knows it accurately. Near the antipode it sets the azimuths."""

    @property
    def sin_sum(self) -> Real:
        """sin(β₁ + β₂)."""
        if self.exact_sin_sum is not None:
            return self.exact_sin_sum
        return self.first.beta.plus(self.second.beta).sin

    @property
    def excesses(self) -> tuple[Real, Real]:
        """ds/dσ − 1 at each end, for b = 1."""
        return self.first.speed - 1, self.second.speed - 1


class InverseSolution(NamedTuple):
    """A geodesic between two points: its azimuths at both, and its arc on the auxiliary sphere."""

    alpha_1: Angle
    alpha_2: Angle
    sigma: Angle
    """The arc. Its sine and cosine are not normalised: only their ratio counts."""
    overshoot: Real
    """How far the line runs beyond the second point, in equatorial radii."""

    def points(
        self, xp: Namespace, c: GeodesicConstants, ends: Endpoints
    ) -> tuple[GreatCircle, Angle, Angle]:
        """Return the geodesic's great circle, and its two ends as points on that circle."""
        beta_1, beta_2 = ends.first.beta, ends.second.beta
        start = Angle(beta_1.sin, beta_1.cos * self.alpha_1.cos)
        end = Angle(beta_2.sin, beta_2.cos * self.alpha_2.cos)
        return GreatCircle.through(xp, c, beta_1.cos * self.alpha_1.sin, start), start, end

    def arc(self, xp: Namespace, c: GeodesicConstants, ends: Endpoints) -> GreatCircleArc:
        """Return the geodesic as an arc of its great circle."""
        return GreatCircleArc.of(xp, *self.points(xp, c, ends), self.sigma.degrees(xp))


def _on_sphere(xp: Namespace, ends: Endpoints, omega: Angle) -> InverseSolution:
    """Return the great circle between the points, if they are ω apart."""
    (sin_1, cos_1), (sin_2, cos_2) = ends.first.beta, ends.second.beta
    # The northward parts are reckoned from ω = 0 or 180°, whichever is nearer, and do not cancel.
    near, sum_ = omega.cos >= 0, ends.sin_sum
    versine = xp.copysign(omega.sin * omega.sin / (1 + abs(omega.cos)), omega.cos + xp.zero)
    north_1 = xp.where(near, ends.rise, sum_) + sin_1 * cos_2 * versine
    north_2 = xp.where(near, ends.rise, -sum_) - cos_1 * sin_2 * versine
    east_1 = cos_2 * omega.sin
    sigma = Angle(xp.norm(east_1, north_1), sin_1 * sin_2 + cos_1 * cos_2 * omega.cos)
    # A line of no length heads north.
    no_length = xp.where(sigma.sin < xp.epsilon**8, 1, 0)
    scale = 1 / (sigma.sin + no_length)
    alpha_1 = Angle(east_1 * scale, north_1 * scale + no_length)
    return InverseSolution(
        alpha_1, Angle(cos_1 * omega.sin * scale, north_2 * scale + no_length), sigma, 0
    )


def _by_longitude(xp: Namespace, c: GeodesicConstants, ends: Endpoints, guess: Real) -> Angle:
    """Return ω, from a guess at ω − λ."""

    def newton(omega_less_lam: Real, ends: Endpoints) -> tuple[Real, Mask]:
        line = _on_sphere(xp, ends, ends.lam.rotated(xp, omega_less_lam))
        arc, sin = line.arc(xp, c, ends), line.sigma.sin
        # dλ/dω is m₁₂/(a sin σ). It is near 1, but for rounding on a line of nanometres.
        reduced = xp.clip(arc.reduced_length(xp, c, sin, ends.excesses), sin / 2, 2 * sin)
        step = (arc.lag(c) - omega_less_lam) * sin / xp.maximum(reduced, xp.epsilon**8)
        # The remaining error is the square of the step, times ½ d²λ/dω².
        error = 4 * abs(c.f) * arc.radians * (step * step)
        return omega_less_lam + step, error > xp.epsilon * xp.where(
            line.sigma.cos > 0, 1, sin * sin
        )

    return ends.lam.rotated(xp, xp.iterate_on(newton, guess, 16, ends))


def _first_azimuth(xp: Namespace, c: GeodesicConstants, ends: Endpoints) -> Angle:
    """Return a start for α₁. Near the antipode, the geodesics from a point envelop an astroid."""
    (sin_1, cos_1), cos_2 = ends.first.beta, ends.second.beta.cos
    supplement = Angle(ends.lam.sin, -ends.lam.cos).degrees(xp).value
    x, y = supplement * xp.degree * cos_1, abs(ends.sin_sum)
    cusp = abs(c.f) * 180 * xp.degree * (cos_1 * cos_1) * (1 - c.f * sin_1 * sin_1 / 4)
    # On the axis between two cusps there are two answers, and a tiny offset chooses one.
    tiny = (x + y + cusp + xp.epsilon**2) * xp.epsilon / 1024
    if c.shape.prolate:
        x, p, q = xp.maximum(x, tiny), 0, cusp
    else:
        y, p, q = xp.maximum(y, tiny * abs(sin_1)), cusp, 0
    scale = 1 / (x + y + cusp)
    p, q = p * scale, q * scale
    t = astroid_root(xp, x * scale, y * scale, p, q)
    sin, cos = xp.sincosd(xp.minimum(x / cos_1 * xp.radian * (t + q) / (t + p), 180) / 2)
    return Angle.towards(xp, cos_2 * 2 * sin * cos, -y - sin_1 * cos_2 * 2 * sin * sin)


def _follow_azimuth(
    xp: Namespace, ends: Endpoints, alpha_1: Angle
) -> tuple[InverseSolution, Angle]:
    """Return the great circle from the first point to the second's parallel, and its ω."""
    (sin_1, cos_1), (sin_2, cos_2) = ends.first.beta, ends.second.beta
    east, north_1 = cos_1 * alpha_1.sin, cos_1 * alpha_1.cos
    widening = abs(ends.sin_sum * ends.rise)  # cos²β₂ − cos²β₁
    north_2 = xp.sqrt(north_1 * north_1 + widening)
    # Where the two terms of sin σ cancel, the difference of their squares is known.
    cancel, both = north_1 * sin_2 < 0, abs(north_1 * sin_2) - sin_1 * north_2
    squares = widening * (north_1 * north_1 + sin_1 * sin_1)
    sin = xp.where(cancel, squares / xp.where(cancel, both, 1), both)
    sigma = Angle(sin, north_1 * north_2 + sin_1 * sin_2)
    omega = Angle(east * sin, north_1 * north_2 + east * east * (sin_1 * sin_2))
    return InverseSolution(alpha_1, Angle(east / cos_2, north_2 / cos_2), sigma, 0), omega


def _bisect(xp: Namespace, low: Angle, high: Angle, sin_beta: Real) -> Angle:
    """Return a direction that halves a bracket, at any length.

    Near the equator λ changes most while cos α is as small as sin β. So east is tried first, and
    then the geometric mean of the cosines.
    """
    of_high, of_low = (xp.sqrt(abs(end.cos) + abs(sin_beta)) for end in (low, high))
    holds_east = (low.cos > 0) & (high.cos < 0)
    return Angle(
        xp.where(holds_east, 1, low.sin * of_low + high.sin * of_high),
        xp.where(holds_east, 0, low.cos * of_low + high.cos * of_high),
    )


class _AzimuthSearch(NamedTuple):
    """The state of the search for α₁: the estimate, and the bracket that holds the root."""

    alpha: Angle
    low: Angle
    high: Angle
    miss: Real
    """How far east of the second point the last try ended, in radians of longitude."""
    tries: Real


def _by_azimuth(xp: Namespace, c: GeodesicConstants, ends: Endpoints) -> InverseSolution:
    """Solve for a first point that is south, and no nearer to the equator than the second."""

    def newton(search: _AzimuthSearch, ends: Endpoints) -> tuple[_AzimuthSearch, Mask]:
        alpha, low, high, last_miss, tries = search
        line, omega = _follow_azimuth(xp, ends, alpha)
        arc = line.arc(xp, c, ends)
        miss = omega.minus(ends.lam).degrees(xp).value * xp.degree - arc.lag(c)
        sin_sigma = line.sigma.sin / arc.circle.cos2_alpha_0
        reduced = arc.reduced_length(xp, c, sin_sigma, ends.excesses)
        # Past its conjugate point a line is not the shortest, even if it reaches the second point.
        # That happens along the meridians of a prolate ellipsoid.
        too_far = (miss > 0) | ((reduced < -4 * xp.epsilon) & (miss > -8 * xp.epsilon))
        low, high = xp.either(too_far, (low, alpha), (alpha, high))

        step = -miss * arc.ends[1].cos / xp.maximum(reduced, xp.epsilon**8)
        stepped = alpha.plus(Angle(step, 1))
        inside = (stepped.minus(low).sin >= 0) & (high.minus(stepped).sin >= 0)
        use_newton = (
            inside & (reduced > 0) & (abs(step) < 2) & (abs(step) > 0) & (tries < _NEWTON_STEPS)
        )
        middle = _bisect(xp, low, high, ends.first.beta.sin)
        following = Angle.towards(xp, *xp.either(use_newton, stepped, middle))

        # All the terms of the miss shrink towards the antipode, and so does their rounding.
        noise = xp.epsilon * xp.minimum(2 * ends.lam.sin + 8 * abs(c.f) + xp.epsilon, 1)
        allowed = noise * xp.where(abs(last_miss) < 32 * noise, 6, 1)
        unsolved = (abs(miss) > allowed) | (reduced < -4 * xp.epsilon)
        gap = abs(high.sin - low.sin) + abs(high.cos - low.cos)
        going = unsolved & (gap > xp.epsilon * abs(alpha.cos) + noise * abs(ends.first.beta.sin))
        alpha = xp.either(going, following, alpha)
        return _AzimuthSearch(alpha, low, high, miss, tries + 1), going

    start = _AzimuthSearch(_first_azimuth(xp, c, ends), Angle(0, 1), Angle(0, -1), 1, 0)
    found = xp.iterate_on(newton, start, 160, ends)
    line, _ = _follow_azimuth(xp, ends, found.alpha)
    return line._replace(overshoot=found.miss * ends.first.beta.cos * found.alpha.sin)


def _nearly_antipodal(xp: Namespace, c: GeodesicConstants, ends: Endpoints) -> InverseSolution:
    """Reverse and mirror the line as `_by_azimuth` needs it, and bring the result back."""
    reverse = ends.sin_sum * ends.rise > 0

    def ordered(
        first: ParametricLatitude | Angle, second: ParametricLatitude | Angle
    ) -> tuple[Real, Real]:
        return xp.either(reverse, (second, first), (first, second))

    pair = ordered(ends.first, ends.second)
    south = xp.where(pair[0].beta.sin < 0, 1, -1)
    # Along the equator λ would jump with the azimuth, so the line starts imperceptibly south of it.
    tiny = xp.epsilon**2
    sin_1, sin_2, rise, sin_sum = xp.either(
        abs(pair[0].beta.sin) < tiny,
        (-tiny, 0, tiny, -tiny),
        (*(south * end.beta.sin for end in pair), abs(ends.rise), -abs(ends.sin_sum)),
    )
    first, second = (
        ParametricLatitude(Angle(sin, end.beta.cos).off_pole(xp), end.speed)
        for sin, end in zip((sin_1, sin_2), pair, strict=True)
    )
    line = _by_azimuth(xp, c, Endpoints(first, second, ends.lam, rise, sin_sum))
    # A line reversed and mirrored east to west still heads east, but with north and south changed.
    north = xp.where(reverse, -south, south)
    alpha_1 = Angle(abs(line.alpha_1.sin), north * line.alpha_1.cos)
    alpha_2 = Angle(abs(line.alpha_2.sin), north * line.alpha_2.cos)
    return InverseSolution(*ordered(alpha_1, alpha_2), line.sigma, line.overshoot)


def solve_inverse(
    xp: Namespace, c: GeodesicConstants, ends: Endpoints
) -> tuple[InverseSolution, Angle]:
    """Return the shortest geodesic, and its ω unless the points are nearly antipodal."""
    one, other, lam = ends.first.beta, ends.second.beta, ends.lam
    cosines = one.cos * other.cos
    cos_sigma = one.sin * other.sin + cosines * lam.cos
    # Within about eight times the astroid's size, and 3° at the least, ω is a poor unknown.
    reach = 24 * abs(c.f) * cosines + xp.degree * 3
    near_antipode = (cos_sigma < 0) & (1 - cos_sigma * cos_sigma < reach * reach)
    # ω − λ is near fσ sin α₀, in which σ/sin σ is near 3/(2 + cos σ). The last factor is exact to
    # the second order on a short line.
    guess = c.f * cosines * lam.sin * 3 / (2 + cos_sigma) * (1 + c.f * (3 * cosines - 1) / 2)
    omega = _by_longitude(xp, c, ends, xp.where(near_antipode, xp.nan, guess))
    line = _on_sphere(xp, ends, omega)
    return xp.amend(line, near_antipode, lambda ends: _nearly_antipodal(xp, c, ends), ends), omega
