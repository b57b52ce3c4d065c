"""Grid mappings that define the projection twice. One definition is used; a clash is a warning."""

import re
import warnings

import pyproj
import pytest

from projections import DefinitionWarning, from_cf, from_crs
from tests.definition_tests.samples import (
    CONE,
    CONE_STRING,
    CORDEX,
    GOES,
    MERCATOR,
    SEA_ICE,
    as_in_pyproj,
    to_the_centimetre,
)

LAMBERT_93 = {"crs_wkt": pyproj.CRS(2154).to_wkt()}
RADIUS = 6378137.0
SATELLITE_HEIGHT = 35786023.0


@pytest.mark.parametrize(
    ("attributes", "meaning", "message"),
    [
        (CONE | {"earth_shape": "spherical, 6371229 m"}, CONE_STRING, "earth_shape.*WGS84 is used"),
        (CONE | {"earth_radius": 6367.47}, f"{CONE_STRING} +R=6367.47", "kilometres"),
        (
            CONE | {"earth_radius": 6371000, "reference_ellipsoid_name": "WGS 84"},
            f"{CONE_STRING} +R=6371000",
            "'WGS 84' contradicts earth_radius",
        ),
        (
            CONE | {"semi_major_axis": 6371000, "horizontal_datum_name": "WGS84"},
            f"{CONE_STRING} +R=6371000",
            "'WGS84' contradicts semi_major_axis",
        ),
        (CONE | {"scale_factor_at_projection_origin": 0.9}, CONE_STRING, "0.9 has no effect"),
        (MERCATOR | {"latitude_of_projection_origin": 20}, "+proj=merc", "20 has no effect"),
        (CONE | {"towgs84": [-87, -98, -121]}, CONE_STRING, "datum shift"),
        (CONE | {"towgs84": "a grid"}, CONE_STRING, "datum shift"),
        (CONE | {"spatial_ref": "PROJCS["}, CONE_STRING, "spatial_ref is ignored"),
        (CONE | {"crs_wkt": pyproj.CRS(4326).to_wkt()}, CONE_STRING, "crs_wkt is ignored"),
        (CONE | {"proj4": "+proj=lcc +lat1=3"}, CONE_STRING, "proj4 is ignored.*lat1"),
        (CONE | {"epsg_code": "EPSG:2154"}, CONE_STRING, "epsg_code='EPSG:2154' contradicts"),
        (CONE | {"proj4": "+proj=merc"}, "+proj=merc", "contradicts proj4"),
        (LAMBERT_93 | {"proj4": "+proj=merc"}, 2154, "proj=merc' contradicts crs_wkt"),
        (LAMBERT_93 | {"spatial_ref": pyproj.CRS(3035).to_wkt()}, 2154, "spatial_ref=.*crs_wkt"),
        *(
            (LAMBERT_93 | {name: value}, 2154, f"{name}=.* contradicts crs_wkt; crs_wkt is used")
            for name, value in {
                "earth_radius": 6378137,
                "semi_major_axis": 6378388,
                "inverse_flattening": 297,
                "grid_mapping_name": "mercator",
                "longitude_of_projection_origin": 4,
                "latitude_of_projection_origin": 47,
                "standard_parallel": [44, 50],
                "scale_factor_at_central_meridian": 0.9,
                "false_northing": -6600000,
                "false_easting": "none",
                "longitude_of_prime_meridian": 2.3,
                "reference_ellipsoid_name": "Clarke 1866",
            }.items()
        ),
    ],
)
def test_grid_mappings_that_say_two_things(attributes, meaning, message):
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert from_cf(attributes).forward(10, 50) == as_in_pyproj(meaning, 10, 50)
    assert {warning.category for warning in caught} == {DefinitionWarning}
    assert any(re.search(message, str(warning.message)) for warning in caught)


