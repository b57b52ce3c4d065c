"""Two kernels that compute nothing themselves."""

import threading
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from auxcore._runtime import Formula, Kernel
from projections._transform.interface import DelegatingKernel


def _unchanged(xp: Any, constants: Any, *values: Any) -> tuple[Any, ...]:
    return values


class CopyingKernel(Kernel):
    """Returns each coordinate as it is, and so needs no compiler."""

    block_size = 2**20

    def __init__(self, count: int) -> None:
        self.formula = Formula(_unchanged, count, count)

    def block(self, inputs: Sequence[Any], outputs: Sequence[Any]) -> None:
        for source, target in zip(inputs, outputs, strict=True):
            np.copyto(target, source)

    def _make_point(self) -> Callable[[Any], Any]:
        return lambda values: tuple(map(float, values))


class RecordingKernel(DelegatingKernel):
    """Notes the last point of each call as `record.last`, together with a label for the kernel.

    `block` may run on another thread than the caller's, so its caller must call `note` itself.
    """

    def __init__(self, kernel: Kernel, record: threading.local, label: Any) -> None:
        super().__init__(kernel)
        self._kernel, self._record, self._label = kernel, record, label

    def note(self, columns: Sequence[Any]) -> None:
        """Note the last point of some flat arrays."""
        self._record.last = self._label, [column[-1] for column in columns]

    def block(self, inputs: Sequence[Any], outputs: Sequence[Any]) -> None:
        self._kernel.block(inputs, outputs)

    def _make_loop(self) -> Callable[[Any], Any]:
        loop, count = self._kernel.loop, self.formula.inputs

        def run(columns: Any) -> None:
            self.note(columns[:count])
            loop(columns)

        return run

    def _make_point(self) -> Callable[[Any], Any]:
        point, record, label = self._kernel.point, self._record, self._label

        def run(values: Any) -> Any:
            record.last = label, values
            return point(values)

        return run
