"""Reading grid files: every way of storing the same shifts, and files of other kinds."""

import os
import sys

import numpy as np
import pytest
import tifffile

from projections import Transformer
from tests import grid_files
from tests.grid_files import patch, sampled, write_geotiff, write_ntv2
from tests.transformer_tests.test_grid_shifts import assert_as_proj, hgridshift

MAIN = patch(4, 50, 14, 59)
CHILD = patch(5, 51, 7, 52, 0.25, seed=1, name="CHILD", parent="MAIN")
PUBLISHED = {"compression": "zlib", "predictor": 3, "tile": (16, 16)}
LAT, LON = "latitude_offset", "longitude_offset"


def assert_holds_the_shifts(path, tolerance=1e-6):
    places = np.array([[4, 14, 13.5, 5.25], [50, 58.5, 59, 51.75]])
    got = (hgridshift(path).forward(*places) - places).T * 3600
    expected = [MAIN.shifts[0, 0], MAIN.shifts[-2, -1], MAIN.shifts[-1, -2], CHILD.shifts[3, 1]]
    np.testing.assert_allclose(got, expected, rtol=0, atol=tolerance)
    assert np.isnan(hgridshift(path).forward([3.99, 14.01, 9, 9], [55, 55, 49.99, 59.01])).all()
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
        {"dtype": "int32", "scale": 1e-7, "byteorder": ">", "compression": "lzw", "predictor": 2},
        {"dtype": "float64", "byteorder": ">", "rowsperstrip": 5},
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


def test_floats_whose_bits_are_stored_as_differences(tmp_path):
    bits = [one._replace(shifts=one.shifts.view(np.int32)) for one in (MAIN, CHILD)]
    path = write_geotiff(tmp_path / "grid", *bits, dtype="int32", compression="zlib", predictor=2)
    with tifffile.TiffFile(path, mode="r+b") as tiff:
        for page in tiff.pages:
            page.tags["SampleFormat"].overwrite((3, 3))
    assert_holds_the_shifts(path)


@pytest.mark.parametrize("compression", ["zlib", "lzw", "packbits", "lzma", "zstd"])
def test_a_grid_that_compresses_very_well_is_not_taken_for_a_false_one(tmp_path, compression):
    zeros = MAIN._replace(lon_step=0.01, lat_step=0.01, shifts=np.zeros((1000, 1000, 2)))
    path = write_geotiff(tmp_path / "grid", zeros, compression=compression, rowsperstrip=1000)
    assert hgridshift(path).forward(9, 55) == (9, 55)


@pytest.mark.parametrize(
    ("patches", "inside", "outside"),
    [
        ([patch(170, 0, 190, 5)], [170, 180, -180, -170], [169, -169, 0]),
        ([patch(235, 0, 290, 5)], [-125, -70, 250], [-126, -69, 110]),
        ([patch(170, 0, 180, 5), patch(-180, 2, -175, 8, name="B")], [170, -175], [169, -174]),
        ([patch(-10, 0, -5, 5), patch(5, 0, 10, 5, name="B")], [-10, 10], [-11, 0, 11]),
        ([patch(0, -90, 360, 90, 10)], [-180, -1, 0, 180], []),
    ],
)
def test_which_longitudes_a_grid_covers(tmp_path, patches, inside, outside):
    lon, _ = hgridshift(write_ntv2(tmp_path / "grid", *patches)).forward(inside + outside, 3)
    assert np.isnan(lon).tolist() == [False] * len(inside) + [True] * len(outside)


def rewrite(path, *patches):
    written = os.stat(path).st_mtime_ns
    write_ntv2(path, *patches)
    os.utime(path, ns=(written, written + 10**10))


def test_a_new_transformer_reads_a_file_that_has_changed(tmp_path):
    old = hgridshift(path := write_ntv2(tmp_path / "grid", patch(0, 0, 1, 1)))
    before = old.forward(0.5, 0.5)
    rewrite(path, patch(1, 1, 2, 2))
    assert np.isnan(hgridshift(path).forward([0.5, 1.5], [0.5, 1.5])[0]).tolist() == [True, False]
    assert old.forward(0.5, 0.5) == before


def test_nodes_are_not_read_from_a_file_that_has_changed_since_its_header_was(tmp_path):
    old = hgridshift(path := write_ntv2(tmp_path / "grid.gsb", patch(0, 0, 1, 1)))
    rewrite(path, patch(1, 1, 2, 2))
    with pytest.raises(ValueError, match=r"grid\.gsb: it has changed"):
        old.forward(0.5, 0.5)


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
        hgridshift(str(tmp_path / "grid.gsb"))


def test_a_folder_or_a_missing_file(tmp_path):
    for path in tmp_path, tmp_path / "absent":
        with pytest.raises(ValueError, match=f"{path.name} is not found"):
            hgridshift(str(path))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"items": {"TYPE": "VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL"}}, "holds geoid heights"),
        ({"items": {"TYPE": "GEOCENTRIC_TRANSLATION"}}, "holds geocentric translations"),
        ({"items": {"TYPE": "DEFORMATION_MODEL"}}, "TYPE DEFORMATION_MODEL"),
        ({"items": {"TYPE": None}, "bands": ("geoid_undulation",)}, "only 1 of the 2 bands"),
        ({"items": {"area": "<"}}, "metadata is damaged"),
        ({"bands": ("easting_offset", "northing_offset")}, "its bands are .*easting_offset"),
        ({"unit": "metre"}, "values are in .*metre"),
        ({"positive": "up"}, "positive_value is 'up'"),
        ({"model": 1}, "not placed by longitude and latitude"),
        ({"compression": "lerc"}, "compression, LERC"),
    ],
)
def test_another_kind_of_tiff_is_named(tmp_path, options, message):
    with pytest.raises(ValueError, match=message):
        hgridshift(write_geotiff(tmp_path / "grid", MAIN, **options))


@pytest.mark.parametrize(
    ("step", "write", "message"),
    [
        ("vgridshift", write_ntv2, "horizontal shifts in NTv2, and this step needs geoid heights"),
        ("vgridshift", write_geotiff, "holds horizontal shifts"),
        ("hgridshift", grid_files.write_gtx, "in GTX, and this step needs horizontal shifts"),
        ("hgridshift", grid_files.write_projected, "not placed by longitude and latitude"),
        ("xyzgridshift", grid_files.write_velocities, "holds velocities"),
        ("deformation +dt=1", grid_files.write_translations, "holds geocentric translations"),
        ("gridshift", grid_files.write_velocities, "not that of a horizontal or a vertical shift"),
    ],
)
def test_a_grid_for_another_step_is_named(tmp_path, step, write, message):
    components = {grid_files.write_gtx: 1, write_ntv2: 2, write_geotiff: 2}
    components[grid_files.write_projected] = 2
    one = sampled(lambda x, y: (x,) * components.get(write, 3), 0, 0, 2, 2)
    path = write(tmp_path / "grid.gtx", one)
    with pytest.raises(ValueError, match=rf"grid\.gtx.*{message}"):
        Transformer.from_pipeline(f"+proj={step} +grids={path}")


def test_a_plain_picture(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", np.zeros((4, 4, 3), np.uint8), photometric="rgb")
    with pytest.raises(ValueError, match="no georeferencing"):
        hgridshift(str(tmp_path / "a.tif"))


@pytest.mark.parametrize("package", ["tifffile", "imagecodecs"])
def test_a_missing_package_is_named(tmp_path, monkeypatch, package):
    path = write_geotiff(tmp_path / "grid", MAIN, **PUBLISHED)
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(ImportError, match=f"pip install {package}"):
        hgridshift(path)
