"""The radii of convergence of the series between latitudes, and their truncation errors.

"The paper" is C. F. F. Karney, *On auxiliary latitudes* (2024), and C is its matrix of
coefficients: see `table.matrix`. An ulp here is 2⁻⁵³.
"""

import math
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from auxcore._checks import LATITUDES, integer, number, one_of
from auxcore._series.parameters import PARAMETERS, parameter_matrix, parameter_value
from auxcore._series.table import MAX_ORDER, matrix

Floats = NDArray[np.float64]

ULP = 2.0**-53
# The harmonics l of the rows of C, and the powers m of its columns.
INDICES = np.arange(1, MAX_ORDER + 1, dtype=np.float64)
# The paper fits the last 20 ratios of the 40 columns.
FITTED = 20
# Steps of 0.05° find the peaks of the 40th harmonic to better than 0.1%.
SAMPLES = 1800


class DombSykes(NamedTuple):
    """The ratios aₘ/aₘ₋₁ of successive columns, and the line intercept + slope/m fitted to them."""

    orders: NDArray[np.int_]
    ratios: Floats
    intercept: float
    slope: float


class ErrorProfile(NamedTuple):
    """Truncated series minus true value, in ulps, at source latitudes given in degrees."""

    latitude: Floats
    absolute: Floats
    relative: Floats


def radius_of_convergence(source: str, target: str) -> float:
    """Estimate the magnitude of the third flattening n at which a series stops converging.

    This is the Domb–Sykes extrapolation from orders 21 to 40, limited to 1 since no ellipsoid
    lies beyond. It is an estimate, good to about two digits for most pairs. From a latitude to
    itself there is no series, and the radius is infinite.

    >>> round(radius_of_convergence("geographic", "geocentric"), 7)  # √2 − 1
    0.4142136
    >>> round(radius_of_convergence("conformal", "rectifying"), 2)
    0.33
    """
    return _radius(one_of("source", source, LATITUDES), one_of("target", target, LATITUDES))


def truncation_error(
    source: str,
    target: str,
    f: float,
    order: int,
    *,
    columns: int | None = None,
    parameter: str = "n",
) -> tuple[float, float]:
    """Return the greatest (absolute, relative) error of a truncated series, in ulps.

    The series for the flattening `f` keeps `order` harmonics (the paper's L, 1 to 40) and
    `columns` powers of `parameter` (its M, from `order`, the default, to 40). The absolute error
    is that of the latitude, in units of 2⁻⁵³ radians; the relative error is that of its tangent,
    in parts in 2⁵³. Roundoff is not included.

    Terms beyond n⁴⁰ are allowed for by a rough estimate, usually high, which shows only for an
    order near 40 or an ellipsoid near the radius of convergence. A flattening beyond that radius
    is a ValueError.

    >>> absolute, relative = truncation_error("conformal", "geographic", 1 / 150, 6)
    >>> round(absolute), round(relative)
    (9, 20)
    """
    profile = error_profile(source, target, f, order, columns=columns, parameter=parameter)
    absolute, relative = _beyond_table(source, target, float(_third_flattening(f)))
    return (
        float(np.abs(profile.absolute).max()) + absolute,
        float(np.abs(profile.relative).max()) + relative,
    )


def domb_sykes(source: str, target: str) -> DombSykes:
    """Fit a line in 1/m to the last ratios of aₘ, the sum of the magnitudes in column m of C."""
    sums = np.abs(matrix(source, target)).sum(axis=0)
    # The first column is zero between θ and χ, so their ratios start one order later.
    orders = np.flatnonzero(sums[:-1]) + 2
    ratios = sums[orders - 1] / sums[orders - 2]
    if not ratios.size:
        raise ValueError(f"there is no series from {source!r} to itself")
    x, y = 1 / orders[-FITTED:], ratios[-FITTED:]
    slope = np.sum((x - x.mean()) * (y - y.mean())) / np.sum((x - x.mean()) ** 2)
    return DombSykes(orders, ratios, float(y.mean() - slope * x.mean()), float(slope))


