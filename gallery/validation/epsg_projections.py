"""Load every current projected system of EPSG, and compare it with pyproj in its area of use.

Each difference of over 10 µm is tested for the known causes, and the script fails if none applies.
"""

import sys
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
import pyproj
from pyproj.database import get_database_metadata, query_crs_info

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))  # so that `gallery` can be imported

from gallery.reports import read_settings, table
from gallery.validation.pyproj_angles import PyprojAngles
from gallery.validation.simpler_methods import SIMPLER_METHODS, with_simpler_method
from projections import Transformer, from_crs
from projections._crosscheck import length_text
from projections._crosscheck.distances import on_ground
from projections._frame.interface import metres_per_unit

TOLERANCE = 1e-5
LABORDE, LABORDE_PLACE, LABORDE_IMAGE = "9813", (44.457572222, -16.1898), (188333.848, 1098841.091)
"""The method's code, and EPSG's worked example of it, which is given to a millimetre."""

AGREES = "within 10 µm both ways"
INEXACT_INVERSE = "within 10 µm forward; PROJ's inverse does not undo its forward, and ours does"
SIMPLER = "PROJ runs a simpler method, and is within 10 µm of that"
SERIES = "PROJ runs a truncated series, and ours meets EPSG's worked example"
NOT_IN_PROJ = "PROJ cannot run it"
UNEXPLAINED = "unexplained"


class PyprojConversion:
    """PROJ's conversion from a system's own geographic base, in our order of axes and our degrees.

    `pyproj.Proj` would add a shift from WGS 84, which for NAD83 is 0.1 mm.
    """

    def __init__(self, crs):
        base = crs.geodetic_crs
        self.transformer = pyproj.Transformer.from_crs(base, crs)
        self.angles = PyprojAngles(base)
        self.latitude_first = base.axis_info[0].direction == "north"
        self.northing_first = crs.axis_info[0].name in ("Northing", "Southing")

    def forward(self, lon, lat):
        """Return x and y."""
        angles = swapped_if(self.latitude_first, self.angles.from_ours(lon, lat))
        return swapped_if(self.northing_first, self.transformer.transform(*angles))

    def inverse(self, x, y):
        """Return the longitude and the latitude."""
        image = swapped_if(self.northing_first, (x, y))
        angles = self.transformer.transform(*image, direction="INVERSE")
        return self.angles.to_ours(*swapped_if(self.latitude_first, angles))


def swapped_if(condition, pair):
    """Return two coordinates, in the other order if the condition holds."""
    first, second = pair
    if condition:
        return second, first
    return first, second


def places_in(area):
    """Return 5 × 5 longitudes and latitudes inside an area of use."""
    east = area.east
    if east < area.west:  # the area crosses the antimeridian
        east += 360
    lon, lat = np.meshgrid(
        np.linspace(area.west, east, 11)[1::2], np.linspace(area.south, area.north, 11)[1::2]
    )
    return lon.ravel(), lat.ravel()


def gap_on_map(projection, one, other):
    """Return the largest distance in metres between map points; NaN if either side has a NaN."""
    return np.hypot(*np.subtract(one, other)).max() * metres_per_unit(projection)


def gap_on_ground(projection, places, found):
    """Return the largest distance in metres between longitudes and latitudes."""
    return on_ground(projection.ellipsoid, projection.engine, places[1], places, found).max()


def compare_with_proj(projection, crs, places, image):
    """Return the outcome, and the largest difference in metres."""
    try:
        proj = PyprojConversion(crs)
    except pyproj.exceptions.ProjError:
        return NOT_IN_PROJ, 0
    their_image = proj.forward(*places)
    forward_gap = gap_on_map(projection, image, their_image)
    inverse_gap = gap_on_ground(projection, places, proj.inverse(*image))
    if forward_gap <= TOLERANCE:
        if inverse_gap <= TOLERANCE:
            return AGREES, max(forward_gap, inverse_gap)
        # Both agree on the image of each place, so an inverse that misses the place is wrong.
        return INEXACT_INVERSE, inverse_gap
    if crs.coordinate_operation.method_code in SIMPLER_METHODS:
        simpler_image = from_crs(with_simpler_method(crs), engine="numpy").forward(*places)
        if gap_on_map(projection, simpler_image, their_image) <= TOLERANCE:
            return SIMPLER, forward_gap
    if crs.coordinate_operation.method_code == LABORDE:
        miss = gap_on_map(projection, projection.forward(*LABORDE_PLACE), LABORDE_IMAGE)
        if miss <= 0.001:
            return SERIES, forward_gap
    return UNEXPLAINED, forward_gap


def check_system(crs):
    """Return the outcome, with the largest difference from PROJ or else what is wrong."""
    try:
        projection = from_crs(crs, engine="numpy")
    except ValueError as error:
        return UNEXPLAINED, error
    places = places_in(crs.area_of_use)
    image = projection.forward(*places)
    transformer = Transformer(crs.geodetic_crs, crs, engine="numpy")
    own_gaps = {
        "inverse": gap_on_ground(projection, places, projection.inverse(*image)),
        "Transformer.forward": gap_on_map(projection, transformer.forward(*places), image),
        "Transformer.inverse": gap_on_ground(projection, places, transformer.inverse(*image)),
    }
    for name, gap in own_gaps.items():
        if np.isnan(gap) or gap > TOLERANCE / 100:
            return UNEXPLAINED, f"{name} misses by {gap:.3g} m"
    return compare_with_proj(projection, crs, places, image)


def outcome_row(outcome, results):
    """Return the row for an outcome, given the method and the difference of each of its systems."""
    largest = max((metres for _, metres in results), default=0)
    methods = ""
    if outcome != AGREES:
        counts = Counter(method for method, _ in results)
        methods = ", ".join(f"{method} ({count})" for method, count in counts.most_common())
    return [outcome, len(results), length_text(largest) if largest else "", methods]


def main():
    """Print how many systems have each outcome."""
    settings = read_settings(__doc__)
    systems = query_crs_info("EPSG", pj_types="PROJECTED_CRS")[:: settings.choose(1, quick=97)]
    results, faults = defaultdict(list), []
    for system in systems:
        crs = pyproj.CRS.from_epsg(system.code)
        method = crs.coordinate_operation.method_name
        outcome, detail = check_system(crs)
        if outcome == UNEXPLAINED:
            faults.append(f"EPSG:{system.code}, {method}: {detail}")
        else:
            results[outcome].append((method, detail))

    loaded = len(systems) - len(faults)
    print(f"PROJ {pyproj.proj_version_str}, EPSG {get_database_metadata('EPSG.VERSION')}")
    print(f"{loaded} of {len(systems)} systems ({loaded / len(systems):.2%}) load and transform\n")
    outcomes = AGREES, INEXACT_INVERSE, SIMPLER, SERIES, NOT_IN_PROJ
    rows = [outcome_row(outcome, results[outcome]) for outcome in outcomes]
    print(table(["Result", "Systems", "Largest difference", "Methods"], rows, text_columns=(0, 3)))
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
