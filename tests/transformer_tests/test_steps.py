"""Each step beside its defining formula in 40 digits, and beside EPSG's worked examples."""

from functools import partial

import numpy as np
import pytest
from mpmath import mp

from auxcore import WGS84, Ellipsoid
from projections import Transformer, from_proj, local_frame
from tests.transformer_tests import oracle

COUNT = 30
AIRY = Ellipsoid.named("airy")
SEVEN = {
    "x": 446.448,
    "y": -125.157,
    "z": 542.06,
    "rx": 0.15,
    "ry": -2.247,
    "rz": 8.842,
    "s": -20.489,
}
RATES = {
    "dx": 0.01,
    "dy": -0.02,
    "dz": 0.03,
    "drx": 0.0015,
    "dry": 0.0012,
    "drz": -0.0011,
    "ds": 0.002,
}
LA_CANOA = {
    "x": -270.933,
    "y": 115.599,
    "z": -360.226,
    "rx": -5.266,
    "ry": -1.238,
    "rz": 2.381,
    "s": -5.109,
}
LA_CANOA |= {"px": 2464351.59, "py": -5783466.61, "pz": 974809.81}


@pytest.fixture(params=["numba", "numpy", "mpmath"])
def engine(request):
    with mp.workdps(40):
        yield request.param


def check(errors, engine):
    """The mpmath engine has no excuse for the roundings of doubles."""
    assert np.max(errors) <= (1e-20 if engine == "mpmath" else 5e-9)


def places(west=-180, south=-90, east=180, north=90):
    low, high = (west, south, -500), (east, north, 9000)
    corners = [(west, south, 0), (east, north, 0), (east, (south + north) / 2, 0)]
    return [*corners, *np.random.default_rng(1).uniform(low, high, (COUNT, 3)).tolist()]


def in_space(ellipsoid=WGS84):
    return [tuple(map(float, oracle.geocentric(ellipsoid, *place))) for place in places()]


def run(function, points):
    results = function(*np.array(points, float).T)
    return [(tuple(map(mp.mpf, p)), r) for p, *r in zip(points, *results, strict=True)]


def spelt(words):
    return " ".join(f"+{k}" if value is True else f"+{k}={value}" for k, value in words.items())


def cart(ellipsoid, engine):
    words = f"+proj=cart +a={ellipsoid.a} +f={ellipsoid.f}"
    return Transformer.from_pipeline(words, engine=engine)


def test_to_geocentric(engine):
    pairs = run(cart(WGS84, engine).forward, places())
    check([oracle.apart(got, oracle.geocentric(WGS84, *p)) for p, got in pairs], engine)


def test_from_geocentric(engine):
    pairs = run(cart(WGS84, engine).inverse, in_space())
    check([oracle.apart(p, oracle.geocentric(WGS84, *got)) for p, got in pairs], engine)


