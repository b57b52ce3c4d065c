"""Horner's rule, for polynomials whose length is fixed when a formula is compiled."""

from collections.abc import Sequence
from typing import Any

from auxcore._engines.namespace import Real

Polynomial = tuple[Any, ...]
"""Coefficients from the constant term up. None stands for 0, and then costs nothing."""


def horner(coefficients: Sequence[Any], x: Real) -> Real:
    """Return the value of a `Polynomial` at x, or None if all its coefficients are None."""
    total = None
    for coefficient in reversed(coefficients):
        if total is not None:
            total = total * x
        if coefficient is not None:
            total = coefficient if total is None else total + coefficient
    return total
