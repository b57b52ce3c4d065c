"""Dual numbers: a namespace that wraps another, and carries two derivatives with each value.

A formula run in it gives its own derivatives, with no step to choose and no digits lost to one.
Comparisons look at values alone, so the derivative is that of the branch taken. Hence three rules
for a formula that is to be differentiated:

- Zero counts as positive, whatever its sign. Pair ``abs(x)`` with ``x >= 0``, ``x < 0`` or
  `copysign`, and not with ``x > 0``.
- A branch for one special point must have the right slope there, as well as the right value.
- `iterate` takes one step more than it is asked to, which makes the derivatives of Newton's method
  exact. Those of an iteration that converges only linearly may lag far behind its values.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from auxcore._engines.namespace import Mask, Namespace, Real, State, is_branch, map_leaves

Slopes: TypeAlias = tuple[Real, Real]
"""The derivatives by two variables. None stands for a zero, and so costs no arithmetic."""

_CONSTANT: Slopes = None, None


class Dual:
    """A real and its derivatives. Any other real that it meets is a constant."""

    __slots__ = ("slopes", "value", "xp")
    __array_ufunc__ = None  # so that an array on the left of an operator defers to this class

    def __init__(self, xp: Namespace, value: Real, slopes: Slopes) -> None:
        self.xp, self.value, self.slopes = xp, value, slopes

    def chained(self, value: Real, derivative: Real) -> "Dual":
        """Apply the chain rule: return f(self), given the value of f and its derivative here."""
        return Dual(self.xp, value, _scaled(self.slopes, derivative))

    def __add__(self, other: Real) -> "Dual":
        return Dual(self.xp, self.value + _value(other), _sum(self.slopes, _slopes(other)))

    def __radd__(self, other: Real) -> "Dual":
        return Dual(self.xp, other + self.value, self.slopes)

    def __neg__(self) -> "Dual":
        return Dual(self.xp, -self.value, _negated(self.slopes))

    def __sub__(self, other: Real) -> Real:
        if isinstance(other, tuple):  # a `Complex`, whose `__rsub__` handles this
            return NotImplemented
        slopes = _sum(self.slopes, _negated(_slopes(other)))
        return Dual(self.xp, self.value - _value(other), slopes)

    def __rsub__(self, other: Real) -> "Dual":
        return Dual(self.xp, other - self.value, _negated(self.slopes))

    def __mul__(self, other: Real) -> "Dual":
        factor = _value(other)
        return Dual(self.xp, self.value * factor, _weighted_slopes(self, factor, other, self.value))

    def __rmul__(self, other: Real) -> "Dual":
        return self.chained(other * self.value, other)

    def __truediv__(self, other: Real) -> "Dual":
        return _ratio(self.xp, lambda x, y: x / y, self, other)

    def __rtruediv__(self, other: Real) -> "Dual":
        return _ratio(self.xp, lambda x, y: x / y, other, self)

    def __abs__(self) -> "Dual":
        return self.chained(abs(self.value), _sign(self.xp, self.value))

    def __lt__(self, other: Real) -> Mask:
        return self.value < _value(other)

    def __le__(self, other: Real) -> Mask:
        return self.value <= _value(other)

    def __gt__(self, other: Real) -> Mask:
        return self.value > _value(other)

    def __ge__(self, other: Real) -> Mask:
        return self.value >= _value(other)

    def __eq__(self, other: Real) -> Mask:
        return self.value == _value(other)

    def __bool__(self) -> bool:
        raise TypeError("a formula cannot branch on a value: use xp.where or xp.amend")


def _value(x: Real) -> Real:
    return x.value if isinstance(x, Dual) else x


def _slopes(x: Real) -> Slopes:
    return x.slopes if isinstance(x, Dual) else _CONSTANT


def _map_slopes(function: Callable[[Real], Real], slopes: Slopes) -> Slopes:
    first, second = (None if slope is None else function(slope) for slope in slopes)
    return first, second


def _scaled(slopes: Slopes, factor: Real) -> Slopes:
    return _map_slopes(lambda slope: slope * factor, slopes)


def _negated(slopes: Slopes) -> Slopes:
    return _map_slopes(lambda slope: -slope, slopes)


def _add_slope(a: Real, b: Real) -> Real:
    if a is None:
        return b
    if b is None:
        return a
    return a + b


def _sum(one: Slopes, other: Slopes) -> Slopes:
    return _add_slope(one[0], other[0]), _add_slope(one[1], other[1])


def _weighted_slopes(x: Real, x_weight: Real, y: Real, y_weight: Real) -> Slopes:
    """Return the slopes of a weighted sum of x and y."""
    return _sum(_scaled(_slopes(x), x_weight), _scaled(_slopes(y), y_weight))


def _ratio(xp: Namespace, divide: Callable[[Real, Real], Real], x: Real, y: Real) -> Dual:
    """Return x/y by the quotient rule, with `divide` for each division."""
    value = divide(_value(x), _value(y))
    slopes = _sum(_slopes(x), _negated(_scaled(_slopes(y), value)))
    return Dual(xp, value, _map_slopes(lambda slope: divide(slope, _value(y)), slopes))


def _sign(xp: Namespace, x: Real) -> Real:
    """Return ±1, and +1 for either zero."""
    return xp.copysign(1, x + xp.zero)


class DualParts(NamedTuple):
    """A dual as a tuple, which the wrapped namespace can take through branches and loops."""

    value: Real
    first: Real
    second: Real


def _delegate_constants(method: Callable[..., Any]) -> Callable[..., Any]:
    """Decorate a method, so that the wrapped namespace runs it if no argument is a dual."""

    def dispatch(self: "Duals", *arguments: Real) -> Any:
        if any(isinstance(argument, Dual) for argument in arguments):
            return method(self, *arguments)
        return getattr(self.base, method.__name__)(*arguments)

    return dispatch


class Duals(Namespace):
    """The namespace of `Dual` numbers, whose parts are the reals of `base`."""

    def __init__(self, base: Namespace) -> None:
        self.base = base
        self.epsilon, self.input_epsilon = base.epsilon, base.input_epsilon
        self.degree, self.radian = base.degree, base.radian
        self.nan, self.zero = base.nan, base.zero

    def variable(self, value: Real, first: Real = None, second: Real = None) -> Dual:
        """Return a value with the derivatives given; one left out is zero."""
        return Dual(self.base, value, (first, second))

    def parts(self, x: Real) -> DualParts:
        """Return the value and both derivatives of a dual or a constant."""
        return DualParts(
            _value(x), *(self.zero if slope is None else slope for slope in _slopes(x))
        )

    def _packed(self, state: Any) -> Any:
        """Turn every leaf into `DualParts`: even a constant, since a loop may make it vary."""
        return map_leaves(self.parts, state)

    def _unpacked(self, tree: Any) -> Any:
        """Turn each `DualParts` in nested tuples back into a dual."""
        if isinstance(tree, DualParts):
            return self.variable(*tree)
        if is_branch(tree):
            return tuple.__new__(type(tree), map(self._unpacked, tree))
        return tree

    def _zip_slopes(
        self, function: Callable[[Real, Real], Real], one: Slopes, other: Slopes
    ) -> Slopes:
        """Apply a function to matching slopes, unless both are zero everywhere."""

        def apply(a: Real, b: Real) -> Real:
            if a is None and b is None:
                return None
            return function(self.zero if a is None else a, self.zero if b is None else b)

        return apply(one[0], other[0]), apply(one[1], other[1])

    def _selected(self, condition: Mask, chosen: Slopes, otherwise: Slopes) -> Slopes:
        return self._zip_slopes(lambda a, b: self.base.where(condition, a, b), chosen, otherwise)

    @_delegate_constants
    def where(self, condition: Mask, chosen: Real, otherwise: Real) -> Real:
        value = self.base.where(condition, _value(chosen), _value(otherwise))
        return self.variable(value, *self._selected(condition, _slopes(chosen), _slopes(otherwise)))

    def amend(
        self, value: State, condition: Mask, function: Callable[..., State], *arguments: Any
    ) -> State:
        def packed_function(*packed: Any) -> Any:
            return self._packed(function(*self._unpacked(packed)))

        given = map_leaves(
            lambda x: DualParts(x.value, *x.slopes) if isinstance(x, Dual) else x, arguments
        )
        result: State = self._unpacked(
            self.base.amend(self._packed(value), condition, packed_function, *given)
        )
        return result

    def iterate(
        self, step: Callable[[State], tuple[State, Mask]], state: State, limit: int
    ) -> State:
        # From a guess that happens to be close, the value converges a step before its derivatives.
        # So each point continues while its previous step, not its current one, asked to.
        def packed_step(packed: Any) -> tuple[Any, Mask]:
            parts, was_going = packed
            stepped, going = step(self._unpacked(parts))
            return (self._packed(stepped), self.base.where(going, 1, 0)), was_going > 0

        parts, _ = self.base.iterate(packed_step, (self._packed(state), 1), limit)
        result: State = self._unpacked(parts)
        return result

    def fold(self, step: Callable[[State, Real], State], state: State, table: Any) -> State:
        def packed_step(parts: Any, entry: Real) -> Any:
            return self._packed(step(self._unpacked(parts), entry))

        result: State = self._unpacked(self.base.fold(packed_step, self._packed(state), table))
        return result

    @_delegate_constants
    def copysign(self, x: Real, y: Real) -> Real:
        xp, size, sign = self.base, _value(x), _value(y)
        if not isinstance(x, Dual):
            return xp.copysign(size, sign + xp.zero)
        value = xp.copysign(size, xp.where(size == 0, sign, sign + xp.zero))
        if not isinstance(y, Dual):
            return x.chained(value, _sign(xp, size) * xp.copysign(1, sign))
        # Where both pass through zero, as on the equator, the signs of the zeros mean nothing.
        # The result is then in proportion to y, and moves the way that y does.
        crossing = ((size == 0) | (sign == 0)) & (abs(size) + abs(sign) < xp.epsilon)
        with_y = self._zip_slopes(xp.copysign, x.slopes, y.slopes)
        usual = _scaled(x.slopes, _sign(xp, size) * _sign(xp, sign))
        return self.variable(value, *self._selected(crossing, with_y, usual))

    def rint(self, x: Real) -> Real:
        return self.base.rint(_value(x))

    @_delegate_constants
    def reduce_turns(self, degrees: Real) -> Real:
        return self.variable(self.base.reduce_turns(degrees.value), *degrees.slopes)

    @_delegate_constants
    def quotient(self, x: Real, y: Real) -> Real:
        return _ratio(self.base, self.base.quotient, x, y)

    @_delegate_constants
    def sqrt(self, x: Real) -> Real:
        xp = self.base
        root = xp.sqrt(x.value)
        rate = xp.quotient(1, 2 * root)
        # A zero slope stays zero even at x = 0, where multiplying by the rate would give NaN.
        slopes = _map_slopes(
            lambda slope: xp.where(root + abs(slope) == 0, 0, slope * rate), x.slopes
        )
        return self.variable(root, *slopes)

    @_delegate_constants
    def rsqrt(self, x: Real) -> Real:
        value = self.base.rsqrt(x.value)
        return x.chained(value, -value * value * value / 2)

    @_delegate_constants
    def norm(self, x: Real, y: Real) -> Real:
        length = self.base.norm(_value(x), _value(y))
        # The origin gets no slope, which is right for any smooth function of the distance from it.
        divisor = self.base.where(length == 0, 1, length)
        return self.variable(
            length, *_weighted_slopes(x, _value(x) / divisor, y, _value(y) / divisor)
        )

    @_delegate_constants
    def direction(self, y: Real, x: Real) -> tuple[Real, Real]:
        # Differentiate the angle, since the quotient rule would cancel in a part that is near 1.
        sin, cos = self.base.direction(_value(y), _value(x))
        return self._sincos_with_slopes(sin, cos, self._angle_slopes(y, x))

    @_delegate_constants
    def exp(self, x: Real) -> Real:
        value = self.base.exp(x.value)
        return x.chained(value, value)

    @_delegate_constants
    def expm1(self, x: Real) -> Real:
        return x.chained(self.base.expm1(x.value), self.base.exp(x.value))

    @_delegate_constants
    def log(self, x: Real) -> Real:
        return x.chained(self.base.log(x.value), self.base.quotient(1, x.value))

    @_delegate_constants
    def log1p(self, x: Real) -> Real:
        return x.chained(self.base.log1p(x.value), self.base.quotient(1, 1 + x.value))

    @_delegate_constants
    def asinh(self, x: Real) -> Real:
        xp = self.base
        size = xp.maximum(abs(x.value), 1)
        return x.chained(xp.asinh(x.value), 1 / (size * xp.norm(1 / size, x.value / size)))

    @_delegate_constants
    def sinhcosh(self, x: Real) -> tuple[Real, Real]:
        sinh, cosh = self.base.sinhcosh(x.value)
        return x.chained(sinh, cosh), x.chained(cosh, sinh)

    def _sincos_with_slopes(self, sin: Real, cos: Real, radians: Slopes) -> tuple[Real, Real]:
        """Return the sine and cosine of an angle that has these slopes."""
        return (
            self.variable(sin, *_scaled(radians, cos)),
            self.variable(cos, *_scaled(radians, -sin)),
        )

    @_delegate_constants
    def sincos(self, x: Real) -> tuple[Real, Real]:
        return self._sincos_with_slopes(*self.base.sincos(x.value), x.slopes)

    @_delegate_constants
    def sincosd(self, whole: Real, rest: Real = 0) -> tuple[Real, Real]:
        radians = _scaled(_sum(_slopes(whole), _slopes(rest)), self.degree)
        return self._sincos_with_slopes(*self.base.sincosd(_value(whole), _value(rest)), radians)

    @_delegate_constants
    def sincos_small(self, x: Real) -> tuple[Real, Real]:
        sin, cos_less_1 = self.base.sincos_small(x.value)
        return x.chained(sin, 1 + cos_less_1), x.chained(cos_less_1, -sin)

    def _angle_slopes(self, y: Real, x: Real) -> Slopes:
        """Return the slopes of the direction of (x, y), in radians. At the origin they are NaN."""
        up, right = _value(y), _value(x)
        scale = self.base.quotient(1, right * right + up * up)
        return _weighted_slopes(y, right * scale, x, -up * scale)

    @_delegate_constants
    def atan2d(self, y: Real, x: Real) -> tuple[Real, Real]:
        whole, rest = self.base.atan2d(_value(y), _value(x))
        return whole, self.variable(rest, *_scaled(self._angle_slopes(y, x), self.radian))

    def atand_quadrant(self, y: Real, x: Real) -> tuple[Real, Real]:
        whole, rest = self.atan2d(y, x)
        return whole, rest

    atand_half_plane = atand_quadrant
