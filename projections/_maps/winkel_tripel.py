"""Winkel's tripel projection, the mean of Aitoff's and the equidistant cylindrical projection.

The cylinder has x = a λ cos φ₁ and y = a φ. The inverse has no closed form, and is Newton's method
in both unknowns.
"""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from auxcore._formula_api import Angle, Mask, Namespace, Real, Scalars, Split
from projections._definitions.declarations import EpsgMethod, ParsedDefinition, ProjName
from projections._frame.derivatives import Jacobian
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._frame.parameters import latitude_between_poles
from projections._maps.aitoff import AitoffPoint, on_ellipsoid
from projections._maps.common.half_longitudes import MAX_LONGITUDE
from projections._maps.common.known_latitude import latitude_in_degrees
from projections._maps.common.pseudocylinder import WorldMap, cos_or_nan_at_pole

_WINKELS_PARALLEL = 50.45977625218981
"""arccos(2/π), in degrees."""


class _Search(NamedTuple):
    """The state of Newton's method."""

    lam: Split
    lat: Real
    miss: Real
    """In degrees of the equator: how far from the map point the estimate is, to first order."""
    seam_scale: Real


class _WinkelTripelFormulas(NamedTuple):
    radius: Real
    half_degree: Split
    """Half the length of a degree on the sphere, in metres."""
    half_parallel_degree: Split
    """The same on the standard parallel."""
    cos_phi_1: Real
    edge: Real
    """How many metres outside the outline a map point may be, and still count as on it."""

    def _xy(self, point: AitoffPoint, lam: Split, lat: Split) -> tuple[Split, Split]:
        x, y = point.xy(self.half_degree)
        return x.plus_exactly(lam.times(self.half_parallel_degree)), y.plus(
            lat.times(self.half_degree)
        )

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return self._xy(AitoffPoint.of(xp, lam, phi), lam, phi.degrees(xp))

    def _newton_step(
        self, xp: Namespace, search: _Search, target: tuple[Real, Real]
    ) -> tuple[_Search, Mask]:
        lam, lat = Split.degrees(xp, search.lam.value), search.lat
        phi = Angle.latitude(xp, lat)
        point = AitoffPoint.of(xp, lam, phi)
        # The residuals are scaled so that their derivatives by degrees are Aitoff's plus the
        # cylinder's.
        dx, dy = (
            (wanted - found.whole - found.rest) * (1 / self.half_degree.value)
            for wanted, found in zip(
                target, self._xy(point, lam, Split.degrees(xp, lat)), strict=True
            )
        )
        x_east, x_phi, y_east, y_north = point.jacobian(xp)
        x_lam, y_lam, y_phi = x_east * phi.cos + self.cos_phi_1, y_east * phi.cos, y_north + 1
        free_lat = lat + (dy * x_lam - dx * y_lam) / (x_lam * y_phi - x_phi * y_lam)
        new_lat = xp.clip(free_lat, -90, 90)
        d_lat = new_lat - lat
        # Taking the longitude second keeps it right where the latitude has stopped at a pole.
        d_lam = (dx - x_phi * d_lat) / x_lam
        d_lam = xp.clip(d_lam, -MAX_LONGITUDE - lam.value, MAX_LONGITUDE - lam.value)
        miss = abs(dx - x_lam * d_lam - x_phi * d_lat) + abs(dy - y_lam * d_lam - y_phi * d_lat)
        unfinished = d_lam * d_lam + d_lat * d_lat > 1000 * xp.epsilon
        new_lam = Split(lam.whole, lam.rest + d_lam)
        # Far beyond the outline a parallel may turn back, and its scale there says nothing.
        seam_scale = (
            xp.where(abs(lam.whole) > 181, 360, x_lam + abs(y_lam)) * self.half_degree.value
        )
        return _Search(new_lam, new_lat, xp.where(unfinished, xp.nan, miss), seam_scale), unfinished

    def _first_guess(self, xp: Namespace, x: Real, y: Real) -> tuple[Real, Real]:
        """Return a rough longitude and latitude, in degrees."""
        across, up = x / self.half_degree.value, xp.clip(y / (180 * self.half_degree.value), -1, 1)
        # Aitoff's parallels are nearly as wide as an ellipse's, and bend towards the poles.
        width = 1 - up * up * (2 + up * up) / 3
        lam = xp.clip(across / (self.cos_phi_1 + width), -180, 180)
        lat = up * (90 - lam * lam * (1 - up * up) / 1400)
        return lam, lat

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        newton_step = partial(self._newton_step, xp)
        lam, lat = self._first_guess(xp, x, y)
        found = xp.iterate_on(newton_step, _Search(Split(lam, 0), lat, 0, 0), 24, (x, y))
        lat = xp.nan_unless(found.miss * self.half_degree.value <= self.edge, found.lat)
        return InverseResult(found.lam, *latitude_in_degrees(xp, lat), found.seam_scale)

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        x_east, x_north, y_east, y_north = AitoffPoint.of(xp, lam, phi).jacobian(xp)
        x_east = x_east + self.cos_phi_1 / cos_or_nan_at_pole(xp, phi)
        return on_ellipsoid(
            xp, Jacobian(x_east, x_north, y_east, y_north + 1), self.radius / 2, radii
        )


def _read_proj_wintri(definition: ParsedDefinition) -> None:
    """Apply PROJ's rule that in a CRS, which pyproj marks with +type=crs, lat_1 is 0 by default."""
    if "type" in definition.quotes and not definition.bypasses_crs:
        definition.setdefault("lat_1", 0.0)


@dataclass(frozen=True, kw_only=True, repr=False)
class WinkelTripel(WorldMap):
    """The atlas map of the world that balances the errors in areas, angles and distances.

    `lat_1` is the standard parallel of its cylindrical half, in degrees. The default is Winkel's
    own, whose cosine is 2/π. As in PROJ, the formulas of a sphere of radius a are applied to the
    ellipsoid's latitudes. The other parameters are those of `Projection`.

    >>> [round(metres, 2) for metres in WinkelTripel().forward(10, 45)]
    [791391.45, 5011984.63]
    """

    lat_1: float = _WINKELS_PARALLEL

    _PROJ = (ProjName("wintri", _read_proj_wintri),)
    _EPSG = (EpsgMethod(None, "Winkel Tripel", ("lat_1",)),)
    _CF = ()

    def _check(self) -> None:
        self._set(lat_1=latitude_between_poles("lat_1", self.lat_1))

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        radius, cos_phi_1 = (
            xp.number(self.ellipsoid.a),
            Angle.latitude(xp, xp.number(self.lat_1)).cos,
        )
        half_degree = radius * xp.degree / 2
        return _WinkelTripelFormulas(
            radius=radius,
            half_degree=Split.constant(xp, half_degree),
            half_parallel_degree=Split.constant(xp, half_degree * cos_phi_1),
            cos_phi_1=cos_phi_1,
            edge=self._edge_tolerance(xp),
        )
