"""Compare `Transformer` with pyproj's, from EPSG:4326 to every projected system and back.

Each difference of over 0.1 mm is tested for the known causes, and the script fails if none applies.
"""

import math
import sys
import warnings
from collections import defaultdict
from functools import cache
from pathlib import Path

import numpy as np
import pyproj
from pyproj.database import get_database_metadata, query_crs_info

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))  # so that `gallery` can be imported

from gallery.examples import METRES_PER_DEGREE
from gallery.reports import read_settings, table
from gallery.validation.pyproj_angles import PyprojAngles
from projections import Transformer, from_crs
from projections._crosscheck import length_text

TOLERANCE = 1e-4

AGREES = "within 0.1 mm"
ANGLES = "within 0.1 mm, once pyproj's angles are degrees from Greenwich"
INVERSE = "within 0.1 mm, once PROJ's inverse projection is made to undo its forward one"
SWAPPED = "within 0.1 mm, once pyproj's southing and westing are swapped"
METHOD = "within 0.1 mm as far as the projection, whose EPSG formula PROJ does not have"
MISSING_STEP = "PROJ takes a step that we lack, and `missing` lists it"
NEITHER = "neither has an operation that can run"
UNEXPLAINED = "unexplained"
OUTCOMES = AGREES, ANGLES, SWAPPED, INVERSE, METHOD, MISSING_STEP, NEITHER, UNEXPLAINED
"""From the best to the worst."""

NOT_IN_PROJ = {
    "Equidistant Cylindrical",
    "Lambert Conic Conformal (2SP Belgium)",
    "Lambert Conic Conformal (West Orientated)",
    "Polar Stereographic (variant C)",
}
"""PROJ runs another formula, or none. So pyproj is asked only for the geographic coordinates."""


def worse(one, other):
    """Return the worse of two outcomes."""
    return max(one, other, key=OUTCOMES.index)


def wrapped(degrees):
    """Return an angle from −180° to 180°."""
    return (degrees + 180) % 360 - 180


class System:
    """One of EPSG's systems, and how our coordinates in it relate to pyproj's.

    `pyproj_crs` is what pyproj is asked for. `best_outcome` is AGREES, or else it names the
    conversion that the coordinates need before they can be compared.
    """

    def __init__(self, code):
        self.name = f"EPSG:{code}"
        self.pyproj_crs = crs = pyproj.CRS.from_epsg(code)
        self.projection = None
        self.best_outcome = AGREES
        if crs.is_projected:
            self.projection = from_crs(crs, engine="numpy")
            if crs.coordinate_operation.method_name in NOT_IN_PROJ:
                self.pyproj_crs = crs.geodetic_crs
                self.best_outcome = METHOD
            elif [axis.direction for axis in crs.axis_info[:2]] == ["south", "west"]:
                self.best_outcome = SWAPPED
        if not self.pyproj_crs.is_projected:
            self.angles = PyprojAngles(self.pyproj_crs)
            if not self.angles.are_ours:
                self.best_outcome = worse(self.best_outcome, ANGLES)

    def coordinates_of(self, lon, lat):
        """Return our coordinates of some places."""
        if self.projection is None:
            return np.array([lon, lat])
        return np.array(self.projection.forward(lon, lat))

    def for_pyproj(self, points):
        """Return our coordinates as pyproj has them."""
        if self.best_outcome == SWAPPED:
            return np.flipud(points)
        if self.pyproj_crs.is_projected:
            return points
        if self.projection is not None:
            points = self.projection.inverse(*points)
        lon, lat = points
        meridian = self.angles.prime_meridian
        return self.angles.from_ours(meridian + wrapped(lon - meridian), lat)

    def distances(self, ours, theirs):
        """Return the metres between results: 0 where neither has one, infinity where one has."""
        dx, dy = self.for_pyproj(ours) - theirs
        if self.pyproj_crs.is_projected:
            metres = np.hypot(dx, dy) * self.pyproj_crs.axis_info[0].unit_conversion_factor
        else:
            unit = self.angles.degrees_per_unit
            east = wrapped(dx * unit) * np.cos(np.radians(theirs[1] * unit))
            metres = np.hypot(east, dy * unit) * METRES_PER_DEGREE
        metres[np.isnan(metres)] = np.inf
        metres[~np.isfinite(ours[0]) & ~np.isfinite(theirs[0])] = 0
        return metres

    def corrected_for_inverse(self, points):
        """Move map points to make up for the error of PROJ's inverse projection, using only PROJ.

        PROJ's inverse takes the result to the places that its forward takes to `points`.
        """
        crs = self.pyproj_crs
        project = pyproj.Transformer.from_crs(crs.geodetic_crs, crs, always_xy=True).transform
        corrected = points
        for _ in range(3):
            round_trip = project(*project(*corrected, direction="INVERSE"))
            corrected = corrected + points - round_trip
        return corrected


