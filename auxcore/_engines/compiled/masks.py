"""The results of comparing SIMD registers.

AVX2 has no registers for masks: a comparison fills each lane of an ordinary register with ones or
zeros. LLVM's own masks have one bit for a lane. It packs those into narrower lanes wherever they
are longer than a register or outlive a branch, which takes more time than the comparisons do. So a
mask is held in pieces of one register, and for AVX2 it is also held in the processor's own form.
"""

from collections.abc import Callable, Iterable
from functools import partial, reduce
from typing import Any

from llvmlite import ir

_AVX_PREDICATES = {"==": 0, "<": 1, "<=": 2, "!=": 12, ">=": 13, ">": 14}
"""The codes of the instruction vcmppd. Each of these is false for NaN."""
_DOUBLES, _INTEGERS = ir.VectorType(ir.DoubleType(), 4), ir.VectorType(ir.IntType(64), 4)


class RegisterMask:
    """One truth value for each of several points."""

    def __init__(
        self, builder: Any, pieces: Iterable[Any], avx_pieces: Callable[[], list[Any]] | None
    ) -> None:
        self.builder, self.pieces = builder, list(pieces)
        self._avx_pieces = avx_pieces
        """Emits the same pieces in AVX's form. It is None for any other processor."""

    @staticmethod
    def of(
        builder: Any, relation: str, left: list[Any], right: list[Any], has_avx: bool
    ) -> "RegisterMask":
        """Compare two registers, given in pieces."""

        def avx_pieces() -> list[Any]:
            code = ir.IntType(8)(_AVX_PREDICATES[relation])
            signature = ir.FunctionType(_DOUBLES, [_DOUBLES, _DOUBLES, code.type])
            compare = builder.module.declare_intrinsic("llvm.x86.avx.cmp.pd.256", fnty=signature)
            results = (
                builder.call(compare, [*pair, code]) for pair in zip(left, right, strict=True)
            )
            return [builder.bitcast(result, _INTEGERS) for result in results]

        pieces = map(partial(builder.fcmp_ordered, relation), left, right)
        return RegisterMask(builder, pieces, avx_pieces if has_avx else None)

    def _combined(self, operation: Any, other: "RegisterMask") -> "RegisterMask":
        if self._avx_pieces is None or other._avx_pieces is None:
            return RegisterMask(self.builder, map(operation, self.pieces, other.pieces), None)
        lanes = list(map(operation, self._avx_pieces(), other._avx_pieces()))
        return RegisterMask(self.builder, map(self._signs, lanes), lambda: lanes)

    def _signs(self, lanes: Any) -> Any:
        return self.builder.icmp_signed("<", lanes, _INTEGERS(None))

    def __and__(self, other: "RegisterMask") -> "RegisterMask":
        return self._combined(self.builder.and_, other)

    def __or__(self, other: "RegisterMask") -> "RegisterMask":
        return self._combined(self.builder.or_, other)

    def __bool__(self) -> bool:
        raise TypeError("a formula cannot branch on a value: use xp.where or xp.amend")

    def any(self) -> Any:
        """Return an LLVM boolean that tells whether it holds in any lane."""
        builder = self.builder
        if self._avx_pieces is None:
            either = reduce(builder.or_, self.pieces)
        else:
            either = self._signs(reduce(builder.or_, self._avx_pieces()))
        packed = builder.bitcast(either, ir.IntType(either.type.count))
        return builder.icmp_unsigned("!=", packed, packed.type(0))
