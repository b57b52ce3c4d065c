"""Masked arrays, pandas, xarray and dask inputs give results in the same kind of container."""

import tracemalloc
from fractions import Fraction

import astropy.units as u
import dask.array as da
import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from astropy.utils.masked import Masked
from dask.distributed import Client, LocalCluster

from auxcore import convert
from auxcore._runtime import flat_pair, plain_doubles
from projections import DomainError, TransverseMercator, from_utm, to_utm

LON, LAT = np.array([10.0, 12, 14]), np.array([40.0, 50, 60])


@pytest.fixture
def p(engine):
    return TransverseMercator(lon_0=15, x_0=5e5, engine=engine)


def test_both_outputs_carry_the_union_of_the_masks(p):
    lon, lat = np.ma.array(LON, mask=[1, 0, 0]), np.ma.array([40, 50, 9e36], mask=[0, 0, 1])
    x, y = p.forward(lon, lat, errors="raise")
    assert x.mask.tolist() == y.mask.tolist() == [True, False, True]
    assert (x[1], y[1]) == p.forward(12, 50)
    x[1] = np.ma.masked
    assert not (y.mask[1])
    assert not (lon.mask[1])
    assert p.forward(LON[:, None], lat)[0].mask.tolist() == [[False, False, True]] * 3
    assert all(factor.mask[2] for factor in p.factors(LON, lat))
    assert convert(lat, "geographic", "conformal").mask.tolist() == [False, False, True]
    assert np.ma.is_masked(p.forward(np.ma.masked, 10)[1])


def test_series_are_paired_by_their_labels(p):
    lon, lat = pd.Series(LON, list("abc")), pd.Series(LAT[::-1], list("cba"), dtype="Float64")
    x, y = p.forward(lon, lat)
    assert list(x.index) == list(y.index) == list("abc")
    assert np.array_equal((x, y), p.forward(LON, LAT))
    lat["b"] = pd.NA
    assert p.forward(lon, lat)[0].isna().tolist() == [False, True, False]
    assert convert(lat, "geographic", "authalic")["a"] == convert(40, "geographic", "authalic")
    with pytest.raises(TypeError, match="real numbers"):
        p.forward(pd.Series(["10"]), 5)


def test_series_with_different_sets_of_labels(p):
    lon, lat = pd.Series(LON, list("abc")), pd.Series([50, 60, 70], list("bcd"))
    x, y = p.forward(lon, lat)
    assert list(x.index) == list(y.index) == list("abcd")
    expected = p.forward([np.nan, 12, 14, np.nan], [np.nan, 50, 60, np.nan])
    assert np.array_equal((x, y), expected, equal_nan=True)


def test_a_series_of_hemispheres_with_gaps():
    x = pd.Series([5e5, 5e5], list("ab"))
    for south in pd.Series([True], ["b"]), pd.Series([None, True], list("ab"), dtype="boolean"):
        assert np.array_equal(from_utm(x, 1e7, 33, south), [[np.nan, 15], [np.nan, 0]], True)


def test_series_with_duplicate_labels(p):
    twice = pd.Series(LON, list("aab"))
    assert np.array_equal(p.forward(twice, twice + 30), p.forward(LON, LON + 30))
    assert from_utm(twice, twice.copy(), pd.Series([33, 34], list("ab")), False)[0].size == 3
    x, _ = p.forward(twice, pd.Series([60, 50], list("ba")))
    assert np.array_equal(x, p.forward(LON, [50, 50, 60])[0])
    with pytest.raises(ValueError, match="duplicate labels cannot be paired"):
        p.forward(twice, pd.Series(LAT, list("aba")))


