"""Construction, and PROJ strings."""

import math
import pickle

import numpy as np
import pyproj
import pytest

import projections as P
from projections import from_proj
from projections._definitions.angles import PRIME_MERIDIANS
from projections._definitions.ellipsoids import DATUMS
from projections._frame.units import LENGTH_UNITS


@pytest.mark.parametrize(
    ("kind", "parameters", "message"),
    [
        (P.Mercator, {"lat_ts": 90}, "lat_ts=90.0 must be between -90 and 90"),
        (P.Mercator, {"lat_ts": 10, "k_0": 0.9}, "both set the scale"),
        (P.Mercator, {"k_0": 0}, "k_0=0 must be greater than 0"),
        (P.Mercator, {"lat_0": 10}, "lat_0=10 is not a parameter of Mercator"),
        (P.Mercator, {"ellps": "GRS80"}, r"did you mean ellipsoid\?"),
        (P.Mercator, {"k": 1}, r"did you mean k_0\?"),
        (P.Mercator, {"latts": 1}, r"did you mean lat_ts\?"),
        (P.Mercator, {"k_0": 1e305}, r"k_0=1e\+305 must be from 1e-50 to 1e\+50"),
        (P.TransverseMercator, {"k_0": 1e-305}, "k_0=1e-305 must be from"),
        (P.Mercator, {"units": 1e-320}, "units=1e-320 must be from"),
        (P.Mercator, {"ellipsoid": P.Ellipsoid(1e305, 0)}, r"a=1e\+305 must be from"),
        (P.Mercator, {"lon_0": math.nan}, "lon_0=nan must be finite"),
        (P.Mercator, {"lon_0": "10"}, "lon_0='10' must be a real number"),
        (P.Mercator, {"units": "furlong"}, "units='furlong' is not one of"),
        (P.Mercator, {"ellipsoid": "earth"}, "'earth' is unknown"),
        (P.Mercator, {"engine": "gpu"}, "engine='gpu'"),
        (P.Mercator, {"over": "False"}, "over='False'"),
        (P.PolarStereographic, {"lat_0": 45}, "lat_0=45.0 must be 90 or -90"),
        (P.PolarStereographic, {"lat_0": -90, "lat_ts": 71}, "lat_ts=71.0 must be from 0 to -90"),
        (P.LambertConformalConic, {}, "lat_1 is missing"),
        (P.LambertConformalConic, {"lat_1": 90, "lat_2": 60}, "both at the same pole"),
        (P.LambertConformalConic, {"lat_1": 30, "lat_0": -90}, "infinitely far"),
        (P.AlbersEqualArea, {}, "missing"),
        (P.AlbersEqualArea, {"lat_1": 90, "lat_2": -90}, "opposite poles"),
        (P.LambertAzimuthalEqualArea, {"lat_0": 91}, "lat_0=91 must be from -90 to 90"),
        (P.TransverseMercator, {"ellipsoid": P.Ellipsoid(6.4e6, 0.5)}, "too far from 0"),
    ],
)
def test_bad_parameters(kind, parameters, message):
    with pytest.raises(ValueError, match=message):
        kind(**parameters)


def test_parameters_go_by_keyword():
    with pytest.raises(TypeError):
        P.Mercator(10)


def test_a_stored_projection_holds_only_public_parameters():
    stored = b"cauxcore._stored\nrestore\n(Vprojections\nVMercator\n(dVlat_ts\nF42.0\nstR."
    assert pickle.loads(stored) == P.Mercator(lat_ts=42)
    used = P.Mercator()
    used.forward(1.0, 2.0)
    assert pickle.dumps(used) == pickle.dumps(P.Mercator())
    assert b"_maps" not in pickle.dumps(used)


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


def test_no_datum_is_shifted():
    # pyproj.Proj would take both inputs for WGS84, and move them by 0.1 mm and by 100 m.
    with pytest.warns(UserWarning, match="Transformer"):
        shifted = from_proj("+proj=merc +ellps=intl +towgs84=-87,-98,-121")
    assert shifted == P.Mercator(ellipsoid="intl")
    assert from_proj("+proj=merc +datum=NAD83") == P.Mercator(ellipsoid="GRS80")


def test_the_sphere_of_the_web_is_web_mercator():
    assert from_proj(pyproj.Proj("EPSG:3857").srs) == P.WebMercator()


@pytest.mark.parametrize(
    ("string", "message"),
    [
        ("", "does not spell out"),
        ("+init=epsg:32633", "from_crs"),
        ("+proj=vandg", "proj='vandg'"),
        ("+proj=bonne +lat_1=45", "proj='bonne'"),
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
