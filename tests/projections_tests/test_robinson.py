"""Robinson's projection: PROJ's cubics, and the bridges that join them."""

import numpy as np
import pyproj

from projections import Robinson

NODES = np.arange(5.0, 91, 5)


def test_robinson_has_projs_figures(engine):
    lat = np.concatenate([NODES, -NODES, NODES - 3.1e-5, np.arange(0, 90, 0.7)])
    theirs = pyproj.Proj("+proj=robin +ellps=WGS84")(np.full(lat.shape, 179.0), lat)
    assert np.allclose(Robinson(engine=engine).forward(179, lat), theirs, rtol=0, atol=2e-8)


def test_robinson_has_no_crack_or_overlap_where_its_cubics_meet(engine):
    p = Robinson(engine=engine)
    lat = NODES[:, None] - np.append(np.geomspace(1e-3, 1e-11, 60), 0)
    x, y = p.forward(179, lat)
    assert (np.diff(y) > 0).all()
    assert np.hypot(np.diff(x), np.diff(y))[:, -1].max() < 1e-3
    lon_back, lat_back = p.inverse(x, y)
    assert abs(lat_back - lat).max() < 3e-13
    assert abs(lon_back - 179).max() < 1e-11
    y = y[:-1, -1:] + np.linspace(-3, 3, 601)
    assert abs(p.forward(*p.inverse(1e6, y))[1] - y).max() < 1e-6
