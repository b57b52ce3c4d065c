"""The ellipsoid of revolution."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from auxcore import _stored
from auxcore._angles import Angle
from auxcore._catalogue import BY_AXES, BY_INVERSE_FLATTENING
from auxcore._checks import number, positive
from auxcore._engines.decimals import precisely
from auxcore._engines.namespace import Real
from auxcore._engines.scalars import Scalars
from auxcore._shape import MeridianEllipse


@dataclass(frozen=True)
class Ellipsoid:
    """An ellipsoid of equatorial radius `a`, in metres, and flattening `f` = (a − b)/a.

    It is a sphere for f = 0, and prolate for f < 0. The derived values are correctly rounded.

    >>> earth = Ellipsoid(6378137, 1 / 298.257223563)
    >>> earth == WGS84, round(earth.b, 3)
    (True, 6356752.314)
    """

    a: float
    f: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "a", positive("a", self.a))
        object.__setattr__(self, "f", number("f", self.f) + 0.0)  # the sum turns −0.0 into 0.0
        if self.f >= 1:
            raise ValueError(
                f"f={self.f!r} must be less than 1: give the flattening, not its inverse"
            )

    def __reduce__(self) -> tuple[Any, ...]:
        return _stored.stored_form(self)

    @classmethod
    def from_axes(cls, a: float, b: float) -> "Ellipsoid":
        """Return the ellipsoid of equatorial radius a and polar semi-axis b, in metres.

        >>> Ellipsoid.from_axes(4, 3)
        Ellipsoid(a=4.0, f=0.25)
        """
        a, b = positive("a", a), positive("b", b)
        return cls(a, (a - b) / a)

    @classmethod
    def sphere(cls, r: float) -> "Ellipsoid":
        """Return the sphere of radius r metres.

        >>> Ellipsoid.sphere(6370000)
        Ellipsoid(a=6370000.0, f=0.0)
        """
        return cls(positive("r", r), 0)

    @classmethod
    def named(cls, name: str) -> "Ellipsoid":
        """Return an ellipsoid by its name in PROJ, in upper or lower case.

        >>> Ellipsoid.named("intl") == Ellipsoid(6378388, 1 / 297)
        True
        """
        if isinstance(name, str) and name.lower() in _BY_LOWER_CASE:
            return _BY_LOWER_CASE[name.lower()]
        raise ValueError(
            f"ellipsoid {name!r} is unknown; the names are {', '.join(NAMED_ELLIPSOIDS)}"
        )

    def _evaluate(self, formula: Callable[[Scalars, Real, MeridianEllipse], Real]) -> float:
        """Compute `formula(xp, a, meridian_ellipse)` in 38 digits, and round it to a float."""
        return float(
            precisely(lambda xp: formula(xp, xp.number(self.a), meridian_ellipse(xp, self)))
        )

    @property
    def b(self) -> float:
        """The polar semi-axis in metres.

        >>> Ellipsoid(4, 0.25).b
        3.0
        """
        return self._evaluate(lambda xp, a, shape: a * shape.b)

    @property
    def fp(self) -> float:
        """The second flattening f′ = (a − b)/b.

        >>> Ellipsoid.from_axes(2, 1).fp
        1.0
        """
        return self._evaluate(lambda xp, a, shape: xp.number(self.f) / shape.b)

    @property
    def n(self) -> float:
        """The third flattening (a − b)/(a + b).

        >>> Ellipsoid.from_axes(2, 1).n
        0.3333333333333333
        """
        return self._evaluate(lambda xp, a, shape: shape.n)

    @property
    def e2(self) -> float:
        """The eccentricity squared e² = (a² − b²)/a².

        >>> Ellipsoid.from_axes(2, 1).e2
        0.75
        """
        return self._evaluate(lambda xp, a, shape: shape.e2)

    @property
    def ep2(self) -> float:
        """The second eccentricity squared e′² = (a² − b²)/b².

        >>> Ellipsoid.from_axes(2, 1).ep2
        3.0
        """
        return self._evaluate(lambda xp, a, shape: shape.e2 / shape.b**2)

    @property
    def epp2(self) -> float:
        """The third eccentricity squared e″² = (a² − b²)/(a² + b²).

        >>> Ellipsoid.from_axes(2, 1).epp2
        0.6
        """
        return self._evaluate(lambda xp, a, shape: shape.e2 / (1 + shape.b**2))

    @property
    def quarter_meridian(self) -> float:
        """The distance from the equator to a pole, in metres.

        >>> round(WGS84.quarter_meridian, 4)
        10001965.7293
        """
        return self._evaluate(lambda xp, a, _: a * quarter_meridian(xp, self))

    @property
    def rectifying_radius(self) -> float:
        """The radius, in metres, of the sphere whose meridians are as long.

        >>> round(WGS84.rectifying_radius, 4)
        6367449.1458
        """
        return self._evaluate(lambda xp, a, _: meridian_degree(xp, self) * xp.radian)

    @property
    def authalic_radius(self) -> float:
        """The radius, in metres, of the sphere of the same area.

        >>> round(WGS84.authalic_radius, 4)
        6371007.1809
        """
        return self._evaluate(lambda xp, a, _: a * authalic_radius(xp, self))

    @property
    def area(self) -> float:
        """The surface area in square metres.

        >>> round(WGS84.area / 1e6)
        510065622
        """
        return self._evaluate(
            lambda xp, a, _: 720 * xp.degree * (a * authalic_radius(xp, self)) ** 2
        )


@lru_cache(maxsize=256)
def meridian_ellipse(xp: Scalars, ellipsoid: Ellipsoid) -> MeridianEllipse:
    """Return the constants of the meridian ellipse."""
    return MeridianEllipse.of(xp, xp.number(ellipsoid.f))


@lru_cache(maxsize=256)
def quarter_meridian(xp: Scalars, ellipsoid: Ellipsoid) -> Real:
    """Return E(e), the quarter meridian for a = 1."""
    return meridian_ellipse(xp, ellipsoid).arc_from_pole(xp, Angle(xp.number(0), xp.number(1)))


def meridian_degree(xp: Scalars, ellipsoid: Ellipsoid) -> Real:
    """Return the metres in one degree of the rectifying latitude."""
    return xp.number(ellipsoid.a) * quarter_meridian(xp, ellipsoid) / 90


@lru_cache(maxsize=256)
def authalic_radius(xp: Scalars, ellipsoid: Ellipsoid) -> Real:
    """Return the authalic radius for a = 1."""
    shape = meridian_ellipse(xp, ellipsoid)
    return shape.b * xp.sqrt(shape.q(xp, 1, shape.b) / 2)


def as_ellipsoid(ellipsoid: Ellipsoid | str) -> Ellipsoid:
    """Return an ellipsoid that is given either as itself or by its name in PROJ."""
    return ellipsoid if isinstance(ellipsoid, Ellipsoid) else Ellipsoid.named(ellipsoid)


NAMED_ELLIPSOIDS = {
    name: Ellipsoid(a, 1 / rf) for name, (a, rf) in BY_INVERSE_FLATTENING.items()
} | {name: Ellipsoid.from_axes(a, b) for name, (a, b) in BY_AXES.items()}
_BY_LOWER_CASE = {name.lower(): ellipsoid for name, ellipsoid in NAMED_ELLIPSOIDS.items()}

WGS84 = NAMED_ELLIPSOIDS["WGS84"]
GRS80 = NAMED_ELLIPSOIDS["GRS80"]
