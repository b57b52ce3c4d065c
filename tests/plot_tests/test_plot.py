"""What is drawn, read back from the artists."""

import dataclasses
import subprocess
import sys

import geopandas
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
import xarray as xr
from matplotlib import colormaps
from matplotlib.colors import to_rgba, to_rgba_array

import projections as P
from projections.plot import _lines, _natural_earth
from tests.plot_tests.pictures import area, colours_at, new_map, value_at
from tests.projections_tests.cases import NAMES, example

A = P.WebMercator().ellipsoid.a
SQUARE = shapely.box(0, 0, 40, 40)
GRID = xr.DataArray(np.arange(9.0).reshape(3, 3), {"lat": [0, 10, 20], "lon": [40, 50, 60]})


@pytest.fixture(params=["with Shapely", "without Shapely"])
def _either_way_to_cut_lines(request, monkeypatch):
    if request.param == "without Shapely":
        monkeypatch.setitem(sys.modules, "shapely", None)


def check_land(world):
    """Hold the filled land to the unprojected land, at random pixels that are off the coasts."""
    p, land, random = world.projection, _natural_earth.land(), np.random.default_rng(5)
    spans = world.ax.get_xlim(), world.ax.get_ylim()
    xy = np.column_stack([random.uniform(*sorted(span), 1000) for span in spans])
    xy = xy[world.outline().get_path().contains_points(xy)]
    places = shapely.points(*p.inverse(*xy.T))
    shapely.prepare(coast := land.boundary)
    clear = ~shapely.dwithin(coast, places, 0.3)
    rings = world.land().get_paths()[0].to_polygons()
    filled = sum(shapely.contains_xy(shapely.Polygon(ring), xy[clear]) for ring in rings) % 2
    assert clear.sum() > 100
    assert np.array_equal(filled, shapely.contains(land, places[clear]))


def steps_of(xy):
    """Return the straight steps of a drawn line, as Shapely's lines."""
    ends = np.stack([xy[:-1], xy[1:]], axis=1)
    return shapely.linestrings(ends[np.isfinite(ends).all(axis=(1, 2))])


def check_covered(world, xy, other_xy, distance):
    """Check that all which the map shows of one drawn line is within a distance of another."""
    middles = shapely.line_interpolate_point(steps_of(xy), 0.5, normalized=True)
    shown = world.outline().get_path().contains_points(shapely.get_coordinates(middles))
    tree = shapely.STRtree(steps_of(other_xy))
    covered, _ = tree.query(middles[shown], "dwithin", distance)
    assert len(set(covered)) == shown.sum()


@pytest.mark.parametrize("name", NAMES)
def test_no_streak_crosses_a_map_and_land_is_where_it_belongs(name, monkeypatch):
    p = example(name)
    world = new_map(p)
    width = max(np.ptp(world.ax.get_xlim()), np.ptp(world.ax.get_ylim()))
    random = np.random.default_rng(11)
    through_antipode = [p._centre()[0] + 180] * 2, [-60, 60]
    for lon, lat in (random.uniform(-180, 180, 60), random.uniform(-35, 80, 60)), through_antipode:
        with monkeypatch.context() as patch:
            patch.setitem(sys.modules, "shapely", None)
            xy = world.line(lon, lat).get_xydata()
        shown = world.outline().get_path().contains_points(xy)
        steps = np.hypot(*np.diff(xy, axis=0).T)[shown[1:] | shown[:-1]]
        assert np.nanmax(steps, initial=0) < width / 100
        # With Shapely, a step is long wherever the curve is straight. It must be the same curve.
        with_shapely = world.line(lon, lat).get_xydata()
        check_covered(world, with_shapely, xy, width / 1000)
        check_covered(world, xy, with_shapely, width / 1000)
    check_land(world)
    world.graticule(), world.tissot()
    world.ax.figure.canvas.draw()
    # A lune of 90° has only three meridians and five parallels to label.
    assert len(world.ax.texts) >= (8 if p._domain().max_longitude <= 45 else 9)


