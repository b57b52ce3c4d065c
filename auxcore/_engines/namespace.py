"""The namespace ``xp``: the mathematical functions in which every formula is written.

A formula is a pointwise function ``formula(xp, constants, *values)``. The same text runs on NumPy
arrays, SIMD registers, decimals and mpmath's numbers, provided that it keeps these rules:

- It uses only arithmetic, comparisons, ``&``, ``|``, ``abs`` and the methods of `Namespace`.
- It never branches in Python on a value that varies from point to point. It uses `where`, `amend`
  and `iterate` instead.
- Its literals are integers, which are exact in every type of number.
- It replaces a zero divisor before it divides. Both arguments of `where` are always computed, and
  mpmath raises on a division by zero even if the result is then discarded.

The constants are nested tuples, usually named ones. Their leaves are numbers, flags, and instances
of `Table` and `Signal`.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import partial, singledispatch
from typing import Any, NamedTuple, TypeAlias, TypeVar
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

Real: TypeAlias = Any
"""A real number, or many of them, of whichever type the namespace works in."""

Mask: TypeAlias = Any
"""The result of comparing reals."""

State = TypeVar("State")
"""A real, or nested tuples of reals."""

Class = TypeVar("Class", bound=type)


class Table(tuple[Real, ...]):
    """A sequence of constants, which a formula loops over with `fold` or indexes with `pick`.

    Its length is data, so tables of different lengths share the same compiled code. An entry is
    either a number or a row, which is nested tuples of numbers and flags. A table of rows has at
    least one, and all its rows have the same structure and the same flags.
    """

    __slots__ = ()


class ArrayRef(NamedTuple):
    """Where a `GatherArray` of float32 lies in memory.

    Its parts are ordinary constants, so it can stand in the rows of a table, and each point can
    `pick` another array. Its owner must keep the array for as long as a kernel has the reference.
    """

    address: Real
    """An address has 47 bits, so a double holds it exactly."""
    length: Real


class DoubleArrayRef(ArrayRef):
    """The same, for an array of float64."""

    __slots__ = ()


class CallersArrayRef(NamedTuple):
    """Where a `CallersArray` lies in memory."""

    address: Real
    length: Real
    key: Real
    """Its key in `ARRAYS_BY_ADDRESS`. Several views of one array may share an address."""
    dtype: str


ARRAYS_BY_ADDRESS: WeakValueDictionary[int, NDArray[Any]] = WeakValueDictionary()
"""How the engines that are not compiled follow an `ArrayRef`."""


class GatherArray:
    """A large flat array of float32 or float64, such as a grid of shifts, for `gather` to read.

    Unlike a `Table`, it is not copied into a kernel's constants.
    """

    def __init__(self, array: NDArray[Any]) -> None:
        is_flat = array.ndim == 1 and array.flags.c_contiguous and array.size > 0
        if not is_flat or array.dtype not in (np.float32, np.float64):
            raise ValueError(f"expected a flat array of floats, not {array.dtype}{array.shape}")
        self.array = ARRAYS_BY_ADDRESS[array.ctypes.data] = array

    def ref(self, xp: Any) -> ArrayRef:
        """Return the constants by which a formula finds the array, in the numbers of xp."""
        ref_class = ArrayRef if self.array.dtype == np.float32 else DoubleArrayRef
        return ref_class(xp.number(self.array.ctypes.data), xp.number(self.array.size))


class CallersArray:
    """A flat array of integers or floats, such as a raster's, for `gather` to read in place."""

    def __init__(self, array: NDArray[Any]) -> None:
        is_flat = array.ndim == 1 and array.flags.c_contiguous and array.size > 0
        if not is_flat or not self.takes(array.dtype):
            raise ValueError(f"expected a flat array of numbers, not {array.dtype}{array.shape}")
        self._array = array.view()
        ARRAYS_BY_ADDRESS[id(self._array)] = self._array

    @staticmethod
    def takes(dtype: np.dtype[Any]) -> bool:
        """Tell whether every engine can read numbers of a type."""
        return dtype.isnative and (dtype.kind in "iu" or dtype.char in "fd")

    def ref(self, xp: Any) -> CallersArrayRef:
        """Return the constants by which a formula finds the array, in the numbers of xp."""
        numbers = self._array.ctypes.data, self._array.size, id(self._array)
        address, length, key = map(xp.number, numbers)
        return CallersArrayRef(address, length, key, self._array.dtype.name)


