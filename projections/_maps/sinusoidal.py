"""The sinusoidal projection, in which every parallel and the central meridian have true lengths.

As in Snyder's *Map Projections: A Working Manual*, x is λ times the radius of the parallel, and y
is the meridian arc. Here the arc is computed from the rectifying latitude μ, to which it is
proportional.
"""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import (
    Angle,
    MeridianEllipse,
    Namespace,
    Real,
    Scalars,
    Split,
    meridian_ellipse,
)
from projections._definitions import cf_names as cf
from projections._definitions.declarations import EpsgMethod, GridMapping, ProjName
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.meridian_arc import MeridianArc
from projections._maps.common.pseudocylinder import (
    StraightParallels,
    WorldMap,
    pseudocylindrical_scale_factors,
    true_parallel_width,
)


class _SinusoidalFormulas(NamedTuple):
    meridian: MeridianArc
    parallels: StraightParallels
    shape: MeridianEllipse | None
    """The shape of the ellipsoid, or None for a sphere."""

    def _width(self, xp: Namespace, phi: Angle) -> Real:
        """Return the length of a parallel, as a fraction of the equator's."""
        return phi.cos if self.shape is None else true_parallel_width(xp, self.shape, phi)

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        y = self.meridian.from_origin(self.meridian.mu(xp, phi))
        return self.parallels.x(lam, self._width(xp, phi)), y

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        eta, latitude = self.meridian.inverse_latitude(xp, self.meridian.mu_at(xp, y))
        width = self._width(xp, latitude.geographic(xp, eta))
        return self.parallels.inverse(xp, x, width, eta, latitude)

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        # On any surface of revolution, a metre north shortens the parallel's radius by sin φ.
        return pseudocylindrical_scale_factors(xp, 1, -lam.value * xp.degree * phi.sin, 1)


@dataclass(frozen=True, kw_only=True, repr=False)
class Sinusoidal(WorldMap):
    """The equal-area projection of the MODIS land products, true to scale along every parallel.

    Its parameters are those of `Projection`. MODIS uses a sphere of radius 6,371,007.181 m.

    >>> p = Sinusoidal(lon_0=-90, ellipsoid="clrk66")
    >>> [round(metres, 1) for metres in p.forward(-75, -50)]
    [1075471.5, -5540628.0]
    """

    _PROJ = (ProjName("sinu"),)
    _EPSG = (EpsgMethod(None, "Sinusoidal", ()),)
    _CF = (GridMapping("sinusoidal", {"lon_0": cf.LONGITUDE}),)

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        return _SinusoidalFormulas(
            MeridianArc.of(xp, self.ellipsoid, 0, self._edge_tolerance(xp)),
            StraightParallels.of(xp, xp.number(self.ellipsoid.a), self._edge_tolerance(xp)),
            meridian_ellipse(xp, self.ellipsoid) if self.ellipsoid.f else None,
        )
