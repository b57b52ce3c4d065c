"""The loop over points that goes round a formula, and the layout of its constants."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numpy.typing import NDArray

from auxcore._engines.compiled.elementary import Elementary
from auxcore._engines.compiled.registers import DOUBLE, INDEX, Register, StoredArray, StoredTable
from auxcore._engines.doubles import NUMBERS
from auxcore._engines.kernel import Formula
from auxcore._engines.namespace import SHARED, PairArray, Signal, Table, leaves, map_leaves

POINTER = DOUBLE.as_pointer()
ENTRY = "formula_loop"


class Packed(NamedTuple):
    """A formula's constants as data, and all else about them that the code depends on."""

    values: NDArray[np.float64]
    """Each number in turn, with a table as its offset and length, and an array as its address and
    length; then the tables' entries."""
    layout: Any
    """The same tuples with ``float`` for each number, and a stand-in for each table and array."""
    kinds: tuple[type, ...]
    """The class of each tuple, which equality of tuples would overlook."""


@dataclass(frozen=True, eq=False)
class _Rows:
    """The stand-in for a table."""

    entry: Any
    """The layout of each entry."""


@cache
def _rows(entry: Any, kinds: tuple[type, ...]) -> _Rows:
    """Return the one stand-in for tables of this kind, so that layouts compare quickly."""
    return _Rows(entry)


class _Flat:
    """What a walk over constants gathers."""

    def __init__(self) -> None:
        self.numbers: list[Any] = []
        self.kinds: list[type] = []
        self.tables: list[tuple[int, list[Any]]] = []
        """Where each table's offset belongs among the numbers, and its entries."""

    def visit(self, item: Any) -> Any:
        """Add an item's numbers, and return its layout."""
        if isinstance(item, Table):
            return self._table(item)
        if isinstance(item, tuple):
            return self._shared(item) if type(item) in SHARED else self._parts(item)
        if type(item) in NUMBERS:
            self.numbers.append(item)
            return float
        if isinstance(item, PairArray | Signal):
            self.numbers += item.array.ctypes.data, len(item.array)  # 47 bits, so it is exact
            return type(item)
        return item

    def _parts(self, item: tuple[Any, ...]) -> Any:
        self.kinds.append(type(item))
        parts: list[Any] = []
        for part in item:  # most are numbers, and a call for each would double the time
            if type(part) in NUMBERS:
                self.numbers.append(part)
                parts.append(float)
            else:
                parts.append(self.visit(part))
        return tuple.__new__(type(item), parts)

    def _table(self, table: Table) -> _Rows:
        rows = _Flat()
        stand_in = _rows(rows.visit(table[0]) if table else float, tuple(rows.kinds))
        for entry in table[1:]:
            rows.visit(entry)
        self.tables.append((len(self.numbers), rows.numbers))
        self.numbers += 0, len(table)
        return stand_in

    def _shared(self, item: tuple[Any, ...]) -> Any:
        if (known := _WALKED.get(id(item))) is None:
            if len(_WALKED) > 1024:
                _WALKED.clear()
            flat = _Flat()
            layout = flat._parts(item)
            flat.numbers = list(map(float, flat.numbers))
            known = _WALKED[id(item)] = flat, layout, item
        flat, layout, _ = known
        self.tables += [(len(self.numbers) + at, entries) for at, entries in flat.tables]
        self.numbers += flat.numbers
        self.kinds += flat.kinds
        return layout


_WALKED: dict[int, tuple[_Flat, Any, object]] = {}
"""The `shared` tuples by identity. Each is kept, so that no other can take its address."""


def pack(constants: Any) -> Packed:
    """Flatten constants, so that new parameters are new data for the same machine code.

    The caller must keep the constants, since the data points into their arrays.
    """
    flat = _Flat()
    layout, values = flat.visit(constants), flat.numbers
    for position, entries in flat.tables:
        values[position] = len(values)
        values += entries
    return Packed(np.fromiter(values, np.float64, len(values)), layout, tuple(flat.kinds))


def _unpack(xp: Elementary, layout: Any, base: Any) -> Any:
    """Emit the loads that undo `pack`."""
    builder = xp.builder
    addresses = (builder.gep(base, [INDEX(i)]) for i in range(2**31))

    def load(leaf: Any) -> Any:
        if not (isinstance(leaf, _Rows) or leaf is PairArray or leaf is Signal):
            return xp.broadcast(next(addresses)) if leaf is float else leaf
        start, length = (builder.fptosi(builder.load(next(addresses)), INDEX) for _ in "sl")
        if not isinstance(leaf, _Rows):
            return StoredArray(builder.inttoptr(start, POINTER), length)
        width = INDEX(sum(part is float for part in leaves(leaf.entry)))

        def entry(i: Any) -> Any:
            first = builder.add(start, builder.mul(i, width))
            return _unpack(xp, leaf.entry, builder.gep(base, [first]))

        return StoredTable(entry, length)

    return map_leaves(load, layout)


def signature(formula: Formula) -> Any:
    """Return the type of the loop: (count, constants, *inputs, *outputs)."""
    return ir.FunctionType(
        ir.VoidType(), [INDEX] + [POINTER] * (1 + formula.inputs + formula.outputs)
    )


def emit(formula: Formula, layout: Any, lanes: int, width: int) -> str:
    """Return the LLVM module of a loop that runs the formula on `lanes` points at a time."""
    module = ir.Module()
    function = ir.Function(module, signature(formula), ENTRY)
    builder = ir.IRBuilder(function.append_basic_block())
    start = builder.append_basic_block()
    builder.branch(start)
    builder.position_at_end(start)
    xp = Elementary(builder, lanes, width)
    count, base, *columns = function.args
    base.add_attribute("noalias")

    # The last few points are padded to a full vector, so that one body serves every point. The
    # padding is NaN, which takes no rare branch and raises no signal.
    spares = [builder.bitcast(xp.variable(xp.operand(math.nan)), POINTER) for _ in columns]

    def copy(sources: list[Any], targets: list[Any], length: Any) -> None:
        def element(i: Any) -> None:
            for source, target in zip(sources, targets, strict=True):
                builder.store(builder.load(builder.gep(source, [i])), builder.gep(target, [i]))

        xp.repeat(length, 1, element)

    def body(first: Any) -> None:
        remaining = builder.sub(count, first)
        short = builder.icmp_signed("<", remaining, INDEX(lanes))
        here = [builder.gep(column, [first]) for column in columns]
        vectors = [
            builder.bitcast(builder.select(short, spare, place), xp.vector.as_pointer())
            for spare, place in zip(spares, here, strict=True)
        ]
        split = formula.inputs
        with builder.if_then(short, likely=False):
            copy(here[:split], spares[:split], remaining)
        inputs = [Register(xp, builder.load(vector, align=1)) for vector in vectors[:split]]
        results = formula.function(xp, _unpack(xp, layout, base), *inputs)
        for result, vector in zip(results, vectors[split:], strict=True):
            builder.store(xp.operand(result), vector, align=1)
        with builder.if_then(short, likely=False):
            copy(spares[split:], here[split:], remaining)

    xp.repeat(count, lanes, body)
    builder.ret_void()
    return str(module)
