"""Run `crosscheck` on every current projected system of EPSG, and test each verdict against PROJ.

Each system is checked over its area of use, as a projection and as a transformer from WGS 84.
Where a report says that PROJ is further off, this script looks for evidence that
does not rest on auxproj's results. It prints the kinds of error, and fails if any has no evidence.
"""

import argparse
import sys
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyproj
from pyproj.database import query_crs_info

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))  # so that `gallery` can be imported

from gallery.validation.simpler_methods import SIMPLER_METHODS, with_simpler_method
from projections import Comparison, Projection, Transformer, crosscheck, from_crs
from projections._crosscheck.peer import Peer
from projections._crosscheck.projection import peer_of_projection
from projections._crosscheck.report import AGREEMENT, length_text

AGREES = "agrees to 10 µm"
OTHER_OPERATION = "PROJ takes another operation, and is not blamed"
CANNOT_RUN = "PROJ cannot run it"
INCONSISTENT = "PROJ's forward and inverse do not undo each other"
SIMPLER_METHOD = "PROJ runs a simpler method"
UNEXPLAINED = "unexplained"


class Finding(NamedTuple):
    """The verdict on one direction of one cross-check."""

    kind: str
    metres: float = 0.0


def run(peer: Peer, point: Any, inverse: bool) -> tuple[float, float]:
    """Return PROJ's result for one point."""
    first, second = peer.transform([np.array([value]) for value in point], inverse)
    return first[0], second[0]


def round_trip_miss(peer: Peer, geod: pyproj.Geod, lon: float, lat: float) -> float:
    """Return the metres by which PROJ's inverse of its own forward misses a place."""
    back = run(peer, run(peer, (lon, lat), inverse=False), inverse=True)
    if not np.isfinite(back).all():
        return np.inf
    return geod.inv(lon, lat, *back)[2]


def runs_simpler_method(crs: pyproj.CRS, peer: Peer, lon: float, lat: float) -> bool:
    """Tell whether PROJ gives the same point for a system as for one with a simpler method."""
    if crs.coordinate_operation.method_code not in SIMPLER_METHODS:
        return False
    simpler = Peer.between(crs.geodetic_crs, with_simpler_method(crs))
    return run(simpler, (lon, lat), inverse=False) == run(peer, (lon, lat), inverse=False)


def judge(crs: pyproj.CRS, projection: Projection, side: Comparison, lonlat: Any) -> Finding:
    """Return the kind of a comparison's worst difference, which lies at `lonlat`."""
    if side.largest <= AGREEMENT:
        return Finding(AGREES, side.largest)
    if side.other_operation is not None:
        return Finding(OTHER_OPERATION, side.largest)
    if side.our_error < AGREEMENT:
        _, peer = peer_of_projection(projection)
        if runs_simpler_method(crs, peer, *lonlat):
            return Finding(SIMPLER_METHOD, side.largest)
        # The errors of the two directions may partly cancel, so a tenth of the blame is enough.
        if round_trip_miss(peer, crs.get_geod(), *lonlat) > side.proj_error / 10:
            return Finding(INCONSISTENT, side.largest)
    return Finding(UNEXPLAINED, side.largest)


def findings(crs: pyproj.CRS, subject: Projection | Transformer) -> Iterator[Finding]:
    """Yield the verdicts on the forward and the inverse direction."""
    projection = from_crs(crs, engine="numpy")
    try:
        report = crosscheck(subject)
    except ValueError:
        yield Finding(CANNOT_RUN)
        return
    # The place of each worst point, in longitude and latitude on the system's own datum.
    forward_place = report.forward.worst_point
    if isinstance(subject, Transformer):
        forward_place = projection.inverse(*subject.forward(*forward_place)[:2])
    inverse_place = projection.inverse(*report.inverse.worst_point[:2])
    yield judge(crs, projection, report.forward, forward_place)
    yield judge(crs, projection, report.inverse, inverse_place)


def main() -> None:
    """Sweep the systems, and print a table for the projections and one for the transformers."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="a trial: few systems, and no Numba")
    quick = parser.parse_args().quick
    systems = query_crs_info("EPSG", pj_types="PROJECTED_CRS")[:: 499 if quick else 1]
    warnings.simplefilter("ignore", UserWarning)

    found = defaultdict(list)
    for system in systems:
        crs = pyproj.CRS.from_epsg(system.code)
        projection = from_crs(crs, engine="numpy" if quick else None)
        subjects = {"projection": projection, "transformer": Transformer(4326, crs, engine="numpy")}
        for role, subject in subjects.items():
            verdicts = list(findings(crs, subject))
            unexplained = [verdict for verdict in verdicts if verdict.kind == UNEXPLAINED]
            kind, metres = max(unexplained or verdicts, key=lambda verdict: verdict.metres)
            found[role, kind].append((system, metres))

    print(f"{len(systems)} systems, PROJ {pyproj.proj_version_str}")
    for (role, kind), entries in sorted(found.items()):
        print(f"As a {role}: {kind}: {len(entries)}")
        if kind != AGREES:
            counts = Counter(system.projection_method_name for system, _ in entries)
            for method, count in counts.most_common():
                of_method = [
                    entry for entry in entries if entry[0].projection_method_name == method
                ]
                system, metres = max(of_method, key=lambda entry: entry[1])
                largest = f", up to {length_text(metres)}" if metres else ""
                print(f"    {method}: {count}{largest} (EPSG:{system.code})")
    if any(kind == UNEXPLAINED for _, kind in found):
        sys.exit("Some verdicts have no evidence.")


if __name__ == "__main__":
    main()