def array_of(ref: ArrayRef | CallersArrayRef) -> NDArray[Any]:
    """Follow a reference, in an engine that is not compiled."""
    return ARRAYS_BY_ADDRESS[int(ref.key if isinstance(ref, CallersArrayRef) else ref.address)]


class Signal:
    """A flag that a formula sets, with `xp.signal`, to tell its caller of a rare event.

    If `size` is over 1, the formula can also say which of so many things the event concerns.
    """

    def __init__(self, size: int = 1) -> None:
        self.array = np.zeros(size)
        """The flag is at index 0."""

    def is_set(self) -> bool:
        """Tell whether the flag is set."""
        return bool(self.array.item(0))

    def take(self) -> bool:
        """Tell whether the flag is set, and clear it."""
        if not self.array.item(0):
            return False
        self.array[0] = 0
        return True

    def indices(self) -> list[int]:
        """Return the indices that have been signalled. If there are any, 0 is among them."""
        return list(np.flatnonzero(self.array).tolist())


SHARED_TYPES: set[type] = set()
"""The classes that are marked with `shared`."""


def shared(cls: Class) -> Class:
    """Mark a class of constants, such as an ellipsoid's, whose instances many formulas hold.

    An engine then prepares each instance only once.
    """
    SHARED_TYPES.add(cls)
    return cls


def is_branch(tree: object) -> bool:
    """Tell whether a node of nested tuples has children. A `Table` counts as a single leaf."""
    return isinstance(tree, tuple) and not isinstance(tree, Table)


def map_leaves(function: Callable[..., Any], tree: Any, *others: Any) -> Any:
    """Apply a function to each leaf of nested tuples, and return the results in the same form.

    Given further trees of that form, the function gets the matching leaf of each. Named tuples keep
    their classes.
    """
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


