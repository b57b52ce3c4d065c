"""Keeping the registers of a long vector in step with each other.

A vector spans several registers so that the processor has independent work while it waits for a
result. But with only the 16 registers of AVX2, LLVM prefers to run a long stretch of a formula on
one register before it starts on the next, which brings the waiting back. An empty piece of assembly
that claims to change all the registers prevents that, and adds no instruction.
"""

from typing import Any

from llvmlite import ir


class _PureCall(ir.instructions.CallInstrAttributes):  # type: ignore[misc]
    """The attributes that let LLVM merge equal calls and drop unused ones."""

    _known = frozenset({"nounwind", "readnone", "willreturn"})


def in_step(builder: Any, pieces: list[Any]) -> list[Any]:
    """Return the same AVX2 registers, such that none can be used until all have been computed."""
    kinds, count = [piece.type for piece in pieces], len(pieces)
    signature = ir.FunctionType(ir.LiteralStructType(kinds), kinds)
    # Each output is a vector register, and input k is in the same register as output k.
    constraints = ",".join(["=x"] * count + [str(k) for k in range(count)])
    together = builder.asm(signature, "", constraints, pieces, side_effect=False)
    together.attributes = _PureCall(_PureCall._known)
    return [builder.extract_value(together, k) for k in range(count)]