@pytest.mark.usefixtures("_either_way_to_cut_lines")
@pytest.mark.parametrize("east", [1, -1])
def test_a_line_is_cut_at_the_seam_and_reaches_both_edges(east):
    x, y = new_map(P.WebMercator()).line([170 * east, -170 * east], [0, 10]).get_xydata().T
    (cut,) = np.flatnonzero(np.isnan(x))
    assert east * x[[cut - 1, cut + 1]] == pytest.approx([np.pi * A, -np.pi * A], abs=1)
    assert y[cut - 1] == pytest.approx(A * np.arcsinh(np.tan(np.radians(5))), abs=1)


@pytest.mark.usefixtures("_either_way_to_cut_lines")
def test_a_track_that_circles_the_globe_many_times_keeps_its_order():
    lon = np.arange(0, 30 * 360, 50)
    x, y = new_map(P.WebMercator()).line(lon, np.linspace(-60, 60, len(lon))).get_xydata().T
    assert np.isnan(x).sum() == 30
    assert np.diff(y[np.isfinite(y)]).min() > -1e-3


@pytest.mark.usefixtures("_either_way_to_cut_lines")
def test_a_line_along_the_horizon_is_drawn():
    world = new_map(P.Orthographic(lat_0=90))
    xy = world.line([0, 90, 180], 0).get_xydata()
    assert np.nansum(np.hypot(*np.diff(xy, axis=0).T)) == pytest.approx(np.pi * A, rel=1e-4)


@pytest.mark.parametrize(("version", "usable"), [("2.0.7", False), ("2.1.0rc1", True)])
def test_lines_do_without_a_shapely_that_is_too_old(version, usable, monkeypatch):
    monkeypatch.setattr(shapely, "__version__", version)
    assert _lines._has_shapely() == usable


@pytest.mark.usefixtures("_either_way_to_cut_lines")
def test_two_points_a_turn_apart_are_a_parallel():
    x, y = new_map(P.PolarStereographic()).line([-180, 180], 60).get_xydata().T
    assert np.ptp(x) == pytest.approx(np.ptp(y))
    assert np.ptp(x) > 6e6


@pytest.mark.parametrize("name", ["laea", "aea", "cea"])
def test_the_outline_of_an_equal_area_map_holds_the_earths_area(name):
    p = example(name)
    assert area(new_map(p).outline().get_path()) == pytest.approx(p.ellipsoid.area, rel=1e-4)
    quarter = new_map(p, lon=(150, -30), lat=(0, 90)).outline().get_path()
    assert area(quarter) == pytest.approx(p.ellipsoid.area / 4, rel=1e-3)


def test_a_polar_equal_area_map_goes_to_its_rim():
    p = P.LambertAzimuthalEqualArea(lat_0=90)
    assert area(new_map(p).outline().get_path()) == pytest.approx(p.ellipsoid.area, rel=1e-4)


def test_indicatrices_are_the_images_of_small_circles():
    p = example("laea", units="km", axis="wsu")
    ring = new_map(p).tissot(40, -20, radius=100).get_paths()[0].vertices
    lon, lat = p.inverse(*ring.T)
    distances = pyproj.Geod(ellps="WGS84").inv(lon, lat, lon * 0 + 40, lat * 0 - 20)[2]
    assert distances == pytest.approx(100, rel=1e-3)


def test_a_field_shows_each_value_at_its_place():
    p = example("aea")
    lon, lat = np.arange(0, 360, 10), np.arange(85, -90, -10)
    image = new_map(p).field(lon, lat, 1000 * lat[:, None] + lon)
    for place, value in ((-101, 44), 45260), ((2, -13), -15000):
        assert value_at(image, *p.forward(*place)) == value


def test_a_mesh_masks_only_the_cells_on_the_seam():
    lon, lat = np.meshgrid(np.arange(150, 211, 5.0), np.arange(0, 50, 5.0))
    mesh = new_map(P.Mercator()).field((lon + 180) % 360 - 180, lat, lat)
    assert np.array_equal(mesh.get_array().mask, lon == 180)


