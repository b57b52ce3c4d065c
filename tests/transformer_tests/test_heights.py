"""Compound and vertical systems: geoids, feet and depths, and heights that get no shift."""

import numpy as np
import pint
import pyproj
import pytest

from projections import BallparkWarning, DomainError, MissingGridWarning, from_crs
from tests import grid_files
from tests.transformer_tests.stand_ins import (
    BETA2007,
    EGM96,
    GEOID18,
    NADCON5,
    NLGEO,
    OSGM15,
    OSTN15,
    RDTRANS,
    US_FOOT,
    VERTCON,
    arc_seconds,
    by_proj,
    folder_with,
    make,
    messages,
    metres_apart,
    quietly,
    shifted,
    undulation,
)

LONDON = -0.1246, 51.5007
TORONTO = -79.4163, 43.7001


@pytest.mark.parametrize("engine", ["numpy", "numba", "mpmath"])
def test_a_gps_height_becomes_a_height_above_the_geoid(tmp_path, engine):
    t = make(4979, "EPSG:4326+5773", grids=folder_with(tmp_path, EGM96), engine=engine)
    result = [float(part) for part in t.forward(*TORONTO, 100)]
    assert result == pytest.approx((*TORONTO, 100 - undulation(*TORONTO)), abs=1e-9)


@pytest.mark.parametrize(
    ("source", "target", "geoid", "place", "units_per_metre"),
    [
        (4979, "EPSG:4326+5773", EGM96, TORONTO, 1),
        (4979, "EPSG:32617+5773", EGM96, TORONTO, 1),
        (4979, "+proj=utm +zone=17 +datum=WGS84 +geoidgrids=egm96_15.gtx", EGM96, TORONTO, 1),
        (6319, 6349, GEOID18, (-74, 40.7), 1),
        (6319, "EPSG:6318+6360", GEOID18, (-74, 40.7), 1 / US_FOOT),
        (6319, "EPSG:6318+8228", GEOID18, (-74, 40.7), 1 / 0.3048),
        (6319, "EPSG:6539+6360", GEOID18, (-74, 40.7), 1 / US_FOOT),
        (6319, "EPSG:6318+6357", GEOID18, (-74, 40.7), -1),
        (6319, "EPSG:6347+6358", GEOID18, (-74, 40.7), -1 / US_FOOT),
    ],
    ids=str,
)
def test_heights_and_depths_in_each_unit(tmp_path, source, target, geoid, place, units_per_metre):
    t = quietly(source, target, grids=folder_with(tmp_path, geoid), ballpark="raise")
    point = *place, 50
    result = t.forward(*point)
    assert result[2] == pytest.approx((50 - undulation(*place)) * units_per_metre, abs=1e-6)
    assert metres_apart(result, by_proj(source, target, point, tmp_path), target) < 1e-4
    assert metres_apart(t.inverse(*result), point, source) < 1e-6
    backwards = quietly(target, source, grids=tmp_path, ballpark="raise")
    assert metres_apart(backwards.forward(*result), point, source) < 1e-6


@pytest.mark.parametrize(
    ("source", "target", "expected"),
    [
        (5703, 6360, 100 / US_FOOT),
        (6360, 8228, 100 * US_FOOT / 0.3048),
        (5714, 5715, -100),
        (6358, 5703, -100 * US_FOOT),
        ("EPSG:4269+5703", 6358, -100 / US_FOOT),
        (6360, "EPSG:4269+5703", 100 * US_FOOT),
    ],
)
def test_vertical_systems_on_one_datum(source, target, expected):
    t = make(source, target, ballpark="raise")
    assert t.forward(-100, 40, 100) == pytest.approx((-100, 40, expected), abs=1e-12)
    assert t.inverse(-100, 40, expected) == pytest.approx((-100, 40, 100), abs=1e-12)


def test_a_vertical_system_takes_longitudes_and_latitudes(tmp_path):
    folder_with(tmp_path, EGM96, VERTCON)
    above_geoid = 10, 50, 100 - undulation(10, 50)
    assert make(4979, 5773, grids=tmp_path).forward(10, 50, 100) == pytest.approx(above_geoid)
    assert make(5773, 4979, grids=tmp_path).forward(*above_geoid) == pytest.approx((10, 50, 100))
    from_1929 = quietly(5702, 5703, grids=tmp_path).forward(-100, 40, 100)
    assert from_1929 == pytest.approx((-100, 40, 100 * US_FOOT + undulation(-100, 40)))


