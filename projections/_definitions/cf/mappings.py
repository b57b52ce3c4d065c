"""The names that CF gives to mappings, parameters and units."""

PARALLEL = "standard_parallel"
_LAT = "latitude_of_projection_origin"
_LON = "longitude_of_projection_origin"
_MERIDIAN = "longitude_of_central_meridian"
_VERTICAL = "straight_vertical_longitude_from_pole"
SCALE = "scale_factor_at_projection_origin"
_MERIDIAN_SCALE = "scale_factor_at_central_meridian"

MAPPINGS: dict[str, tuple[str, dict[str, str]]] = {
    "mercator": ("merc", {"lon_0": _LON, "lat_ts": PARALLEL, "k_0": SCALE}),
    "polar_stereographic": (
        "stere",
        {"lon_0": _VERTICAL, "lat_0": _LAT, "lat_ts": PARALLEL, "k_0": SCALE},
    ),
    "stereographic": ("stere", {"lon_0": _LON, "lat_0": _LAT, "k_0": SCALE}),
    "lambert_conformal_conic": (
        "lcc",
        {"lon_0": _MERIDIAN, "lat_0": _LAT, "lat_1": PARALLEL},
    ),
    "lambert_azimuthal_equal_area": (
        "laea",
        {"lon_0": _LON, "lat_0": _LAT},
    ),
    "transverse_mercator": (
        "tmerc",
        {"lon_0": _MERIDIAN, "lat_0": _LAT, "k_0": _MERIDIAN_SCALE},
    ),
    "albers_conical_equal_area": (
        "aea",
        {"lon_0": _MERIDIAN, "lat_0": _LAT, "lat_1": PARALLEL},
    ),
    "lambert_cylindrical_equal_area": (
        "cea",
        {"lon_0": _MERIDIAN, "lat_ts": PARALLEL, "k_0": SCALE},
    ),
}
"""Each mapping's name in PROJ, and the attribute that holds each of its parameters."""

SYNONYMS = {
    "lon_0": (_LON, _MERIDIAN, _VERTICAL),
    "lat_0": (_LAT,),
    "k_0": (SCALE, _MERIDIAN_SCALE),
    "a": ("semi_major_axis", "semimajor_radius", "earth_radius"),
    "rf": ("inverse_flattening",),
    "b": ("semi_minor_axis", "semiminor_radius", "earth_radius"),
    "x_0": ("false_easting",),
    "y_0": ("false_northing",),
    "pm": ("longitude_of_prime_meridian",),
}
"""The attributes under which files are found to give each number."""
NUMERIC = {PARALLEL}.union(*SYNONYMS.values())

UNITS = {"m": "m", "km": "km", "ft": "ft", "US_survey_foot": "us-ft"}
"""The names in CF, and in PROJ."""
