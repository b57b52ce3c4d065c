"""What every registered projection promises.

What a map's own formulas decide is tested on each engine. What the frame adds is the same code for
all maps, and runs on NumPy, since each compiled kernel costs a second.
"""

import copy
import dataclasses
import itertools
import math
import pickle

import numpy as np
import pytest

import projections
from auxcore import convert
from projections import DomainError, from_cf, from_crs, from_proj
from projections._frame.units import DEGREES
from projections._maps import PROJECTIONS
from tests.doubles import floats
from tests.projections_tests.cases import (
    CASES,
    JUPITER,
    NAMES,
    example,
    same_bits,
    sample_points,
    with_engine,
)

NAN, INF = math.nan, math.inf
WITH_SEAM = [name for name in NAMES if example(name)._domain().seam]
CF_MAPPINGS = {
    "AlbersEqualArea": "albers_conical_equal_area",
    "AzimuthalEquidistant": "azimuthal_equidistant",
    "CylindricalEqualArea": "lambert_cylindrical_equal_area",
    "Geostationary": "geostationary",
    "LambertAzimuthalEqualArea": "lambert_azimuthal_equal_area",
    "LambertConformalConic": "lambert_conformal_conic",
    "Mercator": "mercator",
    "ObliqueMercator": "oblique_mercator",
    "Orthographic": "orthographic",
    "PolarStereographic": "polar_stereographic",
    "RotatedPole": "rotated_latitude_longitude",
    "Sinusoidal": "sinusoidal",
    "Stereographic": "stereographic",
    "SwissObliqueMercator": "oblique_mercator",
    "TransverseMercator": "transverse_mercator",
    "VerticalPerspective": "vertical_perspective",
    "WebMercator": "mercator",
}
"""The 15 projections of CF's Appendix F."""


@pytest.fixture(params=NAMES)
def name(request):
    return request.param


@pytest.fixture
def p(name, engine):
    return example(name, engine=engine)


@pytest.fixture
def numpy_p(name):
    return example(name, engine="numpy")


@pytest.fixture(params=["numba", "numpy", "mpmath"])
def any_p(name, request):
    return example(name, engine=request.param)


def test_every_projection_has_an_example():
    assert {type(example(name)) for name in NAMES} == set(PROJECTIONS)


def test_the_origin_lands_on_the_false_origin(name, any_p):
    p, origin = any_p, any_p._centre()
    if not CASES[name].centred:
        origin = dataclasses.replace(p, x_0=0, y_0=0).inverse(0, 0)
    assert floats(p.forward(*origin)) == pytest.approx((p.x_0, p.y_0), rel=0, abs=3e-9)
    assert floats(p.inverse(p.x_0, p.y_0)) == pytest.approx(floats(origin), rel=0, abs=3e-14)


# Geodesics compile anew for Jupiter, and slowly; the auxiliary latitudes do not.
@pytest.mark.parametrize(
    ("name", "ellipsoid", "engine"),
    [
        case
        for case in itertools.product(NAMES, ["WGS84", JUPITER], ["numba", "numpy"])
        if case != ("aeqd", JUPITER, "numba")
    ],
)
def test_a_point_has_the_same_bits_alone_and_in_any_array(name, ellipsoid, engine):
    p, random = example(name, ellipsoid=ellipsoid, engine=engine), np.random.default_rng(2)
    lon, lat = random.uniform(-200, 200, 301), random.uniform(-92, 92, 301)
    lon[:6], lat[3:9] = (
        [0, 1e9, NAN, p._centre()[0], p._centre()[0] + 180, -0.0],
        [90, -90, 0, -0.0, INF, 1e-300],
    )
    for call, a, b in (
        (p.forward, lon, lat),
        (p.factors, lon, lat),
        (p.inverse, lon * 1e5, lat * 1e5),
    ):
        whole = np.array(call(a, b))
        # NumPy is slow on single points, and compiled code has a second kernel for scalars.
        points = np.transpose([a, b])[: 50 if engine == "numpy" else None]
        if call == p.factors and engine == "numba" and name in NAMES[8:]:
            alone = [np.ravel(call(*point[:, None])) for point in points]
        else:
            alone = [call(*point) for point in points.tolist()]
        assert same_bits(whole.T[: len(points)], alone)
        for part in np.s_[::-1], np.s_[5:6], np.s_[7:40], np.s_[1::3]:
            assert same_bits(whole[:, part], call(a[part], b[part]))


