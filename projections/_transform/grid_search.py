"""Finding and opening the grids that a pipeline names. Nothing is downloaded."""

import contextlib
import os
import sqlite3
import sys
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

from auxcore._runtime import cached_property
from projections._transform.grids import files
from projections._transform.grids.grid import NULL_GRID, GridFileError, Quantity, ShiftGrid
from projections._transform.grids.triangulation import Triangulation
from projections._transform.pipeline_text import MissingGridError, UnsupportedStepError
from projections._warnings import MissingGridWarning

Timestamps = tuple[tuple[str, int | None], ...]
"""Files and folders, each with the time of its last change, or None if it is not there."""


def checked_grids(grids: Any) -> tuple[str, ...]:
    """Return the caller's files and folders as absolute paths."""
    items = [grids] if isinstance(grids, str | os.PathLike) else grids
    if not isinstance(items, Iterable):
        raise TypeError(f"grids must be paths of files or folders, not {type(grids).__name__}")
    paths = tuple(os.path.abspath(os.path.expanduser(os.fsdecode(item))) for item in items)
    for path in paths:
        if not os.path.exists(path):
            raise FileNotFoundError(f"grids: there is no file or folder {path!r}")
    return paths


def proj_folders() -> list[str]:
    """Return where PROJ would look. pyproj is asked only if the program has imported it."""
    search_paths = [os.environ.get("PROJ_DATA") or os.environ.get("PROJ_LIB") or ""]
    if pyproj := sys.modules.get("pyproj"):
        search_paths[:0] = pyproj.datadir.get_user_data_dir(), pyproj.datadir.get_data_dir()
    return [folder for path in search_paths for folder in path.split(os.pathsep) if folder]


def timestamps_of(paths: Iterable[str]) -> Timestamps:
    """Return when files and folders last changed."""

    def timestamp(path: str) -> int | None:
        try:
            return os.stat(path).st_mtime_ns
        except (OSError, ValueError):
            return None

    return tuple((path, timestamp(path)) for path in paths)


@lru_cache(maxsize=32)
def _files_in(places: Timestamps) -> dict[str, str]:
    """Return the path of each file in some folders or files, by its name in lower case."""
    paths: dict[str, str] = {}
    for place, _ in places:
        if os.path.isdir(place):
            for name in sorted(os.listdir(place)):
                paths.setdefault(name.lower(), os.path.join(place, name))
        elif os.path.isfile(place):
            paths.setdefault(os.path.basename(place).lower(), place)
    return paths


@lru_cache(maxsize=4)
def _other_names(database: str) -> dict[str, list[str]]:
    """Return, for each of PROJ's names of a grid, the names of the same grid in other formats."""
    query = """SELECT proj_grid_name, old_proj_grid_name,
        CASE inverse_direction WHEN 0 THEN original_grid_name END FROM grid_alternatives"""
    address = f"{Path(database).absolute().as_uri()}?mode=ro"
    names: dict[str, list[str]] = {}
    with (
        contextlib.suppress(sqlite3.Error),
        contextlib.closing(sqlite3.connect(address, uri=True)) as connection,
    ):
        for row in connection.execute(query):
            for name in filter(None, row[:2]):
                names.setdefault(name.lower(), []).extend(other.lower() for other in row if other)
    return names


