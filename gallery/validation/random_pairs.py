"""Compare `Transformer` with pyproj on random pairs of EPSG systems, with and without grids.

The pairs overlap, and a third of them have compound or three-dimensional ends. Each is run both
ways on random points in the shared area, in three settings: with no grids; with all the grids as
`grids=`; and with all the grids in pyproj's own folders. pyproj always has the same grids.

A pair that differs by over 1 mm must warn, be refused by name, or show one of PROJ's known errors,
which is tested for. The script also checks that more grids never make a stated accuracy worse, and
that a compound system never loses its horizontal shift. It fails if anything is unexplained.
"""

import argparse
import math
import os
import random
import sys
import warnings
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyproj
from pyproj.database import query_crs_info

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))  # so that `gallery` can be imported

from gallery.examples import METRES_PER_DEGREE
from gallery.validation.simpler_methods import SIMPLER_METHODS
from projections import BallparkWarning, Transformer
from projections._crosscheck.peer import Peer, proj_with_grids
from projections._transform.interface import areas, system_of

TOLERANCE = 0.001
POINTS = 5
PAIRS_PER_PROCESS = 50
SETTINGS = "no grids", "grids=", "pyproj's folders"

AGREES = "within 1 mm"
NEITHER_RUNS = "neither library has an operation"
WARNS = "differs, and warns"
REFUSED = "refused, with the reason that is printed"
PROJ_LACKS_MAP = "PROJ cannot run the projection"
PROJ_INVERSE = "PROJ's error: its inverse projection does not undo its forward"
PROJ_METHOD = "PROJ's error: it runs a simpler projection"
PROJ_GUESSES = "PROJ's error: it guesses, though it has a published shift with fewer grids"
UNEXPLAINED = "unexplained"
KINDS = (
    *(AGREES, NEITHER_RUNS, WARNS, REFUSED, PROJ_LACKS_MAP),
    *(PROJ_INVERSE, PROJ_METHOD, PROJ_GUESSES, UNEXPLAINED),
)


class Pair(NamedTuple):
    """Two systems, and places in the area that they share."""

    source: str
    target: str
    lon: np.ndarray
    lat: np.ndarray
    has_heights: bool


def systems_of_type(*types):
    """Return the code and the area of each current EPSG system of some types."""
    infos = (info for kind in types for info in query_crs_info("EPSG", pj_types=kind))
    return [(info.code, info.area_of_use.bounds) for info in infos if info.area_of_use]


def random_pairs(count, seed):
    """Yield pairs of overlapping systems."""
    chance = random.Random(seed)
    geographic, projected = systems_of_type("GEOGRAPHIC_2D_CRS"), systems_of_type("PROJECTED_CRS")
    compound, vertical = systems_of_type("COMPOUND_CRS"), systems_of_type("VERTICAL_CRS")
    ellipsoidal = systems_of_type("GEOGRAPHIC_3D_CRS", "GEOCENTRIC_CRS")

    def overlapping(systems, area):
        """Return a random system, and the largest part of an area that it shares."""
        for code, own_area in chance.sample(systems, len(systems)):
            parts = [part for part in areas.overlaps(area, own_area) if areas.size(part) > 0]
            if parts:
                return code, max(parts, key=areas.size)
        raise LookupError

    def end(area, has_heights):
        if not has_heights:
            return overlapping(chance.choice([geographic, projected]), area)
        kind = chance.choices(["compound", "ellipsoidal", "combined"], weights=[2, 2, 1])[0]
        if kind != "combined":
            return overlapping(compound if kind == "compound" else ellipsoidal, area)
        heights, area = overlapping(vertical, area)
        horizontal, area = overlapping(chance.choice([geographic, projected]), area)
        if len(pyproj.CRS.from_epsg(horizontal).axis_info) > 2:
            raise LookupError
        return f"{horizontal}+{heights}", area

    made = 0
    while made < count:
        has_heights = made % 3 == 2
        try:
            source, area = end(areas.WORLD, has_heights)
            target, (west, south, east, north) = end(area, has_heights)
        except LookupError:
            continue
        if source != target:
            lon = np.array([chance.uniform(west, east) for _ in range(POINTS)])
            lat = np.array([chance.uniform(south, north) for _ in range(POINTS)])
            yield Pair(f"EPSG:{source}", f"EPSG:{target}", lon, lat, has_heights)
            made += 1


def source_points(pair):
    """Return the places in the source's coordinates."""
    system, heights = system_of(pair.source, []), np.linspace(-20, 900, POINTS)
    if system.geocentric:
        geographic = f"+proj=cart +a={system.ellipsoid.a} +f={system.ellipsoid.f}"
        return Transformer.from_pipeline(geographic, engine="numpy").forward(
            pair.lon, pair.lat, heights
        )
    x, y = system.coordinates(pair.lon, pair.lat)
    return (x, y, heights) if pair.has_heights else (x, y)


