"""Loading machine code into the process, and making Python functions of it."""

import ctypes
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from llvmlite import binding

_PYTHON_FUNCTIONS = (
    "PyErr_BadArgument",
    "PyErr_Occurred",
    "PyEval_RestoreThread",
    "PyEval_SaveThread",
    "PyFloat_AsDouble",
    "PyFloat_FromDouble",
    "PyObject_IsInstance",
    "PyTuple_GetItem",
    "PyTuple_New",
    "PyTuple_SetItem",
    "Py_DecRef",
    "Py_IncRef",
)
_PYTHON_OBJECTS = {"auxproj_array": np.ndarray, "auxproj_none": None}
"""These, and the functions above, are all that the code of `entry` refers to."""
_ONE_ARGUMENT = 8
"""Python's flag METH_O."""


class Method(ctypes.Structure):
    """Python's PyMethodDef, which must outlive every function that is made from it."""

    _fields_ = (
        ("name", ctypes.c_char_p),
        ("address", ctypes.c_void_p),
        ("flags", ctypes.c_int),
        ("doc", ctypes.c_char_p),
    )


_new_function = ctypes.PYFUNCTYPE(
    ctypes.py_object, ctypes.POINTER(Method), ctypes.py_object, ctypes.c_void_p
)(("PyCFunction_NewEx", ctypes.pythonapi))
_keep_for_ever = ctypes.PYFUNCTYPE(None, ctypes.py_object)(("Py_IncRef", ctypes.pythonapi))


@cache
def linker() -> Any:
    """Return the LLVM engine that holds all the code. Call it before anything is compiled, too."""
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    for name in _PYTHON_FUNCTIONS:
        binding.add_symbol(name, ctypes.cast(ctypes.pythonapi[name], ctypes.c_void_p).value)
    for name, item in _PYTHON_OBJECTS.items():
        binding.add_symbol(name, id(item))
    machine = binding.Target.from_triple(binding.get_process_triple()).create_target_machine(
        jit=True
    )
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), machine)
    _keep_for_ever(engine)  # another thread may still run a kernel while Python shuts down
    return engine


def load(name: str, object_code: bytes) -> Method:
    """Load an object file, and return its function of that name. It is never unloaded."""
    engine = linker()
    engine.add_object_file(binding.ObjectFileRef.from_data(object_code))
    engine.finalize_object()
    address = engine.get_function_address(name)
    if not address:
        raise RuntimeError(f"the machine code lacks its function {name}")
    method = Method(b"kernel", address, _ONE_ARGUMENT, None)
    _keep_for_ever(method)
    return method


def bind(method: Method, constants: Any) -> Callable[[Any], Any]:
    """Return the built-in function that runs some code with an array of constants."""
    function: Callable[[Any], Any] = _new_function(method, constants, None)
    return function