def test_scalars_give_floats_and_arrays_broadcast(p):
    for point in (-70, 40), (np.float32(-70), np.int8(40)), (np.array(-70.0), 40.0):
        assert [type(value) for value in p.forward(*point)] == [float, float]
        assert p.forward(*point) == p.forward(-70.0, 40.0)
    x, y = p.forward([[-72, -71, -70]], np.array([[38], [39], [40]], np.float32))
    assert (x.shape, x.dtype, y.shape) == ((3, 3), np.float64, (3, 3))
    assert (x[2, 2], y[2, 2]) == p.forward(-70.0, 40.0)
    assert p.inverse(np.empty((0, 4)), 0)[1].shape == (0, 4)
    with pytest.raises(ValueError, match="broadcast"):
        p.forward([1, 2], [1, 2, 3])


def test_inputs_are_left_alone(p):
    lon, lat = sample_points(p, 50)
    lon.flags.writeable, before = False, lat.copy()
    assert same_bits(p.forward(lon, lat), p.forward(lon.astype(">f8"), lat.tolist()))
    assert same_bits(lat, before)


@pytest.mark.parametrize("bad", ["10", ["10"], 1j, np.array([1j]), None, [1, None], b"1", True])
def test_what_is_not_a_real_number_is_a_type_error(numpy_p, bad):
    for call in numpy_p.forward, numpy_p.inverse, numpy_p.factors:
        with pytest.raises(TypeError, match="real numbers"):
            call(bad, 10.0)


def test_a_bad_point_is_nan_and_spoils_no_other(any_p):
    p = any_p
    result = floats(p.forward([-70, 0, 0, NAN, INF, 0, 0], [40, 90.0000001, -91, 0, 0, NAN, -INF]))
    assert same_bits(result[:, 0], p.forward(-70, 40))
    assert np.isnan(result[:, 1:]).all()
    assert np.isnan(floats(p.inverse([NAN, INF, 0, 0], [0, 0, NAN, -INF]))).all()
    assert np.isnan(floats(p.factors([0, NAN, INF], [91, 0, 0]))).all()


def left_out(p, lam, lat):
    """Tell which points the declared domain leaves out, and which are on the rim of a cap."""
    domain = p._domain()
    outside, on_rim = abs(lam) > domain.reach, False
    eta = np.radians(convert(lat, "geographic", domain.latitude, p.ellipsoid, engine="numpy"))
    for gap in domain.gaps:
        haversine = np.sin((eta - np.radians(gap.lat)) / 2) ** 2
        haversine += (
            np.cos(eta) * np.cos(np.radians(gap.lat)) * np.sin(np.radians(lam - gap.lam) / 2) ** 2
        )
        beyond = np.degrees(2 * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))) - gap.radius
        outside |= beyond <= 1e-9
        on_rim |= (abs(beyond) <= 1e-9) & (gap.radius > 0)
    return outside, on_rim


def test_poles(any_p):
    p = any_p
    for pole in 90, -90:
        x, y = p.forward(p._centre()[0] + 25, pole)
        if left_out(p, 25, pole)[0]:
            assert np.isnan(floats((x, y))).all()
        else:
            # Where a pole is a line, the map is flat across it, and a rounding moves it far.
            slack = 1e-5 if abs(x - p.forward(p._centre()[0], pole)[0]) > 1 else 1e-13
            assert float(p.inverse(x, y)[1]) == pytest.approx(pole, rel=0, abs=slack)


def test_the_domain_is_the_whole_globe_but_for_what_is_declared(p):
    lam, lat = np.meshgrid(np.arange(-180.0, 181), np.arange(-90.0, 91))
    outside, on_rim = left_out(p, lam, lat)
    assert np.all((np.isnan(p.forward(lam + p._centre()[0], lat)[0]) == outside) | on_rim)


def test_the_map_is_cut_along_the_far_meridian_only_if_that_is_declared(p):
    east, west = (
        np.array(p.forward(p._centre()[0] + lam, 60)) for lam in (179.999999, -179.999999)
    )
    assert (from_image(p, east, west) > 1000) == p._domain().seam


