"""Read every projected system of every authority in each format, and compare it with pyproj.

It fails on a difference of over 1 mm that has no known cause. It also fails if one of EPSG's
systems warns of anything but an ignored datum shift, or the meaning of +proj=eqc.
"""

import dataclasses
import re
import sys
import warnings
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
import pyproj
from pyproj.database import query_crs_info
from pyproj.exceptions import CRSError, ProjError

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))  # so that `gallery` can be imported

from gallery.reports import read_settings, table
from projections import from_cf, from_crs
from projections._frame.interface import metres_per_unit
from projections._warnings import is_about_shift

TOLERANCE = 0.001
UNEXPLAINED = "UNEXPLAINED"


def without(name, attributes):
    """Return CF attributes less one of them."""
    return {key: value for key, value in attributes.items() if key != name}


FORMATS = {
    "code": lambda crs: crs.srs,
    "WKT2": lambda crs: crs.to_wkt(),
    "WKT1, GDAL": lambda crs: crs.to_wkt("WKT1_GDAL"),
    "WKT1, ESRI": lambda crs: crs.to_wkt("WKT1_ESRI"),
    "PROJJSON": lambda crs: crs.to_json(),
    "PROJ string": lambda crs: crs.to_proj4(),
    "CF": lambda crs: crs.to_cf(),
    "CF, no WKT": lambda crs: without("crs_wkt", crs.to_cf()),
    "our CF": lambda crs: from_crs(crs).to_cf(),
    "our CF, no WKT": lambda crs: without("crs_wkt", from_crs(crs).to_cf()),
}
"""For each format, the function that writes a system in it. Older CF files have no WKT."""


def sample_places(projection, area):
    """Return three points in the area of use, or round the origin if it is wide or unknown."""
    if area is not None:
        width = area.east - area.west
        if width < 0:  # the area crosses the antimeridian
            width += 360
        if 0 < width <= 40:
            lon = area.west + width * np.array([0.2, 0.5, 0.9])
            lat = area.south + (area.north - area.south) * np.array([0.9, 0.5, 0.2])
            return lon, lat
    lat_0 = np.clip(getattr(projection, "lat_0", 0), -80, 80)
    return projection.lon_0 + np.array([-7.0, 2, 9]), lat_0 + np.array([3.0, -6, 8])


def read_with_pyproj(definition):
    """Return pyproj's projection for a text, or for a dictionary of CF attributes."""
    if isinstance(definition, dict):
        # With no longitude pyproj searches for Greenwich by name, which takes most of its time.
        definition = pyproj.CRS.from_cf({"longitude_of_prime_meridian": 0} | definition)
    return pyproj.Proj(definition)


def agrees(projection, places, image):
    """Tell whether a projection takes some places to the given x and y."""
    gaps = abs(np.subtract(projection.forward(*places), image)) * metres_per_unit(projection)
    return bool(np.all(gaps <= TOLERANCE))


def cause_in_cf(projection, attributes, places):
    """Return the known reason why pyproj reads CF attributes differently, or UNEXPLAINED."""
    unit = metres_per_unit(projection)
    if unit != 1:
        in_metres = {key: attributes[key] * unit for key in ("false_easting", "false_northing")}
        image = read_with_pyproj(attributes | in_metres)(*places)
        if agrees(projection, places, np.divide(image, unit)):
            return "pyproj does not read the units attribute"
    image = read_with_pyproj(without("horizontal_datum_name", attributes))(*places)
    if agrees(projection, places, image):
        return "pyproj prefers a later datum of the same name to the numbers"
    return UNEXPLAINED


def compare(projection, definition, places):
    """Say that pyproj reads a definition as we do, or else which known difference applies."""
    try:
        proj = read_with_pyproj(definition)
        theirs = np.array(proj(*places))
    except (CRSError, ProjError):
        return "PROJ cannot run it"
    if agrees(projection, places, theirs):
        return "agrees"

    unshifted = proj.srs.replace("+datum=WGS84", "+ellps=WGS84")
    unshifted = re.sub(r"\+(towgs84|nadgrids)=\S+", "", unshifted)
    if unshifted != proj.srs and agrees(projection, places, pyproj.Proj(unshifted)(*places)):
        return "pyproj shifts the datum"

    if "+proj=eqc" in proj.srs:
        on_sphere = dataclasses.replace(projection, spherical=True)
        if agrees(on_sphere, places, theirs):
            return "PROJ before 9.8 takes the ellipsoid for a sphere"

    if projection.axis[0] == "w":
        theirs[0] = -theirs[0]
    if projection.axis[1] == "s":
        theirs[1] = -theirs[1]
    if agrees(projection, places, theirs):
        return "pyproj drops the axes' directions"

    if "+proj=tmerc" in proj.srs:
        # The first term that PROJ's transverse Mercator leaves out is a few times n⁷a.
        omitted_term = 10 * projection.ellipsoid.n**7 * projection.ellipsoid.a
        if abs(projection.forward(*places) - theirs).max() < omitted_term:
            return "PROJ's series is too short for the planet"

    if isinstance(definition, dict) and "crs_wkt" not in definition:
        return cause_in_cf(projection, definition, places)
    return UNEXPLAINED


def unexpected_warnings(projection, definition, caught):
    """Return the texts of the warnings from reading a definition, unless they are expected."""
    texts = [str(warning.message) for warning in caught if not is_about_shift(warning.message)]
    is_eqc_string = isinstance(definition, str) and "+proj=eqc" in definition
    if is_eqc_string and projection.ellipsoid.f != 0 and len(texts) == 1:
        return []  # that one warning says that PROJ 9.8 changed the meaning of +proj=eqc
    return texts


def check_format(crs, write):
    """Return the outcome for a system in one format, and our unexpected warnings."""
    try:
        definition = write(crs)
    except (CRSError, ValueError):
        return "cannot be written", []
    read = from_cf if isinstance(definition, dict) else from_crs
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            projection = read(definition, engine="numpy")
        except ValueError:
            return "refused by name", []
    outcome = compare(projection, definition, sample_places(projection, crs.area_of_use))
    return outcome, unexpected_warnings(projection, definition, caught)


def main():
    """Print how often each outcome arises in each format."""
    settings = read_settings(__doc__)
    systems = query_crs_info(pj_types="PROJECTED_CRS", allow_deprecated=True)
    systems = systems[:: settings.choose(1, quick=1201)]
    counts, warned, faults = defaultdict(Counter), Counter(), []
    for system in systems:
        crs = pyproj.CRS.from_authority(system.auth_name, system.code)
        for name, write in FORMATS.items():
            outcome, warning_texts = check_format(crs, write)
            counts[outcome][name] += 1
            if warning_texts:
                warned[system.auth_name] += 1
            if outcome == UNEXPLAINED or (warning_texts and system.auth_name == "EPSG"):
                faults.append(f"{crs.srs} as {name}: {outcome} {warning_texts}")

    rows = []
    for outcome in sorted(counts, key=lambda outcome: counts[outcome].total(), reverse=True):
        rows.append([outcome, *(f"{counts[outcome][name]:,}" for name in FORMATS)])
    print(f"{len(systems):,} systems in PROJ {pyproj.proj_version_str}\n")
    print(table(["Outcome", *FORMATS], rows))
    print("\nReadings with unexpected warnings, by authority:", dict(warned))
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    with warnings.catch_warnings(action="ignore"):  # only those from our readers are of interest
        main()
