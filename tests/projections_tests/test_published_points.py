"""Worked examples, PROJ's test points, and reference values.

The last two lie in a folder beside the checkout. Their tests are skipped where it is absent.
"""

import csv
import json
import re
import runpy
import warnings

import numpy as np
import pytest
from mpmath import mp

from projections import DefinitionWarning, Ellipsoid, Krovak, from_crs, from_proj
from projections._frame.units import unit_in_metres
from tests.projections_tests.oracle import exact_point
from tests.shared import shared

WRONG_KROVAK = "+proj=krovak +ellps=GRS80"


def dms(degrees, minutes, seconds):
    return degrees + minutes / 60 + seconds / 3600


@pytest.mark.parametrize(
    ("code", "lon", "lat", "x", "y"),
    [
        (31300, dms(5, 48, 26.533), dms(50, 40, 46.461), 251763.20, 153034.13),
        (2985, dms(140, 4, 17.04), -dms(66, 36, 18.82), 303169.52, 244055.72),
        (30200, -62, 10, 66644.94, 82536.22),
        (6247, -74.25, 4.8, 80859.033, 122543.174),
        (3295, 138.19303001104092, 9.596525859439623, 42665.90, 65509.82),
    ],
)
def test_epsgs_worked_examples(code, lon, lat, x, y):
    p = from_crs(code, engine="numpy")
    assert p.forward(lon, lat) == pytest.approx((x, y), rel=0, abs=0.01)
    assert p.inverse(x, y) == pytest.approx((lon, lat), rel=0, abs=2e-7)


@pytest.mark.parametrize(
    ("code", "place", "expected"),
    [
        (28992, (6, 53), (196105.283, 557057.739)),
        (29873, (115.805505444, 5.387253583), (679245.73, 596562.78)),
        (5514, (16.849771944, 50.209011667), (-568991.00, -1050538.64)),
        (5513, (16.849771944, 50.209011667), (568991.00, 1050538.64)),
        (5516, (16.849771944, 50.209011667), (-5568990.91, -6050538.71)),
        (5515, (16.849771944, 50.209011667), (5568990.91, 6050538.71)),
    ],
)
def test_epsgs_worked_examples_of_oblique_maps(code, place, expected):
    assert from_crs(code, engine="numpy").forward(*place) == pytest.approx(expected, abs=0.011)


@pytest.mark.parametrize(
    ("definition", "point", "expected", "tolerance"),
    [
        ("+proj=laea +lat_0=90", (0, 89.999999), (0, -0.111694), 5e-7),
        ("+proj=merc +lon_0=110", (290, 0), (6378137 * np.pi, 0), 5e-9),
        (
            "+proj=lcc +ellps=GRS80 +lat_0=-90 +lon_0=81 +lat_1=-72.666667 +lat_2=-75.333333",
            (90, -70),
            (343065.915, 2254539.657),
            5e-4,
        ),
        ("+proj=utm +zone=60", (-179, 0), (945464.299, 0), 5e-4),
        ("+proj=utm +zone=33", (5, 60), (-56351.260, 6693618.351), 5e-4),
    ],
)
def test_points_that_other_libraries_get_wrong(definition, point, expected, tolerance, engine):
    p = from_proj(definition, engine=engine)
    x, y = p.forward(*point)
    assert (x, y) == pytest.approx(expected, rel=0, abs=tolerance)
    lon, lat = p.inverse(x, y)
    assert (lon % 360, lat) == pytest.approx((point[0] % 360, point[1]), rel=0, abs=1e-13)


