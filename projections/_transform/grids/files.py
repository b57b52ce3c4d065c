"""Telling a grid file's format by its content, and reading it once."""

import os
import stat
from functools import lru_cache
from typing import BinaryIO

from projections._transform.grids.geotiff import read_geotiff
from projections._transform.grids.grid import Grid, Layer
from projections._transform.grids.ntv2 import read_ntv2

_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_OTHERS = {
    b"HEADER": "an NTv1 grid",
    b"CTABLE V2": "a CTable2 grid",
    b"NADCON": "a NADCON grid",
    b"NUM_OREC": "an NTv2 grid written as text, or with a damaged header",
    b"PK\3\4": "a ZIP archive",
    b"\x1f\x8b": "a gzip archive",
    b"\x89HDF": "an HDF5 or netCDF file",
    b"<": "a web page or XML",
    b"version https://git-lfs": "a Git LFS pointer",
}


def read_grid(path: str) -> Grid:
    """Return the grid in an NTv2 or GeoTIFF file, which is read again only if it has changed."""
    path = os.path.abspath(path)
    status = os.stat(path)
    if not stat.S_ISREG(status.st_mode):
        raise ValueError(f"cannot read the grid {path}: it is not a file")
    return _read(path, status.st_size, status.st_mtime_ns)


@lru_cache(maxsize=16)
def _read(path: str, size: int, modified: int) -> Grid:
    with open(path, "rb") as file:
        try:
            return Grid.of(path, _layers(file, size))
        except ValueError as error:
            raise ValueError(f"cannot read the grid {path}: {error}") from error


def _layers(file: BinaryIO, size: int) -> list[Layer]:
    start = file.read(64)
    file.seek(0)
    if start.startswith(_TIFF):
        return read_geotiff(file, size)
    if start.startswith(b"NUM_OREC") and b"GS_TYPE".startswith(start[48:55]):
        return read_ntv2(file, size)
    kinds = (kind for mark, kind in _OTHERS.items() if start.startswith(mark))
    kind = next(kinds, "in an unknown format" if start else "empty")
    raise ValueError(f"it is {kind}; only binary NTv2 and GeoTIFF grids are supported")
