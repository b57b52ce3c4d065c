"""Telling which machine code a formula needs, without the tenth of a second that emitting it takes.

A formula's instructions follow from the source files, the formula's name, and its layout. That
holds only if all its functions and classes are this library's own, and its files are as they were
when they were imported. Otherwise it has no fingerprint, and its instructions must be emitted.
"""

import hashlib
import os
import sys
from functools import cache, partial
from typing import Any

from auxcore._engines import IMPORT_TIME
from auxcore._engines.compiled.packing import TableLayout

_PACKAGES = "auxcore", "projections"
_CLOCK_SLACK = 2
"""In seconds. Some file systems round their times by so much."""


class _NoFingerprintError(Exception):
    """A part of a formula cannot be told by its name."""


@cache
def _digest_of_sources(package: str) -> str:
    """Return a digest of all a package's source files."""
    digest, count = hashlib.sha256(), 0
    for folder, subfolders, names in os.walk(sys.modules[package].__path__[0]):
        subfolders[:] = sorted(name for name in subfolders if name != "__pycache__")
        for name in sorted(names):
            if not name.endswith(".py"):
                continue
            with open(os.path.join(folder, name), "rb", buffering=0) as file:
                digest.update(name.encode() + file.read())
                if os.fstat(file.fileno()).st_ctime > IMPORT_TIME - _CLOCK_SLACK:
                    raise _NoFingerprintError
            count += 1
    if count == 0:  # as in a zip file
        raise _NoFingerprintError
    return digest.hexdigest()


def _name_of(item: Any) -> tuple[str, ...]:
    """Return what identifies a class or a function."""
    if item in (tuple, float):
        return (item.__name__,)
    module, name = getattr(item, "__module__", ""), getattr(item, "__qualname__", "")
    package = module.partition(".")[0]
    if package not in _PACKAGES or getattr(sys.modules.get(module), name, None) is not item:
        raise _NoFingerprintError
    return _digest_of_sources(package), module, name


def _described(item: Any) -> Any:
    if item is None or type(item) in (bool, int, str):
        return item
    if isinstance(item, tuple):
        return _name_of(type(item)), *map(_described, item)
    if isinstance(item, TableLayout):
        return "table", _described(item.entry)
    if isinstance(item, partial):
        return "partial", _described((item.func, item.args, tuple(item.keywords.items())))
    return _name_of(item)


def fingerprint(*parts: Any) -> Any:
    """Return nested tuples of text that identify a formula and its layout, or else None."""
    try:
        return _described(parts)
    except (_NoFingerprintError, OSError):
        return None


def still_holds(identity: Any, *parts: Any) -> bool:
    """Tell whether a fingerprint still holds. A file may have changed, and been imported, since."""
    _digest_of_sources.cache_clear()
    return bool(fingerprint(*parts) == identity)
