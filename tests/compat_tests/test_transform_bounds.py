"""`compat.Transformer.transform_bounds`, against pyproj's."""

import pytest
from pyproj.exceptions import ProjError

from tests.compat_tests.comparison import assert_alike
from tests.compat_tests.transformer_pairs import DEGREE, both, tolerance_in

pytestmark = pytest.mark.filterwarnings(
    "ignore::projections.BallparkWarning", "ignore::projections.MissingGridWarning"
)


@pytest.mark.parametrize(
    ("source", "target", "box", "options"),
    [
        (4326, 3035, (40, 5, 60, 30), {}),
        (4326, 3035, (40, 5, 60, 30), {"densify_pts": 0}),
        (4326, 3035, (0.7, 0.1, 1, 0.5), {"radians": True, "densify_pts": 4}),
        (4326, 32633, (2e5, 5e6, 9e5, 6e6), {"direction": "INVERSE", "radians": True}),
        (4326, 3857, (40, 5, 60, 30), {"direction": "IDENT"}),
        (4326, 4326, (40, 5, 60, 30), {}),
        (4326, 3832, (-10, 170, 10, -170), {}),
        ("OGC:CRS84", 3832, (170, -10, -170, 10), {}),
        (3832, 4326, (2e6, -1e6, 5e6, 1e6), {}),
        (3832, "OGC:CRS84", (2e6, -1e6, 5e6, 1e6), {}),
        (3413, 4326, (-1e6, -1e6, 1e6, 2e6), {}),
        (3031, "OGC:CRS84", (-1e6, -1e6, 1e6, 2e6), {}),
        (3857, 4326, (-20037508.342789244, -2e7, 20037508.342789244, 2e7), {}),
        (3395, 4326, (-20037508.3427892, -2e7, 20037508.3427893, 2e7), {}),
        (27572, 4807, (5e5, 2e6, 7e5, 2.3e6), {}),
        (4326, "+proj=ortho +datum=WGS84", (0, 10, 10, 120), {"densify_pts": 10}),
        (4326, 3857, (91, 0, 95, 10), {}),
    ],
    ids=str,
)
def test_transform_bounds(source, target, box, options):
    boxes = (t.transform_bounds(*box, **options) for t in both(source, target))
    assert_alike(*boxes, DEGREE if "direction" in options else tolerance_in(target))


@pytest.mark.parametrize(
    ("box", "options"),
    [
        ((60, 5, 40, 30), {}),
        ((40, 5, 60, 30), {"densify_pts": -1}),
        ((40, 5, 60, 30), {"densify_pts": 1, "direction": "INVERSE"}),
        ((40, 5, 95, 30), {"errcheck": True}),
    ],
)
def test_transform_bounds_refuses(box, options):
    for transformer in both(4326, 3857):
        with pytest.raises(ProjError):
            transformer.transform_bounds(*box, **options)


@pytest.mark.filterwarnings(
    "ignore::projections.BallparkWarning", "ignore::projections.MissingGridWarning"
)
@pytest.mark.parametrize("west", [-180.125, 0])
@pytest.mark.parametrize(("target", "edge"), [(4269, 180), (4230, 180), (3857, 20037508.342789)])
def test_a_box_that_spans_all_longitudes_keeps_its_width(west, target, edge):
    ours, _ = both(4326, target, always_xy=True)
    left, _, right, _ = ours.transform_bounds(west, -60, west + 360, 60)
    assert (left, right) == pytest.approx((-edge, edge))


def test_a_global_box_fills_the_range_of_lon_wrap():
    ours, _ = both(4326, "+proj=longlat +datum=WGS84 +lon_wrap=180", always_xy=True)
    assert ours.transform_bounds(0, -60, 360, 60) == (0, -60, 360, 60)


def test_an_extreme_inside_the_box_is_sampled():
    ours, _ = both(4326, "+proj=ortho +datum=WGS84", always_xy=True)
    left, bottom, right, top = ours.transform_bounds(-120, -90, 120, 90)
    assert min(-left, -bottom, right, top) > 6.3e6
