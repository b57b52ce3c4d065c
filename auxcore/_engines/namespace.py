"""The small mathematical vocabulary, ``xp``, in which every formula is written.

A formula is a pointwise function ``formula(xp, constants, *values)``. It uses arithmetic,
comparisons, ``&``, ``|``, ``abs`` and the methods below, and never branches in Python on a value,
so the same text runs on NumPy arrays, SIMD registers, decimals and mpmath's numbers. Its literals
are integers, which are exact in all of them. It selects before it divides, since mpmath cannot
divide by zero in a branch that is then discarded.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Real: TypeAlias = Any
"""A real number, or many of them, of whichever type the namespace works in."""

Mask: TypeAlias = Any
"""The result of comparing reals."""

State = TypeVar("State")
"""A real, or nested tuples of reals."""

Kind = TypeVar("Kind", bound=type)


class Table(tuple[Real, ...]):
    """Constants for `fold` and `pick`. Compiled code does not depend on how many there are.

    An entry is a number, or a row: nested tuples of numbers and flags. There is at least one row,
    and all rows have the same form and the same flags.
    """

    __slots__ = ()


class PairArray:
    """A large array of pairs of float32, which `gather` reads where it lies."""

    def __init__(self, pairs: NDArray[np.float32]) -> None:
        self.array = np.ascontiguousarray(pairs, np.float32)
        if self.array.shape[1:] != (2,) or not self.array.size:
            raise ValueError(f"a store holds at least one pair, not the shape {self.array.shape}")


class Signal:
    """A flag that a formula raises, by `signal`, to tell its caller of a rare event."""

    def __init__(self) -> None:
        self.array = np.zeros(1)

    def take(self) -> bool:
        """Tell whether the flag is up, and lower it."""
        if not self.array.item():
            return False
        self.array[0] = 0
        return True


SHARED: set[type] = set()


def shared(kind: Kind) -> Kind:
    """Mark a class of constants, such as an ellipsoid's, whose instances many formulas hold.

    An engine then prepares each instance only once.
    """
    SHARED.add(kind)
    return kind


def is_branch(tree: object) -> bool:
    """Tell a tuple of separate values from a single value or a `Table`."""
    return isinstance(tree, tuple) and not isinstance(tree, Table)


def map_leaves(function: Callable[..., Any], tree: Any, *others: Any) -> Any:
    """Apply a function to the matching leaves of nested, possibly named, tuples."""
    if not is_branch(tree):
        return function(tree, *others)
    items = [map_leaves(function, *parts) for parts in zip(tree, *others, strict=True)]
    return tuple.__new__(type(tree), items)


def leaves(tree: Any) -> Iterator[Any]:
    """Yield the leaves of nested tuples in order."""
    if is_branch(tree):
        for item in tree:
            yield from leaves(item)
    else:
        yield tree


class Namespace(ABC):
    """Elementary functions and control flow for one type of number."""

    epsilon: Real
    """The unit roundoff: 2⁻⁵³ for doubles."""
    input_epsilon: Real
    """The unit roundoff of the caller's numbers, which may be shorter than the working ones."""
    degree: Real
    """One degree in radians."""
    radian: Real
    """One radian in degrees."""
    nan: Real
    zero: Real
    """+0, which turns −0 into +0 when added to it."""

    @abstractmethod
    def where(self, condition: Mask, chosen: Real, otherwise: Real) -> Real:
        """Select between two values."""

    @abstractmethod
    def amend(
        self, value: State, condition: Mask, function: Callable[..., State], *arguments: Any
    ) -> State:
        """Replace value by function(*arguments) where the condition holds.

        It costs little if the condition is rare. The function must get all that varies from point
        to point through its arguments.
        """

    @abstractmethod
    def iterate(
        self, step: Callable[[State], tuple[State, Mask]], state: State, limit: int
    ) -> State:
        """Repeat ``state, going = step(state)``; each point stops when its own `going` fails.

        One step more must do no harm, since dual numbers take it to settle their derivatives.
        """

    def iterate_on(
        self, step: Callable[[State, Any], tuple[State, Mask]], state: State, limit: int, given: Any
    ) -> State:
        """Do `iterate` with ``step(state, given)``, where nothing else varies from point to point.

        An engine that works on whole blocks can then go on with the unfinished points alone.
        """
        return self.iterate(lambda state: step(state, given), state, limit)

    def fold(self, step: Callable[[State, Real], State], state: State, table: Table) -> State:
        """Repeat ``state = step(state, entry)`` over a table."""
        for entry in table:
            state = step(state, entry)
        return state

    def pick(self, table: Table, index: Real) -> Any:
        """Return each point's own entry of a table. An index outside it gives the first entry."""
        return table[int(index) if 0 <= index < len(table) else 0]

    def gather(self, store: PairArray, index: Real) -> tuple[Real, Real]:
        """Return each point's own pair from a store. An index outside it gives the first pair."""
        first, second = store.array[int(index) if 0 <= index < len(store.array) else 0].tolist()
        return self.zero + first, self.zero + second

    def signal(self, flag: Signal, condition: Mask) -> None:
        """Raise the flag if the condition holds for any point."""
        if np.any(condition):
            flag.array[0] = 1

    @abstractmethod
    def copysign(self, x: Real, y: Real) -> Real:
        """Return |x| with the sign of y."""

    @abstractmethod
    def rint(self, x: Real) -> Real:
        """Round to the nearest integer, ties to even."""

    @abstractmethod
    def reduce_turns(self, degrees: Real) -> Real:
        """Subtract whole turns, exactly, to leave at most 180° either way."""

    @abstractmethod
    def sqrt(self, x: Real) -> Real:
        """Return √x."""

    @abstractmethod
    def exp(self, x: Real) -> Real:
        """Return eˣ."""

    @abstractmethod
    def expm1(self, x: Real) -> Real:
        """Return eˣ − 1."""

    @abstractmethod
    def log(self, x: Real) -> Real:
        """Return ln x."""

    @abstractmethod
    def log1p(self, x: Real) -> Real:
        """Return ln(1 + x)."""

    @abstractmethod
    def sincos(self, x: Real) -> tuple[Real, Real]:
        """Return the sine and cosine of x radians."""

    @abstractmethod
    def sincosd(self, whole: Real, rest: Real = 0) -> tuple[Real, Real]:
        """Return the sine and cosine of whole + rest degrees, exact at right angles."""

    def sincosd_latitude(self, degrees: Real) -> tuple[Real, Real]:
        """Do `sincosd` for at most 90° either way, keeping the sign of zero."""
        sin, cos = self.sincosd(degrees)
        return self.copysign(sin, degrees), cos

    @abstractmethod
    def _atand_octant(self, y: Real, x: Real) -> tuple[Real, Real]:
        """Do `atan2d` for 0 ≤ y ≤ x, x > 0."""

    def sincos_small(self, x: Real) -> tuple[Real, Real]:
        """Return sin x and cos x − 1, fastest where x is small."""
        sin, cos = self.sincos(x / 2)
        return 2 * sin * cos, -2 * sin * sin

    def sinhcosh_small(self, x: Real) -> tuple[Real, Real]:
        """Return sinh x and cosh x − 1, fastest where x is small."""
        sinh, cosh = self.sinhcosh(x)
        return sinh, sinh * sinh / (1 + cosh)

    def atan2d(self, y: Real, x: Real) -> tuple[Real, Real]:
        """Return the direction of (x, y) in degrees, as a multiple of 45 and the rest.

        Left unsummed, the two parts carry more digits than one number could. The origin gives 0.
        """
        across, along = abs(y), abs(x)
        steep = across > along
        small, large = self.where(steep, along, across), self.where(steep, across, along)
        whole, rest = self._atand_octant(small, self.where(large == 0, 1, large))
        # Reflect in the diagonal, then in the y axis, then in the x axis.
        diagonal, north = self.copysign(1, along - across), self.copysign(1, y)
        east = self.copysign(1, x + self.zero)
        whole = 90 - east * (45 + diagonal * (45 - whole))
        return north * whole, north * east * diagonal * rest

    def minimum(self, x: Real, bound: Real) -> Real:
        """Return the lesser of the two; NaN if x is NaN."""
        return self.where(x > bound, bound, x)

    def maximum(self, x: Real, bound: Real) -> Real:
        """Return the greater of the two; NaN if x is NaN."""
        return self.where(x < bound, bound, x)

    def clip(self, x: Real, low: Real, high: Real) -> Real:
        """Bring x into a range; NaN stays."""
        return self.minimum(self.maximum(x, low), high)

    def quotient(self, x: Real, y: Real) -> Real:
        """Divide where y may be zero, and infinity is then the answer."""
        return x / y

    def rsqrt(self, x: Real) -> Real:
        """Return 1/√x, fastest where x is near 1."""
        return 1 / self.sqrt(x)

    def norm(self, x: Real, y: Real) -> Real:
        """Return √(x² + y²), for operands whose squares are in range."""
        return self.sqrt(x * x + y * y)

    def direction(self, y: Real, x: Real) -> tuple[Real, Real]:
        """Return the sine and cosine of the direction of (x, y)."""
        length = self.norm(x, y)
        return y / length, x / length

    def asinh(self, x: Real) -> Real:
        """Return the inverse hyperbolic sine."""
        size = abs(x)
        bounded = self.minimum(size, 1 / self.epsilon)
        usual = self.log1p(bounded + bounded * bounded / (1 + self.norm(1, bounded)))
        whole = self.amend(usual, size > bounded, lambda s: self.log(s) + self.log(2), size)
        return self.copysign(whole, x)

    def sinhcosh(self, x: Real) -> tuple[Real, Real]:
        """Return sinh x and cosh x, for eˣ in range."""
        grown = self.expm1(abs(x))
        shrunk = 1 / (1 + grown)
        excess = grown * shrunk * grown / 2
        return self.copysign((grown + grown * shrunk) / 2, x), 1 + excess

    def either(self, condition: Mask, chosen: State, otherwise: State) -> State:
        """Do `where` for each part of two values of the same form."""
        selected: State = map_leaves(partial(self.where, condition), chosen, otherwise)
        return selected

    def nan_unless(self, condition: Mask, value: State) -> State:
        """Turn value, or every part of it, into NaN where the condition fails."""
        blanked: State = map_leaves(lambda part: self.where(condition, part, self.nan), value)
        return blanked