def test_data_frames_are_paired_by_their_labels(p):
    lon = pd.DataFrame({"a": LON, "b": LON + 1})
    lat = pd.DataFrame({"a": LAT, "b": LAT + 1})
    expected = p.forward(lon.to_numpy(), lat.to_numpy())
    for other in lat, lat[["b", "a"]], lat[::-1], lat.add_prefix("lat_"), lat.astype("Int64"):
        assert np.array_equal(p.forward(lon, other), expected)
    assert np.array_equal(p.forward(lon, lat.set_axis(["a", "c"], axis=1)), expected)
    assert np.array_equal(p.forward(lon, lat[["a"]]), p.forward(lon.to_numpy(), LAT[:, None]))
    twice = lon.set_axis([0, 0, 1])
    assert np.array_equal(p.forward(twice, twice), p.forward(lon, lon))
    gappy = lat.astype("Int64").mask(lat == 40)
    assert np.isnan(p.forward(lon, gappy)[0]).tolist() == (lat == 40).to_numpy().tolist()
    with pytest.raises(ValueError, match="labels in their columns"):
        p.forward(lon, lat.set_axis(["b", "c"], axis=1))
    with pytest.raises(ValueError, match="labels in their index"):
        p.forward(lon, lat.set_axis([7, 8, 9]))
    with pytest.raises(ValueError, match="labels in their index"):
        p.forward(lon.set_axis([0, 0, 1]), lat.set_axis([0, 1, 1]))
    with pytest.raises(TypeError, match="real numbers"):
        p.forward(lon, lat.astype("string"))


def test_variables_are_never_paired_against_their_names(p):
    lon, lat = xr.Variable("x", LON), xr.Variable("y", LAT)
    grid = xr.Variable(("y", "x"), np.add.outer(LAT, LON))
    for a, b in (lon, lat), (grid, grid.T), (grid, lat):
        with pytest.raises(ValueError, match=r"Wrap them in xr\.DataArray"):
            p.forward(a, b)
    assert np.array_equal(p.forward(lon, grid), p.forward(LON, grid.values))
    assert np.array_equal(p.forward(xr.DataArray(lon), lat), p.forward(LON[:, None], LAT))


def test_containers_that_cannot_go_together(p):
    series, array = pd.Series(LON), xr.DataArray(LAT)
    for a, b, message in [
        (series, array, "Series cannot be paired with a DataArray"),
        (da.from_array(LAT), series, "Series cannot be paired with a dask array"),
        (series, series.to_frame(), "DataFrame cannot be paired with a Series"),
        (array, series.to_frame(), "DataFrame cannot be paired with a DataArray"),
        (array, array.to_dataset(name="lat"), "not the Dataset itself"),
    ]:
        with pytest.raises(TypeError, match=message):
            p.forward(a, b)
    for other in LAT[:, None], LAT[:2]:
        with pytest.raises(ValueError, match="cannot be paired with a Series of 3"):
            p.forward(series, other)
    for other in 50, [50], [50, 50, 50], np.ma.array([50, 50, 50]):
        assert np.array_equal(p.forward(series, other), p.forward(LON, 50))


def test_numbers_that_no_float_can_hold(p):
    for huge in [10**400], np.array(-(10**400)), Fraction(10**400), pd.Series([10**400], dtype="O"):
        with pytest.raises(ValueError, match="too large for a float"):
            p.forward(huge, 0)
    with pytest.raises(ValueError, match="too large for a float"):
        to_utm(0, 10**5000)
    with pytest.raises(ValueError, match="x_0 is too large for a float"):
        TransverseMercator(x_0=10**400)
    assert p.forward([10**30], 0) == p.forward([1e30], 0)
    assert convert(10**400, "conformal", "conformal", unit="tangent", engine="mpmath") > 10**399


def test_fill_values_in_a_file_are_missing(p, tmp_path):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
        file.createDimension("x", 3)
        file.createDimension("y", 3)
        lon = file.createVariable("lon", "i2", "x", fill_value=0)
        lat = file.createVariable("lat", "f8", "y")
        lon[:], lat[:] = np.ma.masked_equal(LON, 12), LAT
        expected = p.forward([10, np.nan, 14], LAT)
        assert np.array_equal(p.forward(lon, LAT, errors="raise"), expected, equal_nan=True)
        assert np.array_equal(p.forward(lon, xr.DataArray(LAT)), expected, equal_nan=True)
        lon[0] = 11
        lazy = p.forward(lon, da.from_array(LAT))[0]
        lon[0] = 10  # the file is not read until now
        lazy = lazy.compute(scheduler="synchronous")
        assert np.array_equal(np.ma.filled(lazy, np.nan), expected[0], equal_nan=True)
        assert np.array_equal(plain_doubles(lon), [10, np.nan, 14], equal_nan=True)
        with pytest.warns(UserWarning, match=r"\('x',\) and \('y',\) were paired by position"):
            p.forward(lon, lat)


