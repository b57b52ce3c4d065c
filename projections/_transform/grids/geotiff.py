"""PROJ's Geodetic TIFF grids of the type HORIZONTAL_OFFSET."""

from typing import Any, BinaryIO
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from projections._transform.grids.grid import RADIANS, Lattice, Layer
from projections._transform.grids.tiff import Image, images

_SCALE, _TIE_POINT, _MATRIX, _KEYS, _METADATA, _NODATA = _TAGS = (
    33550, 33922, 34264, 34735, 42112, 42113
)  # fmt: skip
_MODEL_TYPE, _RASTER_TYPE = 1024, 1025
_GEOGRAPHIC, _PIXEL_IS_AREA = 2, 1
_OFFSETS = "longitude_offset", "latitude_offset"
_OTHER_TYPES = {
    "VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL": "a geoid model",
    "VERTICAL_OFFSET_VERTICAL_TO_VERTICAL": "a grid of height corrections",
    "ELLIPSOIDAL_HEIGHT_OFFSET": "a grid of height corrections",
    "GEOCENTRIC_TRANSLATION": "a grid of geocentric translations",
    "GEOGRAPHIC_3D_OFFSET": "a grid of three-dimensional shifts, such as NADCON5's",
    "VELOCITY": "a grid of velocities",
    "DEFORMATION_MODEL": "a deformation model",
}

Metadata = dict[tuple[str, int | None], str]
"""GDAL's items, by name and band."""


def read_geotiff(file: BinaryIO, size: int) -> list[Layer]:
    """Read the sub-grids of a file of `size` bytes."""
    layers: list[Layer] = []
    indices: dict[str, int] = {}
    # What an image leaves unsaid is as in the image before it.
    bands, unit, positive = (1, 0), "arc-second", "east"
    for image in images(file, size, _TAGS):
        items = _metadata(image)
        described = {text: band for (key, band), text in items.items() if key == "DESCRIPTION"}
        if layers and (image.bands < 2 or (described and described.keys().isdisjoint(_OFFSETS))):
            continue  # such as accuracies, in an image of their own
        _check_kind(items)
        bands = _bands(described, bands, image.bands)
        units = {items.get(("UNITTYPE", band), unit) for band in bands}
        if len(units) > 1 or (unit := min(units)) not in RADIANS:
            raise ValueError(f"its shifts are in {sorted(units)}, not in one of {list(RADIANS)}")
        if described:  # PROJ heeds the sign only of a band that is named
            positive = items.get(("positive_value", bands[0]), positive)
        if positive not in ("east", "west"):
            raise ValueError(f"its positive_value is {positive!r}, not 'east' or 'west'")

        lattice, north_first = _lattice(image)
        shifts = _shifts(image, bands, items)[:: -1 if north_first else 1]
        if positive == "west":
            shifts[..., 0] = -shifts[..., 0]
        name, parent_name = (
            items.get((key, None), "") for key in ("grid_name", "parent_grid_name")
        )
        parent = indices.get(parent_name)
        if parent is None or not _encloses(layers[parent].lattice, lattice):
            parent = None if name and not parent_name else _innermost(layers, lattice)
        if name:
            indices[name] = len(layers)
        layers.append(Layer(lattice, shifts, unit, parent))
    if not layers:
        raise ValueError("it holds only overviews or masks")
    return layers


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


def _check_kind(items: Metadata) -> None:
    kind = items.get(("TYPE", None), "HORIZONTAL_OFFSET")
    if kind != "HORIZONTAL_OFFSET":
        what = _OTHER_TYPES.get(kind, "another kind of grid")
        raise ValueError(f"it is {what} (TYPE={kind}); only horizontal shifts are supported")
    method = items.get(("interpolation_method", None), "bilinear")
    if method != "bilinear":
        raise ValueError(f"it needs {method} interpolation, and only bilinear is supported")


def _bands(described: dict[str, Any], default: tuple[int, int], count: int) -> tuple[int, int]:
    """Return the bands of the shifts in longitude and in latitude."""
    if count < 2:
        raise ValueError("it has one band, as a geoid model does, and a horizontal shift needs two")
    lon, lat = (described.get(name) for name in _OFFSETS) if described else default
    if lon is None or lat is None:
        raise ValueError(f"its bands are {list(described)}, not {list(_OFFSETS)}")
    if not (0 <= lon < count and 0 <= lat < count):
        raise ValueError(f"its shifts are said to be in bands {lon} and {lat}, but it has {count}")
    return lon, lat


def _numbers(image: Image, code: int) -> list[float]:
    values = np.ravel(image.tags.get(code, ()))
    if values.dtype.kind not in "iuf":
        raise ValueError(f"its tag {code} does not hold numbers")
    return [float(value) for value in values.tolist()]


def _lattice(image: Image) -> tuple[Lattice, bool]:
    """Return where the nodes lie, and whether the first row is the northernmost."""
    directory = _numbers(image, _KEYS)
    keys = dict(zip(directory[4::4], directory[7::4], strict=False))
    if keys.get(_MODEL_TYPE, _GEOGRAPHIC) != _GEOGRAPHIC:
        raise ValueError("its nodes are not placed by longitude and latitude")
    matrix, scale, tie = (_numbers(image, code) for code in (_MATRIX, _SCALE, _TIE_POINT))
    if len(matrix) == 16:
        across, shear, _, lon, tilt, down, _, lat = matrix[:8]
        if shear or tilt:
            raise ValueError("it is rotated, and only grids along the meridians are supported")
    elif len(scale) == 3 and len(tie) == 6:
        across, down = scale[0], -scale[1]
        lon, lat = tie[3] - tie[0] * across, tie[4] - tie[1] * down
    else:
        raise ValueError("it is a TIFF with no georeferencing")
    if keys.get(_RASTER_TYPE) == _PIXEL_IS_AREA:
        lon, lat = lon + across / 2, lat + down / 2
    south = lat + min(down, 0) * (image.rows - 1)
    lattice = Lattice(lon, south, across, abs(down), image.columns, image.rows)
    lattice.check()
    return lattice, down < 0


def _shifts(image: Image, bands: tuple[int, int], items: Metadata) -> NDArray[np.float32]:
    def number(name: str, text: Any) -> float:
        try:
            return float(text)
        except (TypeError, ValueError):
            raise ValueError(f"its {name} is {text!r}, not a number") from None

    nodata = number("nodata value", image.tags.get(_NODATA, "nan"))
    pixels = image.read()
    shifts = np.empty((image.rows, image.columns, 2), np.float32)
    for k, band in enumerate(bands):
        scale = number("scale", items.get(("SCALE", band), 1))
        offset = number("offset", items.get(("OFFSET", band), 0))
        with np.errstate(all="ignore"):
            shifts[..., k] = pixels[band].astype(np.float64) * scale + offset
            shifts[pixels[band] == nodata, k] = np.nan
    return shifts


def _encloses(outer: Lattice, inner: Lattice) -> bool:
    slack = 1e-12  # for the rounding of an edge that they share
    return (
        max(outer.west - inner.west, inner.east - outer.east) <= slack
        and max(outer.south - inner.south, inner.north - outer.north) <= slack
    )


def _innermost(layers: list[Layer], lattice: Lattice) -> int | None:
    """Find the parent of a sub-grid that names none, by descending through those around it."""
    parent = None
    for index, layer in enumerate(layers):
        if layer.parent == parent and _encloses(layer.lattice, lattice):
            parent = index
    return parent
