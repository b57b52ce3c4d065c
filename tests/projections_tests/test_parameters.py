"""The constructors: what they refuse, and what a stored projection holds."""

import math
import pickle

import pytest

import projections as P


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
        (P.Cassini, {"lat_0": 91}, "lat_0"),
        (P.Cassini, {"hyperbolic": "yes"}, "hyperbolic"),
        (P.ColombiaUrban, {"lat_0": 90}, "not at a pole"),
        (P.ColombiaUrban, {"h_0": 1e7}, "h_0"),
        (P.ColombiaUrban, {"h_0": 2550, "lat_0": 89.9999}, "overlap"),
        (P.AzimuthalEquidistant, {"ellipsoid": P.Ellipsoid(1, 0.3)}, "too far from 0"),
        (P.AzimuthalEquidistant, {"guam": True, "ellipsoid": "sphere"}, "only on an ellipsoid"),
        (P.EquidistantConic, {}, "lat_1 and lat_2 are missing"),
        (P.EquidistantConic, {"lat_1": 90, "lat_2": -90}, "opposite poles"),
        (P.EquidistantCylindrical, {"lat_ts": -90}, "not at a pole"),
        (P.EquidistantCylindrical, {"lat_0": 91}, "lat_0"),
        (P.EquidistantCylindrical, {"spherical": "yes"}, "spherical"),
        (P.Orthographic, {"units": "rad"}, "units='rad'"),
        (P.VerticalPerspective, {"h": -5}, "h=-5"),
        (P.Geostationary, {}, "h is missing"),
        (P.Geostationary, {"h": 35786023.0, "sweep": "z"}, "sweep='z'"),
        (P.RotatedPole, {}, "o_lat_p is missing"),
        (P.RotatedPole, {"o_lat_p": 30, "x_0": 5}, "no x_0"),
        (P.RotatedPole, {"o_lat_p": 30, "units": "km"}, "needs a sphere"),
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
