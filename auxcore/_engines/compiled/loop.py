"""Generating the loop that runs a formula over points, and packing the formula's constants.

The numbers among the constants are passed to the machine code as one array of doubles. Only their
structure, the "layout", is compiled in, so new parameters need no new compilation.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numpy.typing import NDArray

from auxcore._engines.compiled.elementary import Elementary
from auxcore._engines.compiled.registers import DOUBLE, INDEX, Register, StoredArray, StoredTable
from auxcore._engines.doubles import NUMBER_TYPES
from auxcore._engines.kernel import Formula
from auxcore._engines.namespace import SHARED_TYPES, Signal, Table, leaves, map_leaves

POINTER = DOUBLE.as_pointer()
ENTRY = "formula_loop"


class Packed(NamedTuple):
    """A formula's constants, split into the data and the structure that is compiled in."""

    values: NDArray[np.float64]
    """Each number in turn, followed by the entries of the tables. In its turn, a table is given by
    its offset and length, and a signal by its address and length."""
    layout: Any
    """The same tuples with ``float`` for each number, and a marker for each table and signal."""
    kinds: tuple[type, ...]
    """The class of each tuple. Layouts that differ only in these classes compare equal."""


@dataclass(frozen=True, eq=False)
class _TableLayout:
    """The marker for a table in a layout. It is compared by identity."""

    entry: Any
    """The layout of each entry."""


@cache
def _table_layout(entry: Any, kinds: tuple[type, ...]) -> _TableLayout:
    """Return the same marker for all tables of one structure, so that layouts compare quickly."""
    return _TableLayout(entry)


class _Packer:
    """A walk over nested constants, which collects their numbers, tuple classes and tables."""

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
            return self._shared(item) if type(item) in SHARED_TYPES else self._parts(item)
        if type(item) in NUMBER_TYPES:
            self.numbers.append(item)
            return float
        if isinstance(item, Signal):
            # An address has 47 bits, so a double holds it exactly.
            self.numbers += item.array.ctypes.data, len(item.array)
            return type(item)
        return item

    def _parts(self, item: tuple[Any, ...]) -> Any:
        self.kinds.append(type(item))
        parts: list[Any] = []
        for part in item:  # most are numbers, and a call for each would double the time
            if type(part) in NUMBER_TYPES:
                self.numbers.append(part)
                parts.append(float)
            else:
                parts.append(self.visit(part))
        return tuple.__new__(type(item), parts)

    def _table(self, table: Table) -> _TableLayout:
        rows = _Packer()
        entry_layout = rows.visit(table[0]) if table else float
        layout = _table_layout(entry_layout, tuple(rows.kinds))
        for entry in table[1:]:
            rows.visit(entry)
        self.tables.append((len(self.numbers), rows.numbers))
        self.numbers += 0, len(table)  # `pack` fills in the offset
        return layout

    def _shared(self, item: tuple[Any, ...]) -> Any:
        """Add the numbers of a `shared` tuple, which is walked only when it is first met."""
        known = _SHARED_CACHE.get(id(item))
        if known is None:
            if len(_SHARED_CACHE) > 1024:
                _SHARED_CACHE.clear()
            packer = _Packer()
            layout = packer._parts(item)
            packer.numbers = list(map(float, packer.numbers))
            known = _SHARED_CACHE[id(item)] = packer, layout, item
        packer, layout, _ = known
        self.tables += [(len(self.numbers) + at, entries) for at, entries in packer.tables]
        self.numbers += packer.numbers
        self.kinds += packer.kinds
        return layout


_SHARED_CACHE: dict[int, tuple[_Packer, Any, object]] = {}
"""The packer and layout of each `shared` tuple by its id, and the tuple, so the id stays taken."""


def pack(constants: Any) -> Packed:
    """Flatten constants, so that new parameters are new data for the same machine code.

    The caller must keep the constants, since the data points into their signals.
    """
    packer = _Packer()
    layout, values = packer.visit(constants), packer.numbers
    for position, entries in packer.tables:
        values[position] = len(values)
        values += entries
    return Packed(np.fromiter(values, np.float64, len(values)), layout, tuple(packer.kinds))


def _unpack(xp: Elementary, layout: Any, base: Any) -> Any:
    """Emit the loads that undo `pack`, and return the constants as a formula expects them."""
    builder = xp.builder
    addresses = (builder.gep(base, [INDEX(i)]) for i in range(2**31))

    def next_integer() -> Any:
        return builder.fptosi(builder.load(next(addresses)), INDEX)

    def load(leaf: Any) -> Any:
        if leaf is float:
            return xp.broadcast(next(addresses))
        if leaf is Signal:
            address, length = next_integer(), next_integer()
            return StoredArray(builder.inttoptr(address, POINTER), length)
        if not isinstance(leaf, _TableLayout):
            return leaf  # a flag or another object, which is part of the layout itself
        start, length = next_integer(), next_integer()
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
    """Return the LLVM module of a loop that runs the formula on `lanes` points at a time.

    `width` is the number of lanes in each piece of a mask: see `RegisterMask`.
    """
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
    buffers = [builder.bitcast(xp.variable(xp.operand(math.nan)), POINTER) for _ in columns]

    def copy(sources: list[Any], targets: list[Any], length: Any) -> None:
        def element(i: Any) -> None:
            for source, target in zip(sources, targets, strict=True):
                builder.store(builder.load(builder.gep(source, [i])), builder.gep(target, [i]))

        xp.repeat(length, 1, element)

    def body(first: Any) -> None:
        remaining = builder.sub(count, first)
        is_tail = builder.icmp_signed("<", remaining, INDEX(lanes))
        here = [builder.gep(column, [first]) for column in columns]
        vectors = [
            builder.bitcast(builder.select(is_tail, buffer, place), xp.vector.as_pointer())
            for buffer, place in zip(buffers, here, strict=True)
        ]
        n_inputs = formula.inputs
        with builder.if_then(is_tail, likely=False):
            copy(here[:n_inputs], buffers[:n_inputs], remaining)
        inputs = [Register(xp, builder.load(vector, align=1)) for vector in vectors[:n_inputs]]
        results = formula.function(xp, _unpack(xp, layout, base), *inputs)
        for result, vector in zip(results, vectors[n_inputs:], strict=True):
            builder.store(xp.operand(result), vector, align=1)
        with builder.if_then(is_tail, likely=False):
            copy(buffers[n_inputs:], here[n_inputs:], remaining)

    xp.repeat(count, lanes, body)
    builder.ret_void()
    return str(module)
