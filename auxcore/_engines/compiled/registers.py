"""Objects that stand for SIMD registers, and emit an LLVM instruction for each operation."""

import math
import struct
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import wraps
from numbers import Number
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir

from auxcore._engines.compiled.in_step import in_step
from auxcore._engines.compiled.masks import RegisterMask
from auxcore._engines.doubles import Doubles
from auxcore._engines.namespace import (
    ArrayRef,
    CallersArrayRef,
    DoubleArrayRef,
    Mask,
    Real,
    State,
    exact_product,
    leaves,
    map_leaves,
)

DOUBLE, INDEX, BIT = ir.DoubleType(), ir.IntType(64), ir.IntType(1)
_FLOAT = ir.FloatType()
_ROUNDER = 1.5 * 2**52
"""Adding this and subtracting it again rounds to an integer, as the sum has no fractional bits."""


class VectorShape(NamedTuple):
    """How the code holds its points."""

    lanes: int
    """How many points it takes at a time."""
    width: int
    """The lanes in each piece of a mask."""
    is_avx2: bool
    """Whether the processor has AVX2 but not AVX-512."""


def _bits(x: float) -> int:
    bits: int = struct.unpack("<Q", struct.pack("<d", x))[0]
    return bits


def _defer_to_other_types(operator: Callable[[Any, Real], Real]) -> Callable[[Any, Real], Real]:
    """Make an operator return NotImplemented for an operand such as a `Complex` of registers."""

    @wraps(operator)
    def checked(self: Any, other: Real) -> Real:
        return operator(self, other) if isinstance(other, Register | Number) else NotImplemented

    return checked


class Register:
    """One double for each of several points."""

    __slots__ = ("constant", "factors", "value", "xp")

    def __init__(self, xp: "Registers", value: Any, *, constant: bool = False) -> None:
        self.xp, self.value = xp, value
        self.constant = constant
        """Whether it is known to be the same for every point of a call."""
        self.factors: tuple[Real, Real] | None = None
        """The operands, if this is a product: a sum then fuses with it, and rounds only once."""

    def _apply(self, instruction: str, *operands: Real) -> "Register":
        xp = self.xp
        value = getattr(xp.builder, instruction)(*map(xp.operand, operands))
        return Register(xp, value, constant=_all_constant(*operands))

    def _compare(self, relation: str, other: Real) -> RegisterMask:
        xp = self.xp
        return RegisterMask.of(
            xp.builder, relation, xp.pieces(self), xp.pieces(other), xp.shape.is_avx2
        )

    @_defer_to_other_types
    def __add__(self, other: Real) -> "Register":
        if type(other) is int and other == 0:
            return self
        if self.factors:
            return self.xp.fma(*self.factors, other)
        if isinstance(other, Register) and other.factors:
            return self.xp.fma(*other.factors, self)
        return self._apply("fadd", self, other)

    @_defer_to_other_types
    def __mul__(self, other: Real) -> "Register":
        product = self._apply("fmul", self, other)
        product.factors = self, other
        return product

    def __neg__(self) -> "Register":
        negative = self._apply("fneg", self)
        if self.factors:
            negative.factors = -self.factors[0], self.factors[1]
        return negative

    @_defer_to_other_types
    def __truediv__(self, other: Real) -> Real:
        if not isinstance(other, Register) and math.frexp(other)[0] == 0.5:  # a power of two
            return self.__mul__(1 / other)
        if self.constant or not _all_constant(other) or self.xp.shape.is_avx2:
            return self._apply("fdiv", self, other)
        # The divisor is the same for every point, so multiply by its reciprocal: with AVX-512 a
        # division takes as long as 30 products. Markstein's correction makes the product round as a
        # division does. It is skipped where an overflow has made the remainder NaN.
        xp, reciprocal = self.xp, self._apply("fdiv", 1, other)
        rough = self * reciprocal
        remainder = xp.fma(-rough, other, self)
        return xp.where(remainder._compare("!=", 0), remainder * reciprocal + rough, rough)

    def __rtruediv__(self, other: Real) -> "Register":
        return self._apply("fdiv", other, self)

    @_defer_to_other_types
    def __sub__(self, other: Real) -> Real:
        return self.__add__(-other)

    def __rsub__(self, other: Real) -> Real:
        return (-self).__add__(other)

    __radd__, __rmul__ = __add__, __mul__

    def __abs__(self) -> "Register":
        return self.xp.call("fabs", self)

    @_defer_to_other_types
    def __lt__(self, other: Real) -> RegisterMask:
        return self._compare("<", other)

    @_defer_to_other_types
    def __le__(self, other: Real) -> RegisterMask:
        return self._compare("<=", other)

    @_defer_to_other_types
    def __gt__(self, other: Real) -> RegisterMask:
        return self._compare(">", other)

    @_defer_to_other_types
    def __ge__(self, other: Real) -> RegisterMask:
        return self._compare(">=", other)

    @_defer_to_other_types
    def __eq__(self, other: Real) -> Mask:
        return self._compare("==", other)

    def __bool__(self) -> bool:
        raise TypeError("a formula cannot branch on a value: use xp.where or xp.amend")


