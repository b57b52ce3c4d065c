"""Reading grid files: every way of storing the same shifts, and every way of being wrong."""

import os
import struct
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import tifffile

from projections._transform.grids import read_grid
from tests.grid_files import patch, write_geotiff, write_ntv2
from tests.transformer_tests.test_grid_shifts import SHIFT, UNSHIFT, assert_as_proj, run

MAIN = patch(4, 50, 14, 59)
CHILD = patch(5, 51, 7, 52, 0.25, seed=1, name="CHILD", parent="MAIN")
SMALL = patch(0, 0, 2, 2, 1), patch(0, 0, 1, 1, name="CHILD", parent="MAIN")
PUBLISHED = {"compression": "zlib", "predictor": 3, "tile": (16, 16)}
LAT, LON = "latitude_offset", "longitude_offset"


def assert_holds_the_shifts(path, tolerance=1e-6):
    grid = read_grid(path)
    assert grid.bounds == (4, 50, 14, 59)
    got = run(SHIFT, [[grid]], [4, 14, 13.5, 5.25], [50, 58.5, 59, 51.75]).T * 3600
    expected = [MAIN.shifts[0, 0], MAIN.shifts[-2, -1], MAIN.shifts[-1, -2], CHILD.shifts[3, 1]]
    np.testing.assert_allclose(got, expected, rtol=0, atol=tolerance)
    assert_as_proj(path)


@pytest.mark.parametrize("order", "<>")
def test_ntv2_in_either_byte_order(tmp_path, order):
    assert_holds_the_shifts(write_ntv2(tmp_path / "named.tif", MAIN, CHILD, order=order))


@pytest.mark.parametrize(
    "options",
    [
        {},
        PUBLISHED,
        {"unit": "degree"},
        {"unit": "radian", "dtype": "float64"},
        {"positive": "west", "bands": (LON, LAT), "unit": "degree", "terse": True},
        {"bands": ("latitude_offset_accuracy", LON, "longitude_offset_accuracy", LAT)},
        {"planarconfig": "contig", "rowsperstrip": 4, "compression": "lzw"},
        {"planarconfig": "contig", "byteorder": ">", **PUBLISHED},
        {"dtype": "int32", "scale": 1e-7, "offset": 1, "compression": "zlib", "predictor": 2},
        {"dtype": "int16", "scale": 1e-4, "offset": 0.5, "nodata": -32768},
        {"pixel_is_area": True},
        {"south_first": True},
        {"south_first": True, "pixel_is_area": True},
        {"overview": True, "bigtiff": True},
    ],
    ids=str,
)
def test_geotiff_however_it_is_stored(tmp_path, options):
    path = write_geotiff(tmp_path / "named.gsb", MAIN, CHILD, **options)
    assert_holds_the_shifts(path, max(1e-6, options.get("scale", 0)))


@pytest.mark.parametrize("compression", ["zlib", "lzw", "packbits", "lzma", "zstd"])
def test_a_grid_that_compresses_very_well_is_not_taken_for_a_false_one(tmp_path, compression):
    zeros = MAIN._replace(lon_step=0.01, lat_step=0.01, shifts=np.zeros((1000, 1000, 2)))
    path = write_geotiff(tmp_path / "grid", zeros, compression=compression, rowsperstrip=1000)
    assert run(SHIFT, [[read_grid(path)]], [9], [55]).tolist() == [[0], [0]]


@pytest.mark.parametrize(
    ("patches", "bounds"),
    [
        ([patch(170, 0, 190, 5)], (170, 0, -170, 5)),
        ([patch(235, 0, 290, 5)], (-125, 0, -70, 5)),
        ([patch(170, 0, 180, 5), patch(-180, 2, -175, 8, name="B")], (170, 0, -175, 8)),
        ([patch(-10, 0, -5, 5), patch(5, 0, 10, 5, name="B")], (-10, 0, 10, 5)),
        ([patch(0, -90, 360, 90, 10)], (-180, -90, 180, 90)),
    ],
)
def test_bounds(tmp_path, patches, bounds):
    assert read_grid(write_ntv2(tmp_path / "grid", *patches)).bounds == bounds


def test_a_file_is_read_again_only_when_it_changes(tmp_path):
    path = write_ntv2(tmp_path / "grid", patch(0, 0, 1, 1))
    grid, written = read_grid(path), os.stat(path).st_mtime_ns
    assert read_grid(path) is grid
    write_ntv2(path, patch(1, 1, 2, 2))
    os.utime(path, ns=(written, written + 10**10))
    assert read_grid(path).bounds == (1, 1, 2, 2)


@pytest.mark.parametrize(
    ("start", "message"),
    [
        (b"", "empty"),
        (b"HEADER  " + bytes(200), "NTv1"),
        (b"CTABLE V2.0" + bytes(200), "CTable2"),
        (b"NUM_OREC 11\nNUM_SREC 11\nNUM_FILE  1\nGS_TYPE SECONDS\nVERSION NTv2.0\n", "as text"),
        (b"<!DOCTYPE html>", "web page"),
        (bytes(200), "unknown format"),
    ],
)
def test_another_format_is_named(tmp_path, start, message):
    (tmp_path / "grid.gsb").write_bytes(start)
    with pytest.raises(ValueError, match=rf"grid\.gsb: it is .*{message}"):
        read_grid(str(tmp_path / "grid.gsb"))


