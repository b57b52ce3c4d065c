"""The world maps and the equidistant projections, beside their defining formulas and PROJ."""

import dataclasses
import re
import warnings

import numpy as np
import pyproj
import pytest
from mpmath import mp

from projections import (
    DomainError,
    Ellipsoid,
    EquidistantConic,
    EquidistantCylindrical,
    Mollweide,
    Robinson,
    Sinusoidal,
    Transformer,
    from_cf,
    from_crs,
    from_proj,
)
from tests.projections_tests.cases import JUPITER, PROLATE, example, sample_points, with_engine
from tests.projections_tests.oracle import errors, exact_point

CASES = ["sinu", "eqdc", "eqc", "eqearth", "moll", "robin"]
A = 6378137.0
PSEUDOCYLINDERS = ["sinu", "eqearth", "moll", "robin"]
HARD_PLACES = [(179.9, 0.3), (-179.5, 54.9), (170, 89.9999), (-30, -89.999999999), (1e-9, -1e-9)]
NODES = np.arange(5.0, 91, 5)


def assert_exact(p, lon, lat):
    assert np.max(errors(p, lon, lat)) < 8e-9
    for place, got in zip(
        zip(lon, lat, strict=True), np.transpose(p.factors(lon, lat)), strict=True
    ):
        t = exact_point(p, *map(float, place))
        (x_east, x_north), (y_east, y_north) = np.array(t.jacobian.tolist(), float)
        scales = np.hypot(x_north, y_north), np.hypot(x_east, y_east), t.major, t.minor
        assert got[[0, 1, 5, 6]] == pytest.approx(scales, rel=1e-11, abs=0)
        assert got[4] == pytest.approx(np.degrees(np.arctan2(-x_north, y_north)), abs=1e-10)


def places(p, count):
    hard = np.transpose(HARD_PLACES) + np.array([[p.lon_0], [0]])
    if isinstance(p, Robinson):  # the oracle has no bridge to the pole
        hard = hard[:, abs(hard[1]) < 89.99995]
    return np.hstack([sample_points(p, count), hard])


@pytest.mark.parametrize("name", CASES)
def test_the_earth_agrees_with_the_defining_formulas(name, engine):
    p = example(name, engine=engine)
    assert_exact(p, *places(p, 12))


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize(
    "ellipsoid", [Ellipsoid.sphere(A), JUPITER, PROLATE, Ellipsoid(A, 0.5)], ids=lambda e: str(e.f)
)
def test_so_do_other_figures(name, ellipsoid):
    p = example(name, ellipsoid=ellipsoid, engine="numpy")
    assert_exact(p, *sample_points(p, 4))


@pytest.mark.parametrize(
    "p",
    [
        EquidistantConic(lat_0=45, lat_1=45, lat_2=45.00000001),
        EquidistantConic(lat_1=-60, lat_2=-60),
        EquidistantConic(lat_0=-32, lat_1=-5, lat_2=-42),
        EquidistantConic(lat_1=30, lat_2=-29.999999),
        EquidistantConic(lat_0=90, lat_1=90, lat_2=40),
        EquidistantConic(lat_0=90, lat_1=90, lat_2=90),
        EquidistantCylindrical(lat_0=-20, lat_ts=40, spherical=True),
    ],
    ids=repr,
)
def test_so_do_hard_parameters(p):
    assert_exact(with_engine(p, "numpy"), *places(p, 3))


@pytest.mark.parametrize("name", CASES)
def test_mpmath_keeps_its_digits(name):
    p = example(name, engine="mpmath")
    for lon, lat in (100.0, 23.0), (-20.0, -87.0):
        t = exact_point(p, lon, lat)
        with mp.workdps(40):
            assert mp.norm(mp.matrix(p.forward(lon, lat)) - mp.matrix([t.x, t.y])) < 1e-30
            assert mp.norm(mp.matrix(p.inverse(t.x, t.y)) - mp.matrix([lon, lat])) < 1e-34


def test_opposite_parallels_make_the_cone_a_cylinder():
    cone = EquidistantConic(lat_1=30, lat_2=-30, lat_0=10, engine="numpy")
    cylinder = EquidistantCylindrical(lat_ts=30, lat_0=10, engine="numpy")
    lon, lat = sample_points(cone, 100)
    x, y = cylinder.forward(lon, lat)
    assert np.allclose(cone.forward(lon, lat), (x, y), rtol=0, atol=1e-8)
    assert np.allclose(cone.inverse(x, y), (lon, lat), rtol=0, atol=1e-13)


