"""Images and their tags from a TIFF file that may be damaged. tifffile parses the tags."""

import logging
import math
import zlib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, BinaryIO, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from auxcore._runtime import require

_UNCOMPRESSED = 1
_DEFLATE = 8, 32946
_COMPRESSIONS = _UNCOMPRESSED, 5, 32773, 34925, 50000, *_DEFLATE
"""None, LZW, PackBits, LZMA, Zstandard and Deflate."""
_NO_PREDICTOR, _HORIZONTAL_PREDICTOR, _FLOAT_PREDICTOR = _PREDICTORS = 1, 2, 3
_BAND_LAYOUTS = 1, 2
"""The values of PlanarConfiguration."""
_FULL_IMAGES = 0, 2
"""The values of NewSubfileType that are neither an overview nor a mask."""


class Tile(NamedTuple):
    """One band of a decoded tile or strip."""

    band: int
    first_row: int
    first_column: int
    pixels: NDArray[Any]


class Image(NamedTuple):
    """One image of a file, not yet decoded."""

    columns: int
    rows: int
    bands: int
    tags: dict[int, Any]
    tiles: Callable[[BinaryIO, Collection[int]], Iterator[Tile]]
    """``tiles(file, bands)`` decodes those bands from the open file, a tile at a time."""


@contextmanager
def _damage_reported() -> Iterator[None]:
    """Turn whatever tifffile and its codecs raise into a `ValueError`, and keep their log quiet.

    They log what they cannot parse, even a valid nodata value. The checks here raise for the rest.
    """

    def silence(record: logging.LogRecord) -> bool:
        return False

    logger = logging.getLogger("tifffile")
    logger.addFilter(silence)
    try:
        yield
    except ImportError:
        raise
    except Exception as error:
        raise ValueError(f"it is a truncated or damaged TIFF ({error})") from error
    finally:
        logger.removeFilter(silence)


def images(file: BinaryIO, size: int, tag_codes: tuple[int, ...]) -> list[Image]:
    """List the images of a file of `size` bytes, with the given tags, but no overview or mask."""
    tifffile = require("tifffile")
    with _damage_reported():
        tiff = tifffile.TiffFile(file)
        pages, next_offset = {}, 0
        for page in tiff.pages:
            if page.offset in pages:
                raise ValueError("its images form a loop")
            pages[page.offset] = page
            next_offset = _check_directory(file, tiff.tiff, page)
        if next_offset or not pages:
            raise ValueError("an image is missing")
        if sum(_stored_bytes(page, size) for page in pages.values()) > size:
            raise ValueError("its images claim more bytes than it holds")
        full_pages = [page for page in pages.values() if page.subfiletype in _FULL_IMAGES]
        for page in full_pages:
            _check_layout(file, page)
        return [
            Image(
                int(page.imagewidth),
                int(page.imagelength),
                int(page.samplesperpixel),
                {code: page.tags[code].value for code in tag_codes if code in page.tags},
                partial(_tiles, page),
            )
            for page in full_pages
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
    for offset, count in zip(page.dataoffsets, page.databytecounts, strict=True):
        if offset + count > size:
            raise ValueError("an image runs past the end of the file")
    return int(sum(page.databytecounts))


def _check_layout(file: BinaryIO, page: Any) -> None:
    """Refuse an image that cannot be decoded, or that claims more pixels than it can hold."""
    if page.compression not in _COMPRESSIONS:
        name = getattr(page.compression, "name", page.compression)
        raise ValueError(f"its compression, {name}, is not supported")
    if page.compression != _UNCOMPRESSED:
        require("imagecodecs")
    if page.dtype is None or page.dtype.kind not in "iuf" or page.imagedepth != 1:
        raise ValueError("its pixels are not plain numbers")
    if page.bitspersample != 8 * page.dtype.itemsize or page.fillorder != 1:
        raise ValueError("its pixels are packed in an unusual way")
    if page.predictor not in _PREDICTORS:
        raise ValueError(f"its predictor, {int(page.predictor)}, is not supported")
    if page.predictor == _FLOAT_PREDICTOR:
        require("imagecodecs")
    if page.planarconfig not in _BAND_LAYOUTS:
        raise ValueError("its bands are neither interleaved nor separate")
    counts = page.databytecounts
    if len(counts) != math.prod(page.chunked) or not all((*counts, *page.dataoffsets)):
        raise ValueError("a tile or strip is missing")
    pixels = math.prod(page.chunks) * len(counts) if page.is_tiled else page.size
    claimed, held = pixels * page.dtype.itemsize, sum(counts)
    if page.compression != _UNCOMPRESSED:
        # Few grids compress a hundredfold, so count what is there before making room for it.
        if claimed <= 100 * held:
            return
        held = sum(map(len, _decompressed(file, page)))
    if claimed > held:
        raise ValueError(f"an image claims {claimed:,} bytes, and holds {held:,}")


def _decompressed(file: BinaryIO, page: Any) -> Iterator[bytes]:
    """Yield each tile or strip, decompressed without trusting the size that the tags give it."""
    decompress = require("tifffile").TIFF.DECOMPRESSORS[page.compression]
    if page.compression in _DEFLATE:
        # imagecodecs can grow its buffer without end on a stream that is cut short.
        decompress = zlib.decompress
    for offset, count in zip(page.dataoffsets, page.databytecounts, strict=True):
        file.seek(offset)
        yield decompress(file.read(count))


def _decoded(page: Any, data: bytes, shape: tuple[int, ...]) -> NDArray[Any]:
    """Return a tile or strip by row, column and band.

    tifffile's own decoding is not used, since its later versions pad a short strip with zeros.
    """
    codecs, count = require("tifffile").TIFF, math.prod(shape)
    size = count * page.dtype.itemsize
    if page.compression != _UNCOMPRESSED:
        data = codecs.DECOMPRESSORS[page.compression](data, out=size)
    if len(data) < size:
        raise ValueError("a tile or strip is too short")
    native = np.dtype(page.dtype.char)
    if page.predictor == _FLOAT_PREDICTOR:  # its bytes have one order, whatever the file's is
        shuffled = np.frombuffer(data, native, count).reshape(shape).copy()
        floats: NDArray[Any] = codecs.UNPREDICTORS[page.predictor](shuffled, axis=-2, out=shuffled)
        return floats
    pixels = np.frombuffer(data, native.newbyteorder(page.parent.byteorder), count).reshape(shape)
    if page.predictor == _NO_PREDICTOR:
        return pixels
    # The differences are those of the pixels' bits, even if the pixels are floats.
    differences = pixels.astype(native, copy=False).view(f"u{native.itemsize}")
    sums: NDArray[Any] = np.cumsum(differences, axis=1, dtype=differences.dtype).view(native)
    return sums


def _tiles(page: Any, file: BinaryIO, bands: Collection[int]) -> Iterator[Tile]:
    planes, _, rows, columns, interleaved_bands = page.shaped
    tiles_per_plane = len(page.dataoffsets) // planes
    for index, offset in enumerate(page.dataoffsets):
        if planes > 1 and index // tiles_per_plane not in bands:
            continue
        file.seek(offset)
        with _damage_reported():
            _, (plane, _, row, column, _), shape = page.decode(None, index)
            pixels = _decoded(page, file.read(page.databytecounts[index]), shape[1:])
        # Tiles along the right and bottom edges are padded.
        pixels = pixels[: rows - row, : columns - column]
        for sample in range(interleaved_bands):
            if plane + sample in bands:
                yield Tile(plane + sample, row, column, pixels[..., sample])
