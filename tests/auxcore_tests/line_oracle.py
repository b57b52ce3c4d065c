"""Geodesics, rhumb lines and areas from their defining integrals, with nothing from the library.

Angles come and go in degrees. The integrands along a geodesic are smooth and periodic, so the
trapezoidal rule finds their Fourier coefficients to any number of digits.
"""

import operator

import mpmath


class Oracle:
    """An ellipsoid in mpmath, with the quadrature that the integrals along its geodesics need."""

    def __init__(self, a, f, digits=32):
        self.mp = mp = mpmath.MPContext()
        mp.dps = digits
        self.a, self.f = mp.mpf(a), mp.mpf(f)
        self.b, self.e2 = 1 - self.f, self.f * (2 - self.f)
        count = int(digits / -mp.log10(abs(self.f / (2 - self.f)) + 1e-8)) + 2
        self.nodes = [(j + 0.5) * mp.pi / (2 * count) for j in range(count)]
        self.bits = mp.prec + 20
        self.cosines = [
            [self.fixed(mp.cos(k * x) / count) for x in self.nodes] for k in range(0, 2 * count, 2)
        ]
        self.sines = {
            k: [mp.sin(k * x) / count for x in self.nodes] for k in range(1, 2 * count, 2)
        }
        self.sin_nodes = [mp.sin(x) for x in self.nodes]
        self.c2 = self.zone(mp.one)
        self.meridian = self.even([(1 - self.e2 * s * s) ** -1.5 for s in self.sin_nodes])

    def sincos(self, degrees):
        turns = self.mp.fmod(self.mp.mpf(degrees), 360) if abs(degrees) > 360 else degrees
        return self.mp.cospi_sinpi(self.mp.mpf(turns) / 180)[::-1]

    def fixed(self, x):
        """Convert to a fixed-point integer, in which long sums are several times faster."""
        return int(self.mp.ldexp(x, self.bits))

    def even(self, values):
        """Return the integral of a function of sin²σ, from its values at the nodes."""
        mp, bits, values = self.mp, self.bits, list(map(self.fixed, values))
        mean, *rest = (sum(map(operator.mul, row, values)) >> bits for row in self.cosines)

        def integral(x):
            cos, sin = mp.cos_sin(2 * x)
            total, twice = 0, self.fixed(2 * cos)
            before, ratio = 0, 1 << bits  # sin 2kx / sin 2x
            for k, c in enumerate(rest, 1):
                total += c * ratio // k
                before, ratio = ratio, (twice * ratio >> bits) - before
            return mp.ldexp(mean, -bits) * x + mp.ldexp(total, -2 * bits) * sin

        return integral

    def odd(self, values):
        """Return the integral of an odd function of sin σ, from its values at the nodes."""
        mp = self.mp
        terms = {k: -2 * mp.fdot(row, values) / k for k, row in self.sines.items()}
        return lambda x: mp.fdot((c, mp.cos(k * x)) for k, c in terms.items())

    def atanh_e(self, x):
        e = self.mp.sqrt(self.e2)
        return (self.mp.atanh(e * x) / e).real if e else x

    def zone(self, sin_phi):
        """The area from the equator to a latitude, for one radian of longitude."""
        q = sin_phi / (1 - self.e2 * sin_phi**2) + self.atanh_e(sin_phi)
        return (self.a * self.b) ** 2 * q / 2

    def place(self, lon, lat):
        """Return a point in space, and the directions east and north there."""
        (sin_l, cos_l), (sin, cos) = self.sincos(lon), self.sincos(lat)
        nu = self.a / self.mp.sqrt(1 - self.e2 * sin**2)
        point = nu * cos * cos_l, nu * cos * sin_l, nu * self.b**2 * sin
        return point, (-sin_l, cos_l, 0), (-sin * cos_l, -sin * sin_l, cos)

    def gap(self, one, other):
        """The chord between two points."""
        pairs = zip(self.place(*one)[0], self.place(*other)[0], strict=True)
        return self.mp.norm([p - q for p, q in pairs])

    def edge(self, lon_1, lat_1, lon_2, lat_2, azimuth, distance):
        """Return the geodesic between two points, by Newton's method from a rough one."""
        for _ in range(20):
            line = Geodesic(self, lon_1, lat_1, azimuth, distance)
            ahead, right = line.miss(lon_2, lat_2)
            if abs(ahead) + abs(right) < self.a * self.mp.eps * 1e8:
                return line
            distance, azimuth = distance - ahead, azimuth - self.mp.degrees(right / line.reduced)
        raise ArithmeticError(f"no geodesic from {lon_1, lat_1} to {lon_2, lat_2}")

    def area(self, lon, lat, guesses):
        """Return a ring's area, less any whole ellipsoids, given each edge's azimuth and length."""
        mp, total, lam = self.mp, 0, 0
        for k, guess in enumerate(guesses):
            following = (k + 1) % len(lon)
            line = self.edge(lon[k], lat[k], lon[following], lat[following], *guess)
            # At a pole, the ring turns to the vertex's own meridian.
            turn = mp.radians((lon[following] - line.lon + 180) % 360 - 180)
            total -= line.area + turn * self.zone(self.sincos(lat[following])[0])
            lam += line.lam + turn
        total, whole = total + lam * self.c2, 4 * mp.pi * self.c2
        return total - whole * mp.nint(total / whole)

    def rhumb(self, lon_1, lat_1, lon_2, lat_2):
        """Return how far a rhumb line goes east and north."""
        mp = self.mp
        lam = mp.radians((mp.mpf(lon_2) - lon_1 + 180) % 360 - 180)
        north = self.northing(lat_2) - self.northing(lat_1)
        return lam * self.width(lat_1, lat_2, north), north

    def northing(self, lat):
        return self.a * self.b**2 * self.meridian(self.mp.radians(self.mp.mpf(lat)))

    def width(self, lat_1, lat_2, north):
        """The mean length of a radian of longitude along a rhumb line."""
        mp, ends = self.mp, (self.sincos(lat_1), self.sincos(lat_2))
        if abs(north) < self.a * mp.eps**0.5:
            return self.a * ends[0][1] / mp.sqrt(1 - self.e2 * ends[0][0] ** 2)
        one, other = (mp.asinh(sin / cos) - self.e2 * self.atanh_e(sin) for sin, cos in ends)
        return north / (other - one)

    def rhumb_end(self, lon, lat, azimuth, distance):
        mp = self.mp
        east, north = (distance * part for part in self.sincos(azimuth))
        goal = self.northing(lat) + north
        end = mp.findroot(lambda x: (self.northing(x) - goal) / self.a, lat + north / 111_000)
        return lon + mp.degrees(east / self.width(lat, end, north)), end


