"""Hotine's oblique Mercator projection: Mercator's map about any great circle of Gauss's sphere.

The textbook formulas are in EPSG's Guidance Note 7-2 and Snyder's *Map Projections: A Working
Manual*. Here the sphere is rotated with unit vectors, and angles are arctangents, which keep their
digits at an azimuth of 90° and hold beyond 90° from the origin.

This module has the parameters and the rules for definitions. The formulas are in `common`:
`central_line` finds the line, `double_projection` maps the ellipsoid to the sphere, and
`oblique_cylinder` maps the sphere to the plane.
"""

import math
from dataclasses import dataclass

from auxcore._formula_api import Angle, GaussSphere, Scalars, precisely
from auxcore._runtime import boolean, cached_property, number
from projections._definitions.angles import parse_longitude
from projections._definitions.declarations import (
    EpsgMethod,
    GridMapping,
    OtherProjectionError,
    ParameterValues,
    ParsedDefinition,
    ProjName,
)
from projections._frame.domain import Domain
from projections._frame.formulas import RawProjection
from projections._frame.units import checked_magnitude
from projections._maps.common.central_line import (
    CentralLine,
    azimuth_at_centre,
    line_from_azimuth,
    line_through_points,
)
from projections._maps.common.double_projection import DoubleProjection
from projections._maps.common.hotine_parameters import (
    AZIMUTH_PARAMETERS,
    CENTRE_PARAMETERS,
    OBLIQUE_MERCATOR_CF_ATTRIBUTES,
)
from projections._maps.common.oblique_cylinder import ObliqueCylinder, oblique_cylinder_domain
from projections._maps.common.oblique_edges import ObliqueAntimeridian
from projections._maps.swiss_oblique_mercator import is_swiss
from projections._projection import Projection
from projections._warnings import DefinitionWarning

_POINT_PARAMETERS: dict[int | str, str] = {
    "Latitude of 1st point": "lat_1",
    "Longitude of 1st point": "lon_1",
    "Latitude of 2nd point": "lat_2",
    "Longitude of 2nd point": "lon_2",
}
_PROJ_PARAMETERS = {
    **dict.fromkeys(("lonc", "alpha", "gamma", "lon_1", "lon_2"), parse_longitude),
    **dict.fromkeys(("no_uoff", "no_off", "no_rot")),
}


def _read_proj_omerc(definition: ParsedDefinition) -> None:
    """Apply PROJ's rules for +proj=omerc.

    +lon_0 is ignored. With +alpha or +gamma, the central line is given by an azimuth, and the two
    points are ignored. Otherwise it is given by the two points, whose coordinates default to 0, and
    +lonc and +no_uoff are ignored. +no_off is another name for +no_uoff.
    """
    definition.drop("lon_0", definition.get("lonc"))
    if "alpha" in definition or "gamma" in definition:
        for name in _POINT_PARAMETERS.values():
            definition.drop(name)
        if definition.pop("no_off", False):
            definition["no_uoff"] = True
        if "no_rot" in definition and "alpha" in definition:
            definition.drop("gamma", definition["alpha"])
    else:
        for name in "lonc", "no_uoff", "no_off":
            definition.drop(name)
        for name in _POINT_PARAMETERS.values():
            definition.setdefault(name, 0.0)


def _write_proj_omerc(values: ParameterValues) -> None:
    """Leave out the longitudes that PROJ would ignore: lon_0, and lonc in the two-point form."""
    values["lon_0"] = None
    if values["alpha"] is None:
        del values["lonc"]


def _read_variant_a(definition: ParsedDefinition) -> None:
    """Apply EPSG's variant A, whose false origin is at the natural origin.

    As in PROJ, an azimuth of 90° means the Swiss projection instead.
    """
    if is_swiss(definition):
        raise OtherProjectionError
    definition["no_uoff"] = True


def _require_centre_latitude(definition: ParsedDefinition) -> None:
    """Refuse a two-point definition that lacks the latitude of the centre.

    PROJ loses that latitude when it reads ESRI's Two_Point_Center, and taking it as 0 would move
    the whole map.
    """
    if "lat_0" not in definition:
        raise ValueError("the latitude of the centre is missing, or PROJ did not read it")


def _assume_cf_grid_angle(definition: ParsedDefinition) -> None:
    """Take x to run along the central line, as pyproj 3.8 does, and warn. CF cannot give γ."""
    definition["gamma"] = 90.0
    definition.warnings.append(
        DefinitionWarning(
            f"CF does not say how the grid of {definition.method} is turned, and programs differ: "
            "x is taken to run along the central line. If it does not, give crs_wkt"
        )
    )


