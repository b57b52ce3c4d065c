"""The world maps that are asked for by name, and the gnomonic: their definitions and own rules."""

import geopandas
import numpy as np
import pyproj
import pytest
import shapely
from matplotlib.figure import Figure

import projections as P
from projections import Transformer, from_crs, from_proj, geometry, raster
from projections._frame.interface import domain_of
from projections.plot import Map

ESRI_CODES = {
    P.Miller: (53003, 54003),
    P.EckertVI: (53010, 54010),
    P.EckertIV: (53012, 54012),
    P.Bonne: (53024, 54024),
    P.WinkelTripel: (53042, 54042),
    P.Aitoff: (53043, 54043),
    P.GoodeHomolosine: (54052,),
    P.NaturalEarth: (53077, 54077),
    P.Gnomonic: (102034,),
}
CARTOPY_STRINGS = [
    *(f"+a=6378137.0 +proj={name} +lon_0=20 +no_defs" for name in ("aitoff", "hammer", "mill")),
    *(f"+a=6378137.0 +proj={name} +lon_0=20 +no_defs" for name in ("eck4", "eck6")),
    "+ellps=WGS84 +proj=igh +lon_0=20 +no_defs",
    "+a=6378137.0 +proj=gnom +lat_0=60.0 +lon_0=0.0 +no_defs",
]
PLACES = [-73.99, 10.75, 139.69], [40.73, 59.91, 35.69]


@pytest.mark.parametrize(
    ("kind", "code"), [(kind, code) for kind, codes in ESRI_CODES.items() for code in codes]
)
def test_esris_codes_agree_with_pyproj(kind, code):
    crs = pyproj.CRS(f"ESRI:{code}")
    peer = pyproj.Transformer.from_crs(crs.geodetic_crs, crs, always_xy=True)
    expected = np.array(peer.transform(*PLACES))
    for definition in crs, crs.to_wkt("WKT1_ESRI"), crs.to_wkt("WKT1_GDAL"):
        p = from_crs(definition, engine="numpy")
        assert type(p) is kind
        assert p.forward(*PLACES) == pytest.approx(expected, rel=0, abs=1e-6)
    t = Transformer(crs.geodetic_crs, crs, engine="numpy")
    assert t.forward(*PLACES) == pytest.approx(expected, rel=0, abs=1e-6)


def test_esris_hammer_is_read_though_proj_cannot_run_it():
    assert from_crs("ESRI:54044") == P.Hammer()


@pytest.mark.parametrize("string", CARTOPY_STRINGS)
def test_cartopys_strings_agree_with_pyproj(string):
    place = 10.75, 59.91
    expected = pyproj.Proj(string)(*place)
    assert from_proj(string, engine="numpy").forward(*place) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    "definition",
    [
        "+proj=mill +ellps=WGS84",
        "+proj=mill +ellps=WGS84 +R_A",
        "+proj=mill +ellps=WGS84 +over",
        "IGNF:MILLER",
    ],
)
def test_millers_radius_is_the_one_that_proj_takes(definition):
    expected = pyproj.Proj(definition)(100, 50)
    assert from_crs(definition, engine="numpy").forward(100, 50) == pytest.approx(
        expected, abs=1e-6
    )
    if definition.startswith("+"):
        pipeline = f"+proj=pipeline +step {definition}"
        expected = pyproj.Transformer.from_pipeline(pipeline).transform(100, 50)
        found = Transformer.from_pipeline(pipeline, engine="numpy").forward(100, 50)
        assert found == pytest.approx(expected, abs=1e-6)


def test_a_bare_wintri_has_winkels_parallel():
    x, _ = from_proj("+proj=wintri +R=1", engine="numpy").forward(180, 0)
    assert x == pytest.approx((np.pi + 2) / 2, rel=1e-15)


@pytest.mark.parametrize("method", ["wintri", "mill"])
@pytest.mark.parametrize("extra", ["", "+over", "+lon_wrap=0", "+R_A"])
def test_defaults_that_depend_on_whether_proj_rewrites_a_crs(method, extra):
    string = f"+proj={method} +ellps=WGS84 {extra} +type=crs"
    peer = pyproj.Transformer.from_crs("+proj=longlat +ellps=WGS84", string)
    for read in from_proj, from_crs:
        found = read(string, engine="numpy").forward(12, 42)
        assert found == pytest.approx(peer.transform(12, 42), abs=1e-6)


@pytest.mark.parametrize("lat_1", [0, 40, 50.467, 80, -89.9])
def test_winkels_inverse_converges_everywhere(lat_1):
    p = P.WinkelTripel(lat_1=lat_1, engine="numpy")
    lon, lat = np.meshgrid(np.linspace(-180, 180, 181), np.linspace(-90, 90, 181))
    assert abs(np.subtract(p.inverse(*p.forward(lon, lat)), (lon, lat))).max() < 1e-10


def test_goodes_gaps_are_off_the_map(engine):
    p = P.GoodeHomolosine(engine=engine)
    for cut, pole in (-40, 90), (-100, -90), (-20, -90), (80, -90):
        lat = pole * np.array([0.01, 0.3, 0.6, 0.9999, 1])
        (west, y), (east, _) = p.forward(cut, lat), p.forward(cut + 1e-12, lat)
        assert np.isfinite([p.inverse(west, y), p.inverse(east, y)]).all()
        assert np.isnan(
            [p.inverse(x, y) for x in (west + 1e4 * lat**2 / 8100, (west + east) / 2)]
        ).all()


