"""The coordinate operations that PROJ's database has between two systems."""

import contextlib
import ctypes
import enum
import math
import os
import warnings
import weakref
from collections.abc import Callable
from typing import Any, NamedTuple

from auxcore._runtime import SETUP_LOCK, require
from projections._transform import areas, libproj
from projections._transform.areas import Bounds
from projections._transform.grid_search import GridSearch

_PARTIAL_INTERSECTION = 1
_CONVERSION_TYPE = 21
_MOST_CONTEXTS = 4
"""Each keeps PROJ's caches for one set of grids."""


class GridUse(enum.IntEnum):
    """Which grids an operation may need, if it is to be listed. The values are PROJ's."""

    AT_HAND = 1
    ANY = 2
    AT_HAND_OR_PUBLIC = 3


class Selection(NamedTuple):
    """Limits on the operations that PROJ lists."""

    authority: str | None = None
    """The one authority whose operations to take, or "any". None leaves the choice to PROJ."""
    accuracy: float | None = None
    """The largest error, in metres, that an operation may state."""


ANY_OPERATION = Selection()


class ListedOperation(NamedTuple):
    """An operation as PROJ lists it."""

    name: str
    accuracy: float
    """In metres. Infinity if it is unknown."""
    area: Bounds
    area_name: str
    pipeline: str | None
    """In the authority's axes and units. None if PROJ has no formula for its method."""
    grid_urls: dict[str, str]
    """By the name of each grid that it needs, where that can be had, or "" if nowhere."""

    @property
    def is_ballpark(self) -> bool:
        """Whether it leaves out a shift that nobody has published. PROJ says so in its name."""
        return "ballpark" in self.name.lower()


def operation_name(description: str) -> str:
    """Return PROJ's description of an operation, without unnamed parts and changes of axes."""
    steps = [
        name
        for name in description.split(" + ")
        if not name.startswith("axis order") and name not in ("unknown", "Inverse of unknown")
    ]
    return " + ".join(steps) or "No change"


def _text(value: bytes | None) -> str:
    return (value or b"").decode(errors="replace")


class _Context:
    """One of PROJ's contexts, which believes in just the grids that it is told of."""

    def __init__(self, folders: str, has_grid: Callable[[str], bool]) -> None:
        self._proj = proj = libproj.library()
        self._handle = handle = proj.proj_context_create()
        weakref.finalize(self, proj.proj_context_destroy, handle).atexit = False
        proj.proj_log_level(handle, 0)
        paths = [folder.encode() for folder in folders.split(os.pathsep)]
        proj.proj_context_set_search_paths(
            handle, len(paths), (ctypes.c_char_p * len(paths))(*paths)
        )
        proj.proj_context_set_enable_network(handle, 0)
        # PROJ only needs to know that a grid is there, so it is shown an empty file.
        present, absent = (
            ctypes.create_string_buffer(os.fsencode(path)) for path in (os.devnull, "")
        )

        def find(context: int, name: bytes, user_data: int) -> int | None:
            if name in (b"proj.db", b"proj.ini"):
                return None
            return ctypes.addressof(present if has_grid(_text(name)) else absent)

        self._finder = libproj.FileFinder(find)
        proj.proj_context_set_file_finder(handle, self._finder, None)

    def operations(
        self, source: str, target: str, area: Bounds | None, grid_use: GridUse, selection: Selection
    ) -> list[ListedOperation]:
        """List the operations with the settings that PROJ's own transformers use."""
        proj, handle = self._proj, self._handle
        with contextlib.ExitStack() as stack:

            def owned(pointer: int | None, destroy: Any = proj.proj_destroy) -> int | None:
                stack.callback(destroy, pointer)
                return pointer

            ends = [owned(proj.proj_create(handle, text.encode())) for text in (source, target)]
            authority = None if selection.authority is None else selection.authority.encode()
            factory = owned(
                proj.proj_create_operation_factory_context(handle, authority),
                proj.proj_operation_factory_context_destroy,
            )
            if not all([*ends, factory]):
                return []
            if area is not None:
                proj.proj_operation_factory_context_set_area_of_interest(handle, factory, *area)
            if selection.accuracy is not None:
                proj.proj_operation_factory_context_set_desired_accuracy(
                    handle, factory, selection.accuracy
                )
            proj.proj_operation_factory_context_set_spatial_criterion(
                handle, factory, _PARTIAL_INTERSECTION
            )
            proj.proj_operation_factory_context_set_grid_availability_use(handle, factory, grid_use)
            found = owned(
                proj.proj_create_operations(handle, *ends, factory), proj.proj_list_destroy
            )
            count = proj.proj_list_get_count(found) if found else 0
            operations = [owned(proj.proj_list_get(handle, found, k)) for k in range(count)]
            return [self._described(operation) for operation in operations if operation]

    def _described(self, operation: int) -> ListedOperation:
        proj, handle = self._proj, self._handle
        sides, area_name = [ctypes.c_double() for _ in range(4)], ctypes.c_char_p()
        has_area = proj.proj_get_area_of_use(handle, operation, *sides, area_name)
        west, south, east, north = (side.value for side in sides)
        area = (west, south, east, north) if has_area and west >= -180 else areas.WORLD
        name_of_area = _text(area_name.value)
        grid_urls = {}
        for k in range(proj.proj_coordoperation_get_grid_used_count(handle, operation)):
            name, url = ctypes.c_char_p(), ctypes.c_char_p()
            proj.proj_coordoperation_get_grid_used(
                handle, operation, k, name, None, None, url, None, None, None
            )
            grid_urls[_text(name.value)] = _text(url.value)
        accuracy = proj.proj_coordoperation_get_accuracy(handle, operation)
        if proj.proj_get_type(operation) == _CONVERSION_TYPE:
            accuracy = 0.0  # a conversion is exact by definition, so PROJ states nothing
        return ListedOperation(
            operation_name(_text(proj.proj_get_name(operation))),
            accuracy if accuracy >= 0 else math.inf,
            area,
            name_of_area,
            _text(proj.proj_as_proj_string(handle, operation, 0, None)) or None,
            grid_urls,
        )


