"""The oblique conformal projections: their values, their edges and their definitions."""

import dataclasses
import warnings

import numpy as np
import pyproj
import pytest
from mpmath import mp

from auxcore import convert
from projections import (
    Ellipsoid,
    Krovak,
    ObliqueMercator,
    ObliqueStereographic,
    PolarStereographic,
    Stereographic,
    SwissObliqueMercator,
    from_cf,
    from_crs,
    from_proj,
)
from tests.projections_tests import oracle
from tests.projections_tests.cases import JUPITER, PROLATE

TWO_POINTS = {"lat_0": 40, "lon_1": -10, "lat_1": 25, "lon_2": 30, "lat_2": 55}
MAPS = {
    "stere": Stereographic(lat_0=59.5, lon_0=19.5, k_0=0.999),
    "sterea": ObliqueStereographic(lat_0=52.2, lon_0=5.4, k_0=0.9999, x_0=155e3, y_0=463e3),
    "somerc": SwissObliqueMercator(lat_0=46.95, lon_0=7.44, x_0=2.6e6, y_0=1.2e6),
    "omerc": ObliqueMercator(lat_0=44, lonc=15.3, alpha=53.3, gamma=53.1, k_0=0.9998),
    "omerc-a": ObliqueMercator(lat_0=57, lonc=3.7, alpha=323.1, no_uoff=True, y_0=-5e6),
    "omerc-east": ObliqueMercator(lat_0=45, lonc=10.1, alpha=89.9999999),
    "omerc-south": ObliqueMercator(lat_0=-18.9, lonc=10.1, alpha=18.9),
    "omerc-points": ObliqueMercator(**TWO_POINTS),
    "krovak": Krovak(),
    "mod_krovak": Krovak(modified=True, x_0=-5e6, y_0=-5e6),
}
FIGURES = {"sphere": Ellipsoid.sphere(6371000), "jupiter": JUPITER, "prolate": PROLATE}


def on_numpy(name, **changes):
    return dataclasses.replace(MAPS[name], engine="numpy", **changes)


def check_against_the_oracle(p, count, metres):
    lon, lat = np.random.default_rng(5).uniform((-15, 25), (45, 70), (count, 2)).T
    assert np.max(oracle.errors(p, lon, lat)) <= metres
    for point in zip(lon.tolist(), lat.tolist(), strict=True):
        exact, factors = oracle.exact_point(p, *point), p.factors(*point)
        assert (factors.tissot_semimajor, factors.tissot_semiminor) == pytest.approx(
            (exact.major, exact.minor), rel=1e-13
        )
        convergence = mp.degrees(mp.atan2(-exact.jacobian[0, 1], exact.jacobian[1, 1]))
        assert factors.meridian_convergence == pytest.approx(float(convergence), rel=0, abs=1e-11)


@pytest.mark.parametrize("name", MAPS)
def test_values_and_factors_are_those_of_the_defining_formulas(name):
    check_against_the_oracle(on_numpy(name), 8, 5e-9)


@pytest.mark.parametrize("figure", FIGURES)
@pytest.mark.parametrize("name", ["stere", "sterea", "somerc", "omerc", "omerc-points", "krovak"])
def test_other_ellipsoids(name, figure):
    check_against_the_oracle(on_numpy(name, ellipsoid=FIGURES[figure]), 2, 8e-9)


def test_a_very_flat_ellipsoid_moves_its_parallels_far():
    check_against_the_oracle(on_numpy("sterea", lat_0=10, ellipsoid=Ellipsoid(6e6, 0.4)), 6, 8e-9)


@pytest.mark.parametrize("name", ["sterea", "omerc-points", "mod_krovak"])
def test_mpmath_gives_as_many_digits_as_are_asked_for(name):
    p = dataclasses.replace(MAPS[name], engine="mpmath")
    with mp.workdps(40):
        x, y = p.forward(16, 50)
        lon, lat = p.inverse(x, y)
        assert abs(lon - 16) + abs(lat - 50) < 1e-35
        assert oracle.exact_point(p, 16.0, 50.0).forward_error(x, y) < 1e-30


