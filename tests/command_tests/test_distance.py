"""`auxproj distance`, along geodesics and rhumb lines."""

import pytest

from tests.command_tests.run_command import auxproj, numbers


def test_distances():
    # New York to Singapore, from the manuals of GeographicLib's GeodSolve and RhumbSolve.
    line = "73:46:44W 40:38:23N 103:59:22E 01:21:33N\n"
    geodesic, rhumb = (
        numbers(auxproj("distance", *o, given=line)[1], 3) for o in ([], ["--rhumb"])
    )
    assert (round(geodesic[0]), round(rhumb[0])) == (15347628, 18523563)
    assert geodesic[1:] == pytest.approx([3.30831, 177.48589], abs=2e-5)
    assert rhumb[1:] == pytest.approx([103.58283] * 2, abs=2e-5)
    words = ["distance", "--ellipsoid", "+R=1", "--decimals", "4"]
    for header in "lat1,lon1,lat2,lon2", "start_lat,start_lng,end_lat,end_lng":
        status, output, errors = auxproj(*words, given=f"{header}\n0,0,0,90\n0,0,95,0\n")
        assert output.splitlines() == [
            f"{header},distance,azimuth1,azimuth2",
            "0,0,0,90,1.5708,90.0000,90.0000",
            "0,0,95,0,,,",
        ]
        assert (status, "line 3: the latitude is beyond" in errors) == (1, True)