def test_what_forward_gives_inverse_takes(p):
    x, y = p.forward(
        np.linspace(-180, 180, 361) + p._centre()[0], np.linspace(-90, 90, 181)[:, None]
    )
    assert np.array_equal(np.isnan(p.inverse(x, y)[0]), np.isnan(x))


def from_image(p, image, points):
    """Return the metres between map points. A rotated grid's x counts whole turns as nothing."""
    across, up = np.subtract(image, points)
    if p.units == DEGREES:
        across = (image[0] - np.fmod(points[0], 360) + 180) % 360 - 180
    return np.hypot(across, up) * p._unit_length()


def test_inverse_gives_no_point_that_does_not_map_back(p):
    x, y = np.random.default_rng(3).uniform(-4e7, 4e7, (2, 100_000)) / p._unit_length()
    lon, lat = p.inverse(x, y)
    answered = np.isfinite(lon)
    assert np.array_equal(answered, np.isfinite(lat))
    assert answered.sum() > 1000
    assert abs(lon[answered]).max() <= 180
    if repeats := p._domain().repeats:
        lon, _ = p.inverse(x, y, wrap=False)
    again = p.forward(lon, lat, wrap=not repeats)
    assert from_image(p, again, (x, y))[answered].max() <= 1.1e-3


def hostile_points(p, count):
    """Return map points of every size, and others just off the map's edges and middle lines."""
    random = np.random.default_rng(7)

    def offsets(low, high):
        sizes = 10 ** random.uniform(low, high, (2, count)) / p._unit_length()
        return random.choice([-1, 1], (2, count)) * sizes

    lam, lat = random.uniform(-180, 180, count), random.uniform(-90, 90, count)
    lam[::3] = random.choice([-1, 0, 1], len(lam[::3])) * p._domain().reach
    lat[1::3] = random.choice([-90, 0, 90], len(lat[1::3]))
    origin, edges = np.array([[p.x_0], [p.y_0]]), p.forward(lam + p._centre()[0], lat)
    return np.hstack([origin + offsets(-9, 9), offsets(9, 308), edges + offsets(-9, 5)])


def test_a_hostile_map_point_is_refused_or_projects_back(p):
    points, wrap = hostile_points(p, 4000), not p._domain().repeats
    lon, lat = p.inverse(*points, wrap=wrap)
    answered = np.isfinite(lon)
    assert np.array_equal(answered, np.isfinite(lat))
    assert answered.sum() > 1000

    # A pole at infinity is the right answer only beyond the image of every other latitude.
    for pole in (gap.lat for gap in p._domain().gaps if abs(gap.lat) == 90 and not gap.radius):
        there = lat == pole
        last = np.array(p.forward(p._centre()[0], np.nextafter(pole, 0))) - (p.x_0, p.y_0)
        far = abs(points[1, there]) if p._domain().repeats else abs(points[:, there]).max(axis=0)
        assert np.all(far > abs(last).max() / 2)
        answered &= ~there

    # A point on a cut may come back on its other side: the far meridian, or the far equator.
    points, lon, lat = points[:, answered], lon[answered], lat[answered]
    lons = lon, lon + 1e-12, lon - 1e-12, lon
    lats = lat, lat, lat, np.where(abs(lat) < 1e-8, -np.copysign(1e-300, lat), lat)
    again = np.array(p.forward(lons, lats, wrap=wrap))
    miss = np.fmin.reduce(from_image(p, again, points[:, None]))
    # Where the scale is vast, the last bits of the answer are worth more than a millimetre.
    beside = p.forward(lon, lat - 2 * np.spacing(lat), wrap=wrap)
    rounding = np.nan_to_num(from_image(p, beside, again[:, 0])) + 1e-15 * abs(points).max(axis=0)
    assert np.all(miss <= 1.1e-3 + rounding)


