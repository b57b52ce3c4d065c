"""Objects that a user can store, and what they hold and compute, as plain data."""

import dataclasses

import numpy as np

import auxcore
import projections
from projections import compat

_PLACED = "lon_0=-71.3, x_0=412345.6, y_0=-765432.1"
SAMPLES = [
    "WGS84",
    "Ellipsoid.sphere(6370997)",
    "Ellipsoid(3396190, -0.05)",
    f"AlbersEqualArea(lat_1=29.5, lat_2=45.5, lat_0=23, {_PLACED}, ellipsoid='clrk66')",
    "AlbersEqualArea(lat_1=-18, lon_0=-60)",
    f"CylindricalEqualArea(lat_ts=30, {_PLACED}, units='km')",
    "CylindricalEqualArea(k_0=0.75, over=True, lon_0=170)",
    f"LambertAzimuthalEqualArea(lat_0=52, {_PLACED}, ellipsoid=GRS80, axis='wnu')",
    f"LambertConformalConic(lat_1=33, lat_2=45, lat_0=23, {_PLACED}, units='us-ft')",
    "LambertConformalConic(lat_1=46.8, k_0=0.99987742, lon_0=-50, engine='mpmath')",
    "Mercator()",
    f"Mercator(lat_ts=42, {_PLACED}, ellipsoid='krass', engine='numba')",
    "Mercator(k_0=0.997, units=0.201168, ellipsoid=Ellipsoid(3396190, -0.05))",
    f"PolarStereographic(lat_0=-90, lat_ts=-71, {_PLACED}, axis='esu', engine='numpy')",
    f"TransverseMercator(lat_0=49, k_0=0.9996012717, {_PLACED}, ellipsoid='airy', axis='wsu')",
    f"WebMercator({_PLACED}, units='ft', over=True)",
    "utm(19, south=True)",
    "ups()",
    "from_crs('EPSG:2263')",
    "from_proj('+proj=laea +lat_0=45 +lon_0=-100 +R=6370997')",
    "from_cf(PolarStereographic(lat_ts=70, lon_0=-45).to_cf())",
    "utm(33).factors(12, 55)",
    "LambertAzimuthalEqualArea().factors([10, 180], [50, 0])",
    "to_utm(15.5, -33)",
    "to_utm([-103.67, 5, 0], [31.54, 88, 91])",
    "crosscheck(Mercator(), [0, 10], [90, 50])",
    "crosscheck(Mercator(), [0, 10], [90, 50]).forward",
    "caught(Mercator().forward, [[0, 10]], [[0, 90]])",
    "caught(LambertAzimuthalEqualArea().inverse, 1e8, 0)",
    "Stereographic(lat_0=40, lon_0=-100, k_0=0.9999)",
    f"ObliqueStereographic(lat_0=46.5, k_0=0.999912, {_PLACED})",
    f"SwissObliqueMercator(lat_0=30, {_PLACED}, ellipsoid='bessel')",
    "from_crs('EPSG:3078')",
    "from_proj('+proj=omerc +lat_0=40 +lat_1=35 +lon_1=-80 +lat_2=45 +lon_2=-60')",
    "from_crs('EPSG:5513')",
    "from_crs('EPSG:5516')",
    f"Cassini(lat_0=10, {_PLACED})",
    f"Polyconic(lat_0=30, {_PLACED})",
    "from_crs('EPSG:6247')",
    f"AzimuthalEquidistant(lat_0=20, {_PLACED})",
    f"Sinusoidal({_PLACED})",
    f"EquidistantConic(lat_1=20, lat_2=60, {_PLACED})",
    f"EquidistantCylindrical(lat_ts=30, {_PLACED})",
    f"EqualEarth({_PLACED})",
    f"Mollweide({_PLACED})",
    f"Robinson({_PLACED})",
    f"Orthographic(lat_0=20, {_PLACED})",
    "from_proj('+proj=nsper +lat_0=20 +lon_0=-60 +h=2e7 +R=6371000')",
    "from_proj('+proj=geos +lon_0=-75 +h=35786023 +sweep=x')",
    "from_proj('+proj=ob_tran +o_proj=longlat +o_lat_p=40 +lon_0=10 +R=6371229')",
    "Transformer(4326, 32619)",
    "Transformer('EPSG:4326', from_crs(29192), area=(-54, -30, -48, 0), ballpark='raise')",
    "Transformer(7912, 9000, epoch=2020.5, ballpark='allow', engine='numpy')",
    "Transformer(RotatedPole(o_lat_p=80), Mercator(units='km'))",
    "Transformer.from_pipeline('+proj=pipeline +step +proj=cart +step +proj=helmert +x=10 +y=-3 "
    "+step +inv +proj=cart +ellps=intl')",
    "Transformer(4326, 31370).operations[0]",
    "crosscheck(Transformer(4326, 32619), [-70, -68], 41)",
    "geodesic_inverse(-73.5, 41.125, 2.35, 48.86)",
    "rhumb_direct([-73.5, 0], 41.125, 60, 1e6)",
    "compat.Proj(proj='utm', zone=19, ellps='intl')",
    "compat.Transformer.from_crs(4326, 32619, always_xy=True)",
    "compat.Transformer.from_pipeline('+proj=merc +ellps=WGS84')",
    "compat.Geod(ellps='clrk66')",
]
_LON, _LAT = [-73.5, -50.25], [41.125, -12.5]