def metres_apart(system, one, other):
    """Return the distance for each point. Where only one side has a result, it is infinite."""
    one, other = np.array(one), np.array(other)
    with np.errstate(invalid="ignore"):
        gaps = one - other
        if system.geographic:
            gaps[0] = ((gaps[0] + 180) % 360 - 180) * np.cos(np.radians(one[1]))
    units = [
        METRES_PER_DEGREE if unit == "degrees" else unit for unit in system.coordinate_kind.units
    ]
    metres = np.linalg.norm(gaps * np.array(units[: len(gaps)])[:, None], axis=0)
    has_one, has_other = np.isfinite(one).all(axis=0), np.isfinite(other).all(axis=0)
    return np.where(has_one & has_other, metres, np.where(has_one == has_other, 0, np.inf))


def projection_fault(code, x, y):
    """Return the kind of error, if any, that PROJ makes in a system's own projection."""
    system = system_of(code, [])
    if system.projection is None:
        return None
    crs = system.horizontal_crs
    try:
        peer = Peer.between(crs.geodetic_crs, crs)
    except pyproj.exceptions.ProjError:
        return PROJ_LACKS_MAP
    if crs.coordinate_operation.method_code in SIMPLER_METHODS:
        return PROJ_METHOD
    back = peer.transform(peer.transform((x, y), inverse=True), inverse=False)
    return PROJ_INVERSE if metres_apart(system, (x, y), back).max() > TOLERANCE / 2 else None


def verdict_on(pair, transformer, points, caught):
    """Return the kind of a pair's outcome, for a transformer that could be made."""
    try:
        peer = Peer.between(pyproj.CRS(pair.source), pyproj.CRS(pair.target))
    except pyproj.exceptions.ProjError:
        faults = [projection_fault(code, *points[:2]) for code in pair[:2]]
        return PROJ_LACKS_MAP if PROJ_LACKS_MAP in faults else WARNS if caught else UNEXPLAINED
    results = transformer.forward(*points)
    inputs_back = np.where(np.isfinite(results), results, peer.transform(points, inverse=False))
    for inverse, inputs in (False, points), (True, tuple(inputs_back)):
        ours = transformer.inverse(*inputs) if inverse else results
        start, end = (pair.target, pair.source) if inverse else (pair.source, pair.target)
        gaps = metres_apart(system_of(end, []), ours, peer.transform(inputs, inverse))
        if gaps.max() <= TOLERANCE:
            continue
        worst = [np.array([column[gaps.argmax()]]) for column in inputs]
        if projection_fault(start, *worst[:2]) == PROJ_INVERSE and gaps.max() < 0.01:
            return PROJ_INVERSE
        if PROJ_METHOD in (projection_fault(start, *worst[:2]), projection_fault(end, *ours[:2])):
            return PROJ_METHOD
        if caught:
            return WARNS
        their_result = peer.transform(worst, inverse)
        if not np.isfinite(their_result).all() or "allpark" in peer.operation_at(worst, inverse):
            return PROJ_GUESSES
        return UNEXPLAINED
    return AGREES


def outcome(pair, grids):
    """Return the kind of a pair's outcome in the present setting."""
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
        try:
            transformer = Transformer(pair.source, pair.target, grids=grids, engine="numpy")
            return verdict_on(pair, transformer, source_points(pair), caught)
        except ValueError as error:
            print(f"{pair.source} to {pair.target} is refused: {error}", file=sys.stderr)
    try:
        peer = Peer.between(pyproj.CRS(pair.source), pyproj.CRS(pair.target))
    except pyproj.exceptions.ProjError:
        return NEITHER_RUNS
    try:
        points = source_points(pair)
    except ValueError:  # auxproj lacks the source's projection
        return REFUSED
    return REFUSED if np.isfinite(peer.transform(points, inverse=False)).any() else NEITHER_RUNS


class Statement(NamedTuple):
    """What a transformer says of its accuracy at a pair's places, and what it does there."""

    accuracies: np.ndarray
    """At each place, the best accuracy of the operations whose area holds it."""
    grid_names: set
    loses_shift: bool


def statement(pair, grids):
    """Return what the transformer with some grids states. None if it is refused."""
    with warnings.catch_warnings(action="ignore"):
        try:
            transformer = Transformer(pair.source, pair.target, grids=grids, engine="numpy")
            operations = transformer.operations
            loses_shift = loses_horizontal_shift(pair, transformer, grids)
        except ValueError:
            return None
    accuracies = np.full(POINTS, math.inf)
    for operation in operations:
        for k, place in enumerate(zip(pair.lon, pair.lat, strict=True)):
            if operation.accuracy is not None and areas.overlaps(operation.area, place * 2):
                accuracies[k] = min(accuracies[k], operation.accuracy)
    words = (word for operation in operations for word in operation.pipeline.split())
    names = {word.partition("=")[2] for word in words if word.startswith(("+grids=", "+file="))}
    return Statement(accuracies, names, loses_shift)