@pytest.mark.parametrize(
    ("target", "horizontal", "names", "place"),
    [(7405, 27700, (OSGM15, OSTN15), LONDON), (7415, 28992, (NLGEO, RDTRANS), (5, 52))],
)
def test_a_geoid_and_a_horizontal_grid_together(tmp_path, target, horizontal, names, place):
    t = make(4979, target, grids=folder_with(tmp_path, *names), ballpark="raise")
    on_wgs84 = shifted(*place)
    expected = *from_crs(horizontal, engine="numpy").forward(*place), 50 - undulation(*on_wgs84)
    assert t.forward(*on_wgs84, 50) == pytest.approx(expected, abs=1e-5)
    assert t.inverse(*expected) == pytest.approx((*on_wgs84, 50), abs=1e-9)
    assert by_proj(4979, target, (*on_wgs84, 50), tmp_path) == pytest.approx(expected, abs=1e-4)


def test_a_horizontal_grid_does_not_hide_that_the_geoid_is_missing(tmp_path):
    folder_with(tmp_path, OSTN15)
    with pytest.raises(ValueError, match=f"treats the two heights as the same.*{OSGM15}"):
        make(4979, 7405, grids=tmp_path, ballpark="raise")
    with messages() as said:
        assert make(4979, 7405, grids=tmp_path).forward(*LONDON, 50)[2] == 50
    assert "two heights" in said[BallparkWarning]
    assert f"`pyproj sync --file {OSGM15}`" in said[MissingGridWarning]
    assert OSTN15 not in said[MissingGridWarning]


@pytest.mark.parametrize("names", [(), (BETA2007,)])
def test_a_missing_geoid_does_not_cost_the_sign_of_a_depth(tmp_path, names):
    with pytest.warns(BallparkWarning, match="two heights"):
        t = make("EPSG:4314+5715", 4979, grids=folder_with(tmp_path, *names))
    result = t.forward(8, 54, 20)
    assert result[2] == -20
    assert metres_apart(result, by_proj("EPSG:4314+5715", 4979, (8, 54, 20), tmp_path), 4979) < 1e-4
    assert metres_apart(result[:2], (8, 54), 4979) > 100


def test_gps_heights_become_feet_by_way_of_a_third_datum(tmp_path):
    target, point = "EPSG:2263+6360", (-74, 40.7, 50)
    t = quietly(4979, target, grids=folder_with(tmp_path, GEOID18, *NADCON5), ballpark="raise")
    result = t.forward(*point)
    assert result[2] == pytest.approx((50 - undulation(-74, 40.7)) / US_FOOT, abs=1e-6)
    assert result == pytest.approx(by_proj(4979, target, point, tmp_path), abs=1e-4)


def test_a_missing_geoid_does_not_cost_the_unit():
    result = quietly(4979, "EPSG:2263+6360").forward(-74, 40.7, 50)
    assert result[2] == pytest.approx(50 / US_FOOT, abs=1e-9)
    assert result[:2] == pytest.approx(by_proj(4326, 2263, (-74, 40.7)), abs=1e-4)


@pytest.mark.parametrize(
    ("source", "target", "point", "expected"),
    [
        (4979, 7415, (5, 52, 50), (128410.10, 445806.50)),
        ("EPSG:31467+5783", "EPSG:25832+7837", (3.5e6, 5.5e6), (499924.83, 5498239.50)),
    ],
)
def test_a_missing_geoid_does_not_cost_the_horizontal_shift(source, target, point, expected):
    # The Dutch value is that of the national grid, which the Helmert shift meets to 0.25 m.
    tolerance = 0.25 if target == 7415 else 0.005
    assert quietly(source, target).forward(*point)[:2] == pytest.approx(expected, abs=tolerance)


