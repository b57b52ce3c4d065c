"""Clenshaw's sum for any coefficients, as a public function."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from auxcore._angles import Angle
from auxcore._arrays import blocks, containers
from auxcore._checks import number, one_of
from auxcore._engines import check_engine, kernel_type
from auxcore._engines.kernel import Formula
from auxcore._engines.namespace import Namespace, Real, Table
from auxcore._engines.scalars import Scalars
from auxcore._series.clenshaw import general_sum


def clenshaw_sum(
    coefficients: Iterable[float],
    angle: Any,
    *,
    k_0: float = 1,
    phase: float = 0,
    unit: str = "degrees",
    engine: str | None = None,
) -> Any:
    """Return Σ cₖ sin(2(k + k_0)ζ + phase) for k from 0, with ζ the `angle`.

    The angle and the phase are in `unit`, "degrees" or "radians". Reinsch's modification keeps the
    sum stable near the multiples of 90° even if the coefficients do not fall.

    >>> round(clenshaw_sum([1, 0.5], 15), 12)  # sin 30° + ½ sin 60°
    0.933012701892
    >>> round(clenshaw_sum([1, 0.5], 30, k_0=0, phase=90), 12)  # cos 0° + ½ cos 60°
    1.25
    """
    terms = list(coefficients)
    for k, term in enumerate(terms):
        number(f"coefficients[{k}]", term)
    number("k_0", k_0)
    number("phase", phase)
    in_degrees = one_of("unit", unit, ("degrees", "radians")) == "degrees"
    build = partial(_constants, terms, k_0, phase, in_degrees)
    run = partial(_run, build, check_engine(engine))
    return containers.apply(run, (angle,), 1, units=(unit,))[0]


_SumConstants = tuple[Table, Real, Real, bool]
"""The coefficients from the last down, k_0, the phase, and whether angles are in degrees."""


def _constants(
    terms: list[Any], k_0: Any, phase: Any, in_degrees: bool, xp: Scalars
) -> _SumConstants:
    return Table(map(xp.number, reversed(terms))), xp.number(k_0), xp.number(phase), in_degrees


def _run(build: Any, engine: str | None, angle: Any) -> tuple[Any, ...]:
    return blocks.run(kernel_type(engine)(Formula(_sum, 1, 1), build), [angle])


def _sum(xp: Namespace, constants: _SumConstants, zeta: Real) -> tuple[Real]:
    descending, k_0, phase, in_degrees = constants

    def angle(x: Real) -> Angle:
        if in_degrees:
            return Angle.from_degrees(xp, x)
        return Angle(*xp.sincos(x))

    return (general_sum(xp, descending, angle(zeta), angle((2 * k_0 - 1) * zeta + phase)),)