_contexts: dict[tuple[Any, ...], _Context] = {}
"""From the least recently used to the most."""


def list_operations(
    source: Any,
    target: Any,
    area: Bounds | None,
    grid_use: GridUse = GridUse.ANY,
    search: GridSearch | None = None,
    hidden: frozenset[str] = frozenset(),
    selection: Selection = ANY_OPERATION,
) -> list[ListedOperation]:
    """Return the operations between two `pyproj.CRS`, best first, as PROJ sorts them.

    The grids at hand are those that `search` finds, but for the files in `hidden`.
    """
    if libproj.library() is None:
        return _listed_by_pyproj(source, target, area, selection)

    def has_grid(name: str) -> bool:
        path = None if search is None else search.find(name)
        return path is not None and path not in hidden

    folders = require("pyproj").datadir.get_data_dir()
    key = folders, None if search is None else search.file_names, hidden
    with SETUP_LOCK:  # a context is not thread-safe
        context = _contexts.pop(key, None) or _Context(folders, has_grid)
        _contexts[key] = context
        if len(_contexts) > _MOST_CONTEXTS:
            del _contexts[next(iter(_contexts))]
        return context.operations(source.srs, target.srs, area, grid_use, selection)


def _listed_by_pyproj(
    source: Any, target: Any, area: Bounds | None, selection: Selection = ANY_OPERATION
) -> list[ListedOperation]:
    """Return the one list that any pyproj can give, which is that of `GridUse.ANY`.

    It serves where PROJ's library cannot be reached. It lacks the routes through a third datum that
    PROJ turns to when grids are missing, so more points take a ballpark guess, with its warning.
    """
    pyproj = require("pyproj")
    group_class = pyproj.transformer.TransformerGroup
    group = group_class.__new__(group_class)
    interest = None if area is None else pyproj.aoi.AreaOfInterest(*area)
    # pyproj warns if the best operation lacks a grid. If it lacks something else, making the
    # warning fails, and the group holds just that operation.
    with warnings.catch_warnings(action="ignore"), contextlib.suppress(IndexError):
        try:
            group.__init__(source, target, area_of_interest=interest, **selection._asdict())
        except pyproj.exceptions.ProjError:
            return []

    def described(item: Any, name: str, pipeline: str | None, grids: Any) -> ListedOperation:
        bounds = areas.area_of_use(item)
        return ListedOperation(
            operation_name(name),
            item.accuracy if item.accuracy >= 0 else math.inf,
            bounds or areas.WORLD,
            item.area_of_use.name if bounds else "",
            pipeline,
            {grid.short_name: grid.url for grid in grids},
        )

    runnable = [described(t, t.description, t.definition, ()) for t in group.transformers]
    others = [described(o, o.name, o.to_proj4(), o.grids) for o in group.unavailable_operations]
    # An operation whose grid only auxproj finds must not come after those that it beats.
    return sorted([*runnable, *others], key=lambda operation: operation.accuracy)
