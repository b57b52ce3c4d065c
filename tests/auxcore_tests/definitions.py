"""The textbook definitions in mpmath, which share nothing with the derivation of the series."""

from mpmath import mp


def latitudes(phi, n):
    """Return the six latitudes in radians, for a geographic latitude and third flattening."""
    b = (1 - n) / (1 + n)
    e2 = 1 - b**2
    e = mp.sqrt(e2)  # imaginary for a prolate ellipsoid
    sin, tan = mp.sin(phi), mp.tan(phi)
    beta = mp.atan(b * tan)

    def q(x):
        return mp.re(mp.atanh(e * x) / e) + x / (1 - e2 * x**2)

    return {
        "geographic": phi,
        "parametric": beta,
        "geocentric": mp.atan(b**2 * tan),
        "rectifying": mp.pi / 2 * mp.ellipe(beta, -e2 / b**2) / mp.ellipe(-e2 / b**2),
        "conformal": mp.atan(mp.sinh(mp.asinh(tan) - mp.re(e * mp.atanh(e * sin)))),
        "authalic": mp.asin(q(sin) / q(1)),
    }


def parameters(n):
    """Return the six small parameters, from the semi-axes."""
    a, b = 1 + n, 1 - n
    return {
        "n": (a - b) / (a + b),
        "f": (a - b) / a,
        "fp": (a - b) / b,
        "e2": (a**2 - b**2) / a**2,
        "ep2": (a**2 - b**2) / b**2,
        "epp2": (a**2 - b**2) / (a**2 + b**2),
    }


def polynomial(row, p):
    """Return Σ row[m − 1] pᵐ for a row of Fractions."""
    total = mp.zero
    for c in reversed(row):
        total = (total + mp.mpf(c.numerator) / c.denominator) * p
    return total


def converted(zeta, fourier):
    """Return ζ + Σ fourier[l − 1] sin 2lζ."""
    return zeta + mp.fsum(c * mp.sin(2 * k * zeta) for k, c in enumerate(fourier, start=1))