@pytest.mark.parametrize(
    ("code", "place", "expected"),
    [
        (28992, (6, 53), (196105.283, 557057.739)),
        (29873, (115.805505444, 5.387253583), (679245.73, 596562.78)),
        (5514, (16.849771944, 50.209011667), (-568991.00, -1050538.64)),
        (5513, (16.849771944, 50.209011667), (568991.00, 1050538.64)),
        (5516, (16.849771944, 50.209011667), (-5568990.91, -6050538.71)),
        (5515, (16.849771944, 50.209011667), (5568990.91, 6050538.71)),
    ],
)
def test_the_worked_examples_of_epsg(code, place, expected):
    assert from_crs(code, engine="numpy").forward(*place) == pytest.approx(expected, abs=0.011)


def edges_of(p, random):
    """Return map points on either side of the map's edges, at distances down to a rounding."""
    shape = 2, 1500
    x, y = random.choice([-1, 1], shape) * 10 ** random.uniform(5, 9.5, shape)
    inner = np.array(p.forward(*random.uniform((-15, 25), (45, 70), (1500, 2)).T))
    inner, outer = (side[:, np.isnan(p.inverse(x, y)[0])] for side in (inner, np.array([x, y])))
    for _ in range(60):
        middle = (inner + outer) / 2
        off = np.isnan(p.inverse(*middle)[0])
        inner, outer = np.where(off, inner, middle), np.where(off, middle, outer)
    return np.hstack([inner, inner + random.normal(0, 1e-3, inner.shape)])


@pytest.mark.parametrize("ellipsoid", ["bessel", "sphere", PROLATE], ids=str)
@pytest.mark.parametrize("name", ["stere", "sterea", "somerc", "omerc", "krovak", "mod_krovak"])
def test_whatever_inverse_gives_projects_back(name, ellipsoid):
    p, random = on_numpy(name, ellipsoid=ellipsoid), np.random.default_rng(6)
    if ellipsoid is PROLATE:  # which has a seam, whose two sides only lon_0=0 tells apart
        p = dataclasses.replace(p, **({"lonc": 0, "lat_0": 0} if name == "omerc" else {"lon_0": 0}))
    wild = random.choice([-1, 1], (2, 5000)) * 10 ** random.uniform(-300, 300, (2, 5000))
    edges = edges_of(p, random)
    assert edges.size > 100
    x, y = np.hstack([wild, edges, random.uniform(-1e8, 1e8, (2, 5000))])
    lon, lat = p.inverse(x, y)
    again = p.forward(lon, lat)
    assert np.hypot(again[0] - x, again[1] - y)[np.isfinite(lon)].max() <= 1.1e-3


def test_the_overlap_at_the_far_meridian_is_left_out():
    p = ObliqueStereographic(engine="numpy")
    reach = 180 * (1 - p.ellipsoid.f)  # on the equator, B = a/b
    assert p._domain().reach == pytest.approx(reach, rel=1e-15)
    x, y = p.forward([reach - 1e-9, -reach + 1e-9, reach + 1e-9, 180], 60)
    assert np.isnan(x).tolist() == [False, False, True, True]
    assert (x[0], y[0]) == pytest.approx((x[1], y[1]), rel=0, abs=1e-3)


@pytest.mark.parametrize("name", MAPS)
def test_the_declared_caps_are_the_ones_left_out(name):
    p = on_numpy(name)
    for lam, chi, radius, _ in p._domain().gaps:
        toward = -np.sign(chi)
        lat = convert(chi + toward * radius * np.array([0.98, 1.02]), "conformal", "geographic")
        x, _ = p.forward(p._centre()[0] + lam * (1 - 1e-12), lat)
        assert np.isnan(x).tolist() == [True, False]


@pytest.mark.parametrize("kind", [Stereographic, ObliqueStereographic])
@pytest.mark.parametrize("pole", [90, -90])
def test_at_a_pole_both_stereographic_maps_are_the_polar_one(kind, pole):
    p, polar = (k(lat_0=pole, k_0=0.994, engine="numpy") for k in (kind, PolarStereographic))
    lon, lat = [30, -100, 179], np.sign(pole) * np.array([90, 75, 10])
    assert np.allclose(p.forward(lon, lat), polar.forward(lon, lat), rtol=0, atol=5e-9)
    assert np.allclose(p.factors(lon, lat), polar.factors(lon, lat), rtol=0, atol=1e-12)


