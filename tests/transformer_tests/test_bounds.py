"""`bounds`, beside pyproj's and beside brute force."""

import warnings

import numpy as np
import pyproj
import pytest

import projections as P
from projections import Transformer

pytestmark = pytest.mark.filterwarnings("ignore:a better operation")
WORLD = -180, -90, 180, 90


def between(source, target, **options):
    return Transformer(source, target, engine="numpy", **options)


@pytest.mark.parametrize(
    ("source", "target", "box"),
    [
        (4326, 32633, (9, 40, 21, 70)),
        (4326, 27700, (-5, 51, 1, 56)),
        (27700, 4326, (1e5, 1e5, 6e5, 9e5)),
        (32633, 3035, (2e5, 4e6, 8e5, 7e6)),
        (3413, 4326, (-1e6, -2e6, 3e6, 1e6)),
        (3031, 4326, (-1e6, -2e6, 3e6, 1e6)),
        (3031, 4326, (-1e6, -2e6, 3e6, -1e3)),
        (4326, 3413, (-180, 60, 180, 90)),
        (4326, 3832, (160, -50, -170, -20)),
        (3832, 4326, (1e6, -6e6, 5e6, -2e6)),
        (32660, 4326, (2e5, 1e6, 9e5, 7e6)),
        (4326, 6933, WORLD),
    ],
    ids=str,
)
def test_agreement_with_pyproj(source, target, box):
    theirs = pyproj.Transformer.from_crs(source, target, always_xy=True)
    got = between(source, target).bounds(*box)
    assert {type(side) for side in got} == {float}
    tolerance = 1e-4 if target == 4326 else 1  # theirs only samples the edges
    count = 9999 if source == 4326 else 999  # PROJ 9.8 samples the square of it in a projected box
    assert got == pytest.approx(theirs.transform_bounds(*box, densify_pts=count), abs=tolerance)


@pytest.mark.parametrize(
    ("source", "target", "box"),
    [
        (4326, 3035, (-100, -40, 120, 85)),
        (4326, 32633, (-60, -30, 60, 30)),
        (4326, 3857, (170, -10, -170, 10)),
        (4326, 5070, WORLD),
        (3035, 4326, (1e7, 0, 2e7, 5e6)),
        (5070, 4326, (-2e6, 4e6, 1e6, 7e6)),
        (5070, 6933, (5e6, -9e6, 2e7, 2e6)),
        (6933, 4326, (-1e6, 0, 1e6, 1e7)),
        (3413, 4326, (1, -1e6, 1e6, 1e6)),
        (3413, 3031, (1e5, -1e6, 1e6, 1e6)),
    ],
    ids=str,
)
def test_the_box_holds_every_point_and_little_more(source, target, box):
    t, (west, south, east, north) = between(source, target, ballpark="allow"), box
    left, low, right, high = t.bounds(*box)
    east += 360 * (east < west)
    x, y = t.forward(np.linspace(west, east, 401), np.linspace(south, north, 401)[:, None])
    if target == 4326:
        x, right = left + (x - left + 1e-9) % 360 - 1e-9, right + 360 * (right < left)
    for values, least, most in (x, left, right), (y, low, high):
        margins = np.array([np.nanmin(values) - least, most - np.nanmax(values)]) / (most - least)
        assert margins.min() >= -1e-11
        assert margins.max() < 0.05


@pytest.mark.parametrize(
    ("source", "box", "expected"),
    [
        (4326, WORLD, WORLD),
        (4326, (0, -90.125, 360, 90.125), WORLD),
        (4326, (-179.9, 0, 179.9, 1), (-179.9, 0, 179.9, 1)),
        (4326, (170, 0, 180, 90), (170, 0, 180, 90)),
        (4326, (180, 0, 190, 1), (-180, 0, -170, 1)),
        (4326, (350, 0, -170, 1), (-10, 0, -170, 1)),
        (4326, (180, 5, 180, 5), (180, 5, 180, 5)),
        (3857, (-3e7, 0, 3e7, 0), (-180, 0, 180, 0)),
        (3035, (-1e10, -2e10, 3e10, 1e10), WORLD),
        (3413, (0, 0, 0, 0), (-180, 90, 180, 90)),
        (3413, (0, 0, 1e6, 1e6), (45, 76.99881553, 135, 90)),
        (3413, (-1e6, 0, 1e6, 1e6), (45, 76.99881553, -135, 90)),
        (3413, (0, 0, 10, 10), (45, 89.99986945, 135, 90)),
        (3413, (0, 0, 1, 1), (45, 89.99998694, 135, 90)),
    ],
    ids=str,
)
def test_poles_and_the_antimeridian(source, box, expected):
    assert between(source, 4326, ballpark="allow").bounds(*box) == pytest.approx(expected, abs=1e-7)


