"""Nodes are read when a point first needs them, are held once, and no result shows when."""

import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest

from auxcore._engines.compiled.packing import pack
from auxcore._engines.decimals import precisely
from projections._transform.plan import Variant
from tests import grid_files
from tests.grid_files import patch, sampled, write_geotiff, write_ntv2
from tests.transformer_tests.test_grid_shifts import hgridshift
from tests.transformer_tests.test_grid_steps import (
    BOX,
    IN_METRES,
    PLACES,
    bowls,
    saddle,
    saddles,
    step,
)

ROW = [patch(k, 0, k + 1, 1, 0.25, seed=k, name=f"N{k}") for k in range(8)]
"""Eight sub-grids, side by side."""
LARGE_BYTES = 501 * 501 * 2 * 4


def along_the_row(count):
    return np.linspace(0.01, 7.99, count), np.linspace(0.01, 0.99, count)


def already_read(path, engine):
    t = hgridshift(write_ntv2(path, *ROW), engine=engine)
    t.forward(*along_the_row(20))
    return t


@pytest.mark.parametrize("write", [write_ntv2, write_geotiff])
def test_only_the_needed_subgrids_are_read_and_each_is_held_once(tmp_path, write):
    patches = [patch(k, 0, k + 1, 1, 1 / 500, name=f"N{k}") for k in range(3)]
    path = write(tmp_path / "grid", *patches)
    other = write(tmp_path / "other", patch(10, 0, 11, 1))
    (link := tmp_path / "link").symlink_to(path)
    hgridshift(other).forward(10.5, 0.5)  # so that all modules are imported

    def subgrids_held():
        return tracemalloc.get_traced_memory()[0] // LARGE_BYTES

    tracemalloc.start()
    try:
        first = hgridshift(path)
        first.forward(50, 50)
        assert subgrids_held() == 0
        first.forward([0.5, 50], [0.5, 50])
        assert subgrids_held() == 1
        others = [hgridshift(other, path), hgridshift(str(link)), hgridshift(path, "null")]
        for t in first, *others:
            assert t.forward(0.5, 0.5, 0)[:2] == first.forward(0.5, 0.5)
            assert np.isfinite(t.inverse([0.5, 2.5], [0.5, 0.5])).all()
        assert subgrids_held() == 2
    finally:
        tracemalloc.stop()


def test_an_inverse_reads_the_subgrid_that_its_search_moves_into(tmp_path):
    lon, lat = hgridshift(write_ntv2(tmp_path / "fresh", *ROW)).inverse(1.0001, 0.5)
    assert lon < 1
    assert (lon, lat) == already_read(tmp_path / "read", "numpy").inverse(1.0001, 0.5)


@pytest.mark.parametrize("count", [9, 150_000])
@pytest.mark.parametrize("direction", ["forward", "inverse"])
def test_in_place_while_a_grid_is_unread(tmp_path, direction, count, engine):
    expected = getattr(already_read(tmp_path / "read", engine), direction)(*along_the_row(count))
    fresh = hgridshift(write_ntv2(tmp_path / "fresh", *ROW), engine=engine)
    lon, lat = along_the_row(count)
    getattr(fresh, direction)(lon, lat, out=(lon, lat))
    np.testing.assert_array_equal((lon, lat), expected)


def test_no_error_is_raised_for_a_point_whose_grid_is_only_unread(tmp_path, engine):
    fresh = hgridshift(write_ntv2(tmp_path / "fresh", *ROW), engine=engine)
    got = fresh.forward(*along_the_row(9), errors="raise")
    expected = already_read(tmp_path / "read", engine).forward(*along_the_row(9))
    np.testing.assert_array_equal(got, expected)


