"""Hammer's projection, an equal-area map of the world in an ellipse, with curved parallels.

It is Lambert's azimuthal equal-area map of the halved longitudes. With a point's components E, U
and N on that hemisphere,

    x = 2√2 a E / √(1 + U),    y = √2 a N / √(1 + U).
"""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import Angle, Namespace, Real, Scalars, Split
from projections._definitions.declarations import EpsgMethod, ProjName, named_as_in_proj
from projections._frame.formulas import InverseResult, RawProjection
from projections._maps.common.half_longitudes import half_longitude, place_of
from projections._maps.common.pseudocylinder import WorldMap
from projections._maps.common.unit_vectors import unit_vector


class _HammerFormulas(NamedTuple):
    radius: Real
    x_edge: Split
    """The x of the equator's eastern end, which is twice the y of the north pole."""
    edge: Real
    """How many metres outside the outline a map point may be, and still count as on it."""

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        east, up, north = unit_vector(half_longitude(xp, lam), phi)
        # This is 1 − 1/√(1 + U). It is small at the outline, where x has no digits to spare.
        shrinkage = up / (1 + up + xp.sqrt(1 + up))
        x, y = self.x_edge.scaled(east), self.x_edge.scaled(north / 2)
        return (
            Split(x.whole, x.rest - x.value * shrinkage),
            Split(y.whole, y.rest - y.value * shrinkage),
        )

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        # In units of the outline's semi-axes, U = 1 − x² − y².
        per_metre = 1 / self.x_edge.value
        across, along = x * per_metre, 2 * y * per_metre
        to_edge = (self.x_edge.whole - abs(x) + self.x_edge.rest) * per_metre
        up = to_edge * (2 - to_edge) - along * along
        root = xp.sqrt(xp.nan_unless(up > -1, 1 + up))
        point = across * root, up, along * root
        return place_of(xp, point, -up * xp.norm(x, y) / 2, self.radius, self.edge)


@dataclass(frozen=True, kw_only=True, repr=False)
class Hammer(WorldMap):
    """The equal-area map of the world in Mollweide's ellipse, with less shear near its outline.

    As in PROJ, the formulas of a sphere of radius a are applied to the ellipsoid's latitudes, so
    areas are exact only on a sphere. Its parameters are those of `Projection`.

    >>> [round(metres, 2) for metres in Hammer().forward(10, 45)]
    [851592.92, 4885466.49]
    """

    _PROJ = (ProjName("hammer"),)
    _EPSG = (
        EpsgMethod(None, "Hammer_Aitoff", ()),
        EpsgMethod(None, "PROJ hammer", (), renamed=named_as_in_proj()),
    )
    _CF = ()

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        radius = xp.number(self.ellipsoid.a)
        x_edge = Split.constant(xp, radius * xp.sqrt(xp.number(8)))
        return _HammerFormulas(radius, x_edge, self._edge_tolerance(xp))