@pytest.mark.parametrize("f", [WGS84.f, 0, 1e-9, 0.1, 0.9, -0.003, -1])
def test_from_the_centre_to_beyond_geostationary_height(f, engine):
    ellipsoid, random = Ellipsoid(a=6378137, f=f), np.random.default_rng(2)
    a, b = ellipsoid.a, ellipsoid.b
    sizes, angles = 10 ** random.uniform(-3, 9, COUNT), random.uniform(-1.57, 1.57, COUNT)
    points = [(r * np.cos(t), 0, r * np.sin(t)) for r, t in zip(sizes, angles, strict=True)]
    for t in [0, 1e-6, np.pi / 2, *angles[: COUNT // 10]]:  # the evolute, with its cusps
        r, z = (a * a - b * b) / a * np.cos(t) ** 3, (a * a - b * b) / b * np.sin(t) ** 3
        points += [(0, r * k, z * k) for k in (1, 1 - 1e-9, 1.001)]
    for size in 0, 1e-200, 1e-9, 1, 2e4, 1e6, a, 4.2e7:
        points += [(size, 0, 0), (0, 0, -size), (-size, 1e-7, 1e-7), (1e-7, 0, size)]
    errors = []
    for point, got in run(cart(ellipsoid, engine).inverse, points):
        # Rounding φ moves a point by as much as the radius of curvature there.
        size = max(a * a / b, b * b / a, mp.norm(point)) / a
        errors.append(oracle.apart(point, oracle.geocentric(ellipsoid, *got)) / size)
        errors.append(abs(got[2] - oracle.height(ellipsoid, *point)) / size)
    check(errors, engine)


@pytest.mark.parametrize("convention", ["position_vector", "coordinate_frame"])
@pytest.mark.parametrize(
    ("method", "words"),
    [
        ("helmert", SEVEN),
        ("helmert", SEVEN | {"exact": True}),
        ("helmert", SEVEN | {"rx": 36000, "ry": -100000, "rz": 250000, "exact": True}),
        ("helmert", SEVEN | RATES | {"t_epoch": 1994}),
        ("molobadekas", LA_CANOA),
    ],
    ids=["small", "exact", "large", "rates", "badekas"],
)
def test_helmert(method, words, convention, engine):
    words, epoch = words | {"convention": convention}, 2013.9 if "dx" in words else None
    dated = f"+step +proj=set +v_4={epoch}" if epoch else ""
    string = f"+proj=pipeline {dated} +step +proj={method} {spelt(words)} {dated}"
    t = Transformer.from_pipeline(string, engine=engine)
    for inverse, function in enumerate((t.forward, t.inverse)):
        pairs = run(function, in_space()[: COUNT // 3])
        check([oracle.apart(r, oracle.helmert(words, p, inverse, epoch)) for p, r in pairs], engine)


@pytest.mark.parametrize("exact", [{}, {"exact": True}], ids=["small", "exact"])
def test_helmert_with_a_date_for_each_point(exact, engine):
    words = SEVEN | RATES | exact | {"t_epoch": 1994, "convention": "coordinate_frame"}
    t = Transformer.from_pipeline(f"+proj=helmert {spelt(words)}", engine=engine)
    points, dates = in_space()[:8], np.linspace(1980.3, 2040.1, 8)
    for inverse, function in enumerate((t.forward, t.inverse)):
        pairs = run(partial(function, epoch=dates), points)
        truths = [oracle.helmert(words, p, inverse, d) for p, d in zip(points, dates, strict=True)]
        check([oracle.apart(r, truth) for (_, r), truth in zip(pairs, truths, strict=True)], engine)


def test_dates_broadcast_and_one_that_is_no_year_gives_nan():
    t = Transformer.from_pipeline("+proj=helmert +dx=0.5 +t_epoch=2000", engine="numpy")
    x, _, _ = t.forward([[10], [20]], 0, 0, epoch=[2000, 2004, np.nan, 20040101])
    np.testing.assert_array_equal(x, [[10, 12, np.nan, np.nan], [20, 22, np.nan, np.nan]])
    assert t.forward(10, 0, 0, epoch=2004) == (12, 0, 0)
    assert t.forward(10, 0, 0) == (10, 0, 0)


def test_affine(engine):
    rows = [[0.875, 0.1, -0.003], [-0.2, 1.125, 0.004], [0.01, -0.02, -1]]
    words = {f"s{i + 1}{j + 1}": rows[i][j] for i in range(3) for j in range(3)}
    words |= {"xoff": 1000.5, "yoff": -20.25, "zoff": 3.1}
    t = Transformer.from_pipeline(f"+proj=affine {spelt(words)}", engine=engine)

    def affine(point):
        return mp.matrix(rows) * mp.matrix(point) + mp.matrix([1000.5, -20.25, 3.1])

    check([oracle.apart(got, affine(p)) for p, got in run(t.forward, in_space())], engine)
    check([oracle.apart(p, affine(got)) for p, got in run(t.inverse, in_space())], engine)


def test_vertoffset_across_the_antimeridian(engine):
    words = {"lon_0": 179, "lat_0": -41.5, "dh": -0.245, "slope_lat": -2.1, "slope_lon": 3.2}
    t = Transformer.from_pipeline(f"+proj=vertoffset +ellps=airy {spelt(words)}", engine=engine)
    rho, nu = oracle.radii(AIRY, -41.5)

    def offset(lon, lat):
        north = rho * mp.radians(lat + 41.5)
        east = nu * mp.radians(lon % 360 - 179) * mp.cos(mp.radians(lat))
        return -0.245 + mp.radians((-2.1 * north + 3.2 * east) / 3600)

    points = [*places(170, -50, 180, -30), *places(-180, -50, -170, -30)]
    for sign, function in (1, t.forward), (-1, t.inverse):
        pairs = run(function, points)
        errors = [oracle.apart(r, (x, y, z + sign * offset(x, y))) for (x, y, z), r in pairs]
        check(errors, engine)


@pytest.mark.parametrize("abridged", [{}, {"abridged": True}], ids=["full", "abridged"])
def test_molodensky(abridged, engine):
    words = {"dx": 84.87, "dy": 96.49, "dz": 116.95, "da": 251, "df": 1.41927e-5} | abridged
    t = Transformer.from_pipeline(f"+proj=molodensky +ellps=WGS84 {spelt(words)}", engine=engine)
    for sign, function in (1, t.forward), (-1, t.inverse):
        errors = []
        for point, got in run(function, places(south=-89, north=89)):
            truth = mp.matrix(point) + sign * oracle.molodensky(WGS84, words, point)
            errors.append(oracle.apart_on(WGS84, got, truth))
        check(errors, engine)
    assert mp.isnan(t.forward(10, 90, 0)[0])


def test_geocentric_latitude(engine):
    t = Transformer.from_pipeline("+proj=geoc +ellps=WGS84", engine=engine)

    def geocentric(lon, lat, h):
        r, _, z = oracle.geocentric(WGS84, 0, lat, 0)
        return lon, mp.degrees(mp.atan2(z, r)), h

    there, back = run(t.forward, places()), run(t.inverse, places())
    check([oracle.apart_on(WGS84, got, geocentric(*p)) for p, got in there], engine)
    check([oracle.apart_on(WGS84, p, geocentric(*got)) for p, got in back], engine)


def test_geocent_in_kilometres(engine):
    t = Transformer.from_pipeline("+proj=geocent +ellps=airy +units=km", engine=engine)
    pairs = run(t.forward, places())
    check(
        [oracle.apart(1000 * mp.matrix(r), oracle.geocentric(AIRY, *p)) for p, r in pairs], engine
    )
    pairs = run(t.inverse, np.array(in_space()) / 1000)
    check(
        [oracle.apart(1000 * mp.matrix(p), oracle.geocentric(AIRY, *r)) for p, r in pairs], engine
    )


@pytest.mark.parametrize("origin", [(5, 55, 200), (-180, -90, 0), (179.5, 0, -30)])
def test_local_frame(origin, engine):
    t = local_frame(*origin, ellipsoid=AIRY, engine=engine)
    axes, centre = oracle.east_north_up(*origin[:2]), mp.matrix(oracle.geocentric(AIRY, *origin))

    def local(place):
        return axes * (mp.matrix(oracle.geocentric(AIRY, *place)) - centre)

    check([oracle.apart(got, local(p)) for p, got in run(t.forward, [origin, *places()])], engine)
    nearby = np.random.default_rng(0).uniform(-1e5, 1e5, (COUNT, 3))
    check([oracle.apart(p, local(got)) for p, got in run(t.inverse, nearby)], engine)


def test_topocentric_with_a_geocentric_origin(engine):
    origin = {"X_0": 3652755.3058, "Y_0": 319574.6799, "Z_0": 5201547.3536}
    t = Transformer.from_pipeline(f"+proj=topocentric +ellps=WGS84 {spelt(origin)}", engine=engine)
    centre = mp.matrix(list(origin.values()))
    axes = oracle.east_north_up(*oracle.geographic(WGS84, *centre)[:2])
    there, back = run(t.forward, in_space()), run(t.inverse, in_space())
    check([oracle.apart(got, axes * (mp.matrix(p) - centre)) for p, got in there], engine)
    check([oracle.apart(p, axes * (mp.matrix(got) - centre)) for p, got in back], engine)


@pytest.mark.parametrize(
    ("origin", "name"), [((0, 91), "lat"), ((400, 0), "lon"), ((0, 0, np.nan), "height")]
)
def test_a_local_frame_needs_an_origin_on_the_earth(origin, name):
    with pytest.raises(ValueError, match=name):
        local_frame(*origin)


@pytest.mark.parametrize(
    ("step", "change"),
    [
        ("geogoffset +dlon=-9.25 +dlat=11.5 +dh=36.5", ("-9.25", "11.5", 36.5)),
        ("longlat +pm=2.5", (-9000, 0, 0)),
    ],
)
def test_offsets_and_prime_meridians(step, change, engine):
    t = Transformer.from_pipeline(f"+proj={step}", engine=engine)
    change = mp.matrix([mp.mpf(change[0]) / 3600, mp.mpf(change[1]) / 3600, change[2]])
    for sign, function in (1, t.forward), (-1, t.inverse):
        pairs = run(function, places(south=-89, north=89))
        assert all(abs(got[0]) <= 180 for _, got in pairs)
        check([oracle.apart_on(WGS84, r, mp.matrix(p) + sign * change) for p, r in pairs], engine)


def test_units_and_axes(engine):
    steps = "axisswap +order=2,-3,1", "unitconvert +xy_in=m +xy_out=us-ft +z_in=m +z_out=km"
    t = Transformer.from_pipeline(" +step +proj=".join(["+proj=pipeline", *steps]), engine=engine)
    foot = mp.mpf(1200) / 3937
    pairs = run(t.forward, in_space())
    check([oracle.apart(p, (z * 1000, x * foot, -y * foot)) for p, (x, y, z) in pairs], engine)
    steps = "unitconvert +xy_in=grad +xy_out=rad", "cart +ellps=WGS84"
    t = Transformer.from_pipeline(" +step +proj=".join(["+proj=pipeline", *steps]), engine=engine)
    pairs = run(t.forward, places(-200, -100, 200, 100))
    truths = (oracle.geocentric(WGS84, x * 9 / 10, y * 9 / 10, z) for (x, y, z), _ in pairs)
    check([oracle.apart(r, truth) for (_, r), truth in zip(pairs, truths, strict=True)], engine)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("+proj=tmerc +lon_0=9 +k=0.9996 +x_0=5e5", "+proj=laea +lat_0=52 +lon_0=10"),
        ("+proj=lcc +lat_1=44 +lat_2=49 +lon_0=3", "+proj=tmerc +lat_0=49 +lon_0=7"),
        ("+proj=stere +lat_0=90 +lon_0=-45", "+proj=aea +lat_1=40 +lat_2=60"),
    ],
    ids=["tmerc-laea", "lcc-tmerc", "stere-aea"],
)
def test_a_whole_route_between_projections(first, second, engine):
    """The maps' own tests judge them in mpmath. Here they pass on pairs instead of degrees."""
    words = SEVEN | {"convention": "position_vector"}
    first, second = f"{first} +ellps=airy", f"{second} +ellps=WGS84"
    steps = f"+inv {first}", "+proj=cart +ellps=airy", f"+proj=helmert {spelt(words)}"
    steps += "+inv +proj=cart +ellps=WGS84", second
    t = Transformer.from_pipeline(" +step ".join(["+proj=pipeline", *steps]), engine=engine)
    start, end = from_proj(first, engine="mpmath"), from_proj(second, engine="mpmath")
    points = [(*start.forward(*p[:2]), p[2]) for p in places(4, 42, 14, 60)[: COUNT // 2]]
    errors = []
    for (x, y, z), got in run(t.forward, [tuple(map(float, point)) for point in points]):
        moved = oracle.helmert(words, oracle.geocentric(AIRY, *start.inverse(x, y), z))
        lon, lat, h = oracle.geographic(WGS84, *moved)
        errors.append(oracle.apart(got, (*end.forward(lon, lat), h)))
    check(errors, engine)


def test_the_worked_examples_of_epsg_guidance_note_7_2():
    def forward(string, *point):
        return Transformer.from_pipeline(string, engine="numpy").forward(*point)

    wgs72 = "+proj=helmert +z=4.5 +rz=0.554 +s=0.219 +convention=position_vector"
    assert forward(wgs72, 3657660.66, 255768.55, 5201382.11) == pytest.approx(
        (3657660.78, 255778.43, 5201387.75), abs=0.01
    )
    la_canoa = f"+proj=molobadekas {spelt(LA_CANOA)} +convention=coordinate_frame"
    assert forward(la_canoa, 2550408.96, -5749912.26, 1054891.11) == pytest.approx(
        (2550138.46, -5749799.87, 1054530.82), abs=0.01
    )
    itrf2008_to_gda94 = Transformer(5332, 4938, epoch=2013.9, engine="numpy")
    assert itrf2008_to_gda94.forward(-3789470.710, 4841770.404, -1690893.952) == pytest.approx(
        (-3789470.004, 4841770.686, -1690895.108), abs=0.001
    )
    north_sea = 2 + 7 / 60 + 46.38 / 3600, 53 + 48 / 60 + 33.82 / 3600, 73
    assert local_frame(5, 55, 200, engine="numpy").forward(*north_sea) == pytest.approx(
        (-189013.869, -128642.040, -4220.171), abs=0.001
    )
    to_ed50 = "+dx=84.87 +dy=96.49 +dz=116.95 +da=251 +df=1.41927e-5"
    shifted = forward(f"+proj=molodensky +abridged +ellps=WGS84 {to_ed50}", *north_sea)
    assert np.subtract(shifted, north_sea) * (3600, 3600, 1) == pytest.approx(
        (5.097, 2.743, -44.909), abs=0.001
    )
    origin = f"+lat_0={46 + 55 / 60} +lon_0={8 + 11 / 60}"
    ln02 = f"+proj=vertoffset {origin} +dh=-0.245 +slope_lat=-0.210 +slope_lon=-0.032"
    assert forward(ln02, 9 + 40 / 60, 47 + 20 / 60, 473)[2] == pytest.approx(472.690, abs=0.001)
