"""Grid shifts against exact bilinear interpolation, and against PROJ."""

import math
from fractions import Fraction

import numpy as np
import pyproj
import pytest

from auxcore._engines.compiled.loop import pack
from auxcore._engines.decimals import precisely
from auxcore._runtime import Formula, blocks, kernel_type
from projections._transform.grids import NULL_GRID, Atlas, read_grid
from tests.doubles import floats
from tests.grid_files import Patch, patch, write_geotiff, write_ntv2
from tests.shared import shared

METRES = 111_700  # in a degree, at most
ENGINES = ["numba", "numpy", "mpmath"]
SHIFT = Formula(lambda xp, atlas, *point: atlas.shift(xp, *point), 3, 2)
UNSHIFT = Formula(lambda xp, atlas, *point: atlas.unshift(xp, *point), 3, 2)
NESTED = (
    patch(4, 50, 10, 55, 0.5),
    patch(9, 48, 12, 52, 1, seed=1, name="OVERLAP"),
    patch(5, 51, 7, 53, 0.125, seed=2, name="CHILD", parent="MAIN"),
    patch(7, 51, 10, 52, 0.25, seed=3, name="BESIDE", parent="MAIN"),
    patch(6, 52, 6.5, 53, 1 / 128, seed=4, name="GRAND", parent="CHILD"),
)
SAMPLES = [
    "BETA2007.gsb",
    "ntv2_0_downsampled.gsb",
    *(f"test_hgrid_{order}_endian.gsb" for order in ("big", "little")),
    "test_hgrid.tif",
    *(f"test_hgrid_{how}.tif" for how in ("degree", "radian", "lon_shift_first", "positive_west")),
    *(f"test_hgrid_{how}.tif" for how in ("tiled_separate", "with_overview", "with_subgrid")),
]


def kernel(formula, lists, engine):
    return kernel_type(engine)(formula, lambda xp: Atlas.of(xp, lists))


def run(formula, lists, lon, lat, which=0, engine="numba"):
    columns = [np.array(c, float) for c in np.broadcast_arrays(which, lon, lat)]
    return floats(blocks.run(kernel(formula, lists, engine), columns))


def around(grids, count):
    """Return points in each sub-grid, many of them on its edges or a little to either side."""
    rng = np.random.default_rng(0)

    def along(low, high, step):
        aside = step * rng.choice([-1, 0, 1], count) * 10 ** rng.uniform(-7, 0, count)
        edge = rng.choice([low, high], count) + aside
        return np.where(rng.random(count) < 0.4, edge, rng.uniform(low, high, count))

    lattices = [subgrid.lattice for grid in grids for subgrid in grid.subgrids]
    lon = np.concatenate([along(one.west, one.east, one.lon_step) for one in lattices])
    lat = np.concatenate([along(one.south, one.north, one.lat_step) for one in lattices])
    return (lon + 180) % 360 - 180, lat.clip(-90, 90)


def assert_as_proj(*paths):
    grids = [NULL_GRID if path == "null" else read_grid(path) for path in paths]
    peer = pyproj.Transformer.from_pipeline(f"+proj=hgridshift +grids={','.join(paths)}")
    lon, lat = around(grids, 3000)
    for formula, direction in (SHIFT, "FORWARD"), (UNSHIFT, "INVERSE"):
        x, y = peer.transform(lon, lat, direction=direction)
        served = np.isfinite(x)
        assert served.any()
        for engine in "numba", "numpy":
            dlon, dlat = run(formula, [grids], lon, lat, engine=engine)
            assert np.array_equal(np.isnan([dlon, dlat]), [~served, ~served])
            east, north = (lon + dlon - x)[served], (lat + dlat - y)[served]
            assert np.hypot((east + 180) % 360 - 180, north).max() * METRES < 1e-4