def error_profile(
    source: str,
    target: str,
    f: float,
    order: int,
    *,
    columns: int | None = None,
    parameter: str = "n",
) -> ErrorProfile:
    """Return the error against the series of order 40; arguments as for `truncation_error`."""
    one_of("parameter", parameter, PARAMETERS)
    order = integer("order", order, 1, MAX_ORDER)
    columns = order if columns is None else integer("columns", columns, order, MAX_ORDER)
    n = _third_flattening(f)
    radius = min(1.0, radius_of_convergence(source, target))
    if abs(float(n)) >= radius:
        raise ValueError(
            f"f={f!r} gives n={float(n):.4g}, but the series from {source} to {target} "
            f"converges only for |n| < {radius:.3g}"
        )
    value = parameter_value(parameter, n)
    if abs(value) >= 1:
        raise ValueError(
            f"f={f!r} gives {parameter}={float(value):.4g}, but a series in {parameter} "
            f"needs |{parameter}| < 1"
        )

    # Sum only what truncation leaves out, so that roundoff in the rest cannot mask it.
    coefficients = matrix(source, target)
    omitted = coefficients @ float(n) ** INDICES
    omitted[:order] = coefficients[:order] @ _omitted_powers(n, parameter, columns)

    zeta, sines = _grid()
    absolute = -(sines @ omitted) / ULP
    relative = absolute / _sin_cos_target(source, target, float(n))
    return ErrorProfile(np.degrees(zeta), absolute, relative)


@cache
def _radius(source: str, target: str) -> float:
    return math.inf if source == target else min(1.0, 1 / domb_sykes(source, target).intercept)


def _third_flattening(f: float) -> Fraction:
    flattening = Fraction(number("f", f))
    if flattening >= 1:
        raise ValueError(f"f={f!r} must be less than 1")
    return flattening / (2 - flattening)


def _omitted_powers(n: Fraction, parameter: str, columns: int) -> Floats:
    """Return what each of n, n², … n⁴⁰ loses when cut to so many powers of the parameter."""
    value = parameter_value(parameter, n)
    omitted: Floats = float(n) ** INDICES
    for j, row in enumerate(parameter_matrix("n", parameter, columns)):
        # In rationals, since the two sides may agree to far more digits than a float holds.
        omitted[j] = n ** (j + 1) - sum(c * value**m for m, c in enumerate(row, start=1) if c)
    return omitted


def _beyond_table(source: str, target: str, n: float) -> tuple[float, float]:
    """Estimate the (absolute, relative) size in ulps of the terms beyond the table.

    The peak of the last term is continued as a geometric series of ratio |n|/r, with no credit
    for alternating signs.
    """
    ratio = abs(n) / radius_of_convergence(source, target)
    _, sines = _grid()
    last = sines @ matrix(source, target)[:, -1] * abs(n) ** MAX_ORDER / ULP
    tail = np.abs(last) * ratio / (1 - ratio)
    return float(tail.max()), float(np.abs(tail / _sin_cos_target(source, target, n)).max())


def _sin_cos_target(source: str, target: str, n: float) -> Floats:
    """Return sin η cos η on the grid. An error in η, divided by it, is that of log tan η."""
    zeta, sines = _grid()
    eta = zeta + sines @ (matrix(source, target) @ n**INDICES)
    product: Floats = np.sin(2 * eta) / 2
    return product


@cache
def _grid() -> tuple[Floats, Floats]:
    """Return latitudes ζ, and sin 2lζ in column l − 1."""
    # Midpoints, because the relative error is 0/0 at the equator and the pole.
    zeta = np.arange(0.5, SAMPLES, dtype=np.float64) * (math.pi / 2 / SAMPLES)
    return zeta, np.sin(2 * np.outer(zeta, INDICES))
