"""Geodesics and rhumb lines: their accuracy, their convergence, and their series."""

import csv
import math
from fractions import Fraction

import mpmath
import numpy as np
import pyproj
import pytest

from auxcore import (
    WGS84,
    Ellipsoid,
    geodesic_direct,
    geodesic_inverse,
    rhumb_direct,
    rhumb_inverse,
)
from auxcore._engines.namespace import Namespace
from auxcore._engines.numpy_engine import Arrays
from auxcore._series import geodesic as series
from tests.auxcore_tests.line_errors import geodesic_errors, rhumb_errors
from tests.auxcore_tests.line_oracle import Geodesic, Oracle
from tests.auxcore_tests.line_samples import courses, every, pairs
from tests.shared import shared

FLATTENINGS = [WGS84.f, 0, -1 / 150, 1 / 10, -1 / 8]


def in_space(lon, lat):
    lam, phi = np.radians(np.fmod(lon, 360)), np.radians(lat)
    return WGS84.a * np.array([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)])


@pytest.mark.parametrize("f", FLATTENINGS)
def test_geodesics_are_true_and_the_shortest(f, engine):
    ellipsoid, oracle = Ellipsoid(a=WGS84.a, f=f), Oracle(WGS84.a, f, 34)
    for points in every(pairs(4 if f == WGS84.f else 2, f)).T.tolist():
        errors = geodesic_errors(oracle, ellipsoid, points, engine)
        assert all(error < 8e-9 for error in errors.values()), (points, errors)


@pytest.mark.parametrize(("f", "lon", "lat"), [(0.1, 179, 0), (-0.1, 180, 1)])
def test_the_oracle_knows_a_geodesic_that_is_not_the_shortest(f, lon, lat):
    line = Oracle(1, f).edge(0, 0, lon, lat, 0 if lat else 90, 3.28 if lat else 3.12)
    assert not line.is_shortest()
    assert geodesic_inverse(0, 0, lon, lat, Ellipsoid(a=1, f=f)).distance < line.sigma * (1 - f)


@pytest.mark.parametrize("f", FLATTENINGS)
def test_rhumb_lines_are_true(f, engine):
    ellipsoid, oracle = Ellipsoid(a=WGS84.a, f=f), Oracle(WGS84.a, f, 40)
    for points in every(courses(6 if f == WGS84.f else 2)).T.tolist():
        errors = rhumb_errors(oracle, ellipsoid, points, engine)
        assert all(error < 12e-9 for error in errors.values()), (points, errors)


@pytest.mark.parametrize("gap", [1e-2, 1e-5, 1e-12])
def test_a_course_nearly_east_across_half_a_degree(gap, engine):
    points = 0, 19.5 - gap, 179, 19.5 + gap
    errors = rhumb_errors(Oracle(WGS84.a, WGS84.f, 40), WGS84, points, engine)
    assert max(errors.values()) < 12e-9


@pytest.mark.parametrize("lon", [1e279, -3e60, 2.0**70 + 2**20, 1e15 + 0.125])
def test_mpmath_takes_whole_turns_off_exactly(lon):
    expected = geodesic_inverse(math.remainder(lon, 360), 10, 20, 30, engine="mpmath")
    assert geodesic_inverse(lon, 10, 20, 30, engine="mpmath") == expected


def test_the_reference_lines(engine):
    oracle = Oracle(WGS84.a, WGS84.f)
    with shared("reference/more/lines.csv").open() as file:
        names, *rows = (row[1:] for row in csv.reader(file))
    points = np.array(rows, float).T[:4]
    true = dict(zip(names, np.frompyfunc(oracle.mp.mpf, 1, 1)(np.transpose(rows)), strict=True))
    assert all(abs(geodesic_inverse(*points, engine=engine).distance - true["distance"]) < 8e-9)
    rhumb = rhumb_inverse(*points, engine=engine)
    assert all(abs(rhumb.distance - true["rhumb_distance"]) < 12e-9)
    turn = (rhumb.azimuth1 - true["rhumb_azimuth"] + 180) % 360 - 180
    assert all(np.radians(abs(turn).astype(float)) * rhumb.distance < 12e-9)
    setting_out = (true[name].astype(float) for name in ("azimuth1", "distance"))
    lon, lat, _ = geodesic_direct(*points[:2], *setting_out, engine=engine)
    for end in zip(lon.tolist(), lat.tolist(), true["lon2_back"], true["lat2_back"], strict=True):
        assert oracle.gap(end[:2], end[2:]) < 8e-9


@pytest.mark.parametrize("f", [*FLATTENINGS, 1e-12, -1e-9, 1 / 8])
def test_every_search_stops_well_short_of_its_limit_and_hits_the_point(f, monkeypatch):
    def counted(xp, step, state, limit, iterate=Arrays.iterate):
        steps = []
        state = iterate(xp, lambda state: steps.append(1) or step(state), state, limit)
        assert len(steps) <= limit * 2 / 3
        return state

    monkeypatch.setattr(Arrays, "iterate", counted)
    monkeypatch.setattr(Arrays, "iterate_on", Namespace.iterate_on)
    ellipsoid, points = Ellipsoid(a=WGS84.a, f=f), every(pairs(1000, f))
    distance, azimuth, _ = geodesic_inverse(*points, ellipsoid, engine="numpy")
    end = geodesic_direct(*points[:2], azimuth, distance, ellipsoid, engine="numpy")
    assert np.linalg.norm(in_space(*end[:2]) - in_space(*points[2:]), axis=0).max() < 16e-9


