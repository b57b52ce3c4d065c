"""Conversion between any two of the six latitudes."""

from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from auxcore._angles import Complex
from auxcore._arrays import blocks, containers
from auxcore._arrays.deferred import as_array, elementwise
from auxcore._arrays.values import real_array
from auxcore._checks import LATITUDES, integer, one_of, warn
from auxcore._ellipsoid import WGS84, Ellipsoid, as_ellipsoid, meridian_ellipse
from auxcore._engines import check_engine, kernel_type
from auxcore._engines.kernel import Formula, Kernel
from auxcore._engines.namespace import Namespace, Real
from auxcore._engines.scalars import Scalars
from auxcore._latitudes.auxiliary import short_series
from auxcore._latitudes.tangents import (
    POWERS_OF_B,
    FormulaTangent,
    ProportionalTangent,
    tangent_map,
)
from auxcore._latitudes.units import UNITS, LatitudeUnit
from auxcore._series.analysis import radius_of_convergence, truncation_error
from auxcore._series.clenshaw import SineSeries
from auxcore._series.fourier import (
    ComplexSeries,
    LatitudeConversion,
    best_series,
    complex_range,
    fourier_coefficients,
    full_precision_series,
)
from auxcore._series.table import MAX_ORDER


def convert(
    latitude: Any,
    source: str,
    target: str,
    ellipsoid: Ellipsoid | str = WGS84,
    *,
    unit: str = "degrees",
    method: str = "auto",
    order: int | None = None,
    engine: str | None = None,
) -> Any:
    """Convert latitudes of one kind to another.

    `source` and `target` are "geographic", "parametric", "geocentric", "rectifying", "conformal"
    or "authalic". `unit`, for input and output, is "degrees", "radians" or "tangent". A latitude
    beyond a pole gives NaN. Scalars give scalars, and containers keep their type.

    `method` "auto" gives full precision by the fastest route. "direct" uses the defining formulas.
    "series" uses the series in n, to the `order` (1 to 40) given or else to the order needed.
    Complex latitudes always take the series, and give NaN where it is not good to 1 µm.

    >>> round(convert(45, "geographic", "conformal"), 12)
    44.807684056089
    >>> convert([0, 1, float("inf")], "geographic", "parametric", Ellipsoid(2, 0.5), unit="tangent")
    array([0. , 0.5, inf])
    """
    pair = LatitudeConversion(
        one_of("source", source, LATITUDES),
        one_of("target", target, LATITUDES),
        as_ellipsoid(ellipsoid),
    )
    one_of("unit", unit, UNITS)
    one_of("method", method, ("auto", "series", "direct"))
    if order is not None:
        if method == "direct":
            raise ValueError(f"order={order!r} applies to a series, not to method='direct'")
        method, order = "series", integer("order", order, 1, MAX_ORDER)
    if method == "series":
        _check_convergence(pair)
        if order is None and full_precision_series(pair) is None:
            _warn_if_truncated(pair)
    options = _ConvertOptions(pair, unit, method, order)
    run = partial(_run, options, check_engine(engine))
    return containers.apply(run, (latitude,), 1, units=(unit,))[0]


class _ConvertOptions(NamedTuple):
    """The checked arguments of `convert`, which together select a kernel."""

    pair: LatitudeConversion
    unit: str
    method: str
    order: int | None


def _warn_if_truncated(pair: LatitudeConversion) -> None:
    """Warn if even the longest series falls noticeably short of full precision."""
    f = pair.ellipsoid.f
    _, ulps = truncation_error(pair.source, pair.target, f, MAX_ORDER)
    if ulps > 8:
        warn(
            f"for f={f!r} even the series of order {MAX_ORDER} may be off by "
            f"{ulps * 2.0**-53:.0e} of the tangent; method='auto' gives full precision",
            RuntimeWarning,
        )


def _check_convergence(pair: LatitudeConversion) -> None:
    source, target, ellipsoid = pair
    n, radius = ellipsoid.n, radius_of_convergence(source, target)
    if abs(n) >= radius:
        raise ValueError(
            f"the series from {source} to {target} converges only for |n| < {radius:.3g}, and "
            f"f={ellipsoid.f!r} gives n={n:.4g}; use method='auto' on real latitudes"
        )


