"""The NumPy engine: ufuncs on blocks small enough that the temporaries stay in cache."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from auxcore._engines.decimals import precisely
from auxcore._engines.doubles import NUMBER_TYPES, Doubles
from auxcore._engines.kernel import Build, Columns, Formula, Kernel, PointFunction
from auxcore._engines.namespace import (
    ARRAYS_BY_ADDRESS,
    ArrayRef,
    CallersArrayRef,
    Mask,
    Real,
    State,
    Table,
    array_of,
    map_leaves,
)


@cache
def _half_degree_table() -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return the correctly rounded sines and cosines of −360°, −359.5°, … 360°."""
    quarter = precisely(lambda xp: [float(xp.sincosd(xp.number(k / 2))[0]) for k in range(181)])
    half = np.array(quarter + quarter[-2:0:-1])
    turn = np.concatenate([half, 0 - half])
    steps = np.arange(-720, 721)
    return turn[steps % 720], turn[(steps + 180) % 720]


def _safe_indices(index: Real, length: int) -> Any:
    """Convert indices to integers, with 0 in place of any that is out of range or NaN."""
    return np.where((index >= 0) & (index < length), index, 0).astype(np.intp)


class Arrays(Doubles):
    """The namespace of flat float64 arrays, among which constants are plain floats."""

    _max_reduced_degrees = 360

    def where(self, condition: Mask, chosen: Real, otherwise: Real) -> Real:
        # Neighbouring points mostly choose alike, and counting is far quicker than selecting.
        count = np.count_nonzero(condition)
        if 0 < count < np.size(condition):
            # Select with integer bit operations. np.where branches at each element, which is slow
            # when the condition is scattered and the processor cannot predict it.
            yes, no = (np.asarray(x, np.float64).view(np.int64) for x in (chosen, otherwise))
            return ((yes ^ no) * condition ^ no).view(np.float64)
        value = chosen if count else otherwise
        return value if isinstance(value, np.ndarray) else np.float64(value)

    def amend(
        self, value: State, condition: Mask, function: Callable[..., State], *arguments: Any
    ) -> State:
        count = np.count_nonzero(condition)
        if count == 0:
            return value
        if count == np.size(condition):
            return function(*arguments)
        rows = np.flatnonzero(condition)

        def patched(old: Real, new: Real) -> Real:
            merged = np.full(condition.shape, old, dtype=np.float64)
            merged[rows] = new
            return merged

        selected = map_leaves(lambda x: x[rows] if np.ndim(x) else x, arguments)
        result: State = map_leaves(patched, value, function(*selected))
        return result

    def iterate(
        self, step: Callable[[State], tuple[State, Mask]], state: State, limit: int
    ) -> State:
        state, going = step(state)
        for _ in range(limit - 1):
            if not np.any(going):
                break
            stepped, still_going = step(state)
            state = self.either(going, stepped, state)
            going = going & still_going
        return state

    def iterate_on(
        self, step: Callable[[State, Any], tuple[State, Mask]], state: State, limit: int, given: Any
    ) -> State:
        # Step all points together until some finish, and then resume with the others alone.
        for steps_left in reversed(range(limit)):
            state, going = step(state, given)
            if steps_left == 0 or not np.all(going):
                break
        if steps_left == 0:
            return state
        return self.amend(state, going, partial(self.iterate_on, step), state, steps_left, given)

    def pick(self, table: Table, index: Real) -> Any:
        rows = _safe_indices(index, len(table))
        first = rows.min()
        if first == rows.max():
            return table[first]

        def column(*entries: Any) -> Any:
            alike = all(entry == entries[0] for entry in entries)
            return entries[0] if alike else np.array(entries).take(rows)

        return map_leaves(column, *table)

    def gather(
        self, array: ArrayRef | CallersArrayRef, index: Real, count: int
    ) -> tuple[Real, ...]:
        first = _safe_indices(index, array.length - count + 1)
        if np.ndim(array.address) == 0:
            values = array_of(array)
            return tuple(values[k:].take(first).astype(np.float64) for k in range(count))
        columns = np.empty((count, len(array.address)))
        order = np.argsort(array.address)
        starts = np.flatnonzero(np.diff(array.address[order])) + 1
        first = np.broadcast_to(first, order.shape)
        for points in np.split(order, starts):
            values = ARRAYS_BY_ADDRESS[int(array.address[points[0]])]
            columns[:, points] = values[first[points] + np.arange(count)[:, None]]
        return tuple(columns)

    def reduce_turns(self, degrees: Real) -> Real:
        within_turn = np.fmod(degrees, 360)
        return within_turn - 360 * np.rint(within_turn / 360)

    def sincos(self, x: Real) -> tuple[Real, Real]:
        return np.sin(x), np.cos(x)

    def sincosd(self, whole: Real, rest: Real = 0) -> tuple[Real, Real]:
        whole, rest = self._within_reach(whole, rest)
        # A table and a short series take half the time of NumPy's sin and cos, and never round
        # the whole angle to radians.
        steps = np.rint(2 * (whole + rest))
        x = (whole - steps / 2 + rest) * self.degree
        rows = (steps + 720).astype(np.intp)
        sin, cos = (column.take(rows, mode="clip") for column in _half_degree_table())
        z = x * x
        sin_x = x + x * z * (z * (1 / 120) - 1 / 6)
        cos_x_less_1 = z * (z * (1 / 24) - 1 / 2)
        return sin + (sin * cos_x_less_1 + cos * sin_x), cos + (cos * cos_x_less_1 - sin * sin_x)

    def _atand_small(self, tangent: Real) -> Real:
        return np.arctan(tangent) * self.radian

    # These methods are NumPy's own ufuncs.
    copysign: Any = np.copysign
    rint: Any = np.rint
    sqrt: Any = np.sqrt
    exp: Any = np.exp
    expm1: Any = np.expm1
    log: Any = np.log
    log1p: Any = np.log1p
    asinh: Any = np.arcsinh
    minimum: Any = np.minimum
    maximum: Any = np.maximum


_ARRAYS = Arrays()


def _rounded(constant: Any) -> Any:
    """Round a constant, or the numbers in a table, to doubles. Leave anything else as it is."""
    if isinstance(constant, Table):
        return Table(map_leaves(_rounded, entry) for entry in constant)
    return float(constant) if type(constant) in NUMBER_TYPES else constant


class NumpyKernel(Kernel):
    """A formula run by NumPy."""

    block_size = 12288

    def __init__(self, formula: Formula, build: Build) -> None:
        super().__init__(formula, build)
        self._constants = map_leaves(_rounded, precisely(build))

    def _evaluate(self, values: Any) -> tuple[Real, ...]:
        with np.errstate(all="ignore"):
            return self.formula.function(_ARRAYS, self._constants, *values)

    def block(self, inputs: Columns, outputs: Columns) -> None:
        for output, result in zip(outputs, self._evaluate(inputs), strict=True):
            output[:] = result

    def _make_point(self) -> PointFunction:
        # NumPy's scalars go through the same loops as its arrays, at a fraction of the overhead.
        return lambda values: tuple(map(float, self._evaluate(map(np.float64, values))))
