"""Solving (x/(t + p))² + (y/(t + q))² = 1 for t, where p, q ≥ 0 and one of them is 0.

The root gives the normal from a point to an ellipse, and equally the tangent from a point to an
astroid. So it yields the latitude of a geocentric position, and the first guess for a nearly
antipodal geodesic.
"""

from auxcore._engines.namespace import Mask, Namespace, Real


def astroid_root(xp: Namespace, x: Real, y: Real, p: Real, q: Real) -> Real:
    """Return the positive root, for x, y ≥ 0 of the order of 1 or less, and not both negligible.

    Let N be the length of the vector (x/(t + p), y/(t + q)), so that the root has N = 1. As a
    function of t, 1/N is concave and nearly straight. So Newton's method on it converges from
    anywhere, and one step is enough where t is over a hundred times p + q.
    """
    # At the root neither component of the vector exceeds 1, which bounds t from below.
    lower_bound, pq = xp.maximum(x - p, y - q), p + q

    def newton(t: Real) -> tuple[Real, Mask]:
        t_p, t_q = t + p, t + q
        # The vector is (u, v)/d, so N² is n2/d2.
        d, u, v = t_p * t_q, x * t_q, y * t_p
        u2, v2, d2 = u * u, v * v, d * d
        n2 = u2 + v2
        # N − 1 is 2(N² − 1)/(N² + 3) to the third order, and is never less.
        step = 2 * (n2 - d2) * n2 * d / ((n2 + 3 * d2) * (u2 * t_q + v2 * t_p))
        # The remaining error turns the vector by about (step/t)² (pq/t)³, where pq is p + q, or by
        # (step/t)² for a small t.
        t_pq = t + pq
        long_step = step * step * (pq * pq * pq) > 2 * xp.epsilon * (t * t) * (t_pq * t_pq * t_pq)
        # At a cusp N hardly depends on t, and its rounding alone would keep the steps long.
        return xp.maximum(t + step, lower_bound), long_step & (abs(n2 - d2) > 8 * xp.epsilon * d2)

    size2 = x * x + y * y
    per_size = xp.rsqrt(size2)
    guess = (size2 - (p * (x * x) + q * (y * y)) * per_size) * per_size
    return xp.iterate(newton, xp.maximum(guess, lower_bound), 200)