@pytest.mark.parametrize("seamed", WITH_SEAM)
def test_each_edge_keeps_its_side(seamed, engine):
    for lon_0 in -71.3, 110, 0.1, 180, -180, 262.5:
        p = example(seamed, lon_0=lon_0, x_0=0, engine=engine)
        (east, y), (west, _) = p.forward(lon_0 + 180, 10), p.forward(lon_0 - 180, 10)
        assert east > 1e6
        assert west == pytest.approx(-east, rel=1e-14)
        assert p.forward(lon_0 + 180.001, 10)[0] < 0
        assert p.inverse(east, y, wrap=False)[0] == pytest.approx(lon_0 + 180, rel=0, abs=1e-12)


@pytest.mark.parametrize("seamed", WITH_SEAM)
def test_without_wrapping_longitudes_run_on(seamed, engine):
    p = example(seamed, engine=engine)
    x, y = p.forward(p._centre()[0] + 200, 10, wrap=False)
    assert x > p.x_0 > p.forward(p._centre()[0] + 200, 10)[0]
    assert p.inverse(x, y, wrap=False) == pytest.approx((p._centre()[0] + 200, 10), rel=1e-13)
    assert dataclasses.replace(p, over=True).forward(p._centre()[0] + 200, 10) == (x, y)


def test_whole_turns_change_nothing(p):
    for turns in 1, -3, 2**40:
        assert p.forward(-70.5 + 360 * turns, 40) == p.forward(-70.5, 40)


@pytest.mark.parametrize(
    ("edged", "edge", "outward"),
    [
        ("lcc", (180, 10), (0.001, 0)),
        ("aea", (-180, 10), (-0.001, 0)),
        ("cea", (5, 90), None),
        ("aea", (5, 90), None),
        ("aea", (5, -90), None),
        ("laea", (180, -34.99999999), None),
    ],
)
@pytest.mark.parametrize("size", [1, 1 / 6378137, 11], ids=["Earth", "unit radius", "giant"])
def test_a_millimetre_beyond_an_edge_is_on_it(edged, edge, outward, size, engine):
    body = projections.Ellipsoid(6378137 * size, 1 / 298.257223563)
    p = example(edged, lon_0=0, x_0=0, y_0=0, ellipsoid=body, engine=engine)
    here = np.array(p.forward(*edge))
    if outward:
        step = np.array(p.forward(*np.add(edge, outward), wrap=False)) - here
    else:
        step = here - p.forward(edge[0], edge[1] - np.sign(edge[1]))
    step *= size / np.hypot(*step)
    lon, _ = p.inverse(*(here + 0.0009 * step))
    assert lon == edge[0] if outward else np.isfinite(lon)
    assert np.isnan(p.inverse(*(here + 0.0012 * step))).all()


@pytest.mark.parametrize("side", [180, -180])
def test_longitudes_beside_the_antimeridian_keep_their_nanometres(side, engine):
    p = projections.Mercator(lon_0=side, engine=engine)
    x = np.arange(-60, 61) * 1e-9
    lon, _ = p.inverse(x, 0)
    assert abs(lon).max() <= 180
    east = np.radians(lon - np.copysign(180, lon)) * 6378137
    assert abs(east - x).max() <= 5e-9
    assert p.inverse(np.copysign(2.5e-9, side), 0)[0] == side  # a rounding does not change sides


def test_raising_finds_a_bad_point_far_into_an_array(engine):
    lat = np.zeros((3, 70_000))
    lat[2, 66_000] = 95
    for out in None, (np.empty(lat.shape), np.empty(lat.shape)):
        with pytest.raises(DomainError) as caught:
            example("merc", engine=engine).forward(10, lat, errors="raise", out=out)
        assert (caught.value.index, caught.value.point) == ((2, 66_000), (10, 95))


@pytest.mark.parametrize("axis", ["wnu", "esu"])
def test_vectors_follow_each_axis(numpy_p, axis):
    p, signs = numpy_p, np.array([-1, 1] if axis == "wnu" else [1, -1])
    turned, (u, v) = dataclasses.replace(p, axis=axis), p.vectors_to_grid(-60, 40, 3, 4)
    assert turned.vectors_to_grid(-60, 40, 3, 4) == tuple(signs * (u, v))
    assert turned.vectors_from_grid(-60, 40, *signs * (u, v)) == pytest.approx((3, 4))


