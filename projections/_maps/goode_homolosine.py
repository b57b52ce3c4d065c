"""Goode's interrupted homolosine projection, an equal-area map that is cut open in the oceans.

It has two lobes in the north and four in the south, each about its own central meridian. A lobe is
sinusoidal up to 40°44′11.8″, where that projection's parallel is as long as Mollweide's. Beyond
that it is Mollweide's, moved towards the equator so that the two meet.
"""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import Angle, Mask, Namespace, Real, Scalars, Split
from projections._definitions.declarations import EpsgMethod, ProjName
from projections._frame.domain import Domain, GraticuleCut
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.elliptic_ends import EllipticPseudocylinder
from projections._maps.common.known_latitude import known_latitude
from projections._maps.common.pseudocylinder import (
    StraightParallels,
    WorldMap,
    pseudocylindrical_scale_factors,
)
from projections._maps.common.straight_edges import last_bit_of_longitude
from projections._maps.mollweide import mollweide_formulas


class _Lobe(NamedTuple):
    """A lobe's meridians, in degrees from the map's central one."""

    west: Real
    centre: Real
    east: Real


_NORTHERN_LOBES = _Lobe(-180, -100, -40), _Lobe(-40, 30, 180)
_SOUTHERN_LOBES = (
    _Lobe(-180, -160, -100),
    _Lobe(-100, -60, -20),
    _Lobe(-20, 20, 80),
    _Lobe(80, 140, 180),
)
_JOIN_IN_TENTHS_OF_SECONDS = (40 * 60 + 44) * 600 + 118


def _lobe_at(xp: Namespace, lam: Real, is_north: Mask) -> _Lobe:
    """Return the lobe that holds a longitude. As in PROJ, a cut belongs to the lobe west of it."""
    found = []
    for first, *others in _NORTHERN_LOBES, _SOUTHERN_LOBES:
        for lobe in others:
            first = xp.either(lam > lobe.west, lobe, first)
        found.append(first)
    return xp.either(is_north, *found)


