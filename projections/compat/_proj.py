"""pyproj's `Proj`: a transformer from longitude and latitude to one CRS."""

import math
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np

from auxcore import Ellipsoid
from auxcore._runtime import cached_property, require, warn
from projections._definitions.proj_strings import (
    GEOGRAPHIC_METHODS,
    is_proj_string,
    parameters_by_name,
    split_parameters,
    tidy_definition,
)
from projections._readers.crs import from_crs
from projections._warnings import DefinitionWarning
from projections.compat._build_adapter import adapter_for_pipeline
from projections.compat._containers import read_coordinates
from projections.compat._factors import Factors, factors_of, proj_uses_sphere
from projections.compat._lenient_reading import marked_as_crs, read_leniently
from projections.compat._proj_string import parse_proj_string
from projections.compat._pyproj_types import (
    outside_domain_error,
    pyproj_transformer_class,
    pyproj_type,
    reraise_as,
    unsupported_error,
)
from projections.compat._transformer import FactoryCall, Transformer

_AXES_THAT_PYPROJ_KEEPS = ("tmerc", "wsu"), ("krovak", "swu")
"""pyproj keeps +axis for these pairs of +proj and +axis. For most others it drops it."""
_LAST_LATITUDE = 90 - math.degrees(1e-5)
_FOOT_UNITS = ("ft", "us-ft", "ind-ft")


def _format_parameters(parameters: Iterable[tuple[str, Any]]) -> str:
    """Return parameters as a PROJ string. True or None gives a bare flag, and False nothing."""
    tokens = []
    for name, value in parameters:
        text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        if text in ("True", "None"):
            tokens.append(f"+{name}")
        elif text != "False":
            tokens.append(f"+{name}={text}")
    return " ".join(tokens)


def _as_proj_string(projparams: Any, keywords: dict[str, Any]) -> str | None:
    """Return the arguments of `Proj` as a PROJ string, or None if only pyproj can read them."""
    if isinstance(projparams, dict) and "proj" in projparams:
        projparams = _format_parameters(projparams.items())
    if not isinstance(projparams, str | None):
        return None
    text = tidy_definition(f"{projparams or ''} {_format_parameters(keywords.items())}")
    if not is_proj_string(text) or "init" in parameters_by_name(text):
        return None
    return text


def _proj_string_of(crs: Any) -> str:
    """Return a `pyproj.CRS` as the PROJ string that `pyproj.Proj` would use."""
    # pyproj warns that a PROJ string holds less than a CRS.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return str(crs.to_proj4() or crs.srs).replace(" +type=crs", "").strip()


def _without(proj_string: str, *names: str) -> str:
    """Return a PROJ string without the parameters that are named."""
    pairs = split_parameters(proj_string)
    return _format_parameters(pair for pair in pairs if pair[0] not in names)


def _is_in_feet(crs: Any) -> bool:
    return "foot" in crs.axis_info[0].unit_name


