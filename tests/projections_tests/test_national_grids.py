"""The six methods that few of EPSG's systems use: their published points, and their own rules."""

import numpy as np
import pyproj
import pytest

import projections as P
from projections import DefinitionWarning, Transformer, from_crs, from_proj


def degrees(whole, minutes, seconds):
    return whole + minutes / 60 + seconds / 3600


PARIS = degrees(2, 20, 14.025)
MADAGASCAR = degrees(44, 27, 27.26), -degrees(16, 11, 23.28)

PUBLISHED = [
    # The worked examples of EPSG's Guidance Note 7-2, to their last digit.
    (22700, (degrees(34, 8, 11.291), degrees(37, 31, 17.625)), (15707.96, 623165.96), 0.01),
    (8441, MADAGASCAR, (188333.848, 1098841.091), 0.001),
    (29701, MADAGASCAR, (188333.848, 1098841.091), 0.001),
    (22300, (PARIS + 0.9 * 8.22437, 0.9 * 38.97997), (302, 598), 1e-9),
    (22300, (PARIS + 0.9 * 5.68989, 0.9 * 33.39), (94, 40), 1e-9),  # the decree's south-west end
    # Land Information New Zealand's test points, whose angles are given to about a millimetre.
    (27200, (172.73919371, -34.44406632), (2487100.638, 6751049.719), 0.001),
    (27200, (172.72310554, -40.51240908), (2486533.395, 6077263.661), 0.001),
    (27200, (169.17206243, -46.65129456), (2216746.425, 5388508.765), 0.001),
]


@pytest.mark.parametrize(("code", "place", "image", "tolerance"), PUBLISHED)
def test_published_points(code, place, image, tolerance):
    crs = pyproj.CRS(code)
    for subject in (
        from_crs(code, engine="numpy"),
        Transformer(crs.geodetic_crs, crs, engine="numpy"),
    ):
        assert subject.forward(*place) == pytest.approx(image, rel=0, abs=tolerance)
        assert subject.inverse(*image) == pytest.approx(place, rel=0, abs=tolerance / 5e4)


@pytest.mark.parametrize("code", [2963, 5017])
def test_portugals_grid_is_bonnes_map_turned_to_the_south(code):
    north_up = pyproj.Proj(f"+proj=bonne +lat_1={39 + 2 / 3} +lon_0=-8.131906111111 +ellps=bessel")
    westing, southing = from_crs(code, engine="numpy").forward(-9.14, 38.72)
    assert (-westing, -southing) == pytest.approx(north_up(-9.14, 38.72), rel=0, abs=1e-6)


@pytest.mark.parametrize(("code", "lat"), [(32600, 40.5), (32700, -40.5)])
def test_each_zone_is_that_of_utm_with_its_number_in_front(code, lat):
    t = Transformer(4326, code, engine="numpy")
    for lon, zone in (-180, 1), (180, 1), (-3.7, 30), (0, 31), (-1e-9, 30), (179.9, 60):
        x, y = pyproj.Proj(code + zone)(lon, lat)
        assert t.forward(lon, lat) == pytest.approx((zone * 1e6 + x, y), rel=0, abs=2e-8)


def test_an_x_outside_every_zone_is_off_the_map():
    p = P.ZonedTransverseMercator(engine="numpy")
    assert np.isnan(p.inverse([500_000, 31_050_000, 31_950_000, 61_500_000], 4e6)).all()
    x, y = p.forward(6 - 1e-13, 50)
    assert p.forward(*p.inverse(x + 0.0005, y)) == pytest.approx((x, y), rel=0, abs=1e-3)


@pytest.mark.parametrize(
    ("projection", "code"),
    [
        (P.NewZealandMapGrid(), 27200),
        (P.TunisiaMiningGrid(), 22300),
        (P.ZonedTransverseMercator(), 32600),
        (P.ZonedTransverseMercator(y_0=1e7), 32700),
    ],
)
def test_the_defaults_are_the_grids_own(projection, code):
    assert from_crs(code) == projection
    assert from_crs(projection.to_crs()) == projection


@pytest.mark.parametrize("kind", [P.TunisiaMiningGrid, P.ZonedTransverseMercator])
def test_a_map_that_proj_lacks_has_no_string(kind):
    with pytest.raises(ValueError, match=r"PROJ has no string for .*; use to_crs"):
        kind().to_proj()


def test_new_zealands_origin_is_fixed_in_proj():
    with pytest.warns(DefinitionWarning, match=r"\+lon_0=170"):
        assert from_proj("+proj=nzmg +lon_0=170 +ellps=intl") == P.NewZealandMapGrid()
    with pytest.raises(ValueError, match=r"only with lon_0=173"):
        P.NewZealandMapGrid(lon_0=170).to_proj()


def test_new_zealands_grid_inverts_all_that_it_shows(engine):
    p = P.NewZealandMapGrid(engine=engine)
    lon, lat = np.meshgrid(np.linspace(158, 188, 121), np.linspace(-53, -29, 97))
    found = p.inverse(*p.forward(lon, lat), wrap=False)
    assert abs(np.subtract(found, (lon, lat))).max() < 1e-12
    assert np.isnan(p.forward([2, 173, 157], [1, -54, -41])).all()


@pytest.mark.parametrize("azi", [0, 18.9, 45, 90, -120])
def test_laborde_inverts_all_that_it_shows(azi):
    p = P.Laborde(lat_0=-18.9, azi=azi, engine="numpy")
    lon, lat = np.meshgrid(np.linspace(-70, 70, 141), np.linspace(-80, 45, 126))
    x, y = p.forward(lon, lat)
    shown = np.isfinite(x)
    assert shown.sum() > 10_000
    assert abs(np.subtract(p.inverse(x, y), (lon, lat))[:, shown]).max() < 1e-11


@pytest.mark.parametrize(
    ("kind", "parameters", "message"),
    [
        (P.Bonne, {}, "lat_1 is missing"),
        (P.LambertNearConformalConic, {}, "lat_0 is missing"),
        (P.ZonedTransverseMercator, {"zone_width": 7}, "must divide 360"),
        (P.ZonedTransverseMercator, {"zone_width": 10}, "too wide"),
    ],
)
def test_bad_parameters(kind, parameters, message):
    with pytest.raises(ValueError, match=message):
        kind(**parameters)
