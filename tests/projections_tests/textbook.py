"""Every projection by its textbook formula, in mpmath.

The formulas are those of J. P. Snyder, *Map Projections: A Working Manual* (1987), and of EPSG's
Guidance Note 7-2, unless a function names another source. They are written as printed, with no
care for cancellation, since `oracle` runs them with 80 digits. Arctangents take two arguments
wherever the map goes on beyond 90°. Nothing comes from the library but Robinson's coefficients.

Each is called as `formula(p, ellipsoid, lam, phi)`. `p` is the projection, of which it reads only
the parameters, and `ellipsoid` is an `ExactEllipsoid`. `lam` is the longitude from `p.lon_0` and
`phi` is the latitude, both in radians. It returns x and y in metres, without the false origin.
"""

from functools import cache

from mpmath import mp

from projections._maps.common import robinson_table


class ExactEllipsoid:
    """An ellipsoid's functions of the latitude, under Snyder's symbols, but scaled by a."""

    def __init__(self, ellipsoid):
        self.a, f = mp.mpf(ellipsoid.a), mp.mpf(ellipsoid.f)
        self.e2 = f * (2 - f)
        self.e = mp.sqrt(self.e2)  # imaginary if prolate

    def m(self, phi):
        """Return the radius of the parallel."""
        return self.a * mp.cos(phi) / mp.sqrt(1 - self.e2 * mp.sin(phi) ** 2)

    def nu(self, phi):
        """Return the radius of curvature across the meridian."""
        return self.a / mp.sqrt(1 - self.e2 * mp.sin(phi) ** 2)

    def rho(self, phi):
        """Return the radius of curvature of the meridian."""
        return self.a * (1 - self.e2) / mp.sqrt(1 - self.e2 * mp.sin(phi) ** 2) ** 3

    def psi(self, phi):
        """Return the isometric latitude."""
        return mp.asinh(mp.tan(phi)) - mp.re(self.e * mp.atanh(self.e * mp.sin(phi)))

    def q(self, phi):
        """Return the area between the equator and the parallel, divided by π."""
        s = mp.sin(phi)
        atanh = mp.re(mp.atanh(self.e * s) / self.e) if self.e else s
        return self.a**2 * (1 - self.e2) * (s / (1 - self.e2 * s * s) + atanh)

    def arc(self, phi):
        """Return the length of the meridian from the equator."""
        s, c = mp.sin(phi), mp.cos(phi)
        integral = elliptic_e(phi, self.e2, mp.prec)
        return self.a * (integral - self.e2 * s * c / mp.sqrt(1 - self.e2 * s * s))


@cache
def elliptic_e(phi, m, precision):
    """Return E(φ | m). It is slow, and every point needs it at the same standard parallels."""
    with mp.workprec(precision):
        return mp.ellipe(phi, m)


def radians_off_pole(degrees):
    """Convert to radians. A pole becomes a point 10⁻³⁰ from it, where no formula is 0/0."""
    if abs(degrees) == 90:
        return mp.radians(degrees) * (1 - mp.mpf(10) ** -30)
    return mp.radians(degrees)


# Cylinders


def mercator(p, ellipsoid, lam, phi):
    radius = p.k_0 * ellipsoid.m(radians_off_pole(p.lat_ts or 0))
    return radius * lam, radius * ellipsoid.psi(phi)


def web_mercator(p, ellipsoid, lam, phi):
    return ellipsoid.a * lam, ellipsoid.a * mp.log(mp.tan(mp.pi / 4 + phi / 2))


def cylindrical_equal_area(p, ellipsoid, lam, phi):
    radius = p.k_0 * ellipsoid.m(radians_off_pole(p.lat_ts or 0))
    return radius * lam, ellipsoid.q(phi) / (2 * radius)


def equidistant_cylindrical(p, ellipsoid, lam, phi):
    phi_ts, phi_0 = mp.radians(p.lat_ts), mp.radians(p.lat_0)
    if p.spherical:
        return ellipsoid.a * mp.cos(phi_ts) * lam, ellipsoid.a * (phi - phi_0)
    return ellipsoid.m(phi_ts) * lam, ellipsoid.arc(phi) - ellipsoid.arc(phi_0)