def test_goodes_join_belongs_to_mollweides_part_both_ways(engine):
    p, lat = P.GoodeHomolosine(engine=engine), 40 + 44 / 60 + 11.8 / 3600
    for sign in 1, -1:
        assert p.inverse(*p.forward(179, sign * lat)) == pytest.approx((179, sign * lat), abs=1e-12)


def test_a_polygon_is_cut_at_goodes_gaps_and_keeps_its_area():
    p, box = P.GoodeHomolosine(ellipsoid="sphere", engine="numpy"), shapely.box(-120, -60, 100, -5)
    image = geometry.transform(box, p, tolerance=10)
    area = p.ellipsoid.a**2 * np.radians(220) * (np.sin(np.radians(60)) - np.sin(np.radians(5)))
    assert len(image.geoms) == 4
    assert image.area == pytest.approx(area, rel=1e-5)


def test_a_raster_is_missing_in_goodes_gaps():
    world = raster.Grid.from_bounds(4326, (-180, -90, 180, 90), resolution=10)
    target = raster.Grid.from_bounds("ESRI:54052", (-2e7, -8.6e6, 2e7, 8.6e6), shape=(86, 200))
    t = Transformer(4326, "ESRI:54052", engine="numpy")
    shown = np.isfinite(raster.reproject(np.ones(world.shape), target, source=world, transformer=t))
    assert shown.sum() * 2e5**2 == pytest.approx(4 * np.pi * 6378137**2, rel=0.005)


@pytest.mark.parametrize("f", [0, 1 / 298.257223563, 1 / 8, -1 / 8])
@pytest.mark.parametrize("lat_0", [0, 35, 60, 90])
def test_the_gnomonic_horizon_is_in_the_ring_that_is_declared(f, lat_0):
    p = P.Gnomonic(lat_0=lat_0, ellipsoid=P.Ellipsoid(1, f), engine="numpy")
    (cap,) = domain_of(p).excluded_caps
    azimuths, sphere = np.arange(0.0, 360, 5), pyproj.Geod(a=1, f=0)
    for arc, is_shown in (180 - cap.radius - 1e-3, True), (cap.radius + 1e-3, False):
        lon, lat, _ = sphere.fwd(
            0 * azimuths, lat_0 + 0 * azimuths, azimuths, np.radians(arc + 0 * azimuths)
        )
        assert (np.isfinite(p.forward(lon, lat)[0]) == is_shown).all()


def test_a_grid_that_reaches_the_gnomonic_horizon_is_covered_short_of_it():
    north = raster.Grid.from_bounds(4326, (-180, -10, 180, 90), resolution=2)
    covering = north.to_crs("+proj=gnom +lat_0=90 +datum=WGS84")
    assert 3 * 6378137 < -covering.transform[2] < 4 * 6378137  # the tangent of about 75°
    assert max(north.to_crs("ESRI:102034").shape) < 1000


def test_a_gnomonic_picture_stops_well_short_of_the_horizon():
    world = Map(from_crs("ESRI:102034", engine="numpy"), Figure().add_subplot())
    assert world.ax.get_xlim()[1] < 4 * 6378137
    world = Map(P.Gnomonic(lat_0=40, engine="numpy"), Figure().add_subplot())
    assert max(np.ptp(ellipse.vertices) for ellipse in world.tissot().get_paths()) < 1e8


def test_a_label_of_winkels_map_has_the_parallel_that_was_used():
    string = "+proj=wintri +datum=WGS84"
    place = geopandas.GeoSeries([shapely.Point(140, 35)], crs=4326)
    for there in geometry.to_crs(place, string), place.to_crs(string):
        for back in there.to_crs(4326), geometry.to_crs(there, 4326):
            assert (back.x[0], back.y[0]) == pytest.approx((140, 35), abs=1e-9)


def test_nothing_far_outside_a_narrow_winkel_map_is_taken_for_its_edge():
    p = P.WinkelTripel(lat_1=80, engine="numpy")
    assert np.isnan(p.inverse(-6140066.53, 9346422.07)).all()


@pytest.mark.parametrize(
    "string",
    [
        "+proj=hammer +lon_0=150 +x_0=1000 +datum=WGS84",
        "+proj=hammer +lon_0=5 +x_0=1000 +units=km +datum=WGS84",
        "+proj=lcca +lat_0=35 +lon_0=5 +k_0=0.999 +datum=WGS84",
        "+proj=ob_tran +o_proj=eqc +o_lat_p=30 +lon_0=3 +R=6371000",
    ],
)
def test_the_wkt_of_a_shapefile_gives_the_same_map(string):
    wkt = pyproj.CRS(string).to_wkt("WKT1_ESRI")
    expected = from_proj(string, engine="numpy").forward(16, 48)
    assert from_crs(wkt, engine="numpy").forward(16, 48) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("south", [-90, -10])
def test_most_of_the_globe_is_measured_as_such_on_goodes_map(south):
    p = P.GoodeHomolosine(ellipsoid="sphere", engine="numpy")
    # A parallel is straight on this map, and needs vertices for its edges to be geodesics.
    image = geometry.transform(shapely.box(-180, south, 180, 90).segmentize(1), p, tolerance=500)
    area = 2 * np.pi * p.ellipsoid.a**2 * (1 - np.sin(np.radians(south)))
    frame = geopandas.GeoSeries([image], crs=p.to_crs())
    assert geometry.area(frame)[0] == pytest.approx(area, rel=1e-4)


@pytest.mark.parametrize("kind", [P.EckertIV, P.EckertVI])
def test_a_pole_that_is_a_line_comes_back_as_the_pole(kind):
    p = kind(engine="numpy")
    assert p.inverse(*p.forward(40, 90)) == pytest.approx((40, 90), rel=0, abs=1e-13)
