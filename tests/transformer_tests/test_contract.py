"""A transformer keeps the promises that `Projection.forward` makes."""

import copy
import dataclasses
import os
import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import astropy.units as u
import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import projections as P
from auxcore._engines.compiled.kernel import machine_code
from projections import DomainError, Transformer
from tests.grid_files import patch, write_ntv2

pytestmark = pytest.mark.filterwarnings("ignore:a better operation")
LON, LAT = np.array([-3.0, -1, 1]), np.array([51.0, 52, 53])
OSTN15 = "OSTN15_NTv2_OSGBtoETRS.gsb"
SWAPPED = "+proj=pipeline +step +proj=axisswap +order=2,1 +step +proj=merc"


def same(one, other):
    return np.array(one).tobytes() == np.array(other).tobytes()


def plain(source, target, **options):
    return Transformer(source, target, engine="numpy", **options)


@pytest.fixture
def t(engine):
    return Transformer(4326, 27700, ballpark="allow", engine=engine)


@pytest.mark.parametrize("grid", [False, True])
def test_the_same_bits_alone_in_any_array_and_on_any_threads(t, grid, tmp_path, monkeypatch):
    lon, lat = np.random.default_rng(0).uniform((-12, 47), (5, 63), (150, 2)).T
    if grid:
        t = dataclasses.replace(t, source=4258)
        without = dataclasses.replace(t, engine="numpy").forward(lon, lat)[0]
        t = dataclasses.replace(t, grids=write_ntv2(tmp_path / OSTN15, patch(-6, 50, 0, 58)))
        assert 10 < (abs(t.forward(lon, lat)[0] - without) > 1).sum() < 140
    lat[7], lon[9] = 91, np.inf
    ways = [(t.forward, (lon, lat))] + [(t.inverse, t.forward(lon, lat))] * (t.engine == "numpy")
    for function, (a, b) in ways:
        whole = np.nan_to_num(function(a, b))
        with ThreadPoolExecutor(3) as pool:
            alone = list(pool.map(function, a.tolist(), b.tolist()))
        assert same(np.nan_to_num(alone).T, whole)
        for part in slice(3, 40), slice(None, None, -3):
            assert same(np.nan_to_num(function(a[part], b[part])), whole[:, part])
        monkeypatch.setenv("AUXPROJ_THREADS", "2")
        times = 2000 if t.engine == "numba" else 200
        many = function(np.tile(a, times), np.tile(b, times))
        assert same(np.nan_to_num(many), np.tile(whole, times))


def test_scalars_give_floats_and_arrays_broadcast(t):
    for scalar in -1, -1.0, np.float32(-1), np.int8(-1), np.array(-1):
        assert [type(part) for part in t.forward(scalar, 52)] == [float, float]
    assert t.forward(LON[:, None], LAT[:2])[1].shape == (3, 2)
    assert t.forward([], [])[0].shape == (0,)
    assert [part.shape for part in plain(4326, 27700).forward(0, 52, [0, 1])] == [(2,)] * 3


def test_containers_keep_their_kind(t):
    expected = t.forward(LON, LAT)
    for wrap in pd.Series, xr.DataArray, da.from_array, np.ma.array:
        results = t.forward(wrap(LON), wrap(LAT), errors="raise")
        assert {type(part) for part in results} == {type(wrap(LON))}
        assert same(results, expected)


def test_a_height_is_a_container_too():
    t = plain(4979, 4978)
    masked = np.ma.array([0, np.inf, 0], mask=[0, 1, 0])
    for part in t.forward(LON, LAT, masked, errors="raise"):
        assert part.mask.tolist() == [False, True, False]
    lazy = pickle.loads(pickle.dumps(t.forward(LON, LAT, da.ones(3, chunks=2))))
    assert same(lazy, t.forward(LON, LAT, 1))
    with pytest.raises(DomainError, match="index 2: a coordinate is infinite"):
        t.forward(LON, LAT, np.ma.array([0, 9, np.inf], mask=masked.mask), errors="raise")


@pytest.mark.parametrize(
    ("make", "units"),
    [
        (lambda: plain(4979, 4978), (u.deg, u.deg, u.m)),
        (lambda: plain(4978, 4979), (u.m, u.m, u.m)),
        (lambda: plain(2222, 4269), (u.imperial.ft, u.imperial.ft, u.m)),
        (lambda: Transformer.from_pipeline("+proj=cart", engine="numpy"), (u.deg, u.deg, u.m)),
        (
            lambda: Transformer.from_pipeline("+proj=merc +units=km +inv", engine="numpy"),
            [u.km] * 3,
        ),
    ],
)
def test_quantities_are_converted(make, units):
    t, point = make(), (10, 50, 2000)
    given = [
        (k * unit).to(u.arcmin if unit == u.deg else u.cm)
        for k, unit in zip(point, units, strict=True)
    ]
    assert t.forward(*given) == pytest.approx(t.forward(*point), rel=1e-12)
    with pytest.raises(TypeError, match="cannot be converted"):
        t.forward(10, 50, 3 * u.s)


