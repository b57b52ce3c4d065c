"""Writers of small datum grids, for the tests of whatever reads or applies one."""

import json
import struct
from typing import NamedTuple

import numpy as np


class Patch(NamedTuple):
    """One sub-grid. Its south-west node and its steps are in degrees, or in metres on a map."""

    west: float
    south: float
    lon_step: float
    lat_step: float
    shifts: np.ndarray
    """Of shape (rows from the south, columns from the west, components).

    The components are arc-seconds east and north, unless the writer says otherwise.
    """
    name: str = "MAIN"
    parent: str | None = None

    @property
    def bounds(self):
        """West, south, east and north."""
        rows, columns, _ = self.shifts.shape
        east, north = (columns - 1) * self.lon_step, (rows - 1) * self.lat_step
        return self.west, self.south, self.west + east, self.south + north


def patch(west, south, east, north, step=0.5, *, seed=0, spread=0.2, name="MAIN", parent=None):
    """Return a sub-grid that shifts by about 3″ east and 2″ south, give or take `spread`."""
    shape = round((north - south) / step) + 1, round((east - west) / step) + 1, 2
    shifts = np.random.default_rng(seed).uniform(-spread, spread, shape) + np.array([3, -2])
    return Patch(west, south, step, step, shifts.astype(np.float32), name, parent)


def sampled(function, west, south, east, north, step=0.5, *, name="MAIN", parent=None):
    """Return a sub-grid of `function(x, y)`, which gives one value or a tuple of components."""
    columns, rows = round((east - west) / step) + 1, round((north - south) / step) + 1
    x, y = np.meshgrid(west + step * np.arange(columns), south + step * np.arange(rows))
    values = function(x, y)
    components = values if isinstance(values, tuple) else (values,)
    nodes = np.stack([np.broadcast_to(component, x.shape) for component in components], axis=2)
    return Patch(west, south, step, step, nodes.astype(np.float32), name, parent)


def write_gtx(path, one):
    """Write a sub-grid of heights as GTX. NaN is written as GTX's nodata. Return str(path)."""
    rows, columns, _ = one.shifts.shape
    header = struct.pack(">ddddii", one.south, one.west, one.lat_step, one.lon_step, rows, columns)
    with open(path, "wb") as file:
        file.write(header + np.nan_to_num(one.shifts, nan=-88.8888).astype(">f4").tobytes())
    return str(path)


