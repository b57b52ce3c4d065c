"""The survey projections, and the variants of EPSG's that are read as other parameters."""

import csv

import numpy as np
import pyproj
import pytest
from mpmath import mp

from projections import (
    AzimuthalEquidistant,
    Cassini,
    ColombiaUrban,
    Ellipsoid,
    Polyconic,
    Transformer,
    from_crs,
    from_proj,
)
from tests.projections_tests.cases import JUPITER, PROLATE, example, sample_points
from tests.projections_tests.oracle import errors, exact_point
from tests.shared import shared

VARIANTS = {
    "cass": ("cass", {}),
    "hyperbolic": ("cass", {"hyperbolic": True}),
    "poly": ("poly", {}),
    "col_urban": ("col_urban", {}),
    "aeqd": ("aeqd", {}),
    "polar aeqd": ("aeqd", {"lat_0": -90}),
    "guam": ("aeqd", {"guam": True}),
}
MAPS = {
    f"{title} {body}": example(name, ellipsoid=ellipsoid, engine="numpy", **changes)
    for title, (name, changes) in VARIANTS.items()
    for body, ellipsoid in {"earth": "WGS84", "jupiter": JUPITER, "prolate": PROLATE}.items()
} | {
    f"{name} sphere": example(name, ellipsoid="sphere", engine="numpy")
    for name in ("cass", "poly", "col_urban", "aeqd")
}
every_map = pytest.mark.parametrize("p", MAPS.values(), ids=MAPS)


def dms(degrees, minutes, seconds):
    return degrees + minutes / 60 + seconds / 3600


def check(p, lon, lat, tolerance):
    lon, lat = np.broadcast_arrays(lon, lat)
    assert np.max(errors(p, lon, lat)) <= tolerance
    for point in zip(lon.tolist(), lat.tolist(), strict=True):
        exact, factors = exact_point(p, *point), p.factors(*point)
        (x_e, x_n), (y_e, y_n) = np.array(exact.jacobian.tolist(), dtype=float)
        scales = np.hypot(x_n, y_n), np.hypot(x_e, y_e), exact.major, exact.minor
        assert (*factors[:2], *factors[5:]) == pytest.approx(scales, rel=1e-12, abs=0)
        turn = np.exp(1j * np.radians(factors.meridian_convergence)) / complex(y_n, -x_n)
        assert abs(np.angle(turn)) <= 1e-12


@every_map
def test_points_and_factors_match_the_definition(p):
    lon, lat = sample_points(p, 100)
    shown = np.flatnonzero(np.isfinite(p.forward(lon, lat)[0]))
    some = shown[: 2 if isinstance(p, AzimuthalEquidistant) else 5]
    check(p, lon[some], lat[some], 8e-9)


def test_the_polyconic_loses_nothing_by_the_equator_or_a_pole():
    p = Polyconic(lon_0=-54, engine="numpy")
    check(p, -40.0, [0, 1e-300, -1e-12, 1e-7, -1e-3, 0.5, 11, 12, 89.999999, -89.9], 3e-9)


def test_the_polyconic_keeps_its_digits_at_the_ends_of_long_parallels():
    random = np.random.default_rng(8)
    lon, lat = random.uniform(150, 180, 30), random.uniform(-10, 10, 30)
    assert np.max(errors(Polyconic(engine="numpy"), lon, lat)) <= 3e-9


def test_the_equidistant_map_loses_nothing_at_its_centre():
    p, offsets = AzimuthalEquidistant(lat_0=53, lon_0=24, engine="numpy"), np.logspace(-11, -1, 6)
    check(p, 24 + offsets, 53 - offsets / 3, 2e-9)
    for centre in 53, 90:
        factors = AzimuthalEquidistant(lat_0=centre, engine="numpy").factors(0, centre)
        assert factors[:3] == pytest.approx((1, 1, 1), rel=1e-15)


@pytest.mark.parametrize("title", VARIANTS)
def test_the_mpmath_engine_gives_the_digits_asked_for(title):
    name, changes = VARIANTS[title]
    p = example(name, engine="mpmath", **changes)
    exact = exact_point(p, -68.5, 41.25)
    with mp.workdps(30):
        assert exact.forward_error(*p.forward(-68.5, 41.25)) <= 1e-22
        lon, lat = p.inverse(exact.x, exact.y)
        assert max(abs(lon + 68.5), abs(lat - 41.25)) <= 1e-27


@every_map
def test_inverse_takes_what_forward_gives_and_no_more(p):
    lats = np.r_[-90:91:5, 90 - np.logspace(-13, -1, 7), 1e-300]
    x, y = p.forward(np.r_[-180:181:5] + p.lon_0, lats[:, None])
    assert np.array_equal(np.isnan(p.inverse(x, y)[0]), np.isnan(x))
    random = np.random.default_rng(5)
    wild = random.choice([-1, 1], (2, 500)) * 10 ** random.uniform(-30, 30, (2, 500))
    x, y = np.hstack([random.uniform(-3e7, 3e7, (2, 4000)), wild])
    lon, lat = p.inverse(x, y)
    again = p.forward(lon, lat)
    assert np.hypot(again[0] - x, again[1] - y)[np.isfinite(lon)].max() <= 1e-3


