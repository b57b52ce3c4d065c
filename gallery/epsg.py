"""Load every current projected system of EPSG, and compare it with pyproj in its area of use.

A difference of over 10 µm must be of a known kind, and is tested for being so.
"""

import math
import sys
from collections import Counter, defaultdict

import numpy as np
import pyproj
from common import row, size
from pyproj.database import get_database_metadata, query_crs_info

from projections import Transformer, from_crs
from projections._crosscheck import length_text
from projections._crosscheck.projection import on_ground
from projections._definitions.declarations import epsg_methods_of
from projections._frame.interface import metres_per_unit
from projections._maps import PROJECTIONS

TOLERANCE = 1e-5
LEAST_SHARE = 0.997
METHODS = {str(method.code) for kind in PROJECTIONS for method in epsg_methods_of(kind)}
SIMPLER_METHODS = {
    "1028": (1029, "Equidistant Cylindrical (Spherical)"),
    "9803": (9802, "Lambert Conic Conformal (2SP)"),
}
"""What PROJ may run in place of a method."""

AGREES = "within 10 µm both ways"
INVERSE = "within 10 µm forward; PROJ's inverse does not undo its forward, and ours does"
SIMPLER = "PROJ runs a simpler method, and is within 10 µm of that"
UNRUN = "PROJ cannot run it"
REFUSED = "refused by name"
UNEXPLAINED = "unexplained"
KINDS = AGREES, INVERSE, SIMPLER, UNRUN, REFUSED, UNEXPLAINED


class Peer:
    """PROJ's conversion from a system's own base, in our order of axes and in our degrees.

    `pyproj.Proj` would add a shift from WGS 84, which for NAD83 is 0.1 mm.
    """

    def __init__(self, crs):
        base = crs.geodetic_crs
        self.run = pyproj.Transformer.from_crs(base, crs).transform
        self.base_order = -1 if base.axis_info[0].direction == "north" else 1
        self.order = -1 if crs.axis_info[0].name in ("Northing", "Southing") else 1
        self.unit = round(math.degrees(base.axis_info[0].unit_conversion_factor), 12)
        self.meridian = 0
        if base.prime_meridian.longitude:  # PROJ's Paris is 0.25 mm from EPSG's
            greenwich = pyproj.Transformer.from_crs(base, "+proj=longlat +ellps=GRS80")
            self.meridian = greenwich.transform(0, 0)[0]

    def forward(self, lon, lat):
        """Return x and y."""
        angles = np.array([lon - self.meridian, lat]) / self.unit
        return np.array(self.run(*angles[:: self.base_order]))[:: self.order]

    def inverse(self, x, y):
        """Return the longitude and the latitude."""
        angles = self.run(*(x, y)[:: self.order], direction="INVERSE")
        lon, lat = np.array(angles)[:: self.base_order] * self.unit
        return lon + self.meridian, lat


def places_in(area):
    """Return 25 longitudes and latitudes."""
    east = area.east + 360 * (area.east < area.west)
    spans = (area.west, east), (area.south, area.north)
    return [axis.ravel() for axis in np.meshgrid(*(np.linspace(*s, 11)[1::2] for s in spans))]


def on_map(p, one, other):
    """Return the largest distance in metres between map points; NaN if either side has one."""
    return np.hypot(*np.subtract(one, other)).max() * metres_per_unit(p)


def from_places(p, places, found):
    """Return the largest distance in metres on the ground."""
    return on_ground(p.ellipsoid, p.engine, places[1], places, found).max()


def beside_proj(p, crs, places, image):
    """Return the kind of agreement, and the largest difference."""
    try:
        peer = Peer(crs)
    except pyproj.exceptions.ProjError:
        return UNRUN, 0
    theirs = peer.forward(*places)
    forward, inverse = on_map(p, image, theirs), from_places(p, places, peer.inverse(*image))
    if forward <= TOLERANCE:
        # Both agree on the image of each place, so an inverse that misses the place is wrong.
        return (AGREES, max(forward, inverse)) if inverse <= TOLERANCE else (INVERSE, inverse)
    if simpler := SIMPLER_METHODS.get(crs.coordinate_operation.method_code):
        tree, (code, name) = crs.to_json_dict(), simpler
        tree["conversion"]["method"] = {"name": name, "id": {"authority": "EPSG", "code": code}}
        if on_map(p, from_crs(tree, engine="numpy").forward(*places), theirs) <= TOLERANCE:
            return SIMPLER, forward
    return UNEXPLAINED, forward


def judge(crs):
    """Return a system's kind, and its largest difference from PROJ or else what is wrong."""
    method = crs.coordinate_operation
    try:
        p = from_crs(crs, engine="numpy")
    except ValueError as error:
        by_name = method.method_code not in METHODS and method.method_name in str(error)
        return (REFUSED, 0) if by_name else (UNEXPLAINED, error)
    places = places_in(crs.area_of_use)
    image = p.forward(*places)
    t = Transformer(crs.geodetic_crs, crs, engine="numpy")
    for what, miss in (
        ("inverse", from_places(p, places, p.inverse(*image))),
        ("Transformer.forward", on_map(p, t.forward(*places), image)),
        ("Transformer.inverse", from_places(p, places, t.inverse(*image))),
    ):
        if not miss <= TOLERANCE / 100:
            return UNEXPLAINED, f"{what} misses by {miss:.3g} m"
    return beside_proj(p, crs, places, image)


systems = query_crs_info("EPSG", pj_types="PROJECTED_CRS")[:: size(1, 97)]
found = defaultdict(list)
for system in systems:
    crs = pyproj.CRS.from_epsg(system.code)
    kind, difference = judge(crs)
    found[kind].append((system.code, crs.coordinate_operation.method_name, difference))

loaded = len(systems) - len(found[REFUSED]) - len(found[UNEXPLAINED])
print(f"PROJ {pyproj.proj_version_str}, EPSG {get_database_metadata('EPSG.VERSION')}")
print(f"{loaded} of {len(systems)} systems ({loaded / len(systems):.2%}) load and transform")
row("Result", "Systems", "Largest difference", "Methods")
for kind in KINDS[:-1]:
    methods = Counter(method for _, method, _ in found[kind])
    largest = max((difference for *_, difference in found[kind]), default=0)
    names = ", ".join(f"{name} ({count})" for name, count in methods.most_common())
    row(kind, methods.total(), length_text(largest) if largest else "", names * (kind != AGREES))
if found[UNEXPLAINED]:
    sys.exit("\n".join("EPSG:{}, {}: {}".format(*fault) for fault in found[UNEXPLAINED]))
if loaded < size(LEAST_SHARE, 0) * len(systems):
    sys.exit(f"fewer than {LEAST_SHARE:.1%} of the systems load")