def test_scales_at_the_poles():
    factors = Sinusoidal(engine="numpy").factors(90, 90)
    assert factors[:3] == pytest.approx((np.hypot(1, np.pi / 2), 1, 1), rel=1e-14)
    apex = EquidistantConic(lat_1=90, lat_2=90, engine="numpy").factors(20, 90)
    assert apex[:3] == pytest.approx((1, 1, 1), rel=1e-14)
    for name in set(CASES) - {"sinu"}:
        assert np.isnan(example(name, engine="numpy").factors(20, [90, -90])).all()


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("wrap", [True, False])
def test_points_round_the_outline_project_back_or_are_refused(name, wrap):
    # With this meridian, the two edges of the map have different longitudes.
    p, random = example(name, lon_0=0, engine="numpy"), np.random.default_rng(5)
    wrap = wrap and not p._domain().repeats
    lam = np.where(random.random(30_000) < 0.7, 180, random.uniform(0, 180, 30_000))
    lat = (90 - 10 ** random.uniform(-15, 1.95, 30_000)) * random.choice([-1, 1], 30_000)
    outline = np.array(p.forward(lam * random.choice([-1, 1], 30_000), lat))
    assert np.isfinite(p.inverse(*outline, wrap=wrap)).all()
    x, y = outline + random.normal(size=(2, 30_000)) * 10 ** random.uniform(-10, 7, (2, 30_000))
    back = p.inverse(x, y, wrap=wrap)
    again, answered = p.forward(*back, wrap=wrap), np.isfinite(back[0])
    assert 5000 < answered.sum() < 29_000
    # At a corner, the millimetres beyond two edges add up.
    assert np.hypot(again[0] - x, again[1] - y)[answered].max() < 1.5e-3


@pytest.mark.parametrize("name", PSEUDOCYLINDERS)
def test_the_corners_of_a_pseudocylinders_box_are_off_the_map(name):
    p = example(name, lon_0=0, x_0=0, y_0=0, engine="numpy")
    with pytest.raises(DomainError, match="outside the outline"):
        p.inverse(p.forward(170, 0)[0], p.forward(0, 80)[1], errors="raise")
    x, y = p.forward(180, 0)[0], p.forward(0, 90)[1]
    assert p.inverse(x + 0.0009, 0) == (180, 0)
    assert p.inverse(0, -y - 0.0009) == pytest.approx((0, -90), abs=1e-5)
    assert np.isnan(p.inverse([x + 0.0011, 0], [0, y + 0.0011])).all()


@pytest.mark.parametrize("name", CASES)
def test_numbers_whose_squares_overflow_are_off_the_map(name):
    p, huge = example(name, engine="numpy"), np.array([1e154, -1e200, 1.7e308])
    assert np.isnan([p.inverse(0, huge), p.inverse(huge, huge)]).all()
    assert np.isnan(p.inverse(huge, 0)).all() or p._domain().repeats


def test_mollweides_millimetre_is_measured_across_the_outline():
    p = Mollweide(engine="numpy")
    x, y = p.forward(180, 89.99999)
    assert p.inverse(x, y + 0.0009) == pytest.approx((180, 89.99999), abs=1e-9)
    assert np.isnan(p.inverse(x, y + 0.0011)).all()


def test_robinson_has_projs_figures(engine):
    lat = np.concatenate([NODES, -NODES, NODES - 3.1e-5, np.arange(0, 90, 0.7)])
    theirs = pyproj.Proj("+proj=robin +ellps=WGS84")(np.full(lat.shape, 179.0), lat)
    assert np.allclose(Robinson(engine=engine).forward(179, lat), theirs, rtol=0, atol=2e-8)


def test_robinson_has_no_crack_or_overlap_where_its_cubics_meet(engine):
    p = Robinson(engine=engine)
    lat = NODES[:, None] - np.append(np.geomspace(1e-3, 1e-11, 60), 0)
    x, y = p.forward(179, lat)
    assert (np.diff(y) > 0).all()
    assert np.hypot(np.diff(x), np.diff(y))[:, -1].max() < 1e-3
    lon_back, lat_back = p.inverse(x, y)
    assert abs(lat_back - lat).max() < 3e-13
    assert abs(lon_back - 179).max() < 1e-11
    y = y[:-1, -1:] + np.linspace(-3, 3, 601)
    assert abs(p.forward(*p.inverse(1e6, y))[1] - y).max() < 1e-6


