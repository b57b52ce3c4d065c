"""Between longitude, latitude and height, and geocentric X, Y and Z."""

from typing import NamedTuple

from auxcore import Ellipsoid
from auxcore._formula_api import Angle, Namespace, Real, Scalars, astroid_root, meridian_ellipse
from projections._transform.steps.point import Point, Vector


def local_axes(lam: Angle, phi: Angle) -> tuple[Vector, Vector, Vector]:
    """Return the geocentric unit vectors that point east, north and up at a place."""
    return (
        (-lam.sin, lam.cos, 0),
        (-phi.sin * lam.cos, -phi.sin * lam.sin, phi.cos),
        (phi.cos * lam.cos, phi.cos * lam.sin, phi.sin),
    )


class ToGeocentric(NamedTuple):
    """The step that PROJ calls `cart`."""

    a: Real
    b2: Real
    """1 − e²."""

    @staticmethod
    def of(ellipsoid: Ellipsoid, xp: Scalars) -> "ToGeocentric":
        """Return the step for an ellipsoid."""
        return ToGeocentric(xp.number(ellipsoid.a), meridian_ellipse(xp, ellipsoid).b ** 2)

    def apply(self, xp: Namespace, point: Point) -> Point:
        lam, phi = point.longitude(xp), point.latitude(xp)
        polar = self.b2 * phi.sin
        nu = self.a * xp.rsqrt(phi.cos * phi.cos + polar * phi.sin)
        outward = (nu + point.z) * phi.cos
        return point.moved_to(outward * lam.cos, outward * lam.sin, nu * polar + point.z * phi.sin)


class FromGeocentric(NamedTuple):
    """Its inverse: the nearest point of the ellipsoid, and the distance to it.

    With a = 1, and R the distance from the axis, that point has cos β = R/(k + e²) and
    sin β = bZ/k. So k is the root that gives this pair the length 1 (Vermeille 2002). The search
    for it converges from anywhere, and one step is enough from the Earth's mantle outwards.
    """

    a: Real
    per_a: Real
    b: Real
    equatorial: Real
    polar: Real
    """The search solves for a t ≥ 0 that makes k + e² = t + `equatorial` and k = t + `polar`.

    One of the two is |e²|, and the other is 0.
    """

    @staticmethod
    def of(ellipsoid: Ellipsoid, xp: Scalars) -> "FromGeocentric":
        """Return the step for an ellipsoid."""
        a, shape = xp.number(ellipsoid.a), meridian_ellipse(xp, ellipsoid)
        return FromGeocentric(a, 1 / a, shape.b, max(shape.e2, xp.zero), max(-shape.e2, xp.zero))

    def apply(self, xp: Namespace, point: Point) -> Point:
        x, y, z = point.numbers(xp)
        # An imperceptible step off the axis and the equator leaves no 0/0 there.
        tiny = xp.epsilon / 1024
        on_axis = abs(x) + abs(y) < self.a * tiny
        r = xp.norm(x, y)
        per_r = 1 / xp.where(on_axis, 1, r)
        lam = Angle(y * per_r, xp.where(on_axis, 1, x * per_r))
        across = xp.maximum(r * self.per_a, tiny)
        along = xp.maximum(abs(z) * self.per_a, tiny)
        t = astroid_root(xp, across, along * self.b, self.equatorial, self.polar)
        # Where it matters, the tiny coordinate and the tiny t have the ratio of their limit.
        deep = t * t < xp.epsilon
        sin = xp.where(deep, xp.copysign(along, z), z * self.per_a) * (t + self.equatorial)
        cos = xp.where(deep, across, r * self.per_a) * (t + self.polar)
        scale = xp.rsqrt(sin * sin + cos * cos)
        phi = Angle(sin * scale, cos * scale)
        # An error in φ changes this only in the second order.
        height = r * phi.cos + z * phi.sin - self.a * xp.norm(phi.cos, self.b * phi.sin)
        return point._replace(x=None, y=None, z=height, lam=lam, phi=phi)
