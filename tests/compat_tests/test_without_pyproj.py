"""pyproj computes none of the results, and strings, pipelines and geodesics do not need it."""

import pickle
import sys

import pyproj
import pytest

from projections.compat import Geod, Proj, Transformer


def test_without_pyproj(monkeypatch):
    for module in [name for name in sys.modules if name.partition(".")[0] == "pyproj"]:
        monkeypatch.setitem(sys.modules, module, None)
    p = pickle.loads(pickle.dumps(Proj(proj="merc", R=1, units="ft", preserve_units=False)))
    assert p(1, 0, radians=True) == pytest.approx((1, 0))
    assert p.get_factors(0, 60).dy_dphi == pytest.approx(2)
    assert (p.srs, p.name) == ("+proj=merc +R=1 +units=m", "merc")
    assert p.definition == "proj=merc R=1 units=m"
    with pytest.raises(RuntimeError, match="latitude"):
        p(0, 95, errcheck=True)
    cart = Transformer.from_pipeline("+proj=cart +R=2")
    assert cart.transform([90], [0], [1]) == ([0], [3], [0])
    line = Geod(a=1).inv_intermediate(0, 0, 90, 0, npts=2, return_back_azimuth=True)
    assert list(line.lons) == pytest.approx([30, 60])
    for call in lambda: p.crs, lambda: Proj(3857), lambda: Transformer.from_crs(4326, 3857):
        with pytest.raises(ImportError, match="pip install"):
            call()


def test_pyproj_is_given_no_point(monkeypatch):
    for name in "transform", "itransform", "transform_bounds":
        monkeypatch.delattr(pyproj.Transformer, name)
    monkeypatch.delattr(pyproj.Proj, "get_factors")
    t = Transformer.from_crs(4326, 32634)
    assert t.transform(0, 21) == Proj(32634)(21, 0) == next(t.itransform([(0, 21)])) == (5e5, 0)
    assert t.transform_bounds(0, 21, 1, 22)[:2] == (5e5, 0)
    assert Proj(32634).get_factors(21, 0).parallel_scale == pytest.approx(0.9996)