def test_raising_names_the_first_bad_point(p):
    with pytest.raises(DomainError, match="look swapped") as caught:
        p.forward([[-70, NAN], [40, 0]], [[40, 10], [-120, 95]], errors="raise")
    assert (caught.value.index, caught.value.point) == ((1, 0), (40, -120))
    assert isinstance(caught.value, ValueError)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    with pytest.raises(DomainError, match="infinite"):
        p.inverse(INF, 0.0, errors="raise")
    assert np.isnan(p.forward([NAN, -70], [0, 40], errors="raise")[0]).tolist() == [True, False]


def test_unknown_options_are_refused(p):
    with pytest.raises(ValueError, match="errors='ignore'"):
        p.forward(0.0, 0.0, errors="ignore")
    with pytest.raises(ValueError, match="wrap='no'"):
        p.inverse(0.0, 0.0, wrap="no")


def test_out_may_be_the_input(p):
    lon, lat = sample_points(p, 100)
    expected = p.forward(lon, lat)
    result = p.forward(lon, lat, out=(lon, lat))
    assert result[0] is lon
    assert same_bits((lon, lat), expected)


def test_a_refusal_leaves_out_untouched(p):
    lon, lat = np.array([-70.0, 0]), np.array([40.0, 95])
    with pytest.raises(DomainError):
        p.forward(lon, lat, errors="raise", out=(lon, lat))
    assert (lon.tolist(), lat.tolist()) == ([-70, 0], [40, 95])


def test_units_and_axes_come_after_the_false_origin(p):
    x, y = p.forward(-70, 40)
    units, size = (DEGREES, 1) if p.units == DEGREES else ("km", 1000)
    turned = dataclasses.replace(p, units=units, axis="wsu")
    assert turned.forward(-70, 40) == pytest.approx((-x / size, -y / size), rel=1e-15)
    assert turned.inverse(-x / size, -y / size) == pytest.approx((-70, 40), rel=1e-14)
    assert same_bits(turned.factors([-70], 40), p.factors([-70], 40))


def test_a_projection_is_a_value(p):
    p.forward(0.0, 0.0)
    twins = eval(repr(p), vars(projections)), pickle.loads(pickle.dumps(p)), copy.deepcopy(p)
    for twin in twins:
        assert (twin, hash(twin), twin.engine) == (p, hash(p), p.engine)
        assert twin.forward(-70, 40) == p.forward(-70, 40)
    assert p != dataclasses.replace(p, lon_0=1)
    with pytest.raises(dataclasses.FrozenInstanceError):
        p.lon_0 = 1


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"ellipsoid": JUPITER, "units": "us-ft"},
        {"ellipsoid": "clrk66", "units": 0.7},
        {"axis": "wsu"},
        {"axis": "wnu"},
        {"over": True},
        {"ellipsoid": "sphere"},
    ],
    ids=str,
)
@pytest.mark.filterwarnings("ignore:.*9[.]8")  # eqc changed in that PROJ: see test_world.py
def test_definitions_give_the_projection_back(name, changes):
    if name == "ob_tran" and "units" in changes:
        with pytest.raises(ValueError, match="always in degrees"):
            example(name, **changes)
        changes = changes | {"units": DEGREES}
    p = example(name, engine="numpy", **changes)
    if name == "krovak" and "ellipsoid" in changes:
        for write in p.to_proj, p.to_crs:
            with pytest.raises(ValueError, match="always uses Bessel's"):
                write()
        p = dataclasses.replace(p, ellipsoid="bessel")
    assert from_proj(p.to_proj()) == p
    copies = [from_crs(p.to_crs()), from_crs(p.to_crs().to_wkt())]
    mapping = CF_MAPPINGS.get(type(p).__name__)
    if mapping is None:
        with pytest.raises(ValueError, match="CF has no grid mapping"):
            p.to_cf()
    elif changes.keys() & {"axis", "over"}:
        with pytest.raises(ValueError, match="CF has no attribute"):
            p.to_cf()
    else:
        assert p.to_cf()["grid_mapping_name"] == mapping
        copies.append(from_cf(p.to_cf()))
    for twin in copies:
        image = with_engine(twin, "numpy").forward(-60, 45)
        assert image == pytest.approx(
            p.forward(-60, 45), rel=0, abs=1e-7 / max(p._unit_length(), 1)
        )
