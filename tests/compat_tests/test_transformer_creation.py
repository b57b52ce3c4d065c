"""Making a `compat.Transformer`: its options, its metadata, its pickles and its equality."""

import copy
import pickle
import warnings

import pyproj
import pytest
from pyproj.aoi import AreaOfInterest
from pyproj.exceptions import CRSError, ProjError

from projections import BallparkWarning
from projections.compat import Proj, Transformer
from tests.compat_tests.comparison import assert_alike
from tests.compat_tests.transformer_pairs import CART, METRE, both, tolerance_in

pytestmark = pytest.mark.filterwarnings(
    "ignore::projections.BallparkWarning", "ignore::projections.MissingGridWarning"
)


@pytest.mark.parametrize(
    ("source", "target", "point", "options"),
    [
        (4326, 4230, (40, -4), {"area_of_interest": AreaOfInterest(-5, 39, -3, 41)}),
        (4326, 4230, ([40, 55], [-4, 10]), {"area_of_interest": AreaOfInterest(-9, 35, 20, 60)}),
        # Iraq has one operation, which then serves everywhere.
        (4326, 4230, (55, 10), {"area_of_interest": AreaOfInterest(44, 32, 45, 33)}),
        (4326, 27700, (52, -1), {"allow_ballpark": False}),
        (4326, 27700, (10, 10), {"allow_ballpark": True}),
        (4326, 27700, (49.5, -7), {"accuracy": 2}),
        (4326, 3857, (50, 15), {"accuracy": 0.1, "only_best": True}),
        (4326, 3857, (50, 200), {"force_over": True, "only_best": False}),
        (3857, 4326, (3e7, 1e6), {"force_over": True}),
    ],
    ids=str,
)
def test_options_of_from_crs(source, target, point, options):
    results = (t.transform(*point) for t in both(source, target, **options))
    assert_alike(*results, tolerance_in(target))


@pytest.mark.parametrize(
    ("source", "target", "options", "kind"),
    [
        ("EPSG:0", 4326, {}, CRSError),
        (4326, "+proj=longlat +ellps=intl", {"allow_ballpark": False}, ProjError),
        (4326, "+proj=longlat +ellps=WGS84", {"allow_ballpark": False}, ProjError),
        (4326, 4807, {"accuracy": 0.001}, ProjError),
        (4326, 3857, {"area_of_interest": (0, 0, 1, 1)}, ProjError),
    ],
    ids=str,
)
def test_from_crs_refuses_as_pyproj_does(source, target, options, kind):
    for maker in Transformer, pyproj.Transformer:
        with pytest.raises(kind):
            maker.from_crs(source, target, **options)


@pytest.mark.parametrize(
    ("call", "kind", "name"),
    [
        (lambda: Transformer.from_crs(4326, 3857, authority="EPSG"), RuntimeError, "authority"),
        (lambda: Transformer.from_crs(4326, 27700, force_over=True), RuntimeError, "force_over"),
        (lambda: Transformer.from_crs(4326, 31370, accuracy=2), RuntimeError, "accuracy"),
        (lambda: Transformer.from_crs(4326, 27700, only_best=True), ProjError, "OSTN15"),
        (lambda: Transformer.from_crs(4326, "+proj=bonne +lat_1=9"), ProjError, "(?i)bonne"),
        (lambda: Transformer.from_pipeline("+proj=horner"), ProjError, "horner"),
        (lambda: Proj(3857).get_last_used_operation(), RuntimeError, "get_last_used_operation"),
        (lambda: Proj(3857).nonsense, AttributeError, "nonsense"),
        (Transformer, ProjError, "from_crs"),
    ],
)
def test_what_is_lacking_is_named(call, kind, name):
    with pytest.raises(kind, match=name):
        call()


def test_a_ballpark_shift_warns_unless_it_is_allowed():
    with pytest.warns(BallparkWarning) as caught:
        Transformer.from_crs(4326, "+proj=longlat +ellps=intl")
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        Transformer.from_crs(4326, "+proj=longlat +ellps=intl", allow_ballpark=True)


def test_from_proj_takes_either_kind_of_proj():
    expected = pyproj.Transformer.from_proj(4326, 31467, always_xy=True).transform(9, 50)
    for kind in Proj, pyproj.Proj, int:
        ours = Transformer.from_proj(kind(4326), kind(31467), always_xy=True)
        assert_alike(ours.transform(9, 50), expected, METRE)


@pytest.mark.parametrize("target", [3857, 4326, 27700])
def test_descriptions(target):
    ours, theirs = both(4326, target, always_xy=True)
    for name in "name", "definition", "description", "accuracy", "source_crs", "target_crs":
        assert getattr(ours, name) == getattr(theirs, name)
    assert {name for name in dir(theirs) if name[0] != "_"} <= set(dir(ours))


def test_pickles_copies_and_equality():
    area = AreaOfInterest(-5, 39, -3, 41)
    made = [
        Transformer.from_crs(4326, 3857),
        Transformer.from_crs(4326, 3857, always_xy=True),
        Transformer.from_crs(4326, 4230, area_of_interest=area),
        Transformer.from_pipeline(CART),
        Proj(2263),
        Proj(2263, preserve_units=False),
    ]
    for one in made:
        stored = pickle.dumps(one)
        assert b"compat._" not in stored
        for twin in pickle.loads(stored), copy.deepcopy(one), eval(repr(one)):
            assert [other == twin for other in made] == [other is one for other in made]
            assert twin.transform(40, -4) == one.transform(40, -4)
    assert made[0] == Transformer.from_crs(pyproj.CRS(4326).to_wkt(), "EPSG:3857")
    assert made[0].is_exact_same(Transformer.from_crs("EPSG:4326", 3857))
    assert not made[0].is_exact_same(made[1])
