"""The American polyconic projection, in which each parallel is unrolled from its own tangent cone.

As in EPSG's Guidance Note 7-2, a parallel is an arc of a circle of radius ν cot φ, true to scale. A
point lies at the angle E = λ sin φ along it. That radius is infinite at the equator, so the
formulas here are rearranged to avoid it. They use m = ν cos φ, the radius of the parallel on the
ellipsoid.

The inverse searches along the central meridian for the point's parallel. `CentralMeridian` explains
the words "footpoint" and "drop".
"""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from auxcore._formula_api import Angle, Namespace, Real, Scalars, Split
from auxcore._runtime import number
from projections._definitions.declarations import EpsgMethod, ProjName
from projections._frame.domain import Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.circular_segment import SegmentArea
from projections._maps.common.meridian_arc import CentralMeridian, LatitudeEstimate
from projections._maps.common.pseudocylinder import true_parallel_width
from projections._projection import Projection


def _off_equator(xp: Namespace, sin: Real) -> Real:
    """Return sin φ, moved very slightly off 0, so that a ratio to it takes its limit there."""
    return xp.copysign(xp.maximum(abs(sin), xp.epsilon**2), sin)


class _ParallelSearch(NamedTuple):
    """The state of the inverse's search for the parallel of a map point."""

    drop: Real
    """The map point's y, less the y at which its parallel crosses the central meridian."""
    low: Real
    high: Real
    """The drop is known to be between `low` and `high`."""
    latitude: LatitudeEstimate
    """The parallel's latitude. It is NaN after any step that has not converged."""