def write_ntv2(path, *patches, order="<"):
    """Write sub-grids, parents first, as NTv2 in the byte order "<" or ">". Return str(path)."""

    def records(**fields):
        def packed(value):
            if isinstance(value, str):
                return value.ljust(8).encode()
            return struct.pack(order + ("i4x" if isinstance(value, int) else "d"), value)

        return b"".join(packed(key) + packed(value) for key, value in fields.items())

    data = records(NUM_OREC=11, NUM_SREC=11, NUM_FILE=len(patches), GS_TYPE="SECONDS")
    data += records(VERSION="NTv2.0", SYSTEM_F="OLD", SYSTEM_T="NEW")
    data += records(MAJOR_F=6378137.0, MINOR_F=6356752.3, MAJOR_T=6378137.0, MINOR_T=6356752.3)
    for one in patches:
        west, south, east, north = (3600.0 * edge for edge in one.bounds)
        nodes = np.zeros((*one.shifts.shape[:2], 4), order + "f4")
        nodes[:, ::-1, 0], nodes[:, ::-1, 1] = one.shifts[..., 1], -one.shifts[..., 0]
        data += records(SUB_NAME=one.name, PARENT=one.parent or "NONE", CREATED="", UPDATED="")
        data += records(S_LAT=south, N_LAT=north, E_LONG=-east, W_LONG=-west)
        data += records(LAT_INC=3600.0 * one.lat_step, LONG_INC=3600.0 * one.lon_step)
        data += records(GS_COUNT=nodes.size // 4) + nodes.tobytes()
    with open(path, "wb") as file:
        file.write(data + records(END=0.0))
    return str(path)


def write_geotiff(
    path,
    *patches,
    unit="arc-second",
    positive="east",
    bands=("latitude_offset", "longitude_offset"),
    components=("longitude_offset", "latitude_offset"),
    dtype="float32",
    scale=1,
    offset=0,
    nodata=None,
    pixel_is_area=False,
    south_first=False,
    overview=False,
    terse=False,
    model=2,
    items=None,
    constant_offset=(),
    append=False,
    byteorder="<",
    bigtiff=False,
    **options,
):
    """Write sub-grids as a Geodetic TIFF of horizontal offsets. Return str(path).

    The keywords change how the same shifts are stored. `components` names what the patches hold.
    A band of another name holds zeros, and a shift of NaN is written as `nodata`. `terse` describes
    the bands in the first image alone, `model` is GeoTIFF's model type, `items` adds to the
    metadata or replaces it, and `append` keeps the file's earlier images. Other options, such as
    `tile`, `compression`, `predictor` and `planarconfig`, go to tifffile.
    """
    import tifffile

    per_second = {"degree": 1 / 3600, "radian": np.pi / 648000}.get(unit, 1)
    options = {"photometric": "minisblack", "planarconfig": "separate", "metadata": None} | options
    if len(bands) == 1:
        del options["planarconfig"]

    def pixels(one):
        known = dict(zip(components, np.moveaxis(one.shifts.astype(float), 2, 0), strict=True))
        if "longitude_offset" in known:
            known["longitude_offset"] *= -per_second if positive == "west" else per_second
            known["latitude_offset"] *= per_second
        zeros = np.zeros(one.shifts.shape[:2])
        values = (np.stack([known.get(band, zeros) for band in bands]) - offset) / scale
        values = values if nodata is None else np.nan_to_num(values, nan=nodata)
        values = (values if np.dtype(dtype).kind == "f" else values.round()).astype(dtype)
        values = values if south_first else values[:, ::-1]
        return np.moveaxis(values, 0, 2) if options.get("planarconfig") == "contig" else values

    def metadata(one, describe):
        whole = {"TYPE": "HORIZONTAL_OFFSET", "grid_name": one.name, "parent_grid_name": one.parent}
        lines = [f'<Item name="{k}">{v}</Item>' for k, v in (whole | (items or {})).items() if v]
        for k, band in enumerate(bands):
            roles = {"scale": scale, "offset": offset} if (scale, offset) != (1, 0) else {}
            if describe:
                is_third = band == "ellipsoidal_height_offset" and len(components) == 3
                roles |= {"description": band, "unittype": "metre" if is_third else unit}
            for role, value in roles.items():
                lines += [f'<Item name="{role.upper()}" sample="{k}" role="{role}">{value}</Item>']
            if describe and band == "longitude_offset":
                lines += [f'<Item name="positive_value" sample="{k}">{positive}</Item>']
        for k, value in enumerate(constant_offset):
            lines += [f'<Item name="constant_offset" sample="{k}">{value}</Item>']
        return "\n".join(["<GDALMetadata>", *lines, "</GDALMetadata>"])

    def georeferencing(one):
        west, south, _, north = one.bounds
        dx, dy = one.lon_step, one.lat_step if south_first else -one.lat_step
        x, y = (
            west - pixel_is_area * dx / 2,
            (south if south_first else north) - pixel_is_area * dy / 2,
        )
        keys = 1, 1, 1, 2, 1024, 0, 1, model, 1025, 0, 1, 1 if pixel_is_area else 2
        if south_first:
            matrix = dx, 0, 0, x, 0, dy, 0, y, 0, 0, 0, 0, 0, 0, 0, 1
            return [(34735, "H", 12, keys), (34264, "d", 16, matrix)]
        tie = 0, 0, 0, x, y, 0
        return [(34735, "H", 12, keys), (33550, "d", 3, (dx, -dy, 0)), (33922, "d", 6, tie)]

    with tifffile.TiffWriter(path, byteorder=byteorder, bigtiff=bigtiff, append=append) as tiff:
        for k, one in enumerate(patches):
            tags = [*georeferencing(one), (42112, "s", 0, metadata(one, k == 0 or not terse))]
            tags += [] if nodata is None else [(42113, "s", 0, str(nodata))]
            tiff.write(pixels(one), extratags=tags, **options)
        if overview:
            coarse = patches[0]._replace(shifts=patches[0].shifts[::2, ::2])
            tiff.write(pixels(coarse), subfiletype=1, **options)
    return str(path)


def _write_quantity(path, patches, grid_type, components, unit, options):
    items = {"TYPE": grid_type} | options.get("items", {})
    defaults = {"bands": components, "components": components, "unit": unit}
    return write_geotiff(path, *patches, **(defaults | options | {"items": items}))


def write_geoid(path, *patches, **options):
    """Write sub-grids of geoid heights, in metres. The options are those of `write_geotiff`."""
    grid_type = "VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL"
    return _write_quantity(path, patches, grid_type, ("geoid_undulation",), "metre", options)


def write_nadcon5(path, *patches, heights=(), interpolation="biquadratic", **options):
    """Write shifts for `gridshift`, as PROJ-data holds NADCON5's.

    The patches have arc-seconds east and north, and may have metres up as a third component.
    Otherwise `heights` may give sub-grids of metres up, which become images of their own.
    """
    options["items"] = {"interpolation_method": interpolation} | options.get("items", {})
    names = "longitude_offset", "latitude_offset", "ellipsoidal_height_offset"
    if patches[0].shifts.shape[2] == 3:
        options = {"bands": (names[1], names[0], names[2])} | options
        return _write_quantity(path, patches, "GEOGRAPHIC_3D_OFFSET", names, "arc-second", options)
    write_geotiff(path, *patches, **options)
    if heights:
        options["append"] = True
        _write_quantity(path, heights, "ELLIPSOIDAL_HEIGHT_OFFSET", names[2:], "metre", options)
    return str(path)


def write_projected(path, *patches, **options):
    """Write sub-grids on a map, of metres east and north. `constant_offset` is a pair to add."""
    names, options = ("easting_offset", "northing_offset"), {"model": 1} | options
    return _write_quantity(path, patches, "HORIZONTAL_OFFSET", names, "metre", options)


def write_translations(path, *patches, **options):
    """Write sub-grids of metres along the geocentric X, Y and Z, for `xyzgridshift`."""
    names = "x_translation", "y_translation", "z_translation"
    return _write_quantity(path, patches, "GEOCENTRIC_TRANSLATION", names, "metre", options)


def write_velocities(path, *patches, **options):
    """Write sub-grids of millimetres a year to the east, north and up, for `deformation`."""
    names = "east_velocity", "north_velocity", "up_velocity"
    return _write_quantity(path, patches, "VELOCITY", names, "millimetres per year", options)


def write_triangulation(
    path, vertices, triangles, *, targets=None, heights=None, fallback=None, **members
):
    """Write a triangulation as PROJ's JSON. Return str(path).

    `vertices` and `targets` are rows of x and y, `heights` is the shift in z at each vertex, and
    `triangles` are rows of three indices. `members` add to the document's own or replace them.
    """
    names, columns, components = ["source_x", "source_y"], [vertices], []
    if targets is not None:
        names += ["target_x", "target_y"]
        columns.append(targets)
        components.append("horizontal")
    if heights is not None:
        names.append("offset_z")
        columns.append(heights)
        components.append("vertical")
    document = {
        "file_type": "triangulation_file",
        "format_version": "1.1",
        "transformed_components": components,
        "vertices_columns": names,
        "triangles_columns": ["idx_vertex1", "idx_vertex2", "idx_vertex3"],
        "vertices": np.column_stack(columns).tolist(),
        "triangles": np.asarray(triangles).tolist(),
    }
    if fallback is not None:
        document["fallback_strategy"] = fallback
    with open(path, "w", encoding="utf-8") as file:
        json.dump(document | members, file)
    return str(path)