def _caught(method, *point):
    try:
        method(*point, errors="raise")
    except projections.DomainError as error:
        return error
    raise AssertionError(f"{point} is on the map")


def evaluate(text, source=""):
    """Evaluate a sample, a type's name or a repr among the public names.

    `compat` has a `Transformer` of its own, which is meant if the sample's `source` names `compat`.
    """
    modules = [auxcore, projections]
    if source.startswith("compat."):
        modules.append(compat)
    public = {name: getattr(module, name) for module in modules for name in module.__all__}
    return eval(text, public | {"caught": _caught, "compat": compat})


def contents(item, like=None):
    """Return all that an object holds; or given the contents of another, the same attributes."""
    if isinstance(item, np.ndarray):
        return f"{item.dtype}{item.shape} {item.tolist()}"
    if isinstance(item, compat.Transformer | compat.Geod):
        return {"type": type(item).__name__, "repr": repr(item)}
    if isinstance(item, projections.DomainError):
        names = "point", "index", "reason", "args"
    elif dataclasses.is_dataclass(item):
        names = [field.name for field in dataclasses.fields(item)]
    elif not (names := getattr(item, "_fields", None)):
        return repr(item)
    known = like["attributes"] if like else dict.fromkeys(names)
    attributes = {name: contents(getattr(item, name), known[name]) for name in known}
    return {"type": type(item).__name__, "attributes": attributes}


def results(item):
    """Return what an object computes, as lists of floats."""
    if isinstance(item, projections.Projection):
        image = item.forward(_LON, _LAT)
        found = {
            "forward": image,
            "inverse": item.inverse(*image),
            "factors": item.factors(_LON, _LAT),
        }
    elif isinstance(item, projections.Transformer):
        found = {"transformed": item.forward(_LON, _LAT, 100)}
    elif isinstance(item, compat.Transformer):
        found = {"transformed": item.transform(_LON, _LAT)}
    elif isinstance(item, compat.Geod):
        found = {"lines": item.inv(_LON, _LAT, _LON[::-1], _LAT[::-1])}
    elif isinstance(item, auxcore.Ellipsoid):
        found = {
            "figures": [item.b, item.n, item.e2],
            "arcs": auxcore.meridian_distance(_LAT, item),
        }
    elif isinstance(item, projections.ZonedPoints):
        found = {"inverse": projections.from_utm(*item)}
    else:
        found = {}
    return {name: np.array(values, float).ravel().tolist() for name, values in found.items()}
