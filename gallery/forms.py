"""Read every projected system of every authority in each of its forms, beside pyproj."""

import dataclasses
import re
import sys
import warnings
from collections import Counter, defaultdict

import numpy as np
import pyproj
from common import size
from pyproj.database import query_crs_info
from pyproj.exceptions import CRSError, ProjError

from projections import from_cf, from_crs
from projections._frame.units import unit_in_metres

TOLERANCE = 0.001


def without_wkt(attributes):
    """Return the single attributes, as an older file has them."""
    return {name: value for name, value in attributes.items() if name != "crs_wkt"}


FORMS = {
    "code": lambda crs: crs.srs,
    "WKT2": lambda crs: crs.to_wkt(),
    "WKT1, GDAL": lambda crs: crs.to_wkt("WKT1_GDAL"),
    "WKT1, ESRI": lambda crs: crs.to_wkt("WKT1_ESRI"),
    "PROJJSON": lambda crs: crs.to_json(),
    "PROJ string": lambda crs: crs.to_proj4(),
    "CF": lambda crs: crs.to_cf(),
    "CF, no WKT": lambda crs: without_wkt(crs.to_cf()),
    "our CF": lambda crs: from_crs(crs).to_cf(),
    "our CF, no WKT": lambda crs: without_wkt(from_crs(crs).to_cf()),
}


def places(p, area):
    """Return a few points in the area of use, or round the origin if it is wide or unknown."""
    east = area.east + 360 * (area.east < area.west)
    if not 0 < east - area.west <= 40:
        lat_0 = np.clip(getattr(p, "lat_0", 0), -80, 80)
        return p.lon_0 + np.array([-7.0, 2, 9]), lat_0 + np.array([3.0, -6, 8])
    shares = np.array([0.2, 0.5, 0.9])
    lat = area.south + (area.north - area.south) * shares[::-1]
    return area.west + (east - area.west) * shares, lat


def their_cf(attributes):
    """Return pyproj's reading. Its search for Greenwich by name would take most of the time."""
    return pyproj.CRS.from_cf({"longitude_of_prime_meridian": 0} | attributes)


def verdict(p, definition, place):
    """Say whether pyproj reads a definition as we do, or which listed difference applies."""
    ours, attributes = np.array(p.forward(*place)), isinstance(definition, dict)

    def agrees(theirs):
        return bool(np.all(abs(ours - theirs) * float(unit_in_metres(p.units)) <= TOLERANCE))

    try:
        proj = pyproj.Proj(their_cf(definition) if attributes else definition)
        theirs, string = np.array(proj(*place)), proj.srs
    except (CRSError, ProjError):
        return "PROJ cannot run it"
    if agrees(theirs):
        return "agrees"
    unshifted = re.sub(
        r"\+(towgs84|nadgrids)=\S+", "", string.replace("+datum=WGS84", "+ellps=WGS84")
    )
    if unshifted != string and agrees(pyproj.Proj(unshifted)(*place)):
        return "pyproj shifts the datum"
    if "+proj=eqc" in string:
        sphere = dataclasses.replace(p, spherical=True).forward(*place)
        if np.all(abs(sphere - theirs) * float(unit_in_metres(p.units)) <= TOLERANCE):
            return "PROJ before 9.8 takes the ellipsoid for a sphere"
    theirs *= [[-1 if letter in "ws" else 1] for letter in p.axis[:2]]
    if agrees(theirs):
        return "pyproj drops the axes' directions"
    # The first term that PROJ's transverse Mercator leaves out is a few times n⁷a.
    if "+proj=tmerc" in string and abs(ours - theirs).max() < 10 * p.ellipsoid.n**7 * p.ellipsoid.a:
        return "PROJ's series is too short for the planet"
    if attributes and "crs_wkt" not in definition:
        unit = float(unit_in_metres(p.units))
        in_metres = {k: definition[k] * unit for k in ("false_easting", "false_northing")}
        if unit != 1 and agrees(
            np.divide(pyproj.Proj(their_cf(definition | in_metres))(*place), unit)
        ):
            return "pyproj does not read the units attribute"
        nameless = {k: value for k, value in definition.items() if k != "horizontal_datum_name"}
        if agrees(pyproj.Proj(their_cf(nameless))(*place)):
            return "pyproj prefers a later datum of the same name to the numbers"
    return "UNEXPLAINED"


def try_form(crs, write):
    """Return the outcome for one form of a system, and our warnings."""
    with warnings.catch_warnings(action="ignore"):
        try:
            definition = write(crs)
        except (CRSError, ValueError):
            return "cannot be written", []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            p = (from_cf if isinstance(definition, dict) else from_crs)(definition, engine="numpy")
        except ValueError:
            return "refused by name", []
    with warnings.catch_warnings(action="ignore"):
        area = crs.area_of_use or pyproj.aoi.AreaOfUse(-180, -90, 180, 90)
        return verdict(p, definition, places(p, area)), [str(w.message) for w in caught]


systems = query_crs_info(pj_types="PROJECTED_CRS", allow_deprecated=True)[:: size(1, 1201)]
counts, warned, wrong = defaultdict(Counter), Counter(), []
for system in systems:
    crs = pyproj.CRS.from_authority(system.auth_name, system.code)
    for form, write in FORMS.items():
        outcome, notes = try_form(crs, write)
        counts[outcome][form] += 1
        notes = [note for note in notes if not re.search(r"datum shift|\+proj=eqc", note)]
        warned[system.auth_name] += bool(notes)
        if outcome == "UNEXPLAINED" or (notes and system.auth_name == "EPSG"):
            wrong.append(f"{crs.srs} as {form}: {outcome} {notes}")

print(f"{len(systems):,} systems in PROJ {pyproj.proj_version_str}\n")
print(f"| | {' | '.join(FORMS)} |\n|---|{'--:|' * len(FORMS)}")
for outcome, row in sorted(counts.items(), key=lambda item: -item[1].total()):
    print(f"| {outcome} | {' | '.join(f'{row[form]:,}' for form in FORMS)} |")
print("\nreadings that warn of more than a datum shift or eqc:", dict(warned))
if wrong:
    sys.exit("\n".join(wrong))
