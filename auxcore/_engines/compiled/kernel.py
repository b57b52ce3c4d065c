"""Kernels of the Numba engine, which compile a formula's loop when it is first needed."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from llvmlite import binding

from auxcore._engines.compiled import cache as disk
from auxcore._engines.compiled import loader
from auxcore._engines.compiled.fingerprint import fingerprint, still_holds
from auxcore._engines.compiled.packing import pack
from auxcore._engines.compiled.settings import numbas_processor
from auxcore._engines.decimals import precisely
from auxcore._engines.fallback import give_up_numba, numba_has_failed
from auxcore._engines.kernel import Build, Columns, Formula, Kernel, PointFunction
from auxcore._engines.numpy_engine import NumpyKernel
from auxcore._forks import SETUP_LOCK, wait_also_for

# Other code in the process may be compiling too, or freeing what it compiled.
if hasattr(binding.ffi.lib, "_lock"):
    wait_also_for(binding.ffi.lib._lock)

_LOADED: dict[str, loader.Method] = {}


def _stored_code(name: str) -> loader.Method | None:
    """Return the function of a name, if it is in the process or on disk."""
    if name not in _LOADED and (object_code := disk.read(f"{name}.o")) is not None:
        _LOADED[name] = loader.load(name, object_code)
    return _LOADED.get(name)


@cache
def machine_code(
    formula: Formula, layout: Any, kinds: tuple[type, ...], one_point: bool
) -> loader.Method:
    """Load a formula's code from the disk cache, or else compile it.

    The code is named by a digest of its instructions. A small file of its own leads to that name
    from the formula's fingerprint, which is far quicker to find.
    """
    identity = fingerprint(formula, layout, one_point)
    link = None if identity is None else f"{disk.digest(identity)}.link"
    linked_name = None if link is None else disk.read(link)
    if linked_name is not None and (method := _stored_code(linked_name.decode())) is not None:
        return method

    from auxcore._engines.compiled import compiler

    text = compiler.instructions(formula, layout, one_point)
    name = f"auxproj_{disk.digest(text, numbas_processor())}"
    method = _stored_code(name)
    if method is None:
        loader.linker()
        object_code = compiler.object_code(text, name)
        method = _LOADED[name] = loader.load(name, object_code)
        disk.write(f"{name}.o", object_code)
    if link is not None and still_holds(identity, formula, layout, one_point):
        disk.write(link, name.encode())
    return method


class NumbaKernel(Kernel):
    """A formula compiled to SIMD instructions."""

    block_size = 32768
    releases_gil = True

    def __init__(self, formula: Formula, build: Build) -> None:
        super().__init__(formula, build)
        self._constants = precisely(build)
        self.packed = pack(self._constants)

    def _compile(self, one_point: bool) -> Callable[[Any], Any]:
        """Return the compiled function, with this kernel's constants bound to it."""
        values, layout, kinds = self.packed
        with SETUP_LOCK:
            return loader.bind(machine_code(self.formula, layout, kinds, one_point), values)

    def block(self, inputs: Columns, outputs: Columns) -> None:
        self.loop((*inputs, *outputs))

    def _make_loop(self) -> Callable[[Any], Any]:
        return self._compile(one_point=False)

    def _make_point(self) -> PointFunction:
        return self._compile(one_point=True)


class DefaultKernel(NumbaKernel):
    """A Numba kernel for callers who named no engine, which falls back to NumPy if Numba fails.

    The engine relies on internals of Numba, and a change in those may show only when a formula is
    compiled or run. So each function is tried once before it is used.
    """

    def __new__(cls, formula: Formula, build: Build) -> Any:
        return NumpyKernel(formula, build) if numba_has_failed() else super().__new__(cls)

    def _compile(self, one_point: bool) -> Callable[[Any], Any]:
        inputs, outputs = self.formula.inputs, self.formula.outputs
        with SETUP_LOCK:
            try:
                function = super()._compile(one_point)
                trial_input = (
                    (np.nan,) * inputs if one_point else (np.empty(0),) * (inputs + outputs)
                )
                function(trial_input)
                return function
            except Exception as error:
                give_up_numba(error)
        fallback = NumpyKernel(self.formula, lambda xp: self._constants)
        if one_point:
            return fallback.point

        def in_blocks(columns: Columns) -> None:
            for start in range(0, len(columns[0]), fallback.block_size):
                block = [column[start : start + fallback.block_size] for column in columns]
                fallback.block(block[:inputs], block[inputs:])

        return in_blocks
