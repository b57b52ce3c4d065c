"""The loop over points that goes round a formula, and the layout of its constants."""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numpy.typing import NDArray

from auxcore._engines.compiled.elementary import Elementary
from auxcore._engines.compiled.registers import DOUBLE, INDEX, Register, StoredTable
from auxcore._engines.doubles import NUMBERS
from auxcore._engines.kernel import Formula
from auxcore._engines.namespace import Table, map_leaves

POINTER = DOUBLE.as_pointer()
ENTRY = "formula_loop"


class Packed(NamedTuple):
    """A formula's constants as data, and all else about them that the code depends on."""

    values: NDArray[np.float64]
    """Each number in turn, with a table as its offset and length; then the tables' entries."""
    layout: Any
    """The same tuples with ``float`` for each number and ``Table`` for each table."""
    kinds: tuple[type, ...]
    """The class of each tuple, which equality of tuples would overlook."""


def pack(constants: Any) -> Packed:
    """Flatten constants, so that new parameters are new data for the same machine code."""
    values: list[float] = []
    tables: list[tuple[int, Table]] = []
    kinds: list[type] = []

    def visit(item: Any) -> Any:
        if type(item) in NUMBERS:
            values.append(float(item))
            return float
        if isinstance(item, Table):
            tables.append((len(values), item))
            values.extend((0, len(item)))
            return Table
        if isinstance(item, tuple):
            kinds.append(type(item))
            return tuple.__new__(type(item), [visit(part) for part in item])
        return item

    layout = visit(constants)
    for position, table in tables:
        values[position] = len(values)
        values.extend(map(float, table))
    return Packed(np.array(values, dtype=np.float64), layout, tuple(kinds))


def _unpack(xp: Elementary, layout: Any, base: Any) -> Any:
    """Emit the loads that undo `pack`."""
    builder = xp.builder
    addresses = (builder.gep(base, [INDEX(i)]) for i in range(2**31))

    def load(leaf: Any) -> Any:
        if leaf is Table:
            offset, length = (builder.fptosi(builder.load(next(addresses)), INDEX) for _ in "ol")
            return StoredTable(builder.gep(base, [offset]), length)
        return xp.broadcast(next(addresses)) if leaf is float else leaf

    return map_leaves(load, layout)


def signature(formula: Formula) -> Any:
    """Return the type of the loop: (count, constants, *inputs, *outputs)."""
    return ir.FunctionType(
        ir.VoidType(), [INDEX] + [POINTER] * (1 + formula.inputs + formula.outputs)
    )


def emit(formula: Formula, layout: Any, lanes: int) -> str:
    """Return the LLVM module of a loop that runs the formula on `lanes` points at a time."""
    module = ir.Module()
    function = ir.Function(module, signature(formula), ENTRY)
    builder = ir.IRBuilder(function.append_basic_block())
    start = builder.append_basic_block()
    builder.branch(start)
    builder.position_at_end(start)
    xp = Elementary(builder, lanes)
    count, base, *columns = function.args
    base.add_attribute("noalias")

    # The last few points are padded to a full vector, so that one body serves every point.
    spares = [builder.bitcast(xp.variable(xp.operand(0.0)), POINTER) for _ in columns]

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
