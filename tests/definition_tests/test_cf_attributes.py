"""`from_cf` on the attributes of a grid mapping."""

import sys

import numpy as np
import pyproj
import pytest

import projections as P
from projections import DefinitionWarning, Ellipsoid, Sinusoidal, from_cf, from_crs
from projections._readers.cf.attributes import MAPPING_NAMES
from tests.definition_tests.samples import CONE, CORDEX, GOES, as_in_pyproj
from tests.projections_tests.cases import with_engine

WRF = {
    "grid_mapping_name": "lambert_conformal_conic",
    "standard_parallel": np.array([30, 60], np.float32),
    "longitude_of_central_meridian": np.float32(-97),
    "latitude_of_projection_origin": np.array([40.0]),
    "semi_major_axis": 6370000,
    "long_name": "CRS definition",
}
NSIDC = {
    "grid_mapping_name": b"polar_stereographic",
    "straight_vertical_longitude_from_pole": -45,
    "longitude_of_projection_origin": 315,
    "latitude_of_projection_origin": 90,
    "standard_parallel": "70",
    "semi_major_axis": 6378273,
    "semi_minor_axis": 6356889.449,
    "inverse_flattening": 298.279411123064,
    "units": "meters",
}


def test_every_projection_of_cfs_appendix_f_has_a_mapping():
    assert set(MAPPING_NAMES) >= {
        *("albers_conical_equal_area", "azimuthal_equidistant", "geostationary", "mercator"),
        *("lambert_azimuthal_equal_area", "lambert_conformal_conic", "oblique_mercator"),
        *("lambert_cylindrical_equal_area", "orthographic", "polar_stereographic", "sinusoidal"),
        *("rotated_latitude_longitude", "stereographic", "transverse_mercator"),
        "vertical_perspective",
    }


def test_files_as_they_come():
    cone = P.LambertConformalConic
    sphere = Ellipsoid.sphere(6370000)
    assert from_cf(WRF) == cone(lat_1=30, lat_2=60, lat_0=40, lon_0=-97, ellipsoid=sphere)
    hrrr = WRF | {"standard_parallel": 38.5, "latitude_of_projection_origin": 38.5}
    hrrr |= {
        "longitude_of_central_meridian": 262.5,
        "earth_radius": 6370000,
        "inverse_flattening": 0,
    }
    assert from_cf(hrrr) == cone(lat_1=38.5, lon_0=262.5, ellipsoid=sphere)
    assert from_cf(NSIDC).forward(10, 80) == pytest.approx(
        from_crs(3411).forward(10, 80), rel=0, abs=1e-7
    )


@pytest.mark.parametrize("code", [3395, 3388, 3995, 5042, 2154, 3035, 27700, 3577, 6933, 31251])
def test_we_read_what_pyproj_writes(code):
    attributes = pyproj.CRS(code).to_cf()
    del attributes["crs_wkt"]
    p = from_crs(code)
    assert from_cf(attributes).forward(p.lon_0 + 3, 40) == pytest.approx(
        p.forward(p.lon_0 + 3, 40), rel=0, abs=1e-6
    )


@pytest.mark.parametrize("code", [2263, 27572, 3857, 3995, 2046])
def test_wkt_says_what_the_attributes_cannot(code):
    attributes = pyproj.CRS(code).to_cf()
    assert from_cf(attributes) == from_crs(attributes["crs_wkt"])


def test_without_pyproj_the_wkt_is_not_passed_over_in_silence(monkeypatch):
    attributes = pyproj.CRS(32633).to_cf()
    monkeypatch.setitem(sys.modules, "pyproj", None)
    with pytest.warns(DefinitionWarning, match="crs_wkt"):
        assert from_cf(attributes) == P.utm(33)


def test_the_unit_of_the_coordinates_may_be_added():
    assert from_cf(WRF | {"units": "km", "false_easting": 5}).forward(-97, 40)[0] == 5
    assert from_cf(pyproj.CRS(3413).to_cf() | {"units": "kilometres"}).units == "km"


def test_the_units_attribute_goes_before_the_unit_of_the_wkt():
    p = from_cf(pyproj.CRS(2263).to_cf() | {"units": "m"})
    assert p.forward(-74, 40.7) == as_in_pyproj(32118, -74, 40.7)
    assert p.to_crs().datum == pyproj.CRS(2263).datum
    assert p.forward(-74, 40.7) == as_in_pyproj(p.to_crs(), -74, 40.7)


def test_a_prime_meridian_by_its_name_alone():
    assert from_cf(WRF | {"prime_meridian_name": "Ferro"}).lon_0 == -97 - (17 + 40 / 60)


def test_a_small_moon_is_not_taken_for_kilometres():
    assert from_cf(CONE | {"earth_radius": 245}).ellipsoid.a == 245


def test_modis_in_cf():
    modis = Sinusoidal(lon_0=15, ellipsoid=Ellipsoid.sphere(6371007.181))
    attributes = {"grid_mapping_name": "sinusoidal", "earth_radius": 6371007.181}
    for name in "longitude_of_projection_origin", "longitude_of_central_meridian":
        assert from_cf(attributes | {name: 15}) == modis
    theirs = pyproj.Proj(pyproj.CRS.from_cf(modis.to_cf()))
    assert with_engine(modis, "numpy").forward(20, 52) == pytest.approx(
        theirs(20, 52), rel=0, abs=1e-7
    )


