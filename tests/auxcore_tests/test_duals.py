"""Dual numbers on each engine, against mpmath's numerical derivatives of plain definitions."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
import pytest
from mpmath import mp

from auxcore import Ellipsoid
from auxcore._engines.namespace import Table
from auxcore._formula_api import Angle, Complex, Duals, Split, by_formula, chi_of_psi, psi, rho_chi
from auxcore._runtime import Formula, blocks, kernel_type

FLAT = Ellipsoid(1, 0.6)
POINTS = [(0.3, 0.7), (-1.25, 0.4), (2.5, -3.0), (-0.001, -0.002), (1e-9, 1.0)]
ZEROS = [(0.0, 0.5), (-0.0, 0.5), (0.0, -0.5), (-0.0, -0.5), (5e-324, 0.5), (-5e-324, 0.5)]


def kepler(xp, _, u, v):
    """Solve w + ½ sin w = uv by Newton's method, stopping as soon as the value is good."""

    def step(w):
        sin, cos = xp.sincos(w)
        change = (w + sin / 2 - u * v) / (1 + cos / 2)
        return w - change, change * change > xp.epsilon

    return xp.iterate(step, 1, 20)


def complex_ratio(xp, c, u, v):
    z = Complex(u, v)
    return sum((u - z * z) / (c.two - z) + z)


def geographic(xp, c, u, v):
    return c.conformal.to_geographic(xp, Angle(*xp.sincos(u * v / 8)))


def true_geographic(u, v):
    e = mp.sqrt(FLAT.f * (2 - mp.mpf(FLAT.f)))
    goal = mp.atanh(mp.sin(u * v / 8))
    root = mp.findroot(lambda t: t - e * mp.atanh(e * mp.tanh(t)) - goal, goal + mp.sign(goal))
    return mp.degrees(mp.atan(mp.sinh(root)))


def stereographic(xp, _, u, v):
    return rho_chi(xp, Angle(*xp.sincos(u / 2)).mirrored(xp.copysign(1, v)))


# Each formula of (xp, constants, u, v), with what it means. These are smooth where u = 0.
SMOOTH = {
    "arithmetic": (
        lambda xp, c, u, v: (c.two + u) * (c.two - v) / (c.two * v) + c.two / v - (-u) / 3 - 1,
        lambda u, v: (2 + u) * (2 - v) / (2 * v) + 2 / v + u / 3 - 1,
    ),
    "constant": (lambda xp, c, u, v: xp.sqrt(c.two) + xp.rint(u / 99), lambda u, v: mp.sqrt(2)),
    "comparisons": (
        lambda xp, c, u, v: xp.where((c.two > u) & (c.two >= v) | (c.two == u), u * v, c.two),
        lambda u, v: u * v if u < 2 else 2,
    ),
    "clip": (lambda xp, c, u, v: xp.clip(u, -1, c.two) * v, lambda u, v: min(max(u, -1), 2) * v),
    "sqrt": (
        lambda xp, c, u, v: xp.sqrt(u + 3 * v * v + 1),
        lambda u, v: mp.sqrt(u + 3 * v * v + 1),
    ),
    "exp": (lambda xp, c, u, v: xp.exp(u * v), lambda u, v: mp.exp(u * v)),
    "expm1": (lambda xp, c, u, v: xp.expm1(4 * u * v), lambda u, v: mp.expm1(4 * u * v)),
    "log": (lambda xp, c, u, v: xp.log(abs(u + 8 * v)), lambda u, v: mp.log(abs(u + 8 * v))),
    "log1p": (lambda xp, c, u, v: xp.log1p(u * v * v), lambda u, v: mp.log1p(u * v * v)),
    "asinh": (lambda xp, c, u, v: xp.asinh(u * v), lambda u, v: mp.asinh(u * v)),
    "sinh": (lambda xp, c, u, v: xp.sinhcosh(u * v)[0], lambda u, v: mp.sinh(u * v)),
    "cosh": (lambda xp, c, u, v: xp.sinhcosh(u + v)[1], lambda u, v: mp.cosh(u + v)),
    "sincos": (
        lambda xp, c, u, v: xp.sincos(u)[0] * xp.sincos(v)[1],
        lambda u, v: mp.sin(u) * mp.cos(v),
    ),
    "sincos_small": (
        lambda xp, c, u, v: xp.sincos_small(u)[0] * xp.sincos_small(v)[1],
        lambda u, v: mp.sin(u) * (mp.cos(v) - 1),
    ),
    "sincosd": (
        lambda xp, c, u, v: sum(xp.sincosd(xp.reduce_turns(256 * u), v)),
        lambda u, v: mp.sqrt(2) * mp.sin(mp.radians(256 * u + v + 45)),
    ),
    "atan2d": (
        lambda xp, c, u, v: sum(xp.atan2d(v, u)),
        lambda u, v: mp.degrees(mp.atan2(v, u)),
    ),
    "norm": (lambda xp, c, u, v: xp.norm(u, v), mp.hypot),
    "rsqrt": (lambda xp, c, u, v: xp.rsqrt(1 + u * u * v * v), lambda u, v: 1 / mp.hypot(1, u * v)),
    "quotient": (lambda xp, c, u, v: xp.quotient(u, v), lambda u, v: u / v),
    "towards": (lambda xp, c, u, v: Angle.towards(xp, v, u).sin, lambda u, v: v / mp.hypot(u, v)),
    "amend": (
        lambda xp, c, u, v: xp.amend(c.two, v > 0, lambda a, k: k * a.sin * a.cos, Angle(u, v), 3),
        lambda u, v: 3 * u * v if v > 0 else 2,
    ),
    "fold": (
        lambda xp, c, u, v: xp.fold(lambda total, k: total * u + k * v, 1, c.table),
        lambda u, v: u**3 + v * (3 * u * u + 5 * u + 7),
    ),
    "iterate": (kepler, lambda u, v: mp.findroot(lambda w: w + mp.sin(w) / 2 - u * v, u * v)),
    "split": (lambda xp, c, u, v: Split.degrees(xp, u).scaled(v).value, lambda u, v: u * v),
    "complex": (
        complex_ratio,
        lambda u, v: (
            (lambda z: z.real + z.imag)((u - (u + 1j * v) ** 2) / (2 - u - 1j * v)) + u + v
        ),
    ),
    "sign restored": (
        lambda xp, c, u, v: xp.copysign(u * v * v + xp.zero, u),
        lambda u, v: u * v * v,
    ),
    "sign as a factor": (lambda xp, c, u, v: xp.copysign(1, u) * abs(u) * v, lambda u, v: u * v),
    "psi": (
        lambda xp, c, u, v: psi(xp, Angle(*xp.sincos(u * v / 8))),
        lambda u, v: mp.asinh(mp.tan(u * v / 8)),
    ),
    "chi_of_psi": (
        lambda xp, c, u, v: chi_of_psi(xp, u * v / 4).sin,
        lambda u, v: mp.tanh(u * v / 4),
    ),
    "rho_chi": (stereographic, lambda u, v: 2 * mp.tan(mp.pi / 4 - mp.sign(v) * u / 4)),
    "a latitude by iteration": (geographic, true_geographic),
}


