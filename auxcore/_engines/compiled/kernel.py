"""Kernels of the Numba engine, which compile a formula's loop when it is first needed."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numba
import numpy as np
from llvmlite import binding
from numba import types
from numba.core import cgutils
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.extending import intrinsic

from auxcore._engines.compiled import loop
from auxcore._engines.compiled.cache import DigestCache, digest
from auxcore._engines.compiled.registers import DOUBLE, INDEX
from auxcore._engines.decimals import precisely
from auxcore._engines.fallback import give_up_numba, numba_has_failed
from auxcore._engines.kernel import Build, Columns, Formula, Kernel, PointFunction
from auxcore._engines.numpy_engine import NumpyKernel
from auxcore._forks import SETUP_LOCK, wait_also_for

_ARRAY = types.Array(types.float64, 1, "C")
_WRAPPER_VERSION = 1
"""Part of each cache key: raise it when the code that this file wraps round a loop changes."""

# Other code in the process may be compiling too, or freeing what it compiled.
wait_also_for(global_compiler_lock)
if hasattr(binding.ffi.lib, "_lock"):
    wait_also_for(binding.ffi.lib._lock)


def processor_features() -> str:
    """Return LLVM's list of what the code may use, such as "+avx2,-avx512f"."""
    return str(cpu_target.target_context.codegen().magic_tuple()[2])


def has_fused_multiply_add() -> bool:
    """Tell whether the processor has an instruction for fused multiply-add.

    Without one, each such operation is a library call, and this engine is slower than NumPy.
    """
    if not binding.get_process_triple().startswith(("x86", "i386", "i686")):
        return True  # it is part of every other 64-bit architecture that Numba runs on
    return not {"+fma", "+fma4"}.isdisjoint(processor_features().split(","))


def lanes(formula: Formula) -> tuple[int, int]:
    """Return how many points the loop takes at a time, and the lanes in each piece of a mask.

    The loop takes several registers' worth of points, to hide the latency of each instruction.
    """
    registers = 2 if formula.is_register_bound else 4
    if "+avx512f" in processor_features():
        return 8 * registers, 8 * registers
    return 4 * registers, 4


def _call_on_arrays(context: Any, builder: Any, function: Any, constants: Any, columns: Any) -> Any:
    """Emit a call of the loop on a tuple of arrays: the inputs, and then the outputs."""
    arrays = [
        context.make_array(_ARRAY)(context, builder, column)
        for column in cgutils.unpack_tuple(builder, columns)
    ]
    builder.call(function, [arrays[0].nitems, constants, *(array.data for array in arrays)])
    return context.get_dummy_value()


def _call_on_point(context: Any, builder: Any, function: Any, constants: Any, point: Any) -> Any:
    """Emit a call of the loop on one point, which returns the tuple of its outputs."""
    inputs = [cgutils.alloca_once_value(builder, x) for x in cgutils.unpack_tuple(builder, point)]
    outputs = [cgutils.alloca_once(builder, DOUBLE) for _ in function.args[2 + len(inputs) :]]
    builder.call(function, [INDEX(1), constants, *inputs, *outputs])
    return cgutils.pack_array(builder, [builder.load(output) for output in outputs])


@cache
def dispatcher(formula: Formula, layout: Any, kinds: tuple[type, ...], one_point: bool) -> Any:
    """Compile a formula, or load it from the disk cache, and return the Numba function.

    The function takes the packed constants and a tuple. With `one_point` the tuple holds the inputs
    of a point, and its outputs are returned. Otherwise it holds the input and output arrays.
    """
    lane_count, mask_width = (1, 1) if one_point else lanes(formula)
    text = loop.emit(formula, layout, lane_count, mask_width)
    name = f"auxproj_{digest(text, _WRAPPER_VERSION)}"
    if one_point:
        result = types.UniTuple(types.float64, formula.outputs)
        operands = types.UniTuple(types.float64, formula.inputs)
    else:
        result = types.none
        operands = types.UniTuple(_ARRAY, formula.inputs + formula.outputs)

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        module = binding.parse_assembly(text.replace(loop.ENTRY, name))
        module.triple, module.data_layout = builder.module.triple, builder.module.data_layout
        context.active_code_library.add_llvm_module(module)
        function = cgutils.get_or_insert_function(builder.module, loop.signature(formula), name)
        constants = context.make_array(_ARRAY)(context, builder, arguments[0]).data
        call = _call_on_point if one_point else _call_on_arrays
        return call(context, builder, function, constants, arguments[1])

    run = intrinsic(lambda typing_context, constants, values: (result(constants, values), lower))

    def kernel(constants: Any, values: Any) -> Any:
        return run(constants, values)

    kernel.__name__ = kernel.__qualname__ = name  # cached functions must not share a symbol
    # Nothing is allocated, so Numba's runtime is left out, and with it the time to start it.
    compiled = numba.njit(kernel, nogil=not one_point, _nrt=False, no_cfunc_wrapper=True)
    compiled._cache = DigestCache(name)
    compiled.compile((_ARRAY, operands))
    return compiled


@cache
def _entry_point(compiled: Any) -> Any:
    """Return the machine code's own function, which skips Numba's search for a signature."""
    (overload,) = compiled.overloads.values()
    return overload.entry_point


class NumbaKernel(Kernel):
    """A formula compiled to SIMD instructions."""

    block_size = 32768
    releases_gil = True

    def __init__(self, formula: Formula, build: Build) -> None:
        super().__init__(formula, build)
        self._constants = precisely(build)
        self.packed = loop.pack(self._constants)

    def _compile(self, one_point: bool) -> Callable[[Any], Any]:
        """Return the compiled function, with this kernel's constants bound to it."""
        values, layout, kinds = self.packed
        with SETUP_LOCK:
            return partial(_entry_point(dispatcher(self.formula, layout, kinds, one_point)), values)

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

    def __init__(self, formula: Formula, build: Build) -> None:
        super().__init__(formula, build)
        self._build = build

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
        fallback = NumpyKernel(self.formula, self._build)
        if one_point:
            return fallback.point

        def in_blocks(columns: Columns) -> None:
            for start in range(0, len(columns[0]), fallback.block_size):
                block = [column[start : start + fallback.block_size] for column in columns]
                fallback.block(block[:inputs], block[inputs:])

        return in_blocks