@exact_product.register
def _fused_exact_product(factor: Register, short: Real) -> tuple[Real, Real]:
    head = Register(factor.xp, (factor * short).value)  # so that no later sum fuses with it
    return head, factor.xp.fma(factor, short, -head)


def _all_constant(*operands: Real) -> bool:
    return all(x.constant for x in operands if isinstance(x, Register))


def _dtype_of(array: ArrayRef | CallersArrayRef) -> np.dtype[Any]:
    if isinstance(array, CallersArrayRef):
        return np.dtype(array.dtype)
    return np.dtype(np.float64 if isinstance(array, DoubleArrayRef) else np.float32)


class _Literal(ir.Value):  # type: ignore[misc]
    """A constant vector as text, which is much quicker to make than llvmlite's own."""

    def __init__(self, vector: Any, text: str) -> None:
        self.type, self._text = vector, text

    def get_reference(self) -> str:
        return self._text


@dataclass
class StoredTable:
    """How the compiled code reads a `Table`."""

    entry: Callable[[Any], Any]
    """Emits the loads of the entry with a given index."""
    length: Any
    address: Callable[[Any], Any]
    """Emits the address of an entry's first number."""


@dataclass
class StoredArray:
    """Where the compiled code finds the array of a `Signal`."""

    start: Any
    length: Any


