"""Lengths and areas on the ellipsoid, for edges that are straight in a geometry's own coordinates.

Such an edge is a curve on the ellipsoid. Its measure is that of the geodesic between its ends, plus
what is gained each time that a piece of it is replaced by the two geodesics through its middle.
The gains shrink about fourfold from one halving to the next, so Romberg's method finds their sum
from two halvings. A piece is halved further until that method's own estimate of its error is small.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from auxcore import Ellipsoid
from projections.geometry._edges import (
    geodesic_areas,
    geodesic_edge_lengths,
    geodesic_lengths,
    split_long_edges,
    straight_midpoints,
)
from projections.geometry._horizontal_system import HorizontalSystem
from projections.geometry._paths import Paths
from projections.geometry._types import Array

_BLOCK_SIZE = 2**14
_USUAL_HALVINGS = 12
"""Beyond so many, the tolerance doubles with each. That ends the work where rounding errors are
large, as by the rim of a map."""
_MAX_PIECE = 0.5
"""In radians of the equator. No edge can go round the globe between the points that are tested."""

_Gain = Callable[[Array, Array, Array], Array]
"""Takes the longitudes and latitudes of starts, middles and ends."""


def straight_lengths(paths: Paths, system: HorizontalSystem) -> Array:
    """Return the length of each path. It is NaN if the path leaves the system's map."""
    ellipsoid = system.ellipsoid
    paths = split_long_edges(paths, _MAX_PIECE * system.units_per_radian)
    chords = geodesic_edge_lengths(ellipsoid, paths.transformed(system.to_lonlat))
    # The second term is a few times the rounding error of a geodesic's length.
    tolerances = 1e-11 * chords + 5e-15 * ellipsoid.a
    gains = _total_gains(paths, system, partial(_gain_in_length, ellipsoid), tolerances)
    return paths.sum_over_edges(chords + gains)


def straight_areas(rings: Paths, system: HorizontalSystem) -> Array:
    """Return the area to the left of each ring, but for a multiple of the whole ellipsoid's.

    It is NaN if the ring leaves the system's map.
    """
    ellipsoid = system.ellipsoid
    rings = split_long_edges(rings, _MAX_PIECE * system.units_per_radian)
    lonlat = rings.transformed(system.to_lonlat)
    chords = geodesic_edge_lengths(ellipsoid, lonlat)
    # On the Earth, this is a strip along the edge that is 0.1 µm wide, and 10 cm², which is
    # some tens of times the rounding error of any ring's area.
    tolerances = 1.6e-14 * ellipsoid.a * chords + 2.5e-17 * ellipsoid.a**2
    gains = _total_gains(rings, system, partial(_gain_in_area, ellipsoid), tolerances)
    areas = geodesic_areas(ellipsoid, lonlat.coordinates, rings.offsets)
    return areas + rings.sum_over_edges(gains)


def _gain_in_length(ellipsoid: Ellipsoid, start: Array, middle: Array, end: Array) -> Array:
    lengths = partial(geodesic_lengths, ellipsoid)
    return lengths(start, middle) + lengths(middle, end) - lengths(start, end)


def _gain_in_area(ellipsoid: Ellipsoid, start: Array, middle: Array, end: Array) -> Array:
    corners = np.stack([start, middle, end], axis=1).reshape(-1, 2)
    return geodesic_areas(ellipsoid, corners, np.arange(0, len(corners) + 1, 3))


def _total_gains(paths: Paths, system: HorizontalSystem, gain: _Gain, tolerances: Array) -> Array:
    """Return for each edge the sum of the gains from all its halvings."""
    starts = paths.edge_starts
    totals = np.zeros(len(starts))
    pending = [(0, np.arange(len(starts)), *paths.edge_ends(starts))]
    while pending:
        halvings, edge, start, end = pending.pop()
        if len(edge) > _BLOCK_SIZE:
            pending.append((halvings, edge[_BLOCK_SIZE:], start[_BLOCK_SIZE:], end[_BLOCK_SIZE:]))
            edge, start, end = edge[:_BLOCK_SIZE], start[:_BLOCK_SIZE], end[:_BLOCK_SIZE]

        middle = straight_midpoints(start, end)
        quarter, three_quarters = straight_midpoints(start, middle), straight_midpoints(middle, end)
        places = [system.to_lonlat(xy) for xy in (start, quarter, middle, three_quarters, end)]
        first_gain = gain(*places[::2])
        second_gain = gain(*places[:3]) + gain(*places[2:])
        coarse, fine = first_gain * 4 / 3, first_gain + second_gain * 4 / 3

        allowed = tolerances[edge] * 2.0 ** max(halvings - _USUAL_HALVINGS, 0)
        split = abs(fine - coarse) > allowed
        np.add.at(totals, edge, np.where(split, first_gain, fine + (fine - coarse) / 15))
        if split.any():
            starts_of_halves = np.concatenate([start[split], middle[split]])
            ends_of_halves = np.concatenate([middle[split], end[split]])
            pending.append(
                (halvings + 1, np.tile(edge[split], 2), starts_of_halves, ends_of_halves)
            )
    return totals
