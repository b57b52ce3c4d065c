"""The cross-check of transformers with geoids, dates, and operations between two maps."""

import pytest

from projections import Transformer, crosscheck
from tests.transformer_tests.stand_ins import (
    CANADA,
    EGM96,
    FINLAND,
    GEOID18,
    NLGEO,
    NORDIC_VELOCITIES,
    RDTRANS,
    folder_with,
    quietly,
)


@pytest.mark.parametrize(
    ("source", "target", "names", "point"),
    [
        (4979, 9707, [EGM96], ()),
        (4937, 7415, [NLGEO, RDTRANS], ()),
        (6319, "EPSG:6539+6358", [GEOID18], (-74, 40.7, 50)),
        (2393, 3067, [FINLAND], (3385000, 6672000)),
        (24500, 3414, [], ()),
    ],
    ids=str,
)
def test_proj_agrees(tmp_path, source, target, names, point):
    report = crosscheck(quietly(source, target, grids=folder_with(tmp_path, *names)), *point)
    for side in report.forward, report.inverse:
        assert side.compared >= (1 if point else 9000)
        assert side.largest < 1e-4
        assert side.our_error < 1e-7


def test_proj_gets_the_date_for_a_velocity_grid(tmp_path):
    t = quietly(7912, 4977, grids=folder_with(tmp_path, NORDIC_VELOCITIES), epoch=2030)
    assert crosscheck(t, 15, 60, 100).forward.largest < 1e-4


def test_an_error_in_feet_is_reported_in_metres(tmp_path, monkeypatch):
    t = quietly(6319, "EPSG:6318+8228", grids=folder_with(tmp_path, GEOID18))
    forward = Transformer.forward

    def faulty(self, *point):
        lon, lat, feet = forward(self, *point)
        return lon, lat, feet + 10

    monkeypatch.setattr(Transformer, "forward", faulty)
    side = crosscheck(t, -74, 40.7, 50).forward
    assert (side.largest, side.our_error) == pytest.approx((3.048, 3.048))


def test_a_substitute_is_reported_as_another_operation(tmp_path):
    side = crosscheck(quietly(4267, 4269, grids=folder_with(tmp_path, CANADA)), -100, 31).forward
    assert side.largest > 20
    assert side.other_operation.startswith("Ballpark")
    assert side.our_error < 1e-7


def test_a_vertical_system_alone_is_refused_with_advice():
    with pytest.raises(ValueError, match="check a compound one"):
        crosscheck(quietly(5703, 6360))
