"""`compat.Transformer.transform` and `itransform`, against pyproj's."""

import functools
import itertools

import numpy as np
import pyproj
import pytest
from pyproj.enums import TransformDirection
from pyproj.exceptions import ProjError

from projections.compat import Transformer
from tests.compat_tests.comparison import CONTAINERS, assert_alike, assert_same_call
from tests.compat_tests.transformer_pairs import CART, METRE, both, tolerance_in

pytestmark = pytest.mark.filterwarnings(
    "ignore::projections.BallparkWarning", "ignore::projections.MissingGridWarning"
)

ROTATED = "+proj=ob_tran +o_proj=longlat +o_lat_p=40 +o_lon_p=0 +lon_0=10 +ellps=WGS84"
RADIANS = pyproj.CRS(4326).to_wkt("WKT1_GDAL").split(",UNIT")[0] + ',UNIT["radian",1]]'
PAIRS = {
    "Web Mercator": (4326, 3857, 15, 50),
    "northing first": (4314, 31467, 9, 50),
    "polar": (4326, 3413, 15, 80),
    "polar, northing first": (4326, 32661, 15, 85),
    "south polar": (4326, 3031, 15, -80),
    "south-west": (4156, 5513, 15, 50),
    "south-west from Ferro": (4818, 2065, 15, 50),
    "west-south": (4148, 2053, 29, -26),
    "grads": (4807, 27572, 2, 47),
    "grads with a shift": (4807, 4326, 2, 47),
    "grads to degrees": (4275, 4807, 2, 47),
    "radians": (RADIANS, 3857, 15, 50),
    "geocentric": (4979, 4978, 15, 50),
    "geocentric to a map": (4978, 32633, 15, 50),
    "feet": (4269, 2263, -74, 41),
    "heights in feet": ("EPSG:4269+5703", "EPSG:2263+6360", -74, 41),
    "rotated": (4326, ROTATED, 15, 50),
    "several operations": (4326, 27700, -1, 52),
    "two maps": (32633, 3395, 15, 50),
    "swap": (4326, "OGC:CRS84", 15, 50),
    "same": (4326, 4326, 15, 50),
    "same map": (32633, 32633, 15, 50),
    "axis": (4326, "+proj=merc +axis=wnu +datum=WGS84", 15, 50),
    "axis order": (4326, "+proj=merc +axis=neu +datum=WGS84", 15, 50),
    "lon_wrap": (4326, "+proj=longlat +datum=WGS84 +lon_wrap=180", -15, 50),
}
ITRF = "EPSG:7789", "EPSG:7842"
DRIFT = f"{CART} +step +proj=helmert +x=1 +dx=0.1 +t_epoch=2010 +step +inv +proj=cart"
from_wgs84 = functools.cache(functools.partial(pyproj.Transformer.from_crs, 4326))


def plain(results):
    """Make single numbers floats. Before 3.8, pyproj did not if a transformer changed nothing."""
    return tuple(float(part) if np.isscalar(part) else part for part in results)


@pytest.mark.parametrize(
    ("pair", "always_xy"),
    [(pair, False) for pair in PAIRS] + [(pair, True) for pair in PAIRS if "heights" not in pair],
)
def test_each_system_has_its_own_axes_and_units(pair, always_xy):
    source, target, lon, lat = PAIRS[pair]
    ours, theirs = both(source, target, always_xy=always_xy)
    place = from_wgs84(source, always_xy=always_xy)
    angles = lon + np.array([0.1, -0.3]), lat + np.array([0.2, 0.4])
    if not always_xy:
        angles = angles[::-1]
    start = place.transform(*angles, np.ones(2))
    ways = ("FORWARD", start, target), ("INVERSE", theirs.transform(*start), source)
    for (direction, point, end), size, radians in itertools.product(ways, (2, 3), (False, True)):
        given_in = pyproj.CRS(source if direction == "FORWARD" else target)
        if size == 2 and given_in.is_geocentric:
            continue
        if radians and given_in.is_geographic and given_in.axis_info[0].unit_name != "grad":
            point = *np.radians(point[:2]), point[2]
        options = {"direction": direction, "radians": radians}
        got, expected = (t.transform(*point[:size], **options) for t in (ours, theirs))
        assert_alike(got[:2], expected[:2], tolerance_in(end))
        assert_alike(got[2:], expected[2:], METRE)
        first = [float(part[0]) for part in point[:size]]
        assert_alike(ours.transform(*first, **options), tuple(float(p[0]) for p in got), 1e-8)


@pytest.mark.parametrize("inplace", [False, True])
@pytest.mark.parametrize("target", [3857, 4326, "OGC:CRS84"])
def test_containers_come_back_as_from_pyproj(target, inplace):
    ours, theirs = both(4326, target)
    calls = ours.transform, lambda *given, **options: plain(theirs.transform(*given, **options))
    rows = [50.5, 95, -20, 1], [15.5, 20, 200, -4], [1, 2, 3, 4], [2020, 2021, 2022, 2023]
    for make, size in itertools.product(CONTAINERS.values(), (2, 3, 4)):
        assert_same_call(
            *calls, lambda m=make, n=size: [m(row) for row in rows[:n]], METRE, inplace=inplace
        )


