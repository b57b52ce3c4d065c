"""Assertions that the tests of several projections share."""

import numpy as np
import pytest

from tests.projections_tests.oracle import errors, exact_point


def assert_positions_are_exact(p, lon, lat, metres):
    """Compare `forward` and `inverse` with the textbook formula. A NaN fails."""
    lon, lat = np.broadcast_arrays(lon, lat)
    for direction, error in zip(("forward", "inverse"), errors(p, lon, lat), strict=True):
        worst = np.argmax(error)
        assert error[worst] <= metres, f"{direction} of {p!r} at ({lon[worst]}, {lat[worst]})"


def assert_factors_are_exact(p, lon, lat, tolerance=1e-12):
    """Compare `factors` with the derivatives of the textbook formula. A NaN fails.

    The tolerance is relative for scales, and in radians for angles.
    """
    lon, lat = np.broadcast_arrays(lon, lat)
    rows = np.transpose(p.factors(lon, lat))
    for point, row in zip(np.transpose([lon, lat]).tolist(), rows, strict=True):
        h, k, area, distortion, convergence, major, minor = row
        exact, where = exact_point(p, *point), f"{p!r} at {point}"
        (x_east, x_north), (y_east, y_north) = np.array(exact.jacobian.tolist(), dtype=float)
        a, b = exact.major, exact.minor
        scales = np.hypot(x_north, y_north), np.hypot(x_east, y_east), a, b
        assert (h, k, major, minor) == pytest.approx(scales, rel=tolerance, abs=0), where
        assert area == pytest.approx(a * b, rel=tolerance, abs=0), where
        omega = 2 * np.arctan2(a - b, 2 * np.sqrt(a * b))
        assert abs(np.radians(distortion) - omega) <= tolerance, where
        turn = np.exp(1j * np.radians(convergence)) / complex(y_north, -x_north)
        assert abs(np.angle(turn)) <= tolerance, where
