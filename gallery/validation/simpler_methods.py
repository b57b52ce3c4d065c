"""The EPSG methods in whose place PROJ may run a simpler one."""

import pyproj

SIMPLER_METHODS = {
    "1028": (1029, "Equidistant Cylindrical (Spherical)"),
    "9803": (9802, "Lambert Conic Conformal (2SP)"),
}
"""By a method's EPSG code, the code and the name of the simpler one."""


def with_simpler_method(crs):
    """Return a projected system with the simpler method in place of its own."""
    code, name = SIMPLER_METHODS[crs.coordinate_operation.method_code]
    projjson = crs.to_json_dict()
    projjson["conversion"]["method"] = {"name": name, "id": {"authority": "EPSG", "code": code}}
    del projjson["id"]
    return pyproj.CRS(projjson)