class Registers(Doubles):
    """The compiled namespace's control flow, and its functions that are single instructions."""

    def __init__(self, builder: Any, shape: VectorShape) -> None:
        self.builder, self.shape, self.lanes = builder, shape, shape.lanes
        self.vector = ir.VectorType(DOUBLE, shape.lanes)
        self._integers = ir.VectorType(INDEX, shape.lanes)

    def _repeated(self, vector: Any, text: str) -> Any:
        """Return a constant vector that has the same literal in every lane."""
        elements = ", ".join([f"{vector.element} {text}"] * vector.count)
        return _Literal(vector, f"<{elements}>")

    def _integer(self, value: int) -> Any:
        return self._repeated(self._integers, str(value))

    def operand(self, x: Real) -> Any:
        """Return the LLVM value of a register or a literal."""
        if isinstance(x, Register):
            return x.value
        return self._repeated(self.vector, f"0x{_bits(x):016X}")

    def _shuffled(self, one: Any, other: Any, lanes: Sequence[int]) -> Any:
        """Return the chosen lanes of two vectors joined end to end."""
        order = ir.VectorType(ir.IntType(32), len(lanes))
        return self.builder.shuffle_vector(one, other, order(list(lanes)))

    def pieces(self, x: Real) -> list[Any]:
        """Return a register or a literal in pieces as wide as a mask's."""
        width, starts = self.shape.width, range(0, self.lanes, self.shape.width)
        if not isinstance(x, Register):
            literal = self._repeated(ir.VectorType(DOUBLE, width), f"0x{_bits(x):016X}")
            return [literal for _ in starts]
        if width == self.lanes:
            return [x.value]
        return [self._shuffled(x.value, x.value, range(k, k + width)) for k in starts]

    def broadcast(self, address: Any) -> Register:
        """Load one double into every lane."""
        return Register(self, self._splat(self.builder.load(address)).value, constant=True)

    def _splat(self, double: Any) -> Register:
        """Copy an LLVM double into every lane."""
        lane = ir.IntType(32)
        empty = ir.Constant(self.vector, ir.Undefined)
        first = self.builder.insert_element(empty, double, lane(0))
        all_first = ir.VectorType(lane, self.lanes)([0] * self.lanes)
        return Register(self, self.builder.shuffle_vector(first, empty, all_first))

    def call(self, name: str, *operands: Real) -> Register:
        """Apply one of LLVM's lane-wise intrinsics."""
        signature = ir.FunctionType(self.vector, [self.vector] * len(operands))
        function = self.builder.module.declare_intrinsic(
            f"llvm.{name}.v{self.lanes}f64", fnty=signature
        )
        value = self.builder.call(function, list(map(self.operand, operands)))
        return Register(self, value, constant=_all_constant(*operands))

    def fma(self, x: Real, y: Real, addend: Real) -> Register:
        """Return xy + addend, rounded once."""
        result = self.call("fma", x, y, addend)
        if result.constant or not self.shape.is_avx2:
            return result
        return Register(self, self._joined(in_step(self.builder, self.pieces(result))))

    def variable(self, initial: Any) -> Any:
        """Return a new stack slot that holds an LLVM value; the optimiser makes it a register."""
        with self.builder.goto_entry_block():
            slot = self.builder.alloca(initial.type)
        self.builder.store(initial, slot)
        return slot

    def repeat(self, count: Any, stride: int, body: Callable[[Any], Any]) -> None:
        """Emit ``for i in range(0, count, stride): body(i)``.

        If the body returns an LLVM boolean, the loop ends early once that is false.
        """
        builder = self.builder
        counter = self.variable(INDEX(0))
        test, inside, after = (builder.append_basic_block() for _ in range(3))
        builder.branch(test)
        builder.position_at_end(test)
        i = builder.load(counter)
        builder.cbranch(builder.icmp_signed("<", i, count), inside, after)
        builder.position_at_end(inside)
        going = body(i)
        builder.store(builder.add(i, INDEX(stride)), counter)
        again = builder.cbranch(BIT(1) if going is None else going, test, after)
        again.set_metadata("llvm.loop", self._no_unroll_metadata())
        builder.position_at_end(after)

    def _no_unroll_metadata(self) -> Any:
        """Return metadata that forbids unrolling a loop, which would only slow compilation."""
        module = self.builder.module
        request = module.add_metadata([ir.MetaDataString(module, "llvm.loop.unroll.disable")])
        loop = module.add_metadata([INDEX(len(module.metadata))])
        loop.operands = (loop, request)
        return loop

    def _slots(self, state: Any) -> Any:
        """Store each leaf of a state in a new variable, to carry it through a branch or a loop."""
        return map_leaves(lambda x: self.variable(self.operand(x)), state)

    def _read(self, slots: Any) -> Any:
        return map_leaves(lambda slot: Register(self, self.builder.load(slot)), slots)

    def _write(self, slots: Any, state: Any, condition: Mask = None) -> None:
        """Store a state in its variables: in every lane, or only where the condition holds."""
        if condition is not None:
            state = self.either(condition, state, self._read(slots))
        map_leaves(lambda slot, x: self.builder.store(self.operand(x), slot), slots, state)

    def where(self, condition: Mask, chosen: Real, otherwise: Real) -> Real:
        if isinstance(condition, bool):  # as from comparing two literals
            return chosen if condition else otherwise
        choices = self.pieces(chosen), self.pieces(otherwise)
        return Register(
            self, self._joined(list(map(self.builder.select, condition.pieces, *choices)))
        )

    def _joined(self, pieces: list[Any]) -> Any:
        """Return LLVM vectors joined end to end, two by two."""
        while len(pieces) > 1:
            both = range(2 * pieces[0].type.count)
            pieces = [
                self._shuffled(pieces[k], pieces[k + 1], both) for k in range(0, len(pieces), 2)
            ]
        return pieces[0]

    def amend(
        self, value: State, condition: Mask, function: Callable[..., State], *arguments: Any
    ) -> State:
        slots = self._slots(value)
        with self.builder.if_then(condition.any(), likely=False):
            self._write(slots, function(*arguments), condition)
        result: State = self._read(slots)
        return result

    def redo_if(
        self, value: State, flag: Any, function: Callable[..., State], *arguments: Any
    ) -> State:
        """Return `function(*arguments)` in every lane if an LLVM boolean is true, else `value`.

        The function must give the same bits as `value` in any lane that does not need it.
        """
        slots = self._slots(value)
        with self.builder.if_then(flag):
            self._write(slots, function(*arguments))
        result: State = self._read(slots)
        return result

    def iterate(
        self, step: Callable[[State], tuple[State, Mask]], state: State, limit: int
    ) -> State:
        builder, slots, active = self.builder, self._slots(state), self._slots(1)

        def body(count: Any) -> Any:
            stepped, going = step(self._read(slots))
            # Most searches end after one step, and then need not keep any lane as it was.
            is_first = builder.icmp_signed("==", count, INDEX(0))
            again = self.variable(going.any())
            with builder.if_else(builder.and_(is_first, builder.not_(builder.load(again)))) as (
                at_once,
                otherwise,
            ):
                with at_once:
                    self._write(slots, stepped)
                with otherwise:
                    was_going = self._read(active) > 0
                    self._write(slots, stepped, was_going)
                    still_going = was_going & going
                    self._write(active, self.where(still_going, 1, 0))
                    builder.store(still_going.any(), again)
            return builder.load(again)

        self.repeat(INDEX(limit), 1, body)
        result: State = self._read(slots)
        return result

    def fold(self, step: Callable[[State, Real], State], state: State, table: Any) -> State:
        slots = self._slots(state)

        def body(i: Any) -> None:
            self._write(slots, step(self._read(slots), table.entry(i)))

        self.repeat(table.length, 1, body)
        result: State = self._read(slots)
        return result

    def _indices(self, index: Real, length: Any) -> tuple[Register, list[Any]]:
        """Return the index, made 0 if it is outside the length, and its lanes as integers."""
        builder, index = self.builder, Register(self, self.operand(index))
        inside = (self._splat(builder.sitofp(length, DOUBLE)) > index) & (index >= 0)
        index = self.where(inside, index, 0)
        return index, self._lanes_as_integers(index)

    def _lanes_as_integers(self, x: Register) -> list[Any]:
        """Return each lane of a register that holds whole numbers from 0 to 2⁵²."""
        # Adding 2⁵² leaves the number in the low bits.
        biased = self.builder.bitcast((x + 2.0**52).value, self._integers)
        whole = self.builder.and_(biased, self._integer(2**52 - 1))
        return [self.builder.extract_element(whole, INDEX(i)) for i in range(self.lanes)]

    def _assembled(self, doubles: Iterable[Any]) -> Register:
        """Put each double in a lane of its own."""
        return Register(self, self._vector_of(doubles, DOUBLE))

    def _vector_of(self, values: Iterable[Any], item: Any) -> Any:
        """Return an LLVM vector that has each value, of the type `item`, in a lane of its own."""
        vector = ir.Constant(ir.VectorType(item, self.lanes), ir.Undefined)
        for lane, value in enumerate(values):
            vector = self.builder.insert_element(vector, value, INDEX(lane))
        return vector

    def _load_doubles(self, starts: list[Any], count: int) -> tuple[Real, ...]:
        """Return `count` doubles in a row from each lane's pointer on."""
        builder, pair = self.builder, ir.VectorType(DOUBLE, 2)

        def loads(offset: int, kind: Any) -> list[Any]:
            places = (builder.gep(start, [INDEX(offset)]) for start in starts)
            return [builder.load(builder.bitcast(p, kind.as_pointer()), align=1) for p in places]

        if self.lanes == 1:
            return tuple(self._assembled(loads(k, DOUBLE)) for k in range(count))
        # Loading two at a time, and sorting them out afterwards, takes half the instructions.
        values = []
        for offset in range(0, count - 1, 2):
            pairs = loads(offset, pair)
            even, odd = self._joined(pairs[::2]), self._joined(pairs[1::2])
            for k in 0, 1:
                order = [j + side for j in range(k, self.lanes, 2) for side in (0, self.lanes)]
                values.append(Register(self, self._shuffled(even, odd, order)))
        if count % 2:
            values.append(self._assembled(loads(count - 1, DOUBLE)))
        return tuple(values)

    def pick(self, table: Any, index: Real) -> Any:
        builder, first = self.builder, table.entry(INDEX(0))

        def numbers(entry: Any) -> tuple[Register, ...]:
            return tuple(leaf for leaf in leaves(entry) if isinstance(leaf, Register))

        slots = self._slots(numbers(first))
        index, rows = self._indices(index, table.length)
        # Neighbouring points mostly choose alike, and then one load serves every lane.
        differs = abs(index - self._splat(builder.sitofp(rows[0], DOUBLE))) > 0
        with builder.if_else(differs.any()) as (mixed, alike):
            with mixed:
                self._write(slots, self._load_doubles(list(map(table.address, rows)), len(slots)))
            with alike:
                self._write(slots, numbers(table.entry(rows[0])))
        picked = iter(self._read(slots))
        return map_leaves(lambda leaf: next(picked) if isinstance(leaf, Register) else leaf, first)

    def gather(
        self, array: ArrayRef | CallersArrayRef, index: Real, count: int
    ) -> tuple[Real, ...]:
        index = Register(self, self.operand(index))
        index = self.where((index >= 0) & (index <= array.length - count), index, 0)
        return self._load_runs(_dtype_of(array), self._addresses(array, index), count)

    def gather_square(
        self, array: CallersArrayRef, index: Real, side: int, stride: Real
    ) -> tuple[tuple[Real, ...], ...]:
        # Taking the addresses out of their lanes costs as much as the loads, so it is done once.
        builder, dtype = self.builder, _dtype_of(array)
        stride = self.where((side - 1) * abs(stride) + side <= array.length, stride, 0)
        first = self.maximum((1 - side) * stride, 0)
        last = array.length - side - self.maximum((side - 1) * stride, 0)
        index = self.where((index >= first) & (index <= last), index, first)
        addresses = self._addresses(array, index)
        step = builder.fptosi(builder.extract_element(stride.value, INDEX(0)), INDEX)
        # Points mostly sweep along the rows of an array, which are too far apart for the processor
        # to foresee the next one.
        for k in -2, side + 1:
            self._prefetch(builder.add(addresses[0], builder.mul(step, INDEX(k * dtype.itemsize))))
        rows = []
        for k in range(side):
            offset = builder.mul(step, INDEX(k * dtype.itemsize))
            rows.append(self._load_runs(dtype, [builder.add(a, offset) for a in addresses], side))
        return tuple(rows)

    def _prefetch(self, address: Any) -> None:
        """Ask for the memory at an integer address to be cached. Any address is harmless."""
        option, pointer = ir.IntType(32), ir.IntType(8).as_pointer()
        signature = ir.FunctionType(ir.VoidType(), [pointer, option, option, option])
        prefetch = self.builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=signature)
        to_read, keep_long, is_data = option(0), option(3), option(1)
        self.builder.call(
            prefetch, [self.builder.inttoptr(address, pointer), to_read, keep_long, is_data]
        )

    def _addresses(self, array: ArrayRef | CallersArrayRef, index: Register) -> list[Any]:
        """Return the address of each lane's element of an array, as an integer."""
        return self._lanes_as_integers(index * _dtype_of(array).itemsize + array.address)

    def _load_runs(
        self, dtype: np.dtype[Any], addresses: list[Any], count: int
    ) -> tuple[Real, ...]:
        """Return, as doubles, `count` numbers in a row from each lane's address on."""
        builder, is_double = self.builder, dtype == np.float64
        item = DOUBLE if is_double else _FLOAT
        if dtype.kind != "f":
            item = ir.IntType(8 * dtype.itemsize)
        starts = [builder.inttoptr(address, item.as_pointer()) for address in addresses]

        def loads(offset: int, kind: Any) -> list[Any]:
            places = (builder.gep(start, [INDEX(offset)]) for start in starts)
            return [builder.load(builder.bitcast(p, kind.as_pointer()), align=1) for p in places]

        if dtype.kind != "f":
            convert = builder.sitofp if dtype.kind == "i" else builder.uitofp
            integers = (self._vector_of(loads(k, item), item) for k in range(count))
            return tuple(Register(self, convert(vector, self.vector)) for vector in integers)
        if is_double:
            return self._load_doubles(starts, count)
        if count == 1:
            floats = self._vector_of(loads(0, _FLOAT), _FLOAT)
            return (Register(self, builder.fpext(floats, self.vector)),)
        # Two float32 are loaded as one double. If the count is odd, the last two pairs overlap.
        values: dict[int, Register] = {}
        for offset in [*range(0, count - 2, 2), count - 2]:
            pairs = self._assembled(loads(offset, DOUBLE))
            floats = builder.bitcast(pairs.value, ir.VectorType(_FLOAT, 2 * self.lanes))
            for k in 0, 1:
                chosen = self._shuffled(floats, floats, range(k, 2 * self.lanes, 2))
                values[offset + k] = Register(self, builder.fpext(chosen, self.vector))
        return tuple(values[k] for k in range(count))

    def signal(self, flag: Any, condition: Mask, index: Real = None) -> None:
        with self.builder.if_then(condition.any(), likely=False):
            if index is not None:
                _, positions = self._indices(self.where(condition, index, 0), flag.length)
                for position in positions:
                    self.builder.store(DOUBLE(1), self.builder.gep(flag.start, [position]))
            self.builder.store(DOUBLE(1), flag.start)

    def copysign(self, x: Real, y: Real) -> Real:
        return self.call("copysign", x, y)

    def rint(self, x: Real) -> Real:
        return self.call("rint", x)

    def nearest(self, x: Real) -> Real:
        """Round as `rint` does, but faster. It needs |x| < 2⁵¹, and loses the sign of zero."""
        return x + _ROUNDER - _ROUNDER

    def sqrt(self, x: Real) -> Real:
        return self.call("sqrt", x) if isinstance(x, Register) else math.sqrt(x)

    def power_of_two(self, k: Real) -> Real:
        """Return 2ᵏ for a whole k from −1022 to 1023."""
        # Adding 2⁵² leaves the biased exponent in the low bits, ready to shift into its field.
        low = self.builder.bitcast((k + (2.0**52 + 1023)).value, self._integers)
        shifted = self.builder.shl(low, self._integer(52))
        return Register(self, self.builder.bitcast(shifted, self.vector))

    def exponent(self, x: Real) -> Real:
        """Return ⌊log₂ x⌋ for a positive normal x."""
        biased = self.builder.lshr(self.builder.bitcast(x.value, self._integers), self._integer(52))
        plus_2_52 = self.builder.or_(biased, self._integer(_bits(2.0**52)))
        return Register(self, self.builder.bitcast(plus_2_52, self.vector)) - (2.0**52 + 1023)
