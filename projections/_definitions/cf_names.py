"""The names that CF gives to attributes and units, and the variants that real files use."""

PARALLEL = "standard_parallel"
LATITUDE = "latitude_of_projection_origin"
LONGITUDE = "longitude_of_projection_origin"
MERIDIAN = "longitude_of_central_meridian"
VERTICAL = "straight_vertical_longitude_from_pole"
SCALE = "scale_factor_at_projection_origin"
MERIDIAN_SCALE = "scale_factor_at_central_meridian"

ORIGIN_ATTRIBUTES = {
    "lon_0": (LONGITUDE, MERIDIAN, VERTICAL),
    "lat_0": (LATITUDE,),
    "k_0": (SCALE, MERIDIAN_SCALE),
    "x_0": ("false_easting",),
    "y_0": ("false_northing",),
}
"""For each parameter of the origin and the scale, the attributes that may give it.

Any of them is accepted in any grid mapping, because files often use the name from another one.
"""
ELLIPSOID_ATTRIBUTES = {
    "a": ("semi_major_axis", "semimajor_radius", "earth_radius"),
    "rf": ("inverse_flattening",),
    "b": ("semi_minor_axis", "semiminor_radius", "earth_radius"),
    "pm": ("longitude_of_prime_meridian",),
}
"""For each of PROJ's parameters of the ellipsoid and the prime meridian, its attributes."""

WKT_ATTRIBUTES = ("crs_wkt", "spatial_ref", "esri_pe_string")
"""The attributes that hold WKT, in order of precedence."""
EPSG_CODE_ATTRIBUTES = ("epsg_code", "epsg", "srid")
"""The attributes that hold an EPSG code."""

UNIT_NAMES = {"m": "m", "km": "km", "ft": "ft", "us-ft": "US_survey_foot"}
"""CF's name for each of these units of PROJ's."""
