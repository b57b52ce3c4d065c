"""Recognising the types of optional packages without importing them."""

import sys
from typing import Any


def is_instance_of(value: Any, module: str, *names: str) -> bool:
    """Tell whether a value is of one of a module's classes. Whoever made one has imported it."""
    if (loaded := sys.modules.get(module)) is not None:
        for name in names:
            if isinstance(value, getattr(loaded, name, ())):
                return True
    return False