def test_in_cf_x_runs_along_the_central_line():
    attributes = {
        "grid_mapping_name": "oblique_mercator",
        "latitude_of_projection_origin": 46.0,
        "longitude_of_projection_origin": 263.0,
        "scale_factor_at_projection_origin": 1.0,
    }
    swiss = from_cf(attributes | {"azimuth_of_central_line": 90.0})
    with pytest.warns(DefinitionWarning, match="programs differ"):
        slanting = from_cf(attributes | {"azimuth_of_central_line": 30.0})
    for p, azimuth in (swiss, 90), (slanting, 30):
        ahead = pyproj.Geod(ellps="WGS84").fwd(263, 46, azimuth, 1000)[:2]
        assert p.forward(*ahead) == pytest.approx((1000, 0), abs=1e-6)


@pytest.mark.parametrize(("units", "size"), [("rad", 1), ("radians", 1), ("microradian", 1e-6)])
@pytest.mark.parametrize("whole", [False, True])
def test_scan_angles(units, size, whole):
    # The example of the GOES-R Product User's Guide.
    attributes = pyproj.CRS.from_cf(GOES).to_cf() if whole else GOES
    p = from_cf(attributes | {"units": units}, engine="numpy")
    place = p.inverse(-0.024052 / size, 0.095340 / size)
    assert place == pytest.approx((-84.690932, 33.846162), abs=1e-6)
    assert from_cf(p.to_cf()).forward(*place) == pytest.approx(p.forward(*place), rel=1e-13)
    assert (p.to_cf()["units"] == "rad") is (size == 1)


def test_both_ways_to_name_the_sweep():
    bare = {name: value for name, value in GOES.items() if name != "sweep_angle_axis"}
    assert from_cf(bare | {"fixed_angle_axis": b"Y"}) == from_cf(GOES)
    assert from_cf(GOES | {"fixed_angle_axis": "y"}).sweep == "x"
    assert from_cf(bare | {"fixed_angle_axis": "x"}).sweep == "y"
    written = from_cf(GOES).to_cf()
    assert (written["sweep_angle_axis"], written["fixed_angle_axis"]) == ("x", "y")
    for attributes, message in (
        (bare, "sweep_angle_axis or fixed_angle_axis is missing"),
        (GOES | {"fixed_angle_axis": "x"}, "contradicts"),
        (GOES | {"sweep_angle_axis": "z"}, "sweep_angle_axis='z'"),
    ):
        with pytest.raises(ValueError, match=message):
            from_cf(attributes)


@pytest.mark.parametrize(
    ("base", "changes", "message"),
    [
        (WRF, {"longitude_of_central_meridian": None}, "longitude_of_central_meridian is missing"),
        (WRF, {"standard_parallel": None}, "standard_parallel is missing"),
        (WRF, {"grid_mapping_name": None}, "grid_mapping_name is missing"),
        (WRF, {"grid_mapping_name": "healpix"}, "'healpix'"),
        (WRF, {"standard_parallel": [1, 2, 3]}, "wrong length"),
        (WRF, {"standard_parallel": 95}, "lat_1 is standard_parallel"),
        (WRF, {"false_easting": "none"}, "false_easting='none'"),
        (WRF, {"False_Easting": 100}, "did you mean false_easting"),
        (WRF, {"earth_radius": 6371229}, "contradicts earth_radius"),
        (
            WRF,
            {"scale_factor_at_projection_origin": 0.9, "standard_parallel": 40},
            "does not apply",
        ),
        (WRF, {"crs_wkt": pyproj.CRS("ESRI:54029").to_wkt()}, "crs_wkt: .*Grinten"),
        (WRF, {"units": "degrees"}, "units='degrees' is not a unit of length"),
        (WRF, {"prime_meridian_name": "Paris", "longitude_of_prime_meridian": 2.5969213}, "grads"),
        (WRF, {"prime_meridian_name": "Atlantis"}, "atlantis"),
        (WRF, {"false_easting": [1, 2]}, "must be one number"),
        (WRF, {"grid_mapping_name": None, "crs_wkt": "PROJCS["}, "crs_wkt: pyproj cannot read"),
        (NSIDC, {"scale_factor_at_projection_origin": 0.9}, "both set the scale"),
        (NSIDC, {"standard_parallel": [60, 70]}, "wrong length"),
        (
            NSIDC,
            {"standard_parallel": 0, "latitude_of_projection_origin": None},
            "origin is missing",
        ),
        (
            WRF,
            {"semi_major_axis": None, "reference_ellipsoid_name": "Hughes"},
            "'Hughes' is unknown",
        ),
        (NSIDC, {"standard_parallel": None}, "standard_parallel or scale_factor"),
        (NSIDC, {"standard_parallel": -70}, "hemisphere"),
        (NSIDC, {"straight_vertical_longitude_from_pole": 135}, "contradicts"),
        (NSIDC, {"inverse_flattening": 297}, "different ellipsoids"),
        (NSIDC, {"semi_major_axis": None}, "semi_major_axis is missing"),
    ],
)
def test_bad_attributes_are_named(base, changes, message):
    with pytest.raises(ValueError, match=message):
        from_cf({k: value for k, value in (base | changes).items() if value is not None})


@pytest.mark.parametrize(
    ("attributes", "message"),
    [
        ({"semi_major_axis": 6378137, "inverse_flattening": 0.5}, "inverse_flattening=0.5 is out"),
        ({"longitude_of_projection_origin": 12}, "origin=12 contradicts .*central_meridian=10"),
    ],
)
def test_a_refusal_names_the_attributes_at_fault(attributes, message):
    with pytest.raises(ValueError, match=message):
        from_cf(CONE | attributes)


def test_part_of_a_name_is_no_name():
    with pytest.raises(ValueError, match="'Clarke' is unknown"):
        from_cf(CONE | {"reference_ellipsoid_name": "Clarke"})


def test_a_rotated_grid_is_only_in_degrees():
    with pytest.raises(ValueError, match="only in degrees"):
        from_cf(CORDEX | {"units": "rad"})