def test_long_lists(p):
    floats = np.linspace(1, 50, 100).tolist()
    for items in floats, list(range(100)), [1, *floats], list(np.array(floats)), [floats] * 40:
        assert np.array_equal(p.forward(items, 50), p.forward(np.array(items), 50))
    assert p.forward([Fraction(1, 2)], 50) == p.forward([0.5], 50)
    for items in ["1"] * 100, [*floats, "1"], [True] * 100:
        with pytest.raises(TypeError, match="real numbers"):
            p.forward(items, 50)


def test_masks_inside_lists_are_missing(p):
    row, plain = np.ma.masked_equal([10, 12, 14], 12), [10, np.nan, 14]
    for given, meant in [
        ([row, LON], [plain, LON]),
        (([row], [LON]), [[plain], [LON]]),
        (list(row), plain),
        ([np.ma.array([10, None, 14], mask=row.mask)], [plain]),
        ([list(row)], [plain]),
        (Masked(LON, row.mask), plain),
        (Masked(LON * u.deg, row.mask), plain),
    ]:
        results = p.forward(given, 50, errors="raise")
        assert np.array_equal(results, p.forward(np.array(meant), 50), equal_nan=True)
    assert plain_doubles(np.float32([1])).dtype == plain_doubles([1]).dtype == np.float64
    assert np.array_equal(flat_pair([row], 5), [plain, [5, 5, 5]], equal_nan=True)


def test_large_containers_give_what_plain_arrays_do(p):
    lat = np.linspace(-80, 80, 300_000)
    gaps = np.arange(lat.size) % 7 == 0
    plain = np.where(gaps, np.nan, lat)
    masked, nullable = (
        np.ma.array(np.where(gaps, 1e36, lat), mask=gaps),
        pd.Series(plain).astype("Float64"),
    )
    for given in masked, nullable:
        assert np.array_equal(p.forward(12, given, errors="raise"), p.forward(12, plain), True)
        assert np.array_equal(from_utm(*to_utm(12, given)), from_utm(*to_utm(12, plain)), True)
        given[250_000] = 95
        with pytest.raises(DomainError, match=r"\(12.0, 95.0\) at index 250000"):
            p.forward(12, given, errors="raise")
    masked[250_000] = lat[250_000]
    assert np.array_equal(p.forward(LON[:, None], masked), p.forward(LON[:, None], plain), True)
    pair = "geographic", "conformal"
    assert np.array_equal(convert(masked + 1j, *pair), convert(plain + 1j, *pair), True)
    assert convert(plain + 1j, *pair)[-2] == convert(plain[-2] + 1j, *pair)


_POINTS = 2_000_000
_LARGE = {
    "masked": lambda a: (TransverseMercator().forward, [np.ma.masked_less(a, 5)] * 2),
    "nullable": lambda a: (
        TransverseMercator().forward,
        [pd.Series(a, dtype="Float64").mask(a < 5)] * 2,
    ),
    "to_utm": lambda a: (to_utm, [a, a]),
    "from_utm": lambda a: (from_utm, [a, a, np.ceil(a), a > 5]),
    "masked from_utm": lambda a: (from_utm, to_utm(np.ma.masked_less(a, 5), a)),
    "quantities": lambda a: (to_utm, [a * u.arcmin] * 2),
    "complex": lambda a: (convert, [a + 1j, "geographic", "conformal"]),
    "masked complex": lambda a: (
        convert,
        [np.ma.array(a + 1j, mask=a < 5), "geographic", "conformal"],
    ),
}


@pytest.mark.parametrize("case", _LARGE)
def test_no_input_or_result_is_copied_whole(case, monkeypatch):
    monkeypatch.setenv("AUXPROJ_THREADS", "1")
    function, arguments = _LARGE[case](np.linspace(1, 50, _POINTS))
    function(*arguments)
    tracemalloc.start()
    results = function(*arguments)
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    del results
    assert peak - kept < 2 * _POINTS  # bytes, of which one copy would take 8 a point


