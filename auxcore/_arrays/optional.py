"""Recognising the types of optional packages without importing them."""

import sys
from typing import Any


def is_instance_of(value: Any, module: str, *names: str) -> bool:
    """Tell whether a value is an instance of any of the named classes of a module.

    The module is never imported here. If it is not loaded yet, no instance of its classes exists.
    """
    loaded = sys.modules.get(module)
    if loaded is None:
        return False
    for name in names:  # noqa: SIM110, since a generator would slow calls on a few points
        if isinstance(value, getattr(loaded, name, ())):
            return True
    return False


def is_subclass_of(cls: type, module: str, name: str) -> bool:
    """Tell whether a class derives from the named class of a module, without importing that."""
    return issubclass(cls, getattr(sys.modules.get(module), name, ()))