class GridSearch:
    """Where one transformer looks for grids: in the caller's places, and then in PROJ's folders."""

    def __init__(self, places: tuple[str, ...], *, is_pipeline: bool = False) -> None:
        self.places, self._is_pipeline = places, is_pipeline
        self.looked_at: dict[str, None] = {}
        """The files and folders on which the outcome depends."""
        self.named_files = [place for place in places if os.path.isfile(place)]
        self.opened: set[str] = set()

    @cached_property
    def _files(self) -> tuple[dict[str, str], dict[str, str]]:
        folders = proj_folders()
        self.looked_at |= dict.fromkeys([*self.places, *folders])
        return _files_in(timestamps_of(self.places)), _files_in(timestamps_of(folders))

    @cached_property
    def file_names(self) -> frozenset[str]:
        """The names of all the files that a search can find."""
        return frozenset().union(*self._files)

    @cached_property
    def paths(self) -> frozenset[str]:
        """The paths of all the files that a search can find."""
        return frozenset(path for files in self._files for path in files.values())

    @cached_property
    def has_grids(self) -> bool:
        """Whether the caller gave any file, or PROJ's folders hold any grid that it knows."""
        callers_files, proj_files = self._files
        known_names = _other_names(proj_files["proj.db"]) if "proj.db" in proj_files else {}
        return bool(callers_files) or any(name in known_names for name in proj_files)

    def find(self, name: str) -> str | None:
        """Return the path of a grid, which may be under the name that it has in another format."""
        callers_files, proj_files = self._files
        if self._is_pipeline or os.path.dirname(name):
            self.looked_at[name] = None  # as it is spelt, since the working folder may change
            path = os.path.expanduser(name) if name.startswith("~/") else name
            if os.path.isfile(path):
                return os.path.abspath(path)
        names = [name.lower()]
        if "proj.db" in proj_files:
            names += _other_names(proj_files["proj.db"]).get(name.lower(), [])
        for paths in callers_files, proj_files:
            for candidate in names:
                if candidate in paths:
                    return paths[candidate]
        return None

    def paths_of(self, names: str, warnings: list[Warning]) -> list[str]:
        """Return the files of a `+grids=`, in which "@" marks a grid that is optional."""
        paths, absent = [], []
        for marked_name in names.split(","):
            name = marked_name.removeprefix("@")
            path = "null" if name == "null" else self.find(name)
            if path is not None:
                paths.append(path)
            elif marked_name == name:
                raise MissingGridError(f"the grid {name} is not found")
            else:
                absent.append(name)
        if not paths:
            raise MissingGridError(f"none of the grids {names} is found")
        if absent and paths[0] == "null":
            message = (
                f"the optional grid {', '.join(absent)} is not found, so its shift is left out"
            )
            warnings.append(MissingGridWarning(message))
        return paths

    @contextlib.contextmanager
    def reading(self, path: str) -> Iterator[None]:
        """Let a fault in the caller's own file be an error. One of PROJ's is passed over."""
        self.looked_at[path] = None
        self.opened.add(path)
        try:
            yield
        except (GridFileError, ImportError) as error:
            if self._is_pipeline or path not in self._files[1].values():
                raise
            raise UnsupportedStepError(str(error)) from None


class GridLists:
    """The lists of grids of one transformer, numbered as its steps ask for them."""

    def __init__(self, search: GridSearch) -> None:
        self.search = search
        self.lists: dict[tuple[ShiftGrid, ...], int] = {}
        self._triangulations: set[Triangulation] = set()

    def add(self, paths: list[str], quantity: Quantity) -> tuple[int, tuple[ShiftGrid, ...]]:
        """Open the files of one `+grids=`. Return the list's number, and its grids."""
        grids = tuple(self._open(path, quantity) for path in paths)
        return self.lists.setdefault(grids, len(self.lists)), grids

    def _open(self, path: str, quantity: Quantity) -> ShiftGrid:
        if path == "null":
            return NULL_GRID
        with self.search.reading(path):
            return files.open_grid(path, quantity)

    def quantities_in(self, paths: list[str]) -> frozenset[Quantity]:
        """Return all the quantities that some files hold."""
        held: set[Quantity] = set()
        for path in paths:
            if path != "null":
                with self.search.reading(path):
                    held |= files.quantities_in(path)
        return frozenset(held)

    def triangulation(self, name: str) -> Triangulation:
        """Open a triangulation, and keep it for as long as the transformer may point into it."""
        path = self.search.find(name)
        if path is None:
            raise MissingGridError(f"the grid {name} is not found")
        with self.search.reading(path):
            triangulation = files.open_triangulation(path)
        self._triangulations.add(triangulation)
        return triangulation
