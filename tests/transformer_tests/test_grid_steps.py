"""The steps that read geoids, NADCON5, translations and velocities, beside formulas and PROJ.

Each field is one that its interpolation reproduces exactly, with nodes that float32 holds exactly.
"""

import numpy as np
import pyproj
import pytest
from mpmath import mp

from auxcore import Ellipsoid
from projections import Transformer
from projections._transform.grids.grid import (
    HEIGHTS,
    PROJECTED_SHIFTS,
    SHIFTS,
    TRANSLATIONS,
    VELOCITIES,
)
from tests import grid_files
from tests.doubles import floats
from tests.grid_files import patch, sampled, write_geoid, write_gtx, write_nadcon5
from tests.shared import shared
from tests.transformer_tests import oracle
from tests.transformer_tests.test_grid_shifts import METRES, around, lattices_in

ENGINES = ["numpy", "mpmath"]
"""Numba takes seconds for each kernel, so test_grid_loading.py runs it on all steps in a chain."""
GRS80 = Ellipsoid.named("GRS80")
BOX = 4, 50, 8, 53
LON, LAT, H = PLACES = np.random.default_rng(0).uniform((4.1, 50.1, 0), (7.9, 52.9, 900), (12, 3)).T
IN_METRES = np.array([[METRES], [METRES], [1]])
FROM_SECONDS = np.array([[1 / 3600], [1 / 3600], [1]])


def saddle(x, y):
    return 40 + (x - 5) * (y - 51) / 2 - x / 4


def saddles(x, y):
    return saddle(x, y) / 8, (x - 7) * (y - 50) - 2, x - y / 2


def bowls(x, y):
    u, v = x - 6, y - 51
    return 3 + u * u * v * v / 8, u * u / 2 - v, 1 + u * v * v / 4


def step(text, engine="numpy"):
    return Transformer.from_pipeline(f"+proj={text}", engine=engine)


def assert_close(got, expected, metres_per_unit=1, tolerance=5e-9):
    assert np.abs((floats(got) - expected) * metres_per_unit).max() <= tolerance


def assert_as_proj(text, points, metres_per_unit=IN_METRES, tolerance=1e-6):
    """Check both directions, and that the same points are refused. Return how many are."""
    ours, peer = step(text), pyproj.Transformer.from_pipeline(f"+proj={text}")
    for function, direction in (ours.inverse, "INVERSE"), (ours.forward, "FORWARD"):
        expected = np.array(peer.transform(*points, direction=direction))
        served, got = np.isfinite(expected).all(axis=0), np.array(function(*points))
        np.testing.assert_array_equal(np.isnan(got), [~served] * 3)
        assert_close(got[:, served], expected[:, served], metres_per_unit, tolerance)
    return (~served).sum()


def points_in(path, quantity):
    """Return points in and round a grid, but none on its edge or in the margin just outside.

    There auxproj gives the edge's values, as in `hgridshift`. In other steps PROJ has no margin.
    """
    (one,) = lattices_in([path], quantity)
    lon, lat = around([one], 1000)
    east_of_west = (lon - one.west + 180) % 360 - 180
    sides = -east_of_west, east_of_west - (one.east - one.west), one.south - lat, lat - one.north
    outside = np.max(sides, axis=0) / (one.x_step + one.y_step)
    kept = (outside < -1e-9) | (outside > 1e-5)
    return lon[kept], lat[kept], np.full(kept.sum(), 10.0)


def rough(one, components):
    """Return a sub-grid with random nodes, on which each way of interpolating gives its own."""
    nodes = np.random.default_rng(1).uniform(1, 2, (*one.shifts.shape[:2], components))
    return one._replace(shifts=nodes.astype(np.float32))


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("write", [write_gtx, write_geoid])
@pytest.mark.parametrize(("option", "multiplier"), [("", -1), ("+multiplier=0.001", 0.001)])
def test_vgridshift(tmp_path, write, option, multiplier, engine):
    path = write(tmp_path / "geoid.gtx", sampled(saddle, *BOX))
    t = step(f"vgridshift +grids={path} {option}", engine)
    for sign, function in (1, t.forward), (-1, t.inverse):
        assert_close(function(*PLACES), [LON, LAT, H + sign * multiplier * saddle(LON, LAT)])
        assert np.isnan(floats(function([3.9, 6, np.nan], [51, 53.1, 51], 0))).all()