def test_a_geoid_does_not_cost_the_horizontal_shift(tmp_path):
    """With the geoid alone, PROJ may join it to a ballpark guess of the horizontal datum."""
    t = quietly(4979, 7405, grids=folder_with(tmp_path, OSGM15))
    lon, lat = np.transpose([LONDON, (-4, 57), (-8.5, 57.8)])  # the last is outside its area
    # The published Helmert shifts are good to 35 m or better. With none, points are 50 m off.
    assert metres_apart(t.forward(lon, lat, 50)[:2], by_proj(4326, 27700, (lon, lat)), 27700) < 35
    assert t.forward(*LONDON, 50)[2] == pytest.approx(50 - undulation(*LONDON), abs=1e-3)


def test_a_published_shift_of_zero_keeps_its_place_when_heights_are_guessed():
    ends, point = ("EPSG:6655", "EPSG:5041+5713"), (404825.9, 7122405.5, 440)
    expected = pyproj.Transformer.from_crs(*ends, always_xy=True).transform(*point)
    assert quietly(*ends).forward(*point) == pytest.approx(expected, abs=1e-6)


def test_feet_on_one_datum_do_not_cost_the_shift_between_two_others():
    result = make("EPSG:2927+6360", "EPSG:32610+5703").forward(1640416, 500000, 1000)
    assert result == pytest.approx((691104.599, 5175358.033, 304.801), abs=5e-4)


@pytest.mark.parametrize("names", [(), (EGM96,)])
@pytest.mark.parametrize("ends", [(4326, "EPSG:4326+5773"), ("EPSG:4326+5773", 4326)], ids=str)
def test_z_with_a_two_dimensional_system_is_not_shifted(tmp_path, ends, names):
    options = {"grids": folder_with(tmp_path, *names)}
    for ballpark in "warn", "raise", "allow":
        assert make(*ends, ballpark=ballpark, **options).forward(*TORONTO) == TORONTO
    t = make(*ends, **options)
    with pytest.warns(BallparkWarning, match="z is not shifted.*use EPSG:4979") as caught:
        assert t.forward(*TORONTO, 100) == (*TORONTO, 100)
    assert [warning.filename for warning in caught] == [__file__]
    assert t.inverse(*TORONTO, 100) == (*TORONTO, 100)  # with no second warning
    assert make(*ends, ballpark="allow", **options).forward(*TORONTO, 100) == (*TORONTO, 100)
    strict = make(*ends, ballpark="raise", **options)
    for call in strict.forward, strict.forward, strict.inverse:
        with pytest.raises(ValueError, match="use EPSG:4979"):
            call(*TORONTO, 100)


@pytest.mark.parametrize("ballpark", ["warn", "raise", "allow"])
def test_a_point_outside_the_geoid(tmp_path, ballpark):
    t = quietly(4937, "EPSG:4258+5709", grids=folder_with(tmp_path, NLGEO), ballpark=ballpark)
    lon, lat, inside = [5, 20], [52, 60], 50 - undulation(5, 52)
    assert t.forward(5, 52, 50)[2] == pytest.approx(inside)
    # Without heights nothing is guessed.
    np.testing.assert_allclose(t.forward(lon, lat), (lon, lat), rtol=0, atol=1e-12)
    with messages() as said:
        heights = t.forward(lon, lat, 50)[2]
    np.testing.assert_allclose(heights, [inside, np.nan if ballpark == "raise" else 50])
    if ballpark == "warn":
        assert "two heights" in said.pop(BallparkWarning)
    assert not said
    if ballpark == "raise":
        with pytest.raises(DomainError, match=r"index 1: no known shift.*two heights"):
            t.forward(lon, lat, 50, errors="raise")


def test_a_height_is_transformed_in_a_geocentric_system(tmp_path):
    t = make("EPSG:4326+5773", 4978, grids=folder_with(tmp_path, EGM96))
    geocentric = pyproj.Transformer.from_crs(4979, 4978, always_xy=True)
    expected = geocentric.transform(10, 50, 100 + undulation(10, 50))
    assert t.forward(10, 50, 100) == pytest.approx(expected, abs=1e-6)
    assert t.inverse(*expected) == pytest.approx((10, 50, 100), abs=1e-6)


