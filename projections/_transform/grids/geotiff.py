"""PROJ's Geodetic TIFF grids: GeoTIFF, with the meaning of each band in GDAL's metadata."""

import math
from functools import partial
from typing import Any, BinaryIO, NamedTuple
from xml.etree import ElementTree

import numpy as np

from projections._transform.grids.grid import (
    HEIGHTS,
    PROJECTED_SHIFTS,
    SHIFTS,
    SHIFTS_3D,
    TRANSLATIONS,
    VELOCITIES,
    Lattice,
    Nodes,
    Quantity,
    SubgridHeader,
)
from projections._transform.grids.tiff import Image, images

_SCALE, _TIE_POINT, _MATRIX, _KEYS, _METADATA, _NODATA = _TAGS = (
    33550, 33922, 34264, 34735, 42112, 42113
)  # fmt: skip
_MODEL_TYPE, _RASTER_TYPE = 1024, 1025
_PROJECTED, _GEOGRAPHIC, _PIXEL_IS_AREA = 1, 2, 1
_QUANTITIES = SHIFTS, SHIFTS_3D, PROJECTED_SHIFTS, HEIGHTS, TRANSLATIONS, VELOCITIES
_PIXELS_AT_A_TIME = 2**20

Metadata = dict[tuple[str, int | None], str]
"""GDAL's items, by name and band. An item of the whole image has the band None."""


class _Band(NamedTuple):
    """Where one component is in an image. Its value is pixel × scale + offset."""

    number: int
    scale: float
    offset: float


def quantities_in_geotiff(file: BinaryIO, size: int) -> frozenset[Quantity]:
    """Return the quantities that the images of a file declare by their TYPE."""
    declared = {
        (_metadata(image).get(("TYPE", None)), _is_projected(image))
        for image in images(file, size, _TAGS)
    }
    return frozenset(
        quantity
        for quantity in _QUANTITIES
        for grid_type, projected in declared
        if grid_type in quantity.types and projected == quantity.projected
    )


def read_geotiff(file: BinaryIO, size: int, quantity: Quantity) -> list[SubgridHeader]:
    """Read the headers of the sub-grids that hold a quantity, in a file of `size` bytes."""
    subgrids: list[SubgridHeader] = []
    index_by_name: dict[str, int] = {}
    mismatches = []
    # What an image leaves unsaid is as in the image before it.
    bands, unit, positive = quantity.default_bands, quantity.units[0], "east"
    grid_type, interpolation = None, "bilinear"
    for image in images(file, size, _TAGS):
        items = _metadata(image)
        band_by_name = {text: band for (key, band), text in items.items() if key == "DESCRIPTION"}
        band_by_name = {name: band for name, band in band_by_name.items() if band is not None}
        grid_type = items.get(("TYPE", None), grid_type)
        # An image of accuracies, or of another quantity, is passed over.
        if mismatch := _mismatch(image, grid_type, band_by_name, quantity):
            mismatches.append(mismatch)
            continue
        if band_by_name:
            bands = _described_bands(band_by_name, quantity)
            # PROJ heeds the sign only of a band that is named.
            positive = items.get(("positive_value", bands[0]), positive)
        if not all(0 <= band < image.bands for band in bands):
            raise ValueError(
                f"its values are said to be in bands {bands}, but it has {image.bands}"
            )
        unit = _unit(items, bands, unit, quantity)
        interpolation = items.get(("interpolation_method", None), interpolation)

        lattice, north_first = _lattice(image, quantity)
        name = items.get(("grid_name", None), "")
        parent_name = items.get(("parent_grid_name", None), "")
        parent = index_by_name.get(parent_name)
        if parent is None or not _encloses(subgrids[parent].lattice, lattice):
            parent = None if name and not parent_name else _innermost(subgrids, lattice)
        if name:
            index_by_name[name] = len(subgrids)

        nodata = _number("nodata value", image.tags.get(_NODATA, "nan"))
        scaled_bands = _scaled_bands(items, bands, positive, quantity)
        read_into = partial(_read_nodes, image, scaled_bands, nodata, north_first)
        constant_offset = _constant_offset(items, quantity)
        subgrids.append(
            SubgridHeader(lattice, parent, unit, read_into, interpolation, constant_offset)
        )
    if not subgrids:
        raise ValueError(mismatches[0] if mismatches else "it holds only overviews or masks")
    return subgrids


