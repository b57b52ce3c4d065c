"""`compat.Geod` against pyproj's."""

import itertools
import pickle
from array import array

import numpy as np
import pyproj
import pytest
import shapely
from pyproj.enums import GeodIntermediateFlag as Flag
from pyproj.exceptions import GeodError

from projections import DefinitionWarning
from projections.compat import Geod
from tests.compat_tests.comparison import CONTAINERS, assert_alike, assert_same_call

BOTH = OURS, THEIRS = Geod(ellps="WGS84"), pyproj.Geod(ellps="WGS84")
CLOSE = 2e-8
"""Metres, and degrees too."""
ROWS = [10.5, -170, 0, 3], [50.5, -20, 95, 4], [30.5, 170, 10, 3], [20.5, 30, 1, 4]


def same(method, *arguments, tolerance=CLOSE, **options):
    assert_alike(*(getattr(g, method)(*arguments, **options) for g in BOTH), tolerance)


@pytest.mark.parametrize(
    "keywords",
    [
        *({"ellps": name} for name in ("WGS84", "clrk66", "sphere")),
        *({"a": 6378000, k: v} for k, v in {"b": 6357e3, "rf": 300, "f": 0, "es": 0.006}.items()),
        {"a": 6378000, "e": 0.08},
        {"a": 6378000, "sphere": True},
        {"initstring": "+a=6378137 +f=0.003"},
        {"initstring": "+ellps=intl"},
        {"proj": "omerc", "lat_0": 3, "no_rot": True, "ellps": "GRS80"},
    ],
    ids=str,
)
def test_ellipsoids(keywords):
    ours, theirs = Geod(**keywords), pyproj.Geod(**keywords)
    for name, tolerance in {"a": 0, "b": 1e-9, "f": 2e-16, "es": 4e-16, "sphere": 0}.items():
        assert_alike(getattr(ours, name), getattr(theirs, name), tolerance)
    assert_alike(ours.inv(1, 2, 30, 40), theirs.inv(1, 2, 30, 40), CLOSE)
    assert pickle.loads(pickle.dumps(ours)) == eval(repr(ours)) == ours != Geod(a=1)


def test_names_and_equality():
    assert (repr(OURS), OURS.initstring) == (repr(THEIRS), THEIRS.initstring)
    assert OURS == THEIRS
    assert {name for name in dir(THEIRS) if name[0] != "_"} <= set(dir(OURS))


def test_nothing_is_ignored_in_silence():
    with pytest.warns(DefinitionWarning, match="a=6000000"):
        assert Geod(ellps="WGS84", a=6000000) == OURS
    with pytest.warns(DefinitionWarning, match="flattening"):
        assert Geod(a=6378137, flattening=0.003).sphere
    assert Geod("+a=6378137 +b=6378137 +no_defs").sphere
    for keywords in {}, {"ellps": "none"}, {"ellps": "WGS84", "sphere": True}:
        with pytest.raises(GeodError, match=r"ellps|none|sphere"):
            Geod(**keywords)


@pytest.mark.parametrize("inplace", [False, True])
@pytest.mark.parametrize("method", ["fwd", "inv"])
def test_containers(method, inplace):
    for make in CONTAINERS.values():
        calls = (getattr(g, method) for g in BOTH)
        assert_same_call(*calls, lambda m=make: [m(row) for row in ROWS], CLOSE, inplace=inplace)


@pytest.mark.parametrize(("radians", "back"), list(itertools.product([False, True], repeat=2)))
def test_options(radians, back):
    points = np.random.default_rng(1).uniform(-1, 1, (4, 50)) * [[180], [90], [180], [90]]
    points[:, :4] = np.transpose([(0, 0, 0, 9), (0, 9, 0, 0), (0, 0, 9, 0), (0, 0, 0, 0)])
    points[:, 4:7] = np.transpose([(1, -5, 1, -5), (1, 5, 1, 5), (1, 90, 1, 90)])
    points = np.radians(points) if radians else points
    options = {"radians": radians, "return_back_azimuth": back}
    same("inv", *points, **options)
    same("fwd", *points[:3], np.linspace(-3e7, 3e7, 50), tolerance=1e-11, **options)


def test_sizes_must_match():
    for g, method in itertools.product(BOTH, ("fwd", "inv")):
        with pytest.raises(GeodError):
            getattr(g, method)([1, 2], [1, 2], 3, 4)


@pytest.mark.parametrize(("first", "last"), [(1, 1), (0, 0), (0, 1), (3, 2)])
def test_points_along_a_line(first, last):
    ends = {"initial_idx": first, "terminus_idx": last}
    same("npts", 170, 10, -160, 40, 5, **ends)
    same("npts", 0.1, 0.2, 0.3, 0.4, 3, radians=True, **ends)
    roundings = Flag.NPTS_ROUND, Flag.NPTS_CEIL, Flag.NPTS_TRUNC
    for rounding, more in itertools.product(roundings, (0, Flag.DEL_S_NO_RECALC, Flag.AZIS_KEEP)):
        options = ends | {"flags": rounding | more, "return_back_azimuth": bool(first)}
        for del_s in 3.0e5, 3.1e5:
            same("inv_intermediate", 1, 2, 30, 40, del_s=del_s, **options)
        same("inv_intermediate", 0.1, 0.2, 0.3, 0.4, npts=4, radians=True, **options)
        same("fwd_intermediate", 1, 2, 30, 4, 100_000, **options)


def test_points_into_buffers():
    filled = []
    for g in BOTH:
        outs = {"out_lons": np.zeros(5), "out_lats": array("d", [0] * 4), "out_azis": np.zeros(4)}
        with pytest.warns(UserWarning, match="Back azimuth"):
            filled.append(g.inv_intermediate(1, 2, 30, 40, 4, **outs))
        assert filled[-1].lons is outs["out_lons"]
        for steps in {"npts": 6}, {"npts": 2, "del_s": 1}, {}:
            with pytest.raises(GeodError):
                g.inv_intermediate(1, 2, 30, 40, **steps, **outs, return_back_azimuth=True)
    assert_alike(*filled, CLOSE)


def test_lengths_and_areas():
    for make in [*CONTAINERS.values(), lambda _: []]:
        ring = make([10.5, 12, 11, 9]), make([50.5, 51, 53, 52])
        same("line_length", *ring)
        same("line_lengths", *ring)
        same("polygon_area_perimeter", *ring, tolerance=0.01)
    for method in "line_length", "line_lengths", "polygon_area_perimeter":
        same(method, [0.1, 0.12, 0.1], [0.5, 0.5, 0.51], radians=True, tolerance=0.01)


@pytest.mark.parametrize(
    "text",
    [
        "POINT (1 1)",
        "LINESTRING (0 0, 1 1, 1 0)",
        "POLYGON ((0 0, 1 0, 1 1, 0 0), (0.5 0.1, 0.9 0.5, 0.9 0.1, 0.5 0.1))",
        "MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0)), ((0 0.5, 0 1, 0.2 1, 0 0.5)))",
        "GEOMETRYCOLLECTION (MULTILINESTRING ((0 0, 1 1), (1 0, 0 1)), POINT (0 0))",
        "POLYGON EMPTY",
    ],
)
def test_geometries(text):
    for radians in False, True:
        same("geometry_length", shapely.from_wkt(text), radians=radians)
        same("geometry_area_perimeter", shapely.from_wkt(text), radians=radians, tolerance=0.1)
    with pytest.raises(GeodError, match="str"):
        OURS.geometry_length(text)