def _write_cf_centre_and_angle(values: ParameterValues) -> None:
    """Write lonc as CF's longitude of origin, and leave out γ if it is the 90° that is assumed.

    Any other γ stays among the values, so that the writer finds that CF cannot express it.
    """
    values["lon_0"] = values.pop("lonc")
    gamma = values["alpha"] if values["gamma"] is None else values["gamma"]
    values["gamma"] = None if gamma == 90 else gamma


@dataclass(frozen=True, kw_only=True, repr=False)
class ObliqueMercator(Projection):
    """Hotine's conformal projection, for a region that runs along a slanting line.

    The central line passes through the centre, `lonc` and `lat_0`, at the azimuth `alpha`. Or it
    passes through `lon_1`, `lat_1` and `lon_2`, `lat_2`, and the centre is where it reaches
    `lat_0`. The scale at the centre is `k_0`. On the grid the line has the bearing `gamma`, by
    default its azimuth. All angles are in degrees.

    `x_0` and `y_0` belong to the centre or, with `no_uoff`, to the natural origin near the equator.
    With `no_rot`, x runs along the line from the natural origin, and y to the right of it. `lon_0`
    is added to the other longitudes. The other parameters are those of `Projection`.

    >>> p = ObliqueMercator(lat_0=4, lonc=115, alpha=53.315820472, gamma=53.130102361, k_0=0.99984,
    ...                     x_0=590476.87, y_0=442857.65, ellipsoid="evrstSS")
    >>> [round(metres, 2) for metres in p.forward(115.805505444, 5.387253583)]
    [679245.73, 596562.78]
    """

    lat_0: float = 0.0
    lonc: float = 0.0
    alpha: float | None = None
    gamma: float | None = None
    lat_1: float | None = None
    lon_1: float | None = None
    lat_2: float | None = None
    lon_2: float | None = None
    k_0: float = 1.0
    no_uoff: bool = False
    no_rot: bool = False

    _PROJ = (ProjName("omerc", _read_proj_omerc, _PROJ_PARAMETERS, _write_proj_omerc),)
    _EPSG = (
        EpsgMethod(
            9812,
            "Hotine Oblique Mercator (variant A)",
            ("lat_0", "alpha", "k_0"),
            _read_variant_a,
            AZIMUTH_PARAMETERS,
        ),
        EpsgMethod(
            9815,
            "Hotine Oblique Mercator (variant B)",
            ("lat_0", "alpha", "k_0"),
            renamed=AZIMUTH_PARAMETERS,
        ),
        EpsgMethod(
            None,
            "Hotine Oblique Mercator Two Point Natural Origin",
            ("k_0", *_POINT_PARAMETERS.values()),
            _require_centre_latitude,
            CENTRE_PARAMETERS | _POINT_PARAMETERS,
        ),
    )
    _CF = (
        GridMapping(
            "oblique_mercator",
            OBLIQUE_MERCATOR_CF_ATTRIBUTES,
            _assume_cf_grid_angle,
            write=_write_cf_centre_and_angle,
            ambiguous=True,
        ),
    )

    def _check(self) -> None:
        self._set(
            k_0=checked_magnitude("k_0", self.k_0), lat_0=number("lat_0", self.lat_0, -90, 90)
        )
        self._set(no_uoff=boolean("no_uoff", self.no_uoff), no_rot=boolean("no_rot", self.no_rot))
        self._set(lonc=number("lonc", self.lonc, -360, 360))
        for name in "alpha", "gamma", *_POINT_PARAMETERS.values():
            value = getattr(self, name)
            if value is not None:
                limit = 90 if name.startswith("lat") else 360
                self._set(**{name: number(name, value, -limit, limit)})
        for name in "lat_0", "lat_1", "lat_2":
            if getattr(self, name) in (90, -90):
                raise ValueError(f"{name}={getattr(self, name)!r} must not be a pole")
        if self.alpha is None and self.gamma is None:
            self._check_points()
            self._absorb_lon_0("lon_1", "lon_2")
        else:
            self._check_azimuth()
            self._absorb_lon_0("lonc")
        self._centre()  # This raises ValueError if the parameters give no central line.

    def _absorb_lon_0(self, *names: str) -> None:
        """Add lon_0 to the named longitudes, which place the central line, and set it to 0."""
        for name in names:
            lon = getattr(self, name) + self.lon_0
            if abs(lon) > 360:
                lon = math.remainder(lon, 360)
            self._set(**{name: lon})
        self._set(lon_0=0.0)

    def _check_points(self) -> None:
        """Check the parameters of a central line that is given by two points."""
        if any(getattr(self, name) is None for name in _POINT_PARAMETERS.values()):
            raise ValueError("the central line needs alpha, or all of lon_1, lat_1, lon_2, lat_2")
        if self.lat_1 == self.lat_2:
            raise ValueError(f"lat_1={self.lat_1!r} and lat_2 must differ, or else give alpha")
        for name in "lonc", "no_uoff":
            value = getattr(self, name)
            if value:
                raise ValueError(
                    f"{name}={value!r} can be used with alpha, but not with two points"
                )

    def _check_azimuth(self) -> None:
        """Check the parameters of a central line that is given by alpha or gamma."""
        for name in _POINT_PARAMETERS.values():
            value = getattr(self, name)
            if value is not None:
                raise ValueError(f"{name}={value!r} and an azimuth both set the central line")
        if self.alpha is None:
            self._set(alpha=precisely(self._alpha_from_gamma))
            if self.no_rot:
                self._set(gamma=None)
        if self.no_rot and self.gamma is not None:
            raise ValueError(f"gamma={self.gamma!r} and no_rot both set the grid's direction")

    def _alpha_from_gamma(self, xp: Scalars) -> float:
        """Return α in degrees if only γ is given. γ is then the azimuth at the natural origin."""
        gamma = Angle.from_degrees(xp, xp.number(self.gamma or 0))
        if gamma.cos < 0:
            raise ValueError(f"gamma={self.gamma!r} without alpha must be within 90° of north")
        sphere = GaussSphere.of(xp, self.ellipsoid, self.lat_0)
        return float(azimuth_at_centre(xp, sphere, gamma).degrees(xp).value)

    def _central_line(self, xp: Scalars) -> CentralLine:
        sphere = GaussSphere.of(xp, self.ellipsoid, self.lat_0)
        if self.alpha is not None:
            alpha = Angle.from_degrees(xp, xp.number(self.alpha))
            return line_from_azimuth(xp, sphere, xp.number(self.lonc), alpha)
        _, chi_1 = self._parallel(xp, "conformal", self.lat_1 or 0)
        _, chi_2 = self._parallel(xp, "conformal", self.lat_2 or 0)
        lon_1, lon_2 = xp.number(self.lon_1 or 0), xp.number(self.lon_2 or 0)
        return line_through_points(xp, sphere, (lon_1, chi_1), (lon_2, chi_2))

    @cached_property
    def _central_meridian(self) -> float:
        """The longitude of the natural origin, rounded to a double."""
        return float(precisely(lambda xp: xp.reduce_turns(self._central_line(xp).origin_lon)))

    def _centre(self) -> tuple[float, float]:
        # Hotine counts λ from the natural origin, so the sphere's overlap lies opposite that point.
        return self._central_meridian, 0.0

    def _domain(self) -> Domain:
        def domain(xp: Scalars) -> Domain:
            line = self._central_line(xp)
            return oblique_cylinder_domain(xp, line.sphere, line.rotation)

        shown = precisely(domain)
        if shown.max_longitude == 180:
            return shown
        # No parameter shows where the overlap lies, so the error gives its longitude.
        far_meridian = math.remainder(self._central_meridian + 180, 360)
        return shown._replace(
            outside_domain=(
                f"it is at a pole of the central line, or within {180 - shown.max_longitude:.3g}° "
                f"of longitude {far_meridian:.9g}°, where the map would overlap itself: a point "
                "there would get the x and y of another place"
            )
        )

    def _grid_bearing(self, xp: Scalars, line: CentralLine) -> Angle:
        """Return γ, the direction of the central line on the grid, clockwise from the y axis."""
        if self.no_rot:
            return Angle.from_degrees(xp, xp.number(90))
        if self.gamma is not None:
            return Angle.from_degrees(xp, xp.number(self.gamma))
        if self.alpha is not None:
            return Angle.from_degrees(xp, xp.number(self.alpha))
        return line.alpha

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        line = self._central_line(xp)
        from_natural_origin = self.no_uoff or self.no_rot
        cylinder = ObliqueCylinder.of(
            xp,
            line.rotation,
            radius=xp.number(self.k_0) * line.sphere.radius,
            antimeridian=ObliqueAntimeridian(
                self._edge_tolerance(xp), rounding_errors=xp.number(16)
            ),
            u_0=xp.zero if from_natural_origin else line.arc_to_centre(xp),
            gamma=self._grid_bearing(xp, line),
            v_sign=-1 if self.no_rot else 1,
        )
        meridian_error = xp.reduce_turns(line.origin_lon - xp.number(self._central_meridian))
        return DoubleProjection.of(xp, self.ellipsoid, line.sphere, cylinder, meridian_error)
