"""Areas and lengths of straight edges on WGS 84, by quadrature of the defining integrals."""

import itertools

import mpmath as mp
import numpy as np
import shapely

A, F = 6378137, 1 / 298.257223563
E2 = F * (2 - F)


def _area_from_equator(lat):
    """Return the area of one radian of longitude, from the equator to a latitude."""
    e, sin = mp.sqrt(E2), mp.sin(mp.radians(lat))
    return A**2 * (1 - E2) / 2 * (sin / (1 - E2 * sin**2) + mp.atanh(e * sin) / e)


GLOBE = float(4 * mp.pi * _area_from_equator(90))


def _sum_over_edges(line, integrand):
    """Integrate along each edge a function of the latitude and the edge's changes in radians."""
    total = 0
    for start, end in itertools.pairwise(shapely.get_coordinates(line).tolist()):
        d_lon, d_lat = (mp.mpf(b) - a for a, b in zip(start, end, strict=True))

        def along(t, lat=start[1], d_lon=d_lon, d_lat=d_lat):
            return integrand(lat + t * d_lat, mp.radians(d_lon), mp.radians(d_lat))

        total += mp.quad(along, [0, 0.5, 1])
    return total


@mp.workdps(20)
def straight_area(shape):
    """Return the area of a valid polygon in degrees, by Green's theorem."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))

    def integrand(lat, d_lam, d_phi):
        return -_area_from_equator(lat) * d_lam

    return float(sum(_sum_over_edges(ring, integrand) for ring in rings))


@mp.workdps(20)
def straight_length(line):
    """Return the length of a line in degrees, from the two radii of curvature."""

    def integrand(lat, d_lam, d_phi):
        w = mp.sqrt(1 - E2 * mp.sin(mp.radians(lat)) ** 2)
        return A * mp.hypot((1 - E2) / w**3 * d_phi, mp.cos(mp.radians(lat)) / w * d_lam)

    return float(_sum_over_edges(line, integrand))


def star(chance, centre, radii, count=12):
    """Return a random valid polygon about a centre. Its radii in x and y are at most `radii`."""
    angles = (np.arange(count) + chance.uniform(0.1, 0.9, count)) * 2 * np.pi / count
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    ring = centre + directions * chance.uniform(0.7, 1, (count, 1)) * radii
    return shapely.Polygon(ring[:: chance.choice([-1, 1])])