@pytest.mark.parametrize("string", ["+proj=noop", "+proj=axisswap +order=2,1", SWAPPED])
def test_out_may_be_the_inputs_in_any_order(string, engine):
    t = Transformer.from_pipeline(string, engine=engine)
    expected = t.forward(LON, LAT, LON + 9)
    assert not any(np.shares_memory(part, given) for part in expected for given in (LON, LAT))
    for order in (0, 1, 2), (1, 0, 2), (2, 0, 1):
        given = LON.copy(), LAT.copy(), LON + 9
        out = tuple(given[k] for k in order)
        assert all(a is b for a, b in zip(t.forward(*given, out=out), out, strict=True))
        assert same(out, expected)


def test_a_refusal_leaves_out_untouched(t):
    lon, lat = LON.copy(), np.array([50.0, 95, 50])
    with pytest.raises(DomainError, match="index 1"):
        t.forward(lon, lat, errors="raise", out=(lon, lat))
    assert same(lon, LON)


@pytest.mark.parametrize(
    "codes", [(4326, 4326), (4326, 27700), (4979, 4978), (4807, 4275)], ids=str
)
def test_a_bad_point_is_nan_and_spoils_no_other(codes):
    t, nan, inf = plain(*codes, ballpark="allow"), np.nan, np.inf
    points = [(1, 50, 0), (nan, 50, 0), (1, nan, 0), (1, 50, nan), (inf, 50, 0), (1, -inf, 0)]
    points += [(1, 50, inf), (1, 90.0000001, 0), (1, -270, 0)]
    results = np.array(t.forward(*np.transpose(points)))
    assert same(results[:, 0], t.forward(1, 50, 0))
    assert np.isnan(results[:, 1:]).all()
    assert np.isnan(t.forward(nan, 50, 0, errors="raise")).all()


@pytest.mark.parametrize(
    ("make", "point", "reason"),
    [
        (lambda: plain(4326, 3857), (0, 90), "cannot show a pole"),
        (lambda: plain(4326, 3857), (50, 120), "look swapped"),
        (lambda: plain(4326, 3857), (np.inf, 0), "infinite"),
        (lambda: plain(4326, 27700, ballpark="raise"), (0, 52, np.inf), "infinite"),
        (lambda: plain(4326, 27700, ballpark="raise"), (0, 52, 1e300), "too large"),
        (lambda: plain(4326, 27700, ballpark="raise"), (20, 52), "no known shift"),
        (lambda: plain(3413, 3857), (0, 0), "cannot show a pole"),
        (lambda: plain(4978, 3857), (0, 0, 7e6), "cannot show a pole"),
        (lambda: plain(4978, 4979), (1e300, 0, 0), "too large"),
        (lambda: plain(6933, 4326), (0, 1e8), "off the map|outside|beyond"),
        (lambda: Transformer.from_pipeline(SWAPPED, engine="numpy"), (90, 120), "one of the steps"),
        (lambda: Transformer.from_pipeline(SWAPPED, engine="numpy"), (95, 0), "takes first"),
    ],
)
def test_raising_gives_the_true_reason(make, point, reason):
    for given in point, [[part] for part in point]:
        with pytest.raises(DomainError, match=reason) as caught:
            make().forward(*given, errors="raise")
        assert caught.value.point == point[:2]


def test_a_guess_is_told_once_and_to_the_call_that_made_it():
    t = plain(4326, 27700)
    with pytest.warns(UserWarning, match="ballpark"), pytest.raises(DomainError):
        t.forward([20, 0], [52, 95], errors="raise")
    t.forward(20, 52)
    plain(4326, 27700).forward(0, 52)


@pytest.mark.parametrize(
    "make",
    [
        lambda: Transformer(4326, "EPSG:27700", area=[-2, 51, 0, 53], epoch=2020, ballpark="raise"),
        lambda: Transformer(np.int64(4326), ("EPSG", "3857"), grids=os.path.dirname(__file__)),
        lambda: Transformer(P.utm(33), P.Mercator(lon_0=3)),
        lambda: Transformer(P.from_crs(27700), 4326),
        lambda: Transformer(P.from_proj("+proj=utm +zone=33 +datum=WGS84"), 4326),
        lambda: Transformer.from_pipeline(SWAPPED),
    ],
)
def test_a_transformer_is_a_value(make):
    t = dataclasses.replace(make(), engine="numpy")
    assert t != plain(4326, 4326)
    for twin in eval(repr(t), vars(P).copy()), pickle.loads(pickle.dumps(t)), copy.deepcopy(t):
        assert (twin, hash(twin), twin.engine) == (make(), hash(make()), "numpy")
        assert same(twin.forward(-1, 52), t.forward(-1, 52))
    for value in t, t.operations[0]:
        assert b"projections._" not in pickle.dumps(value)
        assert {pickle.loads(pickle.dumps(value))} == {value}
        assert eval(repr(value), vars(P).copy()) == value
        with pytest.raises(dataclasses.FrozenInstanceError):
            value.area = None