@pytest.mark.parametrize("horizontal", [4277, 27700])
@pytest.mark.parametrize("reverse", [False, True])
def test_a_geoid_on_another_datum_leaves_the_place_alone(tmp_path, horizontal, reverse):
    """PROJ saves x and y in the system's own unit and order, while it looks the geoid up."""
    ends = [f"EPSG:{horizontal}+5773", pyproj.CRS(4277).to_3d().to_wkt()]
    point = *quietly(4277, horizontal).forward(*LONDON), 50
    expected = by_proj(*ends, point, folder_with(tmp_path, EGM96))
    assert expected[:2] == pytest.approx(LONDON, abs=1e-9)
    if reverse:
        t = quietly(*reversed(ends), grids=tmp_path)
        there, back = t.inverse, t.forward
    else:
        t = quietly(*ends, grids=tmp_path)
        there, back = t.forward, t.inverse
    assert metres_apart(there(*point), expected, 4277) < 1e-4
    assert metres_apart(back(*expected), point, horizontal) < 1e-3


@pytest.mark.parametrize("target", [4979, 4978])
def test_a_horizontal_grid_between_two_ellipsoids_warns_of_heights(tmp_path, target):
    source, point = "+proj=utm +zone=30 +datum=OSGB36 +vunits=m", (5e5, 6e6, 100)
    t = make(source, target, grids=folder_with(tmp_path, OSTN15))
    with pytest.warns(BallparkWarning, match="z is not shifted by the grid"):
        result = t.forward(*point)
    assert metres_apart(result, by_proj(source, target, point, tmp_path), target) < 1e-4
    with pytest.raises(DomainError, match="z is not shifted by the grid"):
        make(source, target, grids=tmp_path, ballpark="raise").forward(*point, errors="raise")
    with pytest.warns(BallparkWarning, match="z is not shifted by the grid"):
        make(source, target, grids=tmp_path, area=(-4, 54, -2, 55)).forward(*point)


def test_a_horizontal_grid_warns_only_of_heights_that_take_it(tmp_path):
    grid_files.write_geotiff(tmp_path / OSTN15, grid_files.sampled(arc_seconds, -9, 49, 2, 53, 1))
    t = make(4979, pyproj.CRS(4277).to_3d(), grids=tmp_path)
    with messages() as texts:
        t.forward(*LONDON)
        assert t.forward(-3, 56, 100)[2] < 70  # beyond the grid, by a Helmert shift
    assert not texts


def test_an_operation_that_cannot_run_does_not_make_two_geoids_a_guess(tmp_path):
    """PROJ 9.8 lists only a triangulation, in a form that vertical systems alone cannot use."""
    corners = np.array([(3e6, 6.5e6), (3.8e6, 6.5e6), (3.4e6, 7.5e6)])
    grid_files.write_triangulation(
        tmp_path / "fi_nls_n60_n2000.json", corners, [(0, 1, 2)], heights=np.full(3, 0.25)
    )
    for name, metres in ("fi_nls_fin2000.tif", 18.5), ("fi_nls_fin2023n2000.tif", 18.25):
        geoid = grid_files.sampled(lambda lon, lat, n=metres: n + 0 * lon, 19, 59, 32, 71, 1)
        grid_files.write_geoid(tmp_path / name, geoid)
    with messages() as texts:
        result = make(5717, 3900, grids=tmp_path).forward(25, 62, 100)
    assert result == pytest.approx((25, 62, 100.25), abs=1e-9)
    assert BallparkWarning not in texts


def test_a_horizontal_grid_to_a_third_ellipsoid_warns_of_heights(tmp_path):
    """The grid leads from Bessel's ellipsoid to GRS80, and only the Helmert shift back moves z."""
    shifts = grid_files.sampled(arc_seconds, 5, 45, 12, 49, 1)
    grid_files.write_geotiff(tmp_path / "ch_swisstopo_CHENyx06_ETRS.tif", shifts)
    t = make(pyproj.CRS(4149).to_3d(), pyproj.CRS(4150).to_3d(), grids=tmp_path)
    with pytest.warns(BallparkWarning, match="z is not shifted by the grid"):
        t.forward(8, 47, 100)


@pytest.mark.parametrize(
    "unit", ["+vunits=us-ft", "+vto_meter=0.3048", "+vto_meter=2 +vunits=ft", "+vunits=km"]
)
def test_a_quantity_is_converted_to_the_unit_of_heights_in_a_proj_string(unit):
    t = make(f"+proj=utm +zone=33 +datum=WGS84 {unit}", 4979)
    assert t.forward(500000, 0, pint.Quantity(100, "m"))[2] == pytest.approx(100, abs=1e-9)