@pytest.mark.parametrize(
    "options",
    [
        {"dtype": "int16", "scale": 1 / 8, "offset": 40},
        {"dtype": "float64", "pixel_is_area": True, "compression": "zlib", "tile": (16, 16)},
        {"bands": ("geoid_undulation_accuracy", "geoid_undulation")},
        {"items": {"TYPE": None}, "south_first": True},
    ],
    ids=str,
)
def test_a_geoid_however_it_is_stored(tmp_path, options):
    path = write_geoid(tmp_path / "geoid", sampled(saddle, *BOX), **options)
    assert_close(step(f"vgridshift +grids={path}").inverse(LON, LAT, 0)[2], saddle(LON, LAT))


def test_a_geoid_in_feet_is_not_taken_for_one_in_metres(tmp_path):
    path = write_geoid(tmp_path / "geoid", sampled(saddle, *BOX), unit="US survey foot")
    with pytest.raises(ValueError, match="US survey foot"):
        step(f"vgridshift +grids={path}")


@pytest.mark.parametrize("kind", ["GTX", "GTX with a huge value", "TIFF", "TIFF with NaN"])
def test_nodes_with_data_share_the_weight_of_those_without(tmp_path, kind, engine):
    one = sampled(lambda x, y: 10 * x + y, 0, 0, 3, 1, 1)
    one.shifts[0, 0] = one.shifts[:, 2:] = -2147479936 if "huge" in kind else np.nan
    if "GTX" in kind:
        path = write_gtx(tmp_path / "geoid.gtx", one)
    else:
        path = write_geoid(tmp_path / "geoid", one, nodata=None if "NaN" in kind else -32768)
    t = step(f"vgridshift +grids={path}", engine)
    _, _, heights = t.inverse([0.5, 0.25, 1.5, 2.5, 0], [0.5, 0.5, 0.25, 0.5, 0], 0)
    expected = [(10 + 1 + 11) / 3, (10 + 3 * 1 + 11) / 5, 10.25, np.nan, np.nan]
    np.testing.assert_allclose(heights, expected, rtol=1e-15)


@pytest.mark.parametrize("write", [write_gtx, write_geoid])
@pytest.mark.parametrize("west", [-180, -175, 0, 5])
@pytest.mark.parametrize("width", [350, 360])
def test_a_global_geoid_has_no_gap_at_its_seam(tmp_path, write, west, width):
    one = rough(patch(west, -90, west + width, 90, 10), 1)
    one.shifts[:, 36:] = one.shifts[:, :1]
    path = write(tmp_path / "geoid.gtx", one)
    lon = np.array([*np.linspace(-180, 180, 145), west - 1e-9, west + 1e-9, west + 357])
    t = step(f"vgridshift +grids={path}")
    for lat, row in (-90, 0), (20, 11), (90, 18):
        expected = np.interp(lon, west + 10 * np.arange(36), one.shifts[row, :36, 0], period=360)
        assert_close(t.inverse(lon, lat, 0)[2], expected)


def test_geoids_with_subgrids_holes_and_others_behind_them_are_as_in_proj(tmp_path):
    parent = rough(patch(*BOX), 1)
    child = rough(patch(5, 51, 6, 52, 0.125, name="CHILD", parent="MAIN"), 1)
    child.shifts[2:5, 3:6] = np.nan
    first = write_geoid(tmp_path / "first", parent, child, nodata=-32768)
    second = write_gtx(tmp_path / "second.gtx", rough(patch(7, 49, 10, 52), 1))
    points = np.random.default_rng(0).uniform((3, 48, 0), (11, 54, 9), (5000, 3)).T
    for names in first, f"{first},{second}", f"{second},{first},null":
        assert_as_proj(f"vgridshift +grids={names}", points)


