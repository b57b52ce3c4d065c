"""More grids never make a result worse, and no result depends on what was done before."""

import itertools
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyproj
import pytest

from projections import BallparkWarning
from tests.transformer_tests.stand_ins import (
    CANADA,
    NADCON5,
    NLGEO,
    NTF,
    OSGM15,
    OSTN15,
    RAF20,
    RDTRANS,
    by_proj,
    folder_with,
    make,
    metres_apart,
    quietly,
    shifted,
)

ALBERTA, TEXAS, ALASKA, ATLANTIC = (-114, 55), (-100, 31), (-150, 64), (-30, 10)
IN_CANADAS_AREA = -100, 42
"""It is within the area of use of Canada's grid, but south of its nodes."""


@pytest.mark.parametrize("ballpark", ["warn", "raise"])
def test_a_grid_for_one_region_does_not_cost_another_its_shift(tmp_path, ballpark):
    t = quietly(4267, 4269, grids=folder_with(tmp_path, CANADA), ballpark=ballpark)
    assert t.forward(*ALBERTA) == pytest.approx(shifted(*ALBERTA), abs=1e-11)
    for place in TEXAS, ALASKA, IN_CANADAS_AREA:
        without_grids = by_proj(4267, 4269, place)
        assert metres_apart(without_grids, place, 4269) > 20
        assert metres_apart(t.forward(*place), without_grids, 4269) < 1e-4
        expected = by_proj(4267, 4269, place, inverse=True)
        assert metres_apart(t.inverse(*place), expected, 4267) < 1e-4


def test_a_point_that_no_operation_serves_still_warns(tmp_path):
    t = quietly(4267, 4269, grids=folder_with(tmp_path, CANADA), ballpark="warn")
    with pytest.warns(BallparkWarning, match="for some points"):
        assert t.forward(*ATLANTIC) == pytest.approx(ATLANTIC)
    strict = quietly(4267, 4269, grids=tmp_path, ballpark="raise")
    assert np.isnan(strict.forward(*ATLANTIC)).all()


def test_a_chain_that_lacks_one_grid_does_not_cost_the_shift(tmp_path):
    t = quietly(4267, 6318, grids=folder_with(tmp_path, *NADCON5[1:]), ballpark="raise")
    assert metres_apart(t.forward(-111, 39), by_proj(4267, 6318, (-111, 39)), 6318) < 10


@pytest.mark.parametrize(
    ("target", "horizontal", "names", "box"),
    [
        (7405, 27700, (OSGM15, OSTN15), (-8, 50, 1.5, 60.5)),
        (7415, 28992, (NLGEO, RDTRANS), (3.3, 50.8, 7.1, 53.6)),
    ],
)
def test_no_set_of_grids_loses_the_horizontal_shift(tmp_path, target, horizontal, names, box):
    lon, lat = np.random.default_rng(0).uniform(box[:2], box[2:], (200, 2)).T
    unshifted = quietly(4326, horizontal, area=(100, 0, 101, 1)).forward(lon, lat)
    subsets = (itertools.combinations(names, size) for size in range(3))
    for k, subset in enumerate(itertools.chain(*subsets)):
        t = quietly(4979, target, grids=folder_with(tmp_path / str(k), *subset))
        for point in (lon, lat), (lon, lat, 50):
            moves = np.hypot(*np.subtract(t.forward(*point)[:2], unshifted))
            assert moves.min() > 30, subset


def test_a_horizontal_grid_does_not_cost_the_route_round_a_geoid(tmp_path):
    """Both ends are on NTF, so the place must stay where the projection alone puts it."""
    point, target = (574407.68, 2222291.96, 100), pyproj.CRS(4275).to_3d()
    place = by_proj(27572, 4275, point[:2])
    for k, names in enumerate([(RAF20,), (RAF20, NTF)]):
        t = quietly("EPSG:27572+5720", target, grids=folder_with(tmp_path / str(k), *names))
        assert metres_apart(t.forward(*point)[:2], place, 4275) < 1