@pytest.mark.parametrize(
    "code",
    [
        *("EPSG:8857", "EPSG:4088", "EPSG:3786", "EPSG:32662", "ESRI:54002", "ESRI:54008"),
        *("ESRI:54009", "ESRI:54030", "ESRI:102031", "IAU_2015:19920", "IAU_2015:30150"),
    ],
)
def test_systems_agree_with_pyproj(code):
    p, crs = from_crs(code, engine="numpy"), pyproj.CRS(code)
    expected = pyproj.Proj(p.to_proj() if getattr(p, "spherical", False) else crs)(20, 52)
    for twin in p, from_crs(crs.to_wkt()), from_proj(p.to_proj()), from_cf(crs.to_cf()):
        assert with_engine(twin, "numpy").forward(20, 52) == pytest.approx(
            expected, rel=0, abs=1e-5
        )


def test_modis_in_cf():
    modis = Sinusoidal(lon_0=15, ellipsoid=Ellipsoid.sphere(6371007.181))
    attributes = {"grid_mapping_name": "sinusoidal", "earth_radius": 6371007.181}
    for name in "longitude_of_projection_origin", "longitude_of_central_meridian":
        assert from_cf(attributes | {name: 15}) == modis
    theirs = pyproj.Proj(pyproj.CRS.from_cf(modis.to_cf()))
    assert with_engine(modis, "numpy").forward(20, 52) == pytest.approx(
        theirs(20, 52), rel=0, abs=1e-7
    )


@pytest.mark.parametrize(
    ("code", "y"),
    [
        ("EPSG:4087", 6097230.31),  # the example of method 1028 in Guidance Note 7-2
        ("EPSG:32663", 6097230.31),
        ("EPSG:32662", A * np.radians(55)),
        ("ESRI:54002", A * np.radians(55)),
    ],
)
def test_the_epsg_method_says_whether_eqc_is_on_the_ellipsoid(code, y):
    p, t = from_crs(code, engine="numpy"), Transformer("EPSG:4326", code, engine="numpy")
    assert p.ellipsoid == Ellipsoid.named("WGS84")
    assert p.forward(10, 55)[1] == pytest.approx(y, rel=0, abs=0.005)
    assert t.forward(10, 55) == pytest.approx(p.forward(10, 55), rel=0, abs=1e-8)
    assert t.inverse(*p.forward(10, 55)) == pytest.approx((10, 55), rel=1e-14)


def test_a_string_for_eqc_on_an_ellipsoid_warns_and_gives_the_old_meaning():
    with pytest.warns(UserWarning, match="as in PROJ 9.8") as caught:
        p = from_proj("+proj=eqc +lat_ts=30 +lon_0=10 +datum=WGS84 +units=km")
    assert p == EquidistantCylindrical(lat_ts=30, lon_0=10, units="km")
    old = from_proj(re.search("write '(.*)'", str(caught[0].message))[1])
    assert old == dataclasses.replace(p, ellipsoid=Ellipsoid.sphere(A))
    assert from_proj(dataclasses.replace(p, spherical=True).to_proj()) == old


@pytest.mark.parametrize(("version", "warned"), [("9.5.1", 1), ("9.8.0", 0), ("10.0.0", 0)])
def test_to_crs_names_the_method_and_warns_of_a_proj_without_it(version, warned, monkeypatch):
    monkeypatch.setattr(pyproj, "proj_version_str", version)
    p = EquidistantCylindrical(lat_ts=30, lat_0=5)
    with warnings.catch_warnings(record=True, action="always") as caught:
        crs = p.to_crs()
    assert len(caught) == warned
    assert crs.coordinate_operation.method_code == "1028"
    assert from_crs(crs) == p
    assert (
        dataclasses.replace(p, spherical=True).to_crs().coordinate_operation.method_code == "1029"
    )


@pytest.mark.parametrize(
    ("kind", "parameters", "message"),
    [
        (EquidistantConic, {}, "lat_1 and lat_2 are missing"),
        (EquidistantConic, {"lat_1": 90, "lat_2": -90}, "opposite poles"),
        (EquidistantCylindrical, {"lat_ts": -90}, "not at a pole"),
        (EquidistantCylindrical, {"lat_0": 91}, "lat_0"),
        (EquidistantCylindrical, {"spherical": "yes"}, "spherical"),
    ],
)
def test_bad_parameters_are_refused(kind, parameters, message):
    with pytest.raises(ValueError, match=message):
        kind(**parameters)
