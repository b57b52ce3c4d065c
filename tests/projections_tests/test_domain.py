"""The edges of every map: poles, the far meridian, and the points that have no result.

`forward` must give a number wherever the declared domain says so. `inverse` must give NaN, or else
a place that projects back to within a millimetre.
"""

import dataclasses

import numpy as np
import pytest

import projections
from projections import Mercator, from_proj
from projections._frame.domain import GraticuleCut
from projections._frame.interface import centre_of, domain_of, metres_per_unit
from projections._frame.units import DEGREES
from tests.doubles import floats
from tests.projections_tests.cases import NAMES, example
from tests.projections_tests.declared_domain import left_out


def test_a_pole_has_a_result_unless_it_is_declared_to_have_none(p_on_any_engine):
    p = p_on_any_engine
    for pole in 90, -90:
        x, y = p.forward(centre_of(p)[0] + 25, pole)
        if left_out(p, 25, pole)[0]:
            assert np.isnan(floats((x, y))).all()
        else:
            # Where a pole is a line, the map is flat across it, and a rounding moves it far.
            slack = 1e-5 if abs(x - p.forward(centre_of(p)[0], pole)[0]) > 1 else 1e-13
            assert float(p.inverse(x, y)[1]) == pytest.approx(pole, rel=0, abs=slack)


def test_the_domain_is_the_whole_globe_but_for_what_is_declared(p):
    lam, lat = np.meshgrid(np.arange(-180.0, 181), np.arange(-90.0, 91))
    outside, on_rim = left_out(p, lam, lat)
    assert np.all((np.isnan(p.forward(lam + centre_of(p)[0], lat)[0]) == outside) | on_rim)


def map_distance(p, image, points):
    """Return the metres between map points. A rotated grid's x counts whole turns as nothing."""
    across, up = np.subtract(image, points)
    if p.units == DEGREES:
        across = (image[0] - np.fmod(points[0], 360) + 180) % 360 - 180
    return np.hypot(across, up) * metres_per_unit(p)


def test_the_map_is_cut_along_the_far_meridian_only_if_that_is_declared(p):
    east, west = (
        np.array(p.forward(centre_of(p)[0] + lam, 60)) for lam in (179.999999, -179.999999)
    )
    if left_out(p, 179.999999, 60)[0]:
        assert np.isnan([east, west]).all()
        assert not domain_of(p).seam
    else:
        assert np.isfinite([east, west]).all()
        is_cut = domain_of(p).seam or GraticuleCut((-180, -90), (-180, 90)) in domain_of(p).cuts
        assert (map_distance(p, east, west) > 1000) == is_cut


@pytest.fixture(params=NAMES)
def name(request):
    return request.param


WITH_SEAM = [name for name in NAMES if domain_of(example(name)).seam]


@pytest.mark.parametrize("name", WITH_SEAM)
def test_each_edge_keeps_its_side(name, engine):
    for lon_0 in -71.3, 110, 0.1, 180, -180, 262.5:
        p = example(name, lon_0=lon_0, x_0=0, engine=engine)
        (east, y), (west, _) = p.forward(lon_0 + 180, 10), p.forward(lon_0 - 180, 10)
        assert east > 1e6
        assert west < -1e6
        if name != "igh":  # whose two outer lobes differ
            assert west == pytest.approx(-east, rel=1e-14)
        assert p.forward(lon_0 + 180.001, 10)[0] < 0
        assert p.inverse(east, y, wrap=False)[0] == pytest.approx(lon_0 + 180, rel=0, abs=1e-12)


@pytest.mark.parametrize("name", WITH_SEAM)
def test_without_wrapping_longitudes_run_on(name, engine):
    p = example(name, engine=engine)
    x, y = p.forward(centre_of(p)[0] + 200, 10, wrap=False)
    assert x > p.x_0 > p.forward(centre_of(p)[0] + 200, 10)[0]
    assert p.inverse(x, y, wrap=False) == pytest.approx((centre_of(p)[0] + 200, 10), rel=1e-13)
    assert dataclasses.replace(p, over=True).forward(centre_of(p)[0] + 200, 10) == (x, y)


@pytest.mark.parametrize("side", [180, -180])
def test_longitudes_beside_the_antimeridian_keep_their_nanometres(side, engine):
    p = projections.Mercator(lon_0=side, engine=engine)
    x = np.arange(-60, 61) * 1e-9
    lon, _ = p.inverse(x, 0)
    assert abs(lon).max() <= 180
    east = np.radians(lon - np.copysign(180, lon)) * 6378137
    assert abs(east - x).max() <= 5e-9
    assert p.inverse(np.copysign(2.5e-9, side), 0)[0] == side  # a rounding does not change sides


def test_what_forward_gives_inverse_takes(p):
    x, y = p.forward(
        np.linspace(-180, 180, 361) + centre_of(p)[0], np.linspace(-90, 90, 181)[:, None]
    )
    assert np.array_equal(np.isnan(p.inverse(x, y)[0]), np.isnan(x))


