"""The worst errors of geodesics, rhumb lines and areas, beside their integrals in mpmath."""

import numpy as np
import pyproj

from auxcore import WGS84, Ellipsoid, geodesic_inverse, polygon_area
from gallery.reports import ROOT, table
from projections._crosscheck import length_text
from tests.auxcore_tests.line_errors import area_error, geodesic_errors, rhumb_errors
from tests.auxcore_tests.line_oracle import Oracle
from tests.auxcore_tests.line_samples import courses, cusp_rings, every, pairs, rings

FLATTENINGS = {"WGS84": WGS84.f, "1/150": 1 / 150, "−1/150": -1 / 150, "1/10": 0.1, "−1/10": -0.1}
DIGITS = 34
REFERENCE_LINES = ROOT.parent / "shared" / "reference" / "more" / "lines.csv"
"""Optional data, which may lie beside the checkout."""


def engines(settings):
    """Return the engines to check."""
    return settings.choose(["numba", "numpy"], quick=["numpy"])


def worst_nanometres(errors_of, quantities, f, ends, settings):
    """Return the worst error of each quantity, over some lines and the engines."""
    ellipsoid, oracle = Ellipsoid(a=WGS84.a, f=f), Oracle(WGS84.a, f, DIGITS)
    errors = []
    for engine in engines(settings):
        for line in ends.T.tolist():
            found = errors_of(oracle, ellipsoid, line, engine)
            errors.append([float(found[name]) for name in quantities])
    return [f"{metres * 1e9:.1f}" for metres in np.max(errors, axis=0)]


def line_row(title, f, geodesics, rhumb_lines, settings):
    """Return the row for an ellipsoid. The lines are arrays of lon1, lat1, lon2 and lat2."""
    return [
        title,
        geodesics.shape[1],
        *worst_nanometres(geodesic_errors, ("distance", "azimuths", "end"), f, geodesics, settings),
        rhumb_lines.shape[1],
        *worst_nanometres(rhumb_errors, ("distance", "azimuth", "end"), f, rhumb_lines, settings),
    ]


def lines(settings):
    """Return the table for geodesics and rhumb lines."""
    rows = []
    for title, f in settings.choose(FLATTENINGS, quick={"WGS84": WGS84.f}).items():
        of_each_kind = settings.choose(30 if f == WGS84.f else 10, quick=1)
        geodesics, rhumb_lines = every(pairs(of_each_kind, f)), every(courses(2 * of_each_kind))
        rows.append(line_row(title, f, geodesics, rhumb_lines, settings))
    if REFERENCE_LINES.exists():
        ends = np.loadtxt(REFERENCE_LINES, delimiter=",", skiprows=1, usecols=(1, 2, 3, 4))
        ends = ends[:: settings.choose(1, quick=100)].T
        rows.append(line_row("WGS84, reference lines", WGS84.f, ends, ends, settings))
    errors = ["Distance", "Azimuth", "End"]
    return table(["Flattening", "Geodesics", *errors, "Rhumb lines", *errors], rows)


def distances_beside_pyproj(settings):
    """Count the hard geodesics whose lengths differ from PROJ's, and judge the worst of them."""
    geod = pyproj.Geod(ellps="WGS84")
    count, differing = 0, []
    for seed in range(settings.choose(20, quick=1)):
        ends = every(pairs(settings.choose(30_000, quick=100), WGS84.f, seed))
        ours = geodesic_inverse(*ends, engine=settings.engine).distance
        gaps = abs(ours - geod.inv(*ends)[2])
        agrees = gaps < 20e-9  # false for NaN
        differing += zip(gaps[~agrees].tolist(), ends.T[~agrees].tolist(), strict=True)
        count += len(gaps)
    text = (
        f"Of {count:,} such geodesics, {len(differing):,} differ in length from PROJ "
        f"{pyproj.proj_version_str}'s by over 20 nm."
    )
    if not differing:
        return text
    latitude = np.max([(abs(lat_1), abs(lat_2)) for _, (_, lat_1, _, lat_2) in differing])
    gap, line = max(differing)
    errors = geodesic_errors(Oracle(WGS84.a, WGS84.f), WGS84, line, settings.engine)
    our_error = length_text(float(errors["distance"]))
    return (
        f"{text} They lie within {latitude:.1g}° of the equator.\nThe worst differs by "
        f"{length_text(gap)}, and auxproj's error there is {our_error}."
    )


def worst_area_error(f, some_rings, settings):
    """Return the worst error of some rings on an ellipsoid, in square metres."""
    ellipsoid, oracle = Ellipsoid(a=WGS84.a, f=f), Oracle(WGS84.a, f, DIGITS)
    return np.max([area_error(oracle, ellipsoid, *ring, engines(settings)) for ring in some_rings])


def change_for_one_ulp(ring):
    """Return by how much an area changes when a coordinate of the second vertex moves one ulp."""
    changes = []
    for axis in 0, 1:
        moved = ring.copy()
        moved[axis, 1] = np.nextafter(ring[axis, 1], 0)
        changes.append(abs(polygon_area(*moved) - polygon_area(*ring)))
    return max(changes)


def two_digits(value):
    """Round a number to two digits, and write it with no exponent."""
    return f"{float(f'{value:.2g}'):,.10g}"


def areas(settings):
    """Return a row for hard rings, and rows for rings with an edge that ends near a cusp."""
    hard_rings = []
    for vertices in settings.choose((4, 20), quick=(3,)):
        hard_rings += rings(vertices).values()
    flattenings = settings.choose(FLATTENINGS.values(), quick=[WGS84.f])
    worst = np.max([worst_area_error(f, hard_rings, settings) for f in flattenings])
    rows = [[f"{len(hard_rings)} hard rings on each ellipsoid", two_digits(worst), ""]]

    seeds = range(settings.choose(10, quick=1))
    for metres in settings.choose((10_000, 1000, 10, 0.1, 0.0001), quick=(10,)):
        near = [cusp_rings(WGS84.f, metres, seed)["east cusp"] for seed in seeds]
        worst = worst_area_error(WGS84.f, near, settings)
        change = max(change_for_one_ulp(ring) for ring in near)
        rows.append([f"{metres:,} m from a cusp", two_digits(worst), two_digits(change)])
    return table(["Rings", "Worst error, m²", "Change for one ulp of a vertex, m²"], rows)