def transverse_mercator(p, ellipsoid, lam, phi):
    """Use the definition: the meridian arc, at the latitude whose isometric latitude is ψ + iλ."""
    e, e2 = ellipsoid.e, ellipsoid.e2
    far_side = abs(lam) > mp.pi / 2  # which mirrors the near side in the pole
    if far_side:
        lam = mp.sign(lam) * mp.pi - lam
    w = mp.mpc(ellipsoid.psi(abs(phi)), lam)
    u = w  # Newton's method finds u, whose tanh is the sine of the complex latitude
    for _ in range(100):
        s = mp.tanh(u)
        step = (u - e * mp.atanh(e * s) - w) * (1 - e2 * s * s) / (1 - e2)
        u -= step
        if abs(step) < mp.mpf(10) ** (-mp.dps // 2 - 5):
            break
    else:
        raise ArithmeticError("the complex latitude was not found")
    z = ellipsoid.arc(2 * mp.atan(mp.tanh(u / 2)))
    north = z.real
    if far_side:
        north = 2 * ellipsoid.arc(mp.pi / 2) - north
    if phi < 0:
        north = -north
    return p.k_0 * z.imag, p.k_0 * (north - ellipsoid.arc(radians_off_pole(p.lat_0)))


def zoned_transverse_mercator(p, ellipsoid, lam, phi):
    degrees = mp.degrees(lam) + 180 + mp.mpf(10) ** -60  # a boundary is in the zone east of it
    zones_west = mp.floor(degrees / p.zone_width)
    centre = mp.radians((zones_west + mp.mpf(0.5)) * p.zone_width - 180)
    x, y = transverse_mercator(p, ellipsoid, lam - centre, phi)
    return (zones_west % round(360 / p.zone_width) + 1) * 10**6 + x, y


def miller(p, ellipsoid, lam, phi):
    """The radius is PROJ's series for that of equal area, which it evaluates in doubles."""
    e2 = p.ellipsoid.e2
    radius = p.ellipsoid.a * (1 - e2 / 6 - 17 * e2**2 / 360 - 67 * e2**3 / 3024)
    return radius * lam, mp.log(mp.tan(mp.pi / 4 + 2 * phi / 5)) * radius * 5 / 4


# Cones


def lambert_conformal_conic(p, ellipsoid, lam, phi):
    m, psi = ellipsoid.m, ellipsoid.psi
    phi_0, phi_1, phi_2 = map(radians_off_pole, (p.lat_0, p.lat_1, p.lat_2))
    n = mp.sin(phi_1)
    if phi_1 != phi_2:
        n = mp.log(m(phi_1) / m(phi_2)) / (psi(phi_2) - psi(phi_1))

    def rho(phi):
        return p.k_0 * m(phi_1) / n * mp.exp(n * (psi(phi_1) - psi(phi)))

    rho_0 = 0 if abs(p.lat_0) == 90 else rho(phi_0)
    return rho(phi) * mp.sin(n * lam), rho_0 - rho(phi) * mp.cos(n * lam)


def albers_equal_area(p, ellipsoid, lam, phi):
    m, q = ellipsoid.m, ellipsoid.q
    phi_0, phi_1, phi_2 = map(radians_off_pole, (p.lat_0, p.lat_1, p.lat_2))
    n = mp.sin(phi_1)
    if phi_1 != phi_2:
        n = (m(phi_1) ** 2 - m(phi_2) ** 2) / (q(phi_2) - q(phi_1))

    def rho(phi):
        return mp.sqrt(abs(m(phi_1) ** 2 + n * (q(phi_1) - q(phi)))) / n

    return rho(phi) * mp.sin(n * lam), rho(phi_0) - rho(phi) * mp.cos(n * lam)


def equidistant_conic(p, ellipsoid, lam, phi):
    m, arc = ellipsoid.m, ellipsoid.arc
    phi_0, phi_1, phi_2 = map(mp.radians, (p.lat_0, p.lat_1, p.lat_2))
    n = mp.sin(phi_1)
    if phi_1 != phi_2:
        n = (m(phi_1) - m(phi_2)) / (arc(phi_2) - arc(phi_1))

    def rho(phi):
        return m(phi_1) / n + arc(phi_1) - arc(phi)

    return rho(phi) * mp.sin(n * lam), rho(phi_0) - rho(phi) * mp.cos(n * lam)


def lambert_near_conformal_conic(p, ellipsoid, lam, phi):
    phi_0 = radians_off_pole(p.lat_0)
    s = ellipsoid.arc(phi) - ellipsoid.arc(phi_0)
    r_0 = p.k_0 * ellipsoid.nu(phi_0) / mp.tan(phi_0)
    r = r_0 - p.k_0 * (s + s**3 / (6 * ellipsoid.rho(phi_0) * ellipsoid.nu(phi_0)))
    return r * mp.sin(lam * mp.sin(phi_0)), r_0 - r * mp.cos(lam * mp.sin(phi_0))


def bonne(p, ellipsoid, lam, phi):
    phi_1 = radians_off_pole(p.lat_1)
    rho_1 = ellipsoid.m(phi_1) / mp.sin(phi_1)
    rho = rho_1 + ellipsoid.arc(phi_1) - ellipsoid.arc(phi)
    turn = ellipsoid.m(phi) * lam / rho
    return rho * mp.sin(turn), rho_1 - rho * mp.cos(turn)


# Azimuthal projections


def gudermannian(psi):
    return mp.atan(mp.sinh(psi))


def east_north_up(centre, lam, lat):
    """Return the east, north and up components of a point on a sphere, as seen at a centre."""
    sin, cos = mp.sin(lat), mp.cos(lat)
    north = mp.cos(centre) * sin - mp.sin(centre) * cos * mp.cos(lam)
    return cos * mp.sin(lam), north, mp.sin(centre) * sin + mp.cos(centre) * cos * mp.cos(lam)


def polar_stereographic(p, ellipsoid, lam, phi):
    sign, phi_ts = p.lat_0 / 90, radians_off_pole(90 if p.lat_ts is None else abs(p.lat_ts))
    rho = p.k_0 * ellipsoid.m(phi_ts) * mp.exp(ellipsoid.psi(phi_ts) - ellipsoid.psi(sign * phi))
    return rho * mp.sin(lam), -sign * rho * mp.cos(lam)


def stereographic(p, ellipsoid, lam, phi):
    chi_0 = gudermannian(ellipsoid.psi(radians_off_pole(p.lat_0)))
    east, north, up = east_north_up(chi_0, lam, gudermannian(ellipsoid.psi(phi)))
    a = 2 * p.k_0 * ellipsoid.m(radians_off_pole(p.lat_0)) / (mp.cos(chi_0) * (1 + up))
    return a * east, a * north


def lambert_azimuthal_equal_area(p, ellipsoid, lam, phi):
    q_pole, phi_0 = ellipsoid.q(mp.pi / 2), radians_off_pole(p.lat_0)
    xi, xi_0 = mp.asin(ellipsoid.q(phi) / q_pole), mp.asin(ellipsoid.q(phi_0) / q_pole)
    radius = mp.sqrt(q_pole / 2)
    d = 1 if abs(p.lat_0) == 90 else ellipsoid.m(phi_0) / (radius * mp.cos(xi_0))
    east, north, up = east_north_up(xi_0, lam, xi)
    b = radius * mp.sqrt(2 / (1 + up))
    return b * d * east, b / d * north


@cache
def quadrature_nodes(count, precision):
    """Return sin²σ at evenly spaced σ in a quarter turn, and the rows cos 2kσ for k = 1, 2, …"""
    with mp.workprec(precision):
        nodes = [mp.pi * (j + mp.mpf(0.5)) / (2 * count) for j in range(count)]
        cosines = [[mp.cos(2 * k * node) for node in nodes] for k in range(1, count)]
        return [mp.sin(node) ** 2 for node in nodes], cosines


def periodic_integral(function, start, end, count):
    """Integrate a function of sin²σ over σ by its Fourier series, which converges quickly."""
    squared_sines, cosines = quadrature_nodes(count, mp.prec)
    values = [function(square) for square in squared_sines]
    total = mp.fsum(values) / count * (end - start)
    for k, row in enumerate(cosines, start=1):
        amplitude = mp.fdot(values, row) / (k * count)
        total += amplitude * (mp.sin(2 * k * end) - mp.sin(2 * k * start))
        if abs(amplitude) < mp.eps:
            break
    return total


def guam(p, ellipsoid, lam, phi):
    x = lam * ellipsoid.m(phi)
    rise = x**2 * mp.tan(phi) / (2 * ellipsoid.nu(phi))
    return x, ellipsoid.arc(phi) - ellipsoid.arc(mp.radians(p.lat_0)) + rise


def geodesic_from_centre(p, ellipsoid, lam, phi):
    """Return a geodesic's first azimuth, its k², and σ at each end, by its integrals.

    There is no series in the flattening. The unknown is the longitude ω on Bessel's sphere, and the
    search fails beside the cut locus.
    """
    e2, b = ellipsoid.e2, mp.sqrt(1 - ellipsoid.e2)
    beta_0, beta = mp.atan(b * mp.tan(mp.radians(p.lat_0))), mp.atan(b * mp.tan(phi))

    def great_circle(omega):
        """Return the azimuth α at the centre, sin α₀ at the equator, k², and σ at each end."""
        east, north, up = east_north_up(beta_0, omega, beta)
        alpha = mp.atan2(east, north)
        start = mp.atan2(mp.sin(beta_0), mp.cos(beta_0) * mp.cos(alpha))
        sin_alpha_0 = mp.cos(beta_0) * mp.sin(alpha)
        k2 = e2 / b**2 * (1 - sin_alpha_0**2)
        return alpha, sin_alpha_0, k2, start, start + mp.atan2(mp.hypot(east, north), up)

    def longitude_error(omega):
        _, sin_alpha_0, k2, start, end = great_circle(omega)
        count = 20 if abs(e2) < 0.01 else 40
        lag = periodic_integral(lambda s2: e2 / (1 + b * mp.sqrt(1 + k2 * s2)), start, end, count)
        return omega - sin_alpha_0 * lag - lam

    omega = lam
    if first_error := longitude_error(lam):
        omega = mp.findroot(longitude_error, (lam, lam - first_error), tol=1e-60)
    alpha, _, k2, start, end = great_circle(omega)
    return alpha, k2, start, end


def azimuthal_equidistant(p, ellipsoid, lam, phi):
    if p.guam:
        return guam(p, ellipsoid, lam, phi)
    if abs(p.lat_0) == 90:
        sign = p.lat_0 / 90
        rho = ellipsoid.arc(mp.pi / 2) - ellipsoid.arc(sign * phi)
        return rho * mp.sin(lam), -sign * rho * mp.cos(lam)
    alpha, k2, start, end = geodesic_from_centre(p, ellipsoid, lam, phi)
    b = ellipsoid.a * mp.sqrt(1 - ellipsoid.e2)
    distance = b * (mp.ellipe(end, -k2) - mp.ellipe(start, -k2))
    return distance * mp.sin(alpha), distance * mp.cos(alpha)


def gnomonic(p, ellipsoid, lam, phi):
    """Use equations 38 to 40 and 49 of C. F. F. Karney, *Algorithms for geodesics* (2013)."""
    if ellipsoid.e2 == 0:
        east, north, up = east_north_up(mp.radians(p.lat_0), lam, phi)
        return ellipsoid.a * east / up, ellipsoid.a * north / up
    alpha, k2, start, end = geodesic_from_centre(p, ellipsoid, lam, phi)
    (sin_1, cos_1), (sin_2, cos_2) = ((mp.sin(s), mp.cos(s)) for s in (start, end))
    speed_1, speed_2 = mp.sqrt(1 + k2 * sin_1**2), mp.sqrt(1 + k2 * sin_2**2)
    count = 20 if abs(k2) < 0.01 else 40
    j = periodic_integral(lambda s2: k2 * s2 / mp.sqrt(1 + k2 * s2), start, end, count)
    reduced = speed_2 * cos_1 * sin_2 - speed_1 * sin_1 * cos_2 - cos_1 * cos_2 * j
    scale = cos_1 * cos_2 + (speed_2 * sin_2 - cos_2 * j) * sin_1 / speed_1
    rho = ellipsoid.a * mp.sqrt(1 - ellipsoid.e2) * reduced / scale
    return rho * mp.sin(alpha), rho * mp.cos(alpha)


# Projections by way of Gauss's sphere


class GaussSphere:
    """Gauss's conformal sphere, which fits the ellipsoid best at `p.lat_0`."""

    def __init__(self, p, ellipsoid):
        phi_0, e2 = radians_off_pole(p.lat_0), ellipsoid.e2
        self.ellipsoid = ellipsoid
        self.b = mp.sqrt(1 + e2 * mp.cos(phi_0) ** 4 / (1 - e2))  # it multiplies longitudes
        self.radius = p.k_0 * ellipsoid.a * mp.sqrt(1 - e2) / (1 - e2 * mp.sin(phi_0) ** 2)
        self.origin = mp.asin(mp.sin(phi_0) / self.b)  # the latitude of p.lat_0 on the sphere
        self.k = mp.asinh(mp.tan(self.origin)) - self.b * ellipsoid.psi(phi_0)

    def psi(self, phi):
        """Return the isometric latitude on the sphere."""
        return self.b * self.ellipsoid.psi(phi) + self.k

    def latitude(self, phi):
        return gudermannian(self.psi(phi))


def oblique_stereographic(p, ellipsoid, lam, phi):
    sphere = GaussSphere(p, ellipsoid)
    east, north, up = east_north_up(sphere.origin, sphere.b * lam, sphere.latitude(phi))
    return 2 * sphere.radius * east / (1 + up), 2 * sphere.radius * north / (1 + up)


def swiss_oblique_mercator(p, ellipsoid, lam, phi):
    sphere = GaussSphere(p, ellipsoid)
    east, north, up = east_north_up(sphere.origin, sphere.b * lam, sphere.latitude(phi))
    return sphere.radius * mp.atan2(east, up), sphere.radius * mp.atanh(north)


def oblique_mercator(p, ellipsoid, lam, phi):
    """Here `lam` counts from Greenwich, since this projection's `lon_0` is always 0."""
    sphere = GaussSphere(p, ellipsoid)
    a, b, d = sphere.radius, sphere.b, 1 / mp.cos(sphere.origin)
    if p.alpha is None:  # the central line is given by two points
        psi_1, psi_2 = sphere.psi(mp.radians(p.lat_1)), sphere.psi(mp.radians(p.lat_2))
        lam_1 = mp.radians(p.lon_1)
        gap = mp.radians((mp.mpf(p.lon_1) - p.lon_2 + 180) % 360 - 180)
        ratio = mp.tanh((psi_1 + psi_2) / 2) / mp.tanh((psi_2 - psi_1) / 2)  # Snyder's −J/P
        lam_0 = lam_1 - gap / 2 + mp.atan(ratio * mp.tan(b * gap / 2)) / b
        gamma_0 = mp.atan(mp.sin(b * (lam_1 - lam_0)) / mp.sinh(psi_1))
        gamma = alpha = mp.asin(d * mp.sin(gamma_0))
    else:
        alpha, gamma = mp.radians(p.alpha), mp.radians(p.alpha if p.gamma is None else p.gamma)
        gamma_0 = mp.asin(mp.sin(alpha) / d)
        lam_0 = mp.radians(p.lonc) - mp.re(mp.asin(mp.tan(sphere.origin) * mp.tan(gamma_0))) / b
    lon = b * ((lam - lam_0 + mp.pi) % (2 * mp.pi) - mp.pi)
    sinh, cosh = mp.sinh(sphere.psi(phi)), mp.cosh(sphere.psi(phi))
    v = -a * mp.atanh((sinh * mp.sin(gamma_0) - mp.sin(lon) * mp.cos(gamma_0)) / cosh)
    u = a * mp.atan2(sinh * mp.cos(gamma_0) + mp.sin(lon) * mp.sin(gamma_0), mp.cos(lon))
    if p.no_rot:
        return u, v
    if not p.no_uoff:
        u -= a * mp.atan2(mp.tan(sphere.origin), abs(mp.cos(alpha)))
    return v * mp.cos(gamma) + u * mp.sin(gamma), u * mp.cos(gamma) - v * mp.sin(gamma)


def krovak_correction(southing, westing):
    """Return the polynomial correction of the modified Krovak projection, in metres."""
    c1, c2, c3, c4, c5 = (
        2.946529277e-2,
        2.515965696e-2,
        1.193845912e-7,
        -4.668270147e-7,
        9.233980362e-12,
    )
    c6, c7, c8, c9, c10 = (
        1.523735715e-12,
        1.696780024e-18,
        4.408314235e-18,
        -8.331083518e-24,
        -3.689471323e-24,
    )
    x, y = southing - 1089000, westing - 654000
    square, cube_x, cube_y = x * x - y * y, x * (x * x - 3 * y * y), y * (3 * x * x - y * y)
    even, odd = x**4 + y**4 - 6 * x * x * y * y, 4 * x * y * square
    dx = c1 + c3 * x - c4 * y - 2 * c6 * x * y + c5 * square + c7 * cube_x - c8 * cube_y
    dy = c2 + c3 * y + c4 * x + 2 * c5 * x * y + c6 * square + c8 * cube_x + c7 * cube_y
    return dx + c9 * odd + c10 * even, dy - c10 * odd + c9 * even


def krovak(p, ellipsoid, lam, phi):
    sphere, parallel = GaussSphere(p, ellipsoid), mp.radians(78.5)
    apex = mp.radians(59 + mp.mpf(42) / 60 + mp.mpf("42.69689") / 3600)
    east, north, up = east_north_up(apex, sphere.b * lam, sphere.latitude(phi))
    n = mp.sin(parallel)
    ratio = mp.tan(mp.pi / 4 + parallel / 2) / mp.tan(mp.pi / 4 + mp.asin(up) / 2)
    r, theta = sphere.radius / mp.tan(parallel) * ratio**n, n * mp.atan2(-east, -north)
    southing, westing = r * mp.cos(theta), r * mp.sin(theta)
    dx, dy = krovak_correction(southing, westing) if p.modified else (0, 0)
    return dy - westing, dx - southing


def laborde(p, ellipsoid, lam, phi):
    sphere, alpha = GaussSphere(p, ellipsoid), mp.radians(p.azi)
    east, north, up = east_north_up(sphere.origin, sphere.b * lam, sphere.latitude(phi))
    h = mp.mpc(mp.atan2(north, up), mp.log(mp.tan(mp.pi / 4 + mp.asin(east) / 2)))
    z = sphere.radius * (h + mp.mpc(1 - mp.cos(2 * alpha), mp.sin(2 * alpha)) / 12 * h**3)
    return z.imag, z.real


# Other grids of surveys


def cassini(p, ellipsoid, lam, phi):
    """On an ellipsoid, EPSG's series defines the map."""
    phi_0, nu, e2 = mp.radians(p.lat_0), ellipsoid.nu(phi), ellipsoid.e2
    if e2 == 0:
        along = mp.atan2(mp.tan(phi), mp.cos(lam))
        return ellipsoid.a * mp.asin(mp.cos(phi) * mp.sin(lam)), ellipsoid.a * (along - phi_0)
    a, t, c = lam * mp.cos(phi), mp.tan(phi) ** 2, e2 * mp.cos(phi) ** 2 / (1 - e2)
    x = nu * (a - t * a**3 / 6 - (8 - t + 8 * c) * t * a**5 / 120)
    y = ellipsoid.arc(phi) - ellipsoid.arc(phi_0)
    y += nu * mp.tan(phi) * (a**2 / 2 + (5 - t + 6 * c) * a**4 / 24)
    if p.hyperbolic:
        y -= y**3 / (6 * ellipsoid.rho(phi) * nu)
    return x, y


def polyconic(p, ellipsoid, lam, phi):
    y_0 = ellipsoid.arc(mp.radians(p.lat_0))
    if phi == 0:
        return ellipsoid.a * lam, -y_0
    with mp.extradps(80):
        radius, turn = ellipsoid.nu(phi) / mp.tan(phi), lam * mp.sin(phi)
        return radius * mp.sin(turn), ellipsoid.arc(phi) - y_0 + radius * (1 - mp.cos(turn))


def colombia_urban(p, ellipsoid, lam, phi):
    phi_0 = mp.radians(p.lat_0)
    rho_0, nu_0, east = ellipsoid.rho(phi_0), ellipsoid.nu(phi_0), lam * ellipsoid.m(phi)
    a, b = 1 + p.h_0 / nu_0, mp.tan(phi_0) / (2 * rho_0 * nu_0)
    g = 1 + p.h_0 / ellipsoid.rho((phi + phi_0) / 2)
    return a * east, g * rho_0 * (phi - phi_0 + b * east**2)


NZMG_A = """0.6399175073 -0.1358797613 0.063294409 -0.02526853 0.0117879 -0.0055161 0.0026906
-0.001333 0.00067 -0.00034"""
NZMG_B = """0.7557853228,0 0.249204646,0.003371507 -0.001541739,0.041058560 -0.10162907,0.01727609
-0.26623489,-0.36249218 -0.6870983,-1.1651967"""


def new_zealand_map_grid(p, ellipsoid, lam, phi):
    """Use the series of Land Information New Zealand."""
    d_phi = (mp.degrees(phi) - p.lat_0) * 3600 / 10**5
    d_psi = mp.fsum(mp.mpf(a) * d_phi**n for n, a in enumerate(NZMG_A.split(), 1))
    terms = enumerate(NZMG_B.split(), 1)
    z = 6378388 * mp.fsum(mp.mpc(*b.split(",")) * mp.mpc(d_psi, lam) ** n for n, b in terms)
    return z.imag, z.real


def tunisia_mining_grid(p, ellipsoid, lam, phi):
    east, north = mp.degrees(lam) * 10 / 9, (mp.degrees(phi) - p.lat_0) * 10 / 9  # in grads
    step = mp.mpf("0.010015" if north > 0 else "0.01002")
    return 1000 * east / mp.mpf("0.012185"), 1000 * north / step


# World maps


def sinusoidal(p, ellipsoid, lam, phi):
    return lam * ellipsoid.m(phi), ellipsoid.arc(phi)


def equal_earth(p, ellipsoid, lam, phi):
    a1, a2, a3, a4 = map(mp.mpf, ("1.340264", "-0.081106", "0.000893", "0.003796"))
    q_pole = ellipsoid.q(mp.pi / 2)
    radius, theta = mp.sqrt(q_pole / 2), mp.asin(mp.sqrt(3) / 2 * ellipsoid.q(phi) / q_pole)
    slope = a1 + 3 * a2 * theta**2 + 7 * a3 * theta**6 + 9 * a4 * theta**8
    x = 2 * lam * mp.cos(theta) / (mp.sqrt(3) * slope)
    return radius * x, radius * (a1 * theta + a2 * theta**3 + a3 * theta**7 + a4 * theta**9)


def mollweide(p, ellipsoid, lam, phi):
    target = mp.pi * abs(mp.sin(phi))
    two_theta = mp.pi - mp.cbrt(6 * (mp.pi - target))
    for _ in range(12):  # Newton's method, from within a fifth of the distance to the pole
        two_theta -= (two_theta + mp.sin(two_theta) - target) / (1 + mp.cos(two_theta))
    theta, a = mp.sign(phi) * two_theta / 2, ellipsoid.a
    return mp.sqrt(8) / mp.pi * a * lam * mp.cos(theta), mp.sqrt(2) * a * mp.sin(theta)


def eckert_iv(p, ellipsoid, lam, phi):
    target, a = (2 + mp.pi / 2) * abs(mp.sin(phi)), ellipsoid.a
    theta = mp.pi / 2 - mp.sqrt(2 + mp.pi / 2 - target) * 5 / 6
    for _ in range(10):  # Newton's method, from within a fifth of the distance to the pole
        sin, cos = mp.sin(theta), mp.cos(theta)
        theta -= (theta + sin * cos + 2 * sin - target) / (2 * cos * (1 + cos))
    x = 2 / mp.sqrt(mp.pi * (4 + mp.pi)) * a * lam * (1 + mp.cos(theta))
    return x, 2 * mp.sqrt(mp.pi / (4 + mp.pi)) * a * mp.sign(phi) * mp.sin(theta)


def eckert_vi(p, ellipsoid, lam, phi):
    theta = phi
    for _ in range(10):
        theta -= (theta + mp.sin(theta) - (1 + mp.pi / 2) * mp.sin(phi)) / (1 + mp.cos(theta))
    radius = ellipsoid.a / mp.sqrt(2 + mp.pi)
    return radius * lam * (1 + mp.cos(theta)), 2 * radius * theta


def goode_homolosine(p, ellipsoid, lam, phi):
    """Use PROJ's lobes, and its latitude for the join."""
    degrees, join = mp.degrees(lam), mp.radians(40 + mp.mpf(44) / 60 + mp.mpf("11.8") / 3600)
    lobes = {-40: -100, 181: 30} if phi >= 0 else {-100: -160, -20: -60, 80: 20, 181: 140}
    centre = mp.radians(next(lon for east, lon in lobes.items() if degrees <= east + 1e-14))
    x, y = ellipsoid.a * (lam - centre) * mp.cos(phi), ellipsoid.a * phi
    if abs(phi) >= join:
        x, y = mollweide(p, ellipsoid, lam - centre, phi)
        y -= mp.sign(phi) * (mollweide(p, ellipsoid, 0, join)[1] - ellipsoid.a * join)
    return ellipsoid.a * centre + x, y


def natural_earth(p, ellipsoid, lam, phi):
    """Use the polynomials of Šavrič, Jenny, Patterson, Petrovič and Hurni (2011)."""
    a = {0: "0.8707", 2: "-0.131979", 4: "-0.013791", 10: "0.003971", 12: "-0.001529"}
    b = {1: "1.007226", 3: "0.015085", 7: "-0.044475", 9: "0.028874", 11: "-0.005916"}
    length, y = (mp.fsum(mp.mpf(c) * phi**n for n, c in terms.items()) for terms in (a, b))
    return ellipsoid.a * lam * length, ellipsoid.a * y


def hammer(p, ellipsoid, lam, phi):
    k = ellipsoid.a * mp.sqrt(2 / (1 + mp.cos(phi) * mp.cos(lam / 2)))
    return 2 * k * mp.cos(phi) * mp.sin(lam / 2), k * mp.sin(phi)


def aitoff(p, ellipsoid, lam, phi):
    with mp.extradps(80):
        k = ellipsoid.a / mp.sinc(mp.acos(mp.cos(phi) * mp.cos(lam / 2)))
        return 2 * k * mp.cos(phi) * mp.sin(lam / 2), k * mp.sin(phi)


def winkel_tripel(p, ellipsoid, lam, phi):
    x, y = aitoff(p, ellipsoid, lam, phi)
    return (x + ellipsoid.a * lam * mp.cos(mp.radians(p.lat_1))) / 2, (y + ellipsoid.a * phi) / 2


ROBINSON_BRIDGES = {10: -18, 35: -15, 45: -15, 65: -15, 90: -15}
"""The bridge that ends at each of these latitudes is 2ⁿ degrees long. The others have n = −23."""


def robinson(p, ellipsoid, lam, phi):
    """Evaluate PROJ's cubics, and the short straight bridges that join each to the next.

    The coefficients define the map. They are the library's copy, which test_robinson.py checks
    against PROJ.
    """
    lat = mp.degrees(abs(phi))
    row = int(lat / 5 + mp.mpf(10) ** -40)
    t = lat - 5 * row
    bridge = mp.mpf(2) ** ROBINSON_BRIDGES.get(5 * (row + 1), -23)

    def look_up(table):
        c0, c1, c2, c3 = table[row].tolist()
        s = min(t, 5 - bridge)
        value = c0 + c1 * s + c2 * s**2 + c3 * s**3
        return value + (float(table[row + 1, 0]) - value) * (t - s) / bridge

    x = mp.mpf("0.8487") * ellipsoid.a * lam * look_up(robinson_table.X)
    y = mp.mpf("1.3523") * ellipsoid.a * mp.sign(phi) * look_up(robinson_table.Y)
    return x, y


# Views from space, and the rotated pole


def orthographic(p, ellipsoid, lam, phi):
    phi_0, alpha, nu = mp.radians(p.lat_0), mp.radians(p.alpha), ellipsoid.nu(phi)
    x = nu * mp.cos(phi) * mp.sin(lam)
    y = nu * (mp.sin(phi) * mp.cos(phi_0) - mp.cos(phi) * mp.sin(phi_0) * mp.cos(lam))
    y += ellipsoid.e2 * (ellipsoid.nu(phi_0) * mp.sin(phi_0) - nu * mp.sin(phi)) * mp.cos(phi_0)
    turned = p.k_0 * mp.mpc(x, y) * mp.expj(alpha)
    return turned.real, turned.imag


def vertical_perspective(p, ellipsoid, lam, phi):
    distance = 1 + p.h / ellipsoid.a
    east, north, up = east_north_up(mp.radians(p.lat_0), lam, phi)
    k = ellipsoid.a * (distance - 1) / (distance - up)
    return k * east, k * north


def geostationary(p, ellipsoid, lam, phi):
    """Give the scan angles of the CGMS's specification for LRIT and HRIT, times the height."""
    down, east = ellipsoid.a + p.h - ellipsoid.m(phi) * mp.cos(lam), ellipsoid.m(phi) * mp.sin(lam)
    north = (1 - ellipsoid.e2) * ellipsoid.nu(phi) * mp.sin(phi)
    distance = mp.norm([down, east, north])
    if p.sweep == "x":
        return p.h * mp.asin(east / distance), p.h * mp.atan(north / down)
    return p.h * mp.atan(east / down), p.h * mp.asin(north / distance)


def rotated_pole(p, ellipsoid, lam, phi):
    """Give the rotated longitude and latitude in metres, at a for each radian."""
    sin, cos = mp.sin(mp.radians(p.o_lat_p)), mp.cos(mp.radians(p.o_lat_p))
    x = mp.atan2(mp.cos(phi) * mp.sin(lam), sin * mp.cos(phi) * mp.cos(lam) + cos * mp.sin(phi))
    x += mp.radians(p.o_lon_p)
    y = mp.asin(sin * mp.sin(phi) - cos * mp.cos(phi) * mp.cos(lam))
    return ellipsoid.a * (x - 2 * mp.pi * mp.nint(x / (2 * mp.pi))), ellipsoid.a * y
