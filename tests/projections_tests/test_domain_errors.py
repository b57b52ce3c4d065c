"""`errors="raise"`: which point a `DomainError` names, and what reason it gives."""

import math
import pickle

import numpy as np
import pytest

import projections as P
from projections import DomainError, from_proj
from tests.definition_tests.samples import CONE_STRING, as_in_pyproj
from tests.projections_tests.cases import example

NAN, INF = math.nan, math.inf


def test_raising_names_the_first_bad_point(p):
    with pytest.raises(DomainError, match="look swapped") as caught:
        p.forward([[-70, NAN], [40, 0]], [[40, 10], [-120, 95]], errors="raise")
    assert (caught.value.index, caught.value.point) == ((1, 0), (40, -120))
    assert isinstance(caught.value, ValueError)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    with pytest.raises(DomainError, match="infinite"):
        p.inverse(INF, 0.0, errors="raise")
    assert np.isnan(p.forward([NAN, -70], [0, 40], errors="raise")[0]).tolist() == [True, False]


def test_raising_finds_a_bad_point_far_into_an_array(engine):
    lat = np.zeros((3, 70_000))
    lat[2, 66_000] = 95
    for out in None, (np.empty(lat.shape), np.empty(lat.shape)):
        with pytest.raises(DomainError) as caught:
            example("merc", engine=engine).forward(10, lat, errors="raise", out=out)
        assert (caught.value.index, caught.value.point) == ((2, 66_000), (10, 95))


def test_the_message_gives_the_index_of_the_bad_point():
    with pytest.raises(P.DomainError, match=r"at index \(1, 0\)"):
        P.Mercator().forward(0, [[0, 0], [90, 0]], errors="raise")


@pytest.mark.parametrize(
    ("point", "swapped"),
    [((90, 360), True), ((-90, -91), True), ((90.5, 100), False), ((10, 360.5), False)],
)
def test_a_swap_is_suggested_only_where_it_would_help(point, swapped):
    with pytest.raises(P.DomainError, match="beyond ±90°") as caught:
        P.Mercator().forward(*point, errors="raise")
    assert ("swapped" in caught.value.reason) == swapped


def test_each_direction_gives_its_own_reason():
    cone = from_proj(CONE_STRING)
    with pytest.raises(P.DomainError, match="infinitely far"):
        cone.forward(0, -90, errors="raise")
    with pytest.raises(P.DomainError, match="gap of the unrolled cone"):
        cone.inverse(0, 2e7, errors="raise")


def test_a_place_off_the_map_is_not_blamed_on_its_latitude():
    with pytest.raises(P.DomainError, match="too far from the central meridian"):
        P.TransverseMercator().forward(90, 0, errors="raise")


def test_a_refusal_leaves_out_untouched(p):
    lon, lat = np.array([-70.0, 0]), np.array([40.0, 95])
    with pytest.raises(DomainError):
        p.forward(lon, lat, errors="raise", out=(lon, lat))
    assert (lon.tolist(), lat.tolist()) == ([-70, 0], [40, 95])


def test_out_is_written_only_when_no_point_is_refused():
    lon, lat = np.array([0.0, 10]), np.array([50.0, 90])
    with pytest.raises(P.DomainError):
        P.Mercator().forward(lon, lat, errors="raise", out=(lon, lat))
    assert (lon.tolist(), lat.tolist()) == ([0, 10], [50, 90])
    lat[1] = 50
    P.Mercator().forward(lon, lat, errors="raise", out=(lon, lat))
    assert (lon[1], lat[1]) == as_in_pyproj(3395, 10, 50)