def rows_of(name):
    with shared(f"conformance/{name}.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def is_wrong(row):
    """Tell whether a row records PROJ's Krovak away from the origin, on a mixed ellipsoid."""
    return row["definition"] == WRONG_KROVAK and abs(float(row["in_1"])) == 200


def miss(p, row):
    """Return the metres between a projection's answer and a row's."""
    one, two = getattr(p, row["direction"])(float(row["in_1"]), float(row["in_2"]))
    first, second = one - float(row["out_1"]), two - float(row["out_2"])
    if row["direction"] == "forward":
        return np.hypot(first, second) * float(unit_in_metres(p.units))
    east = ((first + 180) % 360 - 180) * np.cos(np.radians(two))
    return np.hypot(east, second) * np.radians(p.ellipsoid.a)


def read(definition, engine):
    """Read a row's definition. Only those of oblique maps may hold parts that are ignored."""
    with warnings.catch_warnings():
        if re.search("krovak|omerc", definition):
            warnings.filterwarnings("ignore", ".*(ignored|datum shift)", DefinitionWarning)
        if "+" in definition:
            return from_proj(definition, engine=engine)
        return from_crs(definition, engine=engine)


@pytest.mark.parametrize(("file", "least"), [("cases", 500), ("more", 400)])
def test_every_conformance_row(file, least, engine):
    rows = [row for row in rows_of(file) if not is_wrong(row)]
    assert len(rows) > least
    maps = {text: read(text, engine) for text in {row["definition"] for row in rows}}
    for row in rows:
        assert miss(maps[row["definition"]], row) <= float(row["tolerance_m"]), row


def test_two_krovak_rows_record_bessels_shape_at_the_size_of_grs80():
    rows = [row for row in rows_of("more") if is_wrong(row)]
    assert len(rows) == 2
    with pytest.warns(DefinitionWarning, match="always uses Bessel's"):
        p = from_proj(WRONG_KROVAK, engine="numpy")
    grs80 = Ellipsoid.named("GRS80")
    mixed = Krovak(ellipsoid=Ellipsoid(grs80.a, p.ellipsoid.f))

    def by_the_formula(krovak, place, point):
        exact = exact_point(krovak, *place)
        return mp.hypot(exact.x - point[0], exact.y - point[1])

    for row in rows:
        point, place = ([float(row[f"{side}_{k}"]) for k in (1, 2)] for side in ("in", "out"))
        assert by_the_formula(mixed, place, point) <= float(row["tolerance_m"])
        assert by_the_formula(p, place, point) > 0.02
        assert by_the_formula(Krovak(ellipsoid=grs80), place, point) > 0.02
        assert by_the_formula(p, p.inverse(*point), point) <= 5e-9


@pytest.mark.parametrize(("folder", "bound"), [("reference", 5), ("reference/more", 8)])
def test_reference_positions(folder, bound, engine):
    def build(definition):
        p = from_proj(definition, engine=engine)
        return p.forward, p.inverse

    score = runpy.run_path(str(shared("reference/score.py")))
    cases = score["projection_errors"](build, shared(folder))
    worst = {case: np.max(errors) for case, *errors in cases}
    assert len(worst) > 20
    assert all(nanometres <= bound for nanometres in worst.values()), worst


@pytest.mark.parametrize(("folder", "bound"), [("reference", 1e-12), ("reference/more", 1e-11)])
def test_reference_factors(folder, bound, engine):
    score = runpy.run_path(str(shared("reference/score.py")))
    definitions = json.loads(shared(f"{folder}/cases.json").read_text())
    definitions.pop("laea-antipode", None)  # where the rounding of the input decides the direction
    table = score["groups"](shared(f"{folder}/projections.csv"), "case")
    for case, definition in definitions.items():
        lon, lat, major, minor, convergence = (
            score["floats"](table[case][k])
            for k in ("lon", "lat", "scale_max", "scale_min", "convergence")
        )
        factors = from_proj(definition, engine=engine).factors(lon, lat)
        assert abs(factors.tissot_semimajor / major - 1).max() <= bound, case
        assert abs(factors.tissot_semiminor / minor - 1).max() <= bound, case
        turn = np.exp(1j * np.radians(factors.meridian_convergence - convergence))
        assert abs(np.angle(turn)).max() <= bound, case