def bilinear(one, lon, lat):
    """Return a sub-grid's shift in degrees, in exact arithmetic."""
    u = (lon - Fraction(one.west)) / Fraction(one.lon_step)
    v = (lat - Fraction(one.south)) / Fraction(one.lat_step)
    total = np.array([Fraction(0)] * 2)
    for j in math.floor(v), math.floor(v) + 1:
        for i in math.floor(u), math.floor(u) + 1:
            if weight := (1 - abs(u - i)) * (1 - abs(v - j)):
                total += [weight * Fraction(part) / 3600 for part in one.shifts[j, i].tolist()]
    return total


@pytest.mark.parametrize("name", SAMPLES)
def test_the_samples_shift_as_in_proj(name):
    assert_as_proj(str(shared(f"grids/{name}")))


@pytest.mark.parametrize("write", [write_ntv2, write_geotiff])
@pytest.mark.parametrize(
    "patches",
    [
        NESTED,
        [patch(170, -50, 190, -40), patch(178, -46, 183, -44, 0.25, name="B", parent="MAIN")],
        [patch(-188, 50, -170, 60)],
        [patch(-180, -80, 180, 80, 10), patch(170, 0, 179, 9, 1, name="B", parent="MAIN")],
        [patch(0, -80, 350, 80, 10), patch(200, 0, 210, 9, 1, name="B", parent="MAIN")],
        [patch(0, 0, 4, 4), patch(3, 3, 5, 5, 0.25, seed=1, name="ASTRAY", parent="MAIN")],
        [patch(0, 0, 2, 2), patch(2, 0, 4, 2, seed=1, name="NEXT")],
        [Patch(0, 0, 0.01, 1, patch(0, 0, 4, 4, spread=0.01).shifts)],
    ],
    ids=["nested", "past 180", "past -180", "world", "gap", "astray", "abutting", "slim cells"],
)
def test_subgrids_edges_and_seams_are_as_in_proj(tmp_path, write, patches):
    assert_as_proj(write(tmp_path / "grid", *patches))


def test_unnamed_subgrids_nest_by_their_extents(tmp_path):
    unnamed = [one._replace(name="", parent=None) for one in NESTED]
    assert_as_proj(write_geotiff(tmp_path / "grid", *unnamed))


def test_the_first_grid_of_a_list_serves(tmp_path):
    small = write_ntv2(tmp_path / "small", patch(5, 51, 11, 53, seed=7))
    large = write_ntv2(tmp_path / "large", *NESTED)
    for paths in (small, large), (large, small), (small, "null"), (small, "null", large):
        assert_as_proj(*paths)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("spread", [0.002, 0.2, 2])
def test_both_ways_are_within_5_nm_of_exact_arithmetic(tmp_path, engine, spread):
    one = patch(-120.25, 60, -119.25, 61, 1 / 32, spread=spread)
    lists = [[read_grid(write_ntv2(tmp_path / "grid", one))]]
    rng = np.random.default_rng(1)
    lon, lat = rng.uniform(-120.24, -119.26, 150), rng.uniform(60.01, 60.99, 150)
    lon[:30], lat[20:50] = np.arange(1, 31) / 32 - 120.25, np.arange(1, 31) / 32 + 60
    points = np.vectorize(Fraction)([lon, lat]).T
    there, back = (run(f, lists, lon, lat, engine=engine).T for f in (SHIFT, UNSHIFT))
    for point, shift, unshift in zip(points, there, back, strict=True):
        assert math.hypot(*(bilinear(one, *point) - shift)) * METRES < 5e-9
        source = point + [Fraction(part) for part in unshift]
        assert math.hypot(*(source + bilinear(one, *source) - point)) * METRES < 4.5e-9