@pytest.mark.parametrize(
    "name",
    [
        "egm96_15_downsampled.gtx",
        "fr_ign_RAGTBT2016.tif",
        *(f"test_vgrid_{how}.tif" for how in ("in_second_channel", "nodata", "pixelisarea")),
        *(f"test_vgrid_{how}.tif" for how in ("uint16_with_scale_offset", "with_subgrid")),
    ],
)
def test_the_sample_geoids_are_as_in_proj(name):
    path = str(shared(f"grids/{name}"))
    points = []
    for one in lattices_in([path], HEIGHTS):
        low = one.west - one.x_step, max(one.south - one.y_step, -90), 0
        high = one.east + one.x_step, min(one.north + one.y_step, 90), 9
        points.extend(np.random.default_rng(0).uniform(low, high, (500, 3)))
    lon, lat, height = np.transpose(points)
    assert_as_proj(f"vgridshift +grids={path}", ((lon + 180) % 360 - 180, lat, height))


@pytest.mark.parametrize("engine", ENGINES)
def test_a_bilinear_gridshift_in_three_dimensions(tmp_path, engine):
    path = write_nadcon5(tmp_path / "grid", sampled(saddles, *BOX), interpolation="bilinear")
    t = step(f"gridshift +grids={path}", engine)
    shifted = PLACES + saddles(LON, LAT) * FROM_SECONDS
    assert_close(t.forward(*PLACES), shifted, IN_METRES)
    assert_close(t.inverse(*shifted), PLACES, IN_METRES)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_biquadratic_gridshift_is_inverted_without_iteration_as_noaa_does(tmp_path, engine):
    t = step(f"gridshift +grids={write_nadcon5(tmp_path / 'grid', sampled(bowls, *BOX))}", engine)
    assert_close(t.forward(*PLACES), PLACES + bowls(LON, LAT) * FROM_SECONDS, IN_METRES)
    assert_close(t.inverse(*PLACES), PLACES - bowls(LON, LAT) * FROM_SECONDS, IN_METRES)


def test_heights_in_an_image_of_their_own_are_looked_up_after_the_shift(tmp_path):
    shifts = sampled(lambda x, y: bowls(x, y)[:2], *BOX)
    heights = sampled(lambda x, y: bowls(x, y)[2], *BOX, 0.25)
    t = step(f"gridshift +grids={write_nadcon5(tmp_path / 'grid', shifts, heights=[heights])}")
    for sign, function in (1, t.forward), (-1, t.inverse):
        lon, lat, _ = PLACES + sign * (bowls(LON, LAT) * FROM_SECONDS)
        assert_close(function(*PLACES), [lon, lat, H + sign * bowls(lon, lat)[2]], IN_METRES)


@pytest.mark.parametrize("engine", ["numba", *ENGINES])
def test_a_projected_gridshift_with_a_constant_offset(tmp_path, engine):
    def field(x, y):
        return saddles(x / 1024, y / 1024)[:2]

    offset, points = np.array([[-5e6], [3e5]]), PLACES[:2] * 1024
    one = sampled(field, *np.multiply(BOX, 1024), 512)
    path = grid_files.write_projected(tmp_path / "grid", one, constant_offset=offset.ravel())
    t = step(f"gridshift +grids={path}", engine)
    shifted = points + field(*points) + offset
    assert_close(t.forward(*points), shifted)
    assert_close(t.inverse(*shifted), points)
    assert np.isnan(floats(t.forward([4000], [52000]))).all()
    with pytest.raises(ValueError, match="different constant offsets"):
        step(f"gridshift +grids={path},null")