def _run(options: _ConvertOptions, engine: str | None, latitude: Any) -> tuple[Any, ...]:
    """Convert a plain scalar or array of latitudes, which may be real or complex."""
    latitude = as_array(latitude)
    holds_objects = latitude.dtype.kind == "O"
    if holds_objects:
        is_complex = any(map(_is_complex, latitude.flat))
    else:
        is_complex = latitude.dtype.kind == "c"
    if not is_complex:
        return blocks.run(_real_kernel(options, kernel_type(engine)), [latitude])

    kernel = _complex_kernel(options, kernel_type(engine))
    if holds_objects:
        parts = np.frompyfunc(lambda z: (z.real, z.imag), 1, 2)(latitude)
    else:
        parts = elementwise(np.real, latitude), elementwise(np.imag, latitude)
    if kernel.dtype is object:  # the mpmath engine
        real, imag = blocks.run(kernel, parts)
        return (real + 1j * imag,)
    if not latitude.shape:
        return (complex(*blocks.run(kernel, parts)),)
    result = np.empty(latitude.shape, np.complex128)
    blocks.fill(kernel, [real_array(part) for part in parts], (result.real, result.imag))
    return (result,)


def _is_complex(number: object) -> bool:
    """Tell whether a number is one of Python's or mpmath's complex numbers."""
    return isinstance(number, complex) or hasattr(number, "_mpc_")


def _by_series(xp: Namespace, constants: tuple[LatitudeUnit, SineSeries], x: Real) -> tuple[Real]:
    unit, series = constants
    zeta = unit.angle(xp, abs(x))
    return (xp.copysign(unit.shifted(xp, abs(x), zeta, series.reduced_sum(xp, zeta)), x),)


class _DirectConstants(NamedTuple):
    unit: LatitudeUnit
    source: ProportionalTangent | FormulaTangent
    target: ProportionalTangent | FormulaTangent


def _by_formula(xp: Namespace, c: _DirectConstants, x: Real) -> tuple[Real]:
    tan_phi = c.source.to_geographic(xp, c.unit.tangent(xp, abs(x)))
    return (xp.copysign(c.unit.from_tangent(xp, c.target.from_geographic(xp, tan_phi)), x),)


def _convert_real(xp: Namespace, constants: Any, x: Real) -> tuple[Real]:
    if isinstance(constants, _DirectConstants):
        return _by_formula(xp, constants, x)
    return _by_series(xp, constants, x)


def _real_constants(
    options: _ConvertOptions, xp: Scalars
) -> tuple[LatitudeUnit, SineSeries] | _DirectConstants:
    """Choose between a series and the direct formulas, and return the constants of the choice."""
    pair, unit_name, method, order = options
    source, target, ellipsoid = pair
    unit = UNITS[unit_name]
    if source == target or (ellipsoid.f == 0 and method == "auto"):
        return unit, SineSeries.of([xp.number(0)])
    if method == "series":
        if order is None:
            return unit, best_series(xp, pair)
        return unit, SineSeries.of(fourier_coefficients(xp, pair, order))
    if source in POWERS_OF_B and target in POWERS_OF_B:
        factor = meridian_ellipse(xp, ellipsoid).b ** (POWERS_OF_B[target] - POWERS_OF_B[source])
        return _DirectConstants(
            unit, ProportionalTangent(xp.number(1)), ProportionalTangent(factor)
        )
    if method == "auto":
        series = short_series(xp, pair)
        if series is not None:
            return unit, series
    return _DirectConstants(
        unit, tangent_map(xp, ellipsoid, source), tangent_map(xp, ellipsoid, target)
    )


@lru_cache(maxsize=256)
def _real_kernel(options: _ConvertOptions, engine: type[Kernel]) -> Kernel:
    return engine(Formula(_convert_real, 1, 1), partial(_real_constants, options))


def _convert_complex(
    xp: Namespace, constants: tuple[LatitudeUnit, ComplexSeries], *z: Real
) -> Complex:
    unit, series = constants
    zeta, eta = unit.complex_angle(xp, Complex(*z))
    result = unit.complex_shifted(xp, Complex(*z), series.sum(xp, zeta, eta))
    return xp.nan_unless(abs(eta) <= series.limit, result)


@lru_cache(maxsize=256)
def _complex_kernel(options: _ConvertOptions, engine: type[Kernel]) -> Kernel:
    pair, unit, method, order = options
    if method == "direct":
        raise ValueError("complex latitudes go through the series: use method='auto' or 'series'")
    _check_convergence(pair)
    if complex_range(pair).limit <= 0:
        raise ValueError(f"f={pair.ellipsoid.f!r} is too far from 0 for the complex series")
    return engine(
        Formula(_convert_complex, 2, 2), lambda xp: (UNITS[unit], ComplexSeries.of(xp, pair, order))
    )