class _GoodeFormulas(NamedTuple):
    sinusoidal: StraightParallels
    mollweide: EllipticPseudocylinder
    join: Real
    """The latitude at which the two meet, in degrees."""
    y_join: Real
    """Its y, less a rounding, so that the parallel itself is read as Mollweide's."""
    shift: Split
    """How far Mollweide's part is moved towards the equator, in metres."""

    def _in_lobe(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Split]:
        """Return the central meridian of a point's lobe, and the point's longitude from that."""
        centre = _lobe_at(xp, lam.value, phi.sin >= 0).centre
        return centre, Split(lam.whole - centre, lam.rest)

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        def polar(lam: Split, phi: Angle) -> tuple[Split, Split]:
            x, y = self.mollweide.forward(xp, lam, phi)
            sign = xp.copysign(1, phi.sin)
            return x, y.minus(Split(sign * self.shift.whole, sign * self.shift.rest))

        centre, lam = self._in_lobe(xp, lam, phi)
        lat, degree = phi.degrees(xp), self.sinusoidal.degree
        xy = self.sinusoidal.x(lam, phi.cos), lat.times(degree)
        x, y = xp.amend(xy, abs(lat.value) >= self.join, polar, lam, phi)
        return Split(centre, 0).times(degree).plus_exactly(x), y

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        degree, mollweide = self.sinusoidal.degree, self.mollweide
        # Each lobe is widest on the equator, so x as a longitude there tells which it can be.
        lobe = _lobe_at(xp, x * (1 / degree.value), y >= 0)
        x = x - lobe.centre * degree.whole - lobe.centre * degree.rest
        side = xp.where(x < 0, lobe.west, lobe.east)
        reach = abs(side - lobe.centre)

        def polar(x: Real, y: Real, reach: Real) -> tuple[Real, Angle, Real, Real]:
            edge = mollweide.edge._replace(semi_major=reach * mollweide.parallels.degree.value)
            # Compiled code runs this for the other points too. NaN keeps them off its rare paths.
            height = xp.where(abs(y) < self.y_join, xp.nan, abs(y) + self.shift.value)
            x, theta, depth = edge.theta(xp, x, height)
            phi = mollweide.latitude(xp, theta, depth, y)
            width = theta.cos * (mollweide.parallels.degree.value / degree.value)
            return x, phi, xp.degrees_of_latitude(*phi), width

        lat = y / degree.value
        phi = Angle(*xp.sincos_octant(lat * xp.degree))
        x, phi, lat, width = xp.amend(
            (x, phi, lat, phi.cos), abs(y) >= self.y_join, polar, x, y, reach
        )
        lam, scale = self.sinusoidal.bounded_longitude(xp, x, width), degree.value * width

        def onto_cut(side: Real, inset: Real, overshoot: Real) -> Split:
            return Split(side, xp.nan_unless(overshoot <= self.sinusoidal.edge, inset))

        # The frame sees to the two outer edges, beyond which longitudes may run on.
        excess = abs(lam.value) - reach
        lam = Split(lam.whole + lobe.centre, lam.rest)
        inset = xp.where(x < 0, last_bit_of_longitude(xp), 0)  # since `_lobe_at` gives a cut away
        in_gap = (excess > -last_bit_of_longitude(xp) / 2) & (abs(side) < 180)
        lam = xp.amend(lam, in_gap, onto_cut, side, inset, excess * scale)
        return InverseResult(lam, phi, known_latitude(phi, lat), scale)

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        def polar(lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
            return self.mollweide.scale_factors(xp, lam, phi, radii)

        _, lam = self._in_lobe(xp, lam, phi)
        radius = self.sinusoidal.degree.value * xp.radian
        y_north = radius / radii.rho
        x_north = -lam.value * xp.degree * phi.sin * y_north
        factors = pseudocylindrical_scale_factors(xp, radius / radii.nu, x_north, y_north)
        return xp.amend(factors, abs(phi.degrees(xp).value) >= self.join, polar, lam, phi, radii)


@dataclass(frozen=True, kw_only=True, repr=False)
class GoodeHomolosine(WorldMap):
    """The equal-area map of the continents in six lobes, in which SoilGrids is published.

    A point in a gap between the lobes is off the map. As in PROJ, the formulas of a sphere of
    radius a are applied to the ellipsoid's latitudes, so areas are exact only on a sphere. Its
    parameters are those of `Projection`.

    >>> [round(metres, 2) for metres in GoodeHomolosine().forward(10, 45)]
    [1724179.76, 5003456.78]
    """

    _PROJ = (ProjName("igh"),)
    _EPSG = (EpsgMethod(None, "Interrupted Goode Homolosine", ()),)
    _CF = ()

    def _domain(self) -> Domain:
        cuts = tuple(
            GraticuleCut((lobe.west, 0), (lobe.west, pole))
            for pole, lobes in ((90, _NORTHERN_LOBES), (-90, _SOUTHERN_LOBES))
            for lobe in lobes[1:]
        )
        off_map = "it lies outside the outline of the world, or in a gap between two lobes"
        return Domain(cuts=cuts, seam=True, off_map=off_map)

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        radius, tolerance = xp.number(self.ellipsoid.a), self._edge_tolerance(xp)
        mollweide = mollweide_formulas(xp, self.ellipsoid.a, tolerance)
        join = xp.number(_JOIN_IN_TENTHS_OF_SECONDS) / 36_000
        y_join = radius * xp.degree * join
        _, y_mollweide = mollweide.forward(xp, Split(xp.zero, xp.zero), Angle.latitude(xp, join))
        return _GoodeFormulas(
            sinusoidal=StraightParallels.of(xp, radius, tolerance),
            mollweide=mollweide,
            join=join,
            y_join=y_join * (1 - xp.number(2.0**-51 if xp.for_doubles else 0)),
            shift=Split.constant(xp, y_mollweide.value - y_join),
        )
