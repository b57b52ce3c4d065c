"""The base class of the two high-precision namespaces, those of `decimal` and of mpmath."""

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import Any

from auxcore._engines.namespace import Mask, Namespace, Real, State


class Scalars(Namespace):
    """A namespace that takes one number at a time, with more digits than a double has.

    The constants of every formula are computed in such a namespace.
    """

    for_doubles: bool
    """Whether the constants are going to be rounded to doubles."""

    @abstractmethod
    def number(self, value: float) -> Real:
        """Convert a float or an integer."""

    def where(self, condition: Mask, chosen: Real, otherwise: Real) -> Real:
        # An integer is converted, since dividing it by another integer would give a mere float.
        value = chosen if condition else otherwise
        return self.number(value) if type(value) is int else value

    def amend(
        self, value: State, condition: Mask, function: Callable[..., State], *arguments: Any
    ) -> State:
        return function(*arguments) if condition else value

    def iterate(
        self, step: Callable[[State], tuple[State, Mask]], state: State, limit: int
    ) -> State:
        going = True
        # The limit is meant for doubles, and more digits may need more steps.
        for _ in range(100 * limit):
            if not going:
                break
            state, going = step(state)
        return state

    def copysign(self, x: Real, y: Real) -> Real:
        return self.where(y < 0, -abs(x), abs(x))

    def quotient(self, x: Real, y: Real) -> Real:
        return x / y if y else x * self.number(math.inf)

    def reduce_turns(self, degrees: Real) -> Real:
        if abs(degrees) <= 180:
            return self.zero + degrees
        if not abs(degrees) < math.inf:
            return self.nan
        if abs(degrees) > 720:  # in integers, as a multiple of 360 may have too many digits
            whole = int(degrees)
            degrees = (degrees - whole) + whole % 720
        return degrees - 360 * self.rint(degrees / 360)

    def sincosd(self, whole: Real, rest: Real = 0) -> tuple[Real, Real]:
        degrees = self.reduce_turns(whole) + rest
        if not abs(degrees) < math.inf:
            return self.nan, self.nan
        quadrant = self.rint(degrees / 90)
        sin, cos = self.sincos((degrees - 90 * quadrant) * self.degree)
        return ((sin, cos), (cos, -sin), (-sin, -cos), (-cos, sin))[int(quadrant) % 4]

    def sincosd_latitude(self, degrees: Real) -> tuple[Real, Real]:
        if abs(degrees) <= 45:
            return self.sincos(degrees * self.degree)
        cos, sin = self.sincos((90 - abs(degrees)) * self.degree)
        return self.copysign(sin, degrees), cos

    @abstractmethod
    def _atand_octant(self, y: Real, x: Real) -> Real:
        """Return atan(y/x) in degrees, for 0 ≤ y ≤ x and x > 0."""

    def atand_quadrant(self, y: Real, x: Real) -> tuple[Real, Real]:
        if y > x:
            return self.number(90), -self._atand_octant(x, y)
        return self.zero, self._atand_octant(y, self.where(x == 0, 1, x))