def test_the_readers_choose_the_stereographic_map_by_its_aspect():
    for lat_0, kind in (90, PolarStereographic), (-90, PolarStereographic), (89, Stereographic):
        p = Stereographic(lat_0=lat_0, k_0=0.99)
        for twin in from_proj(p.to_proj()), from_cf(p.to_cf()), from_crs(p.to_crs().to_wkt()):
            assert twin == kind(lat_0=lat_0, k_0=0.99)


@pytest.mark.parametrize(
    "words",
    [
        "omerc +lat_0=40 +lonc=10 +alpha=120",
        "omerc +lat_0=-40 +lonc=10 +alpha=-30 +gamma=10 +no_off",
        "omerc +lat_0=40 +lonc=10 +gamma=20",
        "omerc +lat_0=0 +lonc=10 +alpha=90",
        "omerc +lat_0=40 +lonc=10 +alpha=20 +no_rot +x_0=5 +y_0=7",
        "omerc +lat_0=40 +lonc=10 +alpha=20 +pm=paris",
        "omerc +lat_0=40 +lat_1=50 +lon_1=-5 +lat_2=10 +lon_2=30 +pm=paris",
        "omerc +lat_0=-20 +lat_1=-50 +lon_1=170 +lat_2=10 +lon_2=-160 +no_rot",
        "somerc +lat_0=-20 +lon_0=10 +k_0=0.9",
        "krovak +x_0=10 +y_0=20",
        "krovak +czech +x_0=10 +y_0=20 +k=1",
        "mod_krovak +axis=wsu +x_0=10 +y_0=20",
    ],
)
def test_strings_mean_what_they_do_in_proj(words):
    string = f"+proj={words} +ellps=bessel"
    p = from_proj(string, engine="numpy")
    assert from_proj(p.to_proj()) == p
    lon, lat = [25, -20], [50, 35]
    for text in string, p.to_proj():
        expected = pyproj.Transformer.from_pipeline(text).transform(lon, lat)
        assert np.allclose(p.forward(lon, lat), expected, rtol=0, atol=1e-5)


@pytest.mark.parametrize("code", [28992, 2056, 23700, 3079, 29873, 29702, 2065, 5514])
@pytest.mark.parametrize("form", ["WKT2_2019", "WKT1_GDAL", "WKT1_ESRI"])
def test_systems_are_read_as_pyproj_runs_them(code, form):
    crs = pyproj.CRS(pyproj.CRS(code).to_wkt(form))
    west, south, east, north = pyproj.CRS(code).area_of_use.bounds
    with warnings.catch_warnings(action="error"):
        ours = from_crs(crs, engine="numpy").forward([west, east], [south, north])
    theirs = pyproj.Proj(crs)([west, east], [south, north])
    southing_first = crs.axis_info[0].direction == "south"
    assert np.allclose(ours, theirs[::-1] if southing_first else theirs, rtol=0, atol=1e-5)


def test_hotines_methods_with_two_right_angles_are_the_swiss_map():
    wkt = pyproj.CRS(2056).to_wkt("WKT1_GDAL")
    variant_a = wkt.replace("Hotine_Oblique_Mercator_Azimuth_Center", "Hotine_Oblique_Mercator")
    assert type(from_crs(wkt)) is SwissObliqueMercator
    assert from_crs(variant_a) == from_crs(wkt)
    with pytest.raises(ValueError, match="PROJ cannot represent"):
        ObliqueMercator(lat_0=47, alpha=90, no_uoff=True).to_crs()


def test_two_points_lie_on_the_central_line_even_if_one_is_on_the_equator():
    p = dataclasses.replace(from_crs("ESRI:54025", engine="numpy"), no_rot=True)
    assert p.forward([0, 60], [0, 60])[1] == pytest.approx([0, 0], abs=3e-9)


def test_two_points_without_a_centre_are_refused():
    wkt = pyproj.CRS("ESRI:54025").to_wkt("WKT1_ESRI").replace("World_Hotine", "unnamed")
    with pytest.raises(ValueError, match="latitude of the centre is missing"):
        from_crs(wkt.replace(',PARAMETER["Latitude_Of_Center",40.0]', ""))


