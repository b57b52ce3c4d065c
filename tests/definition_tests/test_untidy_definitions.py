"""Definitions as other software writes them. Each has one meaning, and is read in silence."""

import numpy as np
import pyproj
import pytest

import projections as P
from projections import from_cf, from_crs, from_proj
from tests.definition_tests.samples import (
    CONE,
    CONE_STRING,
    MERCATOR,
    SEA_ICE,
    as_in_pyproj,
    to_the_centimetre,
    wkt1,
)

SECANT = {"standard_parallel_1": 30, "standard_parallel_2": 50}
ON_SPHERE = f"{CONE_STRING} +R=6370000"
SPHERE_WKT = pyproj.CRS(ON_SPHERE).to_wkt("WKT1_ESRI")


@pytest.mark.parametrize(
    "definition",
    [
        "+proj=utm +zone=31 +ellps=GRS80 +datum=WGS84",
        "+proj=utm +zone=31 +lon_0=3 +k=0.9996 +x_0=500000 +approx",
        "+proj=tmerc +approx +lon_0=3",
        "+proj=tmerc +algo=poder_engsager",
        "+proj=merc +lon_wrap=180",
        "+proj=merc; +lon_0=4;",
        "+proj=merc +ellps=GRS80 +towgs84=0, 0, 0",
        "+proj=merc +R=6371000 +nadgrids=@null",
        "+proj=merc +R=6378137 +nadgrids=@null +lat_ts=20",
        "+proj=merc +R=6378137 +nadgrids=@null +k=0.9",
        "+proj=merc +datum=ire65 +ellps=mod_airy",
        "+proj=merc +a=6378137 +rf=298.257223563 +b=6356752.3142",
        "+proj=lcc +lat_1=30 +lon_wrap=0 +ellps=WGS84",
        "+proj=lcc +lat_1=30 +lat_ts=0 +ellps=WGS84",
        "+proj=stere +lat_0=90 +lat_ts=90 +k_0=0.97",
        '+title="A +b grid" +proj=merc',
        "+init=epsg:32631 +no_defs",
        "+init=epsg:27700 +units=km +x_0=5",
        "EPSG:3785",
        wkt1("Lambert_Conformal_Conic_2SP", standard_parallel_1=30, latitude_of_origin=10),
        wkt1("Lambert_Conformal_Conic_2SP", **SECANT, scale_factor=1),
        wkt1("Lambert_Conformal_Conic_1SP", latitude_of_origin=40, standard_parallel_1=40),
        wkt1("Albers_Conic_Equal_Area", standard_parallel_2=30),
        wkt1("Popular Visualisation Pseudo Mercator", semi_minor=6378137, scale_factor=1),
        wkt1("Transverse_Mercator", semi_major=6378137, semi_minor=6356752.314245),
        wkt1("Mercator_1SP", latitude_of_origin=20, scale_factor=1),
        wkt1("Cylindrical_Equal_Area"),
        wkt1("Transverse_Mercator", tail=',EXTENSION["PROJ4","+proj=tmerc +lon_0=5 +wktext"]'),
        pyproj.CRS("+proj=utm +zone=31 +ellps=GRS80 +towgs84=0,0,0").to_wkt(),
    ],
    ids=lambda text: text[-60:],
)
def test_one_meaning_is_read_in_silence(definition):
    assert from_crs(definition).forward(2, 41) == as_in_pyproj(definition, 2, 41)


@pytest.mark.parametrize(
    ("definition", "point", "expected"),
    [
        (
            "+title=WGS 84 / UPS North +proj=stere +lat_0=90 +k=0.994 +x_0=2000000 +y_0=2000000",
            (0, 85),
            (2000000.00, 1444542.61),
        ),
        ("title=UPS North proj=ups", (0, 85), (2000000.00, 1444542.61)),
        ("+init=epsg:3857 +over", (190, 50), (21150703.25, 6446275.84)),
        (pyproj.Proj(32631), (2, 41), (415897.87, 4539238.59)),
        (SEA_ICE, (40, -70), (1406402.46, 1676085.19)),
    ],
    ids=lambda value: str(value)[:30],
)
def test_known_positions(definition, point, expected):
    assert from_crs(definition).forward(*point) == to_the_centimetre(*expected)


@pytest.mark.parametrize("text", [ON_SPHERE, SPHERE_WKT, pyproj.CRS(ON_SPHERE).to_json()], ids=len)
def test_what_an_editor_adds_is_left_out(text):
    assert from_crs(f"\ufeff{text}\r\n\0").forward(10, 50) == as_in_pyproj(ON_SPHERE, 10, 50)


def test_a_line_from_one_of_projs_files():
    assert from_proj(f"\ufeff{ON_SPHERE} <>").forward(10, 50) == as_in_pyproj(ON_SPHERE, 10, 50)


@pytest.mark.parametrize(
    "text",
    [
        SPHERE_WKT.encode("utf-16-le").decode(),
        pyproj.CRS(25832).to_json().replace("GRS 1980", r"GRS\u00001980"),
    ],
    ids=len,
)
def test_a_nul_inside_a_definition_is_named(text):
    with pytest.raises(ValueError, match="NUL character"):
        from_crs(text)


@pytest.mark.parametrize("parallel", [-71, 70])
def test_geotools_polar_stereographic(parallel):
    text = wkt1("Polar Stereographic (variant B)", Standard_Parallel_1=parallel)
    meaning = f"+proj=stere +lat_0={90 * np.sign(parallel)} +lat_ts={parallel} +ellps=WGS84"
    assert from_crs(text).forward(10, parallel) == as_in_pyproj(meaning, 10, parallel)