def loses_horizontal_shift(pair, transformer, grids):
    """Tell whether a compound pair leaves points in place that its horizontal parts would move."""
    source, target = system_of(pair.source, []), system_of(pair.target, [])
    if not (source.crs.is_compound or target.crs.is_compound):
        return False
    if source.geocentric or target.geocentric:
        return False
    ends = [system.horizontal_crs.to_2d().to_wkt() for system in (source, target)]
    x, y, z = source_points(pair)
    with warnings.catch_warnings(action="ignore", category=BallparkWarning):
        flat = Transformer(*ends, grids=grids, engine="numpy").forward(x, y)
    unshifted = target.coordinates(pair.lon, pair.lat)
    stays = metres_apart(target, transformer.forward(x, y, z)[:2], unshifted) < TOLERANCE
    # Two published shifts between the same datums may differ by some metres, and one may be 0.
    return bool((stays & (metres_apart(target, flat, unshifted) > 5)).any())


def monotony_faults(pair, folder, chance):
    """Yield what goes wrong as one grid is added at random, and then all of them."""
    with_all = statement(pair, folder)
    names = sorted(with_all.grid_names if with_all else [])
    names = names or [name for name in sorted(os.listdir(folder)) if name.endswith(".tif")]
    one_grid = os.path.join(folder, chance.choice(names))
    statements = [statement(pair, ()), statement(pair, one_grid), with_all]
    for fewer, more in (statements[:2], statements[1:], statements[::2]):
        if fewer is not None and (more is None or (more.accuracies > fewer.accuracies).any()):
            yield "more grids give a worse stated accuracy"
            break
    if any(each is not None and each.loses_shift for each in statements):
        yield "the horizontal shift is lost"


def sweep(pairs, folder):
    """Return the pairs by setting and outcome, and each fault that adding grids brings.

    It leaves the grids in pyproj's folders, so each call needs a new process.
    """
    found, faults, chance = defaultdict(list), [], random.Random(pairs[0].source)
    with proj_with_grids([folder] if folder else []) as in_thread_with_grids:
        for pair in pairs:
            found["no grids", outcome(pair, ())].append(pair)
            if folder:
                found["grids=", in_thread_with_grids(outcome, pair, folder)].append(pair)
                faults += [(fault, pair) for fault in monotony_faults(pair, folder, chance)]
    if folder:
        pyproj.datadir.append_data_dir(folder)
        # In a new thread, since PROJ remembers in this one that the grids were missing.
        with ThreadPoolExecutor(1) as thread:
            for pair in pairs:
                found["pyproj's folders", thread.submit(outcome, pair, ()).result()].append(pair)
    return found, faults


def main():
    """Run the sweep, and print the counts."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "--grids", help="the folder of PROJ-data; without it, only one setting runs"
    )
    parser.add_argument("--pairs", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--quick", action="store_true", help="a trial, with 12 pairs")
    parser.add_argument("--list", action="store_true", help="name each pair that does not agree")
    options = parser.parse_args()
    pairs = list(random_pairs(12 if options.quick else options.pairs, options.seed))

    settings = SETTINGS if options.grids else SETTINGS[:1]
    batches = [pairs[k : k + PAIRS_PER_PROCESS] for k in range(0, len(pairs), PAIRS_PER_PROCESS)]
    found, faults = defaultdict(list), []
    with ProcessPoolExecutor(max_tasks_per_child=1) as pool:
        run_each = pool.map if len(batches) > 1 else map
        for outcomes, new_faults in run_each(partial(sweep, folder=options.grids), batches):
            print("Another batch of pairs is done.", file=sys.stderr)
            faults += new_faults
            for key, members in outcomes.items():
                found[key] += members

    print(f"{len(pairs)} pairs, PROJ {pyproj.proj_version_str}\n")
    print(f"| Outcome | {' | '.join(settings)} |\n|---|{'--:|' * len(settings)}")
    for kind in KINDS:
        print(f"| {kind} | {' | '.join(str(len(found[each, kind])) for each in settings)} |")
    if options.grids:
        print(f"\nAs grids are added: {dict(Counter(fault for fault, _ in faults)) or 'no fault'}")
    has_failed = bool(faults) or any(found[setting, UNEXPLAINED] for setting in settings)
    for (setting, kind), members in found.items():
        if kind == UNEXPLAINED or (options.list and kind != AGREES):
            faults += [(f"{setting}: {kind}", pair) for pair in members]
    for fault, pair in faults:
        print(f"{pair.source} to {pair.target} near {pair.lon[0]:.3f}, {pair.lat[0]:.3f}: {fault}")
    if has_failed:
        sys.exit("Some results are unexplained.")


if __name__ == "__main__":
    main()