@singledispatch
def exact_product(factor: Real, short: Real) -> tuple[Real, Real]:
    """Return a product as a leading part and a remainder. `short` has at most 35 significant bits.

    A type of number that has a fused multiply-add registers a quicker way.
    """
    # Veltkamp's method splits the factor after 18 bits. Were `spread` a plain product, it might be
    # fused with the sums below, and so split nothing.
    spread = factor * 2**35 + factor
    head = spread - (spread - factor)
    return short * head, short * (factor - head)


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
        """Return `chosen` where the condition holds, and `otherwise` elsewhere."""

    @abstractmethod
    def amend(
        self, value: State, condition: Mask, function: Callable[..., State], *arguments: Any
    ) -> State:
        """Return `function(*arguments)` where the condition holds, and `value` elsewhere.

        Unlike `where`, it skips the function for points that do not need it, so it costs little if
        the condition is rare. The function may be called on a subset of the points. It must
        therefore get everything that varies from point to point through its arguments.
        """

    @abstractmethod
    def iterate(
        self, step: Callable[[State], tuple[State, Mask]], state: State, limit: int
    ) -> State:
        """Repeat ``state, going = step(state)`` up to `limit` times, and return the last state.

        Each point stops after the step in which its own `going` is false. One extra step must do no
        harm, since dual numbers take one to make their derivatives converge.
        """

    def iterate_on(
        self, step: Callable[[State, Any], tuple[State, Mask]], state: State, limit: int, given: Any
    ) -> State:
        """Iterate as `iterate` does, but call ``step(state, given)``.

        Everything that varies from point to point must be in `state` or `given`. An engine that
        works on whole blocks can then continue with the unfinished points alone.
        """
        return self.iterate(lambda state: step(state, given), state, limit)

    def fold(self, step: Callable[[State, Real], State], state: State, table: Table) -> State:
        """Run ``state = step(state, entry)`` for each entry of a table, and return the state."""
        for entry in table:
            state = step(state, entry)
        return state

    def pick(self, table: Table, index: Real) -> Any:
        """Return ``table[index]`` for each point. An index out of range gives the first entry."""
        return table[int(index) if 0 <= index < len(table) else 0]

    def gather(
        self, array: ArrayRef | CallersArrayRef, index: Real, count: int
    ) -> tuple[Real, ...]:
        """Return `count` numbers that follow each other in an array, from each point's index on.

        An index that would reach outside the array counts as 0. The array has `count` or more.
        """
        first = int(index) if 0 <= index <= array.length - count else 0
        values = array_of(array)[first : first + count]
        return tuple(self.zero + value for value in values.tolist())

    def gather_square(
        self, array: CallersArrayRef, index: Real, side: int, stride: Real
    ) -> tuple[tuple[Real, ...], ...]:
        """Return `side` rows of `side` numbers, each row starting `stride` after the one before.

        The stride is a constant. If the square would reach outside the array, its numbers are some
        of the array's that mean nothing.
        """
        return tuple(self.gather(array, index + k * stride, side) for k in range(side))

    def signal(self, flag: Signal, condition: Mask, index: Real = None) -> None:
        """Set the flag if the condition holds for any point, and note each such point's index."""
        if np.any(condition):
            if index is not None:
                indices, chosen = np.broadcast_arrays(index, condition)
                flag.array[indices[chosen].astype(np.intp)] = 1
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

    def sincos_octant(self, x: Real) -> tuple[Real, Real]:
        """Return the sine and cosine of x radians, which is at most 45° either way."""
        return self.sincos(x)

    @abstractmethod
    def sincosd(self, whole: Real, rest: Real = 0) -> tuple[Real, Real]:
        """Return the sine and cosine of whole + rest degrees, exact at right angles."""

    def sincosd_latitude(self, degrees: Real) -> tuple[Real, Real]:
        """Return the sine and cosine of −90 to 90 degrees. The sine keeps the sign of a zero."""
        sin, cos = self.sincosd(degrees)
        return self.copysign(sin, degrees), cos

    @abstractmethod
    def atand_quadrant(self, y: Real, x: Real) -> tuple[Real, Real]:
        """Return what `atan2d` does, for y ≥ 0 and x ≥ 0."""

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
        whole, rest = self.atand_quadrant(abs(y), abs(x))
        # Reflect in the y axis, and then in the x axis.
        east, north = self.copysign(1, x + self.zero), self.copysign(1, y)
        return north * (90 - east * (90 - whole)), north * east * rest

    def atand_half_plane(self, y: Real, x: Real) -> tuple[Real, Real]:
        """Return what `atan2d` does, but sooner, for x ≥ 0."""
        whole, rest = self.atand_quadrant(abs(y), x)
        north = self.copysign(1, y)
        return north * whole, north * rest

    def degrees_of_latitude(self, sin: Real, cos: Real) -> Real:
        """Return an angle from −90° to 90°, fastest of all, from its true sine and cosine.

        Unlike the arctangents, it does not allow the two to share a factor.
        """
        whole, rest = self.atand_half_plane(sin, cos)
        return whole + rest

    def arc_excess(self, versine: Real) -> Real:
        """Return t/sin t − 1, given 1 − cos t, for t up to 45°."""
        # In Euler's series, each term is under a sixth of the one before.
        total = self.zero
        for k in range(math.ceil(-float(self.log(self.epsilon)) / math.log(6)), 0, -1):
            total = (1 + total) * versine * k / (2 * k + 1)
        return total

    def minimum(self, x: Real, bound: Real) -> Real:
        """Return the lesser of the two; NaN if x is NaN."""
        return self.where(x > bound, bound, x)

    def maximum(self, x: Real, bound: Real) -> Real:
        """Return the greater of the two; NaN if x is NaN."""
        return self.where(x < bound, bound, x)

    def clip(self, x: Real, low: Real, high: Real) -> Real:
        """Limit x to the range from low to high; NaN if x is NaN."""
        return self.minimum(self.maximum(x, low), high)

    def quotient(self, x: Real, y: Real) -> Real:
        """Return x/y. Unlike the operator, it gives infinity for y = 0 in every namespace."""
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
        # For a huge x, whose square could overflow, asinh x is ln 2x.
        result = self.amend(usual, size > bounded, lambda s: self.log(s) + self.log(2), size)
        return self.copysign(result, x)

    def sinhcosh(self, x: Real) -> tuple[Real, Real]:
        """Return sinh x and cosh x, for eˣ in range."""
        exp_less_1 = self.expm1(abs(x))
        reciprocal = 1 / (1 + exp_less_1)
        cosh_less_1 = exp_less_1 * reciprocal * exp_less_1 / 2
        return self.copysign((exp_less_1 + exp_less_1 * reciprocal) / 2, x), 1 + cosh_less_1

    def either(self, condition: Mask, chosen: State, otherwise: State) -> State:
        """Select as `where` does, between two nested tuples of the same form."""
        selected: State = map_leaves(partial(self.where, condition), chosen, otherwise)
        return selected

    def nan_unless(self, condition: Mask, value: State) -> State:
        """Turn value, or every part of it, into NaN where the condition fails."""
        blanked: State = map_leaves(lambda part: self.where(condition, part, self.nan), value)
        return blanked