class Geodesic:
    """The direct problem, by Bessel's integrals on the sphere of the parametric latitude."""

    def __init__(self, oracle, lon, lat, azimuth, distance):
        self.oracle, mp = oracle, oracle.mp
        (sin, cos), (sin_a, cos_a) = oracle.sincos(lat), oracle.sincos(azimuth)
        tiny = mp.eps**2  # keeps the line off a pole
        w = mp.hypot(oracle.b * sin, cos)
        sin_b, cos_b = oracle.b * sin / w, max(cos / w, tiny)
        self.sin_0 = sin_0 = (sin_a or tiny) * cos_b
        self.cos_0 = cos_0 = mp.hypot(cos_a, sin_a * sin_b)
        self.k2 = oracle.e2 / oracle.b**2 * cos_0**2
        self.speeds = [mp.sqrt(1 + self.k2 * s * s) for s in oracle.sin_nodes]

        length, first = oracle.even(self.speeds), mp.atan2(sin_b, cos_b * cos_a)
        sigma = mp.mpf(distance) / (oracle.a * oracle.b)
        goal = length(first) + sigma
        while True:  # Newton's method
            step = (goal - length(first + sigma)) / self.speed(first + sigma)
            if not abs(step) > mp.eps**0.5:
                break
            sigma += step
        self.sigma = sigma = sigma + step
        self.ends = first, first + sigma

        cos_s, sin_s = mp.cos_sin(sigma)
        east, out = (sin_a or tiny) * sin_s, cos_b * cos_s - sin_b * cos_a * sin_s
        omega = mp.atan2(east, out)
        omega += 2 * mp.pi * mp.nint((mp.sign(sin_0) * sigma - omega) / (2 * mp.pi))
        lag = oracle.even([oracle.e2 / (1 + oracle.b * speed) for speed in self.speeds])
        self.lam = omega - sin_0 * (lag(first + sigma) - lag(first))
        self.lon = mp.fmod(mp.mpf(lon), 360) + mp.degrees(self.lam)
        up = sin_b * cos_s + cos_b * cos_a * sin_s
        self.lat = mp.degrees(mp.atan2(up, oracle.b * mp.hypot(east, out)))
        self.off_axis = min(cos_b, mp.hypot(east, out))
        alpha_2 = mp.atan2(sin_0, cos_b * cos_a * cos_s - sin_b * sin_s)
        self.azimuth, self.turn = mp.degrees(alpha_2), alpha_2 - mp.atan2(sin_a or tiny, cos_a)

    def speed(self, sigma):
        return self.oracle.mp.sqrt(1 + self.k2 * self.oracle.mp.sin(sigma) ** 2)

    @property
    def reduced(self):
        """The reduced length, which turns negative at the conjugate point."""
        oracle, (one, other) = self.oracle, self.ends
        j = oracle.even([speed - 1 / speed for speed in self.speeds])
        (cos_1, sin_1), (cos_2, sin_2) = map(oracle.mp.cos_sin, self.ends)
        bend = self.speed(other) * cos_1 * sin_2 - self.speed(one) * sin_1 * cos_2
        return oracle.a * oracle.b * (bend - cos_1 * cos_2 * (j(other) - j(one)))

    @property
    def area(self):
        """∫ zone(φ) dλ. Since dα = sin φ dλ, the part c² sin φ needs no quadrature."""
        oracle, mp = self.oracle, self.oracle.mp

        def integrand(sin_b):
            cos2_b = 1 - sin_b**2
            w = mp.sqrt(1 - oracle.e2 * cos2_b)
            return (oracle.zone(sin_b / w) - oracle.c2 * sin_b / w) * self.sin_0 * w / cos2_b

        rest = oracle.odd([integrand(self.cos_0 * s) for s in oracle.sin_nodes])
        return oracle.c2 * self.turn + rest(self.ends[1]) - rest(self.ends[0])

    def miss(self, lon, lat):
        """Return by how many metres the end is beyond a point, and to the right of it."""
        oracle = self.oracle
        end, east, north = oracle.place(self.lon, self.lat)
        gap = [p - q for p, q in zip(end, oracle.place(lon, lat)[0], strict=True)]
        if oracle.mp.norm(gap) > oracle.a / 100:
            return oracle.mp.inf, oracle.mp.inf
        (sin, cos), x, y = (
            oracle.sincos(self.azimuth),
            oracle.mp.fdot(gap, east),
            oracle.mp.fdot(gap, north),
        )
        return x * sin + y * cos, x * cos - y * sin

    def is_shortest(self, slack=1e-13):
        """Tell whether it stops short of the cut locus of its start.

        That is on the opposite parallel of an oblate ellipsoid, where σ = 180°, and on the opposite
        meridian of a prolate one. The equator and the meridians meet it at their conjugate points.
        """
        pi = self.oracle.mp.pi
        beyond = self.sigma - pi if self.oracle.f >= 0 else (abs(self.lam) - pi) * self.off_axis
        return beyond < slack and self.reduced > -slack * self.oracle.a
