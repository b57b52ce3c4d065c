"""Generating the function by which Python calls a loop.

It has the form of a built-in method with one argument. Its `self` is the array of constants, and
its argument is a tuple. That costs about half as much for each call as Numba's general wrapper, and
needs none of Numba's runtime.
"""

from typing import Any

from llvmlite import ir

from auxcore._engines.compiled.loop import POINTER
from auxcore._engines.compiled.registers import DOUBLE, INDEX
from auxcore._engines.kernel import Formula

ENTRY = "formula_entry"
_OBJECT, _INT, _VOID = ir.IntType(8).as_pointer(), ir.IntType(32), ir.VoidType()
_NULL = _OBJECT(None)
_DATA, _RANK, _SHAPE = (object.__basicsize__ + offset for offset in (0, 8, 16))
"""Where an array has these fields. They are part of NumPy's binary interface."""
_POINTS_WORTH_THE_GIL = 256
"""For fewer points, letting other threads run would take a good share of the time."""


class _Entry:
    """The function that is being built."""

    def __init__(self, module: Any) -> None:
        function = ir.Function(module, ir.FunctionType(_OBJECT, [_OBJECT, _OBJECT]), ENTRY)
        self.builder = ir.IRBuilder(function.append_basic_block())
        constants, self.argument = function.args
        self.constants = self.field(constants, _DATA, POINTER)

    def call(self, name: str, result: Any, *arguments: Any) -> Any:
        """Call a function of Python's C interface. `loader` must list its name."""
        signature = ir.FunctionType(result, [argument.type for argument in arguments])
        function = self.builder.module.declare_intrinsic(name, fnty=signature)
        return self.builder.call(function, arguments)

    def known_object(self, name: str) -> Any:
        """Return one of the Python objects that `loader` lists."""
        module = self.builder.module
        return module.globals.get(name) or ir.GlobalVariable(module, _OBJECT.pointee, name)

    def field(self, item: Any, offset: int, kind: Any) -> Any:
        address = self.builder.gep(item, [INDEX(offset)])
        return self.builder.load(self.builder.bitcast(address, kind.as_pointer()))

    def is_null(self, item: Any) -> Any:
        return self.builder.icmp_unsigned("==", item, _NULL)

    def fail_if(self, condition: Any) -> None:
        """Return with the exception that a call has set."""
        with self.builder.if_then(condition, likely=False):
            self.builder.ret(_NULL)

    def refuse_unless(self, condition: Any) -> None:
        """Raise a `TypeError`, where a wrong argument would otherwise crash the process."""
        with self.builder.if_then(self.builder.not_(condition), likely=False):
            self.call("PyErr_BadArgument", _INT)
            self.builder.ret(_NULL)

    def item(self, index: int) -> Any:
        item = self.call("PyTuple_GetItem", _OBJECT, self.argument, INDEX(index))
        self.fail_if(self.is_null(item))
        return item


def emit_for_arrays(module: Any, formula: Formula, loop: Any) -> None:
    """Add the function whose tuple holds flat arrays of doubles: the inputs, then the outputs."""
    entry = _Entry(module)
    builder, count, columns = entry.builder, None, []
    for index in range(formula.inputs + formula.outputs):
        array = entry.item(index)
        is_array = entry.call(
            "PyObject_IsInstance", _INT, array, entry.known_object("auxproj_array")
        )
        entry.refuse_unless(builder.icmp_signed("==", is_array, _INT(1)))
        entry.refuse_unless(builder.icmp_signed("==", entry.field(array, _RANK, _INT), _INT(1)))
        length = builder.load(entry.field(array, _SHAPE, INDEX.as_pointer()))
        if count is None:
            count = length
        entry.refuse_unless(builder.icmp_signed(">=", length, count))
        columns.append(entry.field(array, _DATA, POINTER))

    is_long = builder.icmp_signed(">=", count, INDEX(_POINTS_WORTH_THE_GIL))
    with builder.goto_entry_block():
        thread = builder.alloca(_OBJECT)
    with builder.if_then(is_long):
        builder.store(entry.call("PyEval_SaveThread", _OBJECT), thread)
    builder.call(loop, [count, entry.constants, *columns])
    with builder.if_then(is_long):
        entry.call("PyEval_RestoreThread", _VOID, builder.load(thread))
    none = entry.known_object("auxproj_none")
    entry.call("Py_IncRef", _VOID, none)
    builder.ret(none)


def emit_for_point(module: Any, formula: Formula, loop: Any) -> None:
    """Add the function whose tuple holds the inputs of one point, and which returns its outputs."""
    entry = _Entry(module)
    builder = entry.builder
    slots = [builder.alloca(DOUBLE) for _ in range(formula.inputs + formula.outputs)]
    for index, slot in enumerate(slots[: formula.inputs]):
        value = entry.call("PyFloat_AsDouble", DOUBLE, entry.item(index))
        with builder.if_then(builder.fcmp_ordered("==", value, DOUBLE(-1)), likely=False):
            entry.fail_if(builder.not_(entry.is_null(entry.call("PyErr_Occurred", _OBJECT))))
        builder.store(value, slot)
    builder.call(loop, [INDEX(1), entry.constants, *slots])

    result = entry.call("PyTuple_New", _OBJECT, INDEX(formula.outputs))
    entry.fail_if(entry.is_null(result))
    for index, slot in enumerate(slots[formula.inputs :]):
        number = entry.call("PyFloat_FromDouble", _OBJECT, builder.load(slot))
        with builder.if_then(entry.is_null(number), likely=False):
            entry.call("Py_DecRef", _VOID, result)
            builder.ret(_NULL)
        entry.call("PyTuple_SetItem", _INT, result, INDEX(index), number)
    builder.ret(result)