def _metadata(image: Image) -> Metadata:
    items: Metadata = {}
    try:
        for item in ElementTree.fromstring(image.tags.get(_METADATA) or "<none/>").iter("Item"):
            role, band = item.get("role", ""), item.get("sample")
            name = role.upper() if role in ("scale", "offset") else item.get("name", "")
            if text := (item.text or "").strip():
                items[name, None if band is None else int(band)] = text
    except (ElementTree.ParseError, LookupError, TypeError, ValueError) as error:
        raise ValueError(f"its GDAL metadata is damaged ({error})") from error
    return items


def _mismatch(
    image: Image, grid_type: str | None, band_by_name: dict[str, Any], quantity: Quantity
) -> str | None:
    """Say why an image does not hold a quantity. Return None if it does."""
    needed = f"this step needs {quantity.description}"
    if grid_type is not None and grid_type not in quantity.types:
        for other in _QUANTITIES:
            if grid_type in other.types:
                return f"it holds {other.description} (TYPE={grid_type}), and {needed}"
        return f"it is of the TYPE {grid_type}, and {needed}"
    if image.bands < quantity.components:
        return f"it has only {image.bands} of the {quantity.components} bands that {needed}"
    if _is_projected(image) and not quantity.projected:
        return "its nodes are not placed by longitude and latitude"
    wanted = {name for names in quantity.band_names for name in names}
    if band_by_name and wanted.isdisjoint(band_by_name):
        return f"its bands are {list(band_by_name)}, and {needed}"
    # A file that declares nothing is taken for a geoid only if it could be nothing else.
    if quantity.components == 1 and image.bands > 1 and not (grid_type or band_by_name):
        return f"it has {image.bands} bands that it does not describe, and {needed}"
    return None


def _described_bands(band_by_name: dict[str, Any], quantity: Quantity) -> tuple[int, ...]:
    bands = []
    for names in quantity.band_names:
        found = [band for name, band in band_by_name.items() if name in names]
        if not found:
            raise ValueError(f"its bands are {list(band_by_name)}, and none is {names[0]!r}")
        bands.append(found[-1])
    return tuple(bands)


def _unit(items: Metadata, bands: tuple[int, ...], default: str, quantity: Quantity) -> str:
    """Return the unit of the components, but for the height of a three-dimensional shift."""
    if abs(quantity.multiplier) != 1:
        return default
    if quantity == SHIFTS_3D:
        _unit(items, bands[2:], "metre", HEIGHTS)
        bands = bands[:2]
    units = sorted({items.get(("UNITTYPE", band), default) for band in bands})
    if len(units) > 1 or units[0] not in quantity.units:
        raise ValueError(f"its values are in {units}, not in one of {list(quantity.units)}")
    return units[0]


def _number(name: str, text: Any) -> float:
    try:
        return float(text)
    except (TypeError, ValueError):
        raise ValueError(f"its {name} is {text!r}, not a number") from None


def _scaled_bands(
    items: Metadata, bands: tuple[int, ...], positive: str, quantity: Quantity
) -> list[_Band]:
    scaled = [
        _Band(
            band,
            _number("scale", items.get(("SCALE", band), 1)),
            _number("offset", items.get(("OFFSET", band), 0)),
        )
        for band in bands
    ]
    if quantity.band_names[0] == SHIFTS.band_names[0]:
        if positive not in ("east", "west"):
            raise ValueError(f"its positive_value is {positive!r}, not 'east' or 'west'")
        if positive == "west":
            number, scale, offset = scaled[0]
            scaled[0] = _Band(number, -scale, -offset)
    return scaled