def test_bad_requests():
    world = new_map(P.Mercator())
    for call, message in [
        (lambda: new_map(P.Mercator(), lat=(50, 10)), "south to north"),
        (lambda: new_map(P.TransverseMercator(), lon=(89, 91), lat=(-1, 1)), "no part"),
        (lambda: world.field([0, 1, 2], [0, 1], np.ones((3, 2))), "do not fit"),
        (lambda: world.field([0, 2, 1], [0, 1], np.ones((2, 3))), "steadily"),
        (lambda: world.graticule(0), "step=0"),
        (lambda: world.fill([SQUARE], [1, 2]), "2 values do not fit 1"),
        (lambda: world.fill([SQUARE], "people"), "not a column"),
        (lambda: world.fill(geopandas.GeoSeries([SQUARE]), pd.Series({"a": 1})), "no label"),
        (lambda: world.fill(shapely.box(4e5, 5e6, 5e5, 6e6)), "latitude"),
        (lambda: world.field(GRID.lon, GRID.lat, GRID.expand_dims(time=2)), "dimension, 'time'"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()


def test_the_countries_are_valid_and_leave_no_slivers():
    names, shapes = _natural_earth.countries()
    assert len(set(names)) == len(shapes) == 177
    assert shapely.is_valid(shapes).all()
    assert shapes[names.index("France")].contains(shapely.Point(2.35, 48.86))
    (caspian,) = (ring for part in _natural_earth.land().geoms for ring in part.interiors)
    assert shapely.Polygon(caspian).contains(shapely.Point(51, 42))


def test_coastlines_leave_out_only_the_cuts():
    coasts, land = _natural_earth.coastlines(), _natural_earth.land()
    # Along the pole, and twice each through Antarctica, Fiji, Chukotka and Wrangel Island.
    cuts = 360 + 2 * (5.287 + 0.488 + 3.984 + 0.684)
    assert land.length - coasts.length == pytest.approx(cuts, abs=0.01)
    assert shapely.get_coordinates(coasts)[:, 1].min() > -86


@pytest.mark.parametrize("axis", ["enu", "wnu"])
def test_a_hole_is_not_filled_and_a_seam_is_not_crossed(axis):
    ring = shapely.box(140, -40, 220, 40).exterior
    holed = shapely.Polygon(ring, [shapely.box(150, -10, 170, 10).exterior])  # both anticlockwise
    world = new_map(P.Robinson(axis=axis))
    world.fill(holed, color="red")
    found = colours_at(world, [160, -160, 160, 0], [25, 0, 0, 0])
    assert np.array_equal(found, to_rgba_array(["red", "red", "white", "white"]))


MIXED = [
    SQUARE,
    None,
    shapely.LineString([(170, -30), (200, -30)]),
    shapely.Polygon(),
    shapely.MultiPoint([(-60, 0, 5), (-60, 40, 5)]),
    shapely.GeometryCollection([shapely.Point(100, 0), shapely.box(80, 30, 120, 60)]),
]
ON_MIXED, OWNERS = ([20, -170, -60, -60, 100, 100], [20, -30, 0, 40, 0, 45]), [0, 2, 4, 4, 5, 5]


@pytest.mark.parametrize("keyword", ["color", "facecolor", "fc"])
def test_each_shape_of_any_kind_has_its_own_colour(keyword):
    world, colours = new_map(P.Robinson()), ["red", "black", "blue", "black", "lime", "cyan"]
    world.fill(MIXED, **{keyword: colours}, lw=4, s=200, label="all")
    assert np.array_equal(colours_at(world, *ON_MIXED), to_rgba_array(colours)[OWNERS])
    assert colours_at(world, 0, -30).tolist() == [list(to_rgba("white"))]
    assert len(world.ax.legend().get_texts()) == 1


def test_values_of_all_kinds_of_shape_share_one_colorbar():
    world = new_map(P.Robinson())
    frame = geopandas.GeoDataFrame({"v": np.arange(6)}, geometry=MIXED, crs=4326)
    drawn = world.fill(frame, "v", cmap="plasma", vmin=-5, edgecolor="black", lw=4, s=400)
    assert world.ax.figure.colorbar(drawn).ax.get_ylim() == (-5, 5)
    drawn.set_clim(0, 10)
    expected = colormaps["plasma"](np.divide(OWNERS, 10))
    assert colours_at(world, *ON_MIXED) == pytest.approx(expected, abs=0.01)


def test_a_series_of_values_is_matched_by_its_index():
    shapes = geopandas.GeoSeries([SQUARE] * 3, list("abc"))
    drawn = new_map(P.Robinson()).fill(shapes, pd.Series({"c": 3, "a": 1}), norm="log")
    assert drawn.get_array().tolist() == [1, None, 3]


@pytest.mark.parametrize("nothing", [[], None, shapely.Point(-170, 0), shapely.box(170, 0, 175, 5)])
def test_there_may_be_nothing_to_fill(nothing):
    world = new_map(P.Orthographic())
    world.fill(nothing, np.ones(np.size(nothing)))
    assert (colours_at(world, 0, 0) == 1).all()


@pytest.mark.parametrize("code", [4326, 4807, 3035, 27700])
def test_a_frame_is_drawn_from_its_own_crs(code):
    source = geopandas.GeoSeries([shapely.Point(1, 51)], crs=4326).to_crs(code)
    if code == 4807:  # grads from Paris, drawn on a map of its own datum
        target, region = P.from_crs(27572), {"lon": (0, 2), "lat": (50, 52)}
    else:
        target, region = P.from_crs(27700), {}
    expected = source.to_crs(target.to_crs()).get_coordinates().to_numpy()
    drawn = new_map(target, **region).fill(source).get_offsets()
    assert np.asarray(drawn) == pytest.approx(expected, abs=0.01)


def test_a_guessed_datum_shift_warns_only_where_it_could_be_seen():
    frame, sphere = geopandas.GeoSeries([SQUARE], crs=4326), P.from_proj("+proj=moll +R=6371000")
    new_map(sphere).fill(frame)
    with pytest.warns(UserWarning, match="ballpark"):
        new_map(sphere, lon=(1, 2), lat=(1, 2)).fill(frame)


def test_a_small_map_does_not_divide_the_whole_worlds_coast():
    paris = new_map(P.Stereographic(lat_0=49, lon_0=2), lon=(2.3, 2.4), lat=(48.8, 48.9))
    (land,) = paris.land().get_paths()
    assert len(land) < 500
    assert land.contains_point(paris.projection.forward(2.35, 48.85))


def test_only_shapes_need_shapely():
    code = """if True:
        import sys; sys.modules["shapely"] = sys.modules["pyproj"] = None
        from projections import from_proj
        from projections.plot import Map
        world = Map(from_proj("+proj=merc"))
        world.outline(), world.graticule(), world.tissot(), world.points(0, 0)
        world.field([0, 1], [0, 1], [[1, 2], [3, 4]], pixels=9)
        for call in world.land, world.coastlines, lambda: world.fill([]):
            try: call()
            except ImportError as error: print(error)
    """
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert printed.count("pip install shapely") == 3


@pytest.mark.parametrize(
    "values", [GRID, GRID.T, GRID.T.expand_dims("time"), GRID[::-1], GRID.T.drop_vars("lon")]
)
def test_a_data_array_is_matched_by_name(values):
    world = new_map(P.Mercator(), lon=(30, 70), lat=(-10, 30))
    image = world.field(GRID.lon, GRID.lat, values, pixels=50)
    assert value_at(image, *world.projection.forward(60, 0)) == 2
    lat, lon = xr.broadcast(GRID.lat, GRID.lon)
    for coordinates in (lon, lat), (lon, lat.T), (lon, GRID.lat), (GRID.lon, lat), (lon, lat[::-1]):
        mesh = world.field(*coordinates, values)
        assert np.array_equal(mesh.get_array(), GRID)
        corner = world.projection.inverse(*mesh.get_coordinates()[1, 2])
        assert corner == pytest.approx((55, 5), abs=0.1)


GOES = P.Geostationary(h=35786023, lon_0=-75, sweep="x")


@pytest.mark.parametrize(
    ("grid", "x", "y", "place"),
    [
        (GOES, np.linspace(-5.5e6, 5.5e6, 23), np.linspace(5.5e6, -5.5e6, 23), (-52, 33)),
        (P.RotatedPole(o_lat_p=39.25, lon_0=18), np.r_[330:390:5], np.r_[-20:21:5], (-4, 41)),
        (P.Mercator(), np.r_[15e6:25e6:1e6], np.r_[0:5e6:1e6], (-161, 19)),
    ],
)
def test_a_grid_is_drawn_from_its_own_x_and_y(grid, x, y, place):
    world = new_map(P.Orthographic(lon_0=place[0], lat_0=place[1]))
    values = np.arange(len(x) * len(y)).reshape(len(y), -1)
    lon, lat = grid.inverse(*np.meshgrid(x, y))
    nearest = np.nanargmin(np.hypot(*world.projection.forward(lon, lat)))
    assert value_at(world.field(x, y, values, projection=grid, pixels=301), 0, 0) == nearest
    meshes = world.field(*np.meshgrid(x, y), values, projection=grid), world.field(lon, lat, values)
    assert np.array_equal(*(mesh.get_coordinates() for mesh in meshes))


def test_a_grid_on_another_datum_is_shifted():
    lon, lat = pyproj.Transformer.from_crs(27700, 4326, always_xy=True).transform(530000, 180000)
    world = new_map(P.from_crs(3857), lon=(lon - 0.01, lon + 0.01), lat=(lat - 0.01, lat + 0.01))
    steps, values, britain = np.r_[-100:101:50], np.arange(25).reshape(5, 5), P.from_crs(27700)
    x, y, centre = 530000 + steps, 180000 + steps, world.projection.forward(lon, lat)
    assert value_at(world.field(x, y, values, projection=britain, pixels=300), *centre) == 12
    corners = world.field(*np.meshgrid(x, y), values, projection=britain).get_coordinates()
    assert np.asarray(corners).mean(axis=(0, 1)) == pytest.approx(centre, abs=0.1)


@pytest.mark.parametrize("missing", [np.nan, np.inf, -999])
def test_a_disc_keeps_the_cells_beside_those_that_look_past_the_earth(missing):
    steps = np.linspace(-5.5e6, 5.5e6, 41)
    lon, lat = GOES.inverse(steps, steps[:, None])
    given = np.nan_to_num([lon, lat], nan=missing)
    hidden = new_map(P.Robinson(lon_0=-75)).field(*given, np.ones_like(lon)).get_array().mask
    assert hidden[np.isnan(lon)].all()
    assert hidden[np.isfinite(lon)].mean() < 0.02


@pytest.mark.parametrize(
    ("definition", "lon", "lat"),
    [
        (32633, (12, 18), (0, 84)),
        (pyproj.CRS(32633).to_wkt(), (12, 18), (0, 84)),
        ("EPSG:32633+5773", (12, 18), (0, 84)),
        (3460, (176.81, -178.15), (-20.81, -12.42)),  # Fiji, across the antimeridian
        (3413, None, (60, 90)),
        ("ESRI:54004", None, (-80, 80)),  # Mercator, said to be of use up to the poles
    ],
    ids=lambda value: str(value)[:16],
)
def test_a_map_opens_on_the_area_of_use(definition, lon, lat):
    p = P.from_crs(definition)
    assert new_map(p).ax.axis() == new_map(p, lon=lon, lat=lat).ax.axis()


def test_the_area_of_use_gives_way_to_a_region_or_to_other_parameters():
    p = P.from_crs(32633)
    assert np.ptp(new_map(p, lat=(0, 10)).ax.get_xlim()) > 5e6
    assert np.ptp(new_map(dataclasses.replace(p, lon_0=100)).ax.get_xlim()) > 5e6
