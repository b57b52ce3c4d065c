"""Turning a formula into machine code, with Numba's optimiser and its choice of processor."""

from typing import Any

from llvmlite import binding, ir
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

from auxcore._engines.compiled import entry, loop
from auxcore._engines.compiled.registers import VectorShape
from auxcore._engines.compiled.settings import numbas_processor
from auxcore._engines.kernel import Formula

_ONE_POINT = VectorShape(1, 1, is_avx2=False)


def _vector_shape(formula: Formula) -> VectorShape:
    """Return a shape with several registers' worth of points, to hide instructions' latency."""
    registers, features = 2 if formula.is_register_bound else 4, numbas_processor().features
    if "+avx512f" in features:
        return VectorShape(8 * registers, 8 * registers, is_avx2=False)
    return VectorShape(4 * registers, 4, is_avx2="+avx2" in features)


def instructions(formula: Formula, layout: Any, one_point: bool) -> str:
    """Return the LLVM module of a formula, for one point or for arrays."""
    module = ir.Module()
    if one_point:
        entry.emit_for_point(module, formula, loop.emit(module, formula, layout, _ONE_POINT))
    else:
        entry.emit_for_arrays(
            module, formula, loop.emit(module, formula, layout, _vector_shape(formula))
        )
    return str(module)


def library(text: str, name: str) -> Any:
    """Compile the result of `instructions` into a library of Numba's, naming its function."""
    with global_compiler_lock:
        compiled = cpu_target.target_context.codegen().create_library(name)
        compiled.enable_object_caching()
        blank = compiled.create_ir_module(name)
        module = binding.parse_assembly(text.replace(entry.ENTRY, name))
        module.name, module.triple, module.data_layout = name, blank.triple, blank.data_layout
        compiled.add_llvm_module(module)
        compiled.finalize()
    return compiled


def object_code(text: str, name: str) -> bytes:
    """Return the machine code of `library` as an object file."""
    with global_compiler_lock:
        _, _, (code, _) = library(text, name).serialize_using_object_code()
    return bytes(code)