def test_threads_while_a_grid_is_unread(tmp_path, engine):
    points = np.array(along_the_row(16_000))
    expected = already_read(tmp_path / "read", engine).forward(*points)
    barrier = threading.Barrier(8)

    def in_place(t, part):
        barrier.wait(60)
        t.forward(*part, out=tuple(part))
        return part

    with ThreadPoolExecutor(8) as pool:
        for trial in range(4):
            fresh = hgridshift(write_ntv2(tmp_path / str(trial), *ROW), engine=engine)
            parts = pool.map(in_place, [fresh] * 8, np.split(points.copy(), 8, axis=1))
            np.testing.assert_array_equal(np.hstack(list(parts)), expected)


def test_other_grids_need_no_new_compilation(tmp_path):
    """The sizes and the addresses of grids are a kernel's data, and no part of its code."""
    a, b = write_ntv2(tmp_path / "a", *ROW), write_ntv2(tmp_path / "b", patch(0, 0, 1, 1))
    layouts = set()

    def keep_constants(formula, constants):
        return SimpleNamespace(constants=constants)

    for paths in [a], [a, "null"], [b], [b, a]:
        t = hgridshift(*paths)
        for _ in "unread", "read":
            draft = t._plan._draft(Variant(inverse=False, dimensions=2), keep_constants)
            layouts.add(pack(precisely(draft.kernel.constants))[1:])
            t.forward(0.5, 0.5)
    assert len(layouts) == 1


@pytest.fixture
def every_step(tmp_path):
    """Return a pipeline with a step of each kind, without its first "+proj="."""
    geoid = sampled(saddle, *BOX)
    geoid.shifts[2:4, 3:6] = np.nan
    corners, triangles = np.array([[5, 50], [8, 51], [7, 53], [4, 52]]), [[0, 1, 2], [0, 2, 3]]
    network = grid_files.write_triangulation(
        tmp_path / "network", corners, triangles, targets=corners**1.0001, fallback="nearest_side"
    )
    translations = grid_files.write_translations(tmp_path / "xyz", sampled(saddles, *BOX))
    velocities = grid_files.write_velocities(tmp_path / "enu", sampled(saddles, *BOX))
    steps = [
        f"tinshift +file={network}",
        "unitconvert +xy_in=deg +xy_out=rad",
        f"vgridshift +grids={grid_files.write_gtx(tmp_path / 'geoid.gtx', geoid)}",
        f"gridshift +grids={grid_files.write_nadcon5(tmp_path / 'nadcon', sampled(bowls, *BOX))}",
        f"gridshift +grids={tmp_path / 'nadcon'} +interpolation=bilinear",
        "vertoffset +lat_0=51 +lon_0=6 +slope_lon=3",
        "molodensky +dx=80 +dy=90 +dz=110 +da=251 +df=1e-5",
        "geoc +inv",
        "cart",
        f"xyzgridshift +grids={translations}",
        f"deformation +grids={velocities} +t_epoch=2000",
        "helmert +drx=0.01 +dx=0.1 +t_epoch=2000 +convention=position_vector",
        "topocentric +lon_0=6 +lat_0=51",
        "affine +s12=0.1 +xoff=5",
    ]
    return " +step +proj=".join(["pipeline", *steps])


def test_every_step_gives_the_same_bits_alone_and_in_arrays(every_step, engine):
    t, dates = step(every_step, engine), np.linspace(1990, 2030, 12)
    points = PLACES
    for function in t.forward, t.inverse:
        rows = zip(points.T.tolist(), dates.tolist(), strict=True)
        alone = [function(*point, epoch=date) for point, date in rows]
        points = np.array(function(*points, epoch=dates))
        assert np.isfinite(points[0]).sum() >= 8
        np.testing.assert_array_equal(np.transpose(alone), points)


def test_every_step_on_numba_is_as_on_numpy(every_step):
    compiled, plain = step(every_step, "numba"), step(every_step, "numpy")
    dates = np.linspace(1990, 2030, 12)
    there = plain.forward(*PLACES, epoch=dates)
    np.testing.assert_allclose(compiled.forward(*PLACES, epoch=dates), there, rtol=0, atol=2e-8)
    back = [t.inverse(*there, epoch=dates) * IN_METRES for t in (compiled, plain)]
    np.testing.assert_allclose(*back, rtol=0, atol=2e-8)
