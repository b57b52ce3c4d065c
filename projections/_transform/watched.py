"""A kernel that tells its transformer as soon as a short call has taken a ballpark guess."""

from collections.abc import Callable, Sequence
from typing import Any

from auxcore._formula_api import Signal
from auxcore._runtime import Kernel


def flags_of(signals: Sequence[Signal]) -> list[memoryview]:
    """Return views whose first items are the signals' flags. They are read with no call."""
    return [signal.array.data for signal in signals]


class DelegatingKernel(Kernel):
    """The base of kernels that run another, and so have its formula and its properties."""

    def __init__(self, kernel: Kernel) -> None:
        self.formula = kernel.formula
        vars(self).update(
            dtype=kernel.dtype, block_size=kernel.block_size, releases_gil=kernel.releases_gil
        )


class WatchedKernel(DelegatingKernel):
    """Calls `on_signal` after each `point` or `loop` that leaves one of some signals set.

    `block` may run on another thread than the caller's, so its caller must look for itself.
    """

    def __init__(
        self, kernel: Kernel, signals: Sequence[Signal], on_signal: Callable[[], None]
    ) -> None:
        super().__init__(kernel)
        self._kernel, self._flags, self._on_signal = kernel, flags_of(signals), on_signal

    def block(self, inputs: Sequence[Any], outputs: Sequence[Any]) -> None:
        self._kernel.block(inputs, outputs)

    def _watched(self, function: Callable[[Any], Any]) -> Callable[[Any], Any]:
        flags, on_signal = self._flags, self._on_signal

        def run(values: Any) -> Any:
            result = function(values)
            for flag in flags:
                if flag[0]:
                    on_signal()
            return result

        return run

    def _make_loop(self) -> Callable[[Any], Any]:
        return self._watched(self._kernel.loop)

    def _make_point(self) -> Callable[[Any], Any]:
        return self._watched(self._kernel.point)