def test_inverse_gives_no_point_that_does_not_map_back(p):
    reach = np.repeat([4e7, 4e6], [100_000, 20_000]) / metres_per_unit(p)
    x, y = np.random.default_rng(3).uniform(-reach, reach, (2, len(reach)))
    lon, lat = p.inverse(x, y)
    answered = np.isfinite(lon)
    assert np.array_equal(answered, np.isfinite(lat))
    assert answered.sum() > 1000
    assert abs(lon[answered]).max() <= 180
    repeats = domain_of(p).repeats
    if repeats:
        lon, _ = p.inverse(x, y, wrap=False)
    again = p.forward(lon, lat, wrap=not repeats)
    assert map_distance(p, again, (x, y))[answered].max() <= 1.1e-3


def awkward_points(p, count):
    """Return map points of every size, and others just off the map's edges and middle lines."""
    random = np.random.default_rng(7)

    def offsets(low, high):
        sizes = 10 ** random.uniform(low, high, (2, count)) / metres_per_unit(p)
        return random.choice([-1, 1], (2, count)) * sizes

    lam, lat = random.uniform(-180, 180, count), random.uniform(-90, 90, count)
    lam[::3] = random.choice([-1, 0, 1], len(lam[::3])) * domain_of(p).max_longitude
    lat[1::3] = random.choice([-90, 0, 90], len(lat[1::3]))
    origin, edges = np.array([[p.x_0], [p.y_0]]), p.forward(lam + centre_of(p)[0], lat)
    return np.hstack([origin + offsets(-9, 9), offsets(9, 308), edges + offsets(-9, 5)])


def test_an_awkward_map_point_is_refused_or_projects_back(p):
    points, wrap = awkward_points(p, 4000), not domain_of(p).repeats
    lon, lat = p.inverse(*points, wrap=wrap)
    answered = np.isfinite(lon)
    assert np.array_equal(answered, np.isfinite(lat))
    assert answered.sum() > 1000

    # A pole at infinity is the right answer only beyond the image of every other latitude.
    for pole in (
        gap.lat for gap in domain_of(p).excluded_caps if abs(gap.lat) == 90 and not gap.radius
    ):
        there = lat == pole
        last = np.array(p.forward(centre_of(p)[0], np.nextafter(pole, 0))) - (p.x_0, p.y_0)
        far = abs(points[1, there]) if domain_of(p).repeats else abs(points[:, there]).max(axis=0)
        assert np.all(far > abs(last).max() / 2)
        answered &= ~there

    # A point on a cut may come back on its other side: the far meridian, or the far equator.
    points, lon, lat = points[:, answered], lon[answered], lat[answered]
    lons = lon, lon + 1e-12, lon - 1e-12, lon
    lats = lat, lat, lat, np.where(abs(lat) < 1e-8, -np.copysign(1e-300, lat), lat)
    again = np.array(p.forward(lons, lats, wrap=wrap))
    miss = np.fmin.reduce(map_distance(p, again, points[:, None]))
    # Where the scale is vast, the last bits of the answer are worth more than a millimetre.
    beside = p.forward(lon, lat - 2 * np.spacing(lat), wrap=wrap)
    rounding = np.nan_to_num(map_distance(p, beside, again[:, 0])) + 1e-15 * abs(points).max(axis=0)
    if isinstance(p, projections.Gnomonic):  # its scale is vast across the meridians too
        rounding += 5e-9 * p.factors(lon, lat).tissot_semimajor
    assert np.all(miss <= 1.1e-3 + rounding)


@pytest.mark.parametrize(
    ("name", "edge", "outward"),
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
def test_a_millimetre_beyond_an_edge_is_on_it(name, edge, outward, size, engine):
    body = projections.Ellipsoid(6378137 * size, 1 / 298.257223563)
    p = example(name, lon_0=0, x_0=0, y_0=0, ellipsoid=body, engine=engine)
    here = np.array(p.forward(*edge))
    if outward:
        step = np.array(p.forward(*np.add(edge, outward), wrap=False)) - here
    else:
        step = here - p.forward(edge[0], edge[1] - np.sign(edge[1]))
    step *= size / np.hypot(*step)
    lon, _ = p.inverse(*(here + 0.0009 * step))
    assert np.isfinite(lon)
    if outward:
        assert lon == edge[0]
    assert np.isnan(p.inverse(*(here + 0.0012 * step))).all()


def test_a_point_with_no_result_is_not_given_a_plausible_one(engine):
    cone = from_proj("+proj=lcc +lat_1=33 +lat_2=45 +lat_0=40 +lon_0=-97", engine=engine)
    assert np.isnan(cone.inverse(0, 1.2e7)).all()
    assert np.isnan(from_proj("+proj=utm +zone=33", engine=engine).forward(101, 1)).all()
    assert np.isnan(Mercator(engine=engine).forward(0, 90)).all()
    cylinder = from_proj("+proj=lcc +lat_1=20 +lat_2=-20", engine=engine)
    assert np.isnan(cylinder.forward(0, [90, -90])).all()
