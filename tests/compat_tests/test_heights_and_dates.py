"""`compat.Transformer` with geoids, vertical systems and `tt`, against pyproj's."""

import numpy as np
import pyproj
import pytest
from pyproj.exceptions import ProjError

from projections import BallparkWarning, MissingGridWarning
from projections._crosscheck.peer import proj_with_grids
from projections.compat import Transformer
from tests.compat_tests.comparison import assert_alike
from tests.compat_tests.transformer_pairs import METRE, both, tolerance_in
from tests.transformer_tests.stand_ins import (
    EGM96,
    FINLAND,
    GEOID18,
    NLGEO,
    NORDIC_VELOCITIES,
    RDTRANS,
    folder_with,
    messages,
)

pytestmark = pytest.mark.filterwarnings(
    "ignore::projections.BallparkWarning", "ignore::projections.MissingGridWarning"
)


@pytest.mark.parametrize(
    ("source", "target", "names", "point", "options"),
    [
        (4979, 9707, [EGM96], (50, 10, 100), {}),
        (4979, 9707, [EGM96], (10, 50, 100), {"always_xy": True}),
        (4979, 9707, [EGM96], (50, 10), {}),
        (4979, 7415, [NLGEO, RDTRANS], (52, 5, 50), {}),
        (6319, "EPSG:6539+6358", [GEOID18], (40.7, -74, 50), {}),
        (2393, 3067, [FINLAND], (6672000, 3385000), {}),
        (24500, 3414, [], (30000, 31000), {}),
        (3912, 3794, [], (460000, 100000), {}),
        (7912, 4977, [NORDIC_VELOCITIES], ([60.0] * 2, [15.0] * 2, [9.0] * 2, [1990, 2030]), {}),
        (7912, 4977, [NORDIC_VELOCITIES], ([60.0] * 2, [15.0] * 2, [9.0] * 2, [np.inf, 2030]), {}),
        (7912, 4977, [NORDIC_VELOCITIES], (60, 15, 9), {}),
    ],
    ids=str,
)
def test_as_in_pyproj_with_the_same_grids(
    tmp_path, monkeypatch, source, target, names, point, options
):
    def both_ways(transformer_class):
        t = transformer_class.from_crs(source, target, **options)
        result = t.transform(*point)
        return result, t.transform(*result, direction="INVERSE")

    with proj_with_grids([str(folder_with(tmp_path, *names))]) as call:
        expected = call(both_ways, pyproj.Transformer)
    monkeypatch.setenv("PROJ_DATA", str(tmp_path))
    for ours, theirs, crs in zip(both_ways(Transformer), expected, (target, source), strict=True):
        assert_alike(ours[:2], theirs[:2], tolerance_in(crs))
        assert_alike(ours[2:], theirs[2:], METRE)


@pytest.mark.parametrize("time", [2024.5, 0, -5, 3500, np.inf, np.nan])
def test_tt_may_be_any_number(time):
    for point in (-30, 140, 50, time), ([-30, -20], [140, 120], None, [time, 2000]):
        assert_alike(*(t.transform(*point) for t in both(7912, 7843)), 1e-6)


def test_ten_thousand_dates():
    rng = np.random.default_rng(0)
    lat, lon, times = rng.uniform((-40, 115, 1990), (-12, 150, 2040), (10_000, 3)).T
    assert_alike(*(t.transform(lat, lon, tt=times) for t in both(7912, 7843)), 1e-10)


@pytest.mark.parametrize("time", [0, np.inf])
def test_errcheck_does_not_blame_a_time_that_proj_accepts(time):
    with pytest.raises(ProjError, match="cannot show a pole"):
        Transformer.from_crs(4326, 3857).transform(90, 0, 0, time, errcheck=True)


def test_heights_that_get_no_shift_warn():
    with messages() as said:
        Transformer.from_crs(4979, 9707)
        Transformer.from_crs(4326, 9707).transform(50, 10, 100)
    assert f"`pyproj sync --file {EGM96}`" in said[MissingGridWarning]
    assert "use EPSG:4979" in said[BallparkWarning]


def test_without_ballpark_a_height_that_gets_no_shift_is_a_proj_error():
    with pytest.raises(ProjError, match="two heights"):
        Transformer.from_crs(4979, 9707, allow_ballpark=False)
    with pytest.raises(ProjError, match="EPSG:4979"):
        Transformer.from_crs(4326, 9707, allow_ballpark=False).transform(50, 10, 100)


@pytest.mark.parametrize("ends", [(4979, 5773), (5703, 6360)], ids=str)
def test_a_vertical_crs_alone_is_refused_with_advice(ends):
    with pytest.raises(ProjError, match="give a compound CRS"):
        Transformer.from_crs(*ends)
