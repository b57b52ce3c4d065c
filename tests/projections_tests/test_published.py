"""The published test points and the reference vectors, where they lie beside the checkout."""

import csv
import json
import runpy

import numpy as np

from projections import from_proj
from projections._frame.units import metres
from tests.shared import shared


def test_every_conformance_row(engine):
    with shared("conformance/cases.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) > 500
    for row in rows:
        p = from_proj(row["definition"], engine=engine)
        one, two = getattr(p, row["direction"])(float(row["in_1"]), float(row["in_2"]))
        miss = np.array([one - float(row["out_1"]), two - float(row["out_2"])])
        if row["direction"] == "forward":
            miss *= float(metres(p.units))
        else:
            miss[0] = ((miss[0] + 180) % 360 - 180) * np.cos(np.radians(two))
            miss *= np.radians(p.ellipsoid.a)
        assert np.hypot(*miss) <= float(row["tolerance_m"]), row


def test_reference_positions(engine):
    def build(definition):
        p = from_proj(definition, engine=engine)
        return p.forward, p.inverse

    score = runpy.run_path(str(shared("reference/score.py")))
    worst = {case: np.max(errors) for case, *errors in score["projection_errors"](build)}
    assert len(worst) > 20
    assert all(nanometres <= 5 for nanometres in worst.values()), worst


def test_reference_factors(engine):
    score = runpy.run_path(str(shared("reference/score.py")))
    definitions = json.loads(shared("reference/cases.json").read_text())
    del definitions["laea-antipode"]  # where the rounding of the input decides the direction
    table = score["groups"](shared("reference/projections.csv"), "case")
    for case, definition in definitions.items():
        lon, lat, major, minor, convergence = (
            score["floats"](table[case][k])
            for k in ("lon", "lat", "scale_max", "scale_min", "convergence")
        )
        factors = from_proj(definition, engine=engine).factors(lon, lat)
        assert abs(factors.tissot_semimajor / major - 1).max() <= 1e-12, case
        assert abs(factors.tissot_semiminor / minor - 1).max() <= 1e-12, case
        turn = np.exp(1j * np.radians(factors.meridian_convergence - convergence))
        assert abs(np.angle(turn)).max() <= 1e-12, case