def test_projs_guess_stands_between_close_datums_but_not_between_distant_ones():
    in_norway = 1e5, 1.28e6, 440
    ours, theirs = quietly(5970, 7681).forward(*in_norway), by_proj(5970, 7681, in_norway)
    assert ours == pytest.approx(tuple(theirs), abs=1e-4)
    in_hungary = 17.74, 45.75, 440  # where a guess is 90 m off
    ours, horizontal = quietly(4889, 10660).forward(*in_hungary), by_proj(4761, 23700, in_hungary)
    assert ours[:2] == pytest.approx(tuple(horizontal[:2]), abs=3)


PLACES = np.transpose([ALBERTA, TEXAS, ALASKA, ATLANTIC, IN_CANADAS_AREA, (-74, 40.7)])


def fresh(folder, **options):
    """Return a transformer that shares neither its plan nor its grids with an earlier one."""
    return quietly(4267, 4269, grids=folder_with(folder, CANADA), **options)


def test_no_result_depends_on_earlier_calls(tmp_path):
    expected = np.array(fresh(tmp_path / "together").forward(*PLACES))
    listed_first = fresh(tmp_path / "listed")
    names = [operation.name for operation in listed_first.operations]
    assert listed_first.missing
    np.testing.assert_array_equal(listed_first.forward(*PLACES), expected)
    for k, order in enumerate([range(6), range(5, -1, -1)]):
        t = fresh(tmp_path / str(k))
        for column in order:
            assert t.forward(*PLACES[:, column].tolist()) == tuple(expected[:, column])
        assert [operation.name for operation in t.operations] == names


def test_points_that_run_twice_may_be_transformed_in_place(tmp_path):
    lon, lat = np.repeat(PLACES, 5000, axis=1)
    expected = fresh(tmp_path / "copied").forward(lon, lat)
    fresh(tmp_path / "in place").forward(lon, lat, out=(lon, lat))
    np.testing.assert_array_equal((lon, lat), expected)


def test_threads_may_make_the_first_calls_together(tmp_path, engine):
    expected = np.transpose(fresh(tmp_path / "alone", engine=engine).forward(*PLACES))
    t = fresh(tmp_path / "threads", engine=engine)
    with ThreadPoolExecutor(6) as pool:
        results = list(pool.map(t.forward, *PLACES[:, :, None]))
    np.testing.assert_array_equal(np.squeeze(results), expected)


IN_ANOTHER_PROCESS = """
import multiprocessing, pickle, sys, warnings
warnings.simplefilter("ignore")
t, places = pickle.load(sys.stdin.buffer)

def run(_):
    return t.forward(*places)

with multiprocessing.get_context("fork").Pool(1) as pool:
    before_any_call = pool.map(run, [0])
t.forward(*places[:, 0])
with multiprocessing.get_context("fork").Pool(1) as pool:
    with_the_grid_read = pool.map(run, [0])
pickle.dump([*before_any_call, *with_the_grid_read, run(0)], sys.stdout.buffer)
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork here")
def test_a_transformer_with_grids_can_be_pickled_and_forked(tmp_path):
    t = fresh(tmp_path)
    unused, expected = pickle.dumps(t), t.forward(*PLACES)
    assert pickle.dumps(t) == unused
    command, given = [sys.executable, "-c", IN_ANOTHER_PROCESS], pickle.dumps((t, PLACES))
    results = pickle.loads(subprocess.check_output(command, input=given, timeout=120))
    np.testing.assert_array_equal(results, [expected] * 3)


def test_a_call_without_a_guess_is_not_blamed_for_a_draft(tmp_path):
    """Before its grid is read, a point must not be taken to have fallen through to the guess."""
    t = make(4277, 4258, grids=folder_with(tmp_path, OSTN15))
    assert t.forward(-1, 52) == pytest.approx(shifted(-1, 52), abs=1e-11)
    assert t.forward([-1], [52], errors="raise")[0] == pytest.approx(shifted(-1, 52)[0])
