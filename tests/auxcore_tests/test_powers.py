"""The polynomial forms of a series, beside its terms summed one by one in mpmath."""

import numpy as np
import pytest
from mpmath import mp

from auxcore._angles import Angle, ComplexAngle
from auxcore._engines.numpy_engine import Arrays
from auxcore._series.powers import PowerSeries, SeriesRotation

ULP = 2.0**-53
ANGLES = [1e-200, 1e-9, *np.linspace(-1.57, 1.57, 41), np.pi / 2 - 1e-9]
SERIES = [[ratio**k / k for k in range(1, count + 1)] for ratio, count in ((-0.003, 8), (0.05, 16))]


def term_by_term(fourier, zeta):
    return sum(f * mp.sin(2 * k * zeta) for k, f in enumerate(fourier, start=1))


@pytest.mark.parametrize("fourier", SERIES)
def test_the_sum_and_the_rotation_keep_their_relative_accuracy(fourier):
    series, rotation = PowerSeries.of(fourier), SeriesRotation.of(fourier)
    with mp.workdps(40):
        for zeta in map(mp.mpf, ANGLES):
            angle = Angle(float(mp.sin(zeta)), float(mp.cos(zeta)))
            delta = term_by_term(fourier, zeta)
            assert abs(series.sum(Arrays(), angle) - delta) <= 5 * ULP * abs(delta)
            exact = mp.sin(zeta + delta), mp.cos(zeta + delta)
            for part, true in zip(rotation.apply(Arrays(), angle), exact, strict=True):
                assert abs(part - true) <= 2.5 * ULP * abs(true)


@pytest.mark.parametrize("eta", [0, 1e-9, -0.3, 1])
def test_the_sum_at_a_complex_angle(eta):
    series = PowerSeries.of(SERIES[0])
    with mp.workdps(40):
        for xi in ANGLES:
            twice = ComplexAngle(
                Angle(np.sin(2 * xi), np.cos(2 * xi)), np.sinh(2 * eta), np.cosh(2 * eta)
            )
            true = term_by_term(SERIES[0], mp.mpc(xi, eta))
            assert abs(mp.mpc(*series.complex_sum(Arrays(), twice)) - true) <= 6 * ULP * abs(true)