@pytest.mark.parametrize(
    "option", ["", "+no_z_transform", "+interpolation=bilinear", "+interpolation=biquadratic"]
)
@pytest.mark.parametrize("kind", ["flat", "3D", "separate", "past 180", "two rows"])
def test_gridshift_is_as_in_proj_up_to_the_edges(tmp_path, kind, option):
    box = {"past 180": (172, 50, 190, 53), "two rows": (4, 50, 8, 50.5)}.get(kind, BOX)
    one, path = patch(*box), tmp_path / "grid"
    if kind == "separate":
        path = write_nadcon5(path, one, heights=[rough(patch(3, 49, 9, 54, 0.25), 1)])
    else:
        path = write_nadcon5(path, one if kind == "flat" else rough(one, 3))
    text, points = f"gridshift +grids={path} {option}", np.array(points_in(path, SHIFTS))
    assert_as_proj(text, points, IN_METRES * [[1], [1], [0]], tolerance=1e-5)
    # Where the inverse leaves the grid, PROJ may lose the height's shift: see the next test.
    lon, lat, _ = step(text).inverse(*points)
    leaves_grid = np.isfinite(lon) & np.isnan(step(text).forward(lon, lat)[0])
    assert_as_proj(text, points[:, ~leaves_grid], tolerance=1e-5)


def test_an_inverse_that_leaves_the_grid_keeps_its_first_estimate_of_the_height_too(tmp_path):
    """PROJ keeps it for the longitude and the latitude, and leaves the height as it was."""
    one = sampled(lambda x, y: (36, 0, 2), *BOX)
    t = step(f"gridshift +grids={write_nadcon5(tmp_path / 'grid', one, interpolation='bilinear')}")
    assert t.inverse(4.005, 51, 10) == pytest.approx((3.995, 51, 8), abs=1e-12)


@pytest.mark.parametrize("interpolation", ["bilinear", "biquadratic"])
def test_a_gridshift_of_heights_alone_is_as_in_proj(tmp_path, interpolation):
    path = write_geoid(tmp_path / "grid", rough(patch(*BOX), 1))
    text = f"gridshift +grids={path} +interpolation={interpolation}"
    assert assert_as_proj(text, points_in(path, HEIGHTS)) > 0


@pytest.mark.parametrize("name", ["vgridshift +multiplier=1", "gridshift"])
def test_the_edge_of_a_grid_serves_for_a_hundred_thousandth_of_a_cell_beyond(tmp_path, name):
    t = step(f"{name} +grids={write_geoid(tmp_path / 'geoid', sampled(saddle, *BOX))}")
    _, _, heights = t.forward([4, 8, 8 + 5e-6, 8 + 2e-5], [50, 53, 53, 53], 0)
    np.testing.assert_array_equal(heights, [saddle(4, 50), saddle(8, 53), saddle(8, 53), np.nan])


def test_heights_of_two_kinds_in_one_gridshift_are_refused(tmp_path):
    first = write_nadcon5(tmp_path / "first", patch(0, 0, 2, 2), heights=[rough(patch(*BOX), 1)])
    write_nadcon5(first, sampled(bowls, *BOX), append=True)
    with pytest.raises(ValueError, match=r"first.*images of their own"):
        step(f"gridshift +grids={first}")


@pytest.mark.parametrize(
    "name",
    ["nad83_1986_nad83_harn_conus_extract_sanfrancisco", "nad83_2007_nad83_2011_conus_extract"],
)
def test_the_samples_of_nadcon5_are_as_in_proj(name):
    path = str(shared(f"grids/us_noaa_nadcon5_{name}.tif"))
    assert assert_as_proj(f"gridshift +grids={path}", points_in(path, SHIFTS)) > 0


