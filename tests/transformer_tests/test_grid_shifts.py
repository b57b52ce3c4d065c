"""`hgridshift` against exact bilinear interpolation, a plain search for sub-grids, and PROJ."""

import math
from fractions import Fraction

import numpy as np
import pyproj
import pytest

from projections import Transformer
from projections._transform.grids.files import open_grid
from projections._transform.grids.grid import SHIFTS
from tests.doubles import floats
from tests.grid_files import Patch, patch, sampled, write_geotiff, write_ntv2
from tests.shared import shared

METRES = 111_700  # in a degree, at most
ENGINES = ["numba", "numpy", "mpmath"]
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


def hgridshift(*paths, engine="numpy"):
    return Transformer.from_pipeline(f"+proj=hgridshift +grids={','.join(paths)}", engine=engine)


def lattices_in(paths, quantity=SHIFTS):
    grids = [open_grid(path, quantity) for path in paths if path != "null"]
    return [subgrid.lattice for grid in grids for subgrid in grid.subgrids]


def around(lattices, count):
    """Return points in each sub-grid, many of them on its edges or a little to either side."""
    rng = np.random.default_rng(0)

    def along(low, high, step):
        aside = step * rng.choice([-1, 0, 1], count) * 10 ** rng.uniform(-7, 0, count)
        edge = rng.choice([low, high], count) + aside
        return np.where(rng.random(count) < 0.4, edge, rng.uniform(low, high, count))

    lon = np.concatenate([along(one.west, one.east, one.x_step) for one in lattices])
    lat = np.concatenate([along(one.south, one.north, one.y_step) for one in lattices])
    return (lon + 180) % 360 - 180, lat.clip(-90, 90)


def assert_as_proj(*paths, engine="numpy"):
    ours = hgridshift(*paths, engine=engine)
    peer = pyproj.Transformer.from_pipeline(ours.operations[0].pipeline)
    lon, lat = around(lattices_in(paths), 1500)
    for function, direction in (ours.forward, "FORWARD"), (ours.inverse, "INVERSE"):
        x, y = peer.transform(lon, lat, direction=direction)
        served, results = np.isfinite(x), np.array(function(lon, lat))
        assert served.any()
        assert np.array_equal(np.isnan(results), [~served, ~served])
        east, north = (results - [x, y])[:, served]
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
def test_subgrids_edges_and_seams_are_as_in_proj(tmp_path, write, patches, engine):
    assert_as_proj(write(tmp_path / "grid", *patches), engine=engine)


def test_unnamed_subgrids_nest_by_their_extents(tmp_path):
    unnamed = [one._replace(name="", parent=None) for one in NESTED]
    assert_as_proj(write_geotiff(tmp_path / "grid", *unnamed))


def test_the_first_grid_of_a_list_serves(tmp_path):
    small = write_ntv2(tmp_path / "small", patch(5, 51, 11, 53, seed=7))
    large = write_ntv2(tmp_path / "large", *NESTED)
    for paths in (small, large), (large, small), (small, "null"), (small, "null", large):
        assert_as_proj(*paths)


def random_nest(generator):
    """Return sub-grids that nest, abut and overlap. The nth shifts all points n / 100″ east."""
    patches = []

    def add(box, step, parent):
        west, south, east, north = box
        x, y = (np.arange(low, high + step / 2, step) for low, high in (box[::2], box[1::2]))
        west, east = np.sort(generator.choice(x, 2, replace=False))
        south, north = np.sort(generator.choice(y, 2, replace=False))
        number, box = len(patches) + 1, (west, south, east, north)
        one = sampled(lambda x, y: (number / 100, 0), *box, step, name=f"N{number}", parent=parent)
        patches.append(one)
        if step > 1 / 8:
            for _ in range(generator.integers(5)):
                add(box, step / 2, one.name)

    for _ in range(6):
        add((-12, 40, 12, 56), 1, None)
    return patches


def plain_search(patches, lon, lat):
    """Return the number of the sub-grid that PROJ's descent reaches, or NaN."""
    number, parent = math.nan, None
    for k, one in enumerate(patches, start=1):  # each parent comes before its children
        west, south, east, north = one.bounds
        margin = 2e-5 * one.lon_step
        inside = west - margin <= lon <= east + margin and south - margin <= lat <= north + margin
        if one.parent == parent and inside:
            number, parent = k, one.name
    return number


@pytest.mark.parametrize("seed", range(3))
def test_the_index_finds_the_subgrid_that_a_plain_search_does(tmp_path, seed, engine):
    patches = random_nest(np.random.default_rng(seed))
    path = write_ntv2(tmp_path / "grid", *patches)
    lon, lat = around(lattices_in([path]), 20)
    expected = [plain_search(patches, *point) for point in zip(lon, lat, strict=True)]
    assert len(np.unique(expected)) > 20
    shifted, _ = hgridshift(path, engine=engine).forward(lon, lat)
    np.testing.assert_array_equal(np.round((shifted - lon) * 360_000), expected)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("spread", [0.002, 0.2, 2])
