"""The few functions of PROJ's C interface that list coordinate operations.

pyproj can list operations only with the grids in its own folders, and before 3.8 only as if every
grid were there, which is not the list that PROJ chooses from. So auxproj asks the copy of PROJ that
pyproj has loaded, in a context of its own. No coordinate is ever passed to it.
"""

import ctypes
import glob
import os
import sys
from collections.abc import Iterator
from ctypes import POINTER, c_char_p, c_double, c_int, c_void_p
from functools import cache
from typing import Any

from auxcore._runtime import require

FileFinder = ctypes.CFUNCTYPE(c_void_p, c_void_p, c_char_p, c_void_p)
"""``finder(context, name, user_data)`` returns the address of a path, or None to let PROJ look."""

_OBJECT = c_void_p
_TEXT_OUT, _INT_OUT, _DOUBLE_OUT = POINTER(c_char_p), POINTER(c_int), POINTER(c_double)
_FACTORY = "proj_operation_factory_context"
_SIGNATURES: dict[str, tuple[Any, list[Any]]] = {
    "proj_context_create": (_OBJECT, []),
    "proj_context_destroy": (_OBJECT, [_OBJECT]),
    "proj_context_set_enable_network": (c_int, [_OBJECT, c_int]),
    "proj_context_set_search_paths": (None, [_OBJECT, c_int, _TEXT_OUT]),
    "proj_context_set_file_finder": (None, [_OBJECT, FileFinder, c_void_p]),
    "proj_log_level": (c_int, [_OBJECT, c_int]),
    "proj_create": (_OBJECT, [_OBJECT, c_char_p]),
    "proj_destroy": (_OBJECT, [_OBJECT]),
    "proj_create_operation_factory_context": (_OBJECT, [_OBJECT, c_char_p]),
    f"{_FACTORY}_destroy": (None, [_OBJECT]),
    f"{_FACTORY}_set_area_of_interest": (None, [_OBJECT, _OBJECT, *[c_double] * 4]),
    f"{_FACTORY}_set_desired_accuracy": (None, [_OBJECT, _OBJECT, c_double]),
    f"{_FACTORY}_set_spatial_criterion": (None, [_OBJECT, _OBJECT, c_int]),
    f"{_FACTORY}_set_grid_availability_use": (None, [_OBJECT, _OBJECT, c_int]),
    "proj_create_operations": (_OBJECT, [_OBJECT] * 4),
    "proj_list_get_count": (c_int, [_OBJECT]),
    "proj_list_get": (_OBJECT, [_OBJECT, _OBJECT, c_int]),
    "proj_list_destroy": (None, [_OBJECT]),
    "proj_get_type": (c_int, [_OBJECT]),
    "proj_get_name": (c_char_p, [_OBJECT]),
    "proj_get_area_of_use": (c_int, [_OBJECT, _OBJECT, *[_DOUBLE_OUT] * 4, _TEXT_OUT]),
    "proj_as_proj_string": (c_char_p, [_OBJECT, _OBJECT, c_int, c_void_p]),
    "proj_coordoperation_get_accuracy": (c_double, [_OBJECT, _OBJECT]),
    "proj_coordoperation_get_grid_used_count": (c_int, [_OBJECT, _OBJECT]),
    "proj_coordoperation_get_grid_used": (
        c_int,
        [_OBJECT, _OBJECT, c_int, *[_TEXT_OUT] * 4, *[_INT_OUT] * 3],
    ),
}


def _library_paths() -> Iterator[str]:
    """Yield the files through which pyproj's PROJ may be reached."""
    # On Linux and macOS, an extension module also gives the functions of the libraries it links.
    extension = str(require("pyproj._transformer").__file__)
    yield extension
    wheel_libraries = f"{os.path.dirname(extension)}.libs"
    for folder in wheel_libraries, os.path.join(sys.prefix, "Library", "bin"):
        yield from glob.glob(os.path.join(glob.escape(folder), "proj*.dll"))


def _loaded(path: str) -> Any:
    """Return a library with the types of its functions set, or None if it is not PROJ's."""
    try:
        proj = ctypes.CDLL(path)
        for name, (result, arguments) in _SIGNATURES.items():
            function = getattr(proj, name)
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError):
        return None
    return proj


@cache
def library() -> Any:
    """Return PROJ's library, or None if it cannot be reached."""
    return next(filter(None, map(_loaded, _library_paths())), None)
