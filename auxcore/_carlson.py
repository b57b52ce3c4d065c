"""Carlson's symmetric elliptic integrals, by his duplication theorem (DLMF §19.26 and §19.36)."""

from auxcore._engines.namespace import Mask, Namespace, Real

_State = tuple[Real, Real, Real, Real, Real]


def symmetric_integrals(xp: Namespace, x: Real, y: Real, z: Real) -> tuple[Real, Real]:
    """Return R_F(x, y, z) and R_D(x, y, z), which share their duplications."""

    def duplicate(state: _State) -> tuple[_State, Mask]:
        x, y, z, weight, partial = state
        root_x, root_y, root_z = xp.sqrt(x), xp.sqrt(y), xp.sqrt(z)
        shift = root_x * (root_y + root_z) + root_y * root_z
        partial = partial + weight / (root_z * (z + shift))
        x, y, z = (x + shift) / 4, (y + shift) / 4, (z + shift) / 4
        # The series below leave out the sixth power of the spread.
        spread = (abs(x - z) + abs(y - z)) / z
        cube = spread * spread * spread
        return (x, y, z, weight / 4, partial), cube * cube > xp.epsilon

    one = xp.sqrt(1)
    x, y, z, weight, partial = xp.iterate(duplicate, (x, y, z, one, 0), 32)

    mean = (x + y + z) / 3
    dx, dy = (mean - x) / mean, (mean - y) / mean
    dz = -(dx + dy)
    e2, e3 = dx * dy - dz * dz, dx * dy * dz
    r_f = (1 + (e3 / 14 + e2 * (e2 / 24 - 3 * e3 / 44) - e2 / 10)) / xp.sqrt(mean)

    mean = (x + y + 3 * z) / 5
    dx, dy = (mean - x) / mean, (mean - y) / mean
    dz = -(dx + dy) / 3
    xy, zz = dx * dy, dz * dz
    e2, e3, e4, e5 = xy - 6 * zz, (3 * xy - 8 * zz) * dz, 3 * (xy - zz) * zz, xy * zz * dz
    series = 3 * e5 / 26 - 3 * e4 / 22 + e3 / 6 + 3 * e2 * (3 * e2 / 88 - 3 * e3 / 52) - 3 * e2 / 14
    return r_f, weight * (1 + series) / (mean * xp.sqrt(mean)) + 3 * partial
