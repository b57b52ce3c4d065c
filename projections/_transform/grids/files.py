"""Opening a grid file in any format. Each is held once, however many transformers use it."""

import contextlib
import os
import stat
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import Any, BinaryIO, NamedTuple
from weakref import WeakValueDictionary

from auxcore._runtime import SETUP_LOCK
from projections._transform.grids.geotiff import quantities_in_geotiff, read_geotiff
from projections._transform.grids.grid import (
    HEIGHTS,
    SHIFTS,
    GridFileError,
    Nodes,
    Quantity,
    ShiftGrid,
    Subgrid,
    SubgridHeader,
)
from projections._transform.grids.gtx import read_gtx
from projections._transform.grids.ntv2 import read_ntv2
from projections._transform.grids.triangulation import Triangulation, read_triangulation

_TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_OTHER_FORMATS = {
    b"HEADER": "an NTv1 grid",
    b"CTABLE V2": "a CTable2 grid",
    b"NADCON": "a NADCON grid",
    b"NUM_OREC": "an NTv2 grid written as text, or with a damaged header",
    b"PK\3\4": "a ZIP archive",
    b"\x1f\x8b": "a gzip archive",
    b"\x89HDF": "an HDF5 or netCDF file",
    b"SQLite format": "a GeoPackage or another SQLite database",
    b"<": "a web page or XML",
    b"version https://git-lfs": "a Git LFS pointer",
}


class _FileVersion(NamedTuple):
    """A file as it was at one time."""

    path: str
    size: int
    modified: int

    @staticmethod
    def of(path: str) -> "_FileVersion":
        path = os.path.realpath(path)
        status = os.stat(path)
        if not stat.S_ISREG(status.st_mode):
            raise GridFileError(f"cannot read the grid {path}: it is not a file")
        return _FileVersion(path, status.st_size, status.st_mtime_ns)

    @contextlib.contextmanager
    def opened(self) -> Iterator[BinaryIO]:
        """Open the file, and give any complaint about its contents the file's name."""
        with open(self.path, "rb") as file:
            try:
                if _FileVersion.of(self.path) != self:
                    raise ValueError("it has changed since the transformer was made")
                yield file
            except ValueError as error:
                raise GridFileError(f"cannot read the grid {self.path}: {error}") from error


_in_use: WeakValueDictionary[tuple[_FileVersion, Quantity | None], Any] = WeakValueDictionary()


def _held_once(version: _FileVersion, quantity: Quantity | None, read: Callable[[], Any]) -> Any:
    with SETUP_LOCK:
        contents = _in_use.get((version, quantity))
        if contents is None:
            contents = _in_use[version, quantity] = read()
        return contents


def _format_of(file: BinaryIO, name: str) -> str:
    """Return "GeoTIFF", "NTv2" or "GTX". Only GTX has no signature, and is known by its name."""
    start = file.read(64)
    file.seek(0)
    if start.startswith(_TIFF_SIGNATURES):
        return "GeoTIFF"
    if start.startswith(b"NUM_OREC") and b"GS_TYPE".startswith(start[48:55]):
        return "NTv2"
    description = "in an unknown format" if start else "empty"
    for signature, other_format in _OTHER_FORMATS.items():
        if start.startswith(signature):
            description = other_format
    if name.lower().endswith("gtx") and description == "in an unknown format":
        return "GTX"
    raise ValueError(f"it is {description}; only GeoTIFF, binary NTv2 and GTX grids are supported")


def _read_headers(file: BinaryIO, name: str, size: int, quantity: Quantity) -> list[SubgridHeader]:
    grid_format = _format_of(file, name)
    if grid_format == "GeoTIFF":
        return read_geotiff(file, size, quantity)
    held = SHIFTS if grid_format == "NTv2" else HEIGHTS
    if quantity.band_names != held.band_names:
        raise ValueError(
            f"it is a grid of {held.description} in {grid_format}, "
            f"and this step needs {quantity.description}"
        )
    if grid_format == "NTv2":
        return read_ntv2(file, size)
    return read_gtx(file, size, quantity.multiplier)


def _fill(version: _FileVersion, header: SubgridHeader, nodes: Nodes) -> None:
    with version.opened() as file:
        header.read_into(file, nodes)


def open_grid(path: str, quantity: Quantity) -> ShiftGrid:
    """Return one quantity of a grid file. Its headers are checked now, and its nodes read later."""
    version = _FileVersion.of(path)

    def read() -> ShiftGrid:
        with version.opened() as file:
            headers = _read_headers(file, path, version.size, quantity)
        subgrids = (
            Subgrid(header, quantity, partial(_fill, version, header)) for header in headers
        )
        return ShiftGrid(path, quantity, tuple(subgrids))

    grid: ShiftGrid = _held_once(version, quantity, read)
    return grid


def quantities_in(path: str) -> frozenset[Quantity]:
    """Return the quantities that a grid file says it holds."""
    return _quantities_in(_FileVersion.of(path), path)


@lru_cache(maxsize=256)
def _quantities_in(version: _FileVersion, name: str) -> frozenset[Quantity]:
    with version.opened() as file:
        grid_format = _format_of(file, name)
        if grid_format == "GeoTIFF":
            return quantities_in_geotiff(file, version.size)
    return frozenset([SHIFTS if grid_format == "NTv2" else HEIGHTS])


def open_triangulation(path: str) -> Triangulation:
    """Return the triangulation in one of PROJ's JSON files."""
    version = _FileVersion.of(path)

    def read() -> Triangulation:
        with version.opened() as file:
            return read_triangulation(file)

    triangulation: Triangulation = _held_once(version, None, read)
    return triangulation
