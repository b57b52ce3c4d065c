"""Finding a dataset's longitudes and latitudes, and the datum that they are on."""

from typing import Any

from auxcore._runtime import require
from projections._definitions.crs_parameters import prime_meridian
from projections._readers.cf.earth import helmert_terms
from projections._readers.cf.grids import geographic_quantity
from projections._readers.cf.precedence import whole_definition
from projections._readers.cf.values import PLACEHOLDERS, quote, read_prime_meridian
from projections._readers.cf.variables import DatasetMetadata, VariableMetadata

_USUAL_NAMES = {
    "longitude": ("lon", "longitude", "long", "lons", "xlong", "nav_lon"),
    "latitude": ("lat", "latitude", "lats", "xlat", "nav_lat"),
}
_DATUM_ATTRIBUTES = (
    "earth_radius",
    "semi_major_axis",
    "horizontal_datum_name",
    "geographic_crs_name",
    "reference_ellipsoid_name",
)


def find_lonlat(metadata: DatasetMetadata) -> tuple[VariableMetadata | None, ...]:
    """Return the longitude and the latitude, found by their labels or else by their names."""
    variables = metadata.variables.values()
    cell_bounds = {variable.text("bounds") for variable in variables}
    candidates = [each for each in variables if each.dims and each.name not in cell_bounds]

    def find(quantity: str) -> VariableMetadata | None:
        found = [each for each in candidates if geographic_quantity(each) == quantity]
        found = found or [each for each in candidates if is_named_as(each, quantity)]
        # A dimension's own coordinate comes before any other.
        found = [each for each in found if each.dims == (each.name,)] or found
        if len(found) > 1 and all(len(each.dims) == 1 for each in found):
            raise ValueError(
                f"{' and '.join(str(each.name) for each in found)} could each be the {quantity}: "
                "pass only the variables of one grid"
            )
        return found[0] if found else None

    return find("longitude"), find("latitude")


def is_named_as(variable: VariableMetadata, quantity: str) -> bool:
    """Tell whether a variable is named as a longitude or a latitude, and nothing says otherwise."""
    units = variable.text("units").lower()
    is_in_degrees = units in ("", "1") or units.startswith("deg")
    is_rotated = variable.text("standard_name").startswith("grid_")
    return str(variable.name).lower() in _USUAL_NAMES[quantity] and is_in_degrees and not is_rotated


def geographic_crs_of(mapping: VariableMetadata | None) -> Any:
    """Return the system of a grid mapping that is not projected. With none, it is WGS 84."""
    if mapping is None:
        return "EPSG:4326"
    definition = whole_definition(mapping.attributes)
    if definition is not None:
        return definition
    has_datum = any(mapping.text(name).lower() not in PLACEHOLDERS for name in _DATUM_ATTRIBUTES)
    has_shift = "towgs84" in mapping.attributes
    if not has_datum and not has_shift and read_prime_meridian(mapping.attributes) == 0:
        return "EPSG:4326"
    pyproj = require("pyproj")
    try:
        crs = pyproj.CRS.from_cf(dict(mapping.attributes))
    except pyproj.exceptions.CRSError as error:
        raise ValueError(f"{mapping.name}: pyproj cannot read this grid mapping: {error}") from None
    return _with_datum_shift(crs, mapping) if has_shift else crs


def _with_datum_shift(crs: Any, mapping: VariableMetadata) -> str:
    """Give a system the datum of the mapping's `towgs84`, which pyproj reads only on a map."""
    terms = helmert_terms(mapping.attributes)
    if terms is None:
        raise ValueError(
            f"{mapping.name}: {quote(mapping.attributes, 'towgs84')} must be 3, 6 or 7 numbers"
        )
    ellipsoid = crs.ellipsoid
    return (
        f"+proj=longlat +a={ellipsoid.semi_major_metre!r} +b={ellipsoid.semi_minor_metre!r} "
        f"+pm={prime_meridian(crs)!r} +towgs84={','.join(map(repr, terms))}"
    )
