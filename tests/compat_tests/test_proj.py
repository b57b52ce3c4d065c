"""`compat.Proj` against pyproj's."""

import numpy as np
import pyproj
import pytest
from pyproj.exceptions import CRSError, ProjError

from projections import DefinitionWarning
from projections.compat import Proj
from tests.compat_tests.comparison import CONTAINERS, assert_alike, assert_same_call

ROTATED = "+proj=ob_tran +o_proj=longlat +o_lat_p=40 +o_lon_p=0 +lon_0=10 +R=6371229"
MAPS = [
    *(3857, 3413, 32661, 31467, 5513, 5514, 2065, 2053, 27572, 2263, 27700, "EPSG:7405"),
    "+proj=utm +zone=33",
    "+proj=merc +units=km +x_0=1000 +pm=paris",
    "+proj=tmerc +axis=wsu +lon_0=14",
    "+proj=krovak +axis=swu +ellps=bessel",
    "+proj=moll",
    "+proj=webmerc +ellps=WGS84",
    "+proj=nsper +h=3e7 +lat_0=30",
    "+proj=sinu +ellps=GRS80",
    "+proj=eqc +R=6371000",
    "+proj=geos +h=35785831 +sweep=x",
    "+proj=utm +zone=33 +ellps=intl +towgs84=-87,-98,-121",
    "+proj=utm +zone=33 +ellps=bessel +towgs84=598.1,73.7,418.2,0.202,0.045,-2.455,6.7",
    "+proj=utm +zone=33 +datum=potsdam",
    {"proj": "utm", "zone": 33, "south": False, "ellps": "GRS80", "towgs84": [0, 0, 0]},
    pyproj.CRS("+proj=lcc +lat_1=40 +lat_2=60"),
    ROTATED,
    f"{ROTATED} +to_meter=0.0174532925199433",
    *(4326, 4807, "+proj=latlon", "+proj=longlat +lon_wrap=180"),
]
LON, LAT = np.array([15.0, 12.5]), np.array([50.0, 48.5])


def name(definition):
    return str(definition)[:70]


@pytest.mark.parametrize("definition", [*MAPS, 4978, "+proj=cart +a=6e6 +b=6e6"], ids=name)
def test_both_ways(definition):
    ours, theirs = Proj(definition), pyproj.Proj(definition)
    x, y, z = theirs.transform(LON, LAT, LON)
    # +datum=NAD83 moves pyproj's points by 0.1 mm.
    there = 1e-3 if definition == 2263 else 1e-6 if abs(x).max() > 400 else 1e-12
    assert_alike(ours.transform(LON, LAT, LON), (x, y, z), there)
    angles = np.radians([LON, LAT])
    assert_alike(ours(*angles, radians=True), theirs(*angles, radians=True), there)
    assert_alike(ours(x, y, inverse=True), theirs(x, y, inverse=True), 2e-9)
    failing = [15, np.nan, np.inf], [95, 1, 1]
    assert_alike(ours(*failing), theirs(*failing), 0)
    for attribute in "crs", "srs", "definition", "name", "has_inverse", "source_crs":
        assert getattr(ours, attribute) == getattr(theirs, attribute)


@pytest.mark.parametrize("definition", MAPS, ids=name)
def test_all_twelve_factors(definition):
    ours, theirs = (kind(definition).get_factors(LON, LAT) for kind in (Proj, pyproj.Proj))
    assert type(ours) is type(theirs)
    for field, got, expected in zip(theirs._fields, ours, theirs, strict=True):
        # PROJ's differences keep nine digits, and its formulas for two angles only half of them.
        assert_alike(got, expected, 2e-3 if "angle" in field or "angular" in field else 1e-7)


def test_containers():
    ours, theirs = Proj(32633), pyproj.Proj(32633)
    for make in CONTAINERS.values():

        def point(make=make):
            return make([15.5, 20, 10, 14]), make([50.5, 95, -20, 1])

        assert_same_call(ours, theirs, point, 1e-6)
        assert_alike(ours.get_factors(*point()), theirs.get_factors(*point()), 2e-3)


def test_options_and_failures():
    for p in Proj(3857), pyproj.Proj(3857):
        assert p(1e6, 0, True, True, True)[0] == pytest.approx(1e6 / 6378137)
        assert p.get_factors(0, np.pi / 3, radians=True).areal_scale == pytest.approx(4)
        assert set(p.get_factors(np.nan, 0, errcheck=True)) == {np.inf}
        for call in p, p.get_factors:
            with pytest.raises(ProjError):
                call(0, 95, errcheck=True)
            with pytest.raises(ProjError, match="same size"):
                call([0, 1], [0])


