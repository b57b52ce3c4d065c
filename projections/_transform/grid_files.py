"""Finding the grids that a pipeline names. Nothing is downloaded."""

import contextlib
import os
import sqlite3
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from projections._transform.grids import NULL_GRID, Grid, read_grid
from projections._transform.stages import MissingGridError, UnsupportedStepError

Stamps = tuple[tuple[str, int | None], ...]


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
    folders = [os.environ.get("PROJ_DATA") or os.environ.get("PROJ_LIB") or ""]
    if pyproj := sys.modules.get("pyproj"):
        folders[:0] = pyproj.datadir.get_user_data_dir(), pyproj.datadir.get_data_dir()
    return [folder for joined in folders for folder in joined.split(os.pathsep) if folder]


def stamps_of(paths: Iterable[str]) -> Stamps:
    """Return when files and folders last changed."""

    def stamp(path: str) -> int | None:
        try:
            return os.stat(path).st_mtime_ns
        except OSError:
            return None

    return tuple((path, stamp(path)) for path in paths)


class GridFiles:
    """The lists of grids of one transformer, numbered as they are asked for."""

    def __init__(self, places: tuple[str, ...], *, by_path: bool = False) -> None:
        self.lists: list[tuple[Grid, ...]] = []
        self.read: list[str] = []
        """The files that were found."""
        self.searched = False
        self.places, self._by_path = places, by_path
        self._files: dict[str, str] = {}

    def _index(self) -> dict[str, str]:
        if not self.searched:
            self.searched = True
            for place in reversed([*self.places, *proj_folders()]):
                names = os.listdir(place) if os.path.isdir(place) else []
                paths = [place] * os.path.isfile(place) + [os.path.join(place, n) for n in names]
                self._files |= {os.path.basename(path).lower(): path for path in paths}
        return self._files

    def _ask(self, query: str, *values: str) -> list[Any]:
        """Return rows of PROJ's database; none if there is no grid that they could be about."""
        files = self._index()
        if "proj.db" not in files or not any(file.endswith((".gsb", ".tif")) for file in files):
            return []
        address = f"{Path(files['proj.db']).absolute().as_uri()}?mode=ro"
        with (
            contextlib.suppress(sqlite3.Error),
            contextlib.closing(sqlite3.connect(address, uri=True)) as database,
        ):
            return database.execute(query, values).fetchall()
        return []

    def _other_names(self, name: str) -> list[str]:
        """Return a grid's names in its agency's own format, which PROJ's database keeps."""
        query = """SELECT proj_grid_name, old_proj_grid_name,
            CASE inverse_direction WHEN 0 THEN original_grid_name END
            FROM grid_alternatives WHERE ? IN (proj_grid_name, old_proj_grid_name)"""
        return [other for row in self._ask(query, name) for other in row if other]

    def linked_to(self, code: str) -> list[str]:
        """Return the codes of the systems that a grid at hand links to a geographic one."""
        query = """SELECT proj_grid_name, source_crs_auth_name || ':' || source_crs_code AS one,
            target_crs_auth_name || ':' || target_crs_code AS other
            FROM grid_transformation JOIN grid_alternatives ON grid_name = original_grid_name
            WHERE proj_method = 'hgridshift' AND NOT deprecated AND ? IN (one, other)"""
        rows = self._ask(query, code)
        return sorted({end for name, *ends in rows if self._find(name) for end in ends} - {code})

    def _find(self, name: str) -> str | None:
        files = self._index()
        if os.path.isfile(name) and (self._by_path or os.path.isabs(name)):
            return os.path.abspath(name)
        names = [name] if name.lower() in files else self._other_names(name)
        return next((files[other.lower()] for other in names if other.lower() in files), None)

    def _grid(self, name: str) -> Grid | None:
        if (plain := name.removeprefix("@")) == "null":
            return NULL_GRID
        if (path := self._find(plain)) is None:
            if plain != name:  # PROJ's mark for a grid that is optional
                return None
            raise MissingGridError(f"the grid {name} is not found")
        self.read.append(path)
        try:
            return read_grid(path)
        except (ValueError, ImportError) as error:
            # What the caller named must work. A file in PROJ's folders is only ignored.
            if self._by_path or {path, os.path.dirname(path)} & set(self.places):
                raise
            raise UnsupportedStepError(str(error)) from None

    def number(self, names: str) -> int | None:
        """Return the number of the list in a `+grids=`; None if it shifts nothing."""
        grids = tuple(grid for name in names.split(",") if (grid := self._grid(name)) is not None)
        if not grids:
            raise MissingGridError(f"none of the grids {names} is found")
        if grids[0] is NULL_GRID:
            return None
        if grids not in self.lists:
            self.lists.append(grids)
        return self.lists.index(grids)

    def watched(self) -> Stamps:
        """Return the state of all that was looked at, which shows when to look again."""
        return stamps_of([*self.places, *proj_folders(), *self.read] if self.searched else [])
