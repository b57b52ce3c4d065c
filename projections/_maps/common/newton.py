"""Newton's method for the polynomials of Laborde's and New Zealand's maps."""

from collections.abc import Callable
from typing import Any

from auxcore._formula_api import Complex, Mask, Namespace, Real


def solve_by_newton(
    xp: Namespace, step_at: Callable[[Any, Any], Any], guess: Any, value: Any, limit: int
) -> Any:
    """Return the real or complex z, of the order of 1, at which a function has a value.

    ``step_at(z, value)`` returns what Newton's method subtracts from z. The result is NaN if
    `limit` steps do not find it.
    """

    def newton_step(state: tuple[Any, Real], value: Any) -> tuple[tuple[Any, Real], Mask]:
        z, _ = state
        step = step_at(z, value)
        parts = step if isinstance(step, Complex) else (step,)
        square = sum(part * part for part in parts)
        return (z - step, square), square > xp.epsilon / 16

    z, last_step = xp.iterate_on(newton_step, (guess, 0), limit, value)
    return xp.nan_unless(last_step <= xp.epsilon, z)