def test_the_rim_is_the_cut_locus():
    p = AzimuthalEquidistant(engine="numpy")
    # The equator is the shortest way for πb, and a meridian all the way to the antipode.
    for x, y in (np.pi * p.ellipsoid.b, 0), (0, 2 * p.ellipsoid.quarter_meridian):
        inside, outside = (1 + metres / (x + y) for metres in (0.0009, 0.0012))
        assert np.isfinite(p.inverse(x * inside, y * inside)).all()
        assert np.isnan(p.inverse(x * outside, y * outside)).all()


@pytest.mark.parametrize("lat_0", [35, 0, -53, 80])
def test_a_point_on_the_rim_keeps_its_side_of_the_cut_locus(lat_0):
    p, random = AzimuthalEquidistant(lat_0=lat_0, engine="numpy"), np.random.default_rng(2)
    lon = 180 + random.uniform(-0.59, 0.59, 4000) * np.cos(np.radians(lat_0))
    beyond = np.array(p.forward(lon, random.choice([-1e-12, 1e-12], 4000) - lat_0)) * (1 + 1e-13)
    assert np.abs(p.forward(*p.inverse(*beyond)) - beyond).max() <= 1e-3


@pytest.mark.parametrize(
    ("code", "lon", "lat", "x", "y"),
    [
        (31300, dms(5, 48, 26.533), dms(50, 40, 46.461), 251763.20, 153034.13),
        (2985, dms(140, 4, 17.04), -dms(66, 36, 18.82), 303169.52, 244055.72),
        (30200, -62, 10, 66644.94, 82536.22),
        (6247, -74.25, 4.8, 80859.033, 122543.174),
        (3295, 138.19303001104092, 9.596525859439623, 42665.90, 65509.82),
    ],
)
def test_epsgs_worked_examples(code, lon, lat, x, y):
    p = from_crs(code, engine="numpy")
    assert p.forward(lon, lat) == pytest.approx((x, y), rel=0, abs=0.01)
    assert p.inverse(x, y) == pytest.approx((lon, lat), rel=0, abs=2e-7)


@pytest.mark.parametrize("code", [3139, 3993, 3295, 6247])
def test_a_variant_keeps_its_system_and_transforms(code):
    crs, p = pyproj.CRS(code), from_crs(code, engine="numpy")
    assert p.to_crs() == crs
    assert from_proj(p.to_proj()) == p
    place = crs.area_of_use.west, crs.area_of_use.south
    t = Transformer(crs.geodetic_crs, code, engine="numpy")
    assert t.forward(*place) == pytest.approx(p.forward(*place), rel=0, abs=1e-7)


def test_published_points():
    with shared("conformance/more.csv").open(newline="") as file:
        names = {"+proj=cass", "+proj=poly", "+proj=col_urban", "+proj=aeqd"}
        rows = [row for row in csv.reader(file) if row[1].partition(" ")[0] in names]
    assert len(rows) > 100
    for _, definition, direction, *numbers in rows:
        p, (*given, one, two, tolerance) = (
            from_proj(definition, engine="numpy"),
            map(float, numbers),
        )
        a, b = getattr(p, direction)(*given)
        if direction == "forward":
            miss = np.hypot(a - one, b - two)
        else:
            miss = (
                np.radians(np.hypot((a - one) * np.cos(np.radians(two)), b - two)) * p.ellipsoid.a
            )
        assert miss <= tolerance, (definition, given)


def test_a_sphere_has_no_variants():
    with pytest.warns(UserWarning, match="hyperbolic has no effect on a sphere"):
        assert from_proj("+proj=cass +hyperbolic +R=1") == from_proj("+proj=cass +R=1")
    with pytest.raises(ValueError, match="only on an ellipsoid"):
        AzimuthalEquidistant(guam=True, ellipsoid="sphere")


@pytest.mark.parametrize(
    ("kind", "parameters", "message"),
    [
        (Cassini, {"lat_0": 91}, "lat_0"),
        (Cassini, {"hyperbolic": "yes"}, "hyperbolic"),
        (ColombiaUrban, {"lat_0": 90}, "not at a pole"),
        (ColombiaUrban, {"h_0": 1e7}, "h_0"),
        (ColombiaUrban, {"h_0": 2550, "lat_0": 89.9999}, "overlap"),
        (AzimuthalEquidistant, {"ellipsoid": Ellipsoid(1, 0.3)}, "too far from 0"),
    ],
)
def test_bad_parameters(kind, parameters, message):
    with pytest.raises(ValueError, match=message):
        kind(**parameters)
