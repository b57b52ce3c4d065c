"""The 38-digit arithmetic of the constants, beside mpmath."""

from decimal import Decimal

import numpy as np
import pytest
from mpmath import mp

from auxcore._engines.decimals import precisely

RANDOM = np.random.default_rng(0)
SIZES = np.append(10 ** RANDOM.uniform(-40, 2, 60), RANDOM.uniform(0, 17, 140))


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("sqrt", [*SIZES, 1e-305, 1e305, 0]),
        ("exp", [*SIZES, *-SIZES]),
        ("expm1", [*SIZES, *-SIZES, 1 / 256, 0]),
        ("asinh", [*SIZES, *-SIZES, 1e305, 0]),
        ("log", [*SIZES, 1 + 1e-15]),
        ("log1p", [*SIZES, *-SIZES[SIZES < 0.99]]),
    ],
)
def test_functions_keep_36_digits(name, values):
    with mp.workdps(60):
        for x in precisely(lambda xp: [xp.number(value) for value in values]):
            result = precisely(lambda xp, x=x: getattr(xp, name)(x))
            true = getattr(mp, name)(mp.mpf(str(x)))
            assert abs(mp.mpf(str(result)) - true) <= 1e-36 * abs(true)


def test_so_do_sines_and_cosines():
    with mp.workdps(60):
        for x in precisely(lambda xp: [xp.number(value) for value in [*SIZES * 20, 45, -180]]):
            sin, cos = (mp.mpf(str(part)) for part in precisely(lambda xp, x=x: xp.sincosd(x)))
            assert abs(sin - mp.sinpi(mp.mpf(str(x)) / 180)) <= 1e-36 * abs(sin)
            assert abs(cos - mp.cospi(mp.mpf(str(x)) / 180)) <= 1e-36 * abs(cos)


def test_nan_passes_through():
    nan = Decimal("nan")
    results = precisely(lambda xp: [xp.sqrt(nan), xp.expm1(nan), *xp.sincos(nan)])
    assert all(result.is_nan() for result in results)