@pytest.mark.parametrize("engine", ENGINES)
def test_each_point_has_its_own_list(tmp_path, engine):
    a, b = patch(0, 0, 2, 2), patch(1, 1, 3, 3, seed=1)
    first, second = (read_grid(write_ntv2(tmp_path / k, one)) for k, one in [("a", a), ("b", b)])
    lists = [[first], [second, first], [], [second, NULL_GRID]]
    which = [0, 1, 1, 3, 3, 0, 2, 4, -1, np.nan]
    place = [1.5, 1.5, 0.5, 2.5, 0.5, 2.5, 1.5, 1.5, 1.5, 1.5]
    nodes = [a.shifts[3, 3], b.shifts[1, 1], a.shifts[1, 1], b.shifts[3, 3], [0, 0]]
    expected = np.array(nodes + [[np.nan] * 2] * 5) / 3600
    got = run(SHIFT, lists, place, place, which, engine).T
    np.testing.assert_allclose(got, expected, rtol=1e-15)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("formula", [SHIFT, UNSHIFT])
def test_turns_bad_input_and_single_points(tmp_path, engine, formula):
    grid = read_grid(write_ntv2(tmp_path / "grid", *NESTED))
    lists = [[grid], [grid, NULL_GRID]]
    turned = run(formula, lists, 6.25 + 360 * np.array([0, 1, -1, -3, 2**30]), 52.5, engine=engine)
    assert np.isfinite(turned).all()
    assert (turned == turned[:, :1]).all()
    bad = [np.nan, np.inf, -np.inf]
    for which in 0, 1:
        assert np.isnan(run(formula, lists, bad + [6] * 3, [52] * 3 + bad, which, engine)).all()
    assert np.isnan(run(formula, lists, 6, [90.001, -90.001], 1, engine)).all()
    assert np.isnan(run(formula, [], [6], [52], engine=engine)).all()

    lon, lat = around([grid], 20 if engine == "mpmath" else 200)
    point = kernel(formula, lists, engine).point
    alone = floats([point((0.0, x, y)) for x, y in zip(lon.tolist(), lat.tolist(), strict=True)])
    assert np.array_equal(alone.T, run(formula, lists, lon, lat, engine=engine), equal_nan=True)


@pytest.mark.parametrize("engine", ENGINES)
def test_an_inverse_that_does_not_converge_is_nan(tmp_path, engine):
    # The shift grows as fast as the longitude, so the guesses jump to and fro.
    shifts = np.zeros((3, 3, 2), np.float32)
    shifts[..., 0] = [-18, 0, 18]
    path = write_ntv2(tmp_path / "grid", Patch(0, 0, 0.005, 0.005, shifts))
    peer = pyproj.Transformer.from_pipeline(f"+proj=hgridshift +grids={path}")
    assert peer.transform(0.006, 0.004, direction="INVERSE") == (np.inf, np.inf)
    assert np.isnan(run(UNSHIFT, [[read_grid(path)]], [0.006], [0.004], engine=engine)).all()


@pytest.mark.parametrize("formula", [SHIFT, UNSHIFT])
def test_a_missing_node_blanks_the_cells_around_it(tmp_path, formula):
    one = patch(0, 0, 4, 4, 1)
    one.shifts[1, 1, 0] = np.nan
    grid = read_grid(write_geotiff(tmp_path / "grid", one, nodata=-32768))
    got = run(formula, [[grid]], [0.5, 1.5, 2.5], [0.5, 1.5, 2.5])
    assert np.isnan(got).tolist() == [[True, True, False]] * 2


def test_atlases_share_their_code_and_their_nodes(tmp_path):
    a = read_grid(write_ntv2(tmp_path / "a", *NESTED))
    b = read_grid(write_ntv2(tmp_path / "b", patch(0, 0, 1, 1)))
    choices = [[a]], [[a, NULL_GRID], [a]], [[a], [b]], [[b, a]], [[NULL_GRID]], []
    atlases = [precisely(lambda xp, lists=lists: Atlas.of(xp, lists)) for lists in choices]
    assert len({pack(atlas)[1:] for atlas in atlases}) == 1
    assert atlases[0].nodes is atlases[1].nodes is a.nodes
    assert atlases[2].nodes is atlases[3].nodes