def test_a_folder_or_a_missing_file(tmp_path):
    with pytest.raises(ValueError, match="not a file"):
        read_grid(str(tmp_path))
    with pytest.raises(FileNotFoundError):
        read_grid(str(tmp_path / "absent"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"items": {"TYPE": "VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL"}}, "is a geoid model"),
        ({"items": {"TYPE": "GEOCENTRIC_TRANSLATION"}}, "geocentric translations"),
        ({"items": {"TYPE": "GEOGRAPHIC_3D_OFFSET"}}, "NADCON5"),
        ({"items": {"interpolation_method": "biquadratic"}}, "needs biquadratic"),
        ({"items": {"TYPE": None}, "bands": ("geoid_undulation",)}, "one band"),
        ({"items": {"area": "<"}}, "metadata is damaged"),
        ({"bands": ("easting_offset", "northing_offset")}, "its bands are .*easting_offset"),
        ({"unit": "metre"}, "shifts are in .*metre"),
        ({"positive": "up"}, "positive_value is 'up'"),
        ({"model": 1}, "not placed by longitude and latitude"),
        ({"compression": "lerc"}, "compression, LERC"),
    ],
)
def test_another_kind_of_tiff_is_named(tmp_path, options, message):
    with pytest.raises(ValueError, match=message):
        read_grid(write_geotiff(tmp_path / "grid", MAIN, **options))


def test_a_plain_picture(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", np.zeros((4, 4, 3), np.uint8), photometric="rgb")
    with pytest.raises(ValueError, match="no georeferencing"):
        read_grid(str(tmp_path / "a.tif"))


@pytest.mark.parametrize("package", ["tifffile", "imagecodecs"])
def test_a_missing_package_names_the_extra(tmp_path, monkeypatch, package):
    path = write_geotiff(tmp_path / "grid", MAIN, **PUBLISHED)
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(ImportError, match=r"auxproj\[grids\]"):
        read_grid(path)


@pytest.fixture(params=["ntv2", "plain tiff", "compressed tiff"])
def small(request, tmp_path):
    """Return the bytes of a small grid, without NTv2's last record, which readers do without."""
    if request.param == "ntv2":
        return Path(write_ntv2(tmp_path / "whole", *SMALL)).read_bytes()[:-16]
    options = PUBLISHED if request.param == "compressed tiff" else {}
    return Path(write_geotiff(tmp_path / "whole", *SMALL, **options)).read_bytes()


def test_a_truncated_file_is_refused(tmp_path, small):
    for length in range(len(small) - 1, 7, -7):
        (path := tmp_path / str(length)).write_bytes(small[:length])
        with pytest.raises(ValueError, match="truncated"):
            read_grid(str(path))


def test_a_damaged_file_is_read_or_refused(tmp_path, small):
    rng, refused = np.random.default_rng(0), 0
    for trial in range(200):
        data = np.frombuffer(small, np.uint8).copy()
        data[rng.integers(len(data), size=3)] = rng.choice([0, 1, 0x7F, 0x80, 0xFF], 3)
        (path := tmp_path / str(trial)).write_bytes(data.tobytes())
        try:
            grid = read_grid(str(path))
        except ValueError:
            refused += 1
        else:
            assert not np.isinf(run(UNSHIFT, [[grid]], [0.3, 1.7], [0.6, 1.2])).any()
    assert 0 < refused < 200


def assert_refused_in_little_memory(path, message):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=message):
            read_grid(path)
        assert tracemalloc.get_traced_memory()[1] < 2**22
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({b"NUM_FILE": 2**31 - 1}, "truncated"),
        ({b"NUM_FILE": 0}, "counts 0 sub-grids"),
        ({b"GS_COUNT": 2**31 - 1}, "GS_COUNT"),
        ({b"LAT_INC ": 0.25, b"LONG_INC": 0.25, b"GS_COUNT": 28801**2}, "truncated"),
        ({b"LAT_INC ": 0.0}, "in steps of 0"),
        ({b"N_LAT   ": np.nan}, "spans nan"),
        ({b"GS_TYPE ": b"MINUTES "}, "'MINUTES'"),
    ],
)
def test_a_false_ntv2_header(tmp_path, fields, message):
    path = write_ntv2(tmp_path / "grid", SMALL[0])
    data = bytearray(Path(path).read_bytes())
    for key, value in fields.items():
        form = {int: "<i", float: "<d", bytes: "8s"}[type(value)]
        struct.pack_into(form, data, data.index(key) + 8, value)
    Path(path).write_bytes(data)
    assert_refused_in_little_memory(path, message)


@pytest.mark.parametrize("compression", [None, "zlib", "zstd"])
@pytest.mark.parametrize("tile", [None, (112, 112)])
@pytest.mark.parametrize("side", [2000, 60000])
def test_a_tiff_that_claims_more_than_it_holds(tmp_path, compression, tile, side):
    one = patch(0, 0, 0.01, 0.01, 0.0001)
    path = write_geotiff(tmp_path / "grid", one, compression=compression, tile=tile)
    with tifffile.TiffFile(path, mode="r+b") as tiff:
        pieces = ["TileWidth", "TileLength"] if tile else ["RowsPerStrip"]
        for name in "ImageWidth", "ImageLength", *pieces:
            tiff.pages[0].tags[name].overwrite(side)
    assert_refused_in_little_memory(path, "truncated or damaged")


@pytest.mark.parametrize("compression", ["zlib", "lzw", "packbits", "lzma", "zstd"])
@pytest.mark.parametrize("length", [1, 2, 5, 13, 40])
def test_a_compressed_strip_that_is_cut_short(tmp_path, compression, length):
    path = write_geotiff(tmp_path / "grid", MAIN, compression=compression, planarconfig="contig")
    with tifffile.TiffFile(path, mode="r+b") as tiff:
        tiff.pages[0].tags["StripByteCounts"].overwrite(length)
    with pytest.raises(ValueError, match="truncated or damaged"):
        read_grid(path)
