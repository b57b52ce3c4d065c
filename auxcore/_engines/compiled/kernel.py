"""Emitted loops as Numba functions, each compiled when it is first needed."""

import os
import threading
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numba
from llvmlite import binding
from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.extending import intrinsic

from auxcore._engines.compiled import loop
from auxcore._engines.compiled.cache import DigestCache, digest
from auxcore._engines.compiled.registers import DOUBLE, INDEX
from auxcore._engines.decimals import precisely
from auxcore._engines.kernel import Build, Columns, Formula, Kernel, Point

_ARRAY = types.Array(types.float64, 1, "C")
_WRAPPER_VERSION = 1
"""Part of each cache key: raise it when the code that this file wraps round a loop changes."""

# A child must not be forked while another thread is half way through the compiler.
_COMPILING = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_COMPILING.acquire,
        after_in_parent=_COMPILING.release,
        after_in_child=_COMPILING.release,
    )


def processor_features() -> str:
    """Return LLVM's list of what the code may use, such as "+avx2,-avx512f"."""
    return str(cpu_target.target_context.codegen().magic_tuple()[2])


def lanes() -> int:
    """Return how many points go abreast: several registers' worth, to hide their latency."""
    return 32 if "+avx512f" in processor_features() else 16


def _call_on_arrays(context: Any, builder: Any, function: Any, constants: Any, columns: Any) -> Any:
    arrays = [
        context.make_array(_ARRAY)(context, builder, column)
        for column in cgutils.unpack_tuple(builder, columns)
    ]
    builder.call(function, [arrays[0].nitems, constants, *(array.data for array in arrays)])
    return context.get_dummy_value()


def _call_on_point(context: Any, builder: Any, function: Any, constants: Any, point: Any) -> Any:
    inputs = [cgutils.alloca_once_value(builder, x) for x in cgutils.unpack_tuple(builder, point)]
    outputs = [cgutils.alloca_once(builder, DOUBLE) for _ in function.args[2 + len(inputs) :]]
    builder.call(function, [INDEX(1), constants, *inputs, *outputs])
    return cgutils.pack_array(builder, [builder.load(output) for output in outputs])


@cache
def dispatcher(formula: Formula, layout: Any, kinds: tuple[type, ...], one_point: bool) -> Any:
    """Return the Numba function of (constants, point), or of (constants, all the arrays)."""
    text = loop.emit(formula, layout, 1 if one_point else lanes())
    name = f"auxproj_{digest(text, _WRAPPER_VERSION)}"
    if one_point:
        result, operands = (
            types.UniTuple(types.float64, n) for n in (formula.outputs, formula.inputs)
        )
    else:
        result, operands = types.none, types.UniTuple(_ARRAY, formula.inputs + formula.outputs)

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


class NumbaKernel(Kernel):
    """A formula compiled to SIMD instructions."""

    block_size = 32768
    releases_gil = True

    def __init__(self, formula: Formula, build: Build) -> None:
        super().__init__(formula, build)
        self.packed = loop.pack(precisely(build))
        self._loop: Callable[[Any], Any] | None = None

    def _bound(self, one_point: bool) -> Callable[[Any], Any]:
        values, layout, kinds = self.packed
        with _COMPILING:
            (compiled,) = dispatcher(self.formula, layout, kinds, one_point).overloads.values()
        # The types are known, so the call skips Numba's search for a signature.
        return partial(compiled.entry_point, values)

    def block(self, inputs: Columns, outputs: Columns) -> None:
        if self._loop is None:
            self._loop = self._bound(one_point=False)
        self._loop((*inputs, *outputs))

    def _pointwise(self) -> Point:
        return self._bound(one_point=True)
