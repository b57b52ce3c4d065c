"""Each engine's elementary functions against mpmath, over their whole ranges."""

import math
import operator

import numpy as np
import pytest
from mpmath import mp

from auxcore._arrays.blocks import run
from auxcore._engines import kernel_type
from auxcore._engines.kernel import Formula

INF, NAN = math.inf, math.nan
RANDOM = np.random.default_rng(8)


def evaluate(engine, function, *columns):
    formula = Formula(lambda xp, _, *x: (function(xp, *x),), len(columns), 1)
    return run(kernel_type(engine)(formula, lambda xp: ()), columns)[0]


def spread(low, high, signed=True):
    """Return sizes from 10^low to 10^high."""
    return 10 ** RANDOM.uniform(low, high, 1000) * RANDOM.choice([1, -1 if signed else 1], 1000)


def between(low, high):
    return RANDOM.uniform(low, high, 1500)


def turns(degrees):
    return mp.fmod(degrees, 360) / 180 if abs(degrees) > 360 else degrees / 180


DEGREES = [
    spread(-300, 308),
    between(-400, 400),
    90 * RANDOM.integers(-4, 5, 1000) + spread(-13, 0),
]
LATITUDES = [spread(-300, 1.95), between(-90, 90), 90 - spread(-14, 1, False), [-90, -45, 45, 90]]
RADIANS = [spread(-300, 6), between(-7, 7), math.pi / 2 + spread(-15, 0)]
FUNCTIONS = {
    # name: ours, mpmath's, arguments, the error allowed in units of the last place
    "exp": (lambda xp, x: xp.exp(x), mp.exp, [between(-745, 709.7), spread(-20, 1)], 1),
    "expm1": (
        lambda xp, x: xp.expm1(x),
        mp.expm1,
        [between(-800, 709.7), between(-2, 2), spread(-320, 2)],
        2,
    ),
    "log": (
        lambda xp, x: xp.log(x),
        mp.log,
        [spread(-323, 308, False), between(0.3, 3), 1 + spread(-16, -1)],
        1.5,
    ),
    "log1p": (
        lambda xp, x: xp.log1p(x),
        mp.log1p,
        [spread(-320, 308, False), between(-1, 3), spread(-20, 0), spread(-16, 0, False) - 1],
        1.5,
    ),
    "asinh": (lambda xp, x: xp.asinh(x), mp.asinh, [spread(-300, 308), between(-4, 4)], 2),
    "sinh": (lambda xp, x: xp.sinhcosh(x)[0], mp.sinh, [spread(-300, 2.8), between(-4, 4)], 2.5),
    "cosh": (lambda xp, x: xp.sinhcosh(x)[1], mp.cosh, [spread(-300, 2.8), between(-4, 4)], 2.5),
    "sind": (lambda xp, x: xp.sincosd(x)[0], lambda x: mp.sinpi(turns(x)), DEGREES, 2),
    "cosd": (lambda xp, x: xp.sincosd(x)[1], lambda x: mp.cospi(turns(x)), DEGREES, 2),
    "sind of a latitude": (
        lambda xp, x: xp.sincosd_latitude(x)[0],
        lambda x: mp.sinpi(x / 180),
        LATITUDES,
        2,
    ),
    "cosd of a latitude": (
        lambda xp, x: xp.sincosd_latitude(x)[1],
        lambda x: mp.cospi(x / 180),
        LATITUDES,
        2,
    ),
    "rsqrt": (
        lambda xp, x: xp.rsqrt(x),
        lambda x: 1 / mp.sqrt(x),
        [spread(-300, 300, False), between(0.95, 1.05), 1 + spread(-16, -1)],
        1.5,
    ),
    "sin": (lambda xp, x: xp.sincos(x)[0], mp.sin, RADIANS, 2),
    "cos": (lambda xp, x: xp.sincos(x)[1], mp.cos, RADIANS, 2),
    "small sin": (lambda xp, x: xp.sincos_small(x)[0], mp.sin, [spread(-100, 0)], 3),
    "small cos": (
        lambda xp, x: xp.sincos_small(x)[1],
        lambda x: -2 * mp.sin(x / 2) ** 2,
        [spread(-100, 0)],
        3,
    ),
}


def ulps(results, exact):
    return np.max(
        [
            float(abs(r - e) / math.ulp(float(e)))
            for r, e in zip(results.tolist(), exact, strict=True)
        ]
    )


NUMPYS_OWN = ("exp", "expm1", "log", "log1p", "asinh", "sin", "cos")
WRITTEN_HERE = [("numba", name) for name in FUNCTIONS]
WRITTEN_HERE += [("numpy", name) for name in FUNCTIONS if name not in NUMPYS_OWN]


@pytest.mark.parametrize(("engine", "name"), WRITTEN_HERE)
def test_over_the_whole_range(engine, name):
    ours, theirs, samples, allowed = FUNCTIONS[name]
    x = np.concatenate(samples)
    with mp.workdps(40):
        assert ulps(evaluate(engine, ours, x), map(theirs, map(mp.mpf, x))) <= allowed


def atan2d(xp, y, x):
    whole, rest = xp.atan2d(y, x)
    return whole + rest