class Constants(NamedTuple):
    two: object
    table: Table
    conformal: object


def constants(xp):
    table = Table(map(xp.number, (3, 5, 7)))
    return Constants(xp.number(2), table, by_formula(xp, FLAT, "conformal"))


def differentiated(functions, engine):
    """Return a kernel that gives the value and the two derivatives of each function."""

    def formula(xp, c, u, v):
        duals = Duals(xp)
        u, v = duals.variable(u, first=1), duals.variable(v, second=1)
        return tuple(part for f in functions for part in duals.parts(f(duals, c, u, v)))

    return kernel_type(engine)(Formula(formula, 2, 3 * len(functions)), constants)


@cache
def computed(engine):
    kernel = differentiated([formula for formula, _ in SMOOTH.values()], engine)
    results = np.array(blocks.run(kernel, np.transpose(POINTS + ZEROS)), float)
    return dict(zip(SMOOTH, results.reshape(len(SMOOTH), 3, -1), strict=True))


@cache
def expected(name):
    truth = SMOOTH[name][1]
    with mp.workdps(40):
        rows = [
            [mp.diff(truth, point, orders, h=mp.mpf("1e-18")) for point in POINTS + ZEROS]
            for orders in ((0, 0), (1, 0), (0, 1))
        ]
    return np.array(rows, float)


@pytest.mark.parametrize("engine", ["numba", "numpy", "mpmath"])
@pytest.mark.parametrize("name", SMOOTH)
def test_values_and_derivatives(name, engine):
    np.testing.assert_allclose(computed(engine)[name], expected(name), rtol=2e-14, atol=1e-22)


@pytest.mark.parametrize("engine", ["numba", "numpy", "mpmath"])
def test_the_origin(engine):
    """The distance from it has no slope there, and the direction has no derivative."""
    functions = [
        lambda xp, c, u, v: xp.sincos(xp.norm(u, v))[1] + u,
        lambda xp, c, u, v: xp.sincos(xp.sqrt(u * u + v * v))[1] + v,
        lambda xp, c, u, v: xp.atan2d(v, u)[1],
    ]
    results = np.array(differentiated(functions, engine).point((0.0, 0.0)), float)
    np.testing.assert_array_equal(results, [1, 1, 0, 1, 0, 1, 0, math.nan, math.nan])


def test_a_formula_cannot_branch_on_a_dual():
    kernel = differentiated([lambda xp, c, u, v: u or v], "numpy")
    with pytest.raises(TypeError, match="cannot branch"):
        kernel.point((1.0, 2.0))


def test_derivatives_do_not_lag_a_step_behind_newtons_method(engine):
    # Where the first guess is nearly right, one step settles the value but not its derivative.
    w = 1 + np.array([0, 1e-12, -1e-9, 5e-9, 1e-4, 1])
    _, slope, _ = blocks.run(differentiated([kepler], engine), (w + np.sin(w) / 2, 1.0))
    np.testing.assert_allclose(slope, 1 / (1 + np.cos(w) / 2), rtol=2e-15)
