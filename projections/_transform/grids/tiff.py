"""Images and their tags from a TIFF file that may be damaged. tifffile does the decoding."""

import math
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, BinaryIO, Literal, NamedTuple

from numpy.typing import NDArray

from auxcore._runtime import require

_DEFLATE = 8, 32946
_COMPRESSIONS = 1, 5, 32773, 34925, 50000, *_DEFLATE
"""None, LZW, PackBits, LZMA, Zstandard and Deflate."""


class Image(NamedTuple):
    """One image of a file, not yet decoded."""

    columns: int
    rows: int
    bands: int
    tags: dict[int, Any]
    read: Callable[[], NDArray[Any]]
    """Returns the pixels by band, row and column."""


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except (ImportError, MemoryError):
        raise
    except Exception as error:  # tifffile and its codecs raise many kinds
        raise ValueError(f"it is a truncated or damaged TIFF ({error})") from error


def images(file: BinaryIO, size: int, codes: tuple[int, ...]) -> list[Image]:
    """List the images of a file of `size` bytes, with the given tags, but no overview or mask."""
    tifffile = require("tifffile")
    with _damage_reported():
        tiff = tifffile.TiffFile(file)
        pages, offset = {}, 0
        for page in tiff.pages:
            if page.offset in pages:
                raise ValueError("its images form a loop")
            pages[page.offset] = page
            offset = _check_directory(file, tiff.tiff, page)
        if offset or not pages:
            raise ValueError("an image is missing")
        if sum(_stored_bytes(page, size) for page in pages.values()) > size:
            raise ValueError("its images claim more bytes than it holds")
        return [
            Image(
                int(page.imagewidth),
                int(page.imagelength),
                int(page.samplesperpixel),
                {code: page.tags[code].value for code in codes if code in page.tags},
                partial(_pixels, page),
            )
            for page in pages.values()
            if page.subfiletype in (0, 2)
        ]


def _check_directory(file: BinaryIO, form: Any, page: Any) -> int:
    """Return where the next image starts. tifffile only logs a tag or an image that is lost."""
    order: Literal["little", "big"] = "little" if form.byteorder == "<" else "big"
    file.seek(page.offset)
    count = int.from_bytes(file.read(form.tagnosize), order)
    file.seek(count * form.tagsize, 1)
    link = file.read(form.offsetsize)
    if count != len(page.tags) or len(link) < form.offsetsize:
        raise ValueError("a tag is missing")
    return int.from_bytes(link, order)


def _stored_bytes(page: Any, size: int) -> int:
    if any(a + n > size for a, n in zip(page.dataoffsets, page.databytecounts, strict=True)):
        raise ValueError("an image runs past the end of the file")
    return int(sum(page.databytecounts))


def _pixels(page: Any) -> NDArray[Any]:
    if page.compression not in _COMPRESSIONS:
        name = getattr(page.compression, "name", page.compression)
        raise ValueError(f"its compression, {name}, is not supported")
    if page.compression != 1:
        require("imagecodecs")
    with _damage_reported():
        if page.dtype is None or page.dtype.kind not in "iuf" or page.imagedepth != 1:
            raise ValueError("its pixels are not plain numbers")
        counts = page.databytecounts
        if len(counts) != math.prod(page.chunked) or not all((*counts, *page.dataoffsets)):
            raise ValueError("a tile or strip is missing")
        count = math.prod(page.chunks) * len(counts) if page.is_tiled else page.size
        claimed = count * page.dtype.itemsize
        # Few grids compress this well, so count what is there before making room for it.
        if claimed > sum(counts) * (1 if page.compression == 1 else 8):
            held = sum(map(len, _expanded(page)))
            if claimed > held:
                raise ValueError(f"an image claims {claimed:,} bytes, and holds {held:,}")
        pixels: NDArray[Any] = page.asarray(squeeze=False, maxworkers=1)[:, 0]
        return pixels.transpose(0, 3, 1, 2).reshape(-1, *pixels.shape[1:3])


def _expanded(page: Any) -> Iterator[bytes]:
    """Yield each tile or strip, decompressed without trusting the size that the tags give it."""
    expand = require("tifffile").TIFF.DECOMPRESSORS[page.compression]
    if page.compression in _DEFLATE:
        # imagecodecs can grow its buffer without end on a stream that is cut short.
        expand = zlib.decompress
    file = page.parent.filehandle
    for offset, count in zip(page.dataoffsets, page.databytecounts, strict=True):
        file.seek(offset)
        yield expand(file.read(count))
