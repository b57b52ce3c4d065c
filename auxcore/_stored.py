"""Pickling an ellipsoid or a projection as its public name and its public parameters.

Pickles name `restore` by its path, so it must stay in this module, under this name.
"""

import dataclasses
import importlib
import sys
from operator import attrgetter
from typing import Any


def restore(module: str, name: str, parameters: dict[str, Any]) -> Any:
    """Rebuild a pickled object, by calling the named class with its parameters."""
    return attrgetter(name)(importlib.import_module(module))(**parameters)


def stored_form(instance: Any) -> tuple[Any, ...]:
    """Return the result of ``__reduce__`` for an instance of a dataclass.

    If the top-level package exports the class, the pickle names that package and not the private
    module that defines the class, so that the module is free to move.
    """
    cls = type(instance)
    package = cls.__module__.partition(".")[0]
    exported = getattr(sys.modules[package], cls.__name__, None) is cls
    parameters = {field.name: getattr(instance, field.name) for field in dataclasses.fields(cls)}
    return restore, (package if exported else cls.__module__, cls.__name__, parameters)
