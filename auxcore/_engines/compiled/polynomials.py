"""Near-minimax polynomials for the elementary functions, economised from their Taylor series."""

from math import comb, factorial

from auxcore._engines.economise import economised

SIN = economised(lambda k: -((-1) ** k) / factorial(2 * k + 3), 0, 0.617, 7)
"""(sin x − x)/x³ in x², for |x| ≤ π/4."""

COS = economised(lambda k: (-1) ** k / factorial(2 * k + 4), 0, 0.617, 6)
"""(cos x − 1 + x²/2)/x⁴ in x², for |x| ≤ π/4."""

ATAN = economised(lambda k: -((-1) ** k) / (2 * k + 3), 0, 0.172, 11)
"""(atan x − x)/x³ in x², for |x| ≤ tan(π/8)."""

EXP = economised(lambda k: 1 / factorial(k + 2), -0.347, 0.347, 11)
"""(eˣ − 1 − x)/x² in x, for |x| ≤ ½ ln 2."""

RSQRT = economised(lambda k: comb(2 * k + 2, k + 1) / (-4) ** (k + 1), -1 / 32, 1 / 32, 9)
"""(1/√(1 + x) − 1)/x in x, for |x| ≤ 1/32."""

ATANH = economised(lambda k: 2 / (2 * k + 3), 0, 0.0295, 7)
"""2(atanh x − x)/x³ in x², for |x| ≤ 3 − 2√2."""