def test_a_datum_shift_moves_the_pole_into_the_box():
    shifted = "+proj=longlat +ellps=WGS84 +towgs84=100,0,0"
    assert between(shifted, 4326).bounds(170, 80, -170, 90)[::2] == (-180, 180)
    assert between(shifted, 4326).bounds(170, 80, -170, 90)[3] == 90
    assert between(shifted, 4326).bounds(-10, 80, 10, 90)[3] < 89.9992


def test_longitudes_from_0_to_360():
    t = between(4326, "+proj=longlat +datum=WGS84 +lon_wrap=180")
    assert t.bounds(170, 0, -170, 1) == pytest.approx((170, 0, 190, 1))
    assert t.bounds(-10, 0, 10, 1) == pytest.approx((350, 0, 10, 1))
    assert t.bounds(*WORLD) == (0, -90, 360, 90)


def test_the_edge_of_the_map_is_found():
    disc = Transformer.from_pipeline("+proj=laea +lat_0=90 +R=1e6", engine="numpy")
    assert disc.bounds(*WORLD) == pytest.approx((-2e6, -2e6, 2e6, 2e6), abs=1e-3)


@pytest.mark.parametrize("engine", ["numba", "numpy", "mpmath"])
def test_a_point_is_its_own_box(engine):
    box = Transformer(4326, 3857, engine=engine).bounds(10.1, 50.3, 10.1, 50.3)
    assert {type(side) for side in box} == {float}
    assert box[:2] == box[2:] == pytest.approx(P.WebMercator().forward(10.1, 50.3), abs=1e-8)


def test_a_pipeline_with_the_latitude_first():
    swap, polar = "+step +proj=axisswap +order=2,1", "+proj=stere +lat_0=90 +ellps=WGS84"
    t = Transformer.from_pipeline(f"+proj=pipeline {swap} +step {polar}", engine="numpy")
    plain = Transformer.from_pipeline(polar, engine="numpy")
    assert t.bounds(60, 170, 70, -170) == plain.bounds(170, 60, -170, 70)
    t = Transformer.from_pipeline(f"+proj=pipeline +step +inv {polar} {swap}", engine="numpy")
    assert t.bounds(-1e6, -1e6, 1e6, 1e6)[1:] == (-180, 90, 180)


def test_only_the_box_itself_can_warn_of_a_guess():
    t = between(27700, 4326)
    t.bounds(2e5, 2e5, 5e5, 5e5)
    t.forward(4e5, 4e5)
    with warnings.catch_warnings(record=True, action="always") as caught:
        t.bounds(2e6, 2e6, 5e6, 5e6)
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("source", "box", "message"),
    [
        (4326, (0, 10, 1, 5), "lesser values first"),
        (32633, (5, 0, 1, 5), "lesser values first"),
        (4326, (0, np.nan, 1, 5), "south=nan"),
        (4326, (0, 0, np.inf, 5), "east=inf"),
        (4326, ("0", 0, 1, 5), "real number"),
        (4326, ([0, 1], 0, 1, 5), "real number"),
        (4326, (0, 91, 1, 95), "no point"),
        (6933, (0, 1e8, 1, 2e8), "no point"),
        (6933, (-1e308, 0, 1e308, 1), "too large"),
        (4978, (0, 0, 1, 1), "geocentric"),
    ],
)
def test_bad_boxes(source, box, message):
    with pytest.raises(ValueError, match=message):
        between(source, 3857).bounds(*box)


@pytest.mark.parametrize(
    ("source", "target", "box"),
    [(24500, 3414, (1e4, 2e4, 4e4, 4.5e4)), (3912, 3794, (4.2e5, 6e4, 5.6e5, 1.4e5))],
)
def test_operations_that_start_from_projected_coordinates(source, target, box):
    theirs = pyproj.Transformer.from_crs(source, target, always_xy=True)
    expected = theirs.transform_bounds(*box, densify_pts=999)
    assert between(source, target).bounds(*box) == pytest.approx(expected, abs=0.01)


def test_mpmath_may_be_the_default_engine(monkeypatch):
    monkeypatch.setenv("AUXPROJ_ENGINE", "mpmath")
    expected = pyproj.Transformer.from_crs(4326, 3857, always_xy=True).transform_bounds(1, 2, 3, 4)
    assert Transformer(4326, 3857).bounds(1, 2, 3, 4) == pytest.approx(expected, abs=1e-8)
