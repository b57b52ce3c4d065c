"""The spacing of parallels on the basic conformal and equal-area maps of a unit sphere.

ψ is the northing on Mercator's map. ρ_χ is the distance from the north pole on the stereographic
map, and ρ_ξ is that on Lambert's azimuthal equal-area map. χ and ξ are the conformal and authalic
latitudes, and χ′ and ξ′ their colatitudes.
Each is written in sines and cosines, with the two branches that keep it accurate at both poles.
"""

from auxcore._angles import Angle
from auxcore._engines.namespace import Namespace, Real


def psi(xp: Namespace, chi: Angle) -> Real:
    """Return the isometric latitude asinh tan χ."""
    sin, cos = abs(chi.sin), chi.cos
    # sec χ − 1 is tan χ · sin χ / (1 + cos χ), so this form of asinh needs no square root.
    return xp.copysign(xp.log1p(xp.quotient(sin * (1 + sin + cos), cos * (1 + cos))), chi.sin)


def chi_of_psi(xp: Namespace, psi: Real) -> Angle:
    """Invert `psi`, by the Gudermannian function: sin χ = tanh ψ and cos χ = sech ψ."""
    t = xp.exp(-abs(psi))
    scale = 1 / (1 + t * t)
    return Angle(xp.copysign(xp.expm1(-abs(psi)) * (1 + t) * scale, psi), 2 * t * scale)


def rho_chi(xp: Namespace, chi: Angle) -> Real:
    """Return 2 tan ½χ′, the stereographic distance from the north pole."""
    north, one_plus_sin = chi.sin >= 0, 1 + abs(chi.sin)
    return 2 * xp.quotient(
        xp.where(north, chi.cos, one_plus_sin), xp.where(north, one_plus_sin, chi.cos)
    )


def chi_of_rho(xp: Namespace, rho: Real) -> Angle:
    """Invert `rho_chi`."""
    rho = xp.minimum(rho, xp.epsilon**-2)
    scale = 1 / (4 + rho * rho)
    return Angle((2 - rho) * (2 + rho) * scale, 4 * rho * scale)


def rho_xi_over_cos(xp: Namespace, sin_xi: Real, cos2_xi: Real) -> Real:
    """Return ρ_ξ / cos ξ, avoiding ρ_ξ² = 2(1 − sin ξ), which loses all its digits at the pole."""
    north, one_plus_sin = sin_xi >= 0, 1 + abs(sin_xi)
    return xp.sqrt(2 * xp.where(north, 1, one_plus_sin) / xp.where(north, one_plus_sin, cos2_xi))


def rho_xi_squared(xp: Namespace, xi: Angle) -> Real:
    """Return ρ_ξ², where ρ_ξ = 2 sin ½ξ′ is the chord from the north pole."""
    return 2 * xp.where(xi.sin >= 0, xi.cos * xi.cos / (1 + abs(xi.sin)), 1 - xi.sin)


def rho_xi(xp: Namespace, xi: Angle) -> Real:
    """Return ρ_ξ, even where its square would underflow."""
    northern = xi.cos * rho_xi_over_cos(xp, abs(xi.sin), 1)
    return xp.where(xi.sin > 0, northern, xp.sqrt(rho_xi_squared(xp, xi)))


def xi_of_rho_squared(xp: Namespace, rho2: Real) -> Angle:
    """Invert `rho_xi_squared`."""
    return Angle(1 - rho2 / 2, xp.sqrt(rho2 * (1 - rho2 / 4)))
