"""A kernel that reads a grid, or lists more operations, only when a point first needs it.

A draft of the kernel runs with what is at hand, and signals what a point lacked. That is then
fetched, and the same points run again on the next draft. So no result depends on earlier calls.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from auxcore._formula_api import Signal
from auxcore._runtime import Kernel
from projections._transform.watched import DelegatingKernel, flags_of

Result = TypeVar("Result")


class Draft(NamedTuple):
    """A kernel whose results stand only if it has signalled no request."""

    kernel: Kernel
    requests: list[Signal]
    """They are never cleared, since several threads may be running the kernel."""
    next_draft: Callable[[], "Draft"]


class OnDemandKernel(DelegatingKernel):
    """Runs each draft in turn, until one needs nothing more."""

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft.kernel)
        self._draft = draft
        self._current = draft.kernel, flags_of(draft.requests)
        """What a short call needs of the draft. If it lags behind, one of its flags is set."""

    def _until_complete(self, run: Callable[[Kernel], Result]) -> Result:
        while True:
            draft = self._draft
            result = run(draft.kernel)
            if not any(map(Signal.is_set, draft.requests)):
                return result
            if self._draft is draft:  # else another thread has made the next one
                self._draft = draft = draft.next_draft()
                self._current = draft.kernel, flags_of(draft.requests)

    def block(self, inputs: Sequence[Any], outputs: Sequence[Any]) -> None:
        if not self._draft.requests:
            self._draft.kernel.block(inputs, outputs)
            return
        # In short pieces, so that little runs twice, and little is copied.
        in_place = any(np.may_share_memory(a, b) for a in inputs for b in outputs)
        for start in range(0, len(inputs[0]), self.block_size):
            piece = slice(start, start + self.block_size)
            sources = [column[piece].copy() if in_place else column[piece] for column in inputs]
            self._run_block(sources, [column[piece] for column in outputs])

    def _run_block(self, inputs: Sequence[Any], outputs: Sequence[Any]) -> None:
        self._until_complete(lambda kernel: kernel.block(inputs, outputs))

    def _make_loop(self) -> Callable[[Any], Any]:
        return self._short_call("loop")

    def _make_point(self) -> Callable[[Any], Any]:
        return self._short_call("point")

    def _short_call(self, method: str) -> Callable[[Any], Any]:
        """Return `point` or `loop`, which cost little more than the draft's while it suffices."""

        def run_again(values: Any) -> Any:
            return self._until_complete(lambda kernel: getattr(kernel, method)(values))

        def run(values: Any) -> Any:
            kernel, flags = self._current
            result = getattr(kernel, method)(values)
            for flag in flags:
                if flag[0]:
                    return run_again(values)
            return result

        return run
