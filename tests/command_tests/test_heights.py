"""`auxproj transform` with geoids, vertical systems and velocity grids."""

import pytest

from tests.command_tests.run_command import auxproj, numbers
from tests.transformer_tests.stand_ins import (
    EGM96,
    NORDIC_VELOCITIES,
    US_FOOT,
    by_proj,
    folder_with,
    undulation,
)


@pytest.mark.parametrize("target", ["EPSG:4326+5773", "EPSG:5773"])
def test_a_geoid(tmp_path, target):
    grids = "--grids", str(folder_with(tmp_path, EGM96))
    status, output, errors = auxproj("transform", "4979", target, *grids, given="10 50 100\n")
    assert (status, errors) == (0, "")
    assert numbers(output, 3) == pytest.approx([10, 50, 100 - undulation(10, 50)])


def test_two_vertical_systems():
    status, output, errors = auxproj("transform", "5703", "6360", given="-100 40 100\n")
    assert (status, errors) == (0, "")
    assert numbers(output, 3) == pytest.approx([-100, 40, 100 / US_FOOT])


def test_a_velocity_grid_needs_the_epoch(tmp_path):
    grids = "--grids", str(folder_with(tmp_path, NORDIC_VELOCITIES))
    words = "transform", "7912", "4977", *grids, "--point", "15", "60", "100"
    assert "as the option epoch" in auxproj(*words)[2]
    status, output, errors = auxproj(*words, "--epoch", "2030")
    assert (status, errors) == (0, "")
    expected = by_proj(7912, 4977, (15, 60, 100), tmp_path, epoch=2030)
    assert numbers(output, 3) == pytest.approx(expected, abs=1e-8)