class Proj(Transformer):
    """A replacement for `pyproj.Proj`.

    It needs pyproj only if the definition is not a PROJ string, a dict or keyword parameters.

    >>> p = Proj(proj="utm", zone=33, ellps="WGS84")
    >>> [round(metres, 3) for metres in p(15, 50)]
    [500000.0, 5538630.703]
    """

    _user_definition: str
    """The definition as text, from which `crs`, `repr` and pickles are made."""

    def __init__(self, projparams: Any = None, preserve_units: bool = True, **kwargs: Any) -> None:
        proj_string = _as_proj_string(projparams, kwargs)
        if proj_string is None:
            proj_string = self._look_up_crs(projparams, kwargs)
            in_feet = _is_in_feet(self.crs)
        else:
            self._user_definition = proj_string
            parameters = parameters_by_name(proj_string)
            if "to_meter" in parameters and not preserve_units:
                in_feet = _is_in_feet(self.crs)
            else:
                in_feet = parameters.get("units") in _FOOT_UNITS
            if self._pyproj_drops_axis(parameters):
                warn(
                    f"+axis={parameters['axis']} is ignored, as pyproj.Proj ignores it; "
                    "from_proj heeds it",
                    DefinitionWarning,
                )
                proj_string = _without(proj_string, "axis")
        if in_feet and not preserve_units:
            proj_string = _without(proj_string, "units", "to_meter") + " +units=m"
            self._user_definition = proj_string
            self.__dict__.pop("crs", None)  # The cached CRS is still in feet.

        self._factory_call = FactoryCall("from_pipeline", {"proj_pipeline": proj_string})
        self._kernels = {}
        with reraise_as("CRSError"):
            self._parsed = parsed = read_leniently(parse_proj_string, marked_as_crs(proj_string))
            # Reading the pipeline would repeat the warnings that the string has just given.
            with warnings.catch_warnings(action="ignore"):
                self._adapter = adapter_for_pipeline(parsed.pipeline, parsed.projection)

    def _look_up_crs(self, projparams: Any, keywords: dict[str, Any]) -> str:
        """Have pyproj read the definition, keep it as `crs`, and return its PROJ string."""
        if isinstance(projparams, Proj):
            projparams = projparams.crs
        self.crs = require("pyproj").CRS.from_user_input(projparams, **keywords)
        self._user_definition = self.crs.srs
        proj_string = _proj_string_of(self.crs)
        if proj_string.startswith("+proj=eqc") and not is_proj_string(self._user_definition):
            # pyproj's string does not say whether the spherical or the ellipsoidal form is meant.
            return from_crs(self.crs).to_proj()
        return proj_string

    def _pyproj_drops_axis(self, parameters: dict[str, str | None]) -> bool:
        """Tell whether the definition has a +axis that `pyproj.Proj` would ignore."""
        axis = parameters.get("axis", "enu")
        if axis == "enu" or (parameters["proj"], axis) in _AXES_THAT_PYPROJ_KEEPS:
            return False
        return "axis" not in parameters_by_name(_proj_string_of(self.crs))

    @cached_property
    def crs(self) -> Any:
        """The `pyproj.CRS`."""
        return require("pyproj").CRS.from_user_input(self._user_definition)

    @cached_property
    def srs(self) -> str:
        """The PROJ string as pyproj writes it. Without pyproj, it is the string as given."""
        try:
            return _proj_string_of(self.crs)
        except ImportError:
            return str(self._user_definition)

    @cached_property
    def _pyproj_transformer(self) -> Any:
        return pyproj_transformer_class().from_pipeline(self.srs)

    def __call__(
        self,
        longitude: Any,
        latitude: Any,
        inverse: bool = False,
        errcheck: bool = False,
        radians: bool = False,
    ) -> tuple[Any, ...]:
        """Return x and y for longitudes and latitudes, or with `inverse` the reverse."""
        direction = "INVERSE" if inverse else "FORWARD"
        return self.transform(longitude, latitude, None, None, radians, errcheck, direction)

    def get_factors(
        self, longitude: Any, latitude: Any, radians: bool = False, errcheck: bool = False
    ) -> Any:
        """Return the scales, angles and derivatives at points, or infinity off the map.

        As in pyproj, these longitudes count from the system's own prime meridian.
        """
        _, method, projection, ellipsoid, prime_meridian = self._parsed
        if projection is None and method not in GEOGRAPHIC_METHODS:
            raise unsupported_error(f"get_factors for +proj={method}")
        if projection is not None and proj_uses_sphere(projection, method):
            ellipsoid = Ellipsoid.sphere(ellipsoid.a)
        lons, lats = read_coordinates((longitude, latitude), "ProjError")
        lon, lat = lons.values, lats.values
        if radians:
            lon, lat = np.degrees(lon), np.degrees(lat)
        # PROJ differentiates by differences, and so keeps one step away from the poles.
        lat = np.where(abs(lat) <= 90, np.clip(lat, -_LAST_LATITUDE, _LAST_LATITUDE), lat)
        with np.errstate(all="ignore"):
            factors = factors_of(projection, ellipsoid, lon + prime_meridian, lat)
        failed = ~np.isfinite(factors.dx_dlam)
        if errcheck:
            outside = np.flatnonzero(failed & (lon < math.inf) & (lat < math.inf))
            if outside.size:
                point = float(lons.values[outside[0]]), float(lats.values[outside[0]])
                raise outside_domain_error("proj", point)
        result_type = pyproj_type("proj", "Factors", Factors)
        return result_type(*(lons.pack(np.where(failed, np.inf, factor)) for factor in factors))

    def definition_string(self) -> str:
        """Return `definition`."""
        return self.definition

    def to_latlong_def(self) -> str | None:
        """Return the PROJ string of the underlying geographic CRS."""
        base = self.crs.geodetic_crs
        return str(base.to_proj4(4)) if base else None

    def to_latlong(self) -> "Proj":
        """Return the `Proj` of the underlying geographic CRS."""
        return Proj(self.crs.geodetic_crs)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._user_definition!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._user_definition,)
