"""`from_proj`: what a PROJ string means, and which strings are refused."""

import dataclasses
import re

import numpy as np
import pyproj
import pytest

import projections as P
from projections import (
    DefinitionWarning,
    Ellipsoid,
    EquidistantCylindrical,
    from_cf,
    from_crs,
    from_proj,
)
from projections._definitions.angles import PRIME_MERIDIANS
from projections._definitions.ellipsoids import DATUMS
from projections._frame.units import LENGTH_UNITS
from tests.definition_tests.samples import as_in_pyproj

RADIUS = 6378137.0


STRINGS = [
    "proj=merc lat_ts = 20 lon_0=+5 ellps=WGS84 no_defs",
    "+proj=merc +k=0.9 +k_0=0.90 +lat_0=0 +ellps=intl +type=crs",
    "+proj=merc +a=6378137 +b=6378137 +lat_ts=0 +lon_0=0 +k=1 +nadgrids=@null +wktext",
    "+proj=webmerc +ellps=intl",
    "+proj=merc +lon_0=-170 +over +ellps=WGS84",
    "+proj=stere +lat_0=90 +lat_ts=90 +k=0.994",
    "+proj=stere +lat_0=90 +lat_ts=70 +k=1 +a=6378273 +b=6356889.449",
    "+proj=stere +lat_0=90 +lat_ts=0",
    "+proj=ups +south +ellps=intl",
    "+proj=utm +zone=33 +south +units=ft",
    "+proj=utm +zone=33 +north +pm=paris +ellps=intl",
    "+proj=etmerc +lat_0=49d30'N +lon_0=2d20'14.025\"W +x_0=1e5",
    "+proj=tmerc +lon_0=0.2r +lat_0=-10d30 +axis=wsu",
    "+proj=tmerc +axis=neu +lon_0=10°30' +vunits=m",
    "+proj=lcc +lat_1=30",
    "+proj=lcc +lat_2=30",
    "+proj=lcc +lat_1=30 +over +ellps=WGS84",
    "+proj=lcc +lat_1=30 +wktext +ellps=WGS84",
    "+proj=lcc +lat_1=30 +lat_0=20 +k_0=0.99",
    "+proj=lcc +lat_1=30 +lat_2=40 +to_meter=0.3 +x_0=1000",
    "+proj=aea +lat_1=30 +k=1 +ellps=intl",
    "+proj=cea +k=0.9 +pm=-3.5",
    "+proj=cea +lat_ts=30 +units=us-ft +to_meter=0.3048006096012192",
    *(
        f"+proj=laea +lat_0=40 {figure}"
        for figure in (
            "+R=6370000",
            "+a=6370000",
            "+a=6370000 +rf=200",
            "+a=6370000 +f=0.004",
            "+a=6370000 +es=0.01",
            "+a=6370000 +e=0.1",
            "+ellps=intl +a=6370000",
            "+ellps=intl +b=6370000",
            "+ellps=intl +R_A",
            "+datum=WGS84 +a=6370000 +b=6370000",
            "+ellps=WGS84 +R=6370000",
            "+ellps=WGS84 +datum=WGS84",
        )
    ),
    *(f"+proj=merc +ellps={name}" for name in pyproj.get_ellps_map()),
    *(f"+proj=merc +pm={name}" for name in PRIME_MERIDIANS),
    *(f"+proj=merc +x_0=100 +units={name}" for name in LENGTH_UNITS),
    *(f"+proj=merc +datum={name}" for name in DATUMS if name != "NAD83"),
]


@pytest.mark.parametrize("string", STRINGS)
def test_a_string_means_what_it_means_to_pyproj(string):
    lon, lat = [20, 11], [50, -5]
    theirs = pyproj.Proj(string.replace(" = ", "=").replace("=+", "="))(lon, lat)
    assert np.array(from_proj(string).forward(lon, lat)) == pytest.approx(
        np.array(theirs), rel=1e-12, abs=1e-7
    )


@pytest.mark.parametrize(
    "words",
    [
        "omerc +lat_0=40 +lonc=10 +alpha=120",
        "omerc +lat_0=-40 +lonc=10 +alpha=-30 +gamma=10 +no_off",
        "omerc +lat_0=40 +lonc=10 +gamma=20",
        "omerc +lat_0=0 +lonc=10 +alpha=90",
        "omerc +lat_0=40 +lonc=10 +alpha=20 +no_rot +x_0=5 +y_0=7",
        "omerc +lat_0=40 +lonc=10 +alpha=20 +pm=paris",
        "omerc +lat_0=40 +lat_1=50 +lon_1=-5 +lat_2=10 +lon_2=30 +pm=paris",
        "omerc +lat_0=-20 +lat_1=-50 +lon_1=170 +lat_2=10 +lon_2=-160 +no_rot",
        "somerc +lat_0=-20 +lon_0=10 +k_0=0.9",
        "krovak +x_0=10 +y_0=20",
        "krovak +czech +x_0=10 +y_0=20 +k=1",
        "mod_krovak +axis=wsu +x_0=10 +y_0=20",
    ],
)
def test_strings_of_oblique_maps_mean_what_they_do_in_proj(words):
    string = f"+proj={words} +ellps=bessel"
    p = from_proj(string, engine="numpy")
    assert from_proj(p.to_proj()) == p
    lon, lat = [25, -20], [50, 35]
    for text in string, p.to_proj():
        expected = pyproj.Transformer.from_pipeline(text).transform(lon, lat)
        assert np.allclose(p.forward(lon, lat), expected, rtol=0, atol=1e-5)