@pytest.mark.parametrize(
    ("attributes", "meaning"),
    [
        (MERCATOR | {"spatial_ref": pyproj.CRS(3857).to_wkt("WKT1_GDAL")}, 3857),
        (MERCATOR | {"ESRI_pe_string": pyproj.CRS(3857).to_wkt("WKT1_ESRI").encode()}, 3857),
        (MERCATOR | {"epsg_code": "EPSG:3857"}, 3857),
        ({"epsg": np.int32(27700)}, 27700),
        *(
            (CONE | {name: f"{CONE_STRING} +R=6371000"}, f"{CONE_STRING} +R=6371000")
            for name in ("proj4_string", "proj4", "proj4text", "Proj4String")
        ),
        (
            CONE | {"reference_ellipsoid_name": "WGS 84", "semi_major_axis": 6378137},
            CONE_STRING,
        ),
        *(
            (CONE | {attribute: name}, f"{CONE_STRING} +ellps={ellps}")
            for attribute, name, ellps in [
                ("reference_ellipsoid_name", "Clarke 1866", "clrk66"),
                ("reference_ellipsoid_name", "Airy 1830", "airy"),
                ("reference_ellipsoid_name", "Helmert 1906", "helmert"),
                ("horizontal_datum_name", "OSGB_1936", "airy"),
                ("horizontal_datum_name", "North_American_Datum_1983", "GRS80"),
                ("horizontal_datum_name", "D_European_1950", "intl"),
                ("geographic_crs_name", "Amersfoort", "bessel"),
                ("horizontal_datum_name", "unknown", "WGS84"),
            ]
        ),
        *(
            (CONE | {"units": name}, f"{CONE_STRING} +to_meter={length}")
            for name, length in {
                "Meter": 1,
                "Kilometer": 1000,
                "feet": 0.3048,
                "100 km": 1e5,
            }.items()
        ),
        (
            {"grid_mapping_name": "transverse_mercator", "utm_zone_number": 33}
            | {"proj4": "+proj=utm +zone=33 +datum=WGS84"},
            32633,
        ),
        (
            {  # as GDAL writes it, in grads
                "grid_mapping_name": "lambert_conformal_conic",
                "crs_wkt": pyproj.CRS(27572).to_wkt("WKT1_GDAL"),
                "latitude_of_projection_origin": 52.0,
                "longitude_of_central_meridian": 0.0,
                "longitude_of_prime_meridian": 2.33722917,
                "scale_factor_at_projection_origin": 0.99987742,
                "false_easting": 600000.0,
            },
            27572,
        ),
        (  # the same scale, by its factor and by its parallel
            MERCATOR
            | {"crs_wkt": P.Mercator(lat_ts=60, ellipsoid="sphere").to_crs().to_wkt()}
            | {"scale_factor_at_projection_origin": 0.5, "earth_radius": 6370997},
            "+proj=merc +lat_ts=60 +ellps=sphere",
        ),
    ],
)
def test_grid_mappings_with_one_meaning(attributes, meaning):
    assert from_cf(attributes).forward(10, 50) == as_in_pyproj(meaning, 10, 50)


@pytest.mark.parametrize(
    ("attributes", "meaning"),
    [
        *((CONE | {name: ON_SPHERE}, ON_SPHERE) for name in ("crs", "srs")),
        *((CONE | {name: SPHERE_WKT}, ON_SPHERE) for name in ("WKT", "well_known_text")),
        (CONE | {"history": "+proj=merc", "crs": "a cone", "MAP_PROJ": 1}, CONE_STRING),
        (CONE | {"spatial_ref": 0, "epsg_code": "none", "crs_wkt": ""}, CONE_STRING),
        (CONE | {"esri_pe_string": SPHERE_WKT.replace('"', "'")}, ON_SPHERE),
        ({"crs_wkt": SPHERE_WKT.replace('"', r"\"")}, ON_SPHERE),
        ({"spatial_ref": 32633}, 32633),
        ({"epsg": np.array([32633.0])}, 32633),
        ({"crs": "EPSG:32633"}, 32633),
        (CONE | {"proj4": CONE_STRING, "earth_radius": 6370000}, ON_SPHERE),
        (
            {"proj4": CONE_STRING, "reference_ellipsoid_name": "Clarke 1866"},
            f"{CONE_STRING} +ellps=clrk66",
        ),
        (CONE | {"geographic_coordinate_system_name": "ED50"}, f"{CONE_STRING} +ellps=intl"),
        (CONE | {"prime_meridian_name": "unknown", "units": "unitless"}, CONE_STRING),
        (CONE | {"prime_meridian_name": "Reference meridian", "units": "N/A"}, CONE_STRING),
        (CONE | {"standard_parallel_2": 60, "flattening": 1 / 298.257223563}, CONE_STRING),
    ],
)
def test_untidy_grid_mappings_are_read_in_silence(attributes, meaning):
    assert from_cf(attributes).forward(10, 50) == as_in_pyproj(meaning, 10, 50)


def test_other_words_in_a_remark_are_no_proj_string():
    assert from_cf(CONE | {"projection_note": "a=6378137"}).forward(10, 50) == as_in_pyproj(
        CONE_STRING, 10, 50
    )
