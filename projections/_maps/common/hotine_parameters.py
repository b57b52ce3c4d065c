"""What EPSG, WKT and CF call the parameters of Hotine's and the Swiss oblique Mercator."""

from projections._definitions import cf_names as cf

OBLIQUE_MERCATOR_CF_ATTRIBUTES = {
    "alpha": "azimuth_of_central_line",
    "lon_0": cf.LONGITUDE,
    "lat_0": cf.LATITUDE,
    "k_0": cf.SCALE,
}
CENTRE_PARAMETERS: dict[int | str, str] = {
    8815: "k_0",
    8816: "x_0",
    8817: "y_0",
    "Scale factor at projection centre": "k_0",
    "Scale factor on initial line": "k_0",
    "Easting at projection centre": "x_0",
    "Northing at projection centre": "y_0",
}
"""Our names for the parameters that apply at the centre, by their EPSG codes and their names."""
AZIMUTH_PARAMETERS: dict[int | str, str] = CENTRE_PARAMETERS | {
    8813: "alpha",
    8814: "gamma",
    "Azimuth at projection centre": "alpha",
    "Azimuth of initial line": "alpha",
    "azimuth": "alpha",
    "Angle from Rectified to Skew Grid": "gamma",
    "rectified_grid_angle": "gamma",
}
"""The same for EPSG's variants A and B, which give the central line by its azimuth."""