@pytest.mark.parametrize(
    "given",
    [
        ([], []),
        (np.empty((0, 3)), ()),
        ([1, 2], (3, 4), np.array([[5], [6]])),
        (1, [2]),
        (True, "2.5"),
        (np.nan, 1),
        (1, 2, np.nan),
        (1, 2, np.inf),
        (np.inf, 1, 2, 2020),
        (1, 2, 3, np.nan),
        (1, 2, 3, np.inf),
        (1, 2, None, 2020),
        (95, 1, 2, 2020),
        ([1, np.nan, 95, np.inf], [1, 1, 1, 1]),
    ],
    ids=str,
)
def test_mixed_inputs_and_failures(given):
    assert_alike(*(t.transform(*given) for t in both(4326, 3857)), METRE)


@pytest.mark.parametrize(
    ("given", "options", "kind"),
    [
        (([1, 2], [1]), {}, ProjError),
        ((1, [1, 2]), {}, ProjError),
        (([[1]], [[1]]), {}, TypeError),
        ((range(2), range(2)), {}, TypeError),
        ((None, 1), {}, TypeError),
        ((["1"], [1]), {}, TypeError),
        ((1, 1), {"direction": "sideways"}, ValueError),
        ((95, 1), {"errcheck": True}, ProjError),
        (([1, 95], [1, 1]), {"errcheck": True}, ProjError),
    ],
    ids=str,
)
def test_bad_calls_raise_what_pyproj_raises(given, options, kind):
    for transformer in both(4326, 3857):
        with pytest.raises(kind):
            transformer.transform(*given, **options)


def test_errcheck_has_the_words_that_cartopy_looks_for_and_passes_missing_points():
    for transformer in both(4326, "+proj=ortho +datum=WGS84"):
        with pytest.raises(ProjError, match="outside of projection domain"):
            transformer.transform(0, 170, errcheck=True)
        assert_alike(transformer.transform(np.nan, 1, errcheck=True), (np.nan, np.nan), 0)
        assert transformer.transform(np.inf, 1, errcheck=True) == (np.inf, np.inf)


@pytest.mark.parametrize("direction", [*TransformDirection, "inverse", "Ident"])
def test_directions(direction):
    assert_alike(*(t.transform(1, 2, direction=direction) for t in both(4326, 3857)), 1e-9)


def test_each_point_has_its_own_date():
    times = [2030, 1995.5, 2030, np.inf]
    for pair, point in (
        (both(*ITRF), ([-4052052.0] * 4, [4212836.0] * 4, [-2545105.0] * 4)),
        (both(DRIFT, method="from_pipeline"), ([10.0] * 4, [50.0] * 4, [0.0] * 4)),
    ):
        for direction in "FORWARD", "INVERSE":
            got, expected = (t.transform(*point, times, direction=direction) for t in pair)
            assert_alike(got, expected, 1e-6)
            assert abs(got[2][0] - got[2][1]) > 1


@pytest.mark.parametrize(
    ("pipeline", "point"),
    [
        ("+proj=utm +zone=33", (15, 50, 1)),
        ("+proj=noop", (15, 95, 1)),
        (CART, (15, 50, 1)),
        (ROTATED, (15, 50, 1)),
        ("+proj=axisswap +order=2,1", (15, 50, 1)),
        ("+proj=unitconvert +xy_in=deg +xy_out=rad", (15, 50, 1)),
        ("+proj=unitconvert +xy_in=grad +xy_out=deg", (15, 50, 1)),
        (pyproj.Transformer.from_crs(4326, 3395).definition, (50, 15, 1)),
        ("EPSG:1314", (52, -1, 1)),
    ],
    ids=lambda value: str(value)[:30],
)
def test_pipelines(pipeline, point):
    ours, theirs = both(pipeline, method="from_pipeline")
    for radians in False, True:
        start = (*np.radians(point[:2]).tolist(), 1) if radians else point
        end = plain(theirs.transform(*start, radians=radians))
        assert_alike(ours.transform(*start, radians=radians), end, 1e-7)
        back = (t.transform(*end, radians=radians, direction="INVERSE") for t in (ours, theirs))
        assert_alike(*back, 1e-6)
    assert (ours.name, ours.definition) == (theirs.name, theirs.definition)


@pytest.mark.parametrize(
    ("points", "options"),
    [
        ([(50, 15), (95, 1)] * 70, {}),
        ([(15, 50, 3)], {"switch": True}),
        ([(50, 15, 2020)], {"time_3rd": True}),
        (np.array([(0.5, 0.1, 3, 2020)]), {"radians": True}),
        ([(1e6, 2e6)], {"direction": "INVERSE", "errcheck": True}),
    ],
)
def test_itransform(points, options):
    assert_alike(*(list(t.itransform(iter(points), **options)) for t in both(4326, 3857)), 1e-7)


@pytest.mark.parametrize(("points", "time_3rd"), [([], False), ([(1,)], False), ([(1, 2)], True)])
def test_itransform_refuses(points, time_3rd):
    for transformer in both(4326, 3857):
        with pytest.raises(ValueError, match=r"point|coordinates"):
            list(transformer.itransform(points, time_3rd=time_3rd))


@pytest.mark.filterwarnings("ignore::projections.DefinitionWarning")
@pytest.mark.parametrize("to_meter", ["0.0174532925199433", "2", "1/2"])
def test_a_rotated_pole_is_in_radians_whatever_its_unit(to_meter):
    string = f"{ROTATED} +to_meter={to_meter}"
    ours, theirs = (cls.from_pipeline(string) for cls in (Transformer, pyproj.Transformer))
    assert_alike(ours.transform(12, 50), theirs.transform(12, 50), 1e-14)
    assert_alike(*(t.transform(0.1, 0.2, direction="INVERSE") for t in (ours, theirs)), 1e-12)
