"""Dask's arrays stay lazy, read only what they need, and give the same bits as NumPy's."""

import tracemalloc
import weakref

import dask
import dask.array as da
import numpy as np
import pytest
import xarray as xr
from dask.distributed import Client, LocalCluster

from projections.raster import Grid, reproject, sample
from tests.raster_tests.fields import METHODS, ON_WEB_MAP, SCENE, WORLD, noise, on_globe

POLAR = Grid.from_bounds(3413, (-6e6, -6e6, 6e6, 6e6), shape=(300, 290))
PACIFIC = Grid.from_bounds(4326, (-190, -90, 200, 90), shape=(140, 300))


def world_with_holes():
    values = noise((3, *WORLD.shape), np.float32)
    values[:, ::7, ::5] = np.nan
    return values


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("source", "target"), [(WORLD, POLAR), (WORLD, PACIFIC), (SCENE, ON_WEB_MAP)]
)
def test_any_chunks_and_threads_give_the_same_bits(source, target, method, monkeypatch):
    values = world_with_holes() if source is WORLD else noise((3, *source.shape), np.float32)
    expected = reproject(values, target, source=source, method=method)
    for chunks in (2, 23, 31), (3, -1, -1), (3, 1, 97):
        lazy = reproject(da.from_array(values, chunks), target, source=source, method=method)
        np.testing.assert_array_equal(lazy.compute(), expected)
    monkeypatch.setenv("AUXPROJ_THREADS", "1")
    np.testing.assert_array_equal(reproject(values, target, source=source, method=method), expected)


def test_a_chunk_reads_only_the_source_chunks_that_it_needs():
    read = set()

    def note(block, block_id=None):
        if block.size > 1:
            read.add(block_id)
        return block

    source = da.from_array(noise(WORLD.shape), 10).map_blocks(note, meta=np.empty((0, 0)))
    greenwich = Grid.from_bounds(4326, (-15, 32, 15, 48), shape=(50, 50))
    lazy = reproject(source, greenwich, source=WORLD, method="bilinear")
    points = sample(source, [101, 101], [-1, 79], source=WORLD)
    assert not read
    lazy.compute()
    assert read == {(2, 0), (2, 17)}
    read.clear()
    points.compute()
    assert read == {(4, 5), (0, 5)}


def test_masks_points_and_vectors_on_a_cluster():
    values = np.ma.masked_invalid(world_with_holes())
    lon, lat = np.random.default_rng(0).uniform((-200, -91), (200, 91), (50, 4, 2)).T
    u = on_globe(np.arange(0, 360, 3), np.arange(-90, 91, 3))
    winds = xr.Dataset({"u": u, "v": u**2, "speed": u + 1})

    def results(values, winds):
        return (
            reproject(values, POLAR, source=WORLD, method="bilinear"),
            sample(values, lon, lat, source=WORLD, method="cubic"),
            reproject(winds, POLAR, vectors=[("u", "v")]),
        )

    expected = results(values, winds)
    options = {"n_workers": 1, "dashboard_address": "127.0.0.1:0", "host": "127.0.0.1"}
    with LocalCluster(**options) as cluster, Client(cluster):
        lazy = results(da.from_array(values, (2, 40, 50), asarray=False), winds.chunk(lon=50))
        assert all(map(dask.is_dask_collection, lazy))
        *arrays, dataset = dask.compute(*lazy)
    for array, wanted in zip(arrays, expected, strict=False):
        np.testing.assert_array_equal(array.filled(-1), wanted.filled(-1))
    xr.testing.assert_identical(dataset, expected[2])


@pytest.mark.parametrize("method", METHODS)
def test_a_call_needs_little_memory_beyond_its_input_and_output(method, monkeypatch):
    monkeypatch.setenv("AUXPROJ_THREADS", "2")
    source, target = (
        Grid.from_bounds(g.crs, (5e5, 5e5, 9e5, 9e5), shape=(2600, 2600)) for g in (POLAR, POLAR)
    )
    values = np.ones(source.shape, np.uint8)
    reproject(values, Grid(3413, target.transform, (5, 5)), source=source, method=method)
    tracemalloc.start()
    try:
        result = reproject(values, target, source=source, method=method)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak - result.nbytes < 32e6


@pytest.mark.parametrize("method", METHODS)
def test_a_call_lets_go_of_its_input_without_waiting_for_the_garbage_collector(method):
    values = noise(WORLD.shape)
    reproject(values.copy(), POLAR, source=WORLD, method=method)  # this may compile
    reference = weakref.ref(values)
    reproject(values, POLAR, source=WORLD, method=method)
    del values
    assert reference() is None