def test_the_sphere_of_the_web_is_web_mercator():
    assert from_proj(pyproj.Proj("EPSG:3857").srs) == P.WebMercator()


def test_a_negative_scale_is_a_south_oriented_grid():
    assert from_crs("ESRI:102480").forward(14.5, -23) == as_in_pyproj(2046, 14.5, -23)
    assert from_proj("+proj=tmerc +k=-1 +x_0=10 +y_0=20").forward(0, 0) == (10, 20)


def test_a_scale_factor_may_repeat_the_true_parallel():
    plain = P.PolarStereographic(lat_ts=60, ellipsoid=P.Ellipsoid.sphere(6371000))
    scale = (1 + np.sin(np.radians(60))) / 2
    assert from_proj(f"+proj=stere +lat_0=90 +lat_ts=60 +k={scale} +R=6371000") == plain
    assert (
        from_cf(plain.to_cf() | {"scale_factor_at_projection_origin": np.float32(scale)}) == plain
    )


def test_a_word_without_its_plus_sign_still_counts():
    assert from_proj("proj=utm zone=33 ellps=WGS84 south").y_0 == 10_000_000


def test_a_string_for_eqc_on_an_ellipsoid_warns_and_gives_the_old_meaning():
    with pytest.warns(DefinitionWarning, match="as in PROJ 9.8") as caught:
        p = from_proj("+proj=eqc +lat_ts=30 +lon_0=10 +datum=WGS84 +units=km")
    assert p == EquidistantCylindrical(lat_ts=30, lon_0=10, units="km")
    old = from_proj(re.search("write '(.*)'", str(caught[0].message))[1])
    assert old == dataclasses.replace(p, ellipsoid=Ellipsoid.sphere(RADIUS))
    assert from_proj(dataclasses.replace(p, spherical=True).to_proj()) == old


@pytest.mark.parametrize(
    ("string", "message"),
    [
        ("", "does not spell out"),
        ("+init=epsg:32633", "from_crs"),
        ("+proj=vandg", "proj='vandg'"),
        ("+proj=loxim +lat_1=45", "proj='loxim'"),
        ("+proj=stere +lat_0=-90 +lat_ts=71", "lat_ts=71"),
        ("+proj=utm +zone=33 +south=False", "south=False"),
        ("+proj=utm +zone=33 +south +north", "contradicts"),
        ("+proj=utm +zone=23S", "zone=23S"),
        ("+proj=utm +zone=61", "zone=61"),
        ("+proj=utm +lon_0=3", "zone is missing"),
        ("+proj=utm +zone=24K", "zone=24K"),
        ("+proj=utm +zone=33 +lon_0=9", "lon_0=9 contradicts .zone=33"),
        ("+proj=stere +lat0=90", "lat0=90 is not a supported"),
        ("+proj=merc +ellps=WGS 84", "'WGS' is unknown"),
        ("+proj=merc +type=pipeline", "type='pipeline'"),
        ("+proj=merc +lon0=10", "lon0=10 is not a supported"),
        ("+proj=merc +geoc", "geoc is not a supported"),
        ("+proj=merc +lon_0= +k=1", "needs a value"),
        ("+proj=merc +lon_0=10,5", "not an angle"),
        ("+proj=merc +lon_0=10d75'", "60 or more"),
        ("+proj=merc +lat_ts=10E", "N or S"),
        ("+proj=merc +x_0=1_0", "not a number"),
        ("+proj=merc +rf=297", "only a shape"),
        ("+proj=merc +a=6378137 +es=1.5", "es=1.5"),
        ("+proj=merc +to_meter=1/0", "to_meter"),
        ("+proj=merc +axis=eeu", "axis=eeu"),
        ("+proj=merc +pm=atlantis", "pm=atlantis"),
    ],
)
def test_bad_strings(string, message):
    with pytest.raises(ValueError, match=message):
        from_proj(string)


def test_a_value_without_a_name_is_refused():
    with pytest.raises(ValueError, match="=5 is not a supported"):
        from_proj("+proj=merc +lon_0=1 +=5")


def test_a_figure_too_prolate_for_projs_sphere_of_equal_area():
    with pytest.raises(ValueError, match="too far from 0"):
        from_proj("+proj=cea +a=1 +b=2 +R_A")


def test_an_angle_beyond_the_range_of_doubles_is_refused():
    with pytest.raises(ValueError, match="is not an angle"):
        from_proj(f"+proj=merc +lon_0={'9' * 400}d")


def test_a_long_value_is_quoted_by_its_two_ends():
    with pytest.raises(ValueError, match=f"'{'a' * 40}…{'z' * 40}'"):
        from_proj("a" * 500 + "z" * 500)


def test_ob_tran_is_read_only_as_a_rotated_pole():
    with pytest.raises(ValueError, match="only as a rotated pole"):
        from_proj("+proj=ob_tran +o_proj=moll +o_lat_p=45")
