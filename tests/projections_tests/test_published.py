"""The published test points and the reference vectors, where they lie beside the checkout."""

import csv
import json
import runpy

import numpy as np
import pytest
from mpmath import mp

from projections import Ellipsoid, Krovak, from_crs, from_proj
from projections._frame.units import unit_in_metres
from tests.projections_tests.oracle import exact_point
from tests.shared import shared

WRONG_KROVAK = "+proj=krovak +ellps=GRS80"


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


def test_every_conformance_row(engine):
    rows = rows_of("cases")
    assert len(rows) > 500
    for row in rows:
        assert miss(from_proj(row["definition"], engine=engine), row) <= float(
            row["tolerance_m"]
        ), row


@pytest.mark.filterwarnings("ignore:.*(ignored|datum shift):UserWarning")
def test_every_conformance_row_of_the_further_projections(engine):
    rows = [row for row in rows_of("more") if not is_wrong(row)]
    assert len(rows) > 400
    maps = {
        definition: (from_proj if "+" in definition else from_crs)(definition, engine=engine)
        for definition in {row["definition"] for row in rows}
    }
    for row in rows:
        assert miss(maps[row["definition"]], row) <= float(row["tolerance_m"]), row


def test_two_krovak_rows_record_bessels_shape_at_the_size_of_grs80():
    rows = [row for row in rows_of("more") if is_wrong(row)]
    assert len(rows) == 2
    with pytest.warns(UserWarning, match="always uses Bessel's"):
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
