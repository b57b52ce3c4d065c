"""The four methods beside GDAL and Shapely, with every kind of array and of missing value."""

import numpy as np
import pytest
import rasterio
import shapely
from rasterio.enums import Resampling
from rasterio.transform import Affine
from rasterio.vrt import WarpedVRT

from projections import Transformer
from projections.raster import Grid, reproject, sample
from tests.raster_tests.fields import (
    ANTARCTIC,
    ARCTIC,
    METHODS,
    ON_WEB_MAP,
    SCENE,
    WORLD,
    centres,
    in_system,
    noise,
    smooth,
)

ON_NUMPY = Transformer(SCENE.crs, ON_WEB_MAP.crs, engine="numpy")


def by_gdal(values, source, target, method, nodata=np.nan):
    """Return GDAL's result with exact positions, and with kernels that do not widen."""
    height, width = source.shape
    profile = {
        "crs": f"EPSG:{source.crs}",
        "transform": Affine(*source.transform),
        "nodata": nodata,
    }
    with (
        rasterio.MemoryFile() as file,
        file.open("GTiff", width, height, 1, dtype=values.dtype, **profile) as data,
    ):
        data.write(values, 1)
        options = {
            "crs": f"EPSG:{target.crs}",
            "transform": Affine(*target.transform),
            "tolerance": 1e-12,
        }
        options |= {"height": target.shape[0], "width": target.shape[1], "XSCALE": 1, "YSCALE": 1}
        data.close()
        with (
            file.open() as written,
            WarpedVRT(written, resampling=Resampling[method], **options) as warped,
        ):
            return warped.read(1)


def with_holes(values, mark=np.nan):
    values = values.copy()
    values[50:70, 60:90] = mark
    values[::17, ::13] = mark
    return values


@pytest.mark.parametrize("method", METHODS[:3])
def test_agreement_with_gdal(method, engine):
    values = with_holes(noise(SCENE.shape))
    t = Transformer(SCENE.crs, ON_WEB_MAP.crs, engine=engine)
    ours = reproject(values, ON_WEB_MAP, source=SCENE, method=method, transformer=t)
    np.testing.assert_allclose(ours, by_gdal(values, SCENE, ON_WEB_MAP, method), rtol=0, atol=2e-4)


@pytest.mark.parametrize("factor", [1, 2, 5])
def test_an_average_of_whole_pixels_is_their_mean(factor):
    values = with_holes(noise(SCENE.shape))
    coarse = Grid.from_bounds(
        32633, (400e3, 5500e3, 520e3, 5620e3), shape=np.divide(SCENE.shape, factor).astype(int)
    )
    blocks = np.ma.masked_invalid(values).reshape(coarse.shape[0], factor, -1, factor)
    expected = blocks.mean(axis=(1, 3)).filled(np.nan)
    np.testing.assert_allclose(
        reproject(values, coarse, source=SCENE, method="average"), expected, rtol=1e-9
    )


@pytest.mark.parametrize("size", [0.3, 1, 2, 3.7])  # the largest is read six pixels at a time
def test_an_average_weighs_each_pixel_by_its_overlap(size, engine):
    source, values = Grid(3035, (1, 0, 0, 0, 1, 0), (20, 20)), noise((20, 20))
    values[8:11, 9:12] = np.nan
    target = Grid(3035, (0.8 * size, 0.5 * size, 9, -0.6 * size, 0.9 * size, 6), (6, 7))
    t = Transformer(3035, 3035, engine=engine)
    result = reproject(values, target, source=source, method="average", transformer=t)
    x, y = (np.ravel(part)[np.isfinite(values.ravel())] for part in centres(source))
    cells = shapely.box(x - 0.5, y - 0.5, x + 0.5, y + 0.5)
    for row, column in np.ndindex(target.shape):
        corners = [(column + i, row + j) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))]
        footprint = shapely.Polygon(
            np.column_stack([corners, np.ones(4)]) @ np.reshape(target.transform, (2, 3)).T
        )
        weights = shapely.area(shapely.intersection(cells, footprint))
        expected = (
            weights @ values[np.isfinite(values)] / weights.sum() if weights.any() else np.nan
        )
        assert result[row, column] == pytest.approx(expected, rel=1e-8, nan_ok=True)


@pytest.mark.parametrize("size", [4e3, 25e3])
def test_an_average_between_equal_area_grids_that_are_turned_keeps_the_total(size):
    polar = "+proj=laea +lat_0=90 +datum=WGS84 +lon_0="
    source = Grid.from_bounds(f"{polar}0", (-5e5, -5e5, 5e5, 5e5), resolution=1e4)
    target = Grid.from_bounds(f"{polar}45", (-8e5, -8e5, 8e5, 8e5), resolution=size)
    values = np.pad(noise((88, 88)) ** 4, 6)
    total = np.nansum(reproject(values, target, source=source, method="average")) * size**2
    assert total == pytest.approx(values.sum() * 1e8, rel=1e-8)


@pytest.mark.parametrize("side", [14, 15])
@pytest.mark.parametrize("polar", [ARCTIC, ANTARCTIC])
def test_averages_at_a_pole_and_across_the_seam(polar, side):
    coarse, fine = (
        Grid.from_bounds(polar.crs, (-3e6, -3e6, 3e6, 3e6), shape=(n, n)) for n in (side, 20 * side)
    )
    source = Grid.from_bounds(4326, (0, -90, 360, 90), resolution=0.5)
    result = reproject(smooth(*centres(source)), coarse, source=source, method="average")
    expected = smooth(*in_system(fine, 4326)).reshape(side, 20, side, 20).mean(axis=(1, 3))
    assert abs(result - expected).max() < 1.5e-3