def test_equal_projections_on_different_datums_differ():
    known = P.from_crs(27700)
    bare = eval(repr(known), vars(P).copy() | {"Ellipsoid": P.Ellipsoid})
    one, other = (plain(end, 4326, ballpark="allow") for end in (known, bare))
    assert known == bare
    assert one != other
    assert abs(one.forward(4e5, 3e5)[0] - other.forward(4e5, 3e5)[0]) > 1e-3


def test_replace():
    assert dataclasses.replace(plain(4326, 3857), target=32633) == plain(4326, 32633)
    with pytest.raises(ValueError, match="change its text"):
        dataclasses.replace(Transformer.from_pipeline(SWAPPED), epoch=2020)


def test_new_parameters_and_other_datums_do_not_recompile():
    def run(target, **options):
        Transformer(4326, target, ballpark="allow", engine="numba", **options).forward(LON, LAT)
        return machine_code.cache_info().misses

    assert run(27700) == run(23031)
    shifted = "+proj=utm +zone={} +ellps={} +towgs84={}".format
    assert run(shifted(30, "intl", "1,2,3")) == run(shifted(31, "bessel", "4,0,6,1,2,3,4"))


def test_a_grid_that_arrives_or_changes_is_noticed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "grids").mkdir()
    makers = [
        lambda: plain(4277, 4258, grids=folder),
        lambda: Transformer.from_pipeline(
            f"+proj=hgridshift +grids=@grids/{OSTN15},null", engine="numpy"
        ),
    ]

    def without_the_grid():
        with pytest.warns(P.MissingGridWarning, match="optional grid .* is not found"):
            return [make().forward(-1, 52) for make in makers]

    before = without_the_grid()
    for seed in 1, 2:
        grid = patch(-6, 50, 0, 58, seed=seed)
        write_ntv2(folder / OSTN15, grid)
        for path in folder, folder / OSTN15:  # a file system's clock may be coarse
            os.utime(path, (seed, seed))
        expected = np.array([-1, 52]) + grid.shifts[4, 10].astype(float) / 3600
        for make in makers:
            assert make().forward(-1, 52) == pytest.approx(expected, abs=1e-10)
    (folder / OSTN15).unlink()
    assert without_the_grid() == before


@pytest.mark.parametrize("errors", ["nan", "raise"])
def test_no_input_or_result_is_copied_whole(t, errors):
    lon = np.linspace(-5, 1, 2_000_000 if t.engine == "numba" else 600_000, dtype=np.float32)
    extra = []
    for part in lon[:9], lon[:200_000], lon:
        tracemalloc.start()
        results = t.forward(part, 52, errors=errors)
        kept, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        extra.append(peak - kept)
        del results
    assert extra[2] < min(extra[1] + lon.size, 32e6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Transformer(4326, "nowhere"), "nowhere"),
        (lambda: Transformer(4326, None), "None"),
        (lambda: Transformer(4326, 'LOCAL_CS["site",UNIT["metre",1]]'), "Engineering"),
        (lambda: plain(5703, 6360).forward(0, 0), "give z"),
        (lambda: Transformer(SWAPPED, 4326), "from_pipeline"),
        (lambda: Transformer(4326, 3857, area=(0, 1)), "west, south"),
        (lambda: Transformer(4326, 3857, epoch="2020"), "epoch"),
        (lambda: Transformer(4326, 3857, grids=3), "grids"),
        (lambda: Transformer(4326, 3857, ballpark=True), "ballpark"),
        (lambda: Transformer(4326, 3857, engine="gpu"), "engine"),
        (lambda: Transformer.from_pipeline(4326), "pipeline is needed"),
        (lambda: plain(4326, 4978).forward(0, 0), "give z"),
        (lambda: plain(4326, 3857).forward(0, 0, errors="ignore"), "errors"),
        (lambda: plain(4326, 3857).forward("0", 0), "real numbers"),
        (lambda: plain(4326, 3857).forward(0, None), "real numbers"),
        (lambda: plain(4326, 3857).forward(0, 0, 10**400), "too large"),
        (lambda: plain(4326, 3857).forward(LON, LAT, 0, out=(LON + 0, LAT + 0)), "out"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
