"""The Colombia Urban projection: a plane at the height h₀ of a city above the ellipsoid.

The formulas and the symbols are those of EPSG's Guidance Note 7-2. With ρ and ν the radii of
curvature, and ρₘ the value of ρ halfway between φ and φ₀,

    x = A ν λ cos φ,                          A = 1 + h₀/ν₀,
    y = G ρ₀ (φ − φ₀ + B (ν λ cos φ)²),       B = tan φ₀ / (2ρ₀ν₀),    G = 1 + h₀/ρₘ.

EPSG's reverse formulas only approximate the inverse of these, and are not used. The inverse here
iterates on G. The code holds G − 1 rather than G, so that only a small term is rounded.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import (
    Angle,
    Mask,
    MeridianEllipse,
    Namespace,
    Real,
    Scalars,
    Split,
    meridian_ellipse,
)
from auxcore._runtime import number
from projections._definitions.angles import parse_number
from projections._definitions.declarations import EpsgMethod, ProjName
from projections._frame.domain import Domain
from projections._frame.formulas import InverseResult, RawProjection
from projections._frame.parameters import latitude_between_poles
from projections._maps.common.known_latitude import known_latitude
from projections._maps.common.pseudocylinder import true_parallel_width
from projections._projection import Projection

_Estimate = tuple[Real, Angle]
"""φ less its first estimate, in radians, and φ itself."""


class _ColombiaUrbanFormulas(NamedTuple):
    shape: MeridianEllipse
    lat_0: Split
    phi_0: Angle
    x_degree: Split
    """A times a, times one degree in radians."""
    y_degree: Split
    """ρ₀ times one degree in radians."""
    bend: Real
    """ρ₀B/A². Multiplied by x², it gives how far a parallel has curved north."""
    height_ratio: Real
    """h₀/ρ at the equator."""
    g_less_1_at_origin: Real
    """G − 1 at the origin, which is h₀/ρ₀."""
    shrink_at_origin: Real
    """1 − 1/G at the origin."""
    per_metre: Real
    """1/(Gρ₀) at the origin."""
    log_g_slope: Real
    """A bound on the change in log G per metre north."""
    edge: Real
    """How many metres beyond an edge a map point may be, and still count as on it."""

    def _g_less_1(self, xp: Namespace, phi: Angle) -> Real:
        """Return G − 1 = h₀/ρ at the mean of φ and φ₀, whose sin² is ½ − ½ cos(φ + φ₀)."""
        w2 = 1 - self.shape.e2 * (1 - phi.plus(self.phi_0).cos) / 2
        return self.height_ratio * w2 * xp.sqrt(w2)

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Split, Split]:
        x = lam.times(self.x_degree).scaled(true_parallel_width(xp, self.shape, phi))
        whole, rest = phi.degrees(xp).minus(self.lat_0).times(self.y_degree)
        rest = rest + self.bend * x.value * x.value
        return x, Split(whole, rest + self._g_less_1(xp, phi) * (whole + rest))

    def _change(self, xp: Namespace, y: Real, phi: Angle, last_change: Real = 0) -> Real:
        """Return φ less its first estimate, in radians, from the last values of φ and of that."""
        fall_of_g = (self.g_less_1_at_origin - self._g_less_1(xp, phi)) * (
            1 - self.shrink_at_origin
        )
        return (y * self.per_metre + last_change) * fall_of_g

    def _changes_g(self, xp: Namespace, y: Real, step: Real) -> Mask:
        """Tell whether a step in φ, in radians, can change G by enough to matter at y."""
        return abs(step * y) * self.log_g_slope > xp.epsilon / 8

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        def refine(last: _Estimate, given: tuple[Real, Angle]) -> tuple[_Estimate, Mask]:
            (last_change, phi), (y, first) = last, given
            change = self._change(xp, y, phi, last_change)
            return (change, first.rotated(xp, change)), self._changes_g(xp, y, change - last_change)

        def by_iteration(y: Real, first: Angle, change: Real) -> _Estimate:
            return xp.iterate_on(refine, (change, first.rotated(xp, change)), 64, (y, first))

        # The first estimate of φ uses the value that G has at the origin.
        y_correction = y * self.shrink_at_origin + self.bend * x * x
        lat = self.y_degree.divide_into(xp, y, -y_correction).plus(self.lat_0)
        first = Angle.from_degrees(xp, *lat)
        # G hardly depends on φ. So within a city one step finds φ to the last digit, and is so
        # short that its square is negligible.
        change = self._change(xp, y, first)
        phi = first.nudged(change)
        is_far = self._changes_g(xp, y, change)
        change, (sin, cos) = xp.amend((change, phi), is_far, by_iteration, y, first, change)
        degrees = lat.whole + (lat.rest + change * xp.radian)

        def onto_pole(x: Real, degrees: Real) -> tuple[Real, Real, Real]:
            # A pole is a single point, whatever the longitude.
            past_pole = (abs(degrees) - 90) * self.y_degree.value
            at_pole = xp.nan_unless(past_pole + abs(x) <= self.edge, xp.zero)
            return at_pole, xp.copysign(90, degrees), at_pole

        is_beyond = (cos <= 0) | (abs(degrees) > 90)
        x, degrees, cos = xp.amend((x, degrees, cos), is_beyond, onto_pole, x, degrees)
        phi = Angle(sin, cos)
        per_degree = self.x_degree.value * true_parallel_width(xp, self.shape, phi.off_pole(xp))
        seam_scale = per_degree * (1 + 2 * abs(self.bend * x))
        return InverseResult(
            Split.degrees(xp, x / per_degree), phi, known_latitude(phi, degrees), seam_scale
        )


@dataclass(frozen=True, kw_only=True, repr=False)
class ColombiaUrban(Projection):
    """The projection of Colombia's city grids, true to scale at the height `h_0` metres.

    The origin is at `lon_0` and `lat_0` degrees. The other parameters are those of `Projection`.

    >>> origin = {"lat_0": 4.680486111, "lon_0": -74.146591667, "x_0": 92334.879, "y_0": 109320.965}
    >>> p = ColombiaUrban(h_0=2550, ellipsoid="GRS80", **origin)
    >>> [round(metres, 2) for metres in p.forward(-74.25, 4.8)]
    [80859.03, 122543.17]
    """

    lat_0: float = 0.0
    h_0: float = 0.0

    _PROJ = (ProjName("col_urban", parsers={"h_0": parse_number}),)
    _EPSG = (
        EpsgMethod(
            1052,
            "Colombia Urban",
            ("lat_0", "h_0"),
            renamed={1039: "h_0", "Projection plane origin height": "h_0"},
        ),
    )
    _CF = ()

    def _domain(self) -> Domain:
        return Domain(seam=True, off_map="it lies beyond a pole, or beyond the far meridian")

    def _least_radius(self) -> float:
        """Return the least meridional radius of curvature of the ellipsoid, in metres."""
        a, b = self.ellipsoid.a, self.ellipsoid.b
        return min(b * b / a, a * a / b)

    def _log_g_slope(self) -> float:
        """Return a bound on the change in log G per metre north."""
        ratio, least = self.ellipsoid.b / self.ellipsoid.a, self._least_radius()
        return abs(self.h_0) / least**2 * abs(1 - ratio**2) / min(ratio, 1) ** 2

    def _check(self) -> None:
        least = self._least_radius()
        self._set(
            lat_0=latitude_between_poles("lat_0", self.lat_0),
            h_0=number("h_0", self.h_0, -least / 10, least / 10),
        )
        # `extent` is a bound on |y|. If G could change much over that length, the map would fold.
        a = self.ellipsoid.a
        extent = 7 * a * a / least * (1 + abs(math.tan(math.radians(self.lat_0))))
        if extent * self._log_g_slope() > 1 / 4:
            raise ValueError(
                f"h_0={self.h_0!r} is too far from 0 for lat_0={self.lat_0!r} on this ellipsoid: "
                "the map could overlap itself"
            )

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        shape = meridian_ellipse(xp, self.ellipsoid)
        a, h_0 = xp.number(self.ellipsoid.a), xp.number(self.h_0)
        lat_0 = xp.number(self.lat_0)
        phi_0 = Angle.latitude(xp, lat_0)
        rho_0, nu_0 = shape.radii_of_curvature(xp, phi_0, a)
        scale = 1 + h_0 / nu_0
        return _ColombiaUrbanFormulas(
            shape=shape,
            lat_0=Split.degrees(xp, lat_0),
            phi_0=phi_0,
            x_degree=Split.constant(xp, scale * a * xp.degree),
            y_degree=Split.constant(xp, rho_0 * xp.degree),
            bend=phi_0.sin / (2 * phi_0.cos * nu_0 * scale**2),
            height_ratio=h_0 / (a * shape.b**2),
            g_less_1_at_origin=h_0 / rho_0,
            shrink_at_origin=h_0 / (rho_0 + h_0),
            per_metre=1 / (rho_0 + h_0),
            log_g_slope=xp.number(self._log_g_slope()),
            edge=self._edge_tolerance(xp),
        )