def _constant_offset(items: Metadata, quantity: Quantity) -> tuple[float, float]:
    x, y = (_number("constant_offset", items.get(("constant_offset", k), 0)) for k in (0, 1))
    if not math.isfinite(x + y) or ((x or y) and not quantity.projected):
        raise ValueError(f"its constant_offset of {x:g}, {y:g} is not supported")
    return x, y


def _tag_numbers(image: Image, code: int) -> list[float]:
    values = np.ravel(image.tags.get(code, ()))
    if values.dtype.kind not in "iuf":
        raise ValueError(f"its tag {code} does not hold numbers")
    return [float(value) for value in values.tolist()]


def _geo_keys(image: Image) -> dict[float, float]:
    directory = _tag_numbers(image, _KEYS)
    return dict(zip(directory[4::4], directory[7::4], strict=False))


def _is_projected(image: Image) -> bool:
    model = _geo_keys(image).get(_MODEL_TYPE, _GEOGRAPHIC)
    if model not in (_GEOGRAPHIC, _PROJECTED):
        raise ValueError("its nodes are placed neither on a map nor by longitude and latitude")
    return model == _PROJECTED


def _lattice(image: Image, quantity: Quantity) -> tuple[Lattice, bool]:
    """Return where the nodes lie, and whether the first row is the northernmost."""
    if quantity.projected and not _is_projected(image):
        raise ValueError("its nodes are not placed by easting and northing")
    matrix, scale, tie = (_tag_numbers(image, code) for code in (_MATRIX, _SCALE, _TIE_POINT))
    if len(matrix) == 16:
        x_step, shear, _, x, tilt, y_step, _, y = matrix[:8]
        if shear or tilt:
            raise ValueError("it is rotated, and only grids along the axes are supported")
    elif len(scale) == 3 and len(tie) == 6:
        x_step, y_step = scale[0], -scale[1]
        x, y = tie[3] - tie[0] * x_step, tie[4] - tie[1] * y_step
    else:
        raise ValueError("it is a TIFF with no georeferencing")
    if _geo_keys(image).get(_RASTER_TYPE) == _PIXEL_IS_AREA:
        x, y = x + x_step / 2, y + y_step / 2
    south = y + min(y_step, 0) * (image.rows - 1)
    lattice = Lattice(x, south, x_step, abs(y_step), image.columns, image.rows)
    lattice.check(quantity.projected)
    return lattice, y_step < 0


def _read_nodes(
    image: Image, bands: list[_Band], nodata: float, north_first: bool, file: BinaryIO, nodes: Nodes
) -> None:
    in_file_order = nodes[::-1] if north_first else nodes
    for tile in image.tiles(file, {band.number for band in bands}):
        rows, columns = tile.pixels.shape
        window = in_file_order[tile.first_row :, tile.first_column :][:rows, :columns]
        for component, band in enumerate(bands):
            if band.number == tile.band:
                _copy_scaled(tile.pixels, band, nodata, window[..., component])


def _copy_scaled(pixels: Any, band: _Band, nodata: float, values: Nodes) -> None:
    """Turn pixels into values, a few rows at a time, since one strip may be a whole image."""
    step = max(_PIXELS_AT_A_TIME // pixels.shape[1], 1)
    with np.errstate(all="ignore"):
        for row in range(0, len(pixels), step):
            source, target = pixels[row : row + step], values[row : row + step]
            if (band.scale, band.offset) == (1, 0):
                target[...] = source
            else:
                target[...] = source.astype(np.float64) * band.scale + band.offset
            target[(source == nodata) | np.isinf(target)] = np.nan


def _encloses(outer: Lattice, inner: Lattice) -> bool:
    slack = 1e-12  # for the rounding of an edge that they share
    return (
        max(outer.west - inner.west, inner.east - outer.east) <= slack
        and max(outer.south - inner.south, inner.north - outer.north) <= slack
    )


def _innermost(subgrids: list[SubgridHeader], lattice: Lattice) -> int | None:
    """Find the parent of a sub-grid that names none, by descending through those around it."""
    parent = None
    for index, subgrid in enumerate(subgrids):
        if subgrid.parent == parent and _encloses(subgrid.lattice, lattice):
            parent = index
    return parent
