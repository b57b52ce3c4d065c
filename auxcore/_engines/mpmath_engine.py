"""The mpmath engine: the same formulas at the caller's precision, point by point, for audits."""

from functools import lru_cache
from typing import Any

import mpmath
import numpy as np

from auxcore._engines.kernel import Build, Columns, Formula, Kernel, PointFunction
from auxcore._engines.namespace import Real
from auxcore._engines.scalars import Scalars


class MpmathNamespace(Scalars):
    """The namespace of mpmath's reals, for inputs of so many bits.

    It computes with extra bits, in a context of its own, so the caller's precision is untouched.
    """

    for_doubles = False

    def __init__(self, bits: int) -> None:
        self._context = context = mpmath.MPContext()
        # The constants of a cone with close parallels lose up to a third of their digits.
        context.prec = 3 * max(bits, 53) // 2 + 32
        self.epsilon = context.ldexp(1, -context.prec)
        self.input_epsilon = context.ldexp(1, -bits)
        self.degree = context.pi / 180
        self.radian = 180 / context.pi
        self.nan = context.nan
        self.zero = context.zero

    def number(self, value: Any) -> Real:
        return self._context.convert(value.item() if isinstance(value, np.generic) else value)

    def rint(self, x: Real) -> Real:
        return self._context.nint(x)

    def sqrt(self, x: Real) -> Real:
        return self._context.sqrt(x) if x >= 0 else self.nan

    def exp(self, x: Real) -> Real:
        return self._context.exp(x)

    def expm1(self, x: Real) -> Real:
        return self._context.expm1(x) if abs(x) < 1 else self.exp(x) - 1

    def log(self, x: Real) -> Real:
        return self._context.log(x) if x >= 0 else self.nan

    def log1p(self, x: Real) -> Real:
        return self._context.log1p(x) if abs(x) < 1 else self.log(1 + x)

    def sincos(self, x: Real) -> tuple[Real, Real]:
        return self._context.sin(x), self._context.cos(x)

    def _atand_octant(self, y: Real, x: Real) -> Real:
        return self._context.atan(y / x) * self.radian


_namespace = lru_cache(maxsize=16)(MpmathNamespace)


class MpmathKernel(Kernel):
    """A formula run by mpmath, whose results are `mpmath.mpf` at the precision then in force."""

    dtype = object
    block_size = 256

    def __init__(self, formula: Formula, build: Build) -> None:
        super().__init__(formula, build)
        self._constants = lru_cache(maxsize=4)(build)

    def _point(self, values: tuple[Real, ...]) -> tuple[Real, ...]:
        xp = _namespace(mpmath.mp.prec)
        constants = self._constants(xp)
        try:
            results = self.formula.function(xp, constants, *map(xp.number, values))
        except ZeroDivisionError:
            results = (xp.nan,) * self.formula.outputs
        return tuple(map(mpmath.mpf, results))

    def block(self, inputs: Columns, outputs: Columns) -> None:
        for row, values in enumerate(zip(*inputs, strict=True)):
            for output, result in zip(outputs, self._point(values), strict=True):
                output[row] = result

    def _make_point(self) -> PointFunction:
        return self._point
