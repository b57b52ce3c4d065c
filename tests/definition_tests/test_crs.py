"""`from_crs`: codes, WKT, PROJJSON and pyproj's objects. Expected positions are pyproj's."""

import math
import warnings

import numpy as np
import pyproj
import pytest

import projections as P
from projections import DefinitionWarning, from_cf, from_crs, from_proj
from tests.definition_tests.samples import WGS84_WKT, as_in_pyproj, wkt1
from tests.projections_tests.cases import with_engine

CODES = {
    3395: "Mercator by scale",
    3388: "Mercator by parallel, northing first",
    3857: "Web Mercator",
    3031: "south polar",
    32661: "UPS, northing first",
    2154: "Lambert-93",
    27572: "grads from Paris",
    9549: "one parallel and another origin",
    6201: "a scaled ellipsoid",
    6539: "US survey feet",
    3035: "LAEA",
    9311: "an authalic sphere",
    27700: "Airy",
    31251: "Ferro",
    2046: "south-oriented",
    29371: "German legal metres",
    2136: "Gold Coast feet",
    3577: "Albers",
    6933: "EASE-Grid 2",
    7405: "compound",
}


@pytest.mark.parametrize("code", CODES, ids=CODES.values())
def test_every_form_agrees_with_pyproj(code):
    crs = pyproj.CRS(code)
    west, south, east, north = crs.area_of_use.bounds
    lon = west + (east - west) * np.array([0.1, 0.8])
    lat = south + (north - south) * np.array([0.7, 0.2])
    expected = np.array(pyproj.Proj(crs)(lon, lat))
    forms = [
        code,
        f"EPSG:{code}",
        ("EPSG", code),
        crs,
        crs.to_wkt(),
        crs.to_json(),
        crs.to_json_dict(),
    ]
    if code not in (9549, 6201, 9311):  # methods that the first WKT has no name for
        forms.append(crs.to_wkt("WKT1_GDAL"))
    for form in forms:
        assert np.array(from_crs(form).forward(lon, lat)) == pytest.approx(
            expected, rel=0, abs=1e-5
        )


@pytest.mark.parametrize("code", [28992, 2056, 23700, 3079, 29873, 29702, 2065, 5514])
@pytest.mark.parametrize("form", ["WKT2_2019", "WKT1_GDAL", "WKT1_ESRI"])
def test_oblique_systems_are_read_as_pyproj_runs_them(code, form):
    crs = pyproj.CRS(pyproj.CRS(code).to_wkt(form))
    west, south, east, north = pyproj.CRS(code).area_of_use.bounds
    with warnings.catch_warnings(action="error"):
        ours = from_crs(crs, engine="numpy").forward([west, east], [south, north])
    theirs = pyproj.Proj(crs)([west, east], [south, north])
    if crs.axis_info[0].direction == "south":  # pyproj gives the southing first
        theirs = theirs[::-1]
    assert np.allclose(ours, theirs, rtol=0, atol=1e-5)


@pytest.mark.parametrize(
    "code",
    [
        *("EPSG:8857", "EPSG:4088", "EPSG:3786", "EPSG:32662", "ESRI:54002", "ESRI:54008"),
        *("ESRI:54009", "ESRI:54030", "ESRI:102031", "IAU_2015:19920", "IAU_2015:30150"),
    ],
)
def test_world_maps_agree_with_pyproj(code):
    p, crs = from_crs(code, engine="numpy"), pyproj.CRS(code)
    expected = pyproj.Proj(p.to_proj() if getattr(p, "spherical", False) else crs)(20, 52)
    for twin in p, from_crs(crs.to_wkt()), from_proj(p.to_proj()), from_cf(crs.to_cf()):
        assert with_engine(twin, "numpy").forward(20, 52) == pytest.approx(
            expected, rel=0, abs=1e-5
        )


@pytest.mark.parametrize(
    "definition",
    [
        *("ESRI:54049", "ESRI:102035", "ESRI:102498", "IAU_2015:49965"),
        "+proj=ortho +lat_0=37.6 +lon_0=-60 +k_0=0.99 +alpha=27.8 +x_0=10 +y_0=20 +ellps=GRS80",
        "+proj=geos +h=35786023 +sweep=x +lon_0=-75 +units=km +datum=WGS84",
        "+proj=nsper +h=3e7 +lat_0=40 +x_0=500 +units=us-ft +datum=WGS84",
    ],
)
def test_views_agree_with_pyproj_in_every_form(definition):
    crs, p = pyproj.CRS(definition), from_crs(definition, engine="numpy")
    forms = from_crs(crs.to_wkt()), from_proj(p.to_proj()), from_cf(crs.to_cf())
    expected = pyproj.Transformer.from_crs(crs.source_crs, crs, always_xy=True).transform(-50, 42)
    for twin in p, *forms, from_crs(p.to_crs()):
        assert with_engine(twin, "numpy").forward(-50, 42) == pytest.approx(
            expected, rel=0, abs=1e-6
        )


