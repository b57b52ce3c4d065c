"""Maps of a rectangle in x and y."""

import numpy as np
import pyproj
import pytest

import projections as P
from tests.plot_tests.pictures import area, colours_at_xy, new_map

LAMBERT = "+proj=lcc +lat_1=38.5 +lat_0=38.5 +lon_0=-97.5 +R=6371229"
GOES = "+proj=geos +h=35786023 +lon_0=-75 +sweep=x +ellps=GRS80"
POLAR = "+proj=stere +lat_0=90 +lon_0=-45 +ellps=WGS84"


@pytest.mark.parametrize(
    ("definition", "extent"),
    [
        (LAMBERT, (-2.7e6, 2.7e6, -1.6e6, 1.6e6)),
        (LAMBERT + " +axis=wsu", (-2.7e6, 2.7e6, -1.6e6, 1.6e6)),
        (LAMBERT, (1000, 3000, -500, 500)),
        (GOES, (-4.4e6, 1.4e6, 1.7e6, 5.1e6)),
        (POLAR, (-3e6, 3e6, -2e6, 2e6)),
        ("+proj=merc +lon_0=180 +ellps=WGS84", (-2e6, 3e6, -3e6, 1e6)),
    ],
)
def test_each_label_stands_where_its_line_meets_the_frame(definition, extent):
    world = new_map(P.from_proj(definition), extent=extent)
    world.graticule()
    assert (*sorted(world.ax.get_xlim()), *sorted(world.ax.get_ylim())) == extent
    pipeline = pyproj.Transformer.from_pipeline(definition)
    on_frame = {"EW": 0, "NS": 0}
    for label in world.ax.texts:
        degrees, letter = label.get_text().split("°")
        degrees = -float(degrees) if letter in ("W", "S") else float(degrees)
        lon, lat = pipeline.transform(*label.xy, direction="INVERSE")
        errors = {"EW": abs((lon - degrees + 180) % 360 - 180), "NS": abs(lat - degrees)}
        kind = min((kind for kind in errors if letter in kind), key=errors.get)
        assert errors[kind] < 1e-3
        on_frame[kind] += abs(np.repeat(label.xy, 2) - extent).min() < 0.1
    assert min(on_frame.values()) >= 2


def test_the_outline_is_the_rectangle():
    world = new_map(P.from_proj(LAMBERT), extent=(-2e6, 2e6, -1e6, 1e6))
    path = world.outline().get_path()
    assert area(path) == pytest.approx(8e12, rel=1e-5)
    assert path.contains_point((2e6 - 100, 1e6 - 100))


def test_space_is_framed_but_not_filled():
    world = new_map(P.from_proj(GOES), extent=(-6e6, 6e6, -6e6, 6e6))
    path = world.outline(facecolor="blue").get_path()
    assert path.get_extents().extents.tolist() == [-6e6, -6e6, 6e6, 6e6]
    assert colours_at_xy(world, [0, 5e6], [0, 5e6]).tolist() == [[0, 0, 1, 1], [1, 1, 1, 1]]


def test_land_reaches_the_corners_and_the_pole():
    world = new_map(P.PolarStereographic(lat_0=-90), extent=(0, 8e5, -1e5, 8e5))
    (land,) = world.land().get_paths()
    assert land.contains_points([(1, 1), (1, 7.99e5), (7.99e5, 7.99e5), (7.99e5, -9e4)]).all()


def test_rotated_longitudes_may_be_a_turn_away():
    world = new_map(P.RotatedPole(o_lat_p=37.5, lon_0=-2.5), extent=(354, 364.5, -4, 7))
    assert world.ax.axis() == (-6, 4.5, -4, 7)


def test_a_rotated_grid_in_lengths_has_its_own_seam():
    p = P.RotatedPole(o_lat_p=30, o_lon_p=10, units="km", ellipsoid="sphere")
    new_map(p, extent=(-19900, -17800, 0, 1000))
    with pytest.warns(UserWarning, match="seam"):
        new_map(p, extent=(17000, 21000, 0, 1000))


def test_a_rectangle_across_the_seam_warns():
    with pytest.warns(UserWarning, match="seam"):
        new_map(P.Mercator(), extent=(1.5e7, 2.5e7, 0, 5e6))


@pytest.mark.parametrize(
    ("region", "message"),
    [
        ({"extent": (0, 1, 2)}, "four numbers"),
        ({"extent": (1, 0, 0, 1)}, "x0 < x1"),
        ({"extent": (0, np.nan, 0, 1)}, "extent"),
        ({"extent": (7e6, 8e6, 0, 1e6)}, "no part"),
        ({"extent": (0, 1, 0, 1), "lat": (0, 1)}, "not both"),
    ],
)
def test_a_bad_extent_is_refused(region, message):
    with pytest.raises(ValueError, match=message):
        new_map(P.Orthographic(), **region)
