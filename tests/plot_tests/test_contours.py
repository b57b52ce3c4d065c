"""Contours of analytic fields, with their places found by pyproj."""

import subprocess
import sys

import numpy as np
import pyproj
import pytest

import projections as P
from tests.plot_tests.pictures import area, colours_at, new_map, tilted

LON, LAT = np.arange(0, 360, 3.0), np.arange(88.5, -90, -3)
MESH = np.meshgrid(LON, LAT)
VALUES = tilted(*MESH)
EITHER_GRID = pytest.mark.parametrize("grid", [(LON, LAT), MESH], ids=["regular", "curvilinear"])


@EITHER_GRID
@pytest.mark.parametrize(
    ("definition", "lat"),
    [("+proj=robin +lon_0=40 +R=6e6", None), ("+proj=stere +lat_0=90 +R=6e6", (50, 90))],
)
def test_lines_lie_at_their_levels_and_never_streak(grid, definition, lat):
    world = new_map(P.from_proj(definition), lat=lat)
    lines = world.contour(*grid, VALUES, levels=[0.2, 0.59, 0.8], pixels=300)
    outline = world.outline().get_path()
    for level, parts in zip(lines.levels, lines.allsegs, strict=True):
        xy = np.concatenate(parts)
        lon, lat = pyproj.Proj(definition)(*xy[outline.contains_points(xy)].T, inverse=True)
        errors = abs(tilted(lon, lat) - level)
        assert np.median(errors) < 1e-3
        assert np.quantile(errors, 0.97) < 0.01
        longest = max(np.hypot(*np.diff(part, axis=0).T).max() for part in parts)
        assert longest < np.ptp(world.ax.get_xlim()) / 200


def test_a_line_runs_unbroken_over_the_pole_and_the_grids_seam():
    world = new_map(P.PolarStereographic(), lat=(60, 90))
    lines = world.contour(LON, LAT, VALUES, levels=[0.6], pixels=200)
    ((line,),) = lines.allsegs
    assert np.hypot(*line.T).min() < 3e4
    assert [text.get_text() for text in lines.clabel()] == ["0.6"]


def test_a_band_has_the_area_of_its_cap():
    p = P.from_proj("+proj=moll +R=1000")
    bands = new_map(p).contourf(LON, LAT, VALUES, levels=[-2, 0.9, 2], pixels=300)
    assert area(bands.get_paths()[1]) == pytest.approx(2 * np.pi * 1e6 * (1 - 0.9), rel=0.02)


@pytest.mark.parametrize("is_curvilinear", [False, True])
@pytest.mark.parametrize("p", [P.Mollweide(lon_0=31), P.Orthographic(lat_0=50)])
def test_bands_fill_the_map_up_to_its_outline(p, is_curvilinear):
    lon, lat = np.arange(0, 360, 10.0), np.arange(-90, 91, 10.0)
    grid = np.meshgrid(lon, lat) if is_curvilinear else (lon, lat)
    world = new_map(p)
    bands = world.contourf(*grid, np.ones((19, 36)), levels=[0, 2], pixels=100)
    (band,) = bands.get_paths()
    assert len(band.to_polygons()) == 1
    assert band.contains_points(world.outline().get_path().vertices).all()


@pytest.mark.parametrize("is_curvilinear", [False, True])
def test_bands_end_at_the_outermost_points_and_beside_a_missing_one(is_curvilinear):
    lon = lat = np.arange(0, 7.0)
    values = np.ones((7, 7))
    values[3, 3] = np.nan
    world = new_map(P.from_proj("+proj=eqc +R=57.29578"), extent=(-1, 7, -1, 7))
    grid = np.meshgrid(lon, lat) if is_curvilinear else (lon, lat)
    (band,) = world.contourf(*grid, values, levels=[0, 2], pixels=400).get_paths()
    assert area(band) == pytest.approx(6 * 6 - 2 * 2, rel=0.02)


@EITHER_GRID
def test_default_levels_span_the_region_with_its_narrowest_peak(grid):
    values = np.where(MESH[1] < -20, -500.0, 1.0)
    values[10, 10] = 99
    world = new_map(P.PolarStereographic(), lat=(0, 90))
    bands = world.contourf(*grid, values, pixels=20)
    assert (bands.zmin, bands.zmax) == (1, 99)
    assert world.ax.figure.colorbar(bands).ax.get_ylim() == (0, 105)


@EITHER_GRID
def test_there_may_be_nothing_to_contour(grid):
    world = new_map(P.Orthographic())
    world.contourf(*grid, VALUES * np.nan, levels=[0, 1], pixels=20)
    world.contour(*grid, VALUES * np.nan, pixels=20)
    assert (colours_at(world, 0, 0) == 1).all()


def test_colours_cannot_be_contoured():
    with pytest.raises(ValueError, match="do not fit"):
        new_map(P.Mercator()).contourf([0, 1], [0, 1], np.ones((2, 2, 3)))


def test_plain_arrays_need_neither_pyproj_nor_shapely():
    code = """if True:
        import sys; sys.modules["shapely"] = sys.modules["pyproj"] = sys.modules["xarray"] = None
        import numpy as np
        from projections import Mercator, from_proj
        from projections.plot import Map
        world = Map(from_proj("+proj=robin +R=6e6"), extent=(-1e6, 1e6, -1e6, 1e6))
        x = np.arange(9.0); values = np.add.outer(x, x)
        world.graticule(), world.contourf(x, x, values, pixels=9)
        world.quiver(x, x, values, values, pixels=4)
        world.field(1e5 * x, 1e5 * x, values, projection=Mercator(), pixels=9)
    """
    subprocess.run([sys.executable, "-W", "error::UserWarning", "-c", code], check=True)


@pytest.mark.parametrize("arrange", [np.asarray, np.flipud, np.transpose])
def test_the_fold_of_a_tripolar_grid_is_joined(arrange):
    # The rows are confocal ellipses, and the last lies half a step from the line between the foci.
    angle, size = np.meshgrid(np.radians(np.arange(5, 360, 10)), np.arange(1.1, 0, -0.2))
    x, y = 1e6 * np.cosh(size) * np.cos(angle), 1e6 * np.sinh(size) * np.sin(angle)
    polar = "+proj=stere +lat_0=90 +R=6e6"
    lon, lat = pyproj.Proj(polar)(x, y, inverse=True)
    world = new_map(P.from_proj(polar), extent=(-5e5, 5e5, -5e5, 5e5))
    bands = world.contourf(*map(arrange, (lon, lat, y)), levels=[-1e6, 5e4, 1e6], pixels=100)
    assert bands.get_paths()[0].contains_points([(0, 0), (4e5, 3e4), (-3e5, -5e4)]).all()
    assert bands.get_paths()[1].contains_points([(0, 7e4), (4e5, 7e4)]).all()