@pytest.mark.parametrize(
    ("arguments", "keywords"),
    [
        ((), {"proj": "utm", "zone": 18, "south": True, "ellps": "GRS80"}),
        (("+proj=utm",), {"zone": 18}),
        (("+proj=merc +units=us-ft", False), {}),
        (("+proj=merc +to_meter=0.3048",), {"preserve_units": False}),
        (("+proj=merc +units=km",), {"preserve_units": False}),
        ((2263,), {"preserve_units": False}),
        (("+proj=merc +over",), {}),
        (("+proj=longlat",), {}),
    ],
    ids=str,
)
def test_parameters(arguments, keywords):
    ours, theirs = Proj(*arguments, **keywords), pyproj.Proj(*arguments, **keywords)
    assert_alike(ours(286, 41), theirs(286, 41), 2e-4)
    assert ours.crs.axis_info[0].unit_name == theirs.crs.axis_info[0].unit_name


@pytest.mark.parametrize("definition", [3395, 3832, 4326, "+proj=eqc +R=6378137"])
def test_the_edges_of_a_global_grid_have_the_slack_of_proj(definition):
    ours, theirs = Proj(definition), pyproj.Proj(definition)
    beyond = np.array([0, 1e-12, 1e-11, 1e-10])
    lon = np.r_[180 + beyond, -180 - beyond]
    assert_alike(ours(lon, 0 * lon), theirs(lon, 0 * lon), 2e-6)
    if definition != 4326:
        x = lon * (np.pi * 6378137 / 180)
        assert_alike(ours(x, 0 * x, inverse=True), theirs(x, 0 * x, inverse=True), 1e-10)


def test_a_pole_has_the_slack_of_proj():
    for lat in 90 + 1e-11, 90 + 1e-10, [90 + 1e-11]:
        assert_alike(Proj(3413)(lat, lat), pyproj.Proj(3413)(lat, lat), 1e-9)


def test_a_code_says_which_equidistant_cylindrical_is_meant():
    assert Proj(32662)(0, 45)[1] == pytest.approx(6378137 * np.pi / 4)
    with pytest.warns(DefinitionWarning, match="9.8") as caught:
        assert Proj("+proj=eqc")(0, 45)[1] == pytest.approx(4984944.378)  # the meridian's arc
    assert len(caught) == 1


def test_an_init_string_warns_as_in_pyproj():
    with pytest.warns(FutureWarning, match="init"):
        assert Proj(init="epsg:32633") == Proj(32633)


@pytest.mark.parametrize("axis", ["wnu", "neu"])
def test_an_axis_that_pyproj_drops_is_dropped_with_a_warning(axis):
    with pytest.warns(DefinitionWarning, match=f"axis={axis} is ignored"):
        ours = Proj(proj="merc", axis=axis)
    assert_alike(ours(15, 50), pyproj.Proj(proj="merc", axis=axis)(15, 50), 1e-7)


@pytest.mark.filterwarnings("ignore:You will likely lose")
def test_the_geographic_system():
    ours, theirs = Proj(27700), pyproj.Proj(27700)
    assert ours.to_latlong().srs == theirs.to_latlong().srs
    assert ours.to_latlong_def() == theirs.to_latlong_def()
    assert ours.definition_string() == str(ours) == str(theirs)
    assert {name for name in dir(theirs) if name[0] != "_"} <= set(dir(ours))


@pytest.mark.parametrize(
    ("definition", "named"),
    [
        (None, "Invalid"),
        ("+proj=vandg", "vandg"),
        ("+proj=merc +R_V", "R_V"),
        ("+proj=longlat +geoc", "geoc"),
        ("+proj=merc +nadgrids=none.gsb", "none.gsb"),
    ],
)
def test_what_cannot_be_read_is_named(definition, named):
    with pytest.raises(CRSError, match=named):
        Proj(definition)


@pytest.mark.filterwarnings("ignore::projections.DefinitionWarning")
@pytest.mark.parametrize(
    "repeats",
    [
        "+lon_0=10 +lon_0=11 +units=us-ft",
        "+lon_0=10 +lon_0=11 +axis=wnu",
        "+units=ft +units=m",
        "+axis=wnu +axis=enu",
    ],
)
def test_the_first_of_a_repeated_parameter_counts(repeats):
    string = f"+proj=merc +ellps=GRS80 {repeats}"
    ours, theirs = (cls(string, preserve_units=False) for cls in (Proj, pyproj.Proj))
    assert_alike(ours(12, 50), theirs(12, 50), 1e-6)


@pytest.mark.parametrize("point", [(-np.inf, 1), (1, -np.inf)])
def test_errcheck_refuses_minus_infinity(point):
    for p in Proj(3857), pyproj.Proj(3857):
        assert p(*point) == (np.inf, np.inf)
        for call in p, p.get_factors:
            with pytest.raises(ProjError):
                call(*point, errcheck=True)
            with pytest.raises(ProjError):
                call(*([0, value] for value in point), errcheck=True)
