"""PROJ's JSON triangulations, which give a shift at each vertex of an irregular network."""

import json
import math
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from auxcore._formula_api import GatherArray
from auxcore._runtime import SETUP_LOCK
from projections._array_helpers import repeat_with_ranks
from projections._transform.grids.buckets import Buckets

Array = NDArray[np.float64]

_FALLBACKS = "none", "nearest_side", "nearest_centroid"
_LARGEST_COORDINATE = 1e15
_ENTRIES_PER_TRIANGLE = 64
"""The index is made coarser until it lists each triangle in no more buckets, on average."""


class TriangleIndex(NamedTuple):
    """The triangles in one direction, and which of them may hold the points of each bucket."""

    buckets: Buckets
    starts: GatherArray
    """Where each bucket's triangles start in `members`. They end where the next bucket's start."""
    members: GatherArray
    corners: GatherArray
    """Six numbers for each triangle: the x and y of each corner."""
    shifts: GatherArray
    """Nine numbers for each triangle: the shift in x, y and z at each corner."""


class Triangulation:
    """The contents of one file."""

    def __init__(self, vertices: Array, shifts: Array, triangles: Any, fallback: str) -> None:
        self._vertices, self._shifts, self._triangles = vertices, shifts, triangles
        self.fallback = fallback
        """Which triangle serves a point that is in none: one of `_FALLBACKS`."""
        self._indices: dict[bool, TriangleIndex] = {}

    @property
    def shifts_horizontally(self) -> bool:
        """Whether it changes x and y, and not heights alone."""
        return bool(self._shifts[:, :2].any())

    def index(self, inverse: bool) -> TriangleIndex:
        """Return the index for one direction, which is made when it is first asked for."""
        with SETUP_LOCK:
            if inverse not in self._indices:
                vertices, shifts = self._vertices, self._shifts
                if inverse:
                    vertices, shifts = vertices + shifts[:, :2], -shifts
                self._indices[inverse] = _index(vertices[self._triangles], shifts[self._triangles])
            return self._indices[inverse]


def _index(corners: Array, shifts: Array) -> TriangleIndex:
    """List each triangle in every bucket that its bounding box touches."""
    (west, south), (east, north) = corners.min(axis=1).T, corners.max(axis=1).T
    side = min(4 * math.isqrt(len(corners)), 1024)
    while True:
        buckets = Buckets.over((west.min(), south.min(), east.max(), north.max()), side)
        first_column, first_row, last_column, last_row = buckets.touched_by(
            west, south, east, north
        )
        widths = last_column - first_column + 1
        counts = widths * (last_row - first_row + 1)
        if counts.sum() <= _ENTRIES_PER_TRIANGLE * len(corners):
            break
        side //= 2
    triangle, within_box = repeat_with_ranks(counts)
    row, column = np.divmod(within_box, widths[triangle])
    bucket = (first_row[triangle] + row) * side + first_column[triangle] + column
    starts = np.append(0, np.cumsum(np.bincount(bucket, minlength=side * side)))
    members = triangle[np.argsort(bucket, kind="stable")]
    arrays = (np.array(part, np.float64).reshape(-1) for part in (starts, members, corners, shifts))
    return TriangleIndex(buckets, *map(GatherArray, arrays))


def _member(document: dict[str, Any], key: str) -> list[Any]:
    value = document.get(key)
    if not isinstance(value, list) or not value:
        raise ValueError(f"its {key!r} is missing, empty or not a list")
    return value


def _columns(document: dict[str, Any], key: str) -> dict[str, Array]:
    """Return the columns of the table of vertices or of triangles, by name."""
    names, rows = _member(document, f"{key}_columns"), _member(document, key)
    if not all(isinstance(name, str) for name in names):
        raise ValueError(f"its {key}_columns are not all names")
    if not all(isinstance(row, list) and len(row) == len(names) for row in rows):
        raise ValueError(f"one of its {key} does not have {len(names)} values")
    columns = {}
    for name, column in zip(names, zip(*rows, strict=True), strict=True):
        if name.startswith(("source_", "target_", "offset_", "idx_vertex")):
            is_numeric = {int, float}.issuperset(map(type, column))
            if not is_numeric or not all(abs(value) < _LARGEST_COORDINATE for value in column):
                raise ValueError(f"its column {name!r} holds a value that is not a valid number")
            columns[name] = np.array(column, np.float64)
    return columns


def _stacked(columns: dict[str, Array], *names: str) -> Array:
    for name in names:
        if name not in columns:
            raise ValueError(f"it has no column {name!r}")
    return np.column_stack([columns[name] for name in names])


def read_triangulation(file: BinaryIO) -> Triangulation:
    """Read and check a whole file."""
    try:
        document = json.load(file)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"it is truncated, damaged or not JSON ({error})") from None
    if not isinstance(document, dict) or document.get("file_type") != "triangulation_file":
        raise ValueError("its file_type is not 'triangulation_file'")
    fallback = document.get("fallback_strategy", "none")
    if fallback not in _FALLBACKS:
        raise ValueError(f"its fallback_strategy is not one of {_FALLBACKS}")
    components = _member(document, "transformed_components")
    if not all(component in ("horizontal", "vertical") for component in components):
        raise ValueError("its transformed_components are not 'horizontal' or 'vertical'")

    columns = _columns(document, "vertices")
    vertices = _stacked(columns, "source_x", "source_y")
    shifts = np.zeros((len(vertices), 3))
    if "horizontal" in components:
        shifts[:, :2] = _stacked(columns, "target_x", "target_y") - vertices
    if "vertical" in components and "offset_z" in columns:
        shifts[:, 2] = columns["offset_z"]
    elif "vertical" in components:
        shifts[:, 2:] = _stacked(columns, "target_z") - _stacked(columns, "source_z")

    columns = _columns(document, "triangles")
    triangles = _stacked(columns, "idx_vertex1", "idx_vertex2", "idx_vertex3")
    if (triangles % 1).any():
        raise ValueError("a triangle names a vertex by a number that is not whole")
    if triangles.min() < 0 or triangles.max() >= len(vertices):
        raise ValueError(f"a triangle names a vertex that is not among its {len(vertices)}")
    return Triangulation(vertices, shifts, triangles.astype(np.intp), fallback)
