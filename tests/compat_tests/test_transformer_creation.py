"""Making a `compat.Transformer`: its options, its metadata, its pickles and its equality."""

import copy
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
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
        (4326, 31370, ([50.5, 10], [4, 10]), {"accuracy": 2}),
        (4326, 4230, ([40, 55], [-4, 10]), {"accuracy": 3}),
        (4326, 4230, (40, -4), {"authority": "EPSG"}),
        (4326, 4230, (40, -4), {"authority": "ESRI"}),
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
        (lambda: Transformer.from_crs(4326, 27700, only_best=True), ProjError, "OSTN15"),
        (lambda: Transformer.from_crs(4326, "+proj=vandg"), ProjError, "(?i)van ?d"),
        (lambda: Transformer.from_pipeline("+proj=horner"), ProjError, "horner"),
        (lambda: Proj(3857).get_last_used_operation(), ProjError, "not found"),
        (lambda: Transformer.from_pipeline(CART, always_xy=True), ProjError, "always_xy"),
        (lambda: Proj(3857).nonsense, AttributeError, "nonsense"),
        (Transformer, ProjError, "from_crs"),
    ],
)
def test_what_is_lacking_is_named(call, kind, name):
    with pytest.raises(kind, match=name):
        call()


def test_a_ballpark_shift_warns_unless_it_is_allowed():
    with pytest.warns(BallparkWarning, match="Pass allow_ballpark=True") as caught:
        Transformer.from_crs(4326, "+proj=longlat +ellps=intl")
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        Transformer.from_crs(4326, "+proj=longlat +ellps=intl", allow_ballpark=True)


@pytest.mark.parametrize("point", [(10.0, 10.0), ([10.0], [10.0]), (pd.Series([10]),) * 2])
def test_a_point_that_takes_a_guess_warns_once(point):
    transformer = Transformer.from_crs(4326, 27700)
    with pytest.warns(BallparkWarning, match="allow_ballpark=True") as caught:
        assert_alike(transformer.transform(*point), transformer.transform(*point), 0)
    assert [warning.filename for warning in caught] == [__file__]


def test_force_over_holds_where_points_choose_among_operations():
    # These are the results of PROJ 9.5. PROJ 9.8 forgets the option where it has a choice.
    transformer = Transformer.from_crs(4269, 3857, force_over=True)
    assert_alike(transformer.transform(50, 200), (22263898.158655, 6446275.841017), METRE)
    assert transformer.transform(3e7, 1e6, direction="INVERSE")[1] == pytest.approx(269.494585)
    hawaii = (t.transform(20.5, -156.5) for t in both(4269, 3857, force_over=True))
    assert_alike(*hawaii, METRE)


def test_always_xy_for_an_operation():
    swapped = Transformer.from_pipeline("EPSG:1133", always_xy=True)
    assert swapped.transform(2, 41) == pytest.approx((1.998872, 40.998897), abs=1e-6)
    assert swapped.transform(2, 41) == Transformer.from_pipeline("EPSG:1133").transform(41, 2)[::-1]
    assert pickle.loads(pickle.dumps(swapped)) == swapped


def test_the_last_used_operation_is_that_of_each_thread():
    ours, theirs = both(4326, 4230, always_xy=True)
    for point in (-4, 40), ([-4, 10], [40, 55]), (pd.Series([10, 25]), pd.Series([55, 62])):
        assert_alike(ours.transform(*point), theirs.transform(*point), tolerance_in(4230))
        one, other = ours.get_last_used_operation(), theirs.get_last_used_operation()
        assert_alike(one.transform(0, 0), other.transform(0, 0), tolerance_in(4230))
    assert (one.description, one.accuracy) == (other.description, other.accuracy)
    assert one != ours
    with ThreadPoolExecutor(1) as pool, pytest.raises(ProjError, match="not found"):
        pool.submit(ours.get_last_used_operation).result()


def test_it_may_stand_in_pyprojs_own_place(monkeypatch):
    expected = pyproj.Transformer.from_crs(4267, 4269)
    monkeypatch.setattr(pyproj, "Transformer", Transformer)
    monkeypatch.setattr(pyproj, "Proj", Proj)
    ours = pyproj.Transformer.from_crs(4267, 4269)
    assert_alike(ours.transform(40, -100), expected.transform(40, -100), tolerance_in(4269))
    assert ours.description == expected.description
    assert pyproj.Transformer.from_pipeline("EPSG:1133").accuracy == 10
    assert pyproj.Proj(3857).name == "merc"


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