@pytest.mark.parametrize("method", METHODS)
def test_no_kind_of_missing_value_leaks(method):
    def run(values, **options):
        return reproject(
            values, ON_WEB_MAP, source=SCENE, method=method, transformer=ON_NUMPY, **options
        )

    flat = np.full(SCENE.shape, 7.0)
    expected = run(with_holes(flat))
    is_missing = np.isnan(expected)
    assert expected[~is_missing] == pytest.approx(7, rel=1e-14)
    assert is_missing[100:190, 100:190].any()
    for values in (
        with_holes(flat, -9999),
        with_holes(flat, -9999).astype(np.int16),
        with_holes(flat),
    ):
        result = run(values, nodata=-9999)
        assert result.dtype == values.dtype
        np.testing.assert_allclose(result, np.where(is_missing, -9999, 7))
    for dtype in np.uint8, np.float32:
        result = run(np.ma.masked_equal(with_holes(flat, 200).astype(dtype), 200))
        assert (result.dtype, result.fill_value) == (dtype, 200)
        assert np.array_equal(result.mask, is_missing)
        assert set(result.compressed()) == {7}


@pytest.mark.parametrize("dtype", ["u1", "i2", "u4", "i8", ">i2", ">f4", "f2"])
def test_integers_are_rounded_and_clamped_and_kept_off_nodata(dtype):
    values = np.where(noise(SCENE.shape) > 50, 255, 1)
    exact = reproject(values.astype(float), ON_WEB_MAP, source=SCENE, method="cubic")
    result = reproject(values.astype(dtype), ON_WEB_MAP, source=SCENE, method="cubic", nodata=0)
    assert result.dtype == dtype
    inside = np.isfinite(exact)
    if result.dtype.kind == "f":
        np.testing.assert_array_equal(result[inside], exact[inside].astype(dtype))
        return
    assert np.array_equal(result != 0, inside)
    limits = np.iinfo(dtype)
    errors = abs(result - np.clip(exact, limits.min, limits.max))[inside]
    assert (
        errors <= np.where(np.maximum(exact[inside], limits.min) ** 2 <= 0.25, 1, 0.500001)
    ).all()


@pytest.mark.parametrize("method", METHODS)
def test_any_layout_in_memory_gives_the_same_bits(method):
    values = noise((2, 3, *WORLD.shape), np.float32)
    expected = reproject(values, ARCTIC, source=WORLD, method=method)
    assert expected.shape == (2, 3, *ARCTIC.shape)
    np.testing.assert_array_equal(
        reproject(values[1, 2], ARCTIC, source=WORLD, method=method), expected[1, 2]
    )
    padded = np.pad(values, 1)[1:-1, 1:-1, 1:-1, 1:-1]
    for layout in np.asfortranarray(values), values[::-1, :, ::-1].copy()[::-1, :, ::-1], padded:
        np.testing.assert_array_equal(
            reproject(layout, ARCTIC, source=WORLD, method=method), expected
        )
    assert reproject(values[:0], ARCTIC, source=WORLD, method=method).shape == (0, 3, *ARCTIC.shape)


@pytest.mark.parametrize("method", METHODS)
def test_a_grid_onto_itself_is_unchanged_even_if_tiny_or_infinite(method):
    for shape in (1, 1), (1, 5), (3, 2), (9, 9):
        grid, values = Grid(32633, (30, 0, 4e5, 0, -30, 6e6), shape), noise(shape, np.float32)
        values[-1, -1] = np.inf
        np.testing.assert_array_equal(reproject(values, grid, source=grid, method=method), values)


def test_nearest_takes_any_dtype_and_settles_ties_one_way():
    large = 2**60 + np.arange(200 * 240).reshape(SCENE.shape)
    half = Grid.from_bounds(32633, (400e3, 5500e3, 520e3, 5620e3), shape=(100, 120))
    for values in large, large % 3 == 0, large.astype(str), large.astype("M8[ns]"), large * 1j:
        assert np.array_equal(reproject(values, half, source=SCENE), values[1::2, 1::2])


def test_what_could_mislead_warns():
    with pytest.warns(UserWarning, match="uint8 has no NaN"):
        assert reproject(np.ones(SCENE.shape, np.uint8), ON_WEB_MAP, source=SCENE)[0, 0] == 0
    for method in METHODS:
        with pytest.warns(UserWarning, match="misses the target"):
            assert np.isnan(
                reproject(noise(SCENE.shape), ARCTIC, source=SCENE, method=method)
            ).all()
    with pytest.warns(UserWarning, match="misses every point"):
        assert np.isnan(sample(noise(SCENE.shape), 50, 14, source=SCENE))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"source": None}, "no CRS"),
        ({"source": WORLD}, "last two axes"),
        ({"method": "linear"}, "method='linear'"),
        ({"nodata": -1}, "uint8 can hold"),
        ({"resolution": 10}, "has its own"),
        ({"vectors": [("u", "v")]}, "bare array"),
        ({"target": Grid(3857, (1, 0, 0, 0, -1, 0), (10**7, 10**7))}, "would take 100,000 GB"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        reproject(np.ones(SCENE.shape, np.uint8), **{"target": SCENE, "source": SCENE, **options})
