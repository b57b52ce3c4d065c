"""`auxproj check`, which compares a projection with PROJ."""

import re

from tests.command_tests.run_command import auxproj


def test_check_fails_past_its_tolerance():
    words = ["check", "+proj=laea", "+lat_0=90", "--point", "0", "89.999999", "--tolerance"]
    status, output, errors = auxproj(*words, "0.01")
    assert (status, "PROJ is further off" in output, "beyond the tolerance" in errors) == (
        1,
        True,
        True,
    )
    assert auxproj(*words, "1")[0] == 0


def test_a_system_whose_first_axis_points_south_agrees_with_proj():
    prague_brno_kosice = "14.42 50.09\n16.61 49.2\n21.26 48.72\n"
    words = ["check", "EPSG:5513", "-", "--tolerance", "1e-5"]
    status, output, errors = auxproj(*words, given=prague_brno_kosice)
    assert (status, errors) == (0, "")
    assert output.count("3 points compared") == output.count("so they agree") == 2


def test_the_order_of_axes_does_not_spoil_a_check_of_the_whole_globe():
    # Far from its area of use, PROJ's Krovak has errors of its own, so only the median is small.
    status, output, _ = auxproj("check", "EPSG:5513")
    assert status == 0
    assert len(re.findall(r"typical [\d.]+ [nµ]m", output)) == 2