@cache
def load_system(code):
    """Return a system, or None if we do not have its projection."""
    try:
        return System(code)
    except ValueError:
        return None


def places_in(box):
    """Return 7 × 7 points in a box. None is on a round number, where areas have their edges."""
    west, south, east, north = box
    width = east - west
    if width < 0:  # the box crosses the antimeridian
        width += 360
    fractions = np.linspace(0.0123457, 0.9873211, 7)
    lon, lat = np.meshgrid(west + fractions * width, south + fractions * (north - south))
    return wrapped(lon.ravel()), lat.ravel()


def takes_missing_operation(ours, theirs, point, direction):
    """Tell whether pyproj moves a point by an operation that our transformer lists as missing."""
    theirs.transform(*point, direction=direction)
    try:
        name = theirs.get_last_used_operation().description
    except pyproj.exceptions.ProjError:  # it has only one operation
        name = theirs.description
    steps = {step for step in name.split(" + ") if not step.startswith("axis order")}
    return any(steps == set(operation.name.split(" + ")) for operation in ours.missing)


def compare_one_way(ours, theirs, start, end, box, direction):
    """Return the outcome from one system to the other, and the largest difference in metres."""
    points = start.coordinates_of(*places_in(box))
    transform = ours.forward if direction == "FORWARD" else ours.inverse
    our_results = np.array(transform(*points))
    if not np.isfinite(our_results).any():
        return UNEXPLAINED, math.inf

    def gaps_for(inputs):
        return end.distances(our_results, np.array(theirs.transform(*inputs, direction=direction)))

    their_inputs = start.for_pyproj(points)
    gaps = gaps_for(their_inputs)
    largest = gaps.max()
    if largest <= TOLERANCE:
        return worse(start.best_outcome, end.best_outcome), largest
    if start.pyproj_crs.is_projected:
        gaps = gaps_for(start.corrected_for_inverse(their_inputs))
        if gaps.max() <= TOLERANCE:
            return INVERSE, largest
    for point in their_inputs.T[gaps > TOLERANCE]:
        if not takes_missing_operation(ours, theirs, point, direction):
            return UNEXPLAINED, largest
    return MISSING_STEP, largest


def compare(source, target, box):
    """Return the worse outcome of the two directions, and the largest difference in metres."""
    try:
        theirs = pyproj.Transformer.from_crs(source.pyproj_crs, target.pyproj_crs, always_xy=True)
    except pyproj.exceptions.ProjError:
        theirs = None
    try:
        ours = Transformer(source.name, target.name, engine="numpy")
    except ValueError:
        ours = None
    if ours is None and theirs is None:
        return NEITHER, math.inf
    if ours is None or theirs is None:
        return UNEXPLAINED, math.inf
    forward, forward_gap = compare_one_way(ours, theirs, source, target, box, "FORWARD")
    inverse, inverse_gap = compare_one_way(ours, theirs, target, source, box, "INVERSE")
    return worse(forward, inverse), max(forward_gap, inverse_gap)


def print_outcomes(title, pairs):
    """Print how many pairs have each outcome, and return the number that are unexplained."""
    results = defaultdict(list)
    for source, target, box in pairs:
        pair = f"{source.name} to {target.name}"
        outcome, metres = compare(source, target, box)
        results[outcome].append((metres, pair))
        if outcome == UNEXPLAINED:
            print(f"unexplained: {metres:.3g} m, {pair}", file=sys.stderr)
    rows = []
    for outcome in OUTCOMES:
        metres, pair = max(results[outcome], default=(0, ""))
        largest = length_text(metres) if 0 < metres < math.inf else ""
        rows.append([outcome, len(results[outcome]), largest, pair])
    print(f"\n{title}: {len(pairs)}\n")
    print(table(["Result", "Count", "Largest difference", "At"], rows), flush=True)
    return len(results[UNEXPLAINED])


def main():
    """Print the table of outcomes, and fail if any is unexplained."""
    settings = read_settings(__doc__)
    projected = query_crs_info("EPSG", pj_types="PROJECTED_CRS")
    from_wgs84 = []
    for system in projected[:: settings.choose(1, quick=1499)]:
        target = load_system(system.code)
        if target is not None:
            from_wgs84.append((load_system("4326"), target, system.area_of_use.bounds))

    print(f"PROJ {pyproj.proj_version_str}, EPSG {get_database_metadata('EPSG.VERSION')}")
    unexplained = print_outcomes("From EPSG:4326 and back", from_wgs84)
    if unexplained:
        sys.exit(f"{unexplained} differences are unexplained")


if __name__ == "__main__":
    with warnings.catch_warnings(action="ignore"), np.errstate(invalid="ignore"):
        main()