def test_the_sea_ice_record():
    attributes = {
        "grid_mapping_name": "polar_stereographic",
        "spatial_ref": SEA_ICE,
        "straight_vertical_longitude_from_pole": 180.0,
        "longitude_of_projection_origin": 0.0,
        "latitude_of_projection_origin": -90.0,
        "standard_parallel": -70.0,
    }
    with pytest.warns(DefinitionWarning, match="from_pole=180.0 contradicts spatial_ref"):
        assert from_cf(attributes).forward(40, -70) == to_the_centimetre(1406402.46, 1676085.19)


@pytest.mark.parametrize(
    ("attributes", "wrong"),
    [
        (GOES, {"sweep_angle_axis": "y"}),
        (GOES, {"perspective_point_height": SATELLITE_HEIGHT + RADIUS}),
        (CORDEX, {"grid_north_pole_longitude": 18}),
        (CORDEX, {"grid_north_pole_latitude": 40}),
    ],
)
def test_an_attribute_that_contradicts_the_wkt_earns_a_warning(attributes, wrong):
    whole = attributes | {"crs_wkt": pyproj.CRS.from_cf(attributes).to_wkt()}
    with pytest.warns(DefinitionWarning, match=f"{min(wrong)}=.* contradicts crs_wkt"):
        assert from_cf(whole | wrong).to_proj() == from_cf(whole).to_proj()


def test_the_same_numbers_under_another_method_are_another_map():
    with pytest.warns(DefinitionWarning, match="proj=cea' contradicts crs_wkt"):
        from_cf({"crs_wkt": pyproj.CRS(3395).to_wkt(), "proj4": "+proj=cea"})


@pytest.mark.parametrize(
    ("meaning", "attributes"),
    [
        (3857, {"earth_radius": 6378137}),
        (3395, {"standard_parallel": 0, "latitude_of_projection_origin": 0}),
        (2263, {"false_easting": 984250, "units": "m"}),
        (2263, {"false_easting": 300000}),
        (27572, {"latitude_of_projection_origin": 52}),
        ("+proj=tmerc +x_0=1000 +axis=wsu", {"false_easting": -1000}),
        ("+proj=tmerc +x_0=1000 +axis=wsu", {"false_easting": 1000}),
    ],
)
def test_an_attribute_that_fits_the_definition_is_no_contradiction(meaning, attributes):
    whole = {"proj4": meaning} if isinstance(meaning, str) else {"crs_wkt": pyproj.CRS(meaning).srs}
    assert type(from_cf(whole | attributes)) is type(from_crs(meaning))


@pytest.mark.parametrize(
    ("code", "attributes"),
    [
        (25832, {"false_easting": 500360}),  # only longitudes come round again
        (25832, {"false_easting": -500000}),
        (27572, {"latitude_of_projection_origin": 46.8 - 2.337229167}),
    ],
)
def test_a_near_miss_is_a_contradiction(code, attributes):
    with pytest.warns(DefinitionWarning, match=f"{next(iter(attributes))}=.* contradicts crs_wkt"):
        from_cf({"crs_wkt": pyproj.CRS(code).to_wkt()} | attributes)


def test_two_definitions_agree_to_a_millimetre_in_any_unit():
    kilometres = "+proj=merc +units=km"
    assert from_cf({"proj4": kilometres, "proj4text": f"{kilometres} +x_0=0.0005"}).x_0 == 0
    with pytest.warns(DefinitionWarning, match="proj4text=.* contradicts proj4"):
        from_cf({"proj4": kilometres, "proj4text": f"{kilometres} +x_0=0.002"})


def test_a_negative_scale_fits_only_a_south_oriented_grid():
    scale = {"scale_factor_at_central_meridian": -1}
    assert from_cf({"crs_wkt": pyproj.CRS(2046).to_wkt()} | scale).axis == "wsu"
    with pytest.warns(DefinitionWarning, match="meridian=-1 contradicts"):
        from_cf({"crs_wkt": pyproj.CRS(31467).to_wkt()} | scale)


def test_an_unreadable_definition_is_named_beside_the_one_that_is_used():
    with pytest.warns(DefinitionWarning, match="spatial_ref is ignored, and proj4 is used"):
        from_cf({"spatial_ref": "PROJCS[", "proj4": "+proj=merc"})