def test_atan2d_over_the_whole_range(engine):
    y, x = (np.concatenate([spread(-140, 140), between(-1, 1), spread(306, 308.2)]) for _ in "yx")
    with mp.workdps(40):
        exact = (mp.degrees(mp.atan2(*pair)) for pair in zip(y, x, strict=True))
        assert ulps(evaluate(engine, atan2d, y, x), exact) <= 2.5


def test_the_arctangent_of_a_half_plane_has_the_bits_of_the_whole_plane(engine):
    y, x = (np.concatenate([spread(-140, 140), between(-1, 1), [0.0, -0.0, 1, -1]]) for _ in "yx")
    x = np.append(abs(x[:-2]), [0, 0])
    half = evaluate(engine, lambda xp, y, x: operator.add(*xp.atand_half_plane(y, x)), y, x)
    assert half.tobytes() == evaluate(engine, atan2d, y, x).tobytes()


def test_a_latitude_from_its_sine_and_cosine():
    def latitude(xp, sin, cos):
        return xp.degrees_of_latitude(sin, cos)

    lat = np.concatenate(LATITUDES)
    with mp.workdps(40):
        angle = [[float(f(mp.mpf(x) / 180)) for x in lat] for f in (mp.sinpi, mp.cospi)]
        assert ulps(evaluate("numba", latitude, *angle), map(mp.mpf, lat)) <= 2
    # Only compiled code has a way of its own. NumPy takes the arctangent, which is tested above.
    assert np.array_equal(evaluate("numpy", latitude, *angle), evaluate("numpy", atan2d, *angle))


def test_the_excess_of_an_arc_over_its_sine(engine):
    versine = np.concatenate([spread(-30, -0.54, False), between(0, 1 - math.sqrt(0.5))])
    with mp.workdps(100):
        angles = [mp.acos(1 - mp.mpf(v)) for v in versine]
        found = evaluate(engine, lambda xp, v: xp.arc_excess(v), versine)
        assert ulps(found, (t / mp.sin(t) - 1 for t in angles)) <= 2


@pytest.mark.parametrize(
    ("name", "table"),
    {
        "exp": [(0.0, 1.0), (-INF, 0.0), (INF, INF), (710, INF), (-746, 0.0), (-745, 5e-324)],
        "expm1": [(0.0, 0.0), (-0.0, -0.0), (-INF, -1.0), (INF, INF), (710, INF), (-40, -1.0)],
        "log": [(1, 0.0), (0.0, -INF), (-0.0, -INF), (INF, INF), (-1, NAN), (-INF, NAN)],
        "log1p": [(0.0, 0.0), (-0.0, -0.0), (-1, -INF), (INF, INF), (-2, NAN), (5e-324, 5e-324)],
        "asinh": [(0.0, 0.0), (-0.0, -0.0), (INF, INF), (-INF, -INF)],
        "sind": [(90, 1.0), (-90, -1.0), (30, 0.5), (450, 1.0), (0.0, 0.0), (INF, NAN)],
        "cosd": [(90, 0.0), (-90, 0.0), (180, -1.0), (60, 0.5), (0.0, 1.0), (-INF, NAN)],
        "sin": [(0.0, 0.0), (math.pi / 2, 1.0), (INF, NAN)],
    }.items(),
)
def test_special_values(name, table, engine):
    given, expected = zip(*table, (NAN, NAN), strict=True)
    assert repr(evaluate(engine, FUNCTIONS[name][0], given).tolist()) == repr(list(expected))


def test_atan2d_is_exact_along_axes_and_diagonals(engine):
    y, x = [0, 1, 1, 1, 0, -0.0, -1, -1, 0, 1, NAN, 1], [1, 1, 0, -1, -1, -1, -1, 0, 0, INF, 1, NAN]
    expected = [0, 45, 90, 135, 180, -180, -135, -90, 0, 0, NAN, NAN]
    assert np.array_equal(evaluate(engine, atan2d, y, x), expected, equal_nan=True)


@pytest.mark.parametrize("divisor", [3.0, -0.7, 6378137.0, 1 - 2**-53, 1e-38, 0.0, INF])
def test_division_by_a_constant_rounds_as_any_division(divisor, engine):
    x = np.concatenate([spread(-200, 200), between(-2, 2), [0.0, -0.0, INF, -INF, NAN]])
    formula = Formula(lambda xp, c, x: (x / c[0],), 1, 1)
    (result,) = run(kernel_type(engine)(formula, lambda xp: (divisor,)), [x])
    with np.errstate(all="ignore"):
        assert repr(result.tolist()) == repr((x / divisor).tolist())


def test_an_angle_in_two_parts_may_add_up_to_over_half_a_turn(engine):
    whole, rest = RANDOM.integers(-900, 900, 1500).astype(float), between(-400, 400)
    results = evaluate(engine, lambda xp, *parts: xp.sincosd(*parts)[0], whole, rest)
    with mp.workdps(40):
        exact = [float(mp.sinpi((mp.mpf(w) + r) / 180)) for w, r in zip(whole, rest, strict=True)]
    assert abs(results - exact).max() < 3e-16