def test_data_arrays_broadcast_by_name(p):
    lon = xr.DataArray(LON, coords={"i": [1, 2, 3]}, attrs={"units": "degrees_east"}, name="lon")
    lat = xr.DataArray(LAT[:2], dims="j")
    x, y = p.forward(lon, lat)
    assert (x.dims, x.i.values.tolist(), y.attrs, lon.attrs) == (
        ("i", "j"),
        [1, 2, 3],
        {},
        {"units": "degrees_east"},
    )
    assert np.array_equal((x, y), p.forward(LON[:, None], LAT[:2]))
    assert convert(lat, "geographic", "conformal").dims == ("j",)
    lazy = p.factors(lon.chunk(2), lat).areal_scale
    assert isinstance(lazy.data, da.Array)
    assert np.array_equal(lazy, p.factors(LON[:, None], LAT[:2]).areal_scale)


def test_dask_arrays_stay_lazy(p):
    def explode(block):
        raise AssertionError("computed too early")

    x, _ = p.forward(da.ones(4, chunks=2).map_blocks(explode, meta=np.empty(0)), 10)
    assert (x.chunks, x.dtype) == (((2, 2),), np.float64)
    x, y = p.forward(da.from_array(LON, 2)[:, None], da.from_array(LAT, 1))
    assert np.array_equal((x, y), p.forward(LON[:, None], LAT))
    assert np.array_equal(
        p.forward(da.from_array(LON, 2), da.from_array(LAT, 1)), p.forward(LON, LAT)
    )
    assert p.forward(da.from_array(LON)[1], 50)[0].compute() == p.forward(12, 50)[0]
    assert np.array_equal(p.forward(da.from_array(LON[:1]), LAT), p.forward(10, LAT))
    masked = p.forward(da.ma.masked_greater(da.from_array(LON, 2), 13), LAT)[1]
    assert masked.compute().mask.tolist() == [False, False, True]
    with pytest.raises(DomainError):
        p.forward(da.from_array(LON), 95, errors="raise")[0].compute()
    with pytest.raises(TypeError, match="out cannot"):
        p.forward(x, y, out=(LON, LAT))


def test_dask_arrays_of_unknown_length(p):
    lon, lat = da.from_array(LON, 2), da.from_array(LAT, 2)
    x, y = p.forward(lon[lon > 10], lat[lon > 10])
    assert np.array_equal(da.compute(x, y), p.forward(LON[1:], LAT[1:]))


def test_zones_of_containers():
    for wrap in pd.Series, xr.DataArray, da.from_array, np.ma.array:
        points = to_utm(wrap(LON), wrap(-LAT))
        assert all(type(part) is type(wrap(LON)) for part in points)
        assert np.asarray(points.zone).tolist() == [32, 33, 33]
        assert np.asarray(from_utm(*points)[1]) == pytest.approx(-LAT)


@pytest.mark.filterwarnings(
    "ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning"
)
def test_a_cluster_of_worker_processes():
    p, lat = TransverseMercator(lon_0=15), np.linspace(-80, 80, 10_000)
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1"}
    with (
        LocalCluster(**options, processes=True, dashboard_address="127.0.0.1:0") as cluster,
        Client(cluster),
    ):
        lazy = da.from_array(lat, 1000)
        results = da.compute(*p.forward(12, lazy), convert(lazy, "geographic", "rectifying"))
    assert np.array_equal(results, (*p.forward(12, lat), convert(lat, "geographic", "rectifying")))


def test_one_point_beyond_doubles_is_refused_clearly(p):
    for call in p.forward, p.inverse:
        with pytest.raises(ValueError, match="too large"):
            call(10**400, 0)


def test_raising_reads_past_a_mask(p):
    lat = np.ma.array(np.full(200_000, 95.0), mask=np.arange(200_000) < 150_000)
    with pytest.raises(DomainError) as caught:
        p.forward(10, lat, errors="raise")
    assert (caught.value.index, caught.value.point) == ((150_000,), (10, 95))