def test_without_rotation_the_map_is_a_mirror_image():
    p = on_numpy("omerc", gamma=None, no_rot=True)
    jacobian = oracle.exact_point(p, 20.0, 50.0).jacobian
    assert mp.det(jacobian) < 0
    step = np.array([float(part) for part in jacobian * mp.matrix([3, 4])])
    assert p.vectors_to_grid(20, 50, 3, 4) == pytest.approx(5 * step / np.hypot(*step))


@pytest.mark.parametrize("p", [on_numpy("omerc", gamma=90), on_numpy("somerc")], ids=repr)
def test_cf_is_written_so_that_every_pyproj_reads_it(p):
    attributes = p.to_cf()
    assert from_cf(attributes) == p
    theirs = pyproj.Proj(pyproj.CRS.from_cf(attributes))
    assert p.forward(20, 50) == pytest.approx(theirs(20, 50), rel=0, abs=1e-6)


def test_in_cf_x_runs_along_the_central_line():
    attributes = {
        "grid_mapping_name": "oblique_mercator",
        "latitude_of_projection_origin": 46.0,
        "longitude_of_projection_origin": 263.0,
        "scale_factor_at_projection_origin": 1.0,
    }
    swiss = from_cf(attributes | {"azimuth_of_central_line": 90.0})
    with pytest.warns(UserWarning, match="programs differ"):
        slanting = from_cf(attributes | {"azimuth_of_central_line": 30.0})
    for p, azimuth in (swiss, 90), (slanting, 30):
        ahead = pyproj.Geod(ellps="WGS84").fwd(263, 46, azimuth, 1000)[:2]
        assert p.forward(*ahead) == pytest.approx((1000, 0), abs=1e-6)


@pytest.mark.parametrize("name", sorted(MAPS.keys() - {"stere", "somerc"}))
def test_cf_lacks_the_other_forms(name):
    with pytest.raises(ValueError, match="CF has no"):
        MAPS[name].to_cf()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("krovak +ellps=GRS80", "Bessel"),
        ("krovak +alpha=20", "alpha=20 has no effect"),
        ("omerc +alpha=20 +lon_0=5", "lon_0=5 has no effect"),
        ("omerc +alpha=20 +lat_1=5", "lat_1=5 has no effect"),
        ("omerc +alpha=20 +gamma=5 +no_rot", "gamma=5 has no effect"),
        ("omerc +lat_1=5 +lat_2=9 +no_uoff", "no_uoff has no effect"),
        ("stere +lat_0=40 +lat_ts=30", "lat_ts=30 has no effect"),
    ],
)
def test_what_proj_ignores_gets_a_warning(words, message):
    with pytest.warns(UserWarning, match=message):
        from_proj(f"+proj={words}")


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({}, "needs alpha"),
        ({"alpha": 10, "lat_0": 90}, "must not be a pole"),
        ({"alpha": 10, "lat_1": 5}, "both set the central line"),
        ({"alpha": 10, "gamma": 5, "no_rot": True}, "both set the grid"),
        ({"gamma": 120}, "within 90°"),
        ({"gamma": 80, "lat_0": 40}, "never reaches lat_0"),
        (TWO_POINTS | {"lat_0": 85}, "never reaches lat_0"),
        (TWO_POINTS | {"lat_2": 25}, "must differ"),
        (TWO_POINTS | {"lonc": 3}, "can be used with alpha"),
        (TWO_POINTS | {"lon_2": 170, "lat_2": -25, "ellipsoid": "sphere"}, "opposite"),
    ],
)
def test_a_central_line_that_cannot_be_drawn_is_refused(parameters, message):
    with pytest.raises(ValueError, match=message):
        ObliqueMercator(**parameters)


def test_krovak_refuses_what_it_would_get_wrong():
    with pytest.raises(ValueError, match="always uses Bessel"):
        Krovak(ellipsoid="GRS80").to_proj()
    with pytest.raises(ValueError, match="no larger than the Earth"):
        Krovak(modified=True, k_0=2)
    with pytest.raises(ValueError, match=r"must be 78\.5"):
        from_crs(pyproj.CRS(5514).to_wkt("WKT1_GDAL").replace("78.5", "70"))
