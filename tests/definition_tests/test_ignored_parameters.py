"""A part of a definition that has no effect is ignored, and a warning names it."""

import pytest

from projections import DefinitionWarning, from_cf, from_crs, from_proj
from tests.definition_tests.samples import CONE, CONE_STRING, as_in_pyproj, wkt1

SECANT = {"standard_parallel_1": 30, "standard_parallel_2": 50}
ON_SPHERE = f"{CONE_STRING} +R=6370000"


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        ("+proj=merc +lat_0=-27.5 +lon_0=13.5", r"\+lat_0=-27.5 has no effect on \+proj=merc"),
        ("+proj=laea +k=0.9", "k=0.9 has no effect"),
        ("+proj=merc +south", r"\+south has no effect"),
        ("+proj=tmerc +zone=33", "zone=33 has no effect"),
        ("+proj=lcc +lat_1=30 +lat_ts=10", "lat_ts=10 has no effect"),
        ("+proj=utm +zone=33 +x_0=0", r"x_0=0 contradicts \+proj=utm"),
        ("+proj=ups +lon_0=30", "lon_0=30 contradicts"),
        ("+proj=merc +lon_0=1 +lon_0=2", r"lon_0=2 contradicts \+lon_0=1; \+lon_0=1 is used"),
        ("+proj=merc +k=0.9 +k_0=0.8", r"\+k=0.9 contradicts \+k_0=0.8"),
        ("+proj=merc +lat_ts=10 +k=0.9", r"=0.9 contradicts \+lat_ts=10"),
        ("+proj=cea +lat_ts=0 +k=0.9", r"=0.9 contradicts \+lat_ts=0"),
        ("+proj=merc +datum=NAD27 +ellps=GRS80", r"GRS80 contradicts \+datum=NAD27"),
        ("+proj=merc +a=6378137 +rf=297 +b=6356752", r"b=6356752 contradicts \+rf=297"),
        ("+proj=merc +a=6378137 +R=6370000", r"a=6378137 contradicts \+R=6370000"),
        ("+proj=merc +R=6370000 +rf=297", r"rf=297 contradicts \+R=6370000"),
        ("+proj=merc +units=km +to_meter=1", r"to_meter=1 contradicts \+units=km"),
        (
            wkt1("Lambert_Conformal_Conic_2SP", **SECANT, scale_factor=0.9),
            "scale_factor=0.9 has no",
        ),
        (wkt1("Lambert_Conformal_Conic_1SP", latitude_of_origin=40, **SECANT), "standard_parallel"),
        (wkt1("Mercator_1SP", semi_minor=6378137), "semi_minor=6378137.0 has no effect"),
        ("IAU_2015:49962", "planetocentric.*geographic"),
    ],
    ids=lambda text: text[-40:],
)
def test_what_proj_ignores_is_ignored_with_a_warning(definition, message):
    with pytest.warns(DefinitionWarning, match=message) as caught:
        p = from_crs(definition)
    assert caught[0].filename == __file__
    assert p.forward(20, 50) == as_in_pyproj(definition, 20, 50)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("krovak +ellps=GRS80", "Bessel"),
        ("krovak +alpha=20", "alpha=20 has no effect"),
        ("omerc +alpha=20 +lon_0=5", "lon_0=5 has no effect"),
        ("omerc +alpha=20 +lat_1=5", "lat_1=5 has no effect"),
        ("omerc +alpha=20 +gamma=5 +no_rot", "gamma=5 has no effect"),
        ("omerc +lat_1=5 +lat_2=9 +no_uoff", "no_uoff has no effect"),
        ("stere +lat_0=40 +lat_ts=30", "lat_ts=30 has no effect"),
    ],
)
def test_what_proj_ignores_in_an_oblique_map_gets_a_warning(words, message):
    with pytest.warns(DefinitionWarning, match=message):
        from_proj(f"+proj={words}")


@pytest.mark.parametrize("word", ["+k=0.9", "+k_0=0.9"])
def test_a_warning_spells_the_scale_as_the_string_does(word):
    with pytest.warns(DefinitionWarning, match=f"\\{word} has no effect"):
        from_proj(f"+proj=laea {word}")


def test_a_repeated_word_is_compared_as_a_number_or_as_text():
    assert from_proj(f"{CONE_STRING} +lat_0=45.0").lat_0 == 45
    with pytest.warns(DefinitionWarning, match=r"\+units=m contradicts \+units=km"):
        assert from_proj("+proj=merc +units=km +units=m").units == "km"


@pytest.mark.parametrize("second", [1, 3])
def test_a_repeated_word_with_another_number(second):
    with pytest.warns(DefinitionWarning, match=rf"lon_0={second} contradicts \+lon_0=2"):
        assert from_proj(f"+proj=merc +lon_0=2 +lon_0={second}").lon_0 == 2


def test_a_sphere_has_no_hyperbolic_cassini():
    with pytest.warns(DefinitionWarning, match="hyperbolic has no effect on a sphere"):
        assert from_proj("+proj=cass +hyperbolic +R=1") == from_proj("+proj=cass +R=1")


@pytest.mark.parametrize(
    ("stray", "message"),
    [
        ({"flattening": 1 / 298.257223563}, "flattening=.* is not a CF attribute"),
        ({"eccentricity": 0.0818}, "eccentricity=0.0818 is not a CF attribute"),
        ({"standard_parallel_2": 50}, "standard_parallel_2=50 is not a CF attribute"),
        ({"latitude_of_true_scale": 70}, "true_scale=70 is not a CF attribute"),
        ({"x_0": 5000}, "x_0=5000 is not a CF attribute"),
        ({"source_crs": "EPSG:3035"}, "source_crs='EPSG:3035' contradicts grid_mapping_name"),
    ],
)
def test_a_stray_cf_attribute_that_looks_like_a_parameter_is_named(stray, message):
    with pytest.warns(DefinitionWarning, match=message):
        p = from_cf(CONE | {"semi_major_axis": 6370000} | stray)
    assert p.forward(10, 50) == as_in_pyproj(ON_SPHERE, 10, 50)
