"""Masked, labelled and lazy arrays keep their nature."""

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from dask.distributed import Client, LocalCluster

from auxcore import convert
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
