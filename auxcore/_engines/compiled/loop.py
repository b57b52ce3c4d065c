"""Generating the loop that runs a formula over points."""

import math
from typing import Any

from llvmlite import ir

from auxcore._engines.compiled.elementary import Elementary
from auxcore._engines.compiled.packing import TableLayout
from auxcore._engines.compiled.registers import (
    DOUBLE,
    INDEX,
    Register,
    StoredArray,
    StoredTable,
    VectorShape,
)
from auxcore._engines.kernel import Formula
from auxcore._engines.namespace import Signal, leaves, map_leaves

POINTER = DOUBLE.as_pointer()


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
        if not isinstance(leaf, TableLayout):
            return leaf  # a flag or another object, which is part of the layout itself
        start, length = next_integer(), next_integer()
        width = INDEX(sum(part is float for part in leaves(leaf.entry)))

        def entry_address(i: Any) -> Any:
            return builder.gep(base, [builder.add(start, builder.mul(i, width))])

        return StoredTable(
            lambda i: _unpack(xp, leaf.entry, entry_address(i)), length, entry_address
        )

    return map_leaves(load, layout)


def emit(module: Any, formula: Formula, layout: Any, shape: VectorShape) -> Any:
    """Add the loop, and return its LLVM function, which takes (count, constants, *columns)."""
    arguments = [INDEX] + [POINTER] * (1 + formula.inputs + formula.outputs)
    function = ir.Function(module, ir.FunctionType(ir.VoidType(), arguments), "formula_loop")
    function.linkage = "internal"
    builder = ir.IRBuilder(function.append_basic_block())
    start = builder.append_basic_block()
    builder.branch(start)
    builder.position_at_end(start)
    xp, lanes = Elementary(builder, shape), shape.lanes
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
    return function