def test_both_ways_are_within_5_nm_of_exact_arithmetic(tmp_path, engine, spread):
    one = patch(-120.25, 60, -119.25, 61, 1 / 32, spread=spread)
    t = hgridshift(write_ntv2(tmp_path / "grid", one), engine=engine)
    rng = np.random.default_rng(1)
    lon, lat = rng.uniform(-120.24, -119.26, 80), rng.uniform(60.01, 60.99, 80)
    lon[:30], lat[20:50] = np.arange(1, 31) / 32 - 120.25, np.arange(1, 31) / 32 + 60
    points, results, sources = (
        np.vectorize(Fraction)(floats(columns)).T
        for columns in ((lon, lat), t.forward(lon, lat), t.inverse(lon, lat))
    )
    for point, result, source in zip(points, results, sources, strict=True):
        assert math.hypot(*(point + bilinear(one, *point) - result)) * METRES < 5e-9
        assert math.hypot(*(source + bilinear(one, *source) - point)) * METRES < 4.5e-9


def test_each_step_has_its_own_list_of_grids(tmp_path):
    a, b = sampled(lambda x, y: (1, 0), 0, 0, 2, 2), sampled(lambda x, y: (10, 0), 1, 1, 3, 3)
    first, second = write_ntv2(tmp_path / "a", a), write_ntv2(tmp_path / "b", b)
    lists = f"{first},{second}", f"{second},{first}", f"{second},null"
    steps = "".join(f" +step +proj=hgridshift +grids={names}" for names in lists)
    places = np.array([0.5, 1.5, 2.5, 3.5])
    lon, _ = Transformer.from_pipeline(f"+proj=pipeline{steps}", engine="numpy").forward(
        places, places
    )
    np.testing.assert_allclose((lon - places) * 3600, [1 + 1, 1 + 10 + 10, 30, np.nan])


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("direction", ["forward", "inverse"])
def test_turns_bad_input_and_single_points(tmp_path, engine, direction):
    path = write_ntv2(tmp_path / "grid", *NESTED)
    shift = getattr(hgridshift(path, engine=engine), direction)
    shift_or_stay = getattr(hgridshift(path, "null", engine=engine), direction)
    turned = floats(shift(6.25 + 360 * np.array([0, 1, -1, -3, 2**30]), 52.5))
    assert np.isfinite(turned).all()
    assert (turned == turned[:, :1]).all()
    bad = [np.nan, np.inf, -np.inf]
    for function in shift, shift_or_stay:
        assert np.isnan(floats(function(bad + [6] * 3, [52] * 3 + bad))).all()
    assert np.isnan(floats(shift_or_stay(6, [90.001, -90.001]))).all()

    lon, lat = around(lattices_in([path]), 60 if engine == "numba" else 12)
    alone = floats([shift(x, y) for x, y in zip(lon.tolist(), lat.tolist(), strict=True)])
    assert np.array_equal(alone.T, floats(shift(lon, lat)), equal_nan=True)


@pytest.mark.parametrize("engine", ENGINES)
def test_an_inverse_that_does_not_converge_is_nan(tmp_path, engine):
    # The shift grows as fast as the longitude, so the guesses jump to and fro.
    shifts = np.zeros((3, 3, 2), np.float32)
    shifts[..., 0] = [-18, 0, 18]
    path = write_ntv2(tmp_path / "grid", Patch(0, 0, 0.005, 0.005, shifts))
    peer = pyproj.Transformer.from_pipeline(f"+proj=hgridshift +grids={path}")
    assert peer.transform(0.006, 0.004, direction="INVERSE") == (np.inf, np.inf)
    assert np.isnan(floats(hgridshift(path, engine=engine).inverse([0.006], [0.004]))).all()


def test_a_missing_node_blanks_the_cells_around_it(tmp_path):
    one = patch(0, 0, 4, 4, 1)
    one.shifts[1, 1, 0] = np.nan
    t = hgridshift(write_geotiff(tmp_path / "grid", one, nodata=-32768))
    for function in t.forward, t.inverse:
        got = function([0.5, 1.5, 2.5], [0.5, 1.5, 2.5])
        assert np.isnan(got).tolist() == [[True, True, False]] * 2


def test_large_shifts_are_rounded_as_proj_rounds_them(tmp_path):
    """Grids from the Paris or the Ferro meridian hold the change of meridian too."""
    one = patch(0, 40, 4, 44)
    one.shifts[..., 0] -= 63_600
    ours = hgridshift(path := write_ntv2(tmp_path / "grid", one))
    lon, lat = np.random.default_rng(0).uniform((0, 40), (4, 44), (50, 2)).T
    expected = pyproj.Transformer.from_pipeline(f"+proj=hgridshift +grids={path}").transform(
        lon, lat
    )
    np.testing.assert_allclose(ours.forward(lon, lat), expected, rtol=0, atol=1e-4 / METRES)


def test_a_subgrid_serves_though_its_edge_is_rounded_beyond_its_parents(tmp_path):
    """Quebec's NAD83(CSRS) grid is so. PROJ misses the sub-grid in GeoTIFF, though not in NTv2."""
    parent = sampled(lambda x, y: (1, 0), 0, 45, 2, 47)
    child = sampled(lambda x, y: (2, 0), 0.5, 45 - 1e-14, 1, 46, name="CHILD", parent="MAIN")
    child = child._replace(lat_step=0.5 + 4e-15)
    lon, _ = hgridshift(write_geotiff(tmp_path / "grid", parent, child)).forward(0.75, 45.5)
    assert (lon - 0.75) * 3600 == pytest.approx(2)
