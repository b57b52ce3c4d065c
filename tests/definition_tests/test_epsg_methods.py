"""EPSG's methods that are read as other parameters of a projection with another name.

PROJ cannot run the west-oriented Lambert cone or variant C of the polar stereographic, and runs the
Belgian cone without its turn. So their expected values come from the formulas of EPSG's Guidance
Note 7-2, in its symbols, and from each system's own parameters.
"""

import numpy as np
import pyproj
import pytest
from mpmath import mp

from projections import (
    Ellipsoid,
    ObliqueMercator,
    SwissObliqueMercator,
    Transformer,
    from_cf,
    from_crs,
    from_proj,
)
from tests.projections_tests.textbook import ExactEllipsoid

WEST = [2218, 2221, 2296, 2299, 2301, 2303, 2304, 2305, 2306, 2307, 3052, 3053, 3144, 3145, 3173]
BELGIAN, ADELIE = [31300], [2985, 2986]
every_system = pytest.mark.parametrize("code", WEST + BELGIAN + ADELIE)
RADIUS = 6378137.0


def t(g, phi):
    """Return EPSG's t. In these formulas, `g` is an `ExactEllipsoid`."""
    return mp.exp(-g.psi(phi))


def west_oriented(g, lam, phi, phi_0, lam_0, k_0, false_easting, false_northing):
    n = mp.sin(phi_0)
    r_0, r = (k_0 * g.m(phi_0) / n * (t(g, x) / t(g, phi_0)) ** n for x in (phi_0, phi))
    theta = n * (lam - lam_0)
    return false_easting - r * mp.sin(theta), false_northing + r_0 - r * mp.cos(theta)


def belgian(g, lam, phi, phi_f, lam_f, phi_1, phi_2, e_f, n_f):
    assert mp.degrees(phi_f) == pytest.approx(90)  # so r_F = 0
    n = mp.log(g.m(phi_1) / g.m(phi_2)) / mp.log(t(g, phi_1) / t(g, phi_2))
    r = g.m(phi_1) / n * (t(g, phi) / t(g, phi_1)) ** n
    theta = n * (lam - lam_f) - mp.radians(mp.mpf("29.2985") / 3600)
    return e_f + r * mp.sin(theta), n_f - r * mp.cos(theta)


def southern_variant_c(g, lam, phi, phi_f, lam_0, e_f, n_f):
    rho_f = g.m(phi_f)
    rho = rho_f * t(g, -phi) / t(g, -phi_f)
    return e_f + rho * mp.sin(lam - lam_0), n_f - rho_f + rho * mp.cos(lam - lam_0)


FORMULAS = (
    dict.fromkeys(WEST, west_oriented)
    | dict.fromkeys(BELGIAN, belgian)
    | dict.fromkeys(ADELIE, southern_variant_c)
)


def points(crs):
    west, south, east, north = crs.area_of_use.bounds
    random = np.random.default_rng(3)
    return random.uniform(west, east, 6), random.uniform(south, north, 6)


@every_system
def test_a_system_follows_epsgs_formulas(code):
    crs, p = pyproj.CRS(code), from_crs(code, engine="numpy")
    formula = FORMULAS[code]
    with mp.workdps(40):
        g = ExactEllipsoid(p.ellipsoid)
        parameters = [
            mp.radians(one.value) if one.unit_category == "angular" else mp.mpf(one.value)
            for one in crs.coordinate_operation.params
        ]
        for lon, lat in np.transpose(points(crs)).tolist():
            x, y = map(float, formula(g, mp.radians(lon), mp.radians(lat), *parameters))
            assert np.hypot(*np.subtract(p.forward(lon, lat), (x, y))) <= 5e-9
            east, north = np.radians(np.subtract(p.inverse(x, y), (lon, lat)))
            assert g.a * np.hypot(east * np.cos(np.radians(lat)), north) <= 5e-9


@every_system
def test_every_form_gives_the_same_map(code):
    crs, p = pyproj.CRS(code), from_crs(code, engine="numpy")
    place = points(crs)
    image = np.array(p.forward(*place))
    assert p.to_crs() == crs
    assert from_proj(p.to_proj()) == p
    t = Transformer(crs.geodetic_crs, code, engine="numpy")
    assert np.abs(t.inverse(*image) - np.array(place)).max() <= 1e-12
    runners = [t.forward, pyproj.Transformer.from_pipeline(p.to_proj()).transform]
    for form in "WKT2_2019", "WKT1_GDAL", "WKT1_ESRI":
        runners.append(from_crs(crs.to_wkt(form), engine="numpy").forward)
    for forward in runners:
        assert np.abs(forward(*place) - image).max() <= 1e-7


@pytest.mark.parametrize("code", BELGIAN + ADELIE)
def test_cfs_attributes_alone_give_the_same_map(code):
    p, place = from_crs(code, engine="numpy"), points(pyproj.CRS(code))
    attributes = {name: value for name, value in p.to_cf().items() if name != "crs_wkt"}
    again = from_cf(attributes, engine="numpy")
    assert np.array_equal(again.forward(*place), p.forward(*place))


@pytest.mark.parametrize("code", [3139, 3993, 3295, 6247])
def test_a_variant_keeps_its_system_and_transforms(code):
    crs, p = pyproj.CRS(code), from_crs(code, engine="numpy")
    assert p.to_crs() == crs
    assert from_proj(p.to_proj()) == p
    place = crs.area_of_use.west, crs.area_of_use.south
    t = Transformer(crs.geodetic_crs, code, engine="numpy")
    assert t.forward(*place) == pytest.approx(p.forward(*place), rel=0, abs=1e-7)


def test_hotines_methods_with_two_right_angles_are_the_swiss_map():
    wkt = pyproj.CRS(2056).to_wkt("WKT1_GDAL")
    variant_a = wkt.replace("Hotine_Oblique_Mercator_Azimuth_Center", "Hotine_Oblique_Mercator")
    assert type(from_crs(wkt)) is SwissObliqueMercator
    assert from_crs(variant_a) == from_crs(wkt)
    with pytest.raises(ValueError, match="PROJ cannot represent"):
        ObliqueMercator(lat_0=47, alpha=90, no_uoff=True).to_crs()


def test_two_points_without_a_centre_are_refused():
    wkt = pyproj.CRS("ESRI:54025").to_wkt("WKT1_ESRI").replace("World_Hotine", "unnamed")
    with pytest.raises(ValueError, match="latitude of the centre is missing"):
        from_crs(wkt.replace(',PARAMETER["Latitude_Of_Center",40.0]', ""))


@pytest.mark.parametrize(
    ("code", "y"),
    [
        ("EPSG:4087", 6097230.31),  # the example of method 1028 in Guidance Note 7-2
        ("EPSG:32663", 6097230.31),
        ("EPSG:32662", RADIUS * np.radians(55)),
        ("ESRI:54002", RADIUS * np.radians(55)),
    ],
)
def test_the_epsg_method_says_whether_eqc_is_on_the_ellipsoid(code, y):
    p, t = from_crs(code, engine="numpy"), Transformer("EPSG:4326", code, engine="numpy")
    assert p.ellipsoid == Ellipsoid.named("WGS84")
    assert p.forward(10, 55)[1] == pytest.approx(y, rel=0, abs=0.005)
    assert t.forward(10, 55) == pytest.approx(p.forward(10, 55), rel=0, abs=1e-8)
    assert t.inverse(*p.forward(10, 55)) == pytest.approx((10, 55), rel=1e-14)
