"""The geostationary projection and its scan angles."""

import pickle

import numpy as np
import pytest
import xarray as xr

from projections import Geostationary, from_cf
from tests.definition_tests.samples import CORDEX
from tests.projections_tests.cases import example

SATELLITE_HEIGHT = 35786023.0


def test_a_scan_that_looks_away_from_the_earth_meets_nothing(engine):
    turns = np.array([0.25, 0.5, 1, -1, 1e6, 1e200]) * 2 * np.pi * SATELLITE_HEIGHT
    p = example("geos", engine=engine, x_0=0, y_0=0)
    assert np.isnan([p.inverse(turns, 0), p.inverse(0, turns), p.inverse(turns, turns)]).all()


def test_labels_of_angles_are_checked():
    rad, metres = (xr.DataArray([0.01], attrs={"units": label}) for label in ("rad", "m"))
    p = Geostationary(h=SATELLITE_HEIGHT, units="rad", engine="numpy")
    assert p == pickle.loads(pickle.dumps(p))
    assert p == Geostationary(h=SATELLITE_HEIGHT, units=SATELLITE_HEIGHT)
    assert np.isfinite(p.inverse(rad, rad)).all()
    micro = xr.DataArray([1e4], attrs={"units": "microradian"})
    small = from_cf(p.to_cf() | micro.attrs, engine="numpy")
    assert np.allclose(small.inverse(micro, micro), p.inverse(rad, rad), rtol=1e-14, atol=0)
    with pytest.warns(UserWarning, match="taken as radians"):
        p.inverse(metres, metres)
    with pytest.warns(UserWarning, match="taken as metres"):
        Geostationary(h=SATELLITE_HEIGHT, engine="numpy").inverse(rad, rad)
    with pytest.warns(UserWarning, match="taken as degrees"):
        from_cf(CORDEX, engine="numpy").inverse(rad, rad)