def test_the_projected_sample_is_as_in_proj():
    path = str(shared("grids/test_gridshift_projected.tif"))
    (one,) = lattices_in([path], PROJECTED_SHIFTS)
    low, high = (one.west, one.south, 0), (one.east, one.north, 9)
    points = np.random.default_rng(0).uniform(low, high, (200, 3)).T
    t = step(f"gridshift +grids={path}")
    peer = pyproj.Transformer.from_pipeline(f"+proj=gridshift +grids={path}")
    shifted = peer.transform(*points)
    assert_close(t.forward(*points), shifted)
    assert_close(t.inverse(*shifted), peer.transform(*shifted, direction="INVERSE"))


def moved_by_field(multipliers, east_north_up):
    """Return `PLACES` as X, Y and Z, and the same moved by multiples of `saddles`."""
    starts, ends = [], []
    with mp.workdps(40):
        for (lon, lat, h), multiplier in zip(PLACES.T, multipliers * np.ones(12), strict=True):
            start = mp.matrix(oracle.geocentric(GRS80, lon, lat, h))
            shift = mp.matrix(saddles(lon, lat)) * multiplier
            if east_north_up:
                shift = oracle.east_north_up(lon, lat).T * shift
            starts.append(list(start))
            ends.append(list(start + shift))
    return floats(starts).T, floats(ends).T


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("grid_ref", ["input_crs", "output_crs"])
def test_xyzgridshift(tmp_path, grid_ref, engine):
    path = grid_files.write_translations(tmp_path / "grid", sampled(saddles, *BOX))
    t = step(f"xyzgridshift +grids={path} +grid_ref={grid_ref} +multiplier=8", engine)
    if grid_ref == "input_crs":
        sources, targets = moved_by_field(8, east_north_up=False)
    else:
        targets, sources = moved_by_field(-8, east_north_up=False)
    assert_close(t.forward(*sources), targets)
    assert_close(t.inverse(*targets), sources)
    assert np.isnan(floats([*t.forward([6.4e6], 0, 0), *t.inverse([6.4e6], 0, 0)])).all()


@pytest.fixture
def velocities(tmp_path):
    return grid_files.write_velocities(tmp_path / "velocities", sampled(saddles, *BOX))


@pytest.mark.parametrize("engine", ENGINES)
def test_deformation_with_a_date_for_each_point(velocities, engine):
    t = step(f"deformation +grids={velocities} +t_epoch=2000", engine)
    dates = np.linspace(1900, 2120, 12)
    sources, targets = moved_by_field((dates - 2000) / 1000, east_north_up=True)
    assert_close(t.forward(*sources, epoch=dates), targets)
    assert_close(t.inverse(*targets, epoch=dates), sources)
    with pytest.raises(ValueError, match="epoch="):
        t.forward(*sources)


def test_deformation_over_a_fixed_time(velocities):
    sources, targets = moved_by_field(-25 / 1000, east_north_up=True)
    date, motion = "+step +proj=set +v_4=1975", f"deformation +grids={velocities}"
    for text in f"{motion} +dt=-25", f"pipeline {date} +step +proj={motion} +t_epoch=2000 {date}":
        for epoch in None, 2020:
            assert_close(step(text).forward(*sources, epoch=epoch), targets)
            assert_close(step(text).inverse(*targets, epoch=epoch), sources)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("xyzgridshift", "subset_of_gr3df97a.tif"),
        ("xyzgridshift +grid_ref=output_crs", "subset_of_gr3df97a.tif"),
        ("deformation +dt=12", "nkgrf03vel_realigned_extract.tif"),
    ],
)
def test_the_samples_of_geocentric_shifts_are_as_in_proj(text, name):
    path = str(shared(f"grids/{name}"))
    (one,) = lattices_in([path], VELOCITIES if "deformation" in text else TRANSLATIONS)
    low, high = (one.west + 0.01, one.south + 0.01, 0), (one.east - 0.01, one.north - 0.01, 900)
    places = np.random.default_rng(0).uniform(low, high, (100, 3)).T
    points = step("cart").forward(*np.column_stack([places, (0, 0, 0)]))
    assert assert_as_proj(f"{text} +grids={path} +ellps=GRS80", points, 1, tolerance=1e-4) == 1