def test_distances_agree_with_pyproj(engine):
    points, oracle = every(pairs(3000, WGS84.f)), Oracle(WGS84.a, WGS84.f)
    theirs = pyproj.Geod(ellps="WGS84").inv(*points)[2]
    differ = ~(abs(geodesic_inverse(*points, engine=engine).distance - theirs) < 20e-9)
    # PROJ is off by micrometres for points very near the equator, at the distance where the equator
    # stops being the shortest line.
    for four in points[:, differ].T.tolist():
        assert abs(four[1]) + abs(four[3]) < 1e-6
        assert geodesic_errors(oracle, WGS84, four, engine)["distance"] < 8e-9


@pytest.mark.parametrize("f", [WGS84.f, -1 / 150])
def test_a_line_that_ends_at_a_pole_goes_on_the_same_way(f, engine):
    ellipsoid, lat = Ellipsoid(a=WGS84.a, f=f), np.linspace(-80, 89, 500)
    to_pole = geodesic_inverse(10, lat, 10, 90, ellipsoid, engine=engine).distance
    for azimuth in 0, 1e-14:
        end = geodesic_direct(10, lat, azimuth, to_pole, ellipsoid, engine=engine)
        beyond = geodesic_direct(*end, 1e6, ellipsoid, engine=engine)
        np.testing.assert_allclose(beyond.lon, -170, rtol=0, atol=1e-12)


@pytest.mark.parametrize("size", [1e-3, 1e-9, 1e-14, 1e-60])
def test_the_shortest_lines_keep_their_digits(size, engine):
    east, north = np.radians(3 * size) * WGS84.a, np.radians(4 * size) * WGS84.b**2 / WGS84.a
    for function in geodesic_inverse, rhumb_inverse:
        line = function(0, 0, 3 * size, 4 * size, engine=engine)
        expected = np.hypot(east, north), *[np.degrees(np.arctan2(east, north))] * 2
        assert line == pytest.approx(expected, rel=1e-14 + size**2, abs=1e-20)


@pytest.mark.parametrize(("f", "digits"), [(WGS84.f, 40), (-1 / 8, 20), (0, 50)])
def test_mpmath_gives_the_digits_asked_for(f, digits):
    ellipsoid, oracle = Ellipsoid(a=WGS84.a, f=f), Oracle(WGS84.a, f, digits + 25)
    allowed = 30 * WGS84.a * 10.0 ** -(digits + 1)
    with mpmath.workdps(digits):
        for judge, kinds in (geodesic_errors, pairs(1, f)), (rhumb_errors, courses(1)):
            for points in every(kinds).T.tolist():
                errors = judge(oracle, ellipsoid, points, "mpmath")
                assert all(error < allowed for error in errors.values()), (points, errors)


def test_a_geodesic_goes_on_round_the_earth_and_backwards(engine):
    oracle = Oracle(WGS84.a, WGS84.f)
    for distance in -3e7, 4e7, 1e9:
        true = Geodesic(oracle, 20, 30, 40, distance)
        end = geodesic_direct(20, 30, 40, distance, engine=engine)
        assert oracle.gap(end[:2], (true.lon, true.lat)) < 8e-9 * abs(distance) / 2e7


def test_rhumb_lines_at_the_poles(engine):
    quarter = WGS84.quarter_meridian
    assert rhumb_inverse(10, 0, 70, 90, engine=engine) == pytest.approx((quarter, 0, 0), abs=4e-9)
    assert rhumb_direct(10, 0, 0, quarter, engine=engine) == pytest.approx((10, 90, 0), abs=1e-13)
    past = rhumb_direct(10, [0, 0, 80, 90], [0, 180, 45, 135], quarter + 1e-3, engine=engine)
    assert np.isnan(past).all()


def harmonics(rows, factor, multiples, function):
    """Return the coefficients of 1, ε, ε², … in each harmonic of factor(σ) · Σ rowⱼ yʲ."""
    sigma = (np.arange(64) + 0.5) * np.pi / 64
    powers = np.zeros((len(rows[0]), 64))
    for j, row in enumerate(rows):
        powers[j:] += np.outer(np.array(row, float), np.cos(2 * sigma) ** j * factor(sigma))
    return function(np.outer(multiples, sigma)) @ powers.T / 32


def assert_printed(found, *rows):
    expected = [[float(Fraction(word)) for word in row.split()] for row in rows]
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-14)


def sines(rows):
    return harmonics(rows, lambda x: np.sin(2 * x), 2 * np.arange(1, len(rows) + 1), np.sin)


def test_the_series_for_length_are_karneys():
    """Equations 17, 18 and 21 of *Algorithms for geodesics*."""
    stretch, there, back = series.length_series(6)
    assert_printed([np.diff(np.array([1, *stretch[:6]], float))], "0 1/4 0 1/64 0 1/256")
    assert_printed(
        sines(there),
        "-1/2 0 3/16 0 -1/32 0",
        "0 -1/16 0 1/32 0 -9/2048",
        "0 0 -1/48 0 3/256 0",
        "0 0 0 -5/512 0 3/512",
        "0 0 0 0 -7/1280 0",
        "0 0 0 0 0 -7/2048",
    )
    assert_printed(
        sines(back),
        "1/2 0 -9/32 0 205/1536 0",
        "0 5/16 0 -37/96 0 1335/4096",
        "0 0 29/96 0 -75/128 0",
        "0 0 0 539/1536 0 -2391/2560",
        "0 0 0 0 3467/7680 0",
        "0 0 0 0 0 38081/61440",
    )
