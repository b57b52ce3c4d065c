"""Turning a formula into machine code, with Numba's optimiser and its choice of processor."""

from typing import Any

from llvmlite import binding, ir
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

from auxcore._engines.compiled import entry, loop
from auxcore._engines.compiled.settings import Processor, processor
from auxcore._engines.kernel import Formula


def numbas_processor() -> Processor:
    """Return what Numba compiles for."""
    return Processor(*map(str, cpu_target.target_context.codegen().magic_tuple()))


def _lanes(formula: Formula) -> tuple[int, int]:
    """Return how many points the loop takes at a time, and the lanes in each piece of a mask.

    The loop takes several registers' worth of points, to hide the latency of each instruction.
    """
    registers = 2 if formula.is_register_bound else 4
    if "+avx512f" in processor().features:
        return 8 * registers, 8 * registers
    return 4 * registers, 4


def instructions(formula: Formula, layout: Any, one_point: bool) -> str:
    """Return the LLVM module of a formula, for one point or for arrays."""
    module = ir.Module()
    if one_point:
        entry.emit_for_point(module, formula, loop.emit(module, formula, layout, 1, 1))
    else:
        entry.emit_for_arrays(module, formula, loop.emit(module, formula, layout, *_lanes(formula)))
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