class _PolyconicFormulas(NamedTuple):
    meridian: CentralMeridian
    degree: Split
    """The length of a degree of the equator."""
    segment: SegmentArea

    def _parallel_radius(self, xp: Namespace, phi: Angle) -> Real:
        return self.meridian.a * true_parallel_width(xp, self.meridian.shape, phi)

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Split]:
        # x and y come from the chord that joins the point to the central meridian, and rises at
        # the angle ½E. The textbook's 1 − cos E would cancel.
        sin = _off_equator(xp, phi.sin)
        half = Angle.from_degrees(xp, *lam.scaled(sin / 2))
        chord = 2 * self._parallel_radius(xp, phi) * (half.sin / sin)
        length = self.meridian.length(xp, phi)
        rise = xp.where(phi.sin == 0, 0, chord * half.sin)
        return chord * half.cos, Split(length.whole, length.rest + rise)

    def _search_step(
        self, xp: Namespace, search: _ParallelSearch, point: tuple[Real, Split]
    ) -> tuple[_ParallelSearch, Real]:
        """Take a step of Newton's method, or bisect the bracket if the step is too long for it.

        The circles of the parallels are nested, so a point is on just one. Its distance outside a
        circle is nearly linear in the drop to that circle, even at the equator and the poles.
        """
        drop, low, high, _ = search
        x, footpoint = point
        meridian = self.meridian
        latitude = meridian.south_of(xp, footpoint, drop)
        phi = latitude.phi
        sin, w = _off_equator(xp, phi.sin), meridian.shape.w(xp, phi)
        m = meridian.a * phi.cos / w
        # This is the vector from the circle's centre to the point, times sin φ. Its angle is E.
        angle_e = Angle(x * sin, m - drop * sin)
        norm = xp.norm(*angle_e) + m * xp.epsilon**2
        # The slope is 1 + (ν/ρ) cot²φ (1 − cos E). In it, (1 − cos E)/sin²φ is written as a
        # fraction whose two parts do not cancel.
        wide, flare = norm + abs(angle_e.cos), w * phi.cos * (1 / meridian.shape.b)
        numerator = xp.where(angle_e.cos > 0, x * x, wide)
        denominator = norm * xp.where(angle_e.cos > 0, wide, sin * sin)
        # This is the power of the point with respect to the circle, times sin φ.
        power = (x * x + drop * drop) * sin - 2 * drop * m
        step = power * denominator / ((norm + m) * (denominator + flare * flare * numerator))

        low, high = xp.where(step > 0, drop, low), xp.where(step > 0, high, drop)
        rounding_error = 8 * xp.epsilon * (abs(x) + abs(drop))
        tolerance2 = xp.epsilon * meridian.a * m / 16 + rounding_error * rounding_error
        unfinished = step * step > tolerance2
        bisect = unfinished & (4 * abs(step) > 3 * (high - low))
        better = xp.where(bisect, (low + high) / 2, xp.clip(drop + step, low, high))
        latitude = meridian.step_south(xp, latitude, xp.where(unfinished, xp.nan, better - drop))
        return _ParallelSearch(better, low, high, latitude), unfinished

    def _precise_longitude(self, xp: Namespace, x: Real, phi: Angle, angle_e: Split) -> Split:
        """Return λ = E / sin φ where it is so large that each rounding would cost 2 nm."""
        a, shape = self.meridian.a, self.meridian.shape
        whole = xp.rint(angle_e.value / phi.sin)
        rest = angle_e.minus(Split(whole, 0).scaled(phi.sin)).value / phi.sin
        # An arc that is nearly straight is only a little longer than x. So x is kept as it is, and
        # only the excess is rounded:
        # aλ = x + x (a/m − 1) + a (E − sin E) / sin φ.
        narrowing = (shape.b * phi.sin) * (shape.b * phi.sin)
        narrowing = narrowing / (phi.cos * (shape.w(xp, phi) + phi.cos))
        e_less_sin = 2 * self.segment(angle_e.value * xp.degree / 2)
        flat = self.degree.divide_into(xp, x, x * narrowing + a * e_less_sin / phi.sin)
        is_flat = abs(angle_e.value) < 60
        return Split(xp.where(is_flat, flat.whole, whole), xp.where(is_flat, flat.rest, rest))

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        meridian = self.meridian
        # A y far off the map is NaN, since its rounding alone would decide the parallel.
        footpoint = meridian.footpoint(xp, xp.nan_unless(abs(y) < 1000 * meridian.a, y))
        # The parallel is between the equator and the pole on the point's side.
        middle = xp.copysign(45, footpoint.value)
        low, high = (meridian.drop_to(footpoint, middle + half) for half in (45, -45))
        # The first estimate takes the parallel as a circle about the apex of the cone that is
        # tangent at the footpoint.
        mu, t = Angle.from_degrees(xp, *footpoint), x * meridian.per_nu
        cos = abs(mu.cos) + xp.epsilon**2
        guess = x * t * mu.sin / ((xp.norm(cos, t * mu.sin) + cos) * (1 + t * t / 2))
        start = _ParallelSearch(xp.clip(guess, low, high), low, high, LatitudeEstimate(mu, 0))
        search_step = partial(self._search_step, xp)
        drop, _, _, latitude = xp.iterate_on(search_step, start, 80, (x, footpoint))
        phi = Angle(_off_equator(xp, latitude.phi.sin), latitude.phi.cos)
        m = self._parallel_radius(xp, phi)
        angle_e = Angle(x * phi.sin, m - drop * phi.sin).degrees(xp)
        far = abs(x) > meridian.a
        lam = Split.degrees(xp, angle_e.value / phi.sin)
        lam = xp.amend(lam, far, partial(self._precise_longitude, xp), x, phi, angle_e)
        return InverseResult(lam, *latitude.inverse_latitude(xp, footpoint), m * xp.degree)

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        sin = _off_equator(xp, phi.sin)
        angle_e = lam.value * sin
        e, half = angle_e * xp.degree, Angle.from_degrees(xp, angle_e / 2)
        # E − sin E cancels near the equator, where it is divided by sin²φ.
        e_less_sin = xp.where(
            abs(angle_e) < 90, 2 * self.segment(e / 2), e - 2 * half.sin * half.cos
        )
        # `north` is a step north on the map, by its components along the parallel and across it.
        flare = radii.nu / radii.rho * (phi.cos * phi.cos) / (sin * sin)
        north = Angle(flare * e_less_sin, 1 + 2 * flare * half.sin * half.sin)
        h = xp.norm(*north)
        return ScaleFactors(h, north.cos / h, north.sin / h, angle_e - north.degrees(xp).value)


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

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        meridian = CentralMeridian.of(xp, self.ellipsoid, self.lat_0)
        return _PolyconicFormulas(
            meridian, Split.constant(xp, meridian.a * xp.degree), SegmentArea.of(xp)
        )
