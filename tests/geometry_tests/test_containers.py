"""Every container that has a CRS is read in it, and dask's stay lazy."""

import dask
import dask_geopandas
import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr
from dask.distributed import Client, LocalCluster
from geopandas.testing import assert_geodataframe_equal

from projections import DomainError, Mercator, Transformer, geometry

PLOT = geopandas.GeoSeries([shapely.box(0, 0, 50, 80)], crs=3857, name="plot")
PLOT_AREA = 4000 * (1 - 0.00669437999014)
"""At the equator, Web Mercator stretches the meridians by 1/(1 − e²)."""
FRAME = geopandas.GeoDataFrame(
    {"number": range(6)},
    geometry=[shapely.box(30 * k, 0, 30 * k + 40, 9) for k in range(6)],
    crs=4326,
)


@pytest.mark.parametrize(
    "container",
    [
        pd.DataFrame({"plot": PLOT})["plot"],
        pd.Series(PLOT.array),
        pd.Index(PLOT.array),
        PLOT.array,
        xr.DataArray(np.array(PLOT), attrs={"crs": "EPSG:3857"}),
        xr.Dataset.from_dataframe(pd.DataFrame({"plot": PLOT}))["plot"],
        dask_geopandas.from_geopandas(PLOT, npartitions=1),
    ],
    ids=lambda container: type(container).__name__,
)
def test_the_crs_is_honoured(container):
    assert np.asarray(geometry.area(container)) == pytest.approx([PLOT_AREA], rel=1e-7)
    assert np.asarray(geometry.length(container)) == pytest.approx([258.929], abs=1e-3)
    with pytest.raises(ValueError, match="the frame is in 'WGS 84 / Pseudo-Mercator'"):
        geometry.transform(container, Mercator())


def test_a_plain_column_gets_the_new_crs():
    column = pd.Series(PLOT.array, [7], name="plot")
    for result in (
        geometry.to_crs(column, 4326),
        geometry.transform(column, Transformer(3857, 4326)),
    ):
        assert (type(result), result.name, result.array.crs) == (pd.Series, "plot", 4326)
        assert result[7].equals_exact(PLOT.to_crs(4326)[0], 1e-15)


@pytest.mark.parametrize("container", [[PLOT], [[PLOT.array]], pd.DataFrame({"plot": PLOT})])
def test_a_crs_is_not_lost_inside_another_container(container):
    with pytest.raises(TypeError, match="must be given on its own"):
        geometry.area(container)


def lazy_results(lazy):
    return (
        geometry.to_crs(lazy, 3857, tolerance=100, edges="geodesic"),
        geometry.to_crs(lazy, 3857),
        geometry.transform(lazy, Mercator(lon_0=10), tolerance=100),
        geometry.area(lazy, edges="straight"),
        geometry.area(lazy),
        geometry.length(lazy.geometry),
    )


def assert_same_results(results):
    for result, expected in zip(results, lazy_results(FRAME), strict=True):
        if isinstance(expected, geopandas.GeoDataFrame):
            assert_geodataframe_equal(result, expected)
        else:
            pd.testing.assert_series_equal(result, expected)


def test_dask_frames_stay_lazy():
    def refuse(*arguments, **options):
        raise AssertionError("something was computed")

    lazy = dask_geopandas.from_geopandas(FRAME, npartitions=3)
    lazy.calculate_spatial_partitions()
    with dask.config.set(scheduler=refuse):
        results = lazy_results(lazy)
        with pytest.raises(ValueError, match="tolerance=0"):
            geometry.to_crs(lazy, 3857, tolerance=0)
    assert isinstance(results[0], dask_geopandas.GeoDataFrame)
    assert (results[0].crs, results[0].spatial_partitions) == (3857, None)
    assert_same_results(dask.compute(*results, scheduler="threads"))


def test_dask_frames_on_a_cluster():
    options = {"n_workers": 1, "dashboard_address": "127.0.0.1:0", "host": "127.0.0.1"}
    with LocalCluster(**options) as cluster, Client(cluster):
        lazy = dask_geopandas.from_geopandas(FRAME, npartitions=3)
        assert_same_results(dask.compute(*lazy_results(lazy)))
        beyond_the_pole = dask_geopandas.from_geopandas(FRAME.translate(0, 85), npartitions=1)
        with pytest.raises(DomainError, match="beyond ±90°"):
            geometry.to_crs(beyond_the_pole, 3857).compute()