def test_parameters_keep_all_their_digits():
    p = from_crs(6539)
    assert (p.lat_1, p.lat_2) == pytest.approx((41 + 2 / 60, 40 + 40 / 60), rel=3e-16, abs=0)
    assert (p.x_0, p.units) == (300000, "us-ft")
    assert from_crs(27572).lat_0 == 46.8


def test_bound_and_esri_systems():
    bound = pyproj.CRS("+proj=utm +zone=32 +ellps=intl +towgs84=-87,-98,-121")
    for form in bound, bound.to_wkt(), bound.to_wkt("WKT1_GDAL"):
        with pytest.warns(DefinitionWarning, match="-87.* is a datum shift.*Transformer"):
            assert from_crs(form) == P.utm(32, ellipsoid="intl")
    assert from_crs(pyproj.CRS(32633).to_wkt("WKT1_ESRI")) == P.utm(33)
    assert from_crs("ESRI:102018") == P.PolarStereographic()


def test_a_south_oriented_false_origin_is_a_westing_and_a_southing():
    tree = pyproj.CRS(2046).to_json_dict()
    false_easting, false_northing = tree["conversion"]["parameters"][3:5]
    false_easting["value"], false_northing["value"] = 10, 20
    assert from_crs(tree).forward(15, 0) == (10, 20)


@pytest.mark.filterwarnings("ignore:'.init=:FutureWarning")
def test_init_keeps_its_other_words_inside_pyprojs_objects():
    for form in {"init": "epsg:3857", "over": True}, pyproj.CRS("+init=epsg:3857 +over"):
        assert from_crs(form) == P.WebMercator(over=True)


def test_a_proj_object_keeps_its_choice_of_unit():
    assert from_crs(pyproj.Proj(2263, preserve_units=False)).units == "m"


def test_remarks_beside_a_code_leave_it_that_code():
    assert from_crs("+init=epsg:2100 +no_defs +type=crs").to_crs().to_epsg() == 2100


@pytest.mark.parametrize(
    "definition",
    [
        "+proj=merc +pm=2d20'14.025\"E",
        "+proj=merc +pm=17d40'W",
        wkt1("Mercator_1SP", WGS84_WKT.replace('"Greenwich",0', '"Near Paris",2.3373')),
        wkt1("Mercator_1SP", WGS84_WKT.replace("6378137,298.257223563", "6377483.9,299.1528128")),
    ],
    ids=lambda text: text[:70],
)
def test_what_is_near_a_named_value_is_not_taken_for_it(definition):
    assert from_crs(definition).forward(10, 50) == as_in_pyproj(definition, 10, 50)


def test_angles_in_radians():
    radian = 'UNIT["radian",1]'
    text = wkt1("Mercator_1SP", central_meridian=0.5)
    p = from_crs(text.replace('UNIT["degree",0.0174532925199433]', radian))
    assert p.lon_0 == pytest.approx(math.degrees(0.5), rel=1e-15)


def test_a_planet_that_counts_longitudes_west():
    with pytest.warns(DefinitionWarning, match="counts longitudes west.*east-positive"):
        p = from_crs("IAU_2015:49961")
    crs = pyproj.CRS("IAU_2015:49961")
    expected = pyproj.Transformer.from_crs(crs.geodetic_crs, crs).transform(50, -10)
    assert p.forward(10, 50) == pytest.approx(expected, rel=0, abs=1e-3)
    assert from_crs("IAU_2015:49960").ellipsoid.f == 0  # on a sphere, latitudes are all alike


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        (4326, "Geographic 2D CRS"),
        (4978, "Geocentric"),
        ("ESRI:54029", "Van Der Grinten"),
        ("ESRI:54016", "Gall Stereographic"),
        ("EPSG:1", "cannot read"),
        (pyproj.CRS("+proj=merc +R_V").to_wkt(), "R_V"),
        (3752, "Latitude of natural origin=-41.0 must be 0"),
        ("IAU_2015:49991", "only on a sphere"),
        (pyproj.CRS("+proj=vandg").to_wkt(), "Van Der Grinten"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals_name_their_cause(definition, message):
    with pytest.raises(ValueError, match=message):
        from_crs(definition)


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        (wkt1("Transverse_Mercator", central_meridan=20), "'central_meridan' is not supported"),
        (wkt1("Mercator_1SP", latitude_of_origin=20, scale_factor=0.9), "both set the scale"),
        (wkt1("Mercator_2SP", standard_parallel_1=20, latitude_of_origin=10), "must be 0"),
        (wkt1("Mercator_1SP", tail=',AXIS["X",EAST],AXIS["Y",WEST]'), "point east and west"),
        ("+init=epsg:3857 +lon0=4", "lon0=4"),
    ],
    ids=lambda text: text[-40:],
)
def test_two_meanings_or_none_are_refused(definition, message):
    with pytest.raises(ValueError, match=message):
        from_crs(definition)


def test_axes_in_two_units_are_refused():
    tree = pyproj.CRS(25832).to_json_dict()
    foot = {"type": "LinearUnit", "name": "foot", "conversion_factor": 0.3048}
    tree["coordinate_system"]["axis"][1]["unit"] = foot
    with pytest.raises(ValueError, match="axes in different units"):
        from_crs(tree)
