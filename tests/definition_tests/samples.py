"""Definitions and expected values that the tests of the readers and writers share."""

import warnings

import pyproj
import pytest

# The start of a geographic system in WKT1, for `wkt1` to complete.
HUGHES_WKT = (
    'GEOGCS["g",DATUM["d",SPHEROID["Hughes",6378273,298.279411123064]],PRIMEM["Greenwich",0],'
)
WGS84_WKT = 'GEOGCS["g",DATUM["d",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],'

# CF grid mappings, and PROJ strings. CONE and CONE_STRING are the same projection.
CONE = {
    "grid_mapping_name": "lambert_conformal_conic",
    "standard_parallel": [30, 60],
    "longitude_of_central_meridian": 10,
    "latitude_of_projection_origin": 45,
}
CONE_STRING = "+proj=lcc +lat_1=30 +lat_2=60 +lon_0=10 +lat_0=45"
MERCATOR = {
    "grid_mapping_name": "mercator",
    "longitude_of_projection_origin": 0,
    "scale_factor_at_projection_origin": 1,
}
SHIFTED = "+proj=utm +zone=31 +ellps=intl +towgs84=-87,-98,-121"
GOES = {
    "grid_mapping_name": "geostationary",
    "perspective_point_height": 35786023.0,
    "semi_major_axis": 6378137.0,
    "semi_minor_axis": 6356752.31414,
    "inverse_flattening": 298.2572221,
    "latitude_of_projection_origin": 0.0,
    "longitude_of_projection_origin": -75.0,
    "sweep_angle_axis": "x",
}
CORDEX = {
    "grid_mapping_name": "rotated_latitude_longitude",
    "grid_north_pole_latitude": 39.25,
    "grid_north_pole_longitude": -162.0,
}


def wkt1(method, base=WGS84_WKT, tail="", **parameters):
    """Return the WKT1 of a projected system in metres. `tail` goes before its last bracket."""
    listed = "".join(f'PARAMETER["{name}",{value}],' for name, value in parameters.items())
    unit = 'UNIT["degree",0.0174532925199433]'
    return f'PROJCS["x",{base}{unit}],PROJECTION["{method}"],{listed}UNIT["metre",1]{tail}]'


SEA_ICE = wkt1(
    "Polar_Stereographic",
    HUGHES_WKT,
    ',AXIS["X",UNKNOWN],AXIS["Y",UNKNOWN]',
    latitude_of_origin=-70,
    central_meridian=0,
    scale_factor=1,
)


def as_in_pyproj(definition, *point):
    """Return what equals pyproj's x and y for a point, to a thousandth of their unit."""
    with warnings.catch_warnings(action="ignore"):
        return pytest.approx(pyproj.Proj(definition)(*point), rel=0, abs=1e-3)


def to_the_centimetre(x, y):
    """Return what equals a position that was rounded to the centimetre."""
    return pytest.approx((x, y), rel=0, abs=0.006)
